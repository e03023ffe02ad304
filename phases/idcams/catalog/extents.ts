// The extents that FILE(filename) stands for in DEFINE.
import type { Macros, VolumeExtent } from '../../../src/api/index.js';
import { CommandFailure } from '../frame/command.js';
import { MESSAGES } from './messages.js';

/** Where the EXTENT statements of FILE(filename) put something. One without a volser is on the volume of the one before. */
export function extentsOf(vse: Macros, filename: string, volumes: readonly string[] | undefined): VolumeExtent[] {
  const label = vse.label(filename);
  let volser = volumes?.[0];
  const extents = (label?.kind === 'DLBL' ? label.extents : []).map((extent) => {
    const { start, count } = extent;
    volser = extent.volser ?? volser;
    if (volser === undefined || start === undefined || !count) {
      throw new CommandFailure(MESSAGES.noExtents({ filename }));
    }
    return { volser, start, count };
  });
  if (extents.length === 0) throw new CommandFailure(MESSAGES.noExtents({ filename }));
  const used = new Set(extents.map((extent) => extent.volser));
  if (volumes && (used.size !== new Set(volumes).size || volumes.some((named) => !used.has(named)))) {
    throw new CommandFailure(MESSAGES.otherVolume({ filename }));
  }
  return extents;
}
