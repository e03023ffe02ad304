// IPL: gives a new system its devices and its lock file, then starts the attention routine and job control in BG.
import { overlap, Vtoc } from '../access/vtoc/vtoc.js';
import { enableDumps, runCommand, startAttention, startHardcopy } from '../attention/index.js';
import { enableVsamLibraries } from '../api/library/vsam-space.js';
import { startJobControl } from '../jobcontrol/index.js';
import { julianDate, NEVER_EXPIRES } from '../machine/calendar.js';
import type { Device } from '../machine/device.js';
import { hex } from '../machine/digits.js';
import { DiskDevice } from '../machine/disk/disk-device.js';
import { extentUnits } from '../machine/disk/geometry.js';
import { HostError } from '../machine/errors.js';
import { UnitRecordDevice } from '../machine/unit-record.js';
import type { Complex } from '../supervisor/complex.js';
import { BlockExtent } from '../supervisor/io/block-extent.js';
import { type DiskUnit, isDisk } from '../supervisor/io/units.js';
import { LOCK_BLOCK_BYTES, LockFile } from '../supervisor/locks/lock-file.js';
import { MEGABYTE, System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { startSystemTask } from '../supervisor/tasking.js';
import type { SystemDefinition } from './definition.js';
import { addressOf, type Hardware } from './hardware.js';
import type { IplPlan, LockFileDefinition } from './ipl-procedure.js';
import { MESSAGES } from './messages.js';

const LOCK_FILE_ID = 'DOS.LOCK.FILE';
/** Until the start-up procedure says otherwise. */
const BG_ALLOCATION = 16 * MEGABYTE;
/** Every system has these, whether its IPL procedure adds them or not: the start-up procedures rely on them. */
const STANDARD_DEVICES: readonly (readonly [number, string])[] = [
  [0x009, '3277'],
  [0xfec, '3505'],
  [0xfed, '2520B2'],
  [0xfee, 'PRT1'],
];

/** Starts the IPL, which goes on as the complex runs. A fault in the procedure is a HostError, now or then. */
export function startIpl(complex: Complex, hardware: Hardware, definition: SystemDefinition, plan: IplPlan): System {
  const { name, cpuId, iplAddress, iplProcedure } = definition;
  const devices = devicesFor(hardware, name, plan);
  const twin = [...complex.systems.values()].find((other) => other.cpuId === cpuId);
  const residence = devices.get(addressOf(iplAddress));
  const volser = residence instanceof DiskDevice ? residence.volser : undefined;
  if (volser === undefined) throw new HostError(`${name}: there is no labelled disk at ${iplAddress} to IPL from`);
  const system = new System(complex, name, cpuId);
  startHardcopy(system);
  system.parameters.set('IPL', iplProcedure);
  for (const [address, device] of devices) system.units.add(address, device, plan.added.get(address)?.shared);
  for (const [keyword, value] of [['SYSRES', volser], ['SYSCAT', volser], ['SYSREC', volser], ...plan.parameters]) {
    system.parameters.set(keyword, value);
  }
  system.startJobControl = startJobControl;
  system.runCommand = runCommand;
  enableVsamLibraries(system);
  enableDumps(system);
  startSystemTask(system, 'IPL', (task) => load(task, plan, { cuu: iplAddress, volser, iplProcedure, twin }));
  return system;
}

/** What the first messages tell. `twin` is a running system with the same CPU id. */
interface Circumstances {
  readonly cuu: string;
  readonly volser: string;
  readonly iplProcedure: string;
  readonly twin: System | undefined;
}

function* load(task: Task, plan: IplPlan, { cuu, volser, iplProcedure, twin }: Circumstances): Svc {
  const { system } = task;
  const { name, cpuId } = system;
  const say = (text: string): void => system.console.writeAs('BG', 0, text);
  say(MESSAGES.iplDevice({ cuu, volser, cpuId }));
  say(MESSAGES.iplProcedures({ ipl: iplProcedure }));
  if (twin && plan.lockFile) say(MESSAGES.sameCpuId({ other: twin.name }));
  if (plan.lockFile) system.locks.file = yield* openLockFile(task, plan.lockFile);
  else for (const { cuu, shared } of system.units.disks) if (shared) say(MESSAGES.sharedWithoutLockFile({ cuu }));
  say(MESSAGES.iplComplete({ system: name }));
  startAttention(system);
  const background = system.allocate('BG', BG_ALLOCATION);
  if (background) startJobControl(background);
}

/** Disks and tape drives are sensed, so ADD is needed only for SHR and for what the definition lacks. */
function devicesFor(hardware: Hardware, system: string, plan: IplPlan): Map<number, Device> {
  const devices = hardware.devicesOf(system);
  for (const [address, { kind, type, place }] of plan.added) {
    const sensed = devices.get(address);
    if (sensed && sensed.deviceClass !== kind) {
      throw new HostError(
        `${place}:1: error: ADD: the device at ${hex(address, 3)} is a ${sensed.typeName}, not a ${type}`,
      );
    }
    if (kind === 'tape' && !sensed) devices.set(address, hardware.tapeDrive(address, type));
    if (kind === 'unit record') devices.set(address, new UnitRecordDevice(type));
  }
  for (const address of plan.deleted) devices.delete(address);
  for (const [address, type] of STANDARD_DEVICES) {
    if (!devices.has(address)) devices.set(address, new UnitRecordDevice(type));
  }
  return devices;
}

function* openLockFile(task: Task, definition: LockFileDefinition): Svc<LockFile> {
  const fault = (text: string): HostError => new HostError(`${definition.place}:1: error: DLF: ${text}`);
  const unit = lockFileUnit(task.system, definition, fault);
  const { geometry } = unit.device;
  const scale = geometry.type.architecture === 'ckd' ? geometry.type.heads : 1;
  const extent = { start: definition.start * scale, count: definition.count * scale };
  if (extent.start + extent.count > extentUnits(geometry)) throw fault('the lock file goes past the end of the volume');
  const file = new LockFile(task, new BlockExtent(unit, extent, LOCK_BLOCK_BYTES));
  let outcome = definition.format ? 'not formatted' : yield* file.join(task);
  if (outcome === 'not formatted') {
    yield* Vtoc.update(task, unit, function* (vtoc) {
      const other = vtoc.overlapping(extent).find(({ fileId }) => fileId !== LOCK_FILE_ID);
      if (other || overlap(extent, vtoc.extent)) {
        throw fault(`the lock file would overlap ${other?.fileId ?? 'the VTOC'}`);
      }
      const dates = { created: julianDate(task.clock.timeOfDay), expires: NEVER_EXPIRES };
      yield* vtoc.put(task, { fileId: LOCK_FILE_ID, ...dates, extents: [extent] });
    });
    yield* file.format(task, definition.cpus);
    outcome = yield* file.join(task);
  }
  if (outcome === 'newer format') throw fault('the lock file was formatted by a newer release');
  if (outcome !== 'joined') throw fault('every CPU slot of the lock file is taken; free one with UNLOCK SYSTEM=');
  task.system.locks.wakeEverywhere();
  return file;
}

function lockFileUnit(system: System, definition: LockFileDefinition, fault: (text: string) => HostError): DiskUnit {
  const { volser, address = 0, architecture } = definition;
  const unit = volser === undefined ? system.units.at(address) : system.units.findVolume(volser);
  if (!unit || !isDisk(unit)) throw fault(`${system.name} has no disk ${volser ?? hex(address, 3)}`);
  if (!unit.shared) throw fault(`the disk at ${unit.cuu} must be added with SHR to hold the lock file`);
  if (unit.device.deviceClass !== architecture) throw fault('CYL is for CKD disks and BLK for FBA disks');
  return unit;
}
