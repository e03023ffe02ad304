// A system's devices by address: its physical unit blocks. Systems that share a device each have a Unit for it.
import type { Device } from '../../machine/device.js';
import { hex } from '../../machine/digits.js';
import { DiskDevice } from '../../machine/disk/disk-device.js';
import { ComponentHost } from '../components.js';
import { DeviceCondition } from './device-faults.js';

export class Unit<Kind extends Device = Device> extends ComponentHost {
  /** The address as it is written: 00E. */
  readonly cuu: string;
  /** DVCDN or OFFLINE. */
  down = false;
  /** Channel programs started since IPL. */
  ioCount = 0;
  private ownCondition: DeviceCondition | undefined;

  constructor(
    readonly address: number,
    readonly device: Kind,
    /** Added with SHR: locks on its files go to the lock file. */
    readonly shared: boolean = false,
  ) {
    super();
    this.cuu = hex(address, 3);
  }

  get condition(): DeviceCondition {
    return (this.ownCondition ??= new DeviceCondition(this));
  }
}

export type DiskUnit = Unit<DiskDevice>;

export function isDisk(unit: Unit): unit is DiskUnit {
  return unit.device instanceof DiskDevice;
}

/** Takes 180 and X'180'. */
export function parseCuu(text: string): number | undefined {
  if (/^[0-9A-F]{3}$/i.test(text)) return parseInt(text, 16);
  return /^X'[0-9A-F]{3}'$/i.test(text) ? parseInt(text.slice(2), 16) : undefined;
}

export class UnitTable {
  private readonly units = new Map<number, Unit>();
  private ordered: readonly Unit[] | undefined;

  add<Kind extends Device>(address: number, device: Kind, shared = false): Unit<Kind> {
    const unit = new Unit(address, device, shared);
    this.units.set(address, unit);
    this.ordered = undefined;
    return unit;
  }

  remove(address: number): void {
    this.units.delete(address);
    this.ordered = undefined;
  }

  at(address: number): Unit | undefined {
    return this.units.get(address);
  }

  /** In address order. */
  get all(): readonly Unit[] {
    return (this.ordered ??= [...this.units.values()].sort((a, b) => a.address - b.address));
  }

  get disks(): DiskUnit[] {
    return this.all.filter(isDisk);
  }

  /** The lowest disk that is up and holds this volume. */
  findVolume(volser: string): DiskUnit | undefined {
    return this.disks.find((unit) => !unit.down && unit.device.volser === volser);
  }
}
