// The content of a member, written and read a piece at a time.
import type { Svc, Task } from '../../supervisor/task.js';
import type { Entry } from './directory.js';
import { BLOCK_BYTES, checksum, EMPTY_CHECKSUM, packRecord, RECORD_BYTES, type Run, unpackRecords } from './format.js';
import { LibraryError } from './names.js';
import type { LibraryStore } from './store.js';

export interface MemberContent {
  /** Records of up to 80 bytes, which are padded with blanks; or the pieces of one byte string. */
  readonly format: 'records' | 'bytes';
  readonly records: Iterable<Buffer>;
}

type Stored = Pick<Entry, 'byteString' | 'size' | 'storedBytes' | 'checksum' | 'runs'>;

const PIECE_BYTES = 32 * BLOCK_BYTES;
const READ_BYTES = 1024 * BLOCK_BYTES;
const LONGEST_MEMBER = 0x7fff_ffff;

export function* writeContent(task: Task, store: LibraryStore, { format, records }: MemberContent): Svc<Stored> {
  const runs: Run[] = [];
  const stored = { byteString: format === 'bytes', size: 0, storedBytes: 0, checksum: EMPTY_CHECKSUM, runs };
  const piece = Buffer.allocUnsafe(PIECE_BYTES + 1 + RECORD_BYTES);
  let filled = 0;
  const flush = function* (length: number): Svc {
    stored.storedBytes += length;
    if (stored.storedBytes > LONGEST_MEMBER) throw new LibraryError('full', 'a member holds at most 2 gigabytes');
    stored.checksum = checksum(piece.subarray(0, length), stored.checksum);
    yield* store.write(task, piece.subarray(0, length), runs);
    filled = piece.copy(piece, 0, length, filled);
  };
  for (const record of records) {
    if (stored.byteString) {
      stored.size += record.length;
      for (let done = 0; done < record.length;) {
        const copied = record.copy(piece, filled, done);
        done += copied;
        filled += copied;
        if (filled >= PIECE_BYTES) yield* flush(PIECE_BYTES);
      }
      continue;
    }
    stored.size++;
    if (record.length > RECORD_BYTES) {
      throw new LibraryError(
        'invalid',
        `record ${stored.size} has ${record.length} bytes, and a member takes ${RECORD_BYTES}`,
      );
    }
    filled = packRecord(record, piece, filled);
    if (filled >= PIECE_BYTES) yield* flush(PIECE_BYTES);
  }
  yield* flush(filled);
  return stored;
}

/** Damage in a long member shows only at its end, after its records have been handed over. */
export function* readContent(task: Task, store: LibraryStore, entry: Entry, take: (record: Buffer) => void): Svc {
  let [sum, rest]: [number, Buffer] = [EMPTY_CHECKSUM, Buffer.alloc(0)];
  for (let at = 0; at < entry.storedBytes; at += READ_BYTES) {
    const piece = yield* store.read(task, entry, at, READ_BYTES);
    sum = checksum(piece, sum);
    if (entry.byteString) take(piece);
    else {
      const stored = Buffer.concat([rest, piece]);
      rest = stored.subarray(unpackRecords(stored, take));
    }
  }
  store.verify(entry, sum);
}
