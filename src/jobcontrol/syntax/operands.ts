// Checks of single operands. Each returns the value, or throws a Fault that says what was expected.
import { type Operand, parseOperands } from '../../api/syntax/operands.js';
import { nearestSpelling, SyntaxFault } from '../../api/syntax/parser.js';
import { isLogicalUnit } from '../../supervisor/io/logical-units.js';
import { parseCuu } from '../../supervisor/io/units.js';
import { KILOBYTE, MEGABYTE } from '../../supervisor/system.js';
import { parseZone } from '../../supervisor/time-zone.js';
import { Fault } from './fault.js';

export type { Operand };

/** The output of DOS/360's stand-alone utilities, and the page data set of DOS/VS. */
const OLD_UNITS = ['SYSOPT', 'SYSVIS'];

/** A value, and the offset of the operand that gave it. */
export interface Placed<Value> {
  readonly value: Value;
  readonly at: number;
}

/** Runs a grammar, and turns its complaint into a Fault. */
export function parsed<Result>(parser: (text: string) => Result, text: string): Result {
  try {
    return parser(text);
  } catch (error) {
    throw error instanceof SyntaxFault ? new Fault(error.message, error.offset) : error;
  }
}

/** The operands of a field. Those up to `atLeast` that are not there count as omitted. */
export function operandsOf(text: string, atLeast = 0, atMost = Infinity): readonly Operand[] {
  const given = parsed(parseOperands, text);
  if (given.length > atMost) throw new Fault(`there can be only ${atMost} operand(s)`, given[atMost].offset);
  const omitted: Operand = { kind: 'omitted', text: '', items: [], offset: text.length };
  return given.length >= atLeast ? given : [...given, ...Array<Operand>(atLeast - given.length).fill(omitted)];
}

export function isOmitted(operand: Operand | undefined): boolean {
  return operand === undefined || (operand.kind === 'omitted' && operand.keyword === undefined);
}

export function optional<Value>(operand: Operand | undefined, read: (operand: Operand) => Value): Value | undefined {
  return operand === undefined || isOmitted(operand) ? undefined : read(operand);
}

/** The items of a list, or the one value that stands for a list. */
export function itemsOf(operand: Operand): readonly Operand[] {
  return operand.kind === 'list' ? operand.items : [valueOf(operand)];
}

/** What follows KEYWORD=. */
export function valueOf({ keyword, ...value }: Operand): Operand {
  return keyword === undefined ? value : { ...value, offset: value.offset + keyword.length + 1 };
}

export function expected(what: string, operand: Operand, kind?: Fault['kind']): Fault {
  if (isOmitted(operand)) return new Fault(`${what} is missing`, operand.offset, kind);
  const shown = { word: operand.text, quoted: `'${operand.text}'`, list: 'a list', omitted: '' }[operand.kind];
  return new Fault(
    `expected ${what}, not ${operand.keyword ? `${operand.keyword}=` : ''}${shown}`,
    operand.offset,
    kind,
  );
}

export function suggestion(wrong: string, candidates: readonly string[]): string {
  const nearest = wrong.length > 2 ? nearestSpelling(wrong, candidates) : undefined;
  return nearest ? `; did you mean ${nearest}?` : '';
}

export function wordOf(operand: Operand): string | undefined {
  return operand.kind === 'word' && operand.keyword === undefined ? operand.text : undefined;
}

export function matching(operand: Operand, pattern: RegExp, what: string): string {
  const text = wordOf(operand);
  if (text === undefined || !pattern.test(text)) throw expected(what, operand);
  return text;
}

export function oneOf<const Word extends string>(operand: Operand, words: readonly Word[]): Word {
  const found = words.find((word) => word === wordOf(operand));
  if (found) return found;
  throw expected(words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0], operand);
}

export function number(operand: Operand, what: string, least: number, most: number): number {
  const description = `${what} from ${least} to ${most}`;
  const value = Number(matching(operand, /^\d+$/, description));
  if (value < least || value > most) throw expected(description, operand);
  return value;
}

export function quoted(operand: Operand, what: string, longest: number): string {
  if (operand.kind !== 'quoted' || operand.keyword) throw expected(`${what} in quotes`, operand);
  if (operand.text.length <= longest) return operand.text;
  throw new Fault(`${what} has ${operand.text.length} characters; the limit is ${longest}`, operand.offset);
}

export function name(operand: Operand, what: string, longest: number): string {
  const description = `${what} of 1 to ${longest} letters and digits`;
  const text = matching(operand, /^[A-Z0-9@#$/_.-]+$/, description);
  if (text.length > longest) throw expected(description, operand);
  return text;
}

export function volser(operand: Operand): string {
  const unquoted: Operand = operand.kind === 'quoted' ? { ...operand, kind: 'word' } : operand;
  return name(unquoted, 'a volume serial number', 6);
}

export function byteSize(operand: Operand): number {
  const text = matching(operand, /^\d{1,7}[KM]$/, 'a size such as 256K or 2M');
  return parseInt(text) * (text.endsWith('K') ? KILOBYTE : MEGABYTE);
}

export function cuu(operand: Operand): number {
  const address = parseCuu(wordOf(operand) ?? '');
  if (address === undefined) throw expected("a device address such as 181 or X'181'", operand);
  return address;
}

/** In minutes east of Greenwich. */
export function zone(operand: Operand): number {
  const minutesEast = parseZone(wordOf(operand) ?? '');
  if (minutesEast === undefined) throw expected('EAST/hh/mm or WEST/hh/mm', operand);
  return minutesEast;
}

export function logicalUnit(operand: Operand, alsoValid: readonly string[] = []): string {
  const text = wordOf(operand) ?? '';
  if (isLogicalUnit(text) || alsoValid.includes(text)) return text;
  if (OLD_UNITS.includes(text)) {
    throw new Fault(`${text} is a logical unit of an older release`, operand.offset, 'unsupported');
  }
  throw expected('a logical unit such as SYSLST, or SYS000 to SYS254', operand, 'logicalUnit');
}

/**
 * Reads operands that may come in any order. A reader named `KEY=` gets the value of that keyword,
 * and one named `WORD` is called for that word.
 */
export function readKeywords(operands: readonly Operand[], readers: Record<string, (value: Operand) => void>): void {
  const seen = new Set<string>();
  for (const operand of operands) {
    if (isOmitted(operand)) {
      throw new Fault('an operand is missing; a statement that is continued needs a mark in column 72', operand.offset);
    }
    const key = operand.keyword === undefined ? operand.text : `${operand.keyword}=`;
    if (!Object.hasOwn(readers, key)) {
      const shown = key || 'a list';
      throw new Fault(`${shown} is not an operand here${suggestion(key, Object.keys(readers))}`, operand.offset);
    }
    if (seen.has(key)) throw new Fault(`${key} is given twice`, operand.offset);
    seen.add(key);
    readers[key](valueOf(operand));
  }
}

/** Of words that contradict each other, none may silently win. */
export function atMostOneOf(operands: readonly Operand[], words: readonly string[]): void {
  const [first, ...others] = operands.filter((operand) => words.includes(wordOf(operand) ?? ''));
  const second = others.find(({ text }) => text !== first.text);
  if (second) throw new Fault(`${second.text} does not go with ${first.text}`, second.offset);
}
