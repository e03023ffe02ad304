// FCOPY dumps a volume to tape, restores it, or copies it to another disk. It reads SYS004 and writes SYS005.
import {
  type CardCheck,
  dataCards,
  defineMessages,
  type Disk,
  type Extent,
  type FileSpec,
  hasExpired,
  type Macros,
  type Svc,
  SyntaxFault,
  VtocError,
} from '../../src/api/index.js';
import { DUMP_FORMAT, DumpWriter, type Origin, readDumpedPiece, readOrigin, Refusal } from './dump-file.js';
import { labelExtent, NO_BYTES, type Piece, placesIn, readPiece, writePiece } from './pieces.js';
import { COLUMNS, parseStatement, type Statement, type Verb } from './statement.js';

const MESSAGES = defineMessages({
  refused: {
    id: 'EMU6301I',
    text: 'FAST COPY TERMINATED: {reason}',
    cause: 'The statement is wrong, or a disk or tape is not what it needs.',
    action: 'Correct the statement or the assignments: SYS004 is the input and SYS005 the output.',
  },
  overwrite: {
    id: 'EMU6302D',
    text: 'VOLUME {volser} HAS UNEXPIRED FILE {fileId}. REPLY DELETE OR CANCEL',
    cause: 'All files on the output volume are about to be lost.',
    action: 'Reply DELETE to go on. With NOPROMPT on the statement FCOPY does not ask.',
  },
  file: { id: 'EMU6303I', text: 'FILE {fileId}', cause: 'LIST asks for the names of the files.', action: 'None.' },
  done: {
    id: 'EMU6304I',
    text: '{verb} OF VOLUME {volser} COMPLETED: {count} {units}',
    cause: 'FCOPY has done its work.',
    action: 'After a RESTORE or COPY without NV, two disks may have the same volume serial number.',
  },
});

const FAILED = 8;
const INPUT = 'SYS004';
const OUTPUT = 'SYS005';

interface Source extends Origin {
  /** Hands over every piece. */
  feed(take: (piece: Piece) => Svc): Svc;
}

function diskOn(vse: Macros, unit: string, volser: string | undefined): Disk {
  const disk = vse.disk.at(unit);
  if (!disk) throw new Refusal(`${unit} is not assigned to a disk`);
  if (volser !== undefined && disk.volser !== volser) throw new Refusal(`the volume on ${unit} is not ${volser}`);
  return disk;
}

function tapeOn(vse: Macros, unit: string, filename: string, { operands: { LABEL, NOREWIND } }: Statement): FileSpec {
  if (vse.disk.device(unit)?.deviceClass !== 'tape') throw new Refusal(`${unit} is not assigned to a tape`);
  const labels = LABEL === undefined ? ({ labels: 'NO' } as const) : ({ labels: 'STD', filename } as const);
  return { ...DUMP_FORMAT, unit, ...labels, rewind: NOREWIND === undefined ? 'REWIND' : 'NOREWIND' };
}

/** All that is not free, in ascending order. */
function* extentsInUse(vse: Macros, disk: Disk, { scope, operands }: Statement): Svc<Extent[]> {
  const vtoc = scope === 'VOLUME' || operands.LIST !== undefined ? yield* disk.readVtoc() : undefined;
  for (const { fileId } of operands.LIST === undefined ? [] : (vtoc?.files ?? [])) {
    yield* vse.print(MESSAGES.file({ fileId }));
  }
  const label = labelExtent(disk);
  const used = [label];
  let start = label.count;
  for (const free of [...(scope === 'VOLUME' ? (vtoc?.freeExtents ?? []) : []), { start: disk.capacity, count: 0 }]) {
    if (free.start > start) used.push({ start, count: free.start - start });
    start = free.start + free.count;
  }
  return used;
}

function* diskSource(vse: Macros, statement: Statement): Svc<Source> {
  const disk = diskOn(vse, INPUT, statement.operands.IV);
  const extents = yield* extentsInUse(vse, disk, statement);
  return {
    volser: disk.volser ?? '',
    deviceType: disk.geometry.type.name,
    reach: Math.max(...extents.map(({ start, count }) => start + count)),
    *feed(take) {
      for (const place of placesIn(disk, extents)) yield* take(yield* readPiece(disk, place));
    },
  };
}

/** A tape that may be rewound is read through once before the disk is touched. */
function* tapeSource(vse: Macros, statement: Statement): Svc<Source> {
  const spec = tapeOn(vse, INPUT, 'UIN', statement);
  let file = yield* vse.sam.openInput(spec);
  const origin = yield* readOrigin(file);
  if ((statement.operands.IV ?? origin.volser) !== origin.volser) {
    throw new Refusal(`the dump is of volume ${origin.volser}`);
  }
  if (spec.rewind === 'REWIND') {
    while (yield* readDumpedPiece(file, origin));
    yield* file.close();
    yield* readOrigin((file = yield* vse.sam.openInput(spec)));
  }
  return {
    ...origin,
    *feed(take) {
      for (let piece; (piece = yield* readDumpedPiece(file, origin));) yield* take(piece);
      while (yield* file.get());
      yield* file.close();
    },
  };
}

function* confirmOverwriting(vse: Macros, disk: Disk): Svc {
  try {
    const unexpired = (yield* disk.readVtoc()).files.find(({ expires }) => !hasExpired(expires, vse.timeOfDay));
    const reply = unexpired
      ? yield* vse.wtor(MESSAGES.overwrite({ volser: disk.volser ?? '', fileId: unexpired.fileId }))
      : 'DELETE';
    if (reply.trim().toUpperCase() !== 'DELETE') throw new Refusal(`the files on ${disk.volser} are kept`);
  } catch (error) {
    if (!(error instanceof VtocError)) throw error;
  }
}

/** The volume label is erased first and written last, so that half a copy is never taken for a volume. */
function* toDisk(vse: Macros, source: Source, { operands: { OV, NV, NOPROMPT }, verb }: Statement): Svc {
  const disk = diskOn(vse, OUTPUT, OV);
  const { name } = disk.geometry.type;
  if (verb === 'COPY' && disk.cuu === vse.disk.at(INPUT)?.cuu) throw new Refusal('input and output are the same disk');
  if (disk.holdsSystemFiles) throw new Refusal(`the running system needs volume ${disk.volser}`);
  if (name !== source.deviceType) throw new Refusal(`a ${name} cannot take a volume from a ${source.deviceType}`);
  if (disk.capacity < source.reach) throw new Refusal(`the disk on ${OUTPUT} is too small`);
  if (NOPROMPT === undefined) yield* confirmOverwriting(vse, disk);
  let label: Piece = { ...labelExtent(disk), bytes: NO_BYTES };
  yield* writePiece(disk, label);
  yield* source.feed(function* (piece) {
    if (piece.bytes.length === 0) {
      for (const place of placesIn(disk, [piece])) yield* writePiece(disk, { ...piece, ...place });
    } else if (piece.start === 0) label = piece;
    else yield* writePiece(disk, piece);
  });
  yield* writePiece(disk, label);
  if (NV !== undefined) yield* disk.relabel({ volser: NV });
}

function* toTape(vse: Macros, source: Source, statement: Statement): Svc {
  const writer = new DumpWriter(yield* vse.sam.openOutput(tapeOn(vse, OUTPUT, 'UOUT', statement)));
  yield* writer.header(source);
  yield* source.feed((piece) => writer.piece(piece));
  yield* writer.close();
}

const FUNCTIONS: Readonly<Record<Verb, readonly [from: typeof diskSource, to: typeof toDisk]>> = {
  DUMP: [diskSource, toTape],
  RESTORE: [tapeSource, toDisk],
  COPY: [diskSource, toDisk],
};

function* carryOut(vse: Macros, statement: Statement): Svc<string> {
  const [from, to] = FUNCTIONS[statement.verb];
  const source = yield* from(vse, statement);
  let count = 0;
  const feed: Source['feed'] = (take) =>
    source.feed((piece) => {
      count += piece.count;
      return take(piece);
    });
  yield* to(vse, { ...source, feed }, statement);
  const units =
    vse.disk.device(statement.verb === 'DUMP' ? INPUT : OUTPUT)?.deviceClass === 'ckd' ? 'TRACKS' : 'BLOCKS';
  return MESSAGES.done({ verb: statement.verb, volser: source.volser, count, units });
}

export default function* (vse: Macros): Svc<number> {
  const cards: string[] = [];
  for (let card; (card = yield* vse.readCard());) cards.push(vse.codepage.decodeTrimmed(card));
  for (const card of cards) yield* vse.print(card);
  try {
    yield* vse.print(yield* carryOut(vse, parseStatement(cards)));
    return 0;
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof SyntaxFault || error instanceof VtocError)) throw error;
    yield* vse.tell(MESSAGES.refused({ reason: error.message.toUpperCase() }));
    return FAILED;
  }
}

export const check: CardCheck = (cards) => {
  const { data, cardsRead } = dataCards(cards);
  try {
    const { NV: name } = parseStatement(data).operands;
    const references = name ? [{ card: 0, column: 1, kind: 'volume' as const, name, defines: true }] : [];
    return { findings: [], references, cardsRead };
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    const place = {
      card: Math.min(Math.floor(error.offset / COLUMNS), cardsRead - 1),
      column: (error.offset % COLUMNS) + 1,
    };
    return { findings: [{ ...place, severity: 'error', text: error.message }], cardsRead };
  }
};
