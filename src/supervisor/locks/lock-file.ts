// The lock file: which system holds which external lock. It lies on a shared disk and outlives any system.
//
//   block 0     header: "LOCKFILE", format version (2), NCPU (2), data blocks (4), then 6 bytes of CPU id for each slot
//   block 1...  entries: resource name (12), then one byte for each CPU slot: X'10' exclusive, plus the LOCKOPT
//
// Blocks have 512 bytes. An entry whose CPU bytes are all zero is free. A name hashes to one block, so the file
// is full for a name when that block is. The disk is reserved from the read of a block to its write.
import { crc32 } from 'node:zlib';
import { hex } from '../../machine/digits.js';
import type { Device } from '../../machine/device.js';
import { chars, layout, u16, u32, unsigned } from '../../machine/layout.js';
import type { Area } from '../../machine/storage.js';
import type { Complex } from '../complex.js';
import { Gate } from '../events.js';
import { requireStorage } from '../getvis.js';
import type { BlockExtent } from '../io/block-extent.js';
import { IoError } from '../io/error-recovery.js';
import type { ExcpOptions } from '../io/excp.js';
import type { Svc, Task } from '../task.js';
import { compatibility, LOCK_NAME_BYTES, LockCode, type LockMode } from './dtl.js';

export const LOCK_BLOCK_BYTES = 512;
export const MOST_CPUS = 31;
const HEADER = layout(16, { id: chars(0, 8), version: u16(8), cpus: u16(10), dataBlocks: u32(12) });
const FORMAT = { id: 'LOCKFILE', version: 1 };
const CPU_SLOT = layout(6, { id: unsigned(0, 6) });
const NO_CPU = '000000000000';
const EXCLUSIVE = 0x10;
const LOCKOPT_MASK = 0x07;

export interface ExternalHolder extends LockMode {
  readonly cpuId: string;
}

export interface ExternalAnswer {
  readonly code: number;
  /** The other systems that stand in the way. */
  readonly holders: readonly ExternalHolder[];
}

export type JoinOutcome = 'joined' | 'not formatted' | 'newer format' | 'no free slot';

/** Device reserve and release, which the systems of a complex contend for. */
class Reserves {
  private readonly gates = new Map<Device, Gate>();

  constructor(complex: Complex) {
    complex.hooks.powerOff.listen((system) => this.gates.forEach((gate) => gate.abandon(system)));
  }

  of(device: Device): Gate {
    const gate = this.gates.get(device) ?? new Gate('the lock file');
    this.gates.set(device, gate);
    return gate;
  }
}

export class LockFile {
  reads = 0;
  writes = 0;
  private cpus = 0;
  private dataBlocks = 0;
  private slot = -1;
  /** As last read. A system that was IPLed since may be missing. */
  private cpuIds: string[] = [];
  private readonly buffer: Area;
  private readonly reserve: Gate;

  constructor(
    task: Task,
    readonly extent: BlockExtent,
  ) {
    this.buffer = requireStorage(task, LOCK_BLOCK_BYTES, { sva: true, subpool: 'ILCKFL' });
    this.reserve = task.complex.component(Reserves).of(extent.unit.device);
  }

  /** DLF TYPE=F: an empty file for so many systems. */
  *format(task: Task, cpus: number): Svc {
    yield* this.extent.formatAll(task);
    HEADER.write(this.buffer.bytes.fill(0), { ...FORMAT, cpus, dataBlocks: this.extent.blocks - 1 });
    yield* this.write(task, 0);
  }

  /** Takes a CPU slot for the task's system, and drops what an earlier IPL under the same CPU id left behind. */
  join(task: Task): Svc<JoinOutcome> {
    return this.reserve.pass(task, this.takeSlot(task));
  }

  /** Gives up the slot of a system that holds nothing, which spares its next IPL the search for leftovers. */
  leave(task: Task): Svc {
    return this.reserve.pass(task, this.vacate(task, this.slot));
  }

  /** Asks for a resource on behalf of this system. */
  request(task: Task, name: Buffer, mode: LockMode): Svc<ExternalAnswer> {
    return this.reserve.pass(task, this.update(task, name, mode, true));
  }

  /** Records that this system holds less than before, or nothing. */
  reduce(task: Task, name: Buffer, mode: LockMode | undefined): Svc<unknown> {
    return this.reserve.pass(task, this.update(task, name, mode, false));
  }

  /** UNLOCK SYSTEM=. Returns how many locks that system held, or nothing if the file does not know it. */
  releaseSystem(task: Task, cpuId: string): Svc<number | undefined> {
    return this.reserve.pass(task, this.freeSlotOf(task, cpuId));
  }

  private *takeSlot(task: Task): Svc<JoinOutcome> {
    const { cpuId } = task.system;
    try {
      if (!(yield* this.readHeader(task, { expects: () => true }))) {
        const { id, version } = HEADER.read(this.buffer.bytes);
        return id === FORMAT.id && version > FORMAT.version ? 'newer format' : 'not formatted';
      }
    } catch (error) {
      if (error instanceof IoError) return 'not formatted';
      throw error;
    }
    this.slot = this.cpuIds.indexOf(cpuId);
    if (this.slot >= 0) {
      yield* this.clearSlot(task, this.slot);
      return 'joined';
    }
    this.slot = this.cpuIds.indexOf(NO_CPU);
    if (this.slot < 0) return 'no free slot';
    yield* this.writeCpuId(task, this.slot, cpuId);
    return 'joined';
  }

  private *freeSlotOf(task: Task, cpuId: string): Svc<number | undefined> {
    yield* this.readHeader(task);
    const slot = this.cpuIds.indexOf(cpuId);
    if (slot < 0) return undefined;
    const released = yield* this.clearSlot(task, slot);
    // A system that is in fact still running keeps its slot, so that no other one can come to share it.
    const running = [...task.complex.systems.values()].some((system) => system.cpuId === cpuId);
    if (!running) yield* this.vacate(task, slot);
    return released;
  }

  private *vacate(task: Task, slot: number): Svc {
    yield* this.readHeader(task);
    yield* this.writeCpuId(task, slot, NO_CPU);
  }

  private *readHeader(task: Task, options?: ExcpOptions): Svc<boolean> {
    const bytes = yield* this.read(task, 0, options);
    const { id, version, cpus, dataBlocks } = HEADER.read(bytes);
    const sound = cpus >= 1 && cpus <= MOST_CPUS && dataBlocks >= 1 && dataBlocks < this.extent.blocks;
    if (id !== FORMAT.id || version !== FORMAT.version || !sound) return false;
    this.cpus = cpus;
    this.dataBlocks = dataBlocks;
    this.cpuIds = Array.from({ length: cpus }, (_, slot) => this.cpuIdAt(slot));
    return true;
  }

  private cpuIdAt(slot: number): string {
    return hex(CPU_SLOT.id.get(this.buffer.bytes, slotOffset(slot)), 2 * CPU_SLOT.byteLength);
  }

  /** The buffer holds the header. */
  private *writeCpuId(task: Task, slot: number, cpuId: string): Svc {
    CPU_SLOT.id.set(this.buffer.bytes, parseInt(cpuId, 16), slotOffset(slot));
    yield* this.write(task, 0);
  }

  private *clearSlot(task: Task, slot: number): Svc<number> {
    let released = 0;
    for (let block = 1; block <= this.dataBlocks; block++) {
      yield* this.read(task, block);
      const held = this.entries().filter((entry) => entry[LOCK_NAME_BYTES + slot] !== 0);
      for (const entry of held) entry[LOCK_NAME_BYTES + slot] = 0;
      if (held.length > 0) yield* this.write(task, block);
      released += held.length;
    }
    return released;
  }

  private *update(task: Task, name: Buffer, mode: LockMode | undefined, test: boolean): Svc<ExternalAnswer> {
    const block = 1 + (crc32(name) % this.dataBlocks);
    yield* this.read(task, block);
    const entries = this.entries();
    const inUse = (entry: Buffer): boolean => entry.subarray(LOCK_NAME_BYTES).some((byte) => byte !== 0);
    const entry =
      entries.find((other) => name.compare(other, 0, LOCK_NAME_BYTES) === 0) ?? entries.find((other) => !inUse(other));
    if (!entry) return { code: mode ? LockCode.lockFileFull : LockCode.granted, holders: [] };
    if (mode && test) {
      const others = [...entry.subarray(LOCK_NAME_BYTES)]
        .map((byte, slot) => ({ slot, held: modeFrom(byte), byte }))
        .filter(({ slot, byte, held }) => byte !== 0 && slot !== this.slot && compatibility(mode, held, false) !== 0);
      if (others.length > 0) {
        yield* this.readHeader(task);
        const holders = others.map(({ slot, held }) => ({ cpuId: this.cpuIds[slot], ...held }));
        return { code: compatibility(mode, holders[0], false), holders };
      }
    }
    name.copy(entry);
    entry[LOCK_NAME_BYTES + this.slot] = mode ? mode.lockopt | (mode.control === 'E' ? EXCLUSIVE : 0) : 0;
    yield* this.write(task, block);
    return { code: LockCode.granted, holders: [] };
  }

  private entries(): Buffer[] {
    const length = LOCK_NAME_BYTES + this.cpus;
    const entryAt = (_: unknown, index: number): Buffer =>
      this.buffer.bytes.subarray(index * length, (index + 1) * length);
    return Array.from({ length: Math.floor(LOCK_BLOCK_BYTES / length) }, entryAt);
  }

  private *read(task: Task, block: number, options?: ExcpOptions): Svc<Buffer> {
    this.reads++;
    yield* this.extent.read(task, block, [this.buffer.address], options);
    return this.buffer.bytes;
  }

  private write(task: Task, block: number): Svc {
    this.writes++;
    return this.extent.write(task, block, [this.buffer.address]);
  }
}

const slotOffset = (slot: number): number => HEADER.byteLength + slot * CPU_SLOT.byteLength;

function modeFrom(byte: number): LockMode {
  return { control: byte & EXCLUSIVE ? 'E' : 'S', lockopt: (byte & LOCKOPT_MASK) as LockMode['lockopt'] };
}
