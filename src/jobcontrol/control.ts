// Job control in one partition, as its statements see it: the job, its levels and parameters, and how it goes on or ends.
import { LibraryChains } from '../access/library/chains.js';
import { AlternateTapes } from '../access/tape/drives.js';
import { zeroPadded } from '../machine/digits.js';
import { type Cancel, CancelCode } from '../supervisor/cancel.js';
import { NO_JOB, type Partition } from '../supervisor/partition.js';
import { PfixLimits } from '../supervisor/pfix-limits.js';
import type { System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { asCancel, type Ending, endJob } from '../supervisor/tasking.js';
import { settleAssignments } from './assigning.js';
import type { DataGuess } from './data-guess.js';
import { Job, type Level } from './job.js';
import { JobLog } from './job-log.js';
import { JobStream } from './job-stream.js';
import { MESSAGES } from './messages.js';
import { SpooledJobSymbols, SystemDefaults } from './settings.js';
import { type Condition, DEFAULT_CONDITIONS, describe, END_OF_JOB, isMet } from './syntax/conditions.js';
import { VirtualTapes } from './virtual-tapes.js';

export class JobControl {
  readonly partition: Partition;
  readonly system: System;
  readonly stream: JobStream;
  readonly log: JobLog;
  job: Job;
  /** Until the start-up procedure has ended. */
  startingUp = true;

  constructor(
    readonly task: Task,
    private readonly guessData: (phase: string) => DataGuess,
  ) {
    ({ partition: this.partition, system: this.system } = task);
    this.stream = new JobStream(task);
    this.log = new JobLog(task);
    this.job = this.newJob();
  }

  /** A parameter of this level, or else of the POWER job, or else of the system. */
  readonly symbol = (name: string): string | undefined =>
    this.stream.level.parameters.get(name)?.value ??
    this.task.complex.component(SpooledJobSymbols).of(this.partition).get(name) ??
    this.system.component(SystemDefaults).symbols.get(name);

  /** $RC or $MRC, as four digits. */
  returnCode(name: string): string | undefined {
    if (name !== '$RC' && name !== '$MRC') return undefined;
    return zeroPadded(name === '$RC' ? this.job.lastRc : (this.job.maxRc ?? 0), 4);
  }

  /** Has the cards that look like data for this program passed over. */
  expectData(phase: string, level: Level = this.stream.dataLevel): void {
    level.data = this.guessData(phase);
  }

  /** A job without a JOB statement begins with the first thing that it does. */
  beginJob(name: string = NO_JOB): void {
    if (this.job.startMicros !== undefined) return;
    this.job.startMicros = this.task.clock.nowMicros;
    this.partition.jobName = name;
    this.task.complex.hooks.jobStarted.emit({ partition: this.partition, name });
  }

  /** The level that holds the job, and so its /&: the job stream, or a procedure that has whole jobs in it. */
  get jobDepth(): number {
    return Math.max(this.job.depth, Number(this.startingUp));
  }

  /** The procedures that the job called end with it. */
  endJob(at: '/&' | 'JOB' = '/&'): Svc {
    return this.task.uninterrupted(this.finish(at === '/&'));
  }

  /** Applies the ON conditions to the end of a step. */
  *stepEnded({ rc, cancel }: Ending): Svc {
    if (cancel) return yield* this.canceled(eventOf(cancel));
    const { job } = this;
    job.lastRc = rc ?? 0;
    if (rc !== undefined) {
      job.maxRc = Math.max(job.maxRc ?? 0, rc);
      yield* this.log.list(MESSAGES.lastReturnCode({ rc: zeroPadded(rc, 4) }));
    }
    const condition = this.follow((subject) => this.returnCode(subject));
    if (condition?.label) {
      yield* this.log.list(MESSAGES.onCondition({ condition: describe(condition), label: condition.label }));
    }
  }

  /** The job goes on at the label of an ON statement for this event, if there is one; else, or if it is flushed, the rest is skipped. */
  *canceled(event?: '$ABEND' | '$CANCEL'): Svc {
    this.beginJob();
    this.job.canceled = this.log.tolerant = true;
    const canGoOn = event !== undefined && !this.system.spooler?.hasFlushed(this.partition);
    const condition = !canGoOn ? undefined : this.follow((subject) => (subject === event ? '' : undefined));
    if (condition?.label && condition.label !== END_OF_JOB) {
      return yield* this.log.both(MESSAGES.onCondition({ condition: event ?? '', label: condition.label }));
    }
    this.goTo(END_OF_JOB);
    yield* this.log.both(MESSAGES.terminated());
  }

  /** Skips to a label of the level at this depth, leaving the procedures within it. */
  goTo(label: string, depth: number = this.stream.levels.length - 1): void {
    const { levels } = this.stream;
    levels.length = 1 + (label === END_OF_JOB ? this.jobDepth : depth);
    this.stream.level.prompt = this.stream.level.data = undefined;
    this.job.target = label;
    this.job.skipsNext = false;
  }

  /** STOP. A START that came early counts, since POWER may start a partition before that has come to its STOP. */
  *stop(): Svc {
    yield* this.partition.started.wait(this.task, { kind: 'stopped' });
    this.partition.started.clear();
  }

  /** Acts on the newest condition that is met. */
  private follow(valueOf: (subject: string) => string | undefined): Condition | undefined {
    const { levels } = this.stream;
    for (let depth = levels.length - 1; depth >= -1; depth--) {
      const condition = (levels[depth]?.conditions ?? DEFAULT_CONDITIONS).find((each) => isMet(each, valueOf));
      // The operator who typed the EXEC decides what comes next.
      if (depth < 0 && levels.some((level) => level.prompt !== undefined) && valueOf('$RC') !== undefined) break;
      if (condition?.label) this.goTo(condition.label, depth);
      if (condition) return condition;
    }
    return undefined;
  }

  private *finish(atEndOfJobCard: boolean): Svc {
    const { job, partition, task, log } = this;
    const { jobName: name } = partition;
    log.tolerant = true;
    if (!(yield* this.surviving(this.system.component(VirtualTapes).endOfJob(task)))) job.canceled = true;
    const lastLine = job.startMicros === undefined ? undefined : log.endOfJobLine(name, job.maxRc, job.startMicros);
    if (lastLine) yield* log.listDated(lastLine);
    for (const unit of partition.units.temporary.keys()) partition.component(AlternateTapes).byLogicalUnit.delete(unit);
    yield* endJob(task);
    yield* this.surviving(settleAssignments(task));
    partition.component(LibraryChains).resetTemporary();
    this.stream.levels.length = 1 + this.jobDepth;
    this.stream.level.forgetJob();
    this.job = this.newJob();
    if (lastLine) task.complex.hooks.jobEnded.emit({ partition, name, maxRc: job.maxRc, canceled: job.canceled });
    // The console shows the end of a job only when POWER has its listing safe.
    if (atEndOfJobCard && this.system.spooler) yield* this.surviving(this.system.spooler.endOfJob(task));
    task.complex.requestCommit();
    if (lastLine) log.showDated(lastLine);
    // A cancel that came during the end of this job is not meant for the next.
    if (atEndOfJobCard) task.pendingCancel = undefined;
    if (lastLine && partition.pauseAt === 'job') partition.pauseAt = 'step';
  }

  /** A job that is ending cannot be canceled again, so a failure is only reported. Returns whether all went well. */
  *surviving(service: Svc): Svc<boolean> {
    try {
      yield* service;
      return true;
    } catch (error) {
      const { message } = asCancel(this.task, error);
      if (message) this.log.console(message);
      return false;
    }
  }

  /** Takes up the system's standard options, and forgets what the last job set. */
  private newJob(): Job {
    const { partition, system } = this;
    partition.jobName = NO_JOB;
    partition.stepNumber = partition.upsi = 0;
    partition.jobDateMillis = partition.userId = undefined;
    partition.component(PfixLimits).TEMP = {};
    partition.options = { ...system.standardOptions };
    this.log.tolerant = false;
    return new Job(new Set(system.component(SystemDefaults).switches));
  }
}

export function eventOf(cancel: Cancel): '$ABEND' | '$CANCEL' {
  return cancel.code === CancelCode.operator ? '$CANCEL' : '$ABEND';
}
