// Writes clusters, alternate indexes and paths to an archive.
import {
  type Acb,
  type Cluster,
  ClusterImage,
  Feedback,
  ImageDamage,
  type Located,
  type OpenCatalog,
  type Path,
  type Svc,
  VsamRc,
} from '../../../src/api/index.js';
import { CommandFailure } from '../frame/command.js';
import { type ArchiveWriter, Frame, RRN_BYTES } from './archive.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, requestFailure } from './open-files.js';

/** Enough to read some tracks at a time. */
export const BUFFERS = 32;

export interface SaveOptions {
  /** Whole control intervals, where the cluster allows it. */
  readonly asCis: boolean;
  readonly inhibit?: boolean;
  readonly password?: string;
}

export function typeOf({ type }: Cluster | Path): string {
  return type === 'AIX' ? 'ALTERNATEINDEX' : type;
}

/** The paths that lead straight through this cluster or alternate index. */
export function pathsOver({ paths }: Located, { ci }: Cluster): Path[] {
  return paths.filter(({ relatedCi }) => relatedCi === ci);
}

export function refusalToSave({ name, attributes }: Cluster): string | undefined {
  return attributes.samFormat === 'NOCIFORMAT'
    ? MESSAGES.cannotSave({ name, reason: 'IT IS NOT IN CI FORMAT' })
    : undefined;
}

/** Opens a cluster for input, unless it has nothing to read. While it is open, share options keep writers away. */
export function* openToSave(
  files: OpenFiles,
  catalog: OpenCatalog,
  { name, data }: Cluster,
  password?: string,
): Svc<Acb | undefined> {
  if (data.highUsedRba === 0 && data.openForOutput === 0) return undefined;
  return yield* files.vsam({ catalog: catalog.name, entry: name }, { password, bufnd: BUFFERS });
}

export class Saver {
  constructor(
    private readonly files: OpenFiles,
    private readonly catalog: OpenCatalog,
    readonly archive: ArchiveWriter,
  ) {}

  *path(entry: Path, related: string): Svc {
    yield* this.archive.object({ entry, related, asCis: false, inhibit: false });
    yield* this.end(entry, '');
  }

  /** Returns false if a writer was at work meanwhile. */
  *cluster(listed: Cluster, acb: Acb | undefined, related: string, options: SaveOptions): Svc<boolean> {
    const entry = acb?.attributes.cluster ?? listed;
    const { data, attributes } = entry;
    // Only record management can tell where an unclosed file ends, or which extents a key range has.
    const plain = data.openForOutput === 0 && data.keyRanges.length === 0;
    const asCis = acb !== undefined && ((options.asCis && plain) || attributes.samFormat !== undefined);
    yield* this.archive.object({ entry, related, asCis, inhibit: options.inhibit ?? false });
    if (!acb) {
      yield* this.end(entry, ', EMPTY');
      return true;
    }
    const count = yield* asCis ? this.files.scope(this.cis(entry, options.password)) : this.records(acb);
    yield* this.end(entry, `, ${count} ${asCis ? 'CONTROL INTERVALS' : 'RECORDS'}`);
    return !(yield* this.files.warnIfWritten(acb));
  }

  private *end(entry: Cluster | Path, detail: string): Svc {
    yield* this.archive.frame(Frame.endOfObject);
    yield* this.files.context.print(MESSAGES.saved({ type: typeOf(entry), name: entry.name, verb: 'SAVED', detail }));
  }

  private *records(acb: Acb): Svc<number> {
    const rpl = this.files.vse.vsam.rpl(acb);
    const numbered = acb.attributes.organization === 'RRDS' || acb.attributes.organization === 'VRDS';
    const rrn = Buffer.alloc(RRN_BYTES);
    for (let count = 0; ; count++) {
      const rc = yield* rpl.get();
      if (rc === VsamRc.logicalError && rpl.feedback === Feedback.endOfFile) return count;
      if (rc !== VsamRc.done) throw requestFailure(acb, rpl);
      if (numbered) rrn.writeUInt32BE(rpl.rrn);
      yield* this.archive.frame(Frame.record, rrn, rpl.record);
    }
  }

  private *cis(cluster: Cluster, password: string | undefined): Svc<number> {
    const { name, data, index } = cluster;
    let indexCis: Buffer[] = [];
    if (index) {
      const read = yield* this.component(index.name, password);
      indexCis = yield* read(0, index.highUsedRba / index.geometry.ciBytes);
    }
    for (const ci of indexCis) yield* this.archive.frame(Frame.indexCi, ci);
    const read = yield* this.component(data.name, password);
    let count = 0;
    try {
      const image = new ClusterImage(cluster, indexCis);
      for (const [area, { rba, cis }] of image.areas.entries()) {
        const intervals = yield* read(rba, cis);
        // A copy that cannot be read back is worse than none.
        if (!cluster.attributes.samFormat) image.records(area, intervals);
        yield* this.archive.frame(Frame.area, ...intervals);
        count += cis;
      }
    } catch (error) {
      throw error instanceof ImageDamage
        ? new CommandFailure(MESSAGES.cannotSave({ name, reason: error.message }))
        : error;
    }
    return count;
  }

  /** Opens a component, and returns the function that reads `count` of its CIs from an RBA on. */
  private *component(entry: string, password: string | undefined): Svc<(rba: number, count: number) => Svc<Buffer[]>> {
    const file = { catalog: this.catalog.name, entry };
    const acb = yield* this.files.vsam(file, { access: 'CNV', password, bufnd: BUFFERS }, { quiet: true });
    const rpl = this.files.vse.vsam.rpl(acb);
    return function* (rba, count) {
      const cis: Buffer[] = [];
      let rc = yield* rpl.point({ rba });
      while (rc === VsamRc.done && cis.length < count && (rc = yield* rpl.get()) === VsamRc.done) {
        cis.push(Buffer.from(rpl.record));
      }
      if (rc !== VsamRc.done) throw requestFailure(acb, rpl);
      return cis;
    };
  }
}
