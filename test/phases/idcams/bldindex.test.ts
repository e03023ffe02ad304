import { expect, test } from 'vitest';
import { IndexPairs } from '../../../phases/idcams/data/index-pairs.js';
import { Chance } from '../../support/chance.js';
import { BareSystem } from '../../support/bare-system.js';
import { contents, define, idcams, job, vsamLabels } from './data-decks.js';

async function build(base: string, index: string, more = '') {
  const records: string[] = [];
  const commands = `${define('BASE', 'TRACKS(1 1) RECORDSIZE(80 80)', base)}
  REPRO INFILE(SYSIPT) OUTFILE(BASE)
01 ROME\n02 OSLO\n03 ROME\n04 BERN\n05 ROME
/*
  DEFINE AIX (NAME(T.AIX) RELATE(T.BASE) VOLUMES(SYSWK1) TRACKS(1) -
    KEYS(4 3) ${index})
  DEFINE PATH (NAME(T.PATH) PATHENTRY(T.AIX))
  BLDINDEX INDATASET(T.BASE) OUTDATASET(T.AIX)${more}`;
  const result = await job(`${vsamLabels('BASE', 'PATH')}${idcams(commands)}// EXEC SHOW\n`, {
    SHOW: contents('PATH', records),
  });
  return { ...result, order: records.map((record) => record.slice(0, 2)).join(' '), codes: result.codes.slice(4) };
}

test.each(['KEYS(2 0)', 'NONINDEXED'])(
  'a path over a base with %s gives the records by alternate key',
  async (base) => {
    const { order, listing, codes } = await build(base, 'NONUNIQUEKEY');
    expect([order, codes]).toEqual(['04 02 01 03 05', [0]]);
    expect(listing).toContain('IDC0652I T.AIX SUCCESSFULLY BUILT');
  },
);

test.each([
  ['UNIQUEKEY', '04 02 01', "ALTERNATE KEY 'ROME' IS NOT UNIQUE; BASE RECORD '05' IS LEFT OUT"],
  // 5 bytes of header, 4 of key and two pointers of 2.
  ['NONUNIQUEKEY RECORDSIZE(13 13)', '04 02 01 03', "'ROME' HAS 1 MORE POINTERS THAN THE 2"],
])('with %s the records that are left out are named', async (index, expected, message) => {
  const { order, listing, codes } = await build('KEYS(2 0)', index);
  expect([order, codes]).toEqual([expected, [4]]);
  expect(listing).toContain(message);
});

test('only a reusable index is built twice, and only from its own base', async () => {
  const again = '\n  BIX INFILE(BASE) OUTFILE(PATH)\n  BIX IDS(T.BASE) ODS(T.BASE)\n  BIX IDS(T.NONE) ODS(T.AIX)';
  expect((await build('KEYS(2 0)', 'NONUNIQUEKEY', again)).codes).toEqual([0, 12, 12, 12]);
  const { codes, order } = await build('KEYS(2 0)', 'NONUNIQUEKEY REUSE', again);
  expect([codes, order]).toEqual([[0, 0, 12, 12], '04 02 01 03 05']);
});

test('pairs that outgrow storage come out whole and in order over several passes', async () => {
  const random = new Chance(3);
  const input = Array.from({ length: 3000 }, (_, index) => Buffer.from(`${random.below(500)}.${index}`.padEnd(100)));
  const output: string[] = [];
  let passes = 0;
  await new BareSystem().runPhase(function* (vse) {
    vse.storage.require(vse.storage.free.any - vse.storage.free.below);
    vse.storage.require(vse.storage.free.any - 300_000);
    const pairs = new IndexPairs(vse, 100);
    do {
      if (passes++ > 0) pairs.nextPass();
      for (const pair of input) pairs.add(pair);
      for (const pair of pairs.sorted()) output.push(pair.toString());
    } while (pairs.partial);
  });
  expect(passes).toBeGreaterThan(3);
  expect(output).toEqual(input.map(String).sort());
});
