// A line from the operator: a command or reply for the system, or a directive for the console itself.
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { DIRECTIVES, type Surroundings } from '../../lab/script/directives.js';
import { ScriptStop } from '../../lab/script/player.js';
import {
  type DirectiveForm,
  type DirectiveLine,
  directiveLineOf,
  directiveNamed,
  explained,
  need,
  waitMicrosIn,
} from '../../lab/script/syntax.js';
import { type Deck, readDeck } from '../../system/decks.js';
import { HOST_FILES, packagePath } from '../../system/host.js';
import { RunLimit } from '../../system/run-limit.js';
import { HostError, messageOf, readWhole } from '../../system/workbench.js';
import type { Session } from './session.js';

interface ConsoleDirective extends DirectiveForm {
  run(session: Session, words: readonly string[], text: string): Promise<unknown> | void;
}

/** These need the whole log and the listings, or are the screen's own. */
const FOR_SCRIPTS_ONLY = ['until', 'expect', 'never', 'look'];

export const samplesFolder = (): string => packagePath('jcl', 'samples');

/** A name that is no file here may be that of a sample job. */
function deckNamed({ machine }: Session, name: string): Deck {
  const sample = path.join(samplesFolder(), name);
  return readDeck(HOST_FILES, !existsSync(name) && existsSync(sample) ? sample : name, machine.complex.codepage);
}

export async function submitFiles(session: Session, names: readonly string[]): Promise<void> {
  const jobs = await session.submit(names.map((name) => deckNamed(session, name)));
  const list = jobs.map(({ report: { name, number } }) => `${name} ${String(number).padStart(5, '0')}`).join(', ');
  session.note(jobs.length > 0 ? `Submitted ${list}.` : 'No job was submitted.');
}

/** Runs at full speed until nothing can go on, or a limit of `vse run` is passed. */
export async function runUntilIdle(session: Session): Promise<void> {
  const { complex, options } = session.machine;
  const limit = new RunLimit(complex, options.timeLimitSeconds);
  let passed: string | undefined;
  limit.allowedMicros = complex.clock.nowMicros;
  await session.pacer.until(() => complex.dispatcher.idle || (passed = limit.check()) !== undefined, { hurry: true });
  if (passed) session.note(`The system is not idle at ${passed}.`);
}

function save(session: Session, file: string): void {
  try {
    writeFileSync(file, session.recorder.script(file), { flag: 'wx' });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new HostError(exists ? `${file} exists already; choose another name` : messageOf(error));
  }
  session.note(`Saved ${file}. Its first lines say how to replay it.`);
}

/** Carries out a script's directive, and records it with file names that hold from anywhere. */
function scripted(name: string): ConsoleDirective {
  const { operands, help, read } = DIRECTIVES[name];
  const run = (session: Session, words: readonly string[], text: string): Promise<unknown> => {
    const { machine, player, recorder, pacer } = session;
    let line = `.${name} ${text}`.trim();
    let systemName = session.systemName;
    const resolved = (file: string): string => {
      line = line
        .replaceAll('"', '')
        .replace(new RegExp(`(?<=[ =])${file.replace(/\W/g, '\\$&')}(?= |$)`), () => `"${path.resolve(file)}"`);
      return path.resolve(file);
    };
    const surroundings: Surroundings = {
      deck: (file) => deckNamed(session, resolved(file)),
      textFile: (file) => ({ path: file, name: path.parse(file).name, bytes: readWhole(HOST_FILES, resolved(file)) }),
      tapePath: resolved,
      system: (given) => machine.definitionOf(given.toUpperCase()).name,
    };
    const action = read(text, words, surroundings);
    if (name === 'system') systemName = words[0].toUpperCase();
    return pacer.exclusive(() => recorder.record(systemName, line, async () => action(player)));
  };
  return { operands, help, run };
}

const OWN_DIRECTIVES: Readonly<Record<string, ConsoleDirective>> = {
  submit: {
    ...DIRECTIVES.submit,
    run(session, names) {
      need(names.length > 0);
      return submitFiles(session, names);
    },
  },
  idle: {
    ...DIRECTIVES.idle,
    run(session, words) {
      need(words.length === 0);
      return runUntilIdle(session);
    },
  },
  wait: {
    ...DIRECTIVES.wait,
    run({ machine, pacer }, _, text) {
      const { clock } = machine.complex;
      const untilMicros = clock.nowMicros + waitMicrosIn(text);
      return pacer.until(() => clock.nowMicros >= untilMicros, { hurry: true, untilMicros });
    },
  },
  save: {
    operands: 'FILE',
    help: 'writes what was typed as a script for vse play',
    run(session, words) {
      need(words.length === 1);
      return session.pacer.exclusive(() => save(session, words[0]));
    },
  },
  quit: {
    operands: '',
    help: 'shuts down in order',
    run(session, words) {
      need(words.length === 0);
      session.quit();
    },
  },
};

export function consoleDirectives(): Record<string, ConsoleDirective> {
  const names = Object.keys(DIRECTIVES).filter((name) => !FOR_SCRIPTS_ONLY.includes(name));
  return { ...Object.fromEntries(names.map((name) => [name, scripted(name)])), ...OWN_DIRECTIVES };
}

async function direct(session: Session, { name, text, words }: DirectiveLine): Promise<void> {
  if (FOR_SCRIPTS_ONLY.includes(name)) throw new HostError(`.${name} is for scripts; run them with vse play`);
  const directive = directiveNamed(consoleDirectives(), name);
  try {
    await directive.run(session, words, text);
  } catch (error) {
    throw explained(error, name, directive);
  }
}

export const isOperatorsMistake = (error: unknown): error is Error =>
  error instanceof HostError || error instanceof ScriptStop;

/** Carries a line out. A mistake in it becomes a note in the log. */
export async function perform(session: Session, line: string): Promise<void> {
  const text = line.trim();
  const directive = directiveLineOf(text);
  if (text === '' || text.startsWith('#')) return;
  if (directive) await session.pacer.exclusive(() => session.note(text, 'input'));
  try {
    await (directive ? direct(session, directive) : session.type(text));
  } catch (error) {
    if (!isOperatorsMistake(error)) throw error;
    session.note(error.message);
  }
}
