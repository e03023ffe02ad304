// Gives one task at a time its turn with a library: finds it by its label, locks it, and has its current state.
import { NAMES } from '../../machine/codepage.js';
import { assert } from '../../machine/errors.js';
import { chars, layout, u32 } from '../../machine/layout.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { EYE_CATCHER, HEADER } from './format.js';
import { isLibraryName, LibraryError } from './names.js';
import { type Placement, placementOf } from './placement.js';
import { LibrarySpace } from './space.js';
import { formatLibrary, type Header, LibraryStore, readHeader } from './store.js';

/** Labels of any name, on any system, that lead to the same place lead to the same lock. */
const LOCK_NAME = layout(12, { prefix: chars(0, 1), volser: chars(1, 6), start: u32(8) });
const SMALLEST_LIBRARY_BLOCKS = 4;

/** The directories that a system has read, by lock name. Each is tested against the header before it is used. */
class KnownStores {
  readonly byPlace = new Map<string, LibraryStore>();
}

export class LibraryFile {
  readonly label: DiskLabel;
  private readonly placement: Placement;
  private space: LibrarySpace | undefined;

  /** A `trusting` one is for reading only. */
  constructor(
    private readonly task: Task,
    readonly name: string,
    private readonly trusting: boolean,
  ) {
    if (!isLibraryName(name)) throw new LibraryError('invalid', `${name} is not a library name`);
    const label = task.system.labels.find(task.partition, name);
    if (label?.kind !== 'DLBL') throw new LibraryError('no-label', `there is no DLBL for library ${name}`);
    this.label = label;
    this.placement = placementOf(task, label);
  }

  read<Result>(work: (store: LibraryStore) => Svc<Result>): Svc<Result> {
    return this.held(this.turn('S', work));
  }

  /** All that `work` does to the store takes effect together, or not at all. */
  change<Result>(work: (store: LibraryStore) => Svc<Result>): Svc<Result> {
    assert(!this.trusting, 'a library is changed only where the VTOC says that it is');
    return this.held(this.turn('E', (store) => this.committing(store, work)));
  }

  define(replace: boolean, mostExtents: number): Svc {
    return this.held(this.create(replace, mostExtents));
  }

  remove(): Svc {
    return this.held(this.wipe());
  }

  private held<Result>(service: Svc<Result>): Svc<Result> {
    return this.placement.hold(this.task, this.label, service);
  }

  /** A cluster can be deleted between two turns, and a file on extents hardly ever is. */
  private *turn<Result>(control: 'E' | 'S', work: (store: LibraryStore) => Svc<Result>): Svc<Result> {
    const space = (this.label.code !== 'VSAM' && this.space) || (yield* this.locate(this.trusting));
    return yield* this.locked(space, control, this.withStore(space, work));
  }

  private *create(replace: boolean, mostExtents: number): Svc {
    const { task, label, name } = this;
    if (label.extents.length > mostExtents) {
      throw new LibraryError('invalid', `a library has at most ${mostExtents} extents`);
    }
    const old = yield* this.placement.locate(task, label);
    if (old.length > 0 && !replace) throw new LibraryError('exists', `library ${name} exists already`);
    const space = new LibrarySpace(yield* this.placement.create(task, label));
    if (space.blocks < SMALLEST_LIBRARY_BLOCKS) {
      yield* this.placement.remove(task, label);
      throw new LibraryError('full', `a library needs room for ${SMALLEST_LIBRARY_BLOCKS} blocks`);
    }
    yield* this.locked(space, 'E', formatLibrary(task, space, mostExtents));
    this.space = space;
  }

  /** The header goes first, for those who have located the library before. */
  private *wipe(): Svc {
    const space = yield* this.locate();
    const header = yield* space.readFirstBlock(this.task);
    if (!header || HEADER.eyeCatcher.get(header) !== EYE_CATCHER) {
      throw new LibraryError('invalid', `the file of label ${this.name} is not a library`);
    }
    yield* this.locked(space, 'E', space.write(this.task, 0, Buffer.alloc(1), 0));
    yield* this.placement.remove(this.task, this.label);
    this.space = undefined;
  }

  private get missing(): LibraryError {
    return new LibraryError('no-library', `library ${this.name} does not exist`);
  }

  private get known(): Map<string, LibraryStore> {
    return this.task.system.component(KnownStores).byPlace;
  }

  private *locate(trusting = false): Svc<LibrarySpace> {
    const space = new LibrarySpace(yield* this.placement.locate(this.task, this.label, trusting));
    if (space.blocks === 0) throw this.missing;
    return (this.space = space);
  }

  private *locked<Result>(space: LibrarySpace, control: 'E' | 'S', service: Svc<Result>): Svc<Result> {
    const { task } = this;
    const scope = space.extents[0].unit.shared ? 'EXT' : 'INT';
    const dtl = { name: lockNameOf(space), control, scope, meaning: `library ${this.name}` } as const;
    yield* task.system.locks.lock(task, dtl, 'WAIT');
    try {
      return yield* service;
    } finally {
      yield* task.system.locks.unlock(task, dtl);
    }
  }

  private *withStore<Result>(located: LibrarySpace, work: (store: LibraryStore) => Svc<Result>): Svc<Result> {
    const header = yield* readHeader(this.task, located, this.name);
    if (!header) throw this.missing;
    const space = header.blocks === located.blocks ? located : yield* this.relocate(located, header);
    const place = placeOf(space);
    let store = this.known.get(place);
    if (store?.header.checksum !== header.checksum || store.header.generation !== header.generation) {
      this.known.set(place, (store = yield* LibraryStore.load(this.task, this.name, space, header)));
    }
    store.space = space;
    return yield* work(store);
  }

  /** The library has grown since it was located, or its label does not have its real extents. */
  private *relocate(located: LibrarySpace, header: Header): Svc<LibrarySpace> {
    const space = yield* this.locate();
    if (placeOf(space) === placeOf(located) && space.blocks >= header.blocks) return space;
    throw new LibraryError(
      'damaged',
      `library ${this.name} has ${header.blocks} blocks, but not all are on the volumes of its label`,
    );
  }

  private *committing<Result>(store: LibraryStore, work: (store: LibraryStore) => Svc<Result>): Svc<Result> {
    const { usedBlocks } = store;
    store.extend = () => this.extend(store);
    try {
      const result = yield* work(store);
      yield* this.task.uninterrupted(store.commit(this.task));
      return result;
    } catch (error) {
      if (store.directory.pending.length > 0 || store.usedBlocks !== usedBlocks) {
        this.known.delete(placeOf(store.space));
      }
      throw error;
    } finally {
      store.extend = undefined;
    }
  }

  private *extend({ space, header }: LibraryStore): Svc<LibrarySpace | undefined> {
    const extended = space.extents.length < header.mostExtents && (yield* this.placement.extend(this.task, this.label));
    return extended ? yield* this.locate() : undefined;
  }
}

function lockNameOf({ extents: [{ unit, extent }] }: LibrarySpace): Buffer {
  return LOCK_NAME.build({ prefix: 'C', volser: unit.device.volser ?? unit.cuu, start: extent.start });
}

function placeOf(space: LibrarySpace): string {
  return space.extents[0].unit.cuu + NAMES.decode(lockNameOf(space));
}
