// CEMT INQUIRE and SET for SYSTEM and DSAS. The region checks the ranges of its limits.
import { zeroPadded } from '../../../src/api/index.js';
import { patterned } from '../csd/attributes.js';
import type { Limits, RegionControl, Side } from '../region/interface.js';
import { limitIn } from '../region/sit.js';
import { type Option, resource, type ResourceTable } from './resource.js';

const COUNT = patterned(/^\d{1,10}$/, 'A NUMBER');
const BYTES = patterned(/^\d{1,10}[KM]?$/i, 'A NUMBER OF BYTES, WHICH MAY END IN K OR M');

function limit(name: keyof Limits, takes = COUNT): Option<RegionControl> {
  return { takes, set: (region, text) => region.setLimit(name, limitIn(text)) };
}

const DSA_LIMITS = { DSALIMIT: limit('dsalim', BYTES), EDSALIMIT: limit('edsalim', BYTES) };
const items: ResourceTable<RegionControl>['items'] = (region) => new Map([['', region]]);
const capitalized = (word: string): string => word[0] + word.slice(1).toLowerCase();

function sosStatus({ storage }: RegionControl): string {
  const below = storage.isShort('below');
  const above = storage.isShort('above');
  return `Sosstatus(${below && above ? 'Sos' : below ? 'Sosbelow' : above ? 'Sosabove' : 'Notsos'})`;
}

function limitOf({ storage }: RegionControl, side: Side): string {
  return `${side === 'below' ? 'Dsalimit' : 'Edsalimit'}( ${sized(storage.limit(side), side)} )`;
}

function sized(bytes: number, side: Side): string {
  return zeroPadded(bytes, side === 'below' ? 8 : 10);
}

function sideLines(region: RegionControl, side: Side): string[] {
  const sizes = region.storage.dsas
    .filter((dsa) => dsa.side === side)
    .map(({ name, bytes }) => `${capitalized(name)}size(${sized(bytes, side)})`);
  return [limitOf(region, side), `  ${sizes.slice(0, 2).join(' ')}`, `  ${sizes.slice(2).join(' ')}`];
}

export const DSAS = resource<RegionControl>({
  items,
  display: (region) => [sosStatus(region), ...sideLines(region, 'below'), ...sideLines(region, 'above')],
  options: DSA_LIMITS,
});

function systemLines(region: RegionControl): string[] {
  const { mxt, icv, icvr } = region.limits;
  const { active, queued } = region.taskCounts;
  return [
    `Maxtasks( ${zeroPadded(mxt, 3)} ) Active(${zeroPadded(active, 3)}) Queued(${zeroPadded(queued, 6)})`,
    `Runaway( ${zeroPadded(icvr, 7)} ) Time( ${zeroPadded(icv, 7)} )`,
    `${limitOf(region, 'below')} ${limitOf(region, 'above')} ${sosStatus(region)}`,
    `Cicsstatus(${capitalized(region.status)}) Startup(${capitalized(region.startType)})`,
  ];
}

export const SYSTEM = resource<RegionControl>({
  items,
  display: systemLines,
  options: { MAXTASKS: limit('mxt'), RUNAWAY: limit('icvr'), TIME: limit('icv'), ...DSA_LIMITS },
});
