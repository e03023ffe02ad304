// The commands that set the course of a session: ACCESS, CONNECT, ON, GOTO and END.
import { LibraryError, SyntaxFault } from '../../../src/api/index.js';
import { choose, type Command, type Parsed, type Request } from '../command.js';
import { MESSAGES } from '../messages.js';
import { targetOf, type Word } from '../names.js';
import type { Session } from '../session.js';

/** The label that stands for the end of the input. */
export const END_OF_INPUT = '$EOJ';
const MOST_CONDITIONS = 30;
const COMPARISONS: Readonly<Record<string, (rc: number, limit: number) => boolean>> = {
  '=': (rc, limit) => rc === limit,
  '>': (rc, limit) => rc > limit,
  '<': (rc, limit) => rc < limit,
  '>=': (rc, limit) => rc >= limit,
  '<=': (rc, limit) => rc <= limit,
  '¬=': (rc, limit) => rc !== limit,
  '^=': (rc, limit) => rc !== limit,
};

/** Where the ON conditions say to go after a command that ended with this code. */
export function labelAfter({ conditions }: Session, rc: number): string | undefined {
  return conditions.find(({ test }) => {
    const [operator, limit] = test.split(' ');
    return COMPARISONS[operator](rc, Number(limit));
  })?.label;
}

const withOptions = (options: Request['options']): Request => ({ level: 'MEMBER', names: [], options });

function question({ names, keywords }: Parsed): Request | undefined {
  return keywords.length === 0 && names.length === 1 && names[0].text === '?' ? withOptions({}) : undefined;
}

function labelIn(words: readonly Word[], before: Word): string {
  if (words.length === 1 && /^[A-Z0-9$#@]{1,8}$/.test(words[0].text)) return words[0].text;
  throw new SyntaxFault('GOTO takes one label of up to 8 characters', (words.at(-1) ?? before).offset);
}

function interpretOn({ verb, names, keywords }: Parsed): Request {
  const [limit, action, ...rest] = keywords[0]?.values ?? [];
  if (
    names.length > 0 ||
    keywords.length !== 1 ||
    keywords[0].text !== '$RC' ||
    !action ||
    !/^\d{1,4}$/.test(limit.text)
  ) {
    throw new SyntaxFault(
      'ON has the form ON $RC > n GOTO label, or CONTINUE',
      (names[0] ?? keywords[0] ?? verb).offset,
    );
  }
  const continues = choose(action, ['GOTO', 'CONTinue'], 'an action of ON') !== 'GOTO';
  if (continues && rest.length > 0) throw new SyntaxFault('CONTINUE takes no operand', rest[0].offset);
  return withOptions({
    TEST: `${keywords[0].operator} ${Number(limit.text)}`,
    LABEL: continues ? undefined : labelIn(rest, action),
  });
}

export const CONTROL_COMMANDS: readonly Command[] = [
  {
    spellings: ['Access'],
    help: 'Chooses the sublibrary for the commands that name members.',
    objects: { SUBLIBRARY: { single: true } },
    interpret: question,
    *run(session, { names: [name] }) {
      if (!name) {
        return yield* session.report(MESSAGES.current({ command: 'ACCESS', sublibraries: session.accessed ?? 'NONE' }));
      }
      session.accessed = undefined;
      session.accessed = (yield* session.existing(name.text)).name;
    },
  },
  {
    spellings: ['CONnect'],
    help: 'Chooses the source and target sublibraries for COPY, MOVE and COMPARE of members.',
    objects: { SUBLIBRARY: { single: true, target: 'required' } },
    interpret: question,
    *run(session, { names: [pair] }) {
      const sublibraries = session.connected?.join(' : ') ?? 'NONE';
      if (!pair) return yield* session.report(MESSAGES.current({ command: 'CONNECT', sublibraries }));
      session.connected = undefined;
      session.connected = [(yield* session.existing(pair.text)).name, (yield* session.existing(targetOf(pair))).name];
    },
  },
  {
    spellings: ['ON'],
    help: 'Says what to do after each later command that ends with such a return code.',
    interpret: interpretOn,
    *run(session, { options: { TEST: test = '', LABEL: label } }) {
      const others = session.conditions.filter((condition) => condition.test !== test);
      if (others.length >= MOST_CONDITIONS) {
        throw new LibraryError('invalid', `${MOST_CONDITIONS} ON conditions are active already`);
      }
      session.conditions = [{ test, label }, ...others];
    },
  },
  {
    spellings: ['GOTO'],
    help: 'Skips forward to a /. label.',
    interpret: ({ verb, names, keywords }) => withOptions({ LABEL: labelIn(keywords.length > 0 ? [] : names, verb) }),
    *run(session, { options }) {
      session.skippingTo = options.LABEL;
    },
  },
  {
    spellings: ['END'],
    help: 'Skips the rest of the input.',
    *run(session) {
      session.skippingTo = END_OF_INPUT;
    },
  },
  {
    spellings: ['Input'],
    help: 'Ends the dialogue at the console, and has commands read from SYSIPT.',
    interpret({ verb, names, keywords }) {
      if (keywords.length === 0 && names.length === 1 && names[0].text === 'SYSIPT') return withOptions({});
      throw new SyntaxFault('INPUT takes SYSIPT', verb.offset);
    },
    *run(session) {
      session.atConsole = false;
    },
  },
];
