import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { initializedVolume } from '../../../src/access/vtoc/initialize.js';
import { Vtoc } from '../../../src/access/vtoc/vtoc.js';
import { DiskStore, saveVolume } from '../../../src/machine/disk/disk-store.js';
import { driveFor } from '../../../src/machine/disk/drive.js';
import { geometryNamed } from '../../../src/machine/disk/geometry.js';
import { requireStorage } from '../../../src/supervisor/getvis.js';
import { BlockExtent } from '../../../src/supervisor/io/block-extent.js';
import { BareSystem } from '../../support/bare-system.js';
import { hercules, herculesTest, hostFiles, scratchFolder } from '../../support/peers.js';

const dates = { created: { year: 2026, day: 15 }, expires: { year: 2026, day: 22 } };

describe.each(['3390', '3380', '3350', '3330', '2314', '9345', '9336', '3370'])('on a %s', (type) => {
  test('a file with twenty extents is found again, and its space is free once it is scratched', async () => {
    const bare = new BareSystem();
    const unit = bare.addDisk(0x140, 'WORK01', type);
    const extents = Array.from({ length: 20 }, (_, index) => ({ start: 10 + 7 * index, count: 5 }));
    await bare.run(function* (task) {
      const before = (yield* Vtoc.read(task, unit)).freeExtents;
      yield* Vtoc.update(task, unit, (vtoc) => vtoc.put(task, { fileId: 'MANY.PIECES', ...dates, extents }));
      const vtoc = yield* Vtoc.read(task, unit);
      expect(vtoc.find('MANY.PIECES')).toMatchObject({ volser: 'WORK01', ...dates, extents });
      expect(vtoc.freeExtents).toHaveLength(21);
      yield* Vtoc.update(task, unit, (vtoc) => vtoc.scratch(task, 'MANY.PIECES'));
      expect((yield* Vtoc.read(task, unit)).freeExtents).toEqual(before);
    });
  });
});

herculesTest('Hercules lists the VTOC and finds no fault in an image after many commits', async () => {
  const folder = scratchFolder();
  const image = path.join(folder, 'WORK01.cckd');
  saveVolume(hostFiles, image, initializedVolume(geometryNamed('3390')!, 'WORK01'));
  const store = new DiskStore(hostFiles, path.join(folder, 'journal'));
  const bare = new BareSystem();
  const unit = bare.system.units.add(0x140, driveFor(store.open(image)));
  for (let round = 1; round <= 12; round++) {
    await bare.run(function* (task) {
      const extents = [{ start: 1 + (round % 3) * 300, count: 30 }];
      yield* Vtoc.update(task, unit, (vtoc) => vtoc.put(task, { fileId: `FILE.${round % 3}`, ...dates, extents }));
      const area = requireStorage(task, 512 * round);
      area.bytes.fill(round % 4);
      yield* new BlockExtent(unit, extents[0], 512 * round).format(task, 0, new Array(100).fill(area.address));
    });
    store.commit();
    expect(hercules('cckdcdsk', ['-3', '-ro', image])).toBe('');
  }
  store.close();
  expect(hercules('dasdls', [image])).toMatch(/VOLSER=WORK01\nFILE\.1 *\nFILE\.2 *\nFILE\.0/);
});
