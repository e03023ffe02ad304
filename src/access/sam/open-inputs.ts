// Keeps a program from writing over a file that it is still reading. Two labels or two logical units may lead to one
// file, and an expiration date of today does not protect it. Other partitions are not kept away, as on a real system.
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { Unit } from '../../supervisor/io/units.js';
import { SamError } from '../sam-error.js';
import type { FileLabel } from '../vtoc/vtoc.js';
import type { BlockSource } from './file.js';
import { SAM_MESSAGES } from './messages.js';

export interface PlacedSource extends BlockSource {
  /** Whether blocks that are yet to be read lie on this tape drive, or in this file of this disk. */
  stillNeeds(unit: Unit, file?: FileLabel): boolean;
}

/** A work file is known by its extents, since several may have one file id, and then only the last has a label. */
export interface WorkSpace {
  readonly filename: string;
  covers(unit: Unit, extent: Extent): boolean;
}

/** `partition.component(OpenInputs)` */
export class OpenInputs {
  /** Of the work files that are open. */
  readonly workSpaces = new Set<WorkSpace>();
  private readonly sources = new Set<PlacedSource>();

  /** Until the source is closed. */
  protect(source: PlacedSource): void {
    const close = source.close.bind(source);
    this.sources.add(source);
    source.close = (task) => {
      this.sources.delete(source);
      return close(task);
    };
  }

  /** `output` names the file that is about to take the drive, or the place of `file`. */
  refuseOverwriting(output: string, unit: Unit, file?: FileLabel): void {
    for (const source of this.sources) {
      if (source.stillNeeds(unit, file)) {
        throw new SamError(SAM_MESSAGES.overwritesInput({ file: output, input: source.name }));
      }
    }
  }

  /** `output` names the file that is about to take the extent. */
  refuseOverlaying(output: string, unit: Unit, extent: Extent): void {
    const work = [...this.workSpaces].find((space) => space.covers(unit, extent));
    if (work) throw new SamError(SAM_MESSAGES.overwritesInput({ file: output, input: `WORK FILE ${work.filename}` }));
  }
}
