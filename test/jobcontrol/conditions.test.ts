import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Compilation, STATEMENTS } from '../../src/jobcontrol/language.js';
import { Fault } from '../../src/jobcontrol/syntax/fault.js';
import { continued, run } from './partition.js';

const comments = async (cards: string, procedures = {}) =>
  (await run(`// JOB A\n${cards}\n/&`, { procedures })).comments;

describe('IF', () => {
  it.each([
    ['$RC = 4', true],
    ['$RC=4', true],
    ['$RC ¬= 4', false],
    ['$RC^=5', true],
    ['$MRC GT 4', true],
    ['$MRC >= 9', false],
    ['$RC LT 4 OR $MRC LE 8', true],
    ['$RC = 4 & $MRC = 4', false],
    ['$RC = 0 | N = 010', true],
    ['N > 9', true],
    ["TEXT EQ 'A B'", true],
    ['TEXT = &TEXT', true],
    ['TEXT LT 1', true],
    ["UNSET = ''", true],
  ])('finds %s to be %s', async (condition, expected) => {
    const deck = `
// SETPARM N=10,TEXT='A B'
// EXEC RC,PARM='8'
// EXEC RC,PARM='4'
// IF ${condition} THEN  REMARK
* YES
* ALWAYS`;
    expect(await comments(deck)).toEqual(expected ? ['YES', 'ALWAYS'] : ['ALWAYS']);
  });

  it('skips all the cards of one statement, but never a /&', async () => {
    const skipped = `${continued('// IF $RC = 1 OR')}\n               $RC = 2 THEN\n${continued('// EXEC RC,')}\n               PARM='&UNSET'`;
    const bg = await run(`
// JOB A
${skipped}
// IF $RC = 1 THEN
/&
* BETWEEN`);
    expect([bg.steps, bg.comments, bg.jobs]).toEqual([[], ['BETWEEN'], [{ name: 'A', canceled: false }]]);
  });
});

describe('ON and GOTO', () => {
  it('by default go on below 16, and end the job from 16 and after an abend', async () => {
    expect(await comments("// EXEC RC,PARM='15'\n* 15\n// EXEC RC,PARM='16'\n* 16")).toEqual(['15']);
    expect(await comments('// EXEC ABEND\nITS DATA\n/*\n* AFTER')).toEqual([]);
  });

  it('test the newest condition first', async () => {
    const deck = `
// ON $RC > 0 GOTO OLD
// ON $RC >= 16 CONT
// EXEC RC,PARM='20'
* 20
// EXEC RC,PARM='1'
* 1
/. OLD REMARK
* OLD`;
    expect(await comments(deck)).toEqual(['20', 'OLD']);
  });

  it('tell an abend from a cancel', async () => {
    const deck = `
// ON $ABEND GOTO AB
// ON $CANCEL GOTO CAN
// EXEC ABEND
/. CAN
* CAN
/. AB
* AB`;
    expect(await comments(deck)).toEqual(['AB']);
  });

  it('leave the procedures within the level of the ON, whose own conditions end with them', async () => {
    const procedures = { OWN: '// ON $RC = 8 CONTINUE', FAILS: "// EXEC RC,PARM='8'\n/. OUT\n* INNER" };
    const deck = `
// ON $RC = 8 GOTO OUT
// EXEC PROC=OWN
// EXEC PROC=FAILS
* NO
/. OUT
* OUTER`;
    expect(await comments(deck, procedures)).toEqual(['OUTER']);
  });

  it('cancel the job whose label is not ahead, and spare the next job', async () => {
    const procedures = { P: '// GOTO X\n/+' };
    const bg = await run(
      `
// JOB A
/. X
// GOTO X
// JOB B
/. X
// EXEC PROC=P
/. X
* NO
/&
// JOB C
/&`,
      {
        procedures,
      },
    );
    expect(bg.console.match(/LABEL X NOT FOUND.*/g)).toEqual([
      'LABEL X NOT FOUND BEFORE THE END OF THE JOB',
      'LABEL X NOT FOUND BEFORE THE END OF THE PROCEDURE',
    ]);
    expect([bg.comments, bg.jobs.map(({ canceled }) => canceled)]).toEqual([[], [true, true, false]]);
  });
});

describe('symbolic parameters', () => {
  const parms = async (cards: string, procedures = {}) =>
    [...(await run(`// JOB A\n${cards}\n/&`, { procedures })).listing.matchAll(/^PARM <(.*)>/gm)].map(
      ([, parm]) => parm,
    );

  it('are replaced in quotes and in names, and join with a period', async () => {
    const deck = `// SETPARM A=F2,Q='IT''S',E=
// SETPARM X&A=SET,R=$RC
// EXEC ECHO,PARM='&XF2 &A.X &A..X &&A &Q <&E> &R & &a'`;
    expect(await parms(deck)).toEqual(["SET F2X F2.X &A IT'S <> 0000 & F2"]);
  });

  it('are not replaced in data', async () => {
    expect((await run('// SETPARM A=1\n// EXEC READ\n&A\n/&')).listing).toContain('DATA <&A>');
  });

  it('go into a procedure by value or by name, with defaults from PROC', async () => {
    const procedures = { P: "// PROC A=DA,B=DB,C=DC\n// EXEC ECHO,PARM='&A &B &C'\n// SETPARM A=PA,B=PB,NEW=PN" };
    const deck = "// SETPARM A=JA,B=JB,C=JC\n// EXEC PROC=P,A=&A,B,NEW\n// EXEC ECHO,PARM='&A &B &C &NEW'";
    expect(await parms(deck, procedures)).toEqual(['JA JB DC', 'JA PB JC PN']);
  });

  it('last for the job, unless they are the system’s', async () => {
    const deck = `
// SETPARM SYSTEM,S=1,J=2
// SETPARM J=3
// EXEC ECHO,PARM='&S&J'
/&
// EXEC ECHO,PARM='&S&J'`;
    expect(await parms(deck)).toEqual(['13', '12']);
  });

  it('take $MRC, which SET MRCZERO clears', async () => {
    const deck = `
// EXEC RC,PARM='8'
// SETPARM A=$MRC
   SET    MRCZERO
// SETPARM B=$MRC
// EXEC ECHO,PARM='&A &B'`;
    expect(await parms(deck)).toEqual(['0008 0000']);
  });
});

describe('a procedure', () => {
  it('feeds its programs its own data, and gets back the card that one only looked at', async () => {
    const procedures = {
      $0P: `// EXEC READ
INNER
/*
// EXEC PEEK
* SEEN
/+
* BEYOND`,
    };
    const bg = await run(
      `
// JOB A
// EXEC PROC=$$P
// EXEC READ
OUTER
/&`,
      { procedures },
    );
    expect([bg.listing.match(/DATA <.*/g), bg.comments]).toEqual([['DATA <INNER>', 'DATA <OUTER>'], ['SEEN']]);
  });

  it('may hold whole jobs, but not within a job', async () => {
    const procedures = {
      P: `// JOB P1
// EXEC ABEND
* NO
/&
// JOB P2
* P2
/&`,
      END: '/&\n* NO',
    };
    const bg = await run(
      `
// EXEC PROC=P
// JOB A
// EXEC PROC=P
/&
// JOB B
// EXEC PROC=END
* NO
/&`,
      {
        procedures,
      },
    );
    expect(bg.jobs.map(({ name, canceled }) => `${name} ${canceled}`)).toEqual([
      'P1 true',
      'P2 false',
      'A true',
      'B false',
    ]);
    expect(bg.comments).toEqual(['P2']);
  });

  it('that starts the partition is quiet, and goes on past a wrong statement', async () => {
    const bg = await run('// JOB A\n/&', {
      procedures: { $0JCL: '// JOB BGINIT\nASSGN SYSLST,999\n// EXEC PROC=STDPROF\n/&' },
    });
    expect(bg.console).toContain('PROCEDURE $0JCL, COLUMN 14');
    expect(bg.console + bg.listing).not.toContain('BGINIT');
    expect(bg.listing).toContain('EOJ A');
  });

  it('that calls itself stops at 15 levels', async () => {
    const bg = await run(
      `
// JOB A
// EXEC PROC=P
/&
// JOB B
/&`,
      { procedures: { P: '* IN\n// EXEC PROC=P' } },
    );
    expect(bg.comments).toHaveLength(15);
    expect(bg.console).toContain('PROCEDURES ARE NESTED TOO DEEPLY');
    expect(bg.jobs.map(({ canceled }) => canceled)).toEqual([true, false]);
  });
});

it('answers any operands with an action or a fault, and never finds its grammars ambiguous', () => {
  const words =
    "A $RC $ABEND 4 = ¬= > AND OR EQ THEN GOTO CONT ' 'X' & &A , ( ) SYS001 181 PROC= SIZE= DISP= SEARCH= * P.Q".split(
      ' ',
    );
  const operands = fc.array(fc.constantFrom(...words, ' ', ' ', ',', ','), { maxLength: 12 });
  const property = fc.property(
    fc.constantFrom('IF', 'ON', ...STATEMENTS.map(({ name }) => name)),
    operands,
    (verb, parts) => {
      const compilation = new Compilation(`// ${verb} ${parts.join('')}`);
      try {
        expect(compilation.compile(() => 'V W').run).toBeTypeOf('function');
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        expect(compilation.explain(error).place.column).toBeGreaterThan(0);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
