// A tape drive at the level of blocks: each call is one channel program. An empty drive is waited for.
import { CCW, CcwFlag, type ChannelEnd, ChannelStatus } from '../../machine/channel.js';
import { UnitStatus } from '../../machine/device.js';
import type { Area } from '../../machine/storage.js';
import { LONGEST_TAPE_BLOCK } from '../../machine/tape/chunks.js';
import { TAPE_SENSE, TapeAction, TapeCommand } from '../../machine/tape/tape-device.js';
import type { TapeImage } from '../../machine/tape/tape-image.js';
import { Cancel } from '../../supervisor/cancel.js';
import { Ecb } from '../../supervisor/events.js';
import { freeArea, type GetvisOptions, requireStorage } from '../../supervisor/getvis.js';
import { ChannelProgram, LONGEST_CCW } from '../../supervisor/io/channel-program.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import { assignedUnit, excp, type ExcpOptions } from '../../supervisor/io/excp.js';
import { isLogicalUnit } from '../../supervisor/io/logical-units.js';
import { parseCuu } from '../../supervisor/io/units.js';
import { MESSAGES } from '../../supervisor/messages.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import {
  AlternateTapes,
  claimDrive,
  DriveUse,
  driveUser,
  isTape,
  releaseDrive,
  TapeSettings,
  type TapeUnit,
} from './drives.js';
import { TAPE_MESSAGES } from './messages.js';

/** The operation codes of MTC. */
export const TAPE_MOTIONS = {
  BSF: TapeCommand.backspaceFile,
  BSR: TapeCommand.backspaceBlock,
  DSE: TapeCommand.dataSecurityErase,
  ERG: TapeCommand.eraseGap,
  FSF: TapeCommand.forwardSpaceFile,
  FSR: TapeCommand.forwardSpaceBlock,
  REW: TapeCommand.rewind,
  RUN: TapeCommand.rewindUnload,
  WTM: TapeCommand.writeTapemark,
} as const;
export type TapeMotion = keyof typeof TAPE_MOTIONS;

/** `end` is blank tape: nothing was ever written there. */
export type TapeBlock = Buffer | 'tapemark' | 'end';
/** `tapemark`: FSR or BSR passed one and stopped. `end`: the tape reached its load point, or blank tape. */
export type MotionEnd = 'done' | 'tapemark' | 'end';

const EXPECTED: readonly number[] = [TapeAction.tapeVoid, TapeAction.backwardAtLoadPoint, TapeAction.assignedElsewhere];
const expects = (error: IoError): boolean => EXPECTED.includes(TAPE_SENSE.action.get(error.sense));

export class Tape {
  /** As messages show the drive: SYS004=180. */
  readonly name: string;
  private readonly options: ExcpOptions;
  private buffer: Area | undefined;
  private taken = false;
  /** The tape of the last command. Another one, or this one mounted anew, does not stand where the program left it. */
  private reel: TapeImage | undefined;

  /** `storage` says where the buffer comes from: the SVA if the tape is used across steps or by a system task. */
  constructor(
    readonly unit: TapeUnit,
    readonly logicalUnit?: string,
    private readonly storage: GetvisOptions = {},
  ) {
    this.name = logicalUnit === undefined ? `X'${unit.cuu}'` : `${logicalUnit}=${unit.cuu}`;
    this.options = { logicalUnit, expects };
  }

  /** The drive of a logical unit, or the one at an address, which is then the partition's until `release`. */
  static *open(task: Task, name: string, storage?: GetvisOptions): Svc<Tape> {
    if (isLogicalUnit(name)) {
      const unit = assignedUnit(task, name);
      if (isTape(unit)) return new Tape(unit, name, storage);
      throw new SamError(MESSAGES.wrongDevice({ unit: name, cuu: unit.cuu, wanted: 'TAPE DRIVE' }));
    }
    const unit = task.system.units.at(parseCuu(name) ?? -1);
    if (!unit || !isTape(unit)) throw new SamError(TAPE_MESSAGES.noDrive({ unit: name }));
    const { cuu } = unit;
    if (unit.down) throw new SamError(TAPE_MESSAGES.driveBusy({ cuu, state: 'DOWN' }));
    if (!(yield* claimDrive(task, unit))) throw new SamError(TAPE_MESSAGES.otherSystem({ cuu }));
    const user = driveUser(task.system, unit);
    if (user && user !== task.partition) {
      throw new SamError(TAPE_MESSAGES.driveBusy({ cuu, state: `IN USE BY ${user.id}` }));
    }
    const tape = new Tape(unit, undefined, storage);
    tape.taken = !user;
    if (tape.taken) unit.component(DriveUse).user = task.partition;
    return tape;
  }

  /** This drive, and the alternate ones of its logical unit in their order. */
  drives(task: Task): TapeUnit[] {
    return [this.unit, ...(task.partition.component(AlternateTapes).byLogicalUnit.get(this.logicalUnit ?? '') ?? [])];
  }

  get atLoadPoint(): boolean {
    return this.unit.device.image?.blockNumber === 0;
  }

  /** Has the operator mount a tape if the drive is empty. `what` completes "MOUNT". */
  *ready(task: Task, what = 'A TAPE'): Svc {
    const { device } = this.unit;
    const { console, name } = task.system;
    if (device.owner !== undefined && device.owner !== name) throw this.ownedElsewhere();
    while (!device.image) {
      const request = TAPE_MESSAGES.mount({ what, unit: this.name });
      if (console.unattended) {
        yield* console.ask(task, request);
        throw Cancel.byOperator(false);
      }
      console.write(task, request);
      const mounted = new Ecb();
      const stopListening = device.mounted.listen(() => mounted.post());
      try {
        yield* mounted.wait(task, { kind: 'reply', what: request, unit: this.unit });
      } finally {
        stopListening();
      }
    }
  }

  /** The next block, as a view that is valid until the next read or write. It goes into `area` if one is given. */
  *read(task: Task, area: Area = this.room(task, LONGEST_TAPE_BLOCK)): Svc<TapeBlock> {
    const { length } = area.bytes;
    const end = yield* this.issue(task, TapeCommand.read, area.address, length);
    if (!end) return 'end';
    if (end.unitStatus & UnitStatus.unitException) return 'tapemark';
    const unused = this.unused(task, end, length);
    if (end.channelStatus & ChannelStatus.incorrectLength && unused === 0) {
      throw new SamError(TAPE_MESSAGES.blockTooLong({ unit: this.name, bytes: length }));
    }
    return area.bytes.subarray(0, length - unused);
  }

  /** True if the block, which is written all the same, passed the end-of-tape marker. */
  write(task: Task, block: Uint8Array): Svc<boolean> {
    const area = this.room(task, block.length);
    area.bytes.set(block);
    return this.writeFrom(task, area.address, block.length);
  }

  /** Like `write`, for a block that lies in the task's storage. */
  *writeFrom(task: Task, address: number, length: number): Svc<boolean> {
    const end = yield* this.issue(task, TapeCommand.write, address, length);
    return ((end?.unitStatus ?? 0) & UnitStatus.unitException) !== 0;
  }

  /** MTC */
  *control(task: Task, motion: TapeMotion, count = 1): Svc<MotionEnd> {
    if (motion === 'RUN' && !this.unit.device.image) return 'done';
    const keepLoaded = motion === 'RUN' && task.system.component(TapeSettings).noUnload;
    for (let done = 0; done < count; done++) {
      const end = yield* this.issue(task, TAPE_MOTIONS[keepLoaded ? 'REW' : motion], 0, 1, CcwFlag.suppressLength);
      if (!end) return 'end';
      if ((motion === 'FSR' || motion === 'BSR') && end.unitStatus & UnitStatus.unitException) return 'tapemark';
    }
    return 'done';
  }

  /** Takes the tape off the drive even under NOUNL, to make room for another. */
  *demount(task: Task): Svc {
    if (this.unit.device.image) yield* this.issue(task, TapeCommand.rewindUnload, 0, 1, CcwFlag.suppressLength);
  }

  /** For the end of a file, whose source may be deleted next: a virtual tape is only in memory until then. */
  *save(task: Task): Svc {
    const { save } = this.unit.component(DriveUse);
    if (save) yield* save(task);
  }

  /** Lets the next command work on whatever tape the operator has mounted since the last. */
  acceptChange(): void {
    this.reel = undefined;
  }

  /** The error for a program that needs more than the tape holds. */
  noMoreData(): SamError {
    return new SamError(TAPE_MESSAGES.noMoreData({ unit: this.name, block: this.unit.device.position?.block ?? 0 }));
  }

  /** Frees the buffer, and the drive if it was opened by its address. The tape stays where it is. */
  *release(task: Task): Svc {
    if (this.buffer) freeArea(task, this.buffer);
    this.buffer = undefined;
    if (!this.taken) return;
    this.taken = false;
    this.unit.component(DriveUse).user = undefined;
    yield* releaseDrive(task, this.unit);
  }

  private room(task: Task, bytes: number): Area {
    if (this.buffer && this.buffer.bytes.length >= bytes) return this.buffer;
    if (this.buffer) freeArea(task, this.buffer);
    this.buffer = undefined;
    return (this.buffer = requireStorage(task, Math.max(1, bytes), this.storage));
  }

  /** What a read left of its area: the residual count, and the counts of the data-chained CCWs that it did not reach. */
  private unused(task: Task, end: ChannelEnd, length: number): number {
    const ccwsUsed = (end.ccwAddress - ChannelProgram.of(task).ccwAddress) / CCW.byteLength;
    return end.residual + Math.max(0, length - ccwsUsed * LONGEST_CCW);
  }

  /** Nothing if the tape ran into its load point or into blank tape. */
  private *issue(task: Task, command: number, address: number, count: number, flags = 0): Svc<ChannelEnd | undefined> {
    if (!this.unit.device.image) yield* this.ready(task);
    const program = ChannelProgram.begin(task, ChannelProgram.ccwsFor(count));
    program.add(command, address, count, flags);
    const { device } = this.unit;
    const rewinds = command === TapeCommand.rewind || command === TapeCommand.rewindUnload;
    device.expected = rewinds ? undefined : (this.reel ?? device.image);
    this.reel = command === TapeCommand.rewindUnload ? undefined : (device.expected ?? device.image);
    try {
      return yield* excp(task, this.unit, program, this.options);
    } catch (error) {
      if (!(error instanceof IoError && expects(error))) throw error;
      if (TAPE_SENSE.action.get(error.sense) === TapeAction.assignedElsewhere) throw this.ownedElsewhere();
      return undefined;
    } finally {
      device.expected = undefined;
    }
  }

  private ownedElsewhere(): SamError {
    return new SamError(TAPE_MESSAGES.otherSystem({ cuu: this.unit.cuu }));
  }
}
