// The COND operand of INCLUDE and OMIT. AND binds more tightly than OR.
import { BLANK, type Codepage, type Operand } from '../../src/api/index.js';
import type { Field, Format, Span } from './formats.js';
import { choiceOf, constantOf, fault, isNumber, ListReader, unexpected } from './operands.js';

/** A comparison with a field that the record is too short to hold is false. */
export type Test = (bytes: Uint8Array, start: number, length: number) => boolean;

export interface Condition {
  readonly test: Test;
  readonly spans: readonly Span[];
}

/** Below, at or above zero. */
type Comparison = (bytes: Uint8Array, start: number) => number;

const OPERATORS: Readonly<Record<string, (order: number) => boolean>> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
};
const AND = ['AND', '&'];
const OR = ['OR', '|'];

export function parseCondition(operand: Operand, format: Format | undefined, codepage: Codepage): Condition {
  const only = operand.items.length === 1 ? operand.items[0] : operand;
  if (only.text === 'ALL' || only.text === 'NONE') return { test: () => only.text === 'ALL', spans: [] };
  const spans: Span[] = [];

  const expression = (list: Operand): Test => {
    const reader = new ListReader(list, format);
    const term = (): Test => (reader.peek()?.kind === 'list' ? expression(reader.take('a list')) : relation(reader));
    const alternatives = [[term()]];
    while (reader.peek()) {
      if (OR.includes(choiceOf(reader.take('AND or OR'), [...AND, ...OR]))) alternatives.push([]);
      alternatives[alternatives.length - 1].push(term());
    }
    return alternatives.map((terms) => terms.reduce(both)).reduce(either);
  };

  const relation = (reader: ListReader): Test => {
    const field = reader.field(Object.keys(OPERATORS));
    const holds = OPERATORS[choiceOf(reader.take('a comparison'), Object.keys(OPERATORS))];
    const start = reader.peek();
    const other = isNumber(start) && isNumber(reader.peek(1)) ? reader.field([...AND, ...OR]) : undefined;
    const compare =
      start && other ? withField(field, other, start) : withConstant(field, reader.take('a constant'), codepage);
    spans.push(field, other ?? field);
    const reach = Math.max(...[field, other ?? field].map(({ offset, length }) => offset + length));
    return (bytes, at, length) => length >= reach && holds(compare(bytes, at));
  };

  return { test: expression(operand), spans };
}

function both(a: Test, b: Test): Test {
  return (bytes, start, length) => a(bytes, start, length) && b(bytes, start, length);
}

function either(a: Test, b: Test): Test {
  return (bytes, start, length) => a(bytes, start, length) || b(bytes, start, length);
}

const isString = ({ format }: Field): boolean => format.name === 'CH' || format.name === 'BI';
const orderOf = (a: bigint, b: bigint): number => (a < b ? -1 : a > b ? 1 : 0);

/** Compares bytes as if the shorter side went on with `pad`. */
function comparePadded(
  a: Uint8Array,
  atA: number,
  lengthA: number,
  b: Uint8Array,
  atB: number,
  lengthB: number,
  pad: number,
): number {
  for (let index = 0; index < lengthA || index < lengthB; index++) {
    const difference = (index < lengthA ? a[atA + index] : pad) - (index < lengthB ? b[atB + index] : pad);
    if (difference !== 0) return difference;
  }
  return 0;
}

function withField(a: Field, b: Field, place: Operand): Comparison {
  const first = a.format.numeric;
  const second = b.format.numeric;
  if (first && second) {
    return (bytes, at) =>
      orderOf(first.read(bytes, at + a.offset, a.length), second.read(bytes, at + b.offset, b.length));
  }
  if (!isString(a) || !isString(b)) throw fault(place, `${a.format.name} cannot be compared with ${b.format.name}`);
  return (bytes, at) => comparePadded(bytes, at + a.offset, a.length, bytes, at + b.offset, b.length, BLANK);
}

function withConstant(field: Field, operand: Operand, codepage: Codepage): Comparison {
  const { offset, length, format } = field;
  const { numeric } = format;
  if (numeric && /^[+-]?\d+$/.test(operand.text)) {
    const value = BigInt(operand.text);
    return (bytes, at) => orderOf(numeric.read(bytes, at + offset, length), value);
  }
  if (!isString(field)) throw unexpected(operand, `a decimal number to compare with the ${format.name} field`);
  const constant = constantOf(operand, codepage);
  if (!constant) throw unexpected(operand, `C'text' or X'hex' to compare with the ${format.name} field`);
  const pad = operand.text.startsWith('C') ? BLANK : 0;
  const kept = Math.min(length, constant.length);
  return (bytes, at) => comparePadded(bytes, at + offset, length, constant, 0, kept, pad);
}
