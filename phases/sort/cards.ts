// Joins cards into control statements: an optional label in column 1, the operation, the operands and a comment.
// Operands go on after a comma and a blank, or in column 16 when they reach a continuation mark in column 72.
import { foldCase, operandField } from '../../src/api/index.js';

const LAST_COLUMN = 71;
const CONTINUE_COLUMN = 16;

export interface Place {
  /** From 0. */
  readonly card: number;
  /** From 1. */
  readonly column: number;
}

export class Statement {
  operands = '';
  /** The card that should have continued the statement never came. */
  unfinished = false;
  /** The operands so far end within apostrophes. */
  quoted = false;
  private readonly pieces: (Place & { offset: number })[] = [];

  constructor(
    readonly operation: string,
    readonly place: Place,
  ) {}

  append(text: string, place: Place): void {
    this.pieces.push({ ...place, offset: this.operands.length });
    this.operands += text;
    if (text.split("'").length % 2 === 0) this.quoted = !this.quoted;
  }

  /** Where a character of the operands stands on the cards. */
  placeOf(offset: number): Place {
    const piece = this.pieces.findLast((candidate) => candidate.offset <= offset);
    return piece ? { card: piece.card, column: piece.column + offset - piece.offset } : this.place;
  }
}

export class CardJoiner {
  readonly statements: Statement[] = [];
  private cards = 0;
  private expecting: 'statement' | 'operands' | 'column 16' | 'comment' = 'statement';

  constructor(private readonly operations: readonly string[]) {}

  get ended(): boolean {
    return this.statements.at(-1)?.operation === 'END';
  }

  add(cardText: string): void {
    const card = this.cards++;
    const text = cardText.slice(0, LAST_COLUMN).padEnd(LAST_COLUMN);
    const marked = cardText.charAt(LAST_COLUMN).trim() !== '';
    const current = this.statements[this.statements.length - 1];
    if (text.startsWith('*') || (text.trim() === '' && this.expecting !== 'comment')) return;
    if (this.expecting === 'comment') {
      this.expecting = marked ? 'comment' : 'statement';
    } else if (this.expecting === 'statement') {
      this.begin(text, card, marked);
    } else {
      const first = text.search(/\S/);
      const inQuotes = this.expecting === 'column 16' && current.quoted;
      this.takeOperands(current, text, card, inQuotes ? Math.min(first, CONTINUE_COLUMN - 1) : first, marked);
    }
  }

  private begin(text: string, card: number, marked: boolean): void {
    const words = [...text.matchAll(/\S+/g)];
    const isOperation = (index: number): boolean => this.operations.includes(words[index]?.[0].toUpperCase());
    const labelled = words[0].index === 0 && words.length > 1 && (isOperation(1) || !isOperation(0));
    const [operation, operands] = words.slice(labelled ? 1 : 0);
    const statement = new Statement(operation[0].toUpperCase(), { card, column: operation.index + 1 });
    this.statements.push(statement);
    if (operands) this.takeOperands(statement, text, card, operands.index, marked);
    else if (marked) {
      this.expecting = 'operands';
      statement.unfinished = true;
    }
  }

  private takeOperands(statement: Statement, text: string, card: number, start: number, marked: boolean): void {
    const before = statement.quoted ? "'" : '';
    const piece = operandField(before + text.slice(start)).slice(before.length);
    statement.append(piece, { card, column: start + 1 });
    if (marked && start + piece.length === LAST_COLUMN) this.expecting = 'column 16';
    else if (piece.endsWith(',')) this.expecting = 'operands';
    else this.expecting = marked ? 'comment' : 'statement';
    statement.unfinished = this.expecting === 'column 16' || this.expecting === 'operands';
    if (!statement.unfinished) statement.operands = foldCase(statement.operands);
  }
}
