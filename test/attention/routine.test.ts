// How the attention routine takes commands, and refuses them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keywordsOf } from '../../src/attention/command.js';
import { COMMANDS } from '../../src/attention/index.js';
import { exercise, operator } from './operator.js';

test('a wrong command or operand gets the nearest spelling', async () => {
  const op = await operator();
  expect(await op.type('STATSU')).toMatch(/1S01I {2}INVALID STATEMENT[^]*DID YOU MEAN STATUS\?\n.*READY/);
  expect(await op.type('PDISPALY RDR')).toContain('DID YOU MEAN PDISPLAY?');
  expect(await op.type('GETVIS F4,DETIAL')).toMatch(/1Y63I {2}INVALID KEYWORD: DETIAL\n.*DID YOU MEAN DETAIL\?/);
  expect(await op.type('MAP F4 F5')).toContain('INVALID KEYWORD: F5');
  expect(await op.type('MTC')).toMatch(/AN OPERAND IS MISSING\n.*FORMAT: MTC /);
  expect(await op.type('SIR VENDOR')).toContain('SIR VENDOR IS NOT SUPPORTED');
});

test('no operands make a command fail inside or leave it unanswered', async () => {
  const op = await operator();
  await op.submit(exercise('IDLE', '4', ["LOCK 'A'", 'PAUSE']));
  const checks = [];
  op.machine.complex.hooks.programCheck.listen(({ error }) => checks.push(error));
  const odd = ['', ..."F4 ZZ 140 150 180 00C 0 500000 7FFFFFFF 1M ' 'A' ( ) * . | € constructor".split(' ')];
  for (const command of COMMANDS.commands.filter(({ name }) => !['REIPL', 'PWROFF'].includes(name))) {
    const piece = fc.tuple(fc.constantFrom(...odd, ...keywordsOf(command)), fc.constantFrom(',', ',', '=', ' ', ''));
    for (const pieces of fc.sample(fc.array(piece, { maxLength: 4 }), { numRuns: 15, seed: 1 })) {
      const text = `${command.name} ${pieces.flat().slice(0, -1).join('')}`;
      let answer = await op.type(text);
      if (op.system.console.questions.some(({ replyId }) => replyId === 15)) answer = await op.type('15 END');
      expect(checks, text).toEqual([]);
      expect(answer, text).toMatch(/1I40I {2}READY$/m);
    }
  }
});

test('a POWER command is passed on with 1C39I', async () => {
  const op = await operator();
  expect(await op.type('D RDR')).toMatch(/^AR 0015 1C39I COMMAND PASSED TO VSE\/POWER\nF1 0001 1R46I /);
});

test.each([
  'PAUSE EOJ,WRONG',
  'SYSDEF SYSTEM,NTASKS=WRONG',
  'SYSDEF WRONG=TD,RESETCNT',
  'DOIO WRONG=140,VOL1',
  'DOIO 140,VOL1=WRONG',
])('%s is refused', async (command) => {
  expect(await (await operator()).type(command)).toContain('INVALID KEYWORD: WRONG');
});
