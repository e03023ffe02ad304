import { expect, test } from 'vitest';
import { locksTable } from '../../../src/system/views/tables.js';
import {
  ABC,
  add,
  ALL,
  cluster,
  file,
  job,
  label,
  PATH,
  RECOVERABLE,
  results,
  started,
  step,
  transaction,
} from './rig.js';

const BROWSE = ['STARTBR F', ...Array(4).fill('READNEXT F'), 'ENDBR F'];
const HOLD = ["READ F KEY='AAAA' UPDATE", 'PAUSE', "REWRITE F 'AAAA0001'"];
const KINDS = {
  NSR: 'LSRPOOLID(NONE)',
  LSR: '',
  recoverable: 'RECOVERY(BACKOUTONLY)',
  'a table that CICS maintains': 'TABLE(CICS)',
  'a table that the user maintains': 'TABLE(USER) RECOVERY(BACKOUTONLY)',
};

test.each(Object.entries(KINDS))('requests and their conditions: %s', async (_, attributes) => {
  const cases: [string, string?][] = [
    ["READ F KEY='BBBB'", 'BBBB0100'],
    ["READ F KEY='BBBA'", 'NOTFND'],
    ["READ F KEY='BBBA' GTEQ", 'BBBB0100'],
    ["READ F KEY='C' GENERIC", 'CCCC0100'],
    ["READ F KEY='AAAAA'", 'INVREQ'],
    ["READ NONE KEY='A'", 'FILENOTFOUND'],
    ["REWRITE F 'AAAA0001'", 'INVREQ'],
    ["READ F KEY='AAAA' UPDATE", 'AAAA0100'],
    ["READ F KEY='BBBB' UPDATE", 'INVREQ'],
    ["REWRITE F 'XXXX0001'", 'INVREQ'],
    ["REWRITE F 'AAAA0001'"],
    ["READ F KEY='BBBB' UPDATE", 'BBBB0100'],
    ['UNLOCK F'],
    ['DELETE F', 'INVREQ'],
    ["WRITE F 'BBBB0002'", 'DUPREC'],
    ["WRITE F 'DDDD00002'", 'LENGERR'],
    ["WRITE F 'BCDE0002'"],
    ["DELETE F KEY='CCCC'"],
    ["DELETE F KEY='CCCC'", 'NOTFND'],
    ["STARTBR F KEY='X'", 'NOTFND'],
    ["STARTBR F KEY='B'"],
    ['READNEXT F', 'BBBB0100'],
    ['READNEXT F', 'BCDE0002'],
    ['READNEXT F', 'ENDFILE'],
    // A browse that turns round reads the same record again.
    ['READPREV F', 'BCDE0002'],
    ['READPREV F', 'BBBB0100'],
    ['READPREV F', 'AAAA0001'],
    ['READPREV F', 'ENDFILE'],
    ['SYNCPOINT'],
    ['READNEXT F', 'INVREQ'],
  ];
  const members = { ALL: cases.map(([card]) => `${card} RESP`), BROWSE };
  const cics = await started({ steps: [ABC], csd: [file('F', `${ALL} ${attributes}`)], members });
  expect(results(await cics.run('EXER ALL'))).toEqual(cases.flatMap(([, result]) => result ?? []));
  const stored = attributes.includes('USER')
    ? ['AAAA0100', 'BBBB0100', 'CCCC0100']
    : ['AAAA0001', 'BBBB0100', 'BCDE0002'];
  expect(results(await cics.run('CEMT S FI(F) CLO', 'CEMT S FI(F) ENA', 'EXER BROWSE'))).toEqual([
    ...stored,
    'ENDFILE',
  ]);
});

test('an ESDS, an RRDS and a KSDS take their first records from CICS, and are backed out as far as they can be', async () => {
  const writes = (text: string, rrn: number) => [
    `WRITE E '${text}'`,
    `WRITE R '${text}' RRN=${rrn}`,
    `WRITE K '${text}'`,
  ];
  const browse = (name: string) => [`STARTBR ${name}`, ...Array(3).fill(`READNEXT ${name}`), `ENDBR ${name}`];
  const cics = await started({
    steps: Object.entries({ E: 'NONINDEXED', R: 'NUMBERED', K: 'KEYS(2 0)' }).map(([name, kind]) =>
      cluster(name, `${kind} RECORDSIZE(4 4)`),
    ),
    csd: [...'ERK'].map((name) => file(name, RECOVERABLE)),
    members: {
      EMPTY: ["READ K KEY='ZZ' RESP", 'STARTBR K RESP'],
      FIRST: [
        ...writes('ZZZZ', 7),
        'SYNCPOINT',
        ...writes('AAAA', 2),
        "READ E KEY='0' UPDATE",
        "REWRITE E 'YYYY'",
        'ABEND',
      ],
      SHOW: [...'ERK'].flatMap(browse),
    },
  });
  expect(results(await cics.run('EXER EMPTY'))).toEqual(['NOTFND', 'NOTFND']);
  expect(await cics.run('EXER FIRST')).toMatch(/NOTHING IS DELETED FROM AN ESDS\n.*3 CHANGE\(S\) BACKED OUT/);
  expect(results(await cics.run('EXER SHOW')).join(' ')).toBe(
    'ZZZZ AAAA ENDFILE ZZZZ ENDFILE ENDFILE ZZZZ ENDFILE ENDFILE',
  );
});

test('a base and its path share a name, so both can update and each sees the change', async () => {
  const sharing = `${RECOVERABLE} DSNSHARING(ALLREQS)`;
  const cards = [add('BBBB', 5), "READ P KEY='0105'", "READ P KEY='0100' UPDATE", 'DELETE P', "READ F KEY='AAAA' RESP"];
  const cics = await started({
    steps: [ABC, PATH],
    csd: [file('F', sharing), file('P', sharing), file('ALONE', ALL, 'F')],
    members: { BOTH: [...cards, 'ROLLBACK', "READ P KEY='0105' RESP", ...BROWSE] },
  });
  expect(results(await cics.run('EXER BOTH')).join(' ')).toBe(
    'BBBB0105 AAAA0100 NOTFND NOTFND AAAA0100 BBBB0100 CCCC0100 ENDFILE',
  );
  expect(await cics.send('CEMT S FI(ALONE) OPEN')).toMatch(/ALREADY OPEN IN THIS PARTITION[^]*Clo Une/);
});

test.each([
  ['STRINGS(1)', '', 'FCPSWAIT', 'All the strings of CICS file F are in use, by task 2'],
  ['STRINGS(3)', 'LSRPOOL(P) STRINGS(1)', 'FCSRSUSP', 'All the strings of LSR pool 1 are in use, by task 2'],
  ['STRINGS(3)', '', 'FCXCWAIT', 'the CI of CICS file F that task 2 has read for update'],
  ['STRINGS(3) LSRPOOLID(NONE)', '', 'FCXCWAIT', 'the CI of CICS file F that task 2 has read for update'],
])('with %s %s, an update beside another waits in %s', async (attributes, pool, wait, why) => {
  const csd = [
    file('F', `${ALL} ${attributes}`),
    transaction('HURY', 'DTIMOUT(2) SPURGE(YES)'),
    ...(pool ? [pool] : []),
  ];
  const cics = await started({ steps: [ABC], csd, members: { HOLD, NEXT: [add('BBBB', 1)], BROWSE } });
  await cics.run('EXER HOLD');
  await cics.run('EXER NEXT');
  expect(await cics.send('CEMT I TASK(3)')).toContain(`Hty(${wait})`);
  expect(await cics.type('WHY')).toContain(why);
  expect(JSON.stringify(locksTable(cics.system))).not.toContain('that task 3 has read');
  expect(await cics.run('HURY NEXT')).toMatch(RegExp(`ABEND AFCY.\n.*DTIMOUT OF 2 SECONDS.*${wait}`));
  await cics.enter('1002');
  expect(results(await cics.run('EXER BROWSE')).slice(0, 2)).toEqual(['AAAA0001', 'BBBB0101']);
  const [, [, , stringWaits, exclusiveWaits]] = await cics.statistics('FILE', 'F ');
  expect([stringWaits > 0, exclusiveWaits > 0]).toEqual([wait === 'FCPSWAIT', wait === 'FCXCWAIT']);
});

test('DTIMOUT ends a wait for a CI, however often other CIs are given up', async () => {
  const wide = cluster('F', 'KEYS(4 0) RECORDSIZE(400 400) CISZ(512)', 'FILL F COUNT=3 STEP=10');
  const hold = (key: string) => `READ F KEY='${key}' UPDATE`;
  const members = {
    HOLD: [hold('0001'), 'PAUSE'],
    BUSY: ['REPEAT 10', hold('0021'), 'WAIT 1', 'UNLOCK F', 'END', "SAY 'BUSY IS DONE'"],
    NEW: ["WRITE F '0000'"],
  };
  const csd = [file('F', `${ALL} STRINGS(5)`), transaction('HURY', 'DTIMOUT(3) SPURGE(YES)')];
  const cics = await started({ steps: [wide], csd, members });
  await cics.run('EXER HOLD');
  expect(await cics.run('EXER BUSY', 'HURY NEW')).toMatch(/ABEND AFCY.\n.*FCXCWAIT[^]*BUSY IS DONE/);
});

test('WHY promises no timeout to a task that waits for a record of another partition', async () => {
  const shared = cluster('F', 'KEYS(4 0) RECORDSIZE(8 8) SHAREOPTIONS(4)', "PUT F 'AAAA0100'");
  const csd = [file('F', ALL), transaction('HURY', 'DTIMOUT(2) SPURGE(YES)')];
  const cics = await started({ steps: [shared], csd, members: { NEXT: [add('AAAA', 1)] } });
  await cics.submit(job(label('F'), step('EXERCISE', 'OPEN F OUTPUT', "GET F KEY='AAAA' UPDATE", 'PAUSE')));
  expect(await cics.run('HURY NEXT')).not.toContain('ABEND');
  expect(await cics.type('WHY')).toContain('The task is in FCIOWAIT, which its DTIMOUT does not end.');
});

test('a task is in FCIOWAIT while its device works, and others run meanwhile', async () => {
  const cics = await started({
    steps: [ABC],
    csd: [file('F', ALL)],
    members: { BUSY: ['REPEAT 3000', add('AAAA', 1), 'END'] },
  });
  await cics.send('EXER BUSY');
  await cics.wait(0.5);
  expect(await cics.send('CEMT I TASK')).toMatch(/Hty\(FCIOWAIT\) Hva\(F +\)/);
  expect(await cics.run('CEMT S TASK(2) PURGE')).toContain('ABEND AEXY');
});

test('a task that wants a CI that it has itself abends, and does not hang', async () => {
  const members = { SELF: ["READ F KEY='AAAA' UPDATE", "WRITE F 'ABCD'"] };
  const cics = await started({ steps: [ABC], csd: [file('F', `${ALL} STRINGS(2)`)], members });
  expect(await cics.run('EXER SELF')).toContain('ABEND AFCG');
});

test.each([
  ['NONE', 'HAS ENDED', 'AAAA0111'],
  ['BACKOUTONLY', '', 'AAAA0110'],
])('with RECOVERY(%s), who changes a record that a failing task has changed', async (recovery, goesOn, record) => {
  const members = { FAIL: [add('AAAA', 1), 'PAUSE', 'ABEND'], NEXT: [add('AAAA', 10)], BROWSE };
  const cics = await started({ steps: [ABC], csd: [file('F', `${ALL} RECOVERY(${recovery})`)], members });
  await cics.run('EXER FAIL');
  expect((await cics.run('EXER NEXT')).slice(-9)).toBe(goesOn);
  await cics.enter('1002');
  expect(results(await cics.run('EXER BROWSE'))[0]).toBe(record);
});

test('an update through a file that is not recoverable does not free the lock that another file has taken', async () => {
  const csd = [file('F', `${RECOVERABLE} DSNSHARING(ALLREQS)`), file('G', `${ALL} DSNSHARING(ALLREQS)`, 'F')];
  const members = { BOTH: [add('AAAA', 1), add('AAAA', 1, 'G'), 'PAUSE'], NEXT: [add('AAAA', 1)] };
  const cics = await started({ steps: [ABC], csd, members });
  await cics.run('EXER BOTH');
  await cics.run('EXER NEXT');
  expect(await cics.send('CEMT I TASK(3)')).toContain('Hty(KC_ENQ');
});

test('a task that takes a record again and again does not starve one that waits for it', async () => {
  const members = {
    BUSY: ['REPEAT 40', add('AAAA', 1), 'WAIT 0.1', 'SYNCPOINT', 'END'],
    ONCE: ['WAIT 0.25', add('AAAA', 1)],
  };
  const csd = [file('F', RECOVERABLE), transaction('ONCE', 'DTIMOUT(1) SPURGE(YES)')];
  const cics = await started({ steps: [ABC], csd, members });
  expect(await cics.run('EXER BUSY', 'ONCE')).toMatch(/\(ONCE\) HAS ENDED\n.*\(EXER\) HAS ENDED/);
});

test('a close waits for a browse and for an uncommitted change, and new tasks are kept out', async () => {
  const members = {
    LOOK: ['STARTBR F', 'PAUSE', 'READNEXT F'],
    EDIT: [add('AAAA', 1), 'PAUSE', 'SYNCPOINT', 'WAIT 5'],
  };
  const cics = await started({ steps: [ABC], csd: [file('F', `${RECOVERABLE} STRINGS(2)`)], members });
  await cics.run('EXER LOOK');
  await cics.run('EXER EDIT');
  expect(await cics.run('CEMT S FI(F) CLO', 'EXER LOOK')).toMatch(/TASK 0000002[^]*TASK 0000003[^]*ABEND AEIS/);
  expect(await cics.enter('1002')).toMatch(/RECORD='AAAA0101'\n.*HAS ENDED$/);
  expect(await cics.enter('2002')).toMatch(/FILE F IS CLOSED\n.*HAS ENDED/);
});

test('LSR finds in its buffers what NSR reads again, and a data table reads nothing', async () => {
  const keys = ['0001', '0300', '0600'];
  const reads = (name: string) => ['REPEAT 50', ...keys.map((key) => `READ ${name} KEY='${key}'`), 'END'];
  const cics = await started({
    steps: [cluster('F', 'KEYS(4 0) RECORDSIZE(100 100) CISZ(4096)', 'FILL F COUNT=600')],
    csd: [
      file('NSR', 'LSRPOOLID(NONE)', 'F'),
      file('LSR', '', 'F'),
      file('TAB', 'TABLE(CICS) LSRPOOLID(2)', 'F'),
      'LSRPOOL(ONE) DATA4K(10) INDEX4K(3)',
    ],
    members: { ALL: ['NSR', 'LSR', 'TAB'].flatMap(reads) },
  });
  await cics.run('EXER ALL');
  const dataExcps = async (name: string) => (await cics.statistics('FILE', name))[0].at(-2);
  expect([await dataExcps('NSR '), await dataExcps('LSR ')]).toEqual([150, 3]);
  // Size, buffers, look-asides and reads of the data buffers.
  expect((await cics.statistics('LSRPOOL', '1 '))[1].slice(0, 4)).toEqual([4096, 10, 147, 3]);
  const [requests, waits] = await cics.statistics('FILE', 'TAB ');
  expect([requests[1], waits.at(-2)]).toEqual([0, 150]);
});

test('a data table follows a change through another file, and one that is full falls back on its source', async () => {
  const sharing = `${ALL} DSNSHARING(ALLREQS)`;
  const cics = await started({
    steps: [cluster('F', 'KEYS(4 0) RECORDSIZE(8 8)', 'FILL F COUNT=20')],
    csd: [file('F', sharing), file('T', `${sharing} TABLE(CICS) MAXNUMRECS(16) OPENTIME(STARTUP)`, 'F')],
    members: {
      BOTH: [
        add('0001', 5),
        "DELETE F KEY='0002'",
        ...['0001', '0002', '0020'].map((key) => `READ T KEY='${key}' RESP`),
      ],
    },
  });
  expect(cics.log).toMatch(/DATA TABLE T HAS 16 RECORD\(S\), WHICH IS ITS MAXNUMRECS/);
  expect(results(await cics.run('EXER BOTH'))).toEqual(['00010005', 'NOTFND', '00200000']);
});

test('under SHAREOPTIONS(4) a batch job updates beside CICS, and waits for a record that a task has read for update', async () => {
  const steps = [cluster('F', 'KEYS(4 0) RECORDSIZE(8 8) SHAREOPTIONS(4)', "PUT F 'AAAA0100'")];
  const cics = await started({ steps, csd: [file('F', ALL)], members: { HOLD, BROWSE } });
  await cics.run('EXER HOLD');
  await cics.batch(label('F'), step('EXERCISE', 'OPEN F OUTPUT', add('AAAA', 10)));
  expect(await cics.type('WHY')).toMatch(/job BATCH.* waits:[^]*held exclusively by .*CICS task 2 \(EXER\)/);
  await cics.enter('1002');
  expect(results(await cics.run('EXER BROWSE'))[0]).toBe('AAAA0011');
});
