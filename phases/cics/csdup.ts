// DFHCSDUP keeps the CICS system definition file in batch. A command that fails is skipped, and the next one runs.
import {
  type CardFinding,
  type CardReport,
  dataCards,
  type Macros,
  type Svc,
  SyntaxFault,
} from '../../src/api/index.js';
import { type CommandCards, commandsIn } from './csd/cards.js';
import { Log } from './csd/command.js';
import { planCommand } from './csd/commands.js';
import { CsdFile, PRIMARY_CSD } from './csd/csd-file.js';
import { CsdError, MESSAGES, refuse, ReturnCode } from './csd/messages.js';
import { choice } from './csd/attributes.js';
import { keywordsOf, termsOf, valueOf } from './csd/terms.js';

export default function* dfhcsdup(vse: Macros): Svc<number> {
  const cards: string[] = [];
  for (let card; (card = yield* vse.readCard());) cards.push(vse.codepage.printable(card).trimEnd());
  yield* vse.newPage();
  yield* vse.print('CICS RDO OFF-LINE UTILITY PROGRAM DFHCSDUP');
  yield* vse.print();
  const { readOnly, problem } = optionsIn(vse.parm);
  if (problem) yield* vse.print(problem);
  const codes: number[] = [];
  for (const command of problem ? [] : commandsIn(cards)) {
    for (const line of command.listed) yield* vse.print(line);
    if (!command.empty) codes.push(yield* carryOut(vse, command, readOnly));
  }
  const [good, warned] = [ReturnCode.done, ReturnCode.warning].map(
    (code) => codes.filter((each) => each === code).length,
  );
  const code = problem ? ReturnCode.severe : codes.reduce((a, b) => Math.max(a, b), 0);
  yield* vse.print(MESSAGES.totals({ good, warned, failed: codes.length - good - warned }));
  yield* vse.print(MESSAGES.ended({ code }));
  return code;
}

/** COMPAT and NOCOMPAT change nothing: the attributes of CICS/VSE 2.3 can always be given. */
function optionsIn(parm = ''): { readOnly: boolean; problem?: string } {
  try {
    const keywords = { valued: ['CSD'], bare: ['COMPAT', 'NOCOMPAT'] };
    const access = keywordsOf(termsOf(parm), keywords, 'A SUPPORTED OPTION').get('CSD');
    return { readOnly: access !== undefined && valueOf(access, choice('READWRITE', 'READONLY')) === 'READONLY' };
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    return { readOnly: true, problem: MESSAGES.wrong({ problem: `PARM: ${error.message}` }) };
  }
}

function* carryOut(vse: Macros, command: CommandCards, readOnly: boolean): Svc<number> {
  const log = new Log();
  const filename = PRIMARY_CSD;
  let opened = false;
  let code: number;
  try {
    const { name, access, work } = planCommand(command.wholeText);
    if (readOnly && access !== 'read') refuse(`${name} IS NOT ALLOWED WITH CSD(READONLY)`);
    yield* CsdFile.use(vse, filename, access, (csd) => {
      opened = true;
      log.say(MESSAGES.opened({ filename }));
      return work(csd, log, vse);
    });
    log.say((log.warned ? MESSAGES.withWarnings : MESSAGES.succeeded)({ command: name }));
    code = log.warned ? ReturnCode.warning : ReturnCode.done;
  } catch (error) {
    if (!(error instanceof CsdError || error instanceof SyntaxFault)) throw error;
    log.say(error instanceof CsdError ? error.message : MESSAGES.wrong({ problem: error.message }));
    log.say(MESSAGES.notExecuted());
    code = error instanceof CsdError ? error.code : ReturnCode.error;
  }
  if (opened) log.say(MESSAGES.closed({ filename }));
  for (const line of ['', ...log.lines, '']) yield* vse.print(line);
  return code;
}

export function check(cards: readonly string[], parm: string | undefined): CardReport {
  const { data, cardsRead } = dataCards(cards);
  const { problem } = optionsIn(parm);
  const findings: CardFinding[] = problem ? [{ card: -1, column: 1, severity: 'error', text: problem }] : [];
  for (const command of commandsIn(data)) {
    try {
      if (!command.empty) planCommand(command.wholeText);
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      const text = MESSAGES.wrong({ problem: error.message });
      findings.push({ ...command.placeOf(error.offset), severity: 'error', text });
    }
  }
  return { findings, cardsRead };
}
