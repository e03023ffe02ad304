// A device as the channel subsystem sees it. Every device has one path, whose id is the first digit of its address.
import { hex } from '../../machine/digits.js';
import { CCB } from '../../supervisor/io/channel-program.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { System } from '../../supervisor/system.js';
import type { Task } from '../../supervisor/task.js';

export const channelPathOf = (unit: Unit): number => unit.address >> 8;

function tasksWaitingFor(system: System, unit: Unit): Task[] {
  return [...system.tasks.values()].filter(({ waitingFor }) => waitingFor?.kind === 'io' && waitingFor.unit === unit);
}

export function subchannelLines(system: System, unit: Unit, all: boolean): string[] {
  const number = system.units.all.indexOf(unit);
  const [flags, available] = unit.down ? ['01', '00'] : ['81', '80'];
  const lastUsed = unit.ioCount > 0 ? '80' : '00';
  const lines = [
    'SCHIB DEV  INT-PARM ISC FLG LP PNO LPU PI MBI  PO PA CHPID0-3 CHPID4-7',
    `${hex(number, 4)}  ${hex(unit.address, 4)} ${hex(unit.address, 8)}   3  ${flags} 80  00  ${lastUsed} 80 0000 80 ` +
      `${available} ${hex(channelPathOf(unit), 2)}000000 00000000`,
  ];
  const waiting = tasksWaitingFor(system, unit);
  if (all) lines.push(...activityLines(waiting[0]));
  for (const task of waiting) {
    lines.push(`REQUEST IS STARTED   DEVICE IS BUSY   TASK=${hex(task.id, 4)} ${task.partition.id}`);
  }
  if (unit.down) lines.push('DEVICE IS DOWN');
  else if (all && waiting.length === 0) lines.push('NO REQUEST IS QUEUED');
  return lines;
}

function activityLines(task: Task | undefined): string[] {
  const bytes = task?.channelProgram?.area.bytes;
  const ccb = CCB.read(bytes?.length ? bytes : Buffer.alloc(CCB.byteLength));
  const control = task ? '40  00C0' : '00  0000';
  return [
    'FCTL ACTL CCWADDR  DS CS CNT',
    ` ${control} ${hex(ccb.pastLastCcw, 8)} ${hex(ccb.unitStatus, 2)} ${hex(ccb.channelStatus, 2)} ${hex(ccb.residual, 4)}`,
  ];
}
