// Records, task by task, what a timeline shows.
import type { Machine } from '../../system/machine.js';
import {
  type Acb,
  hex,
  LOCK_CODE_REASONS,
  type LockEvent,
  lockNameText,
  type OpenEvent,
  type Task,
  VsamHooks,
} from '../../system/workbench.js';

/** A page with more would be too slow to read and to draw. */
export const MOST_ITEMS = 4000;

export type ItemKind = 'step' | 'open' | 'lock' | 'wait' | 'refusal';

/** The moments of a run are numbered in order. One that lasts to the end has no `to`. */
export interface Item {
  readonly kind: ItemKind;
  readonly lane: string;
  readonly label: string;
  readonly system: string;
  readonly from: number;
  to?: number;
}

export class Recorder {
  readonly items: Item[] = [];
  /** The time of day of each moment. */
  readonly moments: number[] = [];
  leftOut = 0;
  private readonly steps = new Map<Task, Item | undefined>();
  private readonly opens = new Map<Acb, Item | undefined>();
  private readonly waits = new Map<Task, Item | undefined>();
  private readonly locks = new Map<Task, Map<string, Item[]>>();

  constructor(private readonly machine: Machine) {
    const { hooks } = machine.complex;
    const vsam = machine.complex.component(VsamHooks);
    hooks.stepStarted.listen(({ task, phase }) =>
      this.steps.set(task, this.begin('step', task, `${task.partition.jobName}: ${phase}`)),
    );
    hooks.stepEnded.listen(({ task, cancel }) => {
      this.endWait(task);
      if (cancel) this.end(this.begin('refusal', task, `canceled: ${cancel.message.split('\n')[0]}`));
      this.end(this.steps.get(task));
    });
    hooks.threadStarted.listen((task) => this.steps.set(task, this.begin('step', task, task.thread ?? '')));
    hooks.threadEnded.listen(({ task, failure }) => {
      this.endWait(task);
      if (failure) this.end(this.begin('refusal', task, failure));
      this.end(this.steps.get(task));
    });
    hooks.lock.listen((event) => this.noteLock(event));
    vsam.opened.listen((event) => this.noteOpen(event));
    vsam.closed.listen(({ acb }) => this.end(this.opens.get(acb)));
    hooks.powerOff.listen(({ name }) =>
      this.items.filter(({ system }) => system === name).forEach((item) => this.end(item)),
    );
  }

  private noteOpen({ task, acb, cluster, filename, output, shareOption, code, reason }: OpenEvent): void {
    const file = `${cluster || filename} for ${output ? 'output' : 'input'}`;
    if (acb.isOpen) this.opens.set(acb, this.begin('open', task, `${file}, SHAREOPTIONS(${shareOption})`));
    else this.end(this.begin('refusal', task, `OPEN of ${file}: X'${hex(code, 2)}' ${reason}`));
  }

  /** The system's own locks, which have a meaning, come and go all the time. They show only when they hold a task up. */
  private noteLock({ outcome, request, code }: LockEvent): void {
    const { task, holder, dtl, control, lockopt } = request;
    const name = lockNameText(request.name);
    const what = dtl.meaning ?? `lock ${name}`;
    if (outcome === 'waiting') {
      if (!this.waits.has(task)) this.waits.set(task, this.begin('wait', task, `waits for ${what}`));
      return;
    }
    if (outcome !== 'released') this.endWait(task);
    const isEnqueue = dtl.waitsInDeadlock && outcome === 'granted';
    if (dtl.meaning !== undefined && outcome !== 'released' && !isEnqueue) return;
    const held = this.locks.get(holder) ?? new Map<string, Item[]>();
    this.locks.set(holder, held);
    if (outcome === 'released') this.end(held.get(name)?.pop());
    if (outcome === 'refused') this.end(this.begin('refusal', task, `${what} refused: ${LOCK_CODE_REASONS[code]}`));
    const item =
      outcome === 'granted' && this.begin('lock', holder, dtl.meaning ?? `${name} (${control}, LOCKOPT=${lockopt})`);
    if (item) held.set(name, [...(held.get(name) ?? []), item]);
  }

  private endWait(task: Task): void {
    this.end(this.waits.get(task));
    this.waits.delete(task);
  }

  private begin(kind: ItemKind, { system, partition, parent, name, thread }: Task, label: string): Item | undefined {
    if (!this.machine.jobs.jobIn(partition)) return undefined;
    if (this.items.length >= MOST_ITEMS) return void this.leftOut++;
    const lane = `${system.name} ${partition.id}${parent ? ` ${thread ?? name}` : ''}`;
    const item = { kind, lane, label, system: system.name, from: this.moment() };
    this.items.push(item);
    return item;
  }

  private end(item: Item | undefined): void {
    if (item) item.to ??= item.kind === 'refusal' ? item.from : this.moment();
  }

  private moment(): number {
    return this.moments.push(this.machine.complex.clock.timeOfDay) - 1;
  }
}
