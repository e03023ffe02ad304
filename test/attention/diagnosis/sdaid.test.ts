import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { awsImage } from '../../support/tapes.js';
import { runJobs, vse } from '../../support/vse.js';
import {
  blocksOf,
  dosvsdmp,
  HOST_TAPES,
  inClass,
  job,
  operate,
  randomNumbers,
  scratchFile,
  sdaid,
  step,
  work,
  WRITE_TAPE,
} from './decks.js';

const PRINT = job('PRINT', dosvsdmp('PRINT SDAID TAPE=181 FILE=1'));

async function traced(traces: string[], ...lines: string[]) {
  return (await operate([...sdaid('OUTDEV P=02E', ...traces), ...lines, 'ENDSD'])).printed;
}

test('the trace of a failed write has the CSW and CCB of the message, each retry, and the sense after each', async () => {
  const { log, listingOf } = await operate([
    '.mount 180 a.aws',
    '.mount 181 t.aws',
    ...sdaid('OUTDEV T=181', 'TRACE IO UNIT=180 OUTPUT=(TOD, CCWD=64)', 'TRACE SIO UNIT=180 OUTPUT=CCWD=4'),
    '.fault 180 data-check',
    WRITE_TAPE,
    'ENDSD',
    PRINT,
  ]);
  const [, first, second, ccb, sense] = /CCSW=01(\w{8})(\w{8}) CCB=(\w+)\n +SNS= (.*)/.exec(log);
  const entries = listingOf('PRINT').split(/^(?=SSCH|I\/O)/m);
  const failed = entries.flatMap((entry, index) => (entry.includes(`CSW =${first} ${second}`) ? [index] : []));
  expect(failed).toHaveLength(4);
  for (const index of failed) {
    // FIRS in EBCDIC, and SYS030 as X'011E'.
    expect(entries[index - 1]).toMatch(/---CCW DATA---\n +\w{8} C6C9D9E2 +\*FIRS\*/);
    expect(entries[index]).toMatch(new RegExp(`TOD = 2026.015 08.00.\\S+\\n +CCB= 00${ccb} \\w{8} 0E00011E`));
    expect(entries[index + 2]).toMatch(new RegExp(`CCW= \\w{8} 04.*\\n.*\\n +\\w{8} ${sense}`));
  }
});

test('AREA, a continued line and OCCURRENCE choose the events, and STOPSD leaves a gap', async () => {
  const locker = (name: string) => work(`LOCK '${name}'`);
  const text = await traced(
    ['TRACE LOCK AREA=F4 -', 'RESOURCE=N* OPTION=OCCURRENCE=1:3'],
    locker('NOTF4'),
    inClass('4', locker('OTHER')),
    inClass('4', locker('N1')),
    'STOPSD',
    inClass('4', locker('N2')),
    'STRTSD',
    inClass('4', locker('N3')),
  );
  expect([...text.matchAll(/^(\w+) F4 .* NAME=(\w+)/gm)].map(([, verb, name]) => `${verb} ${name}`)).toEqual([
    'LOCK N1',
    'UNLOCK N1',
    'LOCK N3',
  ]);
  expect(text).not.toContain('NOTF4');
});

test('SVC, PGMLOAD and CANCEL are traced, and GREG has the operands of GETVIS', async () => {
  const traces = [
    'TRACE SVC=(18 6E) OPTION=NOJCL',
    'TRACE PGMLOAD',
    'TRACE CANCEL',
    'TRACE GETVIS SUBPOOL=MINE OUTPUT=GREG',
  ];
  const text = await traced(traces, work('WAIT 1', "LOCK 'A'", 'GETVIS 256 SUBPOOL=MINE', 'ABEND'));
  expect(text).toMatch(/PGMLOAD BG .*NAME=EXERCISE[^]*SVC 18 BG[^]*SVC 6E BG[^]*\nCANCEL BG .*JOB=WORK PHASE=EXERCISE/);
  expect(text).toMatch(/ADDR=(\w{8}) LENGTH=00000100 RC=00\n +GR 0-7 +00000100 \1 /);
  expect(text).not.toMatch(/SVC (00|3D)/);
});

test('a GETVIS trace ends with what a plain count of the cards says was never freed', async () => {
  const random = randomNumbers(7);
  const held: [string, number][] = [];
  const cards = Array.from({ length: 120 }, () => {
    if (random(3) === 0 && held.pop()) return 'FREEVIS';
    const [subpool, bytes] = [`POOL${random(3)}`, 128 * (1 + random(40))];
    held.push([subpool, bytes]);
    return `GETVIS ${bytes} SUBPOOL=${subpool}${subpool === 'POOL2' ? ' SVA' : ''}`;
  });
  const text = await traced(['TRACE GETVIS SUBPOOL=POOL*'], work(...cards), work(...cards));
  for (const [subpool, area] of [
    ['POOL0', 'BG'],
    ['POOL1', 'BG'],
    ['POOL2', 'SVA'],
  ]) {
    const sizes = held.filter(([name]) => name === subpool).map(([, bytes]) => bytes);
    const total = sizes.reduce((a, b) => a + b);
    expect(text).toMatch(new RegExp(`^${subpool} +EXERCISE +WORK +${area} +${2 * sizes.length} +${2 * total} `, 'm'));
  }
});

test('a full tape puts the system into the wait, and no entry is lost between the tapes', async () => {
  const { log, jobs, codes } = await operate([
    '.mount 181 one.aws',
    ...sdaid('OUTDEV T=181', 'TRACE LOCK RESOURCE=A'),
    '.idle',
    '.fault 181 end-of-tape',
    work('REPEAT 5', "LOCK 'A'", "UNLOCK 'A'", 'WAIT 1', 'END'),
    '.never /EOJ WORK/',
    '.key EXTERNAL',
    '.idle',
    '.never /EOJ WORK/',
    '.mount 181 two.aws',
    '.key EXTERNAL',
    '.idle',
    'ENDSD',
    PRINT,
    '.mount 181 one.aws',
    PRINT,
  ]);
  expect(log).toMatch(/PSW 000A0000 00EEEEEE: .*the tape is full[^]*no tape is mounted/);
  expect(codes).toEqual([0, 0, 4]);
  expect((jobs[1].listing + jobs[2].listing).match(/^(UN)?LOCK BG/gm)).toHaveLength(10);
});

test('the buffer keeps the latest entries, for DUMP BUFFER and for IJBXSDA', async () => {
  const { printed, listingOf } = await operate([
    ...sdaid('OUTDEV BU=4', 'TRACE LOCK'),
    work("LOCK 'OLDEST'", "UNLOCK 'OLDEST'", 'REPEAT 50', "LOCK 'A'", "UNLOCK 'A'", 'END', "LOCK 'LATEST'"),
    'ENDSD',
    'DUMP BUFFER,02E',
    '.mount 181 d.aws',
    'DUMP SUP,181',
    job(
      'READ',
      step(
        'INFOANA',
        'DUMP NAME SYSDUMP.BG.A',
        'SELECT DUMP ONLOAD',
        'VOLID X 181',
        'SELECT DUMP VIEWING',
        'CALL IJBXSDA',
      ),
    ),
  ]);
  for (const text of [printed, listingOf('READ')]) {
    expect([text.includes('LATEST'), text.includes('OLDEST')]).toEqual([true, false]);
  }
});

test('HALT waits for the restart key, and TERMINATE ends the trace', async () => {
  const { log, codes } = await operate([
    ...sdaid('OUTDEV BU=8', 'TRACE LOCK RESOURCE=A OPTION=(HALT OCC=1)', 'TRACE LOCK RESOURCE=B OPTION=TERMINATE'),
    work("LOCK 'A'", "SAY 'BETWEEN'", "LOCK 'B'"),
    '.never /BETWEEN$/',
    '.key RESTART',
    '.idle',
  ]);
  expect(log).toMatch(/WAIT STATE[^]*BETWEEN[^]*SDAID HAS ENDED. 2 EVENTS/);
  expect(codes).toEqual([0]);
});

test('a wait state holds new and resumed partitions too, and leaves a SUSPEND in force', async () => {
  const { log } = await operate([
    ...sdaid('OUTDEV BU=8', 'TRACE LOCK RESOURCE=A OPTION=(HALT OCC=1)'),
    work("LOCK 'A'", "SAY 'OLD RAN'"),
    inClass('C', work("SAY 'NEW RAN'")),
    'SUSPEND BG',
    'RESUME BG',
    '.idle',
    '.never /RAN$/',
    'SUSPEND BG',
    'D RDR',
    '.key RESTART',
    '.idle',
    '.expect /NEW RAN$/',
    '.never /OLD RAN$/',
    'RESUME BG',
    '.idle',
  ]);
  expect(log).toMatch(/EMU8011I[^]*OLD RAN/);
});

test.each(['CANCEL', 'PGMCHECK'])("HALT at a %s leaves the program's storage to look at", async (event) => {
  const { printed, codes } = await operate([
    ...sdaid('OUTDEV BU=8', `TRACE ${event} OPTION=HALT`),
    work("STORE 'STILL HERE'", 'ABEND'),
    'DUMP BG,02E',
    '.key RESTART',
    '.idle',
  ]);
  expect(printed).toContain('STILL HERE');
  expect(codes).toEqual(['canceled']);
});

test('MTC does not move the tape of a trace', async () => {
  const { log, listingOf } = await operate([
    '.mount 181 trace.aws',
    ...sdaid('OUTDEV T=181', 'TRACE LOCK RESOURCE=A'),
    work("LOCK 'A'"),
    'MTC REW,181',
    'ENDSD',
    job('PRINT', dosvsdmp('PRINT SDAID TAPE=181')),
  ]);
  expect(log).toContain('IN USE BY SDAID');
  expect(listingOf('PRINT')).toMatch(/START OF SDAID TRACE\nLOCK[^]*END OF SDAID TRACE/);
});

test('without an operator, DTRIATTN starts the trace and the shut-down ends it', async () => {
  const setUp = step('SDAID', '* A COMMENT', `${'outdev p=02e'.padEnd(72)}SDA00020`, 'TRACE GETVIS');
  const { printouts } = await runJobs(
    job('ALL', setUp, "// EXEC DTRIATTN,PARM='STARTSD'", step('EXERCISE', 'GETVIS 128 SUBPOOL=LEAK')),
  );
  expect(printouts[0].listing).toMatch(/NEVER FREED\n.*\nLEAK +EXERCISE +ALL[^]*END OF SDAID TRACE/);
});

test.each([
  ['TRACE INSTRUCTION', 'TRACE INSTRUCTION IS NOT SUPPORTED'],
  ['TRACE BR AREA=BG', 'TRACE BRANCH IS NOT SUPPORTED'],
  ['TRACE STORAGE ADDR=0:*', 'TRACE STORAGE IS NOT SUPPORTED'],
  ['TRACE IO UNIT=999', 'NO DEVICE AT 999'],
  ['TRACE LOCK UNIT=180', 'UNIT GOES WITH TRACE IO OR SSCH'],
  ['TRACE IO OUTPUT=(TOD', 'NOT OF THE FORM'],
  ['TRACE IO OUTPUT=PSW', 'NOT PSW'],
  ['TRACE IO -', 'ENDS WITH A HYPHEN'],
  ['OUTDEV T=140', 'NO TAPE AT 140'],
  ['CONSTRUCTOR', 'NOT CONSTRUCTOR'],
])('the card %s is refused, and nothing is set up', async (card, reason) => {
  const { log, codes } = await operate([job('BAD', step('SDAID', 'OUTDEV P=02E', 'TRACE SVC', card)), 'STARTSD']);
  expect(log).toContain(reason);
  expect(log).toContain('SDAID IS NOT SET UP\nAR 0015 1I40I');
  expect(codes).toEqual([8]);
});

test('a trace tape from another run is printed as far as it goes, however it is damaged', async () => {
  const [whole, damaged] = [scratchFile('t.aws'), scratchFile('d.aws')];
  const locking = work('REPEAT 4', "LOCK 'A'", "UNLOCK 'A'", 'WAIT 1', 'END');
  await operate(
    [`.mount 181 ${whole}`, ...sdaid('OUTDEV T=181', 'TRACE LOCK RESOURCE=A OUTPUT=(TOD GREG)'), locking, 'ENDSD'],
    HOST_TAPES,
  );
  const blocks = blocksOf(whole);
  const print = async (image: Buffer) => {
    writeFileSync(damaged, image);
    const { job, log, listing } = await runJobs(PRINT, { attach: [{ cuu: '181', file: damaged }] });
    return { status: job.status, rc: job.maxRc, log, entries: listing.match(/^(UN)?LOCK BG/gm)?.length ?? 0 };
  };
  expect(await print(awsImage(blocks))).toMatchObject({ rc: 0, entries: 8 });
  for (const image of [awsImage(blocks.slice(0, 3)), awsImage(blocks.slice(0, 4)).subarray(0, -9)]) {
    const { rc, log, entries } = await print(image);
    expect([rc, entries > 0 && entries < 8]).toEqual([4, true]);
    expect(log).toContain('THE TRACE IS CUT SHORT');
  }
  for (const other of [[Buffer.from('x')], [Buffer.alloc(80), null], [null], []]) {
    expect(await print(awsImage(other))).toMatchObject({
      rc: 8,
      log: expect.stringContaining('IS NOT AN SDAID TRACE'),
    });
  }
  const random = randomNumbers(3);
  for (let round = 0; round < 12; round++) {
    const spoiled = blocks.map(
      (block) => block && Buffer.from(block.map((byte, at) => (at > 11 && random(40) === 0 ? random(256) : byte))),
    );
    expect((await print(awsImage(round % 3 ? spoiled : [blocks[0], blocks[1].subarray(0, 11 + round)]))).status).toBe(
      'ended',
    );
  }
});

test("vse check finds SDAID's wrong cards, and puts a wrong PARM on its EXEC statement", () => {
  const input = job(
    'BAD',
    step('SDAID', 'OUTDEV P=02E', 'TRACE GETVIS -', ' AREA=F2', 'TRACE BRANCH', 'READY', 'TRACE LOCK'),
    step('SDAID', 'TRACE LOCK'),
    step('SDAID', 'OUTDEV BU=8', 'TRACE LOCK'),
    ...['INFOANA', 'DFHCSDUP', 'DFHSIP'].map((phase) => `// EXEC ${phase},PARM='X'`).flatMap((card) => [card, '/*']),
  );
  const { stdout } = vse(['check', '-'], { input });
  expect([...stdout.matchAll(/:(\d+):\d+: error/g)].map(([, line]) => Number(line))).toEqual([6, 8, 11, 17, 19, 21]);
});
