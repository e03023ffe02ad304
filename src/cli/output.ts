// What `run` and `play` print, and how every command reads its decks and ends.
import { readSync } from 'node:fs';
import { requireDeckSize } from '../system/decks.js';
import { type ConsoleEntry, type DeckSource, HostError, type JobReport, type RunReport } from '../system/index.js';

export const ExitStatus = { good: 0, failed: 1, wrongCall: 2 } as const;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

let outputFailure: Error | undefined;

function noteFailure(error: NodeJS.ErrnoException | null): void {
  if (error && error.code !== 'EPIPE' && error.code !== 'ERR_STREAM_DESTROYED') outputFailure ??= error;
}

/** A reader that has seen enough, such as head, closes the pipe. After any failure the jobs still run to their end. */
export function watchOutput(): void {
  process.stdout.on('error', noteFailure);
  process.on('exit', () => {
    if (!outputFailure) return;
    process.stderr.write(`vse: standard output cannot be written: ${outputFailure.message}\n`);
    process.exitCode = ExitStatus.wrongCall;
  });
}

export function outputFailed(): boolean {
  // A run may end before Node.js comes to emit the error.
  noteFailure(process.stdout.errored);
  return outputFailure !== undefined;
}

export function printJson(document: unknown): void {
  print(JSON.stringify(document, undefined, 2));
}

/** `-` is standard input. */
export function deckSources(names: readonly string[]): DeckSource[] {
  if (names.filter((name) => name === '-').length > 1) throw new HostError('standard input can be read only once');
  return names.map((name) => (name === '-' ? standardInput() : name));
}

function standardInput(): DeckSource {
  const name = '<stdin>';
  const pieces: Buffer[] = [];
  const room = Buffer.allocUnsafe(64 * 1024);
  for (let bytes = 0, count; (count = readSome(room)) > 0;) {
    requireDeckSize(name, (bytes += count));
    pieces.push(Buffer.from(room.subarray(0, count)));
  }
  return { name, content: Buffer.concat(pieces) };
}

function readSome(room: Buffer): number {
  for (;;) {
    try {
      return readSync(0, room);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw new HostError(`<stdin>: ${message}`);
      // Another process has left the pipe or terminal non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** Prints console lines as they come. Once a second system has spoken, each line says whose it is. */
export function consolePrinter(): (line: ConsoleEntry) => void {
  const systems = new Set<string>();
  return ({ system, text }) => print(systems.add(system).size > 1 ? `${system} ${text}` : text);
}

function outcomeOf({ status, maxRc, partition }: JobReport, unattended: boolean): string {
  if (status === 'queued') return 'did not run';
  if (status === 'waiting') return unattended ? `is stuck in ${partition}` : `has not ended, and is in ${partition}`;
  return status === 'canceled' ? `was canceled in ${partition}` : `ended in ${partition} with return code ${maxRc}`;
}

/** Each job's listing and punch output, then what became of it. Only without an operator is one that waits stuck. */
export function printJobs({ jobs, printouts = [], stoppedAt, refusedJobs }: RunReport, unattended = false): void {
  const several = new Set(jobs.map((job) => job.system)).size > 1;
  for (const job of jobs) {
    const title = `${job.name} ${String(job.number).padStart(5, '0')}${several ? ` on ${job.system}` : ''}`;
    const parts = [
      job.listing && `\n==== Listing of ${title} ====\n${job.listing}`,
      job.punch && `\n==== Punch output of ${title} ====\n${job.punch}`,
      `${job.listing || job.punch ? '' : '\n'}==== ${title} ${outcomeOf(job, unattended)} ====\n`,
      job.explanation && `${job.explanation}\n`,
    ];
    process.stdout.write(parts.filter(Boolean).join(''));
  }
  for (const { system, cuu, listing } of printouts) {
    print(`\n==== Printer ${cuu} of ${system} ====\n${listing.trimEnd()}`);
  }
  if (refusedJobs) print(`\n${refusedJobs} of the jobs found no room in the reader queue; the console log names them.`);
  if (stoppedAt) print(`\nThe run was stopped at ${stoppedAt}.`);
}
