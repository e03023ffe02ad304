// Puts cards together to statements: margins, comments, continuation and case.
import { MESSAGES } from './messages.js';

export interface Margins {
  readonly left: number;
  readonly right: number;
}

export interface Place {
  /** From 0, among all cards read. */
  readonly card: number;
  /** From 1. */
  readonly column: number;
}

export interface Note extends Place {
  readonly message: string;
}

export const USUAL_MARGINS: Margins = { left: 2, right: 72 };

const MOST_CARDS = 2000;

export class Statement {
  /** Upper case outside quotes, with a blank for each comment. */
  text = '';
  /** Text outside the margins that looks as if it was meant to count. */
  readonly strays: Note[] = [];
  /** What keeps the cards from being a statement. */
  fault: Note | undefined;
  readonly cards: Map<number, string> = new Map();
  private readonly places: Place[] = [];
  private quoted = false;
  private comment: Place | undefined;
  private mark: string | undefined;

  /** True once the statement is complete. An empty card, or one with only a comment, does not end a continued one. */
  add(card: string, number: number, margins: Margins): boolean {
    const field = card.slice(0, margins.right).trimEnd();
    if (this.cards.size > MOST_CARDS) return !/[-+]$/.test(field);
    this.cards.set(number, card);
    if (this.cards.size > MOST_CARDS) {
      this.fault = { card: number, column: margins.left, message: MESSAGES.tooLong({ cards: MOST_CARDS }) };
      return !/[-+]$/.test(field);
    }
    this.noteStrays(card, number, margins);
    const start = this.text.length;
    let at = margins.left - 1;
    if (this.mark === '+') while (field[at] === ' ') at++;
    const stopped = this.scan(field, at, number);
    if (this.comment) {
      if (/[-+]$/.test(field)) return false;
      this.fault = { ...this.comment, message: MESSAGES.openComment() };
      return true;
    }
    const added = this.text.slice(start).trimEnd();
    if (stopped) return true;
    const mark = /[-+]$/.exec(added)?.[0];
    if (mark) this.cutAt(start + added.length - 1);
    if (mark === '-' && !this.quoted) this.append(' ', number, field.length);
    if (added === '') return this.mark === undefined;
    this.mark = mark;
    return mark === undefined;
  }

  /** At the end of the input. */
  finish(): void {
    if (this.comment) this.fault = { ...this.comment, message: MESSAGES.openComment() };
    else if (!this.empty) {
      this.fault = { ...this.placeOf(this.text.trimEnd().length - 1), message: MESSAGES.noContinuation() };
    }
  }

  get empty(): boolean {
    return !this.fault && !/[^\s,]/.test(this.text);
  }

  placeOf(offset: number): Place {
    return this.places[Math.max(0, Math.min(offset, this.places.length - 1))];
  }

  /** True if a semicolon has ended the statement. */
  private scan(field: string, from: number, card: number): boolean {
    for (let at = from; at < field.length; at++) {
      const character = field[at];
      if (this.comment) {
        if (field.startsWith('*/', at)) {
          this.comment = undefined;
          at = at + 1;
        }
      } else if (!this.quoted && field.startsWith('/*', at)) {
        this.comment = { card, column: at + 1 };
        this.append(' ', card, ++at);
      } else if (!this.quoted && character === ';') {
        return true;
      } else {
        if (character === "'") this.quoted = !this.quoted;
        this.append(
          !this.quoted && character >= 'a' && character <= 'z' ? character.toUpperCase() : character,
          card,
          at + 1,
        );
      }
    }
    return false;
  }

  private append(character: string, card: number, column: number): void {
    this.text += character;
    this.places.push({ card, column });
  }

  private cutAt(length: number): void {
    this.text = this.text.slice(0, length);
    this.places.length = length;
  }

  private noteStrays(card: string, number: number, { left, right }: Margins): void {
    const message = MESSAGES.outsideMargins({ left, right });
    const before = card.slice(0, left - 1).search(/\S/);
    const last = card[right - 1] ?? ' ';
    const behind = card.slice(right).trim();
    const sequenceNumber = /^[A-Z0-9]*\d$/i.test(behind);
    const cut = /^[-+)]/.test(behind) || (behind !== '' && !sequenceNumber && !/[- +]/.test(last));
    if (before >= 0 && !/^\d+\s*$/.test(card.slice(0, left - 1))) {
      this.strays.push({ card: number, column: before + 1, message });
    }
    if (cut) this.strays.push({ card: number, column: right + 1, message });
  }
}

/**
 * Whether the card behind the end of in-line data still belongs to IDCAMS: a second end-of-data card, or more commands.
 * Otherwise the one end-of-data card has ended the step's input too.
 */
export function continuesInput(card: string, isVerb: (word: string) => boolean): boolean {
  const [, word = '', rest = ''] = /^ +([A-Z]+)(.*)/.exec(card.toUpperCase()) ?? [];
  if (word === 'IF' || word === 'SET') return /^\s*(LASTCC|MAXCC|-)/.test(rest);
  return (
    card.slice(0, USUAL_MARGINS.right).trim() === '' ||
    /^ *\/\*/.test(card) ||
    ['ELSE', 'DO', 'END'].includes(word) ||
    isVerb(word)
  );
}
