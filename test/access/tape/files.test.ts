import { describe, expect, test } from 'vitest';
import { openInput, openOutput } from '../../../src/access/sam/open.js';
import { AlternateTapes, type TapeUnit } from '../../../src/access/tape/drives.js';
import { NAMES } from '../../../src/machine/codepage.js';
import { scratchTape, type TapeImage } from '../../../src/machine/tape/tape-image.js';
import { BareSystem } from '../../support/bare-system.js';
import { addDrive, asTexts, readFile, replyWith, sampleRecords, writeFile } from '../../support/tapes.js';

function system(image = scratchTape()) {
  const bare = new BareSystem();
  replyWith(bare);
  return { bare, image, device: addDrive(bare, image).device };
}

const tlbl = (more = {}) => ({
  unit: 'SYS004',
  filename: 'TAPE',
  label: { kind: 'TLBL', filename: 'TAPE', ...more } as const,
});
const CARDS = { recfm: 'FB', recordBytes: 80, blockBytes: 800 } as const;
const SOME = sampleRecords(25, 80);
const label = (text: string) => NAMES.encode(text, 80);

/** Labels by their id, blocks by their length, and * for a tape mark. */
function outline(image: TapeImage) {
  const items = [];
  image.rewind();
  for (let found; (found = image.read()) !== 'end';) {
    items.push(found === 'tapemark' ? '*' : (/^[A-Z]{3}\d/.exec(NAMES.decode(found, 0, 4))?.[0] ?? found.length));
  }
  image.rewind();
  return items.join(' ');
}

function tapeOf(...items: (Buffer | '*')[]) {
  const image = scratchTape();
  for (const item of items) {
    if (item === '*') image.writeTapemark();
    else image.write(item);
  }
  return image;
}

test('a blank tape gets the standard labels, and a second file follows the first', async () => {
  const { bare, image } = system();
  await writeFile(bare, { ...tlbl({ fileId: 'FIRST', volser: 'VOL001' }), ...CARDS, rewind: 'NOREWIND' }, SOME);
  await writeFile(bare, { ...tlbl({ fileId: 'EMPTY' }), ...CARDS, rewind: 'NOREWIND' }, []);
  await writeFile(bare, { ...tlbl({ fileId: 'THIRD', fileSequence: 3 }), ...CARDS }, SOME.slice(0, 2));
  const file = (data: string) => `HDR1 HDR2 * ${data}* EOF1 EOF2 *`;
  expect(outline(image)).toBe(`VOL1 ${file('800 800 400 ')} ${file('')} ${file('160 ')} *`);
  expect(image.volser).toBe('VOL001');
  expect(await readFile(bare, tlbl({ fileId: 'THIRD', fileSequence: 3 }))).toEqual(SOME.slice(0, 2));
  expect(await readFile(bare, { unit: 'SYS004', rewind: 'NOREWIND' })).toEqual(SOME);
  expect(await readFile(bare, { ...tlbl({ fileId: 'EMPTY' }), rewind: 'NOREWIND' })).toEqual([]);
  await expect(readFile(bare, tlbl({ fileSequence: 4 }))).rejects.toThrow('EMU4113I');
  await expect(writeFile(bare, { ...tlbl({ fileSequence: 5 }), ...CARDS }, [])).rejects.toThrow('EMU4113I');
});

test.each([
  [{ recfm: 'FB', recordBytes: 1024, blockBytes: 262144 }, 1024],
  [{ recfm: 'VB', blockBytes: 262144 }, (index) => 7 * index],
  [{ recfm: 'VBS', recordBytes: 400000, blockBytes: 100000 }, (index) => (index === 5 ? 300000 : index)],
  [{ recfm: 'U', blockBytes: 262144 }, (index) => (index === 5 ? 262144 : index + 1)],
] as const)('large blocks of %o come back by the labels alone', async (format, length) => {
  const { bare } = system();
  const records = sampleRecords(300, length);
  await writeFile(bare, { ...tlbl(), ...format }, records);
  expect(asTexts(await readFile(bare, tlbl()))).toEqual(asTexts(records));
});

test('an unlabelled file may start with a tape mark, and labels may lack HDR2', async () => {
  const block = Buffer.concat(SOME);
  expect(await readFile(system(tapeOf('*', block, '*')).bare, { unit: 'SYS004', recordBytes: 80 })).toEqual(SOME);
  const fields = 'OLD.FILE         OLD00100010001       70001 700010';
  const old = tapeOf(
    label('VOL1OLD001'),
    label(`HDR1${fields}000000`),
    '*',
    block,
    '*',
    label(`EOF1${fields}000001`),
    '*',
    '*',
  );
  expect(await readFile(system(old).bare, { ...tlbl({ fileId: 'OLD.FILE' }), recordBytes: 80 })).toEqual(SOME);
  expect(await readFile(system(old).bare, tlbl())).toEqual([block]);
});

test('DISP=MOD and DISP=OLD add to a file', async () => {
  const { bare, image } = system();
  await expect(writeFile(bare, { ...tlbl({ disposition: 'OLD' }), ...CARDS }, SOME)).rejects.toThrow('EMU4141I');
  for (const disposition of ['MOD', 'MOD', 'OLD']) {
    await writeFile(bare, { ...tlbl({ disposition }), ...CARDS }, SOME.slice(0, 3));
  }
  expect(outline(image)).toBe('VOL1 HDR1 HDR2 * 240 240 240 * EOF1 EOF2 * *');
  expect(await readFile(bare, tlbl())).toHaveLength(9);
});

test.each([
  [{ recfm: 'U', blockBytes: 800 }, { recfm: 'U', blockBytes: 100_000 }, 'FORMAT U, RECORD LENGTH 0, BLOCK SIZE 800'],
  [{ recfm: 'VB', recordBytes: 84 }, { recfm: 'VBS', recordBytes: 84 }, 'FORMAT VB, RECORD LENGTH 84'],
] as const)('a file of %o is not extended with %o, but the other way round', async (narrow, wide, message) => {
  const { bare } = system();
  await writeFile(bare, { ...tlbl(), ...narrow }, SOME);
  await expect(writeFile(bare, { ...tlbl({ disposition: 'OLD' }), ...wide }, SOME)).rejects.toThrow(message);
  await writeFile(bare, { ...tlbl(), ...wide }, SOME);
  await writeFile(bare, { ...tlbl({ disposition: 'OLD' }), ...narrow }, SOME);
  expect(await readFile(bare, tlbl())).toEqual([...SOME, ...SOME]);
});

test('an expiration date beyond the centuries of a label still protects the file', async () => {
  const { bare } = system();
  await writeFile(bare, { ...tlbl({ date: { year: 3000, day: 1 } }), ...CARDS }, SOME);
  await expect(writeFile(bare, { ...tlbl(), ...CARDS }, [])).rejects.toThrow('0S01I');
});

describe('a file on several volumes', () => {
  const records = sampleRecords(100, 80);

  test.each([tlbl({ volser: 'VOL001' }), { unit: 'SYS004', volumes: 3 }])(
    'goes on when the next is mounted',
    async (spec) => {
      const images = [1, 2, 3].map(() => scratchTape({ capacityBytes: 3000 }));
      const { bare, device } = system(images[0]);
      device.unloaded.listen((image) => (device.image = images[images.indexOf(image) + 1]));
      await writeFile(bare, { ...spec, ...CARDS }, records);
      if ('label' in spec) {
        expect(outline(images[1])).toBe('VOL1 HDR1 HDR2 * 800 800 800 800 * EOV1 EOV2 *');
        expect(images.map((image) => image.volser)).toEqual(['VOL001', 'VOL002', 'VOL003']);
      }
      device.mount(images[0]);
      expect(await readFile(bare, { ...spec, ...CARDS })).toEqual(records);
    },
  );

  test('uses an alternate drive, and is not read out of order', async () => {
    const images = [scratchTape({ capacityBytes: 5000 }), scratchTape()];
    const { bare, device } = system(images[0]);
    const alternate = addDrive(bare, images[1], 0x181);
    bare.partition('BG').component(AlternateTapes).byLogicalUnit.set('SYS004', [alternate]);
    await writeFile(bare, { ...tlbl(), ...CARDS }, records);
    device.mount(images[0]);
    expect(await readFile(bare, tlbl())).toEqual(records);
    device.mount(alternate.device.unload());
    await expect(readFile(bare, tlbl())).rejects.toThrow('0S01I');
    expect(bare.log.join('\n')).toMatch(/EMU4115D VOLUME SEQ NO. ERROR TAPE SYS004=180\n +EXPECTED 1, HDR1 HAS 2/);
  });

  test('does not go on over its own first volume', async () => {
    const { bare, device, image } = system(scratchTape({ capacityBytes: 3000 }));
    device.unloaded.listen(() => {
      image.rewind();
      device.image = image;
    });
    await expect(writeFile(bare, { ...tlbl(), ...CARDS }, records)).rejects.toThrow('0S01I');
    expect(bare.log.join('\n')).toContain('EMU4120D');
    expect(outline(image)).toBe('VOL1 HDR1 HDR2 * 800 800 800 800 * EOV1 EOV2 *');
  });

  test.each(['SYS004', 'SYS005'])(
    'keeps an output off the input when %s has the other drive as its alternate',
    async (name) => {
      const { bare } = system(tapeOf(label('DATA'), '*'));
      const partition = bare.partition('BG');
      partition.units.assign('SYS005', addDrive(bare, scratchTape(), 0x181), 'PERM');
      const other = bare.system.units.at(name === 'SYS004' ? 0x181 : 0x180) as TapeUnit;
      partition.component(AlternateTapes).byLogicalUnit.set(name, [other]);
      const copy = bare.run(function* (task) {
        yield* openInput(task, { unit: 'SYS004' });
        yield* openOutput(task, { unit: 'SYS005', ...CARDS });
      });
      await expect(copy).rejects.toThrow('EMU4209I');
    },
  );
});

test('a tape that is mounted in the middle of a file is not written on', async () => {
  const { bare, device } = system();
  const other = tapeOf(label('KEPT'), '*');
  const writing = bare.run(function* (task) {
    const file = yield* openOutput(task, { ...tlbl(), ...CARDS });
    device.mount(other);
    for (const record of SOME) yield* file.put(task, record);
  });
  await expect(writing).rejects.toThrow();
  expect(bare.log.join('\n')).toContain('the tape was changed while it was in use');
  expect(outline(other)).toBe('80 *');
});

describe('the operator decides', () => {
  async function written() {
    const made = system();
    await writeFile(made.bare, { ...tlbl({ fileId: 'KEPT', volser: 'VOL001', retentionDays: 30 }), ...CARDS }, SOME);
    return made;
  }

  test.each([
    [tlbl(), /EMU4119D FILE UNEXPIRED TAPE SYS004=180\n +KEPT EXPIRES 2026\/045/],
    [tlbl({ volser: 'VOL002' }), /EMU4112D VOL SERIAL NO. ERROR/],
    [{ unit: 'SYS004' }, /EMU4125D VOL1 LBL FOUND SYS004=180 VOL001/],
  ])('before a tape is overwritten: %#', async (spec, message) => {
    const { bare } = await written();
    await expect(writeFile(bare, { ...spec, ...CARDS }, [])).rejects.toThrow('0S01I');
    expect(bare.log.join('\n')).toMatch(message);
    expect(await readFile(bare, tlbl())).toEqual(SOME);
    replyWith(bare, 'IGNORE', 'IGNORE');
    await writeFile(bare, { ...spec, ...CARDS }, SOME.slice(0, 1));
    expect(await readFile(bare, { unit: 'SYS004' })).toEqual(SOME.slice(0, 1));
  });

  test('on a wrong volume, and NEWTAP waits for another', async () => {
    const { image } = await written();
    const { bare, device } = system(tapeOf(label('VOL1WRONG1')));
    replyWith(bare, 'NEWTAP');
    bare.complex.hooks.console.listen(
      ({ text }) => text.includes('MOUNT ANOTHER TAPE') && bare.system.after(1, () => device.mount(image)),
    );
    expect(await readFile(bare, tlbl({ volser: 'VOL001' }))).toEqual(SOME);
  });

  test('on a tape without a label', async () => {
    const { bare, image } = system(tapeOf(SOME[0], '*'));
    replyWith(bare, 'IGNORE', 'IGNORE', 'NEW001');
    expect(await readFile(bare, tlbl())).toEqual([SOME[0]]);
    await writeFile(bare, { ...tlbl(), ...CARDS }, []);
    expect(image.volser).toBe('NEW001');
    expect(bare.log.map((line) => line.split(' ')[2])).toEqual(['EMU4111D', 'EMU4110D', 'EMU4002I', 'EMU4110D']);
  });

  test('on a file that has lost a block or its trailer; one that just ends is an error', async () => {
    const { image } = await written();
    const items = [];
    for (let found; (found = image.read()) !== 'end';) items.push(found === 'tapemark' ? '*' : found);
    for (const [kept, message] of [
      [items.toSpliced(4, 1), /2 BLOCKS READ, THE TRAILER LABEL HAS 3/],
      [items.slice(0, 8), /EMU4117D/],
      [items.slice(0, 6), /EMU4003I END OF RECORDED DATA ON SYS004=180 AFTER BLOCK 6/],
    ] as const) {
      const { bare } = system(tapeOf(...kept));
      await expect(readFile(bare, tlbl())).rejects.toThrow(/0S01I|EMU4003I/);
      expect(bare.log.join('\n')).toMatch(message);
    }
  });
});
