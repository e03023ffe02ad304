// Finds the true end of a file that was not closed: behind what the catalog knows, up to the software end of file.
// Of a keyed file only what the index leads to counts, so the area of a split that never took effect is used again.
import type { Svc, Task } from '../../supervisor/task.js';
import { RequestFailure } from '../failures.js';
import { isEndOfFile } from '../format/control-interval.js';
import { checkIndexHeader, INDEX_HEADER, SEQUENCE_SET } from '../format/index-record.js';
import { IndexTree } from '../keyed/tree.js';
import type { OpenCluster } from './cluster.js';
import type { OpenComponent } from './component.js';

export function* findEnd(task: Task, cluster: OpenCluster): Svc {
  const { main, index, attributes } = cluster;
  // A SPEED load writes no end of file until it is closed.
  if (main.usedCis === 0 && attributes.speed) return;
  if (index && !cluster.alone) return yield* findEndsByIndex(task, cluster, new IndexTree(cluster));
  const first = main.usedCis;
  const byInterval = main === index || attributes.organization === 'ESDS';
  if (main.ends.length === 1) main.ends[0] = yield* softwareEnd(task, main, byInterval ? 1 : main.cisPerCa);
  if (main === index) yield* findRoot(task, cluster, first);
}

function* softwareEnd(task: Task, component: OpenComponent, stride: number): Svc<number> {
  let ci = component.usedCis;
  try {
    while (ci < component.allocatedCis && !isEndOfFile(yield* component.copyOf(task, ci))) ci += stride;
  } catch (error) {
    // The power failed between getting an extent and formatting it.
    if (!(error instanceof RequestFailure)) throw error;
  }
  return ci;
}

/** Looks among the index CIs from `first` on for a record above the root. The first of the highest level is the root. */
export function* findRoot(task: Task, cluster: OpenCluster, first: number): Svc {
  const { index } = new IndexTree(cluster);
  for (let ci = first; ci < index.usedCis; ci++) {
    const bytes = yield* index.copyOf(task, ci);
    try {
      checkIndexHeader(bytes);
    } catch {
      continue;
    }
    const level = INDEX_HEADER.level.get(bytes);
    if (level <= cluster.levels) continue;
    cluster.root = ci;
    cluster.levels = level;
  }
}

function* findEndsByIndex(task: Task, cluster: OpenCluster, tree: IndexTree): Svc {
  const { data } = cluster;
  const { index } = tree;
  const known = index.usedCis;
  index.ends[0] = yield* softwareEnd(task, index, 1);
  if (index.usedCis === known) return;
  yield* findRoot(task, cluster, known);
  index.ends[0] = known;
  const reached = new Set(cluster.levels > 0 ? [cluster.root] : []);
  for (const ci of reached) {
    const { level, base, next, entries } = yield* tree.read(task, ci);
    index.ends[0] = Math.max(index.ends[0], ci + 1);
    if (next !== 0) reached.add(Math.floor(next / index.ciBytes));
    if (level > SEQUENCE_SET) {
      for (const { pointers } of entries) reached.add(pointers[0]);
    } else {
      const firstCi = tree.firstCiOf(base);
      const range = data.rangeOf(firstCi) ?? 0;
      data.ends[range] = Math.max(data.ends[range], firstCi + data.cisPerCa);
      if (next === 0) cluster.highKeyCi = firstCi + entries[entries.length - 1].pointers[0];
    }
  }
}
