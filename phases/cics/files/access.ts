// One use of a file by a task: a string and an RPL, from the start of a request, update or browse to its end.
import { Feedback, type Rpl, type Svc, VsamRc } from '../../../src/api/index.js';
import type { CicsTask } from '../tasks/task.js';
import type { CicsFile } from './file.js';
import type { Layout, Records } from './records.js';
import type { Strings } from './strings.js';
import { TableRequest } from './table.js';

/** A pool whose buffers are all in use is asked again, so often and after so long. */
const BUFFER_TRIES = 200;
const BUFFER_WAIT_SECONDS = 0.005;

export class Access {
  #records: Records | undefined;
  private rpl: Rpl | undefined;
  private readonly strings: Strings[] = [];

  /** The task has entered the file. */
  constructor(
    readonly task: CicsTask,
    readonly file: CicsFile,
    readonly layout: Layout,
  ) {}

  get records(): Records {
    return this.#records as Records;
  }

  get hasString(): boolean {
    return this.strings.length > 0;
  }

  /** `fromTable`: the data table can answer. One that the user maintains always does. */
  *connect(fromTable = false): Svc {
    const { task, file } = this;
    const { acb, table, pool } = file;
    if (this.#records) return;
    if (table && (fromTable || !acb)) this.#records = new TableRequest(table);
    if (this.#records || !acb) return;
    yield* file.strings.take(task, file.definition.strings);
    this.strings.push(file.strings);
    if (pool) {
      yield* pool.placeholders.take(task, pool.strings);
      this.strings.push(pool.placeholders);
    }
    this.#records = this.rpl = task.vse.vsam.rpl(acb);
  }

  /** Makes a request, and again after each wait for a CI or a buffer. Returns register 15. */
  *perform(request: (records: Records) => Svc<number>, reads = true): Svc<number> {
    const { task, file, records } = this;
    const { holds } = task.region;
    if (!this.rpl) return yield* request(records);
    let refusedAt: number | undefined;
    for (let tries = 1; ; tries++) {
      const released = holds.released.next;
      const rc = yield* task.suspend({ type: 'FCIOWAIT', name: file.name }, request(records));
      file.countExcps();
      if (rc !== VsamRc.logicalError) return rc;
      if (records.feedback === Feedback.heldExclusively) {
        if (refusedAt === undefined) file.counts.exclusiveControlWaits++;
        refusedAt ??= task.vse.timeOfDay;
        if (!released.posted) yield* holds.awaitRelease(this, reads, refusedAt);
      } else if (records.feedback === Feedback.noBuffer && tries < BUFFER_TRIES) {
        yield* task.suspend({ type: 'FCBFWAIT', name: file.name }, task.vse.sleep(BUFFER_WAIT_SECONDS));
      } else {
        return rc;
      }
    }
  }

  /** Like `perform`, but a failure is thrown as its condition. */
  *require(request: (records: Records) => Svc<number>, reads = true): Svc {
    this.layout.check(yield* this.perform(request, reads), this.records);
  }

  /** Gives up the RPL and the strings. The task is still a user of the file, and may connect again. */
  *disconnect(): Svc {
    const { task, file, rpl } = this;
    this.#records = this.rpl = undefined;
    if (rpl && file.acb) yield* task.vse.vsam.freeRpl(file.acb, rpl);
    yield* task.region.holds.release(this);
    for (const strings of this.strings.splice(0)) strings.give(task);
  }
}
