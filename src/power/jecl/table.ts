// The JECL statements and their operands.
import type { Operand } from '../../api/syntax/operands.js';
import { SyntaxFault } from '../../api/syntax/parser.js';
import { isLogicalUnit } from '../../supervisor/io/logical-units.js';
import { partitionDigit, STATIC_PARTITIONS } from '../../supervisor/partition.js';
import { MONTHS, WEEKDAYS } from '../due.js';
import type { Attributes } from '../store/entry.js';
import {
  address,
  classValue,
  COMMON_ATTRIBUTES,
  dispositionValue,
  itemsOf,
  type Keywords,
  matching,
  nameValue,
  numberIn,
  oneOf,
  OUTPUT_ATTRIBUTES,
  wrong,
} from '../values.js';

/** What a statement's operands say. */
export interface Settings {
  readonly attributes?: Partial<Attributes>;
  /** Midnight of DUEDATE. */
  readonly dueDate?: number;
  /** Of LST= and PUN=: a logical unit or an address. */
  readonly device?: string | number;
  /** RBS: pages or cards in a segment. */
  readonly segmentSize?: number;
  /** RBM: the records before the first warning, and between the later ones. */
  readonly warnAfter?: readonly [number, number];
  /** EDISPI: the disposition of the job that DISP=I makes. */
  readonly jobDisposition?: string;
  /** LDEST and PDEST. */
  readonly listUser?: string;
  readonly punchUser?: string;
  /** Another node that the operand names. */
  readonly node?: string;
  /** Of SLI and DATA. */
  readonly name?: string;
  readonly type?: string;
  readonly sublibraries?: readonly string[];
  /** Of FLS. */
  readonly hold?: boolean;
}

export type Verb = 'JOB' | 'EOJ' | 'LST' | 'PUN' | 'CTL' | 'SLI' | 'DATA' | 'FLS' | 'RDR';
type Reader = (operand: Operand) => Settings;

export interface JeclStatement {
  readonly abbreviations?: readonly string[];
  readonly positionals: readonly Reader[];
  readonly keywords: Keywords<Settings>;
  /** What is wrong with the operands taken together. */
  readonly verify?: (settings: Settings) => string | undefined;
}

const MOST_RECORDS = 999_999;
const MOST_SUBLIBRARIES = 3;
const MEMBER = /^[A-Z0-9$#@]{1,8}(\.[A-Z0-9$#@]{1,8})?$/;
const SUBLIBRARY = /^[A-Z0-9$#@]{1,7}\.[A-Z0-9$#@]{1,8}$/;

function attributes(keywords: Keywords<Partial<Attributes>>): Keywords<Settings> {
  const readers = Object.entries(keywords).map(([keyword, read]): [string, Reader] => [
    keyword,
    (operand) => ({ attributes: read(operand) }),
  ]);
  return Object.fromEntries(readers);
}

/** Operands for things that are not here: a network, terminal users, real printers, checkpoints. */
function withoutEffect(keywords: string): Keywords<Settings> {
  const read = (operand: Operand): Settings => {
    if (operand.kind === 'omitted') throw wrong(operand, 'one');
    return {};
  };
  return Object.fromEntries(keywords.split(' ').map((keyword) => [keyword, read]));
}

function refused(what: string): Reader {
  return ({ offset }) => {
    throw new SyntaxFault(`${what} is not supported`, offset);
  };
}

/** node, (node,user), (,user) or (*,user). */
function destination(operand: Operand): { node?: string; user: string } {
  if (operand.kind === 'omitted') throw wrong(operand, 'a node, or (node,user)');
  const [node, user] = itemsOf(operand, 2);
  const local = node.kind === 'omitted' || node.text === '*' || node.text === 'LOCAL';
  return { node: local ? undefined : nameValue(node), user: user ? nameValue(user) : '' };
}

/** A mask with a bit for each name or range of names, or of numbers from 1. */
function maskOf(operand: Operand, names: readonly string[], numbers: number, wanted: string): number {
  let mask = 0;
  for (const item of itemsOf(operand, numbers + names.length)) {
    const bounds = item.text.split('-').map((word) => {
      const index = /^\d+$/.test(word) && Number(word) <= numbers ? Number(word) - 1 : names.indexOf(word);
      if (index < 0) throw wrong(item, wanted);
      return index;
    });
    if (bounds.length > 2) throw wrong(item, wanted);
    for (let bit = bounds[0]; ; bit = (bit + 1) % Math.max(numbers, names.length)) {
      mask |= 1 << bit;
      if (bit === bounds.at(-1)) break;
    }
  }
  return mask;
}

function dueDays(operand: Operand): Partial<Attributes> {
  const wanted = 'DAILY, weekdays such as (MON-FRI), or days of the month';
  if (operand.text === 'DAILY') return { dueWeekdays: (1 << WEEKDAYS.length) - 1 };
  if (/^\d/.test((operand.items[0] ?? operand).text)) return { dueMonthDays: maskOf(operand, [], 31, wanted) };
  return { dueWeekdays: maskOf(operand, WEEKDAYS, 0, wanted) };
}

function dueDate(operand: Operand): Settings {
  const wanted = 'a date as mmddyy or mmddyyyy';
  const text = matching(operand, /^\d{6}(\d\d)?$/, wanted);
  const [month, day, year] = [text.slice(0, 2), text.slice(2, 4), text.slice(4).padStart(4, '20')].map(Number);
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getTime() <= 0) throw wrong(operand, wanted);
  return { dueDate: date.getTime() };
}

function dueTime(operand: Operand): Partial<Attributes> {
  const text = matching(operand, /^([01]\d|2[0-3])[0-5]\d$/, 'a time as hhmm');
  return { dueMinute: Number(text.slice(0, 2)) * 60 + Number(text.slice(2)) };
}

function verifySchedule({ attributes = {}, dueDate }: Settings): string | undefined {
  const { dueMinute, dueWeekdays, dueMonthDays = 0, dueMonths = 0 } = attributes;
  const repeated = Boolean(dueWeekdays || dueMonthDays || dueMonths);
  if (dueMinute === undefined && (repeated || dueDate)) return 'DUEDAY, DUEMONTH and DUEDATE need DUETIME';
  if (repeated && dueDate) return 'DUEDATE does not go with DUEDAY or DUEMONTH';
  const hasDay = (month: number): boolean =>
    dueMonthDays % 2 ** new Date(Date.UTC(2000, month + 1, 0)).getUTCDate() > 0;
  if (dueMonths && dueMonthDays && !MONTHS.some((_, month) => dueMonths & (1 << month) && hasDay(month))) {
    return 'no month of DUEMONTH has a day of DUEDAY';
  }
  return undefined;
}

/** Old decks name the partition in place of the class that is tied to it. */
function classOrPartition(operand: Operand): Settings {
  const { text } = operand;
  return { attributes: { class: STATIC_PARTITIONS.includes(text) ? partitionDigit(text) : classValue(operand) } };
}

function outputDisposition(operand: Operand, queue: 'LST' | 'PUN'): Partial<Attributes> {
  if (operand.text === 'N') refused('output that is not spooled (DISP=N)')(operand);
  if (operand.text === 'T') refused('spooling to tape (DISP=T)')(operand);
  return { disposition: queue === 'PUN' ? oneOf(operand, ['D', 'H', 'K', 'L', 'I']) : dispositionValue(operand) };
}

function separators(operand: Operand): Partial<Attributes> {
  const [count, between] = itemsOf(operand, 2);
  return {
    separators: numberIn(count, 0, 9),
    separatesCopies: between !== undefined && oneOf(between, ['Y', 'N']) === 'Y',
  };
}

function warnAfter(operand: Operand): Settings {
  const [first, later = first] = itemsOf(operand, 2).map((item) => numberIn(item, 0, MOST_RECORDS));
  return { warnAfter: [first, later] };
}

function outputStatement(queue: 'LST' | 'PUN', more: Keywords<Settings>): JeclStatement {
  const keywords: Keywords<Settings> = {
    ...attributes({
      ...COMMON_ATTRIBUTES,
      ...OUTPUT_ATTRIBUTES,
      DISP: (operand) => outputDisposition(operand, queue),
      JNM: (operand) => ({ name: nameValue(operand) }),
      JSEP: separators,
    }),
    ...withoutEffect('PWD REMOTE DIST RBC PURGE EXPDAYS EXPHRS'),
    [queue]: (operand: Operand) => ({ device: isLogicalUnit(operand.text) ? operand.text : address(operand) }),
    DEST: (operand) => {
      const { node, user } = destination(operand);
      return { node, attributes: { destination: user } };
    },
    RBS: (operand) => ({ segmentSize: numberIn(operand, 0, MOST_RECORDS) }),
    RBM: warnAfter,
    TADDR: refused('spooling to tape (TADDR)'),
    ...more,
  };
  const dispositionAndClass = (operand: Operand): Settings => {
    const [disposition, outputClass] = matching(operand, /^[A-Z][A-Z0-9]?$/, 'a disposition and a class, such as DA');
    const given = outputDisposition({ ...operand, text: disposition }, queue);
    return { attributes: outputClass ? { ...given, class: outputClass } : given };
  };
  return { keywords, positionals: [dispositionAndClass, keywords.FNO, keywords.COPY, keywords.TADDR, keywords.RBM] };
}

function member(operand: Operand): Settings {
  const [name, type] = matching(operand, MEMBER, 'a member as name.type').split('.');
  return { name, type };
}

/** The old form has the type first, as one letter. */
function book(operand: Operand): Settings {
  const { name, type } = member(operand);
  return type && name?.length === 1 ? { name: type, type: name } : { name, type };
}

const JOB_KEYWORDS: Keywords<Settings> = {
  ...attributes({
    ...COMMON_ATTRIBUTES,
    JNM: (operand) => ({ name: nameValue(operand) }),
    FROM: (operand) => ({ origin: nameValue(operand) }),
    DUETIME: dueTime,
    DUEDAY: dueDays,
    DUEMONTH: (operand) => ({ dueMonths: maskOf(operand, MONTHS, 12, 'months such as (JAN,APR-JUN)') }),
    RERUN: (operand) => ({ skipsMissedRuns: oneOf(operand, ['YES', 'NO']) === 'NO' }),
  }),
  ...withoutEffect('PWD SEC NTFY ECHO ECHOU LOG EOJMSG NORUN BLDG DEPT PROGR ROOM NETACCT'),
  DUEDATE: dueDate,
  DUEFRQ: refused('DUEFRQ'),
  XDEST: (operand) => ({ node: destination(operand).node }),
  LDEST: (operand) => ({ node: destination(operand).node, listUser: destination(operand).user }),
  PDEST: (operand) => ({ node: destination(operand).node, punchUser: destination(operand).user }),
};

export const JECL: Readonly<Record<Verb, JeclStatement>> = {
  JOB: {
    positionals: [JOB_KEYWORDS.JNM, JOB_KEYWORDS.DISP, JOB_KEYWORDS.PRI, classOrPartition],
    keywords: JOB_KEYWORDS,
    verify: verifySchedule,
  },
  EOJ: { positionals: [], keywords: {} },
  LST: {
    ...outputStatement('LST', withoutEffect('FCB LTAB UCS BURST CHARS COPYG DFLT FLASH MODIFY FORMDEF PAGEDEF')),
    abbreviations: ['PRT'],
  },
  PUN: outputStatement('PUN', { EDISPI: (operand) => ({ jobDisposition: dispositionValue(operand) }) }),
  CTL: { positionals: [classOrPartition], keywords: { CLASS: JOB_KEYWORDS.CLASS } },
  SLI: {
    positionals: [book],
    keywords: {
      MEM: member,
      S: (operand) => ({
        sublibraries: itemsOf(operand, MOST_SUBLIBRARIES).map((item) =>
          matching(item, SUBLIBRARY, 'library.sublibrary'),
        ),
      }),
      ICCF: refused('an ICCF library'),
      LIB: refused('an ICCF library'),
    },
    verify: ({ name }) => (name ? undefined : 'SLI needs a member: MEM=name.type'),
  },
  DATA: {
    positionals: [(operand) => ({ name: nameValue(operand) })],
    keywords: {},
    verify: ({ name }) => (name ? undefined : 'DATA needs a name'),
  },
  FLS: { positionals: [(operand) => ({ hold: oneOf(operand, ['HOLD', 'NOHOLD']) === 'HOLD' })], keywords: {} },
  RDR: { positionals: [], keywords: {}, verify: () => 'RDR, which reads from a diskette, is not supported' },
};
