import { expect, test } from 'vitest';
import type { Phase } from '../../../src/api/index.js';
import { programOf } from '../../../src/api/program.js';
import { Phases } from '../../../src/system/phases.js';
import { sampleRecords } from '../../support/tapes.js';
import { runJobs } from '../../support/vse.js';

async function run(phase: Phase) {
  const phases = new Phases();
  phases.loader.add('TEST', async () => programOf(phase));
  const deck = "// JOB T\n// DLBL WORK,'%WORK',0,VSAM,CAT=VSESPUC,RECORDS=500,RECSIZE=4096\n// EXEC TEST\n/&";
  const { job } = await runJobs(deck, {}, { phases });
  expect(job.steps, job.listing).toMatchObject([{ rc: 0 }]);
}

test('a work file in VSAM space mixes reads and appends, and goes at its close', async () => {
  const blocks = sampleRecords(60, 4096);
  await run(function* (vse) {
    const file = yield* vse.sam.openWork({ filename: 'WORK', blockBytes: 4096 });
    const tokens = [];
    for (const [index, block] of blocks.entries()) {
      tokens.push(yield* file.append(block));
      if (index % 7 !== 6) continue;
      for (const wanted of [index, index >> 1]) {
        expect((yield* file.read(tokens[wanted])).equals(blocks[wanted])).toBe(true);
      }
    }
    yield* file.close();
    expect((yield* vse.vsam.open('WORK')).isOpen).toBe(false);
    return 0;
  });
});

test('VSAM reads the logical records of a blocked file that SAM wrote', async () => {
  const records = sampleRecords(500, (index) => 1 + index);
  await run(function* (vse) {
    const file = yield* vse.sam.openOutput({ filename: 'WORK', recfm: 'VB', recordBytes: 504 });
    for (const record of records) yield* file.put(record);
    yield* file.close();
    const rpl = vse.vsam.rpl(yield* vse.vsam.open('WORK'));
    for (const record of records) expect([yield* rpl.get(), rpl.record.equals(record)]).toEqual([0, true]);
    expect(yield* rpl.get()).toBe(8);
    return 0;
  });
});
