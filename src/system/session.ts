// The frame around any use of a machine: open it, do the work, report, shut down in order.
import { syncFiles } from '../machine/host-files.js';
import { HOST_FILES } from './host.js';
import type { JobReport } from './jobs.js';
import { Machine, type MachineParts } from './machine.js';
import type { MachineOptions } from './options.js';
import { type ConsoleEntry, consoleEntry, reportOf, type RunReport, writeOutput } from './report.js';
import { shutDown } from './shut-down.js';

export interface RunOptions extends MachineOptions {
  /** Called for each console line as it happens. */
  readonly onConsole?: (line: ConsoleEntry) => void;
}

/** For the lab's tools: called with the machine before anything runs. What it returns is called when the work is done. */
export interface Watched {
  readonly watch?: (machine: Machine) => (() => void) | undefined;
  /** For a caller that prints each console line as it comes: the report's `console` stays empty. */
  readonly forgetsConsole?: boolean;
  /** Gets the jobs while their output is still in the queues. False if they reached nobody, so that it must stay there. */
  readonly deliver?: (jobs: readonly JobReport[]) => Promise<boolean>;
}

/** Opens a machine for `work`, and shuts it down in order afterwards. After an exception, nothing more is committed. */
export async function withMachine<Result>(
  options: MachineOptions,
  work: (machine: Machine) => Promise<Result>,
  parts?: MachineParts,
): Promise<Result> {
  const machine = new Machine(options, parts);
  try {
    const result = await work(machine);
    await shutDown(machine);
    machine.printers.deliverPrintouts();
    return result;
  } finally {
    machine.close();
  }
}

/** Like `withMachine`, for work whose result is its jobs and its log. Their output then counts as printed. */
export async function reportOn(
  options: RunOptions & Watched,
  work: (machine: Machine) => Promise<void>,
  parts?: MachineParts,
): Promise<RunReport> {
  const { out, onConsole, forgetsConsole } = options;
  if (out !== undefined) (parts?.files ?? HOST_FILES).makeFolder(out);
  const report = async (machine: Machine): Promise<[RunReport, Machine]> => {
    const stopListening = machine.complex.shown.listen((line) => {
      onConsole?.(consoleEntry(line));
      if (forgetsConsole) machine.log.length = 0;
    });
    const finishWatching = options.watch?.(machine);
    await work(machine);
    finishWatching?.();
    await machine.fetchOutput();
    const result = reportOf(machine);
    stopListening();
    const written = out === undefined ? [] : writeOutput(machine.files, out, result.jobs, machine.firstSystem);
    const delivered = (await options.deliver?.(result.jobs)) ?? true;
    if (machine.installation.folder !== undefined && delivered) {
      // They are about to be the only copies.
      syncFiles(machine.files, written);
      await machine.retireOutput();
    }
    return [result, machine];
  };
  const [result, { printers }] = await withMachine(options, report, parts);
  // A trace that was still running prints its end at the shut-down.
  return result.printouts ? { ...result, printouts: printers.printouts } : result;
}
