// The index of a key-sequenced cluster. A search that finds only lower keys in a record follows its horizontal
// pointer, so a stale root or a split that was cut short costs a detour and loses nothing.
import { assert } from '../../machine/errors.js';
import type { Rest, Svc, Task } from '../../supervisor/task.js';
import type { CiBuffer } from '../buffers/pool.js';
import { buildIntervals, FormatDamage, isSplitting, setSplitting } from '../format/control-interval.js';
import {
  checkIndexHeader,
  decodeIndexRecord,
  encodeIndexRecord,
  INDEX_HEADER,
  type IndexEntry,
  type IndexRecord,
  SEQUENCE_SET,
  unusedIndexBytes,
} from '../format/index-record.js';
import { compareKeys, highestKey, incrementKey } from '../format/keys.js';
import type { OpenCluster } from '../open/cluster.js';
import type { OpenComponent } from '../open/component.js';
import { IndexHit } from './search.js';

const INDEX_SET_POINTER_BYTES = 3;
const ONE_BYTE_POINTERS = 256;

type Obstacle = 'not in a buffer' | 'split';

export const lastKeyOf = ({ entries }: IndexRecord): Buffer => entries[entries.length - 1].key;

/** -1 if the key is above them all. */
export function entryFor({ entries }: IndexRecord, key: Buffer): number {
  return entries.findIndex((entry) => compareKeys(entry.key, 0, key) >= 0);
}

export class IndexTree {
  readonly index: OpenComponent;
  readonly keyLength: number;

  constructor(readonly cluster: OpenCluster) {
    assert(cluster.index, 'a keyed cluster has an index');
    this.index = cluster.index;
    this.keyLength = cluster.attributes.keyLength;
  }

  /** Finds the entry for a key at one level. */
  *find(task: Task, key: Buffer, hit: IndexHit, level: number): Svc {
    const rest = this.startFind(task, key, hit, level);
    if (rest) yield* rest;
  }

  /** `find`, from the root or `from` a record of that level that is not above the key. */
  startFind(task: Task, key: Buffer, hit: IndexHit, level: number, from?: number): Rest {
    hit.ci = from ?? this.cluster.root;
    hit.level = from === undefined ? this.cluster.levels : level;
    hit.steps = 0;
    const obstacle = this.descend(key, hit, level);
    return obstacle && this.finishFind(task, key, hit, level, obstacle);
  }

  /** The key of the entry before the one for `key`, at one level. Nothing if that is the first. */
  *keyBefore(task: Task, key: Buffer, level: number = SEQUENCE_SET): Svc<Buffer | undefined> {
    let before: Buffer | undefined;
    for (let ci = this.cluster.root, expected = this.cluster.levels, steps = 0; ; steps++) {
      const record = yield* this.read(task, ci);
      const at = entryFor(record, key);
      this.checkStep(ci, record.level, expected, steps);
      before = at < 0 ? lastKeyOf(record) : at > 0 ? record.entries[at - 1].key : before;
      if (at < 0) ci = this.follow(ci, record.next);
      else if (expected-- > level) ci = record.entries[at].pointers[0];
      else return before;
    }
  }

  *read(task: Task, ci: number): Svc<IndexRecord> {
    const { bytes } = this.index.find(ci) ?? (yield* this.index.read(task, ci));
    try {
      const record = decodeIndexRecord(bytes, this.keyLength);
      if (record.level === SEQUENCE_SET) checkPointers(record, this.cluster.data.cisPerCa);
      return record;
    } catch (error) {
      throw this.index.damage(ci, error);
    }
  }

  *write(task: Task, ci: number, record: IndexRecord, splitting = false): Svc {
    const bytes = encodeIndexRecord(record, this.index.ciBytes);
    setSplitting(bytes, splitting);
    this.index.inSequenceSet = record.level === SEQUENCE_SET;
    yield* this.index.store(task, ci, bytes);
  }

  /** Writes a record behind the others, and gives its CI number. */
  *append(task: Task, record: IndexRecord): Svc<number> {
    const ci = yield* this.cluster.appendInterval(task, this.index);
    this.index.counts.records++;
    yield* this.write(task, ci, record);
    return ci;
  }

  fits(record: IndexRecord): boolean {
    return unusedIndexBytes(record, this.index.ciBytes) >= 0;
  }

  /** The first CI of the control area that a sequence set record with this `base` maps. */
  firstCiOf(base: number): number {
    return this.cluster.attributes.extraLarge ? base : base / this.cluster.data.ciBytes;
  }

  /** A sequence set record for the control area at `firstCi`, whose entries use its first CIs. */
  sequenceSetRecord(firstCi: number, entries: readonly IndexEntry[], next: number): IndexRecord {
    const { cisPerCa, ciBytes } = this.cluster.data;
    const used = entries.reduce((sum, { pointers }) => sum + pointers.length, 0);
    const free = Array.from({ length: cisPerCa - used }, (_, index) => cisPerCa - 1 - index);
    const base = this.cluster.attributes.extraLarge ? firstCi : firstCi * ciBytes;
    return { level: SEQUENCE_SET, pointerBytes: cisPerCa > ONE_BYTE_POINTERS ? 2 : 1, base, next, free, entries };
  }

  /** Gets the space for a new sequence set record and for all that `post` may need, before anything is changed. */
  *reserveFor(task: Task, separator: Buffer): Svc {
    const hit = new IndexHit(this.keyLength);
    let level = SEQUENCE_SET + 1;
    for (; level <= this.cluster.levels; level++) {
      yield* this.find(task, separator, hit, level);
      if (this.fits(withSeparator(yield* this.read(task, hit.ci), separator, 0))) break;
    }
    yield* this.cluster.reserve(task, this.index, level > this.cluster.levels ? level : level - 1);
  }

  /** Tells a level that the keys above `separator` have moved to the record `right` of the level below. */
  *post(task: Task, level: number, separator: Buffer, right: number): Svc {
    const { cluster, index } = this;
    if (level > cluster.levels) {
      const entries = [{ key: highestKey(this.keyLength), pointers: [cluster.root] }];
      const root = { level, pointerBytes: INDEX_SET_POINTER_BYTES, base: 0, next: 0, free: [], entries };
      cluster.root = yield* this.append(task, withSeparator(root, separator, right));
      cluster.levels = level;
      return yield* cluster.announce(task);
    }
    const hit = new IndexHit(this.keyLength);
    yield* this.find(task, separator, hit, level);
    const record = withSeparator(yield* this.read(task, hit.ci), separator, right);
    if (this.fits(record)) return yield* this.write(task, hit.ci, record);
    const { entries } = record;
    const atEnd = record.next === 0 && entries[entries.length - 1].pointers[0] === right;
    let cut = atEnd ? entries.length - 1 : Math.ceil(entries.length / 2);
    while (cut < entries.length - 1 && !this.fits({ ...record, entries: entries.slice(cut) })) cut++;
    while (cut > 1 && !this.fits({ ...record, entries: entries.slice(0, cut) })) cut--;
    const sibling = yield* this.append(task, { ...record, entries: entries.slice(cut) });
    yield* this.write(task, hit.ci, { ...record, next: sibling * index.ciBytes, entries: entries.slice(0, cut) });
    if (!cluster.loading) index.counts.caSplits++;
    yield* this.post(task, level + 1, entries[cut - 1].key, sibling);
  }

  /** Empties data CIs that the sequence set no longer points to. */
  *clear(task: Task, record: IndexRecord, pointers: readonly number[]): Svc {
    const { data } = this.cluster;
    const [empty] = buildIntervals([], data.ciBytes);
    for (const pointer of pointers) yield* data.store(task, this.firstCiOf(record.base) + pointer, empty);
  }

  /** Goes on from `hit.ci`, which may just have been `read`, for as long as the buffers hold what it needs. */
  private descend(key: Buffer, hit: IndexHit, level: number, read?: CiBuffer): Obstacle | undefined {
    const { index } = this;
    for (let buffer = read; ; buffer = undefined) {
      const { ci } = hit;
      index.inSequenceSet = hit.level === SEQUENCE_SET;
      buffer ??= index.find(ci);
      if (!buffer) return 'not in a buffer';
      const { bytes } = buffer;
      let found: boolean;
      try {
        checkIndexHeader(bytes);
        found = hit.search(bytes, key);
      } catch (error) {
        throw index.damage(ci, error);
      }
      this.checkStep(ci, INDEX_HEADER.level.get(bytes), hit.level, hit.steps++);
      if (hit.level === SEQUENCE_SET && isSplitting(bytes)) return 'split';
      if (found && hit.level <= level) return void hit.expand(key);
      hit.ci = found ? hit.pointer() : this.follow(ci, INDEX_HEADER.next.get(bytes));
      if (found) hit.level--;
    }
  }

  private *finishFind(task: Task, key: Buffer, hit: IndexHit, level: number, first: Obstacle): Svc {
    for (let obstacle: Obstacle | undefined = first; obstacle;) {
      if (obstacle === 'split') yield* this.completeSplit(task, hit.ci);
      obstacle = this.descend(key, hit, level, obstacle === 'split' ? undefined : yield* this.index.read(task, hit.ci));
    }
  }

  /** Ends a control area split that was cut short: on the disk if the file is open for output, else in the buffer. */
  private *completeSplit(task: Task, ci: number): Svc {
    const record = yield* this.trimToParent(task, ci, yield* this.read(task, ci));
    if (this.cluster.output) {
      yield* this.clear(task, record, record.free);
      yield* this.write(task, ci, record);
    } else {
      (yield* this.index.blank(task, ci)).bytes.set(encodeIndexRecord(record, this.index.ciBytes));
    }
  }

  /** Once the level above knows of a split, it has happened, whatever the sequence set record still says. */
  private *trimToParent(task: Task, ci: number, record: IndexRecord): Svc<IndexRecord> {
    const parentLevel = SEQUENCE_SET + 1;
    const hit = new IndexHit(this.keyLength);
    let key = this.cluster.levels >= parentLevel ? lastKeyOf(record) : undefined;
    for (; key; key = yield* this.keyBefore(task, key, parentLevel)) {
      yield* this.find(task, key, hit, parentLevel);
      if (hit.pointer() === ci) break;
    }
    if (!key || compareKeys(hit.key, 0, lastKeyOf(record)) >= 0) return record;
    const separator = Buffer.from(hit.key);
    const above = Buffer.from(hit.key);
    incrementKey(above);
    yield* this.find(task, above, hit, parentLevel);
    const last = entryFor(record, separator);
    return {
      ...record,
      next: hit.pointer() * this.index.ciBytes,
      entries: [...record.entries.slice(0, last), { key: separator, pointers: record.entries[last].pointers }],
      free: [...record.free, ...record.entries.slice(last + 1).flatMap(({ pointers }) => pointers)],
    };
  }

  private checkStep(ci: number, level: number, expected: number, steps: number): void {
    const { index } = this;
    if (level !== expected) {
      throw index.damage(ci, `it is of index level ${level}, but is pointed to as one of level ${expected}`);
    }
    const { levels } = this.cluster;
    if (steps > levels && steps > index.allocatedCis + levels) {
      throw index.damage(ci, 'the chain of index records loops');
    }
  }

  private follow(ci: number, next: number): number {
    if (next !== 0 && next % this.index.ciBytes === 0) return next / this.index.ciBytes;
    throw this.index.damage(ci, 'its horizontal pointer does not lead to the higher keys');
  }
}

/** A wrong pointer would have a split write over records. */
function checkPointers({ entries, free }: IndexRecord, cisPerCa: number): void {
  const seen = new Uint8Array(cisPerCa);
  const note = (pointer: number): void => {
    if (pointer >= cisPerCa || seen[pointer]++) {
      throw new FormatDamage('it points to a CI twice, or outside its control area');
    }
  };
  free.forEach(note);
  for (const { pointers } of entries) pointers.forEach(note);
}

function withSeparator(record: IndexRecord, separator: Buffer, right: number): IndexRecord {
  const at = entryFor(record, separator);
  const { key, pointers } = record.entries[at];
  // Two writers under SHAREOPTIONS(3) can split at the same key. The later one wins, as with everything else.
  const lower = key.equals(separator) ? [] : [{ key: separator, pointers }];
  return { ...record, entries: record.entries.toSpliced(at, 1, ...lower, { key, pointers: [right] }) };
}
