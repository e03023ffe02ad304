// A reel of tape in an AWS or HET file, with the place that it is wound to. Writing erases all that follows.
import { Compression } from '../disk/compressed-format.js';
import { imageKind } from '../disk/image-kind.js';
import { HostError } from '../errors.js';
import { type HostFile, type HostFiles, openIfWritable, syncFolderOf } from '../host-files.js';
import { isVolumeLabel, VOLUME_LABEL } from '../volume-label.js';
import { BufferedFile, LEAD_BYTES, memoryFile } from './buffered-file.js';
import {
  CHUNK,
  ChunkFlag,
  type ChunkHeader,
  compressBlock,
  compressionOf,
  expandBlock,
  LONGEST_CHUNK,
  LONGEST_TAPE_BLOCK,
} from './chunks.js';

/** So many zeros from a header's flags on are taken for a part of the file that never reached the host's disk. */
const SHORTEST_HOLE = 64;
const NO_DATA = Buffer.alloc(0);

/** The image cannot be read at this place. The message names the file, the place and the cause. */
export class TapeDamage extends Error {}

export interface TapeOptions {
  readonly readOnly?: boolean;
  /** Where the end-of-tape marker is, in bytes of the image. Without it the tape has no end. */
  readonly capacityBytes?: number;
}

/** Where a block or tape mark lies in the image. */
interface Item {
  readonly tapemark: boolean;
  readonly compression: number;
  readonly end: number;
  readonly lastChunkBytes: number;
  readonly chunks: readonly Buffer[];
}

export class TapeImage {
  readonly path: string;
  /** Why the tape cannot be written, if it cannot. */
  writeProtection: string | undefined;
  /** The blocks and tape marks between the load point and the head. */
  blockNumber = 0;
  /** The tape marks between the load point and the head. */
  fileNumber = 0;
  private readonly file: BufferedFile;
  private readonly capacityBytes: number;
  private position = 0;
  private previousBytes = 0;
  private surveyed = false;
  private closed = false;

  constructor(
    file: HostFile,
    { readOnly = false, capacityBytes = Infinity }: TapeOptions,
    private compressed: boolean,
  ) {
    this.path = file.path;
    this.file = new BufferedFile(file);
    this.capacityBytes = capacityBytes;
    if (readOnly) this.writeProtection = `${file.path} is mounted read-only`;
  }

  get pastEndMarker(): boolean {
    return this.position >= this.capacityBytes;
  }

  /** From the VOL1 label, wherever the tape is wound to. */
  get volser(): string | undefined {
    try {
      const first = this.itemAt(0);
      const label = first && !first.tapemark ? this.dataOf(first, 0) : NO_DATA;
      const labelled = label.length >= VOLUME_LABEL.byteLength && isVolumeLabel(label);
      return labelled ? VOLUME_LABEL.volser.get(label) : undefined;
    } catch (error) {
      if (error instanceof TapeDamage) return undefined;
      throw error;
    }
  }

  rewind(): void {
    this.position = this.previousBytes = this.blockNumber = this.fileNumber = 0;
  }

  /** `end` is blank tape, and the tape does not move. Nor does it at a TapeDamage. */
  read(): Buffer | 'tapemark' | 'end' {
    const item = this.itemAt(this.position);
    if (!item) return 'end';
    const found = item.tapemark ? 'tapemark' : this.dataOf(item, this.position);
    this.pass(item);
    return found;
  }

  forward(): 'block' | 'tapemark' | 'end' {
    const item = this.itemAt(this.position);
    if (!item) return 'end';
    this.pass(item);
    return item.tapemark ? 'tapemark' : 'block';
  }

  /** `end` is the load point. The headers behind the head were checked when it passed them. */
  backward(): 'block' | 'tapemark' | 'end' {
    if (this.position === 0) return 'end';
    let header: ChunkHeader;
    do {
      this.position -= CHUNK.byteLength + this.previousBytes;
      header = this.headerAt(this.position);
      this.previousBytes = header.previousBytes;
    } while (!(header.flags & (ChunkFlag.first | ChunkFlag.tapemark)));
    this.blockNumber--;
    if (!(header.flags & ChunkFlag.tapemark)) return 'block';
    this.fileNumber--;
    return 'tapemark';
  }

  /** Why a write is refused, if it is. The first call checks the whole image, so that a damaged one stays as it is. */
  refusal(): string | undefined {
    if (this.surveyed || this.writeProtection !== undefined) return this.writeProtection;
    this.surveyed = true;
    try {
      let position = 0;
      for (let item = this.itemAt(0); item; item = this.itemAt((position = item.end))) {
        if (item.compression === Compression.none) continue;
        this.compressed = true;
        this.dataOf(item, position);
      }
    } catch (error) {
      if (!(error instanceof TapeDamage)) throw error;
    }
    return this.writeProtection;
  }

  write(block: Buffer): void {
    const { compression, stored } = this.compressed ? compressBlock(block) : { compression: 0, stored: block };
    const chunks = Math.ceil(stored.length / LONGEST_CHUNK);
    const room = this.file.append(this.position, stored.length + chunks * CHUNK.byteLength);
    for (let chunk = 0, at = 0; chunk < chunks; chunk++) {
      const start = chunk * LONGEST_CHUNK;
      const bytes = Math.min(LONGEST_CHUNK, stored.length - start);
      const flags = (chunk === 0 ? ChunkFlag.first : 0) | (chunk === chunks - 1 ? ChunkFlag.last : 0) | compression;
      CHUNK.write(room, { bytes, previousBytes: this.previousBytes, flags, busTechFlags: 0 }, at);
      at += CHUNK.byteLength + stored.copy(room, at + CHUNK.byteLength, start, start + bytes);
      this.previousBytes = bytes;
    }
    this.position += room.length;
    this.blockNumber++;
  }

  writeTapemark(): void {
    const header = CHUNK.build({ previousBytes: this.previousBytes, flags: ChunkFlag.tapemark });
    header.copy(this.file.append(this.position, header.length));
    this.pass({ tapemark: true, end: this.position + header.length, lastChunkBytes: 0 });
  }

  eraseRest(): void {
    this.file.append(this.position, 0);
  }

  /** Returns when all that was written is safe on the host's disk. */
  flush(): void {
    if (!this.closed) this.file.flush();
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.file.close();
  }

  private pass(item: Pick<Item, 'tapemark' | 'end' | 'lastChunkBytes'>): void {
    this.position = item.end;
    this.previousBytes = item.lastChunkBytes;
    this.blockNumber++;
    if (item.tapemark) this.fileNumber++;
  }

  private itemAt(start: number): Item | undefined {
    if (start === this.file.size) return undefined;
    const chunks: Buffer[] = [];
    for (let at = start, total = 0; ;) {
      const header = this.headerAt(at);
      const { bytes, flags } = header;
      const tapemark = (flags & ChunkFlag.tapemark) !== 0;
      const opens = tapemark || (flags & ChunkFlag.first) !== 0;
      if (flags & ChunkFlag.unused || opens !== (at === start) || tapemark !== (bytes === 0)) {
        throw this.isHole(at) ? this.cutOff(at) : this.damage(at, 'the block header is not valid');
      }
      const end = at + CHUNK.byteLength + bytes;
      if (end > this.file.size) throw this.cutOff(at);
      chunks.push(this.file.read(at + CHUNK.byteLength, bytes));
      this.checkLength(at, end, bytes);
      if ((total += bytes) > LONGEST_TAPE_BLOCK) throw this.damage(start, 'the block is longer than 256K');
      if (tapemark || flags & ChunkFlag.last) {
        return { tapemark, compression: compressionOf(header), end, lastChunkBytes: bytes, chunks };
      }
      at = end;
    }
  }

  /** Only the next header can show that one has the wrong length, or that a hole begins within its chunk. */
  private checkLength(start: number, end: number, bytes: number): void {
    const rest = this.file.size - end;
    if (rest < CHUNK.byteLength || this.headerAt(end).previousBytes === bytes) return;
    if (!this.isHole(end)) throw this.damage(start, 'the block header and the next one disagree about its length');
    // If no more than the first bytes of a later writing are missing, this chunk was safe before that began.
    if (rest > LEAD_BYTES) throw this.cutOff(start);
  }

  private isHole(header: number): boolean {
    return !this.file.read(header + CHUNK.flags.offset, SHORTEST_HOLE).some(Boolean);
  }

  private headerAt(position: number): ChunkHeader {
    const bytes = position < 0 ? NO_DATA : this.file.read(position, CHUNK.byteLength);
    if (bytes.length < CHUNK.byteLength) throw this.cutOff(position);
    return CHUNK.read(bytes);
  }

  private dataOf({ chunks, compression }: Item, position: number): Buffer {
    const block = expandBlock(compression, chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    if (!block?.length) throw this.damage(position, 'the compressed block is not valid, or is longer than 256K');
    return block;
  }

  /** What a kill or a power failure leaves. Like a real tape that stopped within a block, it can be written again. */
  private cutOff(position: number): TapeDamage {
    return new TapeDamage(`${this.path} is damaged at byte ${position}: the file ends within a block`);
  }

  private damage(position: number, cause: string): TapeDamage {
    const damage = new TapeDamage(`${this.path} is damaged at byte ${position}: ${cause}`);
    this.writeProtection ??= `${damage.message}; it is not written to`;
    return damage;
  }
}

/** Makes the file if it is missing, unless `readOnly`. Throws a HostError for a file of another kind. */
export function openTapeImage(files: HostFiles, path: string, options: TapeOptions = {}): TapeImage {
  const kind = files.kind(path);
  if (kind === 'folder') throw new HostError(`${path}: a tape image is needed, and this is a folder`);
  const writable = options.readOnly ? undefined : kind ? openIfWritable(files, path) : files.open(path, 'create');
  const file = writable ?? files.open(path, 'read');
  if (!kind) syncFolderOf(files, path);
  const { medium, description } = imageKind(file);
  if (medium !== 'tape' && file.size() > 0) {
    file.close();
    throw new HostError(`${path}: a tape image is needed, and this file is ${description}`);
  }
  return new TapeImage(file, { ...options, readOnly: !writable }, /\.het$/i.test(path));
}

/** A blank tape that lives in memory. */
export function scratchTape(options: TapeOptions = {}): TapeImage {
  return new TapeImage(memoryFile('the scratch tape'), options, false);
}
