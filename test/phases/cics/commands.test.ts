import { expect, test } from 'vitest';
import { ABC, add, ALL, cluster, file, label, results, started, step } from './rig.js';

const names = (answer: string) => answer.match(/(?<=^\w+\()\w+(?= *\) (?!NOT))/gm) ?? [];
const READ = { READ: ["READ F KEY='AAAA' RESP"] };

test('CEMT takes abbreviations, generic names, lists of names and filters', async () => {
  const csd = ['PAY1', 'PAY2', 'PAYROLL', 'STOCK'].map((name) => file(name, '', 'F'));
  const cics = await started({ steps: [ABC], csd });
  const cases = {
    'I FI(PAY*)': 'PAY1 PAY2 PAYROLL',
    'inq file(pay+)': 'PAY1 PAY2',
    'I DA(*L*,STOCK)': 'PAYROLL STOCK',
    'S FI(*2,S*) OP': 'PAY2 STOCK',
    'I FI OPE': 'PAY2 STOCK',
    'SET FILE CLOSE ALL': 'DFHCSD PAY1 PAY2 PAYROLL STOCK',
    'I FI UNE': 'PAY2 STOCK',
    'I TRAN PROG(DFH*)': 'CEDA CEMT',
    'I TCL(3)': 'DFHTCL03',
    'I PROG(EX*)': 'EXERCICS',
  };
  for (const [command, expected] of Object.entries(cases)) {
    expect([command, names(await cics.send(`CEMT ${command}`)).join(' ')]).toEqual([command, expected]);
  }
});

test('a wrong command is answered, and changes nothing', async () => {
  const cics = await started({ steps: [ABC], csd: [file('F', 'OPENTIME(STARTUP)')] });
  const state = async () => (await cics.send('CEMT I FI', 'CEMT I SYS', 'CEMT I TRAN')).replace(/TIME: \S+/g, '');
  const before = await state();
  const cases = {
    'CEMT I T': 'T IS AMBIGUOUS',
    'CEMT I TERMINAL': 'TERMINAL IS NOT SUPPORTED',
    'CEMT I FILE(NONE)': 'Fil(NONE) NOT FOUND',
    'CEMT S FILE CLOSED': 'NEEDS A NAME',
    'CEMT S FILE(F) CLOSED OPEN': 'CANNOT BE GIVEN WITH',
    'CEMT S FILE(F) CLOSED SOON': 'SOON IS NOT AN OPTION',
    'CEMT S FILE(F CLOSED': 'PARENTHESIS',
    'CEMT S FILE(F) UPDATE': 'MUST BE CLOSED',
    'CEMT S SYS MAXT(0)': 'MXT MUST BE 1 TO 999',
    'CEMT S DSAS DSALIMIT(16M)': 'THE PARTITION HAS NO',
    'CEMT S TASK(99) PURGE': 'NOT FOUND',
    'CEMT S TASK(1) FORCEPURGE': 'CEMT CANNOT BE PURGED',
    'CEMT S TRAN(CEMT) DISABLED': 'CEMT CANNOT BE DISABLED',
    'CEMT S TRAN(EXER) TCLASS(NONE)': 'NONE IS NOT INSTALLED',
    'CEMT S TRAN(EXER) PRIORITY(256)': 'PRIORITY TAKES 0-255',
    'CEDA INSTALL GROUP(NONE)': 'THERE IS NO GROUP NONE',
    'CEDA INSTALL FILE(F) GROUP(TEST)': 'MUST BE CLOSED',
    'CEDA DEFINE FILE(X) GROUP(G) STRINGS(A)': 'STRINGS TAKES',
    'CEDA RENAME FILE(F)': 'RENAME IS NOT A COMMAND',
  };
  for (const [command, problem] of Object.entries(cases)) {
    const answer = await cics.send(command);
    expect(answer).toContain(problem);
    expect(answer).toMatch(/RESPONSE: 1 ERROR|UNSUCCESSFUL/);
  }
  expect(await state()).toBe(before);
});

test('a file is closed, enabled, disabled and given other services and another data set', async () => {
  const cics = await started({
    steps: [ABC, cluster('G', 'KEYS(4 0) RECORDSIZE(8 8)', "PUT G 'AAAA7777'")],
    csd: [file('F')],
    members: { ...READ, ADD: [`${add('AAAA', 1)} RESP`] },
  });
  const after = async (setting: string, member = 'READ') =>
    results(await cics.run(`CEMT S FI(F) ${setting}`, `EXER ${member}`));
  expect(await after('OPEN', 'ADD')).toEqual(['INVREQ']);
  expect(await after('DISABLED')).toEqual(['DISABLED']);
  expect(await after('ENABLED')).toEqual(['AAAA0100']);
  expect(await after('CLOSED')).toEqual(['NOTOPEN']);
  expect(await after('ENABLED UPDATE', 'ADD')).toEqual([]);
  expect(await after('OPEN')).toEqual(['AAAA0101']);
  expect(await after('CLOSED DSNAME(TEST.G)')).toEqual(['NOTOPEN']);
  expect(await after('OPEN')).toEqual(['AAAA7777']);
});

test('CEDA defines, shows and installs a file and a transaction in the running region', async () => {
  const cics = await started({ steps: [ABC], members: READ });
  await cics.send(
    'CEDA DEF FILE(F) G(NEW) DSNAME(TEST.F) CATNAME(VSESPUC)',
    'ceda def trans(read) g(new) prog(exercics)',
  );
  expect(await cics.send('CEDA VIEW FILE(F) G(NEW)')).toMatch(/DSNAME +: TEST.F\n[^]*STRINGS +: 1 +1-255/);
  expect(await cics.send('CEDA DISPLAY GROUP(NEW)')).toMatch(/FILE[^]*READ/);
  expect(await cics.run('READ')).toContain('READ IS NOT INSTALLED');
  expect(results(await cics.run('CEDA INSTALL GROUP(NEW)', 'READ'))).toEqual(['AAAA0100']);
  expect(await cics.run('CEMT S TRAN(READ) DISABLED', 'READ')).toContain('READ IS DISABLED');
  expect(await cics.batch(step('DFHCSDUP', 'LIST GROUP(NEW)'))).toMatch(/FILE +F .*\n +TRANSACTION +READ/);
});

test('the statistics count the requests that were made, and the EXCPs that LISTCAT has', async () => {
  const cards = [
    'REPEAT 3',
    "READ F KEY='AAAA'",
    'END',
    add('AAAA', 1),
    add('BBBB', 1),
    "WRITE F 'DDDD'",
    "DELETE F KEY='CCCC'",
  ];
  const members = { WORK: [...cards, 'STARTBR F', 'READNEXT F', 'READNEXT F'], FAIL: ['ABEND'] };
  const cics = await started({ steps: [ABC], csd: [file('F', ALL)], members });
  const excps = async () => {
    const listing = await cics.batch(
      label('IJSYSUC', 'VSESP.USER.CATALOG'),
      step('IDCAMS', ' LISTCAT ENTRIES(TEST.F) ALL'),
    );
    return listing.match(/(?<=EXCPS-+)\d+/g).map(Number);
  };
  const before = await excps();
  await cics.run('EXER WORK', 'EXER FAIL');
  await cics.run('CEMT S FILE(F) CLOSED');
  const [data, index] = (await excps()).map((count, at) => count - before[at]);
  expect(data).toBeGreaterThan(4);
  // Pool, reads, reads for update, browses, adds, rewrites, deletes.
  expect((await cics.statistics('FILE', 'F '))[0]).toEqual([1, 3, 3, 2, 1, 2, 1, data, index]);
  expect(await cics.statistics('TRANSACTION', 'EXER ')).toEqual([[1, 2, 1, 0]]);
  const [getmains, freemains] = [
    await cics.statistics('STORAGE', 'Getmain'),
    await cics.statistics('STORAGE', 'Freemain'),
  ];
  // The program is still in the ERDSA.
  expect([getmains[1], freemains[1]]).toEqual([
    [2, 2, 0, 1],
    [2, 2, 0, 0],
  ]);
});
