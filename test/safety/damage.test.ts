import { expect, test } from 'vitest';
import { Chance } from '../support/chance.js';
import { seeds } from './seeds.js';
import { CICS_RESTART } from './damage/cics-samples.js';
import { READ_DUMP } from './damage/diagnosis-samples.js';
import { ALL_DECKS, ALL_TAPES, KINDS } from './damage/kinds.js';
import { LABELS, READ_SITE } from './damage/samples.js';
import { faultsOfTrial, siteJob } from './damage/trial.js';

const tapeJobs = Object.entries(ALL_TAPES).map(([name, [write, read]]) => [
  name,
  `// ASSGN SYS005,180\n${write}\n// EXEC EXERCISE\nWAIT 1\n/*\n// RESET PROG\n// MTC REW,180\n${LABELS}\n// ASSGN SYS004,180\n${read}`,
]);

test.each([
  ...Object.entries({ ...ALL_DECKS, 'the site': READ_SITE, 'a dump': READ_DUMP, 'a restart': CICS_RESTART }),
  ...tapeJobs,
])('the sample for %s is sound', async (_, cards) => {
  const afterwards = async (machine) => {
    await machine.fetchOutput();
    const started = machine.jobs.jobs.filter(({ partition }) => partition);
    for (const job of started) {
      expect([job.report.status, job.report.maxRc <= 4], machine.jobs.outputOf(job).listing).toEqual(['ended', true]);
    }
    expect(machine.log.filter(({ text }) => /DFHAC2206|NOT INSTALLED/.test(text))).toEqual([]);
    expect(started).not.toEqual([]);
  };
  expect(await faultsOfTrial({ deck: siteJob(cards), afterwards })).toEqual([]);
});

test.each(Object.entries(KINDS))('damage to %s gets a message, and nothing worse', async (name, attempt) => {
  const failures = new Map<string, string>();
  for (const seed of seeds(1, 100)) {
    const { input, faults } = await attempt(new Chance(`${name} ${seed}`));
    // One example of each fault, which the line that threw tells apart.
    for (const fault of faults) failures.set(fault.split('\n')[1] ?? fault, `seed ${seed}: ${fault}\n${input}`);
  }
  expect(failures.size, [...failures.values()].join('\n\n')).toBe(0);
});
