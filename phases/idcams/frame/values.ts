// What each kind of value may look like.
import type { Value } from './arguments.js';
import { type Parameter, ParameterFault, type ValueKind } from './command.js';
import { MESSAGES } from './messages.js';
import type { Item } from './syntax.js';

const LARGEST_NUMBER = 0xffff_ffff;
const LONGEST_PASSWORD = 8;
const QUALIFIER = /^[A-Z@#$][A-Z0-9@#$-]{0,7}$/;
const LONGEST: Readonly<Record<Exclude<ValueKind, 'number'>, number>> = {
  name: 44,
  generic: 44,
  filename: 8,
  volser: 6,
  key: 255,
  word: 255,
  text: 255,
};
const WITH_PASSWORD: readonly ValueKind[] = ['name', 'generic', 'filename'];

interface Written {
  /** X or B before an apostrophe; an apostrophe alone; nothing for a bare word. */
  readonly form: 'X' | 'B' | "'" | '';
  readonly text: string;
  readonly password?: string;
}

function read(source: string, withPassword: boolean): Written {
  const quoted = /^([XB]?)'((?:[^']|'')*)'(?:\/(.+))?$/s.exec(source);
  if (quoted) {
    return { form: (quoted[1] || "'") as Written['form'], text: quoted[2].replaceAll("''", "'"), password: quoted[3] };
  }
  const slash = withPassword ? source.indexOf('/') : -1;
  return slash < 0
    ? { form: '', text: source }
    : { form: '', text: source.slice(0, slash), password: source.slice(slash + 1) };
}

/** Throws a ParameterFault. */
export function valueOf({ name, takes = 'word', range, choices }: Parameter, item: Item): Value {
  const withPassword = WITH_PASSWORD.includes(takes);
  const written = read(item.text, withPassword);
  const refuse = (rule: string): never => {
    const value = name.endsWith('PW') ? 'X'.repeat(written.text.length) : written.text;
    throw new ParameterFault(MESSAGES.badValue({ keyword: name, value, rule }), item);
  };
  if (item.items) refuse('IT STANDS IN PARENTHESES OF ITS OWN');
  const password = written.password === undefined ? undefined : read(written.password, false).text.toUpperCase();
  if (password !== undefined && !withPassword) refuse('IT TAKES NO PASSWORD');
  if (password === '' || (password?.length ?? 0) > LONGEST_PASSWORD) {
    refuse(`A PASSWORD HAS 1 TO ${LONGEST_PASSWORD} CHARACTERS`);
  }
  const hex = written.form === 'X';
  const value = { text: written.text, number: NaN, hex, password, offset: item.offset };
  if (takes === 'number') {
    const [low, high] = range ?? [0, LARGEST_NUMBER];
    const number = numberOf(written);
    return number >= low && number <= high
      ? { ...value, number }
      : refuse(`IT MUST BE A NUMBER FROM ${low} TO ${high}`);
  }
  if (written.form === 'B' || (hex && takes !== 'key' && takes !== 'text')) refuse('IT MUST BE GIVEN IN CHARACTERS');
  if (hex && !/^([0-9A-F]{2})+$/i.test(written.text)) refuse('IT NEEDS PAIRS OF HEXADECIMAL DIGITS');
  const text =
    takes === 'key' || takes === 'text'
      ? written.text
      : written.text.replace(/[a-z]+/g, (lower) => lower.toUpperCase());
  if (choices) {
    const choice = choices.find((spellings) => spellings.includes(text));
    return choice
      ? { ...value, text: choice[0] }
      : refuse(`IT MUST BE ONE OF ${choices.map(([full]) => full).join(' ')}`);
  }
  const [shortest, longest] = range ?? [1, LONGEST[takes]];
  const length = hex ? text.length / 2 : text.length;
  if (length < shortest || length > longest) refuse(`IT MUST HAVE ${shortest} TO ${longest} CHARACTERS`);
  const problem =
    (takes === 'name' || takes === 'generic') && nameProblem(text, takes === 'generic', written.form === "'");
  return problem ? refuse(problem) : { ...value, text };
}

function numberOf({ form, text }: Written): number {
  if (form === 'X') return /^[0-9A-F]+$/i.test(text) ? parseInt(text, 16) : NaN;
  if (form === 'B') return /^[01]+$/.test(text) ? parseInt(text, 2) : NaN;
  return form === '' && /^\d+$/.test(text) ? Number(text) : NaN;
}

function nameProblem(name: string, generic: boolean, quoted: boolean): string | undefined {
  if (name.includes('*') && !generic) return 'A GENERIC NAME IS NOT ALLOWED HERE';
  if (quoted) return name.trim() === name ? undefined : 'A NAME CANNOT START OR END WITH A BLANK';
  const qualifiers = name.replace(/^%%?/, '').split('.');
  // A volser, which LISTCAT and DELETE take for a name, may start with a digit.
  const valid =
    /^[A-Z0-9]{1,6}$/.test(name) ||
    qualifiers.every((part) => QUALIFIER.test(part.replace(/^\*$/, 'A').replace(/\*$/, '')));
  return valid ? undefined : 'BETWEEN ITS PERIODS A NAME HAS 1 TO 8 LETTERS, DIGITS OR @#$-, THE FIRST NOT A DIGIT';
}
