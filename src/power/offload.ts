// POFFLOAD: queue entries to and from an unlabelled tape. The tape is one file, which ends with a tapemark.
//
//   offset  bytes  the first block
//        0      8  EMUPOFFL
//        8      2  version: 1
//
//   offset  bytes  an entry's first block
//        0    128  its attributes, as in store/entry.ts
//      128      4  how many blocks follow, each with the content of one block of the data file
import { Tape } from '../access/tape/tape.js';
import { chars, layout, u16, u32 } from '../machine/layout.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import type { Unit } from '../supervisor/io/units.js';
import type { QueueName } from '../supervisor/spooler.js';
import type { Svc, Task } from '../supervisor/task.js';
import { DeviceTask } from './device-task.js';
import { MESSAGES } from './messages.js';
import type { Power } from './power.js';
import { admitJobs } from './read-in.js';
import { POWER_STORAGE, SpoolFull } from './store/data-file.js';
import { ATTRIBUTES, type Attributes, type Entry, isFree, isSound } from './store/entry.js';
import { RecordWriter } from './store/records.js';

const SIGNATURE = 'EMUPOFFL';
const VERSION = 1;
const HEADER = layout(10, { signature: chars(0, 8), version: u16(8) });
const ENTRY = layout(ATTRIBUTES.byteLength + 4, { blocks: u32(ATTRIBUTES.byteLength) });

export const OFFLOAD_FUNCTIONS = ['BACKUP', 'PICKUP', 'SAVE', 'LOAD', 'SELECT'] as const;

export interface OffloadRequest {
  readonly function: (typeof OFFLOAD_FUNCTIONS)[number];
  readonly queues: readonly QueueName[];
  readonly selects: (entry: Attributes) => boolean;
}

const failure = (cause: string): Cancel => new Cancel(CancelCode.ioError, cause, false);

export class OffloadTask extends DeviceTask {
  private task: Task | undefined;

  constructor(
    power: Power,
    unit: Unit,
    private readonly request: OffloadRequest,
  ) {
    super(power, unit, 'OFF', '');
  }

  override stop(immediately: boolean): void {
    super.stop(immediately);
    if (immediately) this.task?.cancel(Cancel.byOperator(false));
  }

  protected *run(task: Task): Svc {
    const names = { function: this.request.function, cuu: this.unit.cuu };
    const loading = names.function === 'LOAD' || names.function === 'SELECT';
    this.task = task;
    try {
      if (this.stopping === 'now') throw Cancel.byOperator(false);
      const tape = yield* Tape.open(task, this.unit.cuu, POWER_STORAGE);
      task.atEnd(() => tape.release(task));
      yield* tape.control(task, 'REW');
      const count = yield* loading ? this.load(task, tape) : this.unload(task, tape);
      yield* tape.control(task, 'REW');
      task.complex.requestCommit();
      this.power.say(MESSAGES.offloaded({ ...names, count }));
    } catch (error) {
      if (!(error instanceof Cancel)) throw error;
      const cause = error instanceof SpoolFull ? `the ${error.file.toLowerCase()} file is full` : error.message;
      this.power.say(MESSAGES.offloadFailed({ ...names, cause }));
    }
  }

  /** SAVE deletes nothing before the tape is complete. */
  private *unload(task: Task, tape: Tape): Svc<number> {
    const { queues } = this.power;
    const saving = this.request.function === 'SAVE';
    const entries = this.request.queues
      .flatMap((queue) => queues.entries(queue))
      .filter((entry) => !entry.runningIn && this.request.selects(entry) && (!saving || isFree(entry)))
      .sort((one, other) => one.arrival - other.arrival);
    for (const entry of entries) queues.reserve(entry, this.unit.cuu);
    try {
      yield* tape.write(task, HEADER.build({ signature: SIGNATURE, version: VERSION }));
      for (const entry of entries) yield* this.writeEntry(task, tape, (this.entry = entry));
      yield* tape.control(task, 'WTM', 2);
      yield* tape.save(task);
      if (saving) for (const entry of entries) queues.delete(entry);
    } finally {
      for (const entry of entries) if (entry.slot !== undefined) queues.putBack(entry);
    }
    yield* queues.save(task);
    return entries.length;
  }

  private *writeEntry(task: Task, tape: Tape, entry: Entry): Svc {
    const { blocks } = entry.space;
    const first = ENTRY.build({ blocks: blocks.length });
    ATTRIBUTES.write(first, entry);
    let full = yield* tape.write(task, first);
    for (const block of blocks) full ||= yield* tape.write(task, yield* this.power.queues.dataFile.read(task, block));
    if (full) throw failure('the tape is full');
  }

  /** No job starts before all are in. */
  private *load(task: Task, tape: Tape): Svc<number> {
    const header = yield* tape.read(task);
    if (typeof header === 'string' || header.length < HEADER.byteLength || HEADER.signature.get(header) !== SIGNATURE) {
      throw failure('the tape was not written by POFFLOAD of this emulator');
    }
    const { version } = HEADER.read(header);
    if (version > VERSION) throw failure(`the tape has format ${version}, and this release knows only ${VERSION}`);
    const loaded: Entry[] = [];
    try {
      for (let first; (first = yield* tape.read(task)) !== 'tapemark';) {
        yield* this.readEntry(task, tape, first, loaded);
      }
    } finally {
      yield* task.uninterrupted(this.enqueue(task, loaded));
    }
    return loaded.length;
  }

  private *enqueue(task: Task, loaded: readonly Entry[]): Svc {
    try {
      yield* this.power.queues.save(task);
    } finally {
      admitJobs(this.power, loaded);
    }
  }

  private *readEntry(task: Task, tape: Tape, first: Buffer | 'end', loaded: Entry[]): Svc {
    const damaged = (): Cancel => failure(`the tape is damaged or incomplete after ${loaded.length} loaded entries`);
    if (first === 'end' || first.length !== ENTRY.byteLength || !isSound(ATTRIBUTES.read(first))) throw damaged();
    const { queues } = this.power;
    const attributes = { ...ATTRIBUTES.read(first), number: 0, jobNumber: 0, running: false };
    const wanted = this.request.queues.includes(attributes.queue) && this.request.selects(attributes);
    const records = new RecordWriter(queues.dataFile, 'job');
    try {
      for (let blocks = ENTRY.blocks.get(first); blocks > 0; blocks--) {
        const content = yield* tape.read(task);
        if (typeof content === 'string') throw damaged();
        if (wanted) records.addContent(content);
        yield* records.flush(task);
      }
      if (wanted) loaded.push(yield* task.uninterrupted(queues.create(task, records, attributes, 'job')));
    } catch (error) {
      records.discard();
      throw error;
    }
  }
}
