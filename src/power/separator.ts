// The pages and cards that JSEP puts before and after an entry.
import { formatDate, formatTime } from '../machine/calendar.js';
import { Carriage, type OutputRecord, PUNCH_CARD } from '../machine/unit-record.js';
import type { Task } from '../supervisor/task.js';
import { identify } from './messages.js';
import type { Entry } from './store/entry.js';

/** Each character, then its seven rows of five dots, a row as one digit of base 32. */
const FONT =
  'Aehhvhhh Buhhuhhu Cehggghe Duhhhhhu Evgguggv Fvgguggg Gehgnhhf Hhhhvhhh Ie44444e J72222ic Khikokih Lggggggv ' +
  'Mhrllhhh Nhhpljhh Oehhhhhe Puhhuggg Qehhhlid Ruhhukih Sfgge11u Tv444444 Uhhhhhhe Vhhhhha4 Whhhllrh Xhha4ahh ' +
  'Yhha4444 Zv1248gv 0ehjlphe 14c4444e 2eh1248v 3u11e11u 426aiv22 5vgu11he 668guhhe 7v124888 8ehhehhe 9ehhf12c ' +
  '$4fke5u4 #aavavaa @ehnlnge .00000cc /11248gg -000v000 _000000v';
const ROWS = 7;
const DOTS = 5;
const BANNER_LINES = 8;

function blockLetters(name: string): string[] {
  const glyphs = FONT.split(' ');
  const rowOf = (character: string, row: number): string => {
    const dots = parseInt(glyphs.find((glyph) => glyph[0] === character)?.[1 + row] ?? '0', 32);
    return [...dots.toString(2).padStart(DOTS, '0')].map((dot) => (dot === '1' ? character : ' ').repeat(2)).join('');
  };
  return Array.from({ length: ROWS }, (_, row) => [...name].map((character) => rowOf(character, row)).join('   '));
}

/** JSEP=n gives n cards, or n pages and a shorter one, so that one of them lies face up in the folded paper. */
export function separator({ complex, clock }: Task, entry: Entry, label: 'START' | 'END'): OutputRecord[] {
  if (entry.separators === 0) return [];
  const record = (command: number, text: string): OutputRecord => ({ command, data: complex.codepage.encode(text) });
  const when = `${formatDate(clock.timeOfDay)} ${formatTime(clock.timeOfDay)}`;
  const banner = `**** ${label.padEnd(5)} ${identify(entry)} ${entry.class} ${entry.user.padEnd(16)} ${when} ****`;
  if (entry.queue === 'PUN') return new Array<OutputRecord>(entry.separators).fill(record(PUNCH_CARD, banner));
  const page = (lines: readonly string[]): OutputRecord[] => [
    record(Carriage.skipToTop, ''),
    ...lines.map((line) => record(Carriage.writeSpace1, line)),
  ];
  const banners = new Array<string>(BANNER_LINES).fill(banner);
  const fullPage = page([...blockLetters(entry.name), '', ...banners]);
  return [...new Array<OutputRecord[]>(entry.separators).fill(fullPage).flat(), ...page(banners)];
}
