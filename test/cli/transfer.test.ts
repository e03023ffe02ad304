import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { vse } from '../support/vse.js';

test('vse import and vse export take part in a pipe, and end with 2 when they refuse', () => {
  const cwd = scratchFolder();
  const target = ['--system', 'site', '--member', 'PRD2.CONFIG.HELLO.Z'];
  expect(vse(['import', '-', ...target], { cwd, input: 'one\ntwo\n' }).stdout).toBe(
    'Imported 2 records into member PRD2.CONFIG.HELLO.Z.\n',
  );
  expect(vse(['import', '-', ...target], { cwd, input: 'x'.repeat(81) })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('<stdin>: line 1:'),
  });
  expect(vse(['export', '-', ...target], { cwd })).toEqual({ status: 0, stdout: 'one\ntwo\n', stderr: '' });
  expect(vse(['export', '-', '--json', ...target], { cwd })).toMatchObject({ status: 2, stdout: '' });
});
