// PUT: gathers records into the blocks of a file.
import { type Area, copyBytes } from '../../machine/storage.js';
import { freeArea } from '../../supervisor/getvis.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import type { BlockSink, OutputFile, RecordFormat } from './file.js';
import { SAM_MESSAGES } from './messages.js';
import { DESCRIPTOR, EXTENDED_LENGTH, LONGEST_DESCRIBED, Segment } from './record-format.js';
import { RECORD_MICROS } from './record-reader.js';

export class RecordWriter implements OutputFile {
  readonly device: BlockSink['device'];
  /** The size of the length fields: zero unless the records are variable. */
  private readonly field: number;
  private readonly blocked: boolean;
  private readonly spanned: boolean;
  private readonly shortest: number;
  private readonly longest: number;
  private used: number;
  private records = 0;
  private state: 'open' | 'failed' | 'closed' = 'open';

  /** The writer frees `block`, which has room for one, when it is closed. */
  constructor(
    private readonly sink: BlockSink,
    readonly format: RecordFormat,
    private readonly block: Area,
  ) {
    const { recfm, recordBytes } = format;
    this.device = sink.device;
    this.used = this.field = recfm[0] === 'V' ? DESCRIPTOR.byteLength : 0;
    this.blocked = recfm.includes('B');
    this.spanned = recfm.endsWith('S');
    this.longest = recordBytes - this.field;
    this.shortest = recfm[0] === 'F' ? recordBytes : recfm === 'U' ? 1 : 0;
  }

  *put(task: Task, record: Uint8Array, start = 0, end: number = record.length): Svc {
    const length = end - start;
    if (this.state !== 'open' || !(length >= this.shortest && length <= this.longest)) throw this.refusal(length);
    this.records++;
    if (this.spanned) {
      yield* this.putSegments(task, record, start, end);
    } else {
      if (this.used + this.field + length > this.format.blockBytes) yield* this.writeBlock(task);
      this.append(record, start, length, 0);
    }
    if (!this.blocked) yield* this.writeBlock(task);
    if (task.spend(RECORD_MICROS)) yield;
  }

  *close(task: Task): Svc {
    if (this.state === 'closed') return;
    try {
      if (this.state === 'open') yield* this.writeBlock(task);
    } finally {
      const complete = this.state === 'open';
      this.state = 'closed';
      freeArea(task, this.block);
      yield* this.sink.close(task, complete);
    }
  }

  *abandon(task: Task): Svc {
    if (this.state === 'open') this.state = 'failed';
    yield* this.close(task);
  }

  private *putSegments(task: Task, record: Uint8Array, start: number, end: number): Svc {
    const { field } = this;
    const blockBytes = this.format.blockBytes;
    let at = start;
    do {
      if (this.used + field >= blockBytes || at > start) yield* this.writeBlock(task);
      const length = Math.min(end - at, blockBytes - this.used - field, LONGEST_DESCRIBED - field);
      this.append(
        record,
        at,
        length,
        (at > start ? Segment.continued : 0) | (at + length < end ? Segment.continues : 0),
      );
      at += length;
    } while (at < end);
  }

  private append(record: Uint8Array, start: number, length: number, segment: number): void {
    const { field, used } = this;
    const { bytes } = this.block;
    if (field > 0) {
      DESCRIPTOR.extended.set(bytes, 0, used);
      DESCRIPTOR.bytes.set(bytes, field + length, used);
      DESCRIPTOR.segment.set(bytes, segment, used);
    }
    if (length === record.length) bytes.set(record, used + field);
    else copyBytes(record, start, bytes, used + field, length);
    this.used += field + length;
  }

  private *writeBlock(task: Task): Svc {
    const { field, used, block } = this;
    if (used === field) return;
    if (field > 0) DESCRIPTOR.extended.set(block.bytes, used > LONGEST_DESCRIBED ? EXTENDED_LENGTH + used : 0);
    if (field > 0 && used <= LONGEST_DESCRIBED) DESCRIPTOR.bytes.set(block.bytes, used);
    this.state = 'failed';
    yield* this.sink.write(task, block, used);
    this.state = 'open';
    this.used = field;
  }

  private refusal(bytes: number): SamError {
    const { shortest, longest } = this;
    const file = this.sink.name;
    if (this.state !== 'open') return new SamError(SAM_MESSAGES.notOpen({ file }));
    const allowed = shortest === longest ? longest : `${shortest} TO ${longest}`;
    return new SamError(SAM_MESSAGES.wrongLength({ file, number: this.records + 1, bytes, allowed }));
  }
}
