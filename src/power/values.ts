// The values that operands take, in JECL and in commands alike. Each function throws a SyntaxFault for a wrong one.
import type { Operand } from '../api/syntax/operands.js';
import { nearestSpelling, SyntaxFault } from '../api/syntax/parser.js';
import { parseCuu } from '../supervisor/io/units.js';
import { type Attributes, HIGHEST_PRIORITY } from './store/entry.js';

export const NAME = /^[A-Z0-9$#@][A-Z0-9$#@./_-]{0,7}$/;
export const CLASS = /^[A-Z0-9]$/;
const USER_TEXT_LENGTH = 16;
const MOST_COPIES = 255;

/** The keywords of a statement or command, each with the function that reads its value. */
export type Keywords<Result> = Readonly<Record<string, (operand: Operand) => Result>>;

export function wrong(operand: Operand, wanted: string): SyntaxFault {
  const { keyword, kind, text, offset } = operand;
  if (kind === 'omitted') {
    return new SyntaxFault(`${keyword ? `${keyword}= has no value` : 'an operand is missing'}; give ${wanted}`, offset);
  }
  const shown = keyword === 'PWD' ? '' : kind === 'list' ? '(...)' : text;
  return new SyntaxFault(`${keyword ? `${keyword}=` : ''}${shown} is wrong; give ${wanted}`, offset);
}

export function suggestion(word: string, candidates: readonly string[]): string {
  const nearest = nearestSpelling(word, candidates);
  return nearest ? `; did you mean ${nearest}?` : '';
}

export function byKeyword<Result>(keywords: Keywords<Result>, operand: Operand): Result {
  const { keyword = '', offset } = operand;
  if (Object.hasOwn(keywords, keyword)) return keywords[keyword](operand);
  throw new SyntaxFault(`${keyword} is not a keyword here${suggestion(keyword, Object.keys(keywords))}`, offset);
}

export function matching(operand: Operand, pattern: RegExp, wanted: string): string {
  if (operand.kind !== 'word' || !pattern.test(operand.text)) throw wrong(operand, wanted);
  return operand.text;
}

export function oneOf<Word extends string>(operand: Operand, words: readonly Word[]): Word {
  const word = words.find((candidate) => operand.kind === 'word' && candidate === operand.text);
  if (word) return word;
  throw wrong(operand, words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0]);
}

export function numberIn(operand: Operand, lowest: number, highest: number): number {
  const wanted = `a number from ${lowest} to ${highest}`;
  const number = Number(matching(operand, /^\d+$/, wanted));
  if (number < lowest || number > highest) throw wrong(operand, wanted);
  return number;
}

export function address(operand: Operand): number {
  const cuu = parseCuu(operand.text);
  if (cuu === undefined) throw wrong(operand, 'a device address');
  return cuu;
}

/** The items of a list, or the operand alone. A fault in one names the keyword. */
export function itemsOf(operand: Operand, most: number): Operand[] {
  if (operand.items.length > most) throw wrong(operand, `at most ${most} values`);
  return operand.kind === 'list' ? operand.items.map((item) => ({ ...item, keyword: operand.keyword })) : [operand];
}

export const nameValue = (operand: Operand): string => matching(operand, NAME, 'a name of 1 to 8 letters and digits');
export const classValue = (operand: Operand): string => matching(operand, CLASS, 'one letter or digit');
export const priorityValue = (operand: Operand): number => numberIn(operand, 0, HIGHEST_PRIORITY);
export const copiesValue = (operand: Operand): number => numberIn(operand, 1, MOST_COPIES);
export const formValue = (operand: Operand): string => matching(operand, /^[A-Z0-9$#@./-]{1,4}$/, '1 to 4 characters');
export const dispositionValue = (operand: Operand): string => oneOf(operand, ['D', 'H', 'K', 'L']);

export function classesValue(operand: Operand): string {
  return matching(operand, /^[A-Z0-9]{1,4}$/, 'one to four classes');
}

/** N means any system. */
export function systemValue(operand: Operand): string {
  const id = classValue(operand);
  return id === 'N' ? '' : id;
}

function userText(operand: Operand): string {
  if (operand.kind === 'list' || operand.kind === 'omitted' || operand.text.length > USER_TEXT_LENGTH) {
    throw wrong(operand, `up to ${USER_TEXT_LENGTH} characters`);
  }
  return operand.text;
}

/** What JOB, LST, PUN and PALTER all set. */
export const COMMON_ATTRIBUTES: Keywords<Partial<Attributes>> = {
  CLASS: (operand) => ({ class: classValue(operand) }),
  DISP: (operand) => ({ disposition: dispositionValue(operand) }),
  PRI: (operand) => ({ priority: priorityValue(operand) }),
  SYSID: (operand) => ({ systemId: systemValue(operand) }),
  USER: (operand) => ({ user: userText(operand) }),
  UINF: (operand) => ({ user: userText(operand) }),
};

/** What LST, PUN and PALTER set for output. */
export const OUTPUT_ATTRIBUTES: Keywords<Partial<Attributes>> = {
  COPY: (operand) => ({ copies: copiesValue(operand) }),
  FNO: (operand) => ({ form: formValue(operand) }),
};
