// A tersed file, as z/OS and z/VM write it too: HEADER, the codes (codes.ts), and zeros to fill the last record.
import { flag, layout, type MemberContent, u16, u32, u8 } from '../../src/api/index.js';
import { codesIn, codesToBytes, RECORD_MARK, TerseError } from './codes.js';
import { pack, unpack } from './pack.js';
import { unspack } from './spack.js';

const Method = { pack: 0x02, spack: 0x05 } as const;
const HEADER = layout(12, {
  method: u8(0),
  variable: flag(1, 0x01),
  /** One of the two lengths may be zero. */
  recordBytes: u16(2),
  longRecordBytes: u32(8),
});
const CARD_BYTES = 80;
/** A byte string is tersed as fixed records of one byte. */
const BYTE_STRING_RECORD = 1;
const MOST_SYMBOLS = 64 * 1024 * 1024;

const tooMuchOutput = (): TerseError => new TerseError('the output has more than 64 megabytes');

export function isTersed(bytes: Buffer): boolean {
  if (bytes.length <= HEADER.byteLength || bytes[HEADER.variable.offset] > 1) return false;
  const { method, recordBytes, longRecordBytes } = HEADER.read(bytes);
  return (method === Method.pack || method === Method.spack) && new Set([0, recordBytes, longRecordBytes]).size === 2;
}

function recordsOf(bytes: Buffer, length: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / length) }, (_, index) =>
    bytes.subarray(index * length, (index + 1) * length),
  );
}

export function terse(format: MemberContent['format'], bytes: Buffer): MemberContent {
  if (bytes.length > MOST_SYMBOLS) throw new TerseError('the input has more than 64 megabytes');
  const header = HEADER.build({
    method: Method.pack,
    recordBytes: format === 'bytes' ? BYTE_STRING_RECORD : CARD_BYTES,
  });
  const body = codesToBytes(pack(bytes));
  const padded = Buffer.concat([header, body], Math.ceil((header.length + body.length) / CARD_BYTES) * CARD_BYTES);
  return { format: 'records', records: recordsOf(padded, CARD_BYTES) };
}

/** The bytes, and the offset of each record mark among them. */
export function expand(tersed: Buffer): { bytes: Buffer; marks: number[] } {
  let bytes = Buffer.allocUnsafe(Math.min(MOST_SYMBOLS, 8 * tersed.length));
  let length = 0;
  const marks: number[] = [];
  const decode = HEADER.method.get(tersed) === Method.pack ? unpack : unspack;
  decode(codesIn(tersed.subarray(HEADER.byteLength)), (symbol) => {
    if (length + marks.length * CARD_BYTES >= MOST_SYMBOLS) throw tooMuchOutput();
    if (symbol === RECORD_MARK) return void marks.push(length);
    if (length === bytes.length) bytes = Buffer.concat([bytes], 2 * length);
    bytes[length++] = symbol - 1;
  });
  return { bytes: bytes.subarray(0, length), marks };
}

/** Records that are too long for a member are left for the library to refuse. */
export function unterse(tersed: Buffer): MemberContent {
  if (!isTersed(tersed)) throw new TerseError('the input is not tersed');
  const { variable, recordBytes, longRecordBytes } = HEADER.read(tersed);
  const length = recordBytes || longRecordBytes;
  const { bytes, marks } = expand(tersed);
  if (!variable) {
    if (length === BYTE_STRING_RECORD) return { format: 'bytes', records: [bytes] };
    // However short a record is, it becomes a card.
    if ((bytes.length / length) * CARD_BYTES > MOST_SYMBOLS) throw tooMuchOutput();
    return { format: 'records', records: recordsOf(bytes, length) };
  }
  const ends = [...marks, bytes.length];
  return { format: 'records', records: ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end)) };
}
