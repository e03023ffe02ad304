// DVT and PVT: the volume table of contents.
import {
  type Disk,
  type Extent,
  type FileLabel,
  hasExpired,
  NAMES,
  Organization,
  RecordFormatBits,
  type Svc,
} from '../../src/api/index.js';
import { deviceHeading, findDisk, headsOf } from './disk-records.js';
import type { Values, With } from './keywords.js';
import { invalid, MESSAGES, ReturnCode } from './messages.js';
import { scale } from './record-print.js';
import type { Session } from './session.js';
import { dateText } from './tape-map.js';

const ID_WIDTH = 44;
const ORGANIZATIONS = {
  SAM: Organization.sequential,
  DAM: Organization.direct,
  PAM: Organization.partitioned,
  VSAM: Organization.vsam,
};

/** One line of the list: an extent. */
interface Row {
  readonly name: string;
  readonly extent: Extent;
  readonly sequence?: number;
  readonly file?: FileLabel;
}

const byName = (one: Row, other: Row): number => NAMES.encode(one.name).compare(NAMES.encode(other.name));
const dayOf = ({ file }: Row): number => (file ? file.created.year * 1000 + file.created.day : 0);
const ORDERS: Record<NonNullable<Values['SORTBY']>, (one: Row, other: Row) => number> = {
  NAME: byName,
  EXTENT: (one, other) => one.extent.start - other.extent.start,
  DATE: (one, other) => dayOf(one) - dayOf(other) || byName(one, other),
};

export function* displayVtoc(session: Session, { INPUT, SORTBY = 'NAME', FILEID = '*' }: With<'INPUT'>): Svc {
  const disk = findDisk(session, INPUT);
  const vtoc = yield* disk.readVtoc();
  const chosen = ({ fileId }: FileLabel): boolean =>
    FILEID.endsWith('*') ? fileId.startsWith(FILEID.slice(0, -1)) : fileId === FILEID;
  const files = vtoc.files.filter(chosen);
  const rows: Row[] = files.flatMap((file) =>
    file.extents.map((extent, sequence) => ({ name: file.fileId, extent, sequence, file })),
  );
  rows.sort(ORDERS[SORTBY]);
  if (FILEID === '*') {
    rows.push({ name: '*** VTOC EXTENT ***', extent: vtoc.extent });
    rows.push(...vtoc.freeExtents.map((extent) => ({ name: '*** FREE EXTENT ***', extent })));
    if (SORTBY === 'EXTENT') rows.sort(ORDERS.EXTENT);
  }
  const ckd = headsOf(disk) !== undefined;
  const units = ckd ? 'tracks' : 'blocks';
  yield* session.startListing();
  yield* session.print(`${deviceHeading(disk)}, ${disk.capacity} ${units}`);
  yield* session.print(`--- File id --- sorted by ${SORTBY} `.padEnd(ID_WIDTH, '-') + ' Ext     Begin-end');
  const columns = ckd ? '  Cyl-hd   Cyl-hd  Reltrk  Tracks' : '   Block    Block   Start  Blocks';
  yield* session.print(`${scale(ID_WIDTH)} seq ${columns} Org  Recfm Recsize Blksize Created  Expires`);
  for (const row of rows) yield* session.print(lineOf(disk, row));
  const free = vtoc.freeExtents.reduce((sum, { count }) => sum + count, 0);
  yield* session.print(`${files.length} file(s) listed, ${free} free ${units}, ${vtoc.unusedLabels} free labels`);
}

function lineOf(disk: Disk, { name, extent: { start, count }, sequence, file }: Row): string {
  const heads = headsOf(disk);
  const right = (value: number | string, width: number): string => String(value).padStart(width);
  const place = (at: number): string =>
    heads ? right(Math.floor(at / heads), 6) + right(at % heads, 3) : right(at, 9);
  const extent =
    name.padEnd(ID_WIDTH) +
    right(sequence ?? '', 4) +
    place(start) +
    place(start + count - 1) +
    right(start, 8) +
    right(count, 8);
  if (!file) return extent;
  const organization = Object.entries(ORGANIZATIONS).find(([, bits]) => file.organization & bits)?.[0] ?? '';
  const format =
    recfmOf(file.recordFormat).padEnd(5) + right(file.recordBytes || '', 8) + right(file.blockBytes || '', 8);
  return `${extent} ${organization.padEnd(4)} ${format} ${dateText(file.created).padEnd(8)} ${dateText(file.expires)}`;
}

function recfmOf(bits: number): string {
  const { fixed, variable, blocked, spanned } = RecordFormatBits;
  const kind = bits & fixed ? (bits & variable ? 'U' : 'F') : bits & variable ? 'V' : '';
  return kind + (bits & blocked ? 'B' : '') + (bits & spanned ? 'S' : '');
}

export function* scratchFile(session: Session, { INPUT, SCRATCH: fileId }: With<'INPUT' | 'SCRATCH'>): Svc {
  const disk = findDisk(session, INPUT);
  const found = yield* disk.updateVtoc(function* (vtoc) {
    const file = vtoc.files.find((candidate) => candidate.fileId === fileId);
    if (file && file.organization & Organization.vsam) {
      throw invalid(`${fileId} IS VSAM SPACE, WHICH ONLY IDCAMS DELETES`);
    }
    if (file && disk.holdsSystemFiles && file.expires && !hasExpired(file.expires, Infinity)) {
      throw invalid(`${fileId} IS A PERMANENT FILE ON A VOLUME THAT THE RUNNING SYSTEM NEEDS`);
    }
    return yield* vtoc.scratch(fileId);
  });
  const message = MESSAGES.scratched({
    fileId,
    outcome: found ? 'SCRATCHED FROM' : 'IS NOT ON',
    volser: disk.volser ?? '',
  });
  yield* session.report(message, found ? ReturnCode.done : ReturnCode.warning);
}
