// Planted faults, and the error recovery that meets them.
import { expect, test } from 'vitest';
import { perform, runUntilIdle } from '../../../src/tui/live/input.js';
import { blocksOf, HOST_TAPES, job, operate, scratchFile, step, WRITE_TAPE } from '../../attention/diagnosis/decks.js';
import { operator } from '../../attention/operator.js';
import { playScript } from '../../support/vse.js';
import { liveSession } from '../../tui/live.js';

const DEFINE = (name: string) =>
  step(
    'IDCAMS',
    ` DEFINE CLUSTER (NAME(${name}) VOLUMES(SYSWK1) TRACKS(2 2) -`,
    ' KEYS(4 0) RECORDSIZE(20 20)) CATALOG(VSESP.USER.CATALOG)',
  );

/** Also gives the first letters of the records that reached the tape. */
async function writeWith(kind: string, ...lines: string[]) {
  const tape = scratchFile('out.aws');
  const result = await operate([`.mount 180 ${tape}`, `.fault 180 ${kind}`, WRITE_TAPE, ...lines, '.idle'], HOST_TAPES);
  const records = blocksOf(tape).flatMap((block) => (block ? [{ 0xc6: 'F', 0xe2: 'S' }[block[0]]] : []));
  return { ...result, records: records.join('') };
}

test('a data check is reported once, in the layout of 0P20I, and the next job finds the drive in order', async () => {
  const { log, codes, records } = await writeWith('data-check', WRITE_TAPE);
  // Write is 01, BG has key 1, and a unit check is status 0E00. None of the 80 bytes was moved.
  expect(
    log.match(/0P20I P RECOVY ERR SYS030=180\n +CCSW=0110\w{6}0E000050 CCB=\w{6}\n +SNS= 08\w{6}( \w{8}){5}\n/g),
  ).toHaveLength(1);
  expect([codes, records]).toEqual([[16, 0], 'FS']);
});

test.each([
  ['RETRY', 0],
  ['IGNORE', 0],
  ['CANCEL', 'canceled'],
])('an equipment check asks until it gets a valid reply: %s', async (reply, code) => {
  const { log, codes, records } = await writeWith('equipment-check', '0 WHAT', `0 ${reply}`);
  expect(log.match(/EMU8001D/g)).toHaveLength(2);
  expect(log).toContain('SNS= 10');
  expect([codes, records]).toEqual([[code], reply === 'CANCEL' ? '' : 'FS']);
});

test.each([
  [['READY 180'], 0, 'FS'],
  [['CANCEL 180'], 'canceled', ''],
  [[], 'waiting', ''],
])('a drive that is not ready waits for the operator: %j', async (lines, code, written) => {
  const { log, codes, records } = await writeWith('not-ready', ...lines);
  expect(log).toMatch(/0P08A INTERV REQ SYS030=180\n.*\n +SNS= 40/);
  expect([codes, records]).toEqual([[code], written]);
});

test('a missing interrupt is reported after the interval of SIR MIH, and READY stands in for it', async () => {
  const lines = ['SIR MIH=30', '.wait 25', '.never /EMU8002A/', '.wait 10', '.never /EOJ WRITE/', 'READY 180'];
  const { log, codes, records } = await writeWith('missing-interrupt', ...lines);
  expect(log).toContain("MISSING INTERRUPT ON X'180' AFTER 30 SECONDS");
  expect([codes, records]).toEqual([[0], 'FS']);
});

test('only FORCE ends a job whose interrupt is missing, and SIR MIH=OFF keeps quiet about it', async () => {
  const lines = [
    'SIR MIH=OFF',
    '.wait 400',
    'CANCEL BG',
    'CANCEL 180',
    '.idle',
    '.never /EOJ WRITE/',
    'CANCEL 180,FORCE',
  ];
  const { log, codes } = await writeWith('missing-interrupt', ...lines);
  expect(log).toContain('EMU8003I');
  expect(log).not.toContain('EMU8002A');
  expect(codes).toEqual(['canceled']);
});

test('a fault on the system disk does not keep the operator from clearing it', async () => {
  const { log, codes } = await operate(['.fault 140 not-ready', job('DEF', DEFINE('A')), 'READY 140', '.idle']);
  expect(log.match(/0P08A/g)).toHaveLength(1);
  expect(codes).toEqual([0]);
});

test('a script with a wrong fault is refused', async () => {
  await expect(playScript('.fault 180 fire')).rejects.toThrow(/data-check/);
  expect(JSON.stringify((await playScript('.fault 999 data-check')).failures)).toContain('no device at 999');
});

test.each(['data-check', 'equipment-check', 'not-ready', 'missing-interrupt'] as const)(
  'wherever the fault %s strikes IDCAMS on the disk of its catalog, the operator hears of it and the next job runs',
  async (kind) => {
    const op = await operator();
    const unit = op.system.units.at(0x141);
    let left = -1;
    op.machine.complex.hooks.ioEnded.listen((event) => {
      if (event.unit === unit && event.task.partition.phase === 'IDCAMS' && left-- === 0) unit.condition.fault = kind;
    });
    for (let round = 0; round < 4; round++) {
      const from = op.log.length;
      left = round % 2;
      await op.submit(job('HIT', DEFINE(`HIT${round}`)));
      await op.wait(200);
      expect(op.log.slice(from)).toMatch(/0P20I|0P08A|EMU8002A/);
      const [question] = op.system.console.questions;
      if (question) await op.type(`${question.replyId} ${round > 1 ? 'RETRY' : 'CANCEL'}`);
      else if (round <= 1) await op.type('CANCEL 141,FORCE');
      await op.type('READY 141');
      await op.submit(job('NEXT', DEFINE(`NEXT${round}`)));
      expect(op.log.slice(from)).toMatch(/EOJ NEXT +MAX.RETURN CODE=0000/);
    }
    expect(op.log).not.toContain('0S03I');
  },
);

test("POWER's spool files are spared, so a fault waits for the job's own I/O", async () => {
  const { log, codes } = await operate([
    '.fault 141 data-check',
    job('QUIET', step('EXERCISE')),
    '.never /0P20I/',
    job('DEF', DEFINE('A')),
  ]);
  expect([codes, log]).toEqual([[0, 'canceled'], expect.stringContaining("0P20I P RECOVY ERR X'141'")]);
});

test('a fault can be planted at the live console', async () => {
  const { session, submit } = await liveSession();
  const lines: string[] = [];
  session.machine.complex.shown.listen(({ text }) => lines.push(text));
  await perform(session, '.fault 141 not-ready');
  await submit(job('DEF', DEFINE('A')));
  await runUntilIdle(session);
  expect(lines).toContain("BG 0000 0P08A INTERV REQ X'141'");
});
