// The clusters behind one ACB, or behind all the ACBs of a partition that share a base cluster's name.
// They stay open as they are until the last of those ACBs is closed, so one that asked for output leaves its lock behind.
import { Gate } from '../../supervisor/events.js';
import type { Dtl } from '../../supervisor/locks/dtl.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { Catalog, Cluster } from '../catalog/index.js';
import { OpenCode } from '../codes.js';
import { OpenFailure } from '../failures.js';
import type { Hold } from '../request/hold.js';
import type { OpenCluster } from './cluster.js';
import { Connection, type Wish } from './connection.js';
import { requestLock } from './locks.js';

/** `partition.component(SharedNames)` */
class SharedNames {
  readonly spheres = new Map<string, OpenSphere>();
}

export class OpenSphere {
  /** Lets one request, OPEN or CLOSE at a time work on the clusters. */
  readonly gate: Gate;
  /** The strings that have a CI under exclusive control. */
  readonly holds = new Set<Hold>();
  /** The clusters under SHAREOPTIONS(4), in the order in which every task locks them. */
  cooperating: readonly OpenCluster[] = [];
  private connections: Connection[] = [];
  private users = 0;

  private constructor(
    private readonly catalog: Catalog,
    base: Cluster,
    private readonly sharedName: string | undefined,
  ) {
    this.gate = new Gate(`another request to file ${base.name}`);
  }

  /** Every `join` is followed by one `leave`. */
  static join(task: Task, catalog: Catalog, base: Cluster, nameSharing: boolean): OpenSphere {
    const { spheres } = task.partition.component(SharedNames);
    const name = nameSharing ? `${catalog.volser} ${base.ci}` : undefined;
    const sphere = (name && spheres.get(name)) || new OpenSphere(catalog, base, name);
    if (name) spheres.set(name, sphere);
    sphere.users++;
    return sphere;
  }

  /** Within the gate. `warn` hears of a cluster that was not closed. */
  *connect(task: Task, entry: Cluster, wish: Wish, warn: (cluster: Cluster) => void): Svc<OpenCluster> {
    let connection = this.connections.find(({ cluster }) => cluster.entry.ci === entry.ci);
    if (!connection) {
      this.connections.push((connection = yield* Connection.open(task, this.catalog, entry, wish)));
    } else if (wish.reset) {
      throw new OpenFailure(OpenCode.inUse, 'A FILE THAT IS OPEN UNDER ANOTHER FILENAME CANNOT BE RESET');
    } else if (wish.output && !connection.cluster.output) {
      yield* connection.raiseToOutput(task, wish);
    }
    if (connection.unclosed) warn(entry);
    connection.unclosed = false;
    const clusters = this.connections.map(({ cluster }) => cluster);
    this.cooperating = clusters.filter(({ cooperates }) => cooperates).sort((a, b) => a.entry.ci - b.entry.ci);
    return connection.cluster;
  }

  /** Within the gate. Writes the buffers and updates the catalog. */
  *settle(task: Task): Svc {
    for (const connection of this.connections) yield* connection.settle(task, false);
  }

  /** Within the gate. Writes the buffers. */
  *flush(task: Task): Svc {
    for (const { cluster } of this.connections) {
      for (const component of cluster.components) yield* component.flush(task);
    }
  }

  /** Within the gate. The last user closes every cluster, and then throws the first error. */
  *leave(task: Task): Svc {
    if (--this.users > 0) return yield* this.settle(task);
    const errors: unknown[] = [];
    for (const connection of this.connections.splice(0)) {
      try {
        yield* connection.close(task);
      } catch (error) {
        errors.push(error);
      }
    }
    this.cooperating = [];
    if (this.sharedName && this.users === 0) task.partition.component(SharedNames).spheres.delete(this.sharedName);
    if (errors.length > 0) throw errors[0];
  }

  /** Within the gate. Under SHAREOPTIONS(4) a request trusts no buffer, leaves none changed, and for output locks. */
  *cooperate<Result>(task: Task, request: Svc<Result>, changes: boolean): Svc<Result> {
    const { locks } = task.system;
    const held: Dtl[] = [];
    try {
      for (const cluster of this.cooperating) {
        if (cluster.output) {
          const dtl = requestLock(cluster, changes);
          yield* locks.lock(task, dtl, 'WAIT');
          held.push(dtl);
        }
        for (const component of cluster.components) component.invalidate();
        cluster.version++;
      }
      const result = yield* request;
      if (changes) yield* this.flush(task);
      return result;
    } finally {
      for (const dtl of held) yield* locks.unlock(task, dtl);
    }
  }
}
