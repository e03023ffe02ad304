import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { playScript, runJobs } from '../support/vse.js';

describe('VTAPE', () => {
  const write = `ASSGN SYSPCH,181
// EXEC IESINSRT
* FROM THE TAPE
* $$ END
CLOSE SYSPCH,FED`;
  const read = '// ASSGN SYSIN,182\n// RESET ALL';

  it('keeps a tape in a cluster for a later run, even without STOP', async () => {
    const system = path.join(scratchFolder(), 'vtape');
    const label = "// DLBL VT,'MY.VTAPE',,VSAM,CAT=VSESPUC";
    const first = await runJobs(
      `
// JOB A
// EXEC IDCAMS
 DEFINE CLUSTER (NAME(MY.VTAPE) NONINDEXED REUSE RECORDSIZE(50 50) -
   TRACKS(5 5) VOLUMES(SYSWK1)) CATALOG(VSESP.USER.CATALOG)
/*
${label}
// VTAPE START,UNIT=181,LOC=VSAM,FILE='VT',SCRATCH
${write}
/&`,
      { system },
    );
    expect(first.job.status, first.log).toBe('ended');
    const start = "// VTAPE START,UNIT=182,LOC=VSAM,FILE='VT',READ";
    const { log } = await runJobs(
      `
// JOB B
${label}
${start}
// VTAPE QUERY
${read}
// VTAPE STOP,UNIT=182
/&`,
      {
        system,
      },
    );
    expect(log).toMatch(/182 +READ +VSAM MY.VTAPE\n.*FROM THE TAPE[^]*X'182' STOPPED/);
  });

  it('keeps the first file of a tape in a cluster through a power cut at any write while a second is added', async () => {
    const start = (access: string) => `// DLBL VT,'MY.VTAPE',,VSAM,CAT=VSESPUC
// VTAPE START,UNIT=181,LOC=VSAM,FILE='VT',${access},SCOPE=JOB
// ASSGN SYS005,181
// UPSI 1`;
    const punch = (text: string) => `// EXEC DITTO
$$DITTO CT OUTPUT=SYS005
${`${text}\n`.repeat(60)}/*
/*`;
    const script = (writes: number) => `
.submit first
.idle
.submit second
.poweroff AFTER ${writes} WRITES 141
.idle
.system SYSA
.submit read
.idle
.file first
// JOB FIRST
// EXEC IDCAMS
 DEFINE CLUSTER (NAME(MY.VTAPE) NONINDEXED REUSE RECORDSIZE(50 50) -
   CISZ(2048) TRACKS(5 5) VOLUMES(SYSWK1)) CATALOG(VSESP.USER.CATALOG)
/*
${start('SCRATCH')}
${punch('OLD CARD')}
/&
.end
.file second
// JOB SECOND
${start('WRITE')}
// MTC FSF,SYS005
${punch('NEW CARD')}
/&
.end
.file read
// JOB READ
${start('READ')}
// EXEC DITTO
$$DITTO TP INPUT=SYS005,NFILES=2
/*
/&
.end`;
    const outcomes = new Set<number>();
    for (let writes = 1; !outcomes.has(60); writes++) {
      const { listing } = (await playScript(script(writes))).jobs.at(-1)!;
      expect(listing.match(/OLD CARD/g), `write ${writes}: ${listing}`).toHaveLength(60);
      outcomes.add(listing.match(/NEW CARD/g)?.length ?? 0);
      expect(writes).toBeLessThan(30);
    }
    expect(outcomes).toContain(0);
  });

  it('does not let EXPORT delete a cluster whose copy has no room in the cluster of the tape', async () => {
    const { jobs, log } = await runJobs(`
// JOB EXPORT
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// DLBL VT,'MY.VTAPE',,VSAM
// DLBL DATA,'MY.DATA',,VSAM
// EXEC IDCAMS
 DEFINE CLUSTER (NAME(MY.VTAPE) NONINDEXED REUSE RECORDSIZE(50 50) -
   TRACKS(1) VOLUMES(SYSWK1))
 DEFINE CLUSTER (NAME(MY.DATA) KEYS(8 0) RECORDSIZE(500 500) -
   TRACKS(5) VOLUMES(SYSWK1))
/*
// EXEC EXERCISE
OPEN DATA OUTPUT
FILL DATA COUNT=200
/*
// VTAPE START,UNIT=181,LOC=VSAM,FILE='VT',SCRATCH
// ASSGN SYS005,181
// TLBL COPY
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// EXEC IDCAMS
 EXPORT MY.DATA OUTFILE(COPY)
/*
/&
// JOB COUNT
// DLBL DATA,'MY.DATA',,VSAM,CAT=VSESPUC
// EXEC EXERCISE
OPEN DATA INPUT
SCAN DATA
/*
/&`);
    expect([jobs[0].status, log]).toEqual(['canceled', expect.stringContaining('CANNOT BE SAVED IN MY.VTAPE')]);
    expect(jobs[1].listing).toContain('RECORDS=200');
  });

  it('reaches a host file only if that is attached', async () => {
    const folder = scratchFolder();
    const start = (unit: number, file: string) =>
      `// VTAPE START,UNIT=${unit},LOC=10.1.1.1:2386,FILE='${file}',SCOPE=JOB`;
    const { log, jobs } = await runJobs(
      `// JOB A\n${start(181, 'D:\\Mine.aws')}\n${write}\n/&\n// JOB B\n${start(182, 'mine.aws')}\n${read}\n/&\n// JOB C\n${start(183, 'other.aws')}\n/&`,
      { attach: [{ cuu: '180', file: path.join(folder, 'mine.aws') }] },
    );
    expect(log).toMatch(/FROM THE TAPE[^]*allow it with --attach 183=/);
    expect(jobs.map(({ status }) => status)).toEqual(['ended', 'ended', 'canceled']);
    expect([existsSync('other.aws'), existsSync(path.join(folder, 'other.aws'))]).toEqual([false, false]);
  });
});
