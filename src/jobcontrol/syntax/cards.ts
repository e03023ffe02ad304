// From cards to a statement: what kind of card it is, where the operands are, and how they are continued.
// Columns 1 to 71 hold the statement, column 72 marks a continuation, and the rest is for sequence numbers.
import { foldCase, operandField } from '../../api/syntax/operands.js';
import { remembering } from '../../api/syntax/parser.js';
import { Fault, type Place } from './fault.js';

export const STATEMENT_COLUMNS = 71;
/** The index of column 16. */
export const CONTINUED_FROM = 15;
const MOST_CARDS = 20;

export type CardKind = 'blank' | 'comment' | 'endOfData' | 'endOfJob' | 'endOfProcedure' | 'label' | 'statement';

const DELIMITERS: Readonly<Record<string, CardKind>> = {
  '/*': 'endOfData',
  '/&': 'endOfJob',
  '/+': 'endOfProcedure',
  '/.': 'label',
};

/** A deck that was copied from a web page has no-break spaces where its statements need blanks. */
export function withPlainBlanks(card: string): string {
  return card.replaceAll('\u00a0', ' ');
}

export function kindOf(card: string): CardKind {
  if (card.startsWith('*')) return 'comment';
  if (card.startsWith('/')) return DELIMITERS[card.slice(0, 2)] ?? 'statement';
  return card.slice(0, STATEMENT_COLUMNS + 1).trim() === '' ? 'blank' : 'statement';
}

/** The name on a /. card. */
export function labelOf(card: string): string {
  return card.slice(2, STATEMENT_COLUMNS).trim().split(' ', 1)[0].toUpperCase();
}

/** How a statement begins. */
export interface Head {
  /** False for the command form. */
  readonly slashes: boolean;
  /** Empty if the card starts with // and no blank. */
  readonly verb: string;
  readonly verbColumn: number;
  /** The index at which the operands start. */
  readonly operandsAt: number;
}

export const headOf: (card: string) => Head = remembering((card) => {
  const [all, slashes = '', blanks, verb] = /^(\/\/)?( *)([^ ]*) */.exec(card.slice(0, STATEMENT_COLUMNS)) ?? [''];
  return {
    slashes: slashes !== '',
    verb: slashes && !blanks ? '' : verb.toUpperCase(),
    verbColumn: slashes.length + blanks.length + 1,
    operandsAt: all.length,
  };
});

/** Where the operands end: at the first blank, at the end of a condition, or with the card. */
export type FieldForm = 'operands' | 'condition' | 'text';

/** Text, and where each of its characters stands. One more place marks the end. */
export interface Field {
  readonly text: string;
  readonly places: readonly Place[];
}

const CONDITION = /^(?:'[^']*'|[^'])*?(?: THEN| CONT(?:INUE)?| GOTO +[^ ]+)(?= |$)/i;

/** Collects the cards of one statement. While `continued` is set, the next card must be added. */
export class Statement {
  readonly cards: string[] = [];
  continued = false;
  private text = '';
  private readonly places: Place[] = [];
  private end: Place = { card: 0, column: 1 };
  private comment = '';
  private wholeField: Field | undefined;

  /** A statement that was `typed` at the console may be of any length, and has no continuation. */
  constructor(
    card: string,
    readonly head: Head,
    private readonly form: FieldForm,
    readonly typed = false,
  ) {
    this.take(card, head.operandsAt);
  }

  /** Whether a card can be a continuation at all. One that cannot is the next statement. */
  static continues(card: string): boolean {
    return card.startsWith('  ') && kindOf(card) !== 'blank';
  }

  /** Throws a Fault if the card is missing or its text starts in the wrong column. */
  add(card: string | undefined): void {
    const last = this.cards.length - 1;
    this.continued = false;
    if (card === undefined) {
      const reason = 'column 72 is not blank, so the next card must be blank up to column 15 and go on in column 16';
      throw new Fault(reason, { card: last, column: STATEMENT_COLUMNS + 1 });
    }
    const start = card.search(/[^ ]/);
    const blanksCount = this.form === 'condition' || this.inQuotes;
    this.take(card, blanksCount ? Math.min(start, CONTINUED_FROM) : start);
    const place = { card: last + 1, column: start + 1 };
    if (start < CONTINUED_FROM || (start > CONTINUED_FROM && !blanksCount)) {
      throw new Fault(`a continuation must start in column 16, not ${start + 1}`, place);
    }
    if (this.cards.length > MOST_CARDS) throw new Fault(`a statement has at most ${MOST_CARDS} cards`, place);
  }

  /** The operands, in upper case outside quotes. Throws a Fault if they break off. */
  get field(): Field {
    return (this.wholeField ??= this.readField());
  }

  private readField(): Field {
    const places = [...this.places, this.end];
    if (this.form === 'text') return { text: this.text, places };
    if (this.inQuotes) throw new Fault('the closing quote is missing', places[this.text.lastIndexOf("'")]);
    if (this.text.endsWith(',') && this.comment.trim() !== '') {
      const column = this.end.column + this.comment.search(/[^ ]/);
      const isMark = /^ *[^ ]$/.test(this.comment.trimEnd());
      if (isMark) throw new Fault(`the continuation mark is in column ${column}, not 72`, { ...this.end, column });
      throw new Fault('a blank after a comma ends the operands; remove the blank', this.end);
    }
    return { text: foldCase(this.text), places };
  }

  private get inQuotes(): boolean {
    return this.text.includes("'") && this.text.split("'").length % 2 === 0;
  }

  private take(card: string, start: number): void {
    const index = this.cards.push(card) - 1;
    const marked = !this.typed && (card[STATEMENT_COLUMNS] ?? ' ') !== ' ';
    const rest = this.typed ? card.slice(start) : card.slice(start, STATEMENT_COLUMNS);
    const joined = this.text + rest;
    const condition = this.form === 'condition' ? CONDITION.exec(joined)?.[0] : undefined;
    const whole = this.form === 'operands' ? operandField(joined) : (condition ?? (marked ? joined : joined.trimEnd()));
    const part = whole.slice(this.text.length);
    for (let offset = 0; offset < part.length; offset++) this.places.push({ card: index, column: start + offset + 1 });
    this.end = { card: index, column: start + part.length + 1 };
    this.text += part;
    this.wholeField = undefined;
    this.comment = rest.slice(part.length);
    // A remark that merely runs into column 72 continues nothing.
    const unfinished = this.form === 'operands' ? whole.endsWith(',') || this.comment === '' : !condition;
    this.continued = marked && unfinished && this.form !== 'text';
    if (this.continued) this.comment = '';
  }
}

/** Why a card that is not a VSE statement looks like z/OS JCL, if it does. */
export function foreignJcl(card: string): string | undefined {
  if (card.startsWith('//*')) return 'this is a z/OS JCL comment; a VSE comment starts with * in column 1';
  const verb =
    /^\/\/(?:[A-Z@#$][A-Z0-9@#$.]* +(JOB|EXEC|DD|PROC|PEND|JCLLIB|OUTPUT|SET)| +(DD|PEND|JCLLIB))(?: |$)/i.exec(card);
  if (!verb) return undefined;
  const name = (verb[1] ?? verb[2]).toUpperCase();
  const instead: Readonly<Record<string, string>> = {
    JOB: 'a VSE job starts with // JOB name',
    EXEC: 'VSE has // EXEC name, without a step name',
    DD: 'VSE has // DLBL, // TLBL and // ASSGN before the EXEC',
  };
  return `this is a z/OS JCL ${name} statement; ${instead[name] ?? 'VSE job control is a different language'}`;
}
