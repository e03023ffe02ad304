// EXERCICS runs cards from a library member, so that a case can be staged without a program.
// The member is name.CARDS: the name is the COMMAREA, or the task's input, or else the transaction id.
import {
  type Cics,
  CicsCondition,
  type CicsProgram,
  isMemberName,
  LibraryError,
  type Macros,
  type Svc,
} from '../../../src/api/index.js';
import { readExerciseCards } from '../../../src/api/syntax/exercise-cards.js';
import { MESSAGES } from '../messages.js';
import { type CicsTask, COMMAND_MICROS } from '../tasks/task.js';
import type { Card, Session } from './card.js';
import { FILE_CARDS } from './file-cards.js';
import { TASK_CARDS } from './task-cards.js';

export const EXERCISE_PROGRAM = 'EXERCICS';

const LANGUAGE = {
  program: EXERCISE_PROGRAM,
  kinds: { ...FILE_CARDS, ...TASK_CARDS },
  counterparts: new Map(
    Object.entries({ GET: 'READ', PUT: 'WRITE', ERASE: 'DELETE', LOCK: 'ENQ', GETVIS: 'GETMAIN', FREEVIS: 'FREEMAIN' }),
  ),
};

export function exerciseProgram(task: CicsTask): CicsProgram {
  const run = function* (cics: Cics, commarea: Buffer | undefined): Svc {
    const name = cics.codepage.decode(commarea ?? cics.input).trim() || cics.transaction;
    const member = `${name.toUpperCase()}.CARDS`;
    const loading = task.region.loader.call(task.vse, (vse) => readMember(vse, member));
    const texts = yield* task.suspend({ type: 'PROGRAM', name: member, completes: true }, loading);
    if (typeof texts === 'string') return task.fail('EXNF', texts);
    const { cards, findings } = readExerciseCards(LANGUAGE, texts);
    for (const { card, column, text } of findings) {
      yield* cics.writeOperator(MESSAGES.wrongCard({ member, card: card + 1, column, problem: text }));
    }
    if (findings.length > 0) task.fail('EXWC', `${member} HAS WRONG CARDS`);
    yield* runCards(task, cards, sessionOf(task, cics), false);
  };
  return { run, reentrant: true };
}

function* readMember(vse: Macros, member: string): Svc<string[] | string> {
  const { search } = vse.library.chain('SOURCE');
  try {
    const found = isMemberName(member) ? yield* vse.library.read(search, member) : undefined;
    return found?.records.map((card) => vse.codepage.decodeTrimmed(card)) ?? `${member} IS NOT IN ${search.join(' ')}`;
  } catch (error) {
    if (error instanceof LibraryError) return error.message.toUpperCase();
    throw error;
  }
}

function sessionOf(task: CicsTask, cics: Cics): Session {
  return {
    cics,
    browses: new Map(),
    areas: [],
    *runRound(cards) {
      yield* task.compute(COMMAND_MICROS);
      yield* runCards(task, cards, this, true);
    },
  };
}

/** Within REPEAT only conditions go to the console. */
function* runCards(task: CicsTask, cards: readonly Card[], session: Session, repeating: boolean): Svc {
  for (const { text, run, body } of cards) {
    session.cics.describeActivity(text);
    const outcome = yield* run(session, body);
    const result = outcome instanceof CicsCondition ? `RESP=${outcome.resp}` : !repeating && outcome;
    if (result) task.region.vse.wto(MESSAGES.card({ ...task.identity, card: text, result }));
  }
}
