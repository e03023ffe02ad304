// The synonyms of STACK and STACKP. The permanent ones are member $STACKP.Z of IJSYSRS.SYSLIB, on the IPL device:
//
//   Record 1            * STACKP FORMAT 1
//   Each further two    name|command|command..., padded with blanks to 160 characters
import { Library } from '../../access/library/library.js';
import { LibraryError } from '../../access/library/names.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Refusal } from '../command.js';
import { MESSAGES } from './messages.js';

const LIBRARY = 'IJSYSRS';
const SUBLIBRARY = 'SYSLIB';
const MEMBER = '$STACKP.Z';
const HEADER = '* STACKP FORMAT 1';
const RECORD_BYTES = 80;
const MOST_COMMANDS = 200;
const LONGEST_EXPANSION = 1000;

export type Definitions = Map<string, readonly string[]>;

export function splitCommand(text: string): { verb: string; operands: string } {
  const [, word, operands] = /^\s*(\S*)\s*(.*?)\s*$/s.exec(text) ?? ['', '', ''];
  return { verb: word.toUpperCase(), operands };
}

export class Synonyms {
  /** These hide permanent ones of the same name. */
  readonly temporary: Definitions = new Map();
  permanent: Definitions = new Map();
  private loaded = false;
  private unreadable: string | undefined;

  get names(): string[] {
    return [...new Set([...this.temporary.keys(), ...this.permanent.keys()])];
  }

  /** The commands that the text stands for; nothing if it does not start with a synonym. */
  expand(text: string, callers: readonly string[] = []): string[] | undefined {
    const { verb: name, operands } = splitCommand(text);
    const definition = this.temporary.get(name) ?? this.permanent.get(name);
    if (!definition) return undefined;
    const chain = [...callers, name];
    if (callers.includes(name)) throw new Refusal(MESSAGES.synonymLoop({ name, chain: chain.join(' > ') }));
    const values = operands.split(/ *, *| +/);
    const commands: string[] = [];
    for (const template of definition) {
      const command = template.replace(/&(\d)/g, (_, digit: string) => values[Number(digit)] ?? '').trim();
      if (command.length > LONGEST_EXPANSION) {
        throw new Refusal(MESSAGES.expansionTooLong({ name, most: LONGEST_EXPANSION }));
      }
      commands.push(...(this.expand(command, chain) ?? [command]));
      if (commands.length > MOST_COMMANDS) throw new Refusal(MESSAGES.synonymTooLong({ name, most: MOST_COMMANDS }));
    }
    return commands;
  }

  /** Reads the permanent ones, once the start-up has given the library its label. */
  *load(task: Task): Svc {
    if (this.loaded || !task.system.labels.find(task.partition, LIBRARY)) return;
    this.loaded = true;
    try {
      const member = yield* new Library(task, LIBRARY).read(SUBLIBRARY, MEMBER);
      const [header = HEADER, ...records] =
        member?.records.map((record) => task.complex.codepage.printable(record)) ?? [];
      if (header.trimEnd() !== HEADER) return void (this.unreadable = `${MEMBER} HAS A FORMAT THAT IS NOT KNOWN`);
      for (let index = 0; index < records.length; index += 2) {
        const [name, ...commands] = (records[index] + (records[index + 1] ?? '')).trimEnd().split('|');
        this.permanent.set(name, commands);
      }
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
    }
  }

  *keep(task: Task, definitions: Definitions): Svc {
    if (this.unreadable) throw new Refusal(MESSAGES.synonymsNotKept({ reason: this.unreadable }));
    const lines = [...definitions].map(([name, commands]) => [name, ...commands].join('|'));
    const texts = [HEADER, ...lines.flatMap((line) => [line.slice(0, RECORD_BYTES), line.slice(RECORD_BYTES)])];
    const records = texts.map((text) => task.complex.codepage.encode(text, RECORD_BYTES));
    try {
      yield* new Library(task, LIBRARY).catalog(SUBLIBRARY, MEMBER, { format: 'records', records }, { replace: true });
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
      throw new Refusal(MESSAGES.synonymsNotKept({ reason: error.message.toUpperCase() }));
    }
    this.permanent = definitions;
    task.complex.requestCommit();
  }
}
