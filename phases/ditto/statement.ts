// A statement: a function code and its operands, from cards or from the console. Faults are StatementFaults.
import {
  foldCase,
  nearestSpelling,
  type Operand,
  operandField,
  parseOperands,
  SyntaxFault,
} from '../../src/api/index.js';
import type { DittoFunction } from './function.js';
import { functionNamed, FUNCTIONS, UNSUPPORTED } from './functions.js';
import { type KeywordName, KEYWORDS, type Values } from './keywords.js';

/** Operands that belong together on one card, and where they start. */
export interface Field {
  readonly text: string;
  readonly card: number;
  /** From 0. */
  readonly offset: number;
}

export class StatementFault extends Error {
  constructor(
    message: string,
    readonly card: number,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** Blanks may follow a comma or stand for one. Anything else after a blank is a comment. */
export function fieldsOf(line: string, from: number, card = 0): Field[] {
  const fields: Field[] = [];
  const folded = foldCase(line);
  for (let offset = from; ;) {
    while (folded[offset] === ' ') offset++;
    const text = operandField(folded.slice(offset));
    if (text === '' || (fields.length > 0 && !/^[A-Z]+=/.test(text))) return fields;
    fields.push({ text, card, offset });
    offset += text.length;
  }
}

export function findFunction({ text: code, card, offset }: Field): NonNullable<ReturnType<typeof functionNamed>> {
  const found = functionNamed(code);
  if (found) return found;
  const refused = Object.keys(UNSUPPORTED).find((codes) => codes.split(' ').includes(code));
  const cause = refused ? `${code} IS NOT SUPPORTED: ${UNSUPPORTED[refused]}` : `${code} IS NOT A DITTO FUNCTION`;
  throw new StatementFault(cause, card, offset);
}

/** Adds the operands of these fields to those that are known already. */
export function parseValues(wanted: DittoFunction, fields: readonly Field[], known: Values = {}): Values {
  const values: Record<string, unknown> = {};
  for (const { text, card, offset } of fields) {
    try {
      for (const operand of parseOperands(text.replace(/,$/, ''))) {
        const name = keywordOf(wanted, operand);
        if (name in values) throw new SyntaxFault(`${name} IS GIVEN TWICE`, operand.offset);
        values[name] = KEYWORDS[name].parse(operand);
        if (values[name] === undefined) {
          throw new SyntaxFault(`${operand.keyword} MUST BE ${KEYWORDS[name].form}`, operand.offset);
        }
      }
    } catch (error) {
      throw error instanceof SyntaxFault
        ? new StatementFault(error.message.toUpperCase(), card, offset + error.offset)
        : error;
    }
  }
  return { ...known, ...values };
}

function keywordOf({ name: code, needs, takes }: DittoFunction, { keyword, text, offset }: Operand): KeywordName {
  if (keyword === undefined) throw new SyntaxFault(`${text || 'AN OPERAND'} IS NOT OF THE FORM KEYWORD=VALUE`, offset);
  const valid = [...needs, ...takes];
  const found = valid.find((name) => name === keyword || KEYWORDS[name].aliases.includes(keyword));
  if (found) return found;
  const near = nearestSpelling(keyword, valid);
  const hint = near ? `DID YOU MEAN ${near}?` : `IT TAKES ${valid.join(', ') || 'NONE'}`;
  throw new SyntaxFault(`${code} HAS NO OPERAND ${keyword}; ${hint}`, offset);
}

export function missingOperands({ needs, oneDevice }: DittoFunction, values: Values): KeywordName[] {
  const device: KeywordName[] = oneDevice && (values.INPUT ?? values.OUTPUT) === undefined ? ['INPUT'] : [];
  return [...device, ...needs.filter((name) => values[name] === undefined)];
}

export function functionList(): string[] {
  return FUNCTIONS.map(({ name, title }) => `${name.padEnd(4)}${title}`);
}

export function operandList({ name, title, needs, takes }: DittoFunction): string[] {
  const line = (keyword: KeywordName, mark: string): string =>
    `${mark} ${keyword.padEnd(10)}${KEYWORDS[keyword].meaning}`;
  return [
    `${name} ${title} (* NEEDED)`,
    ...needs.map((keyword) => line(keyword, '*')),
    ...takes.map((keyword) => line(keyword, ' ')),
  ];
}
