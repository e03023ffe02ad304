// What a running phase sees of the system. A method that returns Svc may wait, and is called with yield*.
import { SECOND, type Timer } from '../machine/clock.js';
import { BLANK, type Codepage } from '../machine/codepage.js';
import { CARD_COLUMNS } from '../machine/host-text.js';
import type { Area } from '../machine/storage.js';
import { Carriage } from '../machine/unit-record.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import { Ecb, postAfter, sleep } from '../supervisor/events.js';
import { printLine, punchCard, readCard, readDataCard, unreadCard, writeRecord } from '../supervisor/io/records.js';
import type { Label, LabelGroup } from '../supervisor/labels.js';
import type { Dtl, FailMode } from '../supervisor/locks/dtl.js';
import { MESSAGES } from '../supervisor/messages.js';
import type { JobOptions } from '../supervisor/partition.js';
import type { Svc, Task } from '../supervisor/task.js';
import { attach, type Ending } from '../supervisor/tasking.js';
import { CalledPhase, type ServiceEvent, TraceHooks } from '../supervisor/trace/hooks.js';
import { CatalogMacros } from './catalog/macros.js';
import { MonitorMacros } from './cics/macros.js';
import { DiagnosisMacros } from './diagnosis/macros.js';
import { DiskMacros } from './disk/macros.js';
import { LibraryMacros } from './library/macros.js';
import type { Phase } from './phase.js';
import { SamMacros } from './sam/macros.js';
import { StorageMacros } from './storage.js';
import { VsamMacros } from './vsam/macros.js';

/** A subtask, as the task that attached it sees it. */
export interface AttachedTask {
  /** Posted when the subtask has ended. */
  readonly ended: Ecb;
  /** How it ended, once it has. */
  readonly ending: Ending | undefined;
  /** DETACH */
  detach(): void;
}

/** Where and when a phase runs: what the partition's communication region says. */
export interface Comreg {
  readonly system: string;
  readonly cpuId: string;
  readonly partition: string;
  readonly jobName: string;
  readonly taskId: number;
  readonly upsi: number;
  readonly userId: string | undefined;
  readonly options: Readonly<JobOptions>;
  /** The DATE statement's date, or else now. */
  readonly jobDate: number;
  /** The operator typed the step's EXEC statement. */
  readonly fromConsole: boolean;
}

export class Macros {
  readonly codepage: Codepage;
  readonly #task: Task;

  constructor(
    task: Task,
    /** The PARM of the EXEC statement. */
    readonly parm: string | undefined,
  ) {
    this.#task = task;
    this.codepage = task.complex.codepage;
  }

  /** GETVIS and FREEVIS, and the bytes of the address space. */
  get storage(): StorageMacros {
    return this.#task.component(StorageMacros);
  }

  get vsam(): VsamMacros {
    return this.#task.component(VsamMacros);
  }

  get catalog(): CatalogMacros {
    return this.#task.component(CatalogMacros);
  }

  /** Sequential files on disk and tape, and tape motion. */
  get sam(): SamMacros {
    return this.#task.component(SamMacros);
  }

  get library(): LibraryMacros {
    return this.#task.component(LibraryMacros);
  }

  /** Devices, VTOCs and EXCP. */
  get disk(): DiskMacros {
    return this.#task.component(DiskMacros);
  }

  /** Traces and dumps. */
  get diagnosis(): DiagnosisMacros {
    return this.#task.component(DiagnosisMacros);
  }

  /** Threads, and what else a transaction monitor such as CICS needs. */
  get monitor(): MonitorMacros<Macros> {
    return new MonitorMacros(this.#task, (task) => new Macros(task, this.parm));
  }

  get comreg(): Comreg {
    const { system, partition, id: taskId } = this.#task;
    const { id, jobName, upsi, userId, options, jobDateMillis, fromConsole } = partition;
    const jobDate = jobDateMillis ?? this.timeOfDay;
    return {
      system: system.name,
      cpuId: system.cpuId,
      partition: id,
      jobName,
      taskId,
      upsi,
      userId,
      options,
      jobDate,
      fromConsole,
    };
  }

  /** GETIME: milliseconds of local time, counted as if it were UTC. */
  get timeOfDay(): number {
    return this.#task.clock.timeOfDay;
  }

  /** LABEL: what a DLBL or TLBL statement says about a file. */
  label(filename: string): Label | undefined {
    return this.#task.system.labels.find(this.#task.partition, filename);
  }

  /** The labels of one group, in the order in which they were stored. */
  labelsOf(group: LabelGroup): Label[] {
    return this.#task.system.labels.list(group);
  }

  /** The next data card on SYSIPT, or nothing at the end of the data. */
  readCard(): Svc<Buffer | undefined> {
    return readDataCard(this.#task);
  }

  /** The card that would be read next, even if it is an end-of-data card or a job control statement. */
  *peekCard(): Svc<Buffer | undefined> {
    const card = yield* readCard(this.#task, 'SYSIPT');
    if (card) unreadCard(this.#task, 'SYSIPT', card);
    return card;
  }

  /** Prints on SYSLST. `carriage` is a Carriage code; by default the paper then moves one line. */
  print(line: string | Buffer = '', carriage: number = Carriage.writeSpace1): Svc {
    if (typeof line === 'string' && carriage === Carriage.writeSpace1) return printLine(this.#task, line);
    return writeRecord(this.#task, 'SYSLST', carriage, typeof line === 'string' ? this.codepage.encode(line) : line);
  }

  newPage(): Svc {
    return writeRecord(this.#task, 'SYSLST', Carriage.skipToTop);
  }

  /** Punches on SYSPCH. A short card is filled up with blanks. */
  punch(card: string | Buffer): Svc {
    if (card.length > CARD_COLUMNS) throw new RangeError(`a card has ${CARD_COLUMNS} columns, not ${card.length}`);
    const columns = Buffer.alloc(CARD_COLUMNS, BLANK);
    columns.set(typeof card === 'string' ? this.codepage.encode(card) : card);
    return punchCard(this.#task, columns);
  }

  wto(text: string): void {
    this.#task.system.console.write(this.#task, text);
  }

  /** Writes a message, of one line or several, on the console and on SYSLST. */
  *tell(message: string): Svc {
    this.wto(message);
    for (const line of message.split('\n')) yield* this.print(line);
  }

  /** Waits for the operator's reply. `unattendedReply` is what `vse run` answers. */
  wtor(text: string, unattendedReply = 'CANCEL'): Svc<string> {
    return this.#task.system.console.ask(this.#task, text, unattendedReply);
  }

  /** Passes a command to the attention routine, without waiting for it. `answered` is posted when it is done, and `refused` is known then. */
  command(text: string, answered?: Ecb): { readonly refused?: boolean } {
    return this.#task.system.console.queueCommand(text, answered);
  }

  /** STXIT OC: `exit` is called for each MSG command, with its DATA. It cannot wait; it should post an ECB. */
  onOperatorMessage(exit: ((data: string | undefined) => void) | undefined): void {
    this.#task.partition.operatorExit = exit;
  }

  /** Returns a LockCode. With an ECB for `fail`, this is FAIL=WAITECB. */
  lock(dtl: Dtl, fail: FailMode | Ecb = 'RETURN'): Svc<number> {
    const { locks } = this.#task.system;
    return fail instanceof Ecb ? locks.lockOrQueue(this.#task, dtl, fail) : locks.lock(this.#task, dtl, fail);
  }

  /** Returns an UnlockCode. With `change`, the resource is kept in the DTL's weaker mode. */
  unlock(dtl: Dtl & { readonly change?: boolean }): Svc<number> {
    const { locks } = this.#task.system;
    return dtl.change ? locks.downgrade(this.#task, dtl) : locks.unlock(this.#task, dtl);
  }

  unlockAll(): Svc {
    return this.#task.system.locks.unlockAll(this.#task, 'step');
  }

  attach(name: string, body: Phase): AttachedTask {
    this.#trace('ATTACH', name);
    const subtask = attach(this.#task, name, (task) => body(new Macros(task, this.parm)));
    return {
      ended: subtask.ended,
      get ending() {
        return subtask.ending;
      },
      detach: () => subtask.task.cancel(new Cancel(CancelCode.mainTaskEnded, '', false)),
    };
  }

  /** WAIT and WAITM. Returns the first of the ECBs that is posted. `what` says in plain words what is waited for. */
  wait(ecbs: Ecb | readonly Ecb[], what?: string): Svc<Ecb> {
    this.#trace('WAIT');
    return Ecb.waitAny(this.#task, [ecbs].flat(), { kind: 'event', what });
  }

  /** SETIME. A background timer does not keep the system from being idle. */
  setTimer(seconds: number, ecb: Ecb, background = false): Timer {
    this.#trace('SETIME');
    return postAfter(this.#task, ecb, micros(seconds), background);
  }

  sleep(seconds: number): Svc {
    this.#trace('SETIME');
    return sleep(this.#task, micros(seconds));
  }

  /** Uses processor time. A loop that makes no other request must call this, or nothing else can run. */
  *compute(microseconds: number): Svc {
    if (this.#task.spend(microseconds)) yield;
  }

  /** Says what the task is working on, such as its current card, for WHY and for explanations of a schedule. */
  describeActivity(text: string): void {
    this.#task.activity = text;
  }

  /** Says that something the program expected does not hold, which `vse explore` reports as `check-failed`. */
  reportFailedCheck(text: string): void {
    this.#task.complex.hooks.checkFailed.emit({ task: this.#task, text });
  }

  /** Runs a service that a cancel must not leave half done. */
  uninterrupted<Result>(service: Svc<Result>): Svc<Result> {
    return this.#task.uninterrupted(service);
  }

  /** Has `action` run when the task ends, normally or not. Returns the function that withdraws it. */
  atEnd(action: (canceled: boolean) => Svc): () => void {
    return this.#task.atEnd((cancel) => action(cancel !== undefined));
  }

  /** CDLOAD and a call: runs another phase on this task. */
  *call(phase: string, parm?: string): Svc<number | void> {
    const program = yield* this.#task.complex.loader.load(phase);
    if (!program) throw new Cancel(CancelCode.phaseNotFound, MESSAGES.phaseNotFound({ phase }));
    this.#trace('CDLOAD', phase);
    const called = this.#task.component(CalledPhase);
    const caller = called.name;
    called.name = phase;
    try {
      return yield* program(this.#task, parm);
    } finally {
      called.name = caller;
    }
  }

  /** CANCEL */
  cancel(): never {
    this.#trace('CANCEL');
    throw Cancel.byProgram();
  }

  /** The bytes of the task's save area. */
  get saveArea(): Area {
    return this.#task.saveArea;
  }

  #trace(service: ServiceEvent['service'], name?: string): void {
    const hook = this.#task.system.component(TraceHooks).service;
    if (hook.active) hook.emit({ task: this.#task, service, name });
  }
}

function micros(seconds: number): number {
  if (!(seconds >= 0 && Number.isFinite(seconds))) throw new RangeError(`${seconds} is not a number of seconds`);
  return Math.round(seconds * SECOND);
}
