import { describe, expect, it } from 'vitest';
import { checkDecks } from '../../src/system/deck-check/index.js';
import { scratchFolder } from '../support/peers.js';
import { deck, runJobs } from '../support/vse.js';

const provisioned = (log: string) => [...log.matchAll(/EMU1601I PROVISIONED (.*)/g)].map(([, what]) => what);

const FOREIGN = `
// JOB FOREIGN
// LIBDEF *,SEARCH=(SITE.PROD,PRD2.SITE)
// ASSGN SYS004,X'280'
// ASSGN SYS005,X'191'
// DLBL WORK,'WORK.FILE',0
// EXTENT SYS005,WRK14A,1,0,1,900
// DLBL ITEMS,'SITE.ITEMS',,VSAM,CAT=DEVLCAT
// EXEC IDCAMS,SIZE=AUTO
  DELETE SITE.ITEMS CATALOG(SITE.DEVL.CATALOG)
  SET MAXCC = 0
  DEFINE CLUSTER (NAME(SITE.ITEMS) KEYS(4 0) RECORDSIZE(80 80) -
         CYLINDERS(1 1) VOLUMES(POOL01)) CATALOG(SITE.DEVL.CATALOG)
/*
// EXEC EXERCISE
OPEN ITEMS OUTPUT
FILL ITEMS COUNT=3
CLOSE ITEMS
/*
/&`;

describe('--provision', () => {
  it('creates and logs what a deck lacks, for good', async () => {
    const system = scratchFolder();
    const first = await runJobs(FOREIGN, { provision: true, system });
    expect(provisioned(first.log)).toEqual(
      [
        'TAPE DRIVE 280',
        'VOLUME WRK14A .* ON 191',
        'VOLUME POOL01',
        'VOLUME CAT001',
        'CATALOG SITE.DEVL.CATALOG ON CAT001',
        'STANDARD LABEL DEVLCAT FOR SITE.DEVL.CATALOG',
        'VSAM SPACE ON POOL01 FOR SITE.DEVL.CATALOG',
        'VOLUME VSELIB',
        'LIBRARY SITE',
        'SUBLIBRARY SITE.PROD',
        'SUBLIBRARY PRD2.SITE',
      ].map((pattern) => expect.stringMatching(`^${pattern}`)),
    );
    expect(first.job, first.listing).toMatchObject({ status: 'ended', maxRc: 0 });
    expect(await checkDecks([deck(FOREIGN)], { system })).toEqual([]);
    const second = await runJobs(FOREIGN, { provision: true, system });
    expect([provisioned(second.log), second.job.status, second.job.maxRc]).toEqual([[], 'ended', 0]);
  });

  it('looks into the procedures that a job calls, and leaves a deck what it defines itself', async () => {
    const { log, job, listing } = await runJobs(
      `
// JOB OWN
// EXEC LIBR
 DEFINE SUBLIB=PRD2.OWN
 ACCESS S=PRD2.OWN
 CATALOG MAKE.PROC DATA=YES
// EXEC IDCAMS
  DEFINE USERCATALOG (NAME(OWN.CATALOG) VOLUME(OWN001) CYLINDERS(5))
/*
/+
/*
// LIBDEF PROC,SEARCH=PRD2.OWN
// EXEC PROC=MAKE
/&`,
      { provision: true },
    );
    expect(provisioned(log)).toEqual([expect.stringContaining('VOLUME OWN001')]);
    expect(job, listing).toMatchObject({ status: 'ended', maxRc: 0 });
  });

  it('makes the library of a sublibrary that the deck defines', async () => {
    const text = '// JOB A\n// EXEC LIBR\n DEFINE SUBLIB=OTHER.SUB\n/*\n/&';
    expect((await checkDecks([deck(text)])).map((finding) => finding.text)).toEqual([
      expect.stringContaining('no library OTHER'),
    ]);
    const { log, job } = await runJobs(text, { provision: true });
    expect([provisioned(log).at(-1), job.maxRc]).toEqual([expect.stringMatching(/^LIBRARY OTHER/), 0]);
  });

  it('says what it cannot create, and the job then names what is missing', async () => {
    const text = "// JOB A\n// DLBL MINE,'MY.LIBRARY'\n// EXTENT ,DOSRES,1,0,1,30\n// LIBDEF *,SEARCH=MINE.A\n/&";
    const { log, job } = await runJobs(text, { provision: true });
    expect(log).toMatch(/CANNOT PROVISION SUBLIBRARY MINE.A: .*OVERLAPS[^]*SUBLIBRARY NOT AVAILABLE/);
    expect(job.status).toBe('canceled');
  });
});
