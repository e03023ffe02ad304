// Finds the jobs in a deck. With a JOB statement a job lasts until EOJ; without one it lasts until /&.
import type { Indexed } from '../../machine/indexed.js';
import { AUTONAME, type Attributes } from '../store/entry.js';
import { NAME } from '../values.js';
import { parseStatement, type Statement, STATEMENT_COLUMNS, statementAt, verbOf } from './statement.js';

export interface DeckJob {
  /** The indexes of its first card, and of the card after its last. */
  readonly first: number;
  end: number;
  /** What the deck says about it, apart from its JOB statement. */
  readonly implied: Partial<Attributes>;
  readonly statement?: Statement;
  /** The CTL statement that holds for it, and that statement's first card. */
  readonly control?: { readonly first: number; readonly statement: Statement };
}

export interface DeckOutline {
  readonly jobs: DeckJob[];
  /** Where the CTL statements and USERID cards between jobs start. */
  readonly between: Set<number>;
}

/** VM puts it in front of a deck that is sent to a guest. */
const USERID_CARD = /^USERID +([A-Z0-9$#@]{1,8})( |$)/i;
const JOB_CARD = /^\/\/ +JOB(?: +(\S*)|$)/i;
/** DITTO's card functions read job control as data, up to a delimiter of the user's. */
const DITTO_DELIMITER = /^\$\$DITTO +SET +(?:\S*, *)?EOD='?([^ ,']+)/i;
const DITTO_CARD_INPUT = /^\$\$DITTO +C/i;

/** Whether a card outside a job gives job control nothing to do: a blank, a comment, or a second end of something. */
export function isInert(card: string): boolean {
  const verb = verbOf(card);
  return verb ? verb === 'EOJ' : /^(\*|\/[*&]|$)/.test(card.slice(0, STATEMENT_COLUMNS).trimEnd());
}

export function jobName({ statement, implied }: DeckJob): string {
  return statement?.settings.attributes?.name ?? implied.name ?? AUTONAME;
}

/** `whole` keeps the cards that have no JOB statement together as one job, as punched output is kept. */
export function splitDeck(cards: Indexed<string>, whole = false): DeckOutline {
  const between = new Set<number>();
  return { jobs: [...jobsIn(cards, between, whole)], between };
}

/** Like `splitDeck`, for a caller that need not keep the jobs. It fills `between` as it goes. */
export function* jobsIn(cards: Indexed<string>, between: Set<number>, whole = false): Generator<DeckJob> {
  let sender: Partial<Attributes> = {};
  let control: DeckJob['control'];
  let first = 0;
  for (let index = 0, card; (card = cards.at(index)) !== undefined;) {
    const verb = verbOf(card);
    const userId = USERID_CARD.exec(card)?.[1].toUpperCase();
    if (userId) {
      between.add(index);
      sender = { origin: userId };
      first = ++index;
    } else if (verb === 'CTL') {
      const statementCards = statementAt(cards, index);
      between.add(index);
      control = { first: index, statement: parseStatement(statementCards) };
      first = index += statementCards.length;
    } else if (isInert(card)) {
      // Comments belong to the job that follows them.
      if (verb || card.startsWith('/')) first = index + 1;
      index++;
    } else {
      const defaults = { ...sender, ...control?.statement.settings.attributes };
      const job = verb === 'JOB' ? jeclJob(cards, index, defaults) : plainJob(cards, first, defaults, whole);
      yield { ...job, control };
      first = index = job.end;
    }
  }
}

function jeclJob(cards: Indexed<string>, first: number, implied: Partial<Attributes>): DeckJob {
  const statementCards = statementAt(cards, first);
  const statement = parseStatement(statementCards);
  const job = { first, end: first + 1, implied, statement };
  // A statement that cannot be read at all may still show the name under which its owner will look for the job.
  const name = statement.findings.length > 0 && /JNM=([A-Z0-9$#@]{1,8})/i.exec(statementCards[0])?.[1].toUpperCase();
  if (name) job.implied = { ...implied, name };
  for (let card; (card = cards.at(job.end)) !== undefined; job.end++) {
    const verb = verbOf(card);
    if (verb === 'JOB') break;
    if (verb === 'EOJ') return { ...job, end: job.end + 1 };
  }
  return job;
}

function plainJob(cards: Indexed<string>, first: number, defaults: Partial<Attributes>, whole: boolean): DeckJob {
  const job = { first, end: first, implied: { ...defaults } };
  let hasJobCard = false;
  let hasJecl = false;
  let delimiter: string | undefined;
  for (let card; (card = cards.at(job.end)) !== undefined; job.end++) {
    delimiter = DITTO_DELIMITER.exec(card)?.[1] ?? delimiter;
    if (delimiter && DITTO_CARD_INPUT.test(card)) job.end = endOfDelimitedData(cards, job.end, delimiter);
    const verb = verbOf(card);
    const jobCard = whole ? null : JOB_CARD.exec(card.slice(0, STATEMENT_COLUMNS));
    // In a job with JECL, a second JOB card may be data that is to be punched.
    if (verb === 'JOB' || (jobCard && hasJobCard && !hasJecl)) break;
    const name = jobCard?.[1]?.toUpperCase().slice(0, 8) ?? '';
    if (!hasJobCard && NAME.test(name)) job.implied.name = name;
    hasJobCard ||= jobCard !== null;
    hasJecl ||= verb !== undefined;
    if (verb === 'EOJ' || (!whole && card.startsWith('/&'))) return { ...job, end: job.end + 1 };
  }
  return job;
}

/** The index of the delimiter card; `from` itself if there is none before the next POWER job. */
function endOfDelimitedData(cards: Indexed<string>, from: number, delimiter: string): number {
  for (let index = from + 1, card; (card = cards.at(index)) !== undefined && verbOf(card) !== 'JOB'; index++) {
    if (card.startsWith(delimiter)) return index;
  }
  return from;
}
