import { spawnSync } from 'node:child_process';
import { existsSync, openSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { CLOCK, VSE, vse } from '../support/vse.js';

const ending = (rc: number) => `// JOB ENDS\n// EXEC EXERCISE\nEXIT ${rc}\n/*\n/&\n`;

test('vse run prints the console log and then the listing, the same bytes every time', () => {
  const args = ['run', 'jcl/samples/first.jcl', '--clock', CLOCK];
  const first = vse(args);
  expect(first).toMatchObject({ status: 0, stderr: '' });
  expect(first.stdout).toMatch(/BG 0000 \/\/ JOB FIRST.*BG 0000 EOJ FIRST +MAX\.RETURN CODE=0000.*IDC0002I/s);
  expect(vse(args).stdout).toBe(first.stdout);
});

test('--json prints one document, and the status is 0 up to return code 4', () => {
  const [good, bad] = [4, 5].map((rc) => vse(['run', '-', '--json'], { input: ending(rc) }));
  expect([good.status, bad.status]).toEqual([0, 1]);
  expect(JSON.parse(good.stdout)).toMatchObject({
    jobs: [{ name: 'ENDS', maxRc: 4, punch: '' }],
    console: expect.any(Array),
  });
});

test.each([
  [['run'], /missing required argument/],
  [['run', 'nothing.jcl'], /^vse: nothing\.jcl: no such file/],
  [['run', 'jcl'], /^vse: jcl: is a folder/],
  [['run', '-', '--clock', '2026-02-30T08:00:00'], /^vse: clock 2026-02-30/],
  [['run', '-', '--codepage', '930'], /^vse: code page 930 is not supported/],
  [['run', '-', '--attach', '180'], /Expected CUU=FILE/],
  [['run', '-', '--attach', '180=package.json'], /^vse: package\.json: .*text file/],
  [['run', '-', '--attach', '140=x.aws'], /address 140 is taken/],
  [['lab', 'dedlock'], /did you mean deadlock/],
  [['rnu'], /Did you mean run/],
])('vse %j is a wrong call', (args, message) => {
  expect(vse(args, { input: ending(0) })).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('what a phase logs stays out of the JSON document, and a stand-in may have any name that EXEC takes', () => {
  const phases = scratchFolder();
  writeFileSync(path.join(phases, 'noisy.js'), "export default function* () { console.log('NOISE'); }");
  const input = '// JOB A\n// EXEC NOISY\n// EXEC PL/I\n/&\n';
  const { stdout, stderr } = vse(['run', '-', '--json', '--phases', phases, '--stand-in', 'PL/I=4'], { input });
  expect(JSON.parse(stdout).jobs).toMatchObject([{ status: 'ended', maxRc: 4 }]);
  expect(stderr).toBe('NOISE\n');
});

// With --json no console line fails beforehand.
test.runIf(existsSync('/dev/full'))('a listing that standard output has no room for stays in the queue', () => {
  const system = scratchFolder();
  const { status, stderr } = spawnSync(process.execPath, [VSE, 'run', '-', '--json', '--system', system], {
    input: ending(0),
    stdio: ['pipe', openSync('/dev/full', 'w'), 'pipe'],
    encoding: 'utf8',
  });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^vse: standard output cannot be written: .*\n$/);
  expect(vse(['console', '--system', system], { input: 'D LST\n' }).stdout).toMatch(/1R46I +ENDS/);
});
