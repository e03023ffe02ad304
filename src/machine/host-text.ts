// Turns a host text file into lines, and a deck into 80-column cards, however an editor or a transfer saved it.
import { isUtf8 } from 'node:buffer';
import { CardDeck } from './card-deck.js';
import { BLANK, type Codepage } from './codepage.js';
import { hex } from './digits.js';
import { HostError } from './errors.js';

export const CARD_COLUMNS = 80;
const TAB_COLUMNS = 8;
/** A second carriage return comes of converting a file twice. */
export const LINE_END: RegExp = /\r{0,2}\n|\r/;

/** A large deck is turned into cards a piece at a time. */
const PIECE_BYTES = 32 * 1024;

/** Text in which a line end is the bytes that it is in ASCII. */
interface NarrowText {
  readonly bytes: Buffer;
  readonly encoding: 'utf8' | 'latin1';
}

function narrowText(bytes: Buffer): NarrowText {
  const littleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0 && !bytes[3]);
  const bigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0 && !bytes[2]);
  if (!littleEndian && !bigEndian) return { bytes, encoding: isUtf8(bytes) ? 'utf8' : 'latin1' };
  const even = bytes.subarray(0, bytes.length & ~1);
  const units = littleEndian ? even : Buffer.from(even).swap16();
  return { bytes: Buffer.from(units.toString('utf16le')), encoding: 'utf8' };
}

function decode({ bytes, encoding }: NarrowText): string {
  // Files that were joined keep a byte-order mark at each seam, and a DOS editor leaves a Ctrl-Z at the end.
  const text = bytes.toString(encoding).replaceAll('\uFEFF', '').normalize();
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** The text of a file in UTF-8, UTF-16 (with or without a byte-order mark) or Latin-1. */
export function decodeHostText(bytes: Buffer): string {
  return decode(narrowText(bytes));
}

/** The lines of a text file, with tabs expanded and without trailing blanks. */
export function hostLines(bytes: Buffer): string[] {
  return linesOf(narrowText(bytes));
}

function linesOf(text: NarrowText): string[] {
  const lines = decode(text).split(LINE_END);
  if (lines.at(-1) === '') lines.pop();
  return lines.map((line) => expandTabs(line).trimEnd());
}

/** Each piece has whole lines. */
function* piecesOf({ bytes, encoding }: NarrowText): Generator<NarrowText> {
  const lineEnd = bytes.includes('\n') ? '\n' : '\r';
  for (let start = 0, end; start < bytes.length; start = end) {
    end = bytes.indexOf(lineEnd, start + PIECE_BYTES) + 1 || bytes.length;
    yield { bytes: bytes.subarray(start, end), encoding };
  }
}

function expandTabs(line: string): string {
  if (!line.includes('\t')) return line;
  return line.split('\t').reduce((done, rest) => done + ' '.repeat(TAB_COLUMNS - (done.length % TAB_COLUMNS)) + rest);
}

/** EBCDIC cards are full of X'40' where host text has X'20'. */
function isEbcdicDeck(bytes: Buffer): boolean {
  let balance = 0;
  for (const byte of bytes.subarray(0, 4000)) balance += byte === BLANK ? 1 : byte === 0x20 || byte === 0x0a ? -2 : 0;
  return balance > 0 && !bytes.subarray(0, CARD_COLUMNS).includes(0x0a) && !isUtf8(bytes.subarray(0, 4000));
}

export interface CardProblem {
  readonly line: number;
  readonly column: number;
  readonly text: string;
}

function problemOf(text: string, codepage: Codepage): Omit<CardProblem, 'line'> | undefined {
  const missing = codepage.findMissing(text);
  if (missing >= 0) {
    const character = `U+${hex(text.codePointAt(missing) ?? 0, 4)}`;
    return { column: missing + 1, text: `code page ${codepage.name} lacks the character ${character}` };
  }
  if (text.length <= CARD_COLUMNS) return undefined;
  return { column: CARD_COLUMNS + 1, text: 'text goes past column 80, the end of a card' };
}

/** One card for each line. A line that cannot be a card is reported, and comes out cut or with substitutes. */
export function readCards(bytes: Buffer, codepage: Codepage, report: (problem: CardProblem) => void): CardDeck {
  if (!isEbcdicDeck(bytes)) return readTextCards(narrowText(bytes), codepage, report);
  const deck = CardDeck.ofRecords(bytes, CARD_COLUMNS);
  const rest = bytes.length % CARD_COLUMNS;
  const text = 'the last EBCDIC record is shorter than 80 bytes';
  if (rest > 0) report({ line: deck.length + 1, column: rest + 1, text });
  return deck;
}

interface Piece {
  /** The index of its first line. */
  readonly first: number;
  readonly text: NarrowText;
}

/** Keeps what was made of the piece that was last asked for. */
function lineFinder<Line>(pieces: readonly Piece[], make: (line: string) => Line): (index: number) => Line {
  let piece = 0;
  let lines: Line[] = [];
  return (index) => {
    if (index < pieces[piece].first || index >= pieces[piece].first + lines.length) {
      while (index < pieces[piece].first) piece--;
      while (index >= (pieces[piece + 1]?.first ?? Infinity)) piece++;
      lines = linesOf(pieces[piece].text).map(make);
    }
    return lines[index - pieces[piece].first];
  };
}

/** The deck keeps the file's bytes. */
function readTextCards(whole: NarrowText, codepage: Codepage, report: (problem: CardProblem) => void): CardDeck {
  const pieces: Piece[] = [];
  let count = 0;
  let sound = true;
  for (const text of piecesOf(whole)) {
    pieces.push({ first: count, text });
    for (const line of linesOf(text)) {
      const problem = problemOf(line, codepage);
      count++;
      sound &&= !problem;
      if (problem) report({ line: count, ...problem });
    }
  }
  const cardAt = lineFinder(pieces, (line) => codepage.encode(line, CARD_COLUMNS));
  return new CardDeck(count, cardAt, sound ? lineFinder(pieces, (line) => line) : undefined);
}

/** The cards of a deck, or a HostError for its first line that cannot be a card. */
export function deckCards(name: string, bytes: Buffer, codepage: Codepage): CardDeck {
  return readCards(bytes, codepage, ({ line, column, text }) => {
    throw new HostError(`${name}:${line}:${column}: error: ${text}`);
  });
}
