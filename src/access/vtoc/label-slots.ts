// A VTOC as a row of 140-byte slots: keyed records on CKD, slots of control intervals on FBA.
import { CcwFlag } from '../../machine/channel.js';
import { CkdCommand, LocateOperation } from '../../machine/disk/ckd-commands.js';
import { FbaCommand } from '../../machine/disk/fba-device.js';
import {
  type CkdType,
  extentUnits,
  FBA_BLOCK_BYTES,
  recordsPerTrack,
  LARGEST_CI,
} from '../../machine/disk/geometry.js';
import { COUNT } from '../../machine/disk/track.js';
import { beginCkd, beginFba, type CkdAccess, type Extent } from '../../supervisor/io/disk-programs.js';
import { excp } from '../../supervisor/io/excp.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import {
  FORMAT4_EXTENT_OFFSET,
  FORMAT_ID,
  FormatId,
  LABEL_BYTES,
  LABEL_KEY_BYTES,
  NEXT_LABEL,
  readExtent,
  SLOT_RDF,
  slotRdfOffset,
  VOL1,
} from './labels.js';

/** The volume has no usable VTOC, or a request cannot be met. The message is in plain words. */
export class VtocError extends Error {}

export interface Slot {
  /** The label. Change it, then `store` it. */
  readonly bytes: Buffer;
  /** What another label holds to point here: CCHHR, or the slot's number on FBA. */
  readonly address: Buffer;
  store(task: Task): Svc;
}

/** The VTOC's extent and all its slots. The first is the format-4 label. */
export function* readSlots(task: Task, unit: DiskUnit): Svc<{ extent: Extent; slots: Slot[] }> {
  const { volumeLabel, geometry } = unit.device;
  const { type } = geometry;
  if (!volumeLabel || volumeLabel.length < VOL1.byteLength) {
    throw new VtocError(`the disk on ${unit.cuu} has no volume label`);
  }
  const vol1 = VOL1.read(volumeLabel);
  const noVtoc = new VtocError(`volume ${vol1.volser} has no VTOC where its label says`);
  const [start, step] =
    type.architecture === 'ckd'
      ? [vol1.vtocCylinder * type.heads + vol1.vtocHead, 1]
      : [vol1.vtocBlock, vol1.vtocBlocksPerCi];
  const readPiece = (at: number): Svc<Slot[]> =>
    type.architecture === 'ckd'
      ? readTrack(task, unit, type, at)
      : readInterval(task, unit, { start: at, count: step }, at - start);
  if (start === 0 || step === 0 || step * FBA_BLOCK_BYTES > LARGEST_CI || start + step > extentUnits(geometry)) {
    throw noVtoc;
  }
  const slots = yield* readPiece(start);
  const format4 = slots.findIndex(({ bytes }) => FORMAT_ID.get(bytes) === FormatId.vtoc);
  const extent = format4 < 0 ? undefined : readExtent(type, slots[format4].bytes, FORMAT4_EXTENT_OFFSET);
  if (!extent || extent.start + extent.count > extentUnits(geometry)) throw noVtoc;
  for (let at = start + step; at + step <= extent.start + extent.count; at += step) {
    const more = yield* readPiece(at);
    if (more.length === 0) break;
    slots.push(...more);
  }
  return { extent, slots: slots.slice(format4) };
}

function* readTrack(task: Task, unit: DiskUnit, type: CkdType, track: number): Svc<Slot[]> {
  const recordBytes = COUNT.byteLength + LABEL_BYTES;
  const room = recordsPerTrack(type, LABEL_KEY_BYTES, LABEL_BYTES - LABEL_KEY_BYTES) * recordBytes;
  const extent = { start: track, count: 1 };
  const accessTo = (record: number, operation: number): CkdAccess => ({
    type,
    extent,
    operation,
    track,
    record,
    records: 1,
  });
  const program = beginCkd(task, accessTo(0, LocateOperation.read), 1, room);
  const offset = program.addWithData(CkdCommand.readMultiple, room, CcwFlag.suppressLength);
  const { residual } = yield* excp(task, unit, program);
  const records = Buffer.from(program.area.bytes.subarray(offset, offset + room - residual));
  const slots: Slot[] = [];
  for (let at = 0; at + recordBytes <= records.length; at += recordBytes) {
    if (COUNT.keyBytes.get(records, at) + COUNT.dataBytes.get(records, at) !== LABEL_BYTES) break;
    const record = COUNT.record.get(records, at);
    const bytes = records.subarray(at + COUNT.byteLength, at + recordBytes);
    const store = function* (writer: Task): Svc {
      const update = beginCkd(writer, accessTo(record, LocateOperation.writeData), 1, LABEL_BYTES);
      bytes.copy(update.area.bytes, update.addWithData(CkdCommand.writeKeyData, LABEL_BYTES));
      yield* excp(writer, unit, update);
    };
    slots.push({ bytes, address: records.subarray(at, at + NEXT_LABEL.length), store });
  }
  return slots;
}

function* readInterval(task: Task, unit: DiskUnit, extent: Extent, relativeBlock: number): Svc<Slot[]> {
  const length = extent.count * FBA_BLOCK_BYTES;
  const place = { extent, block: 0, blocks: extent.count };
  const program = beginFba(task, { ...place, writing: false }, 1, length);
  const offset = program.addWithData(FbaCommand.read, length);
  yield* excp(task, unit, program);
  const interval = Buffer.from(program.area.bytes.subarray(offset, offset + length));
  const count = Math.floor(slotRdfOffset(length, -1) / (LABEL_BYTES + SLOT_RDF.byteLength));
  if (SLOT_RDF.slotBytes.get(interval, slotRdfOffset(length, 0)) !== LABEL_BYTES) return [];
  return Array.from({ length: count }, (_, slot) => {
    const bytes = interval.subarray(slot * LABEL_BYTES, (slot + 1) * LABEL_BYTES);
    const address = Buffer.alloc(NEXT_LABEL.length);
    address.writeUInt32BE((relativeBlock / extent.count) * count + slot + 1, 1);
    const store = function* (writer: Task): Svc {
      SLOT_RDF.empty.set(interval, FORMAT_ID.get(bytes) === FormatId.unused, slotRdfOffset(length, slot));
      const update = beginFba(writer, { ...place, writing: true }, 1, length);
      interval.copy(update.area.bytes, update.addWithData(FbaCommand.write, length));
      yield* excp(writer, unit, update);
    };
    return { bytes, address, store };
  });
}
