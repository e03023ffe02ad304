import type { Svc, Task } from '../../supervisor/task.js';
import { alter, type Alteration } from '../../vsam/catalog/alter.js';
import type { Catalog } from '../../vsam/catalog/catalog.js';
import { defineSpace } from '../../vsam/catalog/data-spaces.js';
import { definePointer, disconnect } from '../../vsam/catalog/define-catalog.js';
import { defineCluster, definePath } from '../../vsam/catalog/define-cluster.js';
import type {
  ClusterDefinition,
  PathDefinition,
  PointerDefinition,
  SpaceDefinition,
} from '../../vsam/catalog/definitions.js';
import { deletable, deleteEntry, type DeleteOptions, deleteSpace } from '../../vsam/catalog/delete.js';
import {
  type CatalogSelf,
  type Cluster,
  type Entry,
  identitiesOf,
  type Identity,
  type Located,
  type PasswordLevel,
  type Path,
} from '../../vsam/catalog/entries.js';
import { CatalogError } from '../../vsam/catalog/errors.js';
import { requireClosedHere } from '../../vsam/catalog/exclusive.js';
import { catalogNamed } from '../../vsam/catalog/find.js';
import { resolveName } from '../../vsam/catalog/names.js';
import { isPasswordOf, requirePassword } from '../../vsam/catalog/passwords.js';
import { type ClusterChange, locate, updateCluster } from '../../vsam/catalog/update.js';

/** One catalog. Names may start with % or %%. A request that fails throws a CatalogError and changes nothing. */
export class OpenCatalog {
  readonly name: string;
  readonly volser: string;
  readonly #task: Task;
  readonly #catalog: Catalog;
  readonly #password: string | undefined;

  constructor(task: Task, catalog: Catalog, password: string | undefined) {
    this.#task = task;
    this.#catalog = catalog;
    this.#password = password;
    ({ name: this.name, volser: this.volser } = catalog);
  }

  /** The catalog's entry for itself. */
  get self(): CatalogSelf {
    return this.#catalog.contents.self;
  }

  /** The bytes that its entries take, and the most that they can. */
  get usage(): { readonly used: number; readonly capacity: number } {
    return { used: this.#catalog.log.liveBytes, capacity: this.#catalog.log.capacityBytes };
  }

  /** In no particular order. */
  *entries(): Svc<Entry[]> {
    return (yield* this.#catalog.read(this.#task)).entries;
  }

  /** For the name of a component, its cluster. */
  *entry(name: string): Svc<Entry | undefined> {
    return (yield* this.#catalog.read(this.#task)).named(this.#resolve(name));
  }

  /** A cluster, alternate index, path or component, with its sphere. */
  locate(name: string): Svc<Located | undefined> {
    return locate(this.#task, this.#catalog, this.#resolve(name));
  }

  /** Whether the entry needs no password for this, or one that was given will do. The catalog's master password always does. */
  allows(entry: Identity, level: PasswordLevel, password?: string): boolean {
    if (!entry.protection.passwords[level] || isPasswordOf(entry, level, password)) return true;
    if (entry.ci === this.self.ci && isPasswordOf(entry, level, this.#password)) return true;
    return [this.#password, password].some((given) => isPasswordOf(this.self, 'master', given));
  }

  /** Asks the operator if need be. */
  *requirePassword(entry: Identity, level: PasswordLevel, password?: string): Svc {
    if (!this.allows(entry, level, password)) yield* requirePassword(this.#task, entry, level);
  }

  *defineCluster(definition: ClusterDefinition): Svc<Cluster> {
    const { relate, data, index } = definition;
    yield* this.requirePassword(this.self, 'update');
    return yield* defineCluster(this.#task, this.#catalog, {
      ...this.#named(definition),
      relate: relate && this.#resolve(relate),
      data: this.#named(data),
      index: index && this.#named(index),
    });
  }

  *definePath(definition: PathDefinition): Svc<Path> {
    yield* this.requirePassword(this.self, 'update');
    const pathEntry = this.#resolve(definition.pathEntry);
    return yield* definePath(this.#task, this.#catalog, { ...this.#named(definition), pathEntry });
  }

  *defineSpace(definition: SpaceDefinition): Svc {
    yield* this.requirePassword(this.self, 'update');
    yield* defineSpace(this.#task, this.#catalog, definition);
  }

  *defineNonVsam(definition: PointerDefinition): Svc {
    yield* this.requirePassword(this.self, 'update');
    yield* definePointer(this.#task, this.#catalog, 'NONVSAM', this.#named(definition));
  }

  /** Makes a user catalog known to this, the master catalog. */
  *connect(definition: PointerDefinition): Svc {
    yield* this.requirePassword(this.self, 'update');
    yield* definePointer(this.#task, this.#catalog, 'USERCATALOG', definition);
  }

  /** Takes a user catalog out of the master catalog, and leaves it as it is. No file of it may be open on this system. */
  *disconnect(name: string): Svc {
    yield* this.requirePassword(this.self, 'update');
    const leaving = yield* this.#reachable(name);
    if (leaving && leaving !== this.#catalog) requireClosedHere(this.#task, leaving);
    yield* disconnect(this.#task, name);
  }

  /** Returns the entry, and before it those that went with it. */
  *delete(name: string, options: DeleteOptions & { readonly password?: string } = {}): Svc<Entry[]> {
    yield* this.#catalog.read(this.#task);
    const entry = deletable(this.#catalog, this.#resolve(name), options.type);
    if (entry.type === 'NONVSAM') yield* this.requirePassword(this.self, 'update', options.password);
    else yield* this.requirePassword(entry, 'master', options.password);
    return yield* deleteEntry(this.#task, this.#catalog, entry.name, options);
  }

  /** Returns the entries that went, and the number of data spaces that did. */
  *deleteSpace(volser: string, options: DeleteOptions = {}): Svc<{ entries: Entry[]; spaces: number }> {
    yield* this.requirePassword(this.self, options.force ? 'master' : 'update');
    return yield* deleteSpace(this.#task, this.#catalog, volser, options);
  }

  *alter(name: string, alteration: Alteration & { readonly password?: string }): Svc {
    const { newName, password } = alteration;
    const entry = yield* this.entry(name);
    const guards = entry
      ? identitiesOf(entry).filter((each) => each === entry || each.name === this.#resolve(name))
      : [];
    const guard = guards.findLast(({ protection }) => protection.passwords.master);
    if (guard) yield* this.requirePassword(guard, 'master', password);
    yield* alter(this.#task, this.#catalog, this.#resolve(name), {
      ...alteration,
      newName: newName && this.#resolve(newName),
    });
  }

  /** Changes what record management keeps: for a program that has put a component's control intervals in place itself. */
  update(cluster: Cluster, edit: (current: Cluster) => ClusterChange): Svc<Cluster> {
    return updateCluster(this.#task, this.#catalog, cluster, edit);
  }

  /** Nothing if its volume is gone or it is damaged, which is often why a catalog is disconnected. */
  *#reachable(name: string): Svc<Catalog | undefined> {
    try {
      return yield* catalogNamed(this.#task, name);
    } catch (error) {
      if (error instanceof CatalogError) return undefined;
      throw error;
    }
  }

  #resolve(name: string): string {
    return resolveName(this.#task, name);
  }

  #named<Named extends { readonly name?: string }>(named: Named): Named {
    return named.name === undefined ? named : { ...named, name: this.#resolve(named.name) };
  }
}
