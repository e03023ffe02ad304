// IF, ELSE, DO, END and SET: which commands run, and the condition codes.
import { ParameterFault } from './command.js';
import { MESSAGES } from './messages.js';
import type { Clause, Item } from './syntax.js';

export const SEVERE = 16;

type Comparison = (code: number, number: number) => boolean;
const COMPARISONS: readonly (readonly [readonly string[], Comparison])[] = [
  [['EQ', '='], (code, number) => code === number],
  [['NE', '¬=', '^='], (code, number) => code !== number],
  [['GT', '>'], (code, number) => code > number],
  [['GE', '>='], (code, number) => code >= number],
  [['LT', '<'], (code, number) => code < number],
  [['LE', '<='], (code, number) => code <= number],
];

/** An IF is in its THEN clause, past it (where an ELSE may come) or in its ELSE clause. */
interface Frame {
  state: 'THEN' | 'past' | 'ELSE' | 'DO';
  readonly reached: boolean;
  readonly holds: boolean;
}

export class Flow {
  lastCode = 0;
  maximumCode = 0;
  private readonly frames: Frame[] = [];

  get openGroups(): number {
    return this.frames.filter(({ state }) => state === 'DO').length;
  }

  setCode(code: number): void {
    this.lastCode = code;
    this.maximumCode = Math.max(this.maximumCode, code);
  }

  /** Takes the next clause, and says whether it is one to carry out. Throws a ParameterFault. */
  enter(clause: Clause): boolean {
    const { frames } = this;
    if (clause.kind === 'ELSE') {
      const top = frames.at(-1);
      if (top?.state !== 'past') throw new ParameterFault(MESSAGES.stray({ word: 'ELSE', partner: 'IF' }), clause);
      top.state = 'ELSE';
      return false;
    }
    while (frames.at(-1)?.state === 'past') this.leave();
    const top = frames.at(-1);
    const reached = !top || (top.reached && top.holds === (top.state !== 'ELSE'));
    if (clause.kind === 'IF') frames.push({ state: 'THEN', reached, holds: this.test(clause) });
    else if (clause.kind === 'DO') frames.push({ state: 'DO', reached, holds: true });
    else if (clause.kind !== 'END') this.endClause();
    else if (top?.state === 'DO') this.leave();
    else throw new ParameterFault(MESSAGES.stray({ word: 'END', partner: 'DO' }), clause);
    if (clause.kind === 'SET') this.set(clause, reached);
    return reached;
  }

  private leave(): void {
    this.frames.pop();
    this.endClause();
  }

  private endClause(): void {
    const top = this.frames.at(-1);
    if (top?.state === 'THEN') top.state = 'past';
    if (top?.state === 'ELSE') this.leave();
  }

  private test({ code, comparator, number }: Extract<Clause, { kind: 'IF' }>): boolean {
    const [, compare] = COMPARISONS.find(([spellings]) => spellings.includes(comparator.text)) ?? [];
    if (!compare) throw wrong('IF', comparator, 'IT MUST BE ONE OF EQ NE GT GE LT LE, OR THEIR SIGNS');
    return compare(isLast('IF', code) ? this.lastCode : this.maximumCode, codeOf('IF', number));
  }

  private set({ code, number }: Extract<Clause, { kind: 'SET' }>, reached: boolean): void {
    const last = isLast('SET', code);
    const value = codeOf('SET', number);
    if (reached && last) this.setCode(value);
    else if (reached) this.maximumCode = value;
  }
}

function wrong(keyword: string, item: Item, rule: string): ParameterFault {
  return new ParameterFault(MESSAGES.badValue({ keyword, value: item.text, rule }), item);
}

function isLast(keyword: string, item: Item): boolean {
  if (item.text !== 'LASTCC' && item.text !== 'MAXCC') throw wrong(keyword, item, 'IT MUST BE LASTCC OR MAXCC');
  return item.text === 'LASTCC';
}

function codeOf(keyword: string, item: Item): number {
  if (!/^\d{1,10}$/.test(item.text)) throw wrong(keyword, item, 'IT MUST BE A NUMBER OF UP TO 10 DIGITS');
  return Math.min(SEVERE, Number(item.text));
}
