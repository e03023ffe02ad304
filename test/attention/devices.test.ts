// The layouts are those of a z/VSE console log and of IBM's VSE problem determination course.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { exercise, operator } from './operator.js';

async function withTape() {
  const file = path.join(scratchFolder(), 'scratch.aws');
  return { file, op: await operator({ attach: [{ cuu: '180', file }] }) };
}

test('VOLUME lists disks and tapes in the columns of z/VSE', async () => {
  const { op } = await withTape();
  expect((await op.type('VOLUME 140')).split('\n').slice(0, 2)).toEqual([
    'AR 0015 CUU  CODE DEV.-TYP   VOLID  USAGE   SHARED    STATUS    CAPACITY',
    'AR 0015 140  6E   3390-003  DOSRES  USED                             3339 CYL',
  ]);
  expect(await op.type('VOLUME SHARE1')).toMatch(/144 .* SHARED /);
  expect(await op.type('VOLUME TAPE')).toMatch(/180 {2}5400 3490 +\*NONE\* {2}UNUSED +SYNC +0 BLK\n.*181 .*NOT READY/);
  expect(await op.type('VOLUME TAPS')).toContain('DID YOU MEAN TAPE?');
});

test('MTC marks and moves a tape, and NOUNL keeps it on the drive', async () => {
  const { op, file } = await withTape();
  expect(await op.type('MTC WTM,180,3', 'VOLUME 180')).toMatch(/ 3 BLK/);
  expect(await op.type('MTC BSF,180', 'VOLUME 180')).toMatch(/ 2 BLK/);
  expect(await op.type('MTC FSF,180,5')).toContain('STOPPED AT THE END OF ITS DATA');
  expect(await op.type('NOUNL', 'MTC RUN,180', 'VOLUME 180')).toMatch(/ 0 BLK/);
  expect(await op.type('TAPE')).toContain('UNL=REW');
  expect(await op.type('TAPE UNL=UNL', 'MTC RUN,180', 'VOLUME 180')).toContain('NOT READY');
  // In an AWS image a tape mark is a header of six bytes with flag X'40'.
  expect(readFileSync(file).toString('hex')).toBe('000000004000'.repeat(3));
  expect(await op.type('MTC REW,180')).toContain("NO TAPE IS MOUNTED ON X'180'");
  expect(await op.type('MTC REW,140')).toContain('IS NOT A TAPE DRIVE');
});

test('ONLINE HOLD keeps a drive from the other system until OFFLINE', async () => {
  const { op } = await withTape();
  const on = async (name: string, ...lines: string[]) => op.player.address(name, {}).then(() => op.type(...lines));
  await on('SYSA', 'ONLINE 180,HOLD');
  expect(await on('SYSB', 'MTC REW,180')).toContain('0P03I');
  expect(await on('SYSA', 'OFFLINE 180', 'VOLUME 180')).toContain('DOWN');
  expect(await on('SYSB', 'MTC REW,180')).toBe('AR 0015 1I40I  READY');
  expect(
    await on('SYSB', 'NOASSGN', 'ONLINE 180,HOLD').then(() => on('SYSA', 'ONLINE 180', 'MTC REW,180')),
  ).not.toContain('0P03I');
});

test('OFFLINE takes a tape from its partition, and refuses a disk that is in use', async () => {
  const { op } = await withTape();
  await op.submit(exercise('USER', '4', ['PAUSE'], ['// ASSGN SYS005,180', '// ASSGN SYS006,142']));
  expect(await op.type('VOLUME 180')).toMatch(/\* {2}F4 /);
  expect(await op.type('OFFLINE 180', 'ONLINE 180', 'VOLUME 180')).toContain('UNUSED');
  expect(await op.type('OFFLINE 142')).toContain('IN USE BY F4');
  expect(await op.type('OFFLINE 140')).toContain('IN USE BY SYSRES');
  expect(await op.type('OFFLINE 143', 'DOIO 143,VOL1')).toContain("X'143' IS DOWN");
  expect(await op.type('STATUS 143')).toMatch(/SCHIB DEV[^]* 0143 [^]*DEVICE IS DOWN/);
});

test('neither OFFLINE nor DVCDN takes a device from the system or from POWER', async () => {
  const op = await operator();
  await op.type('S LST,00E,Q');
  for (const [cuu, user] of Object.entries({ '141': 'SYSREC', '144': 'THE SUPERVISOR', '00E': 'LST,00E' })) {
    expect(await op.type(`OFFLINE ${cuu}`)).toContain(`IS IN USE BY ${user}`);
    await op.submit(`// JOB DOWN\nDVCDN ${cuu}\n/&`);
    expect(op.log).toContain(`${cuu} is in use by ${user}`);
    await op.type('0 IGNORE');
  }
});

test('DOIO reads the label by name, by address and with its count', async () => {
  const op = await operator();
  const label = '00000000 E5D6D3F1 C4D6E2D9 C5E2';
  expect(await op.type('DOIO 140,VOL1')).toContain(`AR 0015  DATA WHICH WAS READ / PREPARED\n${label}`);
  expect(await op.type('DOIO 140,READ,CYL=0000000003')).toContain(label);
  expect(await op.type('DOIO 140,READ,CNT=0000000003')).toContain('00000000 00000000 03040050 E5D6D3F1 E5D6D3F1');
  expect(await op.type('DOIO 150,READ,BLK=1')).toContain('*VOL1FBA001');
  expect(await op.type('DOIO 150,READ,CYL=0000000003')).toContain('IS NOT A CKD DISK');
  // No record found is bit 4 of sense byte 1. Error recovery reads the sense bytes, which resets them.
  expect(await op.type('DOIO 140,READ,CYL=0000000009')).toMatch(/SNS= 00080000 .*\n +I\/O ERROR[^]*1I40I/);
  expect(await op.type('DOIO 140,CMD=04200020')).toContain('00000000 00000000 00000000');
});

test('DOIO WRITE changes a label, which NOAVR hides until ONLINE FORCE', async () => {
  const op = await operator();
  await op.type('NOAVR', 'DOIO 143,WRITE,CYL=0000000003', '15 4', '15 D5C5E6');
  expect(await op.type('VOLUME 143')).toContain('SYSWK3');
  expect(await op.type('ONLINE 143,FORCE', 'VOLUME 143')).toContain('NEWWK3');
});

test('DIAG 210 gives the class and type of a 3390, and its cylinders and heads', async () => {
  const op = await operator();
  expect(await op.type('DIAG 210,140')).toMatch(/00000000 0140003A 04820000 0482.*\n00000010 3990..33 90.{16}0D0B000F/);
  expect(await op.type('DIAG 8,140')).toContain('DIAG 8 IS NOT SUPPORTED');
});
