// The librarian's services on one library, for the task that opened it. Here a sublibrary goes by its own name
// (CONFIG) and a member by NAME.TYPE. Each call is complete in itself, holds no lock afterwards, and throws a
// LibraryError if it is refused.
import type { Svc, Task } from '../../supervisor/task.js';
import { fileIdOf } from '../sam/disk-volumes.js';
import { BLANK_ENTRY, type Entry, type Sublibrary } from './directory.js';
import { type MemberContent, readContent, writeContent } from './content.js';
import { EntryKind } from './format.js';
import type {
  CatalogOptions,
  LibraryStatus,
  Member,
  MemberInfo,
  SublibraryInfo,
  SublibraryOptions,
} from './interface.js';
import { LibraryFile } from './library-file.js';
import { inDirectoryOrder, isMemberName, isSimpleName, LibraryError } from './names.js';
import { blocksIn, type LibraryStore } from './store.js';

export type { Member, MemberInfo } from './interface.js';

export class Library {
  readonly #task: Task;
  readonly #file: LibraryFile;

  /** Looks up the DLBL of that name, and does no I/O. With `searching` it can only be read, and the VTOC is spared. */
  constructor(
    task: Task,
    readonly name: string,
    searching = false,
  ) {
    this.#task = task;
    this.#file = new LibraryFile(task, name, searching);
  }

  /** Makes an empty library in the place that its label gives. */
  define({ replace = false, mostExtents = 16 }: { replace?: boolean; mostExtents?: 16 | 32 } = {}): Svc {
    return this.#task.uninterrupted(this.#file.define(replace, mostExtents));
  }

  delete(): Svc {
    return this.#task.uninterrupted(this.#file.remove());
  }

  status(): Svc<LibraryStatus> {
    const { label } = this.#file;
    return this.#look(({ header, usedBlocks, space, directory }) => ({
      fileId: fileIdOf(label),
      inVsamSpace: label.code === 'VSAM',
      created: header.created,
      mostExtents: header.mostExtents,
      blocks: space.blocks,
      usedBlocks,
      extents: space.extents.map(({ unit: { device }, extent }) => ({
        volser: device.volser ?? '',
        deviceType: device.typeName,
        ...extent,
      })),
      sublibraries: inDirectoryOrder([...directory.sublibraries.values()].map(describe), ({ name }) => name.padEnd(8)),
    }));
  }

  defineSublibrary(sublibrary: string, { replace, resetLock, reuse }: SublibraryOptions = {}): Svc {
    const entry = { ...BLANK_ENTRY, kind: EntryKind.sublibrary, sublibrary, reuseImmediate: reuse === 'IMMEDIATE' };
    return this.#edit((store) => {
      const old = replace ? store.directory.sublibraries.get(sublibrary) : undefined;
      if (old) this.#remove(store, old.entry, resetLock ? [] : old.members.values());
      this.#requireNew(store, sublibrary);
      store.directory.apply({ ...entry, created: this.#task.clock.timeOfDay });
    });
  }

  changeSublibrary(sublibrary: string, reuse: SublibraryInfo['reuse']): Svc {
    return this.#edit((store) =>
      store.directory.apply({ ...this.#sublibrary(store, sublibrary).entry, reuseImmediate: reuse === 'IMMEDIATE' }),
    );
  }

  renameSublibrary(from: string, to: string): Svc {
    return this.#edit((store) => {
      const { entry, members } = this.#sublibrary(store, from);
      this.#requireNew(store, to);
      this.#remove(store, entry, members.values());
      for (const each of [entry, ...members.values()]) store.directory.apply({ ...each, sublibrary: to });
    });
  }

  deleteSublibrary(sublibrary: string): Svc {
    return this.#edit((store) => {
      const { entry, members } = this.#sublibrary(store, sublibrary);
      this.#remove(store, entry, members.values());
    });
  }

  /** In the order of type, then name. */
  members(sublibrary: string): Svc<MemberInfo[]> {
    return this.#look((store) => {
      const entries = this.#sublibrary(store, sublibrary).members.values();
      const ordered = inDirectoryOrder(entries, ({ name, type }) => type.padEnd(8) + name.padEnd(8));
      return ordered.map((entry) => this.#infoOf(entry));
    });
  }

  find(sublibrary: string, member: string): Svc<MemberInfo | undefined> {
    return this.#look((store) => {
      const entry = this.#sublibrary(store, sublibrary).members.get(member);
      return entry && this.#infoOf(entry);
    });
  }

  /** The whole member, or nothing if there is none of that name. */
  read(sublibrary: string, member: string): Svc<Member | undefined> {
    return this.#file.read((store) => this.#read(store, this.#sublibrary(store, sublibrary).members.get(member)));
  }

  /** For a member of any size: hands over its records, or pieces of its byte string, under the library's lock. */
  scan(sublibrary: string, member: string, take: (record: Buffer) => void): Svc {
    return this.#file.read((store) => readContent(this.#task, store, this.#member(store, sublibrary, member), take));
  }

  /** A part of a byte string; shorter than asked for at its end. */
  readBytes(sublibrary: string, member: string, offset: number, length: number): Svc<Buffer> {
    if (!(Number.isInteger(offset) && offset >= 0 && length >= 0)) {
      throw new RangeError('a part has an offset and a length');
    }
    return this.#file.read((store) => {
      const entry = this.#member(store, sublibrary, member);
      if (!entry.byteString) throw new LibraryError('invalid', `member ${member} is not a byte string`);
      return store.read(this.#task, entry, offset, length);
    });
  }

  /** The content is taken piece by piece under the library's lock. If taking it throws, the old member stays. */
  catalog(sublibrary: string, member: string, content: MemberContent, options: CatalogOptions = {}): Svc<MemberInfo> {
    return this.#file.change((store) => this.#catalog(store, sublibrary, member, content, options));
  }

  rename(sublibrary: string, from: string, to: string): Svc {
    return this.#edit((store) => {
      const entry = this.#member(store, sublibrary, from);
      if (this.#sublibrary(store, sublibrary).members.has(to)) throw this.#exists(sublibrary, to);
      const renamed = { ...entry, ...partsOf(to) };
      this.#remove(store, entry, [entry]);
      store.directory.apply(renamed);
    });
  }

  deleteMember(sublibrary: string, member: string): Svc {
    return this.#edit((store) => {
      const entry = this.#member(store, sublibrary, member);
      this.#remove(store, entry, [entry]);
    });
  }

  /** A locked member cannot be replaced, renamed or deleted. The lock is kept in the directory until `unlock`. */
  lock(sublibrary: string, member: string, lockId: string): Svc {
    return this.#edit((store) => {
      if (!isSimpleName(lockId)) throw new LibraryError('invalid', `${lockId} is not a lock id`);
      const entry = this.#member(store, sublibrary, member);
      refuseLocked([entry]);
      store.directory.apply({ ...entry, lockId });
    });
  }

  /** False if the member was not locked. */
  unlock(sublibrary: string, member: string, lockId: string): Svc<boolean> {
    return this.#edit((store) => {
      const entry = this.#member(store, sublibrary, member);
      if (entry.lockId === lockId) store.directory.apply({ ...entry, lockId: '' });
      else refuseLocked([entry]);
      return entry.lockId === lockId;
    });
  }

  #look<Result>(work: (store: LibraryStore) => Result): Svc<Result> {
    return this.#file.read((store) => withoutIo(work, store));
  }

  #edit<Result>(work: (store: LibraryStore) => Result): Svc<Result> {
    return this.#file.change((store) => withoutIo(work, store));
  }

  *#read(store: LibraryStore, entry: Entry | undefined): Svc<Member | undefined> {
    if (!entry) return undefined;
    const records: Buffer[] = [];
    if (entry.byteString) records.push(yield* store.read(this.#task, entry));
    else yield* readContent(this.#task, store, entry, (record) => records.push(record));
    return { ...this.#infoOf(entry), records };
  }

  *#catalog(
    store: LibraryStore,
    sublibrary: string,
    member: string,
    content: MemberContent,
    options: CatalogOptions,
  ): Svc<MemberInfo> {
    const { replace, resetLock, sysiptData = false, lockId = '', dates } = options;
    const old = this.#sublibrary(store, sublibrary).members.get(member);
    if (old && !replace) throw this.#exists(sublibrary, member);
    if (old && !resetLock) refuseLocked([old]);
    const now = this.#task.clock.timeOfDay;
    const { created, updated = 0 } = dates ?? (old ? { created: old.created, updated: now } : { created: now });
    const described = { kind: EntryKind.member, sublibrary, ...partsOf(member), sysiptData, lockId, created, updated };
    const entry = { ...BLANK_ENTRY, ...described, ...(yield* writeContent(this.#task, store, content)) };
    store.directory.apply(entry);
    return this.#infoOf(entry);
  }

  #remove(store: LibraryStore, entry: Entry, protecting: Iterable<Entry>): void {
    refuseLocked(protecting);
    store.directory.remove(entry);
  }

  #sublibrary({ directory }: LibraryStore, name: string): Sublibrary {
    const sublibrary = directory.sublibraries.get(name);
    if (!sublibrary) throw new LibraryError('no-sublibrary', `sublibrary ${this.name}.${name} does not exist`);
    return sublibrary;
  }

  #requireNew({ directory }: LibraryStore, name: string): void {
    if (!isSimpleName(name)) throw new LibraryError('invalid', `${name} is not a sublibrary name`);
    if (directory.sublibraries.has(name)) {
      throw new LibraryError('exists', `sublibrary ${this.name}.${name} exists already`);
    }
  }

  #member(store: LibraryStore, sublibrary: string, member: string): Entry {
    const entry = this.#sublibrary(store, sublibrary).members.get(member);
    if (!entry) throw new LibraryError('no-member', `member ${member} is not in ${this.name}.${sublibrary}`);
    return entry;
  }

  #exists(sublibrary: string, member: string): LibraryError {
    return new LibraryError('exists', `member ${member} exists already in ${this.name}.${sublibrary}`);
  }

  #infoOf({ sublibrary, name, type, byteString, size, runs, created, updated, sysiptData, lockId }: Entry): MemberInfo {
    return {
      sublibrary: `${this.name}.${sublibrary}`,
      name,
      type,
      format: byteString ? 'bytes' : 'records',
      size,
      blocks: blocksIn(runs),
      contiguous: runs.length <= 1,
      created,
      updated: updated || undefined,
      sysiptData,
      lockId: lockId || undefined,
    };
  }
}

function* withoutIo<Result>(work: (store: LibraryStore) => Result, store: LibraryStore): Svc<Result> {
  return work(store);
}

function partsOf(member: string): { name: string; type: string } {
  if (!isMemberName(member)) throw new LibraryError('invalid', `${member} is not a member name and type`);
  const [name, type] = member.split('.');
  return { name, type };
}

function refuseLocked(entries: Iterable<Entry>): void {
  for (const { name, type, lockId } of entries) {
    if (lockId) throw new LibraryError('locked', `member ${name}.${type} is locked with lock id ${lockId}`);
  }
}

function describe({ entry, members }: Sublibrary): SublibraryInfo {
  const entries = [...members.values()];
  return {
    name: entry.sublibrary,
    created: entry.created,
    reuse: entry.reuseImmediate ? 'IMMEDIATE' : 'AUTOMATIC',
    members: entries.length,
    lockedMembers: entries.filter(({ lockId }) => lockId).length,
    blocks: blocksIn(entries.flatMap(({ runs }) => runs)),
  };
}
