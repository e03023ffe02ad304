import { describe, expect, test } from 'vitest';
import { NAMES } from '../../src/api/index.js';
import { compressRecord, expandRecord } from '../../src/vsam/format/compression.js';
import {
  appendRecord,
  buildIntervals,
  FormatDamage,
  formatEmpty,
  formatSlots,
  RecordMap,
  recordsOf,
} from '../../src/vsam/format/control-interval.js';
import { decodeIndexRecord, encodeIndexRecord } from '../../src/vsam/format/index-record.js';
import { highestKey, separatorKey } from '../../src/vsam/format/keys.js';
import { IndexHit } from '../../src/vsam/keyed/search.js';
import { Chance } from '../support/chance.js';
import { bytes, range } from './rig.js';

const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');
const tail = (ci: Buffer, length: number) => ci.subarray(-length).toString('hex').toUpperCase();
const keyText = (key: Buffer) => NAMES.decode(key.subarray(0, key.includes(0xff) ? key.indexOf(0xff) : key.length));

function indexCi(ciBytes: number, start: string, end: string) {
  const ci = Buffer.alloc(ciBytes);
  hex(start).copy(ci);
  hex(end).copy(ci, ciBytes - hex(end).length);
  return ci;
}

// Two sequence set records of real files, from the storage displays in Eugene Hudders' article on the index CI size.
const LOG_KEYS = indexCi(
  2048,
  '07F90301 00000000 00000800 00000000 01000018 074007D7',
  `F1F2F2F1F5 0D0515F1 F0F8F1F8 7AF2F00D 08140013 F2F9F00E 0313F313 0112F6F1 F87AF1F6 7AF00F08 11F2F1F1 F50E0410 0021F1F0
   F1F4F1F3 0C060FF2 F00E020E F87AF4F0 11040DF6 F1F60F03 0C001CF4 F1F27AF3 0F050BF2 7AF21103 0AF5F27A F0F14BF1 130709F4
   F1F17AF1 0F050800 20F9F0F3 0D0307F3 F1F10F03 06F9F0F1 0D0305F3 F0F10E03 040027C3 C9C3E2E3 E2F2F2F2 F0F0F4F0 F8F2F600
   1003F2F5 0E020213 0001C3C9 C3E2E3E2 F2F2F2F0 F0F4F0F8 F1F4F1F3 7AF20014 000007F9 07F90000`,
);
const PROGRAM_KEYS = indexCi(
  18432,
  '47F90301 00000000 0000D800 00000000 01000029 470C47CE 2C2B2A29 28272625 24232221 201F1E1D 1C',
  `D7D7C9F1F1 000516D7 C2E2E3F1 F2000615 0013D6C6 D3F1F400 0519D5D8 D7F0F7F0 F1000714 D4D5F1F8 000413E2 C3E3F1F3 01051200
   24D3C5F0 F7F0F100 0611C4F0 F8020310 D3C3C1E3 F1F4F400 070F001A D2E5D4C8 E400050E D9E3F204 030DE5D4 C8C1E3C5 010617D2
   C500020C 001ED1C3 E3F2F000 050BC7E3 C1E7F0F8 00060AE5 D6D3F001 0409001A C6C9D6F0 F8000508 C6C3E3C5 000407C5 D9D9F0F5
   F0000606 001DC4E3 C1C4F1F5 F0F10008 05D4D7F1 F4010404 C4C4E2F1 F1F00006 03001CC3 D7E7F0F7 F0F20007 18C90101 02C5C5C3
   F0F60105 1AC3C2C1 F0F6F000 0601E2C3 D3F0F6F0 F501071B C1D7E2D4 F0F60006 000047F9 47F90000`,
);

describe('index records of a real system', () => {
  test('decode to the keys, pointers and free CIs that the article gives', () => {
    const { level, entries, free } = decodeIndexRecord(PROGRAM_KEYS, 8);
    expect(level).toBe(1);
    expect(entries.slice(0, 3)).toEqual([
      { key: hex('C1D7E2D4F0F6FFFF'), pointers: [0x00] },
      { key: hex('C1E2C3D3F0F6F0F5'), pointers: [0x1b] },
      { key: hex('C3C2C1F0F6F0FFFF'), pointers: [0x01] },
    ]);
    expect(free).toEqual(range(17, 0x2c, -1));
    expect(entries.flatMap(({ pointers }) => pointers).sort((a, b) => a - b)).toEqual(range(0x1c, 0));
  });

  test('decode across sections, and through an entry that keeps no bytes', () => {
    const { entries, next } = decodeIndexRecord(LOG_KEYS, 30);
    expect(next).toBe(0x800);
    expect(entries.map(({ pointers }) => pointers[0])).toEqual(range(22, 0));
    expect(entries.slice(0, 5).map(({ key }) => keyText(key))).toEqual([
      'CICSTS22200408' + '1413:2',
      'CICSTS22200408' + '1413:',
      'CICSTS22200408' + '25',
      'CICSTS22200408' + '26',
      'CICSTS22200408' + '301',
    ]);
  });

  test('encode to the same bytes again', () => {
    expect(encodeIndexRecord(decodeIndexRecord(LOG_KEYS, 30), 2048)).toEqual(LOG_KEYS);
  });

  test.each([
    [LOG_KEYS, 30],
    [PROGRAM_KEYS, 8],
  ])('are searched without being decoded', (ci, keyLength) => {
    const hit = new IndexHit(keyLength);
    for (const { key, pointers } of decodeIndexRecord(ci, keyLength).entries) {
      expect(hit.search(ci, key)).toBe(true);
      hit.expand(key);
      expect([hit.pointer(), hit.key]).toEqual([pointers[0], key]);
    }
    expect(hit.search(ci, highestKey(keyLength))).toBe(false);
  });
});

test('a search of compressed keys finds what a search of the plain ones finds', () => {
  const random = new Chance(1);
  const anyKey = () => Buffer.from(range(5).map(() => random.pick([0, 1, 0xfe, 0xff])));
  for (let round = 0; round < 60; round++) {
    const keys = [...new Set(range(random.between(1, 70)).map(() => anyKey().toString('hex')))].sort().map(hex);
    const entries = keys.map((key, index) => ({ key, pointers: range(random.pick([1, 1, 3]), 3 * index) }));
    const record = { level: 1, pointerBytes: 2, base: 0, next: 0, free: [700], entries };
    const ci = encodeIndexRecord(record, 2048);
    expect(decodeIndexRecord(ci, 5)).toEqual(record);
    const hit = new IndexHit(5);
    for (const key of range(30).map(anyKey)) {
      const wanted = entries.find((entry) => entry.key.compare(key) >= 0);
      expect(hit.search(ci, key)).toBe(wanted !== undefined);
      if (!wanted) continue;
      hit.expand(key);
      expect([hit.key, hit.segments, hit.pointer()]).toEqual([wanted.key, wanted.pointers.length, wanted.pointers[0]]);
    }
  }
});

test('a separator keeps the bytes up to the first that differs', () => {
  expect(separatorKey(hex('C1C2C3C4'), hex('C1C5C1C1'))).toEqual(hex('C1C2FFFF'));
});

describe('control intervals', () => {
  test('records of one length share two RDFs, and any other has its own', () => {
    const ci = Buffer.alloc(512);
    formatEmpty(ci);
    expect(tail(ci, 4)).toBe('000001FC');
    const records = [100, 100, 100, 60].map((length, index) => Buffer.alloc(length, index + 1));
    for (const record of records) expect(appendRecord(ci, record)).toBe(true);
    expect(tail(ci, 13)).toBe('00003C' + '080003' + '400064' + '0168008B');
    expect([appendRecord(ci, Buffer.alloc(137)), recordsOf(ci), buildIntervals(records, 512)]).toEqual([
      false,
      records,
      [ci],
    ]);
  });

  test('a map that is used again and again has each record where the lengths before it end', () => {
    const random = new Chance(4);
    const map = new RecordMap();
    for (let round = 0; round < 500; round++) {
      const lengths = range(random.below(4)).flatMap(() =>
        new Array(random.pick([1, 2, 70])).fill(random.between(2, 3)),
      );
      if (random.below(9) === 0) map.setJoined(3, 1);
      map.read(
        buildIntervals(
          lengths.map((length) => Buffer.alloc(length)),
          1024,
        )[0],
      );
      let end = 0;
      expect([...map.starts.subarray(0, map.count + 1)]).toEqual([0, ...lengths.map((length) => (end += length))]);
    }
  });

  test('the segments of a spanned record are marked first, middle and last', () => {
    const tails = buildIntervals([Buffer.alloc(1100)], 512, 7).map((ci) => tail(ci, 10));
    expect(tails).toEqual(['1800075001F601F60000', '3800077001F601F60000', '28000760006000600196']);
  });

  test('an RRDS has an RDF for each slot', () => {
    const ci = Buffer.alloc(512);
    formatSlots(ci, 200);
    expect(tail(ci, 10)).toBe('0400C8' + '0400C8' + '01900066');
  });
});

test('compression shortens repeats, leaves the key, and grows other records by one byte', () => {
  const random = new Chance(2);
  const card = bytes('KEY1 SMITH'.padEnd(80));
  const noise = Buffer.from(range(300).map(() => random.below(256)));
  expect(compressRecord(card, 4).length).toBeLessThan(25);
  expect(compressRecord(card, 4).subarray(0, 4)).toEqual(bytes('KEY1'));
  expect(compressRecord(noise, 4).length).toBe(301);
  for (const record of [card, noise]) expect(expandRecord(compressRecord(record, 4), 4, 300)).toEqual(record);
});

test('a damaged byte anywhere gives a result or FormatDamage, and nothing else', () => {
  const random = new Chance(3);
  const hit = new IndexHit(30);
  const readers = [
    [LOG_KEYS, (ci) => [decodeIndexRecord(ci, 30), hit.search(ci, NAMES.encode('CICSTS22200410', 30))], 220],
    [
      buildIntervals(
        [5, 5, 9, 30, 30, 2].map((length) => Buffer.alloc(length)),
        512,
      )[0],
      recordsOf,
      24,
    ],
    [compressRecord(bytes('KEY1 ABCDABCDABCD'.padEnd(200)), 4), (stored) => expandRecord(stored, 4, 200), 15],
  ] as const;
  for (const [sound, read, significant] of readers) {
    let refused = 0;
    for (let round = 0; round < 600; round++) {
      const copy = Buffer.from(sound);
      copy[random.below(4) === 0 ? random.below(24) : copy.length - 1 - random.below(significant)] = random.below(256);
      try {
        read(copy);
      } catch (error) {
        if (!(error instanceof FormatDamage)) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(100);
  }
});
