// The cards that open VSAM files and make requests of them.
import { Feedback, type Macros, type Svc, type VsamGet, VsamRc } from '../../src/api/index.js';
import { type Addition, type CardOperands, LARGEST_COUNT } from '../../src/api/syntax/exercise-cards.js';
import { fill, probe, scan } from './bulk.js';
import type { CardKind, Outcome } from './card.js';
import type { OpenFile } from './open-files.js';
import { recordOf, recordText, requestOutcome, searchFor } from './records.js';

const MOST_BUFFERS = 65535;
const NOT_OPEN: Outcome = { rc: VsamRc.logicalError, code: Feedback.notOpenedForThis, result: 'NOT OPEN' };

type Request = (file: OpenFile, vse: Macros) => Svc<Outcome>;

/** A card whose first operand is a file that must be open. */
function requestCard(form: string, read: (operands: CardOperands) => Request): CardKind {
  return {
    form: `file ${form}`.trimEnd(),
    read(operands) {
      const filename = operands.filename();
      const request = read(operands);
      return function* ({ vse, files }) {
        const file = files.find(filename);
        if (file) return yield* request(file, vse);
        yield* vse.compute(1);
        return NOT_OPEN;
      };
    },
  };
}

function closeCard(temporary: boolean): CardKind {
  return {
    form: 'file',
    read(operands) {
      const filename = operands.filename();
      return ({ files }) => files.close(filename, temporary);
    },
  };
}

/** Reads by key, or without one the next record. */
function* get(file: OpenFile, vse: Macros, key: string | undefined, options: VsamGet): Svc<Outcome> {
  const search = key === undefined ? {} : searchFor(vse, file.acb.attributes, key);
  if ('rc' in search) return search;
  const rc = yield* file.rpl.get({ ...search, ...options });
  return rc === 0 ? { rc, code: file.rpl.feedback, result: recordText(vse, file) } : requestOutcome(file, rc);
}

function* add(file: OpenFile, vse: Macros, { start, length, amount }: Addition): Svc<Outcome> {
  const { rpl } = file;
  const digits = vse.codepage.decode(rpl.record, start, start + length);
  const sum = digits.length === length && /^\d+$/.test(digits) ? String(BigInt(digits) + BigInt(amount)) : undefined;
  if (sum === undefined || sum.length > length || sum.startsWith('-')) {
    const result = `${recordText(vse, file)} ${sum === undefined ? 'HAS NO DIGITS THERE' : `HAS NO ROOM FOR ${sum}`}`;
    yield* rpl.endRequest();
    return { rc: 8, result };
  }
  const record = Buffer.from(rpl.record);
  vse.codepage.encodeInto(sum.padStart(length, '0'), record, start, length);
  const rc = yield* rpl.put(record, { update: true, direct: true });
  return rc === 0 ? { rc, result: `VALUE=${sum}` } : requestOutcome(file, rc);
}

export const FILE_CARDS: Readonly<Record<string, CardKind>> = {
  OPEN: {
    form: 'file INPUT|OUTPUT [KEY|ADR|CNV] [LSR] [BUFND=n] [BUFNI=n]',
    read(operands) {
      const filename = operands.filename();
      const options = {
        output: (operands.oneOf('INPUT', 'OUTPUT') ?? operands.missing('INPUT or OUTPUT')) === 'OUTPUT',
        access: operands.oneOf('KEY', 'ADR', 'CNV'),
        bufnd: operands.keywordNumber('BUFND', 1, MOST_BUFFERS),
        bufni: operands.keywordNumber('BUFNI', 1, MOST_BUFFERS),
      };
      const lsr = operands.flag('LSR');
      return ({ files }) => files.open(filename, options, lsr);
    },
  },
  CLOSE: closeCard(false),
  TCLOSE: closeCard(true),
  GET: requestCard("KEY='k'|NEXT [UPDATE]", (operands) => {
    const key = operands.flag('NEXT')
      ? undefined
      : (operands.keywordText('KEY') ?? operands.missing("KEY='k' or NEXT"));
    const update = operands.flag('UPDATE');
    return (file, vse) => get(file, vse, key, { update, keepPosition: !update && key !== undefined });
  }),
  PUT: requestCard("'text' [UPDATE]", (operands) => {
    const update = operands.flag('UPDATE');
    const text = operands.text('the record');
    return function* (file, vse) {
      const { attributes, loading } = file.acb;
      const direct = !loading && (update || attributes.organization === 'KSDS');
      return requestOutcome(file, yield* file.rpl.put(recordOf(vse, attributes, text), { update, direct }));
    };
  }),
  ERASE: requestCard(
    '',
    () =>
      function* (file) {
        return requestOutcome(file, yield* file.rpl.erase());
      },
  ),
  ENDREQ: requestCard(
    '',
    () =>
      function* (file) {
        return requestOutcome(file, yield* file.rpl.endRequest());
      },
  ),
  ADD: requestCard("KEY='k' POS=p LEN=n BY=d", (operands) => {
    const key = operands.key();
    const addition = operands.addition();
    return function* (file, vse) {
      const read = yield* get(file, vse, key, { update: true });
      return read.rc === 0 ? yield* add(file, vse, addition) : read;
    };
  }),
  CHECK: requestCard("KEY='k' 'text'", (operands) => {
    const key = operands.key();
    const text = operands.text('the start of the record');
    return function* (file, vse) {
      const read = yield* get(file, vse, key, {});
      if (read.rc === 0 && vse.codepage.decode(file.rpl.record).startsWith(text)) return read;
      vse.reportFailedCheck(
        `record '${key}' of ${file.acb.attributes.name} should start with '${text}': ${read.result}`,
      );
      return read.rc === 0 ? { rc: 8, result: `${read.result} DIFFERS` } : read;
    };
  }),
  FILL: requestCard('COUNT=n [FIRST=a] [STEP=s] [SHUFFLE]', (operands) => {
    const filling = {
      count: operands.keywordNumber('COUNT', 0, LARGEST_COUNT) ?? operands.missing('COUNT=n'),
      first: operands.keywordNumber('FIRST', 0, 10 ** 15) ?? 1,
      step: operands.keywordNumber('STEP', 1, 10 ** 6) ?? 1,
      shuffle: operands.flag('SHUFFLE'),
    };
    return (file, vse) => fill(vse, file, filling);
  }),
  SCAN: requestCard('', () => scan),
  PROBE: requestCard('COUNT=n RANGE=m', (operands) => {
    const count = operands.keywordNumber('COUNT', 0, LARGEST_COUNT) ?? operands.missing('COUNT=n');
    const range = operands.keywordNumber('RANGE', 1, LARGEST_COUNT) ?? operands.missing('RANGE=m');
    return (file) => probe(file, count, range);
  }),
};
