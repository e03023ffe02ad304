// vse check.
import type { Command } from 'commander';
import type { CheckOptions, Finding } from '../system/deck-check/index.js';
import { type Flags, machineOptions, withOptions } from './options.js';
import { deckSources, ExitStatus, print, printJson } from './output.js';

// eslint-disable-next-line no-control-regex -- they must not reach a terminal
const CONTROL_CHARACTERS = /[\x00-\x1f\x7f-\x9f]/g;

function shown({ file, line, column, severity, text, card }: Finding): string {
  const lines = [`${file}:${line}:${column}: ${severity}: ${text}`, `  ${card}`, `  ${'^'.padStart(column)}`];
  return lines.map((each) => each.replace(CONTROL_CHARACTERS, '.')).join('\n');
}

function consoleIn(folder: string | undefined): CheckOptions['askHolder'] {
  if (folder === undefined) return undefined;
  return async (inquiry) => (await import('../tui/live/client.js')).askWhatIsLacking(folder, inquiry);
}

export function addCheckCommands(program: Command): void {
  withOptions(program.command('check'), ['system', 'attach', 'phases', 'standIn', 'codepage', 'json'])
    .description('report the faults in decks, and what they need that the installation lacks, without running them')
    .argument('<DECK...>', 'job decks or procedures; - is standard input')
    .action(async (decks: string[], flags: Flags) => {
      const { checkDecks } = await import('../system/deck-check/index.js');
      const findings = await checkDecks(deckSources(decks), {
        ...machineOptions(flags),
        askHolder: consoleIn(flags.system),
      });
      if (flags.json) printJson({ findings });
      else for (const finding of findings) print(shown(finding));
      process.exitCode = findings.some(({ severity }) => severity === 'error') ? ExitStatus.failed : ExitStatus.good;
    });
}
