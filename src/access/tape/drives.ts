// Who may use a tape drive. A system takes a drive with the Assign command when a logical unit is assigned to it,
// and gives it back with Unassign when the last such assignment goes.
import { TapeCommand, TapeDevice } from '../../machine/tape/tape-device.js';
import { ChannelProgram } from '../../supervisor/io/channel-program.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import { excp } from '../../supervisor/io/excp.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { Partition } from '../../supervisor/partition.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';

const PATH_GROUP_BYTES = 11;

export type TapeUnit = Unit<TapeDevice>;

export function isTape(unit: Unit): unit is TapeUnit {
  return unit.device instanceof TapeDevice;
}

/** What the operator has set for a system's drives: `system.component(TapeSettings)`. */
export class TapeSettings {
  /** NOASSGN: no Assign or Unassign command is issued, so any system can write on any drive. */
  noAssign = false;
  /** NOUNL: a rewind and unload only rewinds. */
  noUnload = false;
}

/** A system's use of one drive: `unit.component(DriveUse)`. */
export class DriveUse {
  /** ONLINE cuu,HOLD: the system keeps the drive until OFFLINE. */
  held = false;
  /** The partition that uses the drive by its address, without a logical unit. */
  user: Partition | undefined;
  /** While the drive has a virtual tape: puts what has been written where it lasts, or throws a Cancel. */
  save: ((task: Task) => Svc) | undefined;
}

/** ASSGN SYSnnn,cuu,ALT, by logical unit: `partition.component(AlternateTapes)`. Job control clears them. */
export class AlternateTapes {
  readonly byLogicalUnit = new Map<string, TapeUnit[]>();
}

/** The partition that has the drive assigned or uses it by address, if there is one. */
export function driveUser(system: System, unit: TapeUnit): Partition | undefined {
  const uses = (partition: Partition): boolean =>
    partition.units.namesOf(unit).length > 0 ||
    [...partition.component(AlternateTapes).byLogicalUnit.values()].some((units) => units.includes(unit));
  return unit.component(DriveUse).user ?? [...system.partitions.values()].find(uses);
}

/** Takes the drive for this system. False if another has it: the caller then reports `TAPE_MESSAGES.otherSystem`. */
export function* claimDrive(task: Task, unit: TapeUnit): Svc<boolean> {
  if (task.system.component(TapeSettings).noAssign || unit.device.owner === task.system.name) return true;
  return yield* issue(task, unit, TapeCommand.assign);
}

/** Gives the drive back, unless it is held or still in use here. `force` is OFFLINE, which gives it back regardless. */
export function* releaseDrive(task: Task, unit: TapeUnit, force = false): Svc {
  const use = unit.component(DriveUse);
  if (force) use.held = false;
  else if (use.held || task.system.component(TapeSettings).noAssign || driveUser(task.system, unit)) return;
  if (unit.device.owner === task.system.name) yield* issue(task, unit, TapeCommand.unassign);
}

/** Gives back every drive that no logical unit stands for any more. For the end of a job, RESET and ASSGN UA. */
export function* releaseIdleDrives(task: Task): Svc {
  const { units, name } = task.system;
  const isOwned = (unit: Unit): unit is TapeUnit => isTape(unit) && unit.device.owner === name;
  if (!units.all.some(isOwned)) return;
  for (const unit of units.all) if (isOwned(unit)) yield* releaseDrive(task, unit);
}

function* issue(task: Task, unit: TapeUnit, command: number): Svc<boolean> {
  const program = ChannelProgram.begin(task, 1, PATH_GROUP_BYTES);
  program.addWithData(command, PATH_GROUP_BYTES);
  try {
    yield* excp(task, unit, program, { expects: () => unit.device.owner !== task.system.name });
    return true;
  } catch (error) {
    if (error instanceof IoError) return false;
    throw error;
  }
}
