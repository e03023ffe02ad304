// Reads a job stream as job control would, but runs nothing: finds every fault, and notes what the jobs rely on.
import type { CardCheck, CardFinding } from '../api/phase.js';
import type { Codepage } from '../machine/codepage.js';
import { HostError } from '../machine/errors.js';
import { LazyList } from '../machine/indexed.js';
import type { DataGuess } from './data-guess.js';
import { JobSurvey, type Reference, type Spot } from './job-survey.js';
import { Compilation, guessData, notReadBy } from './language.js';
import { LINKED_PHASE, whyMissing } from './statements/exec.js';
import type { ProgramName } from './statements/spec.js';
import { notForPower } from './statements/system.js';
import { foreignJcl, kindOf, labelOf, Statement, withPlainBlanks } from './syntax/cards.js';
import { END_OF_JOB } from './syntax/conditions.js';
import { Fault } from './syntax/fault.js';

export interface CheckContext {
  /** The phases of the installation. */
  readonly phases: readonly string[];
  readonly standIns: ReadonlyMap<string, number>;
  checkOf(phase: string): CardCheck | undefined;
  /** Why a phase that is here cannot be loaded. */
  failureOf?(phase: string): string | undefined;
  isPowerCommand?(verb: string): boolean;
  /** The indexes of the cards before which POWER inserts a member, whose content is not known here. */
  readonly insertions: ReadonlySet<number>;
}

export interface JobControlReport {
  readonly findings: readonly CardFinding[];
  readonly references: readonly Reference[];
}

/** A procedure as the librarian punches it: between a CATALOG command and a /+ card. */
const LIBRARIAN_WRAPPER = /^ *CATALOG +\S+\.\S+/i;

const withoutSpot = (key: string, value: unknown): unknown => (key === 'card' || key === 'column' ? undefined : value);

/** The cards are those that job control would see, without JECL. */
export function checkJobControl(cards: LazyList<string>, context: CheckContext): JobControlReport {
  return new Checker(new LazyList(cards.length, (index) => withPlainBlanks(cards.make(index))), context).run();
}

/** Throws a HostError if the deck is a z/OS job. A VSE job may well hold z/OS statements, as data. */
export function refuseForeignJcl(name: string, cards: Iterable<Buffer>, codepage: Codepage): void {
  let line = 0;
  for (const bytes of cards) {
    line++;
    const card = codepage.decodeTrimmed(bytes);
    const reason = foreignJcl(card);
    if (reason) throw new HostError(`${name}:${line}:1: error: ${reason}`);
    if (kindOf(card) === 'statement' || card.startsWith('* $$')) return;
  }
}

class Checker {
  private readonly findings: CardFinding[] = [];
  /** Those of the current job, which may still add to what they say. */
  private readonly references: Reference[] = [];
  private readonly distinct = new Map<string, Reference>();
  private job = new JobSurvey(this.findings, this.references, new Map());
  private next = 0;
  private data: DataGuess | undefined;
  private lastPhase: string | undefined;
  /** After a z/OS JOB statement, the rest of that job would only repeat the finding. */
  private foreign = false;
  /** The last searches ahead, which hold until the checker has passed what they found. */
  private jobEnd = -1;
  private labelAhead = { label: '', card: -1 };

  constructor(
    private readonly cards: LazyList<string>,
    private readonly context: CheckContext,
  ) {}

  run(): JobControlReport {
    const first = this.cards.seek((card) => kindOf(card) !== 'blank');
    if (LIBRARIAN_WRAPPER.test(this.cards.at(first) ?? '')) this.next = first + 1;
    while (this.next < this.cards.length) this.card(this.next++);
    this.endJob();
    return { findings: this.findings, references: [...this.distinct.values()] };
  }

  private card(index: number): void {
    const card = this.cards.make(index);
    if (this.context.insertions.has(index)) {
      this.job.insertion();
      this.data ??= guessData('a member');
    }
    const verdict = this.data?.judge(card) ?? 'statement';
    if (verdict === 'data') return;
    if (verdict === 'statement') this.data = undefined;
    const kind = kindOf(card);
    if (kind === 'endOfJob' || (kind === 'endOfProcedure' && !this.job.hasJobCard)) this.endJob();
    else if (kind === 'label') this.job.label(labelOf(card));
    else if (kind === 'comment') this.job.pass();
    else if (kind === 'statement') this.statement(index);
  }

  private endJob(): void {
    if (this.context.insertions.has(this.next)) this.job.insertion();
    this.job = this.job.end();
    for (const reference of this.references.splice(0)) this.keep(reference);
    this.lastPhase = undefined;
    this.foreign = false;
  }

  /** A deck of many jobs says the same again and again. Of a filename's labels the last counts. */
  private keep(reference: Reference): void {
    const isLabel = reference.kind === 'label' && reference.defines;
    const key = isLabel ? reference.name : JSON.stringify(reference, withoutSpot);
    if (isLabel) this.distinct.delete(key);
    if (!this.distinct.has(key)) this.distinct.set(key, reference);
  }

  private statement(first: number): void {
    const compilation = new Compilation(this.cards.make(first));
    const { statement, spec } = compilation;
    if (spec?.name === 'JOB' && statement.head.slashes) this.endJob();
    if (this.foreign) return;
    while (statement.continued) {
      const card = this.cards.at(this.next);
      compilation.add(card !== undefined && Statement.continues(card) ? this.cards.make(this.next++) : undefined);
    }
    const { job } = this;
    const spotOf = (at: Fault['at']): Spot => {
      const { card, column } = compilation.placeOf(at);
      return { card: first + card, column };
    };
    job.begin(spotOf);
    try {
      compilation.compile(job.symbol, this.lastPhase && notReadBy(this.lastPhase)).survey(job);
      if (job.powerVerb && this.context.isPowerCommand?.(job.powerVerb) === false) throw notForPower(job.powerVerb);
      if (job.step) this.program(job.step, spotOf(0));
      else if (job.callsProcedure) this.data = guessData('a procedure');
      else if (job.takesCards) this.passCards();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.fault(compilation, error, spotOf(error.at));
    }
    job.pass(spec?.name);
  }

  private fault(compilation: Compilation, fault: Fault, spot: Spot): void {
    const { spec, statement } = compilation;
    const { job } = this;
    const isStray = !spec && !statement.head.slashes;
    const isError = fault.kind !== 'symbol' && fault.kind !== 'unsupported' && !(isStray && this.isJumpedOver());
    if (fault.kind !== 'symbol' || !job.lackedOnlyValue) {
      this.findings.push({ ...spot, severity: isError ? 'error' : 'warning', text: compilation.explain(fault).reason });
    }
    // What the faulty statement would have allowed is not a second fault.
    this.foreign = / JOB statement/.test(foreignJcl(statement.cards[0]) ?? '');
    job.excuse(statement);
    while (spec && /^ {10,20}\S/.test(this.cards.at(this.next) ?? '')) this.next++;
    if (!spec || spec.name === 'EXEC') this.data = guessData('a program');
  }

  /** Decks keep their own descriptions behind a GOTO. */
  private isJumpedOver(): boolean {
    const label = this.job.skippingTo;
    if (label === undefined || label === END_OF_JOB) return label !== undefined;
    if (this.labelAhead.label !== label || this.labelAhead.card < this.next) {
      const isIt = (card: string): boolean => kindOf(card) === 'label' && labelOf(card) === label;
      this.labelAhead = { label, card: this.cards.seek(isIt, this.next) };
    }
    return this.labelAhead.card < this.cards.length;
  }

  private program({ phase, parm, isRexx }: ProgramName, spot: Spot): void {
    const { phases, standIns, checkOf } = this.context;
    const isHere = !isRexx && phases.includes(phase);
    const hasStandIn = standIns.has(phase) || (phase === LINKED_PHASE && standIns.has('LNKEDT'));
    if (!isHere && !hasStandIn) {
      this.findings.push({ ...spot, severity: 'warning', text: whyMissing({ phase, isRexx }, phases) });
    }
    const failure = isHere && !hasStandIn ? this.context.failureOf?.(phase) : undefined;
    if (failure) this.findings.push({ ...spot, severity: 'warning', text: failure });
    const check = isHere ? checkOf(phase) : undefined;
    this.lastPhase = phase;
    if (!check) return void (this.data = guessData(phase));
    const start = this.next;
    const report = check(this.cards.slice(start, this.endOfData(start)).asArray(), parm);
    const moved = <Item extends Spot>(item: Item): Item => ({
      ...item,
      card: Math.min(start + item.card, this.cards.length - 1),
    });
    for (const finding of report.findings) this.findings.push(moved(finding));
    for (const reference of report.references ?? []) this.job.refer(moved(reference));
    this.next += report.cardsRead;
  }

  /** The end of the job. In a procedure, the program may as well get its data from the job that calls it. */
  private endOfData(start: number): number {
    if (!this.job.hasJobCard && /^(?:\/\/ |\/[+.])/.test(this.cards.at(start) ?? '')) return start;
    if (this.jobEnd < start) this.jobEnd = this.cards.seek((card) => kindOf(card) === 'endOfJob', start);
    return this.jobEnd;
  }

  private passCards(): void {
    this.next = this.cards.seek((card) => card.startsWith('/'), this.next);
  }
}
