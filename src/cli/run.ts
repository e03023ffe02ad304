// vse run and vse init.
import type { Command } from 'commander';
import { init, jobSucceeded } from '../system/index.js';
import { runDecks } from '../system/run.js';
import { limitHeapFor } from './heap.js';
import { ALL_OPTIONS, type Flags, runOptions, withOptions } from './options.js';
import { deckSources, ExitStatus, print, printJson } from './output.js';
import { reportPrinter } from './report.js';

export function addRunCommands(program: Command): void {
  withOptions(program.command('run'), ALL_OPTIONS)
    .description('submit decks together, run them unattended, and print the console log and the listings')
    .argument('<DECK...>', 'job decks; - is standard input')
    .action(async (decks: string[], flags: Flags) => {
      const sources = deckSources(decks);
      const options = await runOptions(flags);
      limitHeapFor(sources);
      const printer = reportPrinter(flags.json, true);
      const report = await runDecks(sources, { ...options, forgetsConsole: !flags.json, deliver: printer.jobs });
      await printer.rest(report);
      const allWell = report.jobs.every(jobSucceeded) && !report.stoppedAt && !report.refusedJobs;
      process.exitCode = allWell ? ExitStatus.good : ExitStatus.failed;
    });

  withOptions(program.command('init'), ['json'])
    .description('write the default installation into a folder')
    .argument('<DIR>')
    .action((folder: string, flags: Flags) => {
      const { created, added } = init(folder);
      if (flags.json) return printJson({ folder, created, added });
      print(
        created
          ? `Wrote the default installation into ${folder}.`
          : `${folder} holds an installation already, which is kept.`,
      );
      if (added.length > 0) print(`Made empty images for ${added.join(', ')}.`);
    });
}
