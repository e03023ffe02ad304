// BSTADMIN keeps the security file: users, groups and the profiles of the class FACILITY.
import {
  type CardFinding,
  type CardReport,
  dataCards,
  type Macros,
  SecurityError,
  type Svc,
  SyntaxFault,
} from '../../src/api/index.js';
import { COMMANDS } from './commands.js';
import { MESSAGES } from './messages.js';
import { CommandText, parseCommand } from './syntax.js';

const FAILED = 8;

export default function* bstadmin(vse: Macros): Svc<number> {
  let highest = 0;
  let text = new CommandText();
  yield* vse.newPage();
  for (let ended = false; !ended;) {
    const card = yield* vse.readCard();
    ended = card === undefined;
    if (card && !text.add(vse.codepage.printable(card).trimEnd())) continue;
    for (const line of text.listed(COMMANDS)) yield* vse.print(line);
    if (!text.empty) highest = Math.max(highest, yield* carryOut(vse, text));
    text = new CommandText();
  }
  return highest;
}

function* carryOut(vse: Macros, text: CommandText): Svc<number> {
  let name = 'THE COMMAND';
  let code = FAILED;
  let lines: readonly string[];
  try {
    const { command, operands } = parseCommand(COMMANDS, text.text);
    [name] = command.spellings[0].split(' ');
    lines = (yield* command.run(vse, operands)) ?? [];
    code = 0;
  } catch (error) {
    if (error instanceof SecurityError) lines = [MESSAGES.refused({ reason: error.message })];
    else if (error instanceof SyntaxFault) {
      lines = [MESSAGES.wrong({ problem: `${error.message} (COLUMN ${text.placeOf(error.offset).column})` })];
    } else throw error;
  }
  for (const line of [...lines, MESSAGES.done({ command: name, code }), '']) yield* vse.print(line);
  return code;
}

export function check(cards: readonly string[]): CardReport {
  const findings: CardFinding[] = [];
  const { data, cardsRead } = dataCards(cards);
  let text = new CommandText();
  for (const [at, line] of data.entries()) {
    if (!text.add(line) && at < data.length - 1) continue;
    try {
      if (!text.empty) parseCommand(COMMANDS, text.text);
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      const { card, column } = text.placeOf(error.offset);
      findings.push({
        card: at + 1 - text.cards.length + card,
        column,
        severity: 'error',
        text: MESSAGES.wrong({ problem: error.message }),
      });
    }
    text = new CommandText();
  }
  return { findings, cardsRead };
}
