// The records that REPRO and PRINT read: those of INFILE that lie between the delimiters.
import {
  type Acb,
  type Codepage,
  Feedback,
  hexBytes,
  type Recfm,
  type RecordFormat,
  type Rpl,
  type Svc,
  type VsamFileAttributes,
  VsamRc,
  type VsamSearch,
} from '../../../src/api/index.js';
import { type Arguments, keyBytes } from '../frame/arguments.js';
import { CommandFailure, type Parameter, ParameterFault } from '../frame/command.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, requestFailure } from './open-files.js';
import { environmentOf } from './parameters.js';

const CARD_BYTES = 80;
export const LENGTH_FIELD_BYTES = 4;

/** Without the length field of a variable record. */
export function longestRecord({ recfm, recordBytes, blockBytes }: RecordFormat): number {
  return recfm === 'U' ? blockBytes : recordBytes - (recfm.startsWith('V') ? LENGTH_FIELD_BYTES : 0);
}

const delimiter = (name: string, short: string, takes: 'key' | 'number', help: string): Parameter => ({
  name,
  abbreviations: short ? [short] : [],
  takes,
  group: name.startsWith('FROM') || name === 'SKIP' ? 'start' : 'end',
  help,
});

export const DELIMITERS: readonly Parameter[] = [
  delimiter('FROMKEY', 'FKEY', 'key', 'Start at this key, or the next higher one; it may be generic'),
  delimiter('FROMADDRESS', 'FADDR', 'number', 'Start at the record with this RBA'),
  delimiter('FROMNUMBER', 'FNUM', 'number', 'Start at this relative record number'),
  delimiter('SKIP', '', 'number', 'Pass over so many records'),
  delimiter('TOKEY', 'TKEY', 'key', 'End with this key; it may be generic'),
  delimiter('TOADDRESS', 'TADDR', 'number', 'End with the record that holds this RBA'),
  delimiter('TONUMBER', 'TNUM', 'number', 'End with this relative record number'),
  delimiter('COUNT', '', 'number', 'End after so many records'),
];

type Addressing = 'KEY' | 'ADDRESS' | 'NUMBER';

const startOf = (args: Arguments): string | undefined => args.oneOf('FROMKEY', 'FROMADDRESS', 'FROMNUMBER');
const endOf = (args: Arguments): string | undefined => args.oneOf('TOKEY', 'TOADDRESS', 'TONUMBER');
const addressingOf = (keyword: string): Addressing => keyword.replace(/^(FROM|TO)/, '') as Addressing;

export function validateDelimiters(args: Arguments): void {
  const start = startOf(args);
  const end = endOf(args);
  if (!start || !end) return;
  const fault = (text: string): ParameterFault =>
    new ParameterFault(MESSAGES.conflict({ text }), args.get(end) ?? args);
  if (addressingOf(start) !== addressingOf(end)) throw fault(`${end} CANNOT BE USED WITH ${start}`);
  if (Number(args.number(end)) < Number(args.number(start))) throw fault(`${end} IS LOWER THAN ${start}`);
}

export const readsCards = (args: Arguments): boolean => args.text('INFILE') === 'SYSIPT';

export interface Source {
  readonly name: string;
  readonly longest: number;
  /** The format of a sequential file that would hold these records. */
  readonly recfm: Recfm;
  /** Of a VSAM file: what it is, and where the last record lies. */
  readonly vsam?: { readonly attributes: VsamFileAttributes; readonly rpl: Rpl; readonly addressing: Addressing };
  /** The place of the last record among those read, from 1. */
  readonly number: number;
  /** The record is valid until the next call. */
  next(): Svc<Buffer | undefined>;
}

type File = Omit<Source, 'number'>;

export function* openSource(files: OpenFiles, args: Arguments, input: Arguments): Svc<Source> {
  const { text: filename, password } = input.values[0];
  const keyword = startOf(args) ?? endOf(args);
  let file: File;
  if (isVsam(files, input)) {
    const access = keyword && addressingOf(keyword) === 'ADDRESS' ? 'ADR' : undefined;
    file = yield* vsamFile(files, yield* files.vsam(filename, { password, access }), args);
  } else if (keyword) {
    throw new CommandFailure(MESSAGES.wrongDelimiter({ keyword, reason: `${filename} IS A SEQUENTIAL FILE` }));
  } else {
    file = readsCards(args) ? cardFile(files, input) : yield* samFile(files, input);
  }
  const skip = args.number('SKIP') ?? 0;
  const last = skip + (args.number('COUNT') ?? Infinity);
  const source = {
    ...file,
    number: 0,
    *next(): Svc<Buffer | undefined> {
      return source.number++ < last ? yield* file.next() : undefined;
    },
  };
  while (source.number < skip) {
    if (!(yield* source.next())) throw new CommandFailure(MESSAGES.noStart({ name: file.name, keyword: 'SKIP' }));
  }
  return source;
}

/** A VSAM label with a record format stands for a SAM file in VSAM space. */
export function isVsam({ vse }: OpenFiles, file: Arguments): boolean {
  const label = vse.label(file.values[0].text);
  return label?.kind === 'DLBL' && label.code === 'VSAM' && !file.get('ENVIRONMENT')?.has('RECORDFORMAT');
}

function cardFile({ context }: OpenFiles, input: Arguments): File {
  const { recordBytes, blockBytes, recfm = 'F' } = environmentOf(input.get('ENVIRONMENT'));
  const longest = recordBytes ?? blockBytes ?? CARD_BYTES;
  if (longest > CARD_BYTES || recfm.startsWith('V')) {
    const reason = `A CARD IS ONE FIXED RECORD OF UP TO ${CARD_BYTES} BYTES`;
    throw new CommandFailure(MESSAGES.unsuitable({ keyword: 'THIS ENVIRONMENT', name: 'SYSIPT', reason }));
  }
  return {
    name: 'SYSIPT',
    longest,
    recfm: 'FB',
    *next() {
      return (yield* context.readData())?.subarray(0, longest);
    },
  };
}

function* samFile(files: OpenFiles, input: Arguments): Svc<File> {
  const file = yield* files.samInput(files.specOf(input, 'input'));
  const name = files.nameOf(input.values[0].text);
  return { name, longest: longestRecord(file.format), recfm: file.format.recfm, next: () => file.get() };
}

function* vsamFile({ vse }: OpenFiles, acb: Acb, args: Arguments): Svc<File> {
  const { attributes } = acb;
  const { name, organization, access, keyOffset } = attributes;
  const addressing = access !== 'KEY' ? 'ADDRESS' : organization === 'KSDS' ? 'KEY' : 'NUMBER';
  const start = startOf(args);
  const end = endOf(args);
  const keyword = start ?? end;
  if (keyword && addressingOf(keyword) !== addressing) {
    const reason = `THE RECORDS OF ${name} GO BY ${addressing}`;
    throw new CommandFailure(MESSAGES.wrongDelimiter({ keyword, reason }));
  }
  const [fromKey, toKey] = ['FROMKEY', 'TOKEY'].map((keyword) => keyOf(args, keyword, attributes, vse.codepage));
  const rpl = vse.vsam.rpl(acb);
  const search: VsamSearch = fromKey
    ? { key: fromKey, generic: fromKey.length < attributes.keyLength, greaterOrEqual: true }
    : { rba: args.number('FROMADDRESS'), rrn: args.number('FROMNUMBER'), greaterOrEqual: addressing === 'NUMBER' };
  const pointed = start ? yield* rpl.point(search) : VsamRc.done;
  if (start && pointed !== VsamRc.done) {
    const missing: number[] = [Feedback.endOfFile, Feedback.notFound, Feedback.badRba];
    throw pointed === VsamRc.logicalError && missing.includes(rpl.feedback)
      ? new CommandFailure(MESSAGES.noStart({ name, keyword: start }))
      : requestFailure(acb, rpl);
  }
  const lastRba = args.number('TOADDRESS') ?? Infinity;
  const lastRrn = args.number('TONUMBER') ?? Infinity;
  return {
    name,
    longest: attributes.maximumRecordBytes,
    recfm: organization === 'RRDS' ? 'FB' : attributes.cluster.attributes.spanned ? 'VBS' : 'VB',
    vsam: { attributes, rpl, addressing },
    *next() {
      const rc = yield* rpl.get();
      if (rc === VsamRc.logicalError && rpl.feedback === Feedback.endOfFile) return undefined;
      if (rc !== VsamRc.done) throw requestFailure(acb, rpl);
      const { record } = rpl;
      const pastKey = toKey !== undefined && toKey.compare(record, keyOffset, keyOffset + toKey.length) < 0;
      return pastKey || rpl.rba > lastRba || rpl.rrn > lastRrn ? undefined : record;
    },
  };
}

/** An asterisk behind a key only says that it is generic, as any short key is. */
function keyOf(
  args: Arguments,
  keyword: string,
  { keyLength }: VsamFileAttributes,
  codepage: Codepage,
): Buffer | undefined {
  const value = args.value(keyword);
  const key = value && keyBytes({ ...value, text: value.text.replace(/(?<=.)\*$/, '') }, codepage);
  if (key && key.length > keyLength) {
    throw new CommandFailure(MESSAGES.wrongDelimiter({ keyword, reason: `THE FILE'S KEYS HAVE ${keyLength} BYTES` }));
  }
  return key;
}

/** A key as it would be written in a command. */
export function keyText(key: Buffer, codepage: Codepage): string {
  const text = codepage.printable(key);
  return text === codepage.decode(key) ? `'${text}'` : `X'${hexBytes(key)}'`;
}
