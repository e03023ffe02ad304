import { expect, test } from 'vitest';
import { playScript } from '../support/vse.js';

const file = (name: string, jobClass: string, ...cards: string[]) =>
  [
    `.file ${name}`,
    `* $$ JOB JNM=${name},CLASS=${jobClass}`,
    `// JOB ${name}`,
    '// EXEC EXERCISE',
    ...cards,
    '/*',
    '/&',
    '* $$ EOJ',
    '.end',
    '',
  ].join('\n');

test('every wrong line and card is reported with its place before anything runs', async () => {
  const script = `STATUS\n.sumbit A\n.until /(/\n.wait soon\n.submit nowhere.jcl\n.submit A\n${file('A', '0', "SAY 'OK'", "LOCK 'X' FAIL=NEVER")}`;
  const lines = [];
  const failure = await playScript(script, { onConsole: (line) => lines.push(line) }).catch((error) => error);
  expect(failure.message.split('\n')).toEqual([
    expect.stringMatching(/^test\.vse:2:1: error: .*did you mean \.submit/),
    expect.stringMatching(/^test\.vse:3:1: error: Invalid regular expression/),
    expect.stringMatching(/^test\.vse:4:1: error: expected \.wait SECONDS/),
    expect.stringMatching(/^test\.vse:5:1: error: nowhere\.jcl: no such file/),
    expect.stringMatching(/^test\.vse:12:10: error: FAIL= is one of/),
  ]);
  expect(lines).toEqual([]);
});

test('an EXERCISE step in a member or in a job that IESINSRT punches is data, and the next one is checked', async () => {
  const script = `.submit A
.file A
// EXEC LIBR
ACCESS SUBLIB=PRD2.CONFIG
CATALOG ONE.PROC
// EXEC EXERCISE
/+
CATALOG TWO.PROC EOD=++
// EXEC EXERCISE
++
/*
// EXEC IESINSRT
// EXEC EXERCISE
#*
* $$ END
// EXEC EXERCISE
WRONG
/*
.end
`;
  await expect(playScript(script)).rejects.toThrow(/^test\.vse:17:1: error: WRONG is not a card of EXERCISE[^\n]*$/);
});

test('the card .END, which ends the overrides of CICS, does not end its .file', async () => {
  const { listing } = await playScript(`.submit A
.file A
// EXEC IDCAMS
 REPRO INFILE(SYSIPT) OUTFILE(SYSLST)
.END
/*
.end
`);
  expect(listing).toMatch(/^\.END$/m);
});

test('.until passes each line once, and fails when the system goes idle first', async () => {
  const { failures } = await playScript(
    `.submit A\n.until /PING/\n.until /PING/\n.until /PING/\nSTATUS\n${file('A', '0', "SAY 'PING'", "SAY 'PING'")}`,
  );
  expect(failures).toEqual([{ place: 'test.vse:4', text: expect.stringContaining('idle') }]);
});

test('nothing is answered by itself, and .expect sees the listing of a job that has not ended', async () => {
  const { failures, job } = await playScript(
    `.submit A\n.idle\n.expect /GETVIS 100 +RC=0/\n.never /EOJ A/\n${file('A', '0', 'GETVIS 100', 'PAUSE')}`,
  );
  expect(failures).toEqual([]);
  expect(job).toMatchObject({ status: 'waiting', explanation: expect.stringContaining('EXERCISE PAUSED') });
});

test('.wait moves the clock by just so much, also past a loop, which CANCEL then ends', async () => {
  const script = `.submit A B\n.wait 4\n.never /LATE/\n.wait 2\n.expect /LATE/\nCANCEL BG\n.until /EOJ A/\n`;
  const { failures, jobs } = await playScript(script + file('A', '0', 'LOOP') + file('B', '4', 'WAIT 5', "SAY 'LATE'"));
  expect(failures).toEqual([]);
  expect(jobs.map(({ status }) => status)).toEqual(['canceled', 'ended']);
});

test('a job that ended before a power cut keeps its listing, and a command to a system that is down fails', async () => {
  const { failures, job } = await playScript(`.submit A\n.idle\n.poweroff\nSTATUS\n${file('A', '0', "SAY 'DONE'")}`);
  expect(job.listing).toContain("SAY 'DONE'");
  expect(failures).toEqual([{ place: 'test.vse:4', text: expect.stringContaining('SYSA is down') }]);
});

test('WHY names the holder on another system, and vse prints the same under the job', async () => {
  const script = `.submit A\n.until /PAUSED/\n.system SYSB\n.submit B\n.idle\nWHY BG\n`;
  const lock = "LOCK 'LEDGER' SCOPE=EXT FAIL=WAIT";
  const { log, jobs } = await playScript(script + file('A', '4', lock, 'PAUSE') + file('B', '0', lock));
  for (const text of [log, jobs[1].explanation]) {
    expect(text).toMatch(
      /SYSB BG, job B.* waits.*lock LEDGER.*by SYSA F4, job A, step 1, phase EXERCISE.*CANCEL F4 on SYSA/s,
    );
  }
});

test('a command that still waits behind LOCATE at the end fails, and one that got its turn does not', async () => {
  const script = `.submit A\n.idle\nLOCATE 'BG\nMAP\n`;
  const held = file('A', '0', 'PAUSE');
  expect((await playScript(script + held)).failures).toEqual([
    { place: 'test.vse:4', text: expect.stringMatching(/never carried out.* reply that starts with 15/) },
  ]);
  expect((await playScript(`${script}15 E\n${held}`)).failures).toEqual([]);
});

test('a refusal explains only the failure that it can have caused', async () => {
  const refused = "LOCK 'LEDGER' FAIL=RETURN";
  const nextStep = ['/*', '// EXEC EXERCISE'];
  const { jobs } = await playScript(
    '.submit HOLDER\n.idle\n.submit FAILED ABENDED LATER FLUSHED WAITING\n.idle\nCANCEL F7\n' +
      file('HOLDER', '0', refused, 'PAUSE') +
      file('FAILED', '4', refused, ...nextStep, "SAY 'ON'") +
      file('ABENDED', '5', refused, 'ABEND') +
      file('LATER', '6', refused, ...nextStep, 'ABEND') +
      file('FLUSHED', '7', refused, 'PAUSE') +
      file('WAITING', '8', refused, ...nextStep, 'PAUSE'),
  );
  expect(jobs.slice(1).map(({ status, explanation = '' }) => [status, explanation.includes('LEDGER')])).toEqual([
    ['ended', true],
    ['canceled', true],
    ['canceled', false],
    ['canceled', false],
    ['waiting', false],
  ]);
});

test('a power cut during .submit does not cost the report', async () => {
  const job = file('A', '0', "SAY 'DONE'");
  const { failures, listing } = await playScript(`.submit A\n.idle\n.poweroff AFTER 1 WRITES 141\n.submit A\n${job}`);
  expect(failures).toEqual([{ place: 'test.vse:4', text: expect.stringContaining('its power was cut') }]);
  expect(listing).toContain("SAY 'DONE'");
});

test('a listing that a power cut kept from being read is read after the next IPL, once', async () => {
  const script = `.submit A A\n.until /1Q47I +BG A/\n.until /1Q47I +BG A/\n.poweroff\n.system SYSA\n`;
  const { job } = await playScript(script + file('A', '0', "SAY 'DONE'"));
  expect([job.status, job.listing.match(/SAY 'DONE'/g)?.length]).toEqual(['ended', 1]);
});

test('a device that still owes an interrupt does not hold up the shut-down', async () => {
  const script = '.fault 144 missing-interrupt\n.submit A\n.idle\n';
  const { failures, job } = await playScript(script + file('A', '0', "LOCK 'LEDGER' SCOPE=EXT"));
  expect([failures, job.status]).toEqual([[], 'waiting']);
});
