import { expect, test } from 'vitest';
import { check } from '../../../phases/cics/csdup.js';
import { runJobs } from '../../support/vse.js';
import { cluster, job, label, started, step } from './rig.js';

const csdup = async (...cards: string[]) => (await runJobs(job(step('DFHCSDUP', ...cards)))).job;
/** What the last LIST printed, as "TYPE NAME" and "GROUP NAME". */
const listed = (listing: string) =>
  [...listing.slice(listing.lastIndexOf('CSD OPENED')).matchAll(/^ {4}([A-Z]+) +(\S+) +\d\d\.\d{3}/gm)].map(
    ([, type, name]) => `${type} ${name}`,
  );

test('DEFINE takes abbreviations and several cards, and LIST shows every attribute with its default', async () => {
  const { listing, maxRc } = await csdup(
    'DEFINE FILE(PARTS) G(SHOP) LSRPOOL(3) STRINGS(4)',
    '* A COMMENT',
    '       DA(9) IN(4) RECORDF(F) BR(YES) PASSWORD(SECRET)',
    'def trans(ORD1) group(shop) program(orders) twa(64) dtimout(130)',
    'DEFINE PROGRAM(ORDERS) GROUP(SHOP) LANG(COBOL) DATA(ANY)',
    'DEFINE LSRPOOL(THREE) GROUP(SHOP) LSRPOOLID(3) DATA4K(20)',
    'DEFINE TRANCLASS(FEW) GROUP(SHOP) MAXACTIVE(2)',
    'DEFINE TERMINAL(T001) GROUP(SHOP) TYPETERM(VSE3278) NETNAME(D080001)',
    'LIST GROUP(SHOP) OBJECTS',
  );
  expect(maxRc).toBe(0);
  expect(listing).toMatch(/DFHCA5143 I GROUP SHOP CREATED.\nDFHCA5159 I FILE PARTS DEFINED IN GROUP SHOP/);
  const shown = listing.slice(listing.indexOf('GROUP NAME'));
  const given = 'LSRPOOLID(3) DATABUFFERS(9) INDEXBUFFERS(4) RECORDFORMAT(F) BROWSE(YES) TWASIZE(64) DTIMOUT(130)';
  for (const text of `${given} DATALOCATION(ANY) DATA4K(20) MAXACTIVE(2) NETNAME(D080001) UPDATE(NO)`.split(' ')) {
    expect(shown).toContain(text);
  }
  expect(listing).not.toContain('SECRET');
});

const PROGRAMS = ['A1', 'A2', 'B1'].map((name) => `DEFINE PROGRAM(${name}) GROUP(ONE)`);

test('ALTER changes the definitions that a generic name stands for, and an empty value is the default', async () => {
  const { listing } = await csdup(
    ...PROGRAMS,
    'ALTER PROGRAM(*) GROUP(ONE) RESIDENT(YES)',
    'ALTER PROGRAM(A+) GROUP(O*) RESIDENT()',
    'LIST GROUP(ONE) OBJECTS',
  );
  expect(listing.slice(listing.indexOf('GROUP NAME')).match(/(?<=RESIDENT\()\w+/g)).toEqual(['NO', 'NO', 'YES']);
});

test('COPY keeps a duplicate unless told to replace it, and DELETE takes a resource or a group', async () => {
  const copy = (option: string) =>
    csdup(
      ...PROGRAMS,
      'DEFINE PROGRAM(A1) GROUP(TWO) RELOAD(YES)',
      `COPY GROUP(ONE) TO(TWO) ${option}`,
      'LIST G(TWO) O',
    );
  for (const [option, maxRc, reload] of [
    ['', 4, 'YES'],
    ['MERGE', 0, 'YES'],
    ['REPLACE', 0, 'NO'],
  ] as const) {
    const copied = await copy(option);
    const reloads = copied.listing.slice(copied.listing.indexOf('GROUP NAME')).match(/(?<=RELOAD\()\w+/g);
    expect([copied.maxRc, reloads]).toEqual([maxRc, [reload, 'NO', 'NO']]);
  }
  const deletes = [
    'COPY GROUP(ONE) TO(OTHER)',
    'DELETE PROGRAM(A2) GROUP(OTHER)',
    'DELETE GROUP(ONE)',
    'LIST GROUP(O*)',
  ];
  expect(listed((await csdup(...PROGRAMS, ...deletes)).listing)).toEqual(['PROGRAM A1', 'PROGRAM B1']);
});

test('ADD, APPEND and REMOVE keep the order of a list', async () => {
  const { listing, maxRc } = await csdup(
    'ADD GROUP(Z) LIST(L1)',
    'ADD GROUP(A) LIST(L1)',
    'ADD GROUP(M) LIST(L1) AFTER(Z)',
    'ADD G(Q) L(L1) BEFORE(Z)',
    'ADD GROUP(X) LIST(L2)',
    'APPEND LIST(L1) TO(L2)',
    'REMOVE GROUP(M) LIST(L2)',
    'LIST LIST(L2)',
  );
  expect([maxRc, listed(listing)]).toEqual([0, ['GROUP X', 'GROUP Q', 'GROUP Z', 'GROUP A']]);
});

test('INITIALIZE makes a CSD of an empty KSDS, and COPY FROMCSD fills it', async () => {
  const { listing, job: report } = await runJobs(
    job(
      cluster('CSD', 'KEYS(22 0) RECORDSIZE(200 2000)'),
      step('DFHCSDUP', ...PROGRAMS),
      label('DFHCSD', 'TEST.CSD'),
      label('OLD', 'CICS.CSD'),
      step('DFHCSDUP', 'LIST'),
      step('DFHCSDUP', 'INITIALIZE', 'COPY GROUP(ONE) FROMCSD(OLD)', 'LIST GROUP(ONE)'),
    ),
  );
  expect(report.steps.map(({ rc }) => rc)).toEqual([0, 0, 12, 0]);
  expect(listing).toMatch(/HAS NOT BEEN INITIALIZED[^]*LIST DFHLIST CREATED/);
  expect(listed(listing)).toHaveLength(3);
});

test.each([
  ['DEFINE FILE(F) GROUP(G) STRINGS(0)', 'STRINGS TAKES 1-255'],
  ['DEFINE FILE(F) GROUP(G) STRNGS(2)', 'DID YOU MEAN STRINGS'],
  ['DEFINE FILE(F) GROUP(G) RE(YES)', 'RE IS AMBIGUOUS'],
  ['DEFINE FILE(TOOLONGNAME) GROUP(G)', 'A NAME OF 1-7'],
  ['DEFINE FILE(F GROUP(G)', 'PARENTHESIS'],
  ['DEFINE FILE(F)', 'GROUP MUST BE GIVEN'],
  ['DEFINE FILE(F) GROUP(G) TABLE(CICS) LSRPOOLID(NONE)', 'A DATA TABLE NEEDS'],
  ['DEFINE TRANSACTION(T) GROUP(G)', 'NEEDS PROGRAM'],
  ['DEFINE WIDGET(W) GROUP(G)', 'WIDGET IS NOT A RESOURCE TYPE'],
  ['DEFINE PROGRAM(P) GROUP(DFHOPER)', 'PROTECTED'],
  ['DEFINE PROGRAM(P) GROUP(VSELIST)', 'IS A LIST'],
  [`${'DEFINE FILE(F) GROUP(G)'.padEnd(72)}ADD(YES)`, 'PAST COLUMN 72'],
  ['ALTER PROGRAM(P) GROUP(G) RELOAD(YES)', 'THERE IS NO PROGRAM P'],
  ['INITIALIZE', 'THE CSD IS NOT EMPTY'],
  ['MIGRATE TABLE(DFHFCT)', 'MIGRATE IS NOT SUPPORTED'],
  ['DEFNE FILE(F) GROUP(G)', 'DID YOU MEAN DEFINE'],
])('%s is refused, and the next command runs', async (command, problem) => {
  const { listing, maxRc } = await csdup(command, `${'DEFINE PROGRAM(NEXT) GROUP(G)'.padEnd(72)}00000020`, 'LIST G(G)');
  expect(listing).toContain(problem);
  expect([maxRc, listed(listing)]).toEqual([8, ['PROGRAM NEXT']]);
});

test('the check of a deck places a wrong attribute', () => {
  expect(check(['DEFINE FILE(F) GROUP(G)', '   STRINGS(999)', 'LIST', '/*'], undefined)).toMatchObject({
    findings: [{ card: 1, column: 4 }],
    cardsRead: 4,
  });
});

test('DFHCSDUP works beside a running region, unless that has the CSD open', async () => {
  const cics = await started();
  const define = () => cics.batch(step('DFHCSDUP', 'DEFINE PROGRAM(P) GROUP(G)'));
  await cics.send('CEMT S FILE(DFHCSD) OPEN');
  expect(await define()).toMatch(/ERROR X'A8'[^]*RETURN CODE=0012/);
  expect(await cics.send('CEDA DEFINE PROGRAM(Q) GROUP(G)', 'CEMT S FILE(DFHCSD) CLOSED')).toContain(
    'DEFINE SUCCESSFUL',
  );
  expect(await define()).toContain('RETURN CODE=0000');
  expect(await cics.send('CEDA INSTALL GROUP(G)')).toContain('2 DEFINITION(S) INSTALLED');
});
