// What a start of the command loads.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { VSE } from '../support/vse.js';

const SPY = `
  const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.error(JSON.stringify({ file: options.filename, rejected: this.cachedDataRejected }));
    }
  };`;

test('a job starts from saved code, and loads no phase that it does not run', () => {
  const spy = path.join(scratchFolder(), 'spy.cjs');
  writeFileSync(spy, SPY);
  const input = "// JOB ONE\n// EXEC EXERCISE\nSAY 'HELLO'\n/*\n/&\n";
  const { status, stderr } = spawnSync(process.execPath, ['--require', spy, VSE, 'run', '-'], {
    input,
    encoding: 'utf8',
  });
  const chunks = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const code = chunks.map(({ file }) => readFileSync(file, 'latin1')).join('');
  expect([status, chunks.filter(({ rejected }) => rejected !== false)]).toEqual([0, []]);
  expect(code).toContain('EXERCISE PAUSED');
  expect(code).not.toMatch(/DFHSI\d{4}|IDC0001I/);
});
