// The structure check. It reads what is on the disks, takes no lock and changes nothing.
import type { Svc, Task } from '../../supervisor/task.js';
import {
  CatalogError,
  catalogNamed,
  type Cluster,
  componentsOf,
  isCluster,
  resolveName,
  type Sphere,
} from '../catalog/index.js';
import { IndexComparison } from './alternate-index.js';
import { DataWalk } from './data-walk.js';
import type { CheckFinding, CheckOptions, CheckReport, ClusterCheck } from './report.js';
import { checkAllocations, checkLabels, faultOfExtents, volumesOf } from './space.js';
import type { RecordVisitor } from './unpack.js';

export { ClusterImage, ImageDamage } from './image.js';
export {
  type AreaMap,
  type CheckFinding,
  type CheckOptions,
  type CheckReport,
  CiState,
  type ClusterCheck,
} from './report.js';

export interface CheckTarget {
  /** The file id of the catalog. */
  readonly catalog: string;
  /** Any name within a sphere, all of which is checked. Without it, the whole catalog. */
  readonly entry?: string;
}

/** Throws a CatalogError if the catalog or the entry cannot be found. */
export function* check(task: Task, target: CheckTarget, options: CheckOptions = {}): Svc<CheckReport> {
  const contents = yield* (yield* catalogNamed(task, target.catalog)).read(task);
  const { entries } = contents;
  const located = target.entry === undefined ? undefined : contents.locate(resolveName(task, target.entry));
  if (target.entry !== undefined && !located) {
    throw new CatalogError('notFound', `${target.entry} IS NOT IN ${target.catalog}`);
  }
  const bases = located ? [located.base] : entries.filter(isCluster).filter(({ type }) => type === 'CLUSTER');
  const spheres = bases.sort((a, b) => (a.name < b.name ? -1 : 1)).map((base) => contents.sphereOf(base));
  const clusters: ClusterCheck[] = [];
  for (const sphere of spheres) clusters.push(...(yield* checkSphere(task, sphere, options)));
  const components = clusters.flatMap(({ cluster }) => componentsOf(cluster));
  const space = checkAllocations(entries, new Set(components.map(({ name }) => name)));
  for (const volume of options.quick ? [] : volumesOf(entries)) {
    const used = components.some(({ extents }) => extents.some(({ volser }) => volser === volume.name));
    if (used || !located) space.push(...(yield* checkLabels(task, volume)));
  }
  return { clusters, findings: [...clusters.flatMap(({ findings }) => findings), ...space] };
}

function* checkSphere(task: Task, { base, alternateIndexes }: Sphere, options: CheckOptions): Svc<ClusterCheck[]> {
  const faultsOf = (cluster: Cluster): CheckFinding[] =>
    componentsOf(cluster).flatMap((part) => faultOfExtents(task, part) ?? []);
  function* walk(cluster: Cluster, visit?: RecordVisitor): Svc<DataWalk> {
    const walker = new DataWalk(task, cluster, options, visit);
    return faultsOf(cluster).length > 0 ? Object.assign(walker, { complete: false }) : yield* walker.run();
  }
  const comparisons = alternateIndexes.map((index) => new IndexComparison(base, index));
  const toAll: RecordVisitor = (...record) => comparisons.forEach(({ baseRecord }) => baseRecord(...record));
  const baseWalk = yield* walk(base, comparisons.length > 0 ? toAll : undefined);
  const walks = [baseWalk];
  for (const comparison of comparisons) {
    const { index, baseRecord, indexRecord } = comparison;
    const indexWalk = yield* walk(index, indexRecord);
    walks.push(indexWalk);
    if (index.data.highUsedRba === 0) {
      if (baseWalk.records > 0) indexWalk.findings.warning('alternate index', 'IT HAS NOT BEEN BUILT. RUN BLDINDEX');
    } else if (baseWalk.complete && indexWalk.complete && comparison.findSuspects()) {
      yield* walk(base, baseRecord);
      yield* walk(index, indexRecord);
      comparison.report(
        indexWalk.findings,
        !index.attributes.upgrade || base.data.openForOutput + index.data.openForOutput > 0,
      );
    }
  }
  return walks.map(({ cluster, records, areas, findings }) => ({
    cluster,
    records,
    areas,
    findings: [...faultsOf(cluster), ...findings.list],
  }));
}
