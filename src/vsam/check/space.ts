// Checks the components' extents against the catalog's data spaces, and those against the VTOCs.
import { overlap, Vtoc } from '../../access/vtoc/vtoc.js';
import type { Svc, Task } from '../../supervisor/task.js';
import {
  caBytes,
  type Component,
  componentsOf,
  type Entry,
  isCluster,
  type Volume,
  type VolumeExtent,
} from '../catalog/index.js';
import type { CheckFinding } from './report.js';

const finding = (name: string, text: string): CheckFinding => ({ severity: 'error', kind: 'space', name, text });
const shown = ({ volser, start, count }: VolumeExtent): string => `${start},${count} ON ${volser}`;

/** What keeps a component from being read at all, if anything. */
export function faultOfExtents(
  task: Task,
  { name, extents, geometry, highUsedRba, highAllocatedRba }: Component,
): CheckFinding | undefined {
  let rba = 0;
  for (const extent of extents) {
    const bytes = (extent.count / geometry.unitsPerCa) * caBytes(geometry);
    if (extent.lowRba !== rba || extent.endRba !== (rba += bytes)) {
      return finding(name, `THE RBAS OF ITS EXTENT ${shown(extent)} ARE WRONG`);
    }
    if (!task.system.units.findVolume(extent.volser)) {
      return finding(name, `ITS VOLUME ${extent.volser} IS NOT MOUNTED`);
    }
  }
  if (highAllocatedRba !== rba) {
    return finding(name, `ITS HIGH-ALLOCATED RBA IS ${highAllocatedRba}, BUT ITS EXTENTS END AT ${rba}`);
  }
  return highUsedRba > rba ? finding(name, `ITS HIGH-USED RBA ${highUsedRba} LIES PAST ITS EXTENTS`) : undefined;
}

/** Finds the extents of the `checked` components that lie outside the data spaces, or on any other component. */
export function checkAllocations(entries: readonly Entry[], checked: ReadonlySet<string>): CheckFinding[] {
  const findings: CheckFinding[] = [];
  const components = entries.filter(isCluster).flatMap(componentsOf);
  const owned = components.flatMap(({ name, extents }) => extents.map((extent) => ({ ...extent, name })));
  const spaces = volumesOf(entries).flatMap(({ dataSpaces }) => dataSpaces.filter(({ use }) => use !== 'CATALOG'));
  const room = spaces.flatMap(({ extents }) => extents);
  let before: (typeof owned)[number] | undefined;
  for (const extent of owned.sort((a, b) =>
    a.volser === b.volser ? a.start - b.start : a.volser < b.volser ? -1 : 1,
  )) {
    const { name, volser, start, count } = extent;
    const covered = room
      .filter((space) => space.volser === volser && overlap(space, extent))
      .reduce(
        (sum, space) => sum + Math.min(space.start + space.count, start + count) - Math.max(space.start, start),
        0,
      );
    if (checked.has(name) && covered < count) {
      findings.push(finding(name, `ITS EXTENT ${shown(extent)} LIES OUTSIDE THE DATA SPACES`));
    }
    if (before?.volser === volser && overlap(before, extent) && (checked.has(name) || checked.has(before.name))) {
      findings.push(finding(name, `ITS EXTENT ${shown(extent)} OVERLAPS ${before.name}`));
    }
    if (before?.volser !== volser || start + count > before.start + before.count) before = extent;
  }
  return findings;
}

export function volumesOf(entries: readonly Entry[]): Volume[] {
  return entries.filter((entry) => entry.type === 'VOLUME');
}

export function* checkLabels(task: Task, { name: volser, dataSpaces }: Volume): Svc<CheckFinding[]> {
  const unit = task.system.units.findVolume(volser);
  if (dataSpaces.length === 0) return [];
  if (!unit) {
    return [{ ...finding(volser, 'THE VOLUME IS NOT MOUNTED, SO ITS VTOC IS NOT CHECKED'), severity: 'warning' }];
  }
  const vtoc = yield* Vtoc.read(task, unit);
  return dataSpaces.flatMap(({ name, extents }) => {
    const labelled = vtoc.find(name)?.extents;
    if (!labelled) return [finding(volser, `THE VTOC HAS NO LABEL FOR THE DATA SPACE ${name}`)];
    return extents.flatMap((extent) => {
      const known = labelled.some(
        ({ start, count }) => start <= extent.start && extent.start + extent.count <= start + count,
      );
      if (!known) return [finding(volser, `THE LABEL OF THE DATA SPACE ${name} LACKS ITS EXTENT ${shown(extent)}`)];
      const intruders = vtoc.overlapping(extent).filter(({ fileId }) => fileId !== name);
      return intruders.map(({ fileId }) => finding(volser, `THE FILE ${fileId} OVERLAPS THE DATA SPACE ${name}`));
    });
  });
}
