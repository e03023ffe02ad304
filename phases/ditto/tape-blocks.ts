// The tape functions that work block by block, from where the tape is. To them, labels are data like any other.
import { readTapeLabel, type Svc, type TapeDrive, type TapeMotion } from '../../src/api/index.js';
import { limitOf, type Values, type With } from './keywords.js';
import { DittoError, invalid, MESSAGES, ReturnCode } from './messages.js';
import { printRecord } from './record-print.js';
import { Scan } from './scan.js';
import { type Session, using } from './session.js';

/** Reads as far as NFILES and NLRECS say: a number of files, up to two tape marks in a row (EOV), or all (EOT). */
export class TapeWalk {
  /** The complete files, and the blocks, that were read. */
  files = 0;
  blocks = 0;
  /** Of the latest block, within its file. */
  block = 0;
  /** The tape ended before the files that were asked for did. */
  cutShort = false;
  private ended = false;
  private afterHeaders = false;
  private started = false;

  constructor(
    readonly tape: TapeDrive,
    private readonly values: Values,
  ) {}

  get place(): string {
    return `FILE ${this.files + 1} BLOCK ${this.block}`;
  }

  *next(): Svc<Buffer | 'tapemark' | undefined> {
    const { NFILES, NLRECS } = this.values;
    if (this.ended || this.files >= limitOf(NFILES, 1) || this.blocks >= limitOf(NLRECS)) return undefined;
    const leading = this.tape.atLoadPoint && NFILES !== 'EOT';
    const found = yield* this.tape.read();
    if (found === 'end') {
      this.cutShort = typeof NFILES !== 'string' || this.block > 0 || !this.started;
      this.ended = true;
      return undefined;
    }
    this.started = true;
    if (found !== 'tapemark') {
      this.afterHeaders = /^(HDR|UHL)/.test(readTapeLabel(found)?.id ?? '');
      this.block++;
      this.blocks++;
      return found;
    }
    // The tape mark that many unlabelled tapes begin with does not end a file. Behind headers, two are an empty file.
    if (leading) return found;
    this.ended = NFILES === 'EOV' && this.block === 0 && !this.afterHeaders;
    if (this.block === 0) this.afterHeaders = false;
    if (!this.ended) this.files++;
    this.block = 0;
    return found;
  }

  *report(session: Session, verb: string): Svc {
    if (this.cutShort) yield* stopped(session, this.tape, 'THE END OF THE RECORDED DATA');
    yield* session.report(MESSAGES.tapeCopied({ files: this.files, blocks: this.blocks, verb }));
  }
}

export function* withTape(session: Session, unit: string, work: (tape: TapeDrive) => Svc): Svc {
  const tape = yield* session.vse.sam.openTape(unit);
  yield* using(tape, work(tape));
}

function withTwoTapes(
  session: Session,
  values: With<'INPUT' | 'OUTPUT'>,
  work: (one: TapeDrive, other: TapeDrive) => Svc,
): Svc {
  return withTape(session, values.INPUT, (one) => withTape(session, values.OUTPUT, (other) => work(one, other)));
}

/** INPUT and OUTPUT mean the same to a function that has one device. */
export function deviceOf({ INPUT, OUTPUT }: Values): string {
  if (INPUT !== undefined && OUTPUT !== undefined) throw invalid('GIVE INPUT OR OUTPUT, NOT BOTH');
  return INPUT ?? OUTPUT ?? '';
}

export function requireTwoDrives({ vse }: Session, { INPUT = '', OUTPUT = '' }: Values): void {
  const cuu = vse.disk.device(INPUT)?.cuu;
  if (cuu && cuu === vse.disk.device(OUTPUT)?.cuu) throw invalid(`INPUT AND OUTPUT ARE BOTH X'${cuu}'`);
}

function stopped(session: Session, { cuu }: TapeDrive, place: string): Svc {
  return session.report(MESSAGES.tapeStopped({ cuu, place }), ReturnCode.warning);
}

export function moveTape(session: Session, values: Values, motion: TapeMotion): Svc {
  const count = values.NFILES ?? values.NLRECS ?? 1;
  if (typeof count === 'string') throw invalid(`${motion} TAKES A NUMBER, NOT ${count}`);
  return withTape(session, deviceOf(values), function* (tape) {
    const end = yield* tape.control(motion, count);
    if (end === 'tapemark') yield* stopped(session, tape, 'A TAPE MARK');
    if (end === 'end') {
      yield* stopped(session, tape, motion[0] === 'B' ? 'ITS LOAD POINT' : 'THE END OF THE RECORDED DATA');
    }
  });
}

export function initializeTape(session: Session, values: With<'VOLSER'>): Svc {
  return withTape(session, deviceOf(values), function* (tape) {
    yield* tape.initialize(values.VOLSER, values.OWNER);
    yield* session.report(MESSAGES.tapeInitialized({ cuu: tape.cuu, volser: values.VOLSER }));
  });
}

export function printBlocks(session: Session, values: With<'INPUT'>): Svc {
  return withTape(session, values.INPUT, function* (tape) {
    const walk = new TapeWalk(tape, values);
    yield* session.startListing();
    for (let found; (found = yield* walk.next());) {
      if (found === 'tapemark') yield* session.print('* * * * Tape mark');
      else yield* printRecord(session, values.FORMAT, `${walk.place} DATA LEN ${found.length}`, found);
    }
    yield* walk.report(session, 'PRINTED');
  });
}

export function scanBlocks(session: Session, values: With<'INPUT'>): Svc {
  return withTape(session, values.INPUT, function* (tape) {
    const walk = new TapeWalk(tape, values);
    const scan = new Scan(session, values);
    yield* session.startListing();
    for (let found; !scan.satisfied && (found = yield* walk.next());) {
      if (found !== 'tapemark') yield* scan.examine(found, walk.place);
    }
    yield* scan.report();
  });
}

export function copyBlocks(session: Session, values: With<'INPUT' | 'OUTPUT'>): Svc {
  return withTwoTapes(session, values, function* (input, output) {
    const walk = new TapeWalk(input, values);
    let full = false;
    for (let found; (found = yield* walk.next());) {
      if (found === 'tapemark') yield* output.control('WTM');
      else if (full && !readTapeLabel(found)) throw new DittoError(MESSAGES.tapeFull({ cuu: output.cuu }));
      else full = yield* output.write(found);
    }
    yield* walk.report(session, 'COPIED');
  });
}

export function compareTapes(session: Session, values: With<'INPUT' | 'OUTPUT'>): Svc {
  requireTwoDrives(session, values);
  return withTwoTapes(session, values, function* (one, other) {
    const walk = new TapeWalk(one, values);
    const otherWalk = new TapeWalk(other, values);
    for (;;) {
      const place = { file: walk.files + 1, block: walk.block + 1 };
      const found = yield* walk.next();
      const difference = differenceOf(found, yield* otherWalk.next());
      if (difference) return yield* session.report(MESSAGES.tapesDiffer({ ...place, difference }), ReturnCode.warning);
      if (!found) return yield* walk.report(session, 'COMPARED EQUAL');
    }
  });
}

type Found = Buffer | 'tapemark' | undefined;

function differenceOf(one: Found, other: Found): string | undefined {
  const describe = (found: Found): string =>
    !found ? 'NOTHING' : found === 'tapemark' ? 'A TAPE MARK' : `${found.length} BYTES`;
  if (describe(one) !== describe(other)) return `${describe(one)} AGAINST ${describe(other)}`;
  if (typeof one !== 'object' || typeof other !== 'object' || one.equals(other)) return undefined;
  return `BYTE ${one.findIndex((byte, index) => byte !== other[index]) + 1}`;
}
