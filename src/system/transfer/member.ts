// A library member as the other end of a transfer. An import replaces it, whole or not at all.
import { RECORD_BYTES } from '../../access/library/format.js';
import { Library } from '../../access/library/library.js';
import { isMemberName, isSublibraryName } from '../../access/library/names.js';
import { HostError } from '../../machine/errors.js';
import { isEndOfData } from '../../supervisor/io/records.js';
import type { Task } from '../../supervisor/task.js';
import type { RecordShape, TargetKind, TransferOptions } from './target.js';

const CARDS: RecordShape = { shortest: RECORD_BYTES, longest: RECORD_BYTES };
const BYTES: RecordShape = { shortest: 0, longest: Infinity, stream: true };

function locate(
  task: Task,
  { member: given = '' }: TransferOptions,
): { library: Library; sublibrary: string; member: string; what: string } {
  const parts = given.toUpperCase().split('.');
  const member = parts.slice(2).join('.');
  if (!isSublibraryName(parts.slice(0, 2).join('.')) || !isMemberName(member)) {
    throw new HostError(`--member ${given}: expected LIB.SUB.NAME.TYPE, with up to 7, 8, 8 and 8 letters and digits`);
  }
  return { library: new Library(task, parts[0]), sublibrary: parts[1], member, what: `member ${parts.join('.')}` };
}

export const MEMBER: TargetKind = {
  options: ['byteString'],

  *forImport(task, options) {
    const { library, sublibrary, member, what } = locate(task, options);
    const old = yield* library.find(sublibrary, member);
    const format = options.byteString || /\.(?:DUMP|PHASE)$/.test(member) ? 'bytes' : 'records';
    let sysiptData = old?.sysiptData ?? false;
    return {
      what,
      shape: format === 'bytes' ? BYTES : CARDS,
      *examine(records) {
        for (const record of records) {
          sysiptData ||= format === 'records' && member.endsWith('.PROC') && isEndOfData(record);
        }
      },
      *fill(records) {
        yield* library.catalog(sublibrary, member, { format, records }, { replace: true, sysiptData });
      },
    };
  },

  *forExport(task, options) {
    const { library, sublibrary, member, what } = locate(task, options);
    const info = yield* library.find(sublibrary, member);
    if (!info) throw new HostError(`there is no ${what}`);
    const { format, size } = info;
    return {
      what,
      shape: format === 'bytes' ? BYTES : CARDS,
      records: format === 'bytes' ? undefined : size,
      drain: (take) => library.scan(sublibrary, member, take),
    };
  },
};
