// SET and SETPFIX: single values of the job, the partition or the system.
import { PAGE_BYTES } from '../../machine/storage.js';
import { type PfixLimit, PfixLimits } from '../../supervisor/pfix-limits.js';
import type { Svc } from '../../supervisor/task.js';
import { setZone } from '../../supervisor/time-zone.js';
import type { JobControl } from '../control.js';
import { withoutSecrets } from '../job-log.js';
import { MESSAGES } from '../messages.js';
import { kindOf, STATEMENT_COLUMNS } from '../syntax/cards.js';
import { Fault } from '../syntax/fault.js';
import {
  atMostOneOf,
  byteSize,
  expected,
  itemsOf,
  number,
  oneOf,
  type Operand,
  operandsOf,
  optional,
  readKeywords,
  valueOf,
  zone,
} from '../syntax/operands.js';
import { apply, Changes, surveyChanges } from './changes.js';
import { applyUpsi, upsiPattern } from './job.js';
import { linesPerPage } from './options.js';
import { define, type StatementSpec } from './spec.js';

const DIRECTORY_ENTRY = /^ *(LIST=)?([A-Z0-9@#$/]{1,8})(?:,(?:SVA|MOVE|INACT))?(?: |$)/i;

/** Every phase is at hand in every partition, as if it lay in the SVA. So what is left to do is to name those that are not. */
function* checkDirectoryList({ stream, task, log }: JobControl): Svc {
  for (let card; (card = yield* stream.read()) !== undefined && kindOf(card) !== 'endOfData';) {
    if (card.startsWith('/')) return stream.unread();
    if (kindOf(card) !== 'statement') continue;
    const text = card.slice(0, STATEMENT_COLUMNS);
    const [, list, name] = DIRECTORY_ENTRY.exec(text) ?? [];
    if (name && !list && task.complex.loader.has(name.toUpperCase())) continue;
    const reason = !name
      ? 'expected phase[,SVA|MOVE|INACT], LIST=name or /*'
      : `there is no ${list ? 'load list' : 'phase'} ${name.toUpperCase()}`;
    yield* log.both(MESSAGES.notInDirectory({ card: withoutSecrets([text.trim()])[0], reason }));
  }
}

function parseSet(text: string): Changes {
  const changes = new Changes();
  const clockOperand = operandsOf(text).find(({ keyword }) => keyword === 'DATE' || keyword === 'CLOCK');
  if (clockOperand) {
    throw new Fault('the clock is set at IPL, with --clock', valueOf(clockOperand).offset, 'unsupported');
  }
  const recordCount = (value: Operand): number => number(value, 'a number of records', 100, 65535);
  return changes.read(text, {
    MRCZERO: changes.always(({ job }) => void (job.maxRc &&= 0)),
    RCZERO: changes.always(({ job }) => void (job.lastRc = 0)),
    SDL: changes.by(() => {
      changes.readsCards = true;
      return checkDirectoryList;
    }),
    'UPSI=': changes.by((value) => {
      const pattern = upsiPattern(value);
      return ({ partition }) => void (partition.upsi = applyUpsi(partition.upsi, pattern));
    }),
    'LINECT=': changes.by((value) => {
      const lines = linesPerPage(value);
      return ({ system, partition }) =>
        void (system.standardOptions.linesPerPage = partition.options.linesPerPage = lines);
    }),
    'ZONE=': changes.by((value) => {
      const minutesEast = zone(value);
      return ({ system }) => setZone(system, minutesEast);
    }),
    'HC=': (value) => oneOf(value, ['YES', 'NO', 'CREATE']),
    'RF=': (value) => oneOf(value, ['YES', 'CREATE']),
    'RCLST=': recordCount,
    'RCPCH=': recordCount,
  });
}

/** A side that is left out keeps its limit. */
function parseLimit(value: Operand): PfixLimit {
  const [below, above, extra] = itemsOf(value);
  const limit: PfixLimit = {};
  for (const [side, item] of [
    ['below', below],
    ['above', above],
  ] as const) {
    const bytes = optional(item, byteSize);
    if (bytes !== undefined) limit[side] = Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
  }
  if (extra || Object.keys(limit).length === 0) throw expected('a size or (below,above)', extra ?? value);
  return limit;
}

interface Setpfix {
  limit?: PfixLimit;
  duration: 'TEMP' | 'PERM';
}

function parseSetpfix(text: string): Setpfix {
  const operands = operandsOf(text, 1);
  const setpfix: Setpfix = { duration: 'TEMP' };
  readKeywords(operands, {
    'LIMIT=': (value) => (setpfix.limit = parseLimit(value)),
    TEMP: () => undefined,
    PERM: () => (setpfix.duration = 'PERM'),
  });
  atMostOneOf(operands, ['TEMP', 'PERM']);
  if (!setpfix.limit) throw new Fault('LIMIT= is missing', text.length);
  return setpfix;
}

export const SET_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'SET',
    operands: 'MRCZERO|RCZERO|SDL|UPSI=bits|LINECT=n|ZONE=EAST|WEST/hh/mm,...',
    help: 'Resets $MRC or $RC, or sets a value of the system.',
    parse: parseSet,
    run: apply,
    survey: surveyChanges,
  }),
  define({
    name: 'SETPFIX',
    operands: 'LIMIT=size|(below,above)[,TEMP|PERM]',
    help: 'Sets the limits for fixed pages that MAP shows. No page is ever paged out.',
    parse: parseSetpfix,
    run: ({ partition }, { limit, duration }) => void Object.assign(partition.component(PfixLimits)[duration], limit),
  }),
];
