// Makes a disk or a tape into a device that a stand-alone dump can be taken to, and finds that again.
import { DumpFile } from '../../access/dump/dump-file.js';
import { MESSAGES } from '../../access/dump/messages.js';
import { isProgram, PROGRAM, programRecord } from '../../access/dump/program.js';
import { DUMP_RECORD_BYTES, unusedRecord } from '../../access/dump/records.js';
import { fileIdOf, findVolume, volumeRequests } from '../../access/sam/disk-volumes.js';
import { openOutput } from '../../access/sam/open.js';
import { Tape } from '../../access/tape/tape.js';
import { VtocError } from '../../access/vtoc/label-slots.js';
import { Vtoc } from '../../access/vtoc/vtoc.js';
import { PAGE_BYTES } from '../../machine/storage.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import { Disk } from '../disk/disk.js';

const IPL_RECORD = 2;

const refuse = (problem: string): DiagnosisError => new DiagnosisError(MESSAGES.cannotCreate({ problem }));

/** `name` is a logical unit or an address. */
export function* withTape<Result>(task: Task, name: string, work: (tape: Tape) => Svc<Result>): Svc<Result> {
  const tape = yield* Tape.open(task, name);
  try {
    return yield* work(tape);
  } finally {
    yield* task.uninterrupted(tape.release(task));
  }
}

export function* createOnTape(task: Task, tape: Tape): Svc {
  yield* tape.control(task, 'REW');
  yield* tape.write(task, programRecord());
  yield* tape.control(task, 'WTM', 2);
  yield* tape.control(task, 'REW');
}

/** Returns how many bytes of storage the dump file takes. */
export function* createOnDisk(task: Task, unit: DiskUnit): Svc<number> {
  const disk = new Disk(task, unit);
  if (disk.holdsSystemFiles) throw refuse(`${disk.volser} IS A SYSTEM VOLUME`);
  const program = yield* fileOn(task, unit, 'IJSYSDI');
  const dumps = yield* fileOn(task, unit, 'IJSYSDU');
  const ipl = yield* iplRecordOf(disk);
  if (!ipl || ipl.length < PROGRAM.byteLength) throw refuse(`${disk.volser} HAS NO IPL RECORDS`);
  const { capacity } = new DumpFile(unit, dumps.extent);
  if (capacity === 0) throw refuse(`THE EXTENT OF IJSYSDU DOES NOT HOLD ONE RECORD OF ${DUMP_RECORD_BYTES} BYTES`);
  const record = programRecord(fileIdOf(dumps.label));
  yield* fill(task, unit, program.label, record, 1);
  yield* fill(task, unit, dumps.label, unusedRecord(), capacity);
  record.copy(ipl);
  yield* unit.device.deviceClass === 'ckd' ? disk.updateRecord(0, IPL_RECORD, { data: ipl }) : disk.writeBlocks(0, ipl);
  return capacity * PAGE_BYTES;
}

/** Nothing if the disk has no dump program, or if its dump file has been deleted or replaced since. */
export function* dumpFileOn(task: Task, unit: DiskUnit): Svc<DumpFile | undefined> {
  const record = yield* iplRecordOf(new Disk(task, unit));
  if (!isProgram(record)) return undefined;
  try {
    const file = (yield* Vtoc.read(task, unit)).find(PROGRAM.dumpFileId.get(record));
    return file?.recordBytes === DUMP_RECORD_BYTES ? new DumpFile(unit, file.extents[0]) : undefined;
  } catch (error) {
    if (error instanceof VtocError) return undefined;
    throw error;
  }
}

function* iplRecordOf(disk: Disk): Svc<Buffer | undefined> {
  if (disk.geometry.type.architecture === 'fba') return yield* disk.readBlocks(0, 1);
  return (yield* disk.readTrack(0)).find(({ record }) => record === IPL_RECORD)?.data;
}

function* fileOn(task: Task, unit: DiskUnit, filename: string): Svc<{ label: DiskLabel; extent: Extent }> {
  const label = task.system.labels.find(task.partition, filename);
  if (label?.kind !== 'DLBL') throw refuse(`THERE IS NO DLBL FOR ${filename}`);
  const [request, ...others] = volumeRequests(label, unit.cuu);
  if (others.length > 0 || request.extents.length !== 1) throw refuse(`${filename} NEEDS EXACTLY ONE EXTENT`);
  if (label.ciSize !== undefined) throw refuse(`${filename} TAKES NO CISIZE`);
  if ((yield* findVolume(task, label, request)).unit !== unit) throw refuse(`${filename} IS NOT ON X'${unit.cuu}'`);
  return { label, extent: request.extents[0] };
}

function* fill(task: Task, unit: DiskUnit, label: DiskLabel, record: Buffer, count: number): Svc {
  const format = { recfm: 'F', recordBytes: record.length, blockBytes: record.length } as const;
  const file = yield* openOutput(task, { filename: label.filename, unit: unit.cuu, ...format });
  for (let done = 0; done < count; done++) yield* file.put(task, record);
  yield* file.close(task);
}
