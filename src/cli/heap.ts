// V8 lets its heap grow to four times what is in use before it collects, which is too much for a run of very many jobs.
import { statSync } from 'node:fs';
import type { DeckSource } from '../system/decks.js';

/** Setting a flag makes V8 put the saved code of later chunks aside, so a smaller run is left alone. */
const LARGE_DECKS_BYTES = 2 * 1024 * 1024;

export function limitHeapFor(sources: readonly DeckSource[]): void {
  if (sources.reduce((bytes, source) => bytes + sizeOf(source), 0) < LARGE_DECKS_BYTES) return;
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=40');
}

function sizeOf(source: DeckSource): number {
  try {
    return typeof source === 'string' ? statSync(source).size : source.content.length;
  } catch {
    // Whoever reads the deck says what is wrong with it.
    return 0;
  }
}
