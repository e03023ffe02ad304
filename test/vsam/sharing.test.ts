// SHAREOPTIONS between ACBs, partitions and systems. The tables are those of Dan Janda's VSE/VSAM tuning course.
import { describe, expect, test } from 'vitest';
import { Cancel, Ecb } from '../../src/api/index.js';
import { programOf } from '../../src/api/program.js';
import { PRIORITY_SCHEDULE } from '../../src/supervisor/schedule.js';
import { openAcbs, VsamHooks } from '../../src/vsam/hooks.js';
import { Chance } from '../support/chance.js';
import {
  bytes,
  contents,
  damage,
  define,
  digits,
  entryOf,
  load,
  numbered,
  openResult,
  outcome,
  range,
  siteWith,
  text,
  withFile,
} from './rig.js';

const KSDS = 'KEYS(8 0) RECORDSIZE(1000 2000) CISZ(4096) TRACKS(1 1)';
const key = (number: number) => bytes(digits(number));
const counter = (number: number, value = 0) => bytes((digits(number) + digits(value)).padEnd(1000));
const valueOf = (record: string) => Number(record.slice(8, 16));

/** Two systems that share WORK01 and a lock file, and a file with the keys 100, 200 ... 800. */
async function twoSystems(options: string, shape = KSDS) {
  const a = await siteWith(`${shape} SHAREOPTIONS(${options})`);
  await load(
    a,
    range(8, 100, 100).map((number) => counter(number)),
  );
  a.system.units.add(0x141, a.system.units.at(0x141).device, true);
  a.addDisk(0x142, 'LOCKS', '3390', true);
  const b = a.sibling('SYSB');
  await a.useLockFile(a.system.units.at(0x142), true);
  await b.useLockFile(b.system.units.at(0x142), false);
  return { a, b };
}

const start = (site, partition: string, phase) => site.start((task) => programOf(phase)(task, undefined), partition);

/** Opens the file in a partition, and keeps it open until `end` is called. `during` runs at that point. */
async function hold(site, partition: string, options, before?, during?) {
  const [go, opened] = [new Ecb(), {} as { acb }];
  const step = start(site, partition, function* (vse) {
    const acb = (opened.acb = yield* vse.vsam.open('FILE', options));
    const rpl = vse.vsam.rpl(acb);
    if (before) yield* before(rpl, acb, vse);
    yield* vse.wait(go);
    if (during) yield* during(rpl, acb, vse);
  });
  await site.complex.run();
  const end = async () => {
    go.post();
    await site.complex.run();
    if (step.ending.cancel) throw step.ending.cancel.cause ?? step.ending.cancel;
  };
  return { ...opened, step, end };
}

function* add(rpl, number: number) {
  expect(yield* rpl.get({ key: key(number), update: true }), rpl.reason).toBe(0);
  expect(yield* rpl.put(counter(number, valueOf(text(rpl.record)) + 1), { update: true }), rpl.reason).toBe(0);
}

describe('a second OPEN', () => {
  // Which pairs of first and second OPEN are allowed: within one system, and between two.
  test.each([
    ['1', 'II', 'II'],
    ['2', 'II IO OI', 'II IO OI'],
    ['3', 'II IO OI OO', 'II IO OI OO'],
    ['4', 'II IO OI OO', 'II IO OI'],
    ['4 4', 'II IO OI OO', 'II IO OI OO'],
  ])('under SHAREOPTIONS(%s)', async (options, within, between) => {
    const { a, b } = await twoSystems(options);
    const results = { partition: [], system: [], other: [] };
    for (const pair of ['II', 'IO', 'OI', 'OO']) {
      const [first, second] = [...pair].map((mode) => ({ output: mode === 'O' }));
      const note = (place: string, { rc, error, reason }, expected: RegExp) => {
        if (rc === 0) results[place].push(pair);
        else expect(`${rc} ${error.toString(16)} ${reason}`).toMatch(expected);
      };
      const holder = await hold(a, 'F2', first, function* (_, __, vse) {
        const acb = yield* vse.vsam.open('FILE', second);
        note('partition', acb, /^8 a8 .*IN THIS PARTITION.* TASK X'0023'/);
        if (acb.isOpen) yield* vse.vsam.close(acb);
      });
      note(
        'system',
        await openResult(a, 'FILE', second),
        /^8 a8 \(OCSHR--5\) FILE ALREADY OPEN IN ANOTHER PARTITION.* TASK X'0023'/,
      );
      note('other', await openResult(b, 'FILE', second), /^8 a8 .* CPUID FF0000019672/);
      await holder.end();
    }
    expect(Object.values(results).map((pairs) => pairs.join(' '))).toEqual([within, within, between]);
    expect([a.system.locks.table.resources, (await entryOf(a)).data.openForOutput]).toEqual([[], 0]);
  });

  test.each(['2', '3', '4'])('is refused during the load under SHAREOPTIONS(%s)', async (option) => {
    const site = await siteWith(`${KSDS} SHAREOPTIONS(${option})`);
    await hold(site, 'F2', { output: true });
    for (const output of [false, true]) {
      expect(await openResult(site, 'FILE', { output })).toMatchObject({
        error: 0xa8,
        reason: expect.stringContaining('(OPNAB-15) DATASET ALREADY BEING LOADED'),
      });
    }
  });

  test('under SHAREOPTIONS(4) must use the same kind of access', async () => {
    const { a } = await twoSystems('4');
    await hold(a, 'F2', {});
    const codes = [];
    for (const access of ['KEY', 'ADR', 'CNV'] as const) codes.push((await openResult(a, 'FILE', { access })).error);
    expect(codes).toEqual([0, 0xa8, 0xa8]);
  });

  test('meets the output lock as long as any ACB that shares the name is open', async () => {
    const { a } = await twoSystems('2');
    const region = await hold(a, 'F2', { nameSharing: true }, function* (reader, _, vse) {
      yield* reader.get({ key: key(100) });
      const acb = yield* vse.vsam.open('FILE', { output: true, nameSharing: true });
      yield* add(vse.vsam.rpl(acb), 100);
      expect([yield* reader.get({ key: key(100) }), valueOf(text(reader.record)), yield* vse.vsam.close(acb)]).toEqual([
        0, 1, 0,
      ]);
    });
    expect((await openResult(a, 'FILE', { output: true })).error).toBe(0xa8);
    await region.end();
    expect((await openResult(a, 'FILE', { output: true })).rc).toBe(0);
  });
});

test('DELETE of an open file is refused, even under SHAREOPTIONS(3)', async () => {
  const { a } = await twoSystems('3');
  await hold(a, 'F2', {});
  expect(await a.idcams(' DELETE FILE')).toMatchObject({ rc: 8, listing: expect.stringMatching(/IDC3028I[^]*184/) });
});

test.each([
  ['2', 0],
  ['4', 1],
])('a reader under SHAREOPTIONS(%s) sees the value %i after an update', async (option, seen) => {
  const { a } = await twoSystems(option);
  const values = [];
  const read = function* (rpl) {
    yield* rpl.get({ key: key(100) });
    values.push(valueOf(text(rpl.record)));
  };
  const reader = await hold(a, 'F2', {}, read, read);
  await withFile(a, 'FILE', { output: true }, (rpl) => add(rpl, 100));
  await reader.end();
  expect(values).toEqual([0, seen]);
});

test('a file stays marked as open when its system loses power, but not when its job is canceled', async () => {
  const { a, b } = await twoSystems('2');
  const canceled = await hold(a, 'F2', { output: true }, (rpl) => rpl.put(counter(900)));
  canceled.step.task.cancel(Cancel.byOperator());
  await a.complex.run();
  expect([(await openResult(b, 'FILE')).rc, (await contents(b)).length]).toEqual([0, 9]);
  await hold(a, 'F2', { output: true });
  a.system.powerOff();
  expect([(await openResult(b, 'FILE', { output: true })).error, (await openResult(b, 'FILE')).error]).toEqual([
    0xa8, 0,
  ]);
  await b.run((task) => task.system.locks.unlockSystem(task, a.system.cpuId));
  const codes = [];
  for (const output of [false, true, false]) codes.push((await openResult(b, 'FILE', { output })).error);
  expect(codes).toEqual([0x74, 0x74, 0]);
});

describe('writers that are switched at random', () => {
  /** Each adds to two counters, inserts between them so that the counters move, and appends. */
  async function race(options: string, seed: number, shape = KSDS, work?) {
    const { a, b } = await twoSystems(options, shape);
    const random = new Chance(seed);
    a.complex.dispatcher.schedule = {
      sliceMicros: 0,
      pick: (ready) => random.pick(ready),
      ioMicros: (_, micros) => random.between(1, 2 * micros),
    };
    const places = [
      [a, 'F2'],
      [a, 'F3'],
      [options === '4 4' ? b : a, 'F4'],
    ];
    const steps = places.map(([site, partition], writer) =>
      start(site, partition, function* (vse) {
        const rpl = vse.vsam.rpl(yield* vse.vsam.open('FILE', { output: true }));
        for (const turn of range(20, 0)) yield* work(rpl, writer, turn);
      }),
    );
    await a.complex.run();
    a.complex.dispatcher.schedule = PRIORITY_SCHEDULE;
    for (const { ending } of steps) if (ending.cancel) throw ending.cancel.cause ?? ending.cancel;
    return a;
  }

  test.each([
    ['4', 1],
    ['4', 2],
    ['4 4', 3],
  ])('lose nothing under SHAREOPTIONS(%s), through splits and new extents', async (options, seed) => {
    const site = await race(options, seed, KSDS, function* (rpl, writer, turn) {
      yield* add(rpl, 500);
      expect(yield* rpl.put(counter(431 + 3 * turn + writer), { direct: true }), rpl.reason).toBe(0);
      expect(yield* rpl.put(counter(599 - 3 * turn - writer), { direct: true }), rpl.reason).toBe(0);
    });
    const records = await contents(site);
    expect([
      records.length,
      valueOf(records.find((record) => record.startsWith(digits(500)))),
      await damage(site),
    ]).toEqual([128, 60, []]);
    expect((await entryOf(site)).data.extents.length).toBeGreaterThan(2);
  });

  test.each(['NONINDEXED', 'NUMBERED'])('lose nothing of a %s file under SHAREOPTIONS(4)', async (kind) => {
    const site = await race(
      '4',
      4,
      `${kind} RECORDSIZE(1000 1000) CISZ(4096) TRACKS(1 1)`,
      function* (rpl, writer, turn) {
        const rrn = kind === 'NUMBERED' ? 10 + 3 * turn + writer : undefined;
        expect(yield* rpl.put(counter(1000 + 3 * turn + writer), { rrn }), rpl.reason).toBe(0);
      },
    );
    expect([new Set(await contents(site)).size, await damage(site)]).toEqual([68, []]);
  });

  test('lose updates under SHAREOPTIONS(3)', async () => {
    const site = await race('3', 1, KSDS, (rpl) => add(rpl, 100));
    expect(valueOf((await contents(site))[0])).toBeLessThan(60);
  });

  test('damage the file under SHAREOPTIONS(3), and get codes for it but no program check', async () => {
    const site = await race('3', 2, KSDS, function* (rpl, writer, turn) {
      for (const base of [101, 401, 701]) yield* rpl.put(counter(base + 3 * turn + writer), { direct: true });
    });
    expect(await damage(site)).not.toEqual([]);
  });
});

test('SHAREOPTIONS(4) makes a second updater of the CI wait, and costs a read for every request', async () => {
  const { a } = await twoSystems('4');
  const first = await hold(a, 'F2', { output: true }, (rpl) => rpl.get({ key: key(100), update: true }));
  let excps;
  const second = await hold(a, 'F3', { output: true }, function* (rpl, acb) {
    yield* add(rpl, 200);
    const before = acb.show('NEXCP');
    for (let count = 0; count < 5; count++) yield* rpl.get({ key: key(200) });
    excps = acb.show('NEXCP') - before;
  });
  expect(second.step.task.waitingFor).toMatchObject({
    kind: 'lock',
    what: expect.stringContaining('the CI at RBA 0 of file FILE (SHAREOPTIONS 4)'),
  });
  await first.end();
  await second.end();
  expect(excps).toBe(5);
});

test("two updaters that each wait for the other's file get X'14' in place of a deadlock", async () => {
  const { a } = await twoSystems('4');
  await define(a, 'OTHER', `${KSDS} SHAREOPTIONS(4)`);
  await load(a, [counter(100)], 'OTHER');
  const results = [];
  for (const [partition, names] of [
    ['F2', ['FILE', 'OTHER']],
    ['F3', ['OTHER', 'FILE']],
  ] as const) {
    start(a, partition, function* (vse) {
      for (const name of names) {
        const rpl = vse.vsam.rpl(yield* vse.vsam.open(name, { output: true }));
        results.push(yield* outcome(rpl, rpl.get({ update: true })));
        yield* vse.sleep(1);
      }
    });
  }
  await a.complex.run();
  expect(results).toEqual(['0/00', '0/00', '8/14', '0/00']);
});

test('subtasks can share one ACB and a small LSR pool', async () => {
  const { a } = await twoSystems('1');
  await define(a, 'OTHER', KSDS);
  await load(a, [counter(100)], 'OTHER');
  const random = new Chance(5);
  a.complex.dispatcher.schedule = { ...PRIORITY_SCHEDULE, sliceMicros: 0, pick: (ready) => random.pick(ready) };
  await a.runPhase(function* (vse) {
    vse.vsam.buildPool({ pool: 1, strings: 4, buffers: [{ bytes: 4096, count: 4 }] });
    const acbs = [];
    for (const name of ['FILE', 'OTHER']) {
      acbs.push(yield* vse.vsam.open(name, { output: true, pool: 1, deferWrites: true }));
    }
    const subtasks = range(4, 0).map((number) =>
      vse.attach(`SUB${number}`, function* (own) {
        const rpl = own.vsam.rpl(acbs[number % 2]);
        for (const turn of range(40)) {
          if ((yield* rpl.put(numbered(1000 + 4 * turn + number, 1000), { direct: true })) !== 0) return 8;
        }
        return 0;
      }),
    );
    for (const subtask of subtasks) yield* vse.wait(subtask.ended);
    expect(subtasks.map(({ ending }) => ending)).toEqual(new Array(4).fill({ rc: 0 }));
  });
  expect([(await contents(a)).length, (await contents(a, 'OTHER')).length, await damage(a)]).toEqual([88, 81, []]);
});

test('the hooks tell of OPENs, refusals, updates and CLOSEs', async () => {
  const { a } = await twoSystems('2');
  const events = [];
  const hooks = a.complex.component(VsamHooks);
  hooks.opened.listen(({ cluster, output, code, refusal }) =>
    events.push(['open', cluster, output, code, refusal?.blockers[0].partition.id]),
  );
  hooks.updated.listen(({ key, before, after }) =>
    events.push([text(key), valueOf(text(before)), valueOf(text(after))]),
  );
  hooks.closed.listen(({ filename, catalog, catalogVolume }) =>
    events.push(['close', filename, catalog, catalogVolume]),
  );
  const holder = await hold(a, 'F2', { output: true }, (rpl) => add(rpl, 300));
  await openResult(a, 'FILE', { output: true });
  expect(openAcbs(a.system).map(({ acb }) => acb)).toEqual([holder.acb]);
  await holder.end();
  expect(events).toEqual([
    ['open', 'FILE', true, 0, undefined],
    [digits(300), 0, 1],
    ['open', 'FILE', true, 0xa8, 'F2'],
    ['close', 'FILE', 'UCAT', 'WORK01'],
  ]);
  expect(openAcbs(a.system)).toEqual([]);
});
