// VOLUME: the disks and tape drives, with what is mounted on them.
import { driveUser, isTape, type TapeUnit } from '../../access/tape/drives.js';
import { zeroPadded } from '../../machine/digits.js';
import { type DiskUnit, isDisk, type Unit } from '../../supervisor/io/units.js';
import type { System } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal, spellingHint } from '../command.js';
import { MESSAGES } from './messages.js';

const NONE = '*NONE*';

/** Automatic volume recognition. While NOAVR has it off, the system knows only the labels that it read before. */
export class VolumeRecognition {
  private remembered: Map<Unit, string | undefined> | undefined;

  constructor(private readonly system: System) {}

  switch(on: boolean): void {
    this.remembered = on ? undefined : new Map(volumeUnits(this.system).map((unit) => [unit, this.volserOf(unit)]));
  }

  /** ONLINE cuu,FORCE */
  readAgain(unit: Unit): void {
    if (isDisk(unit) || isTape(unit)) this.remembered?.set(unit, unit.device.volser);
  }

  volserOf(unit: DiskUnit | TapeUnit): string | undefined {
    return this.remembered ? this.remembered.get(unit) : unit.device.volser;
  }
}

function volumeUnits(system: System): (DiskUnit | TapeUnit)[] {
  return system.units.all.filter((unit) => isDisk(unit) || isTape(unit));
}

interface Columns {
  readonly code: string;
  readonly type: string;
  readonly usage: string;
  readonly shared: boolean;
  readonly status: string;
  readonly capacity: string;
}

function diskColumns(system: System, unit: DiskUnit): Columns {
  const { type, size } = unit.device.geometry;
  const model =
    Object.keys(type.models)
      .find((name) => type.models[name] === size)
      ?.split('-')[1] ?? '0';
  const assigned = [...system.partitions.values()].some(({ units }) => units.namesOf(unit).length > 0);
  const ckd = type.architecture === 'ckd';
  return {
    code: ckd ? '6E' : '90',
    type: `${type.name}-${/^\d+$/.test(model) ? zeroPadded(Number(model), 3) : model}`,
    usage: assigned || unit.ioCount > 0 ? 'USED' : 'UNUSED',
    shared: unit.shared,
    status: unit.device.volume.writeProtection === undefined ? '' : 'READ-ONLY',
    capacity: `${size} ${ckd ? 'CYL' : 'BLK'}`,
  };
}

function tapeColumns(system: System, unit: TapeUnit): Columns {
  const { typeName, owner, position } = unit.device;
  const elsewhere = owner !== undefined && owner !== system.name;
  return {
    code: '5400',
    type: typeName,
    usage: elsewhere ? owner : (driveUser(system, unit)?.id ?? 'UNUSED'),
    shared: elsewhere,
    status: position ? 'SYNC' : 'NOT READY',
    capacity: position ? `${position.block} BLK` : '',
  };
}

function line(system: System, unit: DiskUnit | TapeUnit): string {
  const { code, type, usage, shared, status, capacity } = isDisk(unit)
    ? diskColumns(system, unit)
    : tapeColumns(system, unit);
  const volser = system.component(VolumeRecognition).volserOf(unit) ?? NONE;
  const left = `${unit.cuu}  ${code.padEnd(5)}${type.padEnd(10)}${volser.padEnd(8)}${usage.padEnd(8)}`;
  return left + (shared ? 'SHARED' : '').padEnd(10) + (unit.down ? 'DOWN' : status).padEnd(9) + capacity.padStart(14);
}

function* volume(call: Call): Svc {
  const { system } = call;
  const [operand = ''] = call.words(1);
  const recognition = system.component(VolumeRecognition);
  const units = volumeUnits(system).filter(
    (unit) =>
      unit.cuu.startsWith(operand.replace(/^X'(.*)'$/, '$1')) ||
      [recognition.volserOf(unit), isDisk(unit) ? 'DASD' : 'TAPE'].includes(operand),
  );
  if (units.length === 0) throw new Refusal(MESSAGES.noVolume({ operand }), ...spellingHint(operand, ['TAPE', 'DASD']));
  call.say(
    'CUU  CODE DEV.-TYP   VOLID  USAGE   SHARED    STATUS    CAPACITY',
    ...units.map((unit) => line(system, unit)),
  );
}

export const VOLUME_COMMAND: Command = {
  name: 'VOLUME',
  operands: ['[cuu|volser|TAPE|DASD]'],
  help: "Lists disks and tape drives. The start of an address selects all that have it. A tape's capacity is its position.",
  run: volume,
};
