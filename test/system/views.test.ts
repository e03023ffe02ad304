import { expect, test } from 'vitest';
import { Machine } from '../../src/system/machine.js';
import { lookUp } from '../../src/system/views/index.js';

test('a view whose disk fails says so', async () => {
  const machine = new Machine({});
  const system = await machine.ipl();
  system.units.at(0x142).condition.fault = 'data-check';
  expect(await lookUp(machine, system, ['VTOC', '142'])).toMatch(/^I\/O error on 142: data check/);
});
