// The limits of docs/limits.md: what is within one works, and what is far past it is refused by name.
import * as fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/system/index.js';
import { scratchFolder } from '../support/peers.js';
import { runJobs } from '../support/vse.js';
import { job, step } from './cards.js';
import { SOAK } from './seeds.js';

const times = (count: number, card: string) => Array<string>(count).fill(card);
const marked = (card: string) => `${card.padEnd(71)}X`;
const longList = (phase: string, first: string) => step(phase, `${first} -`, ...times(1000, ' A(B) C D E -'), ' F');
const catalog = (member: string, ...cards: string[]) =>
  step('LIBR', 'ACCESS S=PRD2.PROD', `CATALOG ${member}`, ...cards, '/+');
const WORDS = /at most 4000 words/i;

test.each<[string, string[], RegExp]>([
  ['words of IDCAMS', longList('IDCAMS', ' DELETE'), WORDS],
  ['words of BSTADMIN', longList('BSTADMIN', ' LIST USER'), WORDS],
  ['words of ICKDSF', longList('ICKDSF', ' INIT'), WORDS],
  ['words of DFHCSDUP', step('DFHCSDUP', ' DEFINE FILE(A)', ...times(1100, ' GROUP(B)')), WORDS],
  ['words of SORT', step('SORT', ' SORT FIELDS=(1,1,CH,A,', ...times(1100, '  1,1,CH,A,'), '  1,1,CH,A)'), WORDS],
  ['parentheses', step('IDCAMS', ` DELETE ${'('.repeat(51)}A -`, ` ${')'.repeat(51)}`), /at most 50 deep/i],
  ['cards of IDCAMS', step('IDCAMS', ' LISTCAT -', ...times(2100, ' -'), ' ALL'), /EMU5120I .* 2000 CARDS/],
  ['cards of LIBR', step('LIBR', ' LISTDIR -', ...times(101, ' A.B -'), ' A.B'), /100 cards/i],
  ['cards before an operand of LIBR', step('LIBR', ' ACCESS -', ...times(99, ' -'), ' S=PRD2.PROD'), /100 cards/i],
  [
    'cards of JECL',
    [...times(51, marked('* $$ PRI=1,')).with(0, marked('* $$ LST CLASS=A,')), '* $$ PRI=1'],
    /at most 50 cards/,
  ],
  [
    'cards of job control',
    [marked("// DLBL A,'A',"), ...times(20, marked(`${' '.repeat(15)}A,`))],
    /at most 20 cards/i,
  ],
  [
    'procedures',
    [...catalog('P.PROC', '// EXEC PROC=P'), '// LIBDEF *,SEARCH=PRD2.PROD', '// EXEC PROC=P'],
    /\b15\b.*(deep|level)|nest|calls itself/i,
  ],
  ['REPEAT', step('EXERCISE', ...times(17, 'REPEAT 1'), ...times(17, 'END')), /\b16 deep/i],
])('too many %s are refused', async (_, cards, message) => {
  const { log, listing, job: report } = await runJobs(job('LARGE', cards));
  expect(report.status === 'canceled' || report.maxRc >= 8).toBe(true);
  expect(message.test(log + listing), log + listing.slice(-1000)).toBe(true);
  expect(log).not.toMatch(/PROGRAM CHECK/);
});

test('a command with 250 names, one on each card, is taken', async () => {
  const { listing } = await runJobs(
    job('LARGE', step('IDCAMS', ' PARM SYNCHK', ' DELETE ( -', ...times(250, ' A -'), ' )')),
  );
  expect(listing).toMatch(/SYNCHK[^]*MAXIMUM CONDITION CODE WAS 0/);
});

test.each([
  ['lines', '\n'.repeat(2_000_001), 'deck: a deck has at most 2000000 lines'],
  ['carriage returns', '\r'.repeat(4_000_001), 'deck: a deck has at most 2000000 lines'],
  ['columns', `// JOB A\n${'A'.repeat(1_000_000)}`, 'deck:2:81: error: text goes past column 80'],
])('a deck with too many %s is refused', async (_, content, message) => {
  await expect(run([{ name: 'deck', content }])).rejects.toThrow(message);
});

test('a deck of too many bytes is refused without being read', async () => {
  const file = path.join(scratchFolder(), 'deck');
  fs.writeFileSync(file, '// JOB A\n');
  fs.truncateSync(file, 2 ** 32);
  await expect(run([file])).rejects.toThrow(`a deck has at most ${192 * 2 ** 20} bytes`);
});

test.runIf(SOAK)('a listing of too many lines is cut off in the report, and stays in the queue', async () => {
  const [phases, system] = [scratchFolder(), scratchFolder()];
  fs.writeFileSync(
    path.join(phases, 'flood.js'),
    "export default function* (vse) { for (let n = 0; n < 3.1e6; n++) yield* vse.print('A'); }",
  );
  const { listing } = await runJobs(job('FLOOD', ['// EXEC FLOOD']), { phases, system });
  expect(listing.slice(-200)).toMatch(/A\n\n==== A job's report ends after 3000000 lines/);
  const { log } = await runJobs(job('LOOK', ["// EXEC DTRIATTN,PARM='D LST'"]), { system });
  expect(log).toMatch(/1R46I +FLOOD /);
});
