// The tasks that PSTART starts on a real card reader, printer or punch.
import { Hook } from '../machine/hook.js';
import { Carriage, type OutputRecord } from '../machine/unit-record.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import { Ecb } from '../supervisor/events.js';
import type { RecordPort } from '../supervisor/io/logical-units.js';
import { DevicePort } from '../supervisor/io/records.js';
import type { Unit } from '../supervisor/io/units.js';
import type { QueueEntry } from '../supervisor/spooler.js';
import type { System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { DeviceTask } from './device-task.js';
import { fullCard } from './job-cards.js';
import { identify, MESSAGES } from './messages.js';
import type { Power } from './power.js';
import { readIn } from './read-in.js';
import { separator } from './separator.js';
import { type Entry, failed, HELD } from './store/entry.js';

export interface WriterEvent {
  readonly system: System;
  readonly unit: Unit;
  readonly entry: QueueEntry;
}

/** `complex.component(WriterHooks)`. All that the device gets between the two events is that entry's, copies included. */
export class WriterHooks {
  readonly entryStarted = new Hook<WriterEvent>();
  /** Comes before the entry leaves its queue, and also when the task was stopped or flushed. */
  readonly entryEnded = new Hook<WriterEvent>();
}

const portOf = (unit: Unit): Required<RecordPort> => unit.component(DevicePort) as Required<RecordPort>;

/** Reads what is in the hopper, and ends. */
export class ReaderTask extends DeviceTask {
  protected *run(task: Task): Svc {
    const cards: Buffer[] = [];
    for (let card; (card = yield* portOf(this.unit).read(task));) cards.push(card);
    yield* task.uninterrupted(readIn(task, this.power, { decks: [cards], defaults: { class: this.classes } }));
    this.power.say(MESSAGES.stopped({ task: this.name }));
  }
}

export class WriterTask extends DeviceTask {
  private form = '';
  private waitingForForms = false;
  private flushed: 'retire' | 'hold' | undefined;
  private readonly changed = new Ecb();

  constructor(
    power: Power,
    unit: Unit,
    private readonly queue: 'LST' | 'PUN',
    classes: string,
  ) {
    super(power, unit, queue, classes);
  }

  override review(): void {
    if (this.stopping || (!this.entry && this.power.queues.next(this.queue, this.classes))) this.changed.post();
  }

  /** PGO. False if the task was not waiting for it. */
  go(): boolean {
    const waited = this.waitingForForms;
    this.waitingForForms = false;
    this.changed.post();
    return waited;
  }

  /** False if there is no entry in process. */
  flush(hold: boolean): boolean {
    if (!this.entry) return false;
    this.flushed = hold ? 'hold' : 'retire';
    this.power.say(MESSAGES.flushed({ entry: identify(this.entry) }));
    this.changed.post();
    return true;
  }

  protected *run(task: Task): Svc {
    for (let announced = false; !this.stopping;) {
      const entry = this.power.queues.next(this.queue, this.classes);
      if (!entry && !announced) this.power.say(MESSAGES.waitingForWork({ task: this.name }));
      announced = !entry;
      yield* entry ? this.process(task, entry) : this.pause(task, 'work', `output of class ${this.classes}`);
    }
    this.power.say(MESSAGES.stopped({ task: this.name }));
  }

  private get interrupted(): boolean {
    return this.flushed !== undefined || this.stopping === 'now';
  }

  private *pause(task: Task, kind: 'work' | 'reply', what: string): Svc {
    this.changed.clear();
    yield* this.changed.wait(task, { kind, what });
  }

  /** The queue record stays as it is meanwhile, so after a power cut the entry is written again from its start. */
  private *process(task: Task, entry: Entry): Svc {
    const { queues } = this.power;
    queues.reserve((this.entry = entry), this.unit.cuu);
    this.flushed = undefined;
    try {
      const whole = (yield* this.mountForms(task, entry)) && (yield* this.writeCopies(task, entry));
      if (this.flushed === 'hold') queues.putBack(entry, { disposition: HELD[entry.disposition] });
      else if (whole || this.flushed) queues.retire(entry);
      else queues.putBack(entry);
    } catch (error) {
      queues.putBack(entry, error instanceof Cancel && error.code === CancelCode.ioError ? failed(entry) : {});
      throw error;
    } finally {
      this.entry = undefined;
    }
    yield* queues.save(task);
  }

  /** False if the task was stopped or flushed first. With no operator the forms are taken to be there. */
  private *mountForms(task: Task, entry: Entry): Svc<boolean> {
    if (entry.form === this.form) return true;
    const request = MESSAGES.formsNeeded({ cuu: this.unit.cuu, form: entry.form, entry: identify(entry) });
    this.power.say(request);
    this.waitingForForms = !task.system.console.unattended;
    while (this.waitingForForms && !this.flushed && !this.stopping) yield* this.pause(task, 'reply', request);
    const mounted = !this.go();
    if (mounted) this.form = entry.form;
    return mounted;
  }

  private *writeCopies(task: Task, entry: Entry): Svc<boolean> {
    const hooks = task.complex.component(WriterHooks);
    const event = { system: task.system, unit: this.unit, entry };
    const separate = (label: 'START' | 'END'): Svc => this.writeAll(task, separator(task, entry, label));
    hooks.entryStarted.emit(event);
    try {
      for (let copy = 1; copy <= entry.copies && !this.interrupted; copy++) {
        if (copy === 1 || entry.separatesCopies) yield* separate('START');
        const records = this.power.queues.reader(entry);
        if (this.queue === 'LST') yield* this.writeAll(task, [{ command: Carriage.skipToTop, data: Buffer.alloc(0) }]);
        for (let record; !this.interrupted && (record = yield* records.next(task));) {
          yield* this.writeAll(task, [record]);
        }
        if (copy === entry.copies || entry.separatesCopies) yield* separate('END');
      }
      return !this.interrupted;
    } finally {
      hooks.entryEnded.emit(event);
    }
  }

  private *writeAll(task: Task, records: readonly OutputRecord[]): Svc {
    for (const { command, data } of records) {
      // A CCW cannot have a count of zero.
      const padded = this.queue === 'PUN' || data.length === 0 ? fullCard(data) : data;
      if (!this.interrupted) yield* portOf(this.unit).write(task, command, padded);
    }
  }
}
