// The image files of a set of volumes, whose changed tracks are committed together.
import { type HostFile, type HostFiles, openIfWritable, syncFolderOf, withFile } from '../host-files.js';
import { emptyCompressedImage } from './compressed-image.js';
import type { DiskImage } from './image.js';
import { openDiskImage } from './image-kind.js';
import { Journal } from './journal.js';
import { TrackDamage } from './track.js';
import { TrackCache } from './track-cache.js';
import { UndoLog } from './undo-log.js';
import { type TrackSource, Volume } from './volume.js';

interface Stored {
  readonly volume: Volume;
  readonly image: DiskImage;
  readonly own: boolean;
}

const undoLogOf = (files: HostFiles, journalPath: string): UndoLog => new UndoLog(files, `${journalPath}.undo`);

/** Finishes the commit that a process left unfinished, and takes back its all-or-nothing work. */
export function recoverImages(files: HostFiles, journalPath: string): void {
  new Journal(files, journalPath).recover();
  undoLogOf(files, journalPath).rollBack();
}

export class DiskStore {
  private readonly opened: HostFile[] = [];
  private readonly stored: Stored[] = [];
  private readonly journal: Journal;
  private undoLog: UndoLog | undefined;
  /** After a failed commit the images in memory are ahead of the files, so nothing more may be written. */
  private failure: unknown;
  private damage: Error | undefined;

  constructor(
    private readonly files: HostFiles,
    readonly journalPath: string,
    private readonly cache: TrackCache = new TrackCache(),
  ) {
    this.journal = new Journal(files, journalPath);
    recoverImages(files, journalPath);
  }

  get changedBytes(): number {
    let bytes = 0;
    for (const { volume } of this.stored) bytes += volume.changedBytes;
    return bytes;
  }

  /** After `close`: the host has failed, and the images may be torn until the next start. */
  get needsRecovery(): boolean {
    return this.failure !== undefined || this.undoLog !== undefined;
  }

  /**
   * A volume whose changes go to its file with each commit. A damaged image is read as far as it goes, and not written.
   * `refusal` is for the installation's own images, in which large updates are staged. A damaged one is not used at
   * all: that error is thrown at once or, for a track found later, by `requireSound`.
   */
  open(path: string, refusal?: (damage: string) => Error): Volume {
    const writable = openIfWritable(this.files, path);
    const file = writable ?? this.files.open(path, 'read');
    this.opened.push(file);
    const image = openDiskImage(file);
    const damage = image.findDamage();
    if (damage && refusal) throw refusal(damage);
    const volume = new Volume(this.sourceOf(image, refusal), this.cache);
    if (refusal) this.requireFirstTrack(volume);
    volume.writeProtection = damage ?? (writable ? undefined : `${path}: the file is read-only`);
    this.stored.push({ volume, image, own: refusal !== undefined });
    return volume;
  }

  requireSound(): void {
    if (this.failure ?? this.damage) throw this.failure ?? this.damage;
  }

  commit(): void {
    this.requireSound();
    const changed = this.stored.filter(
      ({ volume, image, own }) => volume.changed.size > 0 || (own && image.leftOpen && !volume.writeProtection),
    );
    if (changed.length === 0) return;
    try {
      const changes = changed.map(({ volume, image }) => image.plan(volume.changed));
      this.undoLog?.save(changes);
      this.journal.commit(changes);
    } catch (error) {
      throw (this.failure = error);
    }
    for (const { volume } of changed) volume.committed();
  }

  /** All later commits are taken back, by `close` or by the next start, unless `keepWork` is called. */
  beginWork(): void {
    this.commit();
    this.undoLog = undoLogOf(this.files, this.journalPath);
  }

  keepWork(): void {
    this.commit();
    this.undoLog?.discard();
    this.undoLog = undefined;
  }

  /** What was not committed is lost, as in a power failure. */
  close(): void {
    for (const file of this.opened.splice(0)) file.close();
    this.journal.close();
    if (this.undoLog) recoverImages(this.files, this.journalPath);
    this.undoLog = undefined;
  }

  /** Or the volume would merely seem to have no label. */
  private requireFirstTrack(volume: Volume): void {
    try {
      volume.read(0);
    } catch (error) {
      throw this.damage ?? error;
    }
  }

  private sourceOf(image: DiskImage, refusal: ((damage: string) => Error) | undefined): TrackSource {
    return {
      geometry: image.geometry,
      readPart: image.readPart?.bind(image),
      read: (number, room) => {
        try {
          return image.read(number, room);
        } catch (error) {
          if (error instanceof TrackDamage) this.damage ??= refusal?.(error.message);
          throw error;
        }
      },
      // An undo log promises the files back byte for byte, and knows only of what commits write.
      stage: (number, track) =>
        refusal !== undefined &&
        !(this.undoLog ?? this.failure ?? this.damage) &&
        image.stage?.(number, track) === true,
    };
  }
}

/** Writes a volume that was made in memory to a new compressed image, which appears whole or not at all. */
export function saveVolume(files: HostFiles, path: string, volume: Volume): void {
  const partial = `${path}.partial`;
  files.remove(partial);
  withFile(files, partial, 'exclusive', (file) => {
    file.write(0, emptyCompressedImage(volume.geometry));
    for (const { position, bytes } of openDiskImage(file).plan(volume.changed).writes) file.write(position, bytes);
    file.sync();
  });
  files.rename(partial, path);
  syncFolderOf(files, path);
}
