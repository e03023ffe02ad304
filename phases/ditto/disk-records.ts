// DP, DRS, DRL and DID: a disk by its physical records. A track is written CCCHH in decimal; FBA has block numbers.
import { type Disk, FBA_BLOCK_BYTES, type Svc, zeroPadded } from '../../src/api/index.js';
import type { Values, With } from './keywords.js';
import { invalid, MESSAGES } from './messages.js';
import { printRecord } from './record-print.js';
import { Scan } from './scan.js';
import type { Session } from './session.js';
import { pieces } from './sources.js';
import { deviceOf } from './tape-blocks.js';

/** The last two digits of a track's address are its head. */
const HEAD_DIGITS = 100;
const BLOCKS_AT_ONCE = 120;
const NO_KEY: Buffer = Buffer.alloc(0);

interface PhysicalRecord {
  readonly address: string;
  /** On its track. */
  readonly record?: number;
  readonly key: Buffer;
  readonly data: Buffer;
}

/** `name` is a logical unit, an address or a volume serial number. */
export function findDisk({ vse }: Session, name: string): Disk {
  const disk = vse.disk.at(name) ?? vse.disk.volume(name);
  if (disk) return disk;
  throw invalid(
    vse.disk.device(name) ? `${name} IS NOT A DISK` : `${name} IS NOT AN ASSIGNED UNIT, A DEVICE OR AN ONLINE VOLUME`,
  );
}

export const deviceHeading = ({ cuu, geometry, volser = 'none' }: Disk): string =>
  `* * * * Device 0${cuu}, ${geometry.type.name}, VOLSER=${volser}`;

/** Nothing on FBA. */
export const headsOf = ({ geometry: { type } }: Disk): number | undefined =>
  type.architecture === 'ckd' ? type.heads : undefined;

/** The relative track or the block that an operand names. */
function placeOf(disk: Disk, keyword: string, address: number): number {
  const heads = headsOf(disk);
  const cylinder = Math.floor(address / HEAD_DIGITS);
  const head = address % HEAD_DIGITS;
  const place = heads ? cylinder * heads + head : address;
  if (place < disk.capacity && (!heads || head < heads)) return place;
  const named = heads ? `CYLINDER ${cylinder} HEAD ${head}` : `BLOCK ${address}`;
  const size = heads ? `${disk.geometry.size} CYLINDERS OF ${heads} TRACKS` : `${disk.capacity} BLOCKS`;
  throw invalid(`${keyword} IS ${named}, AND THE VOLUME HAS ${size}`);
}

/** Calls `visit` for each track or run of blocks, until it returns true. */
function* walk(
  disk: Disk,
  first: number,
  last: number,
  visit: (heading: string, records: PhysicalRecord[]) => Svc<boolean>,
): Svc {
  if (last < first) throw invalid('END LIES BEFORE BEGIN');
  const heads = headsOf(disk);
  const device = deviceHeading(disk);
  for (let place = first; place <= last; place += heads ? 1 : BLOCKS_AT_ONCE) {
    const where = heads
      ? `Cylinder ${Math.floor(place / heads)}, Head ${place % heads}, operative primary track`
      : `Block ${place}`;
    const records = yield* readRecords(disk, place, Math.min(BLOCKS_AT_ONCE, last - place + 1));
    if (yield* visit(`${device}, ${where}`, records)) return;
  }
}

function* readRecords(disk: Disk, place: number, blocks: number): Svc<PhysicalRecord[]> {
  if (!headsOf(disk)) {
    const all = [...pieces(yield* disk.readBlocks(place, blocks), FBA_BLOCK_BYTES)];
    return all.map((data, index) => ({ address: `BLOCK ${zeroPadded(place + index, 7)}`, key: NO_KEY, data }));
  }
  return (yield* disk.readTrack(place)).map(({ cylinder, head, record, key, data }) => ({
    address: `CYL-HD-REC ${zeroPadded(cylinder, 5)}-${zeroPadded(head, 2)}-${zeroPadded(record, 3)}`,
    record,
    key,
    data,
  }));
}

function* printPhysical(session: Session, { FORMAT, RECSIZE }: Values, { address, key, data }: PhysicalRecord): Svc {
  if (key.length > 0) yield* printRecord(session, FORMAT, `${address} KEY LEN ${key.length}`, key, true);
  const heading = `${address} DATA LEN ${data.length}`;
  if (data.length === 0) return yield* session.print(`${heading} END OF FILE RECORD`);
  if (RECSIZE === undefined) return yield* printRecord(session, FORMAT, heading, data, true);
  yield* session.print(heading);
  let number = 0;
  for (const record of pieces(data, RECSIZE)) {
    yield* printRecord(session, FORMAT, `REC ${++number} DATA LEN ${record.length}`, record);
  }
}

export function* printDisk(session: Session, values: With<'INPUT' | 'BEGIN'>): Svc {
  const disk = findDisk(session, values.INPUT);
  const first = placeOf(disk, 'BEGIN', values.BEGIN);
  const last = placeOf(disk, 'END', values.END ?? values.BEGIN);
  let count = 0;
  yield* session.startListing();
  yield* walk(disk, first, last, function* (heading, records) {
    yield* session.print(heading);
    if (records.length === 0) yield* session.print('NO RECORDS ON THIS TRACK');
    for (const record of records) yield* printPhysical(session, values, record);
    count += records.length;
    return false;
  });
  yield* session.report(MESSAGES.copied({ count, verb: 'PRINTED' }));
}

export function* scanDisk(session: Session, values: With<'INPUT'>): Svc {
  const { SCANTYPE = 'D', SCANARG, SCANPOS, BEGIN = 0, END, RECSIZE } = values;
  const disk = findDisk(session, values.INPUT);
  if (SCANTYPE === 'E' && (SCANARG ?? SCANPOS) !== undefined) throw invalid('SCANTYPE=E TAKES NO SCANARG OR SCANPOS');
  if (SCANTYPE !== 'E' && SCANARG === undefined) throw invalid('DRS NEEDS SCANARG');
  if (SCANTYPE !== 'D' && !headsOf(disk)) throw invalid('AN FBA DISK HAS NO KEYS OR END-OF-FILE RECORDS');
  const scan = new Scan(session, values);
  const fieldsOf = ({ key, data }: PhysicalRecord): (Buffer | undefined)[] => {
    if (SCANTYPE === 'D') return RECSIZE === undefined ? [data] : [...pieces(data, RECSIZE)];
    return [SCANTYPE === 'K' ? key : data.length === 0 ? data : undefined];
  };
  const last = END === undefined ? disk.capacity - 1 : placeOf(disk, 'END', END);
  yield* session.startListing();
  yield* walk(disk, placeOf(disk, 'BEGIN', BEGIN), last, function* (heading, records) {
    for (const record of records) {
      if (!fieldsOf(record).some((field) => scan.matches(field))) continue;
      yield* session.print(heading);
      yield* printPhysical(session, { FORMAT: 'HEX', ...values }, record);
      if (scan.satisfied) return true;
    }
    return false;
  });
  yield* scan.report();
}

export function* loadRecord(session: Session, values: With<'BEGIN' | 'DATA'>): Svc {
  const { RECORD, POSITION = 1, FIELD = 'DATA', VERIFY } = values;
  const disk = findDisk(session, deviceOf(values));
  const place = placeOf(disk, 'BEGIN', values.BEGIN);
  if ((RECORD === undefined) === (headsOf(disk) !== undefined)) {
    throw invalid('RECORD IS NEEDED ON CKD, AND ONLY THERE');
  }
  const records = yield* readRecords(disk, place, 1);
  const old = records.find(({ record }) => record === RECORD);
  if (!old) throw invalid(`THE TRACK HAS NO RECORD ${RECORD}`);
  const changed = { address: old.address, key: Buffer.from(old.key), data: Buffer.from(old.data) };
  const field = FIELD === 'KEY' ? changed.key : changed.data;
  const bytes = session.bytesOf(values.DATA);
  if (POSITION < 1 || POSITION - 1 + bytes.length > field.length) {
    throw invalid(`${bytes.length} BYTE(S) AT POSITION ${POSITION} DO NOT FIT A ${FIELD} FIELD OF ${field.length}`);
  }
  const expected = session.bytesOf(VERIFY ?? '');
  if (!field.subarray(POSITION - 1, POSITION - 1 + expected.length).equals(expected)) {
    throw invalid(`${old.address} DOES NOT HAVE THE BYTES OF VERIFY, AND IS NOT CHANGED`);
  }
  bytes.copy(field, POSITION - 1);
  yield* RECORD === undefined ? disk.writeBlocks(place, changed.data) : disk.updateRecord(place, RECORD, changed);
  yield* session.startListing();
  for (const [when, record] of [
    ['before', old],
    ['after', changed],
  ] as const) {
    yield* session.print(`${deviceHeading(disk)}, ${when} the change`);
    yield* printPhysical(session, { FORMAT: 'HEX' }, record);
  }
  yield* session.report(MESSAGES.recordChanged({ bytes: bytes.length, place: old.address }));
}

export function* identifyDisk(session: Session, values: Values): Svc {
  const disk = findDisk(session, deviceOf(values));
  const { cuu, volser = 'MISSING' } = disk;
  const { VOLSER } = values;
  if (VOLSER === undefined) return yield* session.report(MESSAGES.volumeSerial({ cuu, state: `IS ${volser}` }));
  if (disk.holdsSystemFiles) throw invalid(`THE RUNNING SYSTEM NEEDS VOLUME ${volser} UNDER THAT NAME`);
  yield* disk.relabel({ volser: VOLSER });
  yield* session.report(MESSAGES.volumeSerial({ cuu, state: `CHANGED FROM ${volser} TO ${VOLSER}` }));
}
