// Local shared resources: the pools of buffers and strings that BLDVRP builds for the files of one partition.
import type { Partition } from '../../supervisor/partition.js';
import type { Task } from '../../supervisor/task.js';
import type { Part } from '../catalog/entries.js';
import { OpenCode, PoolCode } from '../codes.js';
import { OpenFailure } from '../failures.js';
import type { PoolOptions } from '../interface.js';
import type { OpenFile } from '../open/file.js';
import { MOST_STRINGS, Strings } from '../request/strings.js';
import { BufferPool } from './pool.js';

const LAST_POOL = 15;
const FEWEST_BUFFERS = 3;
const MOST_BUFFERS = 0x7fff;
const SIZE_UNIT = 512;
const LARGEST_BUFFER = 0x8000;

export class ResourcePool {
  /** The open ACBs that use it, in order of OPEN. */
  readonly users = new Set<OpenFile>();

  /** Each list is in order of size. */
  constructor(
    readonly strings: Strings,
    readonly subpools: Readonly<Record<Part, readonly BufferPool[]>>,
  ) {}

  subpoolFor(part: Part, ciBytes: number): BufferPool {
    const { data, index } = this.subpools;
    const subpool = (part === 'index' && index.length > 0 ? index : data).find((pool) => pool.bufferBytes >= ciBytes);
    if (subpool) return subpool;
    throw new OpenFailure(OpenCode.buffersTooSmall, `THE LSR POOL HAS NO BUFFERS FOR CIS OF ${ciBytes} BYTES`);
  }
}

/** `partition.component(SharedResources)` */
export class SharedResources {
  private pools = new Map<number, ResourcePool>();
  /** The GETVIS area that the pools lie in. Every step has a new one. */
  private getvis: unknown;

  constructor(private readonly partition: Partition) {}

  pool(number: number): ResourcePool | undefined {
    if (this.getvis !== this.partition.getvis) {
      this.pools = new Map();
      this.getvis = this.partition.getvis;
    }
    return this.pools.get(number);
  }

  /** Returns a PoolCode. */
  build(task: Task, { pool, strings: count, buffers, indexBuffers = [] }: PoolOptions): number {
    if (!within(pool, 0, LAST_POOL)) return PoolCode.badPool;
    if (this.pool(pool)) return PoolCode.exists;
    if (!within(count, 1, MOST_STRINGS)) return PoolCode.badStrings;
    const valid = ({ bytes, count }: PoolOptions['buffers'][number]): boolean =>
      within(bytes / SIZE_UNIT, 1, LARGEST_BUFFER / SIZE_UNIT) && within(count, FEWEST_BUFFERS, MOST_BUFFERS);
    if (buffers.length === 0 || ![...buffers, ...indexBuffers].every(valid)) return PoolCode.badBuffers;
    const [data, index] = [buffers, indexBuffers].map((list) =>
      list
        .toSorted((a, b) => a.bytes - b.bytes)
        .flatMap(({ bytes, count }) => BufferPool.obtain(task, bytes, count, true) ?? []),
    );
    const strings = Strings.obtain(task, count);
    if (!strings || data.length < buffers.length || index.length < indexBuffers.length) {
      for (const resource of [strings, ...data, ...index]) resource?.free(task);
      return PoolCode.noStorage;
    }
    this.pools.set(pool, new ResourcePool(strings, { data, index }));
    return PoolCode.done;
  }

  /** Returns a PoolCode. */
  delete(task: Task, number: number): number {
    const pool = this.pool(number);
    if (!pool) return PoolCode.missing;
    if (pool.users.size > 0) return PoolCode.inUse;
    for (const resource of [pool.strings, ...pool.subpools.data, ...pool.subpools.index]) resource.free(task);
    this.pools.delete(number);
    return PoolCode.done;
  }
}

export const within = (value: number, lowest: number, highest: number): boolean =>
  Number.isInteger(value) && value >= lowest && value <= highest;
