// The records of the system log, DFHJ01A.
//
//   Every record  0  1  X'01', the version of the format       A change goes on   6  4  transaction
//                 1  1  kind                                                     10  8  file
//                 2  4  task number, or zero                                     18  4  digest of the record as changed
//                                                                                22  1  X'80' it has a before-image
//   Kind  D  an installed definition follows, as in the CSD                             X'40' the place is a number
//         L  MXT, ICV, ICVR, DSALIM, EDSALIM follow, 4 bytes each                       X'20' the identity is a number
//         K  the end of the checkpoint of the region's state; its APPLID follows 23  1  length of the place
//         B  a change that a task is about to make                               24  1  length of the identity
//         C  the end of a task's unit of work, committed or backed out           25     place, identity, before-image
//         E  the region has been shut down normally                              A number has 6 bytes.
import { chars, flag, layout, u32, u8 } from '../../../src/api/index.js';
import { decodeDefinition, type Definition, encodeDefinition } from '../csd/index.js';
import type { Place } from '../files/records.js';
import type { Limits } from '../region/interface.js';
import type { Change } from './changes.js';

const VERSION = 1;
const NUMBER_BYTES = 6;
const HEADER = layout(6, { version: u8(0), kind: chars(1, 1), task: u32(2) });
const LIMITS = layout(20, { mxt: u32(0), icv: u32(4), icvr: u32(8), dsalim: u32(12), edsalim: u32(16) });
const CHECKPOINT = layout(8, { applid: chars(0, 8) });
const CHANGE = layout(19, {
  transaction: chars(0, 4),
  file: chars(4, 8),
  after: u32(12),
  hasBefore: flag(16, 0x80),
  placeIsNumber: flag(16, 0x40),
  identityIsNumber: flag(16, 0x20),
  placeBytes: u8(17),
  identityBytes: u8(18),
});

export type LogRecord =
  | { readonly kind: 'D'; readonly definition: Definition }
  | { readonly kind: 'L'; readonly limits: Limits }
  | { readonly kind: 'B'; readonly task: number; readonly transaction: string; readonly change: Change }
  | { readonly kind: 'C'; readonly task: number }
  | { readonly kind: 'K'; readonly applid: string }
  | { readonly kind: 'E' };

function bytesOf(place: Place): Buffer {
  if (typeof place !== 'number') return place;
  const bytes = Buffer.alloc(NUMBER_BYTES);
  bytes.writeUIntBE(place, 0, NUMBER_BYTES);
  return bytes;
}

export function encodeRecord(record: LogRecord): Buffer {
  const parts = [HEADER.build({ version: VERSION, kind: record.kind, task: 'task' in record ? record.task : 0 })];
  if (record.kind === 'D') parts.push(encodeDefinition(record.definition));
  if (record.kind === 'L') parts.push(LIMITS.build(record.limits));
  if (record.kind === 'K') parts.push(CHECKPOINT.build({ applid: record.applid }));
  if (record.kind === 'B') {
    const { file, after, before, place, identity } = record.change;
    const placeBytes = bytesOf(place);
    const identityBytes = bytesOf(identity);
    const fixed = CHANGE.build({
      transaction: record.transaction,
      file,
      after,
      hasBefore: before !== undefined,
      placeIsNumber: typeof place === 'number',
      identityIsNumber: typeof identity === 'number',
      placeBytes: placeBytes.length,
      identityBytes: identityBytes.length,
    });
    parts.push(fixed, placeBytes, identityBytes, ...(before ? [before] : []));
  }
  return Buffer.concat(parts);
}

/** Throws an Error that says in upper case what is wrong. */
export function decodeRecord(bytes: Buffer): LogRecord {
  const { version, kind, task } = HEADER.read(Buffer.concat([bytes], HEADER.byteLength));
  const body = Buffer.from(bytes.subarray(HEADER.byteLength));
  if (version !== VERSION) throw new Error(`A RECORD HAS FORMAT ${version}, AND THIS RELEASE READS ${VERSION}`);
  if (kind === 'D') return { kind, definition: decodeDefinition(body) };
  if (kind === 'L' && body.length === LIMITS.byteLength) return { kind, limits: LIMITS.read(body) };
  if (kind === 'C') return { kind, task };
  if (kind === 'K' && body.length === CHECKPOINT.byteLength) return { kind, ...CHECKPOINT.read(body) };
  if (kind === 'E') return { kind };
  if (kind !== 'B' || body.length < CHANGE.byteLength) throw new Error('A RECORD IS NOT ONE OF A CICS SYSTEM LOG');
  const { transaction, file, after, ...form } = CHANGE.read(body);
  let offset = CHANGE.byteLength;
  const next = (length: number, isNumber: boolean): Place => {
    const field = body.subarray(offset, (offset += length));
    if (offset > body.length || (isNumber && length !== NUMBER_BYTES)) {
      throw new Error('THE RECORD OF A CHANGE IS DAMAGED');
    }
    return isNumber ? field.readUIntBE(0, NUMBER_BYTES) : field;
  };
  const place = next(form.placeBytes, form.placeIsNumber);
  const identity = next(form.identityBytes, form.identityIsNumber);
  const before = form.hasBefore ? body.subarray(offset) : undefined;
  return { kind, task, transaction, change: { file, after, place, identity, before } };
}
