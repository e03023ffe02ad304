// An index record, which fills an index CI but for one RDF and the CIDF. This layout is IBM's.
//
//   header | pointers to free data CIs, used from the right | unused | entries, the lowest key rightmost
//
//   entry     the bytes of the key that are kept, F (1), L (1), pointer (1 to 3)
//             F bytes are taken from the key before, L bytes are kept, and the rest of the key is X'FF'.
//             A segment of a spanned record, other than the last, has F = the key length and L = 0.
//   section   2 bytes to the left of its highest entry give the distance to the next section's highest, or 0.
//             That entry takes its F bytes from the highest of the section before, so a search can hop.
//
// A pointer is a CI number: within the control area at `base` in the sequence set, of the index above it.
import { assert } from '../../machine/errors.js';
import { layout, u16, u32, u8 } from '../../machine/layout.js';
import { CIDF, FormatDamage, RDF, RECORD_OVERHEAD } from './control-interval.js';
import { compareKeys, HIGHEST_BYTE } from './keys.js';

export const INDEX_HEADER = layout(24, {
  length: u16(0x00),
  /** Of F, L and the pointer together. */
  controlBytes: u8(0x02),
  pointerMask: u8(0x03),
  base: u32(0x04),
  next: u32(0x08),
  level: u8(0x10),
  unusedOffset: u16(0x12),
  /** The offsets of the F bytes of the highest entry, and of the highest of the first section. */
  highestEntry: u16(0x14),
  firstSection: u16(0x16),
});

export const SEQUENCE_SET = 1;
export const SECTION_FIELD_BYTES = 2;
export const F_AND_L_BYTES = 2;

export interface IndexEntry {
  /** The highest key that belongs under this entry, at its full length. */
  readonly key: Buffer;
  /** One CI number, or one for each segment of a spanned record. */
  readonly pointers: readonly number[];
}

export interface IndexRecord {
  /** 1 in the sequence set. */
  readonly level: number;
  readonly pointerBytes: number;
  /** The RBA of the control area that a sequence set record maps. In an EXTRALARGE file, its first CI's number. */
  readonly base: number;
  /** The horizontal pointer: the RBA of the next record of this level, or 0. */
  readonly next: number;
  /** The last of them is used first. */
  readonly free: readonly number[];
  /** In key order. */
  readonly entries: readonly IndexEntry[];
}

/** Throws FormatDamage unless the header can be followed without leaving the record. */
export function checkIndexHeader(ci: Buffer): void {
  const length = ci.length - RECORD_OVERHEAD;
  const pointerBytes = INDEX_HEADER.controlBytes.get(ci) - F_AND_L_BYTES;
  if (INDEX_HEADER.length.get(ci) !== length) throw new FormatDamage('it does not hold an index record');
  const valid =
    pointerBytes >= 1 &&
    pointerBytes <= 3 &&
    INDEX_HEADER.level.get(ci) >= SEQUENCE_SET &&
    INDEX_HEADER.unusedOffset.get(ci) >= INDEX_HEADER.byteLength &&
    INDEX_HEADER.unusedOffset.get(ci) < INDEX_HEADER.highestEntry.get(ci) &&
    INDEX_HEADER.highestEntry.get(ci) <= INDEX_HEADER.firstSection.get(ci) &&
    INDEX_HEADER.firstSection.get(ci) + F_AND_L_BYTES + pointerBytes <= length;
  if (!valid) throw new FormatDamage('the header of its index record is not valid');
}

/** Takes a whole index CI. Throws FormatDamage. */
export function decodeIndexRecord(ci: Buffer, keyLength: number): IndexRecord {
  checkIndexHeader(ci);
  const header = INDEX_HEADER.read(ci);
  const { controlBytes, unusedOffset, highestEntry } = header;
  const pointerBytes = controlBytes - F_AND_L_BYTES;
  const free: number[] = [];
  for (let at = INDEX_HEADER.byteLength; at < unusedOffset; at += pointerBytes) {
    free.push(ci.readUIntBE(at, pointerBytes));
  }
  const entries: IndexEntry[] = [];
  let pointers: number[] = [];
  let previous: Buffer | undefined;
  for (let at = header.length - controlBytes, section = header.firstSection; ; at -= controlBytes) {
    const control = at;
    const front = ci[at];
    const kept = ci[at + 1];
    at -= kept;
    if (control < section || at < unusedOffset || front + kept > keyLength) {
      throw new FormatDamage('an index entry is not valid');
    }
    pointers.push(ci.readUIntBE(control + F_AND_L_BYTES, pointerBytes));
    if (front < keyLength) {
      const key = Buffer.allocUnsafe(keyLength);
      for (let index = 0; index < keyLength; index++) {
        key[index] =
          index < front ? (previous?.[index] ?? 0) : index < front + kept ? ci[at + index - front] : HIGHEST_BYTE;
      }
      if (previous ? compareKeys(key, 0, previous) <= 0 : front > 0) throw new FormatDamage('its keys do not ascend');
      entries.push({ key, pointers });
      previous = key;
      pointers = [];
    }
    if (control === highestEntry && pointers.length === 0) break;
    if (control === section) section -= ci.readUInt16BE((at -= SECTION_FIELD_BYTES));
  }
  return { level: header.level, pointerBytes, base: header.base, next: header.next, free, entries };
}

const entriesPerSection = ({ entries, free }: IndexRecord): number =>
  Math.floor(Math.sqrt(entries.length + free.length));

/** Negative if the record does not fit. */
export function unusedIndexBytes(record: IndexRecord, ciBytes: number): number {
  return layOut(record, entriesPerSection(record), ciBytes);
}

/** The index CI for a record that fits, or that is part of one that did. */
export function encodeIndexRecord(record: IndexRecord, ciBytes: number): Buffer {
  // Taking entries out moves the ends of the sections, which can cost more room than it gives.
  const perSection = unusedIndexBytes(record, ciBytes) >= 0 ? entriesPerSection(record) : Infinity;
  const { level, base, next, pointerBytes } = record;
  const shortBy = Math.max(0, -layOut(record, perSection, ciBytes));
  assert(shortBy <= record.free.length * pointerBytes, 'an index record fits its CI');
  const free = record.free.slice(Math.ceil(shortBy / pointerBytes));
  const ci = Buffer.allocUnsafe(ciBytes).fill(0);
  const length = ciBytes - RECORD_OVERHEAD;
  layOut(record, perSection, ciBytes, ci);
  free.forEach((pointer, index) =>
    ci.writeUIntBE(pointer, INDEX_HEADER.byteLength + index * pointerBytes, pointerBytes),
  );
  INDEX_HEADER.write(ci, {
    length,
    controlBytes: F_AND_L_BYTES + pointerBytes,
    pointerMask: 2 ** pointerBytes - 1,
    base,
    next,
    level,
    unusedOffset: INDEX_HEADER.byteLength + free.length * pointerBytes,
  });
  RDF.value.set(ci, length, length);
  CIDF.freeOffset.set(ci, length, length + RDF.byteLength);
  return ci;
}

/** Compresses the entries, into `ci` if one is given. Returns how many bytes stay unused. */
function layOut(
  { entries, free, pointerBytes }: IndexRecord,
  perSection: number,
  ciBytes: number,
  ci?: Buffer,
): number {
  let at = ciBytes - RECORD_OVERHEAD;
  let sectionKey: Buffer | undefined;
  let sectionControl = 0;
  for (let index = 0; index < entries.length; index++) {
    const { key, pointers } = entries[index];
    const endsSection = (index + 1) % perSection === 0 || index === entries.length - 1;
    const before = endsSection ? sectionKey : index > 0 ? entries[index - 1].key : undefined;
    let end = key.length;
    while (end > 0 && key[end - 1] === HIGHEST_BYTE) end--;
    let front = 0;
    while (before && front < end && before[front] === key[front]) front++;
    for (let segment = 0; segment < pointers.length; segment++) {
      at -= F_AND_L_BYTES + pointerBytes;
      if (!ci) continue;
      const last = segment === pointers.length - 1;
      ci[at] = last ? front : key.length;
      ci[at + 1] = last ? end - front : 0;
      ci.writeUIntBE(pointers[segment], at + F_AND_L_BYTES, pointerBytes);
    }
    const control = at;
    at -= end - front;
    if (ci) for (let byte = front; byte < end; byte++) ci[at + byte - front] = key[byte];
    if (!endsSection) continue;
    if (ci) linkSection(ci, sectionControl, control);
    sectionKey = key;
    sectionControl = control;
    at -= SECTION_FIELD_BYTES;
  }
  return at - INDEX_HEADER.byteLength - free.length * pointerBytes;
}

function linkSection(ci: Buffer, previous: number, control: number): void {
  if (previous === 0) INDEX_HEADER.firstSection.set(ci, control);
  else ci.writeUInt16BE(previous - control, previous - ci[previous + 1] - SECTION_FIELD_BYTES);
  INDEX_HEADER.highestEntry.set(ci, control);
}
