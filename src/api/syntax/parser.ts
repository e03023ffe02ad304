// Runs a nearley grammar on one statement, and says where it went wrong if it did.
import { closest, distance } from 'fastest-levenshtein';
import nearley from 'nearley';
import { assert } from '../../machine/errors.js';

/** A fault in a statement. `offset` counts from 0 within the text that was parsed. */
export class SyntaxFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
    /** The statement is too large to be read. The message quotes none of it. */
    readonly pastLimit: boolean = false,
  ) {
    super(message);
  }
}

/** Decks repeat themselves, and a parse costs far more than a look-up. */
const STATEMENTS_REMEMBERED = 2000;
/** The parser's memory grows with the square of a list's length, and its callers recurse into parentheses. */
const MOST_WORDS = 4000;
const DEEPEST_NESTING = 50;
const WORD = /'[^']*'|[^\s,()']+|[()]|,(?=,)/g;

/** The parser throws a SyntaxFault. It remembers its results, so nobody may change one. */
export function parserFor<Result>(rules: nearley.CompiledRules): (text: string) => Result {
  let grammar: nearley.Grammar | undefined;
  return remembering((text) => parse<Result>((grammar ??= nearley.Grammar.fromCompiled(rules)), text));
}

/** For a reading that depends on nothing but the text, and whose result nobody changes. */
export function remembering<Result>(read: (text: string) => Result): (text: string) => Result {
  const remembered = new Map<string, Result>();
  return (text) => {
    const known = remembered.get(text);
    if (known !== undefined) return known;
    const result = read(text);
    if (remembered.size >= STATEMENTS_REMEMBERED) remembered.clear();
    remembered.set(text, result);
    return result;
  };
}

function requireWithinLimits(text: string): void {
  let words = 0;
  let depth = 0;
  for (const { 0: word, index } of text.matchAll(WORD)) {
    depth += word === '(' ? 1 : word === ')' ? -1 : 0;
    if (depth > DEEPEST_NESTING) throw new SyntaxFault(`parentheses nest at most ${DEEPEST_NESTING} deep`, index, true);
    if (++words > MOST_WORDS) {
      throw new SyntaxFault(`a statement has at most ${MOST_WORDS} words and marks`, index, true);
    }
  }
}

function parse<Result>(grammar: nearley.Grammar, text: string): Result {
  if (text.length > DEEPEST_NESTING) requireWithinLimits(text);
  // nearley's own report lists every way to go on, which is slow to build and of no use to a user.
  const parser = Object.assign(new nearley.Parser(grammar), { reportError: () => '', reportLexerError: () => '' });
  try {
    parser.feed(text);
  } catch (error) {
    const { token } = error as { token?: { offset: number; text: string } };
    if (!token) throw error;
    throw new SyntaxFault(`${token.text.slice(0, 20)} is not expected here`, token.offset);
  }
  if (parser.results.length === 0) throw new SyntaxFault('the statement is not complete', text.length);
  assert(parser.results.length === 1, `the grammar is ambiguous for: ${text}`);
  return parser.results[0] as Result;
}

/** The valid spelling that a wrong word most likely stands for, if any is near. */
export function nearestSpelling(word: string, candidates: readonly string[]): string | undefined {
  const best = candidates.length > 0 ? closest(word, candidates) : undefined;
  return best !== undefined && distance(word, best) <= Math.max(2, word.length / 3) ? best : undefined;
}
