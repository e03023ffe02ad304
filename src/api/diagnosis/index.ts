export type { Dump, DumpReport, DumpsOnDevice } from '../../access/dump/interface.js';
export { DiagnosisError } from '../../supervisor/trace/error.js';
export type { DiagnosisMacros, SdaidStatements } from './macros.js';
export { type SdaidSyntax, sdaidSyntax } from './sdaid-syntax.js';
