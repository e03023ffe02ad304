// Builds the channel programs of system services. Each task has one area for them, in 24-bit system GETVIS:
//
//   CCB | CCWs ... | parameter blocks and small data areas
import { CCW, CcwFlag } from '../../machine/channel.js';
import { assert } from '../../machine/errors.js';
import { flag, layout, u16, u24, u32, u8 } from '../../machine/layout.js';
import type { Area } from '../../machine/storage.js';
import { Cancel, CancelCode } from '../cancel.js';
import { MESSAGES } from '../messages.js';
import type { Task } from '../task.js';

export const CCB = layout(16, {
  residual: u16(0),
  traffic: flag(2, 0x80),
  endOfFile: flag(2, 0x40),
  unrecoverable: flag(2, 0x20),
  communication: u16(2),
  unitStatus: u8(4),
  channelStatus: u8(5),
  logicalUnit: u16(6),
  firstCcw: u24(9),
  pastLastCcw: u24(13),
});

const WORD = u32(0);
const SMALLEST_AREA = 256;
export const LONGEST_CCW = 0xffff;
const NO_AREA: Area = { address: 0, bytes: Buffer.alloc(0) };

export class ChannelProgram {
  /** The CCB is at its start. */
  area: Area = NO_AREA;
  private nextCcw = 0;
  private ccwEnd = 0;
  private nextData = 0;

  private constructor(private readonly task: Task) {}

  static of(task: Task): ChannelProgram {
    return (task.channelProgram ??= new ChannelProgram(task));
  }

  /** Starts a new program on the task, with room for so many CCWs and bytes of its own data. */
  static begin(task: Task, ccws: number, dataBytes = 0): ChannelProgram {
    const program = ChannelProgram.of(task);
    program.nextCcw = CCB.byteLength;
    program.nextData = program.ccwEnd = CCB.byteLength + ccws * CCW.byteLength;
    if (program.ccwEnd + dataBytes > program.area.bytes.length) program.grow(program.ccwEnd + dataBytes);
    return program;
  }

  /** How many CCWs `add` uses for a transfer of this length. */
  static ccwsFor(count: number): number {
    return Math.max(1, Math.ceil(count / LONGEST_CCW));
  }

  get ccwAddress(): number {
    return this.area.address + CCB.byteLength;
  }

  /** Chains a command to the one before it, or data to it if that has the chain-data flag. */
  add(command: number, address: number, count: number, flags = 0): void {
    if (count > LONGEST_CCW) {
      this.add(command, address, LONGEST_CCW, flags | CcwFlag.chainData);
      return this.add(command, address + LONGEST_CCW, count - LONGEST_CCW, flags);
    }
    const { bytes } = this.area;
    const at = this.nextCcw;
    assert(at < this.ccwEnd, 'a channel program has no more CCWs than it asked room for');
    if (at > CCB.byteLength) {
      const before = CCW.flags.get(bytes, at - CCW.byteLength);
      if (!(before & CcwFlag.chainData)) CCW.flags.set(bytes, before | CcwFlag.chainCommand, at - CCW.byteLength);
    }
    CCW.command.set(bytes, command, at);
    CCW.flags.set(bytes, flags, at);
    CCW.count.set(bytes, count, at);
    CCW.address.set(bytes, address, at);
    this.nextCcw += CCW.byteLength;
  }

  /** Adds a command whose data lies in the program's own area. Returns that data's offset in `area.bytes`, zeroed. */
  addWithData(command: number, count: number, flags = 0): number {
    const offset = this.nextData;
    const { bytes, address } = this.area;
    this.nextData += count;
    assert(this.nextData <= bytes.length, 'a channel program has no more data than it asked room for');
    clear(bytes, offset, count);
    this.add(command, address + offset, count, flags);
    return offset;
  }

  release(): void {
    if (this.area !== NO_AREA) this.task.system.getvis.release(this.area.address, this.area.bytes.length);
    this.area = NO_AREA;
  }

  private grow(needed: number): void {
    this.release();
    const bytes = Math.max(SMALLEST_AREA, 2 ** Math.ceil(Math.log2(needed)));
    const area = this.task.system.getvis.obtain(bytes, 'BELOW', 'ICCWS');
    if (typeof area === 'number') throw new Cancel(CancelCode.noResources, MESSAGES.noStorage({ bytes, area: 'SVA' }));
    this.area = area;
  }
}

/** A call of `fill`, or a loop, costs several times what the stores for a parameter block or a count field do. */
function clear(bytes: Buffer, offset: number, count: number): void {
  if (count !== 8 && count !== 16) return void bytes.fill(0, offset, offset + count);
  WORD.set(bytes, 0, offset);
  WORD.set(bytes, 0, offset + 4);
  WORD.set(bytes, 0, offset + count - 8);
  WORD.set(bytes, 0, offset + count - 4);
}
