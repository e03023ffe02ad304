// A dump is a row of 4,112-byte records, the same on disk, on tape and in the dump library. The first word is the type.
//
//   | Type | Offset | Content                                                                                   |
//   | 1    | 04     | SR, the processor's model and serial number: a symptom record, which starts a dump        |
//   |      | 10     | The time-of-day clock; at 1B the date; at 3C the kind of dump                             |
//   |      | 54     | The length of the symptoms, KEY=value between blanks; at 56 their offset from 04          |
//   |      | 800    | Ours: the length of the notes, and the notes. At 1000: VSEEMU and the version              |
//   | 1    | 04     | SCT6: from 14 on, locating block descriptors (LBDs) of 2C bytes, which name areas         |
//   | 2    | 04     | The virtual address of a page; at 08 its real address, at 0C its key, from 10 on its bytes |
//   | 4    |        | The end of a dump                                                                         |
//   | 8    | 10     | **** UNUSED ****                                                                          |
//
// Offsets are hexadecimal. Types and offsets are those that IBM's problem determination course shows, but for
// the notes, the version, and an LBD's address and length. A page that holds only zeros has no record.
import { formatDate } from '../../machine/calendar.js';
import { NAMES } from '../../machine/codepage.js';
import { chars, layout, raw, u16, u32, u8 } from '../../machine/layout.js';
import { PAGE_BYTES, type Range } from '../../machine/storage.js';

export const DUMP_RECORD_BYTES = 4112;
export const DUMP_VERSION = 1;
export const OUR_MARK = 'VSEEMU';
export const RecordType = { symptoms: 1, page: 2, end: 4, unused: 8 } as const;

export const RECORD = layout(DUMP_RECORD_BYTES, { type: u32(0), section: chars(4, 2), remark: chars(0x10, 16) });
export const PAGE = layout(DUMP_RECORD_BYTES, {
  type: u32(0),
  address: u32(4),
  realAddress: u32(8),
  key: u8(0xc),
  data: raw(0x10, PAGE_BYTES),
});
export const SYMPTOMS = layout(DUMP_RECORD_BYTES, {
  type: u32(0),
  section: chars(4, 2),
  model: chars(6, 4),
  serial: chars(0xa, 6),
  clock: raw(0x10, 8),
  date: chars(0x1b, 8),
  kind: chars(0x3c, 8),
  symptomBytes: u16(0x54),
  symptomOffset: u16(0x56),
  noteBytes: u16(0x800),
  notes: raw(0x802, 0x7fe),
  mark: chars(0x1000, 6),
  version: u16(0x1006),
});
const LBD = layout(0x2c, {
  id: chars(0, 4),
  size: u16(4),
  name: chars(8, 16),
  address: u32(0x18),
  length: u32(0x1c),
});
const LBD_RECORD = layout(DUMP_RECORD_BYTES, { type: u32(0), section: chars(4, 4) });

const FIRST_LBD = 0x14;
const SYMPTOM_BASE = 4;
const SYMPTOM_OFFSET = 0x74;
const MOST_LBDS = Math.floor((DUMP_RECORD_BYTES - FIRST_LBD) / LBD.byteLength);
const REFERENCED_AND_CHANGED = 0x06;
const MILLIS_FROM_1900_TO_1970 = 2_208_988_800_000;
/** Bit 51 of the clock is a microsecond. */
const TICKS_PER_MILLI = 4_096_000n;

export type DumpKind = 'SADUMP' | 'OPRREQ' | 'ABEND' | 'SDUMP';

export interface DumpHeading {
  readonly kind: DumpKind;
  readonly cpuId: string;
  readonly timeOfDay: number;
  readonly symptoms: Readonly<Record<string, string | undefined>>;
  readonly notes: string;
}

export interface NamedArea extends Range {
  readonly name: string;
}

export function symptomRecord({ kind, cpuId, timeOfDay, symptoms, notes }: DumpHeading): Buffer {
  const date = formatDate(timeOfDay, 'yy/mm/dd');
  const pairs = Object.entries({ DATE: date, MACHINE: 'ESA', ...symptoms }).filter(([, value]) => value !== undefined);
  const text = NAMES.encode(pairs.map(([key, value]) => `${key}=${value?.replaceAll(' ', '_')}`).join(' '));
  const clock = Buffer.alloc(SYMPTOMS.clock.length);
  clock.writeBigUInt64BE(BigInt.asUintN(64, BigInt(timeOfDay + MILLIS_FROM_1900_TO_1970) * TICKS_PER_MILLI));
  const kept = NAMES.encode(notes.slice(0, SYMPTOMS.notes.length));
  const record = SYMPTOMS.build({
    type: RecordType.symptoms,
    section: 'SR',
    model: cpuId.slice(8),
    serial: cpuId.slice(2, 8),
    clock,
    date,
    kind,
    symptomBytes: text.length,
    symptomOffset: SYMPTOM_OFFSET,
    noteBytes: kept.length,
    notes: kept,
    mark: OUR_MARK,
    version: DUMP_VERSION,
  });
  text.copy(record, SYMPTOM_BASE + SYMPTOM_OFFSET);
  return record;
}

export function timeOfClock(clock: Buffer): number {
  return Number(clock.readBigUInt64BE() / TICKS_PER_MILLI) - MILLIS_FROM_1900_TO_1970;
}

export function pageRecord(address: number, key: number, data: Buffer): Buffer {
  return PAGE.build({
    type: RecordType.page,
    address,
    realAddress: address,
    key: (key << 4) | REFERENCED_AND_CHANGED,
    data,
  });
}

export function lbdRecords(areas: readonly NamedArea[]): Buffer[] {
  if (areas.length === 0) return [];
  const record = LBD_RECORD.build({ type: RecordType.symptoms, section: 'SCT6' });
  areas.slice(0, MOST_LBDS).forEach((area, index) => {
    LBD.write(record, { id: 'LBD', size: LBD.byteLength, ...area }, FIRST_LBD + index * LBD.byteLength);
  });
  return [record, ...lbdRecords(areas.slice(MOST_LBDS))];
}

/** None unless it is a record of LBDs. */
export function areasNamedIn(record: Buffer): NamedArea[] {
  if (RECORD.type.get(record) !== RecordType.symptoms || isSymptomRecord(record)) return [];
  const slots = Array.from({ length: MOST_LBDS }, (_, index) => LBD.read(record, FIRST_LBD + index * LBD.byteLength));
  const unused = slots.findIndex(({ id }) => id !== 'LBD');
  return unused < 0 ? slots : slots.slice(0, unused);
}

export const endRecord = (): Buffer => RECORD.build({ type: RecordType.end });
export const unusedRecord = (): Buffer => RECORD.build({ type: RecordType.unused, remark: '**** UNUSED ****' });

export function isSymptomRecord(record: Buffer): boolean {
  return RECORD.type.get(record) === RecordType.symptoms && RECORD.section.get(record) === 'SR';
}

export function symptomsOf(record: Buffer): Map<string, string> {
  const start = SYMPTOM_BASE + SYMPTOMS.symptomOffset.get(record);
  const text = NAMES.printable(record.subarray(start, start + SYMPTOMS.symptomBytes.get(record)));
  return new Map([...text.matchAll(/([^ =]+)=(\S*)/g)].map(([, key, value]) => [key, value]));
}
