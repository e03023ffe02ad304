// The views that need no I/O. Taking one changes nothing in the system.
import { isTape } from '../../access/tape/drives.js';
import { partitionsInOrder } from '../../attention/tasks/status.js';
import { hasJob } from '../../attention/tasks/task-state.js';
import { describeState, isDeadlocked } from '../../attention/why/index.js';
import { hex, zeroPadded } from '../../machine/digits.js';
import { isDisk } from '../../supervisor/io/units.js';
import { type LockMode, lockNameText } from '../../supervisor/locks/dtl.js';
import { modeOf } from '../../supervisor/locks/lock-table.js';
import type { QueueEntry } from '../../supervisor/spooler.js';
import { KILOBYTE, type System } from '../../supervisor/system.js';
import type { Task } from '../../supervisor/task.js';
import type { Row, Table } from './page.js';

const stateOf = (task: Task): string => describeState(task).replace(/^is /, '');

function toneOf(task: Task): Row['tone'] {
  const kind = task.waitingFor?.kind;
  if (kind === 'lock' || kind === 'reply' || task.suspended || task.partition.suspended) return 'alert';
  return kind === 'work' || kind === 'stopped' ? 'quiet' : 'active';
}

export function partitionsTable(system: System): Table {
  const running = new Map(system.spooler?.entries('RDR').map((entry) => [entry.runningIn, entry]));
  const rows = partitionsInOrder(system).flatMap((partition): Row[] => {
    const { id, mainTask, jobName, stepNumber, phase = '', getvis } = partition;
    const job = hasJob(partition) ? [jobName.padEnd(8), stepNumber || '', phase.padEnd(8)] : ['', '', ''];
    const used = `${Math.ceil(getvis.used.any / KILOBYTE)}K`;
    const entry = running.get(id);
    const common = { operands: id, opens: entry && ['OUTPUT', String(entry.number)] };
    const state = mainTask ? stateOf(mainTask) : 'not started';
    return [
      { key: id, cells: [id, ...job, used, state], tone: mainTask ? toneOf(mainTask) : 'quiet', ...common },
      ...partition.tasks
        .filter((task) => task !== mainTask)
        .map((task) => ({
          key: hex(task.id, 4),
          cells: ['', ` ${task.thread ?? `task ${hex(task.id, 2)}`}`, '', task.name, '', stateOf(task)],
          tone: toneOf(task),
          ...common,
        })),
    ];
  });
  return {
    title: 'Partitions',
    columns: ['ID', 'JOB', 'STEP', 'PHASE', 'GETVIS', 'STATE'],
    rows,
    empty: 'No partition is allocated.',
  };
}

export function queuesTable({ spooler }: System): Table {
  const rowOf = (entry: QueueEntry, index: number): Row => {
    const { queue, name, number, priority, disposition, records, pages, runningIn } = entry;
    const waiting = queue === 'RDR' && !runningIn ? (spooler?.whyQueued(entry) ?? '') : '';
    const size = [records, queue === 'LST' ? pages : ''];
    return {
      key: `${queue} ${number} ${index}`,
      cells: [
        queue,
        name.padEnd(8),
        zeroPadded(number, 5),
        priority,
        disposition,
        entry.class,
        ...size,
        runningIn ? `running in ${runningIn}` : waiting,
      ],
      tone: runningIn ? 'active' : 'HL'.includes(disposition) ? 'quiet' : undefined,
      opens: [queue, String(number), String(index)],
      operands: `${queue},${name},${number}`,
    };
  };
  const rows = (['LST', 'PUN', 'RDR'] as const).flatMap((queue) => {
    const seen = new Map<number, number>();
    // The segments of one output have one number.
    const segmentOf = ({ number }: QueueEntry): number => {
      const segment = seen.get(number) ?? 0;
      seen.set(number, segment + 1);
      return segment;
    };
    const inOrder = (spooler?.entries(queue) ?? []).map((entry) => rowOf(entry, segmentOf(entry)));
    return inOrder.sort((a, b) => Number(b.tone === 'active') - Number(a.tone === 'active'));
  });
  const columns = ['QUEUE', 'NAME', 'NUMBER', 'P', 'D', 'C', 'RECORDS', 'PAGES', 'STATE'];
  return { title: 'POWER queues', columns, rows, empty: spooler ? 'The queues are empty.' : 'POWER is not running.' };
}

/** Of all systems, since the holder that matters is often on another. */
export function locksTable({ complex }: System): Table {
  const groups = new Map<string, { meaning?: string; rows: Row[] }>();
  const add = (
    name: Buffer,
    meaning: string | undefined,
    task: Task,
    mode: LockMode,
    external: boolean,
    verb: string,
  ): void => {
    const text = lockNameText(name);
    const group = groups.get(text) ?? { rows: [] };
    const { system, partition, id, thread } = task;
    const cells = [
      verb,
      system.name,
      partition.id,
      partition.jobName,
      thread ?? hex(id, 2),
      mode.control + mode.lockopt,
      external ? 'EXT' : 'INT',
    ];
    group.meaning ??= meaning;
    group.rows.push({
      key: `${text} ${system.name} ${id} ${verb}`,
      cells: ['', ...cells],
      tone: verb === 'holds' ? undefined : 'alert',
    });
    groups.set(text, group);
  };
  const systems = [...complex.systems.values()];
  for (const resource of systems.flatMap(({ locks }) => locks.table.resources)) {
    const { name, meaning, external } = resource;
    for (const owner of resource.owners) add(name, meaning, owner.task, modeOf(resource, [owner]), external, 'holds');
  }
  for (const { request } of systems.flatMap(({ locks }) => [...locks.waiters])) {
    const { name, dtl, task, external } = request;
    add(name, dtl.meaning, task, request, external, isDeadlocked(task) ? 'DEADLOCK' : 'waits');
  }
  const rows = [...groups].flatMap(([name, { meaning, rows: users }]): Row[] => [
    { key: name, cells: [meaning === undefined ? name : `${meaning}  (${name})`], tone: 'active' },
    ...users,
  ]);
  return {
    title: 'Locks',
    columns: ['LOCK', '', 'SYSTEM', 'ID', 'JOB', 'TASK', 'MODE', 'SCOPE'],
    rows,
    empty: 'No lock is held.',
  };
}

export function volumesTable({ units }: System): Table {
  const rows = units.all.flatMap((unit): Row[] => {
    const { cuu, shared, down, ioCount } = unit;
    const state = [shared && 'shared', down && 'down'].filter(Boolean).join(', ');
    if (isTape(unit)) {
      const { volser = '', typeName, position } = unit.device;
      const place = position ? `file ${position.file + 1}, block ${position.block}` : 'no tape';
      return [
        { key: cuu, cells: [cuu, volser, typeName, '', ioCount, state || place], tone: position ? undefined : 'quiet' },
      ];
    }
    if (!isDisk(unit)) return [];
    const { volser = '', typeName, geometry, deviceClass } = unit.device;
    const size = `${geometry.size} ${deviceClass === 'ckd' ? 'CYL' : 'BLK'}`;
    return [{ key: cuu, cells: [cuu, volser, typeName, size, ioCount, state], opens: ['VTOC', cuu] }];
  });
  return {
    title: 'Volumes',
    columns: ['CUU', 'VOLSER', 'TYPE', 'SIZE', 'I/OS', 'STATE'],
    rows,
    empty: 'There is no disk or tape.',
  };
}
