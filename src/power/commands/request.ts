// A command as its handler gets it.
import type { Operand } from '../../api/syntax/operands.js';
import { SyntaxFault } from '../../api/syntax/parser.js';
import type { DeviceClass } from '../../machine/device.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { System } from '../../supervisor/system.js';
import type { Task } from '../../supervisor/task.js';
import { MESSAGES } from '../messages.js';
import type { Power } from '../power.js';
import { address, byKeyword, type Keywords } from '../values.js';

/** The command is well formed, but cannot be carried out. The message says why in plain words. */
export class Refusal extends Error {}

const OMITTED: Operand = { kind: 'omitted', text: '', items: [], offset: 0 };

/** The operands, which a handler takes one by one. It calls `end` before it changes anything. */
export class Operands {
  private readonly positionals: Operand[];
  private keywords: Operand[];
  private offered: Keywords<unknown> = {};

  constructor(operands: readonly Operand[]) {
    this.positionals = operands.filter((operand) => operand.keyword === undefined);
    this.keywords = operands.filter((operand) => operand.keyword !== undefined);
  }

  peek(): Operand {
    return this.positionals[0] ?? OMITTED;
  }

  next(): Operand {
    return this.positionals.shift() ?? OMITTED;
  }

  /** Reads the next operand, unless it is left out. */
  optional<Result>(read: (operand: Operand) => Result): Result | undefined {
    const operand = this.next();
    return operand.kind === 'omitted' ? undefined : read(operand);
  }

  /** Reads and takes those keywords that the table has. */
  take<Result>(table: Keywords<Result>): Result[] {
    const known = ({ keyword = '' }: Operand): boolean => Object.hasOwn(table, keyword);
    const taken = this.keywords.filter(known);
    this.keywords = this.keywords.filter((operand) => !known(operand));
    const twice = taken.find(({ keyword }, index) => taken.findIndex((other) => other.keyword === keyword) < index);
    if (twice) throw new SyntaxFault(`${twice.keyword} is given twice`, twice.offset);
    this.offered = { ...this.offered, ...table };
    return taken.map((operand) => byKeyword(table, operand));
  }

  end(): void {
    const extra = this.positionals.find((operand) => operand.kind !== 'omitted');
    if (extra) throw new SyntaxFault(`${extra.text || 'a list'} is not expected here`, extra.offset);
    if (this.keywords.length > 0) byKeyword(this.offered, this.keywords[0]);
  }
}

export interface Request {
  readonly task: Task;
  readonly power: Power;
  readonly operands: Operands;
}

export function answer(power: Power, count: number, verb: string): void {
  const many = count > 1 ? ` : ${count} ENTRIES PROCESSED` : '';
  power.say(MESSAGES.done({ result: count > 0 ? `OK${many}` : `NOTHING TO ${verb}` }));
}

export function deviceOf(system: System, operand: Operand, deviceClass: DeviceClass): Unit {
  const unit = system.units.at(address(operand));
  if (unit?.device.deviceClass !== deviceClass) throw new Refusal(`there is no ${deviceClass} at ${operand.text}`);
  if (unit.down) throw new Refusal(`${unit.cuu} is down`);
  return unit;
}
