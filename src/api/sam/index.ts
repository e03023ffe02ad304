export type { FileSpec, Recfm, RecordFormat } from '../../access/sam/file.js';
export { readTapeLabel, type TapeLabelContent } from '../../access/tape/labels.js';
export { SamError } from '../../access/sam-error.js';
export type { MotionEnd, TapeBlock, TapeMotion } from '../../access/tape/tape.js';
export { LONGEST_TAPE_BLOCK } from '../../machine/tape/chunks.js';
export type { SamInput, SamMacros, SamOutput, SamWorkFile, TapeDrive } from './macros.js';
