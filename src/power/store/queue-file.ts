// The queue file: blocks of 4,096 bytes, each with 16 slots. The first slot is the master record. Every other one is
// free, or has an entry's attributes (128 bytes, see entry.ts) and the map of its blocks (128 bytes, see block-map.ts).
//
//   offset  bytes  the master record
//        0      8  EMUPOWER
//        8      2  version: 1
//       10      2  the job number that was given out last
//       12      4  how many blocks of this file are in use; those after them need not be formatted
//       16      6  volume of the data file
//       22      4  its first track or block
//
// The blocks in use stay in storage and are written from there, so a write never brings back an older state.
import { chars, layout, u16, u32 } from '../../machine/layout.js';
import type { Area } from '../../machine/storage.js';
import { FreeRanges } from '../../supervisor/free-ranges.js';
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { ExcpOptions } from '../../supervisor/io/excp.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { FIRST_MAP_BYTES, firstMap } from './block-map.js';
import { hasRoom, POWER_STORAGE, type Purpose, SpoolFull } from './data-file.js';
import { ATTRIBUTES, type Entry } from './entry.js';
import type { SpoolExtent } from './spool-extent.js';

export const QUEUE_BLOCK_BYTES = 4096;
export const SIGNATURE = 'EMUPOWER';
export const VERSION = 1;
/** Fewer than there are job numbers, so that one is always free. */
const MOST_ENTRIES = 65_000;
const SLOT_BYTES = ATTRIBUTES.byteLength + FIRST_MAP_BYTES;
const SLOTS_PER_BLOCK = QUEUE_BLOCK_BYTES / SLOT_BYTES;
const BLOCKS_READ_AT_ONCE = 120;

const MASTER = layout(SLOT_BYTES, {
  signature: chars(0, 8),
  version: u16(8),
  lastNumber: u16(10),
  blocksInUse: u32(12),
  dataVolser: chars(16, 6),
  dataStart: u32(22),
});

export type Master = ReturnType<typeof MASTER.read>;

export class QueueFile {
  readonly capacity: number;
  usedSlots = 0;
  private readonly free: FreeRanges;
  private readonly blocks: Area[] = [];
  private formatted = 0;
  /** New blocks enter in ascending order, which is the order in which they must be formatted. */
  private readonly changed = new Set<number>();

  constructor(private readonly extent: SpoolExtent) {
    this.capacity = Math.min(MOST_ENTRIES, extent.blocks * SLOTS_PER_BLOCK - 1);
    this.free = new FreeRanges([{ address: 1, length: this.capacity }]);
  }

  get lastNumber(): number {
    return MASTER.lastNumber.get(this.blocks[0].bytes);
  }

  set lastNumber(number: number) {
    MASTER.lastNumber.set(this.blocks[0].bytes, number);
    this.changed.add(0);
  }

  *readMaster(task: Task, options: ExcpOptions): Svc<Master> {
    const { address, bytes } = this.block(task, 0);
    yield* this.extent.read(task, 0, [address], options);
    return MASTER.read(bytes);
  }

  /** Cold start. */
  *format(task: Task, dataVolser: string, dataStart: number): Svc {
    const { bytes } = this.block(task, 0);
    MASTER.write(bytes.fill(0), { signature: SIGNATURE, version: VERSION, blocksInUse: 1, dataVolser, dataStart });
    this.changed.add(0);
    yield* this.save(task);
  }

  /** Warm start. Returns the slots that are not free, with their bytes; the caller keeps or clears each. */
  *load(task: Task, blocksInUse: number): Svc<Map<number, Buffer>> {
    for (let first = 1; first < blocksInUse; first += BLOCKS_READ_AT_ONCE) {
      const length = Math.min(BLOCKS_READ_AT_ONCE, blocksInUse - first);
      const addresses = Array.from({ length }, (_, index) => this.block(task, first + index).address);
      yield* this.extent.read(task, first, addresses);
    }
    this.formatted = blocksInUse;
    const slots = new Map<number, Buffer>();
    for (let slot = 1; slot < Math.min(blocksInUse * SLOTS_PER_BLOCK, this.capacity + 1); slot++) {
      const bytes = this.bytesOf(slot);
      if (isUnused(bytes)) continue;
      this.free.take(slot, 1);
      this.usedSlots++;
      slots.set(slot, bytes);
    }
    return slots;
  }

  takeSlot(task: Task, purpose: Purpose): number {
    const slot = hasRoom(this.usedSlots, this.capacity, purpose) ? this.free.takeFirst(1) : undefined;
    if (slot === undefined) throw new SpoolFull('QUEUE');
    this.usedSlots++;
    const block = blockOf(slot);
    if (block >= this.blocks.length) this.block(task, block);
    this.changed.add(block);
    return slot;
  }

  put(slot: number, entry: Entry): void {
    const bytes = this.bytesOf(slot);
    if (isUnused(bytes)) firstMap(entry.space).copy(bytes, ATTRIBUTES.byteLength);
    ATTRIBUTES.write(bytes, entry);
    this.changed.add(blockOf(slot));
  }

  clear(slot: number): void {
    this.bytesOf(slot).fill(0);
    this.free.give(slot, 1);
    this.usedSlots--;
    this.changed.add(blockOf(slot));
  }

  /** When it returns, every change so far is on the disk, whichever task wrote it. */
  *save(task: Task): Svc {
    const master = this.blocks[0].bytes;
    for (;;) {
      const [block] = this.changed;
      if (block !== undefined) {
        yield* this.write(task, block);
      } else if (MASTER.blocksInUse.get(master) !== this.blocksInUse) {
        // Only now are all the blocks that it counts formatted.
        MASTER.blocksInUse.set(master, this.blocksInUse);
        yield* this.write(task, 0);
      } else {
        return;
      }
    }
  }

  close(task: Task): void {
    for (const block of this.blocks) freeArea(task, block);
  }

  private get blocksInUse(): number {
    const last = this.free.ranges.at(-1);
    const highestSlot = last && last.address + last.length > this.capacity ? last.address - 1 : this.capacity;
    return blockOf(highestSlot) + 1;
  }

  private *write(task: Task, block: number): Svc {
    const formatting = block >= this.formatted;
    this.formatted = Math.max(this.formatted, block + 1);
    this.changed.delete(block);
    try {
      yield* this.extent.write(task, block, this.blocks[block].address, formatting);
    } catch (error) {
      if (error instanceof IoError) this.writeAgain(block, formatting);
      throw error;
    }
  }

  private writeAgain(block: number, formatting: boolean): void {
    if (formatting) this.formatted = Math.min(this.formatted, block);
    for (let later = this.formatted; later < this.blocks.length; later++) {
      this.changed.delete(later);
      this.changed.add(later);
    }
    this.changed.add(block);
  }

  private block(task: Task, number: number): Area {
    return (this.blocks[number] ??= requireStorage(task, QUEUE_BLOCK_BYTES, POWER_STORAGE));
  }

  private bytesOf(slot: number): Buffer {
    const offset = (slot % SLOTS_PER_BLOCK) * SLOT_BYTES;
    return this.blocks[blockOf(slot)].bytes.subarray(offset, offset + SLOT_BYTES);
  }
}

function isUnused(slot: Buffer): boolean {
  return slot[ATTRIBUTES.queue.offset] === 0;
}

function blockOf(slot: number): number {
  return Math.floor(slot / SLOTS_PER_BLOCK);
}
