// Addressed access: the records of an ESDS, or of any component in the order in which they lie. The position is an RBA.
import type { Svc, Task } from '../../supervisor/task.js';
import type { CiBuffer } from '../buffers/pool.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import {
  appendRecord,
  buildIntervals,
  formatEmpty,
  isEndOfFile,
  RecordMap,
  Segment,
  segmentCount,
  usedBytes,
} from '../format/control-interval.js';
import { compareKeys } from '../format/keys.js';
import type { VsamSearch } from '../interface.js';
import { KeyedCursor } from '../keyed/cursor.js';
import { pointersFrom } from '../keyed/loader.js';
import { areaEnd, type OpenCluster } from '../open/cluster.js';
import type { OpenComponent } from '../open/component.js';
import { Cursor, type Insertion, refuseLengthChange } from './cursor.js';
import { readSpanned } from './spanned.js';

/** Whether a CI lies before the end of the file, which under SHAREOPTIONS(4) another task may have moved. */
export function* isBeforeEnd(task: Task, cluster: OpenCluster, ci: number): Svc<boolean> {
  if (ci >= cluster.main.usedCis && cluster.cooperates) yield* cluster.refresh(task);
  return ci < cluster.main.usedCis;
}

export function readOnward(task: Task, component: OpenComponent, ci: number): Svc<CiBuffer> {
  return component.read(task, ci, Math.min(component.readAhead, component.usedCis - ci));
}

export function badRba(rba: number, what: string): RequestFailure {
  return new RequestFailure(Feedback.badRba, `NO ${what} STARTS AT RBA ${rba}`);
}

export class AddressedCursor extends Cursor {
  private readonly component: OpenComponent;
  private readonly map = new RecordMap();
  private position = 0;
  private slot = 0;
  /** The buffer that `map` describes, and the one that took the last new record, each with its stamp at that time. */
  private buffer: CiBuffer | undefined = undefined;
  private stamp = 0;
  private tail: CiBuffer | undefined = undefined;
  private tailStamp = 0;
  /** The last spanned record that was read, whose CIs the next sequential GET need not read again. */
  private spanned: { readonly rba: number; readonly endCi: number } | undefined = undefined;

  constructor(private readonly cluster: OpenCluster) {
    super();
    this.component = cluster.main;
  }

  rewind(): void {
    this.position = 0;
    this.inclusive = true;
  }

  *locate(task: Task, { rba, last = false }: VsamSearch): Svc<boolean> {
    const { component, map } = this;
    this.inclusive = true;
    if (rba === undefined) {
      if (last && this.cluster.cooperates) yield* this.cluster.refresh(task);
      this.position = last ? Math.max(0, component.usedCis * component.ciBytes - 1) : 0;
      return yield* this.seek(task, last);
    }
    const ci = Math.floor(rba / component.ciBytes);
    if (!(ci >= 0 && (yield* isBeforeEnd(task, this.cluster, ci)))) throw badRba(rba, 'RECORD');
    yield* this.enter(task, ci, false);
    const slot = map.starts.subarray(0, map.count).indexOf(rba - ci * component.ciBytes);
    if (slot < 0) throw badRba(rba, 'RECORD');
    return yield* this.take(task, ci, slot);
  }

  *advance(task: Task, backward: boolean): Svc<boolean> {
    const found = (!backward && this.step()) || (yield* this.seek(task, backward));
    if (found) this.inclusive = false;
    return found;
  }

  override step(): boolean {
    const { buffer } = this;
    if (this.inclusive || buffer?.stamp !== this.stamp || this.slot + 1 >= this.map.count) return false;
    return this.takeFrom(buffer, this.slot + 1);
  }

  override tryInsert(record: Buffer): boolean {
    const { tail, component } = this;
    if (tail?.stamp !== this.tailStamp || tail.ci !== component.usedCis - 1) return false;
    const offset = usedBytes(tail.bytes);
    if (!appendRecord(tail.bytes, record)) return false;
    tail.changed = true;
    this.tailStamp = ++tail.stamp;
    this.rba = tail.ci * component.ciBytes + offset;
    component.counts.records++;
    return true;
  }

  *insert(task: Task, record: Buffer, { defer, claim }: Insertion): Svc {
    const { cluster, component } = this;
    if (cluster.attributes.organization !== 'ESDS') {
      throw new RequestFailure(Feedback.addressedInsert, 'ONLY AN ESDS TAKES NEW RECORDS BY ADDRESS');
    }
    if (cluster.cooperates) yield* cluster.refresh(task);
    const last = component.usedCis - 1;
    if (last >= 0) {
      if (claim?.needed) yield* claim.take(task, last);
      const tail = component.find(last) ?? (yield* component.read(task, last));
      if (isEndOfFile(tail.bytes)) formatEmpty(tail.bytes);
      this.buffer = undefined;
      this.readMap(tail);
      this.tail = tail;
      this.tailStamp = tail.stamp;
    }
    if (!this.tryInsert(record)) yield* this.startInterval(task, record);
    if (!defer) yield* component.flush(task);
  }

  *replace(task: Task, before: Buffer, record: Buffer | undefined, defer: boolean): Svc {
    const { cluster, component, position } = this;
    const { keyOffset, keyLength } = cluster.attributes;
    const { keyed } = this;
    if (!record) {
      if (keyed && !cluster.alone) return yield* new KeyedCursor(cluster).replace(task, before, record, defer);
      throw new RequestFailure(Feedback.eraseNotAllowed, 'RECORDS OF AN ESDS CANNOT BE ERASED');
    }
    refuseLengthChange(before, record);
    if (keyed && compareKeys(record, keyOffset, before.subarray(keyOffset), keyLength) !== 0) {
      throw new RequestFailure(Feedback.keyChanged, 'AN UPDATE CANNOT CHANGE THE KEY');
    }
    const ci = Math.floor(position / component.ciBytes);
    if (segmentCount(record.length, component.ciBytes) > 1) {
      if (keyed) return yield* new KeyedCursor(cluster).replace(task, before, record, defer);
      const intervals = buildIntervals([record], component.ciBytes, (this.map.updateNumber + 1) & 0xffff);
      for (const [segment, bytes] of intervals.entries()) yield* component.store(task, ci + segment, bytes, defer);
    } else {
      const buffer = component.find(ci) ?? (yield* component.read(task, ci));
      buffer.bytes.set(record, position - ci * component.ciBytes);
      yield* component.written(task, buffer, defer);
    }
    component.counts.updated++;
    cluster.version++;
  }

  private get keyed(): boolean {
    return this.cluster.index !== undefined && this.component.part === 'data';
  }

  /** A spanned record starts a CI, has its CIs to itself, and lies within one control area. */
  private *startInterval(task: Task, record: Buffer): Svc {
    const { cluster, component } = this;
    const { ciBytes, usedCis } = component;
    const segments = segmentCount(record.length, ciBytes);
    const left = areaEnd(component, usedCis) - usedCis;
    const skipped = segments > left ? left : 0;
    if (segments > 1) yield* cluster.reserve(task, component, skipped + segments);
    const [empty] = skipped > 0 ? buildIntervals([], ciBytes) : [];
    for (const bytes of [...new Array<Buffer>(skipped).fill(empty), ...buildIntervals([record], ciBytes)]) {
      const tail = yield* component.blank(task, yield* cluster.appendInterval(task, component));
      tail.bytes.set(bytes);
      tail.changed = true;
      this.tail = tail;
      this.tailStamp = tail.stamp;
    }
    cluster.highKeyCi = usedCis + skipped;
    this.rba = cluster.highKeyCi * ciBytes;
    component.counts.records++;
  }

  private *seek(task: Task, backward: boolean): Svc<boolean> {
    const { component, map, position, inclusive } = this;
    const direction = backward ? -1 : 1;
    const passed = !backward && !inclusive && this.spanned?.rba === position ? this.spanned : undefined;
    let ci = passed?.endCi ?? Math.floor(position / component.ciBytes);
    for (; ci >= 0 && (yield* isBeforeEnd(task, this.cluster, ci)); ci += direction) {
      yield* this.enter(task, ci, !backward);
      for (let slot = backward ? map.count - 1 : 0; slot >= 0 && slot < map.count; slot += direction) {
        const beyond = (ci * component.ciBytes + map.starts[slot] - position) * direction;
        if (beyond > 0 || (beyond === 0 && inclusive)) return yield* this.take(task, ci, slot);
      }
    }
    return false;
  }

  /** Maps the records that start in a CI. */
  private *enter(task: Task, ci: number, onward: boolean): Svc {
    const { component, map, cluster } = this;
    this.buffer = undefined;
    map.count = 0;
    if (!component.isUsed(ci)) return;
    const buffer = component.find(ci) ?? (yield* onward ? readOnward(task, component, ci) : component.read(task, ci));
    // Under SHAREOPTIONS(4) the catalog hears of a new CI just before it is written.
    if (cluster.cooperates && isEndOfFile(buffer.bytes)) return;
    this.readMap(buffer);
    if (map.segment !== Segment.none && map.segment !== Segment.first) map.count = 0;
    this.buffer = buffer;
    this.stamp = buffer.stamp;
    this.slot = map.count;
  }

  private readMap({ bytes, ci }: CiBuffer): void {
    try {
      this.map.read(bytes);
    } catch (error) {
      throw this.component.damage(ci, error);
    }
  }

  private *take(task: Task, ci: number, slot: number): Svc<true> {
    const { buffer } = this;
    if (buffer) this.takeFrom(buffer, slot);
    if (this.map.segment === Segment.none) return true;
    const bytes = yield* this.keyed ? this.spannedByKey(task, ci) : this.spannedInRow(task, ci);
    return this.show(bytes, 0, bytes.length);
  }

  private *spannedInRow(task: Task, ci: number): Svc<Buffer> {
    const { component } = this;
    const { bytes, segments } = yield* readSpanned(task, component, pointersFrom(ci, areaEnd(component, ci) - ci));
    this.spanned = { rba: this.position, endCi: ci + segments };
    return bytes;
  }

  /** Only the index knows where the other segments of a keyed record are. */
  private *spannedByKey(task: Task, ci: number): Svc<Buffer> {
    const { keyOffset, keyLength } = this.cluster.attributes;
    const cursor = new KeyedCursor(this.cluster);
    const found = yield* cursor.locate(task, { key: this.record.subarray(keyOffset, keyOffset + keyLength) });
    if (found && cursor.ci === ci) return cursor.record;
    throw this.component.damage(ci, 'it starts a spanned record that the index does not lead to');
  }

  private takeFrom({ bytes, ci }: CiBuffer, slot: number): true {
    const { starts } = this.map;
    this.slot = slot;
    this.ci = ci;
    this.rba = this.position = ci * bytes.length + starts[slot];
    return this.show(bytes, starts[slot], starts[slot + 1] - starts[slot]);
  }
}
