// What the cards of EXERCISE have in common.
import type { Svc } from '../../src/api/index.js';
import type { ExerciseCard, ExerciseCardKind } from '../../src/api/syntax/exercise-cards.js';
import type { Worker } from './worker.js';

export interface Outcome {
  /** Register 15. */
  readonly rc: number;
  /** The error or feedback code. */
  readonly code?: number;
  readonly result?: string;
  /** What the card makes of the step's return code; by default 8 for any `rc` but 0. */
  readonly severity?: number;
}

export const DONE: Outcome = { rc: 0 };

type Run = (worker: Worker, body: readonly Card[]) => Svc<Outcome>;

export type Card = ExerciseCard<Run>;
export type CardKind = ExerciseCardKind<Run>;
