// One IDCAMS step: reads and lists the cards, runs the commands, and keeps the condition codes.
import { CatalogError, idcamsPasswordHider, type Macros, type Svc } from '../../../src/api/index.js';
import type { Arguments } from './arguments.js';
import { type Note, Statement } from './cards.js';
import { catalogMessages } from './catalog-errors.js';
import { type Command, type CommandContext, CommandFailure, ParameterFault } from './command.js';
import { SEVERE } from './flow.js';
import { MESSAGES } from './messages.js';
import { Printer } from './printer.js';
import { namesInlineData, Reading, type Step } from './reading.js';

const FAILED = 12;
const PROFILE = 'IDCAMS.GENERAL';
const INTENTS = { read: 'READ', update: 'UPDATE', alter: 'ALTER' } as const;

export class Session {
  private readonly reading: Reading;
  private readonly printer: Printer;
  /** `data` while in-line data is being read, and `afterData` once its end-of-data card has been. */
  private input: 'commands' | 'data' | 'afterData' | 'ended' = 'commands';
  private cardsRead = 0;
  /** Of the running command. */
  private code = 0;
  /** The cards of the last statement as they are listed, by number. */
  private readonly shownCards = new Map<number, string>();

  constructor(
    private readonly vse: Macros,
    commands: readonly Command[],
  ) {
    this.reading = new Reading(commands);
    this.printer = new Printer(vse);
  }

  *run(): Svc<number> {
    const { flow, settings } = this.reading;
    if (this.vse.parm?.trim()) yield* this.carryOut(Reading.parmStatement(this.vse.parm));
    while (!this.stopped) {
      const statement = yield* this.nextStatement(true);
      if (!statement) break;
      yield* this.carryOut(statement);
    }
    if (this.stopped) {
      yield* this.flush();
    } else if (flow.openGroups > 0) {
      yield* this.report(0, MESSAGES.openGroup());
      flow.setCode(FAILED);
    }
    yield* this.report(0, MESSAGES.complete({ code: flow.maximumCode }));
    return settings.canceled === 'JOB' ? this.vse.cancel() : flow.maximumCode;
  }

  private print(line?: string | Buffer): Svc {
    return this.printer.print(line);
  }

  private *report(code: number, ...messages: readonly string[]): Svc {
    this.code = Math.max(this.code, code);
    if (messages.length > 0) yield* this.print(['', ...messages].join('\n'));
  }

  private *newPage(title?: string): Svc {
    this.printer.title = title;
    this.printer.endPage();
  }

  private *readData(): Svc<Buffer | undefined> {
    if (this.input !== 'data') return undefined;
    const card = yield* this.vse.readCard();
    this.cardsRead++;
    if (!card) this.input = 'afterData';
    return card;
  }

  private get context(): CommandContext {
    const { vse, print, report, newPage, readData } = this;
    return {
      vse,
      print: print.bind(this),
      report: report.bind(this),
      newPage: newPage.bind(this),
      readData: readData.bind(this),
    };
  }

  private get stopped(): boolean {
    return this.reading.flow.maximumCode >= SEVERE || this.reading.settings.canceled !== undefined;
  }

  private *nextCard(): Svc<string | undefined> {
    const { vse } = this;
    const uncertain = this.input === 'afterData';
    if (uncertain) {
      const next = yield* vse.peekCard();
      if (!next || !this.reading.continuesInput(vse.codepage.decodeTrimmed(next))) this.input = 'ended';
    }
    const card = this.input === 'ended' ? undefined : yield* vse.readCard();
    const text = card && vse.codepage.printable(card).trimEnd();
    this.cardsRead++;
    // A blank card does not settle whose the cards behind the data are.
    const blank = text?.slice(0, this.reading.settings.margins.right).trim() === '';
    if (text === undefined) this.input = 'ended';
    else this.input = uncertain && blank ? 'afterData' : 'commands';
    return text;
  }

  private *nextStatement(listed: boolean): Svc<Statement | undefined> {
    let statement = new Statement();
    const hide = idcamsPasswordHider();
    this.shownCards.clear();
    for (let first = true; ; first = false) {
      const card = yield* this.nextCard();
      if (card === undefined) {
        statement.finish();
        return statement.empty ? undefined : statement;
      }
      const shown = hide(card);
      this.shownCards.set(this.cardsRead - 1, shown);
      if (listed) yield* this.print(first && this.cardsRead > 1 ? `\n${shown}` : shown);
      if (!statement.add(card, this.cardsRead - 1, this.reading.settings.margins)) continue;
      if (!statement.empty) return statement;
      statement = new Statement();
    }
  }

  private *carryOut(statement: Statement): Svc {
    this.vse.describeActivity(idcamsPasswordHider()(statement.text.trim().replace(/\s+/g, ' ')));
    let dataFollows = false;
    for (const step of this.reading.steps(statement)) {
      if (step.dataFollows && !dataFollows && this.input !== 'ended') {
        dataFollows = true;
        this.input = 'data';
      }
      if (!this.stopped) yield* this.perform(step, statement);
    }
    while (yield* this.readData());
  }

  private *perform(step: Step, statement: Statement): Svc {
    const { flow, settings } = this.reading;
    this.code = 0;
    if ('fault' in step) {
      yield* this.reportFault(step.fault, statement, step.fatal ? SEVERE : FAILED);
    } else if (!step.reached || settings.syntaxOnly) {
      return yield* this.report(
        0,
        MESSAGES.skipped({ why: step.reached ? 'BECAUSE OF SYNCHK' : 'DUE TO CONDITION CODES' }),
      );
    } else {
      yield* this.runCommand(step.command, step.args, statement);
    }
    flow.setCode(this.code);
    this.printer.title = undefined;
  }

  private *runCommand(command: Command, args: Arguments, statement: Statement): Svc {
    try {
      const level = typeof command.security === 'string' ? command.security : command.security(args);
      if (!(yield* this.vse.catalog.security.authorize(PROFILE, INTENTS[level]))) {
        throw new CommandFailure([MESSAGES.notAuthorized(), MESSAGES.safCode()]);
      }
      yield* command.run(this.context, args);
      return yield* this.report(0, MESSAGES.completed({ code: this.code }));
    } catch (error) {
      if (error instanceof ParameterFault) {
        return yield* this.reportFault(
          { ...statement.placeOf(error.place.offset), message: error.message },
          statement,
          FAILED,
        );
      }
      if (error instanceof CommandFailure) yield* this.report(error.code, ...error.messages);
      else if (error instanceof CatalogError) yield* this.report(FAILED, ...(yield* catalogMessages(this.vse, error)));
      else throw error;
    }
    yield* this.report(0, MESSAGES.terminated({ code: this.code }));
  }

  private *reportFault(fault: Note, statement: Statement, code: number): Svc {
    const imageOf = (card: number): string => this.shownCards.get(card) ?? statement.cards.get(card) ?? '';
    const notes = [fault, ...statement.strays.slice(0, 1)].flatMap(({ message, card, column }) => [
      message,
      MESSAGES.place({ card: card + 1, column, image: imageOf(card), pointer: '*'.padStart(column) }),
    ]);
    yield* this.report(code, ...notes, MESSAGES.bypassed({ code }));
  }

  /** Reads the rest of the step's cards, with their in-line data, so that job control does not see them. */
  private *flush(): Svc {
    const { canceled } = this.reading.settings;
    yield* this.report(0, MESSAGES.flushed({ why: canceled ? `CANCEL ${canceled}` : `MAXCC IS ${SEVERE}` }));
    for (let statement; (statement = yield* this.nextStatement(false));) {
      if (this.input !== 'ended' && namesInlineData(statement)) this.input = 'data';
      while (yield* this.readData());
    }
  }
}
