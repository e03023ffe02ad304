// The eight dynamic storage areas. DSALIM and EDSALIM are taken from partition GETVIS at once, and given to the DSAs
// in extents. A DSA keeps an extent until it is empty and another DSA needs it.
import { type Area, CicsCondition, type Svc } from '../../../src/api/index.js';
import { MESSAGES } from '../messages.js';
import { Signal } from '../region/events.js';
import type { DsaCounts, DsaName, Refusal, RegionDsa, RegionStorage, Side } from '../region/interface.js';
import type { Region } from '../region/region.js';
import type { CicsTask } from '../tasks/task.js';
import { roundUp, Span } from './span.js';

const K = 1024;
const EXTENT_BYTES: Readonly<Record<Side, number>> = { below: 256 * K, above: 1024 * K };
const CUSHIONS: Readonly<Record<DsaName, number>> = {
  CDSA: 64 * K,
  UDSA: 64 * K,
  SDSA: 64 * K,
  RDSA: 64 * K,
  ECDSA: 128 * K,
  EUDSA: 0,
  ESDSA: 128 * K,
  ERDSA: 256 * K,
};
const LINE = 16 * K * K;
const SUBPOOL = 'DFHDSA';
const SIDES = ['below', 'above'] as const;

const total = (spans: readonly Span[], measure: 'bytes' | 'usedBytes'): number =>
  spans.reduce((sum, span) => sum + span[measure], 0);

export const sideOf = ({ address }: Area): Side => (address < LINE ? 'below' : 'above');

export const dsaFor = (key: 'USER' | 'CICS', below: boolean, shared = false): DsaName =>
  `${below ? '' : 'E'}${key === 'CICS' ? 'C' : shared ? 'S' : 'U'}DSA`;

class Dsa implements RegionDsa {
  readonly side: Side;
  readonly cushionBytes: number;
  readonly counts: DsaCounts = {
    getmains: 0,
    freemains: 0,
    suspends: 0,
    timesShort: 0,
    mostBytes: 0,
    mostUsedBytes: 0,
  };
  spans: Span[] = [];
  waiters = 0;
  short = false;

  constructor(readonly name: DsaName) {
    this.side = name.startsWith('E') ? 'above' : 'below';
    this.cushionBytes = CUSHIONS[name];
  }

  get bytes(): number {
    return total(this.spans, 'bytes');
  }

  get usedBytes(): number {
    return total(this.spans, 'usedBytes');
  }

  get extents(): number {
    return this.spans.length;
  }
}

export class DynamicStorage implements RegionStorage {
  readonly dsas: readonly Dsa[] = (Object.keys(CUSHIONS) as DsaName[]).map((name) => new Dsa(name));
  /** What GETMAIN SHARED has given out. */
  readonly shared = new Set<Area>();
  private readonly limits: Record<Side, number> = { below: 0, above: 0 };
  /** What each GETVIS gave. An extent lies within one. */
  private readonly blocks: Record<Side, Span[]> = { below: [], above: [] };
  private readonly places = new Map<Area, { dsa: Dsa; extent: Span }>();
  private readonly short: Record<Side, boolean> = { below: false, above: false };
  private readonly freed = new Signal();
  private reclaiming = false;

  constructor(private readonly region: Region) {}

  limit(side: Side): number {
    return this.limits[side];
  }

  isShort(side: Side): boolean {
    return this.short[side];
  }

  /** A lower limit takes nothing from a DSA, and gives back only the GETVIS areas that have no extent in them. */
  setLimit(side: Side, bytes: number): Refusal {
    const { storage } = this.region.vse;
    const limit = roundUp(bytes, EXTENT_BYTES[side]);
    const blocks = this.blocks[side];
    const missing = limit - total(blocks, 'bytes');
    if (missing > 0) {
      const area = storage.getvis(missing, { loc: side === 'below' ? 'BELOW' : 'ANY', subpool: SUBPOOL });
      const usable = typeof area !== 'number' && sideOf(area) === side;
      if (typeof area !== 'number' && !usable) storage.freevis(area);
      if (!usable) return `THE PARTITION HAS NO ${missing / K}K OF GETVIS ${side.toUpperCase()} 16MB IN ONE PIECE`;
      blocks.push(new Span(area));
    }
    this.limits[side] = limit;
    if (missing < 0) this.reclaim(side);
    for (const block of blocks.toReversed()) {
      if (block.usedBytes > 0 || total(blocks, 'bytes') - block.bytes < limit) continue;
      blocks.splice(blocks.indexOf(block), 1);
      storage.freevis(block.whole);
    }
    this.freed.raise();
    this.review();
    return undefined;
  }

  /** Zeroed storage. Throws LENGERR, or with `nosuspend` NOSTG. */
  *require(task: CicsTask, name: DsaName, bytes: number, nosuspend = false): Svc<Area> {
    const dsa = this.dsas.find((each) => each.name === name) as Dsa;
    const limit = this.limits[dsa.side];
    if (!Number.isInteger(bytes) || bytes < 1 || bytes > limit) {
      throw new CicsCondition('LENGERR', `A GETMAIN IN THE ${name} IS FOR 1 TO ${limit} BYTES`);
    }
    let area = this.obtain(dsa, bytes);
    if (!area && nosuspend) throw new CicsCondition('NOSTG', `THE ${name} HAS NO ROOM FOR ${bytes} BYTES`);
    if (!area) dsa.counts.suspends++;
    const wait = { type: name, name: '', timeout: 'AEXY', since: task.vse.timeOfDay };
    dsa.waiters++;
    try {
      for (; !area; area = this.obtain(dsa, bytes)) {
        this.review();
        yield* task.await(wait, this.freed.next, `${bytes} bytes of the ${name}`);
      }
      return area;
    } finally {
      dsa.waiters--;
      this.review();
    }
  }

  free(area: Area): void {
    const place = this.places.get(area);
    if (!place) return;
    this.places.delete(area);
    place.extent.giveBack(area);
    place.dsa.counts.freemains++;
    this.freed.raise();
    this.review();
  }

  private obtain(dsa: Dsa, bytes: number): Area | undefined {
    let area = this.place(dsa, bytes);
    if (!area) {
      this.reclaim(dsa.side);
      area = this.place(dsa, bytes);
    }
    if (!area) return undefined;
    const { counts } = dsa;
    counts.getmains++;
    counts.mostUsedBytes = Math.max(counts.mostUsedBytes, dsa.usedBytes);
    counts.mostBytes = Math.max(counts.mostBytes, dsa.bytes);
    area.bytes.fill(0);
    return area;
  }

  private place(dsa: Dsa, bytes: number): Area | undefined {
    const cutFrom = (extent: Span | undefined): Area | undefined => {
      const area = extent?.cut(bytes);
      if (area && extent) this.places.set(area, { dsa, extent });
      return area;
    };
    for (const extent of dsa.spans) {
      const area = cutFrom(extent);
      if (area) return area;
    }
    return cutFrom(this.extend(dsa, roundUp(bytes, EXTENT_BYTES[dsa.side])));
  }

  private extend(dsa: Dsa, bytes: number): Span | undefined {
    if (this.unallocated(dsa.side) < bytes) return undefined;
    for (const block of this.blocks[dsa.side]) {
      const area = block.cut(bytes);
      if (!area) continue;
      dsa.spans.push(new Span(area, block));
      return dsa.spans.at(-1);
    }
    return undefined;
  }

  private unallocated(side: Side): number {
    return this.limits[side] - total(this.blocks[side], 'usedBytes');
  }

  /** Program compression, after which the empty extents are free for any DSA. */
  private reclaim(side: Side): void {
    this.reclaiming = true;
    for (const program of this.region.programs.values()) program.compress(side);
    this.reclaiming = false;
    for (const dsa of this.dsas.filter((each) => each.side === side)) {
      for (const { usedBytes, parent, whole } of dsa.spans) if (usedBytes === 0) parent?.giveBack(whole);
      dsa.spans = dsa.spans.filter(({ usedBytes }) => usedBytes > 0);
    }
  }

  /** A DSA is short if a task waits for it, or if it is into its cushion and no extent is left. */
  private review(): void {
    if (this.reclaiming || this.region.ending.posted) return;
    for (const side of SIDES) {
      const dsas = this.dsas.filter((dsa) => dsa.side === side);
      const tight = ({ bytes, usedBytes, cushionBytes }: Dsa): boolean =>
        bytes > 0 && bytes - usedBytes < cushionBytes && this.unallocated(side) <= 0;
      if (dsas.some(tight)) this.reclaim(side);
      for (const dsa of dsas) {
        const short = dsa.waiters > 0 || tight(dsa);
        if (short && !dsa.short) dsa.counts.timesShort++;
        dsa.short = short;
      }
      const short = dsas.some((dsa) => dsa.short);
      if (short === this.short[side]) continue;
      this.short[side] = short;
      this.region.say(MESSAGES[`${short ? 'short' : 'relieved'}${side === 'below' ? 'Below' : 'Above'}`], {});
      this.region.work.post();
    }
  }
}
