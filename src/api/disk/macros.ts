// Devices and EXCP. A device is named by a logical unit (SYS005) or by its address (140).
import type { Device } from '../../machine/device.js';
import { type Area, LINE_16M } from '../../machine/storage.js';
import { CCB } from '../../supervisor/io/channel-program.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import { assignedUnit, excp } from '../../supervisor/io/excp.js';
import { isDisk, parseCuu, type Unit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Disk } from './disk.js';
import { excpOnRecords } from './spooled-excp.js';

export interface DeviceInfo {
  readonly cuu: string;
  readonly deviceClass: Device['deviceClass'];
  /** Such as 3390. */
  readonly type: string;
  readonly shared: boolean;
}

export class DiskMacros {
  readonly #task: Task;

  constructor(task: Task) {
    this.#task = task;
  }

  /** Nothing if no device is assigned or at that address, or if it is down. */
  device(name: string): DeviceInfo | undefined {
    const unit = this.#unit(name);
    return (
      unit && { cuu: unit.cuu, deviceClass: unit.device.deviceClass, type: unit.device.typeName, shared: unit.shared }
    );
  }

  /** Nothing if the device is not a disk. */
  at(name: string): Disk | undefined {
    const unit = this.#unit(name);
    return unit && isDisk(unit) ? new Disk(this.#task, unit) : undefined;
  }

  /** The disk that holds this volume. */
  volume(volser: string): Disk | undefined {
    const unit = this.#task.system.units.findVolume(volser);
    return unit && new Disk(this.#task, unit);
  }

  /**
   * EXCP and WAIT, on any device. The CCB and its format-1 CCWs lie below 16 MB; the status is posted in the CCB.
   * An I/O error throws an IoError. With `acceptErrors` it is not reported, and its sense bytes are returned.
   */
  *excp(logicalUnit: string, ccb: Area, { acceptErrors = false } = {}): Svc<Buffer | undefined> {
    if (ccb.bytes.length < CCB.byteLength || ccb.address >= LINE_16M) {
      throw new RangeError('a CCB has 16 bytes below 16 MB');
    }
    const task = this.#task;
    const { units } = task.partition;
    const unit =
      units.redirected.has(logicalUnit) || units.get(logicalUnit) === 'IGN'
        ? undefined
        : assignedUnit(task, logicalUnit);
    if (!unit || task.system.spooler?.port(task.partition, unit)) {
      return void (yield* excpOnRecords(task, logicalUnit, ccb));
    }
    try {
      const request = { area: ccb, ccwAddress: CCB.firstCcw.get(ccb.bytes) };
      yield* excp(task, unit, request, { logicalUnit, ownRecovery: acceptErrors });
      return undefined;
    } catch (error) {
      if (acceptErrors && error instanceof IoError) return error.sense;
      throw error;
    }
  }

  #unit(name: string): Unit | undefined {
    const address = parseCuu(name);
    const unit = address === undefined ? this.#task.partition.units.get(name) : this.#task.system.units.at(address);
    return typeof unit === 'object' && !unit.down ? unit : undefined;
  }
}
