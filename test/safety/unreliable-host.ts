// Host files in memory that fail at a chosen step, and that know what a power failure of the host would keep:
// of a file what was synced and any of the later writes, and of a folder the names as they were at its last sync.
import path from 'node:path';
import { HostError } from '../../src/machine/errors.js';
import type { HostFile, HostFiles, OpenMode } from '../../src/machine/host-files.js';
import type { Chance } from '../support/chance.js';

export const FAULTS = ['a failed step', 'a full disk', 'a short write', 'a torn write', 'a power failure'] as const;
export type Fault = (typeof FAULTS)[number];
type Edit = (bytes: Buffer) => Buffer;

/** Its buffers are never changed in place, so copies can share them. */
interface Content {
  now: Buffer;
  synced: Buffer;
  unsynced: Edit[];
}

const resized = (bytes: Buffer, size: number) => Buffer.concat([bytes], size);
const writing =
  (position: number, data: Buffer): Edit =>
  (bytes) => {
    const result = resized(bytes, Math.max(bytes.length, position + data.length));
    data.copy(result, position);
    return result;
  };

export class UnreliableHost implements HostFiles {
  /** How many writes, truncations, syncs, creations, renames and removals there have been. */
  steps = 0;
  private names = new Map<string, Content>();
  private syncedNames = new Map<string, Content>();
  private plan: { step: number; fault?: Fault } = { step: Infinity };

  /** The same files after a kill or, given a Chance, after a power failure. It fails as planned. */
  restarted(plan = { step: Infinity } as UnreliableHost['plan'], powerFailure?: Chance): UnreliableHost {
    const host = new UnreliableHost();
    for (const [name, { now, synced, unsynced }] of powerFailure?.oneIn(2) ? this.syncedNames : this.names) {
      const kept = powerFailure && unsynced.filter(() => powerFailure.oneIn(2));
      const bytes = kept?.reduce((each, edit) => edit(each), synced) ?? now;
      // The process that had the lock is this one, and must look dead.
      host.names.set(name.replace(/(\.lock\.\d+).*/, '$1-1'), { now: bytes, synced: bytes, unsynced: [] });
    }
    host.syncedNames = new Map(host.names);
    host.plan = plan;
    return host;
  }

  kind(name: string) {
    if (this.names.has(name)) return 'file';
    return this.list(name).length > 0 ? 'folder' : undefined;
  }

  realPath(name: string) {
    return name;
  }

  list(folder: string) {
    const inside = [...this.names.keys()].filter((name) => name.startsWith(`${folder}/`));
    return [...new Set(inside.map((name) => name.slice(folder.length + 1).split('/')[0]))].sort();
  }

  makeFolder() {}

  rename(from: string, to: string) {
    this.step();
    this.names.set(to, this.names.get(from)!);
    this.names.delete(from);
  }

  remove(name: string) {
    this.step();
    this.names.delete(name);
  }

  open(name: string, mode: OpenMode): HostFile {
    if (this.kind(name) === 'folder') return { sync: () => this.syncFolder(name), close() {} } as HostFile;
    if (!this.names.has(name)) {
      if (mode === 'read' || mode === 'update') throw new HostError(`${name}: no such file or folder`);
      this.step();
      this.names.set(name, { now: Buffer.alloc(0), synced: Buffer.alloc(0), unsynced: [] });
    }
    const content = this.names.get(name)!;
    const change = (edit: Edit) => {
      content.now = edit(content.now);
      content.unsynced.push(edit);
    };
    return {
      path: name,
      size: () => content.now.length,
      read: (position, length) => Buffer.from(content.now.subarray(position, position + length)),
      write: (position, bytes) => {
        const spoil = (left: (data: Buffer) => Buffer) => change(writing(position, left(Buffer.from(bytes))));
        this.step(spoil, position + bytes.length > content.now.length);
        change(writing(position, Buffer.from(bytes)));
      },
      truncate: (size) => {
        this.step();
        change((bytes) => resized(bytes, size));
      },
      sync: () => {
        this.step();
        Object.assign(content, { synced: content.now, unsynced: [] });
      },
      close() {},
    };
  }

  private syncFolder(folder: string) {
    this.step();
    const others = [...this.syncedNames].filter(([name]) => path.dirname(name) !== folder);
    this.syncedNames = new Map([...others, ...[...this.names].filter(([name]) => path.dirname(name) === folder)]);
  }

  /** After a failed step all works again, on a full disk all that takes no room, and otherwise the process is dead. */
  private step(spoil?: (left: (data: Buffer) => Buffer) => void, grows = false) {
    const { step, fault } = this.plan;
    const late = this.steps++ - step;
    if (late < 0 || (late > 0 && (fault === 'a failed step' || (fault === 'a full disk' && !grows)))) return;
    if (late === 0 && fault === 'a torn write') spoil?.((data) => data.fill(0, data.length >> 1));
    else if (late === 0 && fault !== 'a failed step') spoil?.((data) => data.subarray(0, data.length >> 1));
    throw new HostError(fault!);
  }
}
