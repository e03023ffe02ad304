// A task is a generator that yields where VSE would issue an SVC. A service that can wait is a generator too,
// takes the task it runs on as its first argument, and is called with yield*.
import type { Clock } from '../machine/clock.js';
import { chars, layout, raw, u32 } from '../machine/layout.js';
import type { Area, Storage } from '../machine/storage.js';
import type { Cancel } from './cancel.js';
import type { Complex } from './complex.js';
import { ComponentHost } from './components.js';
import type { ChannelProgram } from './io/channel-program.js';
import type { Unit } from './io/units.js';
import type { Partition } from './partition.js';
import type { System } from './system.js';

/** A service. It yields nothing to give up the processor, or a promise to have the host finish something first. */
export type Svc<Result = void> = Generator<Promise<unknown> | undefined, Result, unknown>;

/**
 * On the record path a generator costs as much as the work of a service that need not wait. There `startX` does the
 * service as far as it can at once, and gives what is left of it, if anything. The caller runs that next, with yield*.
 */
export type Rest = Svc | undefined;

export const SAVE_AREA = layout(120, {
  phase: chars(0, 8),
  pswStatus: u32(8),
  pswAddress: u32(12),
  /** Registers 9 to 15, then 0 to 8. */
  registers: raw(16, 64),
});
export const AMODE_31 = 0x8000_0000;
const REGISTER = u32(0);
const FIRST_SAVED_REGISTER = 9;

export interface Wait {
  /** `work`: for the next job or command. `gate`: for a system resource. `stopped`: the partition is stopped. */
  readonly kind: 'io' | 'event' | 'timer' | 'lock' | 'reply' | 'gate' | 'work' | 'stopped';
  /** What the task waits for, in plain words, if the kind does not say it all. */
  readonly what?: string;
  readonly unit?: Unit;
  /** Of a lock: see `Dtl.brief`. */
  readonly brief?: boolean;
}

export interface TaskIdentity {
  readonly id: number;
  readonly name: string;
  readonly replyId: number;
  readonly parent?: Task;
  readonly saveArea: Area;
}

export class Task extends ComponentHost {
  readonly id: number;
  readonly name: string;
  readonly replyId: number;
  readonly parent: Task | undefined;
  readonly saveArea: Area;
  readonly system: System;
  readonly complex: Complex;
  readonly clock: Clock;
  readonly subtasks: Set<Task> = new Set();
  waitingFor: Wait | undefined;
  ended = false;
  /** SUSPEND of this task alone. Call `Dispatcher.review` after changing it. */
  suspended = false;
  /** What the task is working on, such as its current control card. Explanations quote it. */
  activity = '';
  /** Of a thread, which is a task of a monitor such as CICS and runs on its parent: what explanations call it. */
  thread: string | undefined;
  pendingCancel: Cancel | undefined;
  /** Whether the pending cancel is thrown at the next dispatch even within `uninterrupted`. */
  cancelBreaksIn = false;
  uninterruptedDepth = 0;
  /** Its program has ended, and the supervisor is cleaning up. */
  terminating = false;
  /** Processor time left before the task must offer to give way. */
  sliceMicros = 0;
  cpuMicros = 0;
  /** The last one that a service has built for it. */
  channelProgram: ChannelProgram | undefined;
  private readonly endActions: ((cancel: Cancel | undefined) => Svc)[] = [];

  constructor(
    readonly partition: Partition,
    identity: TaskIdentity,
  ) {
    super();
    ({ id: this.id, name: this.name, replyId: this.replyId, parent: this.parent, saveArea: this.saveArea } = identity);
    this.system = partition.system;
    this.complex = this.system.complex;
    this.clock = this.complex.clock;
  }

  get storage(): Storage {
    return this.partition.storage;
  }

  /** From the PSW in its save area. */
  get instructionAddress(): number {
    return SAVE_AREA.pswAddress.get(this.saveArea.bytes) % AMODE_31;
  }

  register(number: number): number {
    return REGISTER.get(this.saveArea.bytes, registerOffset(number));
  }

  setRegister(number: number, value: number): void {
    REGISTER.set(this.saveArea.bytes, value, registerOffset(number));
  }

  /** Charges processor time. True means that the caller must yield: `if (task.spend(5)) yield;` */
  spend(micros: number): boolean {
    this.cpuMicros += micros;
    this.clock.nowMicros += micros;
    return (this.sliceMicros -= micros) <= 0 || this.clock.nowMicros >= this.clock.nextDueMicros;
  }

  /** Waits for `wake`. A cancel ends the wait with an exception, so whoever queued the task unqueues it in `finally`. */
  *wait(reason: Wait): Svc {
    this.waitingFor = reason;
    yield;
  }

  wake(): void {
    if (this.waitingFor === undefined || this.ended) return;
    this.waitingFor = undefined;
    this.complex.dispatcher.makeReady(this);
  }

  /** Has the task unwind as soon as its I/O is done and it is outside `uninterrupted`. */
  cancel(cancel: Cancel): void {
    const { kind, brief = false } = this.waitingFor ?? {};
    // These two waits may never end by themselves.
    this.cancelBreaksIn = kind === 'reply' || (kind === 'lock' && (!brief || this.pendingCancel !== undefined));
    this.pendingCancel = cancel;
    if (kind !== 'io' && (this.cancelBreaksIn || this.uninterruptedDepth === 0)) this.wake();
  }

  /** Runs a service that must not be left half done. A cancel takes effect right after it. */
  *uninterrupted<Result>(service: Svc<Result>): Svc<Result> {
    this.uninterruptedDepth++;
    try {
      return yield* service;
    } finally {
      this.uninterruptedDepth--;
    }
  }

  /** Has `action` run when the program ends, normally or not, latest first. Returns the function that withdraws it. */
  atEnd(action: (cancel: Cancel | undefined) => Svc): () => void {
    this.endActions.push(action);
    return () => {
      const index = this.endActions.lastIndexOf(action);
      if (index >= 0) this.endActions.splice(index, 1);
    };
  }

  takeEndAction(): ((cancel: Cancel | undefined) => Svc) | undefined {
    return this.endActions.pop();
  }
}

/** Within a save area. */
export function registerOffset(number: number): number {
  return SAVE_AREA.registers.offset + 4 * ((number - FIRST_SAVED_REGISTER) & 0x0f);
}

/** Waits for the host, which takes no virtual time and lets no other task run. */
export function* fromHost<Result>(promise: Promise<Result>): Svc<Result> {
  return (yield promise) as Result;
}
