// Data spaces: the room that a catalog owns on a volume, each with a label in the VTOC.
// A label is written before the catalog lists it, and scratched after the catalog has dropped it. A power cut in between
// leaves a label that bears the catalog's stamp and is not listed; the next change of space on that volume scratches it.
import { Organization } from '../../access/vtoc/labels.js';
import { overlap, Vtoc } from '../../access/vtoc/vtoc.js';
import { hasExpired, julianDate, NEVER_EXPIRES } from '../../machine/calendar.js';
import { hex } from '../../machine/digits.js';
import { extentUnits } from '../../machine/disk/geometry.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { Catalog, Change } from './catalog.js';
import type { Placement, SpaceDefinition } from './definitions.js';
import type { DataSpace, Volume, VolumeExtent } from './entries.js';
import { CatalogError } from './errors.js';
import { catalogLabel, LABEL_PREFIX, mountedVolume, withVtocErrors } from './find.js';
import { tracksFor, unitsPerCylinder, unitsPerTrack } from './geometry.js';
import { choosePieces } from './suballocation.js';

const MOST_SPACE_EXTENTS = 16;
const RECORDS_CI = 4096;

export function updateVtoc<Result>(task: Task, volser: string, edit: (vtoc: Vtoc) => Svc<Result>): Svc<Result> {
  return withVtocErrors(Vtoc.update(task, mountedVolume(task, volser), edit));
}

/** The extents that a placement comes to. They may lie on expired files, but on nothing else. */
export function place(task: Task, vtoc: Vtoc, placement: Exclude<Placement, 'CANDIDATE'>): VolumeExtent[] {
  const volser = vtoc.unit.device.volser ?? '';
  const extents =
    placement === 'DEDICATE'
      ? allFree(vtoc)
      : 'extents' in placement
        ? placement.extents.filter((extent) => extent.volser === volser)
        : placeAmount(vtoc, placement);
  if (extents.length === 0) throw new CatalogError('noSpace', `VOLUME ${volser} HAS NO FREE EXTENT OF THAT SIZE`);
  extents.forEach((extent, index) => {
    const obstacle = extents.slice(0, index).some((other) => overlap(extent, other))
      ? 'OVERLAPS ANOTHER OF THE SAME FILE'
      : obstacleTo(task, vtoc, extent);
    if (obstacle) {
      throw new CatalogError('overlap', `THE EXTENT ${extent.start},${extent.count} ON ${volser} ${obstacle}`);
    }
  });
  return extents.map(({ start, count }) => ({ volser, start, count }));
}

function allFree(vtoc: Vtoc): Extent[] {
  const largest = vtoc.freeExtents.sort((a, b) => b.count - a.count).slice(0, MOST_SPACE_EXTENTS);
  return largest.sort((a, b) => a.start - b.start);
}

function placeAmount(
  vtoc: Vtoc,
  { amount, origin, recordBytes = RECORDS_CI }: Extract<Placement, { amount: unknown }>,
): Extent[] {
  const { type } = vtoc.unit.device.geometry;
  const measures = { ciBytes: RECORDS_CI, recordsPerCi: RECORDS_CI / recordBytes };
  const count = tracksFor(type, amount.unit, amount.primary, measures) * unitsPerTrack(type);
  const alignment = amount.unit === 'CYLINDERS' ? unitsPerCylinder(type) : unitsPerTrack(type);
  if (origin !== undefined) return [{ start: Math.ceil(origin / alignment) * alignment, count }];
  // Control areas of a cylinder start on one, so a space that could hold some does too, if it can.
  const starts = count >= unitsPerCylinder(type) ? [unitsPerCylinder(type), alignment] : [alignment];
  return starts.map((start) => choosePieces(vtoc.freeExtents, count, alignment, start)).find(Boolean) ?? [];
}

function obstacleTo(task: Task, vtoc: Vtoc, extent: Extent): string | undefined {
  const { geometry } = vtoc.unit.device;
  if (extent.start < (geometry.type.architecture === 'ckd' ? 1 : 2)) return 'OVERLAPS THE VOLUME LABEL';
  if (extent.start + extent.count > extentUnits(geometry)) return 'RUNS PAST THE END OF THE VOLUME';
  if (overlap(extent, vtoc.extent)) return 'OVERLAPS THE VTOC';
  const file = vtoc.overlapping(extent).find(({ expires }) => !hasExpired(expires, task.clock.timeOfDay));
  return file && `OVERLAPS THE UNEXPIRED FILE ${file.fileId}`;
}

const systemCodeOf = (stamp: string): string => `VSAM ${stamp}`;

/** Scratches the expired files that are in the way. */
export function* putLabel(task: Task, vtoc: Vtoc, stamp: string, { name: fileId, extents }: DataSpace): Svc {
  if (vtoc.find(fileId)) {
    throw new CatalogError('duplicateName', `${fileId} IS ALREADY IN THE VTOC OF ${vtoc.unit.device.volser}`);
  }
  for (const file of extents.flatMap((extent) => vtoc.overlapping(extent))) {
    if (hasExpired(file.expires, task.clock.timeOfDay)) yield* vtoc.scratch(task, file.fileId);
  }
  const marks = { organization: Organization.vsam, secured: true, systemCode: systemCodeOf(stamp) };
  yield* vtoc.put(task, {
    fileId,
    extents,
    created: julianDate(task.clock.timeOfDay),
    expires: NEVER_EXPIRES,
    ...marks,
  });
}

/** Scratches the catalog's labels on a volume, but for those of the data spaces to `keep`. Its own goes last. */
export function* scratchLabels(task: Task, vtoc: Vtoc, stamp: string, keep: readonly DataSpace[] = []): Svc {
  const own = catalogLabel(vtoc)?.fileId;
  const files = vtoc.files.sort((a, b) => Number(a.fileId === own) - Number(b.fileId === own));
  for (const { fileId, systemCode } of files) {
    if (systemCode === systemCodeOf(stamp) && !keep.some(({ name }) => name === fileId)) {
      yield* vtoc.scratch(task, fileId);
    }
  }
}

export function spaceName(prefix: string, stamp: string, serial: number): string {
  return `${prefix}.T${stamp}.T${hex(serial, 7)}`;
}

/** The volume's entry as this change has it so far. A volume that the catalog does not have yet is added. */
export function ownVolume(change: Change, volser: string): Volume {
  const pending = [...change.entries.values()].find((entry) => entry?.type === 'VOLUME' && entry.name === volser);
  const known = (pending as Volume | undefined) ?? change.contents.volume(volser);
  if (known) return known;
  const deviceType = mountedVolume(change.task, volser).device.geometry.type.name;
  const volume: Volume = { ...change.newIdentity({ name: volser }), type: 'VOLUME', deviceType, dataSpaces: [] };
  change.put(volume);
  return volume;
}

/** Makes the VTOC agree with what the catalog has by then. */
function tidyVtoc({ task, contents }: Change, volser: string): Svc {
  return updateVtoc(task, volser, (vtoc) =>
    scratchLabels(task, vtoc, contents.self.stamp, contents.volume(volser)?.dataSpaces),
  );
}

/** Adds a data space, on the extents that `choose` picks from the VTOC. */
export function* addDataSpace(
  change: Change,
  volser: string,
  space: Omit<DataSpace, 'extents'>,
  choose: (vtoc: Vtoc) => VolumeExtent[],
): Svc<DataSpace> {
  const { task, contents } = change;
  const volume = ownVolume(change, volser);
  const added = yield* updateVtoc(task, volser, function* (vtoc) {
    const listed = [...volume.dataSpaces, ...(contents.volume(volser)?.dataSpaces ?? [])];
    yield* scratchLabels(task, vtoc, contents.self.stamp, listed);
    const placed = { ...space, extents: choose(vtoc) };
    yield* putLabel(task, vtoc, contents.self.stamp, placed);
    return placed;
  });
  change.afterFailure.push(() => tidyVtoc(change, volser));
  change.put({ ...volume, dataSpaces: [...volume.dataSpaces, added] });
  return added;
}

/** The volume's entry stays, also without any space. */
export function dropDataSpaces(change: Change, volser: string, unwanted: (space: DataSpace) => boolean): Volume {
  mountedVolume(change.task, volser);
  const volume = ownVolume(change, volser);
  const rest = { ...volume, dataSpaces: volume.dataSpaces.filter((space) => !unwanted(space)) };
  change.put(rest);
  change.afterCommit.push(() => tidyVtoc(change, volser));
  return rest;
}

export function defineSpace(
  task: Task,
  catalog: Catalog,
  { volumes, placement, spaceClass = 0 }: SpaceDefinition,
): Svc {
  return catalog.change(task, function* (change) {
    for (const volser of new Set(volumes)) {
      ownVolume(change, volser);
      if (placement === 'CANDIDATE') continue;
      const name = spaceName(LABEL_PREFIX.space, change.contents.self.stamp, ++change.lastCi);
      yield* addDataSpace(change, volser, { name, use: 'SUBALLOCATION', spaceClass }, (vtoc) =>
        place(task, vtoc, placement),
      );
    }
  });
}
