// The table of statements, and the way from the cards of one to what it does. The run and the check both go this way.
import { distance } from 'fastest-levenshtein';
import { remembering } from '../api/syntax/parser.js';
import { DataGuess } from './data-guess.js';
import { withoutSecrets } from './job-log.js';
import { ASSIGNMENT_STATEMENTS } from './statements/assignments.js';
import { CONDITIONAL_STATEMENTS } from './statements/conditional.js';
import { DEVICE_STATEMENTS } from './statements/devices.js';
import { EXEC } from './statements/exec.js';
import { JOB_STATEMENTS } from './statements/job.js';
import { LABEL_STATEMENTS } from './statements/labels.js';
import { LIBRARY_STATEMENTS } from './statements/libraries.js';
import { LISTIO } from './statements/listio.js';
import { OPTION_STATEMENTS } from './statements/options.js';
import { SET_STATEMENTS } from './statements/set.js';
import type { Action, StatementSpec } from './statements/spec.js';
import { SYSTEM_STATEMENTS } from './statements/system.js';
import { VDISK } from './statements/vdisk.js';
import { VTAPE } from './statements/vtape.js';
import { CONTINUED_FROM, type Field, foreignJcl, headOf, Statement } from './syntax/cards.js';
import { Fault, type Place } from './syntax/fault.js';
import { suggestion } from './syntax/operands.js';
import { substitute, type SymbolLookup } from './syntax/symbols.js';

export const STATEMENTS: readonly StatementSpec[] = [
  EXEC,
  ...JOB_STATEMENTS,
  ...CONDITIONAL_STATEMENTS,
  ...LABEL_STATEMENTS,
  ...ASSIGNMENT_STATEMENTS,
  ...DEVICE_STATEMENTS,
  LISTIO,
  VDISK,
  VTAPE,
  ...LIBRARY_STATEMENTS,
  ...OPTION_STATEMENTS,
  ...SET_STATEMENTS,
  ...SYSTEM_STATEMENTS,
];

const LAST_FIELD_NUMBER = 9;
const SOURCE_COLUMN = 7;
const SPECS: ReadonlyMap<string, StatementSpec> = new Map(STATEMENTS.map((spec) => [spec.name, spec]));

export const notReadBy = (phase: string): string => `${phase} did not read it as data`;

export interface Explanation {
  /** The cards, with a pointer under the fault. */
  readonly lines: readonly string[];
  readonly place: Place;
  /** The number of the faulty field, as VSE's message ids hold it. */
  readonly field: number;
  readonly reason: string;
}

function statementOf(card: string, typed = false): Statement {
  const head = headOf(card);
  const spec = SPECS.get(head.verb);
  return new Statement(card, head, spec ? (spec.form ?? 'operands') : 'text', typed);
}

/** A statement that is not continued never changes, so equal cards can share one. */
const sharedStatementOf = remembering(statementOf);

/** One statement on its way from cards to an action. */
export class Compilation {
  readonly spec: StatementSpec | undefined;
  readonly statement: Statement;
  private field: Field | undefined;
  private substituted = false;
  private continuationFault: Fault | undefined;

  constructor(card: string, typed = false) {
    const shared = typed ? undefined : sharedStatementOf(card);
    this.statement = shared && !shared.continued ? shared : statementOf(card, typed);
    this.spec = SPECS.get(this.statement.head.verb);
  }

  /** Takes the card that follows while the statement is continued, or nothing if that card is no continuation. */
  add(card: string | undefined): void {
    try {
      this.statement.add(card);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.continuationFault ??= error;
    }
  }

  /** Throws a Fault. `ifData` says why the card is here, should it be the unread data of a program. */
  compile(valueOf: SymbolLookup, ifData?: string): Action {
    const { spec, statement } = this;
    if (!spec) throw this.unknown(ifData);
    if (this.continuationFault) throw this.continuationFault;
    const written = (this.field = statement.field);
    if (spec.form !== 'text') this.field = substitute(written, valueOf);
    this.substituted = this.field.text !== written.text;
    return spec.compile(this.field.text, statement);
  }

  /** The statement for the listing: with the values of its parameters, and before that as written if asked for. */
  shown(withSource: boolean): readonly string[] {
    const { cards, head } = this.statement;
    if (!this.substituted) return withoutSecrets(cards);
    const expanded = withoutSecrets([cards[0].slice(0, head.operandsAt) + this.field?.text]);
    return withSource ? [...withoutSecrets(cards), ...expanded] : expanded;
  }

  placeOf(at: number | Place): Place {
    if (typeof at !== 'number') return at;
    const places = this.field?.places ?? [];
    return places[Math.min(at, places.length - 1)] ?? { card: 0, column: this.statement.head.verbColumn };
  }

  explain(fault: Fault): Explanation {
    const { cards, head } = this.statement;
    const place = this.placeOf(fault.at);
    const lines = [...withoutSecrets(cards)];
    const secret = this.spec?.name === 'ID';
    if (!secret) lines.splice(place.card + 1, 0, '^'.padStart(place.column));
    const before = (other: Place): boolean => (other.card - place.card || other.column - place.column) < 0;
    const passed = this.field?.text.slice(0, this.field.places.findLastIndex(before) + 1) ?? '';
    const commas = passed.replace(/'[^']*'?|\([^)]*\)?/g, '').split(',').length - 1;
    const verbField = head.slashes && head.verb ? 2 : 1;
    const inVerb = place.card === 0 && place.column <= head.verbColumn;
    const field = Math.min(LAST_FIELD_NUMBER, inVerb ? verbField : verbField + 1 + commas);
    const reason = secret ? `expected ID ${this.spec.operands}` : fault.message;
    return { lines, place, field, reason };
  }

  private unknown(ifData: string | undefined): Fault {
    const { cards, head } = this.statement;
    const place = { card: 0, column: head.verbColumn };
    const foreign = foreignJcl(cards[0]);
    if (foreign) return new Fault(foreign, { card: 0, column: 1 });
    if (head.slashes && !head.verb) {
      return new Fault('// must be followed by a blank and the name of a statement', place);
    }
    if (/^ +\/[/*&+.]/.test(cards[0])) return new Fault('the slash must be in column 1', place);
    if (head.verbColumn === CONTINUED_FROM + 1 && !head.slashes) {
      return new Fault('this looks like a continuation, but the card before it has no mark in column 72', place);
    }
    if (head.verb === 'CATALOG' && !head.slashes && !ifData) {
      return new Fault('CATALOG is a librarian command; it needs // EXEC LIBR and ACCESS before it', place);
    }
    if (ifData && !head.slashes) {
      return new Fault(`this is not a job control statement, and ${ifData}`, place);
    }
    const verb = withoutSecrets([head.verb])[0];
    const hint = suggestion(verb, [...SPECS.keys()]);
    return new Fault(
      `${verb} is not a job control statement${hint || (head.slashes ? '' : ', and no program reads it')}`,
      place,
    );
  }
}

/** A command that stands as far in as the operation of a source program is more likely that, such as COBOL's STOP RUN. */
function isValid(card: string): boolean {
  if (headOf(card).verbColumn >= SOURCE_COLUMN) return false;
  try {
    new Compilation(card).compile(() => 'X');
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

/** A verb, or a longer one with one slip in it. */
function isVerb(word: string): boolean {
  const letters = (text: string): string => [...text].sort().join('');
  const isSlip = (name: string): boolean =>
    name.length > 3 && (distance(word, name) === 1 || letters(word) === letters(name));
  return STATEMENTS.some(({ name }) => name === word || isSlip(name));
}

export function guessData(phase: string): DataGuess {
  return new DataGuess(phase, { isVerb, isValid });
}
