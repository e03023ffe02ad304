// The main task of a partition between its programs: reads a card, carries it out, and reads the next.
import type { Assignment } from '../supervisor/io/logical-units.js';
import { MESSAGES as SUPERVISOR } from '../supervisor/messages.js';
import type { Partition } from '../supervisor/partition.js';
import type { Svc, Task } from '../supervisor/task.js';
import { asCancel, startMainTask } from '../supervisor/tasking.js';
import { eventOf, JobControl } from './control.js';
import { Level } from './job.js';
import { withoutSecrets } from './job-log.js';
import { Compilation, guessData, notReadBy } from './language.js';
import { FAULTS, MESSAGES } from './messages.js';
import { hostProcedure, partitionProcedure } from './procedures.js';
import { assign } from './statements/assignments.js';
import { headOf, kindOf, labelOf, Statement, STATEMENT_COLUMNS } from './syntax/cards.js';
import { END_OF_JOB } from './syntax/conditions.js';
import { Fault } from './syntax/fault.js';
import { substituteKnown } from './syntax/symbols.js';

const STATEMENT_MICROS = 50;
const CANCELING_OPTIONS = ['ACANCEL', 'JCANCEL', 'SCANCEL'];
const DEFAULT_PROFILE = 'STDPROF';

/** Starts job control as the partition's main task, with its start-up procedure or the one named. */
export function startJobControl(partition: Partition, procedure?: string): void {
  startMainTask(partition, partition.id, (task) => new Interpreter(task).run(procedure));
}

class Interpreter {
  private readonly control: JobControl;
  /** What SYSRDR was when the start-up procedure ended. */
  private homeReader: Assignment = 'UA';
  private ended = false;

  constructor(private readonly task: Task) {
    this.control = new JobControl(task, guessData);
  }

  *run(procedure: string | undefined): Svc {
    this.startUp(procedure);
    while (!this.ended) {
      try {
        yield* this.next();
      } catch (error) {
        yield* this.task.uninterrupted(this.interrupted(error));
      }
    }
  }

  private startUp(given: string | undefined): void {
    const { partition, system, stream, log } = this.control;
    const own = given ?? (partition.dynamicClass ? DEFAULT_PROFILE : partitionProcedure('$$JCL', partition));
    const found = hostProcedure(system, own);
    if (!found && given) log.console(`${FAULTS.procedure({ type: 'I' })}: ${given}`);
    const procedure = found ?? hostProcedure(system, DEFAULT_PROFILE);
    this.control.startingUp = log.quiet = procedure !== undefined;
    if (procedure) stream.levels.push(new Level(procedure));
  }

  /** A cancel between two steps. Without a job there is nothing to cancel. */
  private *interrupted(error: unknown): Svc {
    const { control, task } = this;
    const cancel = asCancel(task, error);
    const event = eventOf(cancel);
    if (control.job.startMicros === undefined && event === '$CANCEL') {
      control.stream.level.prompt = undefined;
      return;
    }
    control.log.tolerant = true;
    if (cancel.message) yield* control.log.both(cancel.message);
    yield* control.log.both(SUPERVISOR.jobCanceled({ job: control.partition.jobName }));
    yield* control.canceled(event);
  }

  private *next(): Svc {
    const { control, task } = this;
    const { partition, stream, job } = control;
    if (task.spend(STATEMENT_MICROS)) yield;
    if (job.target === END_OF_JOB && job.fromConsole) return yield* control.endJob();
    if (partition.pauseAt === 'step' && job.target === undefined && !control.startingUp) {
      partition.pauseAt = undefined;
      stream.level.prompt = MESSAGES.ready();
    }
    if (stream.level.prompt !== undefined) return yield* this.converse(stream.level);
    const card = yield* stream.read();
    if (card === undefined) return yield* stream.level.procedure ? this.endProcedure() : this.endOfInput();
    if (control.job.target !== undefined) return yield* this.skip(card, control.job.target);
    if (!(yield* this.passesOver(card))) yield* this.interpret(card, false);
  }

  /** The operator types statements until an empty reply. */
  private *converse(level: Level): Svc {
    const reply = (yield* this.task.system.console.ask(this.task, level.prompt ?? '', '')).trim();
    level.prompt = reply === '' ? undefined : '';
    if (reply !== '') yield* this.interpret(reply, true);
  }

  private *passesOver(card: string): Svc<boolean> {
    const { level } = this.control.stream;
    if (!level.data) return false;
    const verdict = level.data.judge(card);
    if (verdict !== 'statement') return verdict === 'data';
    const { count, phase } = level.data;
    level.data = undefined;
    if (count > 0) yield* this.control.log.list(MESSAGES.dataPassedOver({ count, phase }));
    return false;
  }

  /** A GOTO passes over everything but the end of its procedure or job. */
  private *skip(card: string, target: string): Svc {
    const { control } = this;
    const kind = kindOf(card);
    if (kind === 'label' && labelOf(card) === target) {
      control.job.target = undefined;
      yield* this.echo([card]);
    } else if (kind === 'endOfProcedure' && control.stream.level.procedure) {
      yield* this.endProcedure();
    } else if (kind === 'endOfJob' || isJobStatement(card)) {
      if (kind !== 'endOfJob') control.stream.unread();
      yield* this.task.uninterrupted(this.labelMissed('JOB'));
      yield* control.endJob(kind === 'endOfJob' ? '/&' : 'JOB');
    }
  }

  private *labelMissed(scope: 'JOB' | 'PROCEDURE'): Svc {
    const { target: label } = this.control.job;
    if (label === undefined || label === END_OF_JOB) return;
    this.control.log.tolerant = true;
    yield* this.control.log.both(MESSAGES.labelNotFound({ label, scope }));
    yield* this.control.canceled();
  }

  private *endProcedure(): Svc {
    const { control } = this;
    const { stream, log } = control;
    const { level } = stream;
    const depth = stream.levels.length - 1;
    yield* this.labelMissed('PROCEDURE');
    if (stream.level !== level) return;
    stream.levels.pop();
    control.job.skipsNext = false;
    control.job.depth = Math.min(control.job.depth, depth - 1);
    if (control.startingUp && depth === 1) {
      control.startingUp = false;
      yield* control.endJob();
      this.homeReader = stream.reader;
      log.quiet = false;
    } else if (control.job.switches.has('LOG')) {
      yield* log.list(`EOP ${level.procedure?.name}`);
    }
  }

  private *endOfInput(): Svc {
    const { control, homeReader } = this;
    const { partition, stream, log } = control;
    if (typeof homeReader !== 'string' && stream.reader !== homeReader) {
      yield* control.surviving(assign(control, 'SYSIN', homeReader, 'PERM'));
      return yield* log.both(MESSAGES.readerEmpty({ cuu: homeReader.cuu }));
    }
    yield* this.labelMissed('JOB');
    yield* control.endJob();
    this.ended = partition.dynamicClass !== undefined;
    if (this.ended) return;
    if (stream.reader === 'UA') log.console(MESSAGES.stopped({ partition: partition.id }));
    yield* control.stop();
    // Without POWER, it is the operator who has started the partition, and who has its statements.
    if (!stream.isSpooled) stream.level.prompt = MESSAGES.ready();
  }

  private *interpret(card: string, typed: boolean): Svc {
    const { control } = this;
    const { job, stream, log } = control;
    const kind = kindOf(card);
    if (kind === 'blank' || kind === 'endOfData') return;
    if (kind === 'endOfJob') {
      // One that is typed or in a called procedure leaves the rest of the job to be skipped.
      const isEarly = typed ? job.startMicros !== undefined : stream.levels.length > 1 + control.jobDepth;
      return isEarly ? control.goTo(END_OF_JOB) : yield* control.endJob();
    }
    if (kind === 'endOfProcedure') return stream.level.procedure ? yield* this.endProcedure() : undefined;
    const skipped = job.skipsNext && !isJobStatement(card);
    job.skipsNext = false;
    if (kind === 'statement') return yield* this.statement(new Compilation(card, typed), skipped);
    if (skipped) return;
    if (kind === 'label') return void (yield* this.echo([card]));
    const comment = withoutSecrets([typed ? card : card.slice(0, STATEMENT_COLUMNS + 1)])[0];
    yield* log.both(substituteKnown(comment, control.symbol));
  }

  private *statement(compilation: Compilation, skipped: boolean): Svc {
    const { control } = this;
    const { statement, spec } = compilation;
    while (statement.continued) {
      const card = yield* control.stream.read();
      const continues = card !== undefined && Statement.continues(card);
      if (!continues) control.stream.unread();
      compilation.add(continues ? card : undefined);
    }
    if (skipped) return;
    let listed = false;
    try {
      const action = compilation.compile(control.symbol, this.unreadBy());
      if (!spec?.showsItself && !control.log.quiet) {
        listed = yield* this.echo(compilation.shown(control.job.switches.has('LOGSRC')));
      }
      const service = action.run(control);
      if (service) yield* service;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      yield* this.decide(compilation, error, listed);
    }
  }

  /** Why a card that is no statement has come to job control, if it may be the data of the last step. */
  private unreadBy(): string | undefined {
    const { job, stream } = this.control;
    const lacksData = stream.level.procedure?.holdsData === false;
    return job.lastPhase && notReadBy(job.lastPhase) + (lacksData ? '; catalog the procedure with DATA=YES' : '');
  }

  /** Returns whether the cards went to SYSLST. */
  private *echo(cards: readonly string[]): Svc<boolean> {
    const { log, job } = this.control;
    if (log.onConsole && !log.quiet) log.console(cards.join('\n'));
    if (!job.switches.has('LOG') && !log.onConsole) return false;
    yield* log.list(cards.join('\n'));
    return true;
  }

  /** Shows a fault, and has the operator or the ACANCEL option decide. */
  private *decide(compilation: Compilation, fault: Fault, listed: boolean): Svc {
    const { control, task } = this;
    const { log, job, stream } = control;
    const { lines, place, field, reason } = compilation.explain(fault);
    const within =
      stream.level.procedure && !compilation.statement.typed ? `PROCEDURE ${stream.level.procedure.name}, ` : '';
    const explanation = MESSAGES.faultPlace({ place: `${within}COLUMN ${place.column}`, reason });
    log.console(lines.join('\n'));
    log.console(explanation);
    // The pointer helps only under the very card that it points into.
    const repeats = listed && lines.length === 2 && !lines[0].includes('&');
    yield* log.list([...lines.slice(Number(repeats)), explanation].join('\n'));
    const cancels =
      !compilation.statement.typed &&
      !control.startingUp &&
      CANCELING_OPTIONS.some((option) => job.switches.has(option));
    const message = FAULTS[fault.kind]({ field, type: cancels ? 'I' : 'D' });
    yield* cancels ? log.both(message) : log.list(message);
    // Without the rest of its start-up, a system could not even run the job that repairs it.
    const unattendedReply = control.startingUp ? 'IGNORE' : 'CANCEL';
    const reply = cancels ? 'CANCEL' : (yield* task.system.console.ask(task, message, unattendedReply)).trim();
    if (/^CANCEL$/i.test(reply)) {
      yield* log.both(MESSAGES.controlStatementError({ job: control.partition.jobName }));
      yield* control.canceled(cancels ? undefined : '$CANCEL');
    } else if (!/^(?:IGNORE)?$/i.test(reply)) {
      yield* this.interpret(reply, true);
    }
  }
}

function isJobStatement(card: string): boolean {
  return card.startsWith('//') && headOf(card).verb === 'JOB';
}
