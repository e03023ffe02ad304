// The table of commands, and the way from a statement to its entry.
import { SyntaxFault } from '../../../src/api/index.js';
import { choose, type Command, parseCommand, type Request, requestOf } from '../command.js';
import type { Statement } from '../statements.js';
import { BACKUP_COMMANDS } from './backup.js';
import { CONTROL_COMMANDS } from './control.js';
import { COPY_COMMANDS } from './copy.js';
import { INSPECTION_COMMANDS } from './inspect.js';
import { MAINTENANCE_COMMANDS } from './maintain.js';

const COMMANDS = [CONTROL_COMMANDS, MAINTENANCE_COMMANDS, INSPECTION_COMMANDS, COPY_COMMANDS, BACKUP_COMMANDS].flat();
const BY_SPELLING = new Map(COMMANDS.flatMap((command) => command.spellings.map((each) => [each, command] as const)));

/** A faulty statement has its verb as it was written, unless that is known. */
export type Interpretation = { readonly verb: string } & (
  { readonly command: Command; readonly request: Request } | { readonly fault: SyntaxFault }
);

export function interpret({ text, lacks }: Statement<unknown>): Interpretation {
  const first = { text: /[^ ,]+/.exec(text)?.[0] ?? '', offset: Math.max(0, text.search(/[^ ,]/)) };
  let verb = first.text.slice(0, 8);
  try {
    const command = BY_SPELLING.get(choose(first, [...BY_SPELLING.keys()], 'a librarian command')) as Command;
    verb = command.spellings[0].toUpperCase();
    if (lacks) throw new SyntaxFault(`${verb} lacks ${lacks}`, first.offset);
    const parsed = parseCommand(text.trimEnd());
    const request = command.interpret?.(parsed) ?? requestOf(command, parsed);
    return { verb, command, request };
  } catch (error) {
    if (error instanceof SyntaxFault) return { verb, fault: error };
    throw error;
  }
}
