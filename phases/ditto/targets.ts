// Where the records of a copy or a print go.
import { type Acb, Feedback, type FileSpec, type Recfm, type Rpl, type Svc, VsamRc } from '../../src/api/index.js';
import type { Values } from './keywords.js';
import { invalid } from './messages.js';
import { printRecord } from './record-print.js';
import type { Session } from './session.js';
import { CARD_BYTES, clusterOf, LENGTH_FIELD_BYTES, longestRecord, memberPath, type Shape } from './sources.js';
import { closeVsam, openFailure, requestFailure } from './vsam-errors.js';

/** Of a file whose records may have any length that a block allows, so that the device has to choose the limit. */
const UNKNOWN_LENGTH = 32756;

export interface Target {
  /** The lengths that a record may have. */
  readonly shortest: number;
  readonly longest: number;
  /** `number` is the record's place in the input, and `slot` its slot there if it had one. */
  put(record: Buffer, number: number, slot?: number): Svc;
  /** Runs when all records are put, and not after a failure. */
  complete?(): Svc;
  close(): Svc;
}

/** `first` is the first record, if there is one. */
export type OpenTarget = (session: Session, values: Values, shape: Shape, first?: Buffer) => Svc<Target>;

export const openPrinter: OpenTarget = function* (session, { FORMAT }) {
  yield* session.startListing();
  return {
    shortest: 0,
    longest: Infinity,
    put: (record, number, slot) => {
      const heading = `REC ${number}${slot === undefined ? '' : ` SLOT ${slot}`} DATA LEN ${record.length}`;
      return printRecord(session, FORMAT, heading, record);
    },
    *close(): Svc {},
  };
};

export const openPunch: OpenTarget = function* ({ vse }) {
  return { shortest: 0, longest: CARD_BYTES, put: (record) => vse.punch(record), *close(): Svc {} };
};

export const openNewMember: OpenTarget = function* ({ vse }, { MEMBEROUT = '', LIBOUT, REPLACE }) {
  const [sublibrary, name] = memberPath(MEMBEROUT, LIBOUT, 'LIBOUT');
  const records: Buffer[] = [];
  return {
    shortest: 0,
    longest: CARD_BYTES,
    *put(record): Svc {
      records.push(Buffer.from(record));
    },
    *complete(): Svc {
      yield* vse.library.catalog(sublibrary, name, { format: 'records', records }, { replace: REPLACE === 'YES' });
    },
    *close(): Svc {},
  };
};

/** Records whose lengths may vary are taken to be as long as the first, unless they can be padded to the longest. */
function fixedLength({ settings }: Session, { RECSIZE }: Values, shape: Shape, first: Buffer | undefined): number {
  const padded = (settings.PAD ?? 'OFF') !== 'OFF' && shape.longest < UNKNOWN_LENGTH;
  if (shape.recfm[0] === 'F' || RECSIZE !== undefined || padded) return shape.longest;
  return first?.length || CARD_BYTES;
}

/** Without RECFMOUT the output has the kind of records of the input, and is blocked if a block size is given. */
function formatOf(session: Session, values: Values, shape: Shape, first: Buffer | undefined): FileSpec {
  const { RECFMOUT, BLKSIZE, BLKFACTOR } = values;
  const blocked = BLKSIZE !== undefined || BLKFACTOR !== undefined;
  const inherited: Recfm = shape.recfm === 'F' && blocked ? 'FB' : shape.recfm === 'V' ? 'VB' : shape.recfm;
  const recfm = RECFMOUT ?? inherited;
  if (BLKSIZE !== undefined && BLKFACTOR !== undefined) throw invalid('GIVE BLKSIZE OR BLKFACTOR, NOT BOTH');
  if (BLKFACTOR !== undefined && recfm !== 'FB') throw invalid('BLKFACTOR IS FOR RECFMOUT=FB');
  if (recfm[0] === 'F') {
    const own = fixedLength(session, values, shape, first);
    const recordBytes = recfm === 'F' && values.RECSIZE === undefined ? (BLKSIZE ?? own) : own;
    return { recfm, recordBytes, blockBytes: BLKSIZE ?? (BLKFACTOR && BLKFACTOR * recordBytes) };
  }
  if (recfm.endsWith('S')) return { recfm, recordBytes: shape.longest + LENGTH_FIELD_BYTES, blockBytes: BLKSIZE };
  const known = shape.longest < UNKNOWN_LENGTH || shape.recfm[0] === 'F';
  if (recfm === 'U') return { recfm, blockBytes: BLKSIZE ?? (known ? shape.longest : undefined) };
  const fits = known && (BLKSIZE === undefined || shape.longest + 2 * LENGTH_FIELD_BYTES <= BLKSIZE);
  return { recfm, recordBytes: fits ? shape.longest + LENGTH_FIELD_BYTES : undefined, blockBytes: BLKSIZE };
}

function* openFile({ vse }: Session, spec: FileSpec): Svc<Target> {
  const file = yield* vse.sam.openOutput(spec);
  const longest = longestRecord(file.format);
  const shortest = file.format.recfm[0] === 'F' ? longest : 0;
  return { shortest, longest, put: (record) => file.put(record), close: file.close };
}

export const openNewSequential: OpenTarget = (session, values, shape, first) =>
  openFile(session, { ...formatOf(session, values, shape, first), filename: values.FILEOUT, unit: values.OUTPUT });

/** Where the tape is. It gets labels if FILEOUT names a TLBL statement. */
export const openNewTapeFile: OpenTarget = (session, values, shape, first) => {
  const { FILEOUT: filename, OUTPUT: unit } = values;
  const format = formatOf(session, values, shape, first);
  const blockBytes = format.blockBytes ?? (format.recfm === 'U' ? shape.longest : undefined);
  return openFile(session, {
    ...format,
    blockBytes,
    filename,
    unit,
    labels: filename ? 'STD' : 'NO',
    rewind: 'NOREWIND',
  });
};

export function* openVsamOutput(session: Session, values: Values, shape?: Shape): Svc<Target & { readonly acb: Acb }> {
  const { vsam } = session.vse;
  const acb = yield* vsam.open(values.FILEOUT ?? '', { output: true, reset: values.REUSE === 'YES' });
  if (!acb.isOpen) throw openFailure(acb);
  // Share options 2 to 4 allow both OPENs, and the copy would go on reading what it has just written.
  if (shape?.cluster === clusterOf(acb)) {
    yield* closeVsam(session, acb);
    throw invalid(`FILEIN AND FILEOUT ARE BOTH ${shape.cluster}`);
  }
  const { organization, maximumRecordBytes: longest, averageRecordBytes, keyOffset, keyLength } = acb.attributes;
  const padded = (session.settings.PAD ?? 'OFF') !== 'OFF' && averageRecordBytes === longest;
  const numbered = organization === 'RRDS' || organization === 'VRDS';
  const rpl = vsam.rpl(acb);
  // A file that has records already takes keys in any order.
  const direct = organization === 'KSDS' && !acb.loading;
  return {
    acb,
    shortest: organization === 'RRDS' || padded ? longest : 0,
    longest,
    *put(record, number, slot): Svc {
      const rrn = numbered ? slot : undefined;
      let rc = yield* rpl.put(record, { direct, rrn });
      const duplicate = rc === VsamRc.logicalError && rpl.feedback === Feedback.duplicate;
      if (duplicate && values.REPLACE === 'YES' && !acb.loading) {
        const key = record.subarray(keyOffset, keyOffset + keyLength);
        rc = yield* replace(rpl, record, numbered ? { rrn: rrn ?? number } : { key });
      }
      if (rc !== VsamRc.done) throw requestFailure(acb, rpl, `PUT (RECORD ${number})`, rc);
    },
    close: () => closeVsam(session, acb),
  };
}

function* replace(rpl: Rpl, record: Buffer, place: { key?: Buffer; rrn?: number }): Svc<number> {
  return (yield* rpl.get({ ...place, update: true })) || (yield* rpl.put(record, { update: true }));
}
