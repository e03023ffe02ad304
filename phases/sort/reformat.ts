// The FIELDS operand of INREC and OUTREC: a new record made of fields of the old one and of constants.
import { BLANK, type Codepage, copyBytes, type Operand } from '../../src/api/index.js';
import type { Span } from './formats.js';
import { constantOf, fault, isNumber, ListReader, LONGEST_RECORD, numberOf, unexpected } from './operands.js';

export interface Move extends Span {
  readonly to: number;
}

export interface Reformatting {
  /** The fixed part of the new record, with the constants in their places. */
  readonly template: Buffer;
  readonly moves: readonly Move[];
  /** A last position without a length: the rest of a variable record follows from this offset. */
  readonly tail?: number;
}

export function parseReformatting(operand: Operand, codepage: Codepage): Reformatting {
  const reader = new ListReader(operand);
  const pieces: Buffer[] = [];
  const moves: Move[] = [];
  let length = 0;
  let tail: number | undefined;
  const append = (item: Operand, count: number, fill: Buffer | number): void => {
    if ((length += count) > LONGEST_RECORD) {
      throw fault(item, `the record would be longer than ${LONGEST_RECORD} bytes`);
    }
    pieces.push(Buffer.alloc(count, fill));
  };
  while (reader.peek()) {
    const taken = reader.take('a field');
    const [, column, text] = /^(?:(\d+):)?(.*)$/.exec(taken.text) ?? [];
    const item = { ...taken, text };
    if (Number(column) <= length) throw fault(item, `column ${column} lies within what comes before it`);
    if (column !== undefined) append(item, Number(column) - 1 - length, BLANK);
    if (!isNumber(item)) {
      const [, times, word] = /^(\d*)(.*)$/.exec(text) ?? [];
      const constant = word === 'X' ? Buffer.of(BLANK) : word === 'Z' ? Buffer.of(0) : constantOf(item, codepage, word);
      if (!constant) throw unexpected(item, "a position and length, nX, nZ, nC'text' or nX'hex'");
      append(item, constant.length * numberOf({ ...item, text: times || '1' }, 1, LONGEST_RECORD), constant);
    } else if (reader.peek()) {
      const span = reader.span(item);
      moves.push({ ...span, to: length });
      append(item, span.length, 0);
    } else {
      tail = numberOf(item, 1, LONGEST_RECORD, 'a position') - 1;
    }
  }
  return { template: Buffer.concat(pieces), moves, tail };
}

/** The length of what a record of this length becomes. */
export function reformattedLength({ template, tail }: Reformatting, length: number): number {
  return template.length + (tail === undefined ? 0 : Math.max(0, length - tail));
}

/** Builds the new record at the start of `target`, which must begin as a copy of the template. Returns its length. */
export function reformat(how: Reformatting, bytes: Buffer, start: number, length: number, target: Buffer): number {
  for (const move of how.moves) copyBytes(bytes, start + move.offset, target, move.to, move.length);
  const { tail = length, template } = how;
  if (length > tail) copyBytes(bytes, start + tail, target, template.length, length - tail);
  return reformattedLength(how, length);
}
