// LIBR, the librarian. It carries out the commands in its PARM and then those on SYSIPT, or the operator's.
import type { Macros, Svc } from '../../src/api/index.js';
import { END_OF_INPUT, labelAfter } from './commands/control.js';
import { interpret } from './commands/index.js';
import { MESSAGES } from './messages.js';
import { PackedCards } from './packed-cards.js';
import { ReturnCode, Session } from './session.js';
import {
  type CardSource,
  type CardStack,
  COMMAND_COLUMNS,
  isJobControl,
  placeOf,
  type Statement,
  StatementReader,
} from './statements.js';

export { check } from './check.js';

const CARD_COLUMNS = 80;
const UNREPORTED = ['ON', 'GOTO', 'END'];

function sysipt(vse: Macros): CardSource<Buffer> {
  const textOf = (card: Buffer): string => vse.codepage.decodeTrimmed(card);
  return {
    textOf,
    newStack: () => new PackedCards(),
    *next(unlessJobControl) {
      const card = yield* vse.peekCard();
      if (!card || textOf(card).startsWith('/&') || (unlessJobControl && isJobControl(textOf(card)))) return undefined;
      yield* vse.readCard();
      return card;
    },
  };
}

/** The operator's replies as cards. Nothing is asked after commands in PARM. */
class Dialogue implements CardSource<Buffer> {
  awaitsCommand = true;
  readonly textOf: (card: Buffer) => string;
  private readonly cards: CardSource<Buffer>;

  constructor(private readonly session: Session) {
    this.cards = sysipt(session.vse);
    this.textOf = this.cards.textOf;
  }

  newStack(): CardStack<Buffer> {
    return this.cards.newStack();
  }

  *next(afterParm?: boolean): Svc<Buffer | undefined> {
    const { vse, atConsole } = this.session;
    if (!atConsole) return yield* this.cards.next(afterParm);
    if (afterParm) return undefined;
    for (;;) {
      const reply = yield* this.awaitsCommand
        ? vse.wtor(MESSAGES.enterCommand(), 'END')
        : vse.wtor(MESSAGES.enterMore(), '/&');
      const columns = this.awaitsCommand ? COMMAND_COLUMNS : CARD_COLUMNS;
      if (reply.length <= columns) {
        this.awaitsCommand = false;
        return reply.startsWith('/&') ? undefined : vse.codepage.encode(reply, CARD_COLUMNS);
      }
      vse.wto(MESSAGES.refused({ reason: `THE REPLY HAS MORE THAN ${columns} CHARACTERS` }));
    }
  }
}

function* carryOut(session: Session, statement: Statement<Buffer>): Svc {
  const { vse } = session;
  const meaning = interpret(statement);
  const place = 'fault' in meaning ? placeOf(statement, meaning.fault.offset) : undefined;
  vse.describeActivity(statement.lines[0].trim());
  for (const [index, line] of statement.lines.entries()) {
    if (place || !session.atConsole) yield* session.tell(line);
    if (place?.line === index) yield* session.tell('*'.padStart(place.column));
  }
  session.rc = ReturnCode.done;
  if ('fault' in meaning) {
    yield* session.report(MESSAGES.syntax({ reason: meaning.fault.message.toUpperCase() }), ReturnCode.failed);
  } else {
    session.data = statement.data;
    session.toConsole = (meaning.request.options.UNIT ?? (session.atConsole ? 'SYSLOG' : 'SYSLST')) === 'SYSLOG';
    yield* session.attempt(meaning.command.run(session, meaning.request));
  }
  if (session.rc === ReturnCode.done && UNREPORTED.includes(meaning.verb)) return;
  yield* session.tell(MESSAGES.returnCode({ command: meaning.verb, rc: String(session.rc).padStart(2) }));
  session.skippingTo = labelAfter(session, session.rc);
}

export default function* (vse: Macros): Svc<number> {
  const session = new Session(vse);
  const dialogue = session.atConsole ? new Dialogue(session) : undefined;
  const reader = new StatementReader(dialogue ?? sysipt(vse), vse.parm);
  let highest: number = ReturnCode.done;
  for (let statement; (statement = yield* reader.next());) {
    if (dialogue) dialogue.awaitsCommand = true;
    if (statement.label === session.skippingTo) session.skippingTo = undefined;
    if (session.skippingTo !== undefined) continue;
    if (statement.isCommand) yield* carryOut(session, statement);
    else for (const line of statement.lines) yield* vse.print(line);
    highest = Math.max(highest, session.rc);
    if (session.atConsole && session.skippingTo === END_OF_INPUT) break;
  }
  if (session.skippingTo === undefined || session.skippingTo === END_OF_INPUT) return highest;
  yield* session.tell(MESSAGES.noLabel({ label: session.skippingTo }));
  return ReturnCode.failed;
}
