// DLBL, EXTENT and TLBL: what a program will need to know to open a file.
import { CHAIN_TYPES, LibraryChains } from '../../access/library/chains.js';
import type { JulianDate } from '../../machine/calendar.js';
import type { DiskLabel, ExtentInformation, Label, TapeLabel } from '../../supervisor/labels.js';
import type { JobControl } from '../control.js';
import { Fault } from '../syntax/fault.js';
import {
  expected,
  isOmitted,
  itemsOf,
  logicalUnit,
  matching,
  number,
  oneOf,
  type Operand,
  operandsOf,
  optional,
  quoted,
  readKeywords,
  volser,
} from '../syntax/operands.js';
import { fullYear } from './job.js';
import { define, type StatementSpec } from './spec.js';

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

const HIGHEST_NUMBER = 2 ** 31 - 1;
const MOST_EXTENTS = 256;
export const EXTENT_WITHOUT_DLBL = 'EXTENT must follow a DLBL statement or another EXTENT';

/** Whatever is wrong in the operands is wrong label syntax. */
function labelSyntax<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof Fault && error.kind === 'statement' ? new Fault(error.message, error.at, 'label') : error;
    }
  };
}

function filename(operand: Operand): string {
  return matching(
    operand,
    /^[A-Z@#$][A-Z0-9@#$]{0,6}$/,
    'a filename of 1 to 7 letters and digits that starts with a letter',
  );
}

function parseDate(operand: Operand): { retentionDays?: number; date?: JulianDate } {
  const what = 'a number of days up to 9999, or a date as yyyy/ddd';
  const [first, day] = matching(operand, /^(?:\d{1,4}|(?:\d\d){1,2}\/\d{1,3})$/, what).split('/');
  if (day === undefined) return { retentionDays: Number(first) };
  if (Number(day) > 366) throw expected(what, operand);
  return { date: { year: fullYear(first), day: Number(day) } };
}

/** The operands that count by position, and the rest, which start at the first keyword. */
function split(text: string, positions: number): [(Operand | undefined)[], readonly Operand[]] {
  const operands = operandsOf(text, 1);
  const keywordAt = operands.findIndex((operand, index) => index > 0 && operand.keyword !== undefined);
  const count = Math.min(positions, keywordAt < 0 ? positions : keywordAt);
  const rest = operands.slice(count);
  // Commas may hold the place of operands that are left out, but a last one promises more.
  return [operands.slice(0, count), rest.filter((operand, index) => !isOmitted(operand) || index === rest.length - 1)];
}

function parseIdentity([name, id, date]: (Operand | undefined)[], longestId: number): Omit<TapeLabel, 'kind'> {
  return {
    filename: filename(name as Operand),
    fileId: optional(id, (operand) => quoted(operand, 'the file id', longestId).trimEnd().toUpperCase() || undefined),
    ...optional(date, parseDate),
  };
}

function parseDisposition(value: Operand): DiskLabel['disposition'] {
  const [open, close, abnormal, extra] = itemsOf(value);
  if (/^(?:SHR|MOD)$/.test(open.text)) {
    throw new Fault(
      `DISP=${open.text} is z/OS JCL; on VSE it is NEW or OLD, and SHAREOPTIONS rule the sharing`,
      open.offset,
    );
  }
  if (extra || isOmitted(value)) throw expected('DISP=(open,close,abnormal close)', extra ?? value);
  return {
    open: optional(open, (operand) => oneOf(operand, ['NEW', 'OLD'])),
    close: optional(close, (operand) => oneOf(operand, ['KEEP', 'DELETE', 'DATE'])),
    abnormal: optional(abnormal, (operand) => oneOf(operand, ['KEEP', 'DELETE'])),
  };
}

function parseRecords(value: Operand): DiskLabel['records'] {
  const [primary, secondary, extra] = itemsOf(value);
  if (extra) throw expected('RECORDS=(primary,secondary)', extra);
  return {
    primary: number(primary, 'a number of records', 1, HIGHEST_NUMBER),
    secondary: optional(secondary, (operand) => number(operand, 'a number of records', 0, HIGHEST_NUMBER)),
  };
}

function parseDlbl(text: string): { label: DiskLabel; catalogAt?: number } {
  const [positional, keywords] = split(text, 4);
  const { filename: file, fileId, retentionDays, date } = parseIdentity(positional, 44);
  const code = optional(positional[3], (operand) => oneOf(operand, ['SD', 'DA', 'VSAM', 'ISC', 'ISE'])) ?? 'SD';
  const label: Writable<DiskLabel> = { kind: 'DLBL', filename: file, fileId, retentionDays, date, code, extents: [] };
  readKeywords(keywords, {
    DSF: () => (label.dataSecured = true),
    'BLKSIZE=': (value) => (label.blockSize = number(value, 'a block size', 1, 65536)),
    'CISIZE=': (value) => (label.ciSize = number(value, 'a control interval size', 1, 32768)),
    'BUFSP=': (value) => (label.bufsp = number(value, 'a number of bytes', 0, 99_999_999)),
    'BUFND=': (value) => (label.bufnd = number(value, 'a number of buffers', 0, 32767)),
    'BUFNI=': (value) => (label.bufni = number(value, 'a number of buffers', 0, 32767)),
    'CAT=': (value) => (label.catalog = filename(value)),
    'DISP=': (value) => (label.disposition = parseDisposition(value)),
    'RECORDS=': (value) => (label.records = parseRecords(value)),
    'RECSIZE=': (value) => (label.recordSize = number(value, 'a record size', 1, 32767)),
  });
  const forVsam = keywords.find(({ keyword = '' }) => /^(?:BUF|CAT|DISP|REC)/.test(keyword));
  if (forVsam && code !== 'VSAM') {
    throw new Fault(`${forVsam.keyword}= is for VSAM files; the fourth operand must be VSAM`, forVsam.offset);
  }
  return { label, catalogAt: keywords.find(({ keyword }) => keyword === 'CAT')?.offset };
}

function parseExtent(text: string): { extent: ExtentInformation; volserAt: number } {
  const [unit, volume, type, sequence, start, count, splitTrack] = operandsOf(text, 6, 7);
  const extent = {
    logicalUnit: optional(unit, (operand) => logicalUnit(operand, ['SYSIN'])),
    volser: optional(volume, volser),
    type: optional(type, (operand) => Number(oneOf(operand, ['1', '2', '4', '8']))),
    sequence: optional(sequence, (operand) => number(operand, 'a sequence number', 0, MOST_EXTENTS - 1)),
    start: optional(start, (operand) => number(operand, 'a first track or block', 0, HIGHEST_NUMBER)),
    count: optional(count, (operand) => number(operand, 'a number of tracks or blocks', 1, HIGHEST_NUMBER)),
  };
  optional(splitTrack, (operand) => number(operand, 'a split cylinder track', 0, 99));
  if (extent.start !== undefined && extent.count === undefined) throw expected('the number of tracks or blocks', count);
  return { extent, volserAt: volume.offset };
}

function parseTlbl(text: string): TapeLabel {
  const [positional, keywords] = split(text, 8);
  const [, , , volume, volumeSequence, fileSequence, generation, version] = positional;
  const upTo = (what: string, most: number) => (operand: Operand) => number(operand, what, 0, most);
  const label: Writable<TapeLabel> = {
    kind: 'TLBL',
    ...parseIdentity(positional, 17),
    volser: optional(volume, volser),
    volumeSequence: optional(volumeSequence, upTo('a volume sequence number', 9999)),
    fileSequence: optional(fileSequence, upTo('a file sequence number', 9999)),
    generation: optional(generation, upTo('a generation number', 9999)),
    version: optional(version, upTo('a version number', 99)),
  };
  readKeywords(keywords, { 'DISP=': (value) => (label.disposition = oneOf(value, ['NEW', 'OLD', 'MOD'])) });
  return label;
}

/** The first label after a step starts a new set: the earlier ones are gone, except those of libraries in a chain. */
function store({ job, system, partition }: JobControl, label: Label): void {
  const own = { job: partition.id };
  if (!job.labelGroup && job.labelsUsed) {
    const chains = partition.component(LibraryChains);
    const chained = CHAIN_TYPES.flatMap((type) => [...chains.searchOrder(type), chains.catalogSublibrary(type) ?? '']);
    for (const { filename: old } of system.labels.list(own)) {
      if (!chained.some((sublibrary) => sublibrary.startsWith(`${old}.`))) system.labels.remove(own, old);
    }
    job.labelsUsed = false;
  }
  system.labels.add(job.labelGroup ?? own, label);
  job.openLabel = label.kind === 'DLBL' ? label : undefined;
}

export const LABEL_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'DLBL',
    operands:
      "filename,['file-id'],[date],[SD|DA|VSAM][,DSF][,BLKSIZE=n][,CISIZE=n][,CAT=filename][,DISP=(open,close,abend)]" +
      '[,BUFSP=n][,BUFND=n][,BUFNI=n][,RECORDS=(n,n)][,RECSIZE=n]',
    help: 'Describes a disk file.',
    parse: labelSyntax(parseDlbl),
    run: (control, { label }) => store(control, label),
    survey: (survey, { label, catalogAt }) => survey.definesLabel(label, catalogAt),
  }),
  define({
    name: 'EXTENT',
    operands: '[SYSxxx],[volser],[type],[sequence],[first track or block],[count]',
    help: 'Gives the volume and the place of the file of the DLBL before it.',
    parse: labelSyntax(parseExtent),
    run(control, { extent }) {
      const label = control.job.openLabel;
      if (!label) throw new Fault(EXTENT_WITHOUT_DLBL, 0, 'sequence');
      if (label.extents.length >= MOST_EXTENTS) {
        throw new Fault(`a file has at most ${MOST_EXTENTS} extents`, 0, 'label');
      }
      const last = label.extents.at(-1);
      const inherited = { logicalUnit: extent.logicalUnit ?? last?.logicalUnit, volser: extent.volser ?? last?.volser };
      store(control, { ...label, extents: [...label.extents, { ...extent, ...inherited }] });
    },
    survey(survey, { extent, volserAt }) {
      survey.addsExtent(extent);
      if (extent.volser) survey.needs({ kind: 'volume', name: extent.volser }, volserAt);
    },
  }),
  define({
    name: 'TLBL',
    operands: "filename,['file-id'],[date],[volser],[volume],[file],[generation],[version][,DISP=NEW|OLD|MOD]",
    help: 'Describes a tape file.',
    parse: labelSyntax(parseTlbl),
    run: store,
    survey: (survey, label) => survey.definesLabel(label),
  }),
];
