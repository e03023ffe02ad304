// Reads a host file as records, a piece at a time: lines of text, fixed records, or records with length fields.
import { isAscii, isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import type { Codepage } from '../../machine/codepage.js';
import { hex } from '../../machine/digits.js';
import { HostError } from '../../machine/errors.js';
import type { HostFile } from '../../machine/host-files.js';
import { LINE_END } from '../../machine/host-text.js';
import { layout, u16 } from '../../machine/layout.js';
import type { HostRecords, RecordShape } from './target.js';

/** The length counts the field itself. */
export const LENGTH_FIELD = layout(4, { bytes: u16(0), zero: u16(2) });

/** `stream`: pieces of any length. A number: records of that length. */
export type Framing = 'text' | 'stream' | 'length fields' | number;

/** The text of a larger piece would get fresh memory of its own from V8, which costs more than its decoding. */
const PIECE_BYTES = 64 * 1024;
/** Letters in other 8-bit code pages, which would pass unnoticed as control characters. */
const NOT_LATIN_1 = /[\x80-\x9f]/;
const END_OF_TEXT = '\x1a';
const LONGEST_UTF_8 = 4;

type Encoding = 'utf8' | 'utf-16le' | 'utf-16be' | 'latin1';

interface Lines {
  readonly lines: readonly string[];
  /** Every code page has all of ASCII, so such lines need not be examined. */
  readonly ascii: boolean;
}

export class HostInput implements HostRecords {
  /** Of the current pass. */
  count = 0;
  position = 0;
  onPiece: (() => void) | undefined;
  private encoding: Encoding | undefined;

  constructor(
    private readonly file: HostFile,
    private readonly framing: Framing,
    private readonly shape: RecordShape,
    private readonly codepage: Codepage,
  ) {}

  [Symbol.iterator](): Iterator<Buffer> {
    this.count = 0;
    if (this.framing === 'text') return this.textRecords();
    return this.framing === 'stream' ? this.pieces() : this.binaryRecords(this.framing);
  }

  refusal(reason: string): Error {
    return new HostError(`${this.file.path}: ${this.framing === 'text' ? 'line' : 'record'} ${this.count}: ${reason}`);
  }

  private *pieces(): Generator<Buffer> {
    this.position = 0;
    for (let piece; (piece = this.file.read(this.position, PIECE_BYTES)).length > 0;) {
      this.position += piece.length;
      yield piece;
      this.onPiece?.();
    }
  }

  private *binaryRecords(framing: 'length fields' | number): Generator<Buffer> {
    const { shortest, longest } = this.shape;
    const prefix = framing === 'length fields' ? LENGTH_FIELD.byteLength : 0;
    let bytes = Buffer.alloc(0);
    for (const piece of this.pieces()) {
      bytes = Buffer.concat([bytes, piece]);
      let at = 0;
      while (at + Math.max(1, prefix) <= bytes.length) {
        const length = framing === 'length fields' ? LENGTH_FIELD.bytes.get(bytes, at) - prefix : framing;
        const malformed = prefix > 0 && (length < 0 || LENGTH_FIELD.zero.get(bytes, at) !== 0);
        if (!malformed && at + prefix + length > bytes.length) break;
        this.count++;
        if (malformed) throw this.refusal('it does not start with a length field; for fixed records give --lrecl');
        if (length < shortest || length > longest) {
          throw this.refusal(
            `it has ${length} bytes, and a record has ${shortest === longest ? '' : `${shortest} to `}${longest}`,
          );
        }
        yield bytes.subarray(at + prefix, (at += prefix + length));
      }
      bytes = bytes.subarray(at);
    }
    if (bytes.length === 0) return;
    this.count++;
    throw this.refusal(`the file ends after ${bytes.length} bytes of it`);
  }

  private *textRecords(): Generator<Buffer> {
    for (const { lines, ascii } of this.linesByPiece()) {
      for (const line of lines) {
        this.count++;
        yield this.recordOf(ascii ? line : this.encodable(line));
      }
    }
  }

  /** Blanks past the end of a record are dropped, and a short line is filled up with blanks. */
  private recordOf(line: string): Buffer {
    const { shortest, longest } = this.shape;
    let { length } = line;
    while (length > longest && line[length - 1] === ' ') length--;
    if (length <= longest) return this.codepage.encode(line, Math.max(shortest, length));
    const has = length < PIECE_BYTES ? length : 'far more';
    throw this.refusal(`it is too long: a record holds ${longest} characters, and the line has ${has}`);
  }

  private encodable(line: string): string {
    if (this.encoding === 'latin1' && NOT_LATIN_1.test(line)) {
      throw this.refusal('it is not text in UTF-8, UTF-16 or Latin-1; convert the file, or give --binary for EBCDIC');
    }
    return this.codepage.findMissing(line) < 0 ? line : this.repaired(line);
  }

  /** Joined files keep a byte-order mark at each seam, and some systems write a letter and its accent apart. */
  private repaired(raw: string): string {
    const line = raw.replaceAll('\uFEFF', '').normalize();
    const missing = this.codepage.findMissing(line);
    if (missing < 0) return line;
    const character = `U+${hex(line.codePointAt(missing) ?? 0, 4)}`;
    throw this.refusal(`code page ${this.codepage.name} lacks the character ${character} in column ${missing + 1}`);
  }

  private *linesByPiece(): Generator<Lines> {
    this.encoding ??= this.findEncoding();
    const decode = decoderFor(this.encoding);
    let rest = '';
    for (const piece of this.pieces()) {
      const decoded = this.position === piece.length ? decode(piece).replace(/^\uFEFF/, '') : decode(piece);
      const text = rest + decoded;
      // A carriage return at the end of a piece may belong to a line feed in the next.
      const held = text.endsWith('\r\r') ? 2 : Number(text.endsWith('\r'));
      const lines = text.slice(0, text.length - held).split(text.includes('\r') ? LINE_END : '\n');
      rest = lines.pop() + '\r'.repeat(held);
      yield { lines, ascii: Buffer.byteLength(text) === text.length };
      if (rest.length > this.shape.longest + PIECE_BYTES) return yield { lines: [rest + END_OF_TEXT], ascii: false };
    }
    rest += decode();
    const lines = (rest.endsWith(END_OF_TEXT) ? rest.slice(0, -1) : rest).split('\r');
    yield { lines: lines.at(-1) === '' ? lines.slice(0, -1) : lines, ascii: false };
  }

  /** UTF-16 with or without a byte-order mark, else UTF-8 if all of the file is valid as that, else Latin-1. */
  private findEncoding(): Encoding {
    const [first, second, third, fourth] = this.file.read(0, 4);
    if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && !fourth)) return 'utf-16le';
    if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && !third)) return 'utf-16be';
    return isAllUtf8(this.file) ? 'utf8' : 'latin1';
  }
}

/** Takes the pieces of a file in turn, and then nothing. TextDecoder is several times slower, and used only if need be. */
function decoderFor(encoding: Encoding): (piece?: Buffer) => string {
  if (encoding === 'utf-16le' || encoding === 'utf-16be') {
    const decoder = new TextDecoder(encoding);
    return (piece) => decoder.decode(piece, { stream: piece !== undefined });
  }
  const decoder = new StringDecoder(encoding);
  // In a file that is valid, no character reaches into a piece of ASCII.
  return (piece) => (!piece ? decoder.end() : isAscii(piece) ? piece.toString('latin1') : decoder.write(piece));
}

function isAllUtf8(file: HostFile): boolean {
  const room = Buffer.allocUnsafe(PIECE_BYTES);
  for (let position = 0; ;) {
    const piece = file.read(position, PIECE_BYTES, room);
    if (piece.length < PIECE_BYTES) return isUtf8(piece);
    // The last character may go on in the next piece, so that one starts with it.
    let end = PIECE_BYTES - 1;
    while (end > PIECE_BYTES - LONGEST_UTF_8 && isContinuation(piece[end])) end--;
    if (!isUtf8(piece.subarray(0, end))) return false;
    position += end;
  }
}

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;
