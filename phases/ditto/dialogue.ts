// DITTO at the console. It asks for the operands that a function needs and was not given.
import { foldCase, type Svc } from '../../src/api/index.js';
import type { DittoFunction } from './function.js';
import { KEYWORDS, type Values } from './keywords.js';
import { MESSAGES } from './messages.js';
import type { Session } from './session.js';
import {
  type Field,
  fieldsOf,
  findFunction,
  functionList,
  missingOperands,
  operandList,
  parseValues,
  StatementFault,
} from './statement.js';

const HELP = /^(\?|HELP)$/;

export function* runDialogue(session: Session): Svc {
  const { vse } = session;
  vse.wto(MESSAGES.consoleMode());
  for (;;) {
    const reply = (yield* vse.wtor(MESSAGES.askFunction())).trim().replace(/^\$\$DITTO +/i, '');
    const [code, ...fields] = fieldsOf(reply, 0);
    if (code?.text === 'CANCEL') vse.cancel();
    if (code?.text === 'EOJ') return;
    try {
      if (code && HELP.test(code.text)) vse.wto(functionList().join('\n'));
      else if (code) yield* converse(session, code, fields, HELP.test(foldCase(reply).slice(code.text.length).trim()));
    } catch (error) {
      if (!(error instanceof StatementFault)) throw error;
      vse.wto(MESSAGES.badStatement({ cause: error.message }));
    }
  }
}

function* converse(session: Session, code: Field, fields: readonly Field[], wantsHelp: boolean): Svc {
  const { function: wanted, implied } = findFunction(code);
  if (wantsHelp) return session.vse.wto(operandList(wanted).join('\n'));
  const values = yield* prompt(session, wanted, parseValues(wanted, fields, implied));
  if (!values) return;
  session.dataPending = wanted.readsCards === true;
  // A function may refuse its operands before it has made its service, and that belongs to the attempt too.
  const run = function* (): Svc {
    yield* wanted.run(session, values);
  };
  yield* session.attempt(run());
  yield* session.attempt(session.skipData());
}

/** Nothing if the operator gives up. */
function* prompt({ vse }: Session, wanted: DittoFunction, given: Values): Svc<Values | undefined> {
  const { name } = wanted;
  const missing = missingOperands(wanted, given);
  let values = given;
  for (const keyword of missing) {
    const reply = (yield* vse.wtor(MESSAGES.askOperand({ name, keyword, meaning: KEYWORDS[keyword].meaning }))).trim();
    if (reply === '') return undefined;
    values = parseValues(wanted, fieldsOf(`${keyword}=${reply}`, 0), values);
  }
  const others = wanted.takes.filter(
    (keyword) => values[keyword] === undefined && !(wanted.oneDevice && keyword === 'OUTPUT'),
  );
  if (missing.length === 0 || others.length === 0) return values;
  return parseValues(
    wanted,
    fieldsOf(yield* vse.wtor(MESSAGES.askMore({ name, keywords: others.join(', ') })), 0),
    values,
  );
}
