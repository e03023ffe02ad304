// A wrong EXERCISE card would spoil the experiment. Wrong job control may be the very thing that a script shows.
import type { Deck } from '../../system/decks.js';
import type { Phases } from '../../system/phases.js';
import type { Codepage } from '../../system/workbench.js';

/** The card that ends the member or the job that this card opens, whose cards are only data to the deck. */
function endOfEmbedded(text: string): string | undefined {
  if (/^\/\/ +EXEC +(PGM=)?IESINSRT\b/i.test(text)) return '* $$ END';
  if (/^ *CA[TALOG]* +\S+\.\S/i.test(text)) return /[ ,]E(?:OD?)? *= *(\S\S)/i.exec(text)?.[1] ?? '/+';
  return undefined;
}

/** A message for each. `firstLine` is how many lines of its file come before the deck. */
export async function wrongCards(
  { name, cards }: Deck,
  firstLine: number,
  codepage: Codepage,
  phases: Phases,
): Promise<string[]> {
  const texts = cards.texts(codepage);
  const problems: string[] = [];
  let awaitedEnd: string | undefined;
  for (let index = 0; index < texts.length; index++) {
    const text = texts.make(index);
    awaitedEnd = awaitedEnd && !text.startsWith(awaitedEnd) ? awaitedEnd : endOfEmbedded(text);
    if (awaitedEnd || !/^\/\/ +EXEC +(PGM=)?EXERCISE\b/i.test(text)) continue;
    const end = texts.seek((other) => /^\/[*&]/.test(other), index + 1);
    const data = texts.slice(index + 1, end).asArray();
    // Cards that POWER or a procedure will put in cannot be seen from here.
    if (data.some((card) => /^\* \$\$ *(SLI|DATA)/i.test(card))) continue;
    const findings = (await phases.module('EXERCISE'))?.check?.(data, undefined).findings ?? [];
    for (const { card, column, severity, text: problem } of findings) {
      if (severity === 'error') problems.push(`${name}:${firstLine + index + card + 2}:${column}: error: ${problem}`);
    }
  }
  return problems;
}
