import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Codepage, NAMES } from '../../src/machine/codepage.js';
import { deckCards, readCards } from '../../src/machine/host-text.js';

const LINES = ['// JOB MÜLLER', '// IF $RC ¬= 0 THEN', '        data in lower case', '/&'];
const TEXT = `${LINES.join('\n')}\n`;
const CARDS = LINES.map((line) => NAMES.encode(line, 80));
const SAVED_WITH = {
  'UTF-8': Buffer.from(TEXT),
  CRLF: Buffer.from(TEXT.replaceAll('\n', '\r\n')),
  CR: Buffer.from(TEXT.replaceAll('\n', '\r')),
  'a byte-order mark': Buffer.from(`\uFEFF${TEXT}`),
  'UTF-16LE': Buffer.from(`\uFEFF${TEXT}`, 'utf16le'),
  'UTF-16BE without a mark': Buffer.from(TEXT, 'utf16le').swap16(),
  'Latin-1': Buffer.from(TEXT, 'latin1'),
  'decomposed accents': Buffer.from(TEXT.normalize('NFD')),
  tabs: Buffer.from(TEXT.replace(' '.repeat(8), '\t')),
  'trailing blanks': Buffer.from(TEXT.replaceAll('\n', `${' '.repeat(90)}\n`)),
  'no final newline': Buffer.from(TEXT.trimEnd()),
  'EBCDIC records': Buffer.concat(CARDS),
};

test.each(Object.entries(SAVED_WITH))('a deck saved with %s gives the same cards', (_, bytes) => {
  expect([...deckCards('a.jcl', bytes, NAMES)]).toEqual(CARDS);
});

test.each([
  [`// JOB A\n${'X'.repeat(81)}`, /^a\.jcl:2:81: error: .*column 80/],
  ['// JOB A\n* 5 €', /^a\.jcl:2:5: error: code page 1047 lacks .*U\+20AC/],
])('what cannot be on a card is named with its place', (text, message) => {
  expect(() => deckCards('a.jcl', Buffer.from(text), NAMES)).toThrow(message);
});

test.each(['\n', '\r\n', '\r'])('a large deck with the line end %j has its cards in any order of asking', (lineEnd) => {
  const lines = Array.from({ length: 9000 }, (_, index) => (index % 7 === 0 ? '' : `CARD ${index} ÄÖÜ`));
  const deck = deckCards('a.jcl', Buffer.from(lines.join(lineEnd)), NAMES);
  expect(deck.map((card) => NAMES.decodeTrimmed(card))).toEqual(lines);
  for (const index of [8999, 1, 4500, 4499]) expect(NAMES.decodeTrimmed(deck.at(index))).toBe(lines[index]);
  const tooLong = Buffer.from([...lines, 'X'.repeat(81)].join(lineEnd));
  expect(() => deckCards('a.jcl', tooLong, NAMES)).toThrow('a.jcl:9001:81:');
});

test('any bytes at all give cards of 80 columns', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 400 }), (bytes) =>
    readCards(Buffer.from(bytes), NAMES, () => {}).every((card) => card.length === 80),
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

const PAGES = '037 273 500 1047 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149'.split(' ');

test.for(PAGES)('code page %s agrees with iconv', (name, { skip }) => {
  const all = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const { status, stdout } = spawnSync('iconv', ['-f', `IBM${name}`, '-t', 'UTF-8'], { input: all, encoding: 'utf8' });
  skip(status !== 0, 'iconv does not have this page');
  expect(Codepage.named(name).decode(all)).toBe(stdout);
  expect(Codepage.named(name).encode(stdout)).toEqual(all);
});
