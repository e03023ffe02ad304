// Carries out a plan. A sort fills storage and sorts it; if more input is left, the sorted sequence goes to the
// work files, and at the end all the sequences are merged in one pass.
import type { Macros, Svc } from '../../src/api/index.js';
import { requireDistinct, requireLabel, requireOrganization } from './files.js';
import { KeyMaker } from './keys.js';
import { Merge } from './merge.js';
import { MESSAGES } from './messages.js';
import type { Plan } from './plan.js';
import { SortFailure, type Source } from './source.js';
import { Counts, InputStage, writeOutput } from './stages.js';
import { RecordStore } from './store.js';
import { Summation } from './sum.js';
import { WorkFiles } from './work-files.js';

const MOST_STORAGE = 128 * 2 ** 20;
/** The share of the free GETVIS area that the records may take. Buffers need the rest. */
const STORAGE_SHARE = 0.8;
const MICROS_PER_COMPARISON = 0.1;

export interface Outcome {
  readonly code: number;
  readonly messages: readonly string[];
}

export function* run(vse: Macros, plan: Plan): Svc<Outcome> {
  const { fields = [], sums } = plan.settings;
  for (const file of [...plan.inputs, plan.output]) requireLabel(vse, file);
  yield* requireDistinct(vse, plan);
  yield* requireOrganization(vse, plan.output);
  const counts = new Counts();
  const keys = new KeyMaker(fields);
  const work = new WorkFiles(vse, plan);
  const ordered =
    plan.operation === 'MERGE' ? merged(vse, plan, keys, counts) : new InputStage(vse, plan, plan.inputs, counts);
  const source = plan.operation === 'SORT' ? yield* sorted(vse, plan, ordered, keys, work) : ordered;
  const summation = sums && new Summation(source, keys, sums, plan.sortedLength);
  yield* writeOutput(vse, plan, summation ?? source, counts);
  yield* work.close();
  const { summed = 0, overflows = 0 } = summation ?? {};
  const code = overflows > 0 ? 4 : 0;
  const messages = [
    ...(work.runs > 0 ? [work.summary()] : []),
    ...(overflows > 0 ? [MESSAGES.overflow({ times: overflows })] : []),
    MESSAGES.counts({ ...counts, summed }),
    MESSAGES.complete({ operation: plan.operation, code }),
  ];
  return { code, messages };
}

function merged(vse: Macros, plan: Plan, keys: KeyMaker, counts: Counts): Source {
  const stages = plan.inputs.map((file) => new InputStage(vse, plan, [file], counts));
  return new Merge(stages, keys, (index) => {
    const { number, file } = stages[index];
    throw new SortFailure(MESSAGES.outOfSequence({ number, filename: file.filename }));
  });
}

function* sorted(vse: Macros, plan: Plan, input: Source, keys: KeyMaker, work: WorkFiles): Svc<Source> {
  const limit = Math.min(
    plan.settings.storageBytes ?? MOST_STORAGE,
    MOST_STORAGE,
    vse.storage.free.any * STORAGE_SHARE,
  );
  const kilobytes = Math.floor(limit / 1024);
  const store = new RecordStore(vse, keys, limit);
  function* sortStore(): Svc {
    store.sort();
    yield* vse.compute(Math.ceil(MICROS_PER_COMPARISON * store.count * Math.log2(store.count + 1)));
  }
  while (input.step() || (yield* input.fill())) {
    while (!store.add(input.bytes, input.start, input.length)) {
      if (store.count === 0) throw new SortFailure(MESSAGES.tooLittleStorage({ kilobytes }));
      if (plan.workFilenames.length === 0) throw new SortFailure(MESSAGES.noWorkFiles({ kilobytes }));
      yield* sortStore();
      yield* work.write(store, limit);
      store.clear();
    }
  }
  yield* sortStore();
  if (work.runs === 0) return store;
  // The last sequence need not go to disk: it is merged from where it lies.
  const runs = work.read();
  if (!runs) throw new SortFailure(MESSAGES.tooLittleStorage({ kilobytes }));
  return new Merge([...runs, store], keys);
}
