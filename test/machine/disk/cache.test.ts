// A volume with a cache of a few frames, against a plain model of its tracks.
import { expect, test } from 'vitest';
import { DiskStore } from '../../../src/machine/disk/disk-store.js';
import { COUNT, TrackDamage } from '../../../src/machine/disk/track.js';
import { TrackCache } from '../../../src/machine/disk/track-cache.js';
import { Volume } from '../../../src/machine/disk/volume.js';
import { Chance } from '../../support/chance.js';
import { holds, memoryHost, noise, put, small } from './images.js';

test.each([1, 2, 3])(
  'seed %i: whole and partial reads give what was last written, whatever was staged or evicted',
  (seed) => {
    const chance = new Chance(seed);
    const { files } = memoryHost({ '/i/a': '2314' });
    const store = new DiskStore(files, '/i/journal', new TrackCache(2, 5));
    const volume = store.open('/i/a', (damage) => new Error(damage));
    const model = new Map<number, Buffer>();
    let partialReads = 0;
    for (let step = 0; step < 3000; step++) {
      const track = chance.between(200, 290);
      const expected = model.get(track);
      const outline = volume.outline(track);
      if (!expected || chance.oneIn(6)) {
        model.set(track, noise(step, chance.pick([100, 300])));
        put(volume, track, model.get(track)!);
      } else if (outline) {
        const given: Buffer[] = [];
        const give = (bytes: Buffer, at: number, length: number) =>
          given.push(Buffer.from(bytes.subarray(at, at + length)));
        const start = outline[1] + COUNT.byteLength;
        volume.give(track, start, outline[2] - start, { give } as never);
        expect(given, `step ${step}`).toEqual([expected]);
        partialReads++;
      } else {
        expect(holds(volume, track, expected), `step ${step}`).toBe(true);
      }
      if (chance.oneIn(500)) store.commit();
    }
    expect(partialReads).toBeGreaterThan(300);
  },
);

test('tracks that cannot be read take no frames', () => {
  const read = () => {
    throw new TrackDamage('it is too short');
  };
  const cache = new TrackCache();
  const volume = new Volume({ geometry: small('3390'), read }, cache);
  for (let track = 0; track < 50; track++) expect(() => volume.read(track)).toThrow(TrackDamage);
  expect(cache.takeFrame()).toBe(0);
});
