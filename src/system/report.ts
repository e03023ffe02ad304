// What a run comes to: its jobs and its console log, as plain data.
import path from 'node:path';
import { explainTasks } from '../attention/why/index.js';
import { formatTimestamp } from '../machine/calendar.js';
import { zeroPadded } from '../machine/digits.js';
import { type HostFiles, writePieces } from '../machine/host-files.js';
import type { ConsoleLine } from '../supervisor/console.js';
import type { QueueEntry } from '../supervisor/spooler.js';
import { HIGHEST_GOOD_RC } from './job-refusals.js';
import type { Job, JobReport } from './jobs.js';
import type { Machine } from './machine.js';
import { type TextPiece, unpacked, wholeText } from './output-text.js';
import { type Printout, safeName } from './printers.js';

/** Of the reports whose output is too long to be made one string unless somebody asks for that. */
const longOutput = new WeakMap<JobReport, Record<OutputField, readonly TextPiece[]>>();

export type OutputField = 'listing' | 'punch';

export interface ConsoleEntry {
  readonly system: string;
  /** 2026-01-15T08:00:01.250 */
  readonly time: string;
  readonly text: string;
}

export interface RunReport {
  /** The POWER jobs of this run, in the order submitted. */
  readonly jobs: readonly JobReport[];
  readonly console: readonly ConsoleEntry[];
  /** The traces and dumps that went to a printer, if any did. */
  readonly printouts?: readonly Printout[];
  /** The limit at which the run was stopped, if it did not end by itself. */
  readonly stoppedAt?: string;
  /** How many jobs found no room in the reader queue, if any did. */
  readonly refusedJobs?: number;
}

export function consoleEntry({ system, timeOfDay, text }: ConsoleLine): ConsoleEntry {
  return { system, time: formatTimestamp(timeOfDay), text };
}

export function jobSucceeded({ status, maxRc }: Pick<JobReport, 'status' | 'maxRc'>): boolean {
  return status === 'ended' && maxRc <= HIGHEST_GOOD_RC;
}

/** Call `fetchOutput` first. What the machine does afterwards does not change the report. */
export function reportOf(machine: Machine): RunReport {
  const queued = new Map<string, QueueEntry>();
  for (const { name, spooler } of machine.complex.systems.values()) {
    for (const entry of spooler?.entries('RDR') ?? []) queued.set(`${name} ${entry.number}`, entry);
  }
  const entryOf = ({ report, entry }: Job): QueueEntry | undefined => queued.get(`${report.system} ${entry.number}`);
  const jobs = machine.jobs.jobs.map((job) => jobReportOf(machine, job, entryOf(job)));
  const { stoppedAt } = machine;
  const { printouts } = machine.printers;
  const refusedJobs = [...machine.complex.systems.values()].reduce(
    (sum, { spooler }) => sum + (spooler?.refusedJobs ?? 0),
    0,
  );
  return {
    jobs,
    console: machine.log.map(consoleEntry),
    ...(printouts.length > 0 && { printouts }),
    ...(stoppedAt && { stoppedAt }),
    ...(refusedJobs > 0 && { refusedJobs }),
  };
}

function jobReportOf(machine: Machine, job: Job, queued: QueueEntry | undefined): JobReport {
  // The fields are named one by one because V8 would give each spread object a shape of its own, larger than itself.
  const { name, number, system, partition, status, maxRc } = job.report;
  const output = { listing: machine.jobs.piecesOf(job, 'LST'), punch: machine.jobs.piecesOf(job, 'PUN') };
  const isPacked = !Object.values(output).every((pieces) => pieces.every((piece) => typeof piece === 'string'));
  const listing = isPacked ? '' : wholeText(output.listing);
  const punch = isPacked ? '' : wholeText(output.punch);
  const steps = job.report.steps.map(({ phase, rc }) => ({ phase, rc }));
  const report: JobReport = { name, number, system, partition, status, maxRc, steps, listing, punch };
  const explanation = jobSucceeded(report) ? undefined : explain(machine, job, queued);
  if (explanation) report.explanation = explanation;
  if (isPacked) unpackOnDemand(report, output);
  return report;
}

function unpackOnDemand(report: JobReport, output: Record<OutputField, readonly TextPiece[]>): void {
  longOutput.set(report, output);
  for (const field of ['listing', 'punch'] as const) {
    let text: string | undefined;
    Object.defineProperty(report, field, {
      get: () => (text ??= wholeText(output[field])),
      set: (other: string) => (text = other),
    });
  }
}

/** A report's listing or punch output, in pieces that are not too long. Nothing if there is none. */
export function outputIn(report: JobReport, field: OutputField): Iterable<string> | undefined {
  const pieces = longOutput.get(report)?.[field] ?? (report[field] === '' ? [] : [report[field]]);
  return pieces.length > 0 ? unpacked(pieces) : undefined;
}

function explain(
  machine: Machine,
  { report, partition, refusals }: Job,
  queued: QueueEntry | undefined,
): string | undefined {
  const system = machine.complex.systems.get(report.system);
  if (report.status === 'queued') {
    if (!system?.spooler) return `POWER is not running on ${report.system}.`;
    return queued ? system.spooler.whyQueued(queued) : 'It was deleted from the reader queue.';
  }
  if (report.status === 'waiting' && !partition?.system.running) {
    return `The power of ${report.system} was cut while it ran.`;
  }
  const waits = partition && report.status === 'waiting' ? explainTasks(partition, false) : [];
  const refusal = refusals?.explaining(report.status);
  return [...waits, ...(refusal ? [refusal] : [])].map((sentences) => sentences.join('\n  ')).join('\n');
}

/** Writes PAYROLL.00012.lst and .pun, with the system's name in front for any but the first. Gives their paths. */
export function writeOutput(
  files: HostFiles,
  folder: string,
  jobs: readonly JobReport[],
  firstSystem: string,
): string[] {
  const used = new Set<string>();
  const written: string[] = [];
  const write = (name: string, text: Iterable<string> | undefined): void => {
    if (!text) return;
    writePieces(files, path.join(folder, name), text);
    written.push(path.join(folder, name));
  };
  for (const job of jobs) {
    const { system, name, number } = job;
    const stem = `${system === firstSystem ? '' : `${system}.`}${safeName(name)}.${zeroPadded(number, 5)}`;
    let unique = stem;
    for (let again = 2; used.has(unique); again++) unique = `${stem}.${again}`;
    used.add(unique);
    write(`${unique}.lst`, outputIn(job, 'listing'));
    write(`${unique}.pun`, outputIn(job, 'punch'));
  }
  return written;
}
