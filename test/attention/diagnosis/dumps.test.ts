// Dumps at a cancel, by the DUMP command, and stand-alone.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { runJobs, vse } from '../../support/vse.js';
import {
  blocksOf,
  directory,
  dosvsdmp,
  HOST_TAPES,
  inClass,
  infoana,
  job,
  LIST,
  online,
  onload,
  operate,
  scan,
  scratchFile,
  step,
  TEXT_LINE,
  VIEW,
  WRITE_TAPE,
} from './decks.js';

const labels = (volser: string, start: number, size: number) =>
  [
    `// ASSGN SYS013,DISK,VOL=${volser},SHR`,
    "// DLBL IJSYSDI,'DUMP.PROGRAM',0,SD",
    `// EXTENT SYS013,${volser},1,0,${start},${start}`,
    "// DLBL IJSYSDU,'DUMP.FILE',0,SD",
    `// EXTENT SYS013,${volser},1,0,${2 * start},${size}`,
  ].join('\n');
const create = (...extent: Parameters<typeof labels>) =>
  job('CREATE', labels(...extent), dosvsdmp('CREATE DUMP DEVICE=SYS013'));
const takeDump = (cuu: string) => [`REIPL ${cuu},NOPROMPT`, '.idle', '.system SYSA'];

describe('a canceled program', () => {
  const abend = (options: string) =>
    job('ABEND', `// OPTION ${options}`, step('EXERCISE', "STORE 'NEEDLE'", "LOCK 'MINE'", 'ABEND'));

  test.each([
    ['NODUMP', false, false],
    ['PARTDUMP', true, false],
    ['DUMP', true, true],
  ])('prints what OPTION %s asks for', async (option, partition, supervisor) => {
    const { listing } = await runJobs(abend(option));
    expect([TEXT_LINE.test(listing), /^000[0-9A-F]{5} .*\*TIB /m.test(listing)]).toEqual([partition, supervisor]);
    expect(/MINE .*\n +HELD EXCLUSIVELY BY BG TASK 0021 JOB ABEND/.test(listing)).toBe(partition);
  });

  test('dumps into the library under OPTION SYSDUMP, and onto SYSLST if that fails', async () => {
    const { listingOf, jobs } = await operate([
      abend('PARTDUMP,SYSDUMP'),
      abend('PARTDUMP,SYSDUMP'),
      infoana(...LIST, 'DUMP NAME SYSDUMP.BG.DBG00002', ...VIEW),
      job('DROP', step('LIBR', 'DELETE SUBLIB=SYSDUMP.BG')),
      abend('PARTDUMP,SYSDUMP'),
    ]);
    expect(jobs[0].listing).not.toMatch(TEXT_LINE);
    expect(listingOf('INFO')).toMatch(/DBG00001 +ABEND .* ABEND .*BG-PARTITION\n.*DBG00002/);
    expect(listingOf('INFO')).toMatch(TEXT_LINE);
    expect(jobs[4].listing).toMatch(TEXT_LINE);
  });

  test("has the source line of the user's exception in its dump, and no other job is touched", async () => {
    const file = scratchFile('boom.js');
    writeFileSync(file, 'export default function* (vse) {\n  yield* vse.diagnosis.dump("ASKED FOR"); null.x;\n}\n');
    const input =
      job('BOOM', '// OPTION PARTDUMP', '// EXEC BOOM') + inClass('4', job('OTHER', step('EXERCISE', 'WAIT 1')));
    const { jobs } = JSON.parse(vse(['run', '-', '--json', '--phases', path.dirname(file)], { input }).stdout);
    expect(jobs[0].listing).toMatch(
      /DUMP TYPE SDUMP[^]*ASKED FOR[^]*DUMP TYPE ABEND[^]*AT LINE 2 OF boom.js[^]*PHASE BOOM .* BEING CANCELED/,
    );
    expect(jobs.map(({ status }) => status)).toEqual(['canceled', 'ended']);
  });
});

test('DUMP prints a partition or a range, and refuses what it cannot do', async () => {
  const wrong = ['DUMP F2,140', 'DUMP F2,181', 'DUMP F2', 'DUMP SVA,02E', '15 IKQVSAM'];
  const { printed, log } = await operate([online('2'), 'DUMP F2,02E', 'DUMP F2,600000-600005,02E', ...wrong]);
  expect(printed).toMatch(TEXT_LINE);
  expect(printed).toMatch(/^00600000 D5C5C5C4 D3C5 +\*NEEDLE\*$/m);
  expect(log).toMatch(/NEITHER A PRINTER NOR A TAPE[^]*'181' IS NOT READY[^]*IKQVSAM/);
  expect(log.match(/1I51I/g)).toHaveLength(2);
});

describe('a stand-alone dump', () => {
  test('on tape has the records that IBM shows, a file for each partition by priority, and cuts the power', async () => {
    const tape = scratchFile('sa.aws');
    const { log, codes } = await operate(
      [
        `.mount 181 ${tape}`,
        job('CREATE', dosvsdmp('CREATE DUMP DEVICE=181')),
        online('2', 9),
        online('3', 0),
        online('4', 1),
        ...takeDump('181'),
      ],
      HOST_TAPES,
    );
    expect(log).toMatch(/4G34I STAND-ALONE DUMP IN PROGRESS ON TAPE 181\n.*4G10I[^]*JOBF2 .* WAS RUNNING/);
    expect(codes).toEqual([0, 'waiting', 'waiting', 'waiting']);
    const files: Buffer[][] = [[]];
    for (const block of blocksOf(tape)) void (block ? files.at(-1).push(block) : files.push([]));
    const dumps = files.slice(1).filter((file) => file.length > 0);
    const hexAt = (record: Buffer, at: number, length: number) => record.toString('hex', at, at + length).toUpperCase();
    for (const records of dumps) {
      expect(records.every(({ length }) => length === 4112)).toBe(true);
      expect(records.map((record) => record.readUInt32BE()).join('')).toMatch(/^12+14$/);
      // SR9672, SADUMP and SCT6 ... LBD, where the course's hex dumps have them.
      expect([hexAt(records[0], 4, 6), hexAt(records[0], 0x3c, 8)]).toEqual(['E2D9F9F6F7F2', 'E2C1C4E4D4D74040']);
      expect([hexAt(records.at(-2), 4, 4), hexAt(records.at(-2), 0x14, 6)]).toEqual(['E2C3E3F6', 'D3C2C440002C']);
    }
    // The keys of F2, F1 and F4, at the page where each partition starts.
    const pageAt = (records: Buffer[], address: string) =>
      records.find((record) => hexAt(record, 0, 8) === `00000002${address}`);
    expect(dumps.map((records) => pageAt(records, '00500000')?.[12] >> 4)).toEqual([0, 0xb, 0xc, 9]);
    expect(hexAt(pageAt(dumps[1], '00600000'), 0x10, 6)).toBe('D5C5C5C4D3C5');
  });

  test.each([
    ['SYSWK2', '142', 1, 10, 480],
    ['FBA001', '150', 100, 1800, 800],
  ])('on %s replaces the one before it, also in a copy of the file', async (volser, cuu, start, size, kilobytes) => {
    const copy = job(
      'COPY',
      labels(volser, start, size),
      '// UPSI 1',
      step('DITTO', '$$DITTO ST INPUT=SYS013,FILEIN=IJSYSDU,OUTPUT=181,RECFMOUT=F'),
    );
    const { log, jobs } = await operate([
      create(volser, start, size),
      scan(cuu),
      online('2'),
      online('3'),
      ...takeDump(cuu),
      scan(cuu),
      ...takeDump(cuu),
      scan(cuu),
      '.mount 181 copy.aws',
      copy,
      scan('181'),
    ]);
    expect(log).toContain(`4G27I DUMP FILE CAPACITY IS ${kilobytes} K BYTES`);
    expect(log).toContain('HOLDS NO DUMP: NONE HAS BEEN TAKEN');
    const second = [0, 'SUPERVISOR+SVA', 'F1-PARTITION'];
    expect(
      jobs.filter(({ name }) => name === 'SCAN').map(({ listing, maxRc }) => [maxRc, ...directory(listing)]),
    ).toEqual([[8], [0, 'SUPERVISOR+SVA', 'F3-PARTITION', 'F2-PARTITION', 'F1-PARTITION'], second, second]);
  });

  test('that is too large for its file says so, and keeps what fitted', async () => {
    const pages = Array.from({ length: 40 }, () => ['GETVIS 3968', "STORE 'MORE'"]).flat();
    const { log, listingOf, codes } = await operate([
      create('SYSWK2', 1, 4),
      online('2', 9, ...pages),
      ...takeDump('142'),
      scan('142'),
      infoana(...onload('A', 'DISK 142', 2), ...VIEW),
    ]);
    expect(log).toMatch(/TOO SMALL: IT HOLDS THE FIRST 48 OF \d+ RECORDS/);
    expect(log).not.toContain('4G10I');
    expect(listingOf('SCAN')).toContain('THE DUMP OF F2-PARTITION IS CUT SHORT');
    expect(listingOf('INFO')).toMatch(TEXT_LINE);
    expect(codes.slice(2)).toEqual([4, 4]);
  });

  test('is not taken to a device without the dump program, which cannot be put on a system disk', async () => {
    const { log, codes } = await operate([
      '.mount 180 a.aws',
      WRITE_TAPE,
      'MTC REW,180',
      'REIPL 180,NOPROMPT',
      'REIPL 142,NOPROMPT',
      create('DOSRES', 1, 4),
      job('CREATE', dosvsdmp('CREATE DUMP DEVICE=142')),
    ]);
    expect(log.match(/IS NOT AN IPL DEVICE/g)).toHaveLength(2);
    expect(log).toMatch(/DOSRES IS A SYSTEM VOLUME[^]*NO DLBL FOR IJSYSDI/);
    expect(codes).toEqual([0, 8, 8]);
  });
});

test('DUMP does not write into a running trace', async () => {
  const { log } = await operate([
    '.mount 181 t.aws',
    'SDAID',
    'OUTDEV T=181',
    'TRACE IO',
    'READY',
    'STARTSD',
    'DUMP SUP,181',
  ]);
  expect(log).toContain("X'181' IS IN USE BY SDAID");
});

test('a stand-alone dump has the supplied CICS region', async () => {
  const { listingOf } = await operate([
    '.mount 181 dump.aws',
    job('CREATE', dosvsdmp('CREATE DUMP DEVICE=181')),
    'R RDR,CICSICCF',
    '.idle',
    'REIPL 181,NOPROMPT',
    '.idle',
    '.system SYSA',
    job('SCAN', dosvsdmp('SCAN DEVICE=181')),
  ]);
  expect(listingOf('SCAN')).toMatch(/SADUMP +CICSICCF .*F2-PARTITION/);
});
