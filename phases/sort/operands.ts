// Reads the values of a control statement's operands. A wrong one is a SyntaxFault at its place.
import { type Codepage, type Operand, SyntaxFault } from '../../src/api/index.js';
import { type Field, type Format, FORMATS, type Span } from './formats.js';

export const LONGEST_RECORD = 32767;

/** Valid on VSE, and refused here. A check of the cards only warns of it. */
export class Unsupported extends SyntaxFault {}

const OTHER_FORMATS = /^(AC|AQ|FL|C[SL]L|CST|C[LT]O|AS[LT]|CSF|FS|SS|PD0|D[12]|L[SO]|T[SO]|O[LT]|Y2[A-Z])$/;

export function fault(operand: Operand, text: string): SyntaxFault {
  return new SyntaxFault(text, operand.offset);
}

function shown({ kind, text }: Operand): string {
  return kind === 'omitted' ? 'nothing' : kind === 'list' ? 'a list' : text;
}

export function unexpected(operand: Operand, wanted: string): SyntaxFault {
  return fault(operand, `${wanted} is expected, not ${shown(operand)}`);
}

/** The items of a list; a single value is a list of one. */
export function itemsOf(operand: Operand): readonly Operand[] {
  return operand.kind === 'list' ? operand.items : [operand];
}

export const isNumber = (operand: Operand | undefined): boolean =>
  operand?.kind === 'word' && /^\d+$/.test(operand.text);

export function numberOf(operand: Operand, lowest: number, highest: number, what = 'a number'): number {
  const value = Number(operand.text);
  if (isNumber(operand) && value >= lowest && value <= highest) return value;
  throw unexpected(operand, `${what} from ${lowest} to ${highest}`);
}

export function choiceOf<const Choice extends string>(operand: Operand, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === operand.text);
  if (choice === undefined) throw unexpected(operand, `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`);
  return choice;
}

export function formatOf(operand: Operand): Format {
  const names = FORMATS.map(({ name }) => name);
  const format = FORMATS[names.indexOf(operand.text)];
  if (format) return format;
  const text = `the format ${shown(operand)} is not supported; the formats are ${names.join(', ')}`;
  throw OTHER_FORMATS.test(operand.text) ? new Unsupported(text, operand.offset) : fault(operand, text);
}

/** The bytes of C'text' or X'hex', if the word is one of them. */
export function constantOf(operand: Operand, codepage: Codepage, word: string = operand.text): Buffer | undefined {
  const [, type, body] = /^([CX])'(.*)'$/.exec(word) ?? [];
  if (type === undefined) return undefined;
  if (body === '') throw fault(operand, 'a constant cannot be empty');
  if (type === 'C') return codepage.encode(body.replaceAll("''", "'"));
  if (!/^([0-9A-F]{2})+$/i.test(body)) throw fault(operand, `${word} is not made of pairs of hexadecimal digits`);
  return Buffer.from(body, 'hex');
}

/** Walks through a list such as (1,5,CH,A,9,2,PD,D). */
export class ListReader {
  private readonly items: readonly Operand[];
  private index = 0;

  /** `format` is that of the FORMAT operand, for fields that name none. */
  constructor(
    private readonly list: Operand,
    private readonly format?: Format,
  ) {
    if (list.kind !== 'list') throw unexpected(list, 'a list in parentheses');
    this.items = list.items;
  }

  peek(ahead = 0): Operand | undefined {
    return this.items[this.index + ahead];
  }

  take(what: string): Operand {
    const item = this.items[this.index++];
    if (!item) throw fault(this.items.at(-1) ?? this.list, `the list ends where ${what} is expected`);
    return item;
  }

  span(position: Operand = this.take('a position')): Span {
    const offset = bytesOf(position, 'a position') - 1;
    return { offset, length: bytesOf(this.take('a length'), 'a length') };
  }

  /** A position, a length and a format. `followers` are the words that may come next when the format is left out. */
  field(followers: readonly string[]): Field {
    const start = this.take('a position');
    const span = this.span(start);
    const next = this.peek();
    const named = next !== undefined && !isNumber(next) && !followers.includes(next.text);
    const format = named ? formatOf(this.take('a format')) : this.format;
    if (!format) throw fault(start, 'the field has no format, and the statement no FORMAT operand');
    if (span.length > format.longest) throw fault(start, `a ${format.name} field has at most ${format.longest} bytes`);
    return { ...span, format };
  }
}

/** Old decks write whole bytes as 5. or 5.0, in the notation that counts bits after the period. */
function bytesOf(operand: Operand, what: string): number {
  if (/^\d*\.[1-7]$/.test(operand.text)) {
    throw new Unsupported('fields that start or end within a byte are not supported', operand.offset);
  }
  return numberOf({ ...operand, text: operand.text.replace(/\.0?$/, '') }, 1, LONGEST_RECORD, what);
}
