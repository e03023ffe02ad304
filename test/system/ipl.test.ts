import { expect, test } from 'vitest';
import { parseIplProcedure } from '../../src/system/ipl-procedure.js';
import { Machine } from '../../src/system/machine.js';

const procedure = (text: string) => ({ name: 'MINE', path: 'MINE.PROC', bytes: Buffer.from(text) });

test.each([
  ['DEL 180,181', '1:9: error: DEL: expected one cuu or cuu:cuu'],
  ['ADD 180', '1:5: error: ADD: expected cuu,type'],
  ['ADD 180,3490,SHR', '1:14: error: ADD: SHR is not an option of this device'],
  ['DLF UNIT=144,CYL=1,NBLK=80', '1:20: error: DLF: give CYL and NCYL, or BLK and NBLK'],
  ['DLF UNIT=144,CYL=1,BLK=2', '1:14: error: DLF: give CYL and NCYL, or BLK and NBLK'],
])('%s is refused with its place', (command, message) => {
  expect(() => parseIplProcedure(procedure(command))).toThrow(`MINE.PROC:${message}`);
});

test('a system without its IPL disk stays down', async () => {
  const machine = new Machine({});
  await expect(machine.ipl('SYSA', { procedure: procedure('DEL 140') })).rejects.toThrow('no labelled disk at 140');
  expect(machine.complex.systems.size).toBe(0);
});

test('REIPL uses the procedure and the CPU id of the IPL before it', async () => {
  const machine = new Machine({});
  const system = await machine.ipl('SYSA', { procedure: procedure('DEL 183'), cpuId: 'FF0000779672' });
  for (const input of ['REIPL', '15 YES']) {
    system.console.enter(input);
    await machine.run();
  }
  const again = machine.complex.systems.get('SYSA');
  expect([again === system, again.cpuId, again.units.at(0x183)]).toEqual([false, 'FF0000779672', undefined]);
});
