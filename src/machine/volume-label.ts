// As much of a disk's or a tape's VOL1 label as automatic volume recognition reads.
import { chars, layout } from './layout.js';

export const VOLUME_LABEL = layout(80, { id: chars(0, 4), volser: chars(4, 6) });

export function isVolumeLabel(bytes: Buffer, base = 0): boolean {
  return VOLUME_LABEL.id.get(bytes, base) === 'VOL1';
}
