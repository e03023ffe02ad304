// A partition: an address space, its logical units, and the communication region of the job that runs in it.
import { hex } from '../machine/digits.js';
import { PAGE_BYTES, Storage } from '../machine/storage.js';
import { ComponentHost } from './components.js';
import { Ecb } from './events.js';
import { GetvisArea } from './getvis-area.js';
import { LogicalUnits } from './io/logical-units.js';
import { MEGABYTE, STORAGE_MAP, type System } from './system.js';
import type { Task } from './task.js';

export const STATIC_PARTITIONS: readonly string[] = 'BG F1 F2 F3 F4 F5 F6 F7 F8 F9 FA FB'.split(' ');
const PARTITION_GETVIS_UNIT = 128;

/** 0 for BG and 1 to B for F1 to FB. It names a static partition's address space, POWER class and procedures. */
export const partitionDigit = (id: string): string => hex(STATIC_PARTITIONS.indexOf(id), 1);

/** The options that the supervisor and programs act on. STDOPT sets them for the system, OPTION for one job. */
export interface JobOptions {
  dump: 'DUMP' | 'PARTDUMP' | 'NODUMP';
  /** Dumps go to the SYSDUMP library instead of SYSLST. */
  sysdump: boolean;
  /** The partition's priority in a stand-alone dump; at 0 it is left out. */
  sadump: number;
  linesPerPage: number;
  sysparm: string;
}

export const STANDARD_OPTIONS: Readonly<JobOptions> = {
  dump: 'NODUMP',
  sysdump: false,
  sadump: 0,
  linesPerPage: 56,
  sysparm: '',
};

export interface PartitionIdentity {
  readonly id: string;
  readonly taskId: number;
  readonly replyId?: number;
  readonly dynamicClass?: string;
}

export const NO_JOB = 'NO NAME';

export class Partition extends ComponentHost {
  readonly id: string;
  /** Of its main task. */
  readonly taskId: number;
  readonly replyId: number;
  readonly dynamicClass: string | undefined;
  readonly storage: Storage;
  readonly units = new LogicalUnits();
  /** Started anew for every step. A buffer that outlives a step belongs in the system's area. */
  getvis: GetvisArea;
  /** Absent while the partition is not started. */
  mainTask: Task | undefined;
  priority = 0;
  suspended = false;
  allocationBytes = 0;
  /** The program area, as SIZE set it. The rest of the allocation is the GETVIS area. */
  sizeBytes: number = MEGABYTE;
  jobName: string = NO_JOB;
  /** The phase that is running; absent between steps. */
  phase: string | undefined;
  /** The operator typed the EXEC statement of this step. */
  fromConsole = false;
  /** Of the current job, from 1. */
  stepNumber = 0;
  upsi = 0;
  options: JobOptions;
  /** The job's date, if a DATE statement gave one. */
  jobDateMillis: number | undefined;
  /** The user that an ID statement named. */
  userId: string | undefined;
  /** Set by the PAUSE command: job control stops for the operator after this step or this job. */
  pauseAt: 'step' | 'job' | undefined;
  /** Posted by START, for a partition that has stopped. */
  readonly started = new Ecb();
  /** The running program's operator communication exit, which the MSG command enters. */
  operatorExit: ((data: string | undefined) => void) | undefined;

  constructor(
    readonly system: System,
    { id, taskId, replyId = taskId, dynamicClass }: PartitionIdentity,
  ) {
    super();
    this.id = id;
    this.taskId = taskId;
    this.replyId = replyId;
    this.dynamicClass = dynamicClass;
    this.storage = id === 'AR' ? system.storage : new Storage(system.storage, STORAGE_MAP.private);
    this.getvis = system.getvis;
    this.options = { ...system.standardOptions };
  }

  get startAddress(): number {
    return STORAGE_MAP.private.address;
  }

  get tasks(): Task[] {
    return [...this.system.tasks.values()].filter((task) => task.partition === this);
  }

  /** ALLOC and SIZE. A running step keeps the areas it has. */
  resize(allocationBytes: number, sizeBytes: number): void {
    this.allocationBytes = allocationBytes;
    this.sizeBytes = sizeBytes;
    if (this.phase === undefined) this.resetGetvis();
  }

  /** Frees the whole GETVIS area, and lays it out anew behind a program area of this size. */
  resetGetvis(programBytes: number = this.sizeBytes): void {
    if (this.getvis !== this.system.getvis) this.getvis.releaseAll();
    const offset = Math.max(1, Math.ceil(programBytes / PAGE_BYTES)) * PAGE_BYTES;
    const range = { address: this.startAddress + offset, length: Math.max(0, this.allocationBytes - offset) };
    this.getvis = new GetvisArea(this.id, this.storage, [range], PARTITION_GETVIS_UNIT);
  }

  /** By SUSPEND, or by a wait state of the system, in which only the attention routine goes on. */
  get stopped(): boolean {
    return this.suspended || (this.system.inWaitState && this !== this.system.attention);
  }

  suspend(suspended: boolean): void {
    this.suspended = suspended;
    this.system.complex.dispatcher.review();
  }
}
