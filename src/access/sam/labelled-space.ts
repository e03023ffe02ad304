// The space that EXTENT statements give an output file. A volume's extents are checked against its VTOC, and get
// their label, when the file first reaches that volume. Only expiration dates protect the files that are there.
import { hasExpired, julianDate } from '../../machine/calendar.js';
import { extentUnits } from '../../machine/disk/geometry.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import { expiryOf } from '../tape/labels.js';
import { decide } from '../tape/messages.js';
import { Organization, volumeLabelExtent } from '../vtoc/labels.js';
import { type FileLabel, type NewFileLabel, overlap, Vtoc } from '../vtoc/vtoc.js';
import { fileIdOf, findVolume, type VolumeRequest, volumeRequests, withVtoc } from './disk-volumes.js';
import type { FileVolume, OutputSpace } from './extent-io.js';
import { SAM_MESSAGES } from './messages.js';
import { OpenInputs, type WorkSpace } from './open-inputs.js';

const DEFAULT_RETENTION_DAYS = 7;

/** What stands in the way of an extent, and needs the operator. */
interface Conflict {
  readonly question: string;
  readonly extent?: Extent;
  readonly file?: FileLabel;
}

/** Another file may have taken the place of the label meanwhile, under the same file id too. */
function isStillLabelled(vtoc: Vtoc, fileId: string, extents: readonly Extent[]): boolean {
  return vtoc.find(fileId)?.extents[0]?.start === extents[0].start;
}

export class LabelledSpace implements OutputSpace, WorkSpace {
  readonly keepsPartialFile = true;
  description: Partial<FileLabel> = {};
  /** The volumes that have a label of the file, with its extents there. */
  private readonly labelled = new Map<Unit, { readonly volume: FileVolume; readonly extents: readonly Extent[] }>();
  private file: NewFileLabel;
  /** How many of this volume's extents were handed out. */
  private taken = 0;

  private constructor(
    task: Task,
    private readonly label: DiskLabel,
    public volume: FileVolume,
    private wanted: readonly Extent[],
    private readonly requests: VolumeRequest[],
  ) {
    const today = task.partition.jobDateMillis ?? task.clock.timeOfDay;
    this.file = {
      fileId: fileIdOf(label),
      volser: volume.unit.device.volser,
      volumeSequence: 1,
      created: julianDate(today),
      expires: expiryOf(label, today, DEFAULT_RETENTION_DAYS),
      organization: Organization.sequential,
      secured: label.dataSecured,
      extents: [],
    };
  }

  static *open(task: Task, label: DiskLabel, unit: string | undefined): Svc<LabelledSpace> {
    const [first, ...others] = volumeRequests(label, unit);
    const volume = yield* findVolume(task, label, first);
    if ([first, ...others].some(({ extents }) => extents.length === 0)) {
      const cause = 'NO EXTENT STATEMENT GIVES A START AND A SIZE';
      throw new SamError(SAM_MESSAGES.badExtent({ file: volume.name, cause }));
    }
    return new LabelledSpace(task, label, volume, first.extents, others);
  }

  get exhausted(): boolean {
    return this.taken === this.file.extents.length;
  }

  get filename(): string {
    return this.label.filename;
  }

  covers(unit: Unit, extent: Extent): boolean {
    return this.labelled.get(unit)?.extents.some((own) => overlap(own, extent)) ?? false;
  }

  *next(task: Task): Svc<Extent> {
    while (this.exhausted) {
      if (this.wanted.length === 0) yield* this.findMore(task);
      yield* this.claim(task, this.wanted);
      this.wanted = [];
    }
    return this.file.extents[this.taken++];
  }

  *finish(task: Task, end: Partial<FileLabel>): Svc {
    const { volume } = this;
    const file = { ...this.file, ...this.description, ...end };
    const rewrite = function* (vtoc: Vtoc): Svc {
      if (isStillLabelled(vtoc, file.fileId, file.extents)) yield* vtoc.put(task, file);
    };
    if (file.extents.length > 0) yield* withVtoc(volume, Vtoc.update(task, volume.unit, rewrite));
  }

  /** Removes the file's labels from all its volumes. */
  *scratch(task: Task): Svc {
    const { fileId } = this.file;
    for (const [unit, { volume, extents }] of this.labelled) {
      const remove = function* (vtoc: Vtoc): Svc {
        if (isStillLabelled(vtoc, fileId, extents)) yield* vtoc.scratch(task, fileId);
      };
      this.labelled.delete(unit);
      yield* withVtoc(volume, Vtoc.update(task, volume.unit, remove));
    }
  }

  private *findMore(task: Task): Svc {
    const request = this.requests.shift();
    if (!request) {
      const reply = yield* decide(task, SAM_MESSAGES.noMoreExtents({ file: this.volume.name }), /^\d{1,9},\d{1,9}$/);
      const [start, count] = reply.split(',').map(Number);
      this.wanted = [{ start, count }];
      return;
    }
    const volume = yield* findVolume(task, this.label, request);
    this.wanted = request.extents;
    if (volume.unit === this.volume.unit) return;
    if (this.labelled.has(volume.unit)) {
      const cause = 'THE EXTENT STATEMENTS OF A VOLUME MUST FOLLOW EACH OTHER';
      throw new SamError(SAM_MESSAGES.badExtent({ file: volume.name, cause }));
    }
    yield* this.finish(task, { lastVolume: false });
    this.volume = volume;
    this.taken = 0;
    this.file = { ...this.file, volumeSequence: this.labelled.size + 1, extents: [] };
  }

  /** The VTOC is not held while the operator thinks, and nothing is scratched before every question is settled. */
  private *claim(task: Task, extents: readonly Extent[]): Svc {
    const { volume } = this;
    const condemned = new Set<string>();
    let remaining = extents;
    this.checkLimits(extents);
    while (remaining.length > 0) {
      const attempt = (vtoc: Vtoc): Svc<Conflict | undefined> => this.tryClaim(task, vtoc, remaining, condemned);
      const conflict = yield* withVtoc(volume, Vtoc.update(task, volume.unit, attempt));
      if (!conflict) return;
      const { question, extent, file } = conflict;
      const reply = yield* decide(task, question, !file ? /^BYPASS$/ : extent ? /^(DELETE|BYPASS)$/ : /^DELETE$/);
      if (file && reply === 'DELETE') condemned.add(file.fileId);
      else remaining = remaining.filter((other) => other !== extent);
    }
  }

  private checkLimits(extents: readonly Extent[]): void {
    const { name: file, unit } = this.volume;
    const size = extentUnits(unit.device.geometry);
    extents.forEach((extent, index) => {
      const { start, count } = extent;
      const crossed = [...this.file.extents, ...extents.slice(0, index)].some((other) => overlap(extent, other));
      if (count > 0 && start + count <= size && !crossed) return;
      const units = unit.device.deviceClass === 'ckd' ? 'TRACKS' : 'BLOCKS';
      const fault = crossed ? 'OVERLAPS ANOTHER OF THE FILE' : `IS NOT WITHIN THE ${size} ${units} OF THE VOLUME`;
      throw new SamError(SAM_MESSAGES.badExtent({ file, cause: `EXTENT ${start},${count} ${fault}` }));
    });
  }

  private *tryClaim(
    task: Task,
    vtoc: Vtoc,
    extents: readonly Extent[],
    condemned: Set<string>,
  ): Svc<Conflict | undefined> {
    const { volume } = this;
    const { fileId: ownId } = this.file;
    const labelArea = volumeLabelExtent(volume.unit.device.geometry.type);
    const onVtoc = extents.find((extent) => overlap(extent, vtoc.extent) || overlap(extent, labelArea));
    if (onVtoc) return { question: SAM_MESSAGES.overlapsVtoc({ file: volume.name }), extent: onVtoc };
    const inputs = task.partition.component(OpenInputs);
    for (const extent of extents) inputs.refuseOverlaying(volume.name, volume.unit, extent);
    const first = this.file.extents.length === 0;
    const namesake = first ? vtoc.find(ownId) : undefined;
    const victims: { file: FileLabel; extent?: Extent }[] = [
      ...(namesake ? [{ file: namesake }] : []),
      ...extents.flatMap((extent) => vtoc.overlapping(extent).map((file) => ({ file, extent }))),
    ];
    for (const { file, extent } of victims) {
      inputs.refuseOverwriting(volume.name, volume.unit, file);
      const values = { file: volume.name, fileId: file.fileId };
      const expired = hasExpired(file.expires, task.clock.timeOfDay);
      const secured = file.secured && !expired && file.fileId !== ownId;
      if (secured || file.organization & Organization.vsam) throw new SamError(SAM_MESSAGES.protectedFile(values));
      if (expired || condemned.has(file.fileId)) continue;
      return { question: extent ? SAM_MESSAGES.overlapsFile(values) : SAM_MESSAGES.equalFileId(values), extent, file };
    }
    for (const { file } of victims) if (file.fileId !== ownId) yield* vtoc.scratch(task, file.fileId);
    const claimed = { ...this.file, extents: [...this.file.extents, ...extents] };
    yield* vtoc.put(task, { ...claimed, ...this.description });
    this.file = claimed;
    this.labelled.set(volume.unit, { volume, extents: claimed.extents });
    return undefined;
  }
}
