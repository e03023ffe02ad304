import { expect, test } from 'vitest';
import { type Cics, withResp } from '../../../src/api/index.js';
import { ABC, add, cluster, file, label, RECOVERABLE, type Region, regionJob, results, started, step } from './rig.js';

const BROWSE = ['STARTBR F', ...Array(4).fill('READNEXT F')];
const CHANGES = [add('AAAA', 1), 'SYNCPOINT', add('AAAA', 1), add('AAAA', 1), "DELETE F KEY='BBBB'", "WRITE F 'DDDD'"];
const COMMITTED = ['AAAA0101', 'BBBB0100', 'CCCC0100', 'ENDFILE'];

async function inFlight() {
  const cics = await started({
    steps: [ABC],
    csd: [file('F', RECOVERABLE)],
    members: { BROWSE, EDIT: [...CHANGES, 'PAUSE'] },
  });
  await cics.run('EXER EDIT');
  return cics;
}

async function powerCut(cics: Region) {
  if (cics.machine.complex.systems.has('SYSA')) cics.machine.powerOff(cics.system);
  await cics.machine.ipl();
}

test.each([
  ['a power cut', powerCut],
  ['CANCEL', (cics: Region) => cics.enter('CANCEL F2,NODUMP')],
  ['an immediate shutdown', (cics: Region) => cics.run('CEMT P SHUT I')],
])('after %s, an emergency restart backs out what was in flight, once', async (_, fail) => {
  const cics = await inFlight();
  await fail(cics);
  const log = await cics.start();
  expect(log).toMatch(/EMERGENCY START[^]*TASK 00002 \(EXER\): 4 CHANGE\(S\) BACKED OUT/);
  expect(log).not.toContain('EMU9034I');
  await fail(cics);
  expect(await cics.start()).not.toContain('BACKED OUT');
  expect(results(await cics.run('EXER BROWSE'))).toEqual(COMMITTED);
});

test('a cold start says what it leaves in the files, and another region leaves the log alone', async () => {
  const cics = await inFlight();
  await cics.run('CEMT P SHUT I');
  expect(await cics.start('APPLID=OTHER')).toMatch(/DBDCCICS NEEDS IT FOR ITS RESTART\n.*COLD START/);
  await cics.run('CEMT P SHUT');
  expect(await cics.start('START=COLD')).toContain('LEAVES 4 UNCOMMITTED CHANGE(S)');
  expect(results(await cics.run('EXER BROWSE'))).toEqual(['AAAA0103', 'CCCC0100', 'DDDD', 'ENDFILE']);
});

test('a restart that cannot open a file asks, and keeps the log if it is canceled', async () => {
  const cics = await inFlight();
  await cics.run('CEMT P SHUT I');
  await cics.batch(label('F'), step('EXERCISE', 'OPEN F OUTPUT', 'PAUSE'));
  expect(await cics.start()).toMatch(/X'A8'[^]*F2-0002 EMU9035D/);
  expect(await cics.enter('2 MAYBE', '2 CANCEL')).toMatch(/EMU9035D[^]*RETURN CODE=0012/);
  await cics.start();
  await cics.enter('0');
  expect(await cics.enter('2 retry')).toMatch(/4 CHANGE\(S\) BACKED OUT\nDFHSI1517/);
  expect(results(await cics.run('EXER BROWSE'))).toEqual(COMMITTED);
});

test('a log that CICS did not write stops START=AUTO untouched, and not START=COLD', async () => {
  const cics = await started();
  await cics.run('CEMT P SHUT');
  await cics.batch(step('EXERCISE', 'OPEN DFHJ01A OUTPUT', "PUT DFHJ01A 'SOMETHING ELSE'"));
  for (let tries = 0; tries < 2; tries++) {
    expect(await cics.start()).toMatch(/EMU9031I .*FORMAT 226[^]*RETURN CODE=0012/);
  }
  await cics.submit(regionJob(['START=COLD']));
  expect(await cics.send('CEMT I SYS')).toContain('Startup(Cold)');
});

test('a purge during the first WRITE to an empty file backs that record out', async () => {
  const steps = [cluster('F', 'KEYS(4 0) RECORDSIZE(8 8)')];
  const members = { FIRST: ["WRITE F 'AAAA'", 'PAUSE'], NEXT: ["WRITE F 'BBBB'", ...BROWSE] };
  const cics = await started({ steps, csd: [file('F', `${RECOVERABLE} OPENTIME(STARTUP)`)], members });
  await cics.send('EXER FIRST');
  const writing = () => [...cics.system.tasks.values()].some((task) => task.thread && task.waitingFor?.kind === 'io');
  await cics.machine.run({ until: writing });
  expect(await cics.run('CEMT S TASK(2) PURGE')).toContain('Hty(FCIOWAIT)');
  expect(results(await cics.run('EXER NEXT')).slice(0, 2)).toEqual(['BBBB', 'ENDFILE']);
});

test.each(['the file', 'the log'])('an I/O error in %s abends the task, and the region goes on', async (where) => {
  const members = { EDIT: [add('AAAA', 1), "READ F KEY='BBBB' UPDATE", 'PAUSE', "REWRITE F 'BBBB9999'"], BROWSE };
  const recovery = where === 'the log' ? RECOVERABLE : 'BROWSE(YES) UPDATE(YES)';
  const cics = await started({ steps: [ABC], csd: [file('F', recovery)], members });
  await cics.run('EXER EDIT');
  cics.system.units.at(0x141).condition.fault = 'data-check';
  const log = await cics.enter('1002');
  expect(log).toContain('ABEND AEIQ');
  await cics.run('CEMT S FILE(F) CLOSED', 'CEMT P SHUT I');
  await cics.start();
  const records = results(await cics.run('CEMT S FILE(F) OPEN', 'EXER BROWSE')).slice(0, 2);
  expect(records).toEqual([where === 'the log' ? 'AAAA0100' : 'AAAA0101', 'BBBB0100']);
});

/** Tasks that add, change and delete records at random, beside a plain model of what they have committed. */
function workload(seed: number, rounds: number) {
  const random = (limit: number) => (seed = (seed * 48271) % 2147483647) % limit;
  const committed = new Map<string, string>();
  /** The units of work that have asked for their syncpoint, and have not had its answer. */
  const committing = new Set<Map<string, string | undefined>>();
  const stored = new Map<string, string>();
  const counts = { commits: 0, misreads: 0 };
  const apply = (changes: Map<string, string | undefined>, to = committed) =>
    changes.forEach((text, key) => (text ? to.set(key, text) : to.delete(key)));
  function* unit(cics: Cics) {
    const changes = new Map<string, string | undefined>();
    for (let left = 1 + random(3); left > 0; left--) {
      const key = String(random(24)).padStart(4, '0');
      const text = `${key}${random(1e6)}`.padEnd(20 + random(80), '.');
      yield* cics.enq(key);
      const read = yield* withResp(cics.read('F', key, { update: true }));
      const before = read.data && cics.codepage.decode(read.data);
      for (const other of committing) if (other.has(key)) void (apply(other), committing.delete(other));
      if (before !== (changes.has(key) ? changes.get(key) : committed.get(key))) counts.misreads++;
      changes.set(key, before && random(3) === 0 ? undefined : text);
      yield* !before ? cics.write('F', text) : changes.get(key) ? cics.rewrite('F', text) : cics.delete('F');
    }
    if (random(12) === 0) cics.abend('TEST');
    if (random(5) === 0) return yield* cics.rollback();
    committing.add(changes);
    try {
      yield* cics.syncpoint();
    } catch (purge) {
      committing.delete(changes);
      throw purge;
    }
    if (committing.delete(changes)) apply(changes);
    counts.commits++;
  }
  const programs = {
    *WORK(cics: Cics) {
      for (let round = 0; round < rounds; round++) yield* unit(cics);
    },
    *DUMP(cics: Cics) {
      const browse = yield* cics.startbr('F');
      for (let record; (record = yield* browse.readnext());) {
        const text = cics.codepage.decode(record.data);
        stored.set(text.slice(0, 4), text);
      }
    },
  };
  committed.set('9999', '9999LAST');
  const steps = [cluster('F', 'KEYS(4 0) RECORDSIZE(8 100) CISZ(512)', "PUT F '9999LAST'")];
  const csd = ['TRANSACTION(RAND) PROGRAM(WORK) DTIMOUT(1) SPURGE(YES)'];
  return { committed, committing, stored, counts, apply, programs, steps, csd };
}

test.each([1, 2, 3, 49, 64])(
  'schedule %i: the file has what was committed, after deadlocks, abends and purges',
  async (seed) => {
    const { committed, stored, counts, programs, steps, csd } = workload(seed, 12);
    const buffering = ['STRINGS(1)', 'STRINGS(4)', 'STRINGS(4) LSRPOOLID(NONE)'][seed % 3];
    const cics = await started({ programs, steps, csd: [...csd, file('F', `${RECOVERABLE} ${buffering}`)] }, { seed });
    await cics.send(...Array(8).fill('RAND'));
    await cics.wait(0.03 * (seed % 9));
    await cics.run('CEMT S TASK(3,4) PURGE');
    expect(await cics.run('DUMP', 'CEMT S FILE(F) ENABLED')).toContain('(DUMP) HAS ENDED');
    expect(cics.log.match(/ABEND (?!TEST|AKCS|AEXY|AFCY).*\n.*|EMU903[134]I.*/g)).toBeNull();
    expect(counts.commits).toBeGreaterThan(8);
    expect([counts.misreads, stored]).toEqual([0, committed]);
  },
);

test.each([3, 14, 29, 47, 68, 91])('a power cut at write %i leaves whole units of work', async (writes) => {
  const { committed, committing, stored, apply, programs, steps, csd } = workload(writes, 50);
  const cics = await started({
    programs,
    steps,
    csd: [...csd, file('F', `${RECOVERABLE} STRINGS(3) OPENTIME(STARTUP)`)],
  });
  const { machine, system } = cics;
  await cics.send('RAND', 'RAND', 'RAND');
  machine.complex.hooks.ioStarted.listen(({ end }) => end.wrote && --writes === 0 && machine.powerOff(system));
  await machine.run();
  expect(system.running).toBe(false);
  await powerCut(cics);
  await cics.start();
  await cics.run('DUMP');
  for (const changes of committing) if ([...changes].every(([key, text]) => stored.get(key) === text)) apply(changes);
  expect(stored).toEqual(committed);
});

test('the log starts anew when nothing is in flight, and still serves a restart', async () => {
  const steps = [cluster('F', 'KEYS(4 0) RECORDSIZE(20000 20000)', "PUT F 'AAAA0000'")];
  const members = { MANY: ['REPEAT 40', add('AAAA', 1), 'SYNCPOINT', 'END', add('AAAA', 1), 'PAUSE'], BROWSE };
  const cics = await started({ steps, csd: [file('F', RECOVERABLE)], members });
  await cics.run('EXER MANY');
  await cics.run('CEMT P SHUT I');
  const [, records] = /RECORDS=(\d+)/.exec(await cics.batch(step('EXERCISE', 'OPEN DFHJ01A INPUT', 'SCAN DFHJ01A')));
  expect(Number(records)).toBeLessThan(80);
  await cics.start();
  expect(results(await cics.run('EXER BROWSE'))[0]).toBe('AAAA0040');
});

test('a backout that needs the string of a waiting task is explained, and goes on when that task is purged', async () => {
  const members = {
    ONE: [add('AAAA', 1), "ENQ 'GATE'", 'WAIT 2', 'ABEND TEST'],
    TWO: ['WAIT 1', "READ F KEY='BBBB' UPDATE", "ENQ 'GATE'"],
    BROWSE,
  };
  const cics = await started({ steps: [ABC], csd: [file('F', `${RECOVERABLE} STRINGS(1)`)], members });
  expect(await cics.run('EXER ONE', 'EXER TWO')).not.toContain('BACKED OUT');
  expect(await cics.enter('WHY')).toMatch(/task 2 \(EXER\) waits[^]*string[^]*[Tt]ask 3 \(EXER\)/);
  expect(await cics.run('CEMT S TASK(3) FORCEPURGE')).toContain('1 CHANGE(S) BACKED OUT');
  expect(results(await cics.run('EXER BROWSE'))[0]).toBe('AAAA0100');
});
