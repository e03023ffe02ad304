// A VSAM cluster as the other end of a transfer. An import adds its records, as REPRO does, but in any order of keys.
import { VsamMacros } from '../../api/vsam/macros.js';
import { hexBytes } from '../../machine/digits.js';
import { HostError } from '../../machine/errors.js';
import type { Svc, Task } from '../../supervisor/task.js';
import * as vsam from '../../vsam/catalog/index.js';
import { Feedback, OpenCode, VsamRc } from '../../vsam/codes.js';
import type { Acb, AcbOptions, Rpl, VsamPut } from '../../vsam/interface.js';
import {
  type HostRecords,
  type ImportTarget,
  type RecordShape,
  readThrough,
  type TargetKind,
  type TransferOptions,
} from './target.js';

interface Found extends vsam.Located {
  readonly catalog: vsam.Catalog;
  readonly entry: string;
  readonly what: string;
}

/** Enough for a whole control area at a time. */
const BUFFERS = { bufnd: 181, bufni: 32 } as const;

/** The master catalog, and those of its user catalogs whose volumes are there. */
function* allCatalogs(task: Task): Svc<vsam.Catalog[]> {
  const master = yield* vsam.masterCatalog(task);
  const catalogs = [master];
  for (const { type, name } of (yield* master.read(task)).entries) {
    try {
      if (type === 'USERCATALOG') catalogs.push(yield* vsam.catalogNamed(task, name));
    } catch (error) {
      if (!(error instanceof vsam.CatalogError) || error.kind === 'damaged') throw error;
    }
  }
  return catalogs;
}

function* find(task: Task, options: TransferOptions): Svc<Found> {
  const entry = options.cluster?.toUpperCase() ?? '';
  const catalogs = options.catalog
    ? [yield* vsam.catalogNamed(task, options.catalog.toUpperCase())]
    : yield* allCatalogs(task);
  const found: Found[] = [];
  for (const catalog of catalogs) {
    const located = yield* vsam.locate(task, catalog, entry);
    if (located) found.push({ ...located, catalog, entry, what: `cluster ${entry}` });
  }
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found.map(({ catalog }) => catalog) : catalogs).map(({ name }) => name).join(', ');
  throw new HostError(
    found.length > 0
      ? `cluster ${entry} is in ${names}; choose one with --catalog`
      : `there is no cluster ${entry} in ${names}`,
  );
}

function shapeOf({ attributes }: vsam.Cluster): RecordShape {
  const {
    organization,
    samFormat,
    samRecordBytes,
    averageRecordBytes,
    maximumRecordBytes: longest,
    keyOffset,
    keyLength,
  } = attributes;
  if (samFormat?.startsWith('FIX')) return { shortest: samRecordBytes, longest: samRecordBytes };
  if (!samFormat && organization !== 'VRDS' && averageRecordBytes === longest) return { shortest: longest, longest };
  return { shortest: organization === 'KSDS' ? keyOffset + keyLength : 1, longest };
}

function* open(task: Task, { catalog, entry }: Found, options: AcbOptions): Svc<Acb> {
  return yield* task.component(VsamMacros).open({ catalog: catalog.name, entry }, { ...BUFFERS, ...options });
}

function failure({ what }: Found, { error, reason }: Acb, macro = 'OPEN'): HostError {
  return new HostError(`${what}: ${macro} error X'${hexBytes(Buffer.of(error))}': ${reason}`);
}

class ClusterImport implements ImportTarget {
  readonly what: string;
  readonly shape: RecordShape;
  private readonly macros: VsamMacros;
  private readonly keyed: boolean;
  private readonly startsEmpty: boolean;
  private ascending = true;

  constructor(
    private readonly task: Task,
    private readonly found: Found,
    private readonly options: TransferOptions,
  ) {
    const { cluster, what, path, part } = found;
    if (path || part || cluster.type !== 'CLUSTER') {
      throw new HostError(`${found.entry} is not the name of a base cluster`);
    }
    if (cluster.attributes.samFormat === 'NOCIFORMAT') throw new HostError(`${what} has no records: it is NOCIFORMAT`);
    if (options.reuse && !cluster.attributes.reuse) throw new HostError(`--reuse: ${what} is defined with NOREUSE`);
    this.what = what;
    this.shape = shapeOf(cluster);
    this.macros = task.component(VsamMacros);
    this.keyed = cluster.attributes.organization === 'KSDS';
    if (options.replace && !this.keyed) throw new HostError(`--replace: ${what} has no keys`);
    this.startsEmpty = options.reuse === true || cluster.data.highUsedRba === 0;
  }

  *examine(records: HostRecords): Svc {
    if (!this.keyed) return yield* readThrough(records);
    const { password, replace } = this.options;
    const acb = this.startsEmpty || replace ? undefined : yield* open(this.task, this.found, { password });
    if (acb && !acb.isOpen) throw failure(this.found, acb);
    const rpl = acb && this.macros.rpl(acb);
    let previous: Buffer | undefined;
    for (const record of records) {
      const key = this.keyOf(record);
      if (previous && previous.compare(key) >= 0) this.ascending = false;
      previous = key;
      if (rpl && (yield* rpl.get({ key })) === VsamRc.done) {
        throw records.refusal(`${this.what} has this key already; --replace replaces its record`);
      }
    }
    if (acb) yield* this.macros.close(acb);
    if (!this.ascending && !replace) this.refuseDuplicates(records);
  }

  *fill(records: HostRecords): Svc {
    const { task, found, macros } = this;
    const acb = yield* open(task, found, { output: true, reset: this.options.reuse, password: this.options.password });
    if (!acb.isOpen) throw failure(found, acb);
    yield* this.putAll(acb, records);
    if ((yield* macros.close(acb)) > VsamRc.warning) throw failure(found, acb, 'CLOSE');
  }

  private *putAll(acb: Acb, records: HostRecords): Svc {
    let rpl = this.macros.rpl(acb);
    const numbered = acb.attributes.organization.startsWith('RR') || acb.attributes.organization === 'VRDS';
    let rrn =
      numbered && !acb.loading && (yield* rpl.get({ last: true, backward: true })) === VsamRc.done ? rpl.rrn : 0;
    for (const record of records) {
      const direct = !acb.loading && (numbered || (this.keyed && (!this.ascending || this.options.replace)));
      const request: VsamPut | undefined = direct ? { direct, rrn: numbered ? ++rrn : undefined } : undefined;
      const rc = yield* rpl.put(record, request);
      if (rc !== VsamRc.done && !(yield* this.replaced(rpl, record))) throw records.refusal(rpl.reason);
      // A load takes keys only in order, so for any other order it ends after the first record.
      if (acb.loading && !this.ascending) {
        yield* rpl.endRequest();
        yield* this.macros.tclose(acb);
        rpl = this.macros.rpl(acb);
      }
    }
  }

  private *replaced(rpl: Rpl, record: Buffer): Svc<boolean> {
    if (!this.options.replace || rpl.feedback !== Feedback.duplicate || rpl.functionCode !== 0) return false;
    return (
      (yield* rpl.get({ key: this.keyOf(record), update: true })) === VsamRc.done &&
      (yield* rpl.put(record, { update: true })) === VsamRc.done
    );
  }

  private refuseDuplicates(records: HostRecords): void {
    const seen = new Map<string, number>();
    for (const record of records) {
      const key = this.keyOf(record).toString('latin1');
      if (seen.has(key)) throw records.refusal(`it has the same key as number ${seen.get(key)}`);
      seen.set(key, seen.size + 1);
    }
  }

  private keyOf(record: Buffer): Buffer {
    const { keyOffset, keyLength } = this.found.cluster.attributes;
    return record.subarray(keyOffset, keyOffset + keyLength);
  }
}

export const CLUSTER: TargetKind = {
  options: ['catalog', 'password', 'replace', 'reuse'],

  *forImport(task, options) {
    return new ClusterImport(task, yield* find(task, options), options);
  },

  *forExport(task, options) {
    const found = yield* find(task, options);
    const cluster = found.path ? found.base : found.cluster;
    const macros = task.component(VsamMacros);
    return {
      what: found.what,
      shape: shapeOf(cluster),
      records: cluster.data.statistics.records,
      *drain(take) {
        const acb = yield* open(task, found, { password: options.password });
        if (!acb.isOpen && acb.error === OpenCode.empty) return;
        if (!acb.isOpen) throw failure(found, acb);
        const rpl = macros.rpl(acb);
        let rc: number;
        while ((rc = yield* rpl.get()) === VsamRc.done) take(rpl.record);
        if (rc !== VsamRc.logicalError || rpl.feedback !== Feedback.endOfFile) {
          throw new HostError(`${found.what}: ${rpl.reason}`);
        }
        yield* macros.close(acb);
      },
    };
  },
};
