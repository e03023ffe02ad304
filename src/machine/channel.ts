// Runs a channel program of format-1 CCWs that lies in storage. Its effects happen at once;
// the result says how long it would have taken.
import { hex } from './digits.js';
import { type Device, NO_OPERATION, SENSE_BYTES, SENSE_COMMAND, type Transfer, UnitStatus } from './device.js';
import { layout, u16, u32, u8 } from './layout.js';
import { type Storage, STORAGE_END } from './storage.js';

export const CCW = layout(8, { command: u8(0), flags: u8(1), count: u16(2), address: u32(4) });
export const CcwFlag = { chainData: 0x80, chainCommand: 0x40, suppressLength: 0x20, skip: 0x10 } as const;
export const ChannelStatus = { incorrectLength: 0x40, programCheck: 0x20 } as const;
export const TRANSFER_IN_CHANNEL = 0x08;

const START_MICROS = 400;
const BYTES_PER_MICRO = 50;
/** A program that fetches more CCWs than this is taken to loop. */
const CCW_LIMIT = 200_000;
const NO_PARAMETERS = Buffer.alloc(0);

/** How a channel program ended: the content of the CSW, and the time taken. */
export interface ChannelEnd {
  /** Just past the last CCW that was used. */
  readonly ccwAddress: number;
  readonly unitStatus: number;
  readonly channelStatus: number;
  readonly residual: number;
  readonly micros: number;
  /** Whether a command of the write kind ran. */
  readonly wrote: boolean;
}

export function runChannelProgram(storage: Storage, address: number, device: Device, host: string): ChannelEnd {
  device.begin(host);
  return new Channel(storage, address).run(device);
}

class Channel implements Transfer, ChannelEnd {
  unitStatus = 0;
  channelStatus = 0;
  residual = 0;
  micros = START_MICROS;
  wrote = false;
  parameters: Buffer = NO_PARAMETERS;
  private command = 0;
  private flags = 0;
  private dataAddress = 0;
  private fetched = 0;
  private transferred = false;
  private overrun = false;

  constructor(
    private readonly storage: Storage,
    public ccwAddress: number,
  ) {}

  run(device: Device): ChannelEnd {
    while (this.fetch()) {
      const { command } = this;
      if ((command & 0x0f) === 0) return this.programCheck(device, `X'${hex(command, 2)}' is not a command code`);
      this.transferred = this.overrun = false;
      const status = this.execute(device, command);
      this.unitStatus = status | UnitStatus.channelEnd | UnitStatus.deviceEnd;
      if (status & (UnitStatus.unitCheck | UnitStatus.unitException) || this.channelStatus) return this;
      if (this.transferred && (this.overrun || this.residual > 0) && !(this.flags & CcwFlag.suppressLength)) {
        this.channelStatus = ChannelStatus.incorrectLength;
      }
      if (this.channelStatus || !(this.flags & CcwFlag.chainCommand)) return this;
      if (status & UnitStatus.statusModifier) this.ccwAddress += CCW.byteLength;
    }
    return this.programCheck(device, 'the channel program loops, or an address in it is not valid');
  }

  give(source: Uint8Array, offset: number, length: number): void {
    for (let done = 0, count; (count = this.nextPiece(length - done)) > 0; done += count) {
      if (!(this.flags & CcwFlag.skip)) this.storage.write(this.dataAddress, source, offset + done, count);
      this.advance(count);
    }
  }

  take(target: Buffer, offset: number, length: number): number {
    let done = 0;
    for (let count; (count = this.nextPiece(length - done)) > 0; done += count) {
      this.storage.copyOut(this.dataAddress, target, offset + done, count);
      this.advance(count);
    }
    return done;
  }

  takeParameters(length: number): number {
    const run = this.storage.runAt(this.dataAddress);
    const offset = this.dataAddress - (run?.address ?? 0);
    if (run === undefined || this.residual < length || offset + length > run.bytes.length) {
      this.take((this.parameters = Buffer.alloc(length, 0xff)), 0, length);
      return 0;
    }
    this.parameters = run.bytes;
    this.transferred = true;
    this.advance(length);
    return offset;
  }

  takeAll(): Buffer {
    const pieces: Buffer[] = [];
    for (let count; (count = this.nextPiece(Infinity)) > 0; this.advance(count)) {
      pieces.push(this.storage.read(this.dataAddress, count));
    }
    this.overrun = false;
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  spend(micros: number): void {
    this.micros += micros;
  }

  private execute(device: Device, command: number): number {
    if (command === NO_OPERATION) return 0;
    if (command === SENSE_COMMAND) {
      this.give(device.sense, 0, SENSE_BYTES);
      device.sense.fill(0);
      return 0;
    }
    if ((command & 0x03) === 0x01) this.wrote = true;
    return device.execute(command, this);
  }

  /** How many of the wanted bytes the current CCW has room for, going on to a data-chained one if it has none. */
  private nextPiece(wanted: number): number {
    this.transferred = true;
    if (wanted === 0) return 0;
    if (this.residual === 0 && this.flags & CcwFlag.chainData && !this.fetch()) {
      this.channelStatus = ChannelStatus.programCheck;
    }
    if (this.residual === 0) this.overrun = true;
    return Math.min(wanted, this.residual);
  }

  private advance(count: number): void {
    this.dataAddress += count;
    this.residual -= count;
    this.micros += Math.ceil(count / BYTES_PER_MICRO);
  }

  /** Loads the next CCW, following transfers in channel. False if there is no valid one. */
  private fetch(): boolean {
    while (++this.fetched <= CCW_LIMIT && this.ccwAddress % CCW.byteLength === 0) {
      const run = this.storage.runAt(this.ccwAddress);
      if (!run) return false;
      const base = this.ccwAddress - run.address;
      const command = CCW.command.get(run.bytes, base);
      const address = CCW.address.get(run.bytes, base);
      if (command === TRANSFER_IN_CHANNEL) {
        this.ccwAddress = address;
        continue;
      }
      const count = CCW.count.get(run.bytes, base);
      this.ccwAddress += CCW.byteLength;
      if (address + count > STORAGE_END) return false;
      this.command = command;
      this.flags = CCW.flags.get(run.bytes, base);
      this.dataAddress = address;
      this.residual = count;
      return true;
    }
    return false;
  }

  private programCheck(device: Device, cause: string): ChannelEnd {
    device.checkCause = cause;
    this.channelStatus = ChannelStatus.programCheck;
    return this;
  }
}
