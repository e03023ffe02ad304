// The AWS and HET tape formats. An image is a row of chunks, each behind this header (little-endian):
//
//   offset  length  content
//        0       2  bytes in this chunk
//        2       2  bytes in the chunk before it
//        4       1  X'80' starts a block, X'40' tape mark, X'20' ends a block; in HET also X'01' zlib, X'02' bzip2
//        5       1  X'80' zlib, as Bus-Tech's controllers write it
//
// A block is one chunk or several. HET compresses a block as a whole, before it is cut into chunks.
import { deflateSync, inflateSync } from 'node:zlib';
import { Compression, expandBzip2 } from '../disk/compressed-format.js';
import { layout, littleEndian, u8 } from '../layout.js';

export const CHUNK = layout(6, {
  bytes: littleEndian(0, 2),
  previousBytes: littleEndian(2, 2),
  flags: u8(4),
  busTechFlags: u8(5),
});
export const ChunkFlag = { first: 0x80, tapemark: 0x40, last: 0x20, unused: 0x1c, compression: 0x03 } as const;
export const LONGEST_CHUNK = 0xffff;
export const LONGEST_TAPE_BLOCK: number = 256 * 1024;
const BUS_TECH_ZLIB = 0x80;

export type ChunkHeader = ReturnType<typeof CHUNK.read>;

/** A tape's first header has no previous length, and flags that start a block or make a tape mark. */
export function startsTape(bytes: Buffer): boolean {
  if (bytes.length < CHUNK.byteLength) return false;
  const { previousBytes, flags } = CHUNK.read(bytes);
  return previousBytes === 0 && (flags & (ChunkFlag.first | ChunkFlag.tapemark)) !== 0 && !(flags & ChunkFlag.unused);
}

export function compressionOf({ flags, busTechFlags }: ChunkHeader): number {
  return flags & ChunkFlag.compression || (busTechFlags & BUS_TECH_ZLIB ? Compression.zlib : Compression.none);
}

/** Nothing if the data is not valid, or expands to more than a block can hold. */
export function expandBlock(compression: number, stored: Buffer): Buffer | undefined {
  try {
    if (compression === Compression.zlib) return inflateSync(stored, { maxOutputLength: LONGEST_TAPE_BLOCK });
    if (compression === Compression.bzip2) return expandBzip2(stored, LONGEST_TAPE_BLOCK);
  } catch {
    return undefined;
  }
  return compression === Compression.none ? stored : undefined;
}

/** A block stays as it is if deflating does not shorten it. */
export function compressBlock(block: Buffer): { compression: number; stored: Buffer } {
  const stored = deflateSync(block, { level: 1 });
  if (stored.length < block.length) return { compression: Compression.zlib, stored };
  return { compression: Compression.none, stored: block };
}
