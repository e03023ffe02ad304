// How control intervals and control areas lie on each disk type. Nothing else in VSAM knows a device's measures.
import { type DiskType, FBA_BLOCK_BYTES, geometryNamed, recordsPerTrack } from '../../machine/disk/geometry.js';
import { assert } from '../../machine/errors.js';
import { BlockExtent } from '../../supervisor/io/block-extent.js';
import type { Task } from '../../supervisor/task.js';
import type { Component, ComponentGeometry, SpaceAmounts, SpaceUnit } from './entries.js';
import { CatalogError } from './errors.js';
import { mountedVolume } from './find.js';

/** The CI size by which room is compared between device types. */
const YARDSTICK_CI = 4096;

export function diskType(name: string): DiskType {
  const type = geometryNamed(name)?.type;
  if (!type) throw new CatalogError('badAttributes', `${name} IS NOT A DISK TYPE`);
  return type;
}

export function tracksPerCylinder(type: DiskType): number {
  return type.architecture === 'ckd' ? type.heads : type.blocksPerCylinder / type.blocksPerTrack;
}

/** How many of an extent's units make a track. */
export function unitsPerTrack(type: DiskType): number {
  return type.architecture === 'ckd' ? 1 : type.blocksPerTrack;
}

export function unitsPerCylinder(type: DiskType): number {
  return tracksPerCylinder(type) * unitsPerTrack(type);
}

export interface DiskMeasures {
  readonly fba: boolean;
  readonly tracksPerCylinder: number;
  readonly trackBytes: number;
}

export function diskMeasures(deviceType: string): DiskMeasures {
  const type = diskType(deviceType);
  const trackBytes = type.architecture === 'ckd' ? type.maxRecordBytes : type.blocksPerTrack * FBA_BLOCK_BYTES;
  return { fba: type.architecture === 'fba', tracksPerCylinder: tracksPerCylinder(type), trackBytes };
}

/** Rounds up to a CI size: a multiple of 512 up to 8K, and of 2K above. */
export function validCiSize(bytes: number): number {
  const step = bytes <= 8192 ? 512 : 2048;
  return Math.max(1, Math.ceil(bytes / step)) * step;
}

/** On CKD, the physical record size is the largest of those that put the most data on a track. */
function physicalRecords(type: DiskType, ciBytes: number): { bytes: number; perTrack: number } {
  if (type.architecture === 'fba') return { bytes: FBA_BLOCK_BYTES, perTrack: type.blocksPerTrack };
  let best = { bytes: 0, perTrack: 0 };
  for (let bytes = 512; bytes <= ciBytes; bytes = validCiSize(bytes + 1)) {
    const perTrack = ciBytes % bytes === 0 ? recordsPerTrack(type, 0, bytes) : 0;
    if (perTrack > 0 && bytes * perTrack >= best.bytes * best.perTrack) best = { bytes, perTrack };
  }
  return best;
}

/** A control area of `tracks`, or of as many more as `fewestCis` need, but at most a cylinder. */
export function componentGeometry(type: DiskType, ciBytes: number, tracks: number, fewestCis = 1): ComponentGeometry {
  const { bytes, perTrack } = physicalRecords(type, ciBytes);
  const needed = Math.ceil((fewestCis * ciBytes) / (bytes * perTrack));
  const tracksPerCa = Math.min(tracksPerCylinder(type), Math.max(tracks, needed));
  return {
    deviceType: type.name,
    ciBytes,
    cisPerCa: Math.floor((tracksPerCa * perTrack * bytes) / ciBytes),
    physicalRecordBytes: bytes,
    physicalRecordsPerTrack: perTrack,
    tracksPerCa,
    tracksPerCylinder: tracksPerCylinder(type),
    unitsPerCa: tracksPerCa * unitsPerTrack(type),
  };
}

function trackBytes(type: DiskType, ciBytes: number): number {
  const { bytes, perTrack } = physicalRecords(type, ciBytes);
  return bytes * perTrack;
}

export interface RecordMeasures {
  readonly ciBytes: number;
  /** Less than one if a record spans control intervals. */
  readonly recordsPerCi: number;
}

/** The tracks of `type` that an amount comes to. With `origin`, it was counted on that other device type. */
export function tracksFor(
  type: DiskType,
  unit: SpaceUnit,
  amount: number,
  { ciBytes, recordsPerCi }: RecordMeasures = { ciBytes: YARDSTICK_CI, recordsPerCi: 1 },
  origin: DiskType = type,
): number {
  if (unit === 'RECORDS') return Math.ceil((Math.ceil(amount / recordsPerCi) * ciBytes) / trackBytes(type, ciBytes));
  if ((unit === 'BLOCKS') !== (origin.architecture === 'fba')) {
    const [kind, right] = origin.architecture === 'fba' ? ['AN FBA', 'BLOCKS'] : ['A CKD', 'CYLINDERS, TRACKS'];
    throw new CatalogError(
      'badAttributes',
      `${unit} DO NOT APPLY TO THE ${origin.name}, ${kind} DISK. USE ${right} OR RECORDS`,
    );
  }
  const tracks = unit === 'CYLINDERS' ? amount * tracksPerCylinder(origin) : Math.ceil(amount / unitsPerTrack(origin));
  if (origin === type) return tracks;
  const converted = Math.ceil((tracks * trackBytes(origin, ciBytes)) / trackBytes(type, ciBytes));
  const cylinder = tracksPerCylinder(type);
  return tracks >= tracksPerCylinder(origin) ? Math.ceil(converted / cylinder) * cylinder : converted;
}

/** Amounts of tracks as the catalog keeps them: rounded up to control areas, in the device's own unit. */
export function amountsOf(geometry: ComponentGeometry, primaryTracks: number, secondaryTracks: number): SpaceAmounts {
  const cylinders = geometry.tracksPerCa === geometry.tracksPerCylinder;
  const unit = diskType(geometry.deviceType).architecture === 'fba' ? 'BLOCKS' : cylinders ? 'CYLINDERS' : 'TRACKS';
  const inUnits = (tracks: number): number =>
    Math.ceil(tracks / geometry.tracksPerCa) * (unit === 'CYLINDERS' ? 1 : geometry.unitsPerCa);
  return { unit, primary: inUnits(primaryTracks), secondary: inUnits(secondaryTracks) };
}

export function controlAreasIn({ space, geometry }: Component, which: 'primary' | 'secondary'): number {
  return space[which] / (space.unit === 'CYLINDERS' ? 1 : geometry.unitsPerCa);
}

export function caBytes({ cisPerCa, ciBytes }: ComponentGeometry): number {
  return cisPerCa * ciBytes;
}

/** A control area, whose blocks are its control intervals. It must have been allocated. */
export function controlArea(task: Task, { geometry, extents }: Component, caNumber: number): BlockExtent {
  const rba = caNumber * caBytes(geometry);
  const extent = extents.find(({ endRba }) => rba < endRba);
  assert(extent, 'a control area lies within the high-allocated RBA');
  const start = extent.start + ((rba - extent.lowRba) / caBytes(geometry)) * geometry.unitsPerCa;
  const { ciBytes, physicalRecordBytes, unitsPerCa: count } = geometry;
  return new BlockExtent(mountedVolume(task, extent.volser), { start, count }, ciBytes, physicalRecordBytes);
}
