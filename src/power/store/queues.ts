// The reader, list and punch queues. A change is made in storage at once, and reaches the disk with `save`.
// An entry's blocks are written before its queue record, and are used again only after that record is gone.
import { MILLISECOND, type Timer } from '../../machine/clock.js';
import { Hook } from '../../machine/hook.js';
import type { QueueName } from '../../supervisor/spooler.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { writeMaps } from './block-map.js';
import { ClassChains } from './class-chains.js';
import type { DataFile, Purpose } from './data-file.js';
import { type Attributes, Entry, isFree, type Space } from './entry.js';
import type { QueueFile } from './queue-file.js';
import { RecordReader, type RecordWriter } from './records.js';

export const HIGHEST_NUMBER = 65_535;

export class Queues {
  /** An entry has become ready to be processed. */
  readonly workArrived = new Hook<void>();
  private readonly members: Record<QueueName, Set<Entry>> = { RDR: new Set(), LST: new Set(), PUN: new Set() };
  /** How many entries of each queue have each number. */
  private readonly numbers: Record<QueueName, Map<number, number>> = { RDR: new Map(), LST: new Map(), PUN: new Map() };
  private readonly ready = new ClassChains();
  private readonly dueTimers = new Map<Entry, Timer>();
  private readonly deletedSpace: Space[] = [];
  private lastArrival = 0;

  constructor(
    private readonly system: System,
    readonly queueFile: QueueFile,
    readonly dataFile: DataFile,
    /** What SET SYSID gave; empty if this system takes every entry. */
    readonly systemId: string,
  ) {}

  /** In the order in which they were queued. */
  entries(queue: QueueName): Entry[] {
    return [...this.members[queue]];
  }

  /** The entry that a task with these classes is to process next. */
  next(queue: QueueName, classes: string): Entry | undefined {
    return this.ready.first(queue, classes);
  }

  isDueLater(entry: Entry): boolean {
    return this.dueTimers.has(entry);
  }

  isForAnotherSystem({ systemId }: Entry): boolean {
    return systemId !== '' && this.systemId !== '' && systemId !== this.systemId;
  }

  hasNumber(queue: QueueName, number: number): boolean {
    return this.numbers[queue].has(number);
  }

  newNumber(): number {
    let number = this.queueFile.lastNumber;
    do number = (number % HIGHEST_NUMBER) + 1;
    while (this.hasNumber('RDR', number) || this.hasNumber('LST', number) || this.hasNumber('PUN', number));
    return (this.queueFile.lastNumber = number);
  }

  reader(entry: Entry): RecordReader {
    return new RecordReader(this.dataFile, entry.space.blocks);
  }

  /**
   * Makes an entry of the records, with a new number unless it is given one. Nobody sees it before `admit`.
   * If there is no room this throws SpoolFull, and the records are discarded.
   */
  *create(task: Task, records: RecordWriter, attributes: Partial<Attributes>, purpose: Purpose): Svc<Entry> {
    let space: Space | undefined;
    try {
      yield* records.finish(task);
      space = yield* writeMaps(task, this.dataFile, records.blocks);
      const slot = this.queueFile.takeSlot(task, purpose);
      const entry = new Entry(attributes, space, slot);
      entry.number ||= this.newNumber();
      entry.jobNumber ||= entry.number;
      entry.createdAt ||= Math.max(0, task.clock.timeOfDay);
      entry.arrival = ++this.lastArrival;
      this.queueFile.put(slot, entry);
      return entry;
    } catch (error) {
      records.discard();
      this.dataFile.release(space?.mapBlocks ?? []);
      throw error;
    }
  }

  /** Puts entries that have a queue record into their queues. */
  admit(entries: readonly Entry[]): void {
    for (const entry of entries) {
      this.lastArrival = Math.max(this.lastArrival, entry.arrival);
      this.members[entry.queue].add(entry);
      this.count(entry, 1);
      this.chain(entry);
    }
    this.workArrived.emit();
  }

  /** An entry whose turn changes goes behind the others of its class and priority. */
  change(entries: readonly Entry[], changesFor: (entry: Entry) => Partial<Attributes>): void {
    const turnOf = (entry: Entry): string =>
      `${entry.class}${entry.priority}${isFree(entry)}${entry.dueAt} ${entry.systemId}`;
    for (const entry of entries) {
      const before = turnOf(entry);
      Object.assign(entry, changesFor(entry));
      if (turnOf(entry) !== before) {
        entry.arrival = ++this.lastArrival;
        this.unchain(entry);
        this.chain(entry);
      }
      this.store(entry);
    }
    this.workArrived.emit();
  }

  /** For a clock that has been set. A job that has become due stays so. */
  reviewDueTimes(): void {
    for (const entry of [...this.dueTimers.keys()]) {
      this.unchain(entry);
      this.chain(entry);
    }
    this.workArrived.emit();
  }

  /** Keeps the entry from every other task and command. */
  reserve(entry: Entry, where: string): void {
    entry.runningIn = where;
    this.unchain(entry);
  }

  /** Ends a reservation, and keeps the entry. */
  putBack(entry: Entry, changes: Partial<Attributes> = {}): void {
    Object.assign(entry, changes, { runningIn: undefined, running: false });
    this.store(entry);
    this.chain(entry);
    this.workArrived.emit();
  }

  /** Ends a reservation after the entry has been processed: D is deleted and K becomes L. */
  retire(entry: Entry): void {
    if (entry.disposition === 'D') return this.delete(entry);
    this.unchain(entry);
    this.putBack(entry, entry.disposition === 'K' ? { disposition: 'L' } : {});
  }

  delete(entry: Entry): void {
    if (entry.slot === undefined) return;
    this.queueFile.clear(entry.slot);
    entry.slot = entry.runningIn = undefined;
    this.unchain(entry);
    if (this.members[entry.queue].delete(entry)) this.count(entry, -1);
    this.deletedSpace.push(entry.space);
  }

  *save(task: Task): Svc {
    // The first write has its effect at once, and a message about it may be shown before this task goes on.
    task.complex.requestCommit();
    yield* task.uninterrupted(this.queueFile.save(task));
    for (const { blocks, mapBlocks } of this.deletedSpace.splice(0)) this.dataFile.release([...blocks, ...mapBlocks]);
    task.complex.requestCommit();
  }

  close(task: Task): void {
    for (const timer of this.dueTimers.values()) timer.cancel();
    this.queueFile.close(task);
    this.dataFile.close(task);
  }

  private store(entry: Entry): void {
    if (entry.slot !== undefined) this.queueFile.put(entry.slot, entry);
  }

  private count({ queue, number }: Entry, change: number): void {
    const count = (this.numbers[queue].get(number) ?? 0) + change;
    if (count > 0) this.numbers[queue].set(number, count);
    else this.numbers[queue].delete(number);
  }

  private chain(entry: Entry): void {
    if (!isFree(entry) || entry.runningIn || this.isForAnotherSystem(entry)) return;
    const waitMillis = entry.dueAt - this.system.complex.clock.timeOfDay;
    if (entry.dueAt === 0 || waitMillis <= 0) return this.ready.append(entry);
    const becomeDue = (): void => {
      this.dueTimers.delete(entry);
      this.ready.append(entry);
      this.workArrived.emit();
    };
    this.dueTimers.set(entry, this.system.after(waitMillis * MILLISECOND, becomeDue, true));
  }

  private unchain(entry: Entry): void {
    this.ready.remove(entry);
    this.dueTimers.get(entry)?.cancel();
    this.dueTimers.delete(entry);
  }
}
