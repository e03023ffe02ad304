// Each kind of request, and each code with which a request or an OPEN is refused.
import { describe, expect, test } from 'vitest';
import { encodeAixRecord } from '../../src/api/index.js';
import { VsamMacros } from '../../src/api/vsam/macros.js';
import {
  bytes,
  command,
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
  readToEnd,
  siteWith,
  text,
  withFile,
} from './rig.js';

const KSDS = 'KEYS(8 0) RECORDSIZE(100 200) CISZ(512) TRACKS(1 1)';
const key = (number: number) => bytes(digits(number));
const keyRead = (rpl) => Number(text(rpl.record).slice(0, 8));

/** Keys 10, 20 ... 1000. */
async function loaded(more = '') {
  const site = await siteWith(`${KSDS} ${more}`);
  await load(
    site,
    range(100, 10, 10).map((number) => numbered(number)),
  );
  return site;
}

describe('a KSDS', () => {
  test('is read directly, by generic and higher keys, skipping and backward', async () => {
    await withFile(await loaded(), 'FILE', {}, function* (rpl) {
      const read = function* (request?) {
        const result = yield* outcome(rpl, rpl.get(request));
        return result === '0/00' ? keyRead(rpl) : result;
      };
      expect([yield* read(), yield* read({ key: key(500) }), yield* read()]).toEqual([10, 500, '8/58']);
      expect([yield* read({ key: key(505) }), yield* read({ key: key(505), greaterOrEqual: true })]).toEqual([
        '8/10',
        510,
      ]);
      expect([yield* read({ key: bytes('000007'), generic: true, keepPosition: true }), yield* read()]).toEqual([
        700, 710,
      ]);
      expect([yield* read({ key: bytes('00002'), generic: true }), yield* read({ key: bytes('00002') })]).toEqual([
        '8/10',
        '8/70',
      ]);
      expect([
        yield* read({ key: key(50), skip: true }),
        yield* read({ key: key(55), skip: true }),
        yield* read(),
      ]).toEqual([50, '8/10', 60]);
      expect(yield* read({ key: key(20), skip: true })).toBe('8/0C');
      expect(yield* rpl.point({ key: key(20), backward: true })).toBe(0);
      const backward = { backward: true };
      expect([yield* read(), yield* read(backward), yield* read(backward), yield* read(backward)]).toEqual([
        '8/58',
        20,
        10,
        '8/04',
      ]);
      expect([yield* outcome(rpl, rpl.point({ key: key(1001), greaterOrEqual: true })), yield* read()]).toEqual([
        '8/04',
        '8/04',
      ]);
      expect([yield* read({ rba: 0 }), yield* read({ key: key(10), update: true }), yield* read({ rrn: 1 })]).toEqual([
        '8/44',
        '8/44',
        '8/68',
      ]);
      expect(yield* outcome(rpl, rpl.put(numbered(5)))).toBe('8/44');
    });
  });

  test('takes the same time and I/O for a plain GET by key as for one that keeps its position', async () => {
    const costOf = async (more) =>
      withFile(await loaded(), 'FILE', {}, function* (rpl, acb, vse) {
        const start = vse.timeOfDay;
        const results = [];
        for (const number of range(400, 0, 35)) {
          results.push(yield* outcome(rpl, rpl.get({ key: key(number % 1100), ...more })), rpl.rba);
        }
        return [results, vse.timeOfDay - start, acb.show('NEXCP'), acb.show('NRETR'), acb.show('BFRFND', 'index')];
      });
    const plain = await costOf({});
    expect(plain).toEqual(await costOf({ keepPosition: true }));
    expect(plain[1]).toBeGreaterThan(100);
  });

  test('loses no buffer and no string to direct reads that fail', async () => {
    const site = await loaded();
    await withFile(site, 'FILE', { bufnd: 2 }, function* (rpl, acb, vse) {
      yield* rpl.get({ key: key(10) });
      for (const number of [200, 300, 400]) {
        site.system.units.at(0x141).condition.fault = 'data-check';
        expect(yield* outcome(rpl, rpl.get({ key: key(number) }))).toBe('12/04');
      }
      const other = vse.vsam.rpl(acb);
      expect([yield* other.get({ key: key(200) }), keyRead(other)]).toEqual([0, 200]);
    });
  });

  test('refuses wrong changes and stays as it was', async () => {
    const site = await loaded();
    await withFile(site, 'FILE', { output: true }, function* (rpl, acb, vse) {
      const update = { update: true };
      expect([yield* outcome(rpl, rpl.put(numbered(10), update)), yield* outcome(rpl, rpl.erase())]).toEqual([
        '8/5C',
        '8/5C',
      ]);
      yield* rpl.get({ key: key(10), update: true });
      expect(yield* outcome(rpl, rpl.put(numbered(11), update))).toBe('8/60');
      for (const record of [numbered(15, 201), bytes('1234567')]) {
        expect(yield* outcome(rpl, rpl.put(record, { direct: true }))).toBe('8/6C');
      }
      yield* rpl.point({ key: key(500) });
      expect(yield* outcome(rpl, rpl.put(numbered(15)))).toBe('8/0C');
      const small = vse.vsam.rpl(acb, 99);
      expect(yield* outcome(small, small.get())).toBe('8/40');
      yield* rpl.endRequest();
      expect([yield* outcome(small, small.get({ key: key(10) })), small.length]).toEqual(['8/2C', 100]);
      yield* vse.vsam.close(acb);
      expect([yield* outcome(rpl, rpl.get()), yield* vse.vsam.close(acb), acb.error]).toEqual(['8/44', 4, 0x04]);
    });
    expect(await contents(site)).toEqual(range(100, 10, 10).map((number) => text(numbered(number))));
  });

  test('takes only ascending sequential PUTs until its load has ended', async () => {
    await withFile(await siteWith(KSDS), 'FILE', { output: true }, function* (rpl, acb, vse) {
      const results = [];
      for (const number of [5, 5, 4, 6]) results.push(yield* outcome(rpl, rpl.put(numbered(number))));
      results.push(yield* outcome(rpl, rpl.put(numbered(7), { direct: true })), yield* outcome(rpl, rpl.get()));
      expect(results).toEqual(['0/00', '8/08', '8/0C', '0/00', '8/74', '8/74']);
      expect([acb.loading, yield* vse.vsam.tclose(acb), acb.loading]).toEqual([true, 0, false]);
      expect(yield* rpl.put(numbered(4), { direct: true })).toBe(0);
    });
  });

  test('lets one string at a time have a CI for update', async () => {
    await withFile(await loaded(), 'FILE', { output: true, strings: 2 }, function* (first, acb, vse) {
      const second = vse.vsam.rpl(acb);
      yield* first.get({ key: key(20), update: true });
      expect(yield* outcome(second, second.get({ update: true }))).toBe('8/14');
      expect(yield* outcome(second, second.put(numbered(25), { direct: true }))).toBe('8/14');
      expect(yield* first.erase()).toBe(0);
      expect([yield* second.get({ update: true }), keyRead(second), yield* second.get(), keyRead(second)]).toEqual([
        0, 10, 0, 30,
      ]);
    });
  });

  test('can be read, changed and erased by address, but not added to', async () => {
    const site = await loaded();
    await withFile(site, 'FILE', { output: true, access: 'ADR' }, function* (rpl) {
      expect([yield* rpl.get({ rba: 512, update: true }), keyRead(rpl), yield* rpl.erase()]).toEqual([0, 60, 0]);
      expect([yield* outcome(rpl, rpl.put(numbered(5))), yield* outcome(rpl, rpl.get({ key: key(10) }))]).toEqual([
        '8/4C',
        '8/44',
      ]);
    });
    expect([(await contents(site)).length, await damage(site)]).toEqual([99, []]);
  });

  test('refuses a key outside its key ranges', async () => {
    const site = await siteWith(`${KSDS} KEYRANGES((X'41' X'42') (X'58' X'59'))`);
    await withFile(site, 'FILE', { output: true }, function* (rpl, acb, vse) {
      expect([yield* rpl.put(bytes('B.......')), yield* outcome(rpl, rpl.put(bytes('C.......')))]).toEqual([0, '8/24']);
      yield* vse.vsam.tclose(acb);
      expect(yield* rpl.put(bytes('X.......'), { direct: true })).toBe(0);
      expect(rpl.rba).toBe(acb.attributes.cluster.data.extents.find(({ keyRange }) => keyRange === 1).lowRba);
    });
  });

  test.each([false, true])('that runs out of space keeps every record that it took (direct: %s)', async (direct) => {
    const site = await siteWith('KEYS(8 0) RECORDSIZE(2000 2000) CISZ(4096) TRACKS(2)');
    if (direct) await load(site, [numbered(0, 2000)]);
    const taken = await withFile(site, 'FILE', { output: true }, function* (rpl) {
      let count = 0;
      while ((yield* rpl.put(numbered(count + 1, 2000), { direct })) === 0) count++;
      expect(rpl.feedback).toBe(0x1c);
      return count;
    });
    expect([(await contents(site)).length, await damage(site)]).toEqual([taken + Number(direct), []]);
    expect(taken).toBe(direct ? 47 : 48);
  });

  test('is moved by whole CIs into components that are opened alone', async () => {
    const site = await loaded();
    await define(site, 'COPY', KSDS);
    for (const part of ['data', 'index']) {
      site.dlbl('FROM', (await entryOf(site))[part].name);
      site.dlbl('TO', (await entryOf(site, 'COPY'))[part].name);
      await load(site, (await contents(site, 'FROM', { access: 'CNV' })).map(bytes), 'TO', { access: 'CNV' });
    }
    expect(await contents(site, 'COPY')).toEqual(await contents(site));
  });
});

test('an ESDS has no keys, no ERASE and no change of length', async () => {
  const site = await siteWith('NONINDEXED RECORDSIZE(100 200) CISZ(512) TRACKS(1 1)');
  await load(
    site,
    range(12).map((number) => numbered(number)),
  );
  await withFile(site, 'FILE', { output: true }, function* (rpl) {
    expect(yield* outcome(rpl, rpl.get({ key: key(1) }))).toBe('8/48');
    expect([yield* rpl.get({ rba: 612, update: true }), keyRead(rpl), yield* outcome(rpl, rpl.erase())]).toEqual([
      0,
      7,
      '8/50',
    ]);
    yield* rpl.get({ rba: 612, update: true });
    expect(yield* outcome(rpl, rpl.put(numbered(7, 99), { update: true }))).toBe('8/64');
    expect([yield* rpl.put(numbered(13)), rpl.rba]).toEqual([0, 1224]);
  });
});

test('an RRDS numbers its slots from 1, and is loaded in any order', async () => {
  const site = await siteWith('NUMBERED RECORDSIZE(100 100) CISZ(512) TRACKS(1 1)');
  await withFile(site, 'FILE', { output: true }, function* (rpl) {
    expect([yield* rpl.put(numbered(900), { rrn: 900, direct: true }), yield* rpl.put(numbered(1)), rpl.rrn]).toEqual([
      0, 0, 1,
    ]);
    expect(yield* outcome(rpl, rpl.put(numbered(0), { rrn: 0, direct: true }))).toBe('8/C0');
    expect(yield* outcome(rpl, rpl.put(numbered(2, 99)))).toBe('8/6C');
  });
  expect(await contents(site)).toEqual([1, 900].map((number) => text(numbered(number))));
});

describe('a path', () => {
  async function withPath(aix: string, path = '') {
    const site = await siteWith('KEYS(2 0) RECORDSIZE(3 3) CISZ(512) TRACKS(1 1)');
    await load(site, ['01A', '02B', '03A'].map(bytes));
    await site.must(command(`DEFINE AIX (NAME(AIX) RELATE(FILE) KEYS(1 2) VOLUMES(WORK01) TRACKS(1) ${aix})`));
    await site.must(` DEFINE PATH (NAME(PATH) PATHENTRY(AIX))\n DEFINE PATH (NAME(ALIAS) PATHENTRY(FILE) ${path})`);
    for (const name of ['AIX', 'PATH', 'ALIAS']) site.dlbl(name, name);
    const entry = (key: string, pointers: string[]) =>
      encodeAixRecord({ primeKeys: true, key: bytes(key), pointers: pointers.map(bytes) });
    return { site, build: () => load(site, [entry('A', ['01', '03']), entry('B', ['02'])], 'AIX') };
  }

  test('says when more records have the key, and upgrades its own index as it goes', async () => {
    const { site, build } = await withPath('RECORDSIZE(12 12)');
    expect([(await openResult(site, 'PATH')).error, await openResult(site, 'FILE', { output: true })]).toMatchObject([
      0xc4,
      { rc: 4, error: 0x64 },
    ]);
    await build();
    await withFile(site, 'PATH', { output: true }, function* (rpl) {
      expect([
        yield* outcome(rpl, rpl.get({ update: true })),
        yield* outcome(rpl, rpl.put(bytes('01C'), { update: true })),
      ]).toEqual(['0/08', '8/60']);
      yield* rpl.point({ key: bytes('A') });
      expect([yield* rpl.get({ update: true }), yield* rpl.erase(), yield* readToEnd(rpl)]).toEqual([
        0,
        0,
        ['03A', '02B'],
      ]);
      const results = [];
      for (const record of ['04B', '05B', '06B']) {
        results.push(yield* outcome(rpl, rpl.put(bytes(record), { direct: true })));
      }
      expect(results).toEqual(['0/00', '0/00', '8/94']);
    });
    expect([await contents(site), await damage(site)]).toEqual([['02B', '03A', '04B', '05B'], []]);
  });

  test('with NOUPDATE leaves a pointer without its record', async () => {
    const { site, build } = await withPath('', 'NOUPDATE');
    await build();
    await withFile(site, 'ALIAS', { output: true }, function* (rpl) {
      expect([yield* rpl.get({ update: true }), yield* rpl.erase()]).toEqual([0, 0]);
    });
    await withFile(site, 'PATH', {}, function* (rpl) {
      expect([yield* outcome(rpl, rpl.get()), yield* readToEnd(rpl)]).toEqual(['8/90', ['03A', '02B']]);
    });
  });

  test('takes a record back out of the base when its alternate index is full', async () => {
    const site = await siteWith('KEYS(8 0) RECORDSIZE(255 255) CISZ(4096) TRACKS(5 5)');
    const recordFor = (number: number) => bytes(digits(number).padEnd(255, digits(number)));
    await load(site, [recordFor(0)]);
    await site.must(
      command('DEFINE AIX (NAME(AIX) RELATE(FILE) KEYS(255 0) VOLUMES(WORK01) TRACKS(1) RECORDSIZE(300 300))'),
    );
    site.dlbl('AIX', 'AIX');
    await load(site, [encodeAixRecord({ primeKeys: true, key: recordFor(0), pointers: [key(0)] })], 'AIX');
    await withFile(site, 'FILE', { output: true }, function* (rpl) {
      let number = 1;
      while ((yield* rpl.put(recordFor(number))) === 0) number++;
      expect([rpl.feedback, rpl.functionCode, yield* outcome(rpl, rpl.get({ key: key(number) }))]).toEqual([
        0x1c,
        4,
        '8/10',
      ]);
    });
    expect(await damage(site)).toEqual([]);
  });
});

describe('OPEN', () => {
  test('gives each fault its code, and message 4228I', async () => {
    const site = await loaded();
    await define(site, 'EMPTY', 'NONINDEXED TRACKS(1)');
    site.dlbl('LOST', 'NO.SUCH.FILE');
    site.dlbl('NOCAT', 'FILE', { catalog: 'NOWHERE' });
    const codes = [];
    for (const [file, options] of [
      ['NODLBL'],
      ['LOST'],
      ['NOCAT'],
      ['EMPTY'],
      ['EMPTY', { output: true, access: 'KEY' }],
      ['FILE', { output: true, reset: true }],
      ['FILE', { pool: 3 }],
      ['FILE', { bufsp: 2 ** 30 }],
    ] as const) {
      codes.push((await openResult(site, file, options)).error);
    }
    expect(codes).toEqual([0x80, 0x94, 0xb4, 0x6e, 0xa0, 0xe8, 0xe4, 0x88]);
    expect(site.log.join('\n')).toMatch(/4228I FILE EMPTY {3}OPEN {2}ERROR X'6E'\(110\) CAT=IJSYSUC\n.*EMPTY IS EMPTY/);
    expect([(await contents(site)).length, site.system.locks.table.resources]).toEqual([100, []]);
  });

  test('and CLOSE follow DISP for REUSE and NOALLOCATION', async () => {
    const site = await siteWith('NONINDEXED RECORDSIZE(100 100) TRACKS(1 1) REUSE NOALLOCATION');
    for (const [open, count] of [
      ['NEW', 1],
      ['OLD', 2],
      ['NEW', 1],
    ]) {
      site.dlbl('FILE', 'FILE', { disposition: { open, close: 'KEEP' } });
      await load(site, [numbered(1)]);
      expect(await contents(site)).toHaveLength(count);
    }
    site.dlbl('FILE', 'FILE', { disposition: { open: 'OLD', close: 'DELETE' } });
    await contents(site);
    expect((await entryOf(site)).data).toMatchObject({ extents: [], highUsedRba: 0 });
  });

  test.each([
    { samFormat: 'FIXBLK', samRecordBytes: 2, blockBytes: 4, blocks: ['abcd', 'ef'] },
    {
      samFormat: 'VARBLK',
      samRecordBytes: 0,
      blockBytes: 16,
      blocks: ['\0\x10\0\0\0\x06\0\0ab\0\x06\0\0cd', '\0\x0a\0\0\0\x06\0\0ef'],
    },
  ] as const)('defines a SAM ESDS, whose $samFormat blocks an ACB sees as records', async ({ blocks, ...sam }) => {
    const site = await siteWith(KSDS);
    const label = { records: { primary: 100 }, recordSize: 80, extents: [{ volser: 'WORK01' }] };
    site.dlbl('WORK', '%WORK', label);
    await load(site, blocks.map(bytes), 'WORK', { sam });
    expect(await contents(site, 'WORK')).toEqual(['ab', 'cd', 'ef']);
    await load(site, ['ab', 'cd', 'ef'].map(bytes), 'WORK');
    site.dlbl('WORK', '%WORK', { ...label, disposition: { close: 'DELETE' } });
    expect(await contents(site, 'WORK', { sam: true })).toEqual([...blocks, ...blocks]);
    expect((await openResult(site, 'WORK')).error).toBe(0x94);
  });

  test('and CLOSE leave no storage behind', async () => {
    await (
      await loaded()
    ).run(function* (task) {
      const vsam = new VsamMacros(task);
      const acb = yield* vsam.open('FILE', { output: true, strings: 3 });
      yield* vsam.rpl(acb).get();
      yield* vsam.close(acb);
      expect(task.partition.getvis.used.any).toBe(0);
    });
  });
});
