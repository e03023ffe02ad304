// `vse run`: submits decks together and runs them without an operator.
import { Codepage } from '../machine/codepage.js';
import { type DeckSource, readDeck } from './decks.js';
import { HOST_FILES } from './host.js';
import type { Machine, MachineParts } from './machine.js';
import type { RunReport } from './report.js';
import { reportOn, type RunOptions, type Watched } from './session.js';
import { runUnattended } from './unattended.js';

export async function runDecks(
  sources: readonly DeckSource[],
  options: RunOptions & Watched,
  parts?: MachineParts,
): Promise<RunReport> {
  // A deck that cannot be read must change nothing, not even create the installation.
  const decks = sources.map((source) => readDeck(parts?.files ?? HOST_FILES, source, Codepage.named(options.codepage)));
  const work = async (machine: Machine): Promise<void> => {
    machine.unattended = true;
    // Once the cards are in the queue, their memory can go.
    await machine.submit(await machine.ipl(), decks.splice(0));
    await runUnattended(machine);
  };
  return reportOn(options, work, parts);
}
