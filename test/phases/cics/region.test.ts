import { expect, test } from 'vitest';
import { check } from '../../../phases/cics/index.js';
import { play } from '../../../src/lab/play.js';
import { playScript, runJobs } from '../../support/vse.js';
import { ABC, ALL, file, job, prepared, regionJob, setupJob, started, step, transaction } from './rig.js';

test('CICSICCF waits in the reader, and R RDR starts it in F2 with the subtasks of a real region', async () => {
  const cics = await prepared();
  expect(await cics.type('STATUS F2')).not.toContain('DFH');
  expect(await cics.enter('R RDR,CICSICCF')).toMatch(/COLD START.*\nDFHSI1517 DBDCCICS CONTROL IS BEING GIVEN TO CICS/);
  const tasks = [...(await cics.type('STATUS F2')).matchAll(/[SM]00\w\w.F2 (\w+) +82 WAITING FOR (\S+)/g)];
  // The order of M. Poil's "CICS TS for z/VSE Design and Best Practice", without the optional ones. QR is the fourth.
  expect(tasks.map(([, name, wait]) => `${name} ${wait}`)).toEqual([
    'EVA10MST I/O,',
    'DFHEVID2 I/O,',
    'DFHEVID1 I/O,',
    'DFHEVID1 TIMER',
    'DFHEVID0 I/O,',
    'DFHSKTSK I/O,',
    'CICSICCF I/O,',
  ]);
});

test('overrides come from the PARM and from SYSIPT, and the DSAs from partition GETVIS', async () => {
  const cics = await prepared({ csd: [transaction('MINE')] });
  const sit = ['* A COMMENT', 'applid=PROD1,MXT=7,   SEVEN TASKS', 'GRPLIST=(DFHLIST,', '   VSE*),DSALIM=3000K,'];
  await cics.submit(regionJob([...sit, 'EDSALIM=30M,TCT=NO,.END'], '2', 'MXT=3,ICVR=800,SI'));
  expect(cics.log).toMatch(/EMU9002I PROD1 .*NO EFFECT HERE: TCT\n/);
  expect(cics.log).not.toContain('EMU9001I');
  // 3000K is rounded up to twelve extents of 256K.
  expect(await cics.send('CEMT I SYS', 'CEMT I TRAN(MINE)')).toMatch(
    /Maxtasks\( 007 \).*\nRunaway\( 0000800 \).*\nDsalimit\( 03145728 \) Edsalimit\( 0031457280 \)[^]*Tra\(MINE\) Pri/,
  );
  const [, below, all] = /USED AREA: +([\d,]+)K +([\d,]+)K/.exec(await cics.type('GETVIS F2'));
  expect([below, all].map((text) => Math.floor(+text.replace(',', '') / 1024))).toEqual([3, 33]);
});

test.each([
  ['MXT=0', 'MXT MUST BE 1 TO 999'],
  ['MXT=', 'MXT MUST BE 1 TO 999'],
  ['MTX=5', 'MTX IS NOT A PARAMETER'],
  ['DSALIM=1M', 'DSALIM MUST BE 2M TO 16M'],
  ['DSALIM=16M', 'NO 16384K OF GETVIS BELOW'],
  ['EDSALIM=2000M', 'NO 2048000K OF GETVIS ABOVE'],
  ['START=WARM', 'START MUST BE AUTO OR COLD'],
  ['APPLID=TOOLONGNAME', 'APPLID MUST BE'],
  ['GRPLIST=(A,B,C,D,E)', 'GRPLIST MUST BE 1 TO 4'],
  ['MXT==5', 'IS NOT OF THE FORM'],
  ["GMTEXT='OPEN", 'IS NOT OF THE FORM'],
  ['ICV=500, MXT=5', 'MXT=5 FOLLOWS A BLANK'],
  ['.END,MXT=5', 'MXT=5 COMES AFTER .END'],
  [`${'SEC=NO,'.repeat(8)}MXT=100`, 'PAST COLUMN 72'],
])('the override %s is reported and skipped alone', async (override, problem) => {
  const cics = await prepared();
  expect(await cics.start(`ICVR=0900,${override}`)).toMatch(RegExp(`EMU9001I .*${problem}[^]*DFHSI1517`));
  expect(await cics.send('CEMT I SYS')).toMatch(/Maxtasks\( 020 \).*\nRunaway\( 0000900 \).*\nDsalimit\( 05242880 /);
});

test('the check of a deck places a wrong override', () => {
  expect(check(['MXT=5,', '  ICVR=1,START=AUTO', '/*', '/&'], 'SI')).toMatchObject({
    findings: [{ card: 1, column: 3, severity: 'error' }],
    cardsRead: 3,
  });
});

test('a missing list, group or data set and a remote definition do not stop the start', async () => {
  const cics = await prepared({
    steps: ['// EXEC DFHCSDUP\n ADD GROUP(GONE) LIST(VSELIST)\n/*'],
    csd: [file('NONE', 'OPENTIME(STARTUP)'), 'TRANSACTION(FAR) REMOTESYSTEM(CIC2)', transaction('NEAR')],
  });
  const log = await cics.start('GRPLIST=(NOLIST,VSELIST)');
  for (const text of ['LIST NOLIST IS NOT', 'GROUP GONE IS NOT', 'FAR IS NOT INSTALLED', 'NONE CANNOT BE OPENED']) {
    expect(log).toContain(text);
  }
  expect(await cics.send('CEMT I FI(NONE)', 'CEMT I TRA(NEAR)')).toMatch(/Clo Une[^]*Tra\(NEAR\) Pri/);
});

test('MSG opens a dialogue under the reply id of the partition, and an empty reply ends it', async () => {
  const cics = await started({ members: { HI: ["SAY 'HELLO'"] } });
  expect(await cics.enter('MSG F2')).toMatch(/^F2-0002 EMU9010A/);
  expect(await cics.enter('2 cemt i tas')).toMatch(/Tra\(CEMT\) Run[^]*F2-0002 EMU9010A/);
  expect(await cics.run('EXER HI')).toContain('HELLO');
  expect(await cics.enter('2 WHAT')).toMatch(/TRANSACTION WHAT IS NOT INSTALLED\nF2-0002/);
  expect(await cics.enter('MSG F2')).toContain('F2-0002 EMU9010A');
  await cics.enter('2');
  expect(cics.system.console.questions).toEqual([]);
  expect(await cics.enter('MSG F2', '2 CEMT P SHUT')).toMatch(/EOJ CICS +MAX.RETURN CODE=0000/);
  expect(cics.system.console.questions).toEqual([]);
});

test('a normal shutdown waits for the tasks and starts no more, and leaves nothing behind', async () => {
  const setup = { steps: [ABC], csd: [file('F', ALL)], members: { SLOW: ["READ F KEY='AAAA'", 'PAUSE'] } };
  const cics = await started(setup);
  await cics.run('EXER SLOW');
  expect(await cics.run('CEMT P SHUT', 'EXER SLOW')).toMatch(/WAITS FOR 1 TASK[^]*CANNOT START DURING SHUTDOWN$/);
  expect(await cics.enter('1002')).toMatch(/HAS ENDED\n.*NORMAL SHUTDOWN[^]*RETURN CODE=0000/);
  expect(cics.system.locks.table.resources).toEqual([]);
  expect(await cics.send('CEMT I TAS')).not.toContain('RESPONSE');
  expect(await cics.listing('CICS')).toContain('CICS STATISTICS');
});

test.each([
  ['rests is shut down, and the job behind it runs', "SAY 'DONE'", ['ended', 'ended']],
  ['has a task that waits for ever is left as stuck', 'GETMAIN 3M BELOW SHARED', ['waiting', 'queued']],
])('without an operator, a region that %s', async (_, card, statuses) => {
  const start = "// EXEC DTRIATTN,PARM='MSG F2,DATA=EXER WORK'";
  const { jobs, log } = await runJobs([
    setupJob({ members: { WORK: [card] } }),
    regionJob(),
    '* $$ JOB JNM=BEHIND,CLASS=2\n// JOB BEHIND\n/&\n* $$ EOJ',
    job(step('EXERCISE', 'WAIT 5'), start, start),
  ]);
  expect(jobs.map(({ status }) => status)).toEqual(['ended', ...statuses, 'ended']);
  expect(/\(EXER\) HAS ENDED[^]*^MSG F2,DATA=CEMT PERFORM SHUTDOWN[^]*NORMAL SHUTDOWN/m.test(log)).toBe(
    statuses[0] === 'ended',
  );
});

test('a warm start has what was installed and set, and a cold one what GRPLIST has', async () => {
  const cics = await started({ csd: [transaction('OLD')] });
  await cics.run(
    'CEDA DEFINE TRANS(NEW) GROUP(MORE) PROGRAM(EXERCICS)',
    'CEDA INSTALL GROUP(MORE)',
    'CEMT S TRAN(OLD) DISABLED PRI(9)',
    'CEMT S SYS MAXT(33)',
    'CEMT P SHUT',
  );
  const state = () => cics.run('CEMT I TRAN(NEW,OLD)', 'CEMT I SYS', 'CEMT P SHUT');
  expect(await cics.start()).toContain('WARM START');
  expect(await state()).toMatch(/Tra\(NEW \).*\nTra\(OLD \) Pri\(009\).* Dis [^]*Maxtasks\( 033/);
  expect(await cics.start('START=COLD')).toContain('COLD START');
  expect(await state()).toMatch(/Tra\(OLD \) Pri\(001\).* Ena .*\nTra\(NEW\) NOT FOUND[^]*Maxtasks\( 020/);
});

test('a second region runs beside the first, and is told that it has no log', async () => {
  const cics = await started({ steps: [ABC], csd: [file('F', `${ALL} OPENTIME(STARTUP)`)] });
  const log = await cics.during(() => cics.submit(regionJob(['APPLID=SECOND,GRPLIST=VSELIST'], '4')));
  expect(log).toMatch(
    /SECOND RUNS WITHOUT A SYSTEM LOG[^]*FILE F CANNOT BE OPENED: OPEN ERROR X'A8'[^]*DFHSI1517 SECOND/,
  );
});

test('EXPLAIN knows the messages of every part, though no region has run', async () => {
  const ids = ['EMU9000I', 'EMU9034I', 'EMU9300I', 'EMU9402I', 'DFHSM0131', 'DFHCA5101'];
  const { log } = await playScript(ids.map((id) => `EXPLAIN ${id}`).join('\n'));
  expect(log.match(/CAUSE/g)).toHaveLength(ids.length);
});

test('the sample program commits, rolls back and is backed out', async () => {
  expect((await play('jcl/samples/transfer.vse', { phases: 'jcl/samples/phases' })).failures).toEqual([]);
});
