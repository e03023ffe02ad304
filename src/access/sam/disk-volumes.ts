// Leads from a DLBL statement and its EXTENT statements to disks.
import { FBA_BLOCK_BYTES, LARGEST_CI } from '../../machine/disk/geometry.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import { assignedUnit } from '../../supervisor/io/excp.js';
import { isLogicalUnit } from '../../supervisor/io/logical-units.js';
import { type DiskUnit, isDisk, parseCuu } from '../../supervisor/io/units.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import { decide } from '../tape/messages.js';
import { VtocError } from '../vtoc/label-slots.js';
import type { FileVolume } from './extent-io.js';
import { CI_OVERHEAD } from './fba-extent.js';
import { SAM_MESSAGES } from './messages.js';
import { type BlockLimits, PORTABLE_BLOCK_BYTES } from './record-format.js';

const PREFERRED_CI = 16 * FBA_BLOCK_BYTES;

/** Consecutive EXTENT statements for one volume. */
export interface VolumeRequest {
  /** A logical unit or an address. */
  readonly unit?: string;
  readonly volser?: string;
  readonly extents: Extent[];
}

export const fileIdOf = ({ fileId, filename }: DiskLabel): string => fileId ?? filename;

/** An EXTENT statement that names no unit or volume has those of the one before it. There is at least one request. */
export function volumeRequests(label: DiskLabel, programUnit: string | undefined): VolumeRequest[] {
  const requests: VolumeRequest[] = [];
  for (const { logicalUnit: named, volser, start, count } of label.extents) {
    // SYSIN is no unit of its own: it stands for SYSRDR or SYSIPT, whichever is being read.
    const logicalUnit = named === 'SYSIN' ? (programUnit === 'SYSRDR' ? programUnit : 'SYSIPT') : named;
    const last = requests.at(-1);
    const same = last && (volser ? volser === last.volser : (logicalUnit ?? last.unit) === last.unit);
    if (!same) requests.push({ unit: logicalUnit ?? (last ? undefined : programUnit), volser, extents: [] });
    if (start !== undefined && count !== undefined) requests.at(-1)?.extents.push({ start, count });
  }
  return requests.length > 0 ? requests : [{ unit: programUnit, extents: [] }];
}

export function fileVolume(filename: string, unit: DiskUnit, logicalUnit?: string): FileVolume {
  const device = logicalUnit === undefined ? `X'${unit.cuu}'` : `${logicalUnit}=${unit.cuu}`;
  return { unit, logicalUnit, name: `${filename} ${device} ${unit.device.volser ?? ''}`.trim() };
}

/** Finds the disk, and has the operator decide if it holds the wrong volume. */
export function* findVolume(task: Task, label: DiskLabel, request: VolumeRequest): Svc<FileVolume> {
  const { units } = task.system;
  const { unit: name, volser } = request;
  const logicalUnit = name !== undefined && isLogicalUnit(name) ? name : undefined;
  const unnamed =
    name === undefined || (!!logicalUnit && !task.partition.units.isAssigned(logicalUnit) && !namesUnit(label, name));
  const refuse = (cause: string): SamError => new SamError(SAM_MESSAGES.noUnit({ file: label.filename, cause }));
  for (;;) {
    if (unnamed && volser !== undefined) {
      const online = units.findVolume(volser);
      if (online) return fileVolume(label.filename, online);
      throw refuse(`VOLUME ${volser} IS NOT ONLINE`);
    }
    if (name === undefined) throw refuse('NO EXTENT STATEMENT NAMES A LOGICAL UNIT OR A VOLUME');
    const unit = logicalUnit ? assignedUnit(task, logicalUnit) : units.at(parseCuu(name) ?? -1);
    if (!unit || !isDisk(unit)) throw refuse(`${name} IS NOT A DISK`);
    const volume = fileVolume(label.filename, unit, logicalUnit);
    if (volser === undefined || volser === unit.device.volser) return volume;
    const question = SAM_MESSAGES.wrongPack({ wanted: volser, file: volume.name });
    if ((yield* decide(task, question, /^(NEWPAC|IGNORE)$/)) === 'IGNORE') return volume;
  }
}

const namesUnit = (label: DiskLabel, name: string): boolean =>
  label.extents.some((extent) => extent.logicalUnit === name);

/** Turns a fault of the VTOC into a SamError. */
export function* withVtoc<Result>({ name: file }: FileVolume, service: Svc<Result>): Svc<Result> {
  try {
    return yield* service;
  } catch (error) {
    if (error instanceof VtocError) {
      throw new SamError(SAM_MESSAGES.noVtoc({ file, cause: error.message.toUpperCase() }));
    }
    throw error;
  }
}

/** A block is best a whole track, or half of one where a whole one would be too long for other systems. */
export function blockLimits({ device }: DiskUnit, ciSize?: number): BlockLimits {
  const { type } = device.geometry;
  if (type.architecture === 'fba') {
    return { preferred: (ciSize ?? PREFERRED_CI) - CI_OVERHEAD, longest: (ciSize ?? LARGEST_CI) - CI_OVERHEAD };
  }
  const longest = type.maxRecordBytes;
  if (longest <= PORTABLE_BLOCK_BYTES) return { preferred: longest, longest };
  let preferred = Math.floor(longest / 2);
  while (2 * type.recordCost(0, preferred, false) > type.trackCapacity) preferred--;
  return { preferred, longest };
}
