// How a line is read, in a script and at the console alike.
import { HostError, nearestSpelling, SECOND } from '../../system/workbench.js';

const LONGEST_WAIT_SECONDS = 366 * 24 * 60 * 60;

export interface DirectiveForm {
  readonly operands: string;
  readonly help: string;
}

export interface DirectiveLine {
  /** In lower case. */
  readonly name: string;
  /** Its operands. */
  readonly text: string;
  /** The operands split at blanks, except within double quotes. */
  readonly words: readonly string[];
}

/** The operands are not of the directive's form. `explained` words the message. */
class WrongForm extends Error {}

export function need(condition: boolean): asserts condition {
  if (!condition) throw new WrongForm();
}

/** What to throw for an error that came of reading a directive's operands. */
export function explained(error: unknown, name: string, { operands, help }: DirectiveForm): unknown {
  return error instanceof WrongForm ? new HostError(`expected ${`.${name} ${operands}`.trim()}, which ${help}`) : error;
}

/** Nothing for a command or a reply. */
export function directiveLineOf(line: string): DirectiveLine | undefined {
  const [, word, text] = /^\.(\S*)\s*(.*)$/.exec(line) ?? [];
  if (word === undefined) return undefined;
  const words = (text.match(/(?:"[^"]*"|\S)+/g) ?? []).map((operand) => operand.replaceAll('"', ''));
  return { name: word.toLowerCase(), text, words };
}

export function directiveNamed<Form>(directives: Readonly<Record<string, Form>>, name: string): Form {
  if (Object.hasOwn(directives, name)) return directives[name];
  const nearest = nearestSpelling(name, Object.keys(directives));
  throw new HostError(`.${name} is not a directive${nearest ? `; did you mean .${nearest}?` : ''}`);
}

/** The operand of `.wait`. */
export function waitMicrosIn(text: string): number {
  need(/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) <= LONGEST_WAIT_SECONDS);
  return Math.round(Number(text) * SECOND);
}

/** Nothing for a line that is not a reply. */
export function replyIdOf(line: string): string | undefined {
  return /^\s*(\d{1,4})(\s|$)/.exec(line)?.[1];
}
