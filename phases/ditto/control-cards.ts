// $$DITTO cards. A card whose operands end with a comma is continued on the next one.
// The run and the check of a deck read them in the same way, each through its own CardStream.
import type { Svc } from '../../src/api/index.js';
import type { DittoFunction } from './function.js';
import type { Values } from './keywords.js';
import { type Field, fieldsOf, findFunction, missingOperands, parseValues, StatementFault } from './statement.js';

const CONTROL = /^\$\$DITTO(?= |$)/i;
const JOB_CONTROL = /^\/[&/.]( |$)/;
const SEQUENCE_FIELD = /(?<=^.{72})[A-Z0-9 ]{4}\d{4}$/;

export interface CardStream {
  /** The number of the next card, from 0. */
  readonly next: number;
  /** The next card as text, whatever it is. */
  peek(): Svc<string | undefined>;
  /** A card is listed unless it is `quiet`. */
  take(quiet?: boolean): Svc;
}

/** With a fault, `function` is there if the code was valid. */
export type Statement =
  | { readonly function: DittoFunction; readonly values: Values; readonly card: number; readonly fault?: undefined }
  | { readonly function?: DittoFunction; readonly fault: StatementFault };

/** Nothing at the end of the cards. Job control's own statements are left for it. */
export function* readStatement(cards: CardStream): Svc<Statement | undefined> {
  for (let text; (text = yield* cards.peek()) !== undefined;) {
    const card = cards.next;
    if (JOB_CONTROL.test(text)) return undefined;
    yield* cards.take();
    if (text.startsWith('/*')) return undefined;
    if (/^(\$\$DITTO +)?\*|^ *$/i.test(text)) continue;
    if (!CONTROL.test(text)) return { fault: yield* skipStrayCards(cards, card) };
    const fields = controlFields(text, card);
    if (fields.length > 0) return yield* complete(cards, fields);
  }
  return undefined;
}

function controlFields(text: string, card: number): Field[] {
  return fieldsOf(text.replace(SEQUENCE_FIELD, ''), '$$DITTO'.length, card);
}

/** Most often they are the data of a function that was misspelled, so their end-of-data card goes with them. */
function* skipStrayCards(cards: CardStream, first: number): Svc<StatementFault> {
  for (let text; (text = yield* cards.peek()) !== undefined && !CONTROL.test(text) && !JOB_CONTROL.test(text);) {
    yield* cards.take(true);
    if (text.startsWith('/*')) break;
  }
  return new StatementFault('A CONTROL CARD STARTS WITH $$DITTO IN COLUMN 1', first, 0);
}

function* complete(cards: CardStream, [code, ...fields]: Field[]): Svc<Statement> {
  let unfinished: Field | undefined;
  for (let last; !unfinished && (last = fields.at(-1))?.text.endsWith(',');) {
    const text = (yield* cards.peek()) ?? '';
    const more = CONTROL.test(text) ? controlFields(text, cards.next) : [];
    if (more[0]?.text.includes('=')) yield* cards.take();
    else unfinished = last;
    fields.push(...more);
  }
  let found: DittoFunction | undefined;
  try {
    const named = findFunction(code);
    found = named.function;
    if (unfinished) {
      const { card, offset, text } = unfinished;
      throw new StatementFault(
        'THE CARD ENDS WITH A COMMA, AND NO CONTINUATION FOLLOWS',
        card,
        offset + text.length - 1,
      );
    }
    const values = parseValues(found, fields, named.implied);
    const missing = missingOperands(found, values);
    if (missing.length > 0) {
      throw new StatementFault(`${found.name} NEEDS ${missing.join(', ')}`, code.card, code.offset);
    }
    return { function: found, values, card: code.card };
  } catch (error) {
    if (error instanceof StatementFault) return { function: found, fault: error };
    throw error;
  }
}
