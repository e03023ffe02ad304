// Knows what every file should hold, from the updates that VSAM acknowledged, and finds where a run falls short of it.
import type { Machine } from '../../system/machine.js';
import {
  type Acb,
  CatalogError,
  describeTask,
  type Entry,
  Macros,
  openAcbs,
  OpenCode,
  type OpenEvent,
  Refusals,
  type Svc,
  type System,
  type Task,
  type UpdateEvent,
  VsamHooks,
} from '../../system/workbench.js';
import { changesIn, recordName } from './interval-changes.js';
import type { Findings } from './outcomes.js';

const RECORD_BYTES_SHOWN = 60;
const FAULTS_SHOWN = 4;

interface Version {
  readonly update: UpdateEvent;
  /** Who wrote it and at which card, as it was then. */
  readonly writer: string;
}

interface FileHistory {
  /** Its number in the catalog, which a new name leaves alone and a file that replaces it does not get. */
  readonly ci: number;
  readonly catalog: string;
  /** The system through which it was last written. Systems may have catalogs of the same name. */
  readonly system: string;
  readonly records: Map<string, Version>;
  /** CIs that were written whole, and in which no records can be made out. */
  readonly intervals: Map<string, Version>;
  /** Records have been written, so the CIs are VSAM's and not in a format of the program's own. */
  hasRecords: boolean;
}

export class FileTruth {
  private readonly files = new Map<string, FileHistory>();
  private readonly devices: unknown[] = [];
  private readonly writers = new WeakMap<Task, { activity: string; step: number; text: string }>();

  constructor(
    private readonly machine: Machine,
    private readonly findings: Findings,
  ) {
    const { complex } = machine;
    const hooks = complex.component(VsamHooks);
    hooks.opened.listen((event) => this.noteOpen(event));
    hooks.updated.listen((event) => this.noteUpdate(event));
    hooks.emptied.listen((event) => this.files.delete(this.fileKey(event.task.system, event, event.ci)));
    complex.hooks.powerOff.listen((system) => this.forgive(new Set(openAcbs(system).map(({ acb }) => acb))));
  }

  /** Checks the structure of every file that was written, and that each record is as its last update left it. */
  async inspectFiles(): Promise<void> {
    const { machine } = this;
    const writing = [...machine.complex.systems.values()]
      .flatMap(openAcbs)
      .filter(({ output }) => output)
      .map((open) => this.fileKey(open.task.system, open, open.acb.attributes.cluster.ci));
    // Part of a file that is still open for output may be in buffers.
    for (const [, file] of [...this.files].filter(([key]) => !writing.includes(key))) {
      const system = machine.complex.systems.get(file.system) ?? (await machine.ipl(file.system));
      await machine.perform(system, (task) => this.inspect(new Macros(task, undefined), file));
    }
  }

  /** A catalog is the same for two systems if it lies on the same disk. */
  private fileKey(
    system: System,
    { catalog, catalogVolume }: Pick<UpdateEvent, 'catalog' | 'catalogVolume'>,
    ci: number,
  ): string {
    const device = system.units.findVolume(catalogVolume)?.device;
    if (!this.devices.includes(device)) this.devices.push(device);
    return `${this.devices.indexOf(device)} ${catalog} ${ci}`;
  }

  private noteOpen({ task, acb, catalog, catalogVolume, code, filename, reason, refusal }: OpenEvent): void {
    if (acb.isOpen) {
      const { cluster, output, part } = acb.attributes;
      const key = this.fileKey(task.system, { catalog, catalogVolume }, cluster.ci);
      if (acb.loading) this.files.delete(key);
      // An ACB of one component changes records without naming them.
      else if (output && part) for (const versions of versionsOf(this.files.get(key))) versions.clear();
    }
    if (acb.isOpen || (code !== OpenCode.inUse && !refusal) || task.partition === task.system.attention) return;
    const explanation = refusal && task.complex.component(Refusals).lastIn(task.partition);
    this.findings.add('open-conflict', () => [
      `OPEN of ${filename} failed: ${reason}.`,
      ...(explanation ?? [describeTask(task)]),
    ]);
  }

  private noteUpdate(update: UpdateEvent): void {
    const { access, cluster } = update.acb.attributes;
    // VSAM itself changes what BLDINDEX wrote. An alternate index is checked against its base instead.
    if (cluster.type === 'AIX') return;
    const file = this.historyOf(update);
    const changes = access === 'CNV' ? changesIn(update) : [update];
    if (!changes) {
      file.records.clear();
      return this.track(file.intervals, update);
    }
    file.hasRecords = true;
    if (file.intervals.size > 0) file.intervals.clear();
    for (const change of changes) {
      // A key that comes into a CI or leaves it may only have been moved from or to another.
      const mayHaveMoved = access === 'CNV' && change.key && !(change.before && change.after);
      if (mayHaveMoved) file.records.delete(recordName(change));
      else this.track(file.records, change);
    }
  }

  private historyOf(update: UpdateEvent): FileHistory {
    const { task, acb, catalog } = update;
    const { ci } = acb.attributes.cluster;
    const key = this.fileKey(task.system, update, ci);
    const file = this.files.get(key) ?? {
      ci,
      catalog,
      system: task.system.name,
      records: new Map(),
      intervals: new Map(),
      hasRecords: false,
    };
    this.files.set(key, file);
    return file;
  }

  private track(versions: Map<string, Version>, update: UpdateEvent): void {
    const { task, before } = update;
    const name = recordName(update);
    const previous = versions.get(name);
    const version = { update, writer: this.writerOf(task) };
    versions.set(name, version);
    if (!previous || same(previous.update.after, before)) return;
    this.findings.add('lost-update', () => [
      ...this.acknowledged(previous),
      `${version.writer} never saw that: it took the record to be ${this.show(before)}, and left ${this.show(update.after)}.`,
    ]);
  }

  private writerOf(task: Task): string {
    const { activity, partition } = task;
    const known = this.writers.get(task);
    if (known?.activity === activity && known.step === partition.stepNumber) return known.text;
    const text = `${describeTask(task)}${activity && ` at ${activity}`}`;
    this.writers.set(task, { activity, step: partition.stepNumber, text });
    return text;
  }

  /** What was written through an ACB that lost its power may have been in a buffer, and is not owed. */
  private forgive(acbs: ReadonlySet<Acb>): void {
    for (const versions of [...this.files.values()].flatMap(versionsOf)) {
      for (const [name, { update }] of versions) if (acbs.has(update.acb)) versions.delete(name);
    }
  }

  private *inspect(vse: Macros, { ci, catalog, records, intervals, hasRecords }: FileHistory): Svc {
    const entry = yield* entryAt(vse, catalog, ci);
    if (entry?.type !== 'CLUSTER') return;
    const { name: cluster, attributes } = entry;
    const damage = hasRecords ? yield* damageIn(vse, catalog, cluster) : [];
    if (damage.length > 0) {
      this.findings.add('corruption', () => [`File ${cluster} is damaged:`, ...damage.slice(0, FAULTS_SHOWN)]);
    }
    const name = { catalog, entry: cluster };
    // A file has versions of one kind at a time.
    if (intervals.size > 0) yield* this.compare(vse, yield* vse.vsam.open(name, { access: 'CNV' }), intervals);
    else yield* this.compare(vse, yield* vse.vsam.open(name, attributes.samFormat ? { sam: true } : {}), records);
  }

  private *compare(vse: Macros, acb: Acb, versions: ReadonlyMap<string, Version>): Svc {
    if (!acb.isOpen) return;
    const rpl = vse.vsam.rpl(acb);
    for (const version of versions.values()) {
      const { key, rba, rrn, after } = version.update;
      const found =
        (yield* rpl.get(key ? { key } : rrn === undefined ? { rba } : { rrn })) === 0 ? rpl.record : undefined;
      if (same(found, after)) continue;
      this.findings.add('lost-update', () => [
        ...this.acknowledged(version),
        `At the end the file has ${this.show(found)}.`,
      ]);
      break;
    }
    yield* vse.vsam.close(acb);
  }

  private acknowledged({ update: { cluster, acb, key, rba, rrn, after }, writer }: Version): string[] {
    const record = key
      ? `the record with key ${this.show(key)}`
      : rrn === undefined
        ? `the ${after?.length === acb.attributes.cluster.data.geometry.ciBytes ? 'CI' : 'record'} at RBA ${rba}`
        : `record ${rrn}`;
    return [
      `An update of ${record} in ${cluster}, SHAREOPTIONS(${acb.attributes.cluster.attributes.shareOption}), is lost.`,
      `${writer} was told that it had left ${this.show(after)}.`,
    ];
  }

  private show(record: Buffer | undefined): string {
    if (!record) return 'no record';
    const text = this.machine.complex.codepage.printable(record).trimEnd();
    return `'${text.slice(0, RECORD_BYTES_SHOWN)}${text.length > RECORD_BYTES_SHOWN ? '...' : ''}'`;
  }
}

function versionsOf(file: FileHistory | undefined): Map<string, Version>[] {
  return file ? [file.records, file.intervals] : [];
}

function same(one: Buffer | undefined, other: Buffer | undefined): boolean {
  return one && other ? one.equals(other) : one === other;
}

/** Nothing if the run has deleted the file or its catalog. */
function* entryAt(vse: Macros, catalog: string, ci: number): Svc<Entry | undefined> {
  try {
    const entries = yield* (yield* vse.catalog.open(catalog)).entries();
    return entries.find((entry) => entry.ci === ci);
  } catch (error) {
    if (error instanceof CatalogError) return undefined;
    throw error;
  }
}

function* damageIn(vse: Macros, catalog: string, entry: string): Svc<string[]> {
  try {
    const { findings } = yield* vse.vsam.check({ catalog, entry }, { quick: true });
    const errors = findings.filter(({ severity }) => severity === 'error');
    return errors.map(({ kind, rba, text }) => `${kind}${rba === undefined ? '' : ` at RBA ${rba}`}: ${text}`);
  } catch (error) {
    // A volume of it is gone.
    if (error instanceof CatalogError) return [];
    throw error;
  }
}
