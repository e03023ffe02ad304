import { expect, test } from 'vitest';
import { seeds } from './seeds.js';
import { simulate } from './simulation/simulate.js';

test.each(seeds(2, 100))('history %i of two systems leaves nothing held and loses no update', async (seed) => {
  const { faults, jobs } = await simulate(seed);
  expect(faults).toEqual([]);
  expect(jobs.length).toBeGreaterThan(5);
});

test.each(seeds(1, 10))('history %i gives the same log again', async (seed) => {
  const [first, second] = [await simulate(seed), await simulate(seed)];
  expect(second.log).toEqual(first.log);
  expect(first.cancels + first.powerCuts + first.updates).toBeGreaterThan(0);
});
