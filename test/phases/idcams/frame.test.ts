import { describe, expect, test } from 'vitest';
import { check } from '../../../phases/idcams/index.js';
import type { Command } from '../../../phases/idcams/frame/command.js';
import { checkCards } from '../../../phases/idcams/frame/check.js';
import { Session } from '../../../phases/idcams/frame/session.js';
import { BareSystem } from '../../support/bare-system.js';
import { cardsOf } from '../../vsam/catalog/site.js';

/** Runs cards through the frame with two commands of the test's own: SAY notes its values, and LOAD reads data. */
async function run(text: string, parm?: string) {
  const said: string[] = [];
  const commands: Command[] = [
    {
      name: 'SAY',
      help: '',
      security: 'read',
      takes: 'text',
      count: [1, 9],
      parameters: [{ name: 'CODE', help: '', takes: 'number' }],
      *run({ report }, args) {
        said.push(...args.values.map(({ text }) => text));
        yield* report(args.number('CODE') ?? 0);
      },
    },
    {
      name: 'LOAD',
      help: '',
      security: 'read',
      parameters: [{ name: 'INFILE', help: '', takes: 'filename' }],
      readsData: () => true,
      *run({ vse, readData }) {
        said.push(vse.codepage.decodeTrimmed((yield* readData())!));
      },
    },
  ];
  const cards = cardsOf(text);
  let next: string | undefined;
  const result = await new BareSystem().runPhase(
    function* (vse) {
      const rc = yield* new Session(vse, commands).run();
      const card = yield* vse.peekCard();
      next = card && vse.codepage.decodeTrimmed(card);
      return rc;
    },
    cards,
    parm,
  );
  return { ...result, said, next, checked: checkCards(commands, cards, parm), cards };
}

describe('cards', () => {
  test.each([
    [' SAY (A -\n   B)', ['A', 'B']],
    [' SAY (A+\n     B,C)', ['AB', 'C']],
    [" say (lower 'Kept ''as'' is')", ['LOWER', "Kept 'as' is"]],
    [" SAY 'AB+\n     CD'", ['ABCD']],
    [" /* it's a comment */ SAY/**/('/* no */' /* one -\n more */ B)", ['/* no */', 'B']],
    [' SAY (A - /* why */\n\n /* between */\n B)', ['A', 'B']],
    [' SAY A; SAY B', ['A']],
    [`${' SAY (A -'.padEnd(72)}00000010\n${' B)'.padEnd(72)}00000020`, ['A', 'B']],
    [`${' SAY (A'.padEnd(71)}-00000010\n B)`, ['A', 'B']],
    [' PARM MARGINS(1 10)\nSAY A     IGNORED', ['A']],
    [' SAY (IF THEN ELSE DO END SET)', ['IF', 'THEN', 'ELSE', 'DO', 'END', 'SET']],
  ])('%j', async (text, said) => {
    expect(await run(text)).toMatchObject({ rc: 0, said });
  });

  test.each([
    [' SAY (A', /PARENTHESIS IS NOT CLOSED/, 6],
    [' SAY A)', /HAS NO LEFT ONE/, 7],
    [" SAY 'A", /APOSTROPHE/, 6],
    [' SAY A /* open', /COMMENT/, 8],
    [' SAY A COED(1)', /IDC3211I KEYWORD 'COED' IS IMPROPER\nEMU5103I DID YOU MEAN CODE/, 8],
    [' SAY A CODE(X)', /MUST BE A NUMBER/, 13],
    [' SAY A CODE(1 2)', /CODE TAKES 1 VALUE/, 15],
    [' SAY A CODE(1) CODE(1)', /GIVEN TWICE/, 16],
    [' SAY A CODE', /CODE NEEDS/, 8],
    [' SAY A INDATASET(B)', /z\/OS.*INFILE/, 8],
    [' ALLOCATE X', /z\/OS.*DLBL/, 2],
    ['SAY A', /COLUMNS 2 TO 72/, 2],
    [' SET MAXCC = LOW', /NUMBER/, 14],
  ])('%j is refused at its place, and the next command runs', async (text, message, column) => {
    const { rc, said, listing, checked } = await run(`${text}\n SAY NEXT`);
    expect({ rc, said }).toEqual({ rc: 12, said: ['NEXT'] });
    expect(listing).toMatch(message);
    expect(listing).toContain(`AT CARD 1, COLUMN ${column}:`);
    expect(checked.findings.filter(({ severity }) => severity === 'error')).toMatchObject([{ card: 0, column }]);
  });

  test('a command that is continued into the end of the input does not run', async () => {
    expect(await run(' SAY A -\n/*')).toMatchObject({ rc: 12, said: [] });
  });
});

describe('modal commands', () => {
  test.each([
    ['= 4', true],
    ['EQ 8', false],
    ['¬= 4', false],
    ['^=0', true],
    ['NE 0', true],
    ['>3', true],
    ['GT 4', false],
    ['>=4', true],
    ['GE 5', false],
    ['< 4', false],
    ['LT 9999999999', true],
    ['<= 4', true],
    ['LE 3', false],
  ])('after code 4, LASTCC %s is %s', async (comparison, holds) => {
    const { said } = await run(` SAY A CODE(4)\n IF LASTCC ${comparison} THEN SAY YES\n ELSE SAY NO`);
    expect(said).toEqual(['A', holds ? 'YES' : 'NO']);
  });

  test.each([
    [' IF MAXCC=0 THEN IF MAXCC=1 THEN SAY A\n ELSE SAY B\n ELSE SAY C\n SAY D', 'B D'],
    [' IF MAXCC=1 THEN IF MAXCC=0 THEN SAY A\n ELSE SAY B\n ELSE SAY C\n SAY D', 'C D'],
    [' IF MAXCC=1 THEN IF MAXCC=0 THEN SAY A\n SAY D', 'D'],
    [' IF MAXCC=1 THEN\n ELSE SAY B', 'B'],
    [' IF MAXCC=1 THEN\n SAY B', 'B'],
    [' IF MAXCC=0 -\n THEN SAY A -\n ELSE SAY B', 'A'],
    [' IF MAXCC=1 THEN SAY A\n ELSE IF MAXCC=0 THEN SAY B\n ELSE SAY C', 'B'],
    [
      ' IF MAXCC=1 THEN DO\n SAY A\n IF MAXCC=0 THEN DO\n SAY B\n END\n END\n ELSE DO\n SAY C\n SAY D\n END\n SAY E',
      'C D E',
    ],
    [' IF MAXCC=0 THEN DO\n IF MAXCC=1 THEN SAY A\n END\n ELSE SAY B', ''],
    [' IF MAXCC=1 THEN SET MAXCC=16\n SAY A', 'A'],
  ])('%j runs %j', async (text, said) => {
    expect(await run(text)).toMatchObject({ rc: 0, said: said.split(' ').filter(Boolean) });
  });

  test.each([
    [' SAY A CODE(8)\n SET MAXCC=0', 0],
    [' SAY A CODE(8)\n SET LASTCC=0', 8],
    [' SET LASTCC=4', 4],
    [' SAY A CODE(8)\n SAY B', 8],
    [' IF MAXCC=0 THEN DO', 12],
  ])('%j ends with %i', async (text, rc) => {
    expect((await run(text)).rc).toBe(rc);
  });

  test.each([
    [' SET MAXCC=99', 16],
    [' ELSE SAY A', 16],
    [' END', 16],
    [' IF CODE=0 THEN SAY A', 16],
    [' IF MAXCC 0 THEN SAY A', 16],
    [' IF LASTC=8 THEN SET MAXCC=0', 16],
    [' IF LASTCC XX 8 THEN CANCEL JOB', 16],
    [' ELSE SET MAXCC=0', 16],
    [' CANCEL STEP', 0],
  ])('after %j nothing runs, and job control sees none of the cards', async (text, rc) => {
    const result = await run(`${text}\n LOAD INFILE(SYSIPT)\nDATA\n/*\n SAY B\n/*\n// EXEC NEXT`);
    expect(result).toMatchObject({ rc, said: [], next: '// EXEC NEXT' });
  });

  test('CANCEL JOB cancels', async () => {
    await expect(run(' CANCEL JOB')).rejects.toMatchObject({ code: 0x23 });
  });

  test('SYNCHK finds faults and runs nothing', async () => {
    expect(await run(' SAY A\n SAY', 'SYNCHK')).toMatchObject({ rc: 12, said: [] });
  });
});

describe('in-line data', () => {
  test.each([
    ['/*', ['one']],
    ['/*\n/*', ['one']],
    ['/*\n\n/* EOD', ['one']],
    ['/*\n SAY B\n/*', ['one', 'B']],
    ['/*\n if lastcc = 0 then say b\n/*', ['one', 'B']],
    ['/*\n LOAD INFILE(SYSIPT)\nthree\n/*', ['one', 'three']],
  ])('ends at %j', async (ending, said) => {
    for (const next of ['// EXEC NEXT', '/&', '* COMMENT', ' IF $RC > 0 THEN']) {
      const result = await run(` LOAD INFILE(SYSIPT)\none\n SAY TWO\n${ending}\n${next}`);
      expect(result).toMatchObject({ rc: 0, said, next });
      expect(result.checked).toMatchObject({ findings: [], cardsRead: result.cards.length - 1 });
    }
  });

  test.each([' IF MAXCC=1 THEN LOAD INFILE(SYSIPT)', ' LOAD INFILE(SYSIPT) WRONG', ' LOAD INFILE(SYSIPT'])(
    'is skipped with %j',
    async (command) => {
      expect((await run(`${command}\n SAY DATA\n/*\n SAY B\n/*`)).said).toEqual(['B']);
    },
  );
});

test('every page has the header', async () => {
  const { listing } = await run(' SAY A\n'.repeat(40));
  const pages = [...listing.matchAll(/IDCAMS {2}SYSTEM SERVICES +TIME: 08:00:00 +01\/15\/2026 +PAGE +(\d+)/g)];
  expect(pages.map(([, page]) => page)).toEqual(['1', '2', '3']);
});

test('check names the volumes, spaces and catalogs that the commands need or make', () => {
  const { findings, references } = check(
    cardsOf(`
  DEFINE USERCATALOG (NAME(NEW.CAT) VOLUME(VOL001) CYLINDERS(2))
  DEFINE CLUSTER (NAME(A) CYL(1)) DATA (VOLUMES(VOL002)) -
         CATALOG(OLD.CAT)
  DEFINE CLUSTER (NAME(B) CYL(1) UNIQUE VOLUMES(VOL003))`),
    undefined,
  );
  expect(findings).toEqual([]);
  expect(references).toMatchObject([
    { kind: 'catalog', name: 'NEW.CAT', defines: true, card: 0, column: 28 },
    { kind: 'volume', name: 'VOL001' },
    { kind: 'space', name: 'VOL002', catalog: 'OLD.CAT' },
    { kind: 'catalog', name: 'OLD.CAT', card: 2 },
    { kind: 'volume', name: 'VOL003' },
  ]);
});
