// IESVCLUP: keeps the labels of VSAM files in the procedure STDLABUP, so that they are there again after an IPL.
// Its cards are `A file-id filename [catalog [open [close]]]` to add or replace a label, and `D [file-id] filename`.
import {
  type CardCheck,
  type CardFinding,
  dataCards,
  defineMessages,
  LibraryError,
  type Macros,
  type Svc,
} from '../../src/api/index.js';

const MESSAGES = defineMessages({
  done: {
    id: 'EMU1511I',
    text: 'LABEL {filename} {action}',
    cause: 'STDLABUP.PROC in IJSYSRS.SYSLIB is changed. The label area follows at the next IPL.',
    action: 'To use a new label at once, give its DLBL under // OPTION STDLABEL=ADD as well.',
  },
  notThere: {
    id: 'EMU1512I',
    text: 'STDLABUP HAS NO LABEL {filename}',
    cause: 'A D card names a label that was never added.',
    action: 'None.',
  },
  wrongCard: {
    id: 'EMU1513I',
    text: 'COLUMN {column}: {reason}',
    cause: 'The card is passed over.',
    action: 'Correct the card.',
  },
  notUpdated: {
    id: 'EMU1514I',
    text: 'STDLABUP IS NOT CHANGED: {reason}',
    cause: 'The procedure could not be read or catalogued.',
    action: 'Correct the cause and run the job again.',
  },
});

const SUBLIBRARY = 'IJSYSRS.SYSLIB';
const MEMBER = 'STDLABUP.PROC';
const FILENAME = /^[A-Z@#$][A-Z0-9@#$]{0,6}$/;
const STATEMENT_COLUMNS = 71;

type Request =
  | { readonly action: 'A'; readonly filename: string; readonly statement: string }
  | { readonly action: 'D'; readonly filename: string }
  | { readonly action: 'wrong'; readonly column: number; readonly reason: string };

function parseCard(card: string): Request | undefined {
  const withoutSequenceNumber = card.replace(/(?<=^.{72})\w{3}\d{5}$/, '');
  const words = [...withoutSequenceNumber.toUpperCase().matchAll(/\S+/g)];
  const texts = words.map(([text]) => text);
  const [action, fileId, filename = fileId, catalog, open, close] = texts;
  if (action === undefined || action.startsWith('*')) return undefined;
  const wrong = (index: number, what: string): Request => ({
    action: 'wrong',
    column: (words[index]?.index ?? card.length + 1) + 1,
    reason: `expected ${what}`,
  });
  if (action !== 'A' && action !== 'D') return wrong(0, 'A to add a label, or D to delete one');
  if (!/^[^']{1,44}$/.test(fileId ?? '')) return wrong(1, 'a file id of up to 44 characters');
  if (!FILENAME.test(filename) || (action === 'A' && texts.length < 3)) {
    return wrong(2, 'a filename of up to 7 characters');
  }
  if (action === 'D') return { action, filename };
  if (catalog !== undefined && !FILENAME.test(catalog)) return wrong(3, "the filename of the catalog's DLBL");
  if (open !== undefined && !/^(?:NEW|OLD)$/.test(open)) return wrong(4, 'NEW or OLD');
  if (close !== undefined && !/^(?:KEEP|DELETE|DATE)$/.test(close)) return wrong(5, 'KEEP, DELETE or DATE');
  if (texts.length > 6) return wrong(6, 'the end of the card');
  const keywords = [catalog && `CAT=${catalog}`, open && `DISP=(${open},${close ?? 'KEEP'})`].filter(Boolean);
  return {
    action,
    filename,
    statement: [`// DLBL ${filename},'${fileId.replaceAll('&', '&&')}',,VSAM`, ...keywords].join(','),
  };
}

function cardsOf(statement: string): string[] {
  if (statement.length <= STATEMENT_COLUMNS) return [statement];
  return [`${statement.slice(0, STATEMENT_COLUMNS)}X`, ...cardsOf(' '.repeat(15) + statement.slice(STATEMENT_COLUMNS))];
}

/** The cards without a label's DLBL, its continuations and its EXTENT statements. */
function without(cards: readonly string[], filename: string): string[] {
  let dropping = false;
  return cards.filter((card) => {
    if (!/^(?: {15}|\/\/ +EXTENT )/.test(card)) dropping = /^\/\/ +DLBL +([^, ]+)/.exec(card)?.[1] === filename;
    return !dropping;
  });
}

/** Returns the messages for the listing, and the step's return code. */
function* update(vse: Macros, requests: readonly Exclude<Request, { action: 'wrong' }>[]): Svc<[string[], number]> {
  const member = yield* vse.library.read([SUBLIBRARY], MEMBER);
  let cards = member?.records.map((record) => vse.codepage.decodeTrimmed(record)) ?? ['// OPTION STDLABEL=ADD'];
  let rc = 0;
  const messages = requests.map((request) => {
    const { filename } = request;
    const rest = without(cards, filename);
    const existed = rest.length < cards.length;
    cards = request.action === 'A' ? [...rest, ...cardsOf(request.statement)] : rest;
    if (request.action === 'A') return MESSAGES.done({ filename, action: existed ? 'REPLACED' : 'ADDED' });
    if (existed) return MESSAGES.done({ filename, action: 'DELETED' });
    rc = 4;
    return MESSAGES.notThere({ filename });
  });
  const records = cards.map((card) => vse.codepage.encode(card, 80));
  yield* vse.library.catalog(SUBLIBRARY, MEMBER, { format: 'records', records }, { replace: true });
  return [messages, rc];
}

export default function* (vse: Macros): Svc<number> {
  const requests = [];
  let rc = 0;
  for (let bytes; (bytes = yield* vse.readCard());) {
    const card = vse.codepage.decodeTrimmed(bytes);
    const request = parseCard(card);
    yield* vse.print(card);
    if (request?.action === 'wrong') {
      yield* vse.print(MESSAGES.wrongCard(request));
      rc = 8;
    } else if (request) requests.push(request);
  }
  if (requests.length === 0) return rc;
  // Two jobs that both read the procedure before either wrote it would lose a label. The step's end frees the lock.
  yield* vse.lock({ name: 'IESVCLUP' }, 'WAIT');
  try {
    const [messages, outcome] = yield* update(vse, requests);
    for (const message of messages) yield* vse.print(message);
    return Math.max(rc, outcome);
  } catch (error) {
    if (!(error instanceof LibraryError)) throw error;
    yield* vse.print(MESSAGES.notUpdated({ reason: error.message }));
    return 12;
  }
}

export const check: CardCheck = (cards) => {
  const { data, cardsRead } = dataCards(cards);
  const findings = data.flatMap((text, card): CardFinding[] => {
    const request = parseCard(text);
    return request?.action === 'wrong'
      ? [{ card, column: request.column, severity: 'error', text: request.reason }]
      : [];
  });
  return { findings, cardsRead };
};
