import { expect, test } from 'vitest';
import { SUPPLIED_PHASES } from '../../phases/index.js';
import { runJobs } from '../support/vse.js';

const PHASES = ['BSTADMIN', 'DITTO', 'EXERCISE', 'FCOPY', 'ICKDSF', 'IESINSRT', 'IESVCLUP', 'SORT'];

test('a PARM cancels the job of a utility that takes none, and its cards are not taken for job control', async () => {
  const { jobs } = await runJobs(
    PHASES.map((phase) => `// JOB ${phase}\n// EXEC ${phase},PARM='TEST'\n// EXEC LSERV\n/*\n/&\n`).join(''),
  );
  expect(jobs.map(({ status, steps }) => [status, steps.length])).toEqual(PHASES.map(() => ['canceled', 1]));
  for (const { name, listing } of jobs) expect(listing).toContain(`${name} DOES NOT SUPPORT PARM='TEST'`);
});

test('the check marks such a PARM, but not that which tells ICKDSF to ask no questions', async () => {
  const { check } = await SUPPLIED_PHASES.ICKDSF();
  expect(check!(['/*'], 'TEST').findings).toMatchObject([{ card: -1, severity: 'error' }]);
  expect(check!(['/*'], 'NOREPLYU').findings).toEqual([]);
});
