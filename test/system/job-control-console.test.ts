// Statements and cards that the operator types for a partition.
import { expect, test } from 'vitest';
import { playScript } from '../support/vse.js';
import { script } from './jobs.js';

test('LIBR that is started from the console takes its commands there, until INPUT SYSIPT', async () => {
  const replies = ['EXEC LIBR', 'A S=PRD2.CONFIG', 'CATALOG M.A', 'TYPED CARD', '/+', 'LIST M.A', 'LSIT', 'END'];
  const { log, listing } = await script(
    '// JOB A\n// PAUSE\n A S=PRD2.CONFIG\n LISTDIR M.A\n/*\n/&',
    '.submit a.jcl',
    ...[...replies, 'EXEC LIBR', 'INPUT SYSIPT', ''].map((reply) => `0 ${reply}`),
    '.idle',
  );
  expect(log).toMatch(/^BG 0000 TYPED CARD\n[^]*OF LIST IS {2}0[^]*EMU6001I[^]*EOJ A +MAX.RETURN CODE=0008/m);
  expect(listing).toContain('OF LISTDIR IS  0');
  expect(listing).not.toContain('TYPED CARD');
});

test('START of a partition that has left POWER takes statements from the console', async () => {
  const { log } = await playScript('P F5\n.idle\nSTART F5\n5 * TYPED\n5\n.idle\nS F5\nR RDR,PAUSEF5\n.idle');
  expect(log).toMatch(/F5-0005 1I00D[^]*F5 0005 \* TYPED[^]*F5-0005 \/\/ PAUSE/);
});

test('HELP describes the statements that a PAUSE takes', async () => {
  expect((await playScript('HELP dlbl')).log).toMatch(/AR 0015 \/\/ DLBL filename/);
});
