// Reads an IPL procedure into plain data. A wrong command is reported with its place, before anything starts.
import { foldCase, type Operand, operandField, parseOperands } from '../api/syntax/operands.js';
import { nearestSpelling, SyntaxFault } from '../api/syntax/parser.js';
import { DISK_TYPES } from '../machine/disk/geometry.js';
import { HostError } from '../machine/errors.js';
import { hostLines } from '../machine/host-text.js';
import { UNIT_RECORD_TYPES } from '../machine/unit-record.js';
import { parseCuu } from '../supervisor/io/units.js';
import { MOST_CPUS } from '../supervisor/locks/lock-file.js';
import { TAPE_TYPES } from './definition.js';
import type { TextFile } from './installation.js';

const STATEMENT_COLUMNS = 72;

export interface AddedDevice {
  readonly kind: 'ckd' | 'fba' | 'tape' | 'unit record';
  readonly type: string;
  readonly shared: boolean;
  /** file:line, for a message about it. */
  readonly place: string;
}

export interface LockFileDefinition {
  readonly volser?: string;
  readonly address?: number;
  /** In cylinders or in blocks. */
  readonly architecture: 'ckd' | 'fba';
  readonly start: number;
  readonly count: number;
  readonly format: boolean;
  readonly cpus: number;
  readonly place: string;
}

export interface IplPlan {
  readonly added: Map<number, AddedDevice>;
  readonly deleted: Set<number>;
  /** The keywords of DEF and SYS. */
  readonly parameters: Map<string, string>;
  lockFile?: LockFileDefinition;
}

type Handler = (plan: IplPlan, operands: readonly Operand[], place: string) => void;

/** These size tables and paging, which the emulator has no need of. */
const withoutEffect: Handler = () => {};

const COMMANDS: Readonly<Record<string, Handler>> = {
  ADD: add,
  DEL: remove,
  DEF: (plan, operands) =>
    keywords(operands, ['SYSCAT', 'SYSREC']).forEach(({ text }, key) => plan.parameters.set(key, text)),
  DLF: defineLockFile,
  SYS: setSystemOptions,
  SET: (plan, operands) =>
    keywords(operands, ['ZONE', 'ZONEDEF', 'ZONEBDY', 'XPCC', 'APPCVM']).forEach(({ text }, key) =>
      plan.parameters.set(key, text),
    ),
  DLA: withoutEffect,
  DPD: withoutEffect,
  SVA: withoutEffect,
};

export function parseIplProcedure({ path, bytes }: TextFile): IplPlan {
  const plan: IplPlan = { added: new Map(), deleted: new Set(), parameters: new Map() };
  hostLines(bytes).forEach((line, index) => {
    const text = foldCase(line.slice(0, STATEMENT_COLUMNS));
    // The first line names the console and the supervisor, of which there is one.
    if (/^\s*(\*|\/[*+]|$|[0-9A-F]{3,4},\$)/.test(text)) return;
    const [head, verb] = /^\s*(\S+)\s*/.exec(text) as RegExpExecArray;
    const place = `${path}:${index + 1}`;
    if (!Object.hasOwn(COMMANDS, verb)) {
      throw new HostError(`${place}:1: error: ${verb} is not an IPL command${hint(verb, Object.keys(COMMANDS))}`);
    }
    try {
      COMMANDS[verb](plan, parseOperands(operandField(text.slice(head.length))), place);
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      throw new HostError(`${place}:${head.length + error.offset + 1}: error: ${verb}: ${error.message}`);
    }
  });
  return plan;
}

function hint(word: string, known: readonly string[]): string {
  const nearest = nearestSpelling(word, known);
  return nearest ? `; did you mean ${nearest}?` : '';
}

function addresses(range: Operand | undefined): number[] {
  const [first, last = first, ...rest] = (range?.text ?? '').split(/:|\.\./).map((cuu) => parseCuu(cuu) ?? NaN);
  if (!(first <= last) || rest.length > 0) throw new SyntaxFault('expected cuu or cuu:cuu', range?.offset ?? 0);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function add(plan: IplPlan, [range, device, ...options]: readonly Operand[], place: string): void {
  if (!device?.text) throw new SyntaxFault('expected cuu,type', range?.offset ?? 0);
  const type = device.text;
  const disk = { ECKD: 'ckd', FBA: 'fba' }[type] ?? DISK_TYPES.find(({ name }) => name === type)?.architecture;
  const kind = disk ?? (TAPE_TYPES.includes(type) ? 'tape' : Object.hasOwn(UNIT_RECORD_TYPES, type) && 'unit record');
  if (!kind) throw new SyntaxFault(`device type ${type} is not supported`, device.offset);
  const wrong = options.find(({ text }) => !(text === 'SHR' ? disk : /^(EML|[0-9A-F]{2}|)$/.test(text)));
  if (wrong) throw new SyntaxFault(`${wrong.text} is not an option of this device`, wrong.offset);
  const shared = options.some(({ text }) => text === 'SHR');
  for (const address of addresses(range)) {
    plan.added.set(address, { kind: kind as AddedDevice['kind'], type, shared, place });
  }
}

function remove(plan: IplPlan, [range, extra]: readonly Operand[]): void {
  if (extra) throw new SyntaxFault('expected one cuu or cuu:cuu', extra.offset);
  for (const address of addresses(range)) plan.deleted.add(address);
}

function keywords(operands: readonly Operand[], known: readonly string[]): Map<string, Operand> {
  const wrong = operands.find(({ keyword = '' }) => !known.includes(keyword));
  const word = wrong?.keyword ?? wrong?.text ?? '';
  if (wrong) throw new SyntaxFault(`${word} is not supported here${hint(word, known)}`, wrong.offset);
  return new Map(operands.map((operand) => [operand.keyword ?? '', operand]));
}

function setSystemOptions(plan: IplPlan, operands: readonly Operand[]): void {
  const known = 'SEC JA NPARTS DASDFP BUFSIZE CHANQ SDSIZE SPSIZE PASIZE RSIZE SERVPART TRKHLD BUFLD VMCF QUIESCE ATL';
  for (const [keyword, { text, items, offset }] of keywords(operands, known.split(' '))) {
    const value = items[0]?.text ?? text;
    if (keyword === 'SEC' && value !== 'YES' && value !== 'NO') throw new SyntaxFault('SEC is YES or NO', offset);
    plan.parameters.set(keyword, value);
  }
}

function defineLockFile(plan: IplPlan, operands: readonly Operand[], place: string): void {
  const given = keywords(operands, ['VOLID', 'UNIT', 'CYL', 'NCYL', 'BLK', 'NBLK', 'DSF', 'TYPE', 'NCPU']);
  const number = (keyword: string, least: number, most: number, absent = NaN): number => {
    const operand = given.get(keyword);
    const value = operand ? (/^\d+$/.test(operand.text) ? Number(operand.text) : NaN) : absent;
    if (value >= least && value <= most) return value;
    throw new SyntaxFault(`${keyword} must be a number from ${least} to ${most}`, operand?.offset ?? 0);
  };
  const type = given.get('TYPE');
  if (type && type.text !== 'F' && type.text !== 'N') throw new SyntaxFault('TYPE is F or N', type.offset);
  if (given.has('VOLID') === given.has('UNIT')) throw new SyntaxFault('one of VOLID and UNIT is needed', 0);
  const stray = given.has('BLK') ? (given.get('CYL') ?? given.get('NCYL')) : given.get('NBLK');
  if (stray) throw new SyntaxFault('give CYL and NCYL, or BLK and NBLK', stray.offset);
  const extent = given.has('BLK')
    ? ({ architecture: 'fba', start: number('BLK', 2, 2 ** 31), count: number('NBLK', 2, 65535, 80) } as const)
    : ({ architecture: 'ckd', start: number('CYL', 1, 65535), count: number('NCYL', 1, 100, 1) } as const);
  const address = given.has('UNIT') ? addresses(given.get('UNIT'))[0] : undefined;
  const cpus = number('NCPU', 2, MOST_CPUS, 4);
  plan.lockFile = { volser: given.get('VOLID')?.text, address, ...extent, format: type?.text === 'F', cpus, place };
}
