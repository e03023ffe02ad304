// A dump on tape, format version 1. Each is one block:
//
//   HEADER
//   a PIECE and its bytes, for each piece that is not empty; a PIECE alone, for each row of empty ones
//   a PIECE with a count of 0, without which the dump is taken to be cut short
import { chars, layout, type SamInput, type SamOutput, type Svc, u16, u32 } from '../../src/api/index.js';
import type { Piece } from './pieces.js';

const VERSION = 1;
const EYE_CATCHER = 'FCOPYVOL';
const HEADER = layout(28, {
  eyeCatcher: chars(0, 8),
  version: u16(8),
  volser: chars(10, 6),
  deviceType: chars(16, 8),
  /** The tracks or blocks that a disk must have to take the dump. */
  reach: u32(24),
});
const PIECE = layout(12, { start: u32(0), count: u32(4), bytes: u32(8) });

export const DUMP_FORMAT = { recfm: 'U', blockBytes: 65_535 } as const;

export interface Origin {
  readonly volser: string;
  readonly deviceType: string;
  readonly reach: number;
}

/** FCOPY does nothing more. The message is in plain words. */
export class Refusal extends Error {}

export class DumpWriter {
  private empty = { start: 0, count: 0 };

  constructor(private readonly file: SamOutput) {}

  header(origin: Origin): Svc {
    return this.file.put(HEADER.build({ ...origin, eyeCatcher: EYE_CATCHER, version: VERSION }));
  }

  *piece({ start, count, bytes }: Piece): Svc {
    if (bytes.length > 0 || start !== this.empty.start + this.empty.count) {
      yield* this.flush(start + (bytes.length > 0 ? count : 0));
    }
    if (bytes.length === 0) this.empty.count += count;
    else yield* this.file.put(Buffer.concat([PIECE.build({ start, count, bytes: bytes.length }), bytes]));
  }

  *close(): Svc {
    yield* this.flush(0);
    yield* this.file.put(PIECE.build({}));
    yield* this.file.close();
  }

  private *flush(next: number): Svc {
    if (this.empty.count > 0) yield* this.file.put(PIECE.build(this.empty));
    this.empty = { start: next, count: 0 };
  }
}

export function* readOrigin(file: SamInput): Svc<Origin> {
  const block = yield* file.get();
  const header = block?.length === HEADER.byteLength ? HEADER.read(block) : undefined;
  if (header?.eyeCatcher !== EYE_CATCHER) throw new Refusal('the tape holds no dump that this FCOPY wrote');
  if (header.version > VERSION) {
    throw new Refusal(`the dump has format version ${header.version}, from a later release`);
  }
  return header;
}

/** Nothing at the end. An empty piece may stand for many. */
export function* readDumpedPiece(file: SamInput, { reach }: Origin): Svc<Piece | undefined> {
  const block = yield* file.get();
  if (!block) throw new Refusal('the dump is cut short');
  const { start, count, bytes } =
    block.length >= PIECE.byteLength ? PIECE.read(block) : { start: 0, count: 0, bytes: -1 };
  const oversized = bytes > 0 && count > block.length;
  if (bytes !== block.length - PIECE.byteLength || start + count > reach || oversized) {
    throw new Refusal('a block of the dump is damaged');
  }
  return count === 0 ? undefined : { start, count, bytes: Buffer.from(block.subarray(PIECE.byteLength)) };
}
