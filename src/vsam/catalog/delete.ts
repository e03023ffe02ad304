// DELETE of entries, of data spaces and of whole catalogs.
import { overlap } from '../../access/vtoc/vtoc.js';
import { hasExpired } from '../../machine/calendar.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { Catalog, Change } from './catalog.js';
import { dropDataSpaces, scratchLabels, updateVtoc } from './data-spaces.js';
import { disconnect, removeCatalog } from './define-catalog.js';
import { type Cluster, componentsOf, type DataSpace, type Entry, type Identity, isCluster } from './entries.js';
import { CatalogError } from './errors.js';
import { holdExclusively, requireClosed } from './exclusive.js';
import { catalogNamed, mountedVolume } from './find.js';
import { caBytes, controlArea } from './geometry.js';

export interface DeleteOptions {
  /** What the entry must be. */
  readonly type?: Entry['type'];
  /** Also before it has expired. */
  readonly purge?: boolean;
  /** Overwrite the data with zeros. By default the cluster's own attribute decides. */
  readonly erase?: boolean;
  /** Also a catalog or a space that is not empty. */
  readonly force?: boolean;
  /** Also take a nonVSAM file out of the VTOCs. */
  readonly scratch?: boolean;
}

function requireExpired(task: Task, { name, expires }: Identity, { purge }: DeleteOptions): void {
  if (expires && !purge && !hasExpired(expires, task.clock.timeOfDay)) {
    throw new CatalogError('unexpired', `${name} HAS NOT EXPIRED. USE PURGE`);
  }
}

/** The entry of that name, if DELETE can be asked for it. */
export function deletable({ contents, name: catalog }: Catalog, name: string, type?: Entry['type']): Entry {
  const entry = contents.named(name);
  if (!entry) throw new CatalogError('notFound', `${name} IS NOT IN ${catalog}`);
  if (entry.name !== name) throw new CatalogError('wrongType', `${name} IS A COMPONENT. DELETE ${entry.name}`);
  if (type && entry.type !== type) {
    throw new CatalogError('wrongType', `THE TYPE OF ${name} IS ${entry.type}, NOT ${type}`);
  }
  return entry;
}

/** The entry and all that depends on it, the most dependent first. */
function withDependents(change: Change, entry: Entry): Entry[] {
  return [...change.contents.dependentsOf(entry).flatMap((dependent) => withDependents(change, dependent)), entry];
}

/** Deletes a cluster, an alternate index, a path or a nonVSAM entry. Returns all that went. */
export function deleteEntry(task: Task, catalog: Catalog, name: string, options: DeleteOptions = {}): Svc<Entry[]> {
  return catalog.change(task, function* (change) {
    const entry = deletable(catalog, name, options.type);
    if (entry.type === 'CATALOG' || entry.type === 'USERCATALOG') {
      throw new CatalogError('wrongType', `${name} IS A CATALOG. DELETE NEEDS USERCATALOG OR MASTERCATALOG FOR IT`);
    }
    const doomed = withDependents(change, entry);
    const clusters = doomed.filter(isCluster);
    for (const cluster of clusters.toReversed()) yield* holdExclusively(change, cluster);
    requireExpired(task, entry, options);
    for (const cluster of clusters) freeUniqueSpaces(change, cluster);
    for (const cluster of clusters) if (options.erase ?? cluster.attributes.erase) eraseAfterwards(change, cluster);
    if (entry.type === 'NONVSAM' && options.scratch) {
      const mounted = entry.volumes.filter(({ volser }) => task.system.units.findVolume(volser));
      for (const { volser } of mounted) change.afterCommit.push(() => scratchFile(task, volser, name));
    }
    for (const each of doomed) change.remove(each);
    return doomed;
  });
}

function scratchFile(task: Task, volser: string, name: string): Svc {
  return updateVtoc(task, volser, function* (vtoc) {
    if (!vtoc.find(name)?.secured) yield* vtoc.scratch(task, name);
  });
}

function freeUniqueSpaces(change: Change, cluster: Cluster): void {
  if (cluster.attributes.allocation !== 'UNIQUE') return;
  for (const { extents } of componentsOf(cluster)) {
    for (const volser of new Set(extents.map((extent) => extent.volser))) {
      const own = extents.filter((extent) => extent.volser === volser);
      dropDataSpaces(change, volser, (space) => space.extents.some((extent) => overlap(extent, own[0])));
    }
  }
}

/** After the commit, so that no entry ever describes erased data; before the space can go to anyone else. */
function eraseAfterwards({ task, afterCommit }: Change, { data }: Cluster): void {
  const used = Math.max(data.highUsedRba, ...data.keyRanges.map(({ highUsedRba }) => highUsedRba));
  const length = Math.ceil((data.openForOutput > 0 ? data.highAllocatedRba : used) / caBytes(data.geometry));
  const areas = Array.from({ length }, (_, ca) => controlArea(task, data, ca));
  afterCommit.unshift(function* () {
    for (const area of areas) yield* area.formatAll(task);
  });
}

/**
 * Deletes the empty data spaces on a volume, and its entry if nothing else needs it. With `force`, first the files there.
 * Returns the entries that went, and how many data spaces did.
 */
export function deleteSpace(
  task: Task,
  catalog: Catalog,
  volser: string,
  options: DeleteOptions = {},
): Svc<{ entries: Entry[]; spaces: number }> {
  return catalog.change(task, function* (change) {
    const volume = change.contents.volume(volser);
    if (!volume) throw new CatalogError('notFound', `${catalog.name} HAS NO SPACE ON ${volser}`);
    const users = change.contents.entries
      .filter(isCluster)
      .filter((cluster) => componentsOf(cluster).some(({ volumes }) => volumes.includes(volser)));
    const extentsOf = (cluster: Cluster): DataSpace['extents'] =>
      componentsOf(cluster).flatMap(({ extents }) => extents.filter((extent) => extent.volser === volser));
    const victims = options.force ? users.filter((cluster) => extentsOf(cluster).length > 0) : [];
    const entries = [...new Set(victims.flatMap((cluster) => withDependents(change, cluster)))];
    yield* requireClosed(change, entries.filter(isCluster));
    for (const entry of entries) {
      if (isCluster(entry)) freeUniqueSpaces(change, entry);
      change.remove(entry);
    }
    const staying = users.filter((cluster) => !entries.includes(cluster));
    const taken = staying.flatMap(extentsOf);
    const empty = ({ use, extents }: DataSpace): boolean =>
      use !== 'CATALOG' && !extents.some((extent) => taken.some((other) => overlap(extent, other)));
    const rest = dropDataSpaces(change, volser, empty);
    const spaces = volume.dataSpaces.length - rest.dataSpaces.length;
    if (rest.dataSpaces.length === 0 && staying.length === 0) {
      change.remove(rest);
      entries.push(rest);
    } else if (spaces === 0) {
      throw new CatalogError(
        'notEmpty',
        `NO DATA SPACE ON ${volser} IS EMPTY. ${staying[0]?.name ?? catalog.name} USES THE VOLUME`,
      );
    }
    return { entries, spaces };
  });
}

/** The master catalog's pointer goes first: after a power cut, IMPORT CONNECT brings back what is left. */
export function* deleteCatalog(task: Task, name: string, options: DeleteOptions = {}): Svc {
  const catalog = yield* catalogNamed(task, name);
  yield* catalog.change(task, function* (change) {
    const { self, volumes, entries } = change.contents;
    const resident = entries.find(({ type }) => type !== 'VOLUME' && type !== 'CATALOG');
    if (resident && !options.force) {
      throw new CatalogError('notEmpty', `${name} STILL HOLDS ${resident.name}. USE FORCE`);
    }
    requireExpired(task, self, options);
    yield* requireClosed(change, entries.filter(isCluster));
    const volsers = volumes.filter(({ dataSpaces }) => dataSpaces.length > 0).map((volume) => volume.name);
    for (const volser of volsers) mountedVolume(task, volser);
    if (!self.master) yield* disconnect(task, name);
    for (const volser of volsers.filter((other) => other !== catalog.volser)) {
      yield* updateVtoc(task, volser, (vtoc) => scratchLabels(task, vtoc, self.stamp));
    }
    yield* removeCatalog(task, catalog.volser, self.stamp);
  });
}
