// TMP and TLB: what a tape holds. Both start and end at its load point.
import {
  type JulianDate,
  readTapeLabel,
  type Svc,
  type TapeDrive,
  type TapeLabelContent,
  zeroPadded,
} from '../../src/api/index.js';
import { limitOf, type With } from './keywords.js';
import { MESSAGES, ReturnCode } from './messages.js';
import { printRecord } from './record-print.js';
import type { Session } from './session.js';
import { TapeWalk, withTape } from './tape-blocks.js';

const MILLION = 1_000_000;

export const dateText = (date: JulianDate | undefined): string =>
  date?.day ? `${date.year}/${zeroPadded(date.day, 3)}` : 'NONE';

export function mapTape(session: Session, values: With<'INPUT'>): Svc {
  return fromLoadPoint(session, values.INPUT, function* (tape) {
    const walk = new TapeWalk(tape, { NFILES: values.NFILES ?? 'EOT' });
    let sizes = { blocks: 0, shortest: 0, longest: 0, bytes: 0 };
    let files = 0;
    let total = 0;
    const summarize = function* (remark: string): Svc {
      const { blocks, shortest, longest, bytes } = sizes;
      yield* session.print(`FILE ${++files}: BLOCKS=${blocks} MIN=${shortest} MAX=${longest} BYTES=${bytes}${remark}`);
      total += bytes;
      sizes = { blocks: 0, shortest: 0, longest: 0, bytes: 0 };
    };
    for (let found; (found = yield* walk.next());) {
      if (found === 'tapemark') {
        yield* summarize('');
        continue;
      }
      const { length } = found;
      sizes.shortest = sizes.blocks++ === 0 ? length : Math.min(sizes.shortest, length);
      sizes.longest = Math.max(sizes.longest, length);
      sizes.bytes += length;
      const label = readTapeLabel(found);
      if (label) yield* printLabel(session, label, found);
      else if (walk.block <= limitOf(values.NLRECS, 0)) {
        yield* printRecord(session, values.FORMAT, `${walk.place} DATA LEN ${length}`, found);
      }
    }
    if (sizes.blocks > 0) yield* summarize(', NO TAPE MARK FOLLOWS');
    yield* session.print(`TAPE: FILES=${files} BLOCKS=${walk.blocks} BYTES=${total}`);
    if (walk.blocks > 0 || files > 0) yield* walk.report(session, 'MAPPED');
  });
}

export function listLabels(session: Session, values: With<'INPUT'>): Svc {
  return fromLoadPoint(session, values.INPUT, function* (tape) {
    if (tape.volser === undefined) {
      return yield* session.report(MESSAGES.unlabelled({ cuu: tape.cuu }), ReturnCode.warning);
    }
    for (let found; (found = yield* tape.read()) !== 'end';) {
      if (found === 'tapemark') continue;
      const label = readTapeLabel(found);
      if (label) yield* printLabel(session, label, found);
      else if ((yield* tape.control('FSF')) === 'end') return;
    }
  });
}

function fromLoadPoint(session: Session, unit: string, work: (tape: TapeDrive) => Svc): Svc {
  return withTape(session, unit, function* (tape) {
    yield* tape.control('REW');
    yield* session.startListing();
    yield* session.print(
      `* * * * Device 0${tape.cuu}, ${session.vse.disk.device(unit)?.type}, VOLSER=${tape.volser ?? 'none'}`,
    );
    yield* work(tape);
    yield* tape.control('REW');
  });
}

function* printLabel(session: Session, label: TapeLabelContent, block: Buffer): Svc {
  yield* session.print(session.vse.codepage.printable(block));
  const fields = Object.entries(fieldsOf(label)).filter(([, value]) => value !== undefined && value !== '');
  if (fields.length > 0) yield* session.print(`     ${fields.map(([name, value]) => `${name}=${value}`).join(' ')}`);
}

function fieldsOf({ id, volume, file, format }: TapeLabelContent): Record<string, string | number | undefined> {
  if (volume) return { VOLSER: volume.volser, OWNER: volume.owner };
  if (format) {
    const { recordFormat, blockAttribute, recordBytes, blockBytes, largeBlockBytes, jobAndStep } = format;
    const RECFM = recordFormat + blockAttribute.replace('R', 'BS');
    return {
      RECFM,
      RECSIZE: recordBytes,
      BLKSIZE: blockBytes || largeBlockBytes,
      JOB: jobAndStep.replace(/ +\//, '/'),
    };
  }
  if (!file?.created) return {};
  return {
    FILEID: file.fileId,
    VOLSER: file.volser,
    VOLSEQ: file.volumeSequence,
    FILESEQ: file.fileSequence,
    CREATED: dateText(file.created),
    EXPIRES: dateText(file.expires),
    BLOCKS: id === 'HDR1' ? undefined : (file.millionsOfBlocks ?? 0) * MILLION + (file.blocks ?? 0),
  };
}
