// The views that are read from the disks, by the same services that jobs use.
import { Library } from '../../access/library/library.js';
import { listLibraries } from '../../access/library/search.js';
import { Organization } from '../../access/vtoc/labels.js';
import { Vtoc } from '../../access/vtoc/vtoc.js';
import { formatDate, type JulianDate } from '../../machine/calendar.js';
import { zeroPadded } from '../../machine/digits.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import { isDisk, parseCuu } from '../../supervisor/io/units.js';
import type { QueueEntry, QueueName, Spooler } from '../../supervisor/spooler.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { Contents } from '../../vsam/catalog/contents.js';
import { catalogNamed, type Entry, masterCatalog } from '../../vsam/catalog/index.js';
import { Packer, Paper, wholeText } from '../output-text.js';
import type { Page, Row, Table, Text } from './page.js';

type Reader = (task: Task, ...words: readonly string[]) => Svc<Page>;

const julian = ({ year, day }: JulianDate): string => `${year}.${zeroPadded(day, 3)}`;
const textOf = (title: string, text: string): Text => ({ title, lines: text.replace(/\n$/, '').split('\n') });

function queued({ system: { spooler } }: Task, queue: QueueName, number: string, segment = '0'): [Spooler, QueueEntry] {
  const entry = spooler?.entries(queue).filter((other) => other.number === Number(number))[Number(segment)];
  if (!spooler || !entry) throw new Error(`the ${queue} queue has no entry ${number}`);
  return [spooler, entry];
}

function queueReader(queue: QueueName): Reader {
  return function* (task, number, segment) {
    const [spooler, entry] = queued(task, queue, number, segment);
    const paper = new Paper(queue === 'LST' ? queue : 'PUN', new Packer(task.complex.codepage));
    yield* spooler.read(task, entry, (record) => paper.add(record));
    return textOf(`${queue} ${entry.name} ${zeroPadded(entry.number, 5)}`, wholeText(paper.pieces));
  };
}

function* outputSoFar(task: Task, number: string): Svc<Text> {
  const [spooler, entry] = queued(task, 'RDR', number);
  const paper = new Paper('LST', new Packer(task.complex.codepage));
  yield* spooler.readUnfinished(task, entry, 'LST', (record) => paper.add(record));
  return textOf(`Listing of ${entry.name} so far`, wholeText(paper.pieces));
}

function* vtocOf(task: Task, cuu: string): Svc<Table> {
  const unit = task.system.units.at(parseCuu(cuu) ?? -1);
  if (!unit || !isDisk(unit)) throw new Error(`there is no disk at ${cuu}`);
  const vtoc = yield* Vtoc.read(task, unit);
  const kinds: Readonly<Record<number, string>> = {
    [Organization.sequential]: 'SAM',
    [Organization.direct]: 'DAM',
    [Organization.vsam]: 'VSAM',
  };
  const row = (name: string, { start, count }: Extent, more: readonly string[], tone?: Row['tone']): Row & Extent => ({
    key: `${name} ${start}`,
    cells: [name, start, count, ...more],
    start,
    count,
    tone,
  });
  const rows = [
    row('(VTOC)', vtoc.extent, ['', ''], 'quiet'),
    ...vtoc.freeExtents.map((extent) => row('(free)', extent, ['', ''], 'quiet')),
    ...vtoc.files.flatMap(({ fileId, extents, organization, expires }) =>
      extents.map((extent) => row(fileId, extent, [kinds[organization] ?? '', julian(expires)])),
    ),
  ].sort((a, b) => a.start - b.start);
  const columns = ['FILE ID', 'START', unit.device.deviceClass === 'ckd' ? 'TRACKS' : 'BLOCKS', 'TYPE', 'EXPIRES'];
  return { title: `VTOC of ${unit.device.volser}`, columns, rows, empty: '' };
}

function* catalogs(task: Task): Svc<Table> {
  const master = yield* masterCatalog(task);
  const row = (name: string, kind: string, volser: string): Row => ({
    key: name,
    cells: [name, kind, volser],
    opens: ['CATALOG', name],
  });
  const users = master.contents.entries.flatMap((entry) =>
    entry.type === 'USERCATALOG' ? [row(entry.name, 'user', entry.volumes[0].volser)] : [],
  );
  const rows = [row(master.name, 'master', master.volser), ...users];
  return { title: 'Catalogs', columns: ['CATALOG', 'KIND', 'VOLUME'], rows, empty: '' };
}

function entryCells(contents: Contents, entry: Entry): Row['cells'] {
  if (entry.type === 'CLUSTER' || entry.type === 'AIX') {
    const { organization, shareOption, samFormat } = entry.attributes;
    const { statistics, volumes, openForOutput } = entry.data;
    const type = entry.type === 'AIX' ? 'AIX' : samFormat ? 'SAM' : organization;
    return [
      type,
      shareOption,
      statistics.records,
      `${volumes.join(' ')}${openForOutput > 0 ? ', open for output' : ''}`,
    ];
  }
  if (entry.type === 'PATH') return ['PATH', '', '', `over ${contents.related(entry).name}`];
  const volumes = 'volumes' in entry ? entry.volumes.map(({ volser }) => volser).join(' ') : '';
  return [entry.type === 'USERCATALOG' ? 'UCAT' : entry.type, '', '', volumes];
}

function* catalogEntries(task: Task, name: string): Svc<Table> {
  const { contents } = yield* catalogNamed(task, name);
  const rows = contents.entries
    .filter(({ type }) => type !== 'CATALOG' && type !== 'VOLUME')
    .map((entry) => ({ key: entry.name, cells: [entry.name, ...entryCells(contents, entry)] }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  return {
    title: name,
    columns: ['NAME', 'TYPE', 'SHR', 'RECORDS', 'VOLUMES'],
    rows,
    empty: 'The catalog has no files.',
  };
}

function* libraries(task: Task): Svc<Table> {
  const rows = (yield* listLibraries(task)).flatMap(
    ({ name: library, sublibraries, blocks, usedBlocks, extents }): Row[] => [
      { key: library, cells: [library, '', usedBlocks, `of ${blocks} on ${extents[0].volser}`], tone: 'active' },
      ...sublibraries.map(({ name, members, blocks: used }) => ({
        key: `${library}.${name}`,
        cells: [`  ${library}.${name}`, members, used, ''],
        opens: ['SUBLIBRARY', library, name],
      })),
    ],
  );
  return {
    title: 'Libraries',
    columns: ['LIBRARY', 'MEMBERS', 'BLOCKS', ''],
    rows,
    empty: 'No standard label leads to a library.',
  };
}

function* members(task: Task, library: string, sublibrary: string): Svc<Table> {
  const rows = (yield* new Library(task, library).members(sublibrary)).map(
    ({ name, type, size, format, created, updated }) => ({
      key: `${name}.${type}`,
      cells: [name, type, size, format, formatDate(updated ?? created)],
      opens: ['MEMBER', library, sublibrary, `${name}.${type}`],
    }),
  );
  const columns = ['MEMBER', 'TYPE', 'SIZE', '', 'CHANGED'];
  return { title: `${library}.${sublibrary}`, columns, rows, empty: 'The sublibrary has no members.' };
}

function* member(task: Task, library: string, sublibrary: string, name: string): Svc<Text> {
  const found = yield* new Library(task, library).read(sublibrary, name);
  if (!found) throw new Error(`${library}.${sublibrary} has no member ${name}`);
  const texts = found.records.map((record) => task.complex.codepage.printable(record));
  const lines = found.format === 'bytes' ? (texts[0].match(/.{1,80}/gs) ?? []) : texts;
  return { title: `${name} in ${library}.${sublibrary}`, lines };
}

/** By the first word of a lookup, with how many words must follow. */
export const READERS: Readonly<Record<string, readonly [words: number, read: Reader]>> = {
  RDR: [2, queueReader('RDR')],
  LST: [2, queueReader('LST')],
  PUN: [2, queueReader('PUN')],
  OUTPUT: [1, outputSoFar],
  VTOC: [1, vtocOf],
  CATALOGS: [0, catalogs],
  CATALOG: [1, catalogEntries],
  LIBRARIES: [0, libraries],
  SUBLIBRARY: [2, members],
  MEMBER: [3, member],
};
