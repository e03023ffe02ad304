// LOCK and UNLOCK. A release wakes the tasks that wait for the name, on every system, and each tries again.
// Deadlocks are looked for within this system only, as on the real one.
import { Cancel, CancelCode } from '../cancel.js';
import { type Ecb, Gate } from '../events.js';
import { IoError } from '../io/error-recovery.js';
import { MESSAGES } from '../messages.js';
import type { System } from '../system.js';
import type { Svc, Task } from '../task.js';
import { startSystemTask } from '../tasking.js';
import {
  compatibility,
  type Dtl,
  type FailMode,
  LOCK_CODE_REASONS,
  LockCode,
  type LockMode,
  lockNameOf,
  lockNameText,
  UnlockCode,
} from './dtl.js';
import type { ExternalHolder, LockFile } from './lock-file.js';
import { LOCKTAB_ENTRY, LockTable, modeOf, type Owner, type Resource } from './lock-table.js';

const REQUEST_MICROS = 5;

export interface LockRequest extends LockMode {
  /** The task that issued it. */
  readonly task: Task;
  /** The task that will own it: the main task for OWNER=PARTITION. */
  readonly holder: Task;
  readonly name: Buffer;
  readonly dtl: Dtl;
  readonly external: boolean;
}

export interface LockAnswer {
  readonly code: number;
  /** Who stands in the way on this system, and which other systems do. */
  readonly blockers: readonly Task[];
  readonly foreign: readonly ExternalHolder[];
}

export interface LockEvent extends LockAnswer {
  /** `released` is announced while the table still has the lock. */
  readonly outcome: 'granted' | 'refused' | 'waiting' | 'released';
  readonly request: LockRequest;
}

export interface Waiter {
  readonly request: LockRequest;
  /** The task that is held up: the requester, or for WAITECB a system task in its place. */
  readonly sleeper: Task;
  readonly answer: LockAnswer;
}

type Reduction = (owner: Owner, resource: Resource) => void;

const answerOf = (code: number): LockAnswer => ({ code, blockers: [], foreign: [] });
const GRANTED = answerOf(LockCode.granted);
const isShortage = (code: number): boolean => code === LockCode.tableFull || code === LockCode.lockFileFull;

export class LockManager {
  readonly table: LockTable;
  readonly waiters = new Set<Waiter>();
  readonly counters = { internalLocks: 0, externalLocks: 0, internalFailures: 0, externalFailures: 0, deadlocks: 0 };
  /** Set by DLF. Without it every lock is internal. */
  file: LockFile | undefined;
  /** Keeps the table and the lock file in step while the I/O for an external lock is under way. */
  private readonly externalGate = new Gate('the lock file');

  constructor(private readonly system: System) {
    this.table = new LockTable(system.getvis);
  }

  /** Returns a LockCode. */
  *lock(task: Task, dtl: Dtl, fail: FailMode = 'RETURN'): Svc<number> {
    return (yield* this.ask(task, dtl, fail)).code;
  }

  /** Like `lock`, and says who stood in the way. */
  *ask(task: Task, dtl: Dtl, fail: FailMode = 'RETURN'): Svc<LockAnswer> {
    if (task.spend(REQUEST_MICROS)) yield;
    const request = this.requestOf(task, dtl);
    const answer = typeof request === 'number' ? answerOf(request) : yield* this.acquire(task, request, fail);
    if (answer.code === LockCode.granted || fail !== 'WAIT') return answer;
    const name = typeof request === 'number' ? String(dtl.name) : lockNameText(request.name);
    const text = MESSAGES.lockFailed({ name, code: answer.code, reason: LOCK_CODE_REASONS[answer.code].toUpperCase() });
    throw new Cancel(CancelCode.lockFailure, text);
  }

  /** FAIL=WAITECB. On code 4 the request stays queued, and the ECB is posted when it is granted. */
  *lockOrQueue(task: Task, dtl: Dtl, ecb: Ecb): Svc<number> {
    const request = this.requestOf(task, dtl);
    if (typeof request === 'number') return request;
    const answer = yield* this.attempt(task, request);
    const deadlock = answer.code === LockCode.busy && this.wouldDeadlock(task, answer.blockers);
    if (answer.code !== LockCode.busy || deadlock) {
      if (answer.code === LockCode.granted) ecb.post();
      return this.conclude(request, deadlock ? { ...answer, code: LockCode.deadlock } : answer).code;
    }
    const acquire = (sleeper: Task): Svc<LockAnswer> => this.acquire(sleeper, request, 'WAIT');
    const proxy = startSystemTask(this.system, 'LCK', function* (sleeper) {
      if ((yield* acquire(sleeper)).code === LockCode.granted) ecb.post();
      withdraw();
    });
    const withdraw = task.atEnd(function* () {
      proxy.task.cancel(new Cancel(CancelCode.mainTaskEnded, '', false));
      yield* proxy.ended.wait(task);
    });
    return answer.code;
  }

  /** Returns an UnlockCode. */
  *unlock(task: Task, dtl: Dtl): Svc<number> {
    if (task.spend(REQUEST_MICROS)) yield;
    return yield* this.reduce(task, dtl, (owner) => {
      const exclusive = owner.exclusiveCount > 0 && (dtl.control !== 'S' || owner.sharedCount === 0);
      owner[exclusive ? 'exclusiveCount' : 'sharedCount']--;
    });
  }

  /** MODDTL CHANGE=ON and UNLOCK: keeps a resource held as E under LOCKOPT=1, in the DTL's weaker mode. */
  *downgrade(task: Task, dtl: Dtl): Svc<number> {
    const held = this.holding(task, lockNameOf(dtl));
    if (held && (held.resource.lockopt !== 1 || held.owner.exclusiveCount === 0)) return UnlockCode.malformed;
    return yield* this.reduce(task, dtl, (owner, resource) => {
      resource.lockopt = dtl.lockopt ?? 1;
      if (dtl.control === 'S') {
        owner.sharedCount = 1;
        owner.exclusiveCount = 0;
      }
    });
  }

  /** At the end of a `step`, which is also UNLOCK ALL, KEEP=YES locks stay. */
  *unlockAll(task: Task, endOf: 'task' | 'step' | 'job'): Svc {
    for (const resource of this.table.resources) {
      const owner = resource.owners.find((other) => other.task === task);
      if (!owner || (owner.keep && endOf === 'step')) continue;
      yield* this.reduce(task, { name: resource.name, ...modeOf(resource, [owner]) }, () => {
        owner.sharedCount = owner.exclusiveCount = 0;
      });
    }
  }

  /** UNLOCK SYSTEM=. Returns how many locks were freed, or nothing if the lock file does not know that CPU id. */
  *unlockSystem(task: Task, cpuId: string): Svc<number | undefined> {
    const released = this.file && (yield* this.file.releaseSystem(task, cpuId));
    this.wakeEverywhere();
    return released;
  }

  /** Has the tasks of every system that wait for an external lock look at the lock file again. */
  wakeEverywhere(name?: Buffer): void {
    for (const system of this.system.complex.systems.values()) system.locks.wake(name, true);
  }

  private requestOf(task: Task, dtl: Dtl): LockRequest | number {
    const name = lockNameOf(dtl);
    if (!name) return LockCode.malformed;
    const volume = dtl.volid === undefined ? undefined : this.system.units.findVolume(dtl.volid);
    if (dtl.volid !== undefined && !volume) return LockCode.volumeOffline;
    const external = this.file !== undefined && (volume ? volume.shared : dtl.scope === 'EXT');
    const holder = dtl.owner === 'PARTITION' ? (task.partition.mainTask ?? task) : task;
    return { task, holder, name, dtl, external, control: dtl.control ?? 'E', lockopt: dtl.lockopt ?? 1 };
  }

  private *acquire(sleeper: Task, request: LockRequest, fail: FailMode): Svc<LockAnswer> {
    for (;;) {
      const releases = this.system.complex.component(Releases);
      const before = releases.count;
      const answer = yield* this.attempt(sleeper, request);
      const waits = answer.code === LockCode.busy ? fail !== 'RETURN' : isShortage(answer.code) && fail === 'WAIT';
      if (!waits) return this.conclude(request, answer);
      // Something was released during the I/O, and its wake-up call came too early for this task.
      if (releases.count !== before) continue;
      if (sleeper === request.task && !request.dtl.waitsInDeadlock && this.wouldDeadlock(sleeper, answer.blockers)) {
        return this.conclude(request, { ...answer, code: LockCode.deadlock });
      }
      const waiter = { request, sleeper, answer };
      this.waiters.add(waiter);
      this.markWaiters(request.name);
      this.announce('waiting', request, answer);
      try {
        const { meaning: what = `lock ${lockNameText(request.name)}`, brief } = request.dtl;
        yield* sleeper.wait({ kind: 'lock', what, brief });
      } finally {
        this.waiters.delete(waiter);
        this.markWaiters(request.name);
      }
    }
  }

  private conclude(request: LockRequest, answer: LockAnswer): LockAnswer {
    const granted = answer.code === LockCode.granted;
    this.counters[request.external ? 'externalLocks' : 'internalLocks']++;
    if (!granted) this.counters[request.external ? 'externalFailures' : 'internalFailures']++;
    if (answer.code === LockCode.deadlock) this.counters.deadlocks++;
    this.announce(granted ? 'granted' : 'refused', request, answer);
    return answer;
  }

  private *attempt(task: Task, request: LockRequest): Svc<LockAnswer> {
    if (request.external) return yield* this.externalGate.pass(task, this.attemptExternal(task, request));
    return this.conflict(request) ?? this.grant(request);
  }

  private *attemptExternal(task: Task, request: LockRequest): Svc<LockAnswer> {
    const conflict = this.conflict(request);
    if (conflict || !this.file) return conflict ?? this.grant(request);
    const resource = this.table.find(request.name);
    if (resource?.external && (request.control === 'S' || modeOf(resource).control === 'E')) return this.grant(request);
    try {
      const { code, holders } = yield* this.file.request(task, request.name, request);
      if (code !== LockCode.granted) return { code, blockers: [], foreign: holders };
      const answer = this.conflict(request) ?? this.grant(request);
      if (answer.code !== LockCode.granted) yield* this.recordInFile(task, request.name);
      return answer;
    } catch (error) {
      if (error instanceof IoError) return answerOf(LockCode.lockFileError);
      throw error;
    }
  }

  /** Why this system's table refuses the request, if it does. */
  private conflict(request: LockRequest): LockAnswer | undefined {
    const resource = this.table.find(request.name);
    if (!resource) return undefined;
    const codeFor = (owner: Owner): number => compatibility(request, modeOf(resource, [owner]), true);
    const inTheWay = resource.owners.filter((owner) => codeFor(owner) !== LockCode.granted);
    if (inTheWay.length === 0) return undefined;
    const own = inTheWay.some((owner) => owner.task === request.holder && owner.exclusiveCount > 0);
    const code = codeFor(inTheWay[0]);
    const blockers = inTheWay.map((owner) => owner.task);
    return { code: own && code === LockCode.busy ? LockCode.alreadyHeld : code, blockers, foreign: [] };
  }

  private grant({ name, holder, control, lockopt, external, dtl }: LockRequest): LockAnswer {
    const enrolled = this.table.enroll(name, holder);
    if (!enrolled) return answerOf(LockCode.tableFull);
    const { resource, owner } = enrolled;
    owner[control === 'E' ? 'exclusiveCount' : 'sharedCount']++;
    owner.keep ||= dtl.keep ?? false;
    owner.partitionOwned ||= dtl.owner === 'PARTITION';
    resource.lockopt = lockopt;
    resource.external ||= external;
    resource.meaning ??= dtl.meaning;
    this.table.store(resource);
    return GRANTED;
  }

  /** Whether following who waits for whom, from these tasks on, leads back to `task`. */
  private wouldDeadlock(task: Task, blockers: readonly Task[]): boolean {
    const reached = new Set(blockers);
    for (const blocker of reached) {
      if (blocker === task) return true;
      for (const { request, sleeper } of this.waiters) {
        if (sleeper === blocker) for (const next of this.conflict(request)?.blockers ?? []) reached.add(next);
      }
    }
    return false;
  }

  private holding(task: Task, name: Buffer | undefined): { resource: Resource; owner: Owner } | undefined {
    const resource = name && this.table.find(name);
    const owner =
      resource?.owners.find((other) => other.task === task) ??
      resource?.owners.find((other) => other.partitionOwned && other.task.partition === task.partition);
    return resource && owner && { resource, owner };
  }

  private *reduce(task: Task, dtl: Dtl, change: Reduction): Svc<number> {
    const name = lockNameOf(dtl);
    if (!name) return UnlockCode.malformed;
    const service = this.applyReduction(task, name, dtl, change);
    return yield* this.holding(task, name)?.resource.external ? this.externalGate.pass(task, service) : service;
  }

  private *applyReduction(task: Task, name: Buffer, dtl: Dtl, change: Reduction): Svc<number> {
    const held = this.holding(task, name);
    if (!held) return UnlockCode.notHeld;
    const { resource, owner } = held;
    const { external } = resource;
    const before = modeOf(resource);
    this.announce('released', { task, holder: owner.task, name, dtl, external, ...modeOf(resource, [owner]) }, GRANTED);
    change(owner, resource);
    this.table.store(resource);
    const after = modeOf(resource);
    this.wake(name, false);
    if (
      external &&
      (resource.owners.length === 0 || after.control !== before.control || after.lockopt !== before.lockopt)
    ) {
      yield* this.recordInFile(task, name);
    }
    return UnlockCode.released;
  }

  private *recordInFile(task: Task, name: Buffer): Svc {
    const resource = this.table.find(name);
    if (this.file) yield* this.file.reduce(task, name, resource?.external ? modeOf(resource) : undefined);
    this.wakeEverywhere(name);
  }

  private wake(name: Buffer | undefined, externalOnly: boolean): void {
    this.system.complex.component(Releases).count++;
    for (const { request, sleeper, answer } of this.waiters) {
      const concerned = !name || name.equals(request.name) || isShortage(answer.code);
      if (concerned && (request.external || !externalOnly) && sleeper.waitingFor?.kind === 'lock') sleeper.wake();
    }
  }

  private markWaiters(name: Buffer): void {
    const resource = this.table.find(name);
    const waited = [...this.waiters].some(({ request }) => request.name.equals(name));
    if (resource) LOCKTAB_ENTRY.hasWaiter.set(resource.area.bytes, waited);
  }

  private announce(outcome: LockEvent['outcome'], request: LockRequest, answer: LockAnswer): void {
    const hook = this.system.complex.hooks.lock;
    if (hook.active) hook.emit({ outcome, request, ...answer });
  }
}

/** Counts the releases in a complex, so that a task can tell whether it has missed one. */
class Releases {
  count = 0;
}
