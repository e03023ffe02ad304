import { describe, expect, test } from 'vitest';
import { createDiskFile, openDiskFile, openInput, openOutput, openWork } from '../../../src/access/sam/open.js';
import { Vtoc } from '../../../src/access/vtoc/vtoc.js';
import { BareSystem } from '../../support/bare-system.js';
import { asTexts, readFile, replyWith, sampleRecords, writeFile } from '../../support/tapes.js';

function system(type = '3390') {
  const bare = new BareSystem();
  const units = ['WORK01', 'WORK02'].map((volser, index) => bare.addDisk(0x140 + index, volser, type));
  units.forEach((unit, index) => bare.partition('BG').units.assign(`SYS00${index + 1}`, unit, 'PERM'));
  replyWith(bare);
  const vtoc = (index = 0) => bare.run((task) => Vtoc.read(task, units[index]));
  return { bare, units, vtoc };
}

const on = (start: number, count: number, volume = 1) => ({
  logicalUnit: `SYS00${volume}`,
  volser: `WORK0${volume}`,
  start,
  count,
});
const dlbl = (extents, more = {}) => ({
  label: { kind: 'DLBL', code: 'SD', filename: 'FILE', fileId: 'MY.FILE', extents, ...more } as const,
});
const CARDS = { recfm: 'FB', recordBytes: 80 } as const;

const FORMATS = [
  [{ recfm: 'F', recordBytes: 300 }, 300],
  [{ recfm: 'FB', recordBytes: 300 }, 300],
  [{ recfm: 'V', recordBytes: 604 }, (index) => (index * 37) % 601],
  [{ recfm: 'VB', recordBytes: 604, blockBytes: 2000 }, (index) => (index * 37) % 601],
  [{ recfm: 'VS', blockBytes: 256 }, (index) => (index * 37) % 601],
  [{ recfm: 'VBS', blockBytes: 500 }, (index) => (index === 9 ? 20000 : (index * 37) % 601)],
  [{ recfm: 'U', blockBytes: 601 }, (index) => 1 + ((index * 37) % 601)],
] as const;

describe.each(['3390', '3380', '3350', '3330', '2314', '9345', '9336', '3370'])('on a %s', (type) => {
  test('records of each format come back by the labels alone, over several extents and volumes', async () => {
    const { bare, vtoc } = system(type);
    const small = ['9336', '3370'].includes(type) ? 35 : 1;
    const extents = [on(100, small), on(40, small), on(200, 1000, 2)];
    for (const [format, length] of FORMATS) {
      const records = sampleRecords(420, length);
      await writeFile(bare, { ...dlbl(extents, { retentionDays: 0 }), ...format }, records);
      expect(asTexts(await readFile(bare, dlbl(extents)))).toEqual(asTexts(records));
      expect((await vtoc(0)).find('MY.FILE')).toMatchObject({ volumeSequence: 1, lastVolume: false });
      expect((await vtoc(1)).find('MY.FILE')).toMatchObject({ volumeSequence: 2, lastVolume: true, volser: 'WORK01' });
    }
  });
});

test('a 3390 track takes 15 blocks of 3,120 bytes, as IBM capacity tables say, and one channel program', async () => {
  const { bare, units } = system();
  const spec = { ...dlbl([on(10, 2)], { retentionDays: 0 }), recfm: 'F', recordBytes: 3120 } as const;
  await writeFile(bare, spec, sampleRecords(30, 3120));
  const reads = await bare.run(function* (task) {
    const file = yield* openInput(task, spec);
    const before = units[0].ioCount;
    while (yield* file.locate(task));
    return units[0].ioCount - before;
  });
  expect(reads).toBe(2);
  await expect(writeFile(bare, spec, sampleRecords(31, 3120))).rejects.toThrow('0S01I');
  expect(bare.log).toContain('BG 0000 4450D NO MORE AVAILABLE EXTENTS FILE SYS001=140 WORK01');
  expect(await readFile(bare, spec)).toHaveLength(30);
});

test.each([
  ['3390', 56664, 1],
  ['9336', 1017, 2],
])('on a %s a file that fills an extent exactly does not run on into old data', async (type, bytes, count) => {
  const { bare } = system(type);
  const spec = {
    ...dlbl([on(10, count), on(20, count)], { retentionDays: 0 }),
    recfm: 'F',
    recordBytes: bytes,
  } as const;
  for (const records of [2, 1, 0]) {
    await writeFile(bare, spec, sampleRecords(records, bytes));
    expect(await readFile(bare, spec)).toHaveLength(records);
  }
});

describe('the operator decides', () => {
  const one = sampleRecords(1, 80);

  test('on an equal file id', async () => {
    const { bare, vtoc } = system();
    await writeFile(bare, { ...dlbl([on(10, 5)]), ...CARDS }, one);
    expect((await vtoc()).find('MY.FILE')).toMatchObject({ expires: { year: 2026, day: 22 } });
    await expect(writeFile(bare, { ...dlbl([on(20, 5)]), ...CARDS }, [])).rejects.toThrow('0S01I');
    expect(bare.log.slice(0, 2)).toEqual([
      'BG 0000 4433D EQUAL FILE ID IN VTOC FILE SYS001=140 WORK01',
      '        MY.FILE',
    ]);
    expect(await readFile(bare, dlbl([on(10, 5)]))).toEqual(one);
    replyWith(bare, 'what', 'delete');
    await writeFile(bare, { ...dlbl([on(20, 5)]), ...CARDS }, []);
    expect((await vtoc()).files.map((file) => file.extents)).toEqual([[{ start: 20, count: 5 }]]);
  });

  test('on a file that expires later than a label can say', async () => {
    const { bare } = system();
    await writeFile(bare, { ...dlbl([on(10, 5)], { date: { year: 2200, day: 1 } }), ...CARDS }, one);
    await expect(writeFile(bare, { ...dlbl([on(10, 5)]), ...CARDS }, [])).rejects.toThrow('0S01I');
  });

  test('on an overlap with an unexpired file, and nothing is scratched before the last reply', async () => {
    const { bare, vtoc } = system();
    const ids = async () => (await vtoc()).files.map((file) => file.fileId).sort();
    await writeFile(bare, { ...dlbl([on(10, 5)], { fileId: 'A' }), ...CARDS }, one);
    await writeFile(bare, { ...dlbl([on(15, 5)], { fileId: 'B' }), ...CARDS }, one);
    await writeFile(bare, { ...dlbl([on(30, 5)], { fileId: 'EXPIRED', retentionDays: 0 }), ...CARDS }, one);
    const spec = { ...dlbl([on(14, 1), on(19, 1), on(30, 1)]), ...CARDS };
    replyWith(bare, 'DELETE', 'CANCEL');
    await expect(writeFile(bare, spec, one)).rejects.toThrow('0S01I');
    expect(await ids()).toEqual(['A', 'B', 'EXPIRED']);
    replyWith(bare, 'DELETE', 'BYPASS');
    await writeFile(bare, spec, one);
    expect(await ids()).toEqual(['B', 'MY.FILE']);
  });

  test('on a further extent, on the VTOC and on a wrong volume', async () => {
    const { bare, vtoc } = system();
    const records = sampleRecords(1000, 80);
    replyWith(bare, 'IGNORE', '0,5', 'BYPASS', '50,5');
    await writeFile(bare, { ...dlbl([{ ...on(10, 1), volser: 'OTHER1' }]), ...CARDS }, records);
    expect(bare.log.map((line) => line.split(' ')[2])).toEqual(['EMU4355D', '4450D', '4441D', '4450D']);
    expect((await vtoc()).find('MY.FILE').extents).toHaveLength(2);
    expect(asTexts(await readFile(bare, dlbl([on(10, 1)])))).toEqual(asTexts(records));
  });
});

test.each([
  [{ filename: 'NOLABEL' }, 'EMU4201I NO LABEL INFORMATION NOLABEL'],
  [{ ...dlbl([on(50000, 100)]) }, 'EXTENT 50000,100 IS NOT WITHIN THE 50085 TRACKS'],
  [{ ...dlbl([on(10, 5), on(14, 5)]) }, 'EXTENT 14,5 OVERLAPS ANOTHER'],
  [{ ...dlbl([{ logicalUnit: 'SYS001' }]) }, 'NO EXTENT STATEMENT GIVES A START'],
  [{ ...dlbl([on(10, 5)]), ...CARDS, blockBytes: 100 }, 'A BLOCK HOLDS WHOLE RECORDS'],
  [{ ...dlbl([on(10, 5)]), recfm: 'U', blockBytes: 60000 }, 'AT MOST 56664 BYTES'],
  [{ ...dlbl([on(10, 5, 3)]) }, '0P71I SYS003 NOT ASSIGNED'],
])('a wrong output file is refused and leaves no label: %#', async (spec, message) => {
  const { bare, vtoc } = system();
  await expect(writeFile(bare, spec as never, [])).rejects.toThrow(message);
  expect((await vtoc()).files).toEqual([]);
});

test('a wrong input file or record is refused with its place', async () => {
  const { bare } = system();
  const spec = dlbl([on(10, 5)], { retentionDays: 0 });
  await expect(readFile(bare, spec)).rejects.toThrow('4301I NO FORMAT 1 LABEL FOUND FILE SYS001=140 WORK01\nMY.FILE');
  const records = sampleRecords(3, (index) => (index < 2 ? 80 : 81));
  await expect(writeFile(bare, { ...spec, ...CARDS }, records)).rejects.toThrow(
    'RECORD 3 HAS 81 BYTES, THE FILE TAKES 80',
  );
  await expect(readFile(bare, { ...spec, recordBytes: 70 })).rejects.toThrow('BLOCK 1: ITS 160 BYTES ARE NOT WHOLE');
  await expect(readFile(bare, { ...spec, recfm: 'VB' })).rejects.toThrow('BLOCK 1: ITS LENGTH FIELD');
  expect(await readFile(bare, spec)).toEqual(records.slice(0, 2));
});

test('a file that is left open is closed with its task, and the system gets back the storage of a lasting one', async () => {
  const { bare } = system();
  const spec = { ...dlbl([on(10, 5)], { retentionDays: 0 }), ...CARDS };
  await bare.run(function* (task) {
    yield* (yield* openOutput(task, spec)).put(task, Buffer.alloc(80));
  });
  expect(await readFile(bare, spec)).toHaveLength(1);
  const { any } = bare.system.getvis.used;
  const lasting = await bare.run((task) => openOutput(task, spec, { lasting: true }));
  for (const record of sampleRecords(2, 80)) await bare.run((task) => lasting.put(task, record));
  await bare.run((task) => lasting.close(task));
  expect([bare.system.getvis.used.any, await readFile(bare, spec)]).toEqual([any, sampleRecords(2, 80)]);
});

test.each(['3390', '9336'])(
  'a file in free space on a %s replaces its namesake only when it is closed',
  async (type) => {
    const { bare, units, vtoc } = system(type);
    const create = (count: number, close: boolean) =>
      bare.run(function* (task) {
        const file = yield* createDiskFile(task, units[0], 'IMPORTED', CARDS);
        for (const record of sampleRecords(count, 80)) yield* file.put(task, record);
        if (close) yield* file.close(task);
      });
    await create(1000, true);
    await create(3000, false);
    const count = await bare.run(function* (task) {
      const file = yield* openDiskFile(task, units[0], 'IMPORTED');
      let records = 0;
      while (yield* file.get(task)) records++;
      return records;
    });
    expect(count).toBe(1000);
    // Two tracks of 698 records; or ten control intervals of 102 records and an end mark, of 16 blocks each.
    expect((await vtoc()).files.map((file) => file.extents[0].count)).toEqual([type === '3390' ? 2 : 176]);
  },
);

test.each(['3390', '9336'])('a work file on a %s is read in any order, and goes at its close', async (type) => {
  const { bare, vtoc } = system(type);
  const blocks = sampleRecords(30, 4096);
  await bare.run(function* (task) {
    const file = yield* openWork(task, {
      ...dlbl([on(10, type === '3390' ? 1 : 90), on(200, 300, 2)]),
      blockBytes: 4096,
    });
    const tokens = [];
    for (const block of blocks) tokens.push(yield* file.append(task, block));
    for (const index of [29, 0, 12, 11]) {
      expect((yield* file.read(task, tokens[index])).equals(blocks[index])).toBe(true);
    }
  });
  expect([(await vtoc(0)).files, (await vtoc(1)).files]).toEqual([[], []]);
});
