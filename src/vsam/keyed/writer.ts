// Inserts, replaces and erases the records of a key-sequenced cluster that has been loaded.
// A CI split writes the old CI with its mark on, the new CI, the sequence set record, and the old CI again.
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { appendRecord, buildIntervals, packedBytes, setSplitting, spliceRecord } from '../format/control-interval.js';
import { type IndexEntry, type IndexRecord } from '../format/index-record.js';
import { HIGHEST_BYTE, separatorKey } from '../format/keys.js';
import type { OpenCluster } from '../open/cluster.js';
import type { Claim } from '../records/cursor.js';
import { AreaSplit } from './area-split.js';
import { KeyedInterval } from './interval.js';
import { keyRangeOf } from './key-ranges.js';
import { entryFor, type IndexTree } from './tree.js';

export interface Change {
  readonly key: Buffer;
  /** Absent for an erase. */
  readonly record: Buffer | undefined;
  readonly inserts: boolean;
  /** Splits are made where the record goes, not in the middle, and FREESPACE is left. */
  readonly sequential: boolean;
  readonly defer: boolean;
  readonly claim?: Claim;
}

/** The records that will be in one CI, or one spanned record. */
type Group = readonly Buffer[];

export class KeyedWriter {
  /** Of the record that was written last. */
  rba = 0;
  private readonly cluster: OpenCluster;
  private readonly place: KeyedInterval;

  constructor(private readonly tree: IndexTree) {
    this.cluster = tree.cluster;
    this.place = new KeyedInterval(tree);
  }

  *apply(task: Task, change: Change): Svc {
    const { place, cluster } = this;
    const { key, record, inserts, claim } = change;
    if (inserts && record) keyRangeOf(cluster, record);
    if (claim?.needed) {
      yield* place.enter(task, key);
      yield* claim.take(task, place.ci);
    }
    cluster.version++;
    let atEnd: boolean;
    for (;;) {
      yield* place.enter(task, key);
      place.checkOrder();
      const slot = place.search(key);
      const exists = place.holds(slot, key);
      if (inserts && exists) throw new RequestFailure(Feedback.duplicate, 'A RECORD HAS THIS KEY ALREADY');
      if (!inserts && !exists) throw new RequestFailure(Feedback.notFound, 'THE RECORD IS NO LONGER IN THE FILE');
      atEnd = slot === place.map.count && place.hit.key.every((byte) => byte === HIGHEST_BYTE);
      if (place.buffer && this.changeInPlace(place.buffer.bytes, slot, change)) {
        this.rba = place.ci * cluster.data.ciBytes + place.map.starts[slot];
        yield* cluster.data.written(task, place.buffer, change.defer);
        break;
      }
      if (yield* this.rearrange(task, slot, change)) break;
    }
    const { counts } = cluster.data;
    counts.records += inserts ? 1 : record ? 0 : -1;
    // A record behind the last is added, not inserted.
    if (!atEnd) counts[inserts ? 'inserted' : record ? 'updated' : 'deleted']++;
  }

  private changeInPlace(bytes: Buffer, slot: number, { record, inserts, sequential }: Change): boolean {
    const { map } = this.place;
    if (!record) return map.count > 1 && spliceRecord(bytes, map, slot, 1);
    if (slot === map.count) return appendRecord(bytes, record, sequential ? this.cluster.freeSpace.bytes : 0);
    if (inserts || record.length !== map.starts[slot + 1] - map.starts[slot]) {
      return spliceRecord(bytes, map, slot, inserts ? 0 : 1, record);
    }
    bytes.set(record, map.starts[slot]);
    return true;
  }

  /** Makes a change that the sequence set must know of. False if the control area had to be split first. */
  private *rearrange(task: Task, slot: number, change: Change): Svc<boolean> {
    const { place, tree } = this;
    const { record, inserts, sequential } = change;
    const old = place.records();
    const records = old.toSpliced(slot, inserts ? 0 : 1, ...(record ? [record] : []));
    const groups = divide(records, slot, sequential && inserts, place.data.ciBytes);
    const before = yield* tree.read(task, place.hit.ci);
    const at = entryFor(before, change.key);
    if (at < 0) throw tree.index.damage(place.hit.ci, 'it has changed in the middle of the request');
    if (records.length === 0 && before.entries.length > 1) {
      yield* this.reclaim(task, before, at);
      return true;
    }
    const plan = this.plan(before, at, groups, inserts ? record : undefined);
    const last = before.entries.length - 1;
    const appends = sequential && slot === old.length && at === last && last > 0;
    if (
      plan &&
      (!appends || plan.after.free.length >= this.cluster.freeSpace.cis) &&
      (!record || tree.fits(plan.after))
    ) {
      yield* this.carryOut(task, before, plan, groups, record);
      return true;
    }
    const split = new AreaSplit(tree, place.hit.ci, before);
    if (last > 0) {
      yield* split.atEntry(task, sequential ? Math.min(at + 1, last) : Math.ceil(before.entries.length / 2));
    } else if (groups.length > 1) yield* split.atKey(task, this.separator(groups[0], groups[1]), old);
    else throw new RequestFailure(Feedback.noSpace, 'THE INDEX CI IS TOO SMALL FOR THE SEGMENTS OF THE RECORD');
    return false;
  }

  /** Gives each group its CIs. Nothing if the control area has too few. */
  private plan(before: IndexRecord, at: number, groups: readonly Group[], added: Buffer | undefined): Plan | undefined {
    const { place } = this;
    const { key, pointers: own } = before.entries[at];
    const updateNumber = (place.map.updateNumber + 1) & 0xffff;
    const intervals = groups.map((group) => buildIntervals(group, place.data.ciBytes, updateNumber));
    const hasOld = (group: Group): boolean => group.some((record) => record !== added);
    const wasSpanned = own.length > 1;
    const keeper = Math.max(
      0,
      groups.findIndex((group, index) => hasOld(group) && (wasSpanned || intervals[index].length === 1)),
    );
    const free = [...before.free];
    if (intervals.flat().length > own.length + free.length) return undefined;
    const entries = groups.map((group, index): IndexEntry => {
      const pointers = intervals[index].map(
        (_, segment) => (index === keeper ? own[segment] : undefined) ?? free.pop() ?? 0,
      );
      return { key: index === groups.length - 1 ? key : this.separator(group, groups[index + 1]), pointers };
    });
    const freed = own.slice(intervals[keeper].length);
    const after = { ...before, free: [...free, ...freed], entries: before.entries.toSpliced(at, 1, ...entries) };
    // A spanned record that only gets a neighbour stays as it is.
    if (wasSpanned && added) intervals[keeper] = [];
    return { after, entries, intervals, own, freed };
  }

  private *carryOut(
    task: Task,
    before: IndexRecord,
    plan: Plan,
    groups: readonly Group[],
    record: Buffer | undefined,
  ): Svc {
    const { tree, cluster, place } = this;
    const { data } = cluster;
    const { after, entries, intervals, own, freed } = plan;
    const firstCi = tree.firstCiOf(before.base);
    const writes = entries.flatMap(({ pointers }, index) =>
      intervals[index].map((bytes, segment) => ({ pointer: pointers[segment], bytes })),
    );
    const reshaped = entries.length > 1 || entries[0].pointers.length !== own.length;
    if (entries.length > 1 && own.length === 1) {
      const marked = yield* data.copyOf(task, place.ci);
      setSplitting(marked, true);
      yield* data.store(task, place.ci, marked);
    }
    for (const { pointer, bytes } of writes) {
      if (!own.includes(pointer)) yield* data.store(task, firstCi + pointer, bytes);
    }
    if (reshaped) yield* tree.write(task, place.hit.ci, after);
    for (const { pointer, bytes } of writes) {
      if (own.includes(pointer)) yield* data.store(task, firstCi + pointer, bytes);
    }
    yield* tree.clear(task, before, freed);
    if (entries.length > 1) data.counts.ciSplits++;
    this.account(before, after);
    groups.forEach((group, index) => {
      const slot = record ? group.indexOf(record) : -1;
      const offset = group.slice(0, slot).reduce((sum, { length }) => sum + length, 0);
      if (slot >= 0) this.rba = (firstCi + entries[index].pointers[0]) * data.ciBytes + offset;
    });
  }

  /** Frees the CIs of an entry that has lost its last record. The control area keeps its highest key. */
  private *reclaim(task: Task, before: IndexRecord, at: number): Svc {
    const { key, pointers } = before.entries[at];
    const entries = before.entries.toSpliced(at, 1);
    if (at === entries.length) entries[at - 1] = { ...entries[at - 1], key };
    const after = { ...before, entries, free: [...before.free, ...pointers] };
    yield* this.tree.write(task, this.place.hit.ci, after);
    yield* this.tree.clear(task, before, pointers);
    this.account(before, after);
  }

  private account(before: IndexRecord, { next, base, entries, free }: IndexRecord): void {
    const { data } = this.cluster;
    data.counts.freeBytes += (free.length - before.free.length) * data.ciBytes;
    if (next === 0) this.cluster.highKeyCi = this.tree.firstCiOf(base) + entries[entries.length - 1].pointers[0];
  }

  private separator(lower: Group, upper: Group): Buffer {
    const { keyOffset, keyLength } = this.cluster.attributes;
    const keyOf = (record: Buffer): Buffer => record.subarray(keyOffset, keyOffset + keyLength);
    return separatorKey(keyOf(lower[lower.length - 1]), keyOf(upper[0]));
  }
}

interface Plan {
  readonly after: IndexRecord;
  /** One for each group, with the content of its CIs. */
  readonly entries: readonly IndexEntry[];
  readonly intervals: readonly (readonly Buffer[])[];
  /** The pointers of the entry that is replaced, and those of them that are no longer needed. */
  readonly own: readonly number[];
  readonly freed: readonly number[];
}

/** Parts records that do not fit one CI: in the middle, or with `atSlot` behind the new one, or else around it. */
function divide(records: readonly Buffer[], slot: number, atSlot: boolean, ciBytes: number): Group[] {
  if (records.length <= 1) return [records];
  const fits = (group: Group): boolean =>
    group.length === 1 || packedBytes(group.map(({ length }) => length)) <= ciBytes;
  const half = records.reduce((sum, { length }) => sum + length, 0) / 2;
  let middle = 0;
  for (let bytes = 0; bytes < half;) bytes += records[middle++].length;
  for (const wanted of [atSlot ? slot + 1 : middle, slot, slot + 1]) {
    const cut = Math.max(1, Math.min(wanted, records.length - 1));
    const groups = [records.slice(0, cut), records.slice(cut)];
    if (groups.every(fits)) return groups;
  }
  return [records.slice(0, slot), [records[slot]], records.slice(slot + 1)];
}
