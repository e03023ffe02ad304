// What an OPEN has built for one ACB: its clusters, its strings, its control blocks, and the cursors that its RPLs use.
import type { Hook } from '../../machine/hook.js';
import type { Area } from '../../machine/storage.js';
import type { Task } from '../../supervisor/task.js';
import type { ResourcePool } from '../buffers/shared-resources.js';
import type { Located } from '../catalog/index.js';
import { ACB } from '../control-blocks.js';
import { RECORD_OVERHEAD } from '../format/control-interval.js';
import { type UpdateEvent, VsamHooks } from '../hooks.js';
import type { Acb, Rpl, VsamAccess, VsamFileAttributes } from '../interface.js';
import { KeyedCursor } from '../keyed/cursor.js';
import { AddressedCursor } from '../records/addressed.js';
import { AlternateIndex } from '../records/alternate-index.js';
import { BlockedCursor, hasBlocks, longestLogicalRecord } from '../records/blocked.js';
import { CompressedCursor } from '../records/compressed.js';
import type { Cursor } from '../records/cursor.js';
import { IntervalCursor } from '../records/intervals.js';
import { NumberedCursor } from '../records/numbered.js';
import { PathCursor } from '../records/path.js';
import { SlotCursor } from '../records/slots.js';
import { UpgradingCursor } from '../records/upgrade.js';
import type { Request } from '../request/rpl.js';
import type { Strings } from '../request/strings.js';
import type { OpenCluster } from './cluster.js';
import type { OpenSphere } from './sphere.js';

export interface FileParts {
  readonly acb: Acb;
  readonly located: Located;
  readonly sphere: OpenSphere;
  /** The cluster whose records the program gets, and the alternate index that a path leads through. */
  readonly base: OpenCluster;
  readonly through: OpenCluster | undefined;
  readonly upgradeSet: readonly OpenCluster[];
  readonly access: VsamAccess;
  readonly output: boolean;
  /** The program wants a SAM ESDS's blocks as they are. */
  readonly wholeBlocks: boolean;
  readonly deferWrites: boolean;
  readonly strings: Strings;
  readonly resources: ResourcePool | undefined;
  /** The ACB, and behind it the AMBL. */
  readonly blocks: Area;
}

export class OpenFile {
  isOpen = true;
  readonly attributes: VsamFileAttributes;
  readonly sphere: OpenSphere;
  readonly base: OpenCluster;
  readonly strings: Strings;
  readonly deferWrites: boolean;
  readonly acbAddress: number;
  readonly amblAddress: number;
  readonly updated: Hook<UpdateEvent>;
  /** Each with what withdraws the end action of its task. */
  readonly requests = new Map<Request, () => void>();
  private readonly deblocks: boolean;

  constructor(
    task: Task,
    readonly parts: FileParts,
  ) {
    ({ sphere: this.sphere, base: this.base, strings: this.strings, deferWrites: this.deferWrites } = parts);
    this.acbAddress = parts.blocks.address;
    this.amblAddress = parts.blocks.address + ACB.byteLength;
    this.updated = task.complex.component(VsamHooks).updated;
    this.deblocks = hasBlocks(parts.base.attributes) && parts.access === 'ADR' && !parts.wholeBlocks;
    this.attributes = this.describe();
  }

  newCursor(): Cursor {
    const { base, through, upgradeSet, access } = this.parts;
    const { attributes } = base;
    const keyed = attributes.organization === 'KSDS';
    if (access === 'CNV') return new IntervalCursor(base);
    let cursor = recordCursor(base, through ? keyed : access === 'KEY');
    if (this.deblocks) {
      return new BlockedCursor(cursor, base, (task, rba, block) => this.announceBlock(task, rba, block));
    }
    const indexes = upgradeSet.map((cluster) => new AlternateIndex(cluster, new KeyedCursor(cluster), keyed));
    if (indexes.length > 0) cursor = new UpgradingCursor(cursor, attributes, indexes);
    return through ? new PathCursor(through, new KeyedCursor(through), cursor) : cursor;
  }

  /** What names a record wherever a split moves it. Nothing if the file's records do not move. */
  lockKeyOf(record: Buffer, rrn: number): Buffer | undefined {
    const { organization, keyOffset, keyLength } = this.base.attributes;
    if (this.parts.access === 'CNV' || this.base.alone) return undefined;
    if (organization === 'VRDS') return Buffer.from(Uint32Array.of(rrn).buffer);
    return organization === 'KSDS' ? record.subarray(keyOffset, keyOffset + keyLength) : undefined;
  }

  announceUpdate(task: Task, { rba, rrn }: Rpl, before: Buffer | undefined, record: Buffer | undefined): void {
    const { acb, base, access } = this.parts;
    const { organization } = base.attributes;
    if (base.alone || this.deblocks) return;
    const after = record && Buffer.from(record);
    const image = before ?? after;
    const name =
      access === 'CNV' || organization === 'ESDS'
        ? { rba }
        : organization === 'KSDS'
          ? { key: image && this.lockKeyOf(image, 0) }
          : { rrn };
    const { name: catalog, volser: catalogVolume } = base.catalog;
    this.updated.emit({ task, acb, cluster: base.entry.name, catalog, catalogVolume, ...name, before, after });
  }

  /** The logical records of a blocked SAM ESDS have no place until their block is written. */
  private announceBlock(task: Task, rba: number, block: Buffer): void {
    if (!this.updated.active) return;
    const { acb, base } = this.parts;
    const { name: catalog, volser: catalogVolume } = base.catalog;
    this.updated.emit({ task, acb, cluster: base.entry.name, catalog, catalogVolume, rba, after: Buffer.from(block) });
  }

  private describe(): VsamFileAttributes {
    const { located, base, through, access, output } = this.parts;
    const { attributes, entry, alone, main } = base;
    const keyed = attributes.organization === 'KSDS' && !alone && access !== 'CNV';
    const whole = access === 'CNV' ? main.ciBytes : alone === 'index' ? main.ciBytes - RECORD_OVERHEAD : undefined;
    const numberBytes = alone && attributes.organization === 'VRDS' ? attributes.keyLength : 0;
    const longest =
      whole ?? (this.deblocks ? longestLogicalRecord(attributes) : attributes.maximumRecordBytes + numberBytes);
    return {
      name: located.path?.name ?? (alone ? main.entry : entry).name,
      catalog: base.catalog.name,
      cluster: entry,
      alternateIndex: through?.entry,
      part: alone,
      organization: through ? 'KSDS' : alone ? 'ESDS' : attributes.organization,
      access,
      output,
      keyLength: through?.attributes.keyLength ?? (keyed ? attributes.keyLength : 0),
      keyOffset: through?.attributes.alternateKeyOffset ?? (keyed ? attributes.keyOffset : 0),
      averageRecordBytes:
        whole ??
        (this.deblocks && attributes.samFormat === 'FIXBLK'
          ? longest
          : Math.min(attributes.averageRecordBytes, longest)),
      maximumRecordBytes: longest,
      ciBytes: main.ciBytes,
    };
  }
}

function recordCursor(cluster: OpenCluster, byKey: boolean): Cursor {
  const { organization, compressed } = cluster.attributes;
  if (organization === 'RRDS') return new SlotCursor(cluster);
  let cursor: Cursor = byKey ? new KeyedCursor(cluster) : new AddressedCursor(cluster);
  if (compressed && cluster.main.part === 'data') cursor = new CompressedCursor(cursor, cluster, !byKey);
  return organization === 'VRDS' && byKey ? new NumberedCursor(cursor) : cursor;
}
