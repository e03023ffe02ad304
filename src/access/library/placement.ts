// Where a library lies: in a file of the VTOC, or in a VSAM cluster. Its DLBL says which.
import { hasExpired, julianDate, DAY_MILLIS, NEVER_EXPIRES } from '../../machine/calendar.js';
import { extentUnits } from '../../machine/disk/geometry.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import { type DiskUnit, isDisk } from '../../supervisor/io/units.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { fileIdOf } from '../sam/disk-volumes.js';
import { VtocError } from '../vtoc/label-slots.js';
import { volumeLabelExtent } from '../vtoc/labels.js';
import { overlap, Vtoc } from '../vtoc/vtoc.js';
import { LibraryError } from './names.js';
import type { LibraryExtent } from './space.js';

/** Each service throws a LibraryError if it cannot do its work. */
export interface Placement {
  /** The extents of the library; none if it has not been created. `trusting` takes the label at its word, to save I/O. */
  locate(task: Task, label: DiskLabel, trusting?: boolean): Svc<LibraryExtent[]>;
  /** Runs the service while nothing else can take the library's space away. */
  hold<Result>(task: Task, label: DiskLabel, service: Svc<Result>): Svc<Result>;
  create(task: Task, label: DiskLabel): Svc<LibraryExtent[]>;
  /** Adds an extent if it can. */
  extend(task: Task, label: DiskLabel): Svc<boolean>;
  remove(task: Task, label: DiskLabel): Svc;
}

/** A system's way to libraries in VSAM space. The layer that knows the catalogs fills it in. */
export class VsamLibraries {
  placement: Placement | undefined;
}

export function placementOf(task: Task, label: DiskLabel): Placement {
  const placement = label.code === 'VSAM' ? task.system.component(VsamLibraries).placement : ON_EXTENTS;
  if (!placement) throw new LibraryError('no-library', 'VSAM is not available');
  return placement;
}

/** An EXTENT statement that names neither volume nor unit is on the volume of the one before it. */
function unitsOf(task: Task, { filename, extents }: DiskLabel): DiskUnit[] {
  if (extents.length === 0) throw new LibraryError('no-label', `the DLBL of ${filename} has no EXTENT`);
  const units: DiskUnit[] = [];
  for (const { logicalUnit, volser } of extents) {
    const assigned = logicalUnit === undefined ? 'UA' : task.partition.units.get(logicalUnit);
    const disk = typeof assigned !== 'string' && isDisk(assigned) ? assigned : undefined;
    const named = volser === undefined || disk?.device.volser === volser ? disk : task.system.units.findVolume(volser);
    const unit = volser === undefined && logicalUnit === undefined ? units.at(-1) : named;
    if (!unit) {
      const lack = volser
        ? `volume ${volser} is not mounted`
        : `${logicalUnit ?? 'its unit'} is not assigned to a disk`;
      throw new LibraryError('no-library', `library ${filename} cannot be reached: ${lack}`);
    }
    units.push(unit);
  }
  return units;
}

/** The extents that the EXTENT statements give, if each has limits that lie on its volume. */
function statedExtents(task: Task, label: DiskLabel): LibraryExtent[] | undefined {
  const extents = unitsOf(task, label).map((unit, index) => {
    const { start = 0, count = 0 } = label.extents[index];
    return { unit, extent: { start, count } };
  });
  const valid = ({ unit, extent: { start, count } }: LibraryExtent): boolean =>
    start >= volumeLabelExtent(unit.device.geometry.type).count &&
    count > 0 &&
    start + count <= extentUnits(unit.device.geometry);
  return extents.every(valid) ? extents : undefined;
}

function* withVtoc<Result>(service: Svc<Result>): Svc<Result> {
  try {
    return yield* service;
  } catch (error) {
    throw error instanceof VtocError ? new LibraryError('no-library', error.message) : error;
  }
}

/** The expired files that the new extents would overwrite. Anything else in the way is refused. */
function filesInTheWay(task: Task, vtoc: Vtoc, fileId: string, extents: readonly Extent[]): string[] {
  const refuse = (what: string): LibraryError =>
    new LibraryError('invalid', `an extent on ${vtoc.unit.device.volser} overlaps ${what}`);
  if (extents.some((extent) => overlap(extent, vtoc.extent))) throw refuse('the VTOC');
  if (extents.some((one) => extents.some((other) => one !== other && overlap(one, other)))) throw refuse('another one');
  const others = extents.flatMap((extent) => vtoc.overlapping(extent)).filter((file) => file.fileId !== fileId);
  const unexpired = others.find((file) => !hasExpired(file.expires, task.clock.timeOfDay));
  if (unexpired) throw refuse(`the unexpired file ${unexpired.fileId}`);
  return others.map((file) => file.fileId);
}

const ON_EXTENTS: Placement = {
  hold: (_task, _label, service) => service,

  *locate(task, label, trusting) {
    const stated = trusting && statedExtents(task, label);
    if (stated) return stated;
    const found: LibraryExtent[] = [];
    for (const unit of new Set(unitsOf(task, label))) {
      const file = (yield* withVtoc(Vtoc.read(task, unit))).find(fileIdOf(label));
      if (!file) break;
      found.push(...file.extents.map((extent) => ({ unit, extent })));
    }
    return found;
  },

  *create(task, label) {
    const unlimited = label.extents.every(({ start }) => start === undefined);
    const stated = unlimited ? yield* this.locate(task, label) : statedExtents(task, label);
    if (!stated?.length) {
      throw new LibraryError('invalid', `an EXTENT of ${label.filename} has no limits that lie on its volume`);
    }
    const fileId = fileIdOf(label);
    const now = task.clock.timeOfDay;
    const { date, retentionDays } = label;
    const expires =
      date ?? (retentionDays === undefined ? NEVER_EXPIRES : julianDate(now + retentionDays * DAY_MILLIS));
    const units = [...new Set(stated.map(({ unit }) => unit))];
    const on = (unit: DiskUnit): Extent[] => stated.filter((each) => each.unit === unit).map(({ extent }) => extent);
    if (stated.some(({ unit }, index) => index > 0 && units.indexOf(unit) < units.indexOf(stated[index - 1].unit))) {
      throw new LibraryError('invalid', `the EXTENT statements of ${label.filename} go back to an earlier volume`);
    }
    for (const unit of units.slice(1)) filesInTheWay(task, yield* withVtoc(Vtoc.read(task, unit)), fileId, on(unit));
    for (const [index, unit] of units.entries()) {
      const sequence = { volumeSequence: index + 1, lastVolume: index === units.length - 1 };
      const claim = function* (vtoc: Vtoc): Svc {
        for (const expired of filesInTheWay(task, vtoc, fileId, on(unit))) yield* vtoc.scratch(task, expired);
        yield* vtoc.put(task, { fileId, created: julianDate(now), expires, extents: on(unit), ...sequence });
      };
      yield* withVtoc(Vtoc.update(task, unit, claim));
    }
    return stated;
  },

  *extend() {
    return false;
  },

  *remove(task, label) {
    for (const unit of new Set(unitsOf(task, label))) {
      yield* withVtoc(Vtoc.update(task, unit, (vtoc) => vtoc.scratch(task, fileIdOf(label))));
    }
  },
};
