// Cuts LIBR's input into statements: commands over one or more cards, labels, and the data that follows a CATALOG.
// The run and the check both read through this.
import { foldCase, type Svc } from '../../src/api/index.js';
import { spells } from './command.js';

export interface CardStack<Card> extends Iterable<Card> {
  push(card: Card): void;
}

export interface CardSource<Card> {
  /** The next card, a /* card included. Nothing at a /& card or the end of the input; a card that is not given stays unread. */
  next(unlessJobControl?: boolean): Svc<Card | undefined>;
  textOf(card: Card): string;
  /** For the data of one command. */
  newStack(): CardStack<Card>;
}

export interface Statement<Card> {
  /** As they are listed. */
  readonly lines: readonly string[];
  /** 72 characters for each line, in upper case, with comments and continuation marks blanked out. */
  readonly text: string;
  /** Of a /. statement. */
  readonly label?: string;
  /** False for a label, a comment or a blank card. */
  readonly isCommand: boolean;
  readonly data: Iterable<Card>;
  /** What never came, such as the end-of-data mark. */
  readonly lacks?: string;
}

export const COMMAND_COLUMNS = 72;
const LONGEST_COMMAND_CARDS = 100;

function commandText(line: string): string {
  const field = foldCase(line.slice(0, COMMAND_COLUMNS));
  return field.replace(/'[^']*'|(?<!=)\/\*.*?(?:\*\/|$)/g, (part) =>
    part.startsWith("'") ? part : ' '.repeat(part.length),
  );
}

/** The mark that ends the data of this command. A faulty command has its data too, which must not be taken for commands. */
function endOfData(text: string): string | undefined {
  const verb = /[^ ,]+/.exec(text)?.[0] ?? '';
  if (spells(verb, 'Update')) return ')END';
  return spells(verb, 'CAtalog') ? (/[ ,]E(?:OD?)? *= *(\S\S)/.exec(text)?.[1] ?? '/+') : undefined;
}

export class StatementReader<Card> {
  private readonly fromParm: string[];
  private mayHaveNoCards: boolean;
  private ended = false;

  constructor(
    private readonly source: CardSource<Card>,
    parm = '',
  ) {
    this.fromParm = parm
      .split(';')
      .map((part) => part.trim())
      .filter((part) => part !== '' && part.toUpperCase() !== 'MSHP');
    this.mayHaveNoCards = this.inParm;
  }

  get inParm(): boolean {
    return this.fromParm.length > 0;
  }

  /** Nothing at the end of the input. */
  *next(): Svc<Statement<Card> | undefined> {
    const parm = this.fromParm.shift();
    if (parm !== undefined) return yield* this.complete([` ${parm}`], ` ${foldCase(parm)}`);
    const lines: string[] = [];
    let text = '';
    for (let continued = true; continued;) {
      const card = this.ended ? undefined : yield* this.source.next(this.mayHaveNoCards);
      const line = card === undefined ? '/*' : this.source.textOf(card);
      this.mayHaveNoCards = false;
      this.ended = line.startsWith('/*');
      if (this.ended) {
        return lines.length === 0 ? undefined : { lines, text, isCommand: true, data: [], lacks: 'its continuation' };
      }
      const field = commandText(line).trimEnd();
      continued = /(?:^|[ ,])-$/.test(field);
      lines.push(line);
      if (lines.length <= LONGEST_COMMAND_CARDS) {
        text += (continued ? field.slice(0, -1) : field).padEnd(COMMAND_COLUMNS);
      }
    }
    const statement = yield* this.complete(lines, text);
    const tooLong = lines.length > LONGEST_COMMAND_CARDS;
    return tooLong ? { ...statement, lacks: `an end within ${LONGEST_COMMAND_CARDS} cards` } : statement;
  }

  private *complete(lines: readonly string[], text: string): Svc<Statement<Card>> {
    const label = /^ *\/\. +(\S+)/.exec(text)?.[1];
    const mark = label === undefined ? endOfData(text) : undefined;
    const data = this.source.newStack();
    const statement = { lines, text, label, isCommand: label === undefined && /[^ ,]/.test(text), data };
    if (mark === undefined) return statement;
    for (let card; (card = yield* this.source.next()) !== undefined; data.push(card)) {
      if (this.source.textOf(card).slice(0, mark.length).toUpperCase() === mark) return statement;
    }
    return { ...statement, lacks: `${mark} after its data` };
  }
}

/** With its commands in PARM, LIBR may have no cards at all: the next one is then job control's. */
export function isJobControl(card: string): boolean {
  return /^(?:\/[/.&+]|\*)/.test(card);
}

/** The line (from 0) and column (from 1) of an offset in a statement's text. */
export function placeOf({ lines }: Statement<unknown>, offset: number): { line: number; column: number } {
  const line = Math.min(lines.length - 1, Math.floor(offset / COMMAND_COLUMNS));
  return { line, column: offset - line * COMMAND_COLUMNS + 1 };
}
