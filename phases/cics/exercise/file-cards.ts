// The cards of EXERCICS for file control.
import { type Cics, type CicsBrowse, CicsCondition, type CicsRecord, type Svc } from '../../../src/api/index.js';
import { type Addition, type CardOperands, LARGEST_COUNT } from '../../../src/api/syntax/exercise-cards.js';
import { type CardKind, type Command, commandCard, quoted, type Session } from './card.js';

/** A card whose first operand is a file. */
function fileCard(form: string, read: (file: string, operands: CardOperands) => Command): CardKind {
  return commandCard(`file ${form}`.trim(), (operands) => read(operands.word('a file name'), operands));
}

function recordText(cics: Cics, record: CicsRecord | undefined): string {
  return record ? `RECORD=${quoted(cics, record.data)}` : 'ENDFILE';
}

function browseOf({ browses }: Session, file: string): CicsBrowse {
  const browse = browses.get(file);
  if (!browse) throw new CicsCondition('INVREQ', `FILE ${file}: THERE HAS BEEN NO STARTBR`);
  return browse;
}

function* readOn(session: Session, file: string, step: 'readnext' | 'readprev'): Svc<string> {
  return recordText(session.cics, yield* browseOf(session, file)[step]());
}

function* endBrowse(session: Session, file: string): Svc {
  yield* browseOf(session, file).endbr();
}

function* add(cics: Cics, file: string, key: string, { start, length, amount }: Addition): Svc {
  const { data } = yield* cics.read(file, key, { update: true });
  const digits = cics.codepage.decode(data, start, start + length);
  const sum = digits.length === length && /^\d+$/.test(digits) ? BigInt(digits) + BigInt(amount) : -1n;
  if (sum < 0 || String(sum).length > length) {
    yield* cics.unlock(file);
    throw new CicsCondition('INVREQ', `${amount} CANNOT BE ADDED TO '${digits}'`);
  }
  cics.codepage.encodeInto(String(sum).padStart(length, '0'), data, start, length);
  yield* cics.rewrite(file, data);
}

function* check(cics: Cics, file: string, key: string, text: string): Svc<string> {
  const record = yield* cics.read(file, key);
  if (cics.codepage.decode(record.data).startsWith(text)) return recordText(cics, record);
  cics.reportFailedCheck(`record '${key}' of ${file} should start with '${text}': ${recordText(cics, record)}`);
  return `${recordText(cics, record)} DIFFERS`;
}

export const FILE_CARDS: Readonly<Record<string, CardKind>> = {
  READ: fileCard("KEY='k' [UPDATE] [GTEQ] [GENERIC]", (file, operands) => {
    const key = operands.key();
    const options = { update: operands.flag('UPDATE'), gteq: operands.flag('GTEQ'), generic: operands.flag('GENERIC') };
    return function* ({ cics }) {
      return recordText(cics, yield* cics.read(file, key, options));
    };
  }),
  REWRITE: fileCard("'text'", (file, operands) => {
    const text = operands.text('the record');
    return ({ cics }) => cics.rewrite(file, text);
  }),
  WRITE: fileCard("'text' [RRN=n]", (file, operands) => {
    const text = operands.text('the record');
    const rrn = operands.keywordNumber('RRN', 0, LARGEST_COUNT);
    return function* ({ cics }) {
      yield* cics.write(file, text, rrn);
    };
  }),
  DELETE: fileCard("[KEY='k']", (file, operands) => {
    const key = operands.keywordText('KEY');
    return ({ cics }) => cics.delete(file, key);
  }),
  UNLOCK: fileCard('', (file) => (session) => session.cics.unlock(file)),
  ADD: fileCard("KEY='k' POS=p LEN=n BY=d", (file, operands) => {
    const key = operands.key();
    const addition = operands.addition();
    return ({ cics }) => add(cics, file, key, addition);
  }),
  CHECK: fileCard("KEY='k' 'text'", (file, operands) => {
    const key = operands.key();
    const text = operands.text('the start of the record');
    return ({ cics }) => check(cics, file, key, text);
  }),
  STARTBR: fileCard("[KEY='k'] [EQUAL] [GENERIC]", (file, operands) => {
    const key = operands.keywordText('KEY');
    const search = { gteq: !operands.flag('EQUAL'), generic: operands.flag('GENERIC') };
    return function* ({ cics, browses }) {
      browses.set(file, yield* cics.startbr(file, key, search));
    };
  }),
  READNEXT: fileCard('', (file) => (session) => readOn(session, file, 'readnext')),
  READPREV: fileCard('', (file) => (session) => readOn(session, file, 'readprev')),
  ENDBR: fileCard('', (file) => (session) => endBrowse(session, file)),
};
