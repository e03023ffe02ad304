// The one interface to the host's files. `node:fs` and memfs both serve it through `hostFilesOver`.
// Every failure is a HostError that names the file.
import type * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { HostError, messageOf } from './errors.js';

export interface HostFile {
  readonly path: string;
  size(): number;
  /** Fewer bytes than asked for means the end of the file. They may be put at the start of `room`, which is large enough. */
  read(position: number, length: number, room?: Buffer): Buffer;
  write(position: number, bytes: Uint8Array): void;
  truncate(size: number): void;
  /** Returns when what was written would survive a power failure of the host. */
  sync(): void;
  close(): void;
}

/** `create` keeps a file that exists; `exclusive` fails on one. */
export type OpenMode = 'read' | 'update' | 'create' | 'exclusive';

export interface HostFiles {
  open(path: string, mode: OpenMode): HostFile;
  kind(path: string): 'file' | 'folder' | undefined;
  /** The absolute path without symbolic links, which is the same for all names of a file. The file need not exist. */
  realPath(path: string): string;
  /** The names in a folder, sorted. */
  list(folder: string): string[];
  makeFolder(path: string): void;
  rename(from: string, to: string): void;
  /** Removes a file or a whole folder, if it is there. */
  remove(path: string): void;
}

export type FileSystem = Pick<
  typeof fs,
  | 'constants'
  | 'openSync'
  | 'closeSync'
  | 'readSync'
  | 'writeSync'
  | 'fstatSync'
  | 'statSync'
  | 'realpathSync'
  | 'ftruncateSync'
  | 'fdatasyncSync'
  | 'readdirSync'
  | 'mkdirSync'
  | 'renameSync'
  | 'rmSync'
>;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'already exists',
  ENOSPC: 'the host disk is full',
  EROFS: 'the host file system is read-only',
};

function naming<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new HostError(`${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`);
  }
}

function openFile(system: FileSystem, path: string, mode: OpenMode): HostFile {
  const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL } = system.constants;
  const flags = { read: O_RDONLY, update: O_RDWR, create: O_RDWR | O_CREAT, exclusive: O_RDWR | O_CREAT | O_EXCL };
  const descriptor = naming(path, () => system.openSync(path, flags[mode], 0o666));
  return {
    path,
    size: () => naming(path, () => system.fstatSync(descriptor).size),
    read: (position, length, room) =>
      naming(path, () => {
        const bytes = room ?? Buffer.allocUnsafe(length);
        let done = 0;
        while (done < length) {
          const count = system.readSync(descriptor, bytes, done, length - done, position + done);
          if (count === 0) break;
          done += count;
        }
        return done === bytes.length ? bytes : bytes.subarray(0, done);
      }),
    write: (position, bytes) =>
      naming(path, () => {
        for (let done = 0; done < bytes.length;) {
          const count = system.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
          if (count === 0) throw new Error('the host accepts no more bytes');
          done += count;
        }
      }),
    truncate: (size) => naming(path, () => system.ftruncateSync(descriptor, size)),
    sync: () => naming(path, () => system.fdatasyncSync(descriptor)),
    close: () => naming(path, () => system.closeSync(descriptor)),
  };
}

function realPathOf(system: FileSystem, path: string): string {
  try {
    return system.realpathSync(path);
  } catch {
    // Why the file cannot be reached is told when it is opened.
    return dirname(path) === path ? path : join(realPathOf(system, dirname(path)), basename(path));
  }
}

export function hostFilesOver(system: FileSystem): HostFiles {
  return {
    open: (path, mode) => openFile(system, path, mode),
    kind: (path) => {
      const status = naming(path, () => system.statSync(path, { throwIfNoEntry: false }));
      return status && (status.isDirectory() ? 'folder' : 'file');
    },
    realPath: (path) => realPathOf(system, path),
    list: (folder) => naming(folder, () => system.readdirSync(folder).sort()),
    makeFolder: (path) => void naming(path, () => system.mkdirSync(path, { recursive: true })),
    rename: (from, to) => naming(to, () => system.renameSync(from, to)),
    remove: (path) => naming(path, () => system.rmSync(path, { force: true, recursive: true })),
  };
}

export function withFile<Result>(
  files: HostFiles,
  path: string,
  mode: OpenMode,
  use: (file: HostFile) => Result,
): Result {
  const file = files.open(path, mode);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

export function openIfWritable(files: HostFiles, path: string): HostFile | undefined {
  try {
    return files.open(path, 'update');
  } catch (error) {
    if (error instanceof HostError) return undefined;
    throw error;
  }
}

export function readWhole(files: HostFiles, path: string): Buffer {
  if (files.kind(path) === 'folder') throw new HostError(`${path}: ${CAUSES.EISDIR}`);
  return withFile(files, path, 'read', (file) => file.read(0, file.size()));
}

export function writeWhole(files: HostFiles, path: string, content: string | Uint8Array): void {
  writePieces(files, path, [content]);
}

export function writePieces(files: HostFiles, path: string, pieces: Iterable<string | Uint8Array>): void {
  withFile(files, path, 'create', (file) => {
    let size = 0;
    for (const piece of pieces) {
      const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
      file.write(size, bytes);
      size += bytes.length;
    }
    file.truncate(size);
  });
}

/** Returns when these files of one folder, their names and the folder's own would survive a power failure of the host. */
export function syncFiles(files: HostFiles, paths: readonly string[]): void {
  if (paths.length === 0) return;
  for (const path of paths) withFile(files, path, 'update', (file) => file.sync());
  syncFolderOf(files, paths[0]);
  syncFolderOf(files, dirname(paths[0]));
}

/** Makes the name of a new or renamed file survive a power failure of the host, which syncing the file need not. */
export function syncFolderOf(files: HostFiles, path: string): void {
  try {
    withFile(files, dirname(path), 'read', (folder) => folder.sync());
  } catch (error) {
    // Windows and some network file systems cannot sync a folder.
    if (!(error instanceof HostError)) throw error;
  }
}
