// Whatever bytes a file holds, a request ends with a code: never with a program check, and never not at all.
import { expect, test } from 'vitest';
import { Chance } from '../support/chance.js';
import { bytes, digits, entryOf, load, range, siteWith, withFile } from './rig.js';

const ROUNDS = Number(process.env.VSAM_SEEDS ?? 1) * 6;

test.each([
  ['KEYS(8 0) RECORDSIZE(900 2000)', 'KEY'],
  ['KEYS(8 0) RECORDSIZE(900 9000) SPANNED COMPRESSED', 'KEY'],
  ['KEYS(8 0) RECORDSIZE(900 9000) SPANNED', 'ADR'],
  ['NONINDEXED RECORDSIZE(900 9000) SPANNED', 'ADR'],
  ['NUMBERED RECORDSIZE(900 2000)', 'KEY'],
  ['NUMBERED RECORDSIZE(900 900)', 'KEY'],
] as const)(
  'random damage to a file with %s and %s access gives only codes',
  async (operands, access) => {
    const site = await siteWith(`${operands} CISZ(4096) TRACKS(1 1) REUSE`);
    const { data, index, attributes } = await entryOf(site);
    const random = new Chance(operands.length);
    const noise = range(9000)
      .map(() => String.fromCharCode(random.below(256)))
      .join('');
    const recordFor = (number: number) =>
      bytes((digits(number) + noise).slice(0, random.pick([900, 900, attributes.maximumRecordBytes])));
    let physicalErrors = 0;
    for (let round = 0; round < ROUNDS; round++) {
      await load(site, range(60, 10, 10).map(recordFor), 'FILE', { reset: true });
      site.dlbl('PART', random.pick([data, index ?? data]).name);
      await withFile(site, 'PART', { output: true, access: 'CNV' }, function* (rpl, acb) {
        const { ciBytes } = acb.attributes;
        for (let count = 0; count < 3; count++) {
          yield* rpl.get({ rba: random.below(acb.show('ENDRBA') / ciBytes) * ciBytes, update: true });
          // An RRDS has nothing that a request could find wrong but the CIDF's offset of the free space.
          const at = random.pick([
            ciBytes - 4,
            random.below(30),
            ciBytes - 1 - random.below(12),
            ciBytes - 1 - random.below(90),
          ]);
          rpl.record[at] = random.pick([0, 1, 2, 0x80, random.below(256)]);
          expect(yield* rpl.put(rpl.record, { update: true })).toBe(0);
        }
      });
      await withFile(site, 'FILE', { output: true, access }, function* (rpl) {
        const numbered = operands.startsWith('NUMBERED');
        const codes = [];
        for (const backward of [false, true]) {
          let rc = yield* rpl.point({ first: !backward, last: backward });
          for (let count = 0; rc === 0; count++) {
            rc = yield* rpl.get({ backward });
            if (count > 5000) throw new Error('the file has no end');
          }
          codes.push(rc);
        }
        for (let count = 0; count < 60; count++) {
          const number = random.between(1, numbered ? 90 : 600);
          const search =
            access === 'ADR'
              ? { rba: random.below(20) * 4096 }
              : numbered
                ? { rrn: number }
                : { key: bytes(digits(number)) };
          codes.push(yield* rpl.put(recordFor(number), { direct: true, rrn: search.rrn }));
          if ((yield* rpl.get({ ...search, greaterOrEqual: true, update: true })) !== 0) continue;
          codes.push(yield* random.below(3) === 0 ? rpl.erase() : rpl.put(rpl.record, { update: true }));
        }
        physicalErrors += codes.filter((rc) => rc === 12).length;
      });
    }
    expect(physicalErrors).toBeGreaterThan(0);
  },
  120_000,
);
