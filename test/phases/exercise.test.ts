import { expect, test } from 'vitest';
import { playScript, runJobs } from '../support/vse.js';

const exercise = (cards: string, define = 'KEYS(4 0) RECORDSIZE(12 12)') =>
  runJobs(`
// JOB TEST
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// DLBL F,'TEST.F',,VSAM
// EXEC IDCAMS,SIZE=AUTO
  DEFINE CLUSTER (NAME(TEST.F) VOLUMES(SYSWK1) CYLINDERS(80 10) -
         ${define})
/*
// EXEC EXERCISE${cards}
/*
/&
`).then(({ job, log }) => ({
    log,
    rc: job.steps[1].rc,
    lines: job.listing
      .split('// EXEC EXERCISE\n')[1]
      .split('\n')
      .filter((line) => line.includes(' RC='))
      .map((line) => line.replace(/ +RC=/, ' RC=')),
    listing: job.listing,
  }));

test('each card is listed with its codes and its result, and a failed one makes the step end with 8', async () => {
  const { lines, rc } = await exercise(`
OPEN F OUTPUT
PUT F 'AAAA0010'
PUT F 'BBBB0020 b'
CLOSE F
open f output
ADD F KEY='AAAA' POS=5 LEN=4 BY=-3
GET F KEY='AAAA'
GET F NEXT UPDATE
ERASE F
GET F KEY='BBBB'
PUT F 'AAAA'
CHECK F KEY='AAAA' 'AAAA0007'`);
  expect(lines.slice(5)).toEqual([
    "ADD F KEY='AAAA' POS=5 LEN=4 BY=-3 RC=0 CODE=X'00' VALUE=7",
    "GET F KEY='AAAA' RC=0 CODE=X'00' RECORD='AAAA0007'",
    "GET F NEXT UPDATE RC=0 CODE=X'00' RECORD='BBBB0020 b'",
    "ERASE F RC=0 CODE=X'00'",
    expect.stringContaining("GET F KEY='BBBB' RC=8 CODE=X'10'"),
    expect.stringContaining("PUT F 'AAAA' RC=8 CODE=X'08'"),
    "CHECK F KEY='AAAA' 'AAAA0007' RC=0 CODE=X'00' RECORD='AAAA0007'",
  ]);
  expect(rc).toBe(8);
});

test.each([
  ['KSDS', 'KEYS(8 2) RECORDSIZE(40 80)'],
  ['RRDS', 'NUMBERED RECORDSIZE(40 40)'],
])('FILL SHUFFLE writes every number once into a %s, and PROBE finds them', async (_, define) => {
  const { lines, rc } = await exercise(
    '\nOPEN F OUTPUT\nFILL F COUNT=600 SHUFFLE\nCLOSE F\nOPEN F INPUT LSR\nSCAN F\nPROBE F COUNT=900 RANGE=600',
    define,
  );
  expect(lines.slice(-2)).toEqual([expect.stringContaining('RECORDS=600 '), expect.stringContaining('RECORDS=900 ')]);
  expect(rc).toBe(0);
});

// IBM's measurements of NSR and LSR buffering use 100,000 records of 500 bytes, eight to a 4K control interval.
test('SCAN counts one EXCP for each CI without read-ahead, and far fewer with more buffers', async () => {
  const scans = ['BUFND=2', 'LSR', 'BUFND=10', 'BUFND=20'].map(
    (buffers) => `\nOPEN F INPUT ${buffers}\nSCAN F\nCLOSE F`,
  );
  const { listing } = await exercise(
    `\nOPEN F OUTPUT\nFILL F COUNT=100000\nCLOSE F${scans.join('')}`,
    'KEYS(10 0) RECORDSIZE(500 500)) DATA (CISZ(4096)',
  );
  const [two, lsr, ten, twenty] = [...listing.matchAll(/SCAN F .*RECORDS=100000 EXCPS=(\d+)/g)].map((match) =>
    Number(match[1]),
  );
  expect([two, lsr]).toEqual([12_500, 12_500]);
  expect(ten).toBeLessThanOrEqual(2500);
  expect(twenty).toBeLessThanOrEqual(1250);
});

test('inside REPEAT only failures and totals are listed', async () => {
  const { lines } = await exercise("\nREPEAT 2\nGETVIS 100\nUNLOCK 'NONE'\nEND");
  expect(lines).toEqual([
    "UNLOCK 'NONE' RC=4 CODE=X'04'",
    "UNLOCK 'NONE' RC=4 CODE=X'04'",
    "REPEAT 2 RC=8 CODE=X'00' CARDS=4 FAILED=2",
  ]);
});

test('a subtask waits for the lock of its main task, and JOIN for the subtask', async () => {
  const { log, rc } = await exercise(
    "\nLOCK 'A'\nATTACH SUB\nLOCK 'A' FAIL=WAIT\nSAY 'SECOND'\nEND\nWAIT 1\nSAY 'FIRST'\nUNLOCK 'A'\nJOIN\nSAY 'THIRD'",
  );
  expect(log.match(/FIRST|SECOND|THIRD/g)).toEqual(['FIRST', 'SECOND', 'THIRD']);
  expect(rc).toBe(0);
});

test('a wrong card is shown with its column, and no card runs', async () => {
  const { listing, log, rc } = await exercise("\nSAY 'RAN'\nOPEN F OUTPUT BUFFND=2\nREPEAT 3");
  expect(listing).toMatch(/CARD 2 COLUMN 15: BUFFND .*did you mean BUFND.*CARD 3 COLUMN 1: this block has no END/s);
  expect([log.includes('RAN'), rc]).toEqual([false, 16]);
});

test('UNLOCK takes a mode only with CHANGE, which alone gives it an effect', async () => {
  const { listing, rc } = await exercise("\nUNLOCK 'A' CHANGE CONTROL=S\nUNLOCK 'A' CONTROL=S");
  expect(listing.match(/CARD \d COLUMN .*/g)).toEqual([expect.stringMatching(/^CARD 2 COLUMN 12: CONTROL .*CHANGE/)]);
  expect(rc).toBe(16);
});

test.each([
  ['direct reads', 'OPEN F INPUT', 'PROBE F COUNT=100000 RANGE=500'],
  ['inserts', 'OPEN F OUTPUT', 'FILL F COUNT=9000 FIRST=501 SHUFFLE'],
])('CANCEL ends a job that does nothing but %s', async (_, open, card) => {
  const { job } = await playScript(`.submit job\n.until /PAUSED/\n0\n.wait 0.2\nCANCEL BG,NODUMP\n.file job
// JOB TEST
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// DLBL F,'TEST.F',,VSAM
// EXEC IDCAMS,SIZE=AUTO
  DEFINE CLUSTER (NAME(TEST.F) VOLUMES(SYSWK1) CYLINDERS(5) -
         KEYS(4 0) RECORDSIZE(200 200))
/*
// EXEC EXERCISE
OPEN F OUTPUT
FILL F COUNT=500
CLOSE F
${open}
PAUSE
${card}
/*
/&
.end`);
  expect(job.status).toBe('canceled');
  expect(job.listing).not.toContain(card);
});
