// Libraries in VSAM space: the librarian lays its own blocks on the extents of a NOCIFORMAT cluster.
// The cluster holds a library if its high-used RBA is above zero. This is the system's side of the API, and not part of it.
import { LibraryError } from '../../access/library/names.js';
import { type Placement, VsamLibraries } from '../../access/library/placement.js';
import type { LibraryExtent } from '../../access/library/space.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';
import * as vsam from '../../vsam/catalog/index.js';

/** For IPL. */
export function enableVsamLibraries(system: System): void {
  system.component(VsamLibraries).placement = IN_VSAM_SPACE;
}

function* translated<Result>(service: Svc<Result>): Svc<Result> {
  try {
    return yield* service;
  } catch (error) {
    if (!(error instanceof vsam.CatalogError)) throw error;
    throw new LibraryError(
      error.kind === 'noSpace' || error.kind === 'catalogFull' ? 'full' : 'no-library',
      error.message,
    );
  }
}

function* clusterOf(task: Task, label: DiskLabel): Svc<[vsam.Catalog, vsam.Cluster]> {
  const catalog = yield* translated(vsam.catalogForLabel(task, label));
  const fileId = vsam.fileIdOf(task, label);
  const cluster = (yield* translated(vsam.locate(task, catalog, fileId)))?.cluster;
  if (!cluster) {
    throw new LibraryError('no-library', `cluster ${fileId} of library ${label.filename} is not in ${catalog.name}`);
  }
  if (cluster.attributes.samFormat === 'NOCIFORMAT') return [catalog, cluster];
  throw new LibraryError('invalid', `cluster ${fileId} cannot hold a library: it lacks RECORDFORMAT(NOCIFORMAT)`);
}

function extentsOf(task: Task, { data }: vsam.Cluster): LibraryExtent[] {
  return data.extents.map(({ volser, start, count }) => {
    const unit = task.system.units.findVolume(volser);
    if (!unit) throw new LibraryError('no-library', `volume ${volser} is not mounted`);
    return { unit, extent: { start, count } };
  });
}

function claim(task: Task, catalog: vsam.Catalog, cluster: vsam.Cluster): Svc<vsam.Cluster> {
  return translated(
    vsam.updateCluster(task, catalog, cluster, ({ data }) => ({ data: { highUsedRba: data.highAllocatedRba } })),
  );
}

const IN_VSAM_SPACE: Placement = {
  *locate(task, label) {
    const [, cluster] = yield* clusterOf(task, label);
    return cluster.data.highUsedRba > 0 ? extentsOf(task, cluster) : [];
  },

  /** With the lock that an OPEN takes, so that IDCAMS DELETE finds the cluster in use. */
  *hold(task, label, service) {
    const [catalog, { data, name }] = yield* clusterOf(task, label);
    const lock = { name: vsam.lockName(catalog, data.ci, vsam.OPEN_LOCK), volid: catalog.volser };
    const dtl = { ...lock, control: 'S', lockopt: 4, meaning: `the library cluster ${name}` } as const;
    if (yield* task.system.locks.lock(task, dtl, 'WAITC')) {
      throw new LibraryError('invalid', `cluster ${name} is open as a file`);
    }
    try {
      return yield* service;
    } finally {
      yield* task.system.locks.unlock(task, dtl);
    }
  },

  *create(task, label) {
    const [catalog, cluster] = yield* clusterOf(task, label);
    return extentsOf(task, yield* claim(task, catalog, yield* translated(vsam.allocate(task, catalog, cluster))));
  },

  *extend(task, label) {
    const [catalog, cluster] = yield* clusterOf(task, label);
    try {
      yield* claim(task, catalog, yield* translated(vsam.extend(task, catalog, cluster, 'data')));
      return true;
    } catch (error) {
      if (error instanceof LibraryError && error.fault === 'full') return false;
      throw error;
    }
  },

  *remove(task, label) {
    const [catalog, cluster] = yield* clusterOf(task, label);
    const empty = cluster.attributes.allocation === 'NOALLOCATION' ? vsam.release : vsam.reset;
    yield* translated(empty(task, catalog, cluster));
  },
};
