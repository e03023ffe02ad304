// The file that BACKUP and EXPORT write. IBM's formats are not public, so this one is ours. Its blocks are RECFM U.
//
//   block    0  4  'VSAR'
//            4  1  version, now 1; a higher one is refused
//            5  1  'B' for BACKUP, 'E' for EXPORT
//            8  4  number of the block, from 1
//           12  4  length of its data
//           16  4  Adler-32 of its data
//           20     data. That of all the blocks is one stream of frames.
//
//   frame    0  1  type
//            1  4  length of its content
//
//   'O'  an object begins: 1 byte of flags (X'80' it is saved as CIs, X'40' INHIBITTARGET), 44 the name of what it
//        relates to, and then its catalog record. An object comes after the one that it relates to.
//   'X'  an index CI. Those of an object come first, in RBA order.
//   'A'  the CIs of a control area of the data. Control areas come in key order, or else in RBA order.
//   'R'  instead of 'X' and 'A': 4 bytes of relative record number, or 0, and a record
//   'E'  the object ends
//   'Z'  the file ends
import {
  chars,
  type Cluster,
  flag,
  isCluster,
  layout,
  loadEntry,
  type Path,
  type SamInput,
  type SamOutput,
  saveEntry,
  type Svc,
  u32,
  u8,
} from '../../../src/api/index.js';
import { CommandFailure } from '../frame/command.js';
import { MESSAGES } from './messages.js';

const BLOCK = layout(20, {
  magic: chars(0, 4),
  version: u8(4),
  kind: chars(5, 1),
  number: u32(8),
  length: u32(12),
  checksum: u32(16),
});
const FRAME = layout(5, { type: chars(0, 1), length: u32(1) });
const OBJECT = layout(45, { asCis: flag(0, 0x80), inhibit: flag(0, 0x40), related: chars(1, 44) });
const MAGIC = 'VSAR';
const VERSION = 1;
/** More than any control area or record. */
const LONGEST_FRAME = 2 ** 22;
export const SHORTEST_BLOCK = 256;
export const RRN_BYTES = 4;

export type ArchiveKind = 'BACKUP' | 'EXPORT';
export const Frame = { object: 'O', indexCi: 'X', area: 'A', record: 'R', endOfObject: 'E', end: 'Z' } as const;
type FrameType = (typeof Frame)[keyof typeof Frame];

export interface SavedObject {
  readonly entry: Cluster | Path;
  /** The name of the base cluster of an alternate index, or of what a path leads through; else empty. */
  readonly related: string;
  readonly asCis: boolean;
  readonly inhibit: boolean;
}

function adler32(bytes: Buffer): number {
  const modulus = 65521;
  const safeRun = 3800;
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length; low %= modulus, high %= modulus) {
    for (const end = Math.min(bytes.length, at + safeRun); at < end; at++) high += low += bytes[at];
  }
  return high * 0x10000 + low;
}

export class ArchiveWriter {
  private readonly block: Buffer;
  private filled: number = BLOCK.byteLength;
  private number = 0;

  constructor(
    private readonly file: SamOutput,
    private readonly kind: ArchiveKind,
  ) {
    this.block = Buffer.alloc(file.format.blockBytes);
  }

  object({ entry, ...header }: SavedObject): Svc {
    return this.frame(Frame.object, OBJECT.build(header), saveEntry(entry));
  }

  *frame(type: FrameType, ...parts: readonly Buffer[]): Svc {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    for (const part of [FRAME.build({ type, length }), ...parts]) {
      for (let done = 0; done < part.length;) {
        const count = part.copy(this.block, this.filled, done);
        done += count;
        if ((this.filled += count) === this.block.length) yield* this.flush();
      }
    }
  }

  *end(): Svc {
    yield* this.frame(Frame.end);
    if (this.filled > BLOCK.byteLength) yield* this.flush();
  }

  private *flush(): Svc {
    const data = this.block.subarray(BLOCK.byteLength, this.filled);
    const header = { magic: MAGIC, version: VERSION, kind: this.kind[0], number: ++this.number };
    BLOCK.write(this.block, { ...header, length: data.length, checksum: adler32(data) });
    yield* this.file.put(this.block, 0, this.filled);
    this.filled = BLOCK.byteLength;
  }
}

export class ArchiveReader {
  private data: Buffer = Buffer.alloc(0);
  private taken = 0;
  private number = 0;
  private withinObject = false;

  constructor(
    private readonly file: SamInput,
    private readonly kind: ArchiveKind,
    readonly name: string,
  ) {}

  failure(reason: string): CommandFailure {
    return new CommandFailure(MESSAGES.badArchive({ name: this.name, reason }));
  }

  /** Passes over what is left of the current object. Nothing at the end of the file. */
  *nextObject(): Svc<SavedObject | undefined> {
    while (yield* this.nextPart());
    const { type, content } = yield* this.frame();
    if (type === Frame.end) return undefined;
    const entry =
      type === Frame.object && content.length > OBJECT.byteLength
        ? loadEntry(content.subarray(OBJECT.byteLength))
        : undefined;
    if (!isCluster(entry) && entry?.type !== 'PATH') {
      throw this.failure(`BLOCK ${this.number} HAS NO OBJECT WHERE ONE SHOULD BEGIN`);
    }
    this.withinObject = true;
    return { entry, ...OBJECT.read(content) };
  }

  /** The next frame of the current object, or nothing at its end. The content is the caller's to keep. */
  *nextPart(): Svc<{ type: string; content: Buffer } | undefined> {
    const frame = this.withinObject ? yield* this.frame() : undefined;
    this.withinObject = frame !== undefined && frame.type !== Frame.endOfObject;
    return this.withinObject ? frame : undefined;
  }

  private *frame(): Svc<{ type: string; content: Buffer }> {
    const { type, length } = FRAME.read(yield* this.take(FRAME.byteLength));
    if (length > LONGEST_FRAME) throw this.failure(`BLOCK ${this.number} CLAIMS A FRAME OF ${length} BYTES`);
    return { type, content: yield* this.take(length) };
  }

  private *take(length: number): Svc<Buffer> {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length;) {
      if (this.taken === this.data.length) yield* this.readBlock();
      const count = this.data.copy(bytes, done, this.taken);
      done += count;
      this.taken += count;
    }
    return bytes;
  }

  private *readBlock(): Svc {
    const block = yield* this.file.get();
    const due = ++this.number;
    if (!block) throw this.failure(due === 1 ? 'IT IS EMPTY' : `IT BREAKS OFF AFTER BLOCK ${due - 1}`);
    if (block.length < BLOCK.byteLength || BLOCK.magic.get(block) !== MAGIC) {
      throw this.failure(due === 1 ? `IT WAS NOT WRITTEN BY THIS EMULATOR'S ${this.kind}` : `BLOCK ${due} IS DAMAGED`);
    }
    const { version, kind, number, length, checksum } = BLOCK.read(block);
    if (version > VERSION) throw this.failure(`IT HAS FORMAT ${version}, AND THIS RELEASE READS UP TO ${VERSION}`);
    if (kind !== this.kind[0]) throw this.failure(`IT NEEDS ${this.kind === 'BACKUP' ? 'IMPORT' : 'RESTORE'}`);
    if (number !== due) throw this.failure(`BLOCK ${number} STANDS WHERE BLOCK ${due} SHOULD`);
    this.data = block.subarray(BLOCK.byteLength, BLOCK.byteLength + length);
    this.taken = 0;
    if (this.data.length !== length || adler32(this.data) !== checksum) throw this.failure(`BLOCK ${due} IS DAMAGED`);
  }
}
