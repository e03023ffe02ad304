// The volume table of contents. VSE keeps no record of free space: what no label claims is free.
import { type DiskType, extentUnits } from '../../machine/disk/geometry.js';
import { FreeRanges } from '../../supervisor/free-ranges.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { readSlots, type Slot, VtocError } from './label-slots.js';
import {
  FORMAT1,
  FORMAT1_EXTENT_OFFSETS,
  FORMAT3_EXTENT_OFFSETS,
  FORMAT3_KEY,
  FORMAT4,
  FORMAT_ID,
  FormatId,
  NEXT_LABEL,
  readExtent,
  volumeLabelExtent,
  writeExtent,
} from './labels.js';

/** A file's format-1 label, with the extents of its format-3 labels too. */
export type FileLabel = ReturnType<typeof FORMAT1.read> & { readonly extents: readonly Extent[] };
export type NewFileLabel = Partial<FileLabel> & Pick<FileLabel, 'fileId' | 'created' | 'expires' | 'extents'>;

const MOST_EXTENTS = 255;

export function overlap(one: Extent, other: Extent): boolean {
  return one.start < other.start + other.count && other.start < one.start + one.count;
}

export class Vtoc {
  private readonly type: DiskType;

  private constructor(
    readonly unit: DiskUnit,
    readonly extent: Extent,
    private readonly slots: readonly Slot[],
  ) {
    this.type = unit.device.geometry.type;
  }

  /** The VTOC as it is now. Throws a VtocError if the volume has none. */
  static *read(task: Task, unit: DiskUnit): Svc<Vtoc> {
    const { extent, slots } = yield* readSlots(task, unit);
    return new Vtoc(unit, extent, slots);
  }

  /** Reads the VTOC and lets `change` work on it, while no other task of any system can. */
  static *update<Result>(task: Task, unit: DiskUnit, change: (vtoc: Vtoc) => Svc<Result>): Svc<Result> {
    const { volser } = unit.device;
    const dtl = {
      name: `IVTOC${volser ?? unit.cuu}`,
      scope: unit.shared ? 'EXT' : 'INT',
      meaning: `the VTOC of ${volser}`,
      brief: true,
    } as const;
    yield* task.system.locks.lock(task, dtl, 'WAIT');
    try {
      return yield* task.uninterrupted(change(yield* Vtoc.read(task, unit)));
    } finally {
      yield* task.system.locks.unlock(task, dtl);
    }
  }

  get files(): FileLabel[] {
    return this.slotsOf(FormatId.file).map((slot) => this.labelOf(slot));
  }

  get unusedLabels(): number {
    return this.slotsOf(FormatId.unused).length;
  }

  /** In ascending order. */
  get freeExtents(): Extent[] {
    const free = new FreeRanges([{ address: 0, length: extentUnits(this.unit.device.geometry) }]);
    const used = [volumeLabelExtent(this.type), this.extent, ...this.files.flatMap((file) => file.extents)];
    for (const { start, count } of used) free.take(start, count);
    return free.ranges.map(({ address, length }) => ({ start: address, count: length }));
  }

  find(fileId: string): FileLabel | undefined {
    const slot = this.slotOf(fileId);
    return slot && this.labelOf(slot);
  }

  /** The files that have a part in this extent. */
  overlapping(extent: Extent): FileLabel[] {
    return this.files.filter((file) => file.extents.some((other) => overlap(extent, other)));
  }

  /** Adds a file's labels, or replaces those of the same file id. The format-1 label is written last, so it is all or nothing. */
  *put(task: Task, file: NewFileLabel): Svc {
    const existing = this.slotOf(file.fileId);
    const stale = existing ? this.chainOf(existing).slice(1) : [];
    const extra = Math.ceil(
      Math.max(0, file.extents.length - FORMAT1_EXTENT_OFFSETS.length) / FORMAT3_EXTENT_OFFSETS.length,
    );
    const chain = [...(existing ? [existing] : []), ...this.slotsOf(FormatId.unused)].slice(0, 1 + extra);
    if (file.extents.length > MOST_EXTENTS) {
      throw new VtocError(`a file has at most ${MOST_EXTENTS} extents on a volume`);
    }
    if (chain.length <= extra) throw new VtocError(`the VTOC of ${this.unit.device.volser} is full`);
    let sequence = 0;
    chain.forEach(({ bytes }, index) => {
      bytes.fill(0);
      FORMAT_ID.set(bytes, index === 0 ? FormatId.file : FormatId.moreExtents);
      if (index > 0) FORMAT3_KEY.copy(bytes);
      if (index < extra) NEXT_LABEL.set(bytes, chain[index + 1].address);
      for (const offset of index === 0 ? FORMAT1_EXTENT_OFFSETS : FORMAT3_EXTENT_OFFSETS) {
        if (sequence < file.extents.length) writeExtent(this.type, bytes, offset, file.extents[sequence], sequence++);
      }
    });
    const defaults = { volser: this.unit.device.volser, volumeSequence: 1, systemCode: 'IBMDOSVS', lastVolume: true };
    FORMAT1.write(chain[0].bytes, { ...defaults, ...file, extentCount: file.extents.length });
    for (const slot of chain.toReversed()) yield* slot.store(task);
    yield* this.erase(task, stale);
  }

  /** False if there is no such file. */
  *scratch(task: Task, fileId: string): Svc<boolean> {
    const slot = this.slotOf(fileId);
    if (slot) yield* this.erase(task, this.chainOf(slot));
    return slot !== undefined;
  }

  private *erase(task: Task, slots: readonly Slot[]): Svc {
    for (const slot of slots) {
      slot.bytes.fill(0);
      yield* slot.store(task);
    }
    const [format4] = this.slots;
    const lastFileLabel = (this.slotsOf(FormatId.file).at(-1) ?? format4).address;
    FORMAT4.write(format4.bytes, { lastFileLabel, unusedLabels: Math.min(0xffff, this.unusedLabels), vseVolume: true });
    yield* format4.store(task);
  }

  private slotsOf(formatId: number): Slot[] {
    return this.slots.filter(({ bytes }) => FORMAT_ID.get(bytes) === formatId);
  }

  private slotOf(fileId: string): Slot | undefined {
    return this.slotsOf(FormatId.file).find(({ bytes }) => FORMAT1.fileId.get(bytes) === fileId);
  }

  private chainOf(first: Slot): Slot[] {
    const chain = new Set([first]);
    for (const { bytes } of chain) {
      const address = NEXT_LABEL.get(bytes);
      const next =
        address.some(Boolean) && this.slotsOf(FormatId.moreExtents).find((slot) => slot.address.equals(address));
      if (next) chain.add(next);
    }
    return [...chain];
  }

  private labelOf(slot: Slot): FileLabel {
    const extents = this.chainOf(slot).flatMap(({ bytes }, index) =>
      (index === 0 ? FORMAT1_EXTENT_OFFSETS : FORMAT3_EXTENT_OFFSETS).flatMap(
        (offset) => readExtent(this.type, bytes, offset) ?? [],
      ),
    );
    return { ...FORMAT1.read(slot.bytes), extents };
  }
}
