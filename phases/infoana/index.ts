// INFOANA manages the dump library, and prints and analyses the dumps in it.
import {
  type CardCheck,
  type CardFinding,
  dataCards,
  DiagnosisError,
  LibraryError,
  type Macros,
  SamError,
  type Svc,
} from '../../src/api/index.js';
import { MESSAGES } from './messages.js';
import { Failure, perform } from './operations.js';
import { parseCards, type Program } from './statements.js';

const WARNING = 4;
const FAILED = 8;

function* fail(vse: Macros, message: string): Svc<number> {
  yield* vse.tell(message);
  return FAILED;
}

function* refuse(vse: Macros, cards: readonly string[], { faults }: Program): Svc<number> {
  for (const [index, text] of cards.entries()) {
    yield* vse.print(text);
    for (const fault of faults.filter(({ card }) => card === index)) yield* vse.print(MESSAGES.wrongCard(fault));
  }
  const [{ card, problem }] = faults;
  return yield* fail(vse, MESSAGES.nothingDone({ reason: `CARD ${card + 1}: ${problem}` }));
}

function* run(vse: Macros, cards: readonly string[], { steps }: Program): Svc<number> {
  const warned = new Set<string>();
  for (const [index, text] of cards.entries()) {
    yield* vse.print(text);
    for (const { operation } of steps.filter(({ card }) => card === index)) {
      try {
        for (const warning of yield* perform(vse, operation)) {
          if (warning === undefined || warned.has(warning)) continue;
          warned.add(warning);
          yield* vse.print(warning);
        }
      } catch (error) {
        const hasId = error instanceof DiagnosisError || error instanceof SamError;
        if (!(hasId || error instanceof Failure || error instanceof LibraryError)) throw error;
        if (hasId) yield* vse.tell(error.message);
        const reason = hasId ? `${operation.kind.toUpperCase()} FAILED` : error.message.toUpperCase();
        return yield* fail(vse, MESSAGES.failed({ card: index + 1, reason }));
      }
    }
  }
  return warned.size > 0 ? WARNING : 0;
}

export default function* (vse: Macros): Svc<number> {
  const cards: string[] = [];
  for (let card; (card = yield* vse.readCard());) cards.push(vse.codepage.decodeTrimmed(card));
  if (vse.parm) return yield* fail(vse, MESSAGES.nothingDone({ reason: 'IT TAKES NO PARM' }));
  if (cards.length === 0) return yield* fail(vse, MESSAGES.nothingDone({ reason: 'SYSIPT HAS NO STATEMENTS' }));
  const program = parseCards(cards);
  return yield* (program.faults.length > 0 ? refuse : run)(vse, cards, program);
}

export const check: CardCheck = (cards, parm) => {
  const { data, cardsRead } = dataCards(cards);
  const { faults } = parseCards(data);
  const findings = faults.map(({ card, problem }): CardFinding => {
    return { card, column: cards[card].search(/\S|$/) + 1, severity: 'error', text: problem };
  });
  if (parm) findings.unshift({ card: -1, column: 1, severity: 'error', text: 'INFOANA TAKES NO PARM' });
  return { findings, cardsRead };
};
