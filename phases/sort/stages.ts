// What happens to a record on its way in (SKIPREC, INCLUDE or OMIT, STOPAFT, INREC) and out (OUTREC).
// In between, a variable record has its descriptor in front, as the positions in the statements count it.
import { copyBytes, type Macros, type Svc } from '../../src/api/index.js';
import { openInput, openOutput, opensEarly, type Reader } from './files.js';
import { reachOf } from './formats.js';
import { MESSAGES } from './messages.js';
import { DESCRIPTOR_BYTES, type FilePlan, type Plan } from './plan.js';
import { reformat, type Reformatting } from './reformat.js';
import { SortFailure, type Source } from './source.js';

export class Counts {
  read = 0;
  omitted = 0;
  written = 0;
}

/** Room for what INREC or OUTREC builds. */
function areaFor(how: Reformatting | undefined, longest: number): Buffer {
  return how ? Buffer.concat([how.template], longest) : Buffer.alloc(0);
}

/** The records of some input files, one file after the other. */
export class InputStage implements Source {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  length = 0;
  /** Of the current record within its file, from 1. */
  number = 0;
  file: FilePlan;
  private reader: Reader | undefined;
  private readonly waiting: FilePlan[];
  /** Of waiting files. */
  private earlyReaders: Map<FilePlan, Reader> | undefined;
  private readonly described: Buffer;
  private readonly rebuilt: Buffer;
  /** How long a variable record must be for the fields of each statement. */
  private readonly needs: Readonly<Record<'selection' | 'inrec' | 'sort' | 'sum' | 'outrec', number>>;

  constructor(
    private readonly vse: Macros,
    private readonly plan: Plan,
    files: readonly FilePlan[],
    private readonly counts: Counts,
  ) {
    const { condition, inrec, fields, sums, outrec, shortRecords } = plan.settings;
    this.waiting = [...files];
    this.file = files[0];
    this.described = Buffer.alloc(this.file.variable ? this.file.recordLength : 0);
    this.rebuilt = areaFor(inrec, plan.sortedLength);
    const [selection, sort, sum] = [condition?.spans, fields, sums].map((spans) =>
      shortRecords ? 0 : reachOf(spans ?? []),
    );
    this.needs = { selection, sort, sum, inrec: reachOf(inrec?.moves ?? []), outrec: reachOf(outrec?.moves ?? []) };
  }

  step(): boolean {
    return false;
  }

  *fill(): Svc<boolean> {
    const { counts, plan } = this;
    for (;;) {
      const wanted = counts.read - counts.omitted < plan.settings.stopAfter;
      if (wanted && this.reader && (yield* this.reader.locate())) {
        if (this.accept(this.reader.record)) return true;
        counts.omitted++;
      } else if (!(yield* this.nextFile(wanted))) {
        return false;
      }
    }
  }

  private *nextFile(wanted: boolean): Svc<boolean> {
    if (this.reader) yield* this.reader.close();
    this.reader = undefined;
    const early = (this.earlyReaders ??= yield* this.openEarly());
    const next = this.waiting.shift();
    if (!next || !wanted) {
      for (const reader of early.values()) yield* reader.close();
      early.clear();
      return false;
    }
    this.reader = early.get(next) ?? (yield* openInput(this.vse, next));
    early.delete(next);
    this.file = next;
    this.number = 0;
    return true;
  }

  private *openEarly(): Svc<Map<FilePlan, Reader>> {
    const { vse } = this;
    const readers = new Map<FilePlan, Reader>();
    for (const file of this.waiting) if (opensEarly(vse, file)) readers.set(file, yield* openInput(vse, file));
    return readers;
  }

  private accept({ bytes, start, end }: Reader['record']): boolean {
    const { variable, recordLength, filename } = this.file;
    const { skip, condition, omitting, inrec } = this.plan.settings;
    const length = (this.length = end - start + (variable ? DESCRIPTOR_BYTES : 0));
    this.number++;
    if (variable ? length > recordLength : length !== recordLength) {
      throw new SortFailure(MESSAGES.wrongLength({ number: this.number, filename, length, expected: recordLength }));
    }
    if (++this.counts.read <= skip) return false;
    this.bytes = variable ? this.described : bytes;
    this.start = variable ? 0 : start;
    if (variable) {
      this.described.writeUInt16BE(length);
      copyBytes(bytes, start, this.described, DESCRIPTOR_BYTES, end - start);
      this.require(this.needs.selection, omitting ? 'OMIT' : 'INCLUDE');
    }
    if (condition?.test(this.bytes, this.start, length) === omitting) return false;
    if (inrec) {
      this.require(this.needs.inrec, 'INREC');
      this.length = reformat(inrec, this.bytes, this.start, length, this.rebuilt);
      this.bytes = this.rebuilt;
      this.start = 0;
      if (variable) this.rebuilt.writeUInt16BE(this.length);
    }
    if (variable) {
      this.require(this.needs.sort, this.plan.operation);
      this.require(this.needs.sum, 'SUM');
      this.require(this.needs.outrec, 'OUTREC');
    }
    return true;
  }

  private require(reach: number, statement: string): void {
    const { length, number, file } = this;
    if (length >= reach) return;
    throw new SortFailure(MESSAGES.shortRecord({ number, filename: file.filename, length, statement, reach }));
  }
}

/** The output file is opened only when the first record is there for it, so a sort may write over its own input. */
export function* writeOutput(vse: Macros, { output, settings }: Plan, source: Source, counts: Counts): Svc {
  const { outrec } = settings;
  const rebuilt = areaFor(outrec, output.recordLength);
  const descriptor = output.variable ? DESCRIPTOR_BYTES : 0;
  let more = source.step() || (yield* source.fill());
  const writer = yield* openOutput(vse, output);
  for (; more; more = source.step() || (yield* source.fill())) {
    const { bytes, start, length } = source;
    if (outrec) yield* writer.put(rebuilt, descriptor, reformat(outrec, bytes, start, length, rebuilt));
    else yield* writer.put(bytes, start + descriptor, start + length);
    counts.written++;
  }
  yield* writer.close();
}
