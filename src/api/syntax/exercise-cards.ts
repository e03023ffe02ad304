// The cards of EXERCISE and of CICS's EXERCICS, which two phases share. This is not published.
// All are read into a tree first, so that a wrong one is found before any has run.
import { CARD_COLUMNS } from '../../machine/host-text.js';
import type { CardFinding } from '../phase.js';
import { CardOperands } from './exercise-operands.js';
import { foldCase } from './operands.js';
import { nearestSpelling, SyntaxFault } from './parser.js';

export { type Addition, type CardOperands, LARGEST_COUNT } from './exercise-operands.js';

const SEQUENCE_FIELD = /(?<=^.{72})[ \w]{7}\d$/;
const DEEPEST_NESTING = 16;

/** `Run` is whatever the program makes of a card. */
export interface ExerciseCard<Run> {
  readonly verb: string;
  readonly text: string;
  readonly run: Run;
  /** The cards up to its END. */
  readonly body: readonly ExerciseCard<Run>[];
}

export interface ExerciseCardKind<Run> {
  /** Its operands, as the manual gives them. */
  readonly form: string;
  readonly hasBody?: boolean;
  /** Throws a SyntaxFault. */
  read(operands: CardOperands): Run;
}

export interface ExerciseLanguage<Run> {
  readonly program: string;
  readonly kinds: Readonly<Record<string, ExerciseCardKind<Run>>>;
  /** What to suggest for a verb of the other program. */
  readonly counterparts?: ReadonlyMap<string, string>;
}

export interface ExerciseCards<Run> {
  readonly cards: readonly ExerciseCard<Run>[];
  readonly findings: readonly CardFinding[];
}

export function readExerciseCards<Run>(language: ExerciseLanguage<Run>, texts: readonly string[]): ExerciseCards<Run> {
  const { kinds } = language;
  const findings: CardFinding[] = [];
  const fault = (card: number, offset: number, text: string): number =>
    findings.push({ card, column: offset + 1, severity: 'error', text });
  const open: { index: number; body: ExerciseCard<Run>[] }[] = [{ index: 0, body: [] }];
  texts.forEach((raw, index) => {
    const text = foldCase(withoutSequenceNumber(raw));
    const [, indent, verb] = /^(\s*)([^\s,]*)/.exec(text) as RegExpExecArray;
    if (text === '' || verb.startsWith('*')) return;
    const kind = Object.hasOwn(kinds, verb) ? kinds[verb] : undefined;
    const { body: siblings } = open[open.length - 1];
    const body: ExerciseCard<Run>[] = [];
    if (kind?.hasBody && open.push({ index, body }) > DEEPEST_NESTING + 1) {
      fault(index, indent.length, `blocks nest at most ${DEEPEST_NESTING} deep`);
    }
    if (verb === 'END' && open.length === 1) fault(index, indent.length, strayEnd(language));
    else if (verb === 'END') open.pop();
    try {
      if (!kind && verb !== 'END') throw new SyntaxFault(unknownVerb(language, verb), indent.length);
      const operands = new CardOperands(text);
      operands.word('a verb');
      if (kind) siblings.push({ verb, text: text.trim(), run: kind.read(operands), body });
      operands.finish();
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      fault(index, error.offset, kind ? `${error.message} (${`${verb} ${kind.form}`.trim()})` : error.message);
    }
  });
  for (const { index } of open.slice(1)) fault(index, 0, 'this block has no END');
  return { cards: open[0].body, findings: findings.sort((a, b) => a.card - b.card) };
}

/** A text in quotes may go on to column 80. */
function withoutSequenceNumber(card: string): string {
  if (card.length < CARD_COLUMNS) return card.trimEnd();
  const statement = card.replace(SEQUENCE_FIELD, '');
  return (statement.split("'").length % 2 === 1 ? statement : card).trimEnd();
}

function strayEnd<Run>({ kinds }: ExerciseLanguage<Run>): string {
  const openers = Object.keys(kinds).filter((verb) => kinds[verb].hasBody);
  return `END has no ${openers.join(' or ')} before it`;
}

function unknownVerb<Run>({ program, kinds, counterparts }: ExerciseLanguage<Run>, verb: string): string {
  const nearest = counterparts?.get(verb) ?? nearestSpelling(verb, [...Object.keys(kinds), 'END']);
  return `${verb} is not a card of ${program}${nearest ? `; did you mean ${nearest}?` : ''}`;
}
