// Follows the POWER jobs of a run, and fetches their output from the queues.
import { Refusals } from '../attention/why/index.js';
import type { Complex } from '../supervisor/complex.js';
import { Gate } from '../supervisor/events.js';
import type { SpooledJobEvent } from '../supervisor/hooks.js';
import { withoutFaults } from '../supervisor/io/device-faults.js';
import type { Partition } from '../supervisor/partition.js';
import { MOST_LINES_SHOWN, type QueueEntry, type Spooler, SpoolerEnd } from '../supervisor/spooler.js';
import type { System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { startSystemTask } from '../supervisor/tasking.js';
import { JobRefusals } from './job-refusals.js';
import { type OutputQueue, Packer, Paper, type TextPiece, wholeText } from './output-text.js';

export interface StepReport {
  readonly phase: string;
  /** 0 for a program that passed none; null for one that was canceled or has not ended. */
  rc: number | null;
}

export interface JobReport {
  readonly name: string;
  readonly number: number;
  readonly system: string;
  /** Null until the job starts. */
  partition: string | null;
  /** `waiting` is started and not finished. */
  status: 'ended' | 'canceled' | 'waiting' | 'queued';
  maxRc: number;
  readonly steps: StepReport[];
  listing: string;
  punch: string;
  /** Why the job has not run or not ended, or what refused it a lock or a file. */
  explanation?: string;
}

export interface Job {
  readonly report: Omit<JobReport, 'listing' | 'punch'>;
  readonly entry: QueueEntry;
  /** Where it is running, or ran. */
  partition?: Partition;
  canceled: boolean;
  /** The highest return code with which one of its job control jobs has ended. SET MRCZERO counts here. */
  endedRc: number;
  refusals?: JobRefusals;
  /** The text of its output entries that have been read. */
  readonly output: Record<OutputQueue, readonly TextPiece[]>;
  linesRead: number;
  /** While it runs: what it has spooled so far. */
  unfinished?: Record<OutputQueue, readonly TextPiece[]>;
  /** What it wrote to devices that are not spooled. */
  readonly unspooled: Partial<Record<OutputQueue, Paper>>;
}

const OUTPUT_QUEUES = ['LST', 'PUN'] as const;
const CUT_OFF = `\n==== A job's report ends after ${MOST_LINES_SHOWN} lines. The output stays in POWER's queue. ====\n`;
const NO_TEXT: readonly TextPiece[] = [];
const keyOf = (system: string, number: number): string => `${system} ${number}`;

function piecesOn(paper: Paper, linesInAll: number): TextPiece[] {
  return linesInAll === MOST_LINES_SHOWN ? [...paper.pieces, CUT_OFF] : paper.pieces;
}

class OutputGate extends Gate {
  constructor() {
    super("the reading of jobs' output");
  }
}

export class JobTracker {
  /** In the order submitted. */
  readonly jobs: Job[] = [];
  readonly packer: Packer;
  /** The last run of each reader entry. */
  private readonly latest = new Map<string, Job>();
  private readonly running = new Map<Partition, Job>();
  /** Output that was there before this run, or that has been read. */
  private readonly seen = new WeakSet<QueueEntry>();
  /** Output whose reading a power cut may have broken off. */
  private readonly beingRead = new WeakSet<QueueEntry>();
  /** The last of each system. */
  private readonly spoolers = new Map<string, Spooler>();
  private readonly fetched = new WeakSet<QueueEntry>();

  constructor(private readonly complex: Complex) {
    const { hooks } = complex;
    this.packer = new Packer(complex.codepage);
    this.followRefusals();
    complex.component(SpoolerEnd).exit = this.fetchOutput.bind(this);
    hooks.spooledJobQueued.listen((event) => this.add(event));
    hooks.spooledJobStarted.listen((event) => this.start(event));
    hooks.stepStarted.listen(({ task, phase }) =>
      this.running.get(task.partition)?.report.steps.push({ phase, rc: null }),
    );
    hooks.stepEnded.listen(({ task, rc = 0, cancel }) => {
      const job = this.running.get(task.partition);
      const step = job?.report.steps.at(-1);
      if (!job || !step || cancel) return;
      step.rc = rc;
      job.report.maxRc = Math.max(job.report.maxRc, rc);
    });
    hooks.jobEnded.listen(({ partition, maxRc = 0, canceled = false }) => {
      const job = this.running.get(partition);
      if (!job) return;
      job.canceled ||= canceled;
      job.report.maxRc = job.endedRc = Math.max(job.endedRc, maxRc);
    });
    hooks.spooledJobEnded.listen(({ system, entry }) => {
      const job = this.latest.get(keyOf(system.name, entry.number));
      if (!job?.partition) return;
      job.report.status = job.canceled || entry.flushed ? 'canceled' : 'ended';
      job.unfinished = undefined;
      this.running.delete(job.partition);
    });
  }

  jobIn(partition: Partition): Job | undefined {
    return this.running.get(partition);
  }

  /** Reads the output that is new. */
  fetchOutput(task: Task, spooler: Spooler): Svc {
    return task.system.component(OutputGate).pass(task, this.readNewOutput(task, spooler));
  }

  /** From now on output is read as each job ends, so that a power cut or a PDELETE does not take it from the report. */
  fetchAtEndOfJob(): void {
    this.complex.hooks.spooledJobEnded.listen(({ system }) => {
      const { spooler } = system;
      if (spooler) startSystemTask(system, 'HOST', (task) => withoutFaults(task, this.fetchOutput(task, spooler)));
    });
  }

  private followRefusals(): void {
    const { hooks } = this.complex;
    const refusals = this.complex.component(Refusals);
    hooks.lock.listen(({ outcome, request: { task, dtl, name } }) => {
      const job = dtl.probe ? undefined : this.running.get(task.partition);
      const explanation = outcome === 'refused' ? refusals.lastIn(task.partition) : undefined;
      if (job && explanation) (job.refusals ??= new JobRefusals()).refused(name, explanation);
      if (outcome === 'granted') job?.refusals?.granted(name);
    });
    hooks.stepStarted.listen(({ task }) => this.running.get(task.partition)?.refusals?.stepStarted());
    hooks.stepEnded.listen((event) => this.running.get(event.task.partition)?.refusals?.stepEnded(event));
  }

  /** What the queues hold when POWER starts is not to be fetched, unless a power cut kept this run from reading it. */
  private ignoreOldOutput({ name, spooler }: System): void {
    const earlier = this.spoolers.get(name);
    if (!spooler || spooler === earlier) return;
    this.spoolers.set(name, spooler);
    const idOf = ({ number, segment }: QueueEntry): string => `${number} ${segment}`;
    for (const queue of OUTPUT_QUEUES) {
      const unread = earlier?.entries(queue).filter((entry) => !this.seen.has(entry) || this.beingRead.has(entry));
      const owed = new Set(unread?.map(idOf));
      for (const entry of spooler.entries(queue)) if (!owed.has(idOf(entry))) this.seen.add(entry);
    }
  }

  private *readNewOutput(task: Task, spooler: Spooler): Svc {
    this.ignoreOldOutput(task.system);
    for (const queue of OUTPUT_QUEUES) {
      for (const entry of [...spooler.entries(queue)]) {
        const job = this.latest.get(keyOf(task.system.name, entry.jobNumber));
        if (!job?.partition || this.seen.has(entry)) continue;
        this.seen.add(entry);
        if (job.linesRead === MOST_LINES_SHOWN) continue;
        const paper = new Paper(queue, this.packer);
        this.beingRead.add(entry);
        job.linesRead += yield* spooler.read(
          task,
          entry,
          (record) => paper.add(record),
          MOST_LINES_SHOWN - job.linesRead,
        );
        this.beingRead.delete(entry);
        job.output[queue] = job.output[queue].concat(piecesOn(paper, job.linesRead));
        if (job.linesRead < MOST_LINES_SHOWN) this.fetched.add(entry);
      }
    }
  }

  /** Treats the output that has been read as printed. */
  *retireOutput(task: Task, spooler: Spooler): Svc {
    const entries = OUTPUT_QUEUES.flatMap((queue) => spooler.entries(queue));
    for (const entry of entries) if (this.fetched.has(entry)) yield* spooler.retire(task, entry);
  }

  /** Adds what the running jobs have printed and punched so far to their reports. */
  *fetchUnfinished(task: Task, spooler: Spooler): Svc {
    for (const [partition, job] of [...this.running]) {
      if (partition.system !== task.system) continue;
      const unfinished = { LST: NO_TEXT, PUN: NO_TEXT };
      for (const queue of OUTPUT_QUEUES) {
        const paper = new Paper(queue, this.packer);
        const lines = yield* spooler.readUnfinished(task, job.entry, queue, (record) => paper.add(record));
        unfinished[queue] = piecesOn(paper, lines);
      }
      if (this.running.get(partition) === job) job.unfinished = unfinished;
    }
  }

  /** Keeps the text of an entry that a printer or punch task took before it was read. */
  notePrinted(system: System, entry: QueueEntry, text: readonly TextPiece[]): void {
    this.ignoreOldOutput(system);
    const job = this.latest.get(keyOf(system.name, entry.jobNumber));
    if (job && entry.queue !== 'RDR' && !this.seen.has(entry)) {
      job.output[entry.queue] = job.output[entry.queue].concat(text);
    }
    this.seen.add(entry);
  }

  /** As far as it has been fetched. */
  piecesOf({ output, unfinished, unspooled }: Job, queue: OutputQueue): readonly TextPiece[] {
    if (!unfinished && !unspooled[queue]) return output[queue];
    return output[queue].concat(unfinished?.[queue] ?? [], unspooled[queue]?.pieces ?? []);
  }

  outputOf(job: Job): Pick<JobReport, 'listing' | 'punch'> {
    return { listing: wholeText(this.piecesOf(job, 'LST')), punch: wholeText(this.piecesOf(job, 'PUN')) };
  }

  private add({ system, entry }: SpooledJobEvent): Job {
    const report: Job['report'] = {
      name: entry.name,
      number: entry.number,
      system: system.name,
      partition: null,
      status: 'queued',
      maxRc: 0,
      steps: [],
    };
    const job: Job = {
      report,
      entry,
      canceled: false,
      endedRc: 0,
      linesRead: 0,
      output: { LST: NO_TEXT, PUN: NO_TEXT },
      unspooled: {},
    };
    this.jobs.push(job);
    this.latest.set(keyOf(system.name, entry.number), job);
    return job;
  }

  private start(event: SpooledJobEvent): void {
    const { system, entry, partition } = event;
    this.ignoreOldOutput(system);
    const known = this.latest.get(keyOf(system.name, entry.number));
    const job = known?.report.status === 'queued' ? known : this.add(event);
    job.partition = partition;
    job.report.partition = partition?.id ?? null;
    job.report.status = 'waiting';
    if (partition) this.running.set(partition, job);
  }
}
