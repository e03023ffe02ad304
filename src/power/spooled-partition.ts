// A partition under POWER. Its reader is a port that hands out one job after another; all of it runs on its own tasks.
import { formatTime, MINUTE_MILLIS } from '../machine/calendar.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import { Ecb } from '../supervisor/events.js';
import { IoError } from '../supervisor/io/error-recovery.js';
import type { RecordPort } from '../supervisor/io/logical-units.js';
import type { Unit } from '../supervisor/io/units.js';
import { NO_JOB, type Partition } from '../supervisor/partition.js';
import type { Svc, Task } from '../supervisor/task.js';
import { nextDue, NO_SCHEDULE, repeats } from './due.js';
import type { Settings } from './jecl/table.js';
import { identify, MESSAGES } from './messages.js';
import type { Power } from './power.js';
import { type Flush, RunningJob } from './running-job.js';
import { SpooledOutput } from './spooled-output.js';
import { AUTONAME, type Entry, failed, HELD } from './store/entry.js';

/** The devices that POWER stands in for. */
export interface SpooledDevices {
  reader: Unit | undefined;
  printers: readonly Unit[];
  punches: readonly Unit[];
}

export class SpooledPartition implements RecordPort {
  readonly ports = new Map<Unit, RecordPort>();
  readonly outputs: readonly SpooledOutput[];
  job: RunningJob | undefined;
  /** The partition leaves POWER when it has no job: after PSTOP, or because it is dynamic. */
  stopping = false;
  private hasWorked = false;
  private waiting = false;
  private readonly work = new Ecb();

  constructor(
    private readonly power: Power,
    readonly partition: Partition,
    /** The classes that it serves, in order. */
    public classes: string,
    readonly devices: SpooledDevices,
  ) {
    this.outputs = [
      ...devices.printers.map((unit) => new SpooledOutput(power, this, unit, 'LST')),
      ...devices.punches.map((unit) => new SpooledOutput(power, this, unit, 'PUN')),
    ];
    for (const output of this.outputs) this.ports.set(output.unit, output);
    if (devices.reader) this.ports.set(devices.reader, this);
  }

  get entry(): Entry | undefined {
    return this.job?.entry;
  }

  get jobName(): string {
    return this.entry?.name ?? (this.partition.jobName === NO_JOB ? AUTONAME : this.partition.jobName);
  }

  *read(task: Task): Svc<Buffer | undefined> {
    // A program can neither begin a job nor read on into the next.
    const inProgram = this.partition.phase !== undefined;
    for (;;) {
      const job = this.job ?? (inProgram ? undefined : yield* this.waitForJob(task));
      if (!job) return undefined;
      if (!job.started) yield* this.power.serve(task, this.start(task, job));
      const card = yield* job.nextCard(task, inProgram);
      if (card || inProgram) return card;
      yield* this.power.serve(task, this.finish(task, job));
    }
  }

  *endOfJob(task: Task): Svc {
    const { job } = this;
    if (!job) yield* this.closeOutputs(task);
    else if (job.started && (yield* job.reachedEnd(task))) yield* this.power.serve(task, this.finish(task, job));
  }

  /** Makes the entry this partition's next job. */
  take(entry: Entry): RunningJob {
    this.power.queues.reserve(entry, this.partition.id);
    entry.flushed = false;
    return (this.job = new RunningJob(this.power, this, entry));
  }

  review(): void {
    if (this.waiting && (this.mustLeave || this.power.queues.next('RDR', this.classes))) this.work.post();
  }

  /** False if there is no job. */
  flush(flush: Flush): boolean {
    const { job } = this;
    const withinJob = job?.cutShort(flush);
    if (job && !this.partition.mainTask) this.abandon(job);
    if (withinJob) {
      const cancel = flush === 'fail' ? new Cancel(CancelCode.noResources, '', false) : Cancel.byOperator(false);
      this.partition.mainTask?.cancel(cancel);
    }
    return job !== undefined;
  }

  /** An LST or PUN statement. Returns why it cannot be carried out, if it cannot. */
  *redefineOutput(task: Task, queue: 'LST' | 'PUN', settings: Settings): Svc<string | undefined> {
    const { device } = settings;
    const outputs = this.outputs.filter((output) => output.queue === queue);
    const standard = queue === 'LST' ? 'SYSLST' : 'SYSPCH';
    const unit =
      typeof device === 'number' ? task.system.units.at(device) : this.partition.units.get(device ?? standard);
    const named = outputs.find((output) => output.unit === unit);
    const output = named ?? ((device ?? standard) === standard ? outputs[0] : undefined);
    if (output) return void (yield* output.close(task, settings));
    const spooled = outputs.map((each) => each.unit.cuu).join(', ') || 'none';
    return `${queue}= names no device that is spooled for ${this.partition.id}, which has ${spooled}`;
  }

  private get mustLeave(): boolean {
    return this.stopping || this.power.ending;
  }

  private *waitForJob(task: Task): Svc<RunningJob | undefined> {
    const { power, partition } = this;
    // What was printed outside any job.
    yield* this.closeOutputs(task);
    while (!this.mustLeave) {
      const entry = power.queues.next('RDR', this.classes);
      if (entry) return this.take(entry);
      if (this.hasWorked) power.say(MESSAGES.waitingForWork({ task: partition.id }), partition);
      this.hasWorked = false;
      this.work.clear();
      this.waiting = true;
      try {
        yield* this.work.wait(task, { kind: 'work', what: 'a job from POWER' });
      } finally {
        this.waiting = false;
      }
    }
    this.leave();
    return undefined;
  }

  private leave(): void {
    const { power, partition } = this;
    power.partitions.delete(partition);
    if (partition.dynamicClass) power.dynamicClasses.release(partition);
    else if (!power.ending) power.say(MESSAGES.stopped({ task: partition.id }));
    power.dispatch();
  }

  /** Job control has ended without reading the job, as when a dynamic class's profile does not assign the reader. */
  private abandon({ entry }: RunningJob): void {
    this.job = undefined;
    this.power.queues.putBack(entry, { disposition: HELD[entry.disposition] });
    this.leave();
  }

  private *start(task: Task, job: RunningJob): Svc {
    const { power, partition } = this;
    const { entry } = job;
    job.started = this.hasWorked = true;
    power.queues.change([entry], () => ({ running: true }));
    const time = formatTime(task.clock.timeOfDay).replace(/^0/, ' ');
    const user = entry.user && `U='${entry.user}'`;
    power.say(
      MESSAGES.jobStarted({ partition: partition.id, entry: identify(entry), origin: entry.origin, user, time }),
      partition,
    );
    task.complex.hooks.spooledJobStarted.emit({ system: task.system, entry, partition });
    // A job that would not come back as X after a power cut must not run.
    if (!(yield* this.save(task))) job.cutShort('fail');
  }

  /** The output is on the disk before the job is gone from it. */
  private *finish(task: Task, job: RunningJob): Svc {
    const { queues } = this.power;
    const { entry } = job;
    yield* this.closeOutputs(task);
    this.job = undefined;
    entry.flushed = job.flush !== undefined;
    const schedule = repeats(entry) ? { dueAt: nextDue(entry, task.clock.timeOfDay + MINUTE_MILLIS) } : NO_SCHEDULE;
    if (job.flush === 'fail') queues.putBack(entry, failed(entry));
    else if (job.flush === 'hold') queues.putBack(entry, { disposition: HELD[entry.disposition] });
    else if (entry.disposition === 'D') queues.delete(entry);
    else queues.putBack(entry, { ...schedule, disposition: repeats(entry) ? 'K' : 'L' });
    yield* this.save(task);
    task.complex.hooks.spooledJobEnded.emit({ system: task.system, entry, partition: this.partition });
  }

  private *closeOutputs(task: Task): Svc {
    for (const output of this.outputs) yield* output.close(task);
  }

  /** False after an I/O error, which the supervisor has reported. The next save writes the same blocks again. */
  private *save(task: Task): Svc<boolean> {
    try {
      yield* this.power.queues.save(task);
      return true;
    } catch (error) {
      if (error instanceof IoError) return false;
      throw error;
    }
  }
}
