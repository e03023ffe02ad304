import { describe, expect, test } from 'vitest';
import { runJobs } from '../support/vse.js';
import { job, said } from './rig.js';

const catalog = (members: Record<string, string>) =>
  job(
    'CATALOG',
    'PRI=9',
    `// EXEC LIBR\nACCESS S=PRD2.CONFIG\n${Object.entries(members)
      .map(([name, cards]) => `CATALOG ${name} DATA=YES\n${cards}\n/+\n`)
      .join('')}/*`,
  );

describe('SLI', () => {
  test('includes members when it is reached, one within another, with their JECL', async () => {
    const members = catalog({
      'OUTER.J': `// EXEC EXERCISE
SAY '>ONE'
..$$ SLI INNER
SAY '>THREE'
../*`,
      'INNER.P': "SAY '>TWO'",
      'BOOK.A': `..$$ JOB JNM=IGNORED
// EXEC EXERCISE
SAY '>FOUR'
../*
../&
..$$ EOJ`,
    });
    const { log, jobs } = await runJobs([
      job('USER', '', '* $$ SLI MEM=OUTER.J,S=PRD2.CONFIG\n* $$ SLI A.BOOK'),
      members,
    ]);
    expect(said(log)).toEqual(['ONE', 'TWO', 'THREE', 'FOUR']);
    expect(jobs.map(({ status }) => status)).toEqual(['ended', 'ended']);
  });

  test("DATA puts the job's own cards into the member", async () => {
    const members = catalog({
      'STEPS.J': `// EXEC EXERCISE
SAY '>MEMBER'
..$$ DATA FIRST
// EXEC EXERCISE
..$$ DATA SECOND`,
    });
    const body = `* $$ SLI MEM=STEPS.J
* $$ DATA FIRST
SAY '>ONE'
/*
* $$ DATA SECOND
SAY '>TWO'`;
    const { log, jobs } = await runJobs([members, job('FED', '', body), job('UNFED', '', '* $$ SLI MEM=STEPS.J')]);
    expect(said(log).slice(0, 3)).toEqual(['MEMBER', 'ONE', 'TWO']);
    expect(log).toContain('JECL OF JOB UNFED IS WRONG: DATA FIRST');
    expect(jobs.map(({ status }) => status)).toEqual(['ended', 'ended', 'canceled']);
  });

  test('a member that includes itself stops at 15 levels, and a missing one is named', async () => {
    const members = catalog({ 'SELF.P': '* >AGAIN\n..$$ SLI SELF' });
    const { log, jobs } = await runJobs([
      members,
      job('DEEP', '', '* $$ SLI SELF'),
      job('NONE', '', '* $$ SLI MEM=NO.J,S=NO.SUCH'),
    ]);
    expect(log.match(/>AGAIN/g)).toHaveLength(15);
    expect(log).toMatch(/SELF.P would nest SLI more than 15 deep[^]*member NO.J is not in NO.SUCH/);
    expect(jobs.map(({ status }) => status)).toEqual(['ended', 'canceled', 'canceled']);
  });
});
