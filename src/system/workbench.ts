// What the lab, the console and the command line may use of the layers below. None of it is published.
export { deckPasswordHider, withoutPasswords } from '../api/syntax/passwords.js';
export { type OpenEvent, openAcbs, type UpdateEvent, VsamHooks } from '../vsam/hooks.js';
export { OpenCode } from '../vsam/codes.js';
export { FormatDamage, isSlotEmpty, recordsOf } from '../vsam/format/control-interval.js';
export type { Acb } from '../vsam/interface.js';
export { explainerOf } from '../api/cics/macros.js';
export { Macros } from '../api/macros.js';
export {
  describeState,
  describeTask,
  explainRefusal,
  explainTasks,
  isDeadlocked,
  Refusals,
} from '../attention/why/index.js';
export { nearestSpelling } from '../api/syntax/parser.js';
export { formatTimestamp } from '../machine/calendar.js';
export { SECOND } from '../machine/clock.js';
export { Codepage } from '../machine/codepage.js';
export { hex } from '../machine/digits.js';
export { geometryNamed } from '../machine/disk/geometry.js';
export { HostError, messageOf } from '../machine/errors.js';
export { type FileSystem, type HostFiles, hostFilesOver, readWhole, writeWhole } from '../machine/host-files.js';
export { decodeHostText, hostLines, LINE_END } from '../machine/host-text.js';
export { parseCuu } from '../supervisor/io/units.js';
export { LOCK_CODE_REASONS, LockCode, lockNameText } from '../supervisor/locks/dtl.js';
export type { LockEvent } from '../supervisor/locks/lock-manager.js';
export type { System } from '../supervisor/system.js';
export type { Svc, Task } from '../supervisor/task.js';
export type { Entry } from '../vsam/catalog/entries.js';
export { CatalogError } from '../vsam/catalog/errors.js';
