import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { init } from '../../src/system/index.js';
import { scratchFolder } from '../support/peers.js';
import { playScript } from '../support/vse.js';
import { exercise, operator, READY } from './operator.js';

test('REDISPLAY selects from the log of an earlier process', async () => {
  const system = path.join(scratchFolder(), 'vse');
  const job = exercise('EARLY', '4', ["SAY 'FIRST WORD'", "SAY 'LAST WORD'"]);
  await playScript(`.submit job\n.file job\n${job}.end`, { system });
  const op = await operator({ system, clock: '2026-02-01T10:00:00' });
  expect(await op.type("REDISPLAY F4,'word'")).toBe(
    `AR 0015 REDISPLAY OF 01/15/2026\n08:00:00 F4 0004 FIRST WORD\n08:00:00 F4 0004 LAST WORD\n${READY}`,
  );
  expect(await op.type("RED 1,'word'")).not.toContain('FIRST');
  expect(await op.type('RED F5')).toContain('NO SUCH LINE');
});

async function withHardcopyExtent(extent: string) {
  const system = path.join(scratchFolder(), 'vse');
  init(system);
  const file = path.join(system, 'jcl', 'STDLABEL.PROC');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/(EXTENT SYSREC,).*/, `$1${extent}`));
  return operator({ system });
}

test('a full hardcopy file overwrites its oldest lines', async () => {
  const op = await withHardcopyExtent('SYSWK2,1,0,1,1');
  const says = Array.from({ length: 3000 }, (_, index) => `SAY 'LINE ${index}'`);
  await op.submit(exercise('CHATTY', '4', says));
  const numbers = [...(await op.type("RED ALL,'LINE '")).matchAll(/LINE (\d+)/g)].map(([, digits]) => Number(digits));
  // A 3390 track holds twelve blocks of 4K, and one is the header.
  expect(numbers.length).toBeGreaterThan((10 * 4096) / 30);
  expect(numbers.length).toBeLessThan((11 * 4096) / 27);
  expect(numbers).toEqual(numbers.map((_, index) => 3000 - numbers.length + index));
});

test('a hardcopy extent that overlaps another file is not written', async () => {
  const op = await withHardcopyExtent('DOSRES,1,0,10,5');
  expect(await op.type('TIME', 'RED')).toMatch(/NOT WRITTEN: ITS EXTENT OVERLAPS VSE.SYSRES.LIBRARY[^]*TIME IS/);
});
