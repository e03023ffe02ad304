// A backup file, format version 1: variable blocked records, each of which starts with its kind.
//
//   FILE_RECORD   then for each library a LIBRARY_RECORD, for each of its sublibraries a SUBLIBRARY_RECORD, and for
//                 each of its members a MEMBER_RECORD and data records (the kind, and up to 8,000 bytes)
//   an end record (the kind alone), without which the file is taken to be cut short
import {
  chars,
  flag,
  layout,
  LibraryError,
  type SamInput,
  type SamOutput,
  type Svc,
  u16,
  u32,
  u8,
  unsigned,
} from '../../src/api/index.js';
import type { LibrarySource, MemberAttributes, MemberSource, SublibrarySource } from './deposit.js';
import type { Level } from './names.js';

const VERSION = 1;
const EYE_CATCHER = 'LIBRBKUP';
const LEVELS: readonly Level[] = ['LIBRARY', 'SUBLIBRARY', 'MEMBER'];
const Kind = { file: 1, library: 2, sublibrary: 3, member: 4, data: 5, end: 6 } as const;
const DATA_BYTES = 8000;
const CARD_BYTES = 80;
export const BACKUP_FORMAT = { recfm: 'VB', recordBytes: DATA_BYTES + 5, blockBytes: 32_100 } as const;

const FILE_RECORD = layout(36, {
  kind: u8(0),
  eyeCatcher: chars(1, 8),
  version: u16(9),
  /** What the BACKUP command named: an index into LEVELS. */
  level: u8(11),
  id: chars(12, 16),
  created: unsigned(28, 6),
});
const LIBRARY_RECORD = layout(10, { kind: u8(0), name: chars(1, 8), mostExtents: u8(9) });
const SUBLIBRARY_RECORD = layout(10, { kind: u8(0), name: chars(1, 8), reuseImmediate: flag(9, 0x80) });
const MEMBER_RECORD = layout(42, {
  kind: u8(0),
  name: chars(1, 8),
  type: chars(9, 8),
  lockId: chars(17, 8),
  byteString: flag(25, 0x80),
  sysiptData: flag(25, 0x40),
  created: unsigned(26, 6),
  updated: unsigned(32, 6),
  bytes: u32(38),
});

export interface BackupHeader {
  readonly id: string;
  readonly level: Level;
  readonly created: number;
}

export interface SavedLibrary extends LibrarySource {
  readonly name: string;
}

export class BackupWriter {
  constructor(private readonly file: SamOutput) {}

  header({ id, level, created }: BackupHeader): Svc {
    const values = {
      kind: Kind.file,
      eyeCatcher: EYE_CATCHER,
      version: VERSION,
      level: LEVELS.indexOf(level),
      id,
      created,
    };
    return this.file.put(FILE_RECORD.build(values));
  }

  library(name: string, mostExtents: number): Svc {
    return this.file.put(LIBRARY_RECORD.build({ kind: Kind.library, name, mostExtents }));
  }

  sublibrary({ name, reuse }: Omit<SublibrarySource, 'members'>): Svc {
    return this.file.put(
      SUBLIBRARY_RECORD.build({ kind: Kind.sublibrary, name, reuseImmediate: reuse === 'IMMEDIATE' }),
    );
  }

  *member(member: MemberAttributes, records: readonly Buffer[]): Svc {
    const bytes = Buffer.concat(records);
    yield* this.file.put(
      MEMBER_RECORD.build({ ...member, kind: Kind.member, byteString: member.format === 'bytes', bytes: bytes.length }),
    );
    for (let at = 0; at < bytes.length; at += DATA_BYTES) {
      yield* this.file.put(Buffer.concat([Buffer.of(Kind.data), bytes.subarray(at, at + DATA_BYTES)]));
    }
  }

  *close(): Svc {
    yield* this.file.put(Buffer.of(Kind.end));
    yield* this.file.close();
  }
}

/** Nothing if the file is empty, as the one behind the last on a tape is. */
export function* readBackupHeader(file: SamInput): Svc<BackupHeader | undefined> {
  const record = yield* file.get();
  if (!record) return undefined;
  const fields = record.length >= FILE_RECORD.byteLength ? FILE_RECORD.read(record) : undefined;
  if (fields?.eyeCatcher !== EYE_CATCHER) {
    throw new LibraryError('invalid', 'the tape file is not a backup that this librarian wrote');
  }
  if (fields.version > VERSION) {
    throw new LibraryError('invalid', `the backup has format version ${fields.version}, from a later release`);
  }
  return { ...fields, level: LEVELS[fields.level] ?? 'MEMBER' };
}

const damaged = (what: string): LibraryError => new LibraryError('invalid', `the backup ${what}; nothing is restored`);

/** Reads to the end, so that a file that is cut short is known before anything is replaced. Only wanted members keep their data. */
export function* readBackup(file: SamInput, wanted: (qualifiedName: string) => boolean): Svc<SavedLibrary[]> {
  type Growing = Omit<SublibrarySource, 'members'> & { members: MemberSource[] };
  const libraries: (Omit<SavedLibrary, 'sublibraries'> & { sublibraries: Growing[] })[] = [];
  for (let record; (record = yield* file.get());) {
    const library = libraries.at(-1);
    const sublibrary = library?.sublibraries.at(-1);
    const is = (kind: number, { byteLength }: { byteLength: number }): boolean =>
      record[0] === kind && record.length >= byteLength;
    if (record[0] === Kind.end) return libraries;
    if (is(Kind.library, LIBRARY_RECORD)) {
      libraries.push({ ...LIBRARY_RECORD.read(record), sublibraries: [] });
    } else if (library && is(Kind.sublibrary, SUBLIBRARY_RECORD)) {
      const { name, reuseImmediate } = SUBLIBRARY_RECORD.read(record);
      library.sublibraries.push({ name, reuse: reuseImmediate ? 'IMMEDIATE' : 'AUTOMATIC', members: [] });
    } else if (library && sublibrary && is(Kind.member, MEMBER_RECORD)) {
      const fields = MEMBER_RECORD.read(record);
      const keep = wanted([library.name, sublibrary.name, fields.name, fields.type].join('.'));
      sublibrary.members.push(yield* readMember(file, fields, keep));
    } else throw damaged('has a record out of place');
  }
  throw damaged('is cut short');
}

function* readMember(file: SamInput, fields: ReturnType<typeof MEMBER_RECORD.read>, keep: boolean): Svc<MemberSource> {
  const pieces: Buffer[] = [];
  for (let left = fields.bytes; left > 0;) {
    const record = yield* file.get();
    if (record?.[0] !== Kind.data || record.length !== 1 + Math.min(left, DATA_BYTES)) {
      throw damaged(`is cut short in member ${fields.name}.${fields.type}`);
    }
    if (keep) pieces.push(Buffer.from(record.subarray(1)));
    left -= record.length - 1;
  }
  return {
    ...fields,
    format: fields.byteString ? 'bytes' : 'records',
    updated: fields.updated || undefined,
    lockId: fields.lockId || undefined,
    *records() {
      return fields.byteString ? pieces : cardsIn(pieces);
    },
  };
}

function* cardsIn(pieces: readonly Buffer[]): Iterable<Buffer> {
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += CARD_BYTES) yield piece.subarray(at, at + CARD_BYTES);
  }
}
