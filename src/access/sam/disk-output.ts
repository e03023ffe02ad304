// Writes the blocks of a disk file, extent after extent.
import type { Area } from '../../machine/storage.js';
import { freeArea, type GetvisOptions, requireStorage } from '../../supervisor/getvis.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { CkdWriter } from './ckd-extent.js';
import { blockLimits } from './disk-volumes.js';
import { DISK_BUFFER_BYTES, type ExtentWriter, type FileVolume, type OutputSpace } from './extent-io.js';
import { CI_OVERHEAD, ciSizeFrom, FbaWriter } from './fba-extent.js';
import type { BlockSink, RecordFormat } from './file.js';
import { diskLabelFields, outputFormat } from './record-format.js';

const HIGHEST_RELATIVE_TRACK = 0xffff;

export class DiskOutput implements BlockSink {
  readonly device = 'disk';
  private readonly ciBytes: number;
  private readonly buffer: Area;
  private current: { readonly volume: FileVolume; readonly extent: Extent; readonly writer: ExtentWriter } | undefined;
  /** In the earlier extents of this volume. */
  private tracksBefore = 0;
  private last = { lastTrack: 0, lastRecord: 0 };
  private deviceFailed = false;

  constructor(
    task: Task,
    private readonly space: OutputSpace,
    private readonly format: RecordFormat,
    storage: GetvisOptions,
    ciSize?: number,
  ) {
    this.ciBytes = ciSizeFrom(ciSize ?? format.blockBytes + CI_OVERHEAD);
    this.buffer = requireStorage(task, DISK_BUFFER_BYTES, storage);
    const fba = space.volume.unit.device.deviceClass === 'fba';
    space.description = { ...diskLabelFields(format), ciBytes: fba ? this.ciBytes : 0 };
  }

  get name(): string {
    return this.space.volume.name;
  }

  /** Marks the file as empty, so that it does not show an older file's data if the power fails before its first track. */
  *open(task: Task): Svc {
    const extent = yield* this.space.next(task);
    yield* this.writerFor(extent).finish(task);
    this.current = { volume: this.space.volume, extent, writer: this.writerFor(extent) };
  }

  *write(task: Task, block: Area, length: number): Svc {
    try {
      while (!(this.current && (yield* this.current.writer.add(task, block, length)))) yield* this.nextExtent(task);
    } catch (error) {
      this.deviceFailed = error instanceof IoError;
      throw error;
    }
  }

  *close(task: Task, complete: boolean): Svc {
    try {
      if (!this.current || this.deviceFailed || !(complete || this.space.keepsPartialFile)) return;
      // The end of the last extent is an end of file too.
      while (!(yield* this.current.writer.finish(task)) && !this.space.exhausted) yield* this.nextExtent(task);
      this.noteLastRecord();
      yield* this.space.finish(task, this.last, this.current.writer.fill.used);
    } finally {
      freeArea(task, this.buffer);
    }
  }

  private *nextExtent(task: Task): Svc {
    const { space, current } = this;
    this.noteLastRecord();
    const extent = yield* space.next(task);
    const { volume } = space;
    this.tracksBefore = current?.volume === volume ? this.tracksBefore + current.extent.count : 0;
    if (current?.volume !== volume) outputFormat(volume.name, this.format, blockLimits(volume.unit));
    this.current = { volume, extent, writer: this.writerFor(extent) };
  }

  private noteLastRecord(): void {
    const { lastTrack = 0, lastRecord = 0 } = this.current?.writer.fill ?? {};
    if (lastRecord > 0) {
      this.last = { lastTrack: Math.min(this.tracksBefore + lastTrack, HIGHEST_RELATIVE_TRACK), lastRecord };
    }
  }

  private writerFor(extent: Extent): ExtentWriter {
    const place = { ...this.space.volume, extent, ciBytes: this.ciBytes };
    const { type } = place.unit.device.geometry;
    return type.architecture === 'ckd' ? new CkdWriter(place, type, this.buffer) : new FbaWriter(place, this.buffer);
  }
}
