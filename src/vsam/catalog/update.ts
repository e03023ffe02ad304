// What OPEN, CLOSE and end-of-volume ask of the catalog.
import type { Svc, Task } from '../../supervisor/task.js';
import { withoutUndefined } from './attributes.js';
import type { Catalog, Change } from './catalog.js';
import type { Contents } from './contents.js';
import {
  type Cluster,
  type Component,
  type ComponentState,
  EMPTY_STATE,
  isCluster,
  type Located,
  type Part,
  type Statistics,
} from './entries.js';
import { CatalogError } from './errors.js';
import { caBytes, controlAreasIn } from './geometry.js';
import { Suballocator } from './suballocation.js';

export type StateChange = Partial<ComponentState & Pick<Component, 'keyRanges'>>;
export type ClusterChange = Readonly<Partial<Record<Part, StateChange>>>;

export function* locate(task: Task, catalog: Catalog, name: string): Svc<Located | undefined> {
  return (yield* catalog.read(task)).locate(name);
}

function current(contents: Contents, { ci, name }: Cluster): Cluster {
  const entry = contents.at(ci);
  if (!isCluster(entry)) throw new CatalogError('notFound', `${name} HAS BEEN DELETED`);
  return entry;
}

export function* refresh(task: Task, catalog: Catalog, cluster: Cluster): Svc<Cluster> {
  return current(yield* catalog.read(task), cluster);
}

function* rewrite(
  task: Task,
  catalog: Catalog,
  cluster: Cluster,
  edit: (now: Cluster, change: Change) => Cluster,
): Svc<Cluster> {
  return yield* catalog.change(task, function* (change) {
    const now = current(change.contents, cluster);
    const changed = edit(now, change);
    if (changed !== now) change.put(changed);
    return changed;
  });
}

function eachComponent(cluster: Cluster, edit: (component: Component, part: Part) => Component): Cluster {
  return { ...cluster, data: edit(cluster.data, 'data'), index: cluster.index && edit(cluster.index, 'index') };
}

/** `edit` gets the entry as it is now, and nobody else changes it in between. */
export function updateCluster(
  task: Task,
  catalog: Catalog,
  cluster: Cluster,
  edit: (current: Cluster) => ClusterChange,
): Svc<Cluster> {
  return rewrite(task, catalog, cluster, (now) => {
    const changes = edit(now);
    return eachComponent(now, (component, part) => ({ ...component, ...withoutUndefined(changes[part] ?? {}) }));
  });
}

/** No count goes below zero. */
export function addStatistics(statistics: Statistics, more: Partial<Statistics>): Statistics {
  const sum = { ...statistics };
  for (const name of Object.keys(sum) as (keyof Statistics)[]) sum[name] = Math.max(0, sum[name] + (more[name] ?? 0));
  return sum;
}

/** Adds an extent, unless another task has added one that `cluster` does not have yet. */
export function extend(task: Task, catalog: Catalog, cluster: Cluster, part: Part, keyRange = 0): Svc<Cluster> {
  const extentsOf = (view: Cluster): number =>
    view[part]?.extents.filter((extent) => extent.keyRange === keyRange).length ?? 0;
  return rewrite(task, catalog, cluster, (now, change) => {
    const component = now[part];
    if (!component || extentsOf(now) > extentsOf(cluster)) return now;
    return { ...now, [part]: new Suballocator(change, now.attributes).secondary(component, keyRange) };
  });
}

function emptied(component: Component, keptBytes: number): Component {
  const extents = component.extents.filter(({ lowRba }) => lowRba < keptBytes);
  const keyRanges = component.keyRanges.map((range) => ({ ...range, highUsedRba: 0 }));
  return { ...component, ...EMPTY_STATE, extents, keyRanges, highAllocatedRba: extents.at(-1)?.endRba ?? 0 };
}

/** Makes the cluster empty, and frees its secondary extents. */
export function reset(task: Task, catalog: Catalog, cluster: Cluster): Svc<Cluster> {
  return rewrite(task, catalog, cluster, (now) =>
    eachComponent(now, (component) => {
      const primaryBytes =
        controlAreasIn(component, 'primary') * caBytes(component.geometry) * (component.keyRanges.length || 1);
      return emptied(component, now.attributes.allocation === 'UNIQUE' ? Infinity : primaryBytes);
    }),
  );
}

/** Gives a NOALLOCATION cluster its primary space, unless it has some. Without REUSE it is only a model. */
export function allocate(task: Task, catalog: Catalog, cluster: Cluster): Svc<Cluster> {
  return rewrite(task, catalog, cluster, (now, change) => {
    if (now.data.extents.length > 0) return now;
    if (!now.attributes.reuse) {
      throw new CatalogError('wrongType', `${now.name} HAS NOALLOCATION AND NOREUSE, SO IT IS ONLY A MODEL`);
    }
    const allocator = new Suballocator(change, now.attributes);
    return eachComponent(now, (component) => allocator.primary(component));
  });
}

/** Makes a NOALLOCATION cluster empty, and frees all its space. */
export function release(task: Task, catalog: Catalog, cluster: Cluster): Svc<Cluster> {
  return rewrite(task, catalog, cluster, (now) => eachComponent(now, (component) => emptied(component, 0)));
}
