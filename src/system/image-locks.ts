// The locks of a run on disk images that lie outside its installation's folder: those that are attached, and those that
// its definition or a symbolic link leads to. They go by an image's real path, so that every name meets the same lock.
import path from 'node:path';
import type { HostFiles } from '../machine/host-files.js';
import { DEFINITION_FILE } from './definition.js';
import { borrowFolder, lockImage, type Unlock } from './folder-lock.js';

export class ImageLocks {
  private readonly unlocks: Unlock[] = [];
  private readonly heldFolders = new Set<string>();

  /** The caller has locked `ownFolder`. */
  constructor(
    private readonly files: HostFiles,
    ownFolder?: string,
  ) {
    if (ownFolder !== undefined) this.heldFolders.add(files.realPath(ownFolder));
  }

  /** An image that is written, through `journal`, also keeps the installation in whose folder it lies from running. */
  take(image: string, journal: string | undefined): void {
    const { files } = this;
    const real = files.realPath(image);
    const folder = path.dirname(real);
    this.unlocks.push(lockImage(files, real, journal));
    if (journal === undefined || this.heldFolders.has(folder)) return;
    if (!files.kind(path.join(folder, DEFINITION_FILE))) return;
    this.unlocks.push(borrowFolder(files, folder, journal));
    this.heldFolders.add(folder);
  }

  /** One lock that cannot be given up does not keep the others. */
  release(asIfKilled: boolean | undefined): void {
    try {
      this.unlocks.pop()?.(asIfKilled);
    } finally {
      if (this.unlocks.length > 0) this.release(asIfKilled);
    }
  }
}
