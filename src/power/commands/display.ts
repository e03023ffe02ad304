// PDISPLAY.
import { formatDate, formatTime, MINUTE_MILLIS } from '../../machine/calendar.js';
import { zeroPadded } from '../../machine/digits.js';
import type { QueueName } from '../../supervisor/spooler.js';
import { KILOBYTE } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { MONTHS, WEEKDAYS } from '../due.js';
import { identify, MESSAGES } from '../messages.js';
import type { Power } from '../power.js';
import { type Entry, isFree, QUEUE_NAMES } from '../store/entry.js';
import { numberIn, oneOf } from '../values.js';
import type { Request } from './request.js';
import { filterOf } from './selection.js';

const HEADINGS: Readonly<Record<QueueName, string>> = {
  RDR: 'READER QUEUE   P D C S  CARDS BU',
  LST: ' LIST  QUEUE   P D C S  PAGES  CC FORM',
  PUN: ' PUNCH QUEUE   P D C S  CARDS  CC FORM',
};
const TITLES: Readonly<Record<QueueName, string>> = { RDR: 'READER', LST: 'LIST', PUN: 'PUNCH' };
const DETAIL_INDENT = ' '.repeat(7);
const BIGGEST_SHOWN = 16;

export const DISPLAYS: Readonly<Record<string, (request: Request) => void>> = {
  RDR: (request) => showQueues(request, ['RDR']),
  LST: (request) => showQueues(request, ['LST']),
  PUN: (request) => showQueues(request, ['PUN']),
  ALL: (request) => showQueues(request, QUEUE_NAMES),
  WRUN: (request) => showQueues(request, ['RDR'], true),
  A: showTasks,
  Q: showSpace,
  QP: showSpace,
  BIGGEST: showBiggest,
  DYNC: showDynamicClasses,
};

export function* display(request: Request): Svc {
  const what = request.operands.optional((operand) => oneOf(operand, Object.keys(DISPLAYS)));
  DISPLAYS[what ?? 'ALL'](request);
}

/** Entries that may run come first, then the held ones; each by class, priority and arrival. */
function inTurn(one: Entry, other: Entry): number {
  const byClass = parseInt(one.class, 36) - parseInt(other.class, 36);
  const byState = Number(isFree(other)) - Number(isFree(one));
  return byState || byClass || other.priority - one.priority || one.arrival - other.arrival;
}

function showQueues({ power, operands }: Request, queues: readonly QueueName[], dueOnly = false): void {
  const [full] = operands.take({ FULL: (operand) => oneOf(operand, ['YES', 'NO']) === 'YES' });
  const readyOnly = operands.peek().text === 'FREER' && operands.next();
  const filter = filterOf(operands, false);
  operands.end();
  const fits = (entry: Entry): boolean => {
    const dueLater = power.queues.isDueLater(entry);
    return filter(entry) && (dueLater || !dueOnly) && (!readyOnly || (isFree(entry) && !dueLater));
  };
  const show = (line: string): void => power.say(MESSAGES.queueDisplay({ line }));
  for (const queue of queues) {
    const entries = power.queues.entries(queue).filter(fits).sort(inTurn);
    if (entries.length === 0) show(`${TITLES[queue]} QUEUE NOTHING TO DISPLAY`);
    else show(HEADINGS[queue] + (dueOnly ? '(WAIT FOR RUN SUBQUEUE)' : ''));
    for (const entry of entries) {
      show(rowOf(power, entry));
      if (full) for (const line of detailsOf(entry)) power.say(DETAIL_INDENT + line);
    }
  }
}

const column = (value: number | string, width: number): string => String(value).padStart(width);
const nameAndNumber = ({ name, number }: Entry): string => `${name.padEnd(8)} ${zeroPadded(number, 5)}`;
const hoursAndMinutes = (millis: number): string => formatTime(millis).slice(0, 5);
const words = (...parts: (string | number | false | undefined)[]): string => parts.filter(Boolean).join(' ');

function rowOf({ system }: Power, entry: Entry): string {
  const { queue, runningIn, dueAt, segment, destination } = entry;
  const state = `${entry.priority} ${runningIn ? '*' : entry.disposition} ${entry.class} ${entry.systemId.padEnd(1)}`;
  const size = column(queue === 'LST' ? entry.pages : entry.records, 7);
  const forms = queue === 'RDR' ? '  ' : `${column(entry.copies, 4)} ${entry.form.padEnd(4)}`;
  const notes = words(
    runningIn && `${system.partitions.has(runningIn) ? 'PART' : 'DEV'}=${runningIn}`,
    !runningIn && dueAt && `RUN=${hoursAndMinutes(dueAt)},${formatDate(dueAt).slice(0, 5)}`,
    segment && `S=${zeroPadded(segment, 3)}`,
    destination && `TO=(${destination})`,
    `FROM=(${entry.origin})`,
  );
  return `${nameAndNumber(entry)} ${state}${size}${forms} ${notes}`;
}

function detailsOf(entry: Entry): string[] {
  const { createdAt, dueAt, user, dueWeekdays, dueMonthDays, dueMonths } = entry;
  const named = (mask: number, names: readonly (string | number)[]): string =>
    `(${names.filter((_, bit) => mask & (1 << bit)).join(',')})`;
  const monthDays = Array.from({ length: 31 }, (_, day) => day + 1);
  const schedule = words(
    `DUETIME=${hoursAndMinutes(entry.dueMinute * MINUTE_MILLIS)}`,
    dueWeekdays && `DUEDAY=${named(dueWeekdays, WEEKDAYS)}`,
    dueMonthDays && `DUEDAY=${named(dueMonthDays, monthDays)}`,
    dueMonths && `DUEMONTH=${named(dueMonths, MONTHS)}`,
    `RERUN=${entry.skipsMissedRuns ? 'NO' : 'YES'}`,
  );
  return [
    words(
      `D=${formatDate(createdAt)} DBGP=${zeroPadded(entry.space.blocks.length, 6)}`,
      entry.queue === 'LST' && `L=${zeroPadded(entry.records, 8)}`,
      entry.disposition === 'X' && `ORGDP=${entry.originalDisposition}`,
      user && `U='${user}'`,
    ),
    ...(dueAt ? [schedule] : []),
    `QNUM=${zeroPadded(entry.slot ?? 0, 5)} T=${formatTime(createdAt)}`,
  ];
}

function showTasks({ power, operands }: Request): void {
  const only = operands.optional((operand) => oneOf(operand, ['PART', 'DPART', 'LOCAL']));
  operands.end();
  const lineOf = (task: string, classes: string, entry: Entry | undefined): string =>
    `${`${task},${classes},`.padEnd(14)}${entry ? `${identify(entry)} ${entry.class}` : 'INACTIVE'}`;
  const partitions = [...power.partitions.values()]
    .filter(({ partition }) => only !== 'LOCAL' && (only !== 'DPART' || partition.dynamicClass))
    .map(({ partition, devices, classes, entry }) =>
      lineOf(`${partition.id},${devices.reader?.cuu ?? ''}`, classes, entry),
    );
  const devices = [...power.deviceTasks.values()].map(({ name, classes, entry }) => lineOf(name, classes, entry));
  const lines = [...partitions, ...(only === undefined || only === 'LOCAL' ? devices : [])];
  for (const line of lines.length > 0 ? lines : ['NO TASK IS ACTIVE']) power.say(MESSAGES.taskDisplay({ line }));
}

function showSpace({ power, operands }: Request): void {
  operands.end();
  const { queueFile, dataFile } = power.queues;
  const show = (file: string, used: number, capacity: number, units: string): void => {
    const percent = zeroPadded(Math.floor((100 * used) / capacity), 3);
    power.say(
      MESSAGES.spaceDisplay({ line: `${file} FILE ${percent}% FULL - ${used} USED, ${capacity - used} FREE ${units}` }),
    );
  };
  show('QUEUE', queueFile.usedSlots, queueFile.capacity, 'QUEUE RECORDS');
  show('DATA', dataFile.usedBlocks, dataFile.extent.blocks, 'BLOCKS');
}

function showBiggest({ power, operands }: Request): void {
  const [limit = BIGGEST_SHOWN] = operands.take({ LIMIT: (operand) => numberIn(operand, 1, 99) });
  operands.end();
  const entries = QUEUE_NAMES.flatMap((queue) => power.queues.entries(queue));
  entries.sort((one, other) => other.space.blocks.length - one.space.blocks.length);
  const show = (line: string): void => power.say(MESSAGES.queueDisplay({ line }));
  show(entries.length > 0 ? 'BIGGEST ENTRIES QUE C  RECORDS  BLOCKS' : 'NOTHING TO DISPLAY');
  for (const entry of entries.slice(0, limit)) {
    show(
      `${nameAndNumber(entry)}  ${entry.queue} ${entry.class}${column(entry.records, 9)}${column(entry.space.blocks.length, 8)}`,
    );
  }
}

function showDynamicClasses({ power, operands }: Request): void {
  operands.end();
  const show = (line: string): void => power.say(MESSAGES.dynamicDisplay({ line }));
  show('CLASS STATE    ACTIVE MAX     ALLOC      SIZE PROFILE');
  for (const each of power.dynamicClasses.byLetter.values()) {
    const counts = column(power.dynamicClasses.activeIn(each), 7) + column(each.mostPartitions, 4);
    const sizes = [each.allocationBytes, each.sizeBytes].map((bytes) => column(`${bytes / KILOBYTE}K`, 10)).join('');
    show(`${each.letter}     ${each.enabled ? 'ENABLED ' : 'DISABLED'}${counts}${sizes} ${each.profile}`);
  }
}
