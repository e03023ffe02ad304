// The disk types, as data. Everything above asks this module what fits on a track.

export const FBA_BLOCK_BYTES = 512;
/** Of a control interval, in VSAM and in FBA's sequential files and VTOC alike. */
export const LARGEST_CI = 32768;
/** Image files store FBA blocks in groups, which take the place of tracks below the device. */
export const FBA_GROUP_BLOCKS = 120;

export interface CkdType {
  readonly architecture: 'ckd';
  readonly name: string;
  /** Cylinders of each model; the first is the default. */
  readonly models: Readonly<Record<string, number>>;
  readonly heads: number;
  /** The longest data field that fits a track. */
  readonly maxRecordBytes: number;
  readonly trackCapacity: number;
  /** How much of `trackCapacity` a record uses; on some types the last one of a track uses less. */
  recordCost(keyBytes: number, dataBytes: number, last: boolean): number;
}

export interface FbaType {
  readonly architecture: 'fba';
  readonly name: string;
  /** Blocks of each model; the first is the default. */
  readonly models: Readonly<Record<string, number>>;
  /** What VSAM takes for a track and a cylinder: its smallest and largest control area. */
  readonly blocksPerTrack: number;
  readonly blocksPerCylinder: number;
}

export type DiskType = CkdType | FbaType;

/** A disk type and how big one volume of it is: in cylinders for CKD, in blocks for FBA. */
export interface Geometry {
  readonly type: DiskType;
  readonly size: number;
}

type Cost = CkdType['recordCost'];
const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** The 3390 and 9345 write 34-byte cells, with six check bytes for every 232. */
function cellCost(dataCells: number, keyCells: number): Cost {
  const field = (bytes: number, cells: number): number =>
    roundUp(34 * cells + bytes + 6 + 6 * Math.ceil((bytes + 6) / 232), 34);
  return (key, data) => field(data, dataCells) + (key > 0 ? field(key, keyCells) : 0);
}

function gapCost(keyGap: number, recordGap: number): Cost {
  return (key, data) => key + data + (key > 0 ? keyGap : 0) + recordGap;
}

const cost3380: Cost = (key, data) => roundUp(data + 492, 32) + (key > 0 ? roundUp(key + 236, 32) : 0);
const cost2314: Cost = (key, data, last) =>
  (key > 0 ? 45 : 0) + (last ? key + data : Math.floor(((key + data) * 2137) / 2048) + 101);

function ckd(
  name: string,
  models: Record<string, number>,
  [heads, maxRecordBytes, trackCapacity]: readonly number[],
  recordCost: Cost,
): CkdType {
  return { architecture: 'ckd', name, models, heads, maxRecordBytes, trackCapacity, recordCost };
}

function fba(name: string, models: Record<string, number>, blocksPerTrack: number, tracks: number): FbaType {
  return { architecture: 'fba', name, models, blocksPerTrack, blocksPerCylinder: blocksPerTrack * tracks };
}

export const DISK_TYPES: readonly DiskType[] = [
  ckd(
    '3390',
    { '3390-3': 3339, '3390-1': 1113, '3390-2': 2226, '3390-9': 10017, '3390-27': 32760 },
    [15, 56664, 58786],
    cellCost(19, 9),
  ),
  ckd('3380', { '3380-J': 885, '3380-E': 1770, '3380-K': 2655 }, [15, 47476, 47968], cost3380),
  ckd('3350', { '3350-1': 555 }, [30, 19069, 19254], gapCost(82, 185)),
  ckd('3330', { '3330-1': 404, '3330-11': 808 }, [19, 13030, 13165], gapCost(56, 135)),
  ckd('2314', { '2314-1': 200 }, [20, 7294, 7294], cost2314),
  ckd('9345', { '9345-1': 1440, '9345-2': 2156 }, [15, 46456, 48280], cellCost(18, 7)),
  fba('9336', { '9336-10': 920115, '9336-20': 1672881 }, 63, 5),
  fba('3370', { '3370-1': 558000, '3370-2': 712752 }, 62, 12),
];

/** The geometry of a type (3390) or a model (3390-9). */
export function geometryNamed(name: string): Geometry | undefined {
  const type = DISK_TYPES.find((candidate) => candidate.name === name || Object.hasOwn(candidate.models, name));
  return type && { type, size: type.models[name] ?? Object.values(type.models)[0] };
}

/** How many tracks (CKD) or blocks (FBA) an EXTENT statement can address. */
export function extentUnits({ type, size }: Geometry): number {
  return type.architecture === 'ckd' ? size * type.heads : size;
}

/** How many tracks or block groups an image holds. */
export function imageTracks({ type, size }: Geometry): number {
  return type.architecture === 'ckd' ? size * type.heads : Math.ceil(size / FBA_GROUP_BLOCKS);
}

/** The room that an image gives a track: its longest record, the home address, record 0 and the end mark. */
export function imageTrackBytes(type: DiskType): number {
  return type.architecture === 'ckd' ? roundUp(type.maxRecordBytes + 37, 512) : FBA_GROUP_BLOCKS * FBA_BLOCK_BYTES;
}

export function recordsPerTrack(type: CkdType, keyBytes: number, dataBytes: number): number {
  const room = type.trackCapacity - type.recordCost(keyBytes, dataBytes, true);
  return room < 0 ? 0 : 1 + Math.floor(room / type.recordCost(keyBytes, dataBytes, false));
}
