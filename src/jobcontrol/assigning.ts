// Finds the device that an ASSGN or CLOSE asks for, and keeps tape ownership and system files in step with the assignments.
import { AlternateTapes, claimDrive, driveUser, isTape, releaseIdleDrives } from '../access/tape/drives.js';
import { TAPE_MESSAGES } from '../access/tape/messages.js';
import type { DeviceClass } from '../machine/device.js';
import { hex } from '../machine/digits.js';
import type { Assignment } from '../supervisor/io/logical-units.js';
import { isDisk, type Unit } from '../supervisor/io/units.js';
import type { Partition } from '../supervisor/partition.js';
import type { System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { Fault } from './syntax/fault.js';
import type { Placed } from './syntax/operands.js';
import { SystemFiles } from './system-files.js';

export const DISKS: readonly DeviceClass[] = ['ckd', 'fba'];

export type Target =
  | { readonly kind: 'UA' | 'IGN' }
  | { readonly kind: 'addresses'; readonly addresses: readonly Placed<number>[] }
  | { readonly kind: 'logicalUnit'; readonly name: string }
  | { readonly kind: 'generic'; readonly name: string; readonly classes: readonly DeviceClass[] };

export interface Request {
  /** A logical unit, SYSIN or SYSOUT. */
  readonly name: string;
  readonly target: Target;
  readonly targetAt: number;
  readonly volume?: Placed<string>;
  readonly shared?: boolean;
}

const STORAGE: readonly DeviceClass[] = [...DISKS, 'tape'];
/** The devices that each system logical unit can use. A programmer logical unit can use any. */
const SUITABLE: Readonly<Record<string, readonly DeviceClass[]>> = {
  SYSRDR: ['reader', ...STORAGE],
  SYSIPT: ['reader', ...STORAGE],
  SYSIN: ['reader', ...STORAGE],
  SYSPCH: ['punch', ...STORAGE],
  SYSLST: ['printer', 'console', ...STORAGE],
  SYSOUT: ['tape'],
  SYSLOG: ['console', 'printer'],
};

export function suitableClasses(name: string): readonly DeviceClass[] | undefined {
  return SUITABLE[name] ?? (/^SYS\d/.test(name) ? undefined : DISKS);
}

/** The logical units that a name stands for. */
export function membersOf(name: string): readonly string[] {
  return name === 'SYSIN' ? ['SYSRDR', 'SYSIPT'] : name === 'SYSOUT' ? ['SYSPCH', 'SYSLST'] : [name];
}

export function unitAt({ system }: Task, { value: address, at }: Placed<number>): Unit {
  const unit = system.units.at(address);
  if (unit) return unit;
  throw new Fault(
    `there is no device at ${hex(address, 3)}; --attach and --provision add disks and tape drives`,
    at,
    'device',
  );
}

/** The partitions that have the device assigned, or will again at the end of their job. */
export function usersOf(system: System, unit: Unit): Partition[] {
  return [...system.partitions.values()].filter(
    ({ units }) => units.namesOf(unit).length > 0 || [...units.permanent.values()].includes(unit),
  );
}

export const volserOf = (unit: Unit): string | undefined =>
  isDisk(unit) || isTape(unit) ? unit.device.volser : undefined;

function candidatesFor(task: Task, target: Extract<Target, { kind: 'addresses' | 'generic' }>): Unit[] {
  if (target.kind === 'addresses') return target.addresses.map((address) => unitAt(task, address));
  const { system, partition } = task;
  const ofClass = system.units.all.filter(({ device }) => target.classes.includes(device.deviceClass));
  const ofType = ofClass.filter(({ device }) => device.typeName === target.name);
  // Tape drives and unit-record devices of one class are all alike here, but a disk's type decides its tracks.
  const units = ofType.length > 0 || (/^\d/.test(target.name) && DISKS.includes(target.classes[0])) ? ofType : ofClass;
  const isReady = (unit: Unit): boolean =>
    isTape(unit) ? unit.device.image !== undefined : system.spooler?.port(partition, unit) !== undefined;
  return [...units.filter(isReady), ...units.filter((unit) => !isReady(unit))];
}

/** Why this device will not do, if it will not. */
function objection({ system, partition }: Task, unit: Unit, request: Request, searching: boolean): Fault | undefined {
  const { name, targetAt: at, shared, volume } = request;
  const { deviceClass, typeName } = unit.device;
  if (!(suitableClasses(name)?.includes(deviceClass) ?? true)) {
    return new Fault(`${name} cannot use ${unit.cuu}, which is a ${typeName}`, at, 'deviceType');
  }
  if (unit.down) return new Fault(`${unit.cuu} is down; DVCUP makes it available`, at, 'assignment');
  if (isTape(unit)) {
    const user = driveUser(system, unit);
    const isOwn = user === partition && (!searching || volume !== undefined || partition.units.get(name) === unit);
    if (user && !isOwn) return new Fault(`${unit.cuu} is in use by ${user.id}`, at, 'conflict');
  } else if (isDisk(unit) && searching && !shared) {
    const user = [...system.partitions.values()].find(
      (other) => other !== partition && other.units.namesOf(unit).length > 0,
    );
    if (user) return new Fault(`${unit.cuu} is assigned in ${user.id}; add SHR to share it`, at, 'conflict');
  }
  return undefined;
}

/** Throws a Fault. A tape drive that it returns belongs to this system. */
export function* resolve(task: Task, request: Request): Svc<Assignment> {
  const { target, targetAt, volume, name } = request;
  if (target.kind === 'logicalUnit') {
    const assignment = task.partition.units.get(membersOf(target.name)[0]);
    if (assignment === 'UA') throw new Fault(`${target.name} is not assigned`, targetAt, 'assignment');
    const fault = assignment === 'IGN' ? undefined : objection(task, assignment, request, false);
    if (fault) throw fault;
    return assignment;
  }
  if (!('addresses' in target || 'classes' in target)) return target.kind;
  const all = candidatesFor(task, target);
  const searching = target.kind === 'generic' || all.length > 1;
  const candidates = volume ? all.filter((unit) => volserOf(unit) === volume.value) : all;
  if (volume && candidates.length === 0) {
    const where = searching ? 'on any such device' : `on ${all[0].cuu}`;
    throw new Fault(`volume ${volume.value} is not ${where}; --attach or --provision adds it`, volume.at, 'volume');
  }
  let first: Fault | undefined;
  for (const unit of candidates) {
    let fault = objection(task, unit, request, searching);
    if (!fault && isTape(unit) && !(yield* claimDrive(task, unit))) {
      if (!searching) task.system.console.write(task, TAPE_MESSAGES.otherSystem({ cuu: unit.cuu }));
      fault = new Fault(`${unit.cuu} is in use by another system`, targetAt, 'conflict');
    }
    if (!fault) return unit;
    first ??= fault;
  }
  throw first ?? new Fault(`this system has no such device for ${name}`, targetAt, 'device');
}

/** To be run after every change of a partition's assignments. */
export function* settleAssignments(task: Task): Svc {
  const { partition } = task;
  const alternates = partition.component(AlternateTapes).byLogicalUnit;
  for (const name of alternates.keys()) {
    const assignment = partition.units.get(name);
    if (typeof assignment === 'string' || !isTape(assignment)) alternates.delete(name);
  }
  try {
    yield* partition.component(SystemFiles).follow(task);
  } finally {
    yield* releaseIdleDrives(task);
  }
}
