import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  blocksOf,
  directory,
  dosvsdmp,
  HOST_TAPES,
  infoana,
  job,
  LIST,
  online,
  onload,
  operate,
  randomNumbers,
  scan,
  scratchFile,
  step,
  TEXT_LINE,
  VIEW,
  WRITE_TAPE,
} from '../attention/diagnosis/decks.js';
import { awsImage } from '../support/tapes.js';
import { runJobs, vse } from '../support/vse.js';

describe('INFOANA', () => {
  const offload = (name: string, ...cards: string[]) => [
    `DUMP NAME SYSDUMP.BG.${name}`,
    'SELECT DUMP OFFLOAD',
    'VOLID SADUMP 182',
    ...cards,
    'RETURN',
  ];
  const listed = (listing: string) => [...listing.matchAll(/^SYSDUMP\.BG\.(\w+)/gm)].map(([, name]) => name);
  const TWO_DUMPS = [
    online('2'),
    '.mount 181 d.aws',
    'DUMP SUP,181',
    'DUMP F2,181',
    infoana(...onload('A', 'X 181'), ...onload('B', 'X 181', 2)),
  ];

  test('stacks dumps on a tape, and erases one unless told not to', async () => {
    const { listingOf } = await operate([
      ...TWO_DUMPS,
      '.mount 182 o.aws',
      infoana(...offload('A', 'ERASE NO'), ...offload('B'), ...LIST),
      scan('182'),
    ]);
    expect(listed(listingOf('INFO'))).toEqual(['A']);
    expect(directory(listingOf('SCAN'))).toEqual(['SUPERVISOR', 'F2-PARTITION']);
  });

  test.each([
    ['a tape with other data', ['.mount 180 o.aws', WRITE_TAPE, 'MTC RUN,180', '.mount 182 o.aws'], 'NO DUMP IS ADDED'],
    ['a tape that ends', ['.mount 182 o.aws', '.fault 182 end-of-tape'], 'TOO SMALL'],
    [
      'a tape of another name',
      ['.mount 182 o.aws', job('INT', '// UPSI 1', step('DITTO', '$$DITTO INT OUTPUT=182,VOLSER=OTHER'))],
      'IS OTHER, NOT SADUMP',
    ],
  ])('keeps a dump whose offload fails on %s, and goes no further', async (_, lines, reason) => {
    const { log, listingOf } = await operate([
      ...TWO_DUMPS,
      ...lines,
      infoana(...offload('A'), 'SELECT DUMP MANAGEMENT', 'DELETE'),
      infoana(...LIST),
    ]);
    expect(log).toContain(reason);
    expect(listed(listingOf('INFO'))).toEqual(['A', 'B']);
  });

  test('does nothing if a card is wrong, and never onloads over a dump', async () => {
    const { log, listingOf, codes } = await operate([
      ...TWO_DUMPS,
      infoana('SELECT DUMP MANAGEMENT', 'DUMP NAME SYSDUMP.BG.A', 'DUMP NAME SYSDUMP.B', 'DELETE'),
      infoana(...onload('A', 'X 181', 2)),
      infoana(...onload('C', 'X 181', 3)),
      infoana('DUMP NAME SYSDUMP.BG.C', ...VIEW),
      infoana(...LIST),
    ]);
    expect(log).toMatch(/DONE NOTHING: CARD 3[^]*EXISTS[^]*NO FILE 3[^]*NO DUMP SYSDUMP.BG.C/);
    expect(listingOf('INFO')).toMatch(/BG\.A .* SUPERVISOR\n.*BG\.B .* F2-PARTITION\n\n/);
    expect(codes.slice(2)).toEqual([8, 8, 8, 8, 0]);
  });

  test('has its cards, and those of IKQVEDA and the PARM of DOSVSDMP, checked by vse check', () => {
    const cards = [
      'DELETE',
      'DUMP NAME SYSDUMP.BG.A',
      'SELECT DUMP VIEWING',
      ' CALL DFHPD410',
      ' PRNT FORMAT',
      ' PRINT 20 10',
      'SELECT DUMP ONLOAD',
      'RETURN',
    ];
    const input = job(
      'BAD',
      step('INFOANA', ...cards),
      dosvsdmp('SCAN'),
      step("IKQVEDA,PARM='SYSIPT'", ' ENABLE SNAP=2'),
    );
    const { stdout } = vse(['check', '-'], { input });
    expect([...stdout.matchAll(/:(\d+):\d+: error/g)].map(([, line]) => Number(line))).toEqual([
      3, 6, 7, 8, 10, 12, 14,
    ]);
    expect(stdout).toContain('DID YOU MEAN PRINT?');
  });

  test('reads a dump from another run by its bytes alone, however it is damaged', async () => {
    const [whole, damaged] = [scratchFile('d.aws'), scratchFile('e.aws')];
    const dumping = [`.mount 181 ${whole}`, 'DUMP SUP,181', 'MTC BSF,181', 'DUMP F2,181'];
    await operate(
      ['SDAID', 'OUTDEV BU=4', 'TRACE SVC', 'READY', 'STARTSD', online('2', 5, "LOCK 'KEPT'"), ...dumping],
      { ...HOST_TAPES, clock: '2025-03-04T05:06:00' },
    );
    const read = async (image: Buffer) => {
      writeFileSync(damaged, image);
      const result = await runJobs(infoana(...onload('A', 'X 181'), ...VIEW), {
        attach: [{ cuu: '181', file: damaged }],
      });
      expect(result.job.status).toBe('ended');
      return { rc: result.job.maxRc, text: result.listing };
    };
    const blocks = blocksOf(whole);
    for (const image of [readFileSync(whole), awsImage([null, ...blocks])]) {
      const { rc, text } = await read(image);
      expect(text).toMatch(
        /JOB JOBF2 PHASE EXERCISE +82 .*EXERCISE PAUSED[^]*KEPT .*\n +HELD EXCLUSIVELY BY F2[^]*SVC 6E F2[^]*05:06:00 DUMP SUP,181[^]*TAKEN 03\/04\/2025/,
      );
      expect([rc, TEXT_LINE.test(text)]).toEqual([0, true]);
    }
    for (const image of [awsImage(blocks.slice(0, 5)), readFileSync(whole).subarray(0, 5 * 4118 + 99)]) {
      expect(await read(image)).toEqual({
        rc: 4,
        text: expect.stringMatching(/CUT SHORT AFTER 5 RECORDS[^]*F2 TASK 0023 JOB JOBF2/),
      });
    }
    const newer = Buffer.from(blocks[0]).fill(9, 0x1007, 0x1008);
    for (const [other, reason] of [
      [[Buffer.alloc(80)], '80 BYTES'],
      [blocks.slice(1), 'NOT THE START'],
      [[newer], 'NEWER RELEASE'],
      [[], 'NONE HAS BEEN'],
    ] as const) {
      expect(await read(awsImage([...other]))).toEqual({
        rc: 8,
        text: expect.stringMatching(new RegExp(`HOLDS NO DUMP: .*${reason}`)),
      });
    }
    const random = randomNumbers(11);
    for (let round = 0; round < 8; round++) {
      const spoil = (byte: number, at: number) =>
        at > 15 && at < 4096 && byte !== 0 && random(4 + 8 * round) === 0 ? random(256) : byte;
      expect((await read(awsImage(blocks.map((block) => block && Buffer.from(block.map(spoil)))))).rc).toBe(0);
    }
  });
});
