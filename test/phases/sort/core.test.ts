import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMATS } from '../../../phases/sort/formats.js';
import { KeyMaker } from '../../../phases/sort/keys.js';
import { RadixSort } from '../../../phases/sort/radix.js';
import { Chance } from '../../support/chance.js';

const format = (name: string) => FORMATS.find((each) => each.name === name)!;

test("the radix sort agrees with the host's stable sort, whatever the keys' alphabet", () => {
  const shape = fc.tuple(
    fc.nat(3000),
    fc.integer({ min: 1, max: 40 }),
    fc.constantFrom(1, 2, 10, 256),
    fc.nat(39),
    fc.nat(),
  );
  fc.assert(
    fc.property(shape, ([count, keyBytes, values, common, seed]) => {
      const random = new Chance(seed);
      const keys = Array.from({ length: count }, () =>
        Buffer.from(Array.from({ length: keyBytes }, (_, at) => (at < common ? 0x40 : 255 - random.below(values)))),
      );
      const sort = new RadixSort(Buffer.concat(keys), keyBytes, keyBytes, new Uint32Array(4 * count));
      sort.sort();
      expect([...sort.order].join()).toBe([...keys.keys()].sort((a, b) => keys[a].compare(keys[b])).join());
    }),
    { seed: 1, numRuns: 60 },
  );
});

// The encodings are those of the Principles of Operation: C and F are plus, D is minus.
const ascending = {
  PD: ['99999d', '00100d', '00001d', '00000c', '00001f', '00002c', '99999c'],
  ZD: ['f9f9d9', 'f0f1d0', 'f0f0d1', 'f0f0c0', '4040f1', 'f0f0c2', 'f9f9f9'],
  FI: ['800000', 'ffff00', 'ffffff', '000000', '000001', '7fffff'],
  BI: ['000000', '0000ff', '7fffff', '800000', 'ffffff'],
  CH: ['404040', '818283', 'c1c2c3', 'f1f2f3'],
};

test.each(Object.entries(ascending))('%s keys collate as their values do', (name, fields) => {
  for (const descending of [false, true]) {
    const maker = new KeyMaker([{ offset: 0, length: 3, format: format(name), descending }]);
    const keys = fields.map((field) => {
      const key = Buffer.alloc(maker.keyBytes);
      maker.make(Buffer.from(field, 'hex'), 0, 3, key, 0);
      return key;
    });
    expect(keys.slice(1).map((key, index) => key.compare(keys[index]))).toEqual(
      keys.slice(1).map(() => (descending ? -1 : 1)),
    );
  }
});

test.each([
  ['PD', -1234n, '01234d', 100000n],
  ['ZD', -123n, 'f1f2d3', 1000n],
  ['ZD', 45n, 'f0f4f5', -1000n],
  ['FI', -2n, 'fffffe', 2n ** 23n],
  ['BI', 65536n, '010000', 2n ** 24n],
])('%s holds %d as %s, and refuses %d', (name, value, digits, tooLarge) => {
  const { read, write } = format(name).numeric!;
  const field = Buffer.alloc(3);
  expect([write(value, field, 0, 3), write(tooLarge, field, 0, 3)]).toEqual([true, false]);
  expect([field.toString('hex'), read(field, 0, 3)]).toEqual([digits, value]);
});
