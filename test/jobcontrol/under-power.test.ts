// Job control with POWER, the libraries and the tape drives of a whole installation.
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { playScript, runJobs } from '../support/vse.js';

describe('under POWER', () => {
  it('a catalogued procedure has its own data only with DATA=YES', async () => {
    const { jobs } = await runJobs(`
// JOB A
// EXEC LIBR
 ACCESS S=PRD2.CONFIG
 CATALOG WITH.PROC DATA=YES
// EXEC EXERCISE
EXIT 1
/*
/+
 CATALOG WITHOUT.PROC
// EXEC EXERCISE
/+
/*
// EXEC PROC=WITH
// EXEC PROC=WITHOUT
EXIT 2
/*
// EXEC PROC=SPLEVEL
/&`);
    expect(jobs[0].steps.map(({ rc }) => rc)).toEqual([0, 1, 2]);
    expect(jobs[0].listing).toContain('z/VSE 6.2');
  });

  it('LIBDEF, LIBDROP and the end of the job change what LIBLIST shows', async () => {
    const { listing, log } = await runJobs(`
// JOB A
// LIBDEF PHASE,SEARCH=(PRD1.BASE,PRD2.PROD),CATALOG=PRD2.CONFIG
// LIBDROP PHASE,CATALOG
// LIBLIST PHASE
/&
// JOB B
// LIBLIST PHASE,BG
// LIBDEF *,SEARCH=PRD2.NOSUCH
/&`);
    expect(listing.match(/(?<=^BG-TEMP +PHASE +)\S.*/gm)).toEqual([
      'SEARCH   PRD1.BASE',
      'SEARCH   PRD2.PROD',
      'NO LIBRARY INFORMATION',
    ]);
    expect(log).toMatch(/COLUMN 20: PRD2.NOSUCH.*\n.*SUBLIBRARY NOT AVAILABLE/);
  });

  it('a PWRJOB parameter lasts for the POWER job', async () => {
    const { log } = await runJobs(`
* $$ JOB JNM=ONE
// JOB A
// SETPARM PWRJOB,P=SET
/&
// JOB B
* B &P
/&
* $$ EOJ
// JOB C
* C &P
/&`);
    expect(log.match(/\* [BC] .*/g)).toEqual(['* B SET', '* C &P']);
  });

  it('IESINSRT builds a job that runs, and PWR releases one', async () => {
    const { jobs } = await runJobs(`
* $$ JOB JNM=HELD,DISP=H
// JOB HELD
/&
* $$ EOJ
* $$ JOB JNM=BUILD,DISP=D,CLASS=A
* $$ PUN DISP=I,DEST=*,PRI=9,CLASS=A
// JOB BUILD
// ASSGN SYSIPT,SYSRDR
// EXEC IESINSRT
$ $$ LST DISP=D,CLASS=Q
// JOB BUILT
// PWR PRELEASE RDR,HELD
// EXEC EXERCISE
* $$ END
// ON $CANCEL OR $ABEND GOTO ENDJ2
/. ENDJ2
// EXEC IESINSRT
EXIT 3
/*
// IF CATALOG NE 1 OR $MRC GT 4 THEN
// GOTO NOLNK
// EXEC LNKEDT,SIZE=256K
/. NOLNK
#&
$ $$ EOJ
* $$ END
/&
* $$ EOJ`);
    expect(jobs.map(({ status, maxRc }) => `${status} ${maxRc}`)).toEqual(['ended 0', 'ended 0', 'ended 3']);
  });

  it('the operator runs statements at the PAUSE of PAUSEBG', async () => {
    const { log, failures } = await playScript(`
R RDR,PAUSEBG
.until /BG-0000 \\/\\/ PAUSE/
0 // SETPARM WHAT=STDLABEL
.idle
0 // EXEC LSERV,PARM='&WHAT'
.until /1I00D/
0
.until /EOJ PAUSEBG +MAX.RETURN CODE=0000/
.idle
.expect /VSESPUC +FILE IDENTIFIER +VSESP.USER.CATALOG/`);
    expect(failures, log).toEqual([]);
  });

  it('PAUSEBG passes on an operator command, and is there for the next time', async () => {
    const { log, failures } = await playScript(`
R RDR,PAUSEBG
.until /^BG-0000 \\/\\/ PAUSE/
0 // EXEC DTRIATTN,PARM='MAP'
.until /^AR 0015 +SPACE +AREA/
.idle
0
.until /EOJ PAUSEBG/
D RDR,PAUSEBG
.expect /1R46I  PAUSEBG +\\d+ 3 L 0/`);
    expect(failures, log).toEqual([]);
  });

  it('a tape drive is one partition’s until the end of its job', async () => {
    const job = (name: string, cards: string) =>
      `* $$ JOB JNM=J${name},CLASS=${name}
// JOB J${name}
${cards}
/&
* $$ EOJ`;
    const wait = (seconds: number) => `// EXEC EXERCISE\nWAIT ${seconds}\n/*`;
    const { jobs, log } = await runJobs([
      job('2', `// ASSGN SYS004,180\n${wait(2)}`),
      job('3', `${wait(1)}\n// ASSGN SYS004,TAPE\n// ASSGN SYS005,180`),
      job('4', `${wait(3)}\n// ASSGN SYS004,180`),
    ]);
    expect(log).toMatch(/SYS004 HAS BEEN ASSIGNED TO X'181'[^]*180 is in use by F2\nF3-0003 1A14D/);
    expect(jobs.map(({ status }) => status)).toEqual(['ended', 'canceled', 'ended']);
  });

  it('cards punched to tape come back as a job stream, at the file that MTC finds', async () => {
    const punch = (comment: string) => `// EXEC IESINSRT\n* ${comment}\n* $$ END`;
    const { log, job } = await runJobs(
      `
// JOB A
ASSGN SYSPCH,180
${punch('FIRST FILE')}
// MTC WTM,SYSPCH
${punch('SECOND FILE')}
CLOSE SYSPCH,FED
// MTC FSF,180
// ASSGN SYSIN,180
* BACK
/&`,
      { attach: [{ cuu: '180', file: path.join(scratchFolder(), 'cards.aws') }] },
    );
    expect([log.match(/\* .*/g), job.status]).toEqual([['* SECOND FILE', '* BACK'], 'ended']);
  });

  it('a z/OS job is refused before anything is submitted', async () => {
    await expect(runJobs('//* PAYROLL\n//PAY JOB (1)')).rejects.toThrow(/^test.jcl:1:1: error: .*z\/OS/);
  });
});
