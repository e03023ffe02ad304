// The JECL part of `vse check`.
import type { CardFinding, CardReference } from '../../api/phase.js';
import type { Indexed } from '../../machine/indexed.js';
import { suggestion } from '../values.js';
import { jobName, jobsIn } from './split.js';
import { operationOf, parseStatement, statementAt, verbOf } from './statement.js';
import { JECL } from './table.js';

/** A member that an SLI statement includes. Without sublibraries it is looked for in the SOURCE search chain. */
export interface IncludedMember {
  readonly card: number;
  readonly column: number;
  readonly name: string;
  readonly type: string;
  readonly sublibraries: readonly string[];
}

export interface JeclReport {
  readonly findings: CardFinding[];
  readonly references: CardReference[];
  readonly members: IncludedMember[];
  /** The indexes of the cards that POWER takes out, and that job control never sees. */
  readonly taken: Set<number>;
  /** Each job's first card, and the card after its last. */
  readonly jobs: { readonly first: number; readonly end: number; readonly name: string }[];
}

export const DEFAULT_MEMBER_TYPE = 'P';
export const MISPLACED_CTL = 'CTL belongs between jobs';
export const OPERATION_COLUMN = 6;

/** Gets a whole deck, as text without trailing blanks. */
export function checkJecl(cards: Indexed<string>): JeclReport {
  const between = new Set<number>();
  const jobs = Array.from(jobsIn(cards, between), (job) => ({ first: job.first, end: job.end, name: jobName(job) }));
  const report: JeclReport = { findings: [], references: [], members: [], taken: new Set(between), jobs };
  for (let card = 0, text; (text = cards.at(card)) !== undefined; card++) {
    if (verbOf(text)) {
      const statementCards = statementAt(cards, card);
      checkStatement(statementCards, card, between.has(card), report);
      statementCards.forEach((_, index) => report.taken.add(card + index));
      card += statementCards.length - 1;
    } else {
      checkComment(text, card, report);
    }
  }
  return report;
}

function checkStatement(cards: readonly string[], card: number, betweenJobs: boolean, report: JeclReport): void {
  const { verb, settings, findings } = parseStatement(cards);
  report.findings.push(...findings.map((finding) => ({ ...finding, card: card + finding.card })));
  if (verb === 'CTL' && !betweenJobs) {
    report.findings.push({ card, column: OPERATION_COLUMN, severity: 'error', text: MISPLACED_CTL });
  }
  const { name, type = DEFAULT_MEMBER_TYPE, sublibraries = [] } = settings;
  if (verb !== 'SLI' || name === undefined) return;
  const columnOf = (text: string): number => Math.max(OPERATION_COLUMN, cards[0].toUpperCase().indexOf(text) + 1);
  report.members.push({ card, column: columnOf(name), name, type, sublibraries });
  for (const sublibrary of sublibraries) {
    report.references.push({ card, column: columnOf(sublibrary), kind: 'sublibrary', name: sublibrary });
  }
}

/** A misspelled operation makes a comment of the statement. END is what IESINSRT looks for. */
function checkComment(text: string, card: number, { findings }: JeclReport): void {
  const word = text.startsWith('* $$ ') ? operationOf(text) : undefined;
  if (word === undefined || word === 'END') return;
  const problem = `${word} is not a JECL statement, so this card is a comment${suggestion(word, Object.keys(JECL))}`;
  findings.push({ card, column: text.toUpperCase().indexOf(word) + 1, severity: 'warning', text: problem });
}
