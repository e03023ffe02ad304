// One string's exclusive control of a CI. Another string of the same ACB is refused with X'14'.
// Under SHAREOPTIONS(4) any other OPEN waits, on locks that are taken in one order: the record's, then the CI's.
import { type Dtl, LOCK_CODE_REASONS, LockCode } from '../../supervisor/locks/dtl.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import type { OpenCluster } from '../open/cluster.js';
import { intervalLock, recordLock } from '../open/locks.js';
import type { Claim } from '../records/cursor.js';

/** Ends a request that has changed nothing yet, so that it can wait without keeping others out, and start again. */
export class Contention extends Error {
  constructor(readonly dtl: Dtl) {
    super('a lock is held');
  }
}

const sameName = (a: Dtl, b: Dtl): boolean => Buffer.compare(a.name as Buffer, b.name as Buffer) === 0;

export class Hold implements Claim {
  private ci = 0;
  private key: Buffer | undefined;
  private locks: Dtl[] = [];

  constructor(
    private readonly cluster: OpenCluster,
    private readonly holds: Set<Hold>,
  ) {}

  get needed(): boolean {
    return this.holds.size > 0 || this.cluster.cooperates;
  }

  get active(): boolean {
    return this.locks.length > 0 || (this.holds.size > 0 && this.holds.has(this));
  }

  *take(task: Task, ci: number, key?: Buffer): Svc {
    const { cluster } = this;
    for (const other of this.holds) {
      if (other !== this && other.cluster === cluster && (other.ci === ci || (key && other.key?.equals(key)))) {
        throw new RequestFailure(Feedback.heldExclusively, 'ANOTHER STRING HAS READ THE CI FOR UPDATE');
      }
    }
    if (cluster.cooperates) {
      yield* this.lock(task, [...(key ? [recordLock(cluster, key)] : []), intervalLock(cluster, ci)]);
    }
    this.ci = ci;
    this.key = key;
    this.holds.add(this);
  }

  *wait(task: Task, { dtl }: Contention): Svc {
    this.check(yield* task.system.locks.lock(task, dtl, 'WAITC'), dtl);
  }

  *release(task: Task): Svc {
    this.holds.delete(this);
    yield* this.keepOnly(task, []);
  }

  /** For another task than the string's own, whose locks go when it ends. */
  abandon(): void {
    this.holds.delete(this);
  }

  private *lock(task: Task, wanted: readonly Dtl[]): Svc {
    yield* this.keepOnly(task, wanted);
    for (const [index, dtl] of wanted.entries()) {
      if (this.locks.some((held) => sameName(held, dtl))) continue;
      const code = yield* task.system.locks.lock(task, { ...dtl, probe: true });
      if (code === LockCode.busy) {
        yield* this.keepOnly(task, wanted.slice(0, index));
        throw new Contention(dtl);
      }
      this.check(code, dtl);
    }
  }

  private check(code: number, dtl: Dtl): void {
    if (code === LockCode.granted) return void this.locks.push(dtl);
    const reason = `${dtl.meaning} cannot be locked: ${LOCK_CODE_REASONS[code]}`;
    throw new RequestFailure(Feedback.heldExclusively, reason.toUpperCase());
  }

  private *keepOnly(task: Task, wanted: readonly Dtl[]): Svc {
    const unwanted = this.locks.filter((held) => !wanted.some((dtl) => sameName(held, dtl)));
    this.locks = this.locks.filter((held) => !unwanted.includes(held));
    for (const dtl of unwanted.reverse()) yield* task.system.locks.unlock(task, dtl);
  }
}
