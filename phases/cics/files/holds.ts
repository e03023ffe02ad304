// Exclusive control. VSAM refuses a request for a CI that another string has read for update, and CICS has the task
// wait (FCXCWAIT). Each update holds a lock of its own meanwhile, on which the others wait if it is clear who is in the way.
import type { Svc } from '../../../src/api/index.js';
import { Signal } from '../region/events.js';
import type { Resource } from '../tasks/enqueues.js';
import type { CicsTask } from '../tasks/task.js';
import type { Access } from './access.js';

interface Hold {
  readonly access: Access;
  readonly lock: Resource;
  /** Known once VSAM has granted it. */
  ci?: number;
}

export class Holds {
  readonly released = new Signal();
  private readonly holds = new Map<Access, Hold>();
  private lastNumber = 0;

  /** Before the GET for update. */
  *prepare(access: Access): Svc {
    const { task, file } = access;
    const meaning = `the CI of CICS file ${file.name} that task ${task.number} has read for update`;
    const lock = { id: `CI ${++this.lastNumber}`, meaning };
    this.holds.set(access, { access, lock });
    yield* task.region.enqueues.acquire(task, lock);
  }

  granted(access: Access): void {
    const hold = this.holds.get(access);
    if (hold) hold.ci = ciOf(access);
  }

  *release(access: Access): Svc {
    const hold = this.holds.get(access);
    if (!hold) return;
    this.holds.delete(access);
    if (hold.ci !== undefined) this.released.raise();
    yield* access.task.region.enqueues.release(access.task, hold.lock.id);
  }

  /** After X'14'. A refused GET has said which CI it wanted; a refused PUT has not. `since` is the request's first refusal. */
  *awaitRelease(access: Access, knowsCi: boolean, since: number): Svc {
    const { file, layout } = access;
    const task: CicsTask = access.task;
    const rivals = [...this.holds.values()].filter(
      (hold) => hold.access !== access && hold.ci !== undefined && hold.access.layout.dataSet === layout.dataSet,
    );
    const exact = rivals.filter(({ ci }) => knowsCi && ci === ciOf(access));
    const suspects = exact.length > 0 ? exact : rivals;
    if (suspects.every((hold) => hold.access.task === task)) {
      const why = suspects.length > 0 ? 'THE TASK ITSELF HAS READ THAT CI FOR UPDATE' : access.records.reason;
      task.fail('AFCG', `FILE ${file.name}: ${why}`);
    }
    const wait = { type: 'FCXCWAIT', name: file.name, timeout: 'AFCY', since };
    const { enqueues } = task.region;
    const released = this.released.next;
    // While it waits, no view is to show it with a CI of its own.
    const own = this.holds.get(access);
    const prepared = own?.ci === undefined ? own?.lock : undefined;
    if (prepared) yield* enqueues.release(task, prepared.id);
    if (suspects.length > 1) {
      yield* task.await(wait, released, `a CI of CICS file ${file.name}`);
    } else {
      yield* enqueues.acquire(task, suspects[0].lock, wait);
      yield* enqueues.release(task, suspects[0].lock.id);
    }
    if (prepared) yield* enqueues.acquire(task, prepared);
  }
}

const ciOf = ({ records, layout }: Access): number =>
  Math.floor(records.rba / layout.attributes.cluster.data.geometry.ciBytes);
