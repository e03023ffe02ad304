// A control area split, in the order of writes that lets `IndexTree` finish one that a power cut has ended:
// the sequence set record is marked, the new area formatted, the higher CIs copied, the new sequence set record
// and the levels above written, the old record updated, the copied CIs emptied, and the mark taken off.
import type { Svc, Task } from '../../supervisor/task.js';
import { buildIntervals, setSplitting } from '../format/control-interval.js';
import { type IndexEntry, type IndexRecord, SEQUENCE_SET } from '../format/index-record.js';
import { compareKeys } from '../format/keys.js';
import { pointersFrom } from './loader.js';
import type { IndexTree } from './tree.js';

interface Division {
  readonly kept: readonly IndexEntry[];
  /** What goes to the new area: each entry's key and the content of its CIs. */
  readonly moved: readonly { readonly key: Buffer; readonly intervals: readonly Buffer[] }[];
  readonly freed: readonly number[];
  /** New content for the last CI that is kept. */
  readonly remainder?: Buffer;
}

export class AreaSplit {
  private readonly firstCi: number;

  /** `record` is the sequence set record in index CI `ci`. */
  constructor(
    private readonly tree: IndexTree,
    private readonly ci: number,
    private readonly record: IndexRecord,
  ) {
    this.firstCi = tree.firstCiOf(record.base);
  }

  /** Moves the entries from `cut` on. */
  *atEntry(task: Task, cut: number): Svc {
    const { entries } = this.record;
    const newCi = yield* this.begin(task, entries[cut - 1].key);
    const moved: Division['moved'][number][] = [];
    for (const { key, pointers } of entries.slice(cut)) {
      const intervals: Buffer[] = [];
      for (const pointer of pointers) {
        intervals.push(yield* this.tree.cluster.data.copyOf(task, this.firstCi + pointer));
      }
      moved.push({ key, intervals });
    }
    const freed = entries.slice(cut).flatMap(({ pointers }) => pointers);
    yield* this.finish(task, newCi, { kept: entries.slice(0, cut), moved, freed });
  }

  /** For an area with one entry, which holds `records`: moves those above `separator`. */
  *atKey(task: Task, separator: Buffer, records: readonly Buffer[]): Svc {
    const { data, attributes } = this.tree.cluster;
    const [{ key, pointers }] = this.record.entries;
    const lower = records.filter((record) => compareKeys(record, attributes.keyOffset, separator) <= 0);
    const moved = [{ key, intervals: buildIntervals(records.slice(lower.length), data.ciBytes) }];
    const newCi = yield* this.begin(task, separator);
    if (lower.length === records.length) {
      return yield* this.finish(task, newCi, { kept: [{ key: separator, pointers }], moved, freed: [] });
    }
    const marked = yield* data.copyOf(task, this.firstCi + pointers[0]);
    setSplitting(marked, true);
    yield* data.store(task, this.firstCi + pointers[0], marked);
    const kept = [{ key: separator, pointers: pointers.slice(0, 1) }];
    const [remainder] = buildIntervals(lower, data.ciBytes);
    yield* this.finish(task, newCi, { kept, moved, freed: pointers.slice(1), remainder });
  }

  /** Gives the first CI of the new area. If there is no space for it, nothing has changed. */
  private *begin(task: Task, separator: Buffer): Svc<number> {
    const { tree } = this;
    const { cluster } = tree;
    const { data } = cluster;
    if (cluster.cooperates) yield* cluster.refresh(task);
    const range = data.rangeOf(this.firstCi) ?? 0;
    const newCi = yield* cluster.reserve(task, data, data.cisPerCa, range);
    yield* tree.reserveFor(task, separator);
    yield* data.flush(task);
    yield* tree.write(task, this.ci, this.record, true);
    yield* cluster.enterArea(task, data, newCi);
    data.ends[range] = newCi + data.cisPerCa;
    return newCi;
  }

  private *finish(task: Task, newCi: number, { kept, moved, freed, remainder }: Division): Svc {
    const { tree, record, ci } = this;
    const { cluster, index } = tree;
    const entries: IndexEntry[] = [];
    let used = 0;
    for (const { key, intervals } of moved) {
      entries.push({ key, pointers: pointersFrom(used, intervals.length) });
      for (const bytes of intervals) yield* cluster.data.store(task, newCi + used++, bytes);
    }
    if (record.next === 0) cluster.highKeyCi = newCi + entries[entries.length - 1].pointers[0];
    const sibling = yield* tree.append(task, tree.sequenceSetRecord(newCi, entries, record.next));
    const last = kept[kept.length - 1];
    yield* tree.post(task, SEQUENCE_SET + 1, last.key, sibling);
    const free = [...record.free, ...freed.toReversed()];
    const rest = { ...record, next: sibling * index.ciBytes, entries: kept, free };
    yield* tree.write(task, ci, rest, true);
    if (remainder) yield* cluster.data.store(task, this.firstCi + last.pointers[0], remainder);
    yield* tree.clear(task, record, freed);
    yield* tree.write(task, ci, rest);
    cluster.data.counts.caSplits++;
    cluster.data.counts.freeBytes += (cluster.data.cisPerCa - used + freed.length) * cluster.data.ciBytes;
    index.counts.ciSplits++;
  }
}
