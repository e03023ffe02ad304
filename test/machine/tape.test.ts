import fc from 'fast-check';
import { memfs } from 'memfs';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { claimDrive, DriveUse, releaseDrive, TapeSettings } from '../../src/access/tape/drives.js';
import { Tape } from '../../src/access/tape/tape.js';
import { hostFilesOver, readWhole, writeWhole } from '../../src/machine/host-files.js';
import { openTapeImage, scratchTape, TapeDamage } from '../../src/machine/tape/tape-image.js';
import { requireStorage } from '../../src/supervisor/getvis.js';
import { Chance } from '../support/chance.js';
import { UnreliableHost } from '../safety/unreliable-host.js';
import { BareSystem } from '../support/bare-system.js';
import { addDrive, awsImage } from '../support/tapes.js';

function host(content?: Buffer | string, name = '/t.aws') {
  const files = hostFilesOver(memfs().fs as never);
  if (content !== undefined) writeWhole(files, name, content);
  return { files, open: (options?) => openTapeImage(files, name, options), bytes: () => readWhole(files, name) };
}

const [ONE, TWO] = [Buffer.alloc(100, 1), Buffer.alloc(200, 2)];

/** Up to the end of the tape, or to a data check. */
function wholeBlocks(image) {
  const blocks = [];
  try {
    for (let found; (found = image.read()) !== 'end';) blocks.push(found);
  } catch (error) {
    expect(error).toBeInstanceOf(TapeDamage);
  }
  return blocks;
}

describe('an image', () => {
  test('is written as the AWS format has it', () => {
    const { open, bytes } = host();
    const image = open();
    image.write(ONE);
    image.writeTapemark();
    image.write(TWO);
    image.close();
    expect(bytes()).toEqual(awsImage([ONE, null, TWO]));
  });

  test.each(['/t.aws', '/t.het'])('%s behaves as a list with a cursor', (name) => {
    const size = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.constantFrom(65535, 65536, 131070, 262144));
    const step = fc.oneof(size, fc.constantFrom('mark', 'read', 'read', 'back', 'back', 'rewind', 'reopen'));
    const check = (steps) => {
      const { open } = host(undefined, name);
      let [image, at] = [open(), 0];
      const model = [];
      steps.forEach((action, index) => {
        if (typeof action === 'number' || action === 'mark') {
          expect(image.refusal()).toBeUndefined();
          model.splice(at++, Infinity, action === 'mark' ? 'tapemark' : Buffer.alloc(action, `${index}`).toString());
          if (action === 'mark') image.writeTapemark();
          else image.write(Buffer.from(model.at(-1)));
        } else if (action === 'read') {
          expect(image.read().toString() === (at < model.length ? model[at++] : 'end')).toBe(true);
        } else if (action === 'back') {
          expect(image.backward()).toBe(at === 0 ? 'end' : model[--at] === 'tapemark' ? 'tapemark' : 'block');
        } else {
          if (action === 'reopen') image.close();
          if (action === 'reopen') image = open();
          image.rewind();
          at = 0;
        }
        const marks = model.slice(0, at).filter((item) => item === 'tapemark').length;
        expect([image.blockNumber, image.fileNumber]).toEqual([at, marks]);
      });
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 40, size: 'max' }), check), { seed: 7, numRuns: 40 });
  });

  test.each([
    ['// JOB X\n/&\n', 'a text file'],
    [gzipSync(ONE), 'a gzip file'],
    [Buffer.alloc(1024, 'CKD_C370\0'), 'a compressed CKD disk image'],
  ])('of another kind is named for what it is', (content, description) => {
    expect(host(content).open).toThrow(`/t.aws: a tape image is needed, and this file is ${description}`);
  });

  test('that is cut short is read up to the place, and can be written again', () => {
    const content = awsImage([ONE, TWO]).subarray(0, -1);
    const { open, bytes } = host(content);
    const image = open();
    expect(image.read()).toEqual(ONE);
    expect(() => image.read()).toThrow('/t.aws is damaged at byte 106: the file ends within a block');
    expect([image.refusal(), bytes()]).toEqual([undefined, content]);
    image.write(ONE);
    image.close();
    expect(bytes()).toEqual(awsImage([ONE, ONE]));
  });

  test.each([0, 2, 3])('keeps the %i blocks before the place of writing when the power of the host fails', (kept) => {
    const old = [ONE, TWO, ONE];
    const fresh = Array.from({ length: 20 }, (_, index) => Buffer.alloc(60_000, index + 3));
    const start = new UnreliableHost();
    writeWhole(start, '/t.aws', awsImage(old));
    const chance = new Chance(kept);
    for (let step = 0, finished = false; !finished; step++) {
      const files = start.restarted({ step, fault: 'a power failure' });
      try {
        const image = openTapeImage(files, '/t.aws');
        while (image.blockNumber < kept) image.forward();
        for (const block of fresh) image.write(block);
        image.close();
        finished = true;
      } catch (error) {
        expect(error.message).toBe('a power failure');
      }
      for (let count = 0; count < 8; count++) {
        const image = openTapeImage(files.restarted(undefined, chance), '/t.aws');
        const found = wholeBlocks(image);
        const isStartOf = (blocks) => found.every((block, index) => block.equals(blocks[index] ?? Buffer.of()));
        expect(isStartOf(old) || isStartOf([...old.slice(0, kept), ...fresh]), `step ${step}`).toBe(true);
        expect(found.length).toBeGreaterThanOrEqual(finished ? kept + fresh.length : kept);
        expect(image.refusal()).toBeUndefined();
      }
    }
  });

  test('keeps its last block when the host has lengthened the file and lost the new bytes', () => {
    const image = host(Buffer.concat([awsImage([ONE, TWO]), Buffer.alloc(512)])).open();
    expect([wholeBlocks(image), image.refusal()]).toEqual([[ONE, TWO], undefined]);
  });

  test('whose block expands beyond 256K is refused', () => {
    const content = awsImage([deflateSync(Buffer.alloc(2 ** 24))]);
    content[4] |= 0x01;
    expect(() => host(content).open().read()).toThrow(/longer than 256K/);
  });

  test('with any byte changed gives whole blocks or names the place', () => {
    const good = awsImage([ONE, null, TWO, ONE, null, null]);
    const check = (at, value) => {
      const content = Buffer.from(good).fill(value, at, at + 1);
      const image = host(content).open();
      try {
        for (let found; (found = image.read()) !== 'end';) expect([8, 100, 200]).toContain(found.length);
        while (image.backward() !== 'end');
      } catch (error) {
        expect(error).toBeInstanceOf(TapeDamage);
        if (!/ends within a block/.test(String(error))) expect(image.refusal()).toMatch(/damaged at byte \d+/);
      }
    };
    const headers = fc
      .tuple(fc.constantFrom(106, 112, 318, 424, 430), fc.nat(5))
      .map(([start, offset]) => start + offset);
    fc.assert(fc.property(headers, fc.nat(255), check), { seed: 7, numRuns: 300 });
  });
});

describe('a drive', () => {
  test('reads blocks of every length whole, and refuses one that is longer than the area', async () => {
    const bare = new BareSystem();
    const tape = new Tape(addDrive(bare));
    const lengths = [1, 65534, 65535, 65536, 131070, 262143, 262144];
    const run = bare.run(function* (task) {
      for (const length of lengths) yield* tape.write(task, Buffer.alloc(length, 7));
      yield* tape.control(task, 'REW');
      for (const length of lengths) {
        expect(((yield* tape.read(task)) as Buffer).equals(Buffer.alloc(length, 7))).toBe(true);
      }
      expect(yield* tape.read(task)).toBe('end');
      yield* tape.control(task, 'BSR');
      yield* tape.read(task, requireStorage(task, 1024));
    });
    await expect(run).rejects.toThrow('EMU4004I');
  });

  test('stops at tape marks, at the load point and at blank tape', async () => {
    const bare = new BareSystem();
    const tape = new Tape(addDrive(bare, host(awsImage([ONE, null, TWO, null])).open()));
    await bare.run(function* (task) {
      expect(yield* tape.control(task, 'FSR', 5)).toBe('tapemark');
      expect(yield* tape.read(task)).toEqual(TWO);
      expect(yield* tape.control(task, 'FSF', 2)).toBe('end');
      expect(yield* tape.control(task, 'BSF', 2)).toBe('done');
      expect(yield* tape.read(task)).toBe('tapemark');
      expect(yield* tape.control(task, 'BSF', 2)).toBe('end');
      expect(tape.atLoadPoint).toBe(true);
    });
  });

  test('rejects a write on a read-only tape with the sense of a 3490', async () => {
    const bare = new BareSystem();
    bare.system.console.unattended = true;
    const { open, bytes } = host(awsImage([ONE]));
    const tape = new Tape(addDrive(bare, open({ readOnly: true })));
    const error = await bare.run((task) => tape.write(task, TWO)).catch((thrown) => thrown);
    // Command reject; online, load point, file protected; error recovery action X'30'.
    expect([...error.sense.subarray(0, 4)]).toEqual([0x80, 0x4a, 0, 0x30]);
    expect(bytes()).toEqual(awsImage([ONE]));
  });

  test('that is empty makes its task wait until a tape is mounted', async () => {
    const bare = new BareSystem();
    const unit = addDrive(bare, null);
    const step = bare.start((task) => new Tape(unit, 'SYS004').read(task));
    await bare.complex.run();
    expect([step.ending, bare.log]).toEqual([undefined, ['BG 0000 EMU4001A MOUNT A TAPE ON SYS004=180']]);
    unit.device.mount(scratchTape());
    await bare.complex.run();
    expect(step.value).toBe('end');
  });

  test('belongs to one system at a time, unless NOASSGN is in force', async () => {
    const one = new BareSystem();
    const other = new BareSystem('SYSB', one.complex);
    const unit = addDrive(one, scratchTape(), 0x181);
    other.system.units.add(0x181, unit.device);
    const use = () => other.run((task) => Tape.open(task, '181'));
    await one.run((task) => claimDrive(task, unit));
    await expect(use()).rejects.toThrow('0P03I DEVICE=181 IN USE BY OTHER SYSTEM');
    unit.component(DriveUse).held = true;
    await one.run((task) => releaseDrive(task, unit));
    expect(unit.device.owner).toBe('SYSA');
    await one.run((task) => releaseDrive(task, unit, true));
    one.system.component(TapeSettings).noAssign = true;
    await one.run((task) => claimDrive(task, unit));
    await use();
    expect(unit.device.owner).toBe('SYSB');
  });
});
