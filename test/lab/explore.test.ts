import { expect, test } from 'vitest';
import { explore } from '../../src/lab/explore/explore.js';
import { playScript } from '../support/vse.js';

const LABEL = "// DLBL F,'TEST.F',,VSAM,CAT=VSESPUC";
const ADD = "ADD F KEY='0001' POS=5 LEN=4 BY=1";
const job = (jobClass: string, ...cards: string[]) =>
  [
    `* $$ JOB JNM=JOB${jobClass},CLASS=${jobClass}`,
    `// JOB JOB${jobClass}`,
    LABEL,
    '// EXEC EXERCISE',
    ...cards,
    '/*',
    '/&',
    '* $$ EOJ',
  ].join('\n');
const setup = (share: number) => `// JOB SETUP
${LABEL}
// EXEC IDCAMS,SIZE=AUTO
  DEFINE CLUSTER (NAME(TEST.F) VOLUMES(SYSWK1) TRACKS(1 1) CISZ(512) -
         KEYS(4 0) RECORDSIZE(100 100) SHAREOPTIONS(${share})) -
         CATALOG(VSESP.USER.CATALOG)
/*
// EXEC EXERCISE
OPEN F OUTPUT
FILL F COUNT=1
/*
/&`;
const race = (share: number, first: string[], second = first, after = '') =>
  `.submit setup\n.idle\n.submit race\n.idle\n${after}\n.file setup\n${setup(share)}\n.end\n.file race\n${job('0', ...first)}\n${job('4', ...second)}\n.end\n`;
const explored = async (content: string, runs = 40, options = {}) =>
  (await explore([{ name: 'test.vse', content }], { runs, threads: 1, ...options })).outcomes;
const kinds = async (content: string, runs?: number) => (await explored(content, runs)).map(({ kind }) => kind);
const adding = (times: number) => ['OPEN F OUTPUT', `REPEAT ${times}`, ADD, 'END', 'CLOSE F'];
const SUM_IS_400 = `.submit sum\n.idle\n.expect /RECORD='00010400/\n.file sum\n${job('0', 'OPEN F INPUT', "GET F KEY='0001'")}\n.end`;

test('two jobs that each add 1 two hundred times end at 400 under SHAREOPTIONS(4), whatever the seed', async () => {
  expect(await kinds(race(4, adding(200), adding(200), SUM_IS_400), 25)).toEqual(['ok']);
});

test('under SHAREOPTIONS(3) an update is lost, the story has few switches, and the seed replays it', async () => {
  const script = race(3, adding(200), adding(200), SUM_IS_400);
  const [lost] = await explored(script, 25);
  expect(lost).toMatchObject({
    kind: 'lost-update',
    explanation: expect.stringMatching(/TEST\.F, SHAREOPTIONS\(3\).*ADD F/s),
  });
  expect(lost.switches.length).toBeLessThanOrEqual(2);
  for (const switches of [undefined, lost.switches]) {
    expect((await playScript(script, { seed: lost.seed, switches })).failures).toHaveLength(1);
  }
});

test('two writers that split control intervals damage a SHAREOPTIONS(3) file, but not a (4) one', async () => {
  const inserting = (first: number) => ['OPEN F OUTPUT', `FILL F COUNT=30 FIRST=${first} STEP=2 SHUFFLE`, 'CLOSE F'];
  expect(await kinds(race(3, inserting(2), inserting(3)))).toContain('corruption');
  expect(await kinds(race(4, inserting(2), inserting(3)))).toEqual(['ok']);
});

const idcams = (...commands: string[]) => [
  '/*',
  '// EXEC IDCAMS,SIZE=AUTO',
  ...commands.map((card) => ` ${card}`),
  '/*',
];
const IN_CATALOG = [
  "// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM",
  "// DLBL S,'TEST.S',0",
  '// EXTENT ,SYSWK2,1,0,15,15',
];
const steps = (...cards: string[]) =>
  `.submit more\n.idle\n.file more\n// JOB MORE\n${[LABEL, ...IN_CATALOG, ...cards].join('\n')}\n/*\n/&\n.end`;

test.each([
  [
    'an alternate index that is built and then upgraded',
    ...idcams(
      'DEFINE AIX (NAME(TEST.X) RELATE(TEST.F) VOLUMES(SYSWK1) -',
      'TRACKS(1 1) KEYS(2 0) RECORDSIZE(100 100))',
      'BLDINDEX INDATASET(TEST.F) OUTDATASET(TEST.X)',
    ),
    '// EXEC EXERCISE',
    'OPEN F OUTPUT',
    'FILL F COUNT=1 FIRST=2',
  ],
  [
    'a blocked SAM file in VSAM space',
    "// DLBL W,'%WORK',0,VSAM,RECORDS=100,RECSIZE=100",
    ...idcams('REPRO INFILE(F) OUTFILE(W ENV(RECFM(FB) RECSZ(100)))'),
  ],
  [
    'a file that RESTORE has put back',
    ...idcams('BACKUP (TEST.F) BPFILE(S)'),
    '// EXEC EXERCISE',
    ...adding(1),
    ...idcams('RESTORE OBJECTS((TEST.F)) BPFILE(S)'),
  ],
])('%s has lost no update', async (_, ...cards) => {
  const script = race(4, adding(1), adding(1), `${steps(...cards)}\n.never /CODE=00(08|12)/`);
  expect(await kinds(script, 1)).toEqual(['ok']);
});

test('two writers of a blocked SAM ESDS under SHAREOPTIONS(3) lose blocks', async () => {
  const appending = (first: number) => ['OPEN F OUTPUT', 'WAIT 1', `FILL F COUNT=40 FIRST=${first}`];
  const script = race(3, appending(100), appending(200)).replace('KEYS(4 0)', 'NIXD RECFM(FB(50))');
  expect(await kinds(script, 1)).toEqual(['lost-update']);
});

const byCi = (...cards: string[]) => ['OPEN F OUTPUT CNV', ...cards, 'CLOSE F'];
/** Reads CI 0 before the other job changes it, and then adds to that copy. */
const staleAdd = (position: number) => byCi("GET F KEY='0'", 'WAIT 2', `ADD F KEY='0' POS=${position} LEN=4 BY=2`);

test.each([
  ['a whole CI overwrites a record that was updated', 'KEYS(4 0)', ['WAIT 1', ...adding(1)], staleAdd(5)],
  ['a whole CI overwrites another', 'NIXD', ['WAIT 1', ...byCi("ADD F KEY='0' POS=21 LEN=4 BY=1")], staleAdd(31)],
  [
    'a whole CI overwrites a slot beside the one that it changes',
    'NUMD',
    ['WAIT 1', 'OPEN F OUTPUT', 'FILL F COUNT=1 FIRST=3', 'CLOSE F'],
    staleAdd(31),
  ],
])('an update is lost when %s, and not if that CI was read afresh', async (_, organization, first, second) => {
  const stale = race(3, first, second, '.never /RC=8/').replace('KEYS(4 0)', organization);
  const fresh = stale.replace("GET F KEY='0'\n", '');
  expect([await kinds(stale, 1), await kinds(fresh, 1)]).toEqual([['lost-update'], ['ok']]);
});

test('whole CIs of a file whose records may span them are followed as they are', async () => {
  const first = ['WAIT 1', ...byCi("ADD F KEY='0' POS=21 LEN=4 BY=1")];
  const script = (share: number) => race(share, first, staleAdd(31)).replace('KEYS(4 0)', 'KEYS(4 0) SPANNED');
  expect(await explored(script(3), 1)).toMatchObject([
    { kind: 'lost-update', explanation: expect.stringContaining('the CI at RBA 0') },
  ]);
  expect(await kinds(script(4), 1)).toEqual(['ok']);
});

test('a second writer of a SHAREOPTIONS(2) file is an open conflict under some schedules only', async () => {
  expect(await kinds(race(2, adding(1)))).toEqual(['open-conflict', 'ok']);
});

test('a CHECK card that depends on the order of two jobs fails under some schedules', async () => {
  expect(await kinds(race(4, adding(1), ['OPEN F INPUT', "CHECK F KEY='0001' '00010000'"]))).toEqual([
    'check-failed',
    'ok',
  ]);
});

test('two locks in the same order never deadlock, and shards share the seeds between them', async () => {
  const deck = ['0', '4'].map((jobClass) => job(jobClass, "LOCK 'A' FAIL=WAIT", "LOCK 'B' FAIL=WAIT")).join('\n');
  const shards = await Promise.all([1, 2].map((index) => explored(deck, 201, { shard: { index, count: 2 } })));
  expect(shards).toMatchObject([[{ kind: 'ok', count: 101, seed: 1 }], [{ kind: 'ok', count: 100, seed: 2 }]]);
});

test('a deadlock across systems and a loop are hangs', async () => {
  const locks = (first, second) =>
    job('0', `LOCK '${first}' SCOPE=EXT`, 'WAIT 1', `LOCK '${second}' SCOPE=EXT FAIL=WAIT`);
  const across = `.system SYSB\n.submit b\n.system SYSA\n.submit a\n.file a\n${locks('A', 'B')}\n.end\n.file b\n${locks('B', 'A')}\n.end`;
  expect(await explored(across, 5)).toMatchObject([{ kind: 'hang', explanation: expect.stringContaining('deadlock') }]);
  expect(await explored(job('0', 'LOOP'), 1)).toMatchObject([
    { kind: 'hang', explanation: expect.stringContaining('LOOP') },
  ]);
});

test('decks are explored as vse run runs them, so the job behind a CICS region does run', async () => {
  const region = "* $$ JOB JNM=CICS,CLASS=2\n// JOB CICS\n// EXEC DFHSIP,PARM='MXT=5'\n/&\n* $$ EOJ";
  const [outcome] = await explored(`${region}\n${job('2', "SAY 'BEHIND'")}`, 2);
  expect(outcome).toMatchObject({ kind: 'ok', explanation: expect.not.stringContaining('did not end') });
});

test('an update that was in a buffer when the power was cut is not lost', async () => {
  expect(
    await kinds(race(2, ['OPEN F OUTPUT', 'FILL F COUNT=2 FIRST=5', 'PAUSE'], ["SAY 'IDLE'"], '.poweroff'), 3),
  ).toEqual(['ok']);
});

test.each(['sub/test.vse', '../test.vse', '/test.vse'])('the script %s can mount a new tape', async (name) => {
  const { outcomes } = await explore([{ name, content: '.mount 180 new.aws\n.mount 181 a/b.aws' }], { runs: 1 });
  expect(outcomes).toMatchObject([{ kind: 'ok' }]);
});
