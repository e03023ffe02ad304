// An installed file: its states, and its OPEN and CLOSE, which run on the DFHSKTSK subtask.
import {
  type Acb,
  CicsCondition,
  type DiskLabel,
  Feedback,
  hex,
  type Macros,
  type Svc,
  VsamRc,
} from '../../../src/api/index.js';
import type { FileDefinition } from '../csd/index.js';
import { MESSAGES } from '../messages.js';
import type { FileCounts, Refusal, RegionFile } from '../region/interface.js';
import type { Region } from '../region/region.js';
import type { CicsTask } from '../tasks/task.js';
import type { LsrPool } from './pools.js';
import { Layout } from './records.js';
import { Strings } from './strings.js';
import { DataTable } from './table.js';

export class CicsFile implements RegionFile {
  readonly name: string;
  readonly counts: FileCounts = {
    opens: 0,
    reads: 0,
    readUpdates: 0,
    browses: 0,
    rewrites: 0,
    adds: 0,
    deletes: 0,
    tableReads: 0,
    dataExcps: 0,
    indexExcps: 0,
    stringWaits: 0,
    mostStringWaiters: 0,
    exclusiveControlWaits: 0,
    recordLockWaits: 0,
    backouts: 0,
  };
  readonly strings: Strings;
  /** While it is open. A table that the user maintains has no ACB once it is loaded. */
  layout: Layout | undefined;
  acb: Acb | undefined;
  table: DataTable | undefined;
  pool: LsrPool | undefined;
  organization: string | undefined;
  private closeRequested = false;
  /** How many browses, updates, requests and uncommitted changes each task has in it. */
  private readonly uses = new Map<CicsTask, number>();
  private excpsSeen = { data: 0, index: 0 };

  constructor(
    private readonly region: Region,
    public definition: FileDefinition,
  ) {
    const { name } = definition;
    this.name = name;
    this.strings = new Strings({ type: 'FCPSWAIT', name, timeout: 'AFCY' }, `CICS file ${name}`, this.counts);
  }

  /** A DLBL with the file's name wins over DSNAME. */
  get label(): DiskLabel | undefined {
    const { dsname: fileId, catname: catalog } = this.definition;
    const label = this.region.vse.label(this.name);
    if (label?.kind === 'DLBL') return label;
    return fileId ? { kind: 'DLBL', code: 'VSAM', filename: this.name, fileId, catalog, extents: [] } : undefined;
  }

  get dataSetName(): string | undefined {
    return this.layout?.attributes.name ?? this.label?.fileId;
  }

  get openStatus(): RegionFile['openStatus'] {
    return !this.layout ? 'CLOSED' : this.closeRequested ? 'CLOSEREQUEST' : 'OPEN';
  }

  get enableStatus(): RegionFile['enableStatus'] {
    const { status } = this.definition;
    return status === 'ENABLED' || this.uses.size === 0 ? status : status === 'DISABLED' ? 'DISABLING' : 'UNENABLING';
  }

  get users(): CicsTask[] {
    return [...this.uses.keys()];
  }

  get recoverable(): boolean {
    return this.definition.recovery !== 'NONE';
  }

  get sharesName(): boolean {
    const { dsnsharing } = this.definition;
    return dsnsharing === 'ALLREQS' || (dsnsharing === 'MODIFYREQS' && this.modifies);
  }

  /** The tables that CICS keeps in step with its data set, through whichever file that is changed. */
  get tablesInStep(): DataTable[] {
    return [...this.region.files.values()].flatMap(({ acb, table, layout }) =>
      acb && table && layout?.dataSet === this.layout?.dataSet ? [table] : [],
    );
  }

  private get modifies(): boolean {
    const { add, update, delete: deletes, table } = this.definition;
    return table !== 'USER' && (add || update || deletes);
  }

  *open(): Svc<Refusal> {
    if (this.closeRequested) return 'ITS CLOSE IS STILL WAITING';
    const refusal = yield* this.region.opener.call(this.region.operator, (vse) => this.openDataSet(vse));
    if (!refusal && this.definition.status === 'UNENABLED') this.setStatus('ENABLED');
    return refusal;
  }

  *close(force = false): Svc<Refusal> {
    if (!this.layout && this.uses.size === 0) return undefined;
    if (this.definition.status === 'ENABLED') this.setStatus('UNENABLED');
    this.closeRequested = true;
    if (force) for (const task of this.uses.keys()) task.purge(true);
    if (this.uses.size === 0) yield* this.region.opener.call(this.region.operator, (vse) => this.closeDataSet(vse));
    return undefined;
  }

  *enable(): Svc<Refusal> {
    return this.closeRequested ? 'ITS CLOSE IS STILL WAITING' : this.setStatus('ENABLED');
  }

  *disable(): Svc<Refusal> {
    return this.setStatus('DISABLED');
  }

  *alter(changes: Parameters<RegionFile['alter']>[0]): Svc<Refusal> {
    const refusal = this.refuseChange();
    if (!refusal) this.redefine(changes);
    return refusal;
  }

  refuseChange(): Refusal {
    const idle = !this.layout && this.uses.size === 0 && this.definition.status !== 'ENABLED';
    return idle ? undefined : 'THE FILE MUST BE CLOSED, AND DISABLED OR UNENABLED';
  }

  setStatus(status: FileDefinition['status']): undefined {
    if (status !== this.definition.status) this.redefine({ status });
  }

  /** Opens it at first use. A task that is using it already may go on while a close or a disable waits. */
  *enter(task: CicsTask): Svc<Layout> {
    const { status } = this.definition;
    if (status !== 'ENABLED' && !this.uses.has(task)) {
      throw new CicsCondition(status === 'DISABLED' ? status : 'NOTOPEN', `FILE ${this.name} IS ${this.enableStatus}`);
    }
    this.pin(task);
    try {
      const wait = { type: 'FCFSWAIT', name: this.name, completes: true };
      const opening = this.region.opener.call(task.vse, (vse) => this.openDataSet(vse));
      const refusal = this.layout ? undefined : yield* task.suspend(wait, opening);
      if (this.layout) return this.layout;
      throw new CicsCondition('NOTOPEN', `FILE ${this.name}: ${refusal}`);
    } catch (error) {
      this.leave(task);
      throw error;
    }
  }

  /** One more use by a task that has entered. Each `enter` and `pin` is followed by one `leave`. */
  pin(task: CicsTask): void {
    this.uses.set(task, (this.uses.get(task) ?? 0) + 1);
  }

  leave(task: CicsTask): void {
    const left = (this.uses.get(task) ?? 1) - 1;
    if (left > 0) return void this.uses.set(task, left);
    this.uses.delete(task);
    if (this.closeRequested && this.uses.size === 0) this.region.opener.post((vse) => this.finishClose(vse));
  }

  /** Brings the counts up to date. Files that share a name share their channel programs too. */
  countExcps(): void {
    const { acb, counts, excpsSeen } = this;
    if (!acb?.isOpen) return;
    this.excpsSeen = { data: acb.show('NEXCP'), index: acb.show('NEXCP', 'index') };
    counts.dataExcps += Math.max(0, this.excpsSeen.data - excpsSeen.data);
    counts.indexExcps += Math.max(0, this.excpsSeen.index - excpsSeen.index);
  }

  /** On DFHSKTSK. */
  *openDataSet(vse: Macros): Svc<Refusal> {
    if (this.layout) return undefined;
    const reason = yield* this.connect(vse);
    if (!reason) return undefined;
    yield* this.disconnect(vse);
    if (this.definition.status === 'ENABLED') this.setStatus('UNENABLED');
    this.region.say(MESSAGES.openFailed, { file: this.name, reason });
    return reason;
  }

  /** On DFHSKTSK. */
  *closeDataSet(vse: Macros): Svc {
    yield* this.disconnect(vse);
    this.layout = this.table = undefined;
    this.closeRequested = false;
  }

  private redefine(changes: Partial<FileDefinition>): void {
    this.definition = { ...this.definition, ...changes };
    this.region.log.keep(this.definition);
  }

  private *finishClose(vse: Macros): Svc {
    if (!this.closeRequested) return;
    yield* this.closeDataSet(vse);
    this.region.say(MESSAGES.closed, { file: this.name });
  }

  private *connect(vse: Macros): Svc<Refusal> {
    const { label, definition, name: file, modifies: output } = this;
    const { lsrpoolid, strings, password, shr4access, databuffers: bufnd, indexbuffers: bufni } = definition;
    if (!label) return 'IT HAS NEITHER A DLBL NOR A DSNAME';
    this.pool = lsrpoolid === undefined ? undefined : this.region.lsr.numbered(lsrpoolid);
    const unbuilt = this.pool && (yield* this.pool.build(vse));
    if (unbuilt) return unbuilt;
    const buffers = this.pool ? { pool: lsrpoolid } : { bufnd, bufni };
    const access = shr4access === 'RBA' ? 'ADR' : undefined;
    const options = { output, strings, password, access, nameSharing: this.sharesName, ...buffers } as const;
    const acb = yield* vse.vsam.open(label, options);
    if (!acb.isOpen) return `OPEN ERROR X'${hex(acb.error, 2)}', ${acb.reason}`;
    this.acb = acb;
    this.excpsSeen = { data: acb.show('NEXCP'), index: acb.show('NEXCP', 'index') };
    const layout = new Layout(file, acb.attributes, vse.codepage);
    const unloaded = definition.table === 'NO' ? undefined : yield* this.loadTable(vse, acb, layout);
    if (unloaded) return unloaded;
    this.layout = layout;
    this.organization = layout.isPath ? 'PATH' : acb.attributes.organization;
    this.counts.opens++;
    this.region.say(MESSAGES.opened, { file, mode: output ? 'OUTPUT' : 'INPUT', dataSet: acb.attributes.name });
    return undefined;
  }

  private *loadTable(vse: Macros, acb: Acb, layout: Layout): Svc<Refusal> {
    if (!layout.keyed || layout.isPath) return 'THE SOURCE OF A DATA TABLE MUST BE A KSDS';
    const table = new DataTable(layout, this.definition.maxnumrecs ?? Infinity);
    const rpl = vse.vsam.rpl(acb);
    let rc: number = VsamRc.done;
    while (!acb.loading && table.complete && (rc = yield* rpl.get()) === VsamRc.done) {
      table.follow(table.keyOf(rpl.record), rpl.record);
    }
    if (rc !== VsamRc.done && (rc !== VsamRc.logicalError || rpl.feedback !== Feedback.endOfFile)) return rpl.reason;
    yield* vse.vsam.freeRpl(acb, rpl);
    if (this.definition.table === 'USER') yield* this.disconnect(vse);
    this.table = table;
    const remark = table.complete ? '' : ', WHICH IS ITS MAXNUMRECS AND NOT THE WHOLE FILE';
    this.region.say(MESSAGES.tableLoaded, { file: this.name, count: table.records.length, remark });
    return undefined;
  }

  private *disconnect(vse: Macros): Svc {
    this.countExcps();
    if (this.acb) yield* vse.vsam.close(this.acb);
    this.pool?.deleteIfUnused(vse);
    this.acb = this.pool = undefined;
  }
}
