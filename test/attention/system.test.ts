// The commands for the system as a whole.
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/attention/index.js';
import { exercise, operator, READY } from './operator.js';

test('HELP describes every command, and EXPLAIN a message of any component', async () => {
  const op = await operator();
  const listed = (await op.type('HELP')).split(/\s+/);
  for (const { name, operands } of COMMANDS.commands) {
    expect(listed).toContain(name);
    expect(await op.type(`HELP ${name}`)).toContain(`AR 0015 ${name} ${operands[0] ?? ''}`.trimEnd());
  }
  expect(await op.type('HELP D')).toContain('PDISPLAY RDR');
  expect(await op.type('EXPLAIN 0s01i')).toMatch(/0S01I THE OPERATOR CANCELED THE JOB\n.*CAUSE .*\n[^]*ACTION/);
  expect(await op.type('EXPLAIN 1S03D')).toContain('1S03D INVALID STATEMENT');
  expect(await op.type('EXPLAIN IDC3028I')).toContain('IN USE');
  expect(await op.type('EXPLAIN OS01I')).toMatch(/NO MESSAGE OS01I\n.*DID YOU MEAN [01]S01I/);
});

test('EXPLAIN knows the messages of traces and dumps before any was used', async () => {
  const op = await operator();
  for (const id of '0P08A 0P20I 1I51I 4G09I 4G34I EMU8010A EMU8026I EMU8029I EMU8031I EMU8043I EMU8082I'.split(' ')) {
    expect(await op.type(`EXPLAIN ${id}`)).toContain(' CAUSE ');
  }
});

test('SIR counts lock requests and failures from the last reset', async () => {
  const op = await operator();
  const cards = ["LOCK 'A' SCOPE=EXT", "LOCK 'B'", 'PAUSE'];
  await op.submit(exercise('ONE', '4', ['PAUSE', ...cards]), exercise('TWO', '5', ['PAUSE', ...cards]));
  await op.type('SIR RESET', 'SIR MON=ON', 'SIR SMF=ON', '4', '5');
  await op.wait(1);
  const report = await op.type('SIR');
  expect(report).toContain('LOCKS EXT.= 0000000002      LOCKS INT.= 0000000002');
  expect(report).toContain('     FAIL = 0000000001           FAIL = 0000000001');
  expect(report).toMatch(/IPL-PROC {2}= \$IPLESA {9}JCL-PROC {2}= \$\$JCL/);
  expect(await op.type('SIR MON=F5')).toMatch(/LOCK +UNLOCK\nAR 0015 F5( +\d+){4} +2 +0\n/);
  const lockFileIo = Number(/LOCK I\/O {2}= (\d+)/.exec(report)[1]);
  expect(lockFileIo).toBeGreaterThan(0);
  expect(await op.type('SIR SMF=144')).toMatch(new RegExp(`144 +${lockFileIo} `));
  expect(await op.type('SIR SYS')).not.toContain('LOCKS');
  expect(await op.type('SIR MIH=30')).toContain('0000:00:30.000');
});

test('QUERY TD shows a loop as full use of the processor', async () => {
  const op = await operator();
  await op.type('SYSDEF TD,RESETCNT');
  await op.wait(10);
  expect(await op.type('QUERY TD')).toMatch(/UTILIZATION: +0%/);
  await op.submit(exercise('LOOPER', '4', ['LOOP']));
  await op.type('SYSDEF TD,RESETCNT');
  await op.wait(2);
  expect(await op.type('QUERY TD')).toMatch(/OVERALL UTILIZATION: +(99|100)%[^]*RESET: +200\d\n/);
  expect(await op.type('SYSDEF DSPACE,DSIZE=256M,COMMAX=20', 'QUERY DSPACE')).toMatch(
    /DEFINED: +262144K +256 +16 +20 /,
  );
});

test('TIME sets the clock that jobs see, and refuses a day that does not exist', async () => {
  const op = await operator();
  expect(await op.type('TIME')).toMatch(/08:00:00 .* 01\/15\/2026 {2}THURSDAY/);
  expect(await op.type('TIME DATE=02/30/2028')).toContain('IS NOT VALID');
  expect(await op.type('TIME DATE=02/29/2028,CLOCK=23/30/00', 'TIME ZONE=EAST/01/00')).toMatch(
    /00:30:00 \(GMT\+01:00\) .* 03\/01\/2028/,
  );
  await op.submit('// JOB NOW\n/&\n');
  expect(op.log).toContain('DATE 03/01/2028, CLOCK 00/30/00');
});

test('a job is due by the clock that TIME has set, and its duration is the time that passed', async () => {
  const op = await operator();
  await op.submit(`
* $$ JOB JNM=NIGHT,DUETIME=2230
// JOB NIGHT
// PAUSE
/&
* $$ EOJ`);
  await op.type('TIME CLOCK=22/29/50');
  await op.wait(9);
  expect(op.log).not.toContain('// JOB NIGHT');
  await op.wait(6);
  await op.type('TIME CLOCK=07/00/00', '0');
  await op.wait(1);
  expect(op.log).toMatch(/EOJ NIGHT\n.*CLOCK 07\/00\/00, DURATION {3}00\/00\/0[45]/);
});

test('a synonym stands for commands with operands, and can hide a command', async () => {
  const op = await operator();
  await op.type('STACK PAUSE | R RDR,PAUSE&0');
  expect((await op.type('PAUSE BG')).split('\n').slice(0, 3)).toEqual([
    READY,
    'AR 0015  R RDR,PAUSEBG',
    'AR 0015 1C39I COMMAND PASSED TO VSE/POWER',
  ]);
  expect(await op.type('STACK TWO|MAP &1|GETVIS &0', 'TWO F4,F5')).toMatch(/PARTITION: F5[^]*F4-24/);
  expect(await op.type('STACK REIPL|', 'REIPL')).toContain('REIPL IS SUPPRESSED');
  expect(await op.type('STACK CLEAR=PAUSE', 'STACK SHOW')).toBe(
    `AR 0015 STACK TWO|MAP &1|GETVIS &0\nAR 0015 STACK REIPL|\n${READY}`,
  );
  expect(await op.type('STACK STACK|MAP')).toContain('CANNOT BE THE NAME');
  expect(await op.type(`STACK LONG|${'TIME|'.repeat(24)}`)).toContain('AT MOST 126');
});

test('a synonym that calls itself or multiplies is stopped before it does anything', async () => {
  const op = await operator();
  const answer = await op.type('STACK ONE|TIME|TWO', 'STACK TWO|ONE', 'ONE');
  expect(answer).toBe(`AR 0015 EMU3070I SYNONYM ONE CALLS ITSELF (ONE > TWO > ONE) AND IS STOPPED\n${READY}`);
  for (let level = 1; level <= 12; level++) await op.type(`STACK X${level}${`|X${level + 1}`.repeat(9)}`);
  expect(await op.type('X1')).toContain('MORE THAN 200 COMMANDS');
  for (let level = 1; level <= 6; level++) await op.type(`STACK Y${level}|Y${level + 1} ${'&0'.repeat(40)}`);
  expect(await op.type('Y1 WORD')).toContain('MORE THAN 1000 CHARACTERS');
});

test('REIPL asks, and keeps permanent synonyms and the log', async () => {
  const op = await operator();
  await op.type('STACKP KEPT|TIME', 'STACK LOST|TIME', 'REIPL', '15 NO');
  expect(await op.type('REIPL 141')).toContain('NOT AN IPL DEVICE');
  await op.type('REIPL', '15 YES');
  await op.wait(2);
  expect(op.log.match(/0I04I/g)).toHaveLength(2);
  expect(await op.type('STACK')).toBe(`AR 0015 STACKP KEPT|TIME\n${READY}`);
  expect(await op.type('RED ALL')).toMatch(/STACK LOST[^]*LOGGING RESUMED AFTER VSE SYSTEM RE-IPL.*\n.*0I04I/);
});
