// Puts one saved sphere, or a part of one, into a catalog: all of it or nothing.
//
// Each cluster is defined and loaded first, under a made-up name if its own is taken, and without its passwords.
// Only when all are whole does `commit` delete what they replace, give them their names and define the paths.
import {
  Cancel,
  type Cluster,
  type ClusterDefinition,
  type ComponentDefinition,
  definitionOf,
  hex,
  isCluster,
  type OpenCatalog,
  type Path,
  type Svc,
} from '../../../src/api/index.js';
import { defined } from '../catalog/parameters.js';
import { CommandFailure } from '../frame/command.js';
import type { ArchiveReader, SavedObject } from './archive.js';
import { IndexBuilder } from './build-index.js';
import { Loader } from './load.js';
import { MESSAGES } from './messages.js';
import type { OpenFiles } from './open-files.js';
import { typeOf } from './save.js';

/** How the command wants the data or the index to differ from the saved one. */
export type ComponentChanges = Pick<ComponentDefinition, 'name' | 'volumes' | 'space' | 'ciBytes' | 'spaceClass'>;

export interface Changes {
  readonly name?: string;
  readonly data?: ComponentChanges;
  readonly index?: ComponentChanges;
}

export interface Replacing {
  readonly purge: boolean;
  readonly erase?: boolean;
  readonly password?: string;
}

interface Staged {
  readonly object: SavedObject;
  /** With the final names and protection. */
  readonly definition: ClusterDefinition;
  readonly cluster: Cluster;
  detail: string;
  /** Its records have other RBAs than those saved. */
  moved: boolean;
}

function changed(definition: ComponentDefinition, changes: ComponentChanges = {}): ComponentDefinition {
  return { ...definition, ...defined(changes) };
}

export class Staging {
  private readonly staged: Staged[] = [];
  private readonly paths: { readonly entry: Path; readonly name: string; readonly related: string }[] = [];
  /** The final name of each saved object that has been taken. */
  private readonly names = new Map<string, string>();
  /** Once an old object is gone, the staged ones may be the only copy on disk. */
  private replacing = false;

  constructor(
    private readonly files: OpenFiles,
    private readonly catalog: OpenCatalog,
    private readonly archive: ArchiveReader,
  ) {}

  /** Runs work that adds and commits. What it leaves uncommitted is taken back, also if the task is canceled. */
  *transaction(work: Svc): Svc {
    const withdraw = this.files.vse.atEnd(() => this.abandon());
    try {
      yield* this.files.scope(work);
    } catch (error) {
      if (error instanceof Cancel) throw error;
      withdraw();
      yield* this.abandon();
      throw error;
    }
    withdraw();
  }

  /** Takes the archive's current object. */
  *add(object: SavedObject, changes: Changes): Svc {
    const { entry, asCis } = object;
    const name = changes.name ?? entry.name;
    this.names.set(entry.name, name);
    const old = yield* this.catalog.entry(name);
    if (old && (old.type !== entry.type || old.name !== name)) {
      throw taken(name, `AS A ${old.name === name ? old.type : 'COMPONENT'}`);
    }
    if (!isCluster(entry)) return void this.paths.push({ entry, name, related: object.related });
    const base = this.staged.find((each) => each.object.entry.name === object.related);
    const saved = definitionOf(entry);
    const definition = {
      ...saved,
      name,
      relate: base?.cluster.name ?? (object.related || undefined),
      data: changed(saved.data, changes.data),
      index: saved.index && changed(saved.index, changes.index),
    };
    const cluster = yield* this.catalog.defineCluster(yield* this.provisional(definition));
    const staged = { object, definition, cluster, detail: ', EMPTY', moved: false };
    this.staged.push(staged);
    if (entry.data.highUsedRba === 0) return;
    if (base?.moved) {
      yield* this.files.scope(this.rebuild(base.cluster, cluster));
      staged.detail = ', BUILT AGAIN';
      return;
    }
    const loader = new Loader(this.files, this.catalog, this.archive);
    const { unit, count } = yield* loader.load(entry, asCis, cluster, false);
    staged.detail = `, ${count} ${unit} ${unit === 'RECORDS' ? 'LOADED' : 'MOVED WHOLE'}`;
    staged.moved = unit === 'RECORDS' && entry.attributes.organization === 'ESDS';
  }

  /** Takes note of an object that was in the catalog already, for the paths over it. */
  adopt(savedName: string, name: string): void {
    this.names.set(savedName, name);
  }

  commit(verb: string, replacing: Replacing): Svc {
    return this.files.vse.uninterrupted(this.replace(verb, replacing));
  }

  private *replace(verb: string, replacing: Replacing): Svc {
    const { catalog, staged, paths } = this;
    const { context } = this.files;
    const finalNames = [...this.names.values()];
    const deleted: string[] = [];
    for (const name of finalNames) {
      const old = yield* catalog.entry(name);
      const replaced =
        staged.some(({ definition }) => definition.name === name) || paths.some((path) => path.name === name);
      if (!old || !replaced || staged.some(({ cluster }) => cluster.ci === old.ci)) continue;
      const gone = yield* catalog.delete(name, replacing);
      this.replacing = true;
      const lost = gone.filter((entry) => !finalNames.includes(entry.name));
      deleted.push(...lost.map((entry) => MESSAGES.dependentDeleted({ name: entry.name, owner: name })));
    }
    this.replacing = true;
    for (const each of [...staged]) {
      yield* this.finish(each);
      staged.shift();
      yield* context.print(
        MESSAGES.saved({ type: typeOf(each.cluster), name: each.definition.name, verb, detail: each.detail }),
      );
    }
    for (const { entry, name, related } of paths.splice(0)) {
      const { owner, expires, protection, update } = entry;
      yield* catalog.definePath({
        name,
        owner,
        expires,
        protection,
        update,
        pathEntry: this.names.get(related) ?? related,
      });
      yield* context.print(MESSAGES.saved({ type: 'PATH', name, verb, detail: '' }));
    }
    this.names.clear();
    this.replacing = false;
    if (deleted.length > 0) yield* context.report(4, ...deleted);
  }

  /** Deletes what has not been committed, unless the commit has begun. */
  private *abandon(): Svc {
    if (this.replacing) {
      for (const { cluster, definition } of this.staged.splice(0)) {
        yield* this.files.context.report(0, MESSAGES.leftAsCopy({ name: definition.name, copy: cluster.name }));
      }
      return;
    }
    const [first] = this.staged;
    for (const { cluster } of this.staged.splice(0).reverse()) {
      yield* this.catalog.delete(cluster.name, { purge: true });
    }
    if (first && first.cluster.name !== first.definition.name) {
      yield* this.files.context.report(0, MESSAGES.keptAsItWas({ name: first.definition.name }));
    }
  }

  private *provisional(definition: ClusterDefinition): Svc<ClusterDefinition> {
    const { catalog, staged } = this;
    const { partition, system } = this.files.vse.comreg;
    const stamp = hex(Math.floor(this.files.vse.timeOfDay) % 2 ** 28, 7);
    const replaced = [definition.name, ...staged.map((each) => each.definition.name)];
    function* freeName(name: string | undefined, suffix: string): Svc<string | undefined> {
      const holder = name === undefined ? undefined : yield* catalog.locate(name);
      if (name === undefined || !(yield* catalog.entry(name))) return name;
      if (!holder || ![holder.cluster.name, holder.base.name].some((owner) => replaced.includes(owner))) {
        throw taken(name, 'FOR ANOTHER FILE');
      }
      return `RESTORE.${system}.${partition}.T${stamp}.${suffix}${staged.length}`;
    }
    const { data, index } = definition;
    return {
      ...definition,
      name: (yield* freeName(definition.name, 'C')) ?? definition.name,
      protection: undefined,
      data: { ...data, name: yield* freeName(data.name, 'D'), protection: undefined },
      index: index && { ...index, name: yield* freeName(index.name, 'I'), protection: undefined },
    };
  }

  private *rebuild(base: Cluster, index: Cluster): Svc {
    const { files } = this;
    const catalog = this.catalog.name;
    const input = yield* files.vsam({ catalog, entry: base.name });
    yield* new IndexBuilder(files, input, yield* files.vsam({ catalog, entry: index.name }, { output: true })).build();
  }

  /** The cluster's own passwords come last, as they guard its components too. */
  private *finish({ cluster, definition, object }: Staged): Svc {
    const parts = [
      [cluster.data, definition.data],
      [cluster.index, definition.index],
      [cluster, definition],
    ] as const;
    for (const [now, wanted] of parts) {
      if (!now || !wanted) continue;
      const newName = wanted.name === now.name ? undefined : wanted.name;
      const attributes = now === cluster && object.inhibit ? { inhibited: true } : undefined;
      yield* this.catalog.alter(now.name, { newName, protection: wanted.protection, attributes });
    }
  }
}

function taken(name: string, reason: string): CommandFailure {
  return new CommandFailure(MESSAGES.nameTaken({ name, reason }));
}
