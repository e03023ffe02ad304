import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { runJobs, vse } from '../support/vse.js';

function folderWith(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return folder;
}

test('the sample phase counts the words of its cards', async () => {
  const { listing, job } = await runJobs(readFileSync('jcl/samples/tally.jcl', 'utf8'), {
    phases: 'jcl/samples/phases',
  });
  expect(listing).toMatch(/CARDS +00000002.*THE +00000004/s);
  expect(job.maxRc).toBe(0);
});

test('the real command runs a JavaScript phase outside any package, with its PARM and a module that it shares', () => {
  const phases = folderWith({
    'greet.js': `import { hex } from 'zvse-emulator/api';
      import { WORD } from './shared-words.ts';
      export default function* (vse) { vse.wto(WORD + vse.parm + hex(255, 4)); return 4; }`,
    'shared-words.ts': "export const WORD: string = 'HELLO ';",
  });
  const { status, stdout } = vse(['run', '-', '--phases', phases], {
    input: "// JOB A\n// EXEC GREET,PARM='THERE '\n/&\n",
  });
  expect([status, stdout]).toEqual([0, expect.stringContaining('BG 0000 HELLO THERE 00FF')]);
});

test('a program check names the source line of the innermost file of the user', async () => {
  const phases = folderWith({
    'broken.ts': `import { punchLong } from './long-cards.ts';
      export default function* (vse: any) { yield* punchLong(vse); }`,
    'long-cards.ts': `interface Unused {
        field: number;
      }
      export function* punchLong(vse: any) {
        yield* vse.punch('X'.repeat(81));
      }`,
  });
  const { stdout } = vse(['run', '-', '--phases', phases], { input: '// JOB A\n// EXEC BROKEN\n/&\n' });
  expect(stdout).toMatch(/0S03I.*\n.*not 81\n +AT LINE 5 OF long-cards.ts\n/);
});

test.each([
  ['a syntax error', 'export default function* ( {', /broken\.ts cannot be loaded/],
  ['no generator', 'export default async () => 0;', /not a generator function/],
  ['an exception', 'export default function* (vse) { vse.nothing(); }', /nothing is not a function/],
  ['a wrong return code', 'export default function* () { return 5000; }', /5000 is not a whole number from 0 to 4095/],
  ['yield without its star', "export default function* (vse) { yield vse.print('A'); }", /yield\*/],
])('a phase with %s is a program check of its own job only', async (_, source, message) => {
  const decks = ['// JOB BAD\n// EXEC BROKEN\n/&\n', '// JOB GOOD\n// EXEC EXERCISE\n/*\n/&\n'];
  const { jobs, log } = await runJobs(decks, { phases: folderWith({ 'broken.ts': source }) });
  expect(log).toMatch(/0S03I PROGRAM CHECK/);
  expect(log).toMatch(message);
  expect(jobs.map(({ status }) => status)).toEqual(['canceled', 'ended']);
});

test.each([
  ['run', 'export default function* () { yield new Promise(() => {}); }', 70, /nothing will fulfil/],
  ['run', "export default function* () { Promise.reject(new Error('late')); }", 70, /your phases.*Error: late/],
  ['check', 'export default function* () {} export const check = () => {};', 2, /broken.js: its check failed/],
])('vse %s names a fault that lies outside the task of a phase: %s', (command, source, status, message) => {
  const phases = folderWith({ 'broken.js': source });
  const result = vse([command, '-', '--phases', phases], { input: '// JOB A\n// EXEC BROKEN\n/&\n' });
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^ +at /m);
});
