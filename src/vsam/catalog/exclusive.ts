// Keeps a change away from files that are open: it needs the locks that every OPEN holds.
import { type Dtl, LOCK_CODE_REASONS, LockCode } from '../../supervisor/locks/dtl.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { type Catalog, type Change, lockName, OPEN_LOCK } from './catalog.js';
import { type Cluster, componentsOf, isCluster } from './entries.js';
import { CatalogError } from './errors.js';

const userOf = ({ partition }: Task): string => `${partition.id} (JOB ${partition.jobName})`;

function* lockOrFail({ task, catalog }: Change, { name }: Cluster, ci: number): Svc<() => Svc> {
  const { locks } = task.system;
  const dtl: Dtl = {
    name: lockName(catalog, ci, OPEN_LOCK),
    volid: catalog.volser,
    meaning: `file ${name} in catalog ${catalog.name}`,
  };
  const { code, blockers, foreign } = yield* locks.ask(task, dtl);
  if (code === LockCode.granted) {
    return function* () {
      yield* locks.unlock(task, dtl);
    };
  }
  const users = blockers.map(userOf);
  if (foreign.length > 0) users.push('ANOTHER SYSTEM');
  const why =
    users.length > 0
      ? `IS OPEN IN ${[...new Set(users)].join(', ')}`
      : `CANNOT BE LOCKED: ${LOCK_CODE_REASONS[code].toUpperCase()}`;
  throw new CatalogError('inUse', `${name} ${why}`);
}

/** Nobody can open the cluster until the change is over. */
export function* holdExclusively(change: Change, cluster: Cluster): Svc {
  for (const { ci } of componentsOf(cluster)) {
    const unlock = yield* lockOrFail(change, cluster, ci);
    change.afterCommit.push(unlock);
    change.afterFailure.push(unlock);
  }
}

/** For the many clusters of a volume or a catalog, whose locks would not fit the lock file together. */
export function* requireClosed(change: Change, clusters: readonly Cluster[]): Svc {
  for (const cluster of clusters) yield* (yield* lockOrFail(change, cluster, cluster.data.ci))();
}

/** For a catalog that this system is about to lose sight of. Other systems may go on using it. */
export function requireClosedHere({ system }: Task, catalog: Catalog): void {
  for (const cluster of catalog.contents.entries.filter(isCluster)) {
    const owners = componentsOf(cluster).flatMap(
      ({ ci }) => system.locks.table.find(lockName(catalog, ci, OPEN_LOCK))?.owners ?? [],
    );
    if (owners.length > 0) throw new CatalogError('inUse', `${cluster.name} IS OPEN IN ${userOf(owners[0].task)}`);
  }
}
