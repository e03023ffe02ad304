// What the operator does to a job, and what its report says then.
import { expect, test } from 'vitest';
import { runJobs } from '../support/vse.js';
import { liveSession } from '../tui/live.js';
import { script } from './jobs.js';

const exit = (rc: number) => `// EXEC EXERCISE\nEXIT ${rc}\n/*`;

test('ON $CANCEL does not apply to a job that POWER has flushed', async () => {
  const deck = '// JOB A\n// ON $CANCEL GOTO TIDY\n// PAUSE\n/. TIDY\n/&';
  const { log } = await script(deck, '.submit a.jcl', '.idle', 'F BG', '.idle');
  expect(log).toMatch(/0S00I JOB A CANCELED\n.*1S78I/);
});

test("maxRc is the highest code at an EOJ of the POWER job, so SET MRCZERO clears only its own job's", async () => {
  const { job } = await runJobs(`* $$ JOB\n// JOB A\n${exit(4)}\n/&\n// JOB B\n${exit(8)}\nSET MRCZERO\n/&\n* $$ EOJ`);
  expect(job).toMatchObject({ maxRc: 4, steps: [{ rc: 4 }, { rc: 8 }] });
});

test('a listing is reported once although REIPL finds it in the queue again', async () => {
  const { jobs } = await script(
    '// JOB A\n/&',
    '.submit a.jcl',
    '.idle',
    'REIPL',
    '15 YES',
    '.idle',
    '.submit a.jcl',
    '.idle',
  );
  expect(jobs.map(({ listing }) => listing.match(/EOJ A/g)?.length)).toEqual([1, 1]);
});

test('nobody waits for a job that cannot run, even while another has a question for the operator', async () => {
  const { session, submit } = await liveSession();
  await submit('// JOB ASKS\n// PAUSE\n/&');
  const jobs = await submit(...['CLASS=X', 'DUETIME=2300'].map((each) => `* $$ JOB ${each}\n/&\n* $$ EOJ`));
  expect((await session.outcome(jobs)).map(({ status }) => status)).toEqual(['queued', 'queued']);
});

test.each(['// ASSGN SYSLST,180', 'ASSGN SYSIN,180', '// ASSGN SYSRDR,180'])(
  'a job that waits for a tape after %s can be canceled, with or without an operator',
  async (assign) => {
    const deck = `// JOB A\n${assign}\n${exit(0)}\n/&\n// JOB B\n/&`;
    const reports = [await runJobs(deck), await script(deck, '.submit a.jcl', '.idle', 'CANCEL BG', '.idle')];
    for (const { jobs } of reports) expect(jobs.map(({ status }) => status)).toEqual(['canceled', 'ended']);
  },
);

test.each(['// PWR PEND', "// EXEC DTRIATTN,PARM='CANCEL F1,FORCE'"])(
  '%s leaves the run its listings',
  async (card) => {
    const { listing } = await runJobs(`// JOB A\n/&\n// JOB B\n${card}\n/&`);
    expect(listing).toMatch(/EOJ A[^]*EOJ B/);
  },
);
