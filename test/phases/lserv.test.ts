import { describe, expect, it } from 'vitest';
import { runJobs } from '../support/vse.js';

describe('LSERV', () => {
  it('prints the group that PARM names', async () => {
    const { listing, job } = await runJobs(`
// JOB A
// OPTION CLASSTD=C
// TLBL FORC,'CLASS.FILE',,VOL001
// OPTION USRLABEL
// DLBL MINE,'MY.FILE',7
// EXTENT SYS001,SYSWK2,1,0,15,30
// EXEC LSERV,PARM='BG'
// EXEC LSERV,PARM='CLASSTD=C'
// EXEC LSERV,PARM='WRONG'
/&`);
    expect(listing.match(/^\w+(?= +FILE IDENTIFIER)/gm)).toEqual(['MINE', 'FORC']);
    expect(listing).toMatch(/SYSWK2\n.*\n.*TRACK OR BLOCK +15\n.*TRACKS OR BLOCKS +30\n/);
    expect(job.steps.map(({ rc }) => rc)).toEqual([0, 0, 8]);
  });
});
