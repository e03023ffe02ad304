// SDAID as a job: reads OUTDEV and TRACE statements from SYSIPT, and leaves the trace ready for STARTSD.
import {
  type CardCheck,
  type CardFinding,
  dataCards,
  defineMessages,
  DiagnosisError,
  type Macros,
  sdaidSyntax,
  type Svc,
} from '../../src/api/index.js';

const MESSAGES = defineMessages({
  notSetUp: {
    id: 'EMU8029I',
    text: 'SDAID IS NOT SET UP BY THIS STEP{reason}',
    cause: 'SDAID takes OUTDEV and TRACE cards, and no PARM. One wrong card refuses them all.',
    action: 'Correct the job and run it again.',
  },
});

const FAILED = 8;
const STATEMENT_COLUMNS = 72;
const AFTER_READY = 'READY MUST BE THE LAST STATEMENT';

const isComment = (card: string): boolean => card === '' || card.trimStart().startsWith('*');

/** Columns 73 to 80 hold a sequence number only if a blank sets them off. */
function statementOn(card: string): string {
  const numbered = /^ \S*\d{3}$/.test(card.slice(STATEMENT_COLUMNS - 1));
  return (numbered ? card.slice(0, STATEMENT_COLUMNS) : card).trimEnd();
}

/** Reports a refusal, and returns false for it. */
function* accepted(vse: Macros, request: () => Svc): Svc<boolean> {
  try {
    yield* request();
    return true;
  } catch (error) {
    if (!(error instanceof DiagnosisError)) throw error;
    yield* vse.tell(error.message);
    return false;
  }
}

function* setUp(vse: Macros, cards: readonly string[]): Svc {
  const statements = yield* vse.diagnosis.sdaid();
  let valid = true;
  let ready = false;
  for (const card of cards) {
    yield* vse.print(card);
    if (isComment(card)) continue;
    if (ready) throw new DiagnosisError(MESSAGES.notSetUp({ reason: `: ${AFTER_READY}` }));
    const enter = function* (): Svc {
      ready = statements.enter(card);
    };
    if (!(yield* accepted(vse, enter))) valid = false;
  }
  if (!valid) throw new DiagnosisError(MESSAGES.notSetUp({ reason: '' }));
  if (vse.parm) throw new DiagnosisError(MESSAGES.notSetUp({ reason: ': IT TAKES NO PARM' }));
  yield* vse.tell(yield* statements.ready());
}

export default function* (vse: Macros): Svc<number> {
  const cards: string[] = [];
  for (let card; (card = yield* vse.readCard());) cards.push(statementOn(vse.codepage.decode(card)));
  return (yield* accepted(vse, () => setUp(vse, cards))) ? 0 : FAILED;
}

/** Whether the devices exist is found only when the job runs. */
export const check: CardCheck = (cards, parm) => {
  const { data, cardsRead } = dataCards(cards);
  const findings: CardFinding[] = [];
  const note = (card: number, text: string): void =>
    void findings.push({ card, column: (cards[card] ?? '').search(/\S|$/) + 1, severity: 'error', text });
  const attempt = (card: number, action: () => unknown): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof DiagnosisError)) throw error;
      note(card, error.message);
    }
  };
  const setup = sdaidSyntax();
  let ready = false;
  for (const [index, card] of data.map(statementOn).entries()) {
    if (isComment(card)) continue;
    if (ready) note(index, AFTER_READY);
    else attempt(index, () => (ready = setup.enter(card)));
  }
  if (findings.length === 0) attempt(data.length - 1, () => setup.complete());
  if (parm) note(-1, 'SDAID TAKES NO PARM');
  return { findings, cardsRead };
};
