// What the cards of EXERCICS have in common.
import {
  type Area,
  type Cics,
  type CicsBrowse,
  type CicsCondition,
  type Svc,
  withResp,
} from '../../../src/api/index.js';
import type { CardOperands, ExerciseCard, ExerciseCardKind } from '../../../src/api/syntax/exercise-cards.js';

/** What the cards of one task have. */
export interface Session {
  readonly cics: Cics;
  readonly browses: Map<string, CicsBrowse>;
  readonly areas: Area[];
  /** Runs the cards of a REPEAT once. */
  runRound(cards: readonly Card[]): Svc;
}

/** Its result, if it has one, is for the console. A condition is a result only on a card with RESP. */
type Run = (session: Session, body: readonly Card[]) => Svc<string | CicsCondition | void>;

export type Card = ExerciseCard<Run>;
export type CardKind = ExerciseCardKind<Run>;
export type Command = (session: Session) => Svc<string | void>;

/** A card that issues one command or a few, and so takes RESP. */
export function commandCard(form: string, read: (operands: CardOperands) => Command): CardKind {
  return {
    form: `${form} [RESP]`.trim(),
    read(operands) {
      const resp = operands.flag('RESP');
      const command = read(operands);
      return resp ? (session) => withResp(command(session)) : command;
    },
  };
}

export const quoted = (cics: Cics, data: Buffer): string => `'${cics.codepage.printable(data).trimEnd()}'`;
