// vse console.
import type { Command } from 'commander';
import type { ConsoleEntry, MachineOptions } from '../system/index.js';
import { HOST_FILES } from '../system/host.js';
import { consoleEntry, reportOf, writeOutput } from '../system/report.js';
import { withMachine } from '../system/session.js';
import type { Session } from '../tui/live/session.js';
import { type Flags, machineOptions, withOptions } from './options.js';
import { consolePrinter } from './output.js';
import { printReport } from './report.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** With a `log` to fill, nothing is shown. */
async function operate(session: Session, log: ConsoleEntry[] | undefined): Promise<void> {
  if (!log && process.stdin.isTTY && process.stdout.isTTY) {
    // React reads the first when it is loaded. Ink would take the others to mean that nobody watches, and draw nothing.
    process.env.NODE_ENV ??= 'production';
    delete process.env.CI;
    delete process.env.CONTINUOUS_INTEGRATION;
    return (await import('../tui/screen/terminal.js')).operateOnScreen(session);
  }
  const { operateByLines } = await import('../tui/live/line-console.js');
  const print = log ? (line: ConsoleEntry): void => void log.push(line) : consolePrinter();
  return operateByLines(session, process.stdin, (line) => print(consoleEntry({ ...line, kind: 'message' })));
}

async function runConsole(options: MachineOptions, json: boolean): Promise<void> {
  const [{ Session }, { serve }] = await Promise.all([
    import('../tui/live/session.js'),
    import('../tui/live/server.js'),
  ]);
  const { out } = options;
  if (out !== undefined) HOST_FILES.makeFolder(out);
  const log: ConsoleEntry[] | undefined = json ? [] : undefined;
  const report = await withMachine(options, async (machine) => {
    const session = await Session.start(machine);
    let stopServing: (() => void) | undefined;
    // They stay caught during the shut-down, which a second Ctrl-C must not cut off.
    for (const signal of SIGNALS) process.on(signal, session.quit);
    try {
      if (options.system !== undefined) stopServing = await serve(session, options.system);
      await operate(session, log);
    } finally {
      stopServing?.();
      await session.pacer.stop();
    }
    if (out === undefined && !log) return undefined;
    await machine.fetchOutput();
    const result = reportOf(machine);
    if (out !== undefined) writeOutput(machine.files, out, result.jobs, machine.firstSystem);
    return result;
  });
  if (log && report) await printReport(true, { ...report, console: log });
}

export function addConsoleCommand(program: Command): void {
  withOptions(program.command('console'), [
    'system',
    'attach',
    'phases',
    'provision',
    'standIn',
    'seed',
    'clock',
    'codepage',
    'out',
    'json',
  ])
    .description('the operator console; without a terminal it reads commands from standard input')
    .action((flags: Flags) => runConsole(machineOptions(flags), flags.json ?? false));
}
