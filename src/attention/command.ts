// What an attention routine command is, and what its handler gets to work with.
import { foldCase, type Operand, operandField, parseOperands } from '../api/syntax/operands.js';
import { nearestSpelling } from '../api/syntax/parser.js';
import { parseCuu, type Unit } from '../supervisor/io/units.js';
import type { Partition } from '../supervisor/partition.js';
import type { System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import type { CommandTable } from './command-table.js';
import { MESSAGES } from './messages.js';

/** What HELP and completion know of a command, be it the attention routine's or POWER's. */
export interface CommandDescription {
  readonly name: string;
  readonly abbreviations?: readonly string[];
  /** The forms of its operands. Words in capitals are its keywords, for completion and for spelling hints. */
  readonly operands: readonly string[];
  readonly help: string;
}

export interface Command extends CommandDescription {
  /** Throws a Refusal for a command that it cannot carry out. */
  run(call: Call): Svc;
}

/** Ends a command. Each line is a message of its own. */
export class Refusal extends Error {
  readonly lines: readonly string[];

  constructor(...lines: readonly string[]) {
    super(lines.join('\n'));
    this.lines = lines;
  }
}

/** A component of the system. While `name` is set, the operator's next line is more operands of that command. */
export class ContinuedCommand {
  name: string | undefined;
}

export function keywordsOf(command: CommandDescription): string[] {
  return [...new Set(command.operands.join(' ').match(/\b[A-Z][A-Z0-9]+\b/g))];
}

export function spellingHint(word: string, candidates: readonly string[]): string[] {
  const nearest = nearestSpelling(word, candidates);
  return nearest === undefined || nearest === word ? [] : [MESSAGES.nearest({ nearest })];
}

/** One use of a command. */
export class Call {
  readonly system: System;

  constructor(
    readonly task: Task,
    readonly table: CommandTable,
    readonly command: Command,
    /** What follows the command's name, as it was typed. */
    readonly text: string,
    /** From job control, where a change is not confirmed and a comment may follow the operands. */
    readonly quiet: boolean,
  ) {
    this.system = task.system;
  }

  /** The operand field in capitals. */
  get field(): string {
    const text = foldCase(this.text).replace(/'[^']*'| *, */g, (part) => (part.startsWith("'") ? part : ','));
    const field = operandField(text);
    if (!this.quiet && field !== text) throw this.invalid(text.slice(field.length).trim());
    return field;
  }

  /** Throws a SyntaxFault, which the attention routine reports. */
  get operands(): readonly Operand[] {
    return parseOperands(this.field);
  }

  /** The operands of a command that has only positional ones, at most `most` of them. */
  words(most: number): (string | undefined)[] {
    return this.operands.map((operand, index) => {
      if (index >= most) throw this.invalid(operand.keyword ?? (operand.text || ','));
      return this.word(operand);
    });
  }

  /** A positional operand; nothing if it is left out. */
  word(operand: Operand | undefined): string | undefined {
    if (operand?.keyword !== undefined || operand?.kind === 'list') throw this.invalid(operand.keyword ?? ',');
    return operand?.kind === 'omitted' ? undefined : operand?.text;
  }

  /** Writes each line as a message. */
  say(...lines: readonly string[]): void {
    for (const line of lines) this.system.console.write(this.task, line);
  }

  /** Returns the reply in capitals. */
  *ask(text: string, unattendedReply: string): Svc<string> {
    return (yield* this.system.console.ask(this.task, text, unattendedReply)).trim().toUpperCase();
  }

  /** The refusal of an operand, with the nearest valid spelling and the command's forms. */
  invalid(word: string | undefined, candidates: readonly string[] = keywordsOf(this.command)): Refusal {
    const { name, operands } = this.command;
    const forms = operands.map((form) => `${name} ${form}`.trimEnd());
    const usage = MESSAGES.usage({ forms: (forms.length > 0 ? forms : [name]).join('\n                 ') });
    if (!word) return new Refusal(MESSAGES.operandMissing(), usage);
    return new Refusal(MESSAGES.invalidKeyword({ word }), ...spellingHint(word, candidates), usage);
  }

  choice<const Word extends string>(word: string | undefined, choices: readonly Word[]): Word {
    const chosen = choices.find((choice) => choice === word);
    if (chosen === undefined) throw this.invalid(word, choices);
    return chosen;
  }

  partition(id: string | undefined): Partition {
    const partition = id === undefined ? undefined : this.system.partitions.get(id);
    if (partition) return partition;
    if (id !== undefined && /^(BG|[A-Z][0-9A-Z])$/.test(id)) throw new Refusal(MESSAGES.noPartition({ id }));
    throw this.invalid(id);
  }

  unit(cuu: string | undefined): Unit {
    const address = cuu === undefined ? undefined : parseCuu(cuu);
    if (address === undefined) throw this.invalid(cuu);
    const unit = this.system.units.at(address);
    if (!unit) throw new Refusal(MESSAGES.noDevice({ cuu: cuu ?? '' }));
    return unit;
  }
}
