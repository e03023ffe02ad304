// A running region, as CEMT, CEDA and the statistics report see it.
// An operation that can be refused returns why, in upper-case words, or nothing if it is done.
import type { Macros, Svc } from '../../../src/api/index.js';
import type {
  Definition,
  FileDefinition,
  ProgramDefinition,
  TranClassDefinition,
  TransactionDefinition,
} from '../csd/index.js';

export type Refusal = string | undefined;

/** The services that a file allows, which can be changed while it is closed and not enabled. */
export type FileService = 'read' | 'update' | 'add' | 'browse' | 'delete';

export interface FileCounts {
  opens: number;
  reads: number;
  readUpdates: number;
  browses: number;
  rewrites: number;
  adds: number;
  deletes: number;
  /** Channel programs since the region started, up to the last request. */
  dataExcps: number;
  indexExcps: number;
  /** FCPSWAIT */
  stringWaits: number;
  mostStringWaiters: number;
  /** FCXCWAIT */
  exclusiveControlWaits: number;
  recordLockWaits: number;
  /** Changes that were undone. */
  backouts: number;
  /** Reads that a data table answered. */
  tableReads: number;
}

export interface RegionFile {
  readonly name: string;
  /** As installed, with what `alter` has changed. */
  readonly definition: FileDefinition;
  /** The file id: of the last OPEN, or else from the DLBL or the definition. */
  readonly dataSetName: string | undefined;
  /** Known from the first OPEN. */
  readonly organization: string | undefined;
  readonly openStatus: 'OPEN' | 'CLOSED' | 'CLOSEREQUEST';
  readonly enableStatus: 'ENABLED' | 'DISABLED' | 'UNENABLED' | 'DISABLING' | 'UNENABLING';
  /** The tasks that a close or a disable waits for. */
  readonly users: readonly RegionTask[];
  readonly counts: Readonly<FileCounts>;
  /** Makes an UNENABLED file ENABLED. */
  open(): Svc<Refusal>;
  /** Leaves it UNENABLED. With `users` it returns at once in CLOSEREQUEST; `force` purges them. */
  close(force?: boolean): Svc<Refusal>;
  enable(): Svc<Refusal>;
  disable(): Svc<Refusal>;
  alter(changes: Partial<Pick<FileDefinition, FileService | 'dsname'>>): Svc<Refusal>;
}

export interface BufferCounts {
  readonly part: 'data' | 'index';
  readonly bytes: number;
  readonly buffers: number;
  readonly lookasides: number;
  readonly reads: number;
  readonly userWrites: number;
  readonly forcedWrites: number;
}

/** A pool is built when its first file is opened, and deleted when its last is closed. It keeps its counts. */
export interface RegionPool {
  readonly id: number;
  readonly built: boolean;
  readonly strings: number;
  readonly mostActiveStrings: number;
  /** FCSRSUSP */
  readonly stringWaits: number;
  readonly mostStringWaiters: number;
  readonly subpools: readonly BufferCounts[];
}

/** Why a task does not run: CEMT's HTYPE and HVALUE. */
export interface Suspension {
  readonly type: string;
  readonly name: string;
  /** As `Macros.timeOfDay`. */
  readonly since: number;
  /** DTIMOUT applies to this kind of wait. */
  readonly canTimeOut: boolean;
}

export interface RegionTask {
  readonly number: number;
  readonly transaction: string;
  /** TO: from the console. S: by START. SD: by START with data. */
  readonly startCode: 'TO' | 'S' | 'SD';
  readonly priority: number;
  readonly tranclass: string | undefined;
  readonly status: 'RUNNING' | 'DISPATCHABLE' | 'SUSPENDED';
  readonly suspension: Suspension | undefined;
  setPriority(priority: number): Refusal;
  /** Without `force`, the transaction needs SPURGE(YES). */
  purge(force?: boolean): Refusal;
}

export interface RegionTransaction {
  readonly name: string;
  /** As installed, with what `alter` has changed. */
  readonly definition: TransactionDefinition;
  /** From TRANCLASS or TCLASS. */
  readonly className: string | undefined;
  readonly counts: Readonly<{ attaches: number; abends: number; timeouts: number }>;
  alter(
    changes: Partial<Pick<TransactionDefinition, 'status' | 'priority' | 'spurge' | 'tranclass' | 'runaway'>>,
  ): Svc<Refusal>;
}

export interface QueueCounts {
  attaches: number;
  mostActive: number;
  mostQueued: number;
  /** How many tasks had to wait. */
  queuedInAll: number;
  timesAtLimit: number;
}

export interface RegionClass {
  readonly name: string;
  readonly definition: TranClassDefinition;
  readonly active: number;
  readonly queued: number;
  /** `purged`: abended AKCC at the purge threshold. */
  readonly counts: Readonly<QueueCounts & { purged: number }>;
  alter(changes: Partial<Pick<TranClassDefinition, 'maxactive' | 'purgethresh'>>): Svc<Refusal>;
}

export interface RegionProgram {
  readonly name: string;
  readonly definition: ProgramDefinition;
  readonly counts: Readonly<{ uses: number; loads: number; compressions: number }>;
}

export type DsaName = `${'' | 'E'}${'C' | 'U' | 'S' | 'R'}DSA`;
/** Of the 16M line. DSALIM is the limit below it, and EDSALIM above. */
export type Side = 'below' | 'above';

export interface DsaCounts {
  getmains: number;
  freemains: number;
  /** Requests that had to wait. */
  suspends: number;
  timesShort: number;
  mostBytes: number;
  mostUsedBytes: number;
}

export interface RegionDsa {
  readonly name: DsaName;
  readonly side: Side;
  /** What its extents have, and how much of that is in use. */
  readonly bytes: number;
  readonly usedBytes: number;
  readonly extents: number;
  readonly cushionBytes: number;
  readonly counts: Readonly<DsaCounts>;
}

export interface RegionStorage {
  /** CDSA, UDSA, SDSA, RDSA, and the four extended ones. */
  readonly dsas: readonly RegionDsa[];
  limit(side: Side): number;
  isShort(side: Side): boolean;
}

/** What SET SYSTEM and SET DSAS change. Times are in milliseconds, and sizes in bytes. */
export interface Limits {
  mxt: number;
  icv: number;
  icvr: number;
  dsalim: number;
  edsalim: number;
}

export interface RegionControl {
  readonly applid: string;
  readonly startType: 'COLD' | 'WARM' | 'EMERGENCY';
  readonly startedAt: number;
  readonly status: 'STARTUP' | 'ACTIVE' | 'FIRSTQUIESCE' | 'FINALQUIESCE';
  readonly limits: Readonly<Limits>;
  readonly files: ReadonlyMap<string, RegionFile>;
  readonly pools: ReadonlyMap<number, RegionPool>;
  readonly transactions: ReadonlyMap<string, RegionTransaction>;
  readonly classes: ReadonlyMap<string, RegionClass>;
  readonly programs: ReadonlyMap<string, RegionProgram>;
  /** In order of number, queued ones too. */
  readonly tasks: readonly RegionTask[];
  /** Against MXT. */
  readonly taskCounts: Readonly<QueueCounts & { active: number; queued: number }>;
  readonly storage: RegionStorage;
  /** Checks the range. A DSA limit is rounded up to whole extents, and needs the partition GETVIS. */
  setLimit(name: keyof Limits, value: number): Svc<Refusal>;
  /** A file that is there already must be closed and not enabled. */
  install(definition: Definition): Svc<Refusal>;
  /** Returns at once. A normal shutdown waits for the tasks; an immediate one leaves them to an emergency restart. */
  shutDown(immediate: boolean): Refusal;
}

/** What a CEMT or CEDA command runs with. `vse` is the console subtask's, so MXT and SOS do not hold it up. */
export interface CommandContext {
  readonly vse: Macros;
  readonly region: RegionControl;
}
