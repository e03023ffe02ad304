// What the rest of the system asks of POWER. POWER is a program: it puts itself into `System.spooler` once it runs.
import type { Indexed } from '../machine/indexed.js';
import type { OutputRecord } from '../machine/unit-record.js';
import type { RecordPort } from './io/logical-units.js';
import type { Unit } from './io/units.js';
import type { Partition } from './partition.js';
import type { Svc, Task } from './task.js';

/** What a program prints in a loop until the spool is full would not fit one string of the host. */
export const MOST_LINES_SHOWN = 3_000_000;

export type QueueName = 'RDR' | 'LST' | 'PUN';

export interface QueueEntry {
  readonly queue: QueueName;
  readonly name: string;
  readonly number: number;
  /** Of output that is written in parts, which share their number. */
  readonly segment: number;
  /** Of output: the number of the job that wrote it. */
  readonly jobNumber: number;
  readonly class: string;
  readonly priority: number;
  readonly disposition: string;
  readonly records: number;
  readonly pages: number;
  /** The id of the partition in which the job is running. */
  readonly runningIn?: string;
  /** Of a job that has run: POWER cut it short, for PFLUSH, a wrong JECL statement or want of space. */
  readonly flushed?: boolean;
}

/** Gets cards or lines one by one, since there may be millions. */
export type RecordTaker = (record: OutputRecord) => void;

/** A POWER command, as HELP and completion show it. */
export interface SpoolerCommand {
  readonly name: string;
  readonly abbreviations: readonly string[];
  /** The forms of its operands, one a line. */
  readonly operands: readonly string[];
  /** The fixed words among its operands. One that takes a value ends with an equals sign. */
  readonly keywords: readonly string[];
  readonly help: string;
}

/** A component of the Complex. */
export class SpoolerEnd {
  /** Runs on POWER's task when its last job has ended, while the queues can still be read. */
  exit: ((task: Task, spooler: Spooler) => Svc) | undefined;
}

export interface Spooler {
  /** The port that takes the place of a device that is spooled for this partition. */
  port(partition: Partition, unit: Unit): RecordPort | undefined;
  /** Job control is at a /& and has printed all it will. If that was the entry's last card, the entry ends now. */
  endOfJob(task: Task): Svc;
  /** Whether the job in this partition has been flushed, so that none of its cards will come any more. */
  hasFlushed(partition: Partition): boolean;
  /** The name of the reader, writer or offload task that has this device, such as LST,00E. */
  taskOn(unit: Unit): string | undefined;
  /** The time of day has been set, so jobs with a due time are due sooner or later than they were. */
  clockWasSet(): void;
  readonly commands: readonly SpoolerCommand[];
  /** Whether POWER knows this word as a command, long or short. */
  isCommand(verb: string): boolean;
  /** Carries out an operator command, and returns when it has been answered on the console: false if it was refused. */
  command(task: Task, text: string): Svc<boolean>;
  /** Reads decks into the reader queue. No job of them starts before all are in. One that finds no room is left out. */
  readIn(task: Task, decks: readonly Indexed<Buffer>[]): Svc<QueueEntry[]>;
  /** How many jobs have found no room since POWER started. */
  readonly refusedJobs: number;
  entries(queue: QueueName): readonly QueueEntry[];
  /** Reads an entry's first cards or lines, by default MOST_LINES_SHOWN, and returns how many. */
  read(task: Task, entry: QueueEntry, take: RecordTaker, most?: number): Svc<number>;
  /** Likewise what a job that is still running has printed or punched so far. */
  readUnfinished(task: Task, job: QueueEntry, queue: 'LST' | 'PUN', take: RecordTaker): Svc<number>;
  /** Treats output as printed: disposition D is deleted, K becomes L, and the others stay. */
  retire(task: Task, entry: QueueEntry): Svc;
  /** Whether a job in the reader queue runs, or needs no more than a partition of its class to become free. */
  willRun(entry: QueueEntry): boolean;
  /** Why a job is still in the reader queue, in plain words. */
  whyQueued(entry: QueueEntry): string;
}
