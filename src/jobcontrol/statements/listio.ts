// LISTIO: the assignments of a partition, or the users of devices.
import { isLogicalUnit, logicalUnitCode, SYSTEM_UNITS } from '../../supervisor/io/logical-units.js';
import { parseCuu, type Unit } from '../../supervisor/io/units.js';
import type { Partition } from '../../supervisor/partition.js';
import type { System } from '../../supervisor/system.js';
import { unitAt, usersOf, volserOf } from '../assigning.js';
import type { JobControl } from '../control.js';
import { Fault } from '../syntax/fault.js';
import { expected, operandsOf, wordOf } from '../syntax/operands.js';
import { define, type StatementSpec } from './spec.js';

/** Those of a partition that are listed even if they were never assigned. */
const ALWAYS_LISTED = SYSTEM_UNITS.slice(0, 4);

function row(name: string, ...columns: string[]): string {
  return [name.padEnd(9), ...columns.map((text) => text.padEnd(7))].join(' ');
}

function assignmentRow({ units }: Partition, name: string): string {
  const unit = units.get(name);
  const duration = units.temporary.has(name) ? 'TEMP' : units.permanent.has(name) ? 'PERM' : '';
  if (typeof unit === 'string') return row(name, `**${unit}**`, duration);
  return row(name, unit.cuu, duration, unit.device.typeName, volserOf(unit) ?? '');
}

function listedUnits({ units }: Partition): string[] {
  const names = new Set([...ALWAYS_LISTED, ...units.permanent.keys(), ...units.temporary.keys()]);
  return [...names].sort((a, b) => logicalUnitCode(a) - logicalUnitCode(b));
}

function assignmentLines(partition: Partition, names: readonly string[] = listedUnits(partition)): string[] {
  return [
    `*** ${partition.id === 'BG' ? 'BACKGROUND' : partition.id} ***`,
    row('I/O UNIT', 'ADDRESS', 'KIND', 'TYPE', 'VOLUME'),
    ...names.map((name) => assignmentRow(partition, name)),
  ];
}

function deviceLines(system: System, chosen: (unit: Unit) => boolean): string[] {
  const rows = system.units.all.filter(chosen).flatMap((unit) => {
    const owners = usersOf(system, unit).flatMap(({ id, units }) => units.namesOf(unit).map((name) => `${id} ${name}`));
    const state = unit.down ? ['**DOWN**'] : owners.length > 0 ? owners : ['**UA**'];
    return state.map((owner) => `${unit.cuu.padEnd(7)} ${unit.device.typeName.padEnd(7)} ${owner}`);
  });
  return ['ADDRESS TYPE    OWNER', ...rows];
}

function ownLines(partition: Partition, chosen: (name: string) => boolean): string[] {
  return assignmentLines(partition, listedUnits(partition).filter(chosen));
}

type Listing = (control: JobControl) => string[];

const LISTINGS: Readonly<Record<string, Listing>> = {
  SYS: ({ partition }) => ownLines(partition, (name) => SYSTEM_UNITS.includes(name)),
  PROG: ({ partition }) => ownLines(partition, (name) => !SYSTEM_UNITS.includes(name)),
  ALL: ({ system }) => [...system.partitions.values()].flatMap((partition) => assignmentLines(partition)),
  ASSGN: ({ partition }) => ownLines(partition, (name) => partition.units.get(name) !== 'UA'),
  UNITS: ({ system }) => deviceLines(system, () => true),
  UA: ({ system }) => deviceLines(system, (unit) => !unit.down && usersOf(system, unit).length === 0),
  DOWN: ({ system }) => deviceLines(system, (unit) => unit.down),
};

function linesOfPartition({ system }: JobControl, id: string): string[] {
  const partition = system.partitions.get(id);
  if (!partition) throw new Fault(`there is no partition ${id}`);
  return assignmentLines(partition);
}

function linesOfDevice({ system, task }: JobControl, address: number): string[] {
  const named = unitAt(task, { value: address, at: 0 });
  return deviceLines(system, (unit) => unit === named);
}

function parseListio(text: string): Listing {
  const [operand] = operandsOf(text, 1, 1);
  const word = wordOf(operand) ?? '';
  const address = parseCuu(word);
  if (Object.hasOwn(LISTINGS, word)) return LISTINGS[word];
  if (address !== undefined) return (control) => linesOfDevice(control, address);
  if (isLogicalUnit(word)) return ({ partition }) => assignmentLines(partition, [word]);
  if (/^[A-Z][1-9A-Z]$/.test(word)) return (control) => linesOfPartition(control, word);
  throw expected(`${Object.keys(LISTINGS).join(', ')}, a partition, a logical unit or an address`, operand);
}

export const LISTIO: StatementSpec = define({
  name: 'LISTIO',
  operands: `${Object.keys(LISTINGS).join('|')}|partition|SYSxxx|cuu`,
  help: 'Lists assignments: on SYSLST with //, and on the console without.',
  parse: parseListio,
  run: (control, listing, { head }) => control.log.lines(listing(control), head.slashes),
});
