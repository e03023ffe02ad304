// Reads the blocks of a disk file. Its extents are those of its labels, volume after volume.
import { extentUnits, FBA_BLOCK_BYTES, LARGEST_CI } from '../../machine/disk/geometry.js';
import type { Area } from '../../machine/storage.js';
import { freeArea, type GetvisOptions, requireStorage } from '../../supervisor/getvis.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import { VtocError } from '../vtoc/label-slots.js';
import { Organization } from '../vtoc/labels.js';
import { type FileLabel, Vtoc } from '../vtoc/vtoc.js';
import { CkdReader } from './ckd-extent.js';
import {
  blockLimits,
  fileIdOf,
  fileVolume,
  findVolume,
  type VolumeRequest,
  volumeRequests,
  withVtoc,
} from './disk-volumes.js';
import { DISK_BUFFER_BYTES, type ExtentReader, type FileVolume } from './extent-io.js';
import { CI_OVERHEAD, ciSizeFrom, FbaReader } from './fba-extent.js';
import type { RecordFormat } from './file.js';
import { SAM_MESSAGES } from './messages.js';
import type { PlacedSource } from './open-inputs.js';
import { formatInDiskLabel } from './record-format.js';

/** The part of a file that one volume holds. */
interface Part {
  readonly volume: FileVolume;
  readonly file: FileLabel;
}

export class DiskInput implements PlacedSource {
  readonly device = 'disk';
  readonly labelled: Partial<RecordFormat>;
  readonly longestBlock: number;
  private extents: Extent[];
  private reader: ExtentReader | undefined;
  private ended = false;

  private constructor(
    private readonly label: DiskLabel,
    private readonly requests: VolumeRequest[],
    private part: Part,
    private readonly buffer: Area,
  ) {
    this.extents = [...part.file.extents];
    this.labelled = formatInDiskLabel(part.file);
    this.longestBlock = blockLimits(part.volume.unit).longest;
  }

  static *open(task: Task, label: DiskLabel, unit: string | undefined, storage: GetvisOptions): Svc<DiskInput> {
    const [first, ...others] = volumeRequests(label, unit);
    const part = yield* findPart(task, label, first);
    if (part.file.volumeSequence > 1) throw missingVolume(part, 1);
    return new DiskInput(label, others, part, requireStorage(task, DISK_BUFFER_BYTES, storage));
  }

  get name(): string {
    return this.part.volume.name;
  }

  stillNeeds(unit: Unit, other?: FileLabel): boolean {
    const { volume, file } = this.part;
    if (this.ended || other?.fileId !== file.fileId) return false;
    return unit === volume.unit || (other.volser === file.volser && other.volumeSequence > file.volumeSequence);
  }

  *read(task: Task): Svc<Buffer | undefined> {
    while (!this.ended) {
      const block = this.reader && (yield* this.reader.read(task));
      if (block === 'end of file') this.ended = true;
      else if (block) return block;
      else yield* this.nextExtent(task);
    }
    return undefined;
  }

  *close(task: Task): Svc {
    freeArea(task, this.buffer);
  }

  private *nextExtent(task: Task): Svc {
    const extent = this.extents.shift();
    if (!extent) return yield* this.nextVolume(task);
    const { volume, file } = this.part;
    const { geometry } = volume.unit.device;
    const { type } = geometry;
    const ciBytes = file.ciBytes || (this.label.ciSize ?? ciSizeFrom(file.blockBytes + CI_OVERHEAD));
    const validCi = type.architecture === 'ckd' || (ciBytes % FBA_BLOCK_BYTES === 0 && ciBytes <= LARGEST_CI);
    if (extent.count < 1 || extent.start + extent.count > extentUnits(geometry) || !validCi) {
      throw new SamError(SAM_MESSAGES.noVtoc({ file: this.name, cause: `THE LABEL OF ${file.fileId} IS NOT VALID` }));
    }
    const place = { ...volume, extent, ciBytes };
    this.reader =
      type.architecture === 'ckd' ? new CkdReader(place, type, this.buffer) : new FbaReader(place, this.buffer);
  }

  private *nextVolume(task: Task): Svc {
    const { file } = this.part;
    if (file.lastVolume) return void (this.ended = true);
    const sequence = file.volumeSequence + 1;
    const request = this.requests.shift();
    const part = request ? yield* findPart(task, this.label, request) : yield* this.searchDisks(task, sequence);
    if (part?.file.volumeSequence !== sequence) throw missingVolume(this.part, sequence);
    this.part = part;
    this.extents = [...part.file.extents];
  }

  private *searchDisks(task: Task, sequence: number): Svc<Part | undefined> {
    const { fileId, volser } = this.part.file;
    for (const unit of task.system.units.disks.filter(({ down }) => !down)) {
      try {
        const file = (yield* Vtoc.read(task, unit)).find(fileId);
        if (file?.volser !== volser || file.volumeSequence !== sequence) continue;
        return { volume: fileVolume(this.label.filename, unit), file };
      } catch (error) {
        if (!(error instanceof VtocError)) throw error;
      }
    }
    return undefined;
  }
}

function* findPart(task: Task, label: DiskLabel, request: VolumeRequest): Svc<Part> {
  const volume = yield* findVolume(task, label, request);
  const fileId = fileIdOf(label);
  const file = (yield* withVtoc(volume, Vtoc.read(task, volume.unit))).find(fileId);
  if (!file) throw new SamError(SAM_MESSAGES.noFormat1({ file: volume.name, fileId }));
  if (file.organization & (Organization.vsam | Organization.partitioned)) {
    const cause = `${fileId} IS ${file.organization & Organization.vsam ? 'VSAM SPACE' : 'A PARTITIONED DATA SET'}`;
    throw new SamError(SAM_MESSAGES.notSequential({ file: volume.name, cause }));
  }
  return { volume, file };
}

function missingVolume({ volume, file: { fileId } }: Part, sequence: number): SamError {
  return new SamError(SAM_MESSAGES.missingVolume({ sequence, file: volume.name, fileId }));
}
