// Cold and warm start: finds the queue file and the data file, and formats them or reads the queues from them.
import { VtocError } from '../../access/vtoc/label-slots.js';
import { overlap, Vtoc } from '../../access/vtoc/vtoc.js';
import { julianDate, NEVER_EXPIRES } from '../../machine/calendar.js';
import { DiskSense } from '../../machine/disk/disk-device.js';
import { extentUnits } from '../../machine/disk/geometry.js';
import { BlockExtent } from '../../supervisor/io/block-extent.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { afterDowntime } from '../due.js';
import { identify, MESSAGES } from '../messages.js';
import { claimSpace } from './block-map.js';
import { DATA_BLOCK_BYTES, DataFile } from './data-file.js';
import { ATTRIBUTES, Entry, failed, isSound } from './entry.js';
import { type Master, QUEUE_BLOCK_BYTES, QueueFile, SIGNATURE, VERSION } from './queue-file.js';
import { Queues } from './queues.js';
import { SpoolExtent } from './spool-extent.js';

/** Why POWER cannot start, in plain words. */
export class StartFailure extends Error {}

interface SpoolFile {
  readonly fileId: string;
  readonly volser: string;
  readonly blocks: BlockExtent;
}

export interface StartOptions {
  readonly systemId: string;
  /** FORMAT: a cold start whatever the queue file holds. */
  readonly format: boolean;
}

export function* openQueues(task: Task, { systemId, format }: StartOptions): Svc<Queues> {
  const queue = locate(task, 'IJQFILE', QUEUE_BLOCK_BYTES);
  const data = locate(task, 'IJDFILE', DATA_BLOCK_BYTES);
  if (queue.volser === data.volser && overlap(queue.blocks.extent, data.blocks.extent)) {
    throw new StartFailure('the extents of IJQFILE and IJDFILE overlap');
  }
  const queueFile = new QueueFile(new SpoolExtent(queue.blocks));
  const queues = new Queues(task.system, queueFile, new DataFile(new SpoolExtent(data.blocks)), systemId);
  task.atEnd(() => closeQueues(task, queues));
  const master = format ? undefined : yield* readMaster(task, queueFile);
  if (master) {
    checkMaster(master, queue, data);
    yield* warmStart(task, queues, master.blocksInUse);
  } else {
    for (const file of [queue, data]) yield* writeLabel(task, file);
    yield* queueFile.format(task, data.volser, data.blocks.extent.start);
    task.complex.requestCommit();
  }
  return queues;
}

function* closeQueues(task: Task, queues: Queues): Svc {
  queues.close(task);
}

function locate(task: Task, filename: string, blockBytes: number): SpoolFile {
  const label = task.system.labels.find(task.partition, filename);
  const extents = label?.kind === 'DLBL' ? label.extents : [];
  const { volser, start, count } = extents[0] ?? {};
  if (extents.length !== 1 || volser === undefined || start === undefined || count === undefined) {
    throw new StartFailure(`${filename} needs a DLBL and one EXTENT with a volume, a start and a size`);
  }
  const unit = task.system.units.findVolume(volser);
  if (!unit) throw new StartFailure(`volume ${volser} of ${filename} is not mounted`);
  const blocks = new BlockExtent(unit, { start, count }, blockBytes);
  if (start < 1 || start + count > extentUnits(unit.device.geometry) || blocks.blocks < 1) {
    throw new StartFailure(`the extent of ${filename} is too small, or does not lie within ${volser}`);
  }
  return { fileId: label?.fileId ?? filename, volser, blocks };
}

/** Nothing if the file was never formatted. */
function* readMaster(task: Task, file: QueueFile): Svc<Master | undefined> {
  const unformatted = (error: IoError): boolean => (error.sense[1] & DiskSense.noRecordFound) !== 0;
  try {
    const master = yield* file.readMaster(task, { expects: unformatted });
    return master.version === 0 && master.blocksInUse === 0 ? undefined : master;
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    if (unformatted(error)) return undefined;
    throw new StartFailure(`IJQFILE cannot be read (${error.reason}); FORMAT=Q would start with empty queues`);
  }
}

function checkMaster(master: Master, queue: SpoolFile, data: SpoolFile): void {
  if (master.signature === SIGNATURE && master.version > VERSION) {
    throw new StartFailure(`the queue file has format ${master.version}, and this release knows only ${VERSION}`);
  }
  if (master.signature !== SIGNATURE || master.blocksInUse < 1 || master.blocksInUse > queue.blocks.blocks) {
    throw new StartFailure('IJQFILE does not hold a whole queue file; FORMAT=Q would start with empty queues');
  }
  if (master.dataVolser !== data.volser || master.dataStart !== data.blocks.extent.start) {
    const place = `${master.dataStart} on ${master.dataVolser}`;
    throw new StartFailure(`the queues' data file starts at ${place}; FORMAT=Q would start with empty queues`);
  }
}

function* writeLabel(task: Task, { fileId, volser, blocks: { unit, extent } }: SpoolFile): Svc {
  try {
    yield* Vtoc.update(task, unit, function* (vtoc) {
      const other = vtoc.overlapping(extent).find((file) => file.fileId !== fileId)?.fileId;
      const obstacle = overlap(vtoc.extent, extent) ? 'the VTOC' : other;
      if (obstacle) throw new StartFailure(`the extent of ${fileId} overlaps ${obstacle} on ${volser}`);
      const created = julianDate(task.clock.timeOfDay);
      yield* vtoc.put(task, { fileId, created, expires: NEVER_EXPIRES, extents: [extent] });
    });
  } catch (error) {
    throw error instanceof VtocError ? new StartFailure(error.message) : error;
  }
}

function* warmStart(task: Task, queues: Queues, blocksInUse: number): Svc {
  const { queueFile, dataFile } = queues;
  const entries: Entry[] = [];
  const slots = yield* queueFile.load(task, blocksInUse);
  let changed = false;
  for (const [slot, bytes] of slots) {
    const attributes = ATTRIBUTES.read(bytes);
    const space = isSound(attributes) && (yield* claimSpace(task, dataFile, bytes.subarray(ATTRIBUTES.byteLength)));
    if (!space) {
      task.system.console.write(task, MESSAGES.damagedEntry({ slot, entry: identify(attributes) }));
      queueFile.clear(slot);
      changed = true;
      continue;
    }
    const entry = new Entry(attributes, space, slot);
    entries.push(entry);
    const changes = entry.running ? { ...failed(entry), running: false } : afterDowntime(entry, task.clock.timeOfDay);
    if (!changes) continue;
    if (entry.running) task.system.console.write(task, MESSAGES.wasRunning({ entry: identify(entry) }));
    queueFile.put(slot, Object.assign(entry, changes));
    changed = true;
  }
  queues.admit(entries.sort((one, other) => one.arrival - other.arrival));
  if (changed) yield* queues.save(task);
}
