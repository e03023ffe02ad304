// A fixed-block disk. A channel program defines an extent, locates blocks within it, and reads or writes them.
import { SENSE_ID, type Transfer } from '../device.js';
import { hex } from '../digits.js';
import { layout, u16, u32, u8 } from '../layout.js';
import { VOLUME_LABEL } from '../volume-label.js';
import { FileMask } from './ckd-commands.js';
import {
  DEFINE_EXTENT,
  DEVICE_RELEASE,
  DEVICE_RESERVE,
  DiskDevice,
  DiskSense,
  READ_DEVICE_CHARACTERISTICS,
} from './disk-device.js';
import { FBA_BLOCK_BYTES, FBA_GROUP_BLOCKS, type FbaType } from './geometry.js';
import type { Volume } from './volume.js';

export const FbaCommand = { readIpl: 0x02, write: 0x41, read: 0x42, locate: 0x43 } as const;
export const FbaOperation = { write: 0x01, read: 0x06 } as const;
export const FBA_EXTENT = layout(16, {
  fileMask: u8(0),
  blockBytes: u16(2),
  origin: u32(4),
  firstBlock: u32(8),
  lastBlock: u32(12),
});
export const FBA_LOCATE = layout(8, { operation: u8(0), count: u16(2), block: u32(4) });
const FBA_CHARACTERISTICS = layout(32, {
  deviceClass: u8(2),
  blockBytes: u16(4),
  blocksPerTrack: u32(6),
  blocksPerCylinder: u32(10),
  blocks: u32(14),
});
const CONTROL_UNIT = 0x6310;

export class FbaDevice extends DiskDevice {
  readonly deviceClass = 'fba';
  private extent: ReturnType<typeof FBA_EXTENT.read> | undefined;
  /** The blocks that the last Locate chose. */
  private located = { first: 0, count: 0 };

  constructor(
    volume: Volume,
    readonly type: FbaType,
  ) {
    super(volume);
  }

  begin(): void {
    this.extent = undefined;
    this.located.count = 0;
  }

  protected labelRecord(): Buffer {
    return this.volume.read(0).bytes.subarray(FBA_BLOCK_BYTES, FBA_BLOCK_BYTES + VOLUME_LABEL.byteLength);
  }

  protected executeOnVolume(command: number, data: Transfer): number {
    switch (command) {
      case DEFINE_EXTENT:
        return this.defineExtent(data.takeAll());
      case FbaCommand.locate:
        return this.locate(data.takeAll());
      case FbaCommand.read:
        return this.transfer(data, false);
      case FbaCommand.write: {
        const inhibited = ((this.extent?.fileMask ?? 0) & FileMask.writeControl) === FileMask.inhibitWrites;
        return this.refuseWrite(inhibited) || this.transfer(data, true);
      }
      case FbaCommand.readIpl:
        this.located = { first: 0, count: 1 };
        return this.transfer(data, false);
      case SENSE_ID:
        return this.senseId(CONTROL_UNIT, data);
      case READ_DEVICE_CHARACTERISTICS: {
        const values = { ...this.type, deviceClass: 0x21, blockBytes: FBA_BLOCK_BYTES, blocks: this.geometry.size };
        data.give(FBA_CHARACTERISTICS.build(values), 0, FBA_CHARACTERISTICS.byteLength);
        return 0;
      }
      case DEVICE_RESERVE:
      case DEVICE_RELEASE:
        return 0;
      default:
        return this.reject(`a ${this.typeName} has no command X'${hex(command, 2)}'`);
    }
  }

  private defineExtent(parameters: Buffer): number {
    if (parameters.length < FBA_EXTENT.byteLength) return this.reject('the Define Extent parameters are short');
    const extent = FBA_EXTENT.read(parameters);
    const last = extent.origin + extent.lastBlock - extent.firstBlock;
    if (last < extent.origin || last >= this.geometry.size) {
      return this.reject(`blocks ${extent.origin} to ${last} are not on the volume`);
    }
    this.extent = extent;
    return 0;
  }

  private locate(parameters: Buffer): number {
    if (!this.extent) return this.reject('Locate needs a Define Extent before it');
    if (parameters.length < FBA_LOCATE.byteLength) return this.reject('the Locate parameters are short');
    const { block, count } = FBA_LOCATE.read(parameters);
    const { origin, firstBlock, lastBlock } = this.extent;
    if (block < firstBlock || block + count - 1 > lastBlock) {
      return this.unitCheck(`block ${block} is outside the extent`, 0, DiskSense.fileProtected);
    }
    this.located = { first: origin + block - firstBlock, count };
    return 0;
  }

  private transfer(data: Transfer, writing: boolean): number {
    const { first, count } = this.located;
    if (count === 0) return this.reject('a read or write needs a Locate before it');
    for (let block = first; block < first + count;) {
      const group = Math.floor(block / FBA_GROUP_BLOCKS);
      const blocks = Math.min(first + count, (group + 1) * FBA_GROUP_BLOCKS) - block;
      const start = (block % FBA_GROUP_BLOCKS) * FBA_BLOCK_BYTES;
      const length = blocks * FBA_BLOCK_BYTES;
      if (writing) {
        const { bytes } = this.volume.change(group);
        bytes.fill(0, start + data.take(bytes, start, length), start + length);
      } else {
        data.give(this.volume.read(group).bytes, start, length);
      }
      block += blocks;
    }
    this.located.count = 0;
    return 0;
  }
}
