// The names in a command: LIB, LIB.SUB and NAME.TYPE, generic ones with an asterisk, and pairs of source and target.
import { isLibraryName, SyntaxFault } from '../../src/api/index.js';

export type Level = 'LIBRARY' | 'SUBLIBRARY' | 'MEMBER';

export interface Word {
  readonly text: string;
  readonly offset: number;
}

export interface Name extends Word {
  /** The second of a pair, with its equal signs and asterisks as they stand. */
  readonly target?: Word;
}

export interface NameRules {
  readonly single?: boolean;
  readonly generic?: boolean;
  /** A member is given as LIB.SUB.NAME.TYPE, and its target is a sublibrary. */
  readonly qualified?: boolean;
  /** `required`: names come in twos. `optional`: a colon makes a pair. */
  readonly target?: 'required' | 'optional';
}

const FORMS = { LIBRARY: 'LIB', SUBLIBRARY: 'LIB.SUB', MEMBER: 'NAME.TYPE', QUALIFIED: 'LIB.SUB.NAME.TYPE' } as const;

function validate(word: Word, form: string, generic: boolean, isTarget: boolean): void {
  const kinds = form.split('.');
  const parts = word.text.split('.');
  if (parts.length !== kinds.length) throw new SyntaxFault(`${word.text} does not have the form ${form}`, word.offset);
  parts.forEach((part, index) => {
    if (isTarget && part === '=') return;
    const kind = kinds[index];
    const mayBeGeneric = generic && kind !== 'LIB' && (kind !== 'SUB' || kinds.length === 2);
    if (part.includes('*') && !mayBeGeneric) throw new SyntaxFault(`${word.text} cannot be generic here`, word.offset);
    if (kind === 'LIB' ? isLibraryName(part) : /^(?:[A-Z0-9$#@]{1,8}|[A-Z0-9$#@]{0,7}\*)$/.test(part)) return;
    const rule = kind === 'LIB' ? 'up to 7 letters and digits, a letter first' : 'up to 8 letters and digits';
    throw new SyntaxFault(`${part} is not a valid name (${rule})`, word.offset);
  });
}

/** Throws a SyntaxFault. */
export function namesOf(words: readonly Word[], level: Level, rules: NameRules): Name[] {
  const { single, generic = false, qualified, target: pairing } = rules;
  const names: Name[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (single && names.length > 0) throw new SyntaxFault(`${word.text} is one name too many`, word.offset);
    validate(word, qualified ? FORMS.QUALIFIED : FORMS[level], generic, false);
    const colon = pairing !== undefined && words[index + 1]?.text === ':';
    const targetless = pairing === 'optional' && !colon;
    if (!pairing || targetless) {
      names.push(word);
      continue;
    }
    const target = words[(index += colon ? 2 : 1)];
    if (!target) throw new SyntaxFault(`${word.text} needs a target`, word.offset);
    validate(target, qualified ? FORMS.SUBLIBRARY : FORMS[level], generic && !qualified, true);
    names.push({ ...word, target });
  }
  return names;
}

export const isGeneric = (pattern: string): boolean => pattern.includes('*');
export const memberName = ({ name, type }: { name: string; type: string }): string => `${name}.${type}`;

export function matches(pattern: string, name: string): boolean {
  const parts = name.split('.');
  return pattern
    .split('.')
    .every((part, index) => (isGeneric(part) ? parts[index].startsWith(part.slice(0, -1)) : parts[index] === part));
}

/** What one name that the source matched becomes. An equal sign keeps a part; NEW* replaces what OLD* had fixed. */
export function targetOf({ text: source, target }: Name, name: string = source): string {
  if (!target) return name;
  const sources = source.split('.');
  const parts = name.split('.');
  const mapped = target.text.split('.').map((part, index) => {
    if (part === '=' || part === '*') return parts[index];
    return isGeneric(part) ? part.slice(0, -1) + parts[index].slice(sources[index].replace('*', '').length) : part;
  });
  return mapped.join('.');
}
