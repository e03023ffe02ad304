// The keywords and values of a command, with CICS's abbreviations and generic names. Faults are SyntaxFaults.
import { nearestSpelling, parserFor, SyntaxFault } from '../../../src/api/index.js';
import { type Attribute, expansions } from './attributes.js';
import rules from './command.ne';

export interface Term {
  readonly word: string;
  /** What stands between the parentheses. */
  readonly value?: string;
  readonly offset: number;
}

const parse = parserFor<readonly Term[]>(rules);

export function termsOf(text: string): readonly Term[] {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    const problem = error.pastLimit ? error.message.toUpperCase() : 'A PARENTHESIS IS MISSING OR OUT OF PLACE';
    throw new SyntaxFault(problem, error.offset);
  }
}

/** The one of `keywords` that the term stands for. `what` completes "X IS NOT ...". */
export function keywordOf<Word extends string>({ word, offset }: Term, keywords: readonly Word[], what: string): Word {
  const found = expansions(word, keywords);
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new SyntaxFault(`${word} IS AMBIGUOUS: ${found.join(', ')}`, offset);
  const near = nearestSpelling(word, keywords);
  const hint = near ? `. DID YOU MEAN ${near}?` : keywords.length <= 16 ? `: USE ${keywords.join(', ')}` : '';
  throw new SyntaxFault(`${word} IS NOT ${what}${keywords.length > 0 ? hint : ''}`, offset);
}

/** The terms by their full keywords. Those in `bare` take no value, and those in `valued` need one. */
export function keywordsOf(
  terms: readonly Term[],
  { valued = [], bare = [] }: { readonly valued?: readonly string[]; readonly bare?: readonly string[] },
  what: string,
): Map<string, Term> {
  const given = new Map<string, Term>();
  for (const term of terms) {
    const word = keywordOf(term, [...valued, ...bare], what);
    if (given.has(word)) throw new SyntaxFault(`${word} IS GIVEN TWICE`, term.offset);
    if (bare.includes(word) !== (term.value === undefined)) {
      throw new SyntaxFault(
        `${word} TAKES ${bare.includes(word) ? 'NO VALUE' : 'A VALUE IN PARENTHESES'}`,
        term.offset,
      );
    }
    given.set(word, { ...term, word });
  }
  return given;
}

export function atMostOne(given: ReadonlyMap<string, Term>, keywords: readonly string[]): Term | undefined {
  const [first, second] = [...given.values()].filter(({ word }) => keywords.includes(word));
  if (second) throw new SyntaxFault(`${second.word} CANNOT BE GIVEN WITH ${first.word}`, second.offset);
  return first;
}

/** The term's value in normal form. The fault does not quote it, since it might be a password. */
export function valueOf({ word, value = '', offset }: Term, { normalize, range }: Attribute): string {
  const normal = normalize(value);
  if (normal === undefined) throw new SyntaxFault(`${word} TAKES ${range}`, offset);
  return normal;
}

export function isGeneric(name: string): boolean {
  return /[*+]/.test(name);
}

/** Like `valueOf`, for a name in which * may stand for any characters and + for one. */
export function genericValueOf(term: Term, names: Attribute): string {
  const { value = '' } = term;
  if (!isGeneric(value)) return valueOf(term, names);
  const sample = value.replaceAll('*', '').replaceAll('+', 'A') || 'A';
  return valueOf({ ...term, value: sample }, names) === sample ? value : value.toUpperCase();
}

export function matches(pattern: string, name: string): boolean {
  const source = pattern.replace(/\*+|\W/g, (mark) => (mark[0] === '*' ? '.*' : mark === '+' ? '.' : `\\${mark}`));
  return new RegExp(`^${source}$`).test(name);
}
