// Layouts and the PRTY examples are those of a z/VSE console log and of IBM's VSE problem determination course.
import { expect, test } from 'vitest';
import { NAMES } from '../../src/machine/codepage.js';
import { exercise, hexOf, operator, READY, shownBytes } from './operator.js';

test('STATUS gives each task its id, status code and wait', async () => {
  const op = await operator();
  await op.submit(exercise('HOLDER', '4', ["LOCK 'PAY'", 'ATTACH NAP', 'WAIT 900', 'END', 'PAUSE']));
  await op.submit(exercise('WAITER', '5', ["LOCK 'PAY' FAIL=WAIT"]), exercise('LOOPER', '6', ['LOOP']));
  const status = await op.type('STATUS');
  expect(status).toMatch(/^AR 0015 M0020 AR +83 READY TO RUN$/m);
  expect(status).toMatch(/^AR 0015 M0021 BG +57 VSE\/POWER WAITING FOR WORK$/m);
  expect(status).toMatch(/^AR 0015 S00..-F4 NAP {6}82 WAITING FOR TIMER INTERRUPT\nAR 0015 M0025 F4 HOLDER {3}82 /m);
  expect(status).toMatch(/^AR 0015 M0026 F5 WAITER {3}8E /m);
  expect(status).toMatch(/^AR 0015 M0027 F6 LOOPER {3}83 READY TO RUN$/m);
  expect(status.endsWith(READY)).toBe(true);
});

test('the save area of a looping task names its phase, and the other blocks lead to it', async () => {
  const op = await operator();
  await op.submit(exercise('LOOPER', '2', ['LOOP']));
  const status = await op.type('STATUS F2');
  expect(status).toContain('M0023 F2 LOOPER   83 READY TO RUN');
  const address = (name: string) => parseInt(new RegExp(`${name}=(\\w{8})`).exec(status)[1], 16);
  const block = async (name: string) => shownBytes(await op.type(`SHOW F2,${hexOf(address(name))}.20`));
  const saveArea = await block('SAV');
  expect(NAMES.decode(saveArea, 0, 8)).toBe('EXERCISE');
  expect(saveArea.readUInt32BE(12) & 0x7fff_ffff).toBeGreaterThan(address('SAV'));
  expect((await block('TIB')).readUInt32BE(8)).toBe(address('TCB'));
  expect((await block('TCB')).readUInt32BE(0x10)).toBe(address('SAV'));
  expect((await block('SCB')).readUInt32BE(4)).toBe(address('PCB'));
  expect(NAMES.decode(await block('COM'))).toMatch(/^01\/15\/26.{16}LOOPER {2}$/s);
});

test('PRTY moves a partition, balances two, and refuses ABOVE', async () => {
  const op = await operator();
  expect(await op.type('PRTY F9,ABOVE,F4')).toContain('AR 0015 1Y63I  INVALID KEYWORD: ABOVE');
  expect(await op.type('PRTY F4,BELOW,F9')).toBe(
    `AR 0015 PRTY Z,Y,P,C,BG,FA,F4,F9,F8,F6,F5,F2,F7,FB,F3,F1\nAR 0015\n${READY}`,
  );
  expect(await op.type('prty f5,equal,f2')).toContain(',F6,F5=F2,F7,');
  expect(await op.type('PRTY F4,F5,F4')).toContain('F4 IS NAMED TWICE');
  expect(await op.type('PRTY BG=F4,F1')).toContain('F3,BG=F4,F1\n');
});

test('a loop starves a lower partition until PRTY puts that one above it', async () => {
  const op = await operator();
  await op.submit(exercise('LOOPER', '4', ['LOOP']));
  await op.submit(exercise('LOW', '9', ["SAY 'GOT A TURN'"]));
  expect(op.log).not.toContain('GOT A TURN');
  await op.type('PRTY F4,BELOW,F9');
  await op.wait(2);
  expect(op.log).toContain('F9 0009 GOT A TURN');
});

test('ALLOC and SIZE show in MAP and GETVIS, and a wrong operand changes nothing', async () => {
  const op = await operator();
  expect(await op.type('ALLOC F4=8M', 'SIZE F4=2M', 'MAP')).toMatch(/^AR 0015 {4}4 {3}F4 V +2048K +6144K +500000 /m);
  expect(await op.type('GETVIS F4')).toMatch(/AREA SIZE: +6,144K +6,144K/);
  expect(await op.type('ALLOC F4=16M,F5=4K')).toContain('F5=4K IS OUTSIDE THE RANGE 128K TO');
  expect(await op.type('SIZE F4=8M')).toContain('IS OUTSIDE THE RANGE 80K TO 8144K');
  expect(await op.type('ALLOC F4=0K')).toContain('PARTITION F4 IS ACTIVE');
  await op.submit(exercise('BIG', '4', ['GETVIS 7000000', 'PAUSE']));
  expect(await op.type('MAP F4')).toMatch(/ALLOC \(VIRTUAL\)\.+: +8192K[^]*POWER-JOB: BIG[^]*PHASE\.+: EXERCISE/);
  expect(await op.listing('BIG')).toMatch(/GETVIS 7000000.*RC=12/);
  expect(await op.type('ALLOC R,F4=64K', 'MAP REAL')).toMatch(/F4 +64K/);
});

test('CANCEL ends a job by partition or by name, also a suspended one, and spares POWER', async () => {
  const op = await operator();
  await op.submit(exercise('ONE', '4', ['PAUSE']), exercise('TWO', '5', ['LOOP']));
  expect(await op.type('CANCEL F6')).toContain('NO JOB IS RUNNING IN F6');
  expect(await op.type('CANCEL F1')).toContain('F1 RUNS VSE/POWER');
  expect(await op.type('CANCEL 140,FORCE')).toContain("NO I/O IS OUTSTANDING ON X'140'");
  await op.type('CANCEL ONE,NODUMP', 'SUSPEND F5', 'CANCEL F5');
  await op.wait(2);
  expect(op.log).toMatch(/F4 0004 0S00I JOB ONE CANCELED[^]*F5 0005 0S00I JOB TWO CANCELED/);
  expect(await op.type('REPLID')).toContain('NO REPLIES OUTSTANDING');
});

test('SUSPEND stops a partition or one task, until RESUME', async () => {
  const op = await operator();
  const ticking = (word: string) => ['REPEAT 999', `SAY '${word}'`, 'WAIT 1', 'END'];
  await op.submit(exercise('CLOCK', '4', ['ATTACH SUB', ...ticking('TOCK'), 'END', ...ticking('TICK')]));
  const heard = async (command: string) => {
    await op.type(command);
    const before = op.log.length;
    await op.wait(2);
    return [...new Set(op.log.slice(before).match(/T[IO]CK/g))].sort().join(' ');
  };
  const subtask = /S(\w{4})-F4 SUB/.exec(await op.type('STATUS F4'))[1];
  expect(await heard(`SUSPEND ${subtask}`)).toBe('TICK');
  expect(await heard('SUSPEND F4')).toBe('');
  expect(await op.type('STATUS F4')).toContain('SUSPENDED');
  expect(await heard('RESUME F4')).toBe('TICK TOCK');
  expect(await op.type('RESUME F4')).toContain('F4 IS NOT SUSPENDED');
  expect(await op.type('SUSPEND 20')).toContain('NO PARTITION OR TASK HAS THE ID 20');
  expect(await op.type('SUSPEND F1', 'D RDR')).toContain('VSE/POWER IS SUSPENDED');
});

test('a task that is suspended inside a system service finishes that first', async () => {
  const op = await operator();
  await op.submit(exercise('BUSY', '4', ['PAUSE', "LOCK 'A' SCOPE=EXT"]));
  // With another task ready, F4 really waits for its I/O on the lock file.
  await op.submit(exercise('LOOPER', '9', ['LOOP']));
  const { mainTask } = op.system.partitions.get('F4');
  await op.type('TIME', '4');
  expect(await op.machine.run({ until: () => mainTask.uninterruptedDepth > 0 })).toBe('condition');
  await op.type('SUSPEND F4');
  await op.submit(exercise('OTHER', '5', ["LOCK 'B' SCOPE=EXT"]));
  expect(op.log).toContain('EOJ OTHER');
});

test('PAUSE stops job control after the step, and REPLID repeats the question', async () => {
  const op = await operator();
  await op.submit(exercise('SLOW', '4', ['WAIT 5']));
  await op.type('PAUSE F4');
  await op.wait(5);
  expect(op.log).not.toContain('EOJ SLOW');
  expect(await op.type('REPLID')).toMatch(/^F4-0004 /);
  await op.type('4');
  await op.wait(1);
  expect(op.log).toContain('EOJ SLOW');
});

test('MSG enters the exit of the running program with its data', async () => {
  const op = await operator();
  await op.submit(exercise('SERVER', '4', ['PAUSE']));
  expect(await op.type('MSG F4')).toContain('NO OPERATOR COMMUNICATION EXIT');
  const received = [];
  op.system.partitions.get('F4').operatorExit = (data) => received.push(data);
  await op.type('MSG F4', 'msg server,data=Shut down, now');
  expect(received).toEqual([undefined, 'Shut down, now']);
});

test.each(['CANCEL F4', 'CANCEL F4,NODUMP', 'PFLUSH F4'])('%s ends a job whose subtask loops', async (command) => {
  const op = await operator();
  await op.submit(exercise('SPINNER', '4', ['ATTACH SPIN', 'LOOP', 'END', 'PAUSE']));
  await op.type(command);
  await op.wait(5);
  expect(op.log).toContain('EOJ SPINNER');
  expect(await op.type('STATUS F4')).not.toContain('SPIN');
});

test('WHY names the partition that starves another', async () => {
  const op = await operator();
  await op.submit(exercise('HIGH', '3', ['LOOP']), exercise('LOW', '4', ['LOOP']));
  expect(await op.type('WHY F4')).toContain('is ready, but F3 has a higher priority');
  expect(await op.type('WHY F3')).toContain('is running');
});
