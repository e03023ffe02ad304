// SDAID's OUTDEV and TRACE statements. Their operands are separated by blanks, and a list stands in parentheses.
import { LINE_16M } from '../../machine/storage.js';
import { SUPERVISOR_MAP } from '../../supervisor/control-blocks.js';
import { parseCuu } from '../../supervisor/io/units.js';
import { KILOBYTE } from '../../supervisor/system.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import { type EntryContent, type EventKind, phaseOf, type TraceEvent } from '../../supervisor/trace/events.js';
import { SVC } from '../../supervisor/trace/hooks.js';
import { MESSAGES } from './messages.js';

type Filter = (event: TraceEvent) => boolean;

export interface OutputChoice {
  tape?: number;
  printer?: number;
  bufferBytes?: number;
}

export interface Trace {
  readonly kind: EventKind;
  readonly filters: Filter[];
  content: EntryContent;
  /** The occurrences that are traced, counted from 1. */
  first: number;
  last: number;
  /** What happens at each of them. */
  then?: 'HALT' | 'TERMINATE';
  readonly units: number[];
}

interface Operand {
  readonly keyword: string;
  readonly values: readonly string[];
}

const DEFAULT_CCW_DATA = 32;
const MOST_CCW_DATA = 256;
const NEED_A_PROCESSOR = ['INSTRUCTION', 'BRANCH', 'STORAGE', 'EXTERNAL', 'MONITORCALL'];
const SPELLINGS: Readonly<Record<string, string>> = {
  SIO: 'SSCH',
  INST: 'INSTRUCTION',
  BR: 'BRANCH',
  ST: 'STORAGE',
  STOR: 'STORAGE',
  EXT: 'EXTERNAL',
  MON: 'MONITORCALL',
  PGML: 'PGMLOAD',
  PGMC: 'PGMCHECK',
  CA: 'CANCEL',
  T: 'TAPE',
  P: 'PRINTER',
  BU: 'BUFFER',
  AR: 'AREA',
  OUTP: 'OUTPUT',
  OPT: 'OPTION',
  ADDRESS: 'ADDR',
  ADD: 'ADDR',
  OCC: 'OCCURRENCE',
  PH: 'PHASE',
};

export const wrong = (problem: string): DiagnosisError => new DiagnosisError(MESSAGES.wrongStatement({ problem }));

function operandsOf(text: string): Operand[] {
  const tidy = text.replace(/ *([=:]) */g, '$1');
  return (tidy.match(/(?:[^ ,(]|\([^)]*\)?)+/g) ?? []).map((part) => {
    const [, keyword, value] = /^([A-Z]+)(?:=(\([^()]+\)|[^()]+))?$/.exec(part) ?? [];
    if (!keyword) throw wrong(`${part} IS NOT OF THE FORM KEYWORD=VALUE`);
    return { keyword: SPELLINGS[keyword] ?? keyword, values: value?.match(/[^ ,()]+/g) ?? [] };
  });
}

function need(valid: unknown, { keyword, values }: Operand, wanted: string): asserts valid {
  if (!valid) throw wrong(`${keyword} TAKES ${wanted}${values.length > 0 ? `, NOT ${values.join(',')}` : ''}`);
}

function matching(operand: Operand, pattern: RegExp, wanted: string, most = Infinity): readonly string[] {
  const { values } = operand;
  need(values.length > 0 && values.length <= most && values.every((value) => pattern.test(value)), operand, wanted);
  return values;
}

function addresses(operand: Operand, most?: number): number[] {
  return matching(operand, /^0?[0-9A-F]{3}$/, 'A DEVICE ADDRESS', most).map((cuu) => parseCuu(cuu.slice(-3)) ?? 0);
}

export function parseOutdev(text: string): OutputChoice {
  const choice: OutputChoice = {};
  const most = SUPERVISOR_MAP.sdaidBuffer.length / KILOBYTE;
  for (const operand of operandsOf(text)) {
    if (operand.keyword === 'TAPE') [choice.tape] = addresses(operand, 1);
    else if (operand.keyword === 'PRINTER') [choice.printer] = addresses(operand, 1);
    else if (operand.keyword === 'BUFFER') {
      const size = parseInt(matching(operand, /^\d+K?$/, `4 TO ${most} KILOBYTES`, 1)[0]);
      need(size >= 4 && size <= most, operand, `4 TO ${most} KILOBYTES`);
      choice.bufferBytes = size * KILOBYTE;
    } else throw wrong(`OUTDEV TAKES TAPE, PRINTER OR BUFFER, NOT ${operand.keyword}`);
  }
  if (Object.keys(choice).length === 0) throw wrong('OUTDEV NEEDS TAPE, PRINTER OR BUFFER');
  if (choice.tape !== undefined && choice.printer !== undefined) {
    throw wrong('OUTDEV TAKES A TAPE OR A PRINTER, NOT BOTH');
  }
  return choice;
}

/** A name that ends with an asterisk stands for all that start like it. */
function named(operand: Operand, nameOf: (event: TraceEvent) => string | undefined): Filter {
  const names = matching(operand, /^[^*]*\*?$/, 'A NAME');
  return (event) => {
    const name = nameOf(event) ?? '';
    return names.some((wanted) => (wanted.endsWith('*') ? name.startsWith(wanted.slice(0, -1)) : name === wanted));
  };
}

function svcNumbers(operand: Operand): Filter | undefined {
  if (operand.values.length === 0 || operand.values.join() === '*') return undefined;
  const known: number[] = Object.values(SVC);
  const numbers = matching(operand, /^[0-9A-F]{1,2}$/, '* OR NUMBERS IN HEX').map((value) => parseInt(value, 16));
  const listed = known.map((number) => number.toString(16).toUpperCase()).join(',');
  need(
    numbers.every((number) => known.includes(number)),
    operand,
    `THE CALLS THAT ARE EMULATED (${listed})`,
  );
  return ({ number = -1 }) => numbers.includes(number);
}

function getvisArea(operand: Operand): Filter | undefined {
  if (operand.values.length === 0) return undefined;
  const [area] = matching(operand, /^(PAR(TITION)?|SVA)$/, 'PARTITION OR SVA', 1);
  return ({ getvis }) => (getvis?.area === 'SVA') === (area === 'SVA');
}

function noValue(operand: Operand): undefined {
  need(operand.values.length === 0 || operand.values.join() === '*', operand, 'NO VALUE');
}

/** Each type reads the value that may follow its name. */
const TYPES: Readonly<Partial<Record<string, (operand: Operand) => Filter | undefined>>> = {
  IO: noValue,
  SSCH: noValue,
  SVC: svcNumbers,
  GETVIS: getvisArea,
  LOCK: noValue,
  PGMLOAD: noValue,
  PGMCHECK: noValue,
  CANCEL: noValue,
};

function readOutput(operand: Operand, trace: Trace): void {
  for (const value of matching(operand, /./, 'TOD, GREG, CCB, CCW OR CCWD=N')) {
    const [, name, bytes] = /^(TOD|GREG|CCB|CCW|CCWD)(?:(?<=CCWD)=(\d+))?$/.exec(value) ?? [];
    need(
      name && Number(bytes ?? 0) <= MOST_CCW_DATA,
      { ...operand, values: [value] },
      `TOD, GREG, CCB, CCW OR CCWD=N, UP TO ${MOST_CCW_DATA}`,
    );
    if (name.startsWith('CC')) onlyFor(trace, name, 'IO', 'SSCH');
    const ccwDataBytes = name === 'CCWD' ? Number(bytes ?? DEFAULT_CCW_DATA) : (trace.content.ccwDataBytes ?? 0);
    const parts = { TOD: { time: true }, GREG: { registers: true }, CCB: { ccb: true } }[name];
    trace.content = { ...trace.content, ...(parts ?? { ccb: true, ccwDataBytes }) };
  }
}

function readOptions(operand: Operand, trace: Trace): void {
  const valid = /^(NOJCL|H(ALT)?|TERM(INATE)?|OCC(URRENCE)?=\d+(:(\d+|\*))?)$/;
  for (const value of matching(operand, valid, 'NOJCL, HALT, TERMINATE OR OCCURRENCE=N:M')) {
    if (value === 'NOJCL') {
      trace.filters.push(({ task: { partition } }) => partition.phase !== undefined || partition.id === 'AR');
    } else if (!value.startsWith('OCC')) trace.then = value.startsWith('H') ? 'HALT' : 'TERMINATE';
    else {
      const [first, last = first] = value.split('=')[1].split(':');
      [trace.first, trace.last] = [Number(first), last === '*' ? Infinity : Number(last)];
      need(trace.first >= 1 && trace.first <= trace.last, operand, 'OCCURRENCES FROM 1 UP');
    }
  }
}

function onlyFor({ kind }: Trace, keyword: string, ...kinds: readonly EventKind[]): void {
  if (!kinds.includes(kind)) throw wrong(`${keyword} GOES WITH TRACE ${kinds.join(' OR ')}`);
}

const OPERANDS: Readonly<Partial<Record<string, (operand: Operand, trace: Trace) => Filter | void>>> = {
  AREA(operand) {
    const ids = matching(operand, /^(ALL|SUP|AR|BG|F[1-9AB]|[C-EG-Z][1-9A-Z])$/, 'ALL, SUP OR A PARTITION');
    return ({ task: { partition } }) => ids.some((id) => id === 'ALL' || partition.id === (id === 'SUP' ? 'AR' : id));
  },
  JOBNAME: (operand) => named(operand, ({ task }) => task.partition.jobName),
  PHASE: (operand, { kind }) => named(operand, ({ task, name }) => (kind === 'PGMLOAD' ? name : phaseOf(task))),
  UNIT(operand, trace) {
    onlyFor(trace, 'UNIT', 'IO', 'SSCH');
    trace.units.push(...addresses(operand));
  },
  RESOURCE(operand, trace) {
    onlyFor(trace, 'RESOURCE', 'LOCK');
    return named(operand, ({ name }) => name);
  },
  SUBPOOL(operand, trace) {
    onlyFor(trace, 'SUBPOOL', 'GETVIS');
    return named(operand, ({ getvis }) => getvis?.subpool);
  },
  LOC(operand, trace) {
    onlyFor(trace, 'LOC', 'GETVIS');
    const [place] = matching(operand, /^(ANY|BELOW)$/, 'ANY OR BELOW', 1);
    return ({ getvis }) => place === 'ANY' || (getvis?.address ?? 0) < LINE_16M;
  },
  ADDR: (operand) => void matching(operand, /^0+:\*$/, '0:* ALONE, SINCE NO INSTRUCTIONS RUN', 1),
  OUTPUT: readOutput,
  OPTION: readOptions,
};

export function parseTrace(text: string): Trace {
  const [type, ...operands] = operandsOf(text);
  const name = type?.keyword ?? '';
  if (NEED_A_PROCESSOR.includes(name)) throw wrong(`TRACE ${name} IS NOT SUPPORTED, SINCE NO PROCESSOR IS EMULATED`);
  const readValue = TYPES[name];
  if (!readValue) throw wrong(`TRACE TAKES ${Object.keys(TYPES).join(', ')}${name && `, NOT ${name}`}`);
  const trace: Trace = { kind: name as EventKind, filters: [], content: {}, first: 1, last: Infinity, units: [] };
  const filters = [readValue(type)];
  for (const operand of operands) {
    const read = OPERANDS[operand.keyword];
    if (!read) throw wrong(`${operand.keyword} IS NOT SUPPORTED. TRACE TAKES ${Object.keys(OPERANDS).join(', ')}`);
    filters.push(read(operand, trace) ?? undefined);
  }
  trace.filters.push(...filters.filter((filter) => filter !== undefined));
  if (trace.units.length > 0) trace.filters.push(({ unit }) => trace.units.includes(unit?.address ?? -1));
  return trace;
}
