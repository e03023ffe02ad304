// The files that a task of EXERCISE has open. A subtask may also use those of the task that attached it.
import {
  type Acb,
  type AcbOptions,
  CatalogError,
  type Cluster,
  type Macros,
  OpenCode,
  PoolCode,
  type Rpl,
  type Svc,
  VsamRc,
} from '../../src/api/index.js';
import type { Outcome } from './card.js';

const DEFAULT_POOL_BUFFERS = 200;
const LAST_POOL = 15;

export interface OpenFile {
  readonly acb: Acb;
  readonly rpl: Rpl;
}

interface Opened {
  readonly acb: Acb;
  readonly pool: number | undefined;
}

export class OpenFiles {
  private readonly opened = new Map<string, Opened>();
  private readonly strings = new WeakMap<Acb, OpenFile>();

  constructor(
    private readonly vse: Macros,
    private readonly tasks: number,
    private readonly parent?: OpenFiles,
  ) {}

  /** With this task's own RPL. */
  find(filename: string): OpenFile | undefined {
    const acb = this.holderOf(filename)?.opened.get(filename)?.acb;
    if (!acb?.isOpen) return undefined;
    const file = this.strings.get(acb) ?? { acb, rpl: this.vse.vsam.rpl(acb) };
    this.strings.set(acb, file);
    return file;
  }

  *open(filename: string, options: AcbOptions, lsr: boolean): Svc<Outcome> {
    const { vsam } = this.vse;
    if (this.opened.get(filename)?.acb.isOpen) {
      return { rc: VsamRc.logicalError, code: OpenCode.alreadyClosed, result: 'ALREADY OPEN' };
    }
    const pool = lsr ? yield* this.buildPool(filename, options) : undefined;
    if (typeof pool === 'object') return pool;
    const buffering = pool === undefined ? {} : { pool, bufnd: undefined, bufni: undefined };
    const acb = yield* vsam.open(filename, { ...options, ...buffering, strings: this.tasks });
    if (acb.isOpen) this.opened.set(filename, { acb, pool });
    else if (pool !== undefined) vsam.deletePool(pool);
    return outcomeOf(acb);
  }

  *close(filename: string, temporary: boolean): Svc<Outcome> {
    const { vsam } = this.vse;
    const holder = this.holderOf(filename);
    const file = holder?.opened.get(filename);
    if (!holder || !file) return { rc: VsamRc.warning, code: OpenCode.alreadyClosed, severity: 8, result: 'NOT OPEN' };
    if (!temporary) holder.opened.delete(filename);
    yield* temporary ? vsam.tclose(file.acb) : vsam.close(file.acb);
    if (!temporary && file.pool !== undefined) vsam.deletePool(file.pool);
    return outcomeOf(file.acb);
  }

  private holderOf(filename: string): OpenFiles | undefined {
    return this.opened.has(filename) ? this : this.parent?.holderOf(filename);
  }

  /** A pool with buffers of the file's own CI sizes. Nothing if the file is unknown, which OPEN then reports. */
  private *buildPool(filename: string, options: AcbOptions): Svc<number | Outcome | undefined> {
    const { bufnd = DEFAULT_POOL_BUFFERS, bufni = DEFAULT_POOL_BUFFERS } = options;
    const clusters = yield* clustersBehind(this.vse, filename);
    if (clusters.length === 0) return undefined;
    const buffersFor = (part: 'data' | 'index', count: number): { bytes: number; count: number }[] =>
      [...new Set(clusters.flatMap((cluster) => cluster[part]?.geometry.ciBytes ?? []))].map((bytes) => ({
        bytes,
        count,
      }));
    const indexBuffers = buffersFor('index', bufni);
    const shape = {
      strings: this.tasks,
      buffers: buffersFor('data', bufnd),
      ...(indexBuffers.length > 0 && { indexBuffers }),
    };
    for (let pool = 0; ; pool++) {
      const code = this.vse.vsam.buildPool({ pool, ...shape });
      if (code === PoolCode.done) return pool;
      if (code !== PoolCode.exists || pool === LAST_POOL) return { rc: code, result: 'BLDVRP FAILED' };
    }
  }
}

function outcomeOf({ rc, error, reason }: Acb): Outcome {
  return { rc, code: error, severity: rc, result: rc === 0 ? undefined : reason };
}

/** The base cluster of a DLBL's file, and its alternate indexes. */
function* clustersBehind(vse: Macros, filename: string): Svc<Cluster[]> {
  try {
    const located = yield* (yield* vse.catalog.openFor(filename)).locate(vse.label(filename)?.fileId ?? filename);
    return located ? [located.base, ...located.alternateIndexes] : [];
  } catch (error) {
    if (error instanceof CatalogError) return [];
    throw error;
  }
}
