// vse play, vse lab and vse explore.
import { type Command, InvalidArgumentError } from 'commander';
import { commandLine } from '../lab/command-line.js';
import type { ExploreOptions } from '../lab/explore/explore.js';
import type { DeckSource } from '../system/index.js';
import { ALL_OPTIONS, type Flags, machineOptions, runOptions, wholeNumber, withOptions } from './options.js';
import { deckSources, ExitStatus, print, printJson } from './output.js';
import { reportPrinter } from './report.js';

type ExploreFlags = Flags & Pick<ExploreOptions, 'runs' | 'shard' | 'threads'>;

export function addLabCommands(program: Command): void {
  withOptions(program.command('play'), ALL_OPTIONS)
    .description('run an operator script, and print as run does')
    .argument('<SCRIPT>', '- is standard input')
    .action((script: string, flags: Flags) => playAndPrint(deckSources([script])[0], flags, false));

  withOptions(
    program.command('explore'),
    ALL_OPTIONS.filter((name) => !['out', 'timeline', 'switches'].includes(name)),
  )
    .description('run a script, or decks, under many schedules, and explain each bad outcome')
    .argument('<SCRIPT...>', 'one script, or decks')
    .option('--runs <N>', 'how many seeds, counting up from --seed or 1 (default: 200)', wholeNumber(1, 10_000_000))
    .option('--shard <I/N>', 'run only the Ith of N shares of the seeds', shard)
    .option('--threads <N>', 'how many cores to use (default: all)', wholeNumber(1, 1024))
    .action(exploreAndPrint);

  withOptions(program.command('lab'), ['seed', 'clock', 'out', 'timeline', 'json'])
    .description('list the supplied labs, or run one')
    .argument('[NAME]')
    .action(async (name: string | undefined, flags: Flags) => {
      const { labNamed, labs } = await import('../lab/labs.js');
      if (name !== undefined) return playAndPrint(labNamed(name).path, flags, true);
      const all = labs();
      if (flags.json) return printJson({ labs: all });
      const width = Math.max(...all.map((lab) => lab.name.length));
      for (const lab of all) print(`${lab.name.padEnd(width)}  ${lab.title}`);
    });
}

/** Tools that count their shards from 0 may do so here too: 0/N is N/N. */
function shard(text: string): ExploreOptions['shard'] {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (count >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Expected I/N with I from 1 to N, such as 2/4.');
}

async function playAndPrint(script: DeckSource, flags: Flags, tapesInMemory: boolean): Promise<void> {
  const { play } = await import('../lab/play.js');
  const onSay = flags.json ? undefined : (text: string): void => print(`# ${text}`);
  const printer = reportPrinter(flags.json);
  const report = await play(script, { ...(await runOptions(flags)), onSay, tapesInMemory, deliver: printer.jobs });
  await printer.rest(report);
  for (const { place, text } of report.failures) process.stderr.write(`${place}: failed: ${text}\n`);
  process.exitCode = report.failures.length === 0 ? ExitStatus.good : ExitStatus.failed;
}

async function exploreAndPrint(names: string[], flags: ExploreFlags): Promise<void> {
  const { explore } = await import('../lab/explore/explore.js');
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({ format: '{bar} {value}/{total} schedules', clearOnComplete: true });
  const onProgress = (done: number, total: number): void => (bar.isActive ? bar.update(done) : bar.start(total, done));
  const { runs, shard, threads } = flags;
  const options = {
    ...machineOptions(flags),
    runs,
    shard,
    threads,
    onProgress: process.stderr.isTTY ? onProgress : undefined,
  };
  const exploration = await explore(deckSources(names), options).finally(() => bar.stop());
  const outcomes = exploration.outcomes.map((outcome) => ({
    ...outcome,
    replay: commandLine([exploration.replayWith, ...names], {
      ...options,
      seed: outcome.seed,
      switches: outcome.switches,
    }),
  }));
  process.exitCode = outcomes.every(({ kind }) => kind === 'ok') ? ExitStatus.good : ExitStatus.failed;
  if (flags.json) return printJson({ runs: exploration.runs, outcomes });
  if (exploration.runs === 0) print('This shard has no schedules: there are fewer runs than shards.');
  for (const { kind, count, explanation, replay } of outcomes) {
    print(`${kind}: ${count} of ${exploration.runs} schedules`);
    print(explanation.replace(/^/gm, '  '));
    if (kind !== 'ok') print(`  Replay it with: ${replay}\n`);
  }
}
