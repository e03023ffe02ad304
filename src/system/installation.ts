// An installation: its definition, its volumes and its text procedures.
// A lasting one is a folder. A throwaway one is a copy-on-write view of the default volumes, or of a folder's.
import path from 'node:path';
import { initializedVolume } from '../access/vtoc/initialize.js';
import { DiskStore, saveVolume } from '../machine/disk/disk-store.js';
import { type Geometry, geometryNamed } from '../machine/disk/geometry.js';
import type { Volume } from '../machine/disk/volume.js';
import { HostError } from '../machine/errors.js';
import {
  type HostFiles,
  openIfWritable,
  readWhole,
  syncFolderOf,
  withFile,
  writeWhole,
} from '../machine/host-files.js';
import {
  type Definition,
  DEFINITION_FILE,
  type DeviceDefinition,
  type DiskDefinition,
  findConflict,
  imageFileOf,
  parseDefinition,
} from './definition.js';
import { JOURNAL_FILE, lockFolder } from './folder-lock.js';
import { HOST_FILES, packagePath } from './host.js';
import { ImageLocks } from './image-locks.js';

const LARGEST_TEXT_BYTES = 4 * 1024 * 1024;
const PROCEDURE_NAME = /^[A-Z0-9@#$]{1,8}$/;

export interface TextFile {
  readonly name: string;
  readonly path: string;
  readonly bytes: Buffer;
}

export abstract class Installation {
  private readonly volumes = new Map<DiskDefinition, Volume>();

  protected constructor(public definition: Definition) {}

  /** The folder that changes go to. A throwaway installation has none. */
  abstract readonly folder: string | undefined;
  /** Of a lasting one. Images from elsewhere are opened in it too, so that all are committed together. */
  abstract readonly store: DiskStore | undefined;
  /** Of a lasting one, whose `close` releases them. */
  abstract readonly imageLocks: ImageLocks | undefined;
  abstract close(): void;
  /** Whether changes to one of its disks go to the file with this real path. */
  abstract hasImage(realPath: string): boolean;
  /** A system's own procedure of that name, or else the one that all share. */
  abstract procedure(system: string, name: string): TextFile | undefined;
  protected abstract openVolume(disk: DiskDefinition): Volume;

  volume(disk: DiskDefinition): Volume {
    const volume = this.volumes.get(disk) ?? this.openVolume(disk);
    this.volumes.set(disk, volume);
    return volume;
  }

  /** Adds an empty disk. */
  addDisk(disk: DiskDefinition): void {
    this.redefine({ ...this.definition, disks: [...this.definition.disks, disk] });
  }

  addTape(tape: DeviceDefinition): void {
    this.redefine({ ...this.definition, tapes: [...this.definition.tapes, tape] });
  }

  /** A throwaway copy. This installation must not change while the copy is in use. */
  fork(): Installation {
    return new Throwaway(this.definition, this);
  }

  protected redefine(definition: Definition): void {
    const conflict = findConflict(definition);
    if (conflict) throw new HostError(conflict);
    this.definition = definition;
  }
}

function emptyVolume(disk: DiskDefinition): Volume {
  return initializedVolume(geometryNamed(disk.type) as Geometry, disk.volser);
}

class Throwaway extends Installation {
  readonly folder = undefined;
  readonly store = undefined;
  readonly imageLocks = undefined;

  constructor(
    definition: Definition,
    private readonly base: Installation,
  ) {
    super(definition);
  }

  close(): void {}

  hasImage(): boolean {
    return false;
  }

  procedure(system: string, name: string): TextFile | undefined {
    return this.base.procedure(system, name);
  }

  protected openVolume(disk: DiskDefinition): Volume {
    return this.base.definition.disks.includes(disk) ? this.base.volume(disk).fork() : emptyVolume(disk);
  }
}

class Folder extends Installation {
  readonly store: DiskStore;
  readonly imageLocks: ImageLocks;
  private readonly realFolder: string;
  private readonly procedures = new Map<string, TextFile | undefined>();

  constructor(
    private readonly files: HostFiles,
    readonly folder: string,
    private readonly procedureFolder: string,
    private readonly unlock?: () => void,
  ) {
    super(readDefinition(files, folder));
    this.realFolder = files.realPath(folder);
    this.store = new DiskStore(files, path.join(this.realFolder, JOURNAL_FILE));
    this.imageLocks = new ImageLocks(files, folder);
  }

  close(): void {
    try {
      this.store.close();
    } finally {
      try {
        this.imageLocks.release(this.store.needsRecovery);
      } finally {
        this.unlock?.();
      }
    }
  }

  hasImage(realPath: string): boolean {
    return this.definition.disks.some((disk) => this.imageOf(disk) === realPath);
  }

  /** Keeps other processes from all its images. The folder's own lock does that for those that lie in it. */
  lockImages(): void {
    const images: string[] = [];
    for (const disk of this.definition.disks) {
      const image = this.imageOf(disk);
      if (images.includes(image)) throw new HostError(`two disks would share the file ${image}`);
      images.push(image);
      this.lockImage(image);
    }
  }

  procedure(system: string, name: string): TextFile | undefined {
    const key = `${system}/${name}`;
    if (!this.procedures.has(key) && PROCEDURE_NAME.test(name)) {
      const places = [key, name].map((place) => path.join(this.procedureFolder, `${place}.PROC`));
      const found = places.find((place) => this.files.kind(place) === 'file');
      this.procedures.set(
        key,
        found === undefined ? undefined : { name, path: found, bytes: readText(this.files, found) },
      );
    }
    return this.procedures.get(key);
  }

  override addDisk(disk: DiskDefinition): void {
    const conflict = findConflict({ ...this.definition, disks: [...this.definition.disks, disk] });
    if (conflict) throw new HostError(conflict);
    const image = this.imageOf(disk);
    if (this.hasImage(image)) throw new HostError(`two disks would share the file ${image}`);
    if (!this.files.kind(image)) saveVolume(this.files, image, emptyVolume(disk));
    this.lockImage(image);
    super.addDisk(disk);
  }

  protected override redefine(definition: Definition): void {
    super.redefine(definition);
    const target = path.join(this.folder, DEFINITION_FILE);
    writeDurably(this.files, `${target}.partial`, Buffer.from(`${JSON.stringify(definition, undefined, 2)}\n`));
    this.files.rename(`${target}.partial`, target);
    syncFolderOf(this.files, target);
  }

  protected openVolume(disk: DiskDefinition): Volume {
    const image = this.imageOf(disk);
    if (!this.files.kind(image)) {
      throw new HostError(
        `${image}: the image of ${disk.volser} is missing; restore it, or make an empty one with vse init`,
      );
    }
    const advice = 'restore the installation from a copy, or move this image away and read it with --attach';
    return this.store.open(image, (damage) => new HostError(`${damage}; ${advice}`));
  }

  private imageOf(disk: DiskDefinition): string {
    return this.files.realPath(path.resolve(this.folder, imageFileOf(disk)));
  }

  /** A file that cannot be written may serve many installations at once. */
  private lockImage(image: string): void {
    if (path.dirname(image) === this.realFolder || this.files.kind(image) !== 'file') return;
    const writable = openIfWritable(this.files, image);
    writable?.close();
    this.imageLocks.take(image, writable && this.store.journalPath);
  }
}

export function readDefinition(files: HostFiles, folder: string): Definition {
  const file = path.join(folder, DEFINITION_FILE);
  return parseDefinition(file, readText(files, file));
}

function readText(files: HostFiles, file: string): Buffer {
  if (withFile(files, file, 'read', (opened) => opened.size()) <= LARGEST_TEXT_BYTES) return readWhole(files, file);
  throw new HostError(`${file}: a definition or procedure has at most ${LARGEST_TEXT_BYTES} bytes`);
}

function writeDurably(files: HostFiles, target: string, bytes: Buffer): void {
  writeWhole(files, target, bytes);
  withFile(files, target, 'update', (file) => file.sync());
}

let packaged: Installation | undefined;

/** A fresh throwaway copy of the default installation, which the build made. */
export function defaultInstallation(): Installation {
  packaged ??= new Folder(HOST_FILES, packagePath('dist', 'volumes'), packagePath('jcl', 'system'));
  return packaged.fork();
}

/** The default definition and procedures on empty volumes, for the build to run the installation jobs on. */
export function blankInstallation(): Installation {
  const source = new Folder(HOST_FILES, packagePath('volumes'), packagePath('jcl', 'system'));
  const { definition } = source;
  return new Throwaway({ ...definition, disks: definition.disks.map((disk) => ({ ...disk })) }, source);
}

/** Opens a folder for this process alone. One that holds no installation gets the default one. */
export function openFolder(files: HostFiles, folder: string): Installation {
  if (files.kind(folder) === 'file') throw new HostError(`${folder}: is a file, and an installation is a folder`);
  const exists = (): boolean => files.kind(path.join(folder, DEFINITION_FILE)) !== undefined;
  // A newer format is refused before anything in the folder is touched.
  if (exists()) readDefinition(files, folder);
  files.makeFolder(folder);
  const unlock = lockFolder(files, folder);
  let installation: Folder | undefined;
  try {
    if (!exists()) install(files, folder);
    installation = new Folder(files, folder, path.join(folder, 'jcl'), unlock);
    installation.lockImages();
    return installation;
  } catch (error) {
    if (installation) installation.close();
    else unlock();
    throw error;
  }
}

/** Reads a folder that this process has opened elsewhere, on another thread, without changing it. */
export function viewFolder(files: HostFiles, folder: string): Installation {
  return new Folder(files, folder, path.join(folder, 'jcl')).fork();
}

/** `vse init`: writes the default installation, or gives an existing one the empty images that its definition lacks. */
export function initFolder(files: HostFiles, folder: string): { readonly created: boolean; readonly added: string[] } {
  const created = !files.kind(path.join(folder, DEFINITION_FILE));
  const installation = openFolder(files, folder);
  try {
    const imageOf = (disk: DiskDefinition): string => path.resolve(folder, imageFileOf(disk));
    const missing = installation.definition.disks.filter((disk) => !files.kind(imageOf(disk)));
    for (const disk of missing) saveVolume(files, imageOf(disk), emptyVolume(disk));
    return { created, added: missing.map((disk) => disk.volser) };
  } finally {
    installation.close();
  }
}

/** The definition goes in under another name first and gets its own last, so an interrupted copy is simply done again. */
function install(files: HostFiles, folder: string): void {
  const marker = path.join(folder, `${DEFINITION_FILE}.partial`);
  const copies = [
    ...filesUnder(packagePath('dist', 'volumes'), folder).filter(({ from }) => path.basename(from) !== DEFINITION_FILE),
    ...filesUnder(packagePath('jcl', 'system'), path.join(folder, 'jcl')),
  ];
  const names = [...copies.map(({ to }) => to), path.join(folder, JOURNAL_FILE)];
  const taken = files.kind(marker) ? undefined : names.find((name) => files.kind(name));
  if (taken) {
    throw new HostError(`${taken}: is in the way of a new installation, and ${folder} has no ${DEFINITION_FILE}`);
  }
  writeDurably(files, marker, readWhole(HOST_FILES, packagePath('dist', 'volumes', DEFINITION_FILE)));
  syncFolderOf(files, marker);
  for (const { from, to } of copies) {
    files.makeFolder(path.dirname(to));
    writeDurably(files, to, readWhole(HOST_FILES, from));
  }
  for (const to of new Map(copies.map((copy) => [path.dirname(copy.to), copy.to])).values()) syncFolderOf(files, to);
  files.rename(marker, path.join(folder, DEFINITION_FILE));
  syncFolderOf(files, marker);
}

function filesUnder(source: string, target: string): { from: string; to: string }[] {
  return HOST_FILES.list(source).flatMap((name) => {
    const from = path.join(source, name);
    const to = path.join(target, name);
    return HOST_FILES.kind(from) === 'folder' ? filesUnder(from, to) : [{ from, to }];
  });
}
