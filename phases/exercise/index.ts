// EXERCISE issues the real macros as its cards say, so that a sharing problem can be staged from job control alone.
import { type CardCheck, dataCards, type Macros, type Svc } from '../../src/api/index.js';
import { readExerciseCards } from '../../src/api/syntax/exercise-cards.js';
import type { Card } from './card.js';
import { CONTROL_CARDS } from './control-cards.js';
import { FILE_CARDS } from './file-cards.js';
import { MESSAGES } from './messages.js';
import { RESOURCE_CARDS } from './resource-cards.js';
import { Worker } from './worker.js';

const WRONG_CARDS = 16;
const LANGUAGE = { program: 'EXERCISE', kinds: { ...FILE_CARDS, ...RESOURCE_CARDS, ...CONTROL_CARDS } };

export default function* exercise(vse: Macros): Svc<number> {
  const texts: string[] = [];
  for (let card; (card = yield* vse.readCard());) texts.push(vse.codepage.decodeTrimmed(card));
  const { cards, findings } = readExerciseCards(LANGUAGE, texts);
  for (const { card, column, text } of findings) {
    yield* vse.print(texts[card]);
    yield* vse.print('*'.padStart(column));
    yield* vse.print(MESSAGES.wrongCard({ card: card + 1, column, problem: text }));
  }
  if (findings.length > 0) return WRONG_CARDS;
  const worker = new Worker(vse, { rc: 0, tasks: 1 + attachesIn(cards) });
  yield* worker.run(cards);
  if (worker.exitCode === undefined) yield* worker.join();
  return worker.exitCode ?? worker.step.rc;
}

function attachesIn(cards: readonly Card[]): number {
  return cards.reduce((count, { verb, body }) => count + Number(verb === 'ATTACH') + attachesIn(body), 0);
}

export const check: CardCheck = (cards) => {
  const { data, cardsRead } = dataCards(cards);
  return { findings: readExerciseCards(LANGUAGE, data).findings, cardsRead };
};
