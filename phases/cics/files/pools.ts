// The LSR pools. What an LSRPOOL definition does not give is worked out from the files that are installed for the pool.
import {
  CatalogError,
  chars,
  type Cluster,
  layout,
  type Macros,
  PoolCode,
  type PoolOptions,
  type Svc,
  u16,
  u32,
} from '../../../src/api/index.js';
import { type LsrPoolDefinition, poolBuffers } from '../csd/index.js';
import type { BufferCounts, Refusal, RegionPool } from '../region/interface.js';
import type { Region } from '../region/region.js';
import type { CicsFile } from './file.js';
import { Strings } from './strings.js';

const DEFAULT_SHARELIMIT = 50;
const FEWEST_BUFFERS = 3;
const MOST_STRINGS = 255;

/** SHOWCB's LSRINF: its header, and a row for each subpool. */
const MATRIX_BYTES = 1024;
const MATRIX = layout(32, { fixedBytes: u32(8), rows: u32(12) });
const SUBPOOL = layout(32, {
  bytes: u16(0),
  type: chars(2, 1),
  buffers: u32(4),
  reads: u32(16),
  lookasides: u32(20),
  userWrites: u32(24),
  forcedWrites: u32(28),
});
const COUNTERS = ['reads', 'lookasides', 'userWrites', 'forcedWrites'] as const;

const bufferSizeFor = (ciBytes: number): number =>
  [512, 1024, 2048].find((bytes) => bytes >= ciBytes) ?? Math.ceil(ciBytes / 4096) * 4096;

export class LsrPool implements RegionPool {
  strings = 0;
  stringWaits = 0;
  mostStringWaiters = 0;
  built = false;
  readonly placeholders: Strings;
  /** Of the times that it was built before. */
  private earlier: readonly BufferCounts[] = [];

  constructor(
    private readonly region: Region,
    readonly id: number,
  ) {
    this.placeholders = new Strings({ type: 'FCSRSUSP', name: `LSR${id}`, timeout: 'AFCY' }, `LSR pool ${id}`, this);
  }

  get mostActiveStrings(): number {
    return this.placeholders.mostActive;
  }

  get subpools(): readonly BufferCounts[] {
    if (!this.built) return this.earlier;
    const { area } = this.region.vse.vsam.showPool(this.id, MATRIX_BYTES);
    const { fixedBytes, rows } = MATRIX.read(area);
    const same = (a: BufferCounts, b: BufferCounts): boolean => a.part === b.part && a.bytes === b.bytes;
    const current = Array.from({ length: rows }, (_, row): BufferCounts => {
      const { type, ...values } = SUBPOOL.read(area, MATRIX.byteLength + fixedBytes + row * SUBPOOL.byteLength);
      const subpool = { part: type === 'I' ? 'index' : 'data', ...values } as const;
      const before = this.earlier.find((other) => same(other, subpool));
      return {
        ...subpool,
        ...Object.fromEntries(COUNTERS.map((name) => [name, values[name] + (before?.[name] ?? 0)])),
      };
    });
    return [...current, ...this.earlier.filter((old) => !current.some((other) => same(other, old)))];
  }

  *build(vse: Macros): Svc<Refusal> {
    if (this.built) return undefined;
    const definition = this.region.lsr.definitions.get(this.id);
    const files = [...this.region.files.values()].filter((file) => file.definition.lsrpoolid === this.id);
    const share = (definition?.sharelimit ?? DEFAULT_SHARELIMIT) / 100;
    const wanted = files.map((file) => file.definition.strings);
    const shared = Math.ceil(wanted.reduce((sum, count) => sum + count, 0) * share);
    const strings = definition?.strings ?? Math.min(MOST_STRINGS, Math.max(shared, ...wanted));
    const given = definition ? poolBuffers(definition, 'data') : [];
    const buffers = given.length > 0 ? given : yield* calculateBuffers(vse, files, share);
    const indexBuffers = definition && poolBuffers(definition, 'index');
    const code = vse.vsam.buildPool({ pool: this.id, strings, buffers, indexBuffers });
    if (code !== PoolCode.done) {
      return `LSR POOL ${this.id} CANNOT BE BUILT, ${code === PoolCode.noStorage ? 'FOR LACK OF GETVIS' : `CODE ${code}`}`;
    }
    this.built = true;
    this.strings = strings;
    return undefined;
  }

  /** DLVRP, which VSAM refuses while a file of the pool is open. */
  deleteIfUnused(vse: Macros): void {
    const { subpools } = this;
    if (this.built && vse.vsam.deletePool(this.id) === PoolCode.done) {
      this.built = false;
      this.earlier = subpools;
    }
  }
}

function* calculateBuffers(vse: Macros, files: readonly CicsFile[], share: number): Svc<PoolOptions['buffers']> {
  const counts = new Map<number, number>();
  const add = (ciBytes: number, count: number): unknown =>
    counts.set(bufferSizeFor(ciBytes), (counts.get(bufferSizeFor(ciBytes)) ?? 0) + count);
  for (const file of files) {
    const { strings, databuffers = strings + 1, indexbuffers = strings } = file.definition;
    for (const { data, index } of yield* clustersOf(vse, file)) {
      add(data.geometry.ciBytes, databuffers);
      if (index) add(index.geometry.ciBytes, indexbuffers);
    }
  }
  // With no file in the catalog, OPEN is left to say what is wrong.
  if (counts.size === 0) add(4096, 0);
  return [...counts].map(([bytes, count]) => ({ bytes, count: Math.max(FEWEST_BUFFERS, Math.ceil(count * share)) }));
}

function* clustersOf(vse: Macros, file: CicsFile): Svc<readonly Cluster[]> {
  const { label } = file;
  if (label?.fileId === undefined) return [];
  try {
    const catalog = yield* label.catalog === undefined
      ? vse.catalog.open()
      : vse.catalog.open(vse.label(label.catalog)?.fileId ?? label.catalog);
    const located = yield* catalog.locate(vse.catalog.resolveName(label.fileId));
    return located ? [located.base, ...located.alternateIndexes] : [];
  } catch (error) {
    if (error instanceof CatalogError) return [];
    throw error;
  }
}

export class LsrPools {
  readonly definitions = new Map<number, LsrPoolDefinition>();
  readonly pools = new Map<number, LsrPool>();

  constructor(private readonly region: Region) {}

  numbered(id: number): LsrPool {
    const pool = this.pools.get(id) ?? new LsrPool(this.region, id);
    this.pools.set(id, pool);
    return pool;
  }
}
