import { describe, expect, test } from 'vitest';
import { directory, dosvsdmp, job, online, operate, TEXT_LINE } from '../attention/diagnosis/decks.js';
import { runJobs } from '../support/vse.js';

describe('DOSVSDMP', () => {
  test('has a menu, which asks again after a wrong reply', async () => {
    const replies = ['5', '2', 'XYZ', '2', '181', '3', '181', '', 'r'].map((reply) => `0 ${reply}`);
    const { log, listingOf, codes } = await operate([
      online('2'),
      '.mount 181 d.aws',
      'DUMP F2,181',
      job('MENU', '// EXEC DOSVSDMP'),
      ...replies,
      '.idle',
    ]);
    expect(log).toMatch(/PRINT IPL DIAGNOSTICS IS NOT SUPPORTED[^]*'XYZ' IS NEITHER/);
    expect(directory(listingOf('MENU'))).toEqual(['F2-PARTITION']);
    expect(listingOf('MENU')).toMatch(TEXT_LINE);
    expect(codes[1]).toBe(0);
  });

  test.each([
    ['ERASE DEVICE=181', "NOT 'ERASE'"],
    ['SCAN', 'NEEDS DEVICE=CUU'],
    ['SCAN DEVICE=181 FILE=1', 'FILE=1 IS NOT VALID'],
    ['PRINT DEVICE=181 FILE=0', 'NOT A FILE NUMBER'],
    ['SCAN DEVICE=00E', 'NO TAPE OR DISK AT 00E'],
    ['SCAN DEVICE=SYS099', 'NO TAPE OR DISK AT SYS099'],
    ['PRINT SDAID TAPE=140', 'NO TAPE AT 140'],
  ])('refuses the PARM %s', async (parm, reason) => {
    const { log, job: result } = await runJobs(job('BAD', dosvsdmp(parm)));
    expect([result.maxRc, log]).toEqual([8, expect.stringContaining(reason)]);
  });
});
