// A work file on disk: equal blocks that are written in order and read in any order. Closing it scratches it.
import { FBA_BLOCK_BYTES } from '../../machine/disk/geometry.js';
import type { Area } from '../../machine/storage.js';
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import { BlockExtent } from '../../supervisor/io/block-extent.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { blockLimits } from './disk-volumes.js';
import type { WorkFile } from './file.js';
import { LabelledSpace } from './labelled-space.js';
import { OpenInputs } from './open-inputs.js';

export class DiskWorkFile implements WorkFile {
  private readonly extents: BlockExtent[] = [];
  private written = 0;
  private capacity = 0;
  private closed = false;

  private constructor(
    private readonly space: LabelledSpace,
    readonly blockBytes: number,
    private readonly buffer: Area,
  ) {}

  static *open(task: Task, label: DiskLabel, unit: string | undefined, wantedBytes: number): Svc<DiskWorkFile> {
    const space = yield* LabelledSpace.open(task, label.date ? label : { retentionDays: 0, ...label }, unit);
    const { device } = space.volume.unit;
    const longest = device.deviceClass === 'ckd' ? blockLimits(space.volume.unit).preferred : wantedBytes;
    const blockBytes = Math.max(1, Math.floor(Math.min(wantedBytes, longest) / FBA_BLOCK_BYTES)) * FBA_BLOCK_BYTES;
    const buffer = requireStorage(task, blockBytes);
    task.partition.component(OpenInputs).workSpaces.add(space);
    return new DiskWorkFile(space, blockBytes, buffer);
  }

  *append(task: Task, block: Uint8Array): Svc<number> {
    while (this.written === this.capacity) {
      const extent = yield* this.space.next(task);
      const blocks = new BlockExtent(this.space.volume.unit, extent, this.blockBytes);
      this.extents.push(blocks);
      this.capacity += blocks.blocks;
    }
    this.buffer.bytes.set(block);
    const [extent, index] = this.find(this.written);
    yield* extent.format(task, index, [this.buffer.address]);
    return this.written++;
  }

  *read(task: Task, token: number): Svc<Buffer> {
    if (!(token >= 0 && token < this.written)) throw new RangeError(`the work file has no block ${token}`);
    const [extent, index] = this.find(token);
    yield* extent.read(task, index, [this.buffer.address]);
    return this.buffer.bytes;
  }

  *close(task: Task): Svc {
    if (this.closed) return;
    this.closed = true;
    freeArea(task, this.buffer);
    task.partition.component(OpenInputs).workSpaces.delete(this.space);
    yield* this.space.scratch(task);
  }

  private find(block: number): [BlockExtent, number] {
    let number = 0;
    let index = block;
    while (index >= this.extents[number].blocks) index -= this.extents[number++].blocks;
    return [this.extents[number], index];
  }
}
