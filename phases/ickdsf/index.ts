// ICKDSF: INIT gives a disk a volume label and an empty VTOC, and REFORMAT changes its label.
import {
  type CardCheck,
  type CardFinding,
  type CardReference,
  dataCards,
  defineMessages,
  type Disk,
  type Extent,
  hasExpired,
  hex,
  type Macros,
  Organization,
  type Svc,
  SyntaxFault,
  VtocError,
} from '../../src/api/index.js';
import { COLUMNS, type Command, commandsIn, parseCommand } from './commands.js';

const REPORT = { cause: 'ICKDSF reports what it finds and does.', action: 'None.' } as const;
const MESSAGES = defineMessages({
  completed: { id: 'ICK00001I', text: 'FUNCTION COMPLETED, HIGHEST CONDITION CODE WAS 0', ...REPORT },
  ended: { id: 'ICK00002I', text: 'ICKDSF PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS {rc}', ...REPORT },
  device: {
    id: 'ICK00700I',
    text: 'DEVICE INFORMATION FOR {cuu} IS CURRENTLY AS FOLLOWS:\n          PHYSICAL DEVICE = {type}\n          {size}',
    ...REPORT,
  },
  vtoc: { id: 'ICK01314I', text: 'VTOC IS LOCATED AT {place} AND IS {count} {units}.', ...REPORT },
  existing: { id: 'ICK03091I', text: 'EXISTING VOLUME SERIAL READ = {volser}', ...REPORT },
  refused: {
    id: 'EMU6201I',
    text: 'FUNCTION TERMINATED: {reason}',
    cause: 'The command is wrong, or the volume is not the one that it expects. The volume is as it was.',
    action: 'Correct the command. PURGE allows INIT over unexpired, secured and VSAM files.',
  },
});

const FAILED = 12;
const FBA_VTOC = { ciBytes: 1024, blocksPerCi: 2, labelsPerCi: 7, labels: 224 } as const;
const LONGEST_VTOC = { ckd: 1500, fba: 20_000 } as const;

class Refusal extends Error {}

const numberOf = (text: string): number => (text.startsWith('X') ? parseInt(text.slice(2), 16) : Number(text));

/** By default the last cylinder, or the last blocks. */
function vtocExtent({ geometry: { type }, capacity }: Disk, { VSEVTOC, FBAVTOC }: Command['parameters']): Extent {
  if (type.architecture === 'ckd' ? FBAVTOC : VSEVTOC) {
    throw new Refusal(`a ${type.name} takes ${VSEVTOC ? 'FBAVTOC' : 'VSEVTOC'}`);
  }
  const [where = 'END', ...rest] = VSEVTOC ?? FBAVTOC ?? [];
  const [second, third] = rest.map(numberOf) as (number | undefined)[];
  let extent: Extent;
  if (type.architecture === 'ckd') {
    const count = where === 'END' ? (third ?? second ?? type.heads) : (third ?? 1);
    if (where !== 'END' && (second ?? 0) >= type.heads) throw new Refusal(`a ${type.name} has no head ${second}`);
    extent = { start: where === 'END' ? capacity - count : numberOf(where) * type.heads + (second ?? 0), count };
  } else {
    if ((third ?? FBA_VTOC.ciBytes) !== FBA_VTOC.ciBytes) {
      throw new Refusal(`a VTOC CI size other than ${FBA_VTOC.ciBytes} is not supported`);
    }
    const count = Math.ceil((second ?? FBA_VTOC.labels) / FBA_VTOC.labelsPerCi) * FBA_VTOC.blocksPerCi;
    extent = { start: where === 'END' ? capacity - count : numberOf(where), count };
  }
  const { start, count } = extent;
  if (count < 1 || count > LONGEST_VTOC[type.architecture]) throw new Refusal('the VTOC is too small or too large');
  if (start < (type.architecture === 'ckd' ? 1 : 2) || start + count > capacity) {
    throw new Refusal('the VTOC does not lie between the volume label and the end of the volume');
  }
  return extent;
}

function* refuseValuableFiles(vse: Macros, disk: Disk): Svc {
  try {
    const { files } = yield* disk.readVtoc();
    const kept = files.find(
      (file) => file.secured || file.organization === Organization.vsam || !hasExpired(file.expires, vse.timeOfDay),
    );
    if (kept) throw new Refusal(`file ${kept.fileId} is unexpired, secured or VSAM, and PURGE is not given`);
  } catch (error) {
    if (!(error instanceof VtocError)) throw error;
  }
}

function* describe(vse: Macros, { cuu, volser, geometry: { type, size } }: Disk): Svc {
  const amount =
    type.architecture === 'ckd' ? `TRKS/CYL = ${type.heads}, # PRIMARY CYLS = ${size}` : `# BLOCKS = ${size}`;
  for (const line of MESSAGES.device({ cuu: cuu.padStart(4, '0'), type: type.name, size: amount }).split('\n')) {
    yield* vse.print(line);
  }
  if (volser !== undefined) yield* vse.print(MESSAGES.existing({ volser }));
}

function* carryOut(vse: Macros, { verb, parameters }: Command): Svc {
  const { SYSNAME, UNITADDRESS, VERIFY, VOLID, OWNERID, DEVICETYPE, PURGE } = parameters;
  const name = SYSNAME?.[0] ?? UNITADDRESS?.[0].slice(-3) ?? '';
  const disk = vse.disk.at(name);
  if (!disk) throw new Refusal(`${name} is not a disk`);
  const { type } = disk.geometry;
  yield* describe(vse, disk);
  if (disk.holdsSystemFiles) throw new Refusal(`the running system needs volume ${disk.volser}`);
  if (DEVICETYPE && ![type.name, type.architecture.toUpperCase()].includes(DEVICETYPE[0])) {
    throw new Refusal(`the disk is a ${type.name}`);
  }
  if (VERIFY && VERIFY[0] !== (disk.volser ?? '*NONE*')) throw new Refusal(`the volume is not ${VERIFY[0]}`);
  const volser = VOLID?.[0] ?? disk.volser;
  const owner = OWNERID?.[0].replaceAll("'", '');
  if (volser === undefined) throw new Refusal('a disk without a label needs VOLID');
  if (verb === 'REFORMAT') return yield* disk.relabel({ volser, owner });
  const vtoc = vtocExtent(disk, parameters);
  if (!PURGE) yield* refuseValuableFiles(vse, disk);
  yield* vse.uninterrupted(disk.initialize(volser, { vtoc, owner }));
  const [place, units] =
    type.architecture === 'ckd'
      ? [`CCHH=X'${hex(Math.floor(vtoc.start / type.heads), 4)} ${hex(vtoc.start % type.heads, 4)}'`, 'TRACKS']
      : [`BLOCK ${vtoc.start}`, 'BLOCKS'];
  yield* vse.print(MESSAGES.vtoc({ place, count: String(vtoc.count).padStart(5), units }));
}

export default function* (vse: Macros): Svc<number> {
  const input: string[] = [];
  for (let card; (card = yield* vse.readCard());) input.push(vse.codepage.decodeTrimmed(card));
  let rc = 0;
  for (const { cards, text } of commandsIn(input)) {
    for (const card of cards) yield* vse.print(card);
    if (!/[^ ,]/.test(text)) continue;
    try {
      yield* carryOut(vse, parseCommand(text));
      yield* vse.print(MESSAGES.completed());
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof SyntaxFault || error instanceof VtocError)) throw error;
      yield* vse.print(MESSAGES.refused({ reason: error.message.toUpperCase() }));
      rc = FAILED;
    }
    yield* vse.print();
  }
  yield* vse.print(MESSAGES.ended({ rc }));
  return rc;
}

export const check: CardCheck = (cards) => {
  const { data, cardsRead } = dataCards(cards);
  const findings: CardFinding[] = [];
  const references: CardReference[] = [];
  for (const { first, text } of commandsIn(data)) {
    try {
      const name = /[^ ,]/.test(text) ? parseCommand(text).parameters.VOLID?.[0] : undefined;
      if (name) references.push({ card: first, column: 1, kind: 'volume', name, defines: true });
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      const offset = Math.min(error.offset, text.length - 1);
      findings.push({
        card: first + Math.floor(offset / COLUMNS),
        column: (offset % COLUMNS) + 1,
        severity: 'error',
        text: error.message,
      });
    }
  }
  return { findings, references, cardsRead };
};
