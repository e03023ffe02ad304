import { describe, expect, it } from 'vitest';
import { Cancel } from '../../src/supervisor/cancel.js';
import { Background, continued, run } from './partition.js';

describe('a job', () => {
  it('is framed by its JOB and EOJ lines, with the highest return code', async () => {
    const bg = await run(`
// JOB PAYROLL  WEEK 3
// EXEC RC,PARM='4'
// EXEC   PGM=RC,SIZE=AUTO,PARM='2'     A REMARK
/* A REMARK
/& A REMARK`);
    expect(bg.log).toEqual([
      'BG 0000 // JOB PAYROLL  WEEK 3',
      '        DATE 01/15/2026, CLOCK 08/00/00',
      'BG 0000 EOJ PAYROLL  MAX.RETURN CODE=0004',
      '        DATE 01/15/2026, CLOCK 08/00/00, DURATION   00/00/00',
    ]);
    expect(bg.listing.match(/1S55I.*/g)).toEqual([
      '1S55I LAST RETURN CODE WAS 0004',
      '1S55I LAST RETURN CODE WAS 0002',
    ]);
  });

  it('has no return code if no step passed one', async () => {
    const bg = await run('// JOB A\n// EXEC RC\n/&');
    expect(bg.log).toContain('BG 0000 EOJ A');
    expect(bg.listing).not.toContain('1S55I');
  });

  it('ends at the next JOB statement or with the input if its /& is missing', async () => {
    const bg = await run("// JOB A\n// EXEC RC,PARM='1'\n// JOB B\n// EXEC RC,PARM='2'");
    expect(bg.jobs.map(({ name, maxRc }) => `${name} ${maxRc}`)).toEqual(['A 1', 'B 2']);
  });

  it('reads the same in lower case and with sequence numbers, and keeps the case of data', async () => {
    const numbered = (deck: string) => deck.split('\n').map((card, index) => card.padEnd(72) + `SEQ0000${index}`);
    const bg = await run(
      [...numbered("// job a\n\n// exec read,parm='x'"), 'Mixed Case', ...numbered('/*\n/&')].join('\n'),
    );
    expect(bg.listing).toContain('DATA <Mixed Case>');
    expect(bg.jobs).toEqual([{ name: 'A', maxRc: 0, canceled: false }]);
  });

  it('takes a no-break space for a blank', async () => {
    expect((await run('//\u00a0JOB\u00a0A\n//\u00a0EXEC RC\n/&')).steps).toEqual(['RC']);
  });

  it('starts with the standard options, switches and date', async () => {
    const seen = [];
    const phases = {
      *LOOK(vse) {
        const { upsi, options, jobDate, userId } = vse.comreg;
        seen.push([upsi, options.dump, options.sysparm, new Date(jobDate).toISOString().slice(0, 10), userId]);
      },
    };
    await run(
      `
// JOB A
// UPSI 1011
// UPSI X1X0XXX1
// OPTION PARTDUMP,SYSPARM='P'
// DATE 12/31/99
// ID USER=OPER,PWD=SECRET
// EXEC LOOK
// STDOPT DUMP=YES
/&
// JOB B
// EXEC LOOK
/&`,
      { phases },
    );
    expect(seen).toEqual([
      [0b1110_0001, 'PARTDUMP', 'P', '1999-12-31', 'OPER'],
      [0, 'DUMP', '', '2026-01-15', undefined],
    ]);
  });

  it.each([
    '// ID USER=OPER,PWD=SECRET',
    '// ID USER=OPER,PXD=SECRET',
    '//ID USER=OPER,PWD=SECRET',
    "// ID PWD='SECRET",
  ])('never shows the password of %s', async (card) => {
    const bg = await run(`// JOB A\nLOG\n${card}\n/&`);
    expect(bg.console + bg.listing).toMatch(/ID /);
    expect(bg.console + bg.listing).not.toContain('SECRET');
  });

  it('lists its statements unless NOLOG is on, and shows them on the console after LOG', async () => {
    const bg = await run(`
// JOB A
// UPSI 1
// OPTION NOLOG
// UPSI 01
LOG
// UPSI 001
NOLOG
// UPSI 0001
/&`);
    expect(bg.listing.match(/UPSI \d+/g)).toEqual(['UPSI 1', 'UPSI 001']);
    expect(bg.console.match(/UPSI \d+/g)).toEqual(['UPSI 001']);
  });
});

describe('continuation', () => {
  it('goes on in column 16, after a comma or in the middle of an operand', async () => {
    const long = `// EXEC ECHO,PARM='${'A'.repeat(52)}`;
    const bg = await run(
      `
// JOB A
${continued('// EXEC ECHO,   A REMARK')}
               PARM='B'
${long}X
                C'
/&`,
    );
    expect(bg.listing.match(/PARM <.*/g)).toEqual(['PARM <B>', `PARM <${'A'.repeat(52)} C>`]);
  });

  it('is not asked for by a remark that runs into column 72', async () => {
    const bg = await run(`// JOB A\n// UPSI 1 ${'-'.repeat(65)}\n// EXEC RC\n/&`);
    expect(bg.steps).toEqual(['RC']);
  });

  it('does not swallow the /& when its card is missing', async () => {
    const bg = await run(`
// JOB A
${continued('// EXEC ECHO,')}
/&
// EXEC RC
/&`);
    expect(bg.console).toContain('COLUMN 72');
    expect(bg.steps).toEqual(['RC']);
  });
});

describe('a wrong statement', () => {
  it.each([
    ['// EXCE RC', '1S02D', 4, 'did you mean EXEC'],
    ['//EXEC RC', '1S01D', 3, 'blank'],
    ['// EXEC NOSUCH', '1U53D', 9, 'no phase NOSUCH'],
    ['// EXEC RC,SIZE=BIGGERTHAN8', '1S04D', 17, 'phase name'],
    ['// EXEC RC,SIZE=900M', '1S04D', 17, 'room'],
    ['// EXEC PGM=RC,REGION=4M', '1S04D', 16, 'z/OS'],
    ['//SYSIN DD *', '1S01D', 1, 'z/OS'],
    ["// DLBL TOOLONGNAME,'A'", '1L03D', 9, 'filename'],
    ["// DLBL A,'B',,VSAM,DISP=SHR", '1L07D', 26, 'z/OS'],
    ["// DLBL A,'B", '1S03D', 11, 'quote'],
    ["// TLBL A,'B',2026/400", '1L05D', 15, 'date'],
    ['// EXTENT SYS001,DOSRES', 'EMU1015D', 11, 'DLBL'],
    ['// ASSGN SYS255,00E', '1A43D', 10, 'logical unit'],
    ['// ASSGN SYS001,999', '1A54D', 17, 'no device at 999'],
    ['// ASSGN SYSLST,00C', '1A24D', 17, 'cannot use'],
    ['// UPSI 12', '1S03D', 9, '0, 1 and X'],
    ['// OPTION DUMP,LISST', '1S04D', 16, 'did you mean LIST'],
    ['// DATE 13/13/2026', '1S03D', 9, 'no day'],
    ["// EXEC ECHO,PARM='&NONE'", 'EMU1012D', 20, '&NONE'],
    ['// IF $RC > 5000 THEN', '1S03D', 13, '4095'],
    ['// ON $ABEND CONTINUE', '1S03D', 14, '$RC only'],
    ['// EXEC PROC=NOSUCH', 'EMU1010D', 9, 'NOSUCH.PROC'],
    ['// LIBDEF PHASE,SEARCH=A.B,TEMP,PERM', '1S06D', 33, 'PERM does not go with TEMP'],
    ['// LIBDROP PHASE,PERM,TEMP', '1S05D', 23, 'TEMP does not go with PERM'],
    ["// VTAPE START,UNIT=181,LOC=VSAM,FILE='F',READ,SCRATCH", '1S08D', 48, 'SCRATCH does not go with READ'],
    ['// CLOSE SYS001,181,ALT', '1S05D', 21, 'ALT stands alone'],
    ['// CLOSE SYSLST,UA,TEMP', '1A03D', 10, 'no temporary assignment'],
    ['// QUERY OPTION,ALL', '1S04D', 17, 'only 1 operand'],
    ['// SETPFIX PERM', '1S03D', 16, 'LIMIT= is missing'],
    ['// DATE 99366', '1S03D', 9, 'no day'],
    ['// RSTRT SYS001,1', 'EMU1016D', 10, 'checkpoints'],
  ])('%s gets %s for column %i', async (card, id, column, reason) => {
    const bg = await run(`// JOB A\n${card}\n// EXEC RC\n/&`);
    expect(bg.log.find((line) => line.includes('EMU1001I'))).toContain(`COLUMN ${column}:`);
    expect(bg.console).toContain(reason);
    expect(bg.console).toContain(`BG-0000 ${id} `);
    expect(bg.listing).toContain(`${card}\n${'^'.padStart(column)}\n`);
    expect(bg.console).toContain('1I70I JOB A CANCELLED DUE TO CONTROL STATEMENT ERROR');
    expect([bg.steps, bg.jobs[0].canceled]).toEqual([[], true]);
  });

  it('can be retyped, and the program then reads its data', async () => {
    const bg = await run(
      `
// JOB A
// EXEC RAED
ONE
/*
// UPSI 2
// EXEC RC
/&`,
      { attended: true },
    );
    await bg.reply('// exec raed2');
    await bg.reply('// exec read');
    await bg.reply('ignore');
    expect(bg.listing).toContain('DATA <ONE>');
    expect([bg.steps, bg.jobs[0].canceled]).toEqual([['READ', 'RC'], false]);
  });

  it('cancels the job without a question under ACANCEL', async () => {
    const bg = await run(
      `
// JOB A
// OPTION ACANCEL
// UPSI 2
// EXEC RC
/&
// JOB B
// UPSI 2`,
      {
        attended: true,
      },
    );
    expect(bg.log).toContain('BG 0000 1S03I INVALID STATEMENT');
    expect(bg.jobs).toEqual([{ name: 'A', canceled: true }]);
    expect(bg.system.console.questions.map(({ line }) => line)).toEqual(['BG-0000 1S03D INVALID STATEMENT']);
  });

  it('is what a data card becomes that no program read', async () => {
    const bg = await run(`
// JOB A
// EXEC RC
LEFT OVER
/*
/&`);
    expect(bg.console).toMatch(/LEFT OVER\n.*\n.*RC did not read it as data\nBG-0000 1S01D/);
  });
});

describe('the operator', () => {
  it('types statements at a PAUSE until an empty reply', async () => {
    const bg = await run("// JOB A\n// PAUSE SET X\n// EXEC ECHO,PARM='&X'\n/&", {
      attended: true,
      procedures: { P: '* IN P' },
    });
    expect(bg.log.at(-1)).toBe('BG-0000 // PAUSE SET X');
    for (const reply of ["// SETPARM X='Mine'", '// EXEC PROC=P', "// EXEC RC,PARM='16'"]) await bg.reply(reply);
    expect(bg.log.at(-1)).toBe('BG-0000 1I00D READY FOR COMMUNICATIONS');
    await bg.reply('');
    expect(bg.comments).toEqual(['IN P']);
    expect(bg.listing).toContain('PARM <Mine>');
    expect(bg.jobs).toHaveLength(1);
  });

  it('gets control after the step for which the PAUSE command was given', async () => {
    const bg = await run('// JOB A\n// EXEC WAIT\n* NEXT\n/&', { attended: true });
    bg.partition('BG').pauseAt = 'step';
    await bg.reply('GO');
    expect([bg.log.at(-1), bg.comments]).toEqual(['BG-0000 1I00D READY FOR COMMUNICATIONS', []]);
    await bg.reply('');
    expect(bg.comments).toEqual(['NEXT']);
  });

  it.each(['// EXEC WAIT', '// PAUSE', '// UPSI 2'])('cancels a job at %s, and the next job runs', async (card) => {
    const bg = await run(
      `
// JOB A
// ON $CANCEL GOTO OUT
${card}
* NO
/. OUT
* OUT
/&
// JOB B
/&`,
      {
        attended: true,
      },
    );
    bg.partition('BG').mainTask.cancel(Cancel.byOperator());
    await bg.complex.run();
    expect(bg.console).toContain('0S00I JOB A CANCELED');
    expect([bg.comments, bg.jobs.map(({ canceled }) => canceled)]).toEqual([['OUT'], [true, false]]);
  });

  it('does no harm with a cancel when there is no job', async () => {
    const bg = await new Background().submit('');
    bg.partition('BG').mainTask.cancel(Cancel.byOperator());
    await bg.submit('// JOB A\n// EXEC RC\n/&');
    expect(bg.jobs).toEqual([{ name: 'A', canceled: false }]);
  });
});

describe('a stand-in', () => {
  it('ends with its return code, and its data is passed over', async () => {
    const bg = await run(
      `
// JOB A
// OPTION LINK
 PHASE MINE,*
// EXEC FCOBOL
       STOP RUN.
* NOT A COMMENT
/*
SECOND FILE
/*
// EXEC DKPR
// UDP TL,FF
// END
ASSGN SYS001,00E
// EXEC LNKEDT
// EXEC
// EXEC REXX=MINE,PARM='A',X=1
// IF $RC = 7 THEN
* SEVEN
// EXEC READ
KEPT
/&`,
      { standIns: { FCOBOL: 4, DKPR: 0, LNKEDT: 2, MINE: 7 } },
    );
    expect(bg.comments).toEqual(['SEVEN']);
    expect(bg.console).toContain('STAND-IN FOR FCOBOL ENDS WITH RETURN CODE 4');
    expect(bg.listing).toContain('3 DATA CARD(S) FOR FCOBOL PASSED OVER');
    expect(bg.listing).toContain('DATA <KEPT>');
    expect(bg.partition('BG').units.get('SYS001').cuu).toBe('00E');
    expect(bg.jobs).toEqual([{ name: 'A', maxRc: 7, canceled: false }]);
  });
});
