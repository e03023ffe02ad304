import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check } from '../../phases/fcopy/index.js';
import { listOn, site, STOCKED } from './small-disks.js';

const fcopy = (from: string, to: string, statement: string) =>
  `// ASSGN SYS004,${from}\n// ASSGN SYS005,${to}\n// EXEC FCOPY\n ${statement}\n/*\n// RESET PROG`;

describe.each(['3390', '9336'])('on a %s FCOPY', (type) => {
  test.each([
    ['copies a volume', fcopy('200', '201', 'COPY VOLUME IV=FIRST NV=SECOND')],
    [
      'dumps and restores one',
      `${fcopy('200', '180', 'DUMP ALL')}\n${fcopy('180', '201', 'RESTORE ALL -\n  NV=SECOND')}`,
    ],
  ])('%s', async (_, steps) => {
    const { run, files } = site(type);
    const { codes, listing } = await run(`${STOCKED}\n${steps}\n${listOn('SECOND')}`);
    expect(new Set(codes), listing).toEqual(new Set([0]));
    expect(listing).toMatch(/^IT HAS ARRIVED$/m);
    expect(fs.statSync(files[1]).size).toBeLessThan(2 * fs.statSync(files[0]).size);
  });
});

test('RESTORE leaves the output alone if it has files, is of another type, or the dump is cut short', async () => {
  const { run, files } = site();
  await run(`${STOCKED}\n${fcopy('200', '180', 'DUMP VOLUME')}`);
  const before = fs.readFileSync(files[0]);
  const { codes, log } = await run(
    `${fcopy('180', '200', 'RESTORE VOLUME')}\n${fcopy('180', '150', 'RESTORE VOLUME')}`,
  );
  expect(codes).toEqual([8, 8]);
  expect(log).toContain('EMU6302D VOLUME FIRST HAS UNEXPIRED FILE MY.LIBRARY');
  fs.truncateSync(files[2], fs.statSync(files[2]).size >> 1);
  expect((await run(fcopy('180', '200', 'RESTORE VOLUME NOPROMPT'))).job.status).toBe('canceled');
  expect(fs.readFileSync(files[0]).equals(before)).toBe(true);
});

test.each([
  [" DUMP FILE='A'", 7, 'DUMP FILE is not supported; DUMP takes VOLUME or ALL'],
  [' COPY VOLUME=SYSWK2', 7, 'VOLUME takes no value; IV and OV name the volumes'],
  [' COPY VOLUME NOVSAM', 14, 'NOVSAM is not supported with COPY'],
])('the check of a deck refuses %s by name', (card, column, text) => {
  expect(check([card, '/*'], undefined).findings).toEqual([{ card: 0, column, severity: 'error', text }]);
});
