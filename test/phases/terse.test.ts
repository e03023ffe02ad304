import fc from 'fast-check';
import { expect, test } from 'vitest';
import terseModule from '../../phases/terse/index.js';
import { TerseError } from '../../phases/terse/codes.js';
import { expand, terse, unterse } from '../../phases/terse/tersed.js';
import { NAMES } from '../../src/machine/codepage.js';
import { noise } from '../machine/disk/images.js';
import { stockedSite } from './libr/site.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const textOf = ({ records }) => [...records].map((record) => NAMES.decode(record));

// Worked out from the rules of the two methods: A is X'C1', so its code is X'0C2'.
test("PACK has runs of blanks from the start, and numbers its new phrases downwards from X'FFF'", () => {
  const [record] = terse('records', NAMES.encode('ABAB', 80)).records;
  expect(record).toEqual(Buffer.concat([hex('0200 0050 0000 0000 00000000 0c2 0c3 fff 14c 000 0')], 80));
});

test('SPACK joins the last two codes into a phrase, and record marks part variable records', () => {
  expect(textOf(unterse(hex('0501 00fb 0c00 6d5e 00000000 0c2 0c3 102 101 103 000')))).toEqual(['ABAB', 'BAB']);
});

test('data that fills the dictionary many times over comes back', () => {
  const bytes = Buffer.concat([
    noise(1, 30_000),
    Buffer.alloc(50_000, 0x40),
    Buffer.from(noise(2, 90_000).map((byte) => byte & 3)),
  ]);
  expect(expand(Buffer.concat([...terse('bytes', bytes).records])).bytes.equals(bytes)).toBe(true);
});

test('damaged data gives records or a message', () => {
  const property = fc.property(
    fc.constantFrom('02', '05'),
    fc.uint8Array({ minLength: 1, maxLength: 200 }),
    (method, body) => {
      try {
        unterse(Buffer.concat([hex(`${method}00 0050 0000 0000 00000000`), body]));
      } catch (error) {
        expect(error).toBeInstanceOf(TerseError);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a little data that stands for millions of tiny records is refused', () => {
  // Code X'FFD' is one of the runs of blanks that PACK starts with, of some 3,800 bytes.
  expect(() => unterse(hex(`0200 0002 0000 0000 00000000 ${'ffd'.repeat(600)} 0000`))).toThrow(/64 megabytes/);
});

test('TERSE packs a member, and knows by itself to unpack the result', async () => {
  const site = await stockedSite();
  const lines = Array.from({ length: 349 }, (_, line) => `         MVC   FIELD${line},SOURCE${line % 7}`);
  await site.libr([' A S=ONE.A', ' CATALOG INPUT.COPY', ...lines, '/+'].join('\n'));
  const run = (parm: string) => site.runPhase(terseModule, [], parm);
  expect((await run('DD:ONE.A(INPUT.COPY) DD:ONE.B(OUTPUT.TERSED)')).listing).toMatch(
    /\(349 RECORDS\) PACKED INTO .*\([1-6]\d RECORDS\)/,
  );
  expect((await run('DD:ONE.B(OUTPUT.TERSED) DD:TWO.A(BACK.COPY)')).rc).toBe(0);
  expect(await site.text('TWO.A', 'BACK.COPY')).toEqual(lines);
  for (const parm of [
    'DD:ONE.A(NONE.Z) DD:ONE.A(X.Z)',
    'DD:ONE.A(BETA.Z) DD:ONE.A(X.PHASE)',
    'DD:ONE.A(BETA.Z) DD:ONE.A(X.Z) UNPACK',
    '',
  ]) {
    expect((await run(parm)).rc, parm).toBe(8);
  }
});
