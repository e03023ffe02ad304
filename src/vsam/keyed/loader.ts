// The first load of a key-sequenced cluster: fills CIs and control areas in order, and leaves FREESPACE in them.
// A control area ends early when its sequence set record is full, and its other CIs then stay free for ever.
// The index on disk is valid after every control area, so VERIFY can save a RECOVERY load up to the last whole one.
import { copyBytes } from '../../machine/storage.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { CiBuffer } from '../buffers/pool.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { appendRecord, buildIntervals, formatEmpty, segmentCount, usedBytes } from '../format/control-interval.js';
import {
  F_AND_L_BYTES,
  type IndexEntry,
  SECTION_FIELD_BYTES,
  SEQUENCE_SET,
  unusedIndexBytes,
} from '../format/index-record.js';
import { compareKeys, highestKey, separatorKey } from '../format/keys.js';
import type { Load, OpenCluster } from '../open/cluster.js';
import { keyRangeOf } from './key-ranges.js';
import type { IndexTree } from './tree.js';

export class Loader implements Load {
  /** Of the record that was added last. */
  rba = 0;
  private readonly cluster: OpenCluster;
  private readonly keyOffset: number;
  private readonly lastKey: Buffer;
  private range = -1;
  private firstCi = 0;
  private sequenceSetCi = 0;
  /** The finished entries of this control area, and the pointers of the one being filled; none while it is empty. */
  private entries: IndexEntry[] = [];
  private pointers: number[] = [];
  /** At least this much of the sequence set record is unused. */
  private spareIndexBytes = 0;
  private buffer: CiBuffer | undefined = undefined;
  private stamp = 0;

  constructor(private readonly tree: IndexTree) {
    this.cluster = tree.cluster;
    this.keyOffset = tree.cluster.attributes.keyOffset;
    this.lastKey = Buffer.alloc(tree.keyLength);
  }

  /** Adds a record to the CI in hand, if nothing more is needed. */
  tryAdd(record: Buffer): boolean {
    const { buffer, keyOffset, lastKey, cluster } = this;
    if (buffer === undefined || buffer.stamp !== this.stamp || compareKeys(record, keyOffset, lastKey) <= 0) {
      return false;
    }
    const ranges = cluster.data.entry.keyRanges;
    if (ranges.length > 0 && compareKeys(record, keyOffset, ranges[this.range].highKey) > 0) return false;
    const offset = usedBytes(buffer.bytes);
    if (!appendRecord(buffer.bytes, record, cluster.freeSpace.bytes)) return false;
    buffer.changed = true;
    this.rba = buffer.ci * buffer.bytes.length + offset;
    this.added(record);
    return true;
  }

  *add(task: Task, record: Buffer): Svc {
    const { cluster, keyOffset, lastKey } = this;
    const { data } = cluster;
    const order = this.pointers.length > 0 ? compareKeys(record, keyOffset, lastKey) : 1;
    if (order === 0) throw new RequestFailure(Feedback.duplicate, 'A RECORD HAS THIS KEY ALREADY');
    if (order < 0) throw new RequestFailure(Feedback.outOfSequence, 'THE KEY IS BELOW THAT OF THE RECORD BEFORE');
    const range = keyRangeOf(cluster, record);
    if (this.pointers.length === 1 && this.buffer?.stamp !== this.stamp) {
      const ci = this.firstCi + this.pointers[0];
      this.hold(data.find(ci) ?? (yield* data.read(task, ci)));
      if (this.tryAdd(record)) return;
    }
    yield* this.reachRange(task, range);
    const segments = segmentCount(record.length, data.ciBytes);
    if (this.pointers.length > 0) {
      const separator = separatorKey(lastKey, record.subarray(keyOffset));
      if (this.hasRoom(separator, segments)) this.entries.push({ key: separator, pointers: this.pointers });
      else yield* this.nextArea(task, separator, range);
    }
    const first = this.nextPointer;
    this.pointers = pointersFrom(first, segments);
    this.buffer = undefined;
    this.rba = (this.firstCi + first) * data.ciBytes;
    cluster.highKeyCi = this.firstCi + first;
    if (segments === 1) {
      const buffer = yield* data.blank(task, this.firstCi + first);
      formatEmpty(buffer.bytes);
      buffer.changed = appendRecord(buffer.bytes, record);
      this.hold(buffer);
    } else {
      for (const [segment, bytes] of buildIntervals([record], data.ciBytes).entries()) {
        yield* data.store(task, this.firstCi + first + segment, bytes, true);
      }
    }
    this.added(record);
  }

  *finish(task: Task): Svc {
    const { cluster, tree } = this;
    if (this.range < 0) return;
    yield* this.reachRange(task, cluster.data.ends.length - 1);
    yield* cluster.completeArea(task, cluster.data);
    yield* this.endArea(task, highestKey(tree.keyLength), 0);
  }

  private get nextPointer(): number {
    return this.pointers.length > 0 ? this.pointers[this.pointers.length - 1] + 1 : 0;
  }

  private hold(buffer: CiBuffer): void {
    this.buffer = buffer;
    this.stamp = buffer.stamp;
  }

  private added(record: Buffer): void {
    copyBytes(record, this.keyOffset, this.lastKey, 0, this.lastKey.length);
    this.cluster.data.counts.records++;
  }

  /** Whether the control area and its sequence set record can take another entry, whatever its key turns out to be. */
  private hasRoom(separator: Buffer, segments: number): boolean {
    const { tree, cluster, nextPointer } = this;
    if (nextPointer + segments > cluster.data.cisPerCa - cluster.freeSpace.cis) return false;
    this.spareIndexBytes -= tree.keyLength + SECTION_FIELD_BYTES + segments * F_AND_L_BYTES;
    if (this.spareIndexBytes >= 0 && segments === 1) return true;
    const last = { key: highestKey(tree.keyLength), pointers: pointersFrom(nextPointer, segments) };
    const record = tree.sequenceSetRecord(0, [...this.entries, { key: separator, pointers: this.pointers }, last], 0);
    this.spareIndexBytes = unusedIndexBytes(record, tree.index.ciBytes) - tree.keyLength;
    return this.spareIndexBytes >= 0;
  }

  /** Every key range gets a control area, even one without records. */
  private *reachRange(task: Task, range: number): Svc {
    const { keyRanges } = this.cluster.data.entry;
    while (this.range < range) yield* this.nextArea(task, keyRanges[this.range]?.highKey, this.range + 1);
  }

  /** Ends the control area in hand, if there is one, with `separator` as its highest key. */
  private *nextArea(task: Task, separator: Buffer | undefined, range: number): Svc {
    const { cluster, tree } = this;
    const { data } = cluster;
    const firstCi = yield* cluster.reserve(task, data, data.cisPerCa, range);
    if (separator) yield* tree.reserveFor(task, separator);
    yield* cluster.enterArea(task, data, firstCi);
    const only = { key: highestKey(tree.keyLength), pointers: [0] };
    const sequenceSetCi = yield* tree.append(task, tree.sequenceSetRecord(firstCi, [only], 0));
    data.ends[range] = firstCi + data.cisPerCa;
    cluster.levels ||= SEQUENCE_SET;
    if (separator) {
      yield* this.endArea(task, separator, sequenceSetCi * tree.index.ciBytes);
      yield* tree.post(task, SEQUENCE_SET + 1, separator, sequenceSetCi);
    }
    this.range = range;
    this.firstCi = firstCi;
    this.sequenceSetCi = sequenceSetCi;
    this.entries = [];
    this.pointers = [];
    this.buffer = undefined;
    this.spareIndexBytes = 0;
  }

  private *endArea(task: Task, key: Buffer, next: number): Svc {
    const { data } = this.cluster;
    const pointers = this.pointers.length > 0 ? this.pointers : [0];
    const record = this.tree.sequenceSetRecord(this.firstCi, [...this.entries, { key, pointers }], next);
    yield* this.tree.write(task, this.sequenceSetCi, record);
    data.counts.freeBytes += record.free.length * data.ciBytes;
  }
}

export function pointersFrom(first: number, count: number): number[] {
  return count === 1 ? [first] : Array.from({ length: count }, (_, index) => first + index);
}
