// Updates so large that most of their tracks are written to the image ahead of the commit.
import * as fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { initializedVolume } from '../../../src/access/vtoc/initialize.js';
import { DiskStore, saveVolume } from '../../../src/machine/disk/disk-store.js';
import type { Volume } from '../../../src/machine/disk/volume.js';
import { HostError } from '../../../src/machine/errors.js';
import { type HostFiles, readWhole } from '../../../src/machine/host-files.js';
import { Chance } from '../../support/chance.js';
import { FAULTS, UnreliableHost } from '../../safety/unreliable-host.js';
import { hercules, herculesTest, hostFiles, scratchFolder } from '../../support/peers.js';
import { holds, noise, put, small } from './images.js';

const IMAGE = '/i/a';
const TRACKS = Array.from({ length: 44 }, (_, index) => 230 + index);
const content = (version: number, track: number) => noise(version * 1000 + track, 200 + 30 * ((track + version) % 5));
const hasVersion = (volume: Volume, version: number) =>
  TRACKS.every((track) => holds(volume, track, content(version, track)));

function withImage<Result>(files: HostFiles, image: string, use: (volume: Volume, store: DiskStore) => Result) {
  const store = new DiskStore(files, path.join(path.dirname(image), 'journal'));
  try {
    return use(
      store.open(image, (damage) => new Error(damage)),
      store,
    );
  } finally {
    store.close();
  }
}

/** The first track is changed once more after it was staged. */
function change(volume: Volume, version: number) {
  put(volume, TRACKS[0], noise(0, 99));
  for (const track of [...TRACKS.slice(1), TRACKS[0]]) put(volume, track, content(version, track));
}

function update(files: HostFiles, image: string, versions: number[], done: number[] = []) {
  withImage(files, image, (volume, store) => {
    for (const version of versions) {
      change(volume, version);
      store.commit();
      done.push(version);
    }
  });
}

/** Written twice, it has free spaces for staging to use. */
function prepare<Files extends HostFiles>(files: Files, image: string) {
  saveVolume(files, image, initializedVolume(small('2314'), 'WORK01'));
  update(files, image, [7, 0]);
  return files;
}

test('staged tracks leave memory, read back as changed, and count only once they are committed', () => {
  const files = prepare(new UnreliableHost(), IMAGE);
  const before = readWhole(files, IMAGE);
  withImage(files, IMAGE, (volume) => {
    change(volume, 1);
    expect(volume.changed.size).toBeLessThan(TRACKS.length - 10);
    // Reading other tracks empties the cache.
    for (let track = 1; track < 200; track++) volume.read(track);
    expect(hasVersion(volume, 1)).toBe(true);
  });
  expect(readWhole(files, IMAGE).equals(before)).toBe(false);
  expect(withImage(files, IMAGE, (volume) => hasVersion(volume, 0))).toBe(true);
});

test.each(FAULTS)('after %s at any step, a restart finds a whole commit, and no finished one is lost', (fault) => {
  const start = prepare(new UnreliableHost(), IMAGE);
  const sound = start.restarted();
  update(sound, IMAGE, [1, 2]);
  const seen = new Set();
  for (let step = 0; step <= sound.steps; step++) {
    const [host, done] = [start.restarted({ step, fault }), [0]];
    try {
      update(host, IMAGE, [1, 2], done);
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
    }
    const files = host.restarted(undefined, fault === 'a power failure' ? new Chance(step) : undefined);
    const version = withImage(files, IMAGE, (volume) => {
      expect(volume.writeProtection).toBeUndefined();
      return [0, 1, 2].find((each) => hasVersion(volume, each));
    });
    expect([done.at(-1), done.at(-1)! + 1], `step ${step}`).toContain(version);
    seen.add(version);
  }
  expect([...seen].sort()).toEqual([0, 1, 2]);
});

test('nothing is staged after a commit has failed', () => {
  const files = prepare(new UnreliableHost(), IMAGE).restarted({ step: 0, fault: 'a failed step' });
  withImage(files, IMAGE, (volume, store) => {
    for (const track of TRACKS.slice(0, 20)) put(volume, track, noise(track, 10));
    expect(() => store.commit()).toThrow(HostError);
    const before = readWhole(files, IMAGE);
    for (let track = 1; track < 100; track++) put(volume, track, content(2, track));
    expect(readWhole(files, IMAGE).equals(before)).toBe(true);
  });
});

test('work that is taken back leaves the image as it was, byte for byte', () => {
  const files = prepare(new UnreliableHost(), IMAGE);
  const before = readWhole(files, IMAGE);
  withImage(files, IMAGE, (volume, store) => {
    store.beginWork();
    change(volume, 1);
    store.commit();
  });
  expect(readWhole(files, IMAGE).equals(before)).toBe(true);
});

test('an image that is rewritten again and again stays within two copies of its tracks', () => {
  const files = prepare(new UnreliableHost(), IMAGE);
  const size = readWhole(files, IMAGE).length;
  update(files, IMAGE, [...Array(30).keys()]);
  expect(readWhole(files, IMAGE).length).toBeLessThan(size + TRACKS.length * 400);
});

herculesTest('an image that was left while staging is marked open for Hercules, until the next commit mends it', () => {
  const image = path.join(scratchFolder(), 'a.cckd');
  prepare(hostFiles, image);
  const check = () => hercules('cckdcdsk', ['-3', '-ro', image]);
  const size = fs.statSync(image).size;
  expect(check()).toBe('');
  withImage(hostFiles, image, (volume) => {
    for (let track = 1; track < 200; track++) put(volume, track, content(1, track));
  });
  expect(check()).toMatch(/OPENED/);
  withImage(hostFiles, image, (_, store) => store.commit());
  expect([check(), fs.statSync(image).size]).toEqual(['', size]);
  update(hostFiles, image, [2, 3]);
  expect(check()).toBe('');
});
