// Buffering, SHOWCB, and the control blocks in storage.
import { expect, test } from 'vitest';
import { NAMES } from '../../src/api/index.js';
import { bytes, digits, load, numbered, range, siteWith, text, withFile } from './rig.js';

const words = (area: Buffer) => area.toString('hex').toUpperCase().match(/.{8}/g).join(' ');
const key = (number: number) => bytes(digits(number));

async function small(more = '') {
  const site = await siteWith(`KEYS(8 0) RECORDSIZE(100 100) TRACKS(1 1) ${more}`, 'DATA(CISZ(512)) INDEX(CISZ(1024))');
  await load(
    site,
    range(50).map((number) => numbered(number)),
  );
  return site;
}

// The file and the counts are those of IBM's measurements of CICS file buffering.
test('read-ahead saves I/O under NSR, and LSR has none', async () => {
  const site = await siteWith('KEYS(8 0) RECORDSIZE(500 500) CISZ(4096) CYLINDERS(75) SPEED');
  const record = numbered(0, 500);
  await load(
    site,
    (function* () {
      for (let number = 1; number <= 100_000; number++) yield record.fill(digits(number), 0, 8);
    })(),
  );
  const counts = [];
  await site.runPhase(function* (vse) {
    vse.vsam.buildPool({ pool: 0, strings: 1, buffers: [{ bytes: 4096, count: 50 }] });
    for (const options of [{ bufnd: 2 }, { pool: 0 }, { bufnd: 10 }, { bufnd: 20 }]) {
      const acb = yield* vse.vsam.open('FILE', options);
      const [rpl, excps, retrieved] = [vse.vsam.rpl(acb), acb.show('NEXCP'), acb.show('NRETR')];
      while ((yield* rpl.get()) === 0);
      expect(acb.show('NRETR') - retrieved).toBe(100_000);
      counts.push(acb.show('NEXCP') - excps);
    }
  });
  expect(counts.slice(0, 2)).toEqual([12_500, 12_500]);
  expect(counts[2]).toBeLessThanOrEqual(2500);
  expect(counts[3]).toBeLessThanOrEqual(1250);
}, 20_000);

test("the DLBL's buffer operands win, and BUFSP goes to data buffers", async () => {
  const site = await small();
  const counts = (options) =>
    withFile(site, 'FILE', options, function* (_, acb) {
      return [acb.show('BUFND'), acb.show('BUFNI')];
    });
  expect([await counts({}), await counts({ strings: 4 }), await counts({ bufsp: 8192, bufni: 2 })]).toEqual([
    [2, 3],
    [5, 4],
    [12, 2],
  ]);
  site.dlbl('FILE', 'FILE', { bufnd: 7 });
  expect(await counts({ bufnd: 30 })).toEqual([7, 3]);
});

test('the LSR matrix counts look-asides, reads and both kinds of write', async () => {
  await (
    await small()
  ).runPhase(function* ({ vsam }) {
    const pool = {
      pool: 6,
      strings: 5,
      buffers: [{ bytes: 512, count: 3 }],
      indexBuffers: [{ bytes: 2048, count: 4 }],
    };
    expect([vsam.buildPool(pool), vsam.buildPool(pool), vsam.buildPool({ ...pool, pool: 16 })]).toEqual([0, 4, 32]);
    const acb = yield* vsam.open('FILE', { output: true, pool: 6, deferWrites: true });
    const rpl = vsam.rpl(acb);
    // Five records to a CI: four CIs are changed in three buffers, so one is forced out.
    for (const number of [1, 6, 11, 16]) {
      yield* rpl.get({ key: key(number), update: true });
      yield* rpl.put(numbered(number), { update: true });
    }
    yield* rpl.get({ key: key(17), keepPosition: true });
    const { rc, area } = vsam.showPool(6, 148);
    expect([rc, words(area)]).toEqual([
      0,
      [
        '00000094 00000094 00000010 00000002 00200000 00010024 00000000 00000000',
        '00060005 00010004 00000000 00000000',
        '0200C400 00000003 00000003 00000000 00000004 00000005 00000000 00000001',
        '0800C900 00000004 00000000 00000003 00000001 00000008 00000000 00000000',
        'C6C9D3C5 40404040 C2000001 00000200 00000003 00000800 00000004 00000000 00000000',
      ].join(' '),
    ]);
    expect([vsam.showPool(6, 147), vsam.showPool(6, 31)]).toMatchObject([
      { rc: 4, reason: 9 },
      { rc: 4, reason: 21 },
    ]);
    expect([
      yield* vsam.writeBuffers(acb),
      acb.show('UIW'),
      vsam.deletePool(6),
      yield* vsam.close(acb),
      vsam.deletePool(6),
    ]).toEqual([0, 1, 12, 0, 0]);
  });
});

test("the extent matrix has the figures of the example in IBM's z/VSE 5.1 presentation", async () => {
  const site = await siteWith('KEYS(8 0) RECORDSIZE(100 100) CYLINDERS(1 1)', 'DATA(CISZ(2048)) INDEX(CISZ(3584))');
  await withFile(site, 'FILE', { output: true }, function* (_, acb, { vsam }) {
    const { rc, area } = vsam.showExtents(acb, 300);
    expect([rc, words(area.subarray(0, 128))]).toEqual([
      0,
      [
        '0000012C 000000E0 00000060 00000001 00300000 00010030 00000000 00000000',
        'E6D6D9D2 F0F1C426 00000800 0000A800 0009D800 00000001 00000015 0000000F 0000000F 0000A800 00000000 00000000',
        'E6D6D9D2 F0F1C926 00000E00 0000B600 0000B600 00000001 0000000D 00000001 0000000F 0000B600 00000000 00000000',
      ].join(' '),
    ]);
    const cylinder = (acb.attributes.cluster.data.extents[0].start / 15).toString(16).toUpperCase().padStart(4, '0');
    expect(words(area.subarray(128, 168))).toBe(
      `E6D6D9D2 F0F1C409 ${cylinder}0000 00000000 ${cylinder}000E 00000000 00000000 00000000 00000000 0009D7FF`,
    );
  });
});

test('SHOWCB gives its fields in the order asked for', async () => {
  await withFile(await small('FREESPACE(0 10)'), 'FILE', {}, function* (_, acb, { vsam }) {
    const fields = ['IDACB', 'CIPCA', 'FS', 'NLOGR', 'LNEST', 'OPENOBJ', 'CNAME'];
    const { area } = vsam.showcb(acb, fields, 68);
    expect([words(area.subarray(0, 24)), NAMES.decode(area, 24, 68)]).toEqual([
      '000000A0 00000031 00000004 00000032 00000001 00000020',
      'FILE'.padEnd(44),
    ]);
    expect([vsam.showcb(acb, fields, 67).reason, acb.show('CINV', 'index')]).toEqual([9, 1024]);
  });
});

test('the control blocks lead to each other, and a change to a buffer is what the program reads', async () => {
  const site = await small();
  await withFile(site, 'FILE', {}, function* (rpl) {
    yield* rpl.get();
    const { storage, mainTask } = site.partition('BG');
    const word = (address: number) => storage.read(address, 4).readUInt32BE();
    const find = (pattern: Buffer) =>
      storage
        .backedAreas(storage.privateRange)
        .flatMap(({ address, bytes }) => (bytes.includes(pattern) ? address + bytes.indexOf(pattern) : []))[0];
    const ambl = find(NAMES.encode('FILE', 44)) - 0x98;
    const acb = word(ambl + 0x14);
    expect([word(ambl), word(acb), word(acb + 4), NAMES.decode(storage.read(acb + 0x1c, 8))]).toEqual([
      0x110000c4,
      0xa040004c,
      ambl,
      'FILE    ',
    ]);
    const [r11, r12, plh] = [11, 12, 13].map((number) => mainTask.register(number));
    expect([r11, word(r12), word(r12 + 0x18)]).toEqual([ambl, 0x00100034, acb]);
    expect([word(plh + 0x114) >>> 16, word(plh + 0x134), word(plh + 0xc8), word(plh + 0xcc)]).toEqual([
      0x55ff,
      acb,
      r12,
      r12,
    ]);
    storage.write(find(numbered(2)) + 8, bytes('ALTERED'));
    expect([yield* rpl.get(), text(rpl.record).slice(0, 15)]).toEqual([0, '00000002ALTERED']);
  });
});

// A segment holds the CI less two RDFs and the CIDF, so 3,000 bytes take three CIs of 1,024.
test.each(['KEYS(8 0)', 'NONINDEXED'])('a scan reads each segment of a spanned record once: %s', async (kind) => {
  const site = await siteWith(`${kind} RECORDSIZE(3000 3000) SPANNED TRACKS(5 5)`, 'DATA(CISZ(1024))');
  await load(
    site,
    range(10).map((number) => numbered(number, 3000)),
  );
  let excps;
  await site.runPhase(function* (vse) {
    const acb = yield* vse.vsam.open('FILE', { bufnd: 2 });
    const [rpl, before] = [vse.vsam.rpl(acb), acb.show('NEXCP')];
    for (let count = 0; count < 10; count++) expect(yield* rpl.get()).toBe(0);
    excps = acb.show('NEXCP') - before;
  });
  expect(excps).toBe(30);
});
