// vse submit and vse cmd, which talk to a running console.
import type { Command } from 'commander';
import { deckBytes } from '../system/decks.js';
import { HOST_FILES } from '../system/host.js';
import { HostError, jobSucceeded } from '../system/index.js';
import { writeOutput } from '../system/report.js';
import type { Request, Response } from '../tui/live/protocol.js';
import { withOptions } from './options.js';
import { deckSources, ExitStatus, print, printJson } from './output.js';
import { printReport } from './report.js';

interface RemoteFlags {
  readonly system: string;
  readonly on?: string;
  readonly wait?: boolean;
  readonly out?: string;
  readonly json?: boolean;
}

type Message = Request extends infer Each ? (Each extends Request ? Omit<Each, 'version' | 'on'> : never) : never;

async function send({ system, on }: RemoteFlags, message: Message): Promise<Response> {
  const [{ ask }, { PROTOCOL_VERSION }] = await Promise.all([
    import('../tui/live/client.js'),
    import('../tui/live/protocol.js'),
  ]);
  return ask(system, { ...message, version: PROTOCOL_VERSION, on });
}

async function submit(names: readonly string[], flags: RemoteFlags): Promise<void> {
  const { wait = false, out, json } = flags;
  if (out !== undefined && !wait) throw new HostError('--out needs --wait');
  const decks = deckSources(names).map((source) => deckBytes(HOST_FILES, source));
  if (out !== undefined) HOST_FILES.makeFolder(out);
  const encoded = decks.map(({ name, bytes }) => ({ name, base64: bytes.toString('base64') }));
  const { jobs = [], refusedJobs } = await send(flags, { kind: 'submit', wait, decks: encoded });
  if (jobs.length === 0) throw new HostError('POWER took no job from the decks; see the console log');
  if (out !== undefined) writeOutput(HOST_FILES, out, jobs, jobs[0].system);
  if (json || wait) await printReport(json, { jobs, refusedJobs });
  else {
    for (const { name, number, system } of jobs) {
      print(`Submitted ${name} ${String(number).padStart(5, '0')} to ${system}.`);
    }
    await printReport(false, { jobs: [], refusedJobs });
  }
  process.exitCode = !refusedJobs && (!wait || jobs.every(jobSucceeded)) ? ExitStatus.good : ExitStatus.failed;
}

async function command(words: readonly string[], flags: RemoteFlags): Promise<void> {
  const { lines = [], refused = false } = await send(flags, { kind: 'command', text: words.join(' ') });
  if (flags.json) printJson({ lines, refused });
  else lines.forEach(print);
  process.exitCode = refused ? ExitStatus.failed : ExitStatus.good;
}

function remote(program: Command, name: string): Command {
  return program
    .command(name)
    .requiredOption('--system <DIR>', 'the installation on which a console is running')
    .option('--on <NAME>', 'the system to address (default: the first)');
}

export function addRemoteCommands(program: Command): void {
  withOptions(remote(program, 'submit'), ['out', 'json'])
    .description('submit decks to a running console')
    .argument('<DECK...>', 'job decks; - is standard input')
    .option('--wait', 'wait for the jobs, print their listings and exit as vse run does')
    .action(submit);

  withOptions(remote(program, 'cmd'), ['json'])
    .description('enter a command or a reply at a running console, and print the answer')
    .argument('<TEXT...>')
    .action(command);
}
