// An extent seen as an array of equal blocks, on CKD and FBA alike. Each call is one channel program.
// On CKD a block must have been formatted before it is read or written, and blocks are formatted in order.
import { CcwFlag, type ChannelEnd, ChannelStatus } from '../../machine/channel.js';
import { UnitStatus } from '../../machine/device.js';
import { CkdCommand, LocateOperation, MULTITRACK } from '../../machine/disk/ckd-commands.js';
import { FbaCommand } from '../../machine/disk/fba-device.js';
import { type CkdType, type DiskType, FBA_BLOCK_BYTES, recordsPerTrack } from '../../machine/disk/geometry.js';
import { COUNT } from '../../machine/disk/track.js';
import { assert } from '../../machine/errors.js';
import { freeArea, requireStorage } from '../getvis.js';
import type { Rest, Svc, Task } from '../task.js';
import { ChannelProgram } from './channel-program.js';
import { beginCkd, beginFba, type CkdAccess, type Extent } from './disk-programs.js';
import { IoError } from './error-recovery.js';
import { type ExcpOptions, Operation } from './excp.js';
import type { DiskUnit } from './units.js';

const BLOCKS_FORMATTED_AT_ONCE = 180;

export class BlockExtent {
  readonly extent: Extent;
  /** How many blocks the extent holds. */
  readonly blocks: number;
  private readonly type: DiskType;
  private readonly recordsPerBlock: number;
  private readonly recordsPerTrack: number;

  /** On CKD a block may be made of several physical records of `recordBytes`. On FBA it is a multiple of 512 bytes. */
  constructor(
    readonly unit: DiskUnit,
    { start, count }: Extent,
    readonly blockBytes: number,
    private readonly recordBytes: number = blockBytes,
  ) {
    // Callers' extents come in many shapes, which would slow down every channel program.
    this.extent = { start, count };
    this.type = unit.device.geometry.type;
    const ckd = this.type.architecture === 'ckd' ? this.type : undefined;
    this.recordsPerBlock = blockBytes / (ckd ? recordBytes : FBA_BLOCK_BYTES);
    this.recordsPerTrack = ckd ? recordsPerTrack(ckd, 0, recordBytes) : 1;
    assert(Number.isInteger(this.recordsPerBlock), 'a block is a whole number of physical records');
    this.blocks = Math.floor((count * this.recordsPerTrack) / this.recordsPerBlock);
  }

  /** Reads consecutive blocks, from `first` on, to these storage addresses. Throws an IoError. */
  read(task: Task, first: number, addresses: readonly number[], options?: ExcpOptions): Svc {
    return this.transfer(task, LocateOperation.readData, first, addresses, options);
  }

  write(task: Task, first: number, addresses: readonly number[], options?: ExcpOptions): Svc {
    return this.transfer(task, LocateOperation.writeData, first, addresses, options);
  }

  /** Writes blocks that were not there before. On CKD this erases what follows them on their last track. */
  format(task: Task, first: number, addresses: readonly number[], options?: ExcpOptions): Svc {
    return this.transfer(task, LocateOperation.formatWrite, first, addresses, options);
  }

  /** Formats the blocks from `first` to the end of the extent with zeros. */
  *formatAll(task: Task, first = 0): Svc {
    const zeros = requireStorage(task, this.blockBytes);
    try {
      for (let block = first; block < this.blocks; block += BLOCKS_FORMATTED_AT_ONCE) {
        const count = Math.min(BLOCKS_FORMATTED_AT_ONCE, this.blocks - block);
        yield* this.format(task, block, new Array<number>(count).fill(zeros.address));
      }
    } finally {
      freeArea(task, zeros);
    }
  }

  /** `read`, `write` or `format`, by their LocateOperation. */
  startTransfer(
    task: Task,
    operation: number,
    first: number,
    addresses: readonly number[],
    options?: ExcpOptions,
  ): Rest {
    const { type } = this;
    const program =
      type.architecture === 'ckd'
        ? this.ckdProgram(task, type, operation, first, addresses)
        : this.fbaProgram(task, operation !== LocateOperation.readData, first, addresses);
    const started = new Operation(task, this.unit, program, options);
    const end = started.start();
    if (!end) return this.finish(started, program, first, options);
    this.checkLength(end, program, first, options);
    return undefined;
  }

  private *transfer(
    task: Task,
    operation: number,
    first: number,
    addresses: readonly number[],
    options?: ExcpOptions,
  ): Svc {
    const rest = this.startTransfer(task, operation, first, addresses, options);
    if (rest) yield* rest;
  }

  private *finish(started: Operation, program: ChannelProgram, first: number, options?: ExcpOptions): Svc {
    this.checkLength(yield* started.finish(), program, first, options);
  }

  private checkLength(end: ChannelEnd, program: ChannelProgram, first: number, options?: ExcpOptions): void {
    if (end.channelStatus & ChannelStatus.incorrectLength || end.unitStatus & UnitStatus.unitException) {
      this.unit.device.unitCheck(`a record near block ${first} of the extent does not have ${this.recordBytes} bytes`);
      throw new IoError(this.unit, program, end, options?.logicalUnit);
    }
  }

  private ckdProgram(
    task: Task,
    type: CkdType,
    operation: number,
    first: number,
    addresses: readonly number[],
  ): ChannelProgram {
    const { extent, recordsPerBlock, recordsPerTrack, recordBytes } = this;
    const records = addresses.length * recordsPerBlock;
    const track = extent.start + Math.floor((first * recordsPerBlock) / recordsPerTrack);
    const before = first * recordsPerBlock - (track - extent.start) * recordsPerTrack;
    if (operation === LocateOperation.formatWrite) {
      return this.formatProgram(task, { type, extent, operation, track, record: before, records }, addresses);
    }
    const program = beginCkd(task, { type, extent, operation, track, record: before + 1, records }, records);
    const command = (operation === LocateOperation.readData ? CkdCommand.readData : CkdCommand.writeData) | MULTITRACK;
    for (const address of addresses) {
      for (let part = 0; part < recordsPerBlock; part++) {
        program.add(command, address + part * recordBytes, recordBytes);
      }
    }
    return program;
  }

  private formatProgram(task: Task, access: CkdAccess, addresses: readonly number[]): ChannelProgram {
    const { recordsPerBlock, recordsPerTrack, recordBytes } = this;
    const { heads } = access.type;
    const program = beginCkd(task, access, 2 * access.records, access.records * COUNT.byteLength);
    const { bytes } = program.area;
    let { track, record } = access;
    for (const address of addresses) {
      for (let part = 0; part < recordsPerBlock; part++) {
        const nextTrack = record === recordsPerTrack;
        if (nextTrack) track++;
        record = nextTrack ? 1 : record + 1;
        const command = CkdCommand.writeCountKeyData | (nextTrack ? MULTITRACK : 0);
        const count = program.addWithData(command, COUNT.byteLength, CcwFlag.chainData);
        COUNT.cylinder.set(bytes, Math.floor(track / heads), count);
        COUNT.head.set(bytes, track % heads, count);
        COUNT.record.set(bytes, record, count);
        COUNT.dataBytes.set(bytes, recordBytes, count);
        program.add(command, address + part * recordBytes, recordBytes);
      }
    }
    return program;
  }

  private fbaProgram(task: Task, writing: boolean, first: number, addresses: readonly number[]): ChannelProgram {
    const { extent, recordsPerBlock, blockBytes } = this;
    const access = { extent, writing, block: first * recordsPerBlock, blocks: addresses.length * recordsPerBlock };
    const program = beginFba(task, access, addresses.length * ChannelProgram.ccwsFor(blockBytes));
    addresses.forEach((address, index) => {
      const flags = index < addresses.length - 1 ? CcwFlag.chainData : 0;
      program.add(writing ? FbaCommand.write : FbaCommand.read, address, blockBytes, flags);
    });
    return program;
  }
}
