// The security file: a record log in the extent that the system's standard label BSTCNTL names. Its first change creates it.
import { hasExpired, julianDate, NEVER_EXPIRES } from '../../machine/calendar.js';
import { extentUnits } from '../../machine/disk/geometry.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { Dtl } from '../../supervisor/locks/dtl.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { LogError, RecordLog } from '../log/record-log.js';
import { VtocError } from '../vtoc/label-slots.js';
import { Organization } from '../vtoc/labels.js';
import { overlap, Vtoc } from '../vtoc/vtoc.js';
import { loadRecord, saveRecord, SECURITY_FORMAT, type SecurityRecord } from './records.js';

const FILENAME = 'BSTCNTL';

/** `message` is in upper case. Nothing has changed. */
export class SecurityError extends Error {}

/** Gets all records, and returns all as they are to be. It keeps those that do not change as they are. */
export type SecurityEdit = (records: readonly SecurityRecord[]) => readonly SecurityRecord[];

interface Place {
  readonly fileId: string;
  readonly unit: DiskUnit;
  readonly extent: Extent;
}

export class SecurityFile {
  private log: RecordLog | undefined;

  *read(task: Task): Svc<SecurityRecord[]> {
    const place = placeOf(task);
    return place ? [...(yield* plainly(this.load(task, place))).keys()] : [];
  }

  *change(task: Task, edit: SecurityEdit): Svc {
    const place = placeOf(task);
    if (!place) throw new SecurityError(`THE SYSTEM HAS NO STANDARD LABEL ${FILENAME} FOR THE SECURITY FILE`);
    const dtl: Dtl = { name: FILENAME, volid: place.unit.device.volser, meaning: 'the security file' };
    yield* task.system.locks.lock(task, dtl, 'WAIT');
    try {
      yield* task.uninterrupted(plainly(this.rewrite(task, place, edit)));
    } finally {
      yield* task.system.locks.unlock(task, dtl);
    }
  }

  /** The records, each with its number. */
  private *load(task: Task, { fileId, unit }: Place): Svc<Map<SecurityRecord, number>> {
    if (!this.log) {
      const extent = (yield* Vtoc.read(task, unit)).find(fileId)?.extents[0];
      if (!extent) return new Map();
      this.log ??= new RecordLog(unit, extent, SECURITY_FORMAT);
    }
    yield* this.log.refresh(task);
    return new Map([...this.log.records].map(([number, bytes]) => [loadRecord(bytes), number]));
  }

  private *rewrite(task: Task, place: Place, edit: SecurityEdit): Svc {
    const before = yield* this.load(task, place);
    const after = new Set(edit([...before.keys()]));
    const freed = [...before].flatMap(([record, number]) => (after.has(record) ? [] : [number]));
    const changes = new Map<number, Buffer | undefined>(freed.map((number) => [number, undefined]));
    let last = this.log?.lastNumber ?? 0;
    for (const record of after) if (!before.has(record)) changes.set(freed.pop() ?? ++last, saveRecord(record));
    if (this.log) return yield* this.log.commit(task, changes, last);
    yield* create(task, place, (log) => log.commit(task, changes, last));
  }
}

function placeOf({ system }: Task): Place | undefined {
  const label = system.labels.list('system').find(({ filename }) => filename === FILENAME);
  if (label?.kind !== 'DLBL') return undefined;
  const { volser = '', start, count } = label.extents[0] ?? {};
  if (!start || !count) {
    throw new SecurityError(`THE LABEL ${FILENAME} NEEDS AN EXTENT WITH A VOLSER, A START AND A SIZE`);
  }
  const unit = system.units.findVolume(volser);
  if (!unit) throw new SecurityError(`VOLUME ${volser} OF THE SECURITY FILE IS NOT MOUNTED`);
  return { fileId: label.fileId ?? FILENAME, unit, extent: { start, count } };
}

/** The file exists from the moment that its label is in the VTOC. */
function create(task: Task, { fileId, unit, extent }: Place, fill: (log: RecordLog) => Svc): Svc {
  return Vtoc.update(task, unit, function* (vtoc) {
    const { timeOfDay } = task.clock;
    const files = vtoc.overlapping(extent);
    const outside = overlap(extent, vtoc.extent) || extent.start + extent.count > extentUnits(unit.device.geometry);
    if (outside || files.some(({ expires }) => !hasExpired(expires, timeOfDay))) {
      throw new SecurityError(`THE EXTENT OF ${FILENAME} IS NOT FREE ON ${unit.device.volser}`);
    }
    for (const file of files) yield* vtoc.scratch(task, file.fileId);
    yield* fill(new RecordLog(unit, extent, SECURITY_FORMAT));
    yield* vtoc.put(task, {
      fileId,
      extents: [extent],
      created: julianDate(timeOfDay),
      expires: NEVER_EXPIRES,
      organization: Organization.direct,
      secured: true,
    });
  });
}

function* plainly<Result>(service: Svc<Result>): Svc<Result> {
  try {
    return yield* service;
  } catch (error) {
    if (error instanceof LogError) throw new SecurityError(`THE SECURITY FILE ${error.message}`);
    throw error instanceof VtocError ? new SecurityError(error.message.toUpperCase()) : error;
  }
}
