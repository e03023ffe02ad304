// The phase API: all that a phase may import. Everything here is published, and stays.
// TypeScript 6 loads no types that are not asked for, and a user's project needs those of Buffer.
/// <reference types="node" preserve="true" />
export { formatDate, formatTime, hasExpired, type JulianDate, julianDate, NEVER_EXPIRES } from '../machine/calendar.js';
export type { Timer } from '../machine/clock.js';
export { BLANK, type Codepage, NAMES } from '../machine/codepage.js';
export { hex, hexBytes, hexWords, zeroPadded } from '../machine/digits.js';
export { chars, type Field, flag, type Layout, layout, raw, u16, u32, u8, unsigned } from '../machine/layout.js';
export { type Area, copyBytes } from '../machine/storage.js';
export { Carriage } from '../machine/unit-record.js';
export { Cancel } from '../supervisor/cancel.js';
export { Ecb } from '../supervisor/events.js';
export type { GetvisOptions } from '../supervisor/getvis.js';
export { FreevisCode, GetvisCode } from '../supervisor/getvis-area.js';
export { IoError } from '../supervisor/io/error-recovery.js';
export type { DiskLabel, Label, LabelGroup, TapeLabel } from '../supervisor/labels.js';
export { type Dtl, type FailMode, LockCode, UnlockCode } from '../supervisor/locks/dtl.js';
export { defineMessages } from '../supervisor/message-table.js';
export type { Svc } from '../supervisor/task.js';
export * from './catalog/index.js';
export * from './cics/index.js';
export * from './diagnosis/index.js';
export * from './disk/index.js';
export * from './library/index.js';
export type { AttachedTask, Comreg, Macros } from './macros.js';
export {
  type CardCheck,
  type CardFinding,
  type CardReference,
  type CardReport,
  dataCards,
  type Phase,
} from './phase.js';
export * from './sam/index.js';
export { foldCase, type Operand, operandField, parseOperands } from './syntax/operands.js';
export { nearestSpelling, parserFor, SyntaxFault } from './syntax/parser.js';
export { idcamsPasswordHider } from './syntax/passwords.js';
export * from './vsam/index.js';
