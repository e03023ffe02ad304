// Jobs and scripts for the tests of a whole system.
import { playScript } from '../support/vse.js';

/** A POWER job of one EXERCISE step. `jecl` is what follows the job's name on its JECL card. */
export const job = (name: string, jecl: string, ...cards: string[]) =>
  [`* $$ JOB JNM=${name}${jecl}`, `// JOB ${name}`, '// EXEC EXERCISE', ...cards, '/*', '/&', '* $$ EOJ\n'].join('\n');

/** Plays the lines, for which the deck is the file a.jcl. */
export const script = (deck: string, ...lines: string[]) =>
  playScript(`${lines.join('\n')}\n.file a.jcl\n${deck}\n.end\n`);
