// Gives components their extents out of the catalog's data spaces.
import type { FreeRanges } from '../../supervisor/free-ranges.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import type { Change } from './catalog.js';
import type { Attributes, Component, VolumeExtent } from './entries.js';
import { CatalogError } from './errors.js';
import { caBytes, controlAreasIn } from './geometry.js';

export const MOST_EXTENTS = 123;
const MOST_PIECES = 5;
const RBA_LIMIT = 2 ** 32;

/**
 * `count` units out of the free pieces, in multiples of `step` that start at multiples of `alignment`:
 * the first piece that has room, or else the few largest.
 */
export function choosePieces(
  free: readonly Extent[],
  count: number,
  step: number,
  alignment: number,
): Extent[] | undefined {
  const usable = free.map((piece) => {
    const start = Math.ceil(piece.start / alignment) * alignment;
    return { start, count: Math.floor((piece.start + piece.count - start) / step) * step };
  });
  const whole = usable.find((piece) => piece.count >= count);
  const chosen: Extent[] = [];
  let missing = count;
  for (const piece of whole ? [whole] : usable.sort((a, b) => b.count - a.count).slice(0, MOST_PIECES)) {
    if (missing === 0 || piece.count <= 0) break;
    chosen.push({ start: piece.start, count: Math.min(missing, piece.count) });
    missing -= Math.min(missing, piece.count);
  }
  return missing === 0 ? chosen : undefined;
}

export function alignmentOf({ geometry }: Component): number {
  const cylinders = geometry.tracksPerCa === geometry.tracksPerCylinder;
  return cylinders ? geometry.unitsPerCa : geometry.unitsPerCa / geometry.tracksPerCa;
}

export function withExtents(component: Component, added: readonly VolumeExtent[], keyRange: number): Component {
  const { geometry } = component;
  let { highAllocatedRba } = component;
  const extents = added.map((extent) => {
    const lowRba = highAllocatedRba;
    highAllocatedRba += (extent.count / geometry.unitsPerCa) * caBytes(geometry);
    return { ...extent, keyRange, lowRba, endRba: highAllocatedRba };
  });
  return { ...component, extents: [...component.extents, ...extents], highAllocatedRba };
}

/** How many more control areas the component's RBAs can address. */
export function addressableCas({ geometry, highAllocatedRba }: Component, { extraLarge }: Attributes): number {
  return Math.floor(((extraLarge ? RBA_LIMIT * geometry.ciBytes : RBA_LIMIT) - highAllocatedRba) / caBytes(geometry));
}

export function beyondAddressing({ name }: Component): CatalogError {
  return new CatalogError('noSpace', `${name} WOULD PASS 4 GB, WHICH ONLY AN EXTRALARGE KSDS MAY`);
}

/** Allocates within one change, and so never gives a place out twice. */
export class Suballocator {
  private readonly free = new Map<string, FreeRanges>();

  constructor(
    private readonly change: Change,
    private readonly attributes: Attributes,
  ) {}

  /** The primary amount, for each key range. Ranges take the volumes in turn, and the last volume takes the rest. */
  primary(component: Component): Component {
    const { volumes } = component;
    const cas = controlAreasIn(component, 'primary');
    let result = component;
    for (let range = 0; range < Math.max(1, component.keyRanges.length); range++) {
      if (cas > addressableCas(result, this.attributes)) throw beyondAddressing(component);
      const own = volumes[Math.min(range, volumes.length - 1)];
      const choices = this.attributes.ordered ? [own] : [...new Set([own, ...volumes])];
      result =
        this.firstFit(
          result,
          range,
          choices.map((volser) => [volser, cas]),
        ) ?? this.fail(component, 'primary', choices);
    }
    return result;
  }

  /** The secondary amount on the volume in use, or else the primary amount on the next candidate. */
  secondary(component: Component, range: number): Component {
    const { name, extents, volumes } = component;
    const room = addressableCas(component, this.attributes);
    if (room <= 0) throw beyondAddressing(component);
    if (this.attributes.allocation === 'UNIQUE') {
      throw new CatalogError('noSpace', `${name} IS FULL, AND A UNIQUE FILE CANNOT GROW`);
    }
    const used = extents.filter(({ keyRange }) => keyRange === range).map(({ volser }) => volser);
    const primary = controlAreasIn(component, 'primary');
    const secondary = controlAreasIn(component, 'secondary');
    const current = secondary > 0 ? used.slice(-1) : [];
    const candidates = volumes.filter((volser) => !used.includes(volser));
    const choices = [...current, ...(this.attributes.ordered ? candidates.slice(0, 1) : candidates)];
    if (choices.length === 0) throw new CatalogError('noSpace', `${name} IS FULL, AND HAS NO SECONDARY ALLOCATION`);
    const amounts = choices.map(
      (volser) => [volser, Math.min(room, used.includes(volser) ? secondary : primary)] as const,
    );
    return (
      this.firstFit(component, range, amounts) ??
      this.fail(component, current.length > 0 ? 'secondary' : 'primary', choices)
    );
  }

  private firstFit(
    component: Component,
    range: number,
    amounts: readonly (readonly [string, number])[],
  ): Component | undefined {
    const { unitsPerCa } = component.geometry;
    for (const [volser, cas] of amounts) {
      const free = this.free.get(volser) ?? this.change.contents.freeSpace(volser);
      this.free.set(volser, free);
      const usable = this.ofClass(volser, free, component.spaceClass);
      const pieces = choosePieces(usable, cas * unitsPerCa, unitsPerCa, alignmentOf(component));
      if (!pieces) continue;
      if (component.extents.length + pieces.length > MOST_EXTENTS) {
        throw new CatalogError('noSpace', `${component.name} CANNOT HAVE MORE THAN ${MOST_EXTENTS} EXTENTS`);
      }
      for (const { start, count } of pieces) free.take(start, count);
      return withExtents(
        component,
        pieces.map((piece) => ({ volser, ...piece })),
        range,
      );
    }
    return undefined;
  }

  /** The free pieces of the data spaces of one class. None reaches from one extent into another. */
  private ofClass(volser: string, free: FreeRanges, spaceClass: number): Extent[] {
    const spaces = this.change.contents.volume(volser)?.dataSpaces ?? [];
    const extents = spaces.flatMap((space) => (space.spaceClass === spaceClass ? space.extents : []));
    return extents.flatMap((extent) =>
      free.ranges.flatMap(({ address, length }) => {
        const start = Math.max(address, extent.start);
        const count = Math.min(address + length, extent.start + extent.count) - start;
        return count > 0 ? [{ start, count }] : [];
      }),
    );
  }

  private fail(
    { name, space, spaceClass }: Component,
    which: 'primary' | 'secondary',
    volumes: readonly string[],
  ): never {
    const where = `${spaceClass ? `CLASS ${spaceClass} ` : ''}SPACE OF ${this.change.catalog.name} ON ${volumes.join(' ')}`;
    throw new CatalogError('noSpace', `NO ROOM FOR ${space[which]} ${space.unit} OF ${name} IN THE ${where}`);
  }
}
