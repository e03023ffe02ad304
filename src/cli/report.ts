// Prints what a run came to, as text or as JSON. The jobs come first and by themselves, since their output may leave
// POWER's queue only once it has been printed. No listing is ever made one string.
import type { JobReport, RunReport } from '../system/index.js';
import { outputIn } from '../system/report.js';
import { printPieces } from './output.js';

type Rest = Partial<Omit<RunReport, 'jobs'>>;

export interface ReportPrinter {
  /** False if standard output cannot be written. */
  readonly jobs: (jobs: readonly JobReport[]) => Promise<boolean>;
  /** Everything but the jobs. */
  readonly rest: (report: Rest) => Promise<boolean>;
}

/** Only without an operator is a job that waits stuck. */
export function reportPrinter(json: boolean | undefined, unattended = false): ReportPrinter {
  return {
    jobs: (jobs) => printPieces(json ? jobsAsJson(jobs) : jobsAsText(jobs, unattended)),
    rest: (report) => printPieces(json ? restAsJson(report) : restAsText(report)),
  };
}

export async function printReport(json: boolean | undefined, report: Rest & Pick<RunReport, 'jobs'>): Promise<void> {
  const printer = reportPrinter(json);
  await printer.jobs(report.jobs);
  await printer.rest(report);
}

function outcomeOf({ status, maxRc, partition }: JobReport, unattended: boolean): string {
  if (status === 'queued') return 'did not run';
  if (status === 'waiting') return unattended ? `is stuck in ${partition}` : `has not ended, and is in ${partition}`;
  return status === 'canceled' ? `was canceled in ${partition}` : `ended in ${partition} with return code ${maxRc}`;
}

/** Each job's listing and punch output, then what became of it. */
function* jobsAsText(jobs: readonly JobReport[], unattended: boolean): Generator<string> {
  const several = new Set(jobs.map((job) => job.system)).size > 1;
  for (const job of jobs) {
    const title = `${job.name} ${String(job.number).padStart(5, '0')}${several ? ` on ${job.system}` : ''}`;
    const listing = outputIn(job, 'listing');
    const punch = outputIn(job, 'punch');
    if (listing) yield `\n==== Listing of ${title} ====\n`;
    yield* listing ?? [];
    if (punch) yield `\n==== Punch output of ${title} ====\n`;
    yield* punch ?? [];
    yield `${listing || punch ? '' : '\n'}==== ${title} ${outcomeOf(job, unattended)} ====\n`;
    if (job.explanation) yield `${job.explanation}\n`;
  }
}

function* restAsText({ printouts = [], stoppedAt, refusedJobs }: Rest): Generator<string> {
  for (const { system, cuu, listing } of printouts) {
    yield `\n==== Printer ${cuu} of ${system} ====\n${listing.trimEnd()}\n`;
  }
  if (refusedJobs) {
    yield `\n${refusedJobs} of the jobs found no room in the reader queue; the console log names them.\n`;
  }
  if (stoppedAt) yield `\nThe run was stopped at ${stoppedAt}.\n`;
}

/** As JSON.stringify would lay it out at that depth. */
function indented(value: unknown, indent: string): string {
  return JSON.stringify(value, undefined, 2).replaceAll('\n', `\n${indent}`);
}

function* jobsAsJson(jobs: readonly JobReport[]): Generator<string> {
  yield '{\n  "jobs": [';
  for (const [index, job] of jobs.entries()) {
    yield `${index > 0 ? ',' : ''}\n    {`;
    for (const [place, field] of (Object.keys(job) as (keyof JobReport)[]).entries()) {
      yield `${place > 0 ? ',' : ''}\n      "${field}": `;
      if (field === 'listing' || field === 'punch') yield* quoted(outputIn(job, field) ?? []);
      else yield indented(job[field], '      ');
    }
    yield '\n    }';
  }
  yield jobs.length > 0 ? '\n  ]' : ']';
}

function* quoted(pieces: Iterable<string>): Generator<string> {
  yield '"';
  for (const piece of pieces) yield JSON.stringify(piece).slice(1, -1);
  yield '"';
}

function* restAsJson(report: Rest): Generator<string> {
  for (const [field, value] of Object.entries<unknown>(report)) {
    if (field !== 'jobs' && value !== undefined) yield `,\n  "${field}": ${indented(value, '  ')}`;
  }
  yield '\n}\n';
}
