// A record of an alternate index. This layout is IBM's.
//
//   0  1  X'00' the pointers are RBAs, X'01' they are prime keys
//   1  1  length of a pointer
//   2  2  number of pointers
//   4  1  length of the alternate key
//   5     the alternate key, and then the pointers
import { flag, layout, u16, u8 } from '../../machine/layout.js';
import { FormatDamage } from './control-interval.js';
import { compareKeys } from './keys.js';

export const AIX_HEADER = layout(5, { primeKeys: flag(0, 0x01), pointerBytes: u8(1), count: u16(2), keyLength: u8(4) });
export const MOST_AIX_POINTERS = 0x7fff;
export const RBA_BYTES = 4;

export interface AixRecord {
  /** Whether the pointers are prime keys of a KSDS, or RBAs of an ESDS. */
  readonly primeKeys: boolean;
  readonly key: Buffer;
  /** At least one, in the order in which they were added. */
  readonly pointers: readonly Buffer[];
}

export function rbaPointer(rba: number): Buffer {
  const pointer = Buffer.allocUnsafe(RBA_BYTES);
  pointer.writeUInt32BE(rba);
  return pointer;
}

export function encodeAixRecord({ primeKeys, key, pointers }: AixRecord): Buffer {
  const header = { primeKeys, pointerBytes: pointers[0].length, count: pointers.length, keyLength: key.length };
  return Buffer.concat([AIX_HEADER.build(header), key, ...pointers]);
}

/** How many pointers a record has. Throws FormatDamage. */
export function pointerCount(record: Buffer): number {
  const count = AIX_HEADER.count.get(record);
  if (count === 0 || AIX_HEADER.pointerBytes.get(record) === 0 || pointerOffset(record, count) !== record.length) {
    throw new FormatDamage('the header of an alternate index record does not fit its length');
  }
  return count;
}

function pointerOffset(record: Buffer, index: number): number {
  return AIX_HEADER.byteLength + AIX_HEADER.keyLength.get(record) + index * AIX_HEADER.pointerBytes.get(record);
}

export function pointerAt(record: Buffer, index: number): Buffer {
  return record.subarray(pointerOffset(record, index), pointerOffset(record, index + 1));
}

/** -1 if the record lacks the pointer. */
export function indexOfPointer(record: Buffer, pointer: Buffer): number {
  for (let index = 0, count = pointerCount(record); index < count; index++) {
    if (compareKeys(record, pointerOffset(record, index), pointer) === 0) return index;
  }
  return -1;
}

/** A copy without the pointer at `index`, or with `pointer` put in there. */
export function splicePointer(record: Buffer, index: number, pointer?: Buffer): Buffer {
  const tail = record.subarray(pointerOffset(record, pointer ? index : index + 1));
  const copy = Buffer.concat([record.subarray(0, pointerOffset(record, index)), ...(pointer ? [pointer] : []), tail]);
  AIX_HEADER.count.set(copy, pointerCount(record) + (pointer ? 1 : -1));
  return copy;
}

/** The key and the pointers are views. Throws FormatDamage. */
export function decodeAixRecord(record: Buffer): AixRecord {
  const pointers = Array.from({ length: pointerCount(record) }, (_, index) => pointerAt(record, index));
  const key = record.subarray(AIX_HEADER.byteLength, pointerOffset(record, 0));
  return { primeKeys: AIX_HEADER.primeKeys.get(record), key, pointers };
}
