// The catalog as the rest of VSAM uses it. A service that fails throws a CatalogError and changes nothing.
export { type Catalog, lockName, OPEN_LOCK } from './catalog.js';
export * from './entries.js';
export { CatalogError, type CatalogFaultKind } from './errors.js';
export { catalogFilename, catalogForLabel, catalogNamed, forgetCatalogOn, masterCatalog } from './find.js';
export { caBytes, controlArea } from './geometry.js';
export { defineImplicitly, deleteImplicitly } from './implicit.js';
export { fileIdOf, resolveName } from './names.js';
export { requirePassword } from './passwords.js';
export {
  addStatistics,
  allocate,
  type ClusterChange,
  extend,
  locate,
  refresh,
  release,
  reset,
  type StateChange,
  updateCluster,
} from './update.js';
