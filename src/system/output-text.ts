// The text of listings and punch output, as a run keeps it. It may be far too much for one string, or to hold as it is.
import type { Codepage } from '../machine/codepage.js';
import { Transcriber } from '../machine/listing.js';
import type { OutputRecord } from '../machine/unit-record.js';

/** A Buffer is deflated UTF-8. */
export type TextPiece = string | Buffer;
export type OutputQueue = 'LST' | 'PUN';

/** So much of a machine's output is left as it is, and so an ordinary run never pays for packing. */
const PLAIN_CHARACTERS = 16 * 1024 * 1024;
const SHORTEST_PACKED_PIECE = 2048;
const RECORDS_IN_A_PIECE = 1000;

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');

export function* unpacked(pieces: readonly TextPiece[]): Generator<string> {
  for (const piece of pieces) yield typeof piece === 'string' ? piece : zlib().inflateRawSync(piece).toString();
}

export function wholeText(pieces: readonly TextPiece[]): string {
  return pieces.length === 1 && typeof pieces[0] === 'string' ? pieces[0] : [...unpacked(pieces)].join('');
}

/** One for each machine. */
export class Packer {
  private characters = 0;

  constructor(readonly codepage: Codepage) {}

  pack(text: string): TextPiece {
    this.characters += text.length;
    if (this.characters < PLAIN_CHARACTERS || text.length < SHORTEST_PACKED_PIECE) return text;
    // zlib's result is a part of a larger buffer.
    return Buffer.from(zlib().deflateRawSync(text, { level: 1 }));
  }
}

/** Takes the lines or cards of one piece of output. */
export class Paper {
  private readonly transcriber: Transcriber;
  private readonly done: TextPiece[] = [];
  private readonly waiting: OutputRecord[] = [];

  constructor(
    queue: OutputQueue,
    private readonly packer: Packer,
  ) {
    this.transcriber = new Transcriber(queue === 'LST' ? 'printer' : 'punch', packer.codepage);
  }

  add(record: OutputRecord): void {
    if (this.waiting.push(record) === RECORDS_IN_A_PIECE) {
      this.done.push(this.packer.pack(this.transcriber.textOf(this.waiting.splice(0))));
    }
  }

  /** The text so far. No piece is empty. */
  get pieces(): TextPiece[] {
    const last = this.transcriber.lastTextOf(this.waiting);
    return [...this.done, this.packer.pack(last)].filter((piece) => piece !== '');
  }
}
