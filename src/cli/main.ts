// The vse command. Each command's file adds it to the program, and imports what is heavy only when it runs.
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packagePath } from '../system/host.js';
import { HostError } from '../system/index.js';
import { addCheckCommands } from './check.js';
import { addConsoleCommand } from './console.js';
import { addLabCommands } from './lab.js';
import { ExitStatus, watchOutput } from './output.js';
import { addRemoteCommands } from './remote.js';
import { addRunCommands } from './run.js';
import { addTransferCommands } from './transfer.js';

const INTERNAL_ERROR = 70;

let hasUserPhases = false;

function buildProgram(): Command {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  const program = new Command('vse')
    .description('A z/VSE emulator: run jobs, operate the console, and reproduce sharing and lock problems.')
    .version(version)
    .showHelpAfterError('(add --help for the options)')
    .hook('preAction', (_, command) => {
      hasUserPhases = command.opts().phases !== undefined;
      // What a user's phase logs must not get into the listings or the JSON document.
      if (hasUserPhases) Object.assign(console, new console.Console(process.stderr));
    })
    .exitOverride();
  addRunCommands(program);
  addCheckCommands(program);
  addConsoleCommand(program);
  addRemoteCommands(program);
  addLabCommands(program);
  addTransferCommands(program);
  return program;
}

function statusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.good : ExitStatus.wrongCall;
  if (error instanceof HostError) {
    process.stderr.write(`${/^.+:\d+:\d+: error: /.test(error.message) ? '' : 'vse: '}${error.message}\n`);
    return ExitStatus.wrongCall;
  }
  return reportFault(error, 'the emulator itself');
}

function reportFault(error: unknown, culprit: string): number {
  const text = error instanceof Error || typeof error === 'string' ? String(error) : 'an exception without a text';
  const detail = process.env.VSE_DEBUG && error instanceof Error ? error.stack : text;
  process.stderr.write(`vse: a fault in ${culprit}: ${detail}\nVSE_DEBUG=1 shows where it happened.\n`);
  return INTERNAL_ERROR;
}

/** For what belongs to no task and no command: a timer's exception, or a promise that nobody waits for or fulfils. */
function endAtOnce(error: unknown): never {
  process.exit(reportFault(error, hasUserPhases ? 'one of your phases, or in the emulator' : 'the emulator itself'));
}

/** Node.js would end with 0 in the middle of the run. */
const noteStall = (): never => endAtOnce('it waits for a promise that nothing will fulfil');

watchOutput();
process.on('uncaughtException', endAtOnce).on('beforeExit', noteStall);
buildProgram()
  .parseAsync()
  .catch((error: unknown) => void (process.exitCode = statusFor(error)))
  .finally(() => process.off('beforeExit', noteStall));
