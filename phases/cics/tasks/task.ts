// A CICS task: how it waits, how it is purged, and what it has until it ends.
import { type Area, Cancel, Ecb, type Macros, type Svc, type Thread, zeroPadded } from '../../../src/api/index.js';
import type { TransactionDefinition } from '../csd/index.js';
import { FileControl } from '../files/control.js';
import type { Strings } from '../files/strings.js';
import { UnitOfWork } from '../recovery/unit-of-work.js';
import type { DsaName, Refusal, RegionTask, Suspension } from '../region/interface.js';
import type { Region } from '../region/region.js';
import type { Transaction, TransactionClass } from '../region/resources.js';

/** The processor time of one EXEC CICS command. */
export const COMMAND_MICROS = 20;
const PROGRAM_REQUEST = 0x23;
/** A runaway task is noticed this long after its limit. */
const RUNAWAY_GRACE_MILLIS = 500;
const SLICE_MICROS = 10_000;
/** Each fails at once. This leaves room for those in a program's `finally` blocks. */
const MOST_COMMANDS_AFTER_ABEND = 100;

/** It is a Cancel, so a program's catch-all throws it on. */
export class Abend extends Cancel {
  constructor(
    readonly abendCode: string,
    reason: string,
  ) {
    super(PROGRAM_REQUEST, reason, false);
  }
}

export interface Wait {
  /** HTYPE and HVALUE. */
  readonly type: string;
  readonly name: string;
  /** The code of the abend when DTIMOUT ends the wait. Without it, DTIMOUT does not apply. */
  readonly timeout?: string;
  /** When it began, if the task has been woken in vain since. Hti and DTIMOUT count from then. */
  readonly since?: number;
  /** A purge takes effect only after it. */
  readonly completes?: boolean;
}

/** CEMT is always active, on the console subtask, so that MXT and short on storage do not keep the operator out. */
export const MASTER_TASK: RegionTask = {
  number: 1,
  transaction: 'CEMT',
  startCode: 'TO',
  priority: 255,
  tranclass: undefined,
  status: 'RUNNING',
  suspension: undefined,
  setPriority: () => 'CEMT KEEPS ITS PRIORITY',
  purge: () => 'CEMT CANNOT BE PURGED',
};

export class CicsTask implements RegionTask {
  /** The transaction as it was at the attach. */
  readonly definition: TransactionDefinition;
  priority: number;
  /** Queued for its class, then queued for MXT, and then it has a thread. */
  stage: 'class' | 'region' | 'started' = 'class';
  suspension: Suspension | undefined;
  awaitedStrings: Strings | undefined;
  readonly turn = new Ecb();
  thread: Thread | undefined;
  /** Of its thread. */
  vse: Macros;
  /** Once it is set, every command throws it. */
  abend: Abend | undefined;
  /** During a syncpoint or a backout, nothing ends a wait. */
  finishing = false;
  readonly files: FileControl = new FileControl(this);
  readonly unitOfWork: UnitOfWork = new UnitOfWork(this);
  /** What is freed when it ends. */
  readonly areas = new Set<Area>();
  private microsSinceWait = 0;
  private commandsAfterAbend = 0;

  constructor(
    readonly region: Region,
    readonly number: number,
    readonly owner: Transaction,
    readonly member: TransactionClass | undefined,
    readonly startCode: RegionTask['startCode'],
    readonly input: Buffer,
  ) {
    this.definition = owner.definition;
    this.priority = owner.definition.priority;
    this.vse = region.vse;
  }

  get transaction(): string {
    return this.definition.name;
  }

  get tranclass(): string | undefined {
    return this.member?.name;
  }

  get status(): RegionTask['status'] {
    return this.suspension ? 'SUSPENDED' : this.region.dispatcher.running === this ? 'RUNNING' : 'DISPATCHABLE';
  }

  get description(): string {
    return `CICS task ${this.number} (${this.transaction})`;
  }

  /** How messages name it. */
  get identity(): { task: string; transaction: string } {
    return { task: taskNumberText(this.number), transaction: this.transaction };
  }

  setPriority(priority: number): Refusal {
    this.priority = priority;
    return void this.region.admission.reconsider(this);
  }

  purge(force = false): Refusal {
    if (!force && !this.definition.spurge) return 'THE TRANSACTION HAS SPURGE(NO)';
    this.doom(new Abend('AEXY', 'IT WAS PURGED'));
    return undefined;
  }

  /** From another task: has it abend as soon as it can. */
  doom(abend: Abend): void {
    this.abend ??= abend;
    if (!this.finishing) this.thread?.interrupt();
    this.region.admission.reconsider(this);
    this.region.work.post();
  }

  fail(code: string, reason: string): never {
    throw this.finishing ? new Abend(code, reason) : (this.abend ??= new Abend(code, reason));
  }

  throwIfDoomed(): void {
    if (this.abend && !this.finishing) throw this.abend;
  }

  /** Gives up QR for a service that may wait. The service should record what it gets, since a purge may follow it. */
  *suspend<Result>(
    { type, name, timeout, since = this.vse.timeOfDay, completes }: Wait,
    service: Svc<Result>,
  ): Svc<Result> {
    const { region, vse, definition } = this;
    if (!this.turn.posted) yield* this.awaitTurn();
    this.throwIfDoomed();
    const suspension = (this.suspension = { type, name, since, canTimeOut: timeout !== undefined });
    const seconds = timeout && definition.spurge && !this.finishing ? definition.dtimout : undefined;
    const expire = (): void => region.manager.timeOut(this, suspension, timeout ?? '');
    const secondsWaited = (vse.timeOfDay - since) / 1000;
    const alarm =
      seconds === undefined ? undefined : region.alarms.set(vse, Math.max(0, seconds - secondsWaited), expire);
    region.dispatcher.leave(this);
    let result: Result | undefined;
    try {
      result = yield* completes || this.finishing ? service : vse.monitor.interruptible(service);
    } finally {
      alarm?.cancel();
      this.suspension = undefined;
      region.dispatcher.add(this);
    }
    yield* this.awaitTurn();
    return result as Result;
  }

  /** Waits for an ECB. `what` says in plain words what for. */
  *await(wait: Wait, ecb: Ecb, what: string): Svc {
    yield* this.suspend(wait, this.vse.wait(ecb, what));
  }

  /** After a service that has thrown, the task may run without its turn until it next comes here. */
  *awaitTurn(): Svc {
    yield* this.vse.wait(this.turn, 'its turn on the QR subtask');
    this.microsSinceWait = 0;
    this.throwIfDoomed();
  }

  /** Runs a program to its end, or until it turns out to catch its abend and go on, as a loop that retries would for ever. */
  *runProgram(program: Svc): Svc {
    let step = program.next();
    while (!step.done) {
      if (this.ignoresAbend) this.throwIfDoomed();
      let resume: () => typeof step;
      try {
        const answer = yield step.value;
        resume = () => program.next(answer);
      } catch (error) {
        resume = () => program.throw(error);
      }
      step = resume();
    }
  }

  private get ignoresAbend(): boolean {
    return this.commandsAfterAbend > MOST_COMMANDS_AFTER_ABEND;
  }

  /** Every command starts here. */
  *compute(micros: number): Svc {
    if (this.abend && !this.finishing) this.commandsAfterAbend++;
    // Between two commands is the one place where `runProgram` can drop a program without leaving anything half done.
    if (this.ignoresAbend) yield;
    const limitMillis = this.definition.runaway ?? this.region.limits.icvr;
    if (!this.turn.posted) yield* this.awaitTurn();
    for (let left = micros; left > 0; left -= SLICE_MICROS) {
      this.throwIfDoomed();
      const slice = Math.min(left, SLICE_MICROS);
      yield* this.vse.compute(slice);
      this.microsSinceWait += slice;
      if (limitMillis > 0 && this.microsSinceWait > (limitMillis + RUNAWAY_GRACE_MILLIS) * 1000) {
        this.fail('AICA', `IT RAN FOR MORE THAN ${limitMillis} MILLISECONDS WITHOUT A WAIT`);
      }
    }
  }

  /** Storage that goes with the task. */
  *getmain(dsa: DsaName, bytes: number): Svc<Area> {
    const area = yield* this.region.storage.require(this, dsa, bytes);
    this.areas.add(area);
    return area;
  }
}

export const taskNumberText = (number: number): string => zeroPadded(number, 5);
