// Finds catalogs. Exactly one is searched for a file: the one named, else the job's IJSYSUC, else the master.
import { VtocError } from '../../access/vtoc/label-slots.js';
import { Organization } from '../../access/vtoc/labels.js';
import { type FileLabel, Vtoc } from '../../access/vtoc/vtoc.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Catalog } from './catalog.js';
import { CatalogError } from './errors.js';

/** How the file ids of data spaces start in a VTOC. */
export const LABEL_PREFIX = {
  space: 'Z9999992.VSAMDSPC',
  user: 'Z9999994.VSAMDSPC',
  master: 'Z9999996.VSAMDSPC',
} as const;

/** Where a disk's catalog was last found, so that an OPEN need not read the VTOC. */
class KnownCatalog {
  catalog: Catalog | undefined;
}

export function mountedVolume(task: Task, volser: string): DiskUnit {
  const unit = task.system.units.findVolume(volser);
  if (!unit) throw new CatalogError('notMounted', `VOLUME ${volser} IS NOT MOUNTED`);
  return unit;
}

export function* withVtocErrors<Result>(service: Svc<Result>): Svc<Result> {
  try {
    return yield* service;
  } catch (error) {
    throw error instanceof VtocError ? new CatalogError('vtocFull', error.message.toUpperCase()) : error;
  }
}

export function catalogLabel(vtoc: Vtoc): FileLabel | undefined {
  return vtoc.files.find(
    ({ fileId, organization }) =>
      organization === Organization.vsam &&
      (fileId.startsWith(LABEL_PREFIX.user) || fileId.startsWith(LABEL_PREFIX.master)),
  );
}

/** For whoever gives a disk a new VTOC: every system looks for its catalog anew. */
export function forgetCatalogOn(task: Task, { device }: DiskUnit): void {
  for (const system of task.complex.systems.values()) {
    for (const unit of system.units.disks) if (unit.device === device) unit.component(KnownCatalog).catalog = undefined;
  }
}

/** The catalog that lies on a volume, freshly read, if there is one. */
export function* catalogOn(task: Task, volser: string): Svc<Catalog | undefined> {
  const unit = mountedVolume(task, volser);
  const known = unit.component(KnownCatalog);
  const last = known.catalog;
  if (last?.volser === volser) {
    try {
      yield* last.read(task);
      return last;
    } catch (error) {
      if (!(error instanceof CatalogError)) throw error;
    }
  }
  const extent = catalogLabel(yield* withVtocErrors(Vtoc.read(task, unit)))?.extents[0];
  // Another task may have found it in the meantime, and all must share one view.
  if (known.catalog === last) known.catalog = extent && new Catalog(unit, extent);
  const { catalog } = known;
  if (catalog) yield* catalog.read(task);
  return catalog;
}

export function* masterCatalog(task: Task): Svc<Catalog> {
  const volser = task.system.parameters.get('SYSCAT');
  if (!volser || volser === 'UA') {
    throw new CatalogError('noCatalog', 'THERE IS NO MASTER CATALOG: THE IPL HAD NO DEF SYSCAT');
  }
  const catalog = yield* catalogOn(task, volser);
  if (!catalog?.master) throw new CatalogError('noCatalog', `THERE IS NO MASTER CATALOG ON ${volser}`);
  return catalog;
}

export function* catalogNamed(task: Task, name: string): Svc<Catalog> {
  const master = yield* masterCatalog(task);
  if (master.name === name) return master;
  const pointer = master.contents.named(name);
  if (pointer?.type !== 'USERCATALOG') {
    throw new CatalogError('noCatalog', `CATALOG ${name} IS NOT KNOWN TO ${master.name}`);
  }
  const [{ volser }] = pointer.volumes;
  const catalog = yield* catalogOn(task, volser);
  if (catalog?.name !== name) throw new CatalogError('noCatalog', `CATALOG ${name} IS NOT ON VOLUME ${volser}`);
  return catalog;
}

/** The filename of the catalog's DLBL. Without a label: that of the job's default catalog. */
export function catalogFilename(task: Task, label: DiskLabel | undefined): string {
  return label?.catalog ?? (task.system.labels.find(task.partition, 'IJSYSUC') ? 'IJSYSUC' : 'IJSYSCT');
}

export function catalogForLabel(task: Task, label: DiskLabel | undefined): Svc<Catalog> {
  const filename = catalogFilename(task, label);
  if (filename === 'IJSYSCT') return masterCatalog(task);
  const own = task.system.labels.find(task.partition, filename);
  if (own?.kind !== 'DLBL') throw new CatalogError('noCatalog', `THERE IS NO DLBL FOR THE CATALOG ${filename}`);
  return catalogNamed(task, own.fileId ?? filename);
}
