// One running z/VSE system: its storage map, devices, partitions and tasks. An IPL makes a new one.
import type { Timer } from '../machine/clock.js';
import { type Range, Storage } from '../machine/storage.js';
import type { Complex } from './complex.js';
import { ComponentHost } from './components.js';
import { SystemConsole } from './console.js';
import { GetvisArea } from './getvis-area.js';
import { UnitTable } from './io/units.js';
import { LabelArea } from './labels.js';
import { LockManager } from './locks/lock-manager.js';
import { type JobOptions, Partition, STANDARD_OPTIONS, STATIC_PARTITIONS } from './partition.js';
import type { Spooler } from './spooler.js';
import type { Svc, Task } from './task.js';

export const KILOBYTE = 1024;
export const MEGABYTE = 1024 * KILOBYTE;

/** The private area is each partition's own. The rest is the same in every address space. */
export const STORAGE_MAP = {
  supervisor: { address: 0, length: MEGABYTE },
  sva24: { address: MEGABYTE, length: 4 * MEGABYTE },
  private: { address: 5 * MEGABYTE, length: 1531 * MEGABYTE },
  sva31: { address: 1536 * MEGABYTE, length: 64 * MEGABYTE },
} as const satisfies Record<string, Range>;

const SYSTEM_GETVIS_UNIT = 16;
const ATTENTION_TASK_ID = 0x20;
const ATTENTION_REPLY_ID = 15;
const FIRST_FREE_TASK_ID = 0x2d;
const LAST_TASK_ID = 0x1ff;
/** Lowest first, as PRTY shows it. A single letter is a dynamic class. */
const DEFAULT_PRIORITIES = 'Z,Y,P,C,BG,FA,F9,F8,F6,F5,F4,F2,F7,FB,F3,F1';

export class System extends ComponentHost {
  readonly storage = new Storage();
  readonly getvis = new GetvisArea('SVA', this.storage, [STORAGE_MAP.sva24, STORAGE_MAP.sva31], SYSTEM_GETVIS_UNIT);
  readonly units = new UnitTable();
  readonly labels = new LabelArea();
  readonly console: SystemConsole;
  readonly locks: LockManager;
  /** The allocated partitions by id, static and dynamic. */
  readonly partitions = new Map<string, Partition>();
  /** Where the attention routine and other system tasks run. It has no private storage and no place in `partitions`. */
  readonly attention: Partition;
  readonly tasks = new Map<number, Task>();
  /** What the IPL procedure's SYS and DEF commands set, by keyword. */
  readonly parameters = new Map<string, string>();
  readonly standardOptions: JobOptions = { ...STANDARD_OPTIONS };
  readonly iplTimeOfDay: number;
  /** POWER, while it runs. */
  spooler: Spooler | undefined;
  /** Starts job control as a partition's main task, with its start-up procedure or the one named. IPL sets it. */
  startJobControl: ((partition: Partition, procedure?: string) => void) | undefined;
  /** Carries out an operator command on the caller's task, without 1I40I. False if it was refused. IPL sets it. */
  runCommand: ((task: Task, text: string) => Svc<boolean>) | undefined;
  /** What components still have to write when the system is shut down in order. */
  readonly shutDownActions: ((task: Task) => Svc)[] = [];
  /** The most there have been at once. */
  readonly highMarks = { tasks: 0, dynamicPartitions: 0 };
  /** The processor time of the tasks that have ended. */
  endedCpuMicros = 0;
  lastDispatch = 0;
  running = true;
  /** A trace has stopped all partitions. */
  inWaitState = false;
  private priorityOrder: readonly (readonly string[])[] = DEFAULT_PRIORITIES.split(',').map((id) => [id]);
  private readonly timers = new Set<Timer>();

  constructor(
    readonly complex: Complex,
    readonly name: string,
    readonly cpuId: string,
  ) {
    super();
    this.iplTimeOfDay = complex.clock.timeOfDay;
    this.console = new SystemConsole(this);
    this.locks = new LockManager(this);
    this.attention = new Partition(this, { id: 'AR', taskId: ATTENTION_TASK_ID, replyId: ATTENTION_REPLY_ID });
    this.attention.priority = Infinity;
    complex.systems.set(name, this);
  }

  /** Lowest first. Partitions in one group are balanced. */
  get priorities(): readonly (readonly string[])[] {
    return this.priorityOrder;
  }

  set priorities(order: readonly (readonly string[])[]) {
    this.priorityOrder = order;
    for (const partition of this.partitions.values()) this.rank(partition);
  }

  /** ALLOC. A static partition has its fixed ids. Any other id is a dynamic partition of the class of its first letter. */
  allocate(id: string, allocationBytes: number): Partition | undefined {
    const index = STATIC_PARTITIONS.indexOf(id);
    const taskId = index >= 0 ? ATTENTION_TASK_ID + 1 + index : this.freeTaskId();
    if (taskId === undefined) return undefined;
    const partition =
      this.partitions.get(id) ??
      new Partition(this, index >= 0 ? { id, taskId, replyId: index } : { id, taskId, dynamicClass: id[0] });
    partition.resize(allocationBytes, Math.min(partition.sizeBytes, allocationBytes / 2));
    this.partitions.set(id, partition);
    this.rank(partition);
    if (index >= 0) return partition;
    const dynamic = [...this.partitions.values()].filter(({ dynamicClass }) => dynamicClass !== undefined).length;
    this.highMarks.dynamicPartitions = Math.max(this.highMarks.dynamicPartitions, dynamic);
    return partition;
  }

  freeTaskId(): number | undefined {
    for (let id = FIRST_FREE_TASK_ID; id <= LAST_TASK_ID; id++) {
      if (!this.tasks.has(id) && !this.isKeptForPartition(id)) return id;
    }
    return undefined;
  }

  /** A timer that stops with the system. */
  after(micros: number, action: () => void, background = false): Timer {
    const expire = (): void => {
      this.timers.delete(timer);
      action();
    };
    const timer = this.complex.clock.after(micros, expire, background);
    this.timers.add(timer);
    return { cancel: () => void (this.timers.delete(timer) && timer.cancel()) };
  }

  /** Stops every task where it is. Nothing is closed or released: only what reached the disks remains. */
  powerOff(): void {
    this.running = false;
    for (const task of this.tasks.values()) task.ended = true;
    for (const timer of this.timers) timer.cancel();
    this.complex.systems.delete(this.name);
    this.complex.dispatcher.review();
    this.complex.hooks.powerOff.emit(this);
  }

  private isKeptForPartition(taskId: number): boolean {
    for (const partition of this.partitions.values()) if (partition.taskId === taskId) return true;
    return false;
  }

  private rank(partition: Partition): void {
    partition.priority = this.priorityOrder.findIndex((group) =>
      group.includes(partition.dynamicClass ?? partition.id),
    );
  }
}
