// What a command on the CSD is, and what several of them need.
import { type Macros, type Svc, SyntaxFault } from '../../../src/api/index.js';
import { name } from './attributes.js';
import type { Access, CsdFile } from './csd-file.js';
import { MESSAGES, refuse } from './messages.js';
import { genericValueOf, type Term, valueOf } from './terms.js';

/** What a command has to say. */
export class Log {
  readonly lines: string[] = [];
  warned = false;

  say(line: string): void {
    this.lines.push(line);
  }

  changed(what: string): void {
    this.say(MESSAGES.changed({ what }));
  }

  warn(reason: string): void {
    this.say(MESSAGES.warning({ reason }));
    this.warned = true;
  }
}

/** Throws a CsdError. */
export type Work = (csd: CsdFile, log: Log, vse: Macros) => Svc;

export interface CsdCommand {
  readonly help: string;
  readonly access: Access;
  /** Checks the operands without the CSD. Throws a SyntaxFault. */
  readonly plan: (operands: readonly Term[]) => Work;
}

const GROUP_OR_LIST = name(8);

export function required(given: ReadonlyMap<string, Term>, keyword: string): Term {
  const term = given.get(keyword);
  if (!term) throw new SyntaxFault(`${keyword} MUST BE GIVEN`, 0);
  return term;
}

/** The name of a group or a list. */
export function nameIn(term: Term): string {
  return valueOf(term, GROUP_OR_LIST);
}

export function genericNameIn(term: Term): string {
  return genericValueOf(term, GROUP_OR_LIST);
}

export function isProtected(name: string): boolean {
  return name.startsWith('DFH');
}

/** The name of a group or a list that the command will change. */
export function changeableNameIn(term: Term): string {
  const name = nameIn(term);
  if (isProtected(name)) {
    throw new SyntaxFault(`${name} IS PROTECTED, AS ITS NAME STARTS WITH DFH. CHANGE A COPY OF IT`, term.offset);
  }
  return name;
}

/** Whether the group or list exists. Refuses a name that the other kind has. */
export function* exists(csd: CsdFile, kind: 'GROUP' | 'LIST', name: string): Svc<boolean> {
  const found = yield* csd.kindOf(name);
  if (found && found !== kind) refuse(`${name} IS A ${found}, NOT A ${kind}`);
  return found !== undefined;
}
