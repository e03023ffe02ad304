// Where the records of a copy or a print come from.
import {
  type Acb,
  Feedback,
  type FileSpec,
  OpenCode,
  type Recfm,
  type RecordFormat,
  type Svc,
  VsamRc,
} from '../../src/api/index.js';
import type { Values } from './keywords.js';
import { invalid } from './messages.js';
import type { Session } from './session.js';
import { closeVsam, openFailure, requestFailure } from './vsam-errors.js';

export const CARD_BYTES = 80;
/** Before a variable record. A file's format counts it, and RECSIZE does not. */
export const LENGTH_FIELD_BYTES = 4;

export const longestRecord = ({ recfm, recordBytes }: RecordFormat): number =>
  recordBytes - (recfm[0] === 'V' ? LENGTH_FIELD_BYTES : 0);

/** What is known of the records before they are read. */
export interface Shape {
  readonly recfm: Recfm;
  /** Without a length field. */
  readonly longest: number;
  /** Trailing blanks mean nothing, so a record may be padded with them. */
  readonly cards?: boolean;
  /** Of a VSAM file: the cluster that the records lie in. */
  readonly cluster?: string;
}

export interface Source {
  readonly shape: Shape;
  /** The slot of the latest record, if it is from a relative-record file. */
  readonly slot?: number;
  /** A view that is valid until the next call. */
  get(): Svc<Buffer | undefined>;
  close(): Svc;
}

export type OpenSource = (session: Session, values: Values) => Svc<Source>;

export const openCards: OpenSource = function* (session, { RECSIZE }) {
  return {
    shape: { recfm: 'F', longest: RECSIZE ?? CARD_BYTES, cards: true },
    *get(): Svc<Buffer | undefined> {
      return (yield* session.readData())?.subarray(0, RECSIZE);
    },
    close: () => session.skipData(),
  };
};

function* openFile({ vse }: Session, { RECFMIN, RECSIZE }: Values, spec: FileSpec): Svc<Source> {
  const variable = RECFMIN?.[0] === 'V';
  const recfm = RECFMIN ?? (RECSIZE === undefined ? undefined : 'FB');
  const file = yield* vse.sam.openInput({
    ...spec,
    recfm,
    recordBytes: RECSIZE && RECSIZE + (variable ? LENGTH_FIELD_BYTES : 0),
  });
  const { format } = file;
  return { shape: { recfm: format.recfm, longest: longestRecord(format) }, get: file.get, close: file.close };
}

export const openSequential: OpenSource = (session, values) =>
  openFile(session, values, { filename: values.FILEIN, unit: values.INPUT });

/** From where the tape is. Labels there are used, and checked if FILEIN names a TLBL statement. */
export const openTapeFile: OpenSource = (session, values) => {
  const { FILEIN: filename, INPUT: unit } = values;
  const label = filename === undefined ? undefined : session.vse.label(filename);
  if (filename !== undefined && label?.kind !== 'TLBL') throw invalid(`THERE IS NO TLBL STATEMENT FOR ${filename}`);
  return openFile(session, values, { filename, unit, rewind: 'NOREWIND' });
};

export const clusterOf = ({ attributes: { catalog, cluster } }: Acb): string => `${cluster.name} IN ${catalog}`;

export const openVsam: OpenSource = function* (session, { FILEIN = '', KEY, RECSIZE }) {
  const { vsam } = session.vse;
  const key = KEY === undefined ? undefined : session.bytesOf(KEY);
  const acb = yield* vsam.open(FILEIN);
  if (!acb.isOpen && acb.error === OpenCode.empty) return listed({ recfm: 'V', longest: CARD_BYTES }, []);
  if (!acb.isOpen) throw openFailure(acb);
  const { maximumRecordBytes: longest, organization, keyLength } = acb.attributes;
  const rpl = vsam.rpl(acb);
  let rc = key ? yield* rpl.point({ key, generic: key.length < keyLength, greaterOrEqual: true }) : VsamRc.done;
  const atEnd = (): boolean =>
    rc === VsamRc.logicalError && (rpl.feedback === Feedback.endOfFile || rpl.feedback === Feedback.notFound);
  return {
    shape: { recfm: organization === 'RRDS' ? 'F' : 'V', longest: RECSIZE ?? longest, cluster: clusterOf(acb) },
    get slot() {
      return organization === 'RRDS' || organization === 'VRDS' ? rpl.rrn : undefined;
    },
    *get(): Svc<Buffer | undefined> {
      if (rc === VsamRc.done) rc = yield* rpl.get();
      if (rc === VsamRc.done) return rpl.record;
      if (atEnd()) return undefined;
      throw requestFailure(acb, rpl, 'GET', rc);
    },
    close: () => closeVsam(session, acb),
  };
};

/** The sublibrary and the member, from the two operands or from the member's alone. */
export function memberPath(member: string, sublibrary: string | undefined, keyword: string): [string, string] {
  const parts = member.split('.');
  const own = parts.slice(0, -2).join('.');
  if ((own === '') === (sublibrary === undefined)) {
    throw invalid(`NAME THE SUBLIBRARY ONCE: IN ${keyword}, OR BEFORE THE MEMBER`);
  }
  return [sublibrary ?? own, parts.slice(-2).join('.')];
}

export const openMember: OpenSource = function* ({ vse }, { MEMBERIN = '', LIBIN, RECSIZE }) {
  const [sublibrary, name] = memberPath(MEMBERIN, LIBIN, 'LIBIN');
  const member = yield* vse.library.read([sublibrary], name);
  if (!member) throw invalid(`MEMBER ${name} IS NOT IN ${sublibrary}`);
  const longest = RECSIZE ?? CARD_BYTES;
  if (member.format === 'bytes') return listed({ recfm: 'V', longest }, pieces(Buffer.concat(member.records), longest));
  const records = member.records.map((record) => record.subarray(0, longest));
  return listed({ recfm: 'F', longest, cards: true }, records);
};

export function* pieces(bytes: Buffer, length: number): Iterable<Buffer> {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}

export function listed(shape: Shape, records: Iterable<Buffer>): Source {
  const iterator = records[Symbol.iterator]();
  return {
    shape,
    *get(): Svc<Buffer | undefined> {
      return iterator.next().value as Buffer | undefined;
    },
    *close(): Svc {},
  };
}

/** Takes blocks of unknown format apart into cards, if that is what they could be. */
export function asCards(source: Source): Source {
  if (source.shape.recfm !== 'U') return source;
  let rest: Buffer | undefined;
  return {
    shape: source.shape,
    *get(): Svc<Buffer | undefined> {
      const block = rest?.length ? rest : yield* source.get();
      if (!block || block.length % CARD_BYTES !== 0) return block;
      rest = block.subarray(CARD_BYTES);
      return block.subarray(0, CARD_BYTES);
    },
    close: () => source.close(),
  };
}
