// BS, BT and BV: records that DITTO makes up.
import { BLANK, type Svc, zeroPadded } from '../../src/api/index.js';
import { copy } from './copy.js';
import type { Values, With } from './keywords.js';
import { invalid } from './messages.js';
import { type Session, using } from './session.js';
import { listed, type Source } from './sources.js';
import { type OpenTarget, openVsamOutput } from './targets.js';

const ALPHANUMERIC = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const DEFAULT_KEY = { length: 8, increment: 10 };

export function build(session: Session, values: With<'NLRECS' | 'RECSIZE'>, open: OpenTarget): Svc {
  return copy(session, values, madeUp(session, values), open, 'WRITTEN');
}

/** The file's own record length and key are the defaults. */
export function* buildVsam(session: Session, values: With<'NLRECS'>): Svc {
  const target = yield* openVsamOutput(session, values);
  const { maximumRecordBytes, keyOffset, keyLength } = target.acb.attributes;
  const key = keyLength > 0 ? { KEYLOC: keyOffset + 1, KEYLEN: keyLength } : {};
  const open: OpenTarget = function* () {
    return { ...target, *close(): Svc {} };
  };
  const work = function* (): Svc {
    yield* build(session, { RECSIZE: maximumRecordBytes, ...key, ...values } as With<'NLRECS' | 'RECSIZE'>, open);
  };
  yield* using(target, work());
}

function madeUp(session: Session, values: With<'NLRECS' | 'RECSIZE'>): Source {
  const { NLRECS: count, RECSIZE: length, KEYLOC, KEYLEN, INCR } = values;
  if (count === 'ALL') throw invalid('NLRECS MUST BE A NUMBER');
  const keyed = (KEYLOC ?? KEYLEN ?? INCR) !== undefined;
  const keyOffset = (KEYLOC ?? 1) - 1;
  const keyLength = KEYLEN ?? DEFAULT_KEY.length;
  const step = INCR ?? DEFAULT_KEY.increment;
  if (keyed && keyOffset + keyLength > length) throw invalid(`THE KEY DOES NOT FIT A RECORD OF ${length} BYTES`);
  const highest = BigInt(count) * BigInt(step);
  if (keyed && String(highest).length > keyLength) {
    throw invalid(`THE LAST KEY, ${highest}, HAS MORE THAN ${keyLength} DIGITS`);
  }
  const record = Buffer.alloc(length);
  const fill = filler(session, values.FILLCHAR);
  const records = function* (): Iterable<Buffer> {
    for (let number = 1; number <= count; number++) {
      fill(record);
      if (keyed) session.vse.codepage.encodeInto(zeroPadded(number * step, keyLength), record, keyOffset, keyLength);
      yield record;
    }
  };
  return listed({ recfm: 'F', longest: length }, records());
}

function filler(session: Session, kind: Values['FILLCHAR']): (record: Buffer) => void {
  if (kind === 'RAND') {
    // Xorshift, so that a job makes the same records every time.
    let state = 0x2545f491;
    return (record) =>
      record.forEach((_, index) => {
        state ^= state << 13;
        state ^= state >>> 17;
        record[index] = state ^= state << 5;
      });
  }
  const everyByte = (): Buffer => Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const pattern =
    kind === undefined ? BLANK : kind === 'BIN' ? everyByte() : session.bytesOf(kind === 'AN' ? ALPHANUMERIC : kind);
  return (record) => void record.fill(pattern);
}
