// Space for a file that has no EXTENT statements: the free extents of one volume, largest first.
// The label is written last, so a file that fails leaves the VTOC, and an older file of that name, as they were.
import { julianDate, NEVER_EXPIRES } from '../../machine/calendar.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import { Organization } from '../vtoc/labels.js';
import { type FileLabel, Vtoc } from '../vtoc/vtoc.js';
import { withVtoc } from './disk-volumes.js';
import type { FileVolume, OutputSpace } from './extent-io.js';
import { SAM_MESSAGES } from './messages.js';

export class FreeSpace implements OutputSpace {
  description: Partial<FileLabel> = {};
  readonly exhausted = true;
  readonly keepsPartialFile = false;
  private readonly extents: Extent[] = [];

  private constructor(
    readonly volume: FileVolume,
    private readonly fileId: string,
    private readonly free: Extent[],
  ) {}

  static *open(task: Task, volume: FileVolume, fileId: string): Svc<FreeSpace> {
    const vtoc = yield* withVtoc(volume, Vtoc.read(task, volume.unit));
    const old = vtoc.find(fileId);
    if (old && (old.secured || old.organization !== Organization.sequential)) {
      const cause = `${fileId} IS ON THE VOLUME ALREADY, AND IS NOT A FILE THAT MAY BE REPLACED`;
      throw new SamError(SAM_MESSAGES.notSequential({ file: volume.name, cause }));
    }
    return new FreeSpace(
      volume,
      fileId,
      vtoc.freeExtents.sort((one, other) => other.count - one.count),
    );
  }

  *next(): Svc<Extent> {
    const extent = this.free.shift();
    if (!extent) throw this.full();
    this.extents.push(extent);
    return extent;
  }

  *finish(task: Task, end: Partial<FileLabel>, used: number): Svc {
    const { volume, fileId } = this;
    const extents = this.extents.map((extent, index, all) =>
      index < all.length - 1 ? extent : { ...extent, count: used },
    );
    const dates = { created: julianDate(task.clock.timeOfDay), expires: NEVER_EXPIRES };
    const file = { ...this.description, ...end, ...dates, fileId, organization: Organization.sequential, extents };
    const taken = this.full();
    const label = function* (vtoc: Vtoc): Svc {
      if (extents.some((extent) => vtoc.overlapping(extent).length > 0)) throw taken;
      yield* vtoc.put(task, file);
    };
    yield* withVtoc(volume, Vtoc.update(task, volume.unit, label));
  }

  private full(): SamError {
    return new SamError(SAM_MESSAGES.volumeFull({ file: this.volume.name }));
  }
}
