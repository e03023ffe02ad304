// The cards and lines of an entry, as they lie in the content of its blocks (see data-file.ts).
//
//   offset  bytes  a record; an entry's records follow each other, and run on from one block into the next
//        0      1  the command that wrote it
//        1      3  length of the data, which has no trailing blanks
//        4         data
import { trimmedEnd } from '../../machine/codepage.js';
import { layout, u8, unsigned } from '../../machine/layout.js';
import { copyBytes } from '../../machine/storage.js';
import type { OutputRecord } from '../../machine/unit-record.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { RecordTaker } from '../../supervisor/spooler.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { CONTENT_BYTES, DATA_BLOCK_BYTES, type DataFile, type Purpose } from './data-file.js';

const RECORD = layout(4, { command: u8(0), dataBytes: unsigned(1, 3) });

/** Collects an entry's records. Several tasks may add to it at once. */
export class RecordWriter {
  readonly blocks: number[] = [];
  private pending: Buffer = Buffer.allocUnsafe(DATA_BLOCK_BYTES);
  private pendingBytes = 0;

  constructor(
    private readonly file: DataFile,
    private readonly purpose: Purpose,
  ) {}

  /** True means that the caller must `flush`. */
  add(command: number, data: Buffer): boolean {
    const dataBytes = trimmedEnd(data);
    const start = this.extend(RECORD.byteLength + dataBytes);
    RECORD.command.set(this.pending, command, start);
    RECORD.dataBytes.set(this.pending, dataBytes, start);
    copyBytes(data, 0, this.pending, start + RECORD.byteLength, dataBytes);
    return this.pendingBytes >= CONTENT_BYTES;
  }

  /** Adds what a block of another entry held. */
  addContent(content: Buffer): void {
    const start = this.extend(content.length);
    content.copy(this.pending, start);
  }

  /** Writes the blocks that are full. */
  *flush(task: Task): Svc {
    while (this.pendingBytes >= CONTENT_BYTES) yield* this.writeBlock(task, this.purpose);
  }

  *finish(task: Task): Svc {
    while (this.pendingBytes > 0) yield* this.writeBlock(task, this.purpose === 'job' ? 'job' : 'closing');
  }

  discard(): void {
    this.file.release(this.blocks.splice(0));
    this.pendingBytes = 0;
  }

  /** Reads the records that have been added so far. */
  reader(): RecordReader {
    return new RecordReader(this.file, [...this.blocks], Buffer.from(this.pending.subarray(0, this.pendingBytes)));
  }

  /** Returns where the new bytes go. */
  private extend(bytes: number): number {
    const start = this.pendingBytes;
    this.pendingBytes += bytes;
    if (this.pendingBytes > this.pending.length) this.pending = Buffer.concat([this.pending], 2 * this.pendingBytes);
    return start;
  }

  private *writeBlock(task: Task, purpose: Purpose): Svc {
    const block = this.file.take(purpose);
    const index = this.blocks.push(block) - 1;
    const content = Buffer.from(this.pending.subarray(0, Math.min(this.pendingBytes, CONTENT_BYTES)));
    this.pending.copyWithin(0, content.length, this.pendingBytes);
    this.pendingBytes -= content.length;
    try {
      yield* this.file.write(task, block, content);
    } catch (error) {
      if (error instanceof IoError) {
        this.file.release(this.blocks.splice(index));
        this.pendingBytes = 0;
      }
      throw error;
    }
  }
}

export class RecordReader {
  private nextBlock = 0;
  private content: Buffer = Buffer.alloc(0);
  private offset = 0;

  constructor(
    private readonly file: DataFile,
    private readonly blocks: readonly number[],
    /** What follows the last block. */
    private readonly tail?: Buffer,
  ) {}

  /** The next record, if it can be had without I/O. */
  buffered(): OutputRecord | undefined {
    const { content, offset } = this;
    const end = recordEnd(content, offset);
    if (end > content.length) return undefined;
    this.offset = end;
    return recordAt(content, offset, end);
  }

  *next(task: Task): Svc<OutputRecord | undefined> {
    return (yield* this.fill(task)) ? this.buffered() : undefined;
  }

  /** Returns how many were taken. Stops early if the blocks cease to be the entry's. */
  *each(task: Task, stillValid: () => boolean, most: number, take: RecordTaker): Svc<number> {
    let count = 0;
    while (count < most && stillValid() && (yield* this.fill(task))) {
      for (let record; count < most && (record = this.buffered()); count++) take(record);
    }
    return count;
  }

  /** Reads on until a whole record is there. False at the end. */
  private *fill(task: Task): Svc<boolean> {
    while (recordEnd(this.content, this.offset) > this.content.length) {
      const index = this.nextBlock;
      const more = index < this.blocks.length ? yield* this.file.read(task, this.blocks[index]) : this.tail;
      if (!more || index > this.blocks.length) return false;
      // Another task of the partition may have read the same block meanwhile.
      if (index < this.nextBlock) continue;
      this.nextBlock++;
      this.content =
        this.offset < this.content.length ? Buffer.concat([this.content.subarray(this.offset), more]) : more;
      this.offset = 0;
    }
    return true;
  }
}

/** Past the content's end if the record is not all there. */
function recordEnd(content: Buffer, offset: number): number {
  const start = offset + RECORD.byteLength;
  return start <= content.length ? start + RECORD.dataBytes.get(content, offset) : Infinity;
}

function recordAt(content: Buffer, offset: number, end: number): OutputRecord {
  return { command: RECORD.command.get(content, offset), data: content.subarray(offset + RECORD.byteLength, end) };
}
