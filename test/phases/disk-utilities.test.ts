// ICKDSF, LVTOC and FCOPY, on small attached disks.
import * as fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { check as checkFcopy } from '../../phases/fcopy/index.js';
import { check as checkIckdsf } from '../../phases/ickdsf/index.js';
import { saveVolume } from '../../src/machine/disk/disk-store.js';
import { Volume } from '../../src/machine/disk/volume.js';
import { small } from '../machine/disk/images.js';
import { hercules, herculesTest, hostFiles, scratchFolder } from '../support/peers.js';
import { runJobs } from '../support/vse.js';

/** Two disks without labels on 200 and 201, and a tape on 180. */
function site(type = '3390') {
  const folder = scratchFolder();
  const attach = [
    ['200', 'first'],
    ['201', 'second'],
    ['180', 'tape.aws'],
  ].map(([cuu, name]) => ({ cuu, file: path.join(folder, name) }));
  for (const { file } of attach.slice(0, 2)) saveVolume(hostFiles, file, Volume.blank(small(type)));
  const run = async (steps: string) => {
    const result = await runJobs(`// JOB DISKS\n${steps.trim()}\n/&\n`, { attach });
    return { ...result, codes: result.job.steps.map(({ rc }) => rc) };
  };
  return { run, files: attach.map(({ file }) => file) };
}

const init = (parameters: string) => `// EXEC ICKDSF\n INIT ${parameters}\n/*`;
const fcopy = (from: string, to: string, statement: string) =>
  `// ASSGN SYS004,${from}\n// ASSGN SYS005,${to}\n// EXEC FCOPY\n ${statement}\n/*\n// RESET PROG`;
const STOCKED = `
${init('UNIT(200) NOVERIFY VOLID(FIRST)')}
// DLBL LIB,'MY.LIBRARY',99/366
// EXTENT ,FIRST,1,0,130,60
// EXEC LIBR
 DEFINE L=LIB
 DEFINE S=LIB.S
 ACCESS S=LIB.S
 CATALOG M.A
IT HAS ARRIVED
/+
/*`;
const listOn = (volser: string) =>
  `// DLBL LIB,'MY.LIBRARY'\n// EXTENT ,${volser}\n// EXEC LIBR,PARM='A S=LIB.S;L M.A'`;

describe('ICKDSF', () => {
  test('puts the VTOC where it is told, and LVTOC maps the volume', async () => {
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

  test('keeps a volume that has files, is another than expected, or is needed by the system', async () => {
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

  herculesTest('makes a volume that Hercules lists', async () => {
    const { run, files } = site('3380');
    await run(STOCKED);
    expect(hercules('dasdls', [files[0]])).toMatch(/VOLSER=FIRST *\nMY.LIBRARY/);
  });

  test('has its cards checked', () => {
    const { findings, cardsRead } = checkIckdsf(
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
});

describe('FCOPY', () => {
  describe.each(['3390', '9336'])('on a %s', (type) => {
    test.each([
      ['copies a volume', fcopy('200', '201', 'COPY VOLUME IV=FIRST NV=SECOND')],
      [
        'dumps and restores one',
        `${fcopy('200', '180', 'DUMP ALL')}\n${fcopy('180', '201', 'RESTORE ALL -\n  NV=SECOND')}`,
      ],
    ])('%s', async (_, steps) => {
      const { run, files } = site(type);
      const { codes, listing } = await run(`${STOCKED}\n${steps}\n${listOn('SECOND')}`);
      expect(new Set(codes), listing).toEqual(new Set([0]));
      expect(listing).toMatch(/^IT HAS ARRIVED$/m);
      expect(fs.statSync(files[1]).size).toBeLessThan(2 * fs.statSync(files[0]).size);
    });
  });

  test('leaves the output alone if it has files, is of another type, or the dump is cut short', async () => {
    const { run, files } = site();
    await run(`${STOCKED}\n${fcopy('200', '180', 'DUMP VOLUME')}`);
    const before = fs.readFileSync(files[0]);
    const { codes, log } = await run(
      `${fcopy('180', '200', 'RESTORE VOLUME')}\n${fcopy('180', '150', 'RESTORE VOLUME')}`,
    );
    expect(codes).toEqual([8, 8]);
    expect(log).toContain('EMU6302D VOLUME FIRST HAS UNEXPIRED FILE MY.LIBRARY');
    fs.truncateSync(files[2], fs.statSync(files[2]).size >> 1);
    expect((await run(fcopy('180', '200', 'RESTORE VOLUME NOPROMPT'))).job.status).toBe('canceled');
    expect(fs.readFileSync(files[0]).equals(before)).toBe(true);
  });

  test.each([
    [" DUMP FILE='A'", 7, 'DUMP FILE is not supported; DUMP takes VOLUME or ALL'],
    [' COPY VOLUME=SYSWK2', 7, 'VOLUME takes no value; IV and OV name the volumes'],
    [' COPY VOLUME NOVSAM', 14, 'NOVSAM is not supported with COPY'],
  ])('refuses %s by name', (card, column, text) => {
    expect(checkFcopy([card, '/*'], undefined).findings).toEqual([{ card: 0, column, severity: 'error', text }]);
  });
});
