// Runs a deck with phases of the test's own, and gives tests a way to put records into files and take them out.
import { type FileSpec, NAMES, type Phase } from '../../src/api/index.js';
import { programOf } from '../../src/api/program.js';
import type { Program } from '../../src/supervisor/loader.js';
import { Phases } from '../../src/system/phases.js';
import { runJobs } from './vse.js';

/** A `program` gets the task itself, to reach below the phase API. */
export function runWith(own: Record<string, Phase | { program: Program }>, decks: string | string[], options = {}) {
  const phases = new Phases();
  for (const [name, phase] of Object.entries(own)) {
    phases.loader.add(name, async () => ('program' in phase ? phase.program : programOf(phase)));
  }
  return runJobs(decks, options, { phases });
}

export const ebcdic = (text: string, length?: number) => NAMES.encode(text, length);
export const texts = (records: Buffer[]) => records.map((record) => NAMES.decodeTrimmed(record));
export const returnCodes = (job) => job.steps.map(({ rc }) => rc);

export const writeSam = (spec: FileSpec, records: Buffer[]): Phase =>
  function* (vse) {
    const file = yield* vse.sam.openOutput(spec);
    for (const record of records) yield* file.put(record);
    yield* file.close();
  };

export const readSam = (spec: FileSpec, into: Buffer[]): Phase =>
  function* (vse) {
    const file = yield* vse.sam.openInput(spec);
    for (let record = yield* file.get(); record; record = yield* file.get()) into.push(Buffer.from(record));
    yield* file.close();
  };
