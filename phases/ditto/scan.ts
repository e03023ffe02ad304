// DRS, TRS, SRS and VRS: looks for a text in records, and prints those that have it.
import type { Svc } from '../../src/api/index.js';
import { Selection } from './copy.js';
import { limitOf, type Values } from './keywords.js';
import { MESSAGES, ReturnCode } from './messages.js';
import { printRecord } from './record-print.js';
import { type Session, using } from './session.js';
import type { Source } from './sources.js';

export class Scan {
  private readonly argument: Buffer;
  private hits = 0;
  private count = 0;

  constructor(
    private readonly session: Session,
    private readonly values: Values,
  ) {
    this.argument = session.bytesOf(values.SCANARG ?? '');
  }

  get satisfied(): boolean {
    return this.hits >= limitOf(this.values.NUMHITS, 1);
  }

  /** Counts a record, and says whether this field of it has the argument. */
  matches(field: Buffer | undefined): boolean {
    const { argument } = this;
    const { SCANPOS = 'SCAN' } = this.values;
    const found =
      SCANPOS === 'SCAN'
        ? field?.includes(argument)
        : field?.subarray(SCANPOS - 1, SCANPOS - 1 + argument.length).equals(argument);
    this.count++;
    if (found) this.hits++;
    return found === true;
  }

  *examine(record: Buffer, place: string): Svc {
    if (!this.matches(record)) return;
    yield* printRecord(this.session, this.values.FORMAT, `${place} DATA LEN ${record.length}`, record, true);
  }

  report(): Svc {
    const { hits, count } = this;
    return this.session.report(MESSAGES.found({ hits, count }), hits > 0 ? ReturnCode.done : ReturnCode.warning);
  }
}

export function* scanRecords(session: Session, values: Values, source: Source): Svc {
  const work = function* (): Svc {
    const scan = new Scan(session, values);
    const input = new Selection(session, values, source);
    yield* session.startListing();
    for (let record; !scan.satisfied && (record = yield* input.get());) {
      yield* scan.examine(record, `REC ${input.number}`);
    }
    yield* scan.report();
  };
  yield* using(source, work());
}
