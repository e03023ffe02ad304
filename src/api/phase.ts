// What a phase is. Its module has the program as its default export, and may offer a check of its own cards.
import type { Svc } from '../supervisor/task.js';
import type { Macros } from './macros.js';

/** Returns the step's return code, 0 to 4095, or nothing for an EOJ without one. */
export type Phase = (vse: Macros) => Svc<number | void>;

/** A problem in the cards that a phase would read. */
export interface CardFinding {
  /** The index of the card among those given, from 0; -1 for the EXEC statement. */
  readonly card: number;
  /** From 1. */
  readonly column: number;
  readonly severity: 'error' | 'warning';
  readonly text: string;
}

/** Something of the installation that a phase's cards name, for `vse check` to look for and `--provision` to create. */
export interface CardReference {
  readonly card: number;
  readonly column: number;
  readonly kind: 'volume' | 'catalog' | 'space' | 'sublibrary';
  /** A volser (for `space` too), a catalog's file id, or LIBRARY.SUBLIBRARY. */
  readonly name: string;
  /** For `space`: the file id of the catalog that needs it, if the cards name one. */
  readonly catalog?: string;
  /** The cards create it themselves. */
  readonly defines?: boolean;
}

export interface CardReport {
  readonly findings: readonly CardFinding[];
  readonly references?: readonly CardReference[];
  /** How many of the cards the phase would read, its end-of-data cards included. */
  readonly cardsRead: number;
}

/** Gets the cards from the EXEC statement to the end of the job, as text without trailing blanks. It runs nothing. */
export type CardCheck = (cards: readonly string[], parm: string | undefined) => CardReport;

export interface PhaseModule {
  readonly default: Phase;
  readonly check?: CardCheck;
}

/** For a CardCheck: the cards that `readCard` would give, and how many it would take with their end-of-data card. */
export function dataCards(cards: readonly string[]): { readonly data: readonly string[]; readonly cardsRead: number } {
  const end = cards.findIndex((card) => /^\/[*&]/.test(card));
  if (end < 0) return { data: cards, cardsRead: cards.length };
  return { data: cards.slice(0, end), cardsRead: cards[end].startsWith('/*') ? end + 1 : end };
}
