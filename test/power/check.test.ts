import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkJecl } from '../../src/power/index.js';
import { continued } from '../jobcontrol/partition.js';

const check = (deck: string) => checkJecl(deck.split('\n'));

test.each([
  "* $$ JOB JNM=PAY,CLASS=0,DISP=D,USER='A B',NTFY=YES,PWD=X  A COMMENT",
  '* $$JOB PAY,,,BG',
  '* $$ JOB',
  '* $$ JOB JNM=A,DUETIME=2359,DUEDAY=(1,15-20),DUEMONTH=(NOV-FEB)',
  '* $$ LST DA',
  '* $$ PRT H,FORM,2',
  "* $$ LST LST=X'FEE',JSEP=(1,Y),DEST=(*,ME),FCB=FCB1,RBM=0",
  '* $$ PUN PUN=SYSPCH,DISP=I,DEST=*,PRI=9,CLASS=A,EDISPI=H',
  '* $$ SLI  BOOK',
  '* $$ EOJ ANY TEXT',
  '* $$A$IPL2, A COMMENT',
  '* $$ END',
  `${continued('* $$ LST CLASS=A   A COMMENT THAT RUNS INTO THE MARK')}\n* $$ PUN CLASS=A`,
  "* $$ JOB JNM=PAYROLL,CLASS=A,DISP=D,PRI=3,NTFY=YES,SYSID=N,USER='TWO WOX\n* $$           RDS'",
])('%s is right', (deck) => {
  expect(check(deck).findings).toEqual([]);
});

test.each([
  ['* $$ JOB JNM=A,PRI=', 0, 16, 'PRI= has no value'],
  ['* $$ JOB JNM=NINECHARS', 0, 10, '1 to 8'],
  ['* $$ JOB JNM=A,JNM=B', 0, 16, 'given twice'],
  ['* $$ JOB JNM=A,B', 0, 16, 'not expected'],
  ['* $$ JOB JNM=A,', 0, 15, 'column 72 has no mark'],
  ['* $$ JOB DUEDAY=MON', 0, 10, 'need DUETIME'],
  ['* $$ JOB DUETIME=0100,DUEDATE=023026', 0, 23, 'a date'],
  ['* $$ JOB DUETIME=0100,DUEDAY=30,DUEMONTH=FEB', 0, 10, 'no month'],
  ['* $$ LST DISP=I', 0, 10, 'D, H, K or L'],
  ['* $$ LST DISP=T', 0, 10, 'not supported'],
  ['* $$ LST DEST=(,ME', 0, 19, 'not complete'],
  ['* $$ SLI S=A.B', 0, 10, 'needs a member'],
  ['* $$ SLI ICCF=(M),LIB=(1)', 0, 10, 'ICCF'],
  ['* $$ JOB JNM=A\n* $$ CTL CLASS=B', 1, 6, 'between jobs'],
  [`${continued('* $$ JOB JNM=A,')}\n// JOB A`, 0, 72, 'continuation card'],
  [`${continued('* $$ JOB JNM=A,')}\n* $$            CLASS=A`, 1, 17, 'column 16'],
  [`${continued('* $$ JOB JNM=A,')}\n* $$           CLASS=AB`, 1, 16, 'one letter or digit'],
])('%s is an error', (deck, card, column, text) => {
  expect(check(deck).findings[0]).toEqual({ card, column, severity: 'error', text: expect.stringContaining(text) });
});

test('every fault of a statement is reported at once, and what merely cannot be had is a warning', () => {
  const { findings } = check('* $$ JOB PRI=10,DSIP=D,XDEST=PROD\n* $$ LTS CLASS=A');
  expect(findings.map(({ severity, text }) => `${severity}: ${text}`)).toEqual([
    expect.stringMatching(/^error: PRI=10/),
    expect.stringMatching(/^error: .*did you mean DISP/),
    expect.stringMatching(/^warning: .*PROD/),
    expect.stringMatching(/^warning: .*did you mean LST/),
  ]);
});

test('the report has the jobs, the cards that POWER takes out, and what SLI needs', () => {
  const report = check(
    `USERID ME
${continued('* $$ JOB JNM=A,')}
* $$ PRI=1
* $$ SLI MEM=M.J,S=L.S
* $$ EOJ
// JOB B
/&`,
  );
  expect([...report.taken]).toEqual([0, 1, 2, 3, 4]);
  expect(report.jobs).toEqual([
    { first: 1, end: 5, name: 'A' },
    { first: 5, end: 7, name: 'B' },
  ]);
  expect(report.members).toMatchObject([{ card: 3, name: 'M', type: 'J', sublibraries: ['L.S'] }]);
  expect(report.references).toEqual([{ card: 3, column: 20, kind: 'sublibrary', name: 'L.S' }]);
});

test('damaged statements give findings that lie on their cards, and no statement is outside every job', () => {
  const words =
    "JNM= DISP= DEST= DUEDAY= DUETIME= RBM= JSEP= S= MEM= ( ) , , = ' * - A 1 0100 MON L.S constructor".split(' ');
  const field = fc.array(fc.constantFrom(...words, ' ')).map((parts) => parts.join(''));
  const start = fc.constantFrom(
    '* $$ JOB ',
    '* $$ LST ',
    '* $$PUN ',
    '* $$ SLI ',
    '* $$ DATA ',
    '* $$ ',
    '// JOB ',
    '/&',
  );
  const card = fc
    .tuple(start, field, fc.boolean())
    .map(([a, b, mark]) => (mark ? continued(a + b) : a + b).slice(0, 80));
  const property = fc.property(fc.array(card), (cards) => {
    const { findings, jobs } = checkJecl(cards);
    for (const { card, column } of findings) expect(card < cards.length && column >= 1 && column <= 72).toBe(true);
    for (const [index, text] of cards.entries()) {
      if (text.startsWith('// JOB')) expect(jobs.some(({ first, end }) => first <= index && index < end)).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
