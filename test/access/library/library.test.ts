import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LibraryChains } from '../../../src/access/library/chains.js';
import { Library } from '../../../src/access/library/library.js';
import { LibraryError } from '../../../src/access/library/names.js';
import { findMember, readMember } from '../../../src/access/library/search.js';
import { NAMES } from '../../../src/machine/codepage.js';
import { driveFor } from '../../../src/machine/disk/drive.js';
import { noise } from '../../machine/disk/images.js';
import { BareSystem } from '../../support/bare-system.js';

const bytes = (content: Buffer) => ({ format: 'bytes' as const, records: [content] });

function labelled(bare: BareSystem, sizes: number[]) {
  const extents = sizes.map((count, index) => ({ volser: 'LIBVOL', start: 1000 - 400 * index, count }));
  bare.system.labels.add('system', { kind: 'DLBL', code: 'SD', filename: 'LIB', fileId: 'A.LIBRARY', extents });
  return bare;
}

async function defined(type: string, sizes: number[], shared = false) {
  const bare = labelled(new BareSystem(), sizes);
  const unit = bare.addDisk(0x140, 'LIBVOL', type, shared);
  await bare.run(function* (task) {
    const library = new Library(task, 'LIB');
    yield* library.define();
    yield* library.defineSublibrary('S');
  });
  return { bare, unit };
}

/** As a system finds it that has nothing but the disk. */
function contentsAfterIpl(unit, sizes: number[]) {
  const bare = labelled(new BareSystem(), sizes);
  bare.system.units.add(0x140, driveFor(unit.device.volume.fork()));
  return bare.run(function* (task) {
    const library = new Library(task, 'LIB');
    const contents = {};
    for (const { name } of yield* library.members('S')) {
      contents[name] = (yield* library.read('S', `${name}.X`)).records[0].toString('hex');
    }
    return contents;
  });
}

describe.each([
  ['2314', [4, 5]],
  ['3390', [1, 1]],
  ['9336', [51, 60]],
])('a small library in two extents of a %s', (type, sizes) => {
  test('agrees with a plain map through any changes, also when it runs full', async () => {
    const name = fc.constantFrom(...'ABCDEFGHIJKLMNOPQRST');
    const change = fc.tuple(fc.constantFrom('put', 'put', 'delete', 'rename'), name, name, fc.nat(12_000));
    let refusals = 0;
    const property = fc.asyncProperty(fc.array(change, { minLength: 80, maxLength: 120 }), async (changes) => {
      const { bare, unit } = await defined(type, sizes);
      const model = {};
      await bare.run(function* (task) {
        const library = new Library(task, 'LIB');
        for (const [kind, one, other, size] of changes) {
          try {
            if (kind === 'put') yield* library.catalog('S', `${one}.X`, bytes(noise(size, size)), { replace: true });
            else {
              yield* kind === 'delete'
                ? library.deleteMember('S', `${one}.X`)
                : library.rename('S', `${one}.X`, `${other}.X`);
            }
            if (kind === 'rename') model[other] = model[one];
            if (kind === 'put') model[one] = noise(size, size).toString('hex');
            else delete model[one];
          } catch (error) {
            expect(error.fault).toBe(
              kind === 'put' ? 'full' : one in model ? other in model && kind === 'rename' && 'exists' : 'no-member',
            );
            refusals += Number(kind === 'put');
          }
        }
      });
      expect(await contentsAfterIpl(unit, sizes)).toEqual(model);
    });
    await fc.assert(property, { seed: 3, numRuns: 8 });
    expect(refusals).toBeGreaterThan(0);
  });

  test('has the old member or the new one after a power cut at any write', async () => {
    const versions = Array.from({ length: 4 }, (_, index) => noise(index, 9000 - 2000 * index));
    for (let cut = 1, finished = false; !finished; cut++) {
      const { bare, unit } = await defined(type, sizes);
      let [writes, done] = [0, -1];
      const step = bare.start(function* (task) {
        const library = new Library(task, 'LIB');
        yield* library.catalog('S', 'KEPT.X', bytes(versions[0]));
        // So many entries that one of the next changes writes the directory anew.
        for (let count = 0; count < 36; count++) yield* library.changeSublibrary('S', 'AUTOMATIC');
        bare.complex.hooks.ioStarted.listen(({ end }) => end.wrote && ++writes === cut && bare.system.powerOff());
        for (const version of versions) {
          yield* library.catalog('S', 'M.X', bytes(version), { replace: true });
          done++;
        }
        for (let count = 0; count < 6; count++) yield* library.changeSublibrary('S', 'AUTOMATIC');
      });
      await bare.complex.run();
      finished = step.ending !== undefined;
      const { KEPT, M } = await contentsAfterIpl(unit, sizes);
      expect(KEPT).toBe(versions[0].toString('hex'));
      expect([done, done + 1].map((index) => versions[index]?.toString('hex'))).toContain(M);
    }
  });
});

test('two systems that catalog into one library at once lose nothing', async () => {
  const { bare, unit } = await defined('3390', [30], true);
  const other = labelled(new BareSystem('SYSB', bare.complex), [30]);
  await bare.useLockFile(unit, true);
  await other.useLockFile(other.system.units.add(0x140, unit.device, true), false);
  const writers = [
    [bare, 'BG'],
    [bare, 'F4'],
    [other, 'F5'],
  ] as const;
  for (const [system, id] of writers) {
    system.start(function* (task) {
      for (let count = 0; count < 15; count++) {
        yield* new Library(task, 'LIB').catalog('S', `${id}${count}.X`, bytes(noise(count, 3000)));
      }
    }, id);
  }
  await bare.complex.run();
  const expected = writers.flatMap(([, id]) =>
    Array.from({ length: 15 }, (_, count) => [id + count, noise(count, 3000).toString('hex')]),
  );
  expect(await contentsAfterIpl(unit, [30])).toEqual(Object.fromEntries(expected));
});

test('a new library takes one track of its image, and any part of a byte string can be read', async () => {
  const { bare, unit } = await defined('3390', [20_000]);
  expect([...unit.device.volume.changed.keys()].filter((track) => track >= 1000 && track < 21_000)).toEqual([1000]);
  const content = noise(1, 200_000);
  await bare.run(function* (task) {
    const library = new Library(task, 'LIB');
    yield* library.catalog('S', 'D.DUMP', {
      format: 'bytes',
      records: [content.subarray(0, 70_001), content.subarray(70_001)],
    });
    for (const [offset, length] of [
      [0, 1],
      [1023, 2],
      [65_000, 70_000],
      [199_990, 100],
      [300_000, 5],
    ]) {
      expect(
        (yield* library.readBytes('S', 'D.DUMP', offset, length)).equals(content.subarray(offset, offset + length)),
      ).toBe(true);
    }
  });
});

test.each([
  ['its header', 1, 30, /header has a wrong checksum/],
  ['its version', 1, 9, /format version 254, from a later release/],
  ['its directory', 2, 20, /directory, which ends in block 1, has a wrong checksum/],
  ['a member', 3, 5, /member S.M.X, from block 2 on, has a wrong checksum/],
])('a changed byte in %s is reported with its place', async (_, record, offset, message) => {
  const { bare, unit } = await defined('3390', [5]);
  await bare.run((task) => new Library(task, 'LIB').catalog('S', 'M.X', bytes(noise(1, 100))));
  const track = unit.device.volume.change(1000);
  track.bytes[track.dataStart(record) + offset] ^= 0xff;
  const error = await contentsAfterIpl(unit, [5]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(LibraryError);
  expect(error.message).toMatch(message);
});

test('a chain is searched temporary part first, past what does not exist', async () => {
  const { bare } = await defined('3390', [5]);
  const chains = bare.partition('BG').component(LibraryChains);
  chains.define('*', { search: ['LIB.S'], catalog: 'LIB.S' }, 'PERM');
  chains.define('PROC', { search: ['NONE.S', 'LIB.NONE', 'LIB.T'] }, 'TEMP');
  expect([chains.catalogSublibrary('PHASE'), chains.searchOrder('DUMP')]).toEqual(['LIB.S', ['IJSYSRS.SYSLIB']]);
  await bare.run(function* (task) {
    const library = new Library(task, 'LIB');
    yield* library.defineSublibrary('T');
    for (const sublibrary of ['S', 'T']) {
      yield* library.catalog(sublibrary, 'P.PROC', { format: 'records', records: [NAMES.encode(sublibrary)] });
    }
    expect((yield* readMember(task, chains.searchOrder('PROC'), 'P.PROC')).records).toEqual([NAMES.encode('T', 80)]);
    chains.resetTemporary();
    expect((yield* findMember(task, chains.searchOrder('PROC'), 'P.PROC')).sublibrary).toBe('LIB.S');
  });
});

test('a change that one system gives up leaves the free blocks usable for another', async () => {
  const { bare, unit } = await defined('3390', [2]);
  const other = labelled(new BareSystem('SYSB', bare.complex), [2]);
  other.system.units.add(0x140, unit.device);
  const catalog = (content) => (task) => new Library(task, 'LIB').catalog('S', 'M.X', content, { replace: true });
  await bare.run(catalog(bytes(noise(1, 50_000))));
  await bare.run((task) => new Library(task, 'LIB').deleteMember('S', 'M.X'));
  const failing = function* () {
    yield noise(2, 40_000);
    throw new Error('the source has failed');
  };
  await expect(other.run(catalog({ format: 'bytes', records: failing() }))).rejects.toThrow('the source has failed');
  await bare.run(catalog(bytes(noise(3, 50_000))));
  expect(await contentsAfterIpl(unit, [2])).toEqual({ M: noise(3, 50_000).toString('hex') });
});

test('the records of a member of several megabytes come back whole', async () => {
  const { bare } = await defined('9336', [6000]);
  const records = Array.from({ length: 40_000 }, (_, index) => NAMES.encode('X'.repeat(index % 81), 80));
  await bare.run(function* (task) {
    const library = new Library(task, 'LIB');
    yield* library.catalog('S', 'M.X', { format: 'records', records });
    expect(Buffer.concat((yield* library.read('S', 'M.X')).records).equals(Buffer.concat(records))).toBe(true);
  });
});
