// ICKDSF, with LVTOC to show what it has written.
import { expect, test } from 'vitest';
import { check } from '../../phases/ickdsf/index.js';
import { hercules, herculesTest } from '../support/peers.js';
import { init, listOn, site, STOCKED } from './small-disks.js';

test('INIT puts the VTOC where it is told, and LVTOC maps the volume', async () => {
  const { codes, listing } = await site().run(`
// ASSGN SYS004,200
${init("SYSNAME(SYS004) VERIFY(*NONE*) -\n   VOLID(WORK01) VSEVTOC(X'A',2,3) /* CYLINDER 10 */")}
// DLBL LIB,'MY.LIBRARY',2030/100
// EXTENT SYS004,WORK01,1,0,15,20
// EXEC LIBR,PARM='DEFINE L=LIB'
// EXEC LVTOC`);
  expect(codes, listing).toEqual([0, 0, 0]);
  expect(listing).toContain("ICK01314I VTOC IS LOCATED AT CCHH=X'000A 0002' AND IS     3 TRACKS.");
  expect(listing).toMatch(/^MY.LIBRARY +WORK01 +1 2026\/015 2030\/100 .* 1\/00 +2\/04 +15 +20$/m);
  expect(listing).toMatch(/VTOC \*\*\* +10\/02 +10\/04 +152 +3\n.*FREE SPACE \*\*\* +10\/05 +19\/14 +155 +145\n/);
  expect(listing).toContain('1 FILES, 147 UNUSED LABELS, 276 OF 300 TRACKS FREE');
});

test('INIT keeps a volume that has files, is another than expected, or is needed by the system', async () => {
  const { codes, listing } = await site('9336').run(`${STOCKED}
${init('UNIT(200) NOVERIFY')}
${init('UNIT(200) VERIFY(OTHER) PURGE')}
${init('UNIT(200) NOVERIFY PURGE FBAVTOC(35999,100)')}
${init('UNIT(140) NOVERIFY PURGE')}
${init('UNIT(144) NOVERIFY PURGE')}
// EXEC ICKDSF
 REFORMAT UNIT(200) VERIFY(FIRST) VOLID(NEWER)
/*
${listOn('NEWER')}
${init('UNIT(200) VERIFY(NEWER) PURGE')}
${listOn('NEWER')}`);
  expect(codes.slice(2), listing).toEqual([12, 12, 12, 12, 12, 0, 0, 0, 8]);
});

herculesTest('INIT makes a volume that Hercules lists', async () => {
  const { run, files } = site('3380');
  await run(STOCKED);
  expect(hercules('dasdls', [files[0]])).toMatch(/VOLSER=FIRST *\nMY.LIBRARY/);
});

test('the check of a deck reports each fault at its place', () => {
  const { findings, cardsRead } = check(
    [' INIT UNIT(200) NOVERIFY -', '   VOLD(A)', ' INIT NVFY', ' INSPECT', '/*', '/&'],
    undefined,
  );
  expect(findings.map(({ card, column, text }) => `${card}:${column} ${text}`)).toEqual([
    '1:4 VOLD is not a parameter of INIT; did you mean VOLID?',
    '2:2 INIT needs SYSNAME or UNITADDRESS',
    '3:2 INSPECT is not supported; the commands are INIT and REFORMAT',
  ]);
  expect(cardsRead).toBe(5);
});
