// Tells from its first bytes what a host file is, so that a wrong one can be named for what it is.
import { isUtf8 } from 'node:buffer';
import { HostError } from '../errors.js';
import type { HostFile } from '../host-files.js';
import { startsTape } from '../tape/chunks.js';
import { isVolumeLabel } from '../volume-label.js';
import { CompressedImage } from './compressed-image.js';
import { FBA_BLOCK_BYTES } from './geometry.js';
import type { DiskImage } from './image.js';
import { PlainImage } from './plain-image.js';

export interface ImageKind {
  readonly medium: 'disk' | 'tape' | 'other';
  /** Completes "the file is". */
  readonly description: string;
  readonly open?: (file: HostFile) => DiskImage;
}

const other = (description: string): ImageKind => ({ medium: 'other', description });
const disk = (description: string, open: (file: HostFile) => DiskImage): ImageKind => ({
  medium: 'disk',
  description,
  open,
});

const PLAIN_FBA = disk('an FBA disk image', (file) => new PlainImage(file, 'fba'));
const SIGNATURES: readonly (readonly [RegExp, ImageKind])[] = [
  [/^CKD_C370/, disk('a compressed CKD disk image', (file) => new CompressedImage(file, 'ckd'))],
  [/^FBA_C370/, disk('a compressed FBA disk image', (file) => new CompressedImage(file, 'fba'))],
  [/^CKD_P370/, disk('a CKD disk image', (file) => new PlainImage(file, 'ckd'))],
  [/^(CKD|FBA)_S/, other('a Hercules shadow file, which must be merged into its base image first')],
  [/^(CKD|FBA)_[PC]064/, other('a 64-bit Hercules disk image, which dasdcopy64 can convert to the 32-bit format')],
  [/^.\x8b/s, other('a gzip file, which must be unpacked first')],
  [/^BZh\d/, other('a bzip2 file, which must be unpacked first')],
  [/^PK[^ -~]{2}/, other('a zip archive, which must be unpacked first')],
];

export function imageKind(file: HostFile): ImageKind {
  const blocks = file.read(0, 2 * FBA_BLOCK_BYTES);
  const start = blocks.subarray(0, FBA_BLOCK_BYTES);
  const known = SIGNATURES.find(([signature]) => signature.test(start.toString('latin1', 0, 8)));
  if (known?.[1].medium === 'disk') return known[1];
  // An FBA image has no header, and its IPL record can look like anything, so its volume label comes first.
  if (isVolumeLabel(blocks, FBA_BLOCK_BYTES)) return PLAIN_FBA;
  if (startsTape(start)) return { medium: 'tape', description: 'a tape image' };
  if (known) return known[1];
  if (start.length === 0) return other('empty');
  if (!start.includes(0) && isUtf8(start)) return other('a text file');
  if (file.size() % FBA_BLOCK_BYTES === 0) return PLAIN_FBA;
  return other('neither a disk image nor a tape image');
}

export function openDiskImage(file: HostFile): DiskImage {
  const { open, description } = imageKind(file);
  if (!open) throw new HostError(`${file.path}: a disk image is needed, and this file is ${description}`);
  return open(file);
}
