// DEBUG and FLT.
import { expect, test } from 'vitest';
import { operator } from '../operator.js';
import { inClass, job, operate, sdaid, step, work } from './decks.js';

test('DEBUG switches areas at a cancel and after OFF, but not after SUSPEND, and END frees them', async () => {
  const op = await operator();
  expect(await op.type('DEBUG SHOW')).toContain('DEBUG IS NOT ON');
  expect(await op.type('DEBUG BG,ON,32K', 'DEBUG TRACE=SVC,TERM,NOREGS', 'DEBUG')).toMatch(
    /DEBUG ON FOR BG\n.*TRACE=SVC,TERM,DATA\n/,
  );
  expect(await op.type('GETVIS SVA,ALL')).toMatch(/IDEBUG +0K +96K/);
  await op.submit(work("LOCK 'BEFORE'", 'ABEND'), inClass('4', work("LOCK 'OTHER'")));
  const previous = await op.type('DEBUG PSHOW');
  expect(previous).toMatch(/SVC 6E BG .* BEFORE[^]*CANCEL BG/);
  expect(previous).not.toMatch(/OTHER|DISP|GR 0-7/);
  expect(await op.type('DEBUG PSHOW=TERM')).not.toContain('SVC');
  expect(await op.type('DEBUG SUSPEND', 'DEBUG ON', 'DEBUG SHOW')).toContain('AREA 2');
  expect(await op.type('DEBUG OFF', 'DEBUG ON', 'DEBUG NSHOW')).toMatch(/AREA 1[^]*BEFORE/);
  await op.type('DEBUG NSHOW,CUU=02E');
  expect(op.machine.printers.printouts[0].listing).toContain('BEFORE');
  expect(await op.type('DEBUG TRACE=TDTR')).toMatch(/TDTR.*NOT SUPPORTED|NOT SUPPORTED.*TDTR/);
  expect(await op.type('DEBUG END', 'GETVIS SVA,ALL')).not.toContain('IDEBUG');
});

test("DEBUG STOP on the current PCB stops before BG's job starts, with X'0000EEEE' in low core", async () => {
  const op = await operator();
  const [, pcb] = /PCB=(\w{8})/.exec(await op.type('STATUS BG'));
  await op.type('DEBUG ON', `DEBUG STOP,026C.4,EQ,${pcb}`);
  await op.submit(work("SAY 'RAN'"));
  expect(await op.type('SHOW 0.4')).toContain('V00000000 0000EEEE');
  expect(op.log).not.toContain('// JOB WORK');
});

test('FLT lists the phases that its partition loaded', async () => {
  const { log } = await operate([
    'FLT BG,ON',
    job('A', step('LSERV'), step('EXERCISE')),
    inClass('4', job('B', step('LIBR'))),
    'FLT BG',
    'FLT BG,OFF',
    'FLT BG',
  ]);
  expect([...log.matchAll(/PGMLOAD .* NAME=(\w+)/g)].map(([, name]) => name)).toEqual(['LSERV', 'EXERCISE']);
  expect(log).toContain('FLT FOR BG IS NOT ON');
});

test('a trace that has ended listens to nothing', async () => {
  const op = await operator();
  const active = () => Object.entries(op.machine.complex.hooks).flatMap(([name, hook]) => (hook.active ? [name] : []));
  const before = active();
  await op.type(...sdaid('OUTDEV BU=8', 'TRACE GETVIS', 'TRACE SVC'), 'DEBUG ON', 'FLT BG,ON');
  expect(active()).toEqual(expect.arrayContaining(['dispatch', 'getvis', 'ioStarted']));
  await op.type('STOPSD', 'DEBUG OFF', 'FLT BG,OFF');
  expect(active()).toEqual(before);
});
