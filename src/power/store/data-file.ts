// The data file: blocks of 2,048 bytes, which hold the cards and lines of all entries. The queue file has its version.
//
//   offset  bytes  a block
//        0      4  its own number, from 0
//        4      2  how many bytes of content it has
//        6   2042  content: records (see records.ts) or a map (see block-map.ts)
//
// A block is free unless a queue record names it, so nothing that is written here counts before that record does.
// A channel program has its effect when it starts. So tasks need no gate: blocks are formatted in the order taken.
import { layout, u16, u32 } from '../../machine/layout.js';
import type { Area } from '../../machine/storage.js';
import { Cancel, CancelCode } from '../../supervisor/cancel.js';
import { FreeRanges } from '../../supervisor/free-ranges.js';
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { MESSAGES } from '../messages.js';
import type { SpoolExtent } from './spool-extent.js';

export const DATA_BLOCK_BYTES = 2048;
export const POWER_STORAGE = { sva: true, subpool: 'IPWR' } as const;
const BLOCK = layout(6, { number: u32(0), contentBytes: u16(4) });
export const CONTENT_BYTES: number = DATA_BLOCK_BYTES - BLOCK.byteLength;

/** A job leaves room for the output of those before it, and output leaves room to finish what is open. */
export type Purpose = 'job' | 'output' | 'closing';
const SHARE_LEFT_FREE: Readonly<Record<Purpose, number>> = { job: 1 / 16, output: 1 / 64, closing: 0 };

export function hasRoom(used: number, capacity: number, purpose: Purpose): boolean {
  return used + Math.ceil(capacity * SHARE_LEFT_FREE[purpose]) < capacity;
}

/** The queue file or the data file has no room. */
export class SpoolFull extends Cancel {
  constructor(readonly file: 'QUEUE' | 'DATA') {
    super(CancelCode.noResources, '', false);
  }
}

export class DataFile {
  usedBlocks = 0;
  private readonly free: FreeRanges;
  /** The blocks below this have been formatted, except for those whose formatting failed. */
  private formatted = 0;
  private readonly failedFormats = new Set<number>();
  private readonly buffers: Area[] = [];
  private readonly spareBuffers: Area[] = [];

  constructor(readonly extent: SpoolExtent) {
    this.free = new FreeRanges([{ address: 0, length: extent.blocks }]);
  }

  /** For a warm start: marks a run of blocks as in use. False if it is not all free. */
  claim(first: number, count: number): boolean {
    if (this.free.takeFirst(count, first, first + count) === undefined) return false;
    this.usedBlocks += count;
    this.formatted = Math.max(this.formatted, first + count);
    return true;
  }

  release(blocks: readonly number[]): void {
    for (const block of blocks) if (this.free.give(block, 1)) this.usedBlocks--;
  }

  /** The lowest free block, so that the file grows only when it must. Write it before any other is taken. */
  take(purpose: Purpose): number {
    const block = hasRoom(this.usedBlocks, this.extent.blocks, purpose) ? this.free.takeFirst(1) : undefined;
    if (block === undefined) throw new SpoolFull('DATA');
    this.usedBlocks++;
    return block;
  }

  *write(task: Task, block: number, content: Buffer): Svc {
    const buffer = this.takeBuffer(task);
    const formatting = block >= this.formatted || this.failedFormats.delete(block);
    this.formatted = Math.max(this.formatted, block + 1);
    BLOCK.write(buffer.bytes, { number: block, contentBytes: content.length });
    buffer.bytes.fill(0, BLOCK.byteLength + content.copy(buffer.bytes, BLOCK.byteLength));
    try {
      yield* this.extent.write(task, block, buffer.address, formatting);
    } catch (error) {
      if (formatting && error instanceof IoError) this.failedFormats.add(block);
      throw error;
    } finally {
      this.spareBuffers.push(buffer);
    }
  }

  /** A copy of the block's content. */
  *read(task: Task, block: number): Svc<Buffer> {
    const buffer = this.takeBuffer(task);
    try {
      yield* this.extent.read(task, block, [buffer.address]);
      const { number, contentBytes } = BLOCK.read(buffer.bytes);
      if (number !== block || contentBytes > CONTENT_BYTES) {
        throw new Cancel(CancelCode.ioError, MESSAGES.damagedBlock({ block }), false);
      }
      return Buffer.from(buffer.bytes.subarray(BLOCK.byteLength, BLOCK.byteLength + contentBytes));
    } finally {
      this.spareBuffers.push(buffer);
    }
  }

  close(task: Task): void {
    for (const buffer of this.buffers.splice(0)) freeArea(task, buffer);
    this.spareBuffers.length = 0;
  }

  private takeBuffer(task: Task): Area {
    const spare = this.spareBuffers.pop();
    if (spare) return spare;
    const buffer = requireStorage(task, DATA_BLOCK_BYTES, POWER_STORAGE);
    this.buffers.push(buffer);
    return buffer;
  }
}
