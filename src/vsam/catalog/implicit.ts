// A SAM file in VSAM space that an OPEN defines from its DLBL, and that a CLOSE may delete again.
import { DAY_MILLIS, julianDate } from '../../machine/calendar.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { SamDefinition } from '../interface.js';
import { refuseIf } from './attributes.js';
import type { Catalog } from './catalog.js';
import { defineCluster } from './define-cluster.js';
import { deleteEntry } from './delete.js';
import type { Cluster, SpaceAmounts } from './entries.js';
import { mountedVolume } from './find.js';
import { fileIdOf } from './names.js';

const DEFAULT_RETENTION_DAYS = 7;
/** Without a secondary amount, a file grows by a fifth of its primary one. */
const SECONDARY_SHARE = 0.2;

/** Space comes from RECORDS and RECSIZE or an EXTENT, volumes from the EXTENTs; else both from DEFAULT.MODEL.ESDS.SAM. */
export function defineImplicitly(task: Task, catalog: Catalog, label: DiskLabel, sam: SamDefinition): Svc<Cluster> {
  const { samFormat, blockBytes } = sam;
  const fixed = samFormat === 'FIXBLK' || samFormat === 'FIXUNB';
  refuseIf(blockBytes <= 0, `THE PROGRAM GIVES NO BLOCK SIZE FOR ${label.filename}`);
  const volumes = label.extents.flatMap(({ volser }) => volser ?? []);
  const averageRecordBytes = Math.min(label.recordSize ?? blockBytes, blockBytes);
  const samRecordBytes = fixed ? sam.samRecordBytes : 0;
  // RECORDS counts records of RECSIZE, whatever size the program's own records have.
  const scale = (label.recordSize ?? 0) / ((samFormat === 'FIXBLK' && samRecordBytes) || averageRecordBytes) || 1;
  const retention = (label.retentionDays ?? DEFAULT_RETENTION_DAYS) * DAY_MILLIS;
  return defineCluster(task, catalog, {
    name: fileIdOf(task, label),
    expires: label.date ?? julianDate(task.clock.timeOfDay + retention),
    attributes: {
      organization: 'ESDS',
      samFormat,
      samRecordBytes,
      averageRecordBytes,
      maximumRecordBytes: blockBytes,
      reuse: true,
      implicit: true,
      speed: true,
    },
    data: {
      ciBytes: label.ciSize ?? sam.ciBytes,
      space: spaceOf(task, label, scale),
      volumes: volumes.length > 0 ? volumes : undefined,
    },
  });
}

function spaceOf(task: Task, { records, extents }: DiskLabel, scale: number): SpaceAmounts | undefined {
  if (records) {
    const { primary, secondary = primary * SECONDARY_SHARE } = records;
    return { unit: 'RECORDS', primary: Math.ceil(primary * scale), secondary: Math.ceil(secondary * scale) };
  }
  const { volser, count } = extents[0] ?? {};
  if (!count) return undefined;
  const fba = volser !== undefined && mountedVolume(task, volser).device.geometry.type.architecture === 'fba';
  return { unit: fba ? 'BLOCKS' : 'TRACKS', primary: count, secondary: Math.ceil(count * SECONDARY_SHARE) };
}

/** The caller has released its locks on the file. */
export function* deleteImplicitly(task: Task, catalog: Catalog, { name }: Cluster): Svc {
  yield* deleteEntry(task, catalog, name, { type: 'CLUSTER', purge: true });
}
