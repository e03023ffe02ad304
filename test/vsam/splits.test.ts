// Where splits are made, in which order they write, and what a power cut at any of those writes leaves.
import { describe, expect, test } from 'vitest';
import { programOf } from '../../src/api/program.js';
import { recordsOf } from '../../src/vsam/format/control-interval.js';
import { decodeIndexRecord } from '../../src/vsam/format/index-record.js';
import { OpenComponent } from '../../src/vsam/open/component.js';
import {
  bytes,
  contents,
  damage,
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

const keyOf = (record: Buffer | string) => Number(record.toString('latin1').slice(0, 8));

async function intervals(site, part = 'data') {
  site.dlbl('PART', (await entryOf(site))[part].name);
  return (await contents(site, 'PART', { access: 'CNV' })).map(bytes);
}

const keysByCi = async (site) =>
  (await intervals(site)).map((ci) => recordsOf(ci).map(keyOf)).filter((keys) => keys.length > 0);

async function insert(site, numbers: number[], direct: boolean, length = 100) {
  await withFile(site, 'FILE', { output: true }, function* (rpl) {
    for (const number of numbers) expect(yield* rpl.put(numbered(number, length), { direct })).toBe(0);
  });
}

describe('the split point', () => {
  async function fullCi() {
    const site = await siteWith('KEYS(8 0) RECORDSIZE(100 100) CISZ(512) TRACKS(1 1)');
    await load(
      site,
      [99, 100, 101, 150, 175].map((number) => numbered(number)),
    );
    return site;
  }

  test.each([
    [
      'in the middle for a direct insert',
      168,
      true,
      [
        [99, 100, 101],
        [150, 168, 175],
      ],
    ],
    ['behind the new record for a sequential one', 168, false, [[99, 100, 101, 150, 168], [175]]],
    ['before the new record if that is the highest', 180, false, [[99, 100, 101, 150, 175], [180]]],
  ])('of a CI is %s', async (_, number, direct, expected) => {
    const site = await fullCi();
    await insert(site, [number], direct);
    expect(await keysByCi(site)).toEqual(expected);
  });

  test.each([
    ['in the middle for a direct insert', 15, true, [7, 6]],
    ['behind the CI for a sequential one', 15, false, [2, 11]],
    ['before the CI if that is the highest', 999, false, [11, 2]],
  ])('of a control area is %s', async (_, number, direct, entries) => {
    const site = await siteWith('KEYS(8 0) RECORDSIZE(2000 2000) CISZ(4096) TRACKS(1 1)');
    await load(
      site,
      range(24, 10, 10).map((key) => numbered(key, 2000)),
    );
    await insert(site, [number], direct, 2000);
    const records = (await intervals(site, 'index')).map((ci) => decodeIndexRecord(ci, 8));
    expect(records.map((record) => [record.level, record.entries.length])).toEqual([
      [1, entries[0]],
      [1, entries[1]],
      [2, 2],
    ]);
    expect((await entryOf(site)).data.statistics).toMatchObject({ ciSplits: 1, caSplits: 1, freeBytes: 11 * 4096 });
  });
});

test('a load and a sequential insert leave FREESPACE, and a direct insert uses it', async () => {
  const site = await siteWith('KEYS(8 0) RECORDSIZE(1000 1000) CISZ(4096) TRACKS(1 1) FREESPACE(25 25)');
  await load(
    site,
    range(27, 10, 10).map((number) => numbered(number, 1000)),
  );
  await insert(site, range(27, 1000), false, 1000);
  const counts = (await intervals(site)).map((ci) => recordsOf(ci).length);
  expect(counts.join('')).toBe('333333330000' + '333333330000' + '330000000000');
  await insert(site, [15], true, 1000);
  expect((await keysByCi(site))[0]).toEqual([10, 15, 20, 30]);
});

test('an index CI that is too small for its keys leaves data CIs unused', async () => {
  // Neighbouring CIs differ in their first bytes, and the last key of one and the first of the next in their last.
  const keyFor = (number: number) => digits(Math.floor((number + 1) / 2), 4).padEnd(59, '-') + ((number + 1) % 2);
  const used = [];
  for (const size of [512, 4096]) {
    const site = await siteWith('KEYS(60 0) RECORDSIZE(2000 2000) CISZ(4096) TRACKS(4 4)', `INDEX(CISZ(${size}))`);
    await load(
      site,
      range(96, 0).map((number) => bytes(keyFor(number).padEnd(2000))),
    );
    used.push((await entryOf(site)).data.highUsedRba / (48 * 4096));
    expect(await contents(site)).toHaveLength(96);
  }
  expect(used[0]).toBeGreaterThan(6);
  expect(used[1]).toBe(1);
});

test('a CI split and a control area split write in the documented order', async () => {
  const site = await siteWith('KEYS(8 0) RECORDSIZE(2000 2000) CISZ(4096) TRACKS(1 1)');
  await load(
    site,
    range(24, 10, 10).map((number) => numbered(number, 2000)),
  );
  const writes: string[] = [];
  const { store, format } = OpenComponent.prototype;
  OpenComponent.prototype.store = function (task, ci, content, defer) {
    writes.push(`${this.part[0]}${ci}${content.at(-2) & 0x80 ? '*' : ''}`);
    return store.call(this, task, ci, content, defer);
  };
  OpenComponent.prototype.format = function (task, ci, count, pattern) {
    writes.push(`format ${this.part[0]}${ci}+${count}`);
    return format.call(this, task, ci, count, pattern);
  };
  await insert(site, [15], true, 2000).finally(() => Object.assign(OpenComponent.prototype, { store, format }));
  expect(writes.join(' ')).toBe(
    'i0* format d12+12 d12 d13 d14 d15 d16 d17 i1 i2 i0* d6 d7 d8 d9 d10 d11 i0' + ' d0* d6 i0 d0',
  );
});

/** Runs a phase until the power is cut at its n-th write, and gives the system after an IPL. Nothing if it ends first. */
async function cutAt(site, write: number, phase) {
  let writes = -Infinity;
  const stop = site.complex.hooks.ioStarted.listen(
    ({ end }) => end.wrote && ++writes === write && site.system.powerOff(),
  );
  site.start((task) => programOf((vse) => phase(vse, () => (writes = 0)))(task, undefined));
  await site.complex.run();
  stop();
  return site.system.running ? undefined : site.sibling();
}

const verify = (site) =>
  site.runPhase(function* (vse) {
    expect(yield* vse.vsam.verify('FILE')).toMatchObject({ rc: 4, error: 0x74, isOpen: false });
  });

describe('a power cut at any write', () => {
  test.each([
    ['the first control area split', 8],
    ['a split that reaches the index set', 24],
  ])('of %s loses no record', async (_, count) => {
    // Long keys that compress badly fill an index record with two entries.
    const recordFor = (number: number) =>
      bytes((digits(Math.floor(number / 20)).padEnd(199, '-') + (number % 20).toString(20)).padEnd(6000));
    const before = range(count, 10, 10).map(recordFor);
    let site = await siteWith('KEYS(200 0) RECORDSIZE(6000 6000) CISZ(12288) TRACKS(1 1) REUSE', 'INDEX(CISZ(1024))');
    let write = 1;
    for (; ; write++) {
      await load(site, before, 'FILE', { reset: true });
      const next = await cutAt(site, write, function* (vse, arm) {
        const rpl = vse.vsam.rpl(yield* vse.vsam.open('FILE', { output: true }));
        arm();
        yield* rpl.put(recordFor(15), { direct: true });
        arm();
        write = -write;
      });
      if (!next || write < 0) break;
      site = next;
      expect(await openResult(site, 'FILE')).toMatchObject({ rc: 4, error: 0x74 });
      const old = async (options) =>
        (await contents(site, 'FILE', options)).filter((record) => record !== text(recordFor(15)));
      expect((await old({})).join(), `write ${write}`).toBe(before.map(text).join());
      await withFile(site, 'FILE', { output: true }, function* (rpl) {
        for (const number of [75, 65, 55]) expect(yield* rpl.put(recordFor(number), { direct: true })).toBe(0);
      });
      expect(await old({ output: true })).toHaveLength(count + 3);
      expect(
        (await damage(site, ['waste', 'state'])).filter((finding) => finding.startsWith('error')),
        `write ${write}`,
      ).toEqual([]);
    }
    expect(-write).toBeGreaterThan(12);
  });

  test.each([
    ['NONINDEXED RECOVERY', 60],
    ['NUMBERED RECOVERY', 60],
    ['KEYS(8 0) RECOVERY', 50],
    ['KEYS(8 0) SPEED', 0],
  ])('of a load with %s leaves a file that VERIFY ends properly', async (operands, fewest) => {
    let site = await siteWith(`${operands} RECORDSIZE(2000 2000) CISZ(4096) TRACKS(1 1) REUSE`);
    await load(
      site,
      range(100, 5000).map((number) => numbered(number, 2000)),
    );
    site = await cutAt(site, 1, function* (vse, arm) {
      const rpl = vse.vsam.rpl(yield* vse.vsam.open('FILE', { output: true, reset: true }));
      for (const number of range(70)) if ((yield* rpl.put(numbered(number, 2000))) === 0 && number === 64) arm();
    });
    expect((await entryOf(site)).data).toMatchObject({ highUsedRba: 0, openForOutput: 1 });
    await verify(site);
    expect(await openResult(site, 'FILE')).toMatchObject(fewest > 0 ? { rc: 0 } : { error: 0x6e });
    const keys = fewest > 0 ? (await contents(site)).map(keyOf) : [];
    expect([keys, keys.length >= fewest]).toEqual([range(keys.length), true]);
  });
});

describe('damage', () => {
  async function damaged(part: string, rba: number, edit: (ci: Buffer) => void) {
    const site = await siteWith('KEYS(8 0) RECORDSIZE(2000 2000) CISZ(4096) TRACKS(1 1)', 'INDEX(CISZ(512))');
    await load(
      site,
      range(72).map((number) => numbered(number, 2000)),
    );
    site.dlbl('PART', (await entryOf(site))[part].name);
    await withFile(site, 'PART', { output: true, access: 'CNV' }, function* (rpl) {
      yield* rpl.get({ rba, update: true });
      edit(rpl.record);
      expect(yield* rpl.put(rpl.record, { update: true })).toBe(0);
    });
    return withFile(site, 'FILE', { bufnd: 5 }, function* (rpl) {
      let result;
      let count = 0;
      while ((result = yield* outcome(rpl, rpl.get())) === '0/00') expect(keyOf(rpl.record)).toBe(++count);
      return `${count} ${result} ${rpl.reason}`;
    });
  }

  test.each([
    ['a wrong CIDF', 'data', 8192, (ci) => ci.writeUInt16BE(77, 4092), /^4 12\/04 THE CI AT RBA 8192 /],
    ['a CI of zeros', 'data', 8192, (ci) => ci.fill(0), /^4 12\/04 THE CI AT RBA 8192 /],
    [
      'keys out of order',
      'data',
      8192,
      (ci) => ci.write(digits(5), 2000),
      /^4 12\/04 THE CI AT RBA 8192 .* DO NOT ASCEND/,
    ],
    ['a key that belongs elsewhere', 'data', 8192, (ci) => ci.write(digits(60), 2000), /^4 12\/04 THE CI AT RBA 8192 /],
    [
      'a sequence set chain that loops',
      'index',
      512,
      (ci) => ci.writeUInt32BE(512, 8),
      /^48 12\/0C THE CI AT RBA 512 .* LOOPS/,
    ],
    ['a chain that ends early', 'index', 512, (ci) => ci.writeUInt32BE(0, 8), /^48 12\/0C THE CI AT RBA 512 /],
    ['an index that points to itself', 'index', 1024, (ci) => (ci[504] = 2), /^0 12\/0C THE CI AT RBA 1024 /],
  ])('%s gives a physical error that names the RBA', async (_, part, rba, edit, expected) => {
    expect(await damaged(part, rba, edit)).toMatch(expected);
  });
});
