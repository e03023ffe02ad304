// Matches the GETVIS and FREEVIS requests of a trace, to end it with the storage that was never freed.
import { hex } from '../../machine/digits.js';
import type { GetvisEvent } from '../../supervisor/hooks.js';
import { phaseOf } from '../../supervisor/trace/events.js';

/** The areas that one phase of one job has taken from one subpool, and not given back. */
interface Group {
  readonly area: string;
  readonly subpool: string;
  readonly phase: string;
  readonly job: string;
  /** Lengths by address. */
  readonly held: Map<number, number>;
  /** Those that went with the end of their step or task. */
  readonly reclaimed: { count: number; bytes: number; first?: number };
}

export class UnfreedStorage {
  private readonly groups = new Map<string, Group>();

  obtained({ task, area, subpool, address, length }: GetvisEvent): void {
    const phase = phaseOf(task);
    const job = task.partition.jobName;
    for (const group of this.groupsIn(area)) reclaim(group, address);
    const key = [area, subpool, phase, job].join();
    const group = this.groups.get(key) ?? {
      area,
      subpool,
      phase,
      job,
      held: new Map(),
      reclaimed: { count: 0, bytes: 0 },
    };
    this.groups.set(key, group);
    group.held.set(address, length);
  }

  freed({ area, subpool, address, length }: GetvisEvent): void {
    for (const { held } of this.groupsIn(area).filter((group) => group.subpool === subpool)) {
      if (address === 0) held.clear();
      const start = held.has(address)
        ? address
        : [...held].find(([at, bytes]) => at < address && address < at + bytes)?.[0];
      if (start === undefined) continue;
      const end = start + (held.get(start) ?? 0);
      held.delete(start);
      if (start < address) held.set(start, address - start);
      if (address + length < end) held.set(address + length, end - address - length);
    }
  }

  stepEnded(partition: string): void {
    for (const group of this.groupsIn(partition)) for (const address of group.held.keys()) reclaim(group, address);
  }

  /** The largest first. */
  get lines(): string[] {
    const totals = [...this.groups.values()].map(({ held, reclaimed, ...names }) => ({
      ...names,
      count: held.size + reclaimed.count,
      bytes: [...held.values()].reduce((sum, length) => sum + length, reclaimed.bytes),
      first: reclaimed.first ?? [...held.keys()][0],
    }));
    const row = (names: readonly string[], count: string, bytes: string, first: string): string =>
      `${names.map((name) => name.padEnd(9)).join('')}${count.padStart(7)} ${bytes.padStart(11)}  ${first}`;
    const rows = totals
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.bytes - a.bytes)
      .map(({ area, subpool, phase, job, count, bytes, first }) =>
        row([subpool, phase, job, area], `${count}`, `${bytes}`, hex(first, 8)),
      );
    const heading = row(['SUBPOOL', 'PHASE', 'JOB', 'AREA'], 'AREAS', 'BYTES', 'FIRST AT');
    return ['STORAGE THAT WAS OBTAINED AND NEVER FREED', ...(rows.length > 0 ? [heading, ...rows] : ['NONE'])];
  }

  private groupsIn(area: string): Group[] {
    return [...this.groups.values()].filter((group) => group.area === area);
  }
}

function reclaim({ held, reclaimed }: Group, address: number): void {
  const length = held.get(address);
  if (length === undefined) return;
  held.delete(address);
  reclaimed.count++;
  reclaimed.bytes += length;
  reclaimed.first ??= address;
}
