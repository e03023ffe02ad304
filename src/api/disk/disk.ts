// One disk, as a phase sees it: its VTOC, and its tracks or blocks. Every access is a channel program, and one that
// fails throws an IoError. Tracks are relative track numbers, as on an EXTENT statement.
import { defaultVtocExtent, initialContent } from '../../access/vtoc/initialize.js';
import { VtocError } from '../../access/vtoc/label-slots.js';
import { VOL1 } from '../../access/vtoc/labels.js';
import { type FileLabel, type NewFileLabel, Vtoc } from '../../access/vtoc/vtoc.js';
import { CcwFlag } from '../../machine/channel.js';
import { CkdCommand, LocateOperation } from '../../machine/disk/ckd-commands.js';
import { FbaCommand } from '../../machine/disk/fba-device.js';
import { extentUnits, FBA_BLOCK_BYTES, type Geometry, imageTrackBytes } from '../../machine/disk/geometry.js';
import { COUNT } from '../../machine/disk/track.js';
import type { ChannelProgram } from '../../supervisor/io/channel-program.js';
import { beginCkd, beginFba, type Extent } from '../../supervisor/io/disk-programs.js';
import { excp } from '../../supervisor/io/excp.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { forgetCatalogOn } from '../../vsam/catalog/index.js';

/** A record of a CKD track, with the address in its count field. One without data marks the end of a file. */
export interface DiskRecord {
  readonly cylinder: number;
  readonly head: number;
  readonly record: number;
  readonly key: Buffer;
  readonly data: Buffer;
}

/** Without an address, a record gets its track's and the next number. */
export type NewDiskRecord = Partial<DiskRecord> & Pick<DiskRecord, 'data'>;

export interface VtocContent {
  readonly extent: Extent;
  readonly files: readonly FileLabel[];
  readonly freeExtents: readonly Extent[];
  readonly unusedLabels: number;
}

export interface VtocUpdate extends VtocContent {
  /** Adds a file's label, or replaces that of the same file id. It does not test for overlaps. */
  put(file: NewFileLabel): Svc;
  /** False if there is no such file. */
  scratch(fileId: string): Svc<boolean>;
}

const SYSTEM_VOLUMES = ['SYSRES', 'SYSCAT', 'SYSREC'];
const NO_KEY = Buffer.alloc(0);
const LABEL_RECORD = 3;
const LABEL_BLOCK = 1;
const BLOCKS_AT_ONCE = 120;

export class Disk {
  readonly cuu: string;
  readonly geometry: Geometry;
  /** How many tracks (CKD) or blocks (FBA) it has. */
  readonly capacity: number;
  readonly #task: Task;
  readonly #unit: DiskUnit;

  constructor(task: Task, unit: DiskUnit) {
    this.#task = task;
    this.#unit = unit;
    this.cuu = unit.cuu;
    this.geometry = unit.device.geometry;
    this.capacity = extentUnits(this.geometry);
  }

  /** Nothing if it has no volume label. */
  get volser(): string | undefined {
    return this.#unit.device.volser;
  }

  /** Whether a running system was IPLed from it, or has its master catalog, recorder file or lock file on it. */
  get holdsSystemFiles(): boolean {
    const { device } = this.#unit;
    return [...this.#task.complex.systems.values()].some(
      ({ units, parameters, locks }) =>
        locks.file?.extent.unit.device === device ||
        SYSTEM_VOLUMES.some((name) => units.findVolume(parameters.get(name) ?? '')?.device === device),
    );
  }

  /** Throws a VtocError if there is none. */
  *readVtoc(): Svc<VtocContent> {
    return contentOf(yield* Vtoc.read(this.#task, this.#unit));
  }

  /** Lets `change` work on the VTOC while no other task of any system can. Its lists are those from before. */
  updateVtoc<Result>(change: (vtoc: VtocUpdate) => Svc<Result>): Svc<Result> {
    const task = this.#task;
    return Vtoc.update(task, this.#unit, (vtoc) =>
      change({ ...contentOf(vtoc), put: (file) => vtoc.put(task, file), scratch: (id) => vtoc.scratch(task, id) }),
    );
  }

  /** Writes a volume label and an empty VTOC, by default on the last cylinder or blocks. */
  *initialize(volser: string, { vtoc, owner }: { vtoc?: Extent; owner?: string } = {}): Svc {
    const { geometry } = this;
    for (const { start, records } of initialContent(geometry, volser, vtoc ?? defaultVtocExtent(geometry), owner)) {
      if (geometry.type.architecture === 'ckd') yield* this.writeTrack(start, records);
      else yield* this.writeBlocks(start, records[0].data);
    }
  }

  /** Changes the volume label and nothing else. Throws a VtocError if there is none. */
  *relabel(label: { volser?: string; owner?: string }): Svc {
    const { volumeLabel } = this.#unit.device;
    if (!volumeLabel || volumeLabel.length < VOL1.byteLength) {
      throw new VtocError(`the disk on ${this.cuu} has no volume label`);
    }
    const ckd = this.geometry.type.architecture === 'ckd';
    const data = ckd ? Buffer.from(volumeLabel) : yield* this.readBlocks(LABEL_BLOCK, 1);
    VOL1.write(data, label);
    yield* ckd ? this.updateRecord(0, LABEL_RECORD, { data }) : this.writeBlocks(LABEL_BLOCK, data);
  }

  /** CKD: the records after record 0. */
  *readTrack(track: number): Svc<DiskRecord[]> {
    const room = imageTrackBytes(this.geometry.type);
    const program = this.#locate(LocateOperation.read, track, 0, 1, room);
    const offset = program.addWithData(CkdCommand.readMultiple, room, CcwFlag.suppressLength);
    const { residual } = yield* excp(this.#task, this.#unit, program);
    const bytes = Buffer.from(program.area.bytes.subarray(offset, offset + room - residual));
    const records: DiskRecord[] = [];
    for (let at = 0; at < bytes.length;) {
      const { keyBytes, dataBytes, ...address } = COUNT.read(bytes, at);
      const dataAt = at + COUNT.byteLength + keyBytes;
      at = dataAt + dataBytes;
      records.push({ ...address, key: bytes.subarray(dataAt - keyBytes, dataAt), data: bytes.subarray(dataAt, at) });
    }
    return records;
  }

  /** CKD: replaces all that follows record 0. */
  *writeTrack(track: number, records: readonly NewDiskRecord[]): Svc {
    const { type } = this.geometry;
    const heads = type.architecture === 'ckd' ? type.heads : 1;
    const images = records.map(({ key = NO_KEY, data, ...address }, index) => {
      if (key.length > 0xff || data.length > 0xffff) throw new RangeError('a count field cannot describe this record');
      const count = { cylinder: Math.floor(track / heads), head: track % heads, record: index + 1, ...address };
      return Buffer.concat([COUNT.build({ ...count, keyBytes: key.length, dataBytes: data.length }), key, data]);
    });
    const total = images.reduce((sum, image) => sum + image.length, COUNT.byteLength);
    const program = this.#locate(LocateOperation.formatWrite, track, 0, Math.max(1, images.length), total);
    for (const image of images) {
      image.copy(program.area.bytes, program.addWithData(CkdCommand.writeCountKeyData, image.length));
    }
    if (images.length === 0) program.addWithData(CkdCommand.erase, COUNT.byteLength, CcwFlag.suppressLength);
    yield* excp(this.#task, this.#unit, program);
    if (track === 0) forgetCatalogOn(this.#task, this.#unit);
  }

  /** CKD: rewrites the data of a record in place, and its key if one is given. Both keep their lengths. */
  *updateRecord(track: number, record: number, { key, data }: Pick<NewDiskRecord, 'key' | 'data'>): Svc {
    const bytes = key ? Buffer.concat([key, data]) : data;
    const program = this.#locate(LocateOperation.writeData, track, record, 1, bytes.length);
    bytes.copy(
      program.area.bytes,
      program.addWithData(key ? CkdCommand.writeKeyData : CkdCommand.writeData, bytes.length),
    );
    yield* excp(this.#task, this.#unit, program);
  }

  /** FBA: blocks of 512 bytes. */
  *readBlocks(first: number, count: number): Svc<Buffer> {
    const bytes = Buffer.allocUnsafe(count * FBA_BLOCK_BYTES);
    yield* this.#transfer(first, bytes, false);
    return bytes;
  }

  /** FBA: the last block is filled up with zeros. */
  *writeBlocks(first: number, bytes: Buffer): Svc {
    yield* this.#transfer(first, bytes, true);
    if (first <= LABEL_BLOCK) forgetCatalogOn(this.#task, this.#unit);
  }

  #locate(operation: number, track: number, record: number, records: number, dataBytes: number): ChannelProgram {
    const { type } = this.geometry;
    if (type.architecture !== 'ckd') throw new RangeError(`a ${type.name} has no tracks`);
    return beginCkd(
      this.#task,
      { type, extent: { start: track, count: 1 }, operation, track, record, records },
      records,
      dataBytes,
    );
  }

  *#transfer(first: number, bytes: Buffer, writing: boolean): Svc {
    const { type } = this.geometry;
    if (type.architecture !== 'fba') throw new RangeError(`a ${type.name} has no fixed blocks`);
    for (let done = 0; done * FBA_BLOCK_BYTES < bytes.length; done += BLOCKS_AT_ONCE) {
      const piece = bytes.subarray(done * FBA_BLOCK_BYTES, (done + BLOCKS_AT_ONCE) * FBA_BLOCK_BYTES);
      const blocks = Math.ceil(piece.length / FBA_BLOCK_BYTES);
      const access = { extent: { start: first + done, count: blocks }, writing, block: 0, blocks };
      const program = beginFba(this.#task, access, 1, blocks * FBA_BLOCK_BYTES);
      const offset = program.addWithData(writing ? FbaCommand.write : FbaCommand.read, blocks * FBA_BLOCK_BYTES);
      if (writing) piece.copy(program.area.bytes, offset);
      yield* excp(this.#task, this.#unit, program);
      if (!writing) program.area.bytes.copy(piece, 0, offset);
    }
  }
}

function contentOf({ extent, files, freeExtents, unusedLabels }: Vtoc): VtocContent {
  return { extent, files, freeExtents, unusedLabels };
}
