// The volume label and the 140-byte labels of a VTOC. A label's first 44 bytes are its key on CKD.
import type { JulianDate } from '../../machine/calendar.js';
import type { DiskType } from '../../machine/disk/geometry.js';
import { chars, type Field, flag, layout, raw, u16, u32, u8 } from '../../machine/layout.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';

export const LABEL_BYTES = 140;
export const LABEL_KEY_BYTES = 44;
export const FormatId = { unused: 0, file: 0xf1, moreExtents: 0xf3, vtoc: 0xf4, freeSpace: 0xf5 } as const;

export const VOL1 = layout(80, {
  id: chars(0, 4),
  volser: chars(4, 6),
  security: u8(10),
  vtocCylinder: u16(11),
  vtocHead: u16(13),
  vtocRecord: u8(15),
  fbaReserved: u8(11),
  vtocBlock: u32(12),
  vtocCiBytes: u32(21),
  vtocBlocksPerCi: u32(25),
  vtocLabelsPerCi: u32(29),
  owner: chars(37, 14),
});

/** What the IPL records and the volume label take: track 0, or blocks 0 and 1. */
export function volumeLabelExtent({ architecture }: DiskType): Extent {
  return { start: 0, count: architecture === 'ckd' ? 1 : 2 };
}

const EARLIEST_YEAR = 1900;
const LATEST_YEAR = EARLIEST_YEAR + 0xff;

/** The year less 1900, and the day. A year that a byte cannot hold becomes the nearest, so that no file expires early. */
function date(offset: number): Field<JulianDate> {
  const year = u8(offset);
  const day = u16(offset + 1);
  return {
    offset,
    length: 3,
    get: (bytes, base) => ({ year: EARLIEST_YEAR + year.get(bytes, base), day: day.get(bytes, base) }),
    set: (bytes, value, base) => {
      year.set(bytes, Math.max(0, Math.min(value.year, LATEST_YEAR) - EARLIEST_YEAR), base);
      day.set(bytes, value.day, base);
    },
  };
}

export const FORMAT_ID: Field<number> = u8(44);
/** The address of the next format-3 label of a file, in a format-1 or format-3 label. */
export const NEXT_LABEL: Field<Buffer> = raw(135, 5);

export const FORMAT1 = layout(LABEL_BYTES, {
  fileId: chars(0, 44),
  volser: chars(45, 6),
  volumeSequence: u16(51),
  created: date(53),
  expires: date(56),
  extentCount: u8(59),
  systemCode: chars(62, 13),
  /** On FBA. */
  ciBytes: u16(80),
  /** An Organization. */
  organization: u16(82),
  /** RecordFormatBits. Labels from a real VSE usually have zero here and in the two lengths. */
  recordFormat: u8(84),
  blockBytes: u16(86),
  recordBytes: u16(88),
  keyBytes: u8(90),
  lastVolume: flag(93, 0x80),
  secured: flag(93, 0x10),
  /** Where the last data record is, from the start of the file. */
  lastTrack: u16(98),
  lastRecord: u8(100),
});
export const FORMAT1_EXTENT_OFFSETS: readonly number[] = [105, 115, 125];
export const FORMAT3_EXTENT_OFFSETS: readonly number[] = [4, 14, 24, 34, 45, 55, 65, 75, 85, 95, 105, 115, 125];
export const FORMAT3_KEY: Buffer = Buffer.alloc(4, 0x03);

export const Organization = {
  undefined: 0,
  sequential: 0x4000,
  direct: 0x2000,
  partitioned: 0x0200,
  vsam: 0x0008,
} as const;
export const RecordFormatBits = { fixed: 0x80, variable: 0x40, undefined: 0xc0, blocked: 0x10, spanned: 0x08 } as const;

export const FORMAT4 = layout(LABEL_BYTES, {
  key: raw(0, 44),
  lastFileLabel: raw(45, 5),
  unusedLabels: u16(50),
  /** Says that no format-5 label keeps track of free space. */
  vseVolume: flag(58, 0x80),
  extentCount: u8(59),
  cylinders: u16(62),
  heads: u16(64),
  fbaBlocks: u32(62),
  trackCapacity: u16(66),
  labelsPerTrack: u8(74),
});
export const FORMAT4_EXTENT_OFFSET = 105;

const EXTENT = layout(10, {
  type: u8(0),
  sequence: u8(1),
  firstCylinder: u16(2),
  firstHead: u16(4),
  lastCylinder: u16(6),
  lastHead: u16(8),
  firstBlock: u32(2),
  lastBlock: u32(6),
});
const DATA_EXTENT = 1;

export function readExtent(type: DiskType, label: Buffer, offset: number): Extent | undefined {
  const fields = EXTENT.read(label, offset);
  if (fields.type === 0) return undefined;
  const [start, last] =
    type.architecture === 'ckd'
      ? [fields.firstCylinder * type.heads + fields.firstHead, fields.lastCylinder * type.heads + fields.lastHead]
      : [fields.firstBlock, fields.lastBlock];
  return last < start ? undefined : { start, count: last - start + 1 };
}

export function writeExtent(
  type: DiskType,
  label: Buffer,
  offset: number,
  { start, count }: Extent,
  sequence: number,
): void {
  const last = start + count - 1;
  const limits =
    type.architecture === 'ckd'
      ? {
          firstCylinder: Math.floor(start / type.heads),
          firstHead: start % type.heads,
          lastCylinder: Math.floor(last / type.heads),
          lastHead: last % type.heads,
        }
      : { firstBlock: start, lastBlock: last };
  EXTENT.write(label, { type: DATA_EXTENT, sequence, ...limits }, offset);
}

/** On FBA the labels lie in the slots of control intervals, each slot with an RDF that says whether it is empty. */
export const SLOT_RDF = layout(3, { empty: flag(0, 0x04), slotBytes: u16(1) });
export const VTOC_CIDF = layout(4, { freeOffset: u16(0), freeBytes: u16(2) });

export function slotRdfOffset(ciBytes: number, slot: number): number {
  return ciBytes - VTOC_CIDF.byteLength - (slot + 1) * SLOT_RDF.byteLength;
}
