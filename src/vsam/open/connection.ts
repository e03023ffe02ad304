// One cluster from OPEN to CLOSE: its locks, its buffers and its open indicator.
import type { Svc, Task } from '../../supervisor/task.js';
import { BufferPool } from '../buffers/pool.js';
import type { ResourcePool } from '../buffers/shared-resources.js';
import {
  allocate,
  type Catalog,
  type Cluster,
  type Component,
  componentsOf,
  type Part,
  refresh,
  reset,
} from '../catalog/index.js';
import { OpenCode } from '../codes.js';
import { OpenFailure } from '../failures.js';
import { VsamHooks } from '../hooks.js';
import type { AcbOptions, VsamAccess } from '../interface.js';
import { OpenCluster } from './cluster.js';
import { OpenLocks } from './locks.js';
import { findEnd } from './verify.js';

const USUAL_INDEX_BUFFERS = 3;

/** What an OPEN wants of one cluster. */
export interface Wish extends Pick<AcbOptions, 'bufnd' | 'bufni' | 'bufsp'> {
  readonly output: boolean;
  readonly access: VsamAccess;
  readonly strings: number;
  readonly resources: ResourcePool | undefined;
  readonly reset?: boolean;
  readonly alone?: Part;
  /** Looks for the true end even if the file was closed. */
  readonly verify?: boolean;
}

const mainOf = (entry: Cluster, alone: Part | undefined): Component => (alone && entry[alone]) || entry.data;

export class Connection {
  /** The file was not closed after its last OPEN for output. */
  unclosed = false;

  private constructor(
    readonly cluster: OpenCluster,
    private readonly locks: OpenLocks,
    private readonly pools: readonly BufferPool[],
  ) {}

  /** On a failure nothing stays held. */
  static *open(task: Task, catalog: Catalog, found: Cluster, wish: Wish): Svc<Connection> {
    const locks = new OpenLocks(catalog, found, wish.alone ? [mainOf(found, wish.alone)] : componentsOf(found));
    const pools: BufferPool[] = [];
    let cluster: OpenCluster | undefined;
    try {
      const locked = yield* lock(task, catalog, found, locks, wish);
      const poolFor = (part: Part, { geometry: { ciBytes } }: Component): BufferPool => {
        if (wish.resources) return wish.resources.subpoolFor(part, ciBytes);
        const pool = BufferPool.obtain(task, ciBytes, bufferCounts(locked, wish)[part], false);
        if (!pool) throw new OpenFailure(OpenCode.noStorage, `GETVIS HAS NO ROOM FOR THE BUFFERS OF ${found.name}`);
        pools.push(pool);
        return pool;
      };
      // The buffers come first, so that an OPEN that fails for want of them has not emptied the file.
      const buffers = { data: poolFor('data', locked.data), index: locked.index && poolFor('index', locked.index) };
      const entry = wish.output ? yield* prepareOutput(task, catalog, locked, wish) : locked;
      cluster = new OpenCluster(catalog, entry, buffers, wish.alone);
      const connection = new Connection(cluster, locks, pools);
      yield* connection.begin(task, wish);
      return connection;
    } catch (error) {
      for (const component of cluster?.components ?? []) component.invalidate();
      for (const pool of pools) pool.free(task);
      yield* locks.release(task);
      throw error;
    }
  }

  /** For an ACB that shares the name of one that is open for input. If it is refused, that one goes on as before. */
  *raiseToOutput(task: Task, wish: Wish): Svc {
    const { cluster, locks } = this;
    const intent = { loads: false, empty: false, access: wish.access };
    yield* locks.release(task);
    try {
      yield* locks.acquire(task, { ...intent, output: true });
      for (const component of cluster.components) component.invalidate();
      yield* cluster.refresh(task);
      yield* this.begin(task, wish);
    } catch (error) {
      cluster.output = false;
      yield* locks.release(task);
      yield* locks.acquire(task, { ...intent, output: false });
      throw error;
    }
  }

  /** Brings the disk and the catalog up to date, and ends a load. */
  *settle(task: Task, closing: boolean): Svc {
    const { cluster } = this;
    const { load, output } = cluster;
    cluster.load = undefined;
    if (load) yield* load.finish(task);
    for (const component of cluster.components) yield* cluster.completeArea(task, component);
    cluster.loading &&= cluster.main.usedCis === 0;
    const lostWrite = cluster.components.find((component) => component.lostWrite)?.lostWrite;
    const closes = closing && output && !lostWrite;
    yield* cluster.save(task, output && !cluster.cooperates, ({ openForOutput }) => ({
      openForOutput: Math.max(0, openForOutput - (closes ? 1 : 0)),
    }));
    if (lostWrite) throw lostWrite;
  }

  /** Whatever fails, nothing stays held. */
  *close(task: Task): Svc {
    try {
      yield* this.settle(task, true);
    } finally {
      for (const component of this.cluster.components) component.invalidate();
      for (const pool of this.pools) pool.free(task);
      yield* this.locks.release(task);
    }
  }

  private *begin(task: Task, wish: Wish): Svc {
    const { cluster } = this;
    const { main, attributes } = cluster;
    cluster.cooperates = attributes.shareOption === 4 && main.usedCis > 0;
    const readsAhead = !main.pool.shared && attributes.shareOption !== 4;
    main.readAhead = readsAhead ? Math.max(1, main.pool.buffers.length - wish.strings) : 1;
    if (wish.output || main.entry.openForOutput > 0) yield* this.locks.withIndicator(task, this.enrol(task, wish));
    if (!wish.output && main.usedCis === 0) throw new OpenFailure(OpenCode.empty, `${cluster.entry.name} IS EMPTY`);
  }

  /** Tests the open indicator, and for output sets it. Only output tells the catalog of an end that was found. */
  private *enrol(task: Task, { output, verify }: Wish): Svc {
    const { cluster, locks } = this;
    const { main } = cluster;
    const unattended = (main.entry.openForOutput > 0 || verify === true) && !(yield* locks.hasWriter(task));
    if (unattended) yield* cluster.refresh(task);
    this.unclosed = unattended && main.entry.openForOutput > 0;
    const searches = this.unclosed || (unattended && main.usedCis > 0);
    if (searches) yield* findEnd(task, cluster);
    if (!output) return;
    yield* locks.becomeWriter(task);
    cluster.loading = main.usedCis === 0;
    // What an earlier file left in this space must not be taken for records if the load is never closed.
    if (cluster.loading) for (const component of cluster.components) yield* component.format(task, 0, 1);
    yield* cluster.save(task, searches, ({ openForOutput }) => ({
      openForOutput: this.unclosed ? 1 : openForOutput + 1,
    }));
    cluster.output = true;
  }
}

/** Which lock is right depends on whether the file is empty, and that is certain only once the lock is held. */
function* lock(task: Task, catalog: Catalog, found: Cluster, locks: OpenLocks, wish: Wish): Svc<Cluster> {
  const { output, access, alone } = wish;
  const isEmpty = (entry: Cluster): boolean => mainOf(entry, alone).highUsedRba === 0;
  for (let entry = found; ; yield* locks.release(task)) {
    const empty = isEmpty(entry);
    yield* locks.acquire(task, { output, access, empty, loads: output && (empty || wish.reset === true) });
    entry = yield* refresh(task, catalog, entry);
    if (!output || isEmpty(entry) === empty) return entry;
  }
}

function* prepareOutput(task: Task, catalog: Catalog, entry: Cluster, wish: Wish): Svc<Cluster> {
  const { name, attributes, data } = entry;
  if (data.extents.length === 0) return yield* allocate(task, catalog, entry);
  if (!wish.reset || (data.highUsedRba === 0 && !attributes.reuse)) return entry;
  if (!attributes.reuse) {
    throw new OpenFailure(OpenCode.notReusable, `${name} IS NOT EMPTY, AND WAS NOT DEFINED WITH REUSE`);
  }
  const emptied = yield* reset(task, catalog, entry);
  announceEmptied(task, catalog, entry);
  return emptied;
}

export function announceEmptied(task: Task, { name: catalog, volser }: Catalog, { name: cluster, ci }: Cluster): void {
  task.complex.component(VsamHooks).emptied.emit({ task, cluster, ci, catalog, catalogVolume: volser });
}

/** Each string needs a buffer of each kind, and splits one more for data. What BUFSP leaves over goes to data. */
function bufferCounts(
  { data, index, attributes }: Cluster,
  { strings, bufnd, bufni, bufsp }: Wish,
): Record<Part, number> {
  const indexes = index ? Math.max(strings, bufni ?? Math.max(USUAL_INDEX_BUFFERS, index.levels)) : 0;
  const space = Math.max(bufsp ?? 0, attributes.bufferSpace) - indexes * (index?.geometry.ciBytes ?? 0);
  const affordable = Math.floor(space / data.geometry.ciBytes);
  return { index: indexes, data: Math.max(strings + 1, affordable, bufsp === undefined ? (bufnd ?? 0) : 0) };
}
