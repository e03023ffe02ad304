// LVTOC lists the VTOC of the disk on SYS004: on SYS005 if that is a printer, and otherwise on SYSLST.
import {
  defineMessages,
  type Disk,
  type Extent,
  type FileLabel,
  formatDate,
  formatTime,
  type JulianDate,
  type Macros,
  Organization,
  type Svc,
  type VtocContent,
  VtocError,
  zeroPadded,
} from '../../src/api/index.js';

const MESSAGES = defineMessages({
  refused: {
    id: 'EMU6101I',
    text: 'NO VTOC LISTED: {reason}',
    cause: 'LVTOC takes no PARM, and needs an initialized disk on SYS004.',
    action: 'Give // ASSGN SYS004,DISK,VOL=volser,SHR before the EXEC statement.',
  },
});

const FAILED = 8;
const ORGANIZATIONS: Readonly<Record<number, string>> = {
  [Organization.sequential]: 'SAM',
  [Organization.direct]: 'DAM',
  [Organization.partitioned]: 'PDS',
  [Organization.vsam]: 'VSAM',
};

const dateText = ({ year, day }: JulianDate): string => `${year}/${zeroPadded(day, 3)}`;

function limits({ geometry: { type } }: Disk, { start, count }: Extent): string {
  const place = (at: number): string =>
    type.architecture === 'ckd' ? `${Math.floor(at / type.heads)}/${zeroPadded(at % type.heads, 2)}` : String(at);
  return [place(start), place(start + count - 1), start, count].map((field) => String(field).padStart(10)).join('');
}

function fileLines(disk: Disk, file: FileLabel): string[] {
  const fields = [
    file.fileId.padEnd(44),
    file.volser.padEnd(6),
    String(file.volumeSequence).padStart(3),
    dateText(file.created),
    dateText(file.expires),
    `${ORGANIZATIONS[file.organization] ?? 'UN'}${file.secured ? '*' : ''}`.padEnd(5),
  ].join(' ');
  if (file.extents.length === 0) return [fields];
  return file.extents.map(
    (extent, index) =>
      `${(index === 0 ? fields : '').padEnd(fields.length)}${String(index).padStart(4)}${limits(disk, extent)}`,
  );
}

function report(disk: Disk, { extent, files, freeExtents, unusedLabels }: VtocContent, now: number): string[] {
  const { type, size } = disk.geometry;
  const [units, sizeUnits] = type.architecture === 'ckd' ? ['TRACKS', 'CYLINDERS'] : ['BLOCKS', 'BLOCKS'];
  const limitsHeading = ['BEGIN', 'END', 'RELATIVE', units].map((heading) => heading.padStart(10)).join('');
  const map = [
    { what: '*** VOLUME LABEL ***', extent: { start: 0, count: type.architecture === 'ckd' ? 1 : 2 } },
    { what: '*** VTOC ***', extent },
    ...files.flatMap((file) => file.extents.map((each) => ({ what: file.fileId, extent: each }))),
    ...freeExtents.map((each) => ({ what: '*** FREE SPACE ***', extent: each })),
  ].sort((a, b) => a.extent.start - b.extent.start);
  const free = freeExtents.reduce((sum, { count }) => sum + count, 0);
  return [
    `VTOC OF VOLUME ${disk.volser} ON ${disk.cuu}   ${type.name} WITH ${size} ${sizeUnits}   ${formatDate(now)} ${formatTime(now)}`,
    '',
    `${'FILE ID'.padEnd(44)} SERIAL SEQ CREATED  EXPIRES  TYPE  EXT${limitsHeading}`,
    ...files.toSorted((a, b) => (a.fileId < b.fileId ? -1 : 1)).flatMap((file) => fileLines(disk, file)),
    '',
    `${'EXTENTS IN ORDER'.padEnd(44)}${limitsHeading}`,
    ...map.map((entry) => `${entry.what.padEnd(44)}${limits(disk, entry.extent)}`),
    '',
    `${files.length} FILES, ${unusedLabels} UNUSED LABELS, ${free} OF ${disk.capacity} ${units} FREE`,
  ];
}

function* refuse(vse: Macros, reason: string): Svc<number> {
  yield* vse.tell(MESSAGES.refused({ reason: reason.toUpperCase() }));
  return FAILED;
}

export default function* (vse: Macros): Svc<number> {
  const disk = vse.disk.at('SYS004');
  if (vse.parm) return yield* refuse(vse, `PARM='${vse.parm}' is not supported`);
  if (!disk) return yield* refuse(vse, 'SYS004 is not assigned to a disk');
  let lines: string[];
  try {
    lines = report(disk, yield* disk.readVtoc(), vse.timeOfDay);
  } catch (error) {
    if (error instanceof VtocError) return yield* refuse(vse, error.message);
    throw error;
  }
  const printer =
    vse.disk.device('SYS005')?.deviceClass === 'printer' && (yield* vse.sam.openOutput({ unit: 'SYS005' }));
  for (const line of lines) yield* printer ? printer.put(vse.codepage.encode(line || ' ')) : vse.print(line);
  return 0;
}
