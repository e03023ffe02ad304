// Record formats: the defaults and rules for them, and how labels on disk and tape hold them.
import { layout, u16, u32, u8 } from '../../machine/layout.js';
import { SamError } from '../sam-error.js';
import type { Label2 } from '../tape/labels.js';
import { RecordFormatBits } from '../vtoc/labels.js';
import type { FileLabel } from '../vtoc/vtoc.js';
import type { Recfm, RecordFormat } from './file.js';
import { SAM_MESSAGES } from './messages.js';

/** The length field before a variable block, record or segment. Each counts itself. */
export const DESCRIPTOR = layout(4, { bytes: u16(0), segment: u8(2), extended: u32(0) });
/** In a block descriptor: the length has 31 bits. */
export const EXTENDED_LENGTH = 0x8000_0000;
export const Segment = { continues: 0x01, continued: 0x02 } as const;
export const LONGEST_DESCRIBED = 0xffff;
export const LONGEST_SPANNED_RECORD: number = 16 * 1024 * 1024;
/** The longest block that every IBM system takes. */
export const PORTABLE_BLOCK_BYTES = 32760;

const RECFMS: readonly Recfm[] = ['F', 'FB', 'V', 'VB', 'VS', 'VBS', 'U'];
const FIELD = DESCRIPTOR.byteLength;
/** What labels hold for a record length that they cannot express. */
const UNLIMITED = { disk: 0x8000, tape: 99999 } as const;

export interface BlockLimits {
  readonly preferred: number;
  readonly longest: number;
}

const invalid = (file: string, cause: string): SamError => new SamError(SAM_MESSAGES.badFormat({ file, cause }));

function checkGiven(file: string, { recfm, recordBytes, blockBytes }: Partial<RecordFormat>): void {
  if (recfm !== undefined && !RECFMS.includes(recfm)) {
    throw invalid(file, `${recfm} IS NOT ONE OF ${RECFMS.join(', ')}`);
  }
  for (const bytes of [recordBytes, blockBytes]) {
    if (bytes !== undefined && !(Number.isInteger(bytes) && bytes > 0)) throw invalid(file, `${bytes} IS NOT A LENGTH`);
  }
}

/** Fills in what the program leaves out of an output format, and refuses one that cannot be written. */
export function outputFormat(file: string, given: Partial<RecordFormat>, limits: BlockLimits): RecordFormat {
  checkGiven(file, given);
  const format = withDefaults(given.recfm ?? (given.recordBytes ? 'FB' : 'U'), given, limits);
  const fault = faultOf(format, limits.longest);
  if (fault) throw invalid(file, fault);
  return format;
}

function withDefaults(recfm: Recfm, given: Partial<RecordFormat>, { preferred, longest }: BlockLimits): RecordFormat {
  const largest = Math.min(longest, PORTABLE_BLOCK_BYTES);
  if (recfm === 'U') {
    const blockBytes = given.blockBytes ?? given.recordBytes ?? largest;
    return { recfm, recordBytes: blockBytes, blockBytes };
  }
  if (recfm[0] === 'F') {
    const recordBytes = given.recordBytes ?? (recfm === 'F' ? given.blockBytes : undefined) ?? 0;
    const perBlock = recfm === 'F' ? 1 : Math.max(1, Math.floor(preferred / recordBytes));
    return { recfm, recordBytes, blockBytes: given.blockBytes ?? perBlock * recordBytes };
  }
  if (recfm.endsWith('S')) {
    const { recordBytes = PORTABLE_BLOCK_BYTES - FIELD, blockBytes = preferred } = given;
    return { recfm, recordBytes, blockBytes };
  }
  const recordBytes = given.recordBytes ?? Math.min((given.blockBytes ?? largest) - FIELD, LONGEST_DESCRIBED);
  const blockBytes = given.blockBytes ?? Math.max(recordBytes + FIELD, recfm === 'VB' ? preferred : 0);
  return { recfm, recordBytes, blockBytes };
}

function faultOf({ recfm, recordBytes, blockBytes }: RecordFormat, longest: number): string | undefined {
  const spanned = recfm.endsWith('S');
  const lengths = `BLOCK SIZE ${blockBytes} AND RECORD LENGTH ${recordBytes}`;
  if (recordBytes === 0) return 'FIXED RECORDS NEED A RECORD LENGTH';
  if (blockBytes > longest) return `A BLOCK ON THIS DEVICE HAS AT MOST ${longest} BYTES, NOT ${blockBytes}`;
  if (recfm === 'F' && blockBytes !== recordBytes) return `${lengths} MUST BE EQUAL FOR FORMAT F`;
  if (recfm === 'FB' && blockBytes % recordBytes !== 0) return `${lengths}: A BLOCK HOLDS WHOLE RECORDS`;
  if (recfm[0] !== 'V') return undefined;
  const limit = spanned ? LONGEST_SPANNED_RECORD : LONGEST_DESCRIBED;
  if (recordBytes <= FIELD || recordBytes > limit) {
    return `THE RECORD LENGTH IS ${FIELD + 1} TO ${limit}, NOT ${recordBytes}`;
  }
  if (blockBytes <= 2 * FIELD || (!spanned && blockBytes < recordBytes + FIELD)) {
    return `${lengths}: A BLOCK NEEDS ${FIELD} BYTES MORE THAN A RECORD`;
  }
  return undefined;
}

/** What the program says goes before what the labels say. Format F without a length takes a block for a record. */
export function inputFormat(
  file: string,
  given: Partial<RecordFormat>,
  labelled: Partial<RecordFormat>,
  longestBlock: number,
): RecordFormat {
  checkGiven(file, given);
  const recfm = given.recfm ?? labelled.recfm ?? (given.recordBytes ? 'FB' : 'U');
  const blockBytes = given.blockBytes ?? labelled.blockBytes ?? longestBlock;
  const known = given.recordBytes ?? (labelled.recfm?.[0] === recfm[0] ? labelled.recordBytes : undefined);
  if (recfm === 'U') return { recfm, recordBytes: blockBytes, blockBytes };
  if (recfm[0] === 'V') {
    const longest = recfm.endsWith('S') ? LONGEST_SPANNED_RECORD : Math.min(blockBytes - FIELD, LONGEST_DESCRIBED);
    return { recfm, recordBytes: known ?? longest, blockBytes };
  }
  const recordBytes = known ?? (recfm === 'F' ? given.blockBytes : undefined);
  if (recordBytes !== undefined) return { recfm, recordBytes, blockBytes };
  if (recfm === 'F') return { recfm: 'U', recordBytes: blockBytes, blockBytes };
  throw invalid(file, 'NEITHER THE PROGRAM NOR A LABEL GIVES THE LENGTH OF THE FIXED RECORDS');
}

function described(
  kind: string,
  blocked: boolean,
  spanned: boolean,
  recordBytes = 0,
  blockBytes = 0,
): Partial<RecordFormat> {
  const recfm = RECFMS.find(
    (name) => name === kind + (blocked && kind !== 'U' ? 'B' : '') + (spanned && kind === 'V' ? 'S' : ''),
  );
  return { recfm, recordBytes: recordBytes || undefined, blockBytes: blockBytes || undefined };
}

export function formatInTapeLabel(label: Label2 | undefined): Partial<RecordFormat> {
  if (!label) return {};
  const { recordFormat, blockAttribute, recordBytes, blockBytes, largeBlockBytes } = label;
  const blocked = /[BR]/.test(blockAttribute);
  const spanned = /[SR]/.test(blockAttribute);
  const known = recordBytes === UNLIMITED.tape ? undefined : recordBytes;
  return described(recordFormat, blocked, spanned, known, blockBytes || largeBlockBytes);
}

export function tapeLabelFields({ recfm, recordBytes, blockBytes }: RecordFormat): Partial<Label2> {
  const large = blockBytes > LONGEST_DESCRIBED;
  return {
    recordFormat: recfm[0],
    blockAttribute: recfm === 'VBS' ? 'R' : recfm.slice(1),
    recordBytes: recfm === 'U' ? 0 : Math.min(recordBytes, UNLIMITED.tape),
    blockBytes: large ? 0 : blockBytes,
    largeBlockBytes: large ? blockBytes : undefined,
  };
}

const KIND_BITS: Readonly<Record<string, number>> = {
  F: RecordFormatBits.fixed,
  V: RecordFormatBits.variable,
  U: RecordFormatBits.undefined,
};

export function formatInDiskLabel({ recordFormat: bits, recordBytes, blockBytes }: FileLabel): Partial<RecordFormat> {
  const kind = Object.keys(KIND_BITS).find((name) => KIND_BITS[name] === (bits & RecordFormatBits.undefined)) ?? '';
  const blocked = (bits & RecordFormatBits.blocked) !== 0;
  const spanned = (bits & RecordFormatBits.spanned) !== 0;
  return described(kind, blocked, spanned, spanned && recordBytes === UNLIMITED.disk ? 0 : recordBytes, blockBytes);
}

export function diskLabelFields({ recfm, recordBytes, blockBytes }: RecordFormat): Partial<FileLabel> {
  const spanned = recfm.endsWith('S');
  return {
    recordFormat:
      KIND_BITS[recfm[0]] |
      (recfm.includes('B') ? RecordFormatBits.blocked : 0) |
      (spanned ? RecordFormatBits.spanned : 0),
    recordBytes: recfm === 'U' ? 0 : spanned ? Math.min(recordBytes, UNLIMITED.disk) : recordBytes,
    blockBytes,
  };
}
