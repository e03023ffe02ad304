// Keeps a second process away from an installation or a disk image. Each process makes a file that is named after
// it, and only then looks for those of others, so two can never both get in. That of a dead process is removed.
// An image's lock file holds the relative path of the journal that its commits go through, since whoever attaches
// the image after a kill must replay that journal first. So does that of a folder whose image another one uses.
// Such paths are between real paths, or `..` would lead elsewhere from a symbolic link.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { recoverImages } from '../machine/disk/disk-store.js';
import { HostError } from '../machine/errors.js';
import { type HostFiles, readWhole, syncFolderOf, withFile } from '../machine/host-files.js';

export const JOURNAL_FILE = 'journal';
const FOLDER_LOCK = 'vse.lock';
const HOLDER = /^[1-9]\d*(-\d+)?$/;

/** `asIfKilled` leaves the lock file under the name of no process, to lead the next user to the journal. */
export type Unlock = (asIfKilled?: boolean) => void;

/** A process id and, where the host tells, when that process started, since ids are used again. Nothing if it is gone. */
function identityOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return undefined;
  }
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return state === 'Z' ? undefined : `${pid}-${fields[18]}`;
  } catch {
    return String(pid);
  }
}

const ownLockFile = (stem: string): string => `${stem}.${identityOf(process.pid)}`;

function holdersOf(files: HostFiles, stem: string): string[] {
  const prefix = `${path.basename(stem)}.`;
  const names = files.list(path.dirname(stem)).filter((name) => name.startsWith(prefix));
  return names.map((name) => name.slice(prefix.length)).filter((holder) => HOLDER.test(holder));
}

/** Takes the lock, or gives the id of the living process that has it. */
function lock(files: HostFiles, stem: string): Unlock | number {
  const own = ownLockFile(stem);
  if (files.kind(own)) return process.pid;
  files.open(own, 'exclusive').close();
  const unlock: Unlock = (asIfKilled) =>
    asIfKilled ? files.rename(own, `${stem}.${process.pid}-0`) : files.remove(own);
  const others = holdersOf(files, stem).filter((holder) => `${stem}.${holder}` !== own);
  const living = others.find((holder) => identityOf(parseInt(holder, 10)) === holder);
  if (living !== undefined) {
    unlock();
    return parseInt(living, 10);
  }
  try {
    for (const holder of others) takeOver(files, `${stem}.${holder}`);
  } catch (error) {
    unlock();
    throw error;
  }
  return unlock;
}

function takeOver(files: HostFiles, deadLock: string): void {
  const journal = path.resolve(path.dirname(deadLock), readWhole(files, deadLock).toString());
  if (/[./\\]journal$/.test(journal) && files.kind(journal) !== 'folder' && files.kind(path.dirname(journal))) {
    const ofFolder = path.basename(journal) === JOURNAL_FILE;
    const unlock = lock(files, journal.slice(0, -JOURNAL_FILE.length) + (ofFolder ? FOLDER_LOCK : 'lock'));
    // A living process that has the journal's owner has replayed it.
    if (typeof unlock !== 'number') {
      try {
        recoverImages(files, journal);
      } finally {
        unlock();
      }
    }
  }
  files.remove(deadLock);
}

export function lockFolder(files: HostFiles, folder: string): Unlock {
  const outcome = lock(files, path.join(files.realPath(folder), FOLDER_LOCK));
  if (typeof outcome !== 'number') return outcome;
  throw new HostError(
    `${folder}: the installation is in use by process ${outcome}; if that is a console, use vse submit`,
  );
}

/** Where a run without --system keeps its journal: beside the first disk that it may write. */
export const journalBeside = (image: string): string => `${image}.${JOURNAL_FILE}`;

/**
 * Makes an image whole, if its last user was killed, and keeps others from it if it is to be written through a journal.
 * One in a folder that cannot be written goes without a lock.
 */
export function lockImage(files: HostFiles, image: string, journal: string | undefined): Unlock {
  const stem = `${image}.lock`;
  const quiet = holdersOf(files, stem).length === 0 && !files.kind(journalBeside(image));
  if (quiet && journal === undefined) return () => undefined;
  let unlock: Unlock | number;
  try {
    unlock = lock(files, stem);
  } catch (error) {
    if (quiet && error instanceof HostError) return () => undefined;
    throw error;
  }
  if (typeof unlock === 'number') throw new HostError(`${image}: the image is in use by process ${unlock}`);
  return handOver(files, stem, unlock, journalBeside(image), journal);
}

/** For writing an image of another installation through `journal`: that one must not run, nor have a commit half done. */
export function borrowFolder(files: HostFiles, folder: string, journal: string): Unlock {
  const stem = path.join(folder, FOLDER_LOCK);
  const unlock = lock(files, stem);
  if (typeof unlock !== 'number') return handOver(files, stem, unlock, path.join(folder, JOURNAL_FILE), journal);
  throw new HostError(
    `${folder}: the installation is in use by process ${unlock}, so its images cannot be used elsewhere`,
  );
}

/** With the lock taken: replays the journal that was used before, and names the one that is used from now on. */
function handOver(files: HostFiles, stem: string, unlock: Unlock, before: string, journal: string | undefined): Unlock {
  const own = ownLockFile(stem);
  try {
    recoverImages(files, before);
    withFile(files, own, 'update', (file) => {
      file.write(0, Buffer.from(journal === undefined ? '' : path.relative(path.dirname(stem), journal)));
      file.sync();
    });
    syncFolderOf(files, own);
  } catch (error) {
    unlock();
    throw error;
  }
  return unlock;
}
