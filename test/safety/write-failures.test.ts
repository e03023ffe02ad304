// The host fails at each step of a whole run in turn: of a first use, and of jobs with all their commits.
import { describe, expect, test } from 'vitest';
import { HostError } from '../../src/machine/errors.js';
import { readWhole } from '../../src/machine/host-files.js';
import { runJobs } from '../support/vse.js';
import { Chance } from '../support/chance.js';
import { SOAK } from './seeds.js';
import { type Fault, FAULTS, UnreliableHost } from './unreliable-host.js';
import { expectPromisesKept, numberedJob, Promises, SET_UP, tapeJob } from './workload.js';

const SYSTEM = { system: '/site/system' };
const WITH_TAPE = { ...SYSTEM, attach: [{ cuu: '180', file: '/tapes/tape.aws' }] };
const JOBS = { K1: numberedJob(1), K2: numberedJob(2), T1: tapeJob(1) };

async function attempt(files: UnreliableHost, decks: string[], options: object) {
  let shown = '';
  try {
    await runJobs(decks, { ...options, onConsole: ({ text }) => (shown += `${text}\n`) }, { files });
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
  }
  return shown;
}

/** Gives what was shown before the failure, and the host as the next start finds it. */
async function* failures(start: UnreliableHost, fault: Fault, decks: string[], options: object, quickCount: number) {
  const sound = start.restarted();
  await attempt(sound, decks, options);
  expect(sound.steps).toBeGreaterThan(50);
  const chance = new Chance(fault);
  const all = [...Array(sound.steps + 1).keys()];
  for (const step of SOAK ? all : chance.times(quickCount, quickCount, () => chance.pick(all))) {
    const host = start.restarted({ step, fault });
    const shown = await attempt(host, decks, options);
    yield { step, shown, files: host.restarted(undefined, fault === 'a power failure' ? chance : undefined) };
  }
}

describe.each(FAULTS)('after %s', (fault) => {
  test('in the first use of a folder, the next start completes it', async () => {
    for await (const { step, files } of failures(new UnreliableHost(), fault, ['// JOB FIRST\n/&'], SYSTEM, 1)) {
      const { jobs } = await runJobs(SET_UP, SYSTEM, { files });
      expect(
        jobs.find(({ name }) => name === 'SETUP'),
        `step ${step}`,
      ).toMatchObject({ status: 'ended', maxRc: 0 });
    }
  });

  test('in any commit, the next IPL finds all that was promised', async () => {
    const start = new UnreliableHost();
    await runJobs(SET_UP, WITH_TAPE, { files: start });
    for await (const { step, shown, files } of failures(start, fault, Object.values(JOBS), WITH_TAPE, 2)) {
      const promises = new Promises();
      promises.read(shown, Object.keys(JOBS));
      await expect(expectPromisesKept(WITH_TAPE, promises, { files }), `step ${step}`).resolves.toBeDefined();
    }
  });
});

test('listings that have left the queue are whole in --out after a power failure of the host', async () => {
  const files = new UnreliableHost();
  const writer = "// JOB WRITER\n// EXEC DTRIATTN,PARM='S LST,00E,Q'\n/&";
  const printed = '* $$ JOB JNM=PRINTED\n* $$ LST CLASS=Q\n// JOB PRINTED\n/&\n* $$ EOJ';
  await runJobs([writer, printed], { ...SYSTEM, out: '/out' }, { files });
  const contents = (host: UnreliableHost) => host.list('/out').map((name) => String(readWhole(host, `/out/${name}`)));
  expect(contents(files).map((text) => /EOJ (\w+)/.exec(text)[1])).toEqual(['PRINTED', 'PRINTED', 'WRITER']);
  for (const seed of [1, 2, 3, 4]) {
    expect(contents(files.restarted(undefined, new Chance(seed)))).toEqual(contents(files));
  }
});
