// What keeps a device from being taken out of use, and how the partitions lose it. DVCDN and OFFLINE go by the same rules.
import { isDisk, type Unit } from '../supervisor/io/units.js';
import type { System } from '../supervisor/system.js';
import { AlternateTapes } from './tape/drives.js';

const SYSTEM_VOLUMES = ['SYSRES', 'SYSCAT', 'SYSREC'];

/** What needs the device without having it assigned in a partition, if anything does. */
export function systemUserOf({ parameters, locks, spooler }: System, unit: Unit): string | undefined {
  const volser = isDisk(unit) ? unit.device.volser : undefined;
  if (locks.file?.extent.unit === unit || unit.device.deviceClass === 'console') return 'THE SUPERVISOR';
  return (
    SYSTEM_VOLUMES.find((name) => volser !== undefined && parameters.get(name) === volser) ?? spooler?.taskOn(unit)
  );
}

export function unassignEverywhere(system: System, unit: Unit): void {
  for (const partition of system.partitions.values()) {
    for (const assignments of [partition.units.temporary, partition.units.permanent]) {
      for (const [name, assignment] of assignments) if (assignment === unit) assignments.set(name, 'UA');
    }
    const { byLogicalUnit } = partition.component(AlternateTapes);
    for (const [name, drives] of byLogicalUnit) {
      const others = drives.filter((drive) => drive !== unit);
      byLogicalUnit.set(name, others);
    }
  }
}
