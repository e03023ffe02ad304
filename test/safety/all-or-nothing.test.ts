// Work that takes several commits, as a large import does.
import * as fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DiskStore, recoverImages, saveVolume } from '../../src/machine/disk/disk-store.js';
import { Volume } from '../../src/machine/disk/volume.js';
import { HostError } from '../../src/machine/errors.js';
import { readWhole } from '../../src/machine/host-files.js';
import { importFile } from '../../src/system/transfer/index.js';
import { noise, put, small } from '../machine/disk/images.js';
import { scratchFolder } from '../support/peers.js';
import { CLOCK, runJobs } from '../support/vse.js';
import { idcams, job, step } from './cards.js';
import { Chance } from '../support/chance.js';
import { SOAK } from './seeds.js';
import { contentsOf } from './folders.js';
import { FAULTS, UnreliableHost } from './unreliable-host.js';

const IMAGES = ['/i/a', '/i/b'];
const JOURNAL = '/i/journal';

/** Each commit gives three tracks of both images a length, so that the files shrink and grow. */
function work(files: UnreliableHost, lengths: number[]) {
  const store = new DiskStore(files, JOURNAL);
  try {
    const volumes = IMAGES.map((image) => store.open(image));
    store.beginWork();
    for (const length of lengths) {
      for (const volume of volumes) for (const track of [1, 2, 260]) put(volume, track, noise(length + track, length));
      store.commit();
    }
    store.keepWork();
  } finally {
    store.close();
  }
}

function unlessHostFails(action: () => void) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
  }
}

test.each(FAULTS)('after %s at any step, and another in the recovery, the images have all of it or none', (fault) => {
  const start = new UnreliableHost();
  for (const image of IMAGES) saveVolume(start, image, Volume.blank(small('3390')));
  work(start, [20_000]);
  const [sound, lengths, chance] = [start.restarted(), [3000, 30_000, 9000], new Chance(fault)];
  work(sound, lengths);
  const bytesIn = (files: UnreliableHost) => Buffer.concat(IMAGES.map((image) => readWhole(files, image)));
  const states = [bytesIn(start), bytesIn(sound)];
  const seen = new Set<number>();
  for (let step = SOAK ? 0 : sound.steps % 9; step <= sound.steps; step += SOAK ? 1 : 9) {
    const power = fault === 'a power failure' ? chance : undefined;
    const first = start.restarted({ step, fault });
    unlessHostFails(() => work(first, lengths));
    const second = first.restarted({ step: chance.below(40), fault }, power);
    unlessHostFails(() => recoverImages(second, JOURNAL));
    const third = second.restarted(undefined, power);
    recoverImages(third, JOURNAL);
    seen.add(states.findIndex((state) => state.equals(bytesIn(third))));
  }
  expect([...seen].sort()).toEqual([0, 1]);
});

test('an import that runs out of space after several commits leaves the installation byte for byte', async () => {
  const [system, input] = [scratchFolder(), path.join(scratchFolder(), 'in')];
  // 49 records to a track, so 36,750 in all, on 42 MB of tracks.
  const define = ['DEFINE CLUSTER (NAME(F) VOL(SYSWK1) CYL(50) NONINDEXED -', 'CISZ(512) RECSZ(300 300))'];
  const labels = ["// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM", "// DLBL F,'F',,VSAM"];
  const load = step('EXERCISE', 'OPEN F OUTPUT', 'FILL F COUNT=100');
  await runJobs(job('DEFINE', [...labels, ...idcams(...define), ...load]), { system });
  fs.writeFileSync(input, 'A RECORD\n'.repeat(40_000));
  const before = contentsOf(system);
  await expect(importFile(input, { system, clock: CLOCK, cluster: 'F' })).rejects.toThrow(/line 36651: /);
  expect(contentsOf(system)).toEqual(before);
});
