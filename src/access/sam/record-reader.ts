// GET: takes the blocks of a file apart into records.
import { type Area, copyBytes } from '../../machine/storage.js';
import { freeArea, type GetvisOptions, requireStorage } from '../../supervisor/getvis.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import type { BlockSource, InputFile, RecordFormat } from './file.js';
import { SAM_MESSAGES } from './messages.js';
import { DESCRIPTOR, EXTENDED_LENGTH, LONGEST_SPANNED_RECORD, Segment } from './record-format.js';

export const RECORD_MICROS = 1;
const NO_DATA: Buffer = Buffer.alloc(0);

export class RecordReader implements InputFile {
  readonly device: BlockSource['device'];
  readonly record = { bytes: NO_DATA, start: 0, end: 0 };
  private readonly kind: string;
  private block = NO_DATA;
  private offset = 0;
  private blockNumber = 0;
  /** Where the segments of a spanned record are joined, and how much of it they fill so far. */
  private joined: Area | undefined;
  private joinedBytes: number | undefined;
  private closed = false;

  constructor(
    private readonly source: BlockSource,
    readonly format: RecordFormat,
    private readonly storage: GetvisOptions,
  ) {
    this.device = source.device;
    this.kind = format.recfm[0];
  }

  *get(task: Task): Svc<Buffer | undefined> {
    if (task.spend(RECORD_MICROS)) yield;
    if (!this.step(task) && !(yield* this.refill(task))) return undefined;
    const { bytes, start, end } = this.record;
    return bytes.subarray(start, end);
  }

  *locate(task: Task): Svc<boolean> {
    if (task.spend(RECORD_MICROS)) yield;
    return this.step(task) || (yield* this.refill(task));
  }

  *close(task: Task): Svc {
    if (this.closed) return;
    this.closed = true;
    this.block = NO_DATA;
    if (this.joined) freeArea(task, this.joined);
    yield* this.source.close(task);
  }

  /** Reads blocks until one completes a record. False at the end of the file. */
  private *refill(task: Task): Svc<boolean> {
    if (this.closed) throw new SamError(SAM_MESSAGES.notOpen({ file: this.source.name }));
    do {
      const block = yield* this.source.read(task);
      if (!block && this.joinedBytes !== undefined) throw this.fault('THE FILE ENDS WITHIN A SPANNED RECORD');
      if (!block) return false;
      this.blockNumber++;
      this.offset = this.firstRecordOf(block);
      this.block = block;
    } while (!this.step(task));
    return true;
  }

  private firstRecordOf(block: Buffer): number {
    const { length } = block;
    const { recordBytes } = this.format;
    if (this.kind === 'F' && length % recordBytes !== 0) {
      throw this.fault(`ITS ${length} BYTES ARE NOT WHOLE RECORDS OF ${recordBytes}`);
    }
    if (this.kind !== 'V') return 0;
    const described =
      DESCRIPTOR.bytes.get(block) === length || DESCRIPTOR.extended.get(block) === EXTENDED_LENGTH + length;
    if (length < DESCRIPTOR.byteLength || !described) throw this.fault(`ITS LENGTH FIELD DOES NOT SAY ${length} BYTES`);
    return DESCRIPTOR.byteLength;
  }

  /** Moves to the next record that ends in this block. */
  private step(task: Task): boolean {
    const { block, kind } = this;
    while (this.offset < block.length) {
      const start = this.offset;
      if (kind !== 'V') {
        return this.found(block, start, (this.offset += kind === 'F' ? this.format.recordBytes : block.length));
      }
      const data = start + DESCRIPTOR.byteLength;
      const end = start + DESCRIPTOR.bytes.get(block, start);
      if (end < data || end > block.length) throw this.fault(`THE LENGTH FIELD AT OFFSET ${start} IS NOT VALID`);
      this.offset = end;
      const segment = DESCRIPTOR.segment.get(block, start);
      if (segment === 0 && this.joinedBytes === undefined) return this.found(block, data, end);
      if (this.join(task, segment, data, end)) return true;
    }
    return false;
  }

  /** True if the segment is the last of its record. */
  private join(task: Task, segment: number, start: number, end: number): boolean {
    const known = (segment & ~(Segment.continued | Segment.continues)) === 0;
    if (!known || ((segment & Segment.continued) !== 0) !== (this.joinedBytes !== undefined)) {
      throw this.fault('A SEGMENT OF A SPANNED RECORD IS OUT OF ORDER');
    }
    const before = this.joinedBytes ?? 0;
    const total = before + end - start;
    if (total > LONGEST_SPANNED_RECORD) {
      throw this.fault(`A SPANNED RECORD IS LONGER THAN ${LONGEST_SPANNED_RECORD} BYTES`);
    }
    let { joined } = this;
    if (!joined || total > joined.bytes.length) {
      const larger = requireStorage(task, 2 * total + 1, this.storage);
      joined?.bytes.copy(larger.bytes, 0, 0, before);
      if (joined) freeArea(task, joined);
      this.joined = joined = larger;
    }
    copyBytes(this.block, start, joined.bytes, before, end - start);
    this.joinedBytes = segment & Segment.continues ? total : undefined;
    return this.joinedBytes === undefined && this.found(joined.bytes, 0, total);
  }

  private found(bytes: Buffer, start: number, end: number): true {
    const { record } = this;
    record.bytes = bytes;
    record.start = start;
    record.end = end;
    return true;
  }

  /** The rest of the block is dropped, so a program that goes on gets the records of the next. */
  private fault(cause: string): SamError {
    this.block = NO_DATA;
    this.joinedBytes = undefined;
    return new SamError(SAM_MESSAGES.badBlock({ file: this.source.name, number: this.blockNumber, cause }));
  }
}
