// MAP: where the shared areas and the partitions lie, and how large they are.
import { hex } from '../../machine/digits.js';
import type { Range } from '../../machine/storage.js';
import { type Partition, partitionDigit } from '../../supervisor/partition.js';
import { PfixLimits } from '../../supervisor/pfix-limits.js';
import { STORAGE_MAP, type System } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import type { Call, Command } from '../command.js';
import { kilobytes } from '../format.js';
import { RealAllocations } from './allocation.js';
import { partitionsInOrder } from './status.js';
import { hasJob } from './task-state.js';

export const SUPERVISOR_NAME = '$$A$SUPI';
const LEFT_COLUMNS = 24;

const spaceOf = ({ id, dynamicClass }: Partition): string => (dynamicClass ? id : partitionDigit(id));
const allocationOf = (partitions: readonly Partition[]): number =>
  partitions.reduce((sum, { allocationBytes }) => sum + allocationBytes, 0);

function row(space: string, area: string, figures: readonly string[], name = ''): string {
  const columns = [0, 1, 2, 3].map((index) => (figures[index] ?? '').padStart(9));
  return `   ${space.padEnd(4)}${area.padEnd(7)}${columns.join('')} ${name}`;
}

function partitionRow(partition: Partition): string {
  const { id, mainTask, sizeBytes, allocationBytes, startAddress, jobName } = partition;
  const figures = [kilobytes(sizeBytes), kilobytes(allocationBytes - sizeBytes), hex(startAddress, 1), kilobytes(0)];
  return row(spaceOf(partition), `${id} ${mainTask ? 'V' : 'I'}`, figures, hasJob(partition) ? jobName : '');
}

function virtualMap(system: System): string[] {
  const { supervisor, sva24, sva31 } = STORAGE_MAP;
  const partitions = partitionsInOrder(system);
  // No phase is loaded into the SVA, so all of it is GETVIS.
  const sva = (area: string, { address, length }: Range): string =>
    row('S', area, [kilobytes(0), kilobytes(length), hex(address, 1)]);
  const total = supervisor.length + sva24.length + sva31.length + allocationOf(partitions);
  return [
    ' SPACE AREA      V-SIZE   GETVIS   V-ADDR   UNUSED NAME',
    row('S', 'SUP', [kilobytes(supervisor.length), '', hex(supervisor.address, 1)], SUPERVISOR_NAME),
    sva('SVA-24', sva24),
    ...partitions.map(partitionRow),
    sva('SVA-31', sva31),
    row('', 'DYN-PA', [kilobytes(allocationOf(partitions.filter(({ dynamicClass }) => dynamicClass)))]),
    row('', 'TOTAL', [kilobytes(total), "<----'"]),
  ];
}

function realMap(system: System): string[] {
  const { bytes } = system.component(RealAllocations);
  const inUse = (space: Partition, range: Range): number =>
    space.storage.backedAreas(range).reduce((sum, area) => sum + area.bytes.length, 0);
  const shared = (area: string, range: Range): [string, string, number, number] => [
    'S',
    area,
    0,
    inUse(system.attention, range),
  ];
  const areas = [
    shared('SUP', STORAGE_MAP.supervisor),
    shared('SVA-24', STORAGE_MAP.sva24),
    ...partitionsInOrder(system).map((partition): [string, string, number, number] => {
      const { id, startAddress: address, allocationBytes: length } = partition;
      return [spaceOf(partition), id, bytes.get(id) ?? 0, inUse(partition, { address, length })];
    }),
    shared('SVA-31', STORAGE_MAP.sva31),
  ];
  const total = (column: 2 | 3): string => kilobytes(areas.reduce((sum, area) => sum + area[column], 0));
  return [
    ' SPACE AREA      R-SIZE   IN USE',
    ...areas.map(([space, area, reserved, used]) => row(space, area, [kilobytes(reserved), kilobytes(used)])),
    row('', 'TOTAL', [total(2), total(3)]),
  ];
}

function partitionMap(partition: Partition): string[] {
  const { id, system, startAddress, allocationBytes, sizeBytes, getvis, phase = '' } = partition;
  const job = system.spooler?.entries('RDR').find(({ runningIn }) => runningIn === id);
  const limits = partition.component(PfixLimits);
  const getvisStart = getvis.ranges[0].address;
  const left = (title: string, value: string | number): string =>
    ` ${title.padEnd(9, '.')}: ${value}`.padEnd(LEFT_COLUMNS);
  const right = (title: string, bytes: number, address?: number): string =>
    `${title.padEnd(18, '.')}:${kilobytes(bytes).padStart(9)}${address === undefined ? '' : `  ADDR: ${hex(address, 1)}`}`;
  return [
    `${left('PARTITION', id)}SPACE-GETVIS......:    (N/A)`,
    left('SPACE', spaceOf(partition)) + right('ALLOC (VIRTUAL)', allocationBytes, startAddress),
    left('STATUS', partition.mainTask ? 'VIRTUAL' : 'INACTIVE') + right('SIZE', sizeBytes),
    left('POWER-JOB', job?.name ?? '') + right('EXEC-SIZE', getvisStart - startAddress),
    left('JOBNUMBER', job?.number ?? '') + right('GETVIS', allocationBytes - sizeBytes),
    left('JOBNAME', partition.jobName) + right('EXEC-GETVIS', getvis.size.any, getvisStart),
    left('PHASE', phase) + right('PFIX(BELOW)-LIMIT', limits.bytes('below')),
    ' '.repeat(LEFT_COLUMNS) + right('PFIX(ABOVE)-LIMIT', limits.bytes('above')),
  ];
}

function* map(call: Call): Svc {
  const [subject = 'VIRTUAL'] = call.words(1);
  if (subject === 'VIRTUAL') call.say(...virtualMap(call.system));
  else call.say(...(subject === 'REAL' ? realMap(call.system) : partitionMap(call.partition(subject))));
}

export const MAP_COMMAND: Command = {
  name: 'MAP',
  operands: ['[VIRTUAL|REAL|partition]'],
  help: 'Shows the layout of virtual storage, the pages that each area really has, or one partition with its job.',
  run: map,
};
