// Recognises a JECL statement, joins its cards and reads its operands. The run and `vse check` both use it.
import type { CardFinding } from '../../api/phase.js';
import { foldCase, type Operand, operandField, parseOperands } from '../../api/syntax/operands.js';
import { SyntaxFault } from '../../api/syntax/parser.js';
import type { Indexed } from '../../machine/indexed.js';
import { byKeyword } from '../values.js';
import { JECL, type JeclStatement, type Settings, type Verb } from './table.js';

export const STATEMENT_COLUMNS = 71;
/** Columns count from 1. */
const MARK_COLUMN = STATEMENT_COLUMNS + 1;
const LAST_CONTINUATION_COLUMN = 16;
const MOST_CARDS = 50;
const PREFIX = '* $$';
const OPERATION = /^\* \$\$ *([A-Z]+)(?: +|$)/i;

export interface Statement {
  readonly verb: Verb;
  /** What the operands that are right say. */
  readonly settings: Settings;
  /** Their cards count from the statement's first. */
  readonly findings: readonly CardFinding[];
}

/** The part of the operand field that one card holds. */
interface Piece {
  readonly card: number;
  readonly column: number;
  readonly text: string;
}

/** The word after `* $$`, whether or not it is an operation. */
export function operationOf(card: string): string | undefined {
  return card.startsWith(PREFIX) ? OPERATION.exec(card.slice(0, STATEMENT_COLUMNS))?.[1].toUpperCase() : undefined;
}

/** Nothing for a card that is not JECL, such as a comment that merely starts like it. */
export function verbOf(card: string): Verb | undefined {
  const word = operationOf(card);
  if (word === undefined || Object.hasOwn(JECL, word)) return word as Verb | undefined;
  return (Object.keys(JECL) as Verb[]).find((verb) => JECL[verb].abbreviations?.includes(word));
}

function isMarked(card: string): boolean {
  return (card[STATEMENT_COLUMNS] ?? ' ') !== ' ';
}

export function continuesOn(card: string, next: string): boolean {
  return isMarked(card) && next.startsWith(`${PREFIX} `) && !verbOf(next);
}

/** The cards of the statement that starts at this index. */
export function statementAt(cards: Indexed<string>, first: number): string[] {
  const own: string[] = [];
  for (let card; (card = cards.at(first + own.length)) !== undefined; own.push(card)) {
    if (own.length > 0 && !continuesOn(own[own.length - 1], card)) break;
  }
  return own;
}

export const isError = (finding: CardFinding): boolean => finding.severity === 'error';

export function parseStatement(cards: readonly string[]): Statement {
  const verb = verbOf(cards[0]) as Verb;
  const findings: CardFinding[] = [];
  if (verb === 'EOJ') return { verb, settings: {}, findings };
  if (cards.length > MOST_CARDS) {
    const text = `a statement has at most ${MOST_CARDS} cards`;
    return { verb, settings: {}, findings: [{ card: MOST_CARDS, column: 1, severity: 'error', text }] };
  }
  const pieces = piecesOf(cards, findings);
  const report = (text: string, offset: number, severity: CardFinding['severity'] = 'error'): void =>
    void findings.push({ ...locate(pieces, offset), severity, text });
  const field = foldCase(pieces.map((piece) => piece.text).join(''));
  const settings = readOperands(JECL[verb], field, report);
  const problem = findings.some(isError) ? undefined : JECL[verb].verify?.(settings);
  if (problem) report(problem, 0);
  return { verb, settings, findings };
}

function piecesOf(cards: readonly string[], findings: CardFinding[]): Piece[] {
  const pieces: Piece[] = [];
  const report = (card: number, column: number, text: string): void =>
    void findings.push({ card, column, severity: 'error', text });
  let field = '';
  for (const [card, whole] of cards.entries()) {
    const text = whole.slice(0, STATEMENT_COLUMNS);
    const start = (card === 0 ? OPERATION : /^\* \$\$ */).exec(text)?.[0].length ?? 0;
    if (card > 0 && start >= LAST_CONTINUATION_COLUMN) {
      report(card, start + 1, `a continuation starts in column ${LAST_CONTINUATION_COLUMN} or before`);
    }
    const piece = operandField(field + text.slice(start)).slice(field.length);
    pieces.push({ card, column: start + 1, text: piece });
    field += piece;
    const goesOn = field.endsWith(',') || (isMarked(whole) && start + piece.length === STATEMENT_COLUMNS);
    if (!goesOn) break;
    if (card < cards.length - 1) continue;
    if (isMarked(whole)) report(card, MARK_COLUMN, `column ${MARK_COLUMN} asks for a continuation card with ${PREFIX}`);
    else if (field.includes('=')) {
      report(card, start + piece.length, `the operands end with a comma, but column ${MARK_COLUMN} has no mark`);
    }
  }
  return pieces;
}

function locate(pieces: readonly Piece[], offset: number): { card: number; column: number } {
  let rest = offset;
  let index = 0;
  while (index < pieces.length - 1 && rest >= pieces[index].text.length) rest -= pieces[index++].text.length;
  return { card: pieces[index].card, column: pieces[index].column + rest };
}

type Report = (text: string, offset: number, severity?: CardFinding['severity']) => void;

function readOperands({ positionals, keywords }: JeclStatement, field: string, report: Report): Settings {
  let settings: Settings = {};
  const seen = new Set<string>();
  const read = (operand: Operand, position: number): Settings => {
    const { keyword, offset } = operand;
    if (keyword === undefined) {
      if (operand.kind === 'omitted') return {};
      if (seen.size === 0 && position < positionals.length) return positionals[position](operand);
      throw new SyntaxFault(`${operand.text || 'this operand'} is not expected here`, offset);
    }
    if (seen.has(keyword)) throw new SyntaxFault(`${keyword} is given twice`, offset);
    seen.add(keyword);
    return byKeyword(keywords, operand);
  };
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      report(error.message, error.offset);
    }
  };
  attempt(() =>
    parseOperands(field).forEach((operand, position) =>
      attempt(() => {
        const more = read(operand, position);
        if (more.node) report(`there is no network, so ${more.node} means this system`, operand.offset, 'warning');
        settings = { ...settings, ...more, attributes: { ...settings.attributes, ...more.attributes } };
      }),
    ),
  );
  return settings;
}
