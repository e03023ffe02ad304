// CEMT INQUIRE and SET for tasks, transactions and their classes, and INQUIRE PROGRAM.
import { zeroPadded } from '../../../src/api/index.js';
import { number, patterned } from '../csd/attributes.js';
import { ATTRIBUTES, NO_TRANCLASS, numberedClass } from '../csd/resource-types.js';
import { matches } from '../csd/terms.js';
import type { CommandContext, RegionClass, RegionProgram, RegionTask, RegionTransaction } from '../region/interface.js';
import { MASTER_TASK } from '../tasks/task.js';
import { type Option, resource, short } from './resource.js';

const { priority: PRIORITY, tranclass: CLASS_NAME, runaway: RUNAWAY } = ATTRIBUTES.TRANSACTION;
const GENERIC_NAME = patterned(/^\S{1,8}$/, 'A NAME OF 1-8 CHARACTERS');
const TASK_DIGITS = 7;

function named<Item>(nameOf: (item: Item) => string | undefined): Option<Item> {
  return { takes: GENERIC_NAME, holds: (item, pattern) => matches(pattern, nameOf(item)?.toUpperCase() ?? '') };
}

function taskLines(task: RegionTask, { vse }: CommandContext): string[] {
  const { transaction, status, startCode, priority, suspension } = task;
  const facility = startCode === 'TO' ? 'Ter' : 'Tas';
  const first =
    `Tas(${zeroPadded(task.number, TASK_DIGITS)}) Tra(${transaction.padEnd(4)}) ${short(status)} ${facility} ` +
    `Pri(${zeroPadded(priority, 3)}) Sta(${startCode.padEnd(2)})`;
  if (!suspension) return [first];
  const seconds = zeroPadded(Math.floor((vse.timeOfDay - suspension.since) / 1000), 6);
  return [first, `       Hty(${suspension.type.padEnd(8)}) Hva(${suspension.name.padEnd(8)}) Hti(${seconds})`];
}

const inStatus = (status: RegionTask['status']): Option<RegionTask> => ({
  subject: 'status',
  holds: (task) => task.status === status,
});

const purging = (force: boolean): Option<RegionTask> => ({
  subject: 'purge',
  *set(task) {
    return task.purge(force);
  },
});

export const TASK = resource<RegionTask>({
  tag: 'Tas',
  items: ({ tasks }) => new Map([MASTER_TASK, ...tasks].map((task) => [zeroPadded(task.number, TASK_DIGITS), task])),
  normalize: (name) => (/^\d+$/.test(name) ? name.padStart(TASK_DIGITS, '0') : name),
  display: taskLines,
  options: {
    TRANID: named((task) => task.transaction),
    TCLASS: named((task) => task.tranclass ?? NO_TRANCLASS),
    HTYPE: named((task) => task.suspension?.type),
    RUNNING: inStatus('RUNNING'),
    DISPATCHABLE: inStatus('DISPATCHABLE'),
    SUSPENDED: inStatus('SUSPENDED'),
    PRIORITY: {
      takes: PRIORITY,
      holds: (task, value) => task.priority === +value,
      *set(task, value) {
        return task.setPriority(+value);
      },
    },
    PURGE: purging(false),
    FORCEPURGE: purging(true),
  },
});

/** A class may be given by its number. */
const classNamed = (name: string): string => (/^\d\d?$/.test(name) ? numberedClass(Number(name)) : name);
const classOf = ({ className = NO_TRANCLASS }: RegionTransaction): string => className;

function transactionLines(transaction: RegionTransaction): string[] {
  const { name, priority, program = '', status, spurge } = transaction.definition;
  return [
    `Tra(${name.padEnd(4)}) Pri(${zeroPadded(priority, 3)}) Pro(${program.padEnd(8)}) ` +
      `Tcl(${classOf(transaction).padEnd(8)}) ${short(status)} ${spurge ? 'Pur' : 'Not'}`,
  ];
}

const withStatus = (status: 'ENABLED' | 'DISABLED'): Option<RegionTransaction> => ({
  subject: 'status',
  holds: ({ definition }) => definition.status === status,
  set: (transaction) => transaction.alter({ status }),
});

const purgeable = (spurge: boolean): Option<RegionTransaction> => ({
  subject: 'purge',
  holds: ({ definition }) => definition.spurge === spurge,
  set: (transaction) => transaction.alter({ spurge }),
});

export const TRANSACTION = resource<RegionTransaction>({
  tag: 'Tra',
  items: (region) => region.transactions,
  display: transactionLines,
  options: {
    PROGRAM: named(({ definition }) => definition.program),
    TCLASS: {
      takes: CLASS_NAME,
      holds: (transaction, name) => classOf(transaction) === classNamed(name),
      set: (transaction, name) => transaction.alter({ tranclass: CLASS_NAME.value(classNamed(name)) }),
    },
    PRIORITY: {
      takes: PRIORITY,
      holds: ({ definition }, value) => definition.priority === +value,
      set: (transaction, value) => transaction.alter({ priority: +value }),
    },
    RUNAWAY: { takes: RUNAWAY, set: (transaction, value) => transaction.alter({ runaway: RUNAWAY.value(value) }) },
    PURGEABLE: purgeable(true),
    NOTPURGEABLE: purgeable(false),
    ENABLED: withStatus('ENABLED'),
    DISABLED: withStatus('DISABLED'),
  },
});

export const TCLASS = resource<RegionClass>({
  tag: 'Tcl',
  items: (region) => region.classes,
  normalize: classNamed,
  display: ({ name, definition: { maxactive, purgethresh = 0 }, active, queued }) => [
    `Tcl(${name.padEnd(8)}) Max(${zeroPadded(maxactive, 3)}) Act(${zeroPadded(active, 3)}) ` +
      `Pur(${zeroPadded(purgethresh, 7)}) Que(${zeroPadded(queued, 6)})`,
  ],
  options: {
    MAXACTIVE: { takes: ATTRIBUTES.TRANCLASS.maxactive, set: (each, value) => each.alter({ maxactive: +value }) },
    // CEMT has 0 where a definition has NO.
    PURGETHRESH: {
      takes: number(0, 1000000, 0),
      set: (each, value) => each.alter({ purgethresh: +value || undefined }),
    },
  },
});

export const PROGRAM = resource<RegionProgram>({
  tag: 'Prog',
  items: (region) => region.programs,
  display: ({ name, definition: { status }, counts }) => [
    `Prog(${name.padEnd(8)}) Pro ${short(status)} Use(${zeroPadded(counts.uses, 10)})`,
  ],
  options: {},
});
