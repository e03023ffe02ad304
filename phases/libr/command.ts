// What a command is, and how its text becomes a request. In a spelling such as CAtalog, the capitals are required.
import { type LibraryError, nearestSpelling, parserFor, type Svc, SyntaxFault } from '../../src/api/index.js';
import rules from './command.ne';
import { type Level, type Name, namesOf, type NameRules, type Word } from './names.js';
import type { Session } from './session.js';

interface Keyword extends Word {
  readonly operator: string;
  readonly values: readonly Word[];
}

export interface Parsed {
  readonly verb: Word;
  readonly names: readonly Word[];
  readonly keywords: readonly Keyword[];
}

/** The spellings of its values, the form of its value, or why it is refused. */
export type Option =
  | readonly string[]
  | { readonly form: RegExp; readonly what: string; readonly many?: boolean; readonly required?: boolean }
  | { readonly refused: string };

export interface Request {
  readonly level: Level;
  readonly names: readonly Name[];
  /** By their full keywords. A value from a list is spelled out; several values have blanks between them. */
  readonly options: Readonly<Record<string, string | undefined>>;
}

export interface Command {
  readonly spellings: readonly string[];
  readonly help: string;
  /** What it can work on. */
  readonly objects?: Readonly<Partial<Record<Level, NameRules>>>;
  readonly options?: Readonly<Record<string, Option>>;
  /** For operands that the two above cannot describe. Nothing means that they can after all. */
  readonly interpret?: (parsed: Parsed) => Request | undefined;
  /** Which library or sublibrary it creates: each one that it names, or the target of each pair. */
  readonly creates?: 'name' | 'target';
  readonly run: (session: Session, request: Request) => Svc;
}

export const YES_OR_NO: Option = ['Yes', 'No'];
export const UNIT: Option = ['SYSLST', 'SYSLOG'];
export const LOCK_ID = { form: /^[A-Z0-9$#@]{1,8}$/, what: 'a lock id of up to 8 characters' } as const;
const LEVEL_KEYWORDS = { Library: 'LIBRARY', Sublibrary: 'SUBLIBRARY' } as const;

export const parseCommand: (text: string) => Parsed = parserFor(rules);

/** Runs the part for each name of the request. */
export function forEachName(
  part: (session: Session, request: Request, name: Name) => Svc<unknown>,
  harmless?: readonly LibraryError['fault'][],
): Command['run'] {
  return function* (session, request) {
    yield* session.each(request.names, (name) => part(session, request, name), harmless);
  };
}

export function spells(text: string, spelling: string): boolean {
  return spelling.toUpperCase().startsWith(text) && text.length >= spelling.replace(/[a-z]+$/, '').length;
}

/** Throws a SyntaxFault with the nearest spelling. */
export function choose(word: Word, spellings: readonly string[], what: string): string {
  const found = spellings.find((spelling) => spells(word.text, spelling));
  if (found) return found;
  const all = spellings.map((spelling) => spelling.toUpperCase());
  const near = nearestSpelling(word.text, all);
  const hint = near ? `; did you mean ${near}?` : all.length > 0 && all.length < 8 ? `; use ${all.join(', ')}` : '';
  throw new SyntaxFault(`${word.text} is not ${what}${hint}`, word.offset);
}

/** The request as the command's `objects` and `options` describe it. Throws a SyntaxFault. */
export function requestOf(command: Command, parsed: Parsed): Request {
  const { objects = {}, options: allowed = {} } = command;
  const verb = command.spellings[0].toUpperCase();
  const levels = Object.entries(LEVEL_KEYWORDS).filter(([, level]) => objects[level]);
  const spellings = [...levels.map(([spelling]) => spelling), ...Object.keys(allowed)];
  const options: Record<string, string> = {};
  const words = [...parsed.names];
  let level: Level = 'MEMBER';
  for (const keyword of parsed.keywords) {
    const spelling = choose(keyword, spellings, `an operand of ${verb}`);
    const name = spelling.toUpperCase();
    if (keyword.operator !== '=' || keyword.values.length === 0) {
      throw new SyntaxFault(`${name}= needs a value`, keyword.offset);
    }
    if (name in options) throw new SyntaxFault(`${name} is given twice`, keyword.offset);
    const option = allowed[spelling];
    if (option) {
      const values = 'many' in option ? keyword.values : keyword.values.slice(0, 1);
      options[name] = values.map((value) => valueOf(name, option, value)).join(' ');
      words.push(...keyword.values.slice(values.length));
    } else if (words.length > 0) {
      throw new SyntaxFault(`${verb} takes libraries, sublibraries or members, but only one kind`, keyword.offset);
    } else {
      level = name as Level;
      words.push(...keyword.values);
    }
  }
  for (const [spelling, option] of Object.entries(allowed)) {
    const name = spelling.toUpperCase();
    if ('required' in option && !(name in options)) throw new SyntaxFault(`${verb} needs ${name}=`, parsed.verb.offset);
  }
  const rules = objects[level];
  if (rules && words.length > 0) return { level, names: namesOf(words, level, rules), options };
  if (!command.objects && words.length === 0) return { level, names: [], options };
  const wanted = [...levels.map(([, each]) => `${each.replace('RARY', '')}=`), ...(objects.MEMBER ? ['a member'] : [])];
  throw new SyntaxFault(`${verb} takes ${wanted.join(' or ') || 'no operand'}`, (words[0] ?? parsed.verb).offset);
}

function valueOf(keyword: string, option: Option, value: Word): string {
  if ('refused' in option) throw new SyntaxFault(`${keyword} is not supported: ${option.refused}`, value.offset);
  if (!('form' in option)) return choose(value, option, `a value of ${keyword}`).toUpperCase();
  if (!option.form.test(value.text)) throw new SyntaxFault(`${keyword} takes ${option.what}`, value.offset);
  return value.text.replace(/^'(.*)'$/, '$1');
}
