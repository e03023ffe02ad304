import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/system/index.js';
import { scratchFolder } from '../support/peers.js';
import { CLOCK, runJobs } from '../support/vse.js';
import { job } from './jobs.js';

const FIRST = readFileSync('jcl/samples/first.jcl', 'utf8');

test('each job is reported with its partition, status and steps, in the order submitted', async () => {
  const { jobs } = await runJobs([
    job('GOOD', '', 'EXIT 4'),
    job('BAD', ',CLASS=4', 'ABEND') + job('HELD', ',DISP=H'),
    job('ORPHAN', ',CLASS=Q'),
    job('DYNAMIC', ',CLASS=C', 'EXIT 12'),
  ]);
  expect(jobs).toMatchObject([
    { name: 'GOOD', system: 'SYSA', partition: 'BG', status: 'ended', maxRc: 4, steps: [{ phase: 'EXERCISE', rc: 4 }] },
    { name: 'BAD', partition: 'F4', status: 'canceled', steps: [{ phase: 'EXERCISE', rc: null }] },
    { name: 'HELD', partition: null, status: 'queued', explanation: expect.stringMatching(/held|disposition H/i) },
    { name: 'ORPHAN', status: 'queued', explanation: expect.stringMatching(/class Q/i) },
    { name: 'DYNAMIC', partition: 'C1', status: 'ended', maxRc: 12 },
  ]);
});

test('without an operator a PAUSE gets an empty reply, which the log shows', async () => {
  const { log, job: paused } = await runJobs(job('PAUSED', '', 'PAUSE'));
  expect(log).toMatch(/BG-0000 EXERCISE PAUSED\n0\n/);
  expect(paused.status).toBe('ended');
});

test('a loop is stopped at a stated limit, and the report says who was doing what', async () => {
  const { stoppedAt, job: looping } = await runJobs(job('SPIN', '', "SAY 'BEFORE'", 'LOOP'));
  expect(stoppedAt).toMatch(/300 seconds of processor time/);
  expect(looping).toMatchObject({ status: 'waiting', explanation: expect.stringMatching(/job SPIN.*running.*LOOP/s) });
  expect(looping.listing).toContain("SAY 'BEFORE'");
});

test('a job that only waits is stopped at the time limit', async () => {
  const { stoppedAt } = await runJobs(job('SLEEPY', '', 'REPEAT 999999', 'WAIT 1', 'END'), { timeLimitSeconds: 60 });
  expect(stoppedAt).toMatch(/60 seconds of virtual time/);
});

test('the time limit holds for one long wait too', async () => {
  const { stoppedAt, job: sleepy } = await runJobs(job('SLEEPY', '', 'WAIT 61', "SAY 'LATE'"), {
    timeLimitSeconds: 60,
  });
  expect(stoppedAt).toMatch(/60 seconds of virtual time/);
  expect(sleepy).toMatchObject({ status: 'waiting', listing: expect.not.stringContaining('LATE') });
});

test('the same clock and seed give the same report, and the clock is the time of day', async () => {
  for (const seed of [undefined, 7]) {
    const [one, two] = [await runJobs(FIRST, { seed }), await runJobs(FIRST, { seed })];
    expect(one).toEqual(two);
    expect(one.console[0].time).toBe(`${CLOCK}.000`);
    expect(one.listing).toContain('DATE 01/15/2026, CLOCK 08/00/00');
  }
});

test('--out gets a file for each listing, whatever the job is called', async () => {
  const out = path.join(scratchFolder(), 'out');
  const { jobs } = await runJobs([job('ONE', '', "SAY 'HELLO'"), job('TWO', '').replace('JNM=TWO', 'JNM=Z/../UP')], {
    out,
  });
  const files = readdirSync(out).sort();
  expect(files).toEqual([expect.stringMatching(/^ONE\.\d{5}\.lst$/), expect.stringMatching(/^Z____UP\.\d{5}\.lst$/)]);
  expect(readFileSync(path.join(out, files[0]), 'utf8')).toBe(jobs[0].listing);
});

test('what a job prints on a printer that is not spooled is in its report', async () => {
  const { listing } = await runJobs("// JOB DIRECT\n// ASSGN SYSLST,00E\n// EXEC EXERCISE\nSAY 'ON PAPER'\n/*\n/&\n");
  expect(listing).toMatch(/SAY 'ON PAPER' +RC=0/);
});

test('a deck that cannot be read changes nothing, and makes no installation', async () => {
  const system = path.join(scratchFolder(), 'system');
  const decks = [
    { name: 'good.jcl', content: FIRST },
    { name: 'long.jcl', content: `// JOB A\n${'*'.repeat(81)}\n` },
  ];
  await expect(run(decks, { system })).rejects.toThrow(/^long\.jcl:2:81: error/);
  await expect(run(['missing.jcl'], { system })).rejects.toThrow(/missing\.jcl: no such file/);
  await expect(
    run([{ name: 'mvs.jcl', content: "//PAYROLL JOB (ACCT),'X'\n//STEP1 EXEC PGM=IEFBR14\n" }], { system }),
  ).rejects.toThrow(/mvs\.jcl:1:1: .*z\/OS/);
  expect(existsSync(system)).toBe(false);
});
