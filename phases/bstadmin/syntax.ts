// From cards to a command of the table and its operands. No message quotes a value, since it might be a password.
import { foldCase, type Macros, nearestSpelling, parserFor, type Svc, SyntaxFault } from '../../src/api/index.js';
import rules from './command.ne';

interface Term {
  readonly text: string;
  readonly offset: number;
  readonly value?: string;
}

/** What a name or a keyword's value looks like, as a pattern and in words. */
export interface Shape {
  readonly pattern: RegExp;
  readonly rule: string;
}

export interface Keyword {
  /** The full one first. */
  readonly spellings: readonly string[];
  readonly value?: Shape;
  readonly required?: boolean;
  /** The keyword that it excludes. */
  readonly not?: string;
}

export interface Operands {
  readonly names: readonly string[];
  /** By their full spellings. One without a value has the empty string. */
  readonly keywords: ReadonlyMap<string, string>;
}

export interface Command {
  /** The words that it starts with. The full form comes first. */
  readonly spellings: readonly string[];
  readonly help: string;
  readonly names?: readonly Shape[];
  readonly keywords?: readonly Keyword[];
  /** Returns the lines to print. Throws a SecurityError. */
  readonly run: (vse: Macros, operands: Operands) => Svc<readonly string[] | void>;
}

const LAST_COLUMN = 72;
/** Matches what may be shown; anything else lands in the group, a character at a time. */
const NO_SECRET = /\b(?:PASSWORD|PWD) *\(|(?<!\( *)\b(?:NO)?ADMIN(?:ISTRATOR)?(?= |$)|([^ )])/g;
/** A command that has been made a comment still has its password. */
const IN_A_COMMENT = /(?<=\b(?:PASSWORD|PWD) *[(=] *)[^ )]+/gi;
const parse = parserFor<readonly Term[]>(rules);

/** Collects a command's cards. A hyphen at the end of one continues it, and an asterisk first makes it a comment. */
export class CommandText {
  readonly cards: string[] = [];
  text = '';

  /** True once the command is complete. */
  add(card: string): boolean {
    const field = card.slice(0, LAST_COLUMN).trimEnd();
    const comment = /^ *(\*|\/\*.*\*\/$|$)/.test(field);
    this.cards.push(card);
    this.text += (comment ? '' : foldCase(field).replace(/-$/, '')).padEnd(LAST_COLUMN);
    return comment ? this.text.trim() === '' : !field.endsWith('-');
  }

  get empty(): boolean {
    return this.text.trim() === '';
  }

  /** The card within the command, from 0, and the column, from 1. */
  placeOf(offset: number): { card: number; column: number } {
    const at = Math.min(offset, this.text.trimEnd().length - 1);
    return { card: Math.floor(at / LAST_COLUMN), column: (at % LAST_COLUMN) + 1 };
  }

  /** Of a command that takes a password, or that is not known, only the words that cannot be one are listed. */
  listed(table: readonly Command[]): string[] {
    const words = `${this.text.trim().replace(/ +/g, ' ')} `;
    const command = table.find(({ spellings }) => spellings.some((spelling) => words.startsWith(`${spelling} `)));
    const harmless = command && !command.keywords?.some(({ spellings }) => spellings.includes('PASSWORD'));
    if (this.empty || (harmless && !/\b(PASSWORD|PWD) *[(=]/.test(words))) {
      return this.cards.map((card) => card.replace(IN_A_COMMENT, (secret) => '*'.repeat(secret.length)));
    }
    const knownVerb = table.some(({ spellings }) =>
      spellings.some((each) => words.startsWith(`${each.split(' ')[0]} `)),
    );
    const head = (knownVerb && /^ *[A-Z]+ +[A-Z]+ +[^\s(=]+(?= )/.exec(this.text)?.[0]) || '';
    const shown =
      head + this.text.slice(head.length).replace(NO_SECRET, (kept, secret?: string) => (secret ? '*' : kept));
    return this.cards.map((_, card) => shown.slice(card * LAST_COLUMN, (card + 1) * LAST_COLUMN).trimEnd());
  }
}

/** Throws a SyntaxFault. */
export function parseCommand(table: readonly Command[], text: string): { command: Command; operands: Operands } {
  const terms = termsOf(text);
  const starts = (spelling: string): boolean =>
    spelling.split(' ').every((word, at) => terms[at]?.text === word && terms[at].value === undefined);
  const command = table.find(({ spellings }) => spellings.some(starts));
  if (!command) throw unknownCommand(table, terms[0]);
  const rest = terms.slice(command.spellings.find(starts)?.split(' ').length);
  const names = (command.names ?? []).map(({ pattern, rule }, at) => {
    const { text: name = '', offset = text.length, value } = rest[at] ?? {};
    if (value !== undefined || !pattern.test(name)) {
      throw new SyntaxFault(`${command.spellings[0]} NEEDS ${rule}`, offset);
    }
    return name;
  });
  return { command, operands: { names, keywords: keywordsOf(command, rest.slice(names.length), text.length) } };
}

/** Names the commands whose verb is spelled most like the term, or else all. */
function unknownCommand(table: readonly Command[], { text, offset }: Term): SyntaxFault {
  const all = table.map(({ spellings }) => spellings[0]);
  const verbOf = (spelling: string): string => spelling.split(' ')[0];
  const verb = nearestSpelling(text, all.map(verbOf));
  const likely = verb ? all.filter((spelling) => verbOf(spelling) === verb) : all;
  return new SyntaxFault(`THE COMMAND MUST START WITH ONE OF: ${likely.join(', ')}`, offset);
}

function termsOf(text: string): readonly Term[] {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    const usual = 'A PARENTHESIS, AN APOSTROPHE OR A BLANK IS MISSING OR OUT OF PLACE';
    throw new SyntaxFault(error.pastLimit ? error.message.toUpperCase() : usual, error.offset);
  }
}

function keywordsOf(
  { keywords = [], spellings: [command] }: Command,
  terms: readonly Term[],
  end: number,
): Map<string, string> {
  const given = new Map<string, string>();
  for (const { text, offset, value } of terms) {
    const keyword = keywords.find(({ spellings }) => spellings.includes(text));
    if (!keyword) {
      throw new SyntaxFault(
        `${command} TAKES ${keywords.map(({ spellings }) => spellings[0]).join(', ') || 'NO KEYWORD'}, AND NOTHING ELSE`,
        offset,
      );
    }
    const [name] = keyword.spellings;
    const valid = keyword.value ? value !== undefined && keyword.value.pattern.test(value) : value === undefined;
    if (!valid) throw new SyntaxFault(`${name} TAKES ${keyword.value?.rule ?? 'NO VALUE'}`, offset);
    if (given.has(name)) throw new SyntaxFault(`${name} IS GIVEN TWICE`, offset);
    given.set(name, value ?? '');
  }
  for (const { spellings, required, not = '' } of keywords) {
    const [name] = spellings;
    if (given.has(name) && given.has(not)) throw new SyntaxFault(`${name} CANNOT BE GIVEN WITH ${not}`, end);
    if (required && !given.has(name) && !given.has(not)) {
      throw new SyntaxFault(`${command} NEEDS ${name}${not && ` OR ${not}`}`, end);
    }
  }
  return given;
}
