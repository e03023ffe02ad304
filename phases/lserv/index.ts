// LSERV: prints the label area, or the part of it that PARM names.
import {
  type CardCheck,
  defineMessages,
  type DiskLabel,
  type Label,
  type LabelGroup,
  type Macros,
  type Svc,
  type TapeLabel,
  zeroPadded,
} from '../../src/api/index.js';

const MESSAGES = defineMessages({
  wrongParm: {
    id: 'EMU1501I',
    text: 'PARM {parm} IS NOT STDLABEL, PARSTD[=partition], CLASSTD[=class] OR A PARTITION',
    cause: 'LSERV does not know which labels to print.',
    action: 'Correct the PARM, or leave it out to print all labels.',
  },
});

const STATIC_PARTITIONS = 'BG F1 F2 F3 F4 F5 F6 F7 F8 F9 FA FB'.split(' ');
const CLASSES = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
const FILE_TYPES: Readonly<Record<DiskLabel['code'], string>> = {
  SD: 'SEQUENTIAL',
  DA: 'DIRECT ACCESS',
  VSAM: 'VSAM',
  ISC: 'INDEXED SEQUENTIAL, CREATE',
  ISE: 'INDEXED SEQUENTIAL, EXTEND',
};

/** A line whose value is absent is left out. */
type Row = readonly [name: string, value: string | number | undefined];

function groupsFor(parm: string | undefined, ownPartition: string): LabelGroup[] | undefined {
  const partitions = [...new Set([...STATIC_PARTITIONS, ownPartition])];
  const both = (id: string): LabelGroup[] => [{ job: id }, { partition: id }];
  const text = parm?.trim().toUpperCase() ?? '';
  if (text === '') return [...partitions.flatMap(both), ...CLASSES.map((letter) => ({ class: letter })), 'system'];
  if (text === 'STDLABEL') return ['system'];
  if (/^[A-Z][A-Z1-9]$/.test(text)) return both(text);
  const partition = /^PARSTD(?:=([A-Z][A-Z1-9]))?$/.exec(text);
  if (partition) return (partition[1] ? [partition[1]] : partitions).map((id) => ({ partition: id }));
  const letter = /^CLASSTD(?:=([A-Z]))?$/.exec(text);
  return letter ? (letter[1] ? [letter[1]] : CLASSES).map((each) => ({ class: each })) : undefined;
}

function titleOf(group: LabelGroup): string {
  if (group === 'system') return 'SYSTEM STANDARD LABELS (STDLABEL)';
  if ('class' in group) return `CLASS ${group.class} STANDARD LABELS (CLASSTD)`;
  return 'job' in group
    ? `${group.job} USER LABELS (TEMPORARY)`
    : `${group.partition} PARTITION STANDARD LABELS (PARSTD)`;
}

function diskRows(label: DiskLabel): Row[] {
  const { disposition, records } = label;
  return [
    ['FILE TYPE', FILE_TYPES[label.code]],
    ['DATA SECURED', label.dataSecured ? 'YES' : undefined],
    ['CATALOG', label.catalog],
    ['DISPOSITION', disposition && `(${[disposition.open, disposition.close, disposition.abnormal].join(',')})`],
    ['BLKSIZE', label.blockSize],
    ['CISIZE', label.ciSize],
    ['BUFSP', label.bufsp],
    ['BUFND', label.bufnd],
    ['BUFNI', label.bufni],
    ['RECORDS', records && `(${records.primary},${records.secondary ?? ''})`],
    ['RECSIZE', label.recordSize],
    ...label.extents.flatMap((extent, index): Row[] => [
      ['EXTENT SEQUENCE NUMBER', zeroPadded(extent.sequence ?? index, 3)],
      ['  SYMBOLIC UNIT', extent.logicalUnit],
      ['  VOLUME SERIAL NUMBER', extent.volser],
      ['  EXTENT TYPE', extent.type],
      ['  FIRST TRACK OR BLOCK', extent.start],
      ['  NUMBER OF TRACKS OR BLOCKS', extent.count],
    ]),
  ];
}

function tapeRows(label: TapeLabel): Row[] {
  return [
    ['FILE TYPE', 'TAPE'],
    ['FILE SERIAL NUMBER', label.volser],
    ['VOLUME SEQUENCE NUMBER', label.volumeSequence],
    ['FILE SEQUENCE NUMBER', label.fileSequence],
    ['GENERATION NUMBER', label.generation],
    ['VERSION NUMBER', label.version],
    ['DISPOSITION', label.disposition],
  ];
}

function linesOf(label: Label): string[] {
  const rows: Row[] = [
    ['FILE IDENTIFIER', label.fileId ?? 'OMITTED'],
    ['RETENTION PERIOD (DAYS)', label.retentionDays],
    ['DATE', label.date && `${label.date.year}/${zeroPadded(label.date.day, 3)}`],
    ...(label.kind === 'DLBL' ? diskRows(label) : tapeRows(label)),
  ];
  return rows
    .filter(([, value]) => value !== undefined)
    .map(([name, value], index) => `${(index === 0 ? label.filename : '').padEnd(10)}${name.padEnd(32)}${value}`);
}

export default function* (vse: Macros): Svc<number> {
  const groups = groupsFor(vse.parm, vse.comreg.partition);
  if (!groups) {
    yield* vse.print(MESSAGES.wrongParm({ parm: vse.parm ?? '' }));
    return 8;
  }
  const used = groups
    .map((group) => ({ group, labels: vse.labelsOf(group) }))
    .filter(({ labels }) => labels.length > 0);
  yield* vse.newPage();
  yield* vse.print('LABEL INFORMATION DISPLAY');
  for (const { group, labels } of used) {
    for (const line of ['', titleOf(group), ...labels.flatMap((label) => ['', ...linesOf(label)])]) {
      yield* vse.print(line);
    }
  }
  yield* vse.print();
  yield* vse.print(`END OF LABEL INFORMATION DISPLAY: ${used.flatMap(({ labels }) => labels).length} LABELS`);
  return 0;
}

export const check: CardCheck = (_cards, parm) => {
  if (groupsFor(parm, 'BG')) return { findings: [], cardsRead: 0 };
  const text = 'PARM must be STDLABEL, PARSTD[=partition], CLASSTD[=class] or a partition';
  return { findings: [{ card: -1, column: 1, severity: 'error', text }], cardsRead: 0 };
};
