// A sequential file on disk as the other end of a transfer. An import goes to free space, and the new file takes the
// place of the old one only when it is complete.
import { blockLimits } from '../../access/sam/disk-volumes.js';
import type { RecordFormat } from '../../access/sam/file.js';
import { createDiskFile, openDiskFile } from '../../access/sam/open.js';
import { DESCRIPTOR, formatInDiskLabel, outputFormat } from '../../access/sam/record-format.js';
import { type FileLabel, Vtoc } from '../../access/vtoc/vtoc.js';
import { HostError } from '../../machine/errors.js';
import { CARD_COLUMNS } from '../../machine/host-text.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { readThrough, type RecordShape, type TargetKind, type TransferOptions } from './target.js';

interface Place {
  readonly unit: DiskUnit;
  readonly fileId: string;
  readonly label: FileLabel | undefined;
  readonly what: string;
}

function* locate(task: Task, { dataset = '', volume }: TransferOptions): Svc<Place> {
  if (volume === undefined) throw new HostError('--dataset needs --volume');
  if (!/^[!-~](?:[ -~]{0,42}[!-~])?$/.test(dataset)) {
    throw new HostError(`--dataset ${dataset}: a file id has 1 to 44 characters`);
  }
  const { units } = task.system;
  const unit = units.findVolume(volume.toUpperCase());
  const volumes = units.disks.flatMap(({ device }) => device.volser ?? []);
  if (!unit) throw new HostError(`there is no volume ${volume}; the system has ${volumes.join(', ')}`);
  const vtoc = yield* Vtoc.read(task, unit);
  const fileId = vtoc.find(dataset) ? dataset : dataset.toUpperCase();
  return { unit, fileId, label: vtoc.find(fileId), what: `file ${fileId} on ${unit.device.volser}` };
}

function shapeOf({ recfm, recordBytes }: RecordFormat): RecordShape {
  if (recfm[0] === 'V') return { shortest: 0, longest: recordBytes - DESCRIPTOR.byteLength };
  return { shortest: recfm === 'U' ? 1 : recordBytes, longest: recordBytes };
}

/** What the options leave out is as the old file had it, as long as they agree with that. A new file has card images. */
function formatToWrite(
  { recfm, lrecl, blksize }: TransferOptions,
  label: FileLabel | undefined,
): Partial<RecordFormat> {
  const old = label ? formatInDiskLabel(label) : {};
  const kind = recfm ?? old.recfm ?? 'FB';
  const recordBytes =
    lrecl ?? (kind[0] === old.recfm?.[0] ? old.recordBytes : undefined) ?? (kind[0] === 'F' ? CARD_COLUMNS : undefined);
  const unchanged = kind === old.recfm && recordBytes === old.recordBytes;
  return { recfm: kind, recordBytes, blockBytes: blksize ?? (unchanged ? old.blockBytes : undefined) };
}

export const DATASET: TargetKind = {
  options: ['volume', 'recfm', 'blksize'],

  *forImport(task, options) {
    const { unit, fileId, label, what } = yield* locate(task, options);
    const format = outputFormat(fileId, formatToWrite(options, label), blockLimits(unit));
    return {
      what,
      shape: shapeOf(format),
      examine: readThrough,
      *fill(records) {
        const file = yield* createDiskFile(task, unit, fileId, format);
        for (const record of records) yield* file.put(task, record);
        yield* file.close(task);
      },
    };
  },

  *forExport(task, options) {
    const { unit, fileId, label, what } = yield* locate(task, options);
    if (!label) throw new HostError(`there is no ${what}`);
    const { recfm, lrecl: recordBytes, blksize: blockBytes } = options;
    const file = yield* openDiskFile(task, unit, fileId, { recfm, recordBytes, blockBytes });
    return {
      what,
      shape: shapeOf(file.format),
      *drain(take) {
        for (let record; (record = yield* file.get(task));) take(record);
        yield* file.close(task);
      },
    };
  },
};
