// How cards name records and what they put in them.
import { Feedback, type Macros, type VsamFileAttributes, type VsamSearch } from '../../src/api/index.js';
import type { Outcome } from './card.js';
import type { OpenFile } from './open-files.js';

const DIGIT_ZERO = 0xf0;
/** A record without a key starts with its number, in at most so many digits. */
const NUMBER_DIGITS = 10;
const HALF_DIGITS = 8;
const HALF = 10 ** HALF_DIGITS;

export function requestOutcome({ rpl }: OpenFile, rc: number): Outcome {
  return { rc, code: rpl.feedback, result: rc === 0 ? undefined : rpl.reason };
}

export function recordText(vse: Macros, { rpl }: OpenFile): string {
  return `RECORD='${vse.codepage.printable(rpl.record).trimEnd()}'`;
}

export const isNumbered = ({ organization }: VsamFileAttributes): boolean =>
  organization === 'RRDS' || organization === 'VRDS';

/** KEY= is a key, padded with blanks; in an RRDS a record number; and with ADR or CNV access an RBA. */
export function searchFor(vse: Macros, attributes: VsamFileAttributes, key: string): VsamSearch | Outcome {
  const { access, keyLength } = attributes;
  if (access === 'KEY' && !isNumbered(attributes)) {
    return { key: vse.codepage.encode(key, Math.max(keyLength, key.length)) };
  }
  if (!/^\d{1,15}$/.test(key)) {
    return { rc: 8, code: Feedback.badOptions, result: 'KEY= MUST BE A NUMBER FOR THIS FILE' };
  }
  return access === 'KEY' ? { rrn: Number(key) } : { rba: Number(key) };
}

/** Padded to a fixed record length, or at least to the end of the key. */
export function recordOf(vse: Macros, attributes: VsamFileAttributes, text: string): Buffer {
  const { averageRecordBytes, maximumRecordBytes, keyOffset, keyLength } = attributes;
  const least = averageRecordBytes === maximumRecordBytes ? maximumRecordBytes : keyOffset + keyLength;
  return vse.codepage.encode(text, Math.max(least, text.length));
}

/** One record of average length, all zeros but for a number in its key. */
export class NumberedRecord {
  readonly bytes: Buffer;
  readonly key: Buffer;
  readonly highest: number;
  private high = 0;

  constructor({ averageRecordBytes, keyOffset, keyLength }: VsamFileAttributes) {
    this.bytes = Buffer.alloc(Math.max(averageRecordBytes, keyOffset + keyLength), DIGIT_ZERO);
    this.key =
      keyLength > 0 ? this.bytes.subarray(keyOffset, keyOffset + keyLength) : this.bytes.subarray(0, NUMBER_DIGITS);
    this.highest = keyLength > 0 ? 10 ** keyLength - 1 : Infinity;
  }

  /** In two halves, which are small enough for the host's integer division. */
  set number(value: number) {
    const high = Math.floor(value / HALF);
    putDigits(this.key, this.key.length, value - high * HALF);
    if (high !== this.high) putDigits(this.key, this.key.length - HALF_DIGITS, (this.high = high));
  }
}

function putDigits(key: Buffer, end: number, value: number): void {
  for (let at = end - 1, rest = value | 0; at >= 0 && at >= end - HALF_DIGITS; at--) {
    const higher = (rest / 10) | 0;
    key[at] = DIGIT_ZERO + rest - higher * 10;
    rest = higher;
  }
}
