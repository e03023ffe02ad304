// A control interval. This layout is IBM's, so it carries no version of ours.
//
//   records, from the left | free space | RDFs, from the right | CIDF
//
//   CIDF   0  2  offset of the free space
//          2  2  its length; the top bit is on while the CI is being split
//                (a CIDF of zeros is the software end of file)
//   RDF    0  1  X'40' the RDF to the left belongs to this one   X'08' this is that left one
//                X'10' first, X'30' middle, X'20' last segment   X'04' empty slot of an RRDS
//          1  2  a length; in a left RDF, a count of records of that length, or a spanned record's update number
import { flag, layout, u16, u8 } from '../../machine/layout.js';
import { copyBytes } from '../../machine/storage.js';

export const CIDF = layout(4, { freeOffset: u16(0), freeLength: u16(2), splitting: flag(2, 0x80) });
export const RDF = layout(3, { flags: u8(0), value: u16(1) });
export const RdfFlag = { paired: 0x40, segment: 0x30, left: 0x08, emptySlot: 0x04 } as const;
export const Segment = { none: 0, first: 0x10, middle: 0x30, last: 0x20 } as const;

const CIDF_BYTES = 4;
const RDF_BYTES = 3;
const FREE_LENGTH_MASK = 0x7fff;
const UNUSED_FLAGS = 0x83;
/** What a CI that holds one record, or one segment of a spanned record, cannot use for data. */
export const RECORD_OVERHEAD = CIDF_BYTES + RDF_BYTES;
export const SEGMENT_OVERHEAD = CIDF_BYTES + 2 * RDF_BYTES;

/** A CI or an index record contradicts its own format. The message says how, but not where. */
export class FormatDamage extends Error {}

// The record path reads these halfwords for every request, which is too often to go through a Field.
const halfword = (ci: Buffer, at: number): number => (ci[at] << 8) | ci[at + 1];

function setHalfword(ci: Buffer, at: number, value: number): void {
  ci[at] = value >>> 8;
  ci[at + 1] = value;
}

function setRdf(ci: Buffer, at: number, flags: number, value: number): void {
  ci[at] = flags;
  setHalfword(ci, at + 1, value);
}

function setCidf(ci: Buffer, freeOffset: number, freeEnd: number): void {
  setHalfword(ci, ci.length - CIDF_BYTES, freeOffset);
  setHalfword(ci, ci.length - 2, freeEnd - freeOffset);
}

export const usedBytes = (ci: Buffer): number => halfword(ci, ci.length - CIDF_BYTES);
export const freeBytes = (ci: Buffer): number => halfword(ci, ci.length - 2) & FREE_LENGTH_MASK;
export const isEndOfFile = (ci: Buffer): boolean => usedBytes(ci) === 0 && halfword(ci, ci.length - 2) === 0;
export const isSplitting = (ci: Buffer): boolean => halfword(ci, ci.length - 2) > FREE_LENGTH_MASK;

export function setSplitting(ci: Buffer, splitting: boolean): void {
  CIDF.splitting.set(ci, splitting, ci.length - CIDF_BYTES);
}

/** Where the records of one CI lie. It can be used again and again, so that reading makes no garbage. */
export class RecordMap {
  /** Of an RRDS, the slots: empty ones too. */
  count = 0;
  /** Record n lies from `starts[n]` up to `starts[n + 1]`. */
  starts = new Int32Array(64);
  /** Which Segment of a spanned record the CI holds, and that record's update number. */
  segment: number = Segment.none;
  updateNumber = 0;
  /** So many records at the start of `starts` have this one length. The next CI of the file is likely to begin alike. */
  private evenCount = 0;
  private evenLength = 0;

  /** Throws FormatDamage, also at a software end of file. */
  read(ci: Buffer): this {
    const used = usedBytes(ci);
    const leftmost = used + freeBytes(ci);
    const rdfBytes = ci.length - CIDF_BYTES - leftmost;
    if (isEndOfFile(ci)) throw new FormatDamage('its CIDF is zero');
    if (rdfBytes < 0 || rdfBytes % RDF_BYTES !== 0) throw new FormatDamage('its CIDF does not fit its size');
    let count = 0;
    let offset = 0;
    this.segment = Segment.none;
    for (let at = ci.length - RECORD_OVERHEAD; at >= leftmost; at -= RDF_BYTES) {
      const flags = ci[at];
      const length = halfword(ci, at + 1);
      let run = 1;
      if (flags & (UNUSED_FLAGS | RdfFlag.left) || length === 0) throw new FormatDamage('an RDF is not valid');
      if (flags & RdfFlag.paired) {
        at -= RDF_BYTES;
        if (at < leftmost || !(ci[at] & RdfFlag.left)) throw new FormatDamage('an RDF lacks the one to its left');
        this.segment = flags & RdfFlag.segment;
        if (this.segment === Segment.none) run = halfword(ci, at + 1);
        else this.updateNumber = halfword(ci, at + 1);
      }
      if (offset + run * length > used) throw new FormatDamage('its RDFs describe more data than its CIDF');
      if (count > 0 || length !== this.evenLength || run > this.evenCount) this.enterRun(count, run, length);
      count += run;
      offset += run * length;
    }
    if (offset !== used) throw new FormatDamage('its RDFs describe less data than its CIDF');
    this.count = count;
    return this;
  }

  /** Maps a spanned record that has been put together. */
  setJoined(length: number, updateNumber: number): void {
    this.enterRun(0, (this.count = 1), length);
    this.updateNumber = updateNumber;
  }

  private enterRun(first: number, run: number, length: number): void {
    if (first + run >= this.starts.length) this.grow(2 * (first + run));
    const { starts } = this;
    for (let index = first + 1, end = starts[first]; index <= first + run; index++) starts[index] = end += length;
    if (first === 0) this.evenLength = length;
    this.evenCount = first === 0 ? run : Math.min(first, this.evenCount);
  }

  private grow(length: number): void {
    const starts = new Int32Array(length);
    starts.set(this.starts);
    this.starts = starts;
  }
}

/** Views of a CI's records, or of its one segment. Throws FormatDamage. */
export function recordsOf(ci: Buffer): Buffer[] {
  const { count, starts } = new RecordMap().read(ci);
  return Array.from({ length: count }, (_, index) => ci.subarray(starts[index], starts[index + 1]));
}

export function formatEmpty(ci: Buffer): void {
  setCidf(ci.fill(0), 0, ci.length - CIDF_BYTES);
}

/** Adds a record behind the others, unless that would leave less than `reserve` bytes free in a CI that has some. */
export function appendRecord(ci: Buffer, record: Buffer, reserve = 0): boolean {
  const { length } = record;
  const used = usedBytes(ci);
  const free = freeBytes(ci);
  const leftmost = used + free;
  const counted = used > 0 && (ci[leftmost] & RdfFlag.left) !== 0;
  if (counted && ci[leftmost] & RdfFlag.segment) return false;
  const repeats = used > 0 && halfword(ci, leftmost + (counted ? RDF_BYTES : 0) + 1) === length;
  const newRdf = repeats && counted ? 0 : RDF_BYTES;
  if (length + newRdf + (used > 0 ? reserve : 0) > free) return false;
  copyBytes(record, 0, ci, used, length);
  if (!repeats) {
    setRdf(ci, leftmost - RDF_BYTES, 0, length);
  } else if (counted) {
    setHalfword(ci, leftmost + 1, halfword(ci, leftmost + 1) + 1);
  } else {
    ci[leftmost] = RdfFlag.paired;
    setRdf(ci, leftmost - RDF_BYTES, RdfFlag.left, 2);
  }
  setCidf(ci, used + length, leftmost - newRdf);
  return true;
}

/** How many bytes of a CI records of these lengths take, with their RDFs and the CIDF. */
export function packedBytes(lengths: readonly number[]): number {
  let bytes = CIDF_BYTES;
  for (let index = 0; index < lengths.length; index++) {
    const third = index >= 2 && lengths[index - 1] === lengths[index] && lengths[index - 2] === lengths[index];
    bytes += lengths[index] + (third ? 0 : RDF_BYTES);
  }
  return bytes;
}

/** Takes `removed` records (none or one) out at `index`, and puts `record` there. False if it does not fit. */
export function spliceRecord(ci: Buffer, map: RecordMap, index: number, removed: number, record?: Buffer): boolean {
  const { starts, count } = map;
  const lengths: number[] = [];
  for (let at = 0; at <= count; at++) {
    if (at === index && record) lengths.push(record.length);
    if (at < count && (at !== index || removed === 0)) lengths.push(starts[at + 1] - starts[at]);
  }
  if (packedBytes(lengths) > ci.length) return false;
  const tail = starts[index] + (record?.length ?? 0);
  ci.copyWithin(tail, starts[index + removed], starts[count]);
  if (record) ci.set(record, starts[index]);
  describe(ci, tail + starts[count] - starts[index + removed], lengths);
  return true;
}

/** Writes the RDFs and the CIDF for the records that lie in the first `used` bytes, and clears the free space. */
function describe(ci: Buffer, used: number, lengths: readonly number[]): void {
  let at = ci.length - CIDF_BYTES;
  for (let index = 0, run: number; index < lengths.length; index += run) {
    for (run = 1; lengths[index + run] === lengths[index];) run++;
    setRdf(ci, (at -= RDF_BYTES), run > 1 ? RdfFlag.paired : 0, lengths[index]);
    if (run > 1) setRdf(ci, (at -= RDF_BYTES), RdfFlag.left, run);
  }
  setCidf(ci.fill(0, used, at), used, at);
}

export function segmentCount(recordBytes: number, ciBytes: number): number {
  return recordBytes <= ciBytes - RECORD_OVERHEAD ? 1 : Math.ceil(recordBytes / (ciBytes - SEGMENT_OVERHEAD));
}

/** The CI that holds these records, which must fit; or the CIs of one record that is too long for a single CI. */
export function buildIntervals(records: readonly Buffer[], ciBytes: number, updateNumber = 1): Buffer[] {
  const count = records.length === 1 ? segmentCount(records[0].length, ciBytes) : 1;
  const room = ciBytes - SEGMENT_OVERHEAD;
  return Array.from({ length: count }, (_, index) => {
    const ci = Buffer.allocUnsafe(ciBytes);
    const parts = count === 1 ? records : [records[0].subarray(index * room, (index + 1) * room)];
    const used = parts.reduce((offset, part) => offset + part.copy(ci, offset), 0);
    const lengths = parts.map(({ length }) => length);
    describe(ci, used, lengths);
    if (count > 1) {
      const segment = index === 0 ? Segment.first : index === count - 1 ? Segment.last : Segment.middle;
      setRdf(ci, ciBytes - RECORD_OVERHEAD, RdfFlag.paired | segment, used);
      setRdf(ci, ciBytes - SEGMENT_OVERHEAD, RdfFlag.left | segment, updateNumber);
      setCidf(ci, used, ciBytes - SEGMENT_OVERHEAD);
    }
    return ci;
  });
}

/** An RRDS has one RDF for each slot. */
export function slotsPerInterval(ciBytes: number, slotBytes: number): number {
  return Math.floor((ciBytes - CIDF_BYTES) / (slotBytes + RDF_BYTES));
}

const slotRdf = (ci: Buffer, slot: number): number => ci.length - RECORD_OVERHEAD - slot * RDF_BYTES;

export function formatSlots(ci: Buffer, slotBytes: number): void {
  const slots = slotsPerInterval(ci.length, slotBytes);
  setCidf(ci.fill(0), slots * slotBytes, slotRdf(ci, slots - 1));
  for (let slot = 0; slot < slots; slot++) setRdf(ci, slotRdf(ci, slot), RdfFlag.emptySlot, slotBytes);
}

export function isSlotEmpty(ci: Buffer, slot: number): boolean {
  return (ci[slotRdf(ci, slot)] & RdfFlag.emptySlot) !== 0;
}

/** Fills a slot, or empties it. */
export function setSlot(ci: Buffer, slot: number, slotBytes: number, record: Buffer | undefined): void {
  if (record) copyBytes(record, 0, ci, slot * slotBytes, slotBytes);
  else ci.fill(0, slot * slotBytes, (slot + 1) * slotBytes);
  ci[slotRdf(ci, slot)] = record ? 0 : RdfFlag.emptySlot;
}
