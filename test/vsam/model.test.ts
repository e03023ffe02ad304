// Seeded random requests on every organisation, against a plain map of records.
import { describe, expect, test } from 'vitest';
import { encodeAixRecord, rbaPointer } from '../../src/vsam/format/aix-record.js';
import { Chance } from '../support/chance.js';
import {
  bytes,
  command,
  contents,
  damage,
  digits,
  entryOf,
  load,
  outcome,
  readToEnd,
  siteWith,
  text,
  withFile,
} from './rig.js';

const SEEDS = Number(process.env.VSAM_SEEDS ?? 1);
const ROUNDS = 4;

/** Bytes of every value, with some runs that compress. */
const NOISE = ((random) =>
  Array.from({ length: 30000 }, () =>
    String.fromCharCode(random.below(256)).repeat(random.pick([1, 1, 1, 1, 3, 12])),
  ).join(''))(new Chance(0));

function filler(random, length: number) {
  const start = random.below(NOISE.length - length);
  return NOISE.slice(start, start + length);
}

function* openOptions(random, vse) {
  const buffers = [512, 1024, 4096].map((size) => ({ bytes: size, count: random.between(3, 9) }));
  if (random.below(3) > 0) return { output: true, bufnd: random.between(2, 9), bufni: random.between(1, 4) };
  expect(vse.vsam.buildPool({ pool: 0, strings: 2, buffers })).toBe(0);
  return { output: true, pool: 0, deferWrites: random.below(2) === 0 };
}

/** Opens the file anew for each round, and after each compares it all and checks its structure. */
async function rounds(site, random, expected: () => string[], request) {
  for (let round = 0; round < ROUNDS; round++) {
    await site.runPhase(function* (vse) {
      const acb = yield* vse.vsam.open('FILE', yield* openOptions(random, vse));
      expect(acb.reason).toBe('');
      const rpl = vse.vsam.rpl(acb);
      for (let count = 0; count < 150; count++) yield* request(rpl, round);
      expect(yield* rpl.point({ last: true })).toBe(0);
      expect((yield* readToEnd(rpl, { backward: true })).reverse().join()).toBe(expected().join());
    });
    expect((await contents(site)).join()).toBe(expected().join());
    expect((await entryOf(site)).data.statistics.records).toBe(expected().length);
    expect(await damage(site)).toEqual([]);
  }
}

const KEYED = [
  { name: 'fixed records', operands: 'TRACKS(1 1) CISZ(4096)', sizes: [1500, 1500] },
  {
    name: 'variable records and free space',
    operands: 'TRACKS(1 1) CISZ(1024) FREESPACE(20 20) SPEED',
    sizes: [20, 1017],
  },
  { name: 'long keys and many index levels', operands: 'TRACKS(1 1) CISZ(512)', sizes: [210, 505], key: 200 },
  { name: 'spanned records', operands: 'TRACKS(1 1) CISZ(4096) SPANNED', sizes: [20, 48000] },
  { name: 'one CI in a control area', operands: 'TRACKS(1 1) CISZ(32768)', sizes: [3000, 15000], nsr: true },
  { name: 'compression', operands: 'TRACKS(1 1) CISZ(4096) COMPRESSED', sizes: [2000, 4089] },
  { name: 'EXTRALARGE', operands: 'TRACKS(1 1) CISZ(4096) EXTRALARGE', sizes: [900, 2500] },
  { name: 'SHAREOPTIONS(4)', operands: 'TRACKS(1 1) CISZ(4096) SHAREOPTIONS(4)', sizes: [900, 2500] },
  {
    name: 'key ranges',
    operands: "TRACKS(1 1) CISZ(4096) KEYRANGES((X'00' X'30') (X'31' X'32') (X'33' X'FF'))",
    sizes: [900, 2500],
  },
  { name: 'an FBA disk', operands: 'BLOCKS(63 63) CISZ(4096)', sizes: [900, 2500], type: '9336' },
];

describe.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))('seed %i', (seed) => {
  test.each(KEYED)(
    'a KSDS with $name',
    async ({ operands, sizes: [shortest, longest], key: keyLength = 6, type, nsr }) => {
      const random = new Chance(seed);
      const shape = `KEYS(${keyLength} 2) RECORDSIZE(${shortest} ${longest}) ${operands}`;
      const site = await siteWith(shape, 'INDEX(CISZ(512))', type, type && 'BLOCKS(60000)');
      const model = new Map<string, string>();
      const anyKey = () => {
        const number = random.below(600);
        return digits(number, 3).padEnd(keyLength - 3, String(number % 7)) + '\xff\x00\xff';
      };
      const length = () =>
        random.below(4) === 0
          ? random.between(shortest, longest)
          : random.between(shortest, Math.min(longest, 3 * shortest + 900));
      const recordFor = (key: string) => `..${key}${filler(random, length() - keyLength - 2)}`;
      const keys = () => [...model.keys()].sort();
      for (let count = 0; count < 40; count++) model.set(anyKey(), '');
      for (const key of keys()) model.set(key, recordFor(key));
      const all = () => keys().map((key) => model.get(key));
      await load(site, all().map(bytes));
      const buffering = nsr
        ? { between: (least, most) => random.between(least, most), below: (limit) => limit - 1 }
        : random;
      await rounds(site, buffering, all, function* (rpl, round) {
        const key = random.below(3) === 0 ? random.pick(keys()) : anyKey();
        const record = recordFor(key);
        const known = model.has(key);
        const kind = random.pick(
          round === 2
            ? ['erase', 'erase', 'browse']
            : ['insert', 'insert', 'insert', 'mass', 'update', 'erase', 'get', 'browse'],
        );
        if (kind === 'insert' || kind === 'mass') {
          if (kind === 'mass') yield* rpl.endRequest();
          expect(yield* outcome(rpl, rpl.put(bytes(record), { direct: kind === 'insert' }))).toBe(
            known ? '8/08' : '0/00',
          );
          if (!known) model.set(key, record);
        } else if (kind === 'browse') {
          const prefix = key.slice(0, 2);
          const onward = keys()
            .filter((other) => other >= prefix)
            .slice(0, 6);
          yield* rpl.point({ key: bytes(prefix), generic: true, greaterOrEqual: true });
          for (const next of onward) {
            expect([yield* rpl.get({ update: true }), text(rpl.record)]).toEqual([0, model.get(next)]);
            if (round === 2 && model.size > 2 && model.delete(next)) expect(yield* rpl.erase()).toBe(0);
          }
          if (onward.length < 6) expect(yield* outcome(rpl, rpl.get())).toBe('8/04');
        } else {
          expect(yield* outcome(rpl, rpl.get({ key: bytes(key), update: kind !== 'get' }))).toBe(
            known ? '0/00' : '8/10',
          );
          if (known) expect(text(rpl.record)).toBe(model.get(key));
          if (known && kind === 'erase' && model.size > 2 && model.delete(key)) expect(yield* rpl.erase()).toBe(0);
          if (known && kind === 'update' && model.set(key, record)) {
            expect(yield* rpl.put(bytes(record), { update: true }), rpl.reason).toBe(0);
          }
        }
      });
      const { data } = await entryOf(site);
      expect(data.statistics.caSplits).toBeGreaterThan(0);

      expect((await contents(site, 'FILE', { access: operands.includes('EXTRA') ? 'KEY' : 'ADR' })).sort().join()).toBe(
        all().join(),
      );
    },
  );

  test.each([
    ['plain', 'CISZ(1024)', 1017],
    ['spanned and SPEED', 'CISZ(1024) SPANNED SPEED', 9000],
    ['compressed', 'CISZ(1024) COMPRESSED', 1017],
    ['SHAREOPTIONS(4)', 'CISZ(1024) SHAREOPTIONS(4)', 600],
  ])('an ESDS, %s', async (name, operands, longest) => {
    const random = new Chance(seed);
    const site = await siteWith(`NONINDEXED TRACKS(1 1) RECORDSIZE(100 ${longest}) ${operands}`);
    const model = new Map<number, string>();
    const add = function* (rpl) {
      const record = filler(random, random.between(1, random.pick([80, 400, longest])));
      expect(yield* rpl.put(bytes(record), { direct: random.below(2) === 0 })).toBe(0);
      expect(rpl.rba).toBeGreaterThan(Math.max(-1, ...model.keys()));
      model.set(rpl.rba, record);
    };
    await withFile(site, 'FILE', { output: true }, function* (rpl) {
      for (let count = 0; count < 200; count++) yield* add(rpl);
    });
    await rounds(
      site,
      random,
      () => [...model.values()],
      function* (rpl) {
        const rba = random.pick([...model.keys()]);
        if (random.below(2) === 0) return yield* add(rpl);
        if (!model.has(rba + 1)) expect(yield* outcome(rpl, rpl.get({ rba: rba + 1 }))).toBe('8/20');
        expect([yield* rpl.get({ rba, update: true }), text(rpl.record)]).toEqual([0, model.get(rba)]);
        const record = name === 'compressed' ? 'x'.repeat(rpl.length) : filler(random, rpl.length);
        const result = yield* outcome(rpl, rpl.put(bytes(record), { update: true }));
        expect(result).toBe('0/00');
        model.set(rba, record);
      },
    );
  });

  test.each([
    ['an RRDS', 'RECORDSIZE(700 700)', 700],
    ['an RRDS under SHAREOPTIONS(4)', 'RECORDSIZE(700 700) SHAREOPTIONS(4)', 700],
    ['a VRDS', 'RECORDSIZE(300 700)', 1],
    ['a compressed VRDS', 'RECORDSIZE(300 700) COMPRESSED SPEED', 1],
  ])('%s', async (_, operands, shortest) => {
    const random = new Chance(seed);
    const site = await siteWith(`NUMBERED TRACKS(1 1) CISZ(1024) ${operands}`);
    const anyRecord = () => filler(random, random.between(shortest, 700));
    const model = new Map([1, 2, 3].map((rrn) => [rrn, anyRecord()]));
    const numbers = () => [...model.keys()].sort((a, b) => a - b);
    await load(site, [...model.values()].map(bytes));
    await rounds(
      site,
      random,
      () => numbers().map((rrn) => model.get(rrn)),
      function* (rpl) {
        const [rrn, record] = [random.between(2, 400), anyRecord()];
        if (random.below(2) === 0) {
          expect(yield* outcome(rpl, rpl.put(bytes(record), { rrn, direct: true }))).toBe(
            model.has(rrn) ? '8/08' : '0/00',
          );
          return model.set(rrn, model.get(rrn) ?? record);
        }
        const next = numbers().find((other) => other >= rrn);
        expect(yield* outcome(rpl, rpl.get({ rrn }))).toBe(next === rrn ? '0/00' : '8/10');
        expect(yield* outcome(rpl, rpl.get({ rrn, greaterOrEqual: true, update: true }))).toBe(next ? '0/00' : '8/10');
        if (!next) return;
        expect([rpl.rrn, text(rpl.record)]).toEqual([next, model.get(next)]);
        if (random.below(3) === 0 && model.delete(next)) expect(yield* rpl.erase()).toBe(0);
        else if (model.set(next, record)) expect(yield* rpl.put(bytes(record), { update: true })).toBe(0);
      },
    );
  });

  test.each(['KEYS(4 0)', 'NONINDEXED', 'KEYS(4 0) SHAREOPTIONS(4)'])(
    'two alternate indexes over %s',
    async (operands) => {
      const random = new Chance(seed);
      const keyed = operands !== 'NONINDEXED';
      const site = await siteWith(`${operands} TRACKS(1 1) CISZ(512) RECORDSIZE(200 200)`);
      const recordFor = (id: string, group = digits(random.below(3), 2)) =>
        `${id}${group}${digits(random.below(900), 3)}`.padEnd(200);
      const model = new Map([['0000', recordFor('0000')]]);
      const rbas = new Map([['0000', 0]]);
      await load(site, [bytes(model.get('0000'))]);
      for (const [name, offset, length, unique] of [
        ['GROUP', 4, 2, 'NONUNIQUEKEY'],
        ['SERIAL', 6, 3, 'UNIQUEKEY'],
      ] as const) {
        const share = operands.includes('SHARE') ? 'SHAREOPTIONS(4)' : '';
        await site.must(
          command(
            `DEFINE AIX (NAME(${name}X) RELATE(FILE) KEYS(${length} ${offset}) ${unique} ${share} VOLUMES(WORK01) TRACKS(1 1) CISZ(512) RECORDSIZE(20 3000))`,
          ),
        );
        await site.must(` DEFINE PATH (NAME(${name}) PATHENTRY(${name}X))`);
        for (const filename of [name, `${name}X`]) site.dlbl(filename, filename);
        const key = bytes(model.get('0000').slice(offset, offset + length));
        await load(
          site,
          [encodeAixRecord({ primeKeys: keyed, key, pointers: [keyed ? bytes('0000') : rbaPointer(0)] })],
          `${name}X`,
        );
      }
      // A record goes to the end of its group when it joins it, so the order of `model` is that of the pointers.
      const inBase = () =>
        [...model.values()].sort((a, b) =>
          keyed ? +a.slice(0, 4) - +b.slice(0, 4) : rbas.get(a.slice(0, 4)) - rbas.get(b.slice(0, 4)),
        );
      await rounds(site, random, inBase, function* (rpl) {
        const id = digits(random.between(1, 900), 4);
        const [old, record] = [model.get(id), recordFor(id)];
        const taken = [...model.values()].some((other) => other !== old && other.slice(6, 9) === record.slice(6, 9));
        if (old) {
          expect(yield* rpl.get({ ...(keyed ? { key: bytes(id) } : { rba: rbas.get(id) }), update: true })).toBe(0);
        }
        if (old && keyed && random.below(3) === 0 && model.delete(id)) return expect(yield* rpl.erase()).toBe(0);
        expect(yield* outcome(rpl, rpl.put(bytes(record), { update: !!old, direct: true }))).toBe(
          taken ? '8/08' : '0/00',
        );
        if (taken) return expect(rpl.functionCode).toBe(4);
        if (old?.slice(4, 6) !== record.slice(4, 6)) model.delete(id);
        model.set(id, record);
        rbas.set(id, rpl.rba);
      });
      const by = (start: number, end: number) =>
        [...model.values()].sort((a, b) => +a.slice(start, end) - +b.slice(start, end));
      expect(await contents(site, 'GROUP')).toEqual(by(4, 6));
      expect(await contents(site, 'SERIAL')).toEqual(by(6, 9));
    },
  );
});
