// What a transaction monitor needs of the supervisor. It gives each of its own tasks a thread: a task that holds locks
// and waits like any other, so that every view sees it, but that STATUS shows only as work of the subtask it runs on.
import { SECOND } from '../../machine/clock.js';
import { messageOf } from '../../machine/errors.js';
import { Cancel, CancelCode } from '../../supervisor/cancel.js';
import { Ecb, postAfter } from '../../supervisor/events.js';
import type { Program } from '../../supervisor/loader.js';
import type { Partition } from '../../supervisor/partition.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { asCancel, startThread } from '../../supervisor/tasking.js';
import type { CicsProgram } from './program.js';

export interface Thread {
  /** Ends the thread's `interruptible` service, if it is in one. */
  interrupt(): void;
}

/** What a monitor adds to the explanations of WHY, and tells whoever has to judge if it hangs. */
export interface Explainer {
  /** Of what waits without having a lock request. Each is a list of sentences. */
  waits(): string[][];
  /** What will end the lock wait of the thread with this description, if the lock is never freed. */
  timeout(thread: string): string[];
  /** How the lock with this meaning is freed, which the thread holds, or else the monitor itself. */
  release(meaning: string, thread: string | undefined): string[];
  /** It has work, and none of that waits for the operator. In an idle system that is a hang. */
  readonly hasWork: boolean;
  /** While it rests: the data of a MSG that ends it in order. A run without an operator sends it once all is idle. */
  readonly shutDownMessage?: string;
}

/** `partition.component(Monitored)` */
export class Monitored {
  explainer: Explainer | undefined;
}

export const explainerOf = (partition: Partition): Explainer | undefined => partition.component(Monitored).explainer;

/** How the loader has the phase of a CICS program. */
export type LoadedProgram = Program & { readonly cics?: CicsProgram };

export class MonitorMacros<Vse> {
  readonly #task: Task;
  readonly #macrosOf: (task: Task) => Vse;

  constructor(task: Task, macrosOf: (task: Task) => Vse) {
    this.#task = task;
    this.#macrosOf = macrosOf;
  }

  /**
   * Starts a thread of this task, unless the system has no task id left. `description` names it in explanations:
   * CICS task 12 (UPD1). The body returns how it failed, if it did.
   */
  startThread(name: string, description: string, body: (vse: Vse) => Svc<string | void>): Thread | undefined {
    if (this.#task.system.freeTaskId() === undefined) return undefined;
    const { task } = startThread(this.#task, name, description, (thread) => body(this.#macrosOf(thread)));
    return { interrupt: () => task.component(Interruption).deliver() };
  }

  /** Runs a service that `Thread.interrupt` may end at any wait but one for I/O. Then the result is undefined. */
  interruptible<Result>(service: Svc<Result>): Svc<Result | undefined> {
    return this.#task.component(Interruption).during(service);
  }

  /** Waits for one of the ECBs or for a timer, which does not keep the system from being idle. */
  *idle(ecbs: readonly Ecb[], seconds: number): Svc {
    const expired = new Ecb();
    const timer = postAfter(this.#task, expired, Math.round(seconds * SECOND), true);
    yield* Ecb.waitAny(this.#task, [...ecbs, expired], { kind: 'timer', what: 'work' });
    timer.cancel();
  }

  /** For a catch-all in a thread: says what went wrong, or throws the error on if the thread's parent is ending. */
  failureOf(error: unknown): string {
    const cancel = asCancel(this.#task, error);
    if (cancel.code === CancelCode.mainTaskEnded) throw cancel;
    return cancel.cause === undefined ? cancel.message : messageOf(cancel.cause);
  }

  /** In the operator exit: scripts and DTRIATTN wait until the result is called, or this task ends. */
  deferAnswer(): () => void {
    const answer = this.#task.system.console.deferAnswer();
    const withdraw = this.#task.atEnd(function* () {
      answer();
    });
    return () => (withdraw(), answer());
  }

  /** Holds until this task's program ends. */
  explainWith(explainer: Explainer): void {
    const monitored = this.#task.partition.component(Monitored);
    monitored.explainer = explainer;
    this.#task.atEnd(function* () {
      monitored.explainer = undefined;
    });
  }

  /** `absent` if there is no such phase, and `batch` if it is not a CICS program. */
  *load(name: string): Svc<CicsProgram | 'absent' | 'batch'> {
    const program: LoadedProgram | undefined = yield* this.#task.complex.loader.load(name);
    return program ? (program.cics ?? 'batch') : 'absent';
  }
}

/** `task.component(Interruption)`: a cancel that goes no further than the service that it ends. */
class Interruption {
  private cancel: Cancel | undefined;
  private open = false;

  constructor(private readonly task: Task) {}

  *during<Result>(service: Svc<Result>): Svc<Result | undefined> {
    const { task } = this;
    this.open = true;
    try {
      return yield* service;
    } catch (error) {
      if (error !== this.cancel) throw error;
      return undefined;
    } finally {
      this.open = false;
      if (this.cancel && task.pendingCancel === this.cancel) {
        task.pendingCancel = undefined;
        task.cancelBreaksIn = false;
      }
    }
  }

  deliver(): void {
    if (this.open && !this.task.pendingCancel) {
      this.task.cancel((this.cancel = new Cancel(CancelCode.programRequest, '', false)));
    }
  }
}
