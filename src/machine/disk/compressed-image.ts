// Reads and updates a disk image in Hercules' compressed format (compressed-format.ts).
// Space that a commit frees is used again by the same commit, which the journal makes safe.
//
// A track can also be staged: written ahead of its commit, to space that no table in the file points to. The commit
// then journals only the tables. Staging overwrites the chain of free spaces, so the image is marked open meanwhile.
import { HostError } from '../errors.js';
import type { HostFile } from '../host-files.js';
import {
  BIG_ENDIAN,
  BIG_ENDIAN_RECORDS,
  Compression,
  EmptyForm,
  emptyTrack,
  HEADER_POSITION,
  LEFT_OPEN,
  LEVEL1_POSITION,
  LEVEL2_ENTRIES,
  liesAsItIs,
  LITTLE_ENDIAN_RECORDS,
  packTrack,
  type Records,
  unpackTrack,
} from './compressed-format.js';
import { FreeSpace, SHORTEST_FREE_SPAN, type Span } from './free-space.js';
import { type Geometry, imageTrackBytes, imageTracks } from './geometry.js';
import { ckdTypeOf, DEVICE_HEADER, deviceTypeCode, type DiskImage, fbaTypeOf } from './image.js';
import type { FileChange, Write } from './change-record.js';
import { type Track, TrackDamage } from './track.js';
import { HIGHEST_ENTRY, NO_ENTRY, TrackTable } from './track-table.js';

const LEVEL1_ENTRY_BYTES = LITTLE_ENDIAN_RECORDS.level1.byteLength;
const LEVEL2_ENTRY_BYTES = LITTLE_ENDIAN_RECORDS.level2.byteLength;
const LEVEL2_BYTES = LEVEL2_ENTRIES * LEVEL2_ENTRY_BYTES;
const MOST_CYLINDERS = 0x1_0000;
const SPARE_LEVEL1_ENTRIES = 256;
/** The home address, record 0, an end-of-file record and the end marker. */
const LONGEST_EMPTY_TRACK = 5 + 16 + 8 + 8;
/** Positions have 32 bits. Past half of that range every track is compressed. */
const LARGEST_FILE = 2 ** 32 - 1;

/** An entry of a level-2 table. */
interface Place extends Span {
  readonly room: number;
}

/** The bytes of an image whose tracks were never written. */
export function emptyCompressedImage(geometry: Geometry): Buffer {
  const { type, size } = geometry;
  const level1Entries = Math.ceil(imageTracks(geometry) / LEVEL2_ENTRIES);
  const bytes = Buffer.alloc(LEVEL1_POSITION + level1Entries * LEVEL1_ENTRY_BYTES);
  DEVICE_HEADER.magic.set(bytes, Buffer.from(type.architecture === 'ckd' ? 'CKD_C370' : 'FBA_C370'));
  if (type.architecture === 'ckd') {
    const device = { heads: type.heads, trackBytes: imageTrackBytes(type), deviceType: deviceTypeCode(type) };
    DEVICE_HEADER.write(bytes, device);
  }
  const header = {
    version: Buffer.of(0, 3, 1),
    options: 0x41,
    level1Entries,
    level2Entries: LEVEL2_ENTRIES,
    fileSize: bytes.length,
    usedBytes: bytes.length,
    volumeSize: size,
    emptyForm: type.architecture === 'ckd' ? EmptyForm.noRecords : EmptyForm.endOfFile,
    compression: Compression.zlib,
    compressionLevel: 0xffff,
  };
  LITTLE_ENDIAN_RECORDS.header.write(bytes, header, HEADER_POSITION);
  return bytes;
}

export class CompressedImage implements DiskImage {
  readonly geometry: Geometry;
  private readonly records: Records;
  private readonly header: Buffer;
  private readonly level1: Buffer;
  private readonly level2Tables = new Map<number, Buffer>();
  /** Of the tracks that have been read and found to lie in the file as they are. */
  private readonly plainPositions = new TrackTable();
  private readonly staged = new Map<number, Place>();
  private part: Buffer = Buffer.alloc(0);
  private space: FreeSpace | undefined;
  /** Room that tracks have beyond their length. */
  private embeddedFreeBytes = 0;

  constructor(
    private readonly file: HostFile,
    architecture: 'ckd' | 'fba',
  ) {
    const start = file.read(0, LEVEL1_POSITION);
    if (start.length < LEVEL1_POSITION) {
      throw new HostError(`${file.path}: byte ${start.length}: cut off in its header`);
    }
    this.header = start.subarray(HEADER_POSITION);
    this.records = BIG_ENDIAN.get(this.header) ? BIG_ENDIAN_RECORDS : LITTLE_ENDIAN_RECORDS;
    const { volumeSize, level1Entries, level2Entries } = this.records.header.read(this.header);
    const type = architecture === 'ckd' ? ckdTypeOf(file.path, start) : fbaTypeOf(volumeSize);
    this.geometry = { type, size: volumeSize };
    const level1Bytes = level1Entries * LEVEL1_ENTRY_BYTES;
    const needed = Math.ceil(imageTracks(this.geometry) / LEVEL2_ENTRIES);
    const addressable = volumeSize > 0 && (architecture === 'fba' || volumeSize <= MOST_CYLINDERS);
    const consistent =
      level2Entries === LEVEL2_ENTRIES && level1Entries >= needed && level1Entries <= needed + SPARE_LEVEL1_ENTRIES;
    if (!addressable || !consistent || LEVEL1_POSITION + level1Bytes > file.size()) {
      throw new HostError(`${file.path}: byte ${HEADER_POSITION}: damaged header: its sizes do not fit the file`);
    }
    this.level1 = file.read(LEVEL1_POSITION, level1Bytes);
  }

  read(number: number, room?: Buffer): Track {
    const { type } = this.geometry;
    try {
      const place = this.staged.get(number) ?? this.placeOf(number);
      const usualForm = this.records.header.emptyForm.get(this.header);
      if (!place) return emptyTrack(type, number, usualForm);
      const { position, length } = place;
      if (position === 0) {
        return emptyTrack(type, number, length === 0 && usualForm === EmptyForm.linux ? usualForm : length);
      }
      const stored = this.readAll(position, length, room);
      if (liesAsItIs(type, stored) && position <= HIGHEST_ENTRY) this.plainPositions.set(number, position);
      return unpackTrack(type, number, stored);
    } catch (error) {
      if (error instanceof TrackDamage) throw new TrackDamage(`${this.file.path}: track ${number}: ${error.message}`);
      throw error;
    }
  }

  readPart(number: number, start: number, length: number): Buffer | undefined {
    const position = this.plainPositions.get(number);
    if (position === NO_ENTRY) return undefined;
    if (this.part.length !== length) this.part = Buffer.allocUnsafe(length);
    const part = this.file.read(position + start, length, this.part);
    return part.length === length ? part : undefined;
  }

  findDamage(): string | undefined {
    try {
      this.space ??= this.survey();
      return undefined;
    } catch (error) {
      if (error instanceof TrackDamage) return `${this.file.path}: ${error.message}`;
      throw error;
    }
  }

  get leftOpen(): boolean {
    return LEFT_OPEN.get(this.header);
  }

  stage(number: number, track: Track): boolean {
    const space = (this.space ??= this.survey());
    const place = this.emptyPlace(number, track) ?? this.placeAhead(this.pack(number, track, space), space);
    if (!place) return false;
    this.plainPositions.delete(number);
    this.staged.set(number, place);
    return true;
  }

  plan(changed: ReadonlyMap<number, Track>): FileChange {
    const space = (this.space ??= this.survey());
    const writes: Write[] = [];
    const touched = new Set<number>();
    if (this.staged.size > 0) this.file.sync();
    LEFT_OPEN.set(this.header, false);
    for (const [number, place] of this.staged) {
      this.vacate(number, space);
      touched.add(this.enter(number, place, space));
    }
    this.staged.clear();
    for (const [number, track] of changed) {
      this.vacate(number, space);
      const empty = this.emptyPlace(number, track);
      if (empty) {
        touched.add(this.enter(number, empty, space));
        continue;
      }
      const bytes = this.pack(number, track, space);
      const { position, length: room } = space.allocate(bytes.length);
      touched.add(this.enter(number, { position, length: bytes.length, room }, space));
      writes.push({ position, bytes });
    }
    for (const [index, bytes] of this.level2Tables) {
      if (touched.has(index)) writes.push({ position: this.level2Position(index), bytes });
    }
    writes.push({ position: LEVEL1_POSITION, bytes: this.level1 }, ...this.describe(space));
    return { path: this.file.path, size: space.fileSize, writes };
  }

  /** Hercules' checker takes a stored track without data for damage. Such a track has only its table entry. */
  private emptyPlace(number: number, { content, recordCount }: Track): Place | undefined {
    const { type } = this.geometry;
    if (type.architecture === 'fba' || content.length > LONGEST_EMPTY_TRACK) return undefined;
    const form = recordCount > 1 ? EmptyForm.endOfFile : EmptyForm.noRecords;
    const meansLinux =
      form === EmptyForm.endOfFile && this.records.header.emptyForm.get(this.header) === EmptyForm.linux;
    if (meansLinux || !emptyTrack(type, number, form).content.equals(content)) return undefined;
    return { position: 0, length: form, room: form };
  }

  private pack(number: number, track: Track, space: FreeSpace): Buffer {
    return packTrack(this.geometry.type, number, track, space.fileSize > LARGEST_FILE / 2);
  }

  private placeAhead(bytes: Buffer, space: FreeSpace): Place | undefined {
    const span = space.allocate(bytes.length);
    if (space.fileSize <= LARGEST_FILE && this.writeAhead(span.position, bytes)) {
      return { position: span.position, length: bytes.length, room: span.length };
    }
    space.release(span);
    return undefined;
  }

  /** A failure loses nothing: the track then waits for the commit, which reports it if it lasts. */
  private writeAhead(position: number, bytes: Buffer): boolean {
    try {
      if (!this.leftOpen) {
        const options = Buffer.from(this.header.subarray(0, LEFT_OPEN.offset + 1));
        LEFT_OPEN.set(options, true);
        this.file.write(HEADER_POSITION + LEFT_OPEN.offset, options.subarray(LEFT_OPEN.offset));
        this.file.sync();
        LEFT_OPEN.set(this.header, true);
      }
      this.file.write(position, bytes);
      return true;
    } catch (error) {
      if (error instanceof HostError) return false;
      throw error;
    }
  }

  private placeOf(number: number): Place | undefined {
    const table = this.level2(Math.floor(number / LEVEL2_ENTRIES));
    return table && this.records.level2.read(table, (number % LEVEL2_ENTRIES) * LEVEL2_ENTRY_BYTES);
  }

  /** Frees the space that the tables give a track. */
  private vacate(number: number, space: FreeSpace): void {
    const old = this.placeOf(number);
    this.plainPositions.delete(number);
    if (!old || old.position === 0) return;
    space.release({ position: old.position, length: old.room });
    this.embeddedFreeBytes -= old.room - old.length;
  }

  /** Points a track's entry to its new place. Returns the index of the table. */
  private enter(number: number, place: Place, space: FreeSpace): number {
    const index = Math.floor(number / LEVEL2_ENTRIES);
    const table = this.level2(index) ?? this.addLevel2(index, space);
    if (space.fileSize > LARGEST_FILE) throw new HostError(`${this.file.path}: a compressed image ends at 4 GB`);
    this.records.level2.write(table, place, (number % LEVEL2_ENTRIES) * LEVEL2_ENTRY_BYTES);
    this.embeddedFreeBytes += place.room - place.length;
    return index;
  }

  /** The chain of free spaces and the header that sums them up. */
  private describe({ spans, fileSize }: FreeSpace): Write[] {
    const { embeddedFreeBytes } = this;
    const freeBytes = spans.reduce((sum, span) => sum + span.length, embeddedFreeBytes);
    this.records.header.write(this.header, {
      fileSize,
      usedBytes: fileSize - freeBytes,
      firstFree: spans[0]?.position ?? 0,
      freeBytes,
      largestFree: spans.reduce((largest, span) => Math.max(largest, span.length), 0),
      freeCount: spans.length,
      embeddedFreeBytes,
    });
    const chain = spans.map(({ position, length }, index) => ({
      position,
      bytes: this.records.free.build({ next: spans[index + 1]?.position ?? 0, length }),
    }));
    return [...chain, { position: HEADER_POSITION, bytes: this.header }];
  }

  /** Free space is whatever no table points to. The file's own chain has two formats and may be stale. */
  private survey(): FreeSpace {
    const used: Span[] = [];
    const fileSize = this.file.size();
    let claimedBytes = 0;
    this.embeddedFreeBytes = 0;
    for (let index = 0; index < this.level1.length / LEVEL1_ENTRY_BYTES; index++) {
      const table = this.level2(index);
      if (!table) continue;
      used.push({ position: this.level2Position(index), length: LEVEL2_BYTES });
      if ((claimedBytes += LEVEL2_BYTES) > fileSize) {
        throw new TrackDamage(`byte ${LEVEL1_POSITION}: its tables claim more than the file has`);
      }
      for (let entry = 0; entry < LEVEL2_BYTES; entry += LEVEL2_ENTRY_BYTES) {
        // Most entries are empty, and a position of zero reads the same in either byte order.
        if ((table[entry] | table[entry + 1] | table[entry + 2] | table[entry + 3]) === 0) continue;
        const { position, length, room } = this.records.level2.read(table, entry);
        if (room < length) throw new TrackDamage(`byte ${position}: a track is longer than its room`);
        used.push({ position, length: room });
        this.embeddedFreeBytes += room - length;
      }
    }
    const space = new FreeSpace(LEVEL1_POSITION + this.level1.length);
    for (const { position, length } of used.sort((a, b) => a.position - b.position)) {
      const gap = position - space.fileSize;
      if (gap < 0) throw new TrackDamage(`byte ${position}: two parts of the image overlap`);
      if (gap >= SHORTEST_FREE_SPAN) space.spans.push({ position: space.fileSize, length: gap });
      space.fileSize = position + length;
    }
    if (space.fileSize > fileSize) throw new TrackDamage(`byte ${fileSize}: the file is cut off`);
    return space;
  }

  private level2Position(index: number): number {
    return this.records.level1.position.get(this.level1, index * LEVEL1_ENTRY_BYTES);
  }

  private level2(index: number): Buffer | undefined {
    const position = this.level2Position(index);
    if (position === 0) return undefined;
    const table = this.level2Tables.get(index) ?? this.readAll(position, LEVEL2_BYTES);
    this.level2Tables.set(index, table);
    return table;
  }

  private addLevel2(index: number, space: FreeSpace): Buffer {
    const form = this.records.header.emptyForm.get(this.header);
    const table = Buffer.alloc(LEVEL2_BYTES, this.records.level2.build({ length: form, room: form }));
    // A table has no field for spare room, so it goes at the end of the file, where it fits exactly.
    this.records.level1.position.set(this.level1, space.fileSize, index * LEVEL1_ENTRY_BYTES);
    space.fileSize += LEVEL2_BYTES;
    this.level2Tables.set(index, table);
    return table;
  }

  private readAll(position: number, length: number, room?: Buffer): Buffer {
    const bytes = this.file.read(position, length, room);
    if (bytes.length < length) throw new TrackDamage(`byte ${position}: the file is cut off`);
    return bytes;
  }
}
