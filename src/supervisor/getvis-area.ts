// One GETVIS area. A subpool owns whole pages, and hands out pieces of them in the area's unit.
// A piece never spans two runs of pages, so its bytes are one view.
import { type Area, LINE_16M, PAGE_BYTES, type Range, type Storage } from '../machine/storage.js';
import { FreeRanges } from './free-ranges.js';

export const GetvisCode = {
  done: 0,
  noArea: 4,
  badLength: 8,
  noStorage: 12,
  tooManySubpools: 16,
  badSubpool: 24,
} as const;
export const FreevisCode = { done: 0, badLength: 8, badAddress: 12, pastSubpool: 16, noSubpool: 28 } as const;
export const DEFAULT_SUBPOOL = 'DEFAULT';
const MOST_SUBPOOLS = 128;
const LONGEST_SUBPOOL_NAME = 8;

export type Location = 'BELOW' | 'ANY';

interface Run {
  readonly pages: Area;
  readonly subpool: Subpool;
  readonly free: FreeRanges;
  freeBytes: number;
}

interface Subpool {
  readonly name: string;
  readonly runs: Set<Run>;
  /** The runs that have room. */
  readonly open: Set<Run>;
}

/** Bytes in whole pages. `any` includes `below`. */
export interface Usage {
  below: number;
  any: number;
}

export class GetvisArea {
  readonly size: Readonly<Usage>;
  readonly used: Usage = { below: 0, any: 0 };
  readonly mostUsed: Usage = { below: 0, any: 0 };
  private readonly freePages: FreeRanges;
  private readonly subpools = new Map<string, Subpool>();
  private readonly runs = new Map<Area | undefined, Run>();

  constructor(
    readonly name: string,
    readonly storage: Storage,
    readonly ranges: readonly Range[],
    readonly unitBytes: number,
  ) {
    this.freePages = new FreeRanges(ranges);
    this.size = usageOf(ranges);
  }

  get freeRanges(): readonly Range[] {
    return this.freePages.ranges;
  }

  /** The pages of each subpool. */
  get subpoolPages(): Map<string, Range[]> {
    const pagesOf = ({ runs }: Subpool): Range[] => [...runs].map(rangeOf).sort((a, b) => a.address - b.address);
    return new Map([...this.subpools].map(([name, subpool]) => [name, pagesOf(subpool)]));
  }

  subpoolAt(address: number): string | undefined {
    return this.runs.get(this.storage.runAt(address))?.subpool.name;
  }

  /** Zeroed storage, or a GetvisCode. */
  obtain(length: number, location: Location = 'ANY', subpoolName: string = DEFAULT_SUBPOOL): Area | number {
    if (this.size.any === 0) return GetvisCode.noArea;
    if (!Number.isInteger(length) || length <= 0 || length >= 2 ** 31) return GetvisCode.badLength;
    if (subpoolName === '' || subpoolName.length > LONGEST_SUBPOOL_NAME) return GetvisCode.badSubpool;
    const known = this.subpools.get(subpoolName);
    if (!known && this.subpools.size >= MOST_SUBPOOLS) return GetvisCode.tooManySubpools;
    const subpool = known ?? { name: subpoolName, runs: new Set(), open: new Set() };
    const rounded = roundUp(length, this.unitBytes);
    const address =
      location === 'BELOW'
        ? this.place(subpool, rounded, 0, LINE_16M)
        : (this.place(subpool, rounded, LINE_16M, Infinity) ?? this.place(subpool, rounded, 0, Infinity));
    return address === undefined ? GetvisCode.noStorage : { address, bytes: this.storage.view(address, length) };
  }

  /** Frees and clears an area or a part of one. Returns a FreevisCode. */
  release(address: number, length: number): number {
    if (!Number.isInteger(length) || length <= 0) return FreevisCode.badLength;
    const run = this.runs.get(this.storage.runAt(address));
    if (!run || address % this.unitBytes !== 0) return FreevisCode.badAddress;
    const rounded = roundUp(length, this.unitBytes);
    const start = address - run.pages.address;
    if (start + rounded > run.pages.bytes.length || !run.free.give(address, rounded)) return FreevisCode.pastSubpool;
    run.freeBytes += rounded;
    if (run.freeBytes === run.pages.bytes.length) {
      this.dropRun(run);
    } else {
      run.pages.bytes.fill(0, start, start + rounded);
      run.subpool.open.add(run);
    }
    return FreevisCode.done;
  }

  releaseSubpool(name: string): number {
    const subpool = this.subpools.get(name);
    for (const run of subpool?.runs ?? []) this.dropRun(run);
    return subpool ? FreevisCode.done : FreevisCode.noSubpool;
  }

  releaseAll(): void {
    for (const run of this.runs.values()) this.dropRun(run);
  }

  resetMostUsed(): void {
    Object.assign(this.mostUsed, this.used);
  }

  private place(subpool: Subpool, length: number, low: number, high: number): number | undefined {
    for (const run of subpool.open) {
      const address = run.freeBytes < length ? undefined : run.free.takeFirst(length, low, high);
      if (address === undefined) continue;
      run.freeBytes -= length;
      if (run.freeBytes === 0) subpool.open.delete(run);
      return address;
    }
    const pageBytes = roundUp(length, PAGE_BYTES);
    const address = this.freePages.takeFirst(pageBytes, low, high);
    if (address === undefined) return undefined;
    const freeBytes = pageBytes - length;
    const free = new FreeRanges([{ address: address + length, length: freeBytes }]);
    const run: Run = { pages: this.storage.map(address, pageBytes), subpool, free, freeBytes };
    this.subpools.set(subpool.name, subpool);
    this.runs.set(run.pages, run);
    subpool.runs.add(run);
    if (freeBytes > 0) subpool.open.add(run);
    this.count(run, 1);
    return address;
  }

  private dropRun(run: Run): void {
    const { address, length } = rangeOf(run);
    this.runs.delete(run.pages);
    run.subpool.runs.delete(run);
    run.subpool.open.delete(run);
    if (run.subpool.runs.size === 0) this.subpools.delete(run.subpool.name);
    this.storage.unmap(address, length);
    this.freePages.give(address, length);
    this.count(run, -1);
  }

  private count({ pages: { address, bytes } }: Run, sign: number): void {
    const { used, mostUsed } = this;
    used.below += sign * bytesBelow(address, bytes.length);
    used.any += sign * bytes.length;
    mostUsed.below = Math.max(mostUsed.below, used.below);
    mostUsed.any = Math.max(mostUsed.any, used.any);
  }
}

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;
const bytesBelow = (address: number, length: number): number => Math.max(0, Math.min(length, LINE_16M - address));
const rangeOf = ({ pages }: Run): Range => ({ address: pages.address, length: pages.bytes.length });

export function usageOf(ranges: readonly Range[]): Usage {
  const usage = { below: 0, any: 0 };
  for (const { address, length } of ranges) {
    usage.any += length;
    usage.below += bytesBelow(address, length);
  }
  return usage;
}
