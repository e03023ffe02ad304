// A tape drive, which several systems may be cabled to. A reel that it unloads is flushed; its owner closes it.
import { Device, DEVICE_ID, Sense, SENSE_ID, type Transfer, UnitStatus } from '../device.js';
import { hex } from '../digits.js';
import { Hook } from '../hook.js';
import { layout, u32, u8 } from '../layout.js';
import { LONGEST_TAPE_BLOCK } from './chunks.js';
import { TapeDamage, type TapeImage } from './tape-image.js';

export const TapeCommand = {
  write: 0x01,
  read: 0x02,
  rewind: 0x07,
  rewindUnload: 0x0f,
  eraseGap: 0x17,
  writeTapemark: 0x1f,
  readBlockId: 0x22,
  backspaceBlock: 0x27,
  backspaceFile: 0x2f,
  forwardSpaceBlock: 0x37,
  forwardSpaceFile: 0x3f,
  synchronize: 0x43,
  locateBlock: 0x4f,
  dataSecurityErase: 0x97,
  assign: 0xb7,
  unassign: 0xc7,
  modeSet: 0xdb,
} as const;

/** The first four sense bytes of a 3480 or 3490, which every type of drive has here. */
export const TAPE_SENSE = layout(4, { check: u8(0), drive: u8(1), action: u8(3) });
const DriveStatus = { online: 0x40, loadPoint: 0x08, fileProtected: 0x02 } as const;
const ASSIGNED_ELSEWHERE = 0x01;

/** Sense byte 3: the error recovery action code. */
export const TapeAction = {
  readDataCheck: 0x23,
  commandReject: 0x27,
  writeProtected: 0x30,
  tapeVoid: 0x31,
  backwardAtLoadPoint: 0x39,
  volumeRemoved: 0x3b,
  notReady: 0x43,
  locateFailed: 0x44,
  assignedElsewhere: 0x45,
} as const;

const BLOCK_ID = layout(8, { channel: u32(0), device: u32(4) });
const BLOCK_NUMBERS = 2 ** 22;
const BLOCK_MICROS = 100;
const REWIND_MICROS = 50_000;

export class TapeDevice extends Device {
  readonly deviceClass = 'tape';
  image: TapeImage | undefined;
  /** The system that has the drive assigned. No other can use it. */
  owner: string | undefined;
  /** The reel that the channel program in progress is meant for, if its issuer has used one before. */
  expected: TapeImage | undefined;
  readonly mounted = new Hook<TapeImage>();
  readonly unloaded = new Hook<TapeImage>();
  private host = '';

  constructor(readonly typeName: string) {
    super();
  }

  get volser(): string | undefined {
    return this.image?.volser;
  }

  /** The tape marks, and the blocks and tape marks, that the head has passed. Both are 0 at the load point. */
  get position(): { readonly file: number; readonly block: number } | undefined {
    return this.image && { file: this.image.fileNumber, block: this.image.blockNumber };
  }

  /** Loads a tape at its load point, in place of the one that is there. */
  mount(image: TapeImage): void {
    this.unload();
    image.rewind();
    this.image = image;
    this.mounted.emit(image);
  }

  /** Returns the tape that was on the drive. */
  unload(): TapeImage | undefined {
    const { image } = this;
    this.image = undefined;
    image?.flush();
    if (image) this.unloaded.emit(image);
    return image;
  }

  begin(host: string): void {
    this.host = host;
  }

  execute(command: number, data: Transfer): number {
    if (command === SENSE_ID) {
      const type = parseInt(this.typeName.slice(0, 4), 16) || 0x3590;
      data.give(DEVICE_ID.build({ valid: 0xff, controlUnit: type, deviceType: type }), 0, DEVICE_ID.byteLength);
      return 0;
    }
    if (this.owner !== undefined && this.owner !== this.host) {
      return this.check(`the drive is assigned to ${this.owner}`, ASSIGNED_ELSEWHERE, TapeAction.assignedElsewhere);
    }
    if (command === TapeCommand.assign || command === TapeCommand.unassign) {
      data.takeAll();
      this.expected = undefined;
      this.owner = command === TapeCommand.assign ? this.host : undefined;
      return 0;
    }
    if (!this.image) return this.check('no tape is mounted', Sense.interventionRequired, TapeAction.notReady);
    if (this.image !== (this.expected ?? this.image)) {
      return this.check('the tape was changed while it was in use', Sense.equipmentCheck, TapeAction.volumeRemoved);
    }
    try {
      data.spend(BLOCK_MICROS);
      return this.executeOnTape(this.image, command, data);
    } catch (error) {
      if (!(error instanceof TapeDamage)) throw error;
      return this.check(error.message, Sense.dataCheck, TapeAction.readDataCheck);
    }
  }

  private executeOnTape(image: TapeImage, command: number, data: Transfer): number {
    switch (command) {
      case TapeCommand.read:
        return this.read(image, data);
      case TapeCommand.write:
        return this.write(image, data.takeAll());
      case TapeCommand.writeTapemark:
        return this.record(image, () => image.writeTapemark());
      case TapeCommand.eraseGap:
      case TapeCommand.dataSecurityErase:
        return this.record(image, () => image.eraseRest());
      case TapeCommand.forwardSpaceBlock:
      case TapeCommand.forwardSpaceFile:
        return this.space(image, true, command === TapeCommand.forwardSpaceFile, data);
      case TapeCommand.backspaceBlock:
      case TapeCommand.backspaceFile:
        return this.space(image, false, command === TapeCommand.backspaceFile, data);
      case TapeCommand.rewind:
      case TapeCommand.rewindUnload:
        if (image.blockNumber > 0) data.spend(REWIND_MICROS);
        image.rewind();
        if (command === TapeCommand.rewindUnload) this.unload();
        return 0;
      case TapeCommand.readBlockId:
        data.give(BLOCK_ID.build({ channel: image.blockNumber, device: image.blockNumber }), 0, BLOCK_ID.byteLength);
        return 0;
      case TapeCommand.locateBlock:
        return this.locate(image, data.takeAll());
      case TapeCommand.synchronize:
        image.flush();
        return 0;
      case TapeCommand.modeSet:
        data.takeAll();
        return 0;
      default:
        return this.reject(`a ${this.typeName} has no command X'${hex(command, 2)}'`);
    }
  }

  private read(image: TapeImage, data: Transfer): number {
    const block = image.read();
    if (block === 'end') return this.blankTape(image);
    if (block === 'tapemark') return UnitStatus.unitException;
    data.give(block, 0, block.length);
    return 0;
  }

  private write(image: TapeImage, block: Buffer): number {
    if (block.length > 0 && block.length <= LONGEST_TAPE_BLOCK) return this.record(image, () => image.write(block));
    return this.reject(`a block has 1 to ${LONGEST_TAPE_BLOCK} bytes, not ${block.length}`);
  }

  /** Unit exception warns that the tape is near its end. What was written is there all the same. */
  private record(image: TapeImage, write: () => void): number {
    const refusal = image.refusal();
    if (refusal !== undefined) return this.check(refusal, Sense.commandReject, TapeAction.writeProtected);
    write();
    return image.pastEndMarker ? UnitStatus.unitException : 0;
  }

  private space(image: TapeImage, forward: boolean, wholeFile: boolean, data: Transfer): number {
    for (;;) {
      const passed = forward ? image.forward() : image.backward();
      if (passed === 'end' && forward) return this.blankTape(image);
      if (passed === 'end') return this.check('the tape is at its load point', 0, TapeAction.backwardAtLoadPoint);
      if (passed === 'tapemark') return wholeFile ? 0 : UnitStatus.unitException;
      if (!wholeFile) return 0;
      data.spend(BLOCK_MICROS);
    }
  }

  private locate(image: TapeImage, id: Buffer): number {
    if (id.length < BLOCK_ID.channel.length) return this.reject('the block id is short');
    const wanted = BLOCK_ID.channel.get(id) % BLOCK_NUMBERS;
    while (image.blockNumber > wanted) image.backward();
    while (image.blockNumber < wanted) {
      if (image.forward() !== 'end') continue;
      return this.check(`the tape has no block ${wanted}`, Sense.equipmentCheck, TapeAction.locateFailed);
    }
    return 0;
  }

  private blankTape(image: TapeImage): number {
    const cause = `${image.path} holds nothing after block ${image.blockNumber}`;
    return this.check(cause, Sense.dataCheck, TapeAction.tapeVoid);
  }

  protected override reject(cause: string): number {
    return this.check(cause, Sense.commandReject, TapeAction.commandReject);
  }

  private check(cause: string, check: number, action: number): number {
    const { image } = this;
    const drive =
      DriveStatus.online |
      (image?.blockNumber === 0 ? DriveStatus.loadPoint : 0) |
      (image?.writeProtection === undefined ? 0 : DriveStatus.fileProtected);
    return this.unitCheck(cause, ...TAPE_SENSE.build({ check, drive, action }));
  }
}
