// `vse explore`: runs a script under many schedules on every core, and groups what came of them.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { DeckSource } from '../../system/decks.js';
import { HOST_FILES, packagePath, startMillisOf } from '../../system/host.js';
import { openFolder } from '../../system/installation.js';
import type { MachineOptions } from '../../system/options.js';
import { formatTimestamp } from '../../system/workbench.js';
import { OUTCOME_KINDS, type OutcomeKind } from './outcomes.js';
import { newCounters, runShare, type Work } from './share.js';
import { shrink } from './shrink.js';
import { type Trial, Trials } from './trial.js';

const DEFAULT_RUNS = 200;
/** Starting a thread costs about as much as this many small runs. */
const RUNS_WORTH_A_THREAD = 50;

export interface ExploreOptions extends MachineOptions {
  /** Of all shards together. The seeds count up from `seed`, or from 1. */
  readonly runs?: number;
  /** Runs only every `count`th seed, for one of several computers. `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  readonly threads?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Outcome {
  readonly kind: OutcomeKind;
  readonly count: number;
  /** Replays one run of this kind. */
  readonly seed: number;
  readonly explanation: string;
  /** Of a bad outcome: the switches that it needs under that seed. */
  readonly switches?: readonly string[];
}

export interface Exploration {
  readonly runs: number;
  readonly outcomes: readonly Outcome[];
  /** Whether the sources were decks, which `vse run` replays, or a script for `vse play`. */
  readonly replayWith: 'run' | 'play';
}

export async function explore(sources: readonly DeckSource[], given: ExploreOptions): Promise<Exploration> {
  const {
    runs = DEFAULT_RUNS,
    shard = { index: 1, count: 1 },
    threads = availableParallelism(),
    onProgress,
    ...rest
  } = given;
  const options = { ...rest, clock: formatTimestamp(startMillisOf(rest.clock)) };
  const all = Array.from({ length: runs }, (_, index) => (options.seed ?? 1) + index);
  const seeds = all.filter((_, index) => (index + 1) % shard.count === shard.index % shard.count);
  // Nothing is written to a lasting installation, but nobody else may write to it meanwhile.
  const folder = options.system === undefined ? undefined : openFolder(HOST_FILES, options.system);
  const workers: Worker[] = [];
  try {
    const work: Work = { experiment: { sources, options }, seeds, counters: newCounters() };
    const trials = await Trials.of(work.experiment);
    const helpers = Math.min(threads - 1, Math.floor(seeds.length / RUNS_WORTH_A_THREAD));
    while (workers.length < helpers) {
      workers.push(new Worker(packagePath('dist', 'explore-worker.js'), { workerData: work }));
    }
    const own = runShare(trials, work, (done) => onProgress?.(done, seeds.length));
    const results = (await Promise.all([own, ...workers.map(resultOf)])).flat().sort((a, b) => a.seed - b.seed);
    const outcomes: Outcome[] = [];
    for (const kind of OUTCOME_KINDS) {
      const group = results.filter((trial) => trial.kind === kind);
      if (group.length > 0) outcomes.push(kind === 'ok' ? goodOutcome(group) : await badOutcome(trials, group));
    }
    return { runs: seeds.length, outcomes, replayWith: trials.script.unattended ? 'run' : 'play' };
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
    folder?.close();
  }
}

function resultOf(worker: Worker): Promise<Trial[]> {
  return new Promise((resolve, reject) => worker.once('message', resolve).once('error', reject));
}

function goodOutcome(group: readonly Trial[]): Outcome {
  const failed = new Map<string, number>();
  for (const { failedJobs } of group) {
    for (const name of new Set(failedJobs)) failed.set(name, (failed.get(name) ?? 0) + 1);
  }
  const most = (measure: (trial: Trial) => number): number =>
    group.reduce((high, trial) => Math.max(high, measure(trial)), 0);
  const lines = [
    'No deadlock, hang, damaged file, lost update, refused OPEN or failed check.',
    `Searched: ${group.length} schedules of up to ${most((trial) => trial.dispatches)} dispatches, with random task priorities, ` +
      `up to ${most((trial) => trial.switches.length)} forced task switches, and in ` +
      `${group.filter((trial) => trial.overlapsIo).length} of them varied I/O times. That is a sample, not a proof.`,
    ...[...failed].map(
      ([name, count]) => `Note that job ${name} did not end with a return code of 4 or less in ${count} of them.`,
    ),
  ];
  return { kind: 'ok', count: group.length, seed: group[0].seed, explanation: lines.join('\n') };
}

async function badOutcome(trials: Trials, group: readonly Trial[]): Promise<Outcome> {
  // Where I/O does not overlap, tasks change places only at switches and waits, which makes the clearest story.
  const [simplest] = group.toSorted(
    (a, b) => Number(a.overlapsIo) - Number(b.overlapsIo) || a.switches.length - b.switches.length,
  );
  const { kind, seed, switches, details, story = [] } = await shrink(trials, simplest);
  const needs = switches.length === 1 ? 'one forced task switch' : `${switches.length || 'no'} forced task switches`;
  const lines = [...details, ...(story.length > 0 ? [`How it comes about, with ${needs}:`, ...story] : [])];
  return { kind, count: group.length, seed, explanation: lines.join('\n'), switches };
}
