// The records that one sequence set entry stands for: a data CI in its buffer, or one spanned record.
import type { Rest, Svc, Task } from '../../supervisor/task.js';
import { CiBuffer } from '../buffers/pool.js';
import { buildIntervals, isSplitting, RecordMap, Segment, usedBytes } from '../format/control-interval.js';
import { SEQUENCE_SET } from '../format/index-record.js';
import { compareKeys, firstDifference } from '../format/keys.js';
import type { OpenComponent } from '../open/component.js';
import { readSpanned } from '../records/spanned.js';
import { IndexHit } from './search.js';
import type { IndexTree } from './tree.js';

export class KeyedInterval {
  readonly hit: IndexHit;
  readonly map = new RecordMap();
  readonly data: OpenComponent;
  /** Absent for a spanned record, whose `bytes` are a copy. */
  buffer: CiBuffer | undefined = undefined;
  bytes: Buffer;
  ci = 0;
  private stamp = 0;
  /** For a spanned record, the cluster's version when it was read. */
  private version: number | undefined = undefined;
  private readonly keyOffset: number;

  constructor(private readonly tree: IndexTree) {
    this.hit = new IndexHit(tree.keyLength);
    this.data = tree.cluster.data;
    this.keyOffset = tree.cluster.attributes.keyOffset;
    this.bytes = this.hit.key;
  }

  /** Whether the buffer, or the spanned record, still is as it was when it was entered. */
  get current(): boolean {
    return this.buffer === undefined ? this.version === this.tree.cluster.version : this.buffer.stamp === this.stamp;
  }

  /** Goes to where `key` belongs. `onward` is for a sequential read: the key lies above the interval in hand. */
  *enter(task: Task, key: Buffer, onward = false): Svc {
    const rest = this.startEnter(task, key, onward);
    if (rest) yield* rest;
  }

  startEnter(task: Task, key: Buffer, onward = false): Rest {
    const { hit } = this;
    this.buffer = this.version = undefined;
    const finding = this.tree.startFind(task, key, hit, SEQUENCE_SET, onward ? hit.ci : undefined);
    return finding ? this.fetchAfter(finding, task, key, onward) : this.startFetch(task, key, onward);
  }

  /** The first record whose key is not below `key`, or with `above` the first that is above it. */
  search(key: Buffer, above = false): number {
    const { bytes, keyOffset } = this;
    const { starts } = this.map;
    const { length } = key;
    // How many bytes the key has in common with the records at either bound, and so with all between them.
    let commonBelow = 0;
    let commonAbove = 0;
    let low = 0;
    for (let high = this.map.count; low < high;) {
      const middle = (low + high) >>> 1;
      const start = starts[middle] + keyOffset;
      const at = firstDifference(bytes, start, key, Math.min(commonBelow, commonAbove), length);
      if (at === length ? !above : bytes[start + at] > key[at]) {
        high = middle;
        commonAbove = at;
      } else {
        low = middle + 1;
        commonBelow = at;
      }
    }
    return low;
  }

  /** Whether the slot that a search for the key has given holds that very key. */
  holds(slot: number, key: Buffer): boolean {
    return slot < this.map.count && this.compare(slot, key) === 0;
  }

  compare(slot: number, key: Buffer, length: number = key.length): number {
    return compareKeys(this.bytes, this.map.starts[slot] + this.keyOffset, key, length);
  }

  /** A search proves nothing about the records that it has passed over, unless their keys ascend. */
  checkOrder(): void {
    const { bytes, keyOffset } = this;
    const { starts, count } = this.map;
    const { keyLength } = this.tree;
    for (let slot = 1; slot < count; slot++) {
      const lower = starts[slot - 1] + keyOffset;
      const upper = starts[slot] + keyOffset;
      let at = 0;
      while (at < keyLength - 1 && bytes[lower + at] === bytes[upper + at]) at++;
      if (!(bytes[lower + at] < bytes[upper + at])) throw this.disorder();
    }
  }

  disorder(): unknown {
    return this.data.damage(this.ci, 'its keys do not ascend');
  }

  /** Copies, which stay good while the request waits. */
  records(): Buffer[] {
    const { starts, count } = this.map;
    const bytes = this.buffer ? Buffer.from(this.bytes) : this.bytes;
    return Array.from({ length: count }, (_, slot) => bytes.subarray(starts[slot], starts[slot + 1]));
  }

  /** Gets the interval that the index search has led to. */
  private startFetch(task: Task, key: Buffer, onward: boolean): Rest {
    const { hit, data, tree } = this;
    const first = tree.firstCiOf(hit.base);
    const pointer = hit.pointer();
    if (first % data.cisPerCa !== 0 || pointer >= data.cisPerCa) {
      throw tree.index.damage(hit.ci, 'it points outside a control area');
    }
    const ci = (this.ci = first + pointer);
    if (hit.segments > 1) return this.enterSpanned(task, first);
    const read =
      data.find(ci) ?? (onward ? data.read(task, ci, hit.runLength(data.readAhead)) : data.startRead(task, ci));
    if (!(read instanceof CiBuffer)) return this.examineAfter(read, task, key);
    return this.examine(read) ? undefined : this.completeSplit(task, key);
  }

  private *fetchAfter(finding: Svc, task: Task, key: Buffer, onward: boolean): Svc {
    yield* finding;
    const rest = this.startFetch(task, key, onward);
    if (rest) yield* rest;
  }

  private *examineAfter(reading: Svc<CiBuffer>, task: Task, key: Buffer): Svc {
    if (!this.examine(yield* reading)) yield* this.completeSplit(task, key);
  }

  /** Maps the records. False if the CI has been left in the middle of a split. */
  private examine(buffer: CiBuffer): boolean {
    const { map, data, ci } = this;
    try {
      map.read((this.bytes = buffer.bytes));
    } catch (error) {
      throw data.damage(ci, error);
    }
    if (map.segment !== Segment.none) throw data.damage(ci, 'it holds a segment, but the index knows of none');
    const splitting = isSplitting(buffer.bytes);
    if (map.count > 0 && this.compare(map.count - 1, this.hit.key) > 0) {
      map.count = this.search(this.hit.key, true);
      const explained = splitting || (map.count > 0 && this.tree.cluster.mayBeStale);
      if (!explained) throw data.damage(ci, 'it holds keys above those that the index gives it');
    }
    this.buffer = buffer;
    this.stamp = buffer.stamp;
    return !splitting || !this.tree.cluster.output;
  }

  /** Removes the duplicates, from the new CI if the index still has that as free or else from the old, and enters anew. */
  private *completeSplit(task: Task, key: Buffer): Svc {
    const { tree, data } = this;
    const [content] = buildIntervals(this.records(), data.ciBytes);
    const record = yield* tree.read(task, this.hit.ci);
    for (const pointer of record.free) {
      const free = yield* data.copyOf(task, tree.firstCiOf(record.base) + pointer);
      if (usedBytes(free) > 0) yield* tree.clear(task, record, [pointer]);
    }
    yield* data.store(task, this.ci, content);
    yield* this.enter(task, key);
  }

  private *enterSpanned(task: Task, first: number): Svc {
    const { hit, map } = this;
    const cis = Array.from({ length: hit.segments }, (_, segment) => first + hit.pointer(segment));
    const { bytes, updateNumber } = yield* readSpanned(task, this.data, cis);
    this.bytes = bytes;
    map.setJoined(bytes.length, updateNumber);
    this.version = this.tree.cluster.version;
  }
}
