// The CICS system definition file, as a region sees it.
export type {
  Definition,
  FileDefinition,
  LsrPoolDefinition,
  ProgramDefinition,
  TranClassDefinition,
  TransactionDefinition,
} from './definitions.js';
export { numberedClass, poolBuffers } from './resource-types.js';
export { definitionOf } from './definitions.js';
export { decodeDefinition, encodeDefinition, readGroupLists } from './group-lists.js';
