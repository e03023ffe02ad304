// VDISK: an FBA disk in memory.
import { initializedVolume } from '../../access/vtoc/initialize.js';
import { hex } from '../../machine/digits.js';
import { driveFor } from '../../machine/disk/drive.js';
import { geometryNamed } from '../../machine/disk/geometry.js';
import { assert } from '../../machine/errors.js';
import type { Unit } from '../../supervisor/io/units.js';
import { usersOf } from '../assigning.js';
import type { JobControl } from '../control.js';
import { Fault } from '../syntax/fault.js';
import { cuu, number, oneOf, operandsOf, type Placed, readKeywords, volser } from '../syntax/operands.js';
import { define, type StatementSpec } from './spec.js';

interface Vdisk {
  address: Placed<number>;
  blocks: number;
  volser: string;
}

/** A virtual disk is allocated in units of 960 blocks. */
const VIRTUAL_DISK_UNIT = 960;
const MOST_VIRTUAL_BLOCKS = 4_194_240;

/** The virtual disks of a system, which last until its next IPL. */
class VirtualDisks {
  readonly units = new Set<Unit>();
}

function parseVdisk(text: string): Vdisk {
  const vdisk: Partial<Vdisk> = {};
  readKeywords(operandsOf(text), {
    'UNIT=': (value) => (vdisk.address = { value: cuu(value), at: value.offset }),
    'BLKS=': (value) => (vdisk.blocks = number(value, 'a number of blocks', 0, MOST_VIRTUAL_BLOCKS)),
    'VOLID=': (value) => (vdisk.volser = volser(value)),
    'VTOC=': (value) => number(value, 'a number of blocks', 1, 999),
    'USAGE=': (value) => oneOf(value, ['DLA']),
  });
  const { address, blocks } = vdisk;
  if (address === undefined || blocks === undefined) throw new Fault('VDISK needs UNIT= and BLKS=', text.length);
  return { address, blocks, volser: vdisk.volser ?? `VDI${hex(address.value, 3)}` };
}

function runVdisk({ system }: JobControl, { address, blocks, volser: name }: Vdisk): void {
  const { units } = system.component(VirtualDisks);
  const old = system.units.at(address.value);
  if (old && !units.has(old)) throw new Fault(`${old.cuu} is a real ${old.device.typeName}`, address.at, 'deviceType');
  const [user] = old ? usersOf(system, old) : [];
  if (user) throw new Fault(`${old?.cuu} is assigned in ${user.id}`, address.at, 'conflict');
  if (old) units.delete(old);
  system.units.remove(address.value);
  if (blocks === 0) return;
  const type = geometryNamed('9336')?.type;
  assert(type, 'the 9336 is a disk type');
  const size = Math.ceil(blocks / VIRTUAL_DISK_UNIT) * VIRTUAL_DISK_UNIT;
  units.add(system.units.add(address.value, driveFor(initializedVolume({ type, size }, name))));
}

export const VDISK: StatementSpec = define({
  name: 'VDISK',
  operands: 'UNIT=cuu,BLKS=n[,VOLID=volser][,VTOC=n][,USAGE=DLA]',
  help: 'Makes an empty FBA disk in memory, at a free address. BLKS=0 removes it.',
  parse: parseVdisk,
  run: runVdisk,
  survey: (survey, { address, volser: name }) => survey.addsDevice(address.value, name),
});
