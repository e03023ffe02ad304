// DEFINE MASTERCATALOG and USERCATALOG, and the master catalog's pointers to user catalogs.
import { crc32 } from 'node:zlib';
import type { Vtoc } from '../../access/vtoc/vtoc.js';
import { hex } from '../../machine/digits.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Catalog, type Change } from './catalog.js';
import { defineSpace, ownVolume, place, putLabel, scratchLabels, spaceName, updateVtoc } from './data-spaces.js';
import type { CatalogDefinition, PointerDefinition } from './definitions.js';
import type { DataSpace, Pointer, VolumeExtent } from './entries.js';
import { CatalogError } from './errors.js';
import { catalogLabel, forgetCatalogOn, LABEL_PREFIX, masterCatalog, mountedVolume } from './find.js';
import { tracksFor, unitsPerCylinder, unitsPerTrack } from './geometry.js';
import { claimName } from './names.js';

const FEWEST_TRACKS = 3;
/** What a catalog takes of a dedicated volume. */
const USUAL_CYLINDERS = 20;
const ENTRY_MEASURES = { ciBytes: 4096, recordsPerCi: 3 };

export function* defineMasterCatalog(task: Task, definition: CatalogDefinition): Svc {
  const { parameters } = task.system;
  const syscat = parameters.get('SYSCAT') ?? 'UA';
  if (syscat !== 'UA' && syscat !== definition.volser) {
    throw new CatalogError(
      'catalogExists',
      `THE MASTER CATALOG MUST BE ON ${syscat}, WHICH THE IPL NAMED IN DEF SYSCAT`,
    );
  }
  yield* createCatalog(task, definition, true);
  parameters.set('SYSCAT', definition.volser);
}

export function* defineUserCatalog(task: Task, definition: CatalogDefinition): Svc {
  const { name, volser } = definition;
  yield* (yield* masterCatalog(task)).change(task, function* (change) {
    const deviceType = mountedVolume(task, volser).device.geometry.type.name;
    addPointer(change, 'USERCATALOG', { name, volumes: [{ volser, deviceType, fileSequence: 0 }] });
    const stamp = yield* createCatalog(task, definition, false);
    change.afterFailure.push(() => removeCatalog(task, volser, stamp));
  });
}

/** The catalog exists from the moment that its label is in the VTOC; what it leaves of its place comes after. Returns its stamp. */
function* createCatalog(task: Task, definition: CatalogDefinition, master: boolean): Svc<string> {
  const { name, volser, spaceClass = 0 } = definition;
  const stamp = hex(crc32(`${name} ${volser} ${task.system.cpuId} ${task.clock.timeOfDay}`) >>> 4, 7);
  const { catalog, extents } = yield* updateVtoc(task, volser, function* (vtoc) {
    if (catalogLabel(vtoc)) {
      throw new CatalogError(
        'catalogExists',
        `${volser} HAS A CATALOG ALREADY, AND TAKES ONLY ONE. IMPORT CONNECT MAKES IT KNOWN`,
      );
    }
    const [own, ...rest] = divide(vtoc, place(task, vtoc, definition.placement), definition);
    const prefix = master ? LABEL_PREFIX.master : LABEL_PREFIX.user;
    const space: DataSpace = { name: spaceName(prefix, stamp, 0), use: 'CATALOG', spaceClass, extents: [own] };
    for (const { fileId } of vtoc.overlapping(own)) yield* vtoc.scratch(task, fileId);
    const created = new Catalog(vtoc.unit, own);
    yield* created.create(task, function* (change) {
      change.put({ ...change.newIdentity(definition), type: 'CATALOG', master, stamp });
      change.put({ ...ownVolume(change, volser), dataSpaces: [space] });
    });
    yield* putLabel(task, vtoc, stamp, space);
    forgetCatalogOn(task, vtoc.unit);
    return { catalog: created, extents: rest };
  });
  try {
    if (extents.length > 0) {
      yield* defineSpace(task, catalog, { volumes: [volser], placement: { extents }, spaceClass });
    }
  } catch (error) {
    yield* removeCatalog(task, volser, stamp);
    throw error;
  }
  return stamp;
}

/** Takes a catalog and its data spaces off its own volume. */
export function removeCatalog(task: Task, volser: string, stamp: string): Svc {
  return updateVtoc(task, volser, function* (vtoc) {
    const extent = catalogLabel(vtoc)?.extents[0];
    yield* scratchLabels(task, vtoc, stamp);
    forgetCatalogOn(task, vtoc.unit);
    if (extent) yield* new Catalog(vtoc.unit, extent).log.destroy(task);
  });
}

/** The catalog's own extent, and then what is left for files. */
function divide(vtoc: Vtoc, extents: readonly VolumeExtent[], { own, placement }: CatalogDefinition): VolumeExtent[] {
  const { type } = vtoc.unit.device.geometry;
  const largest = extents.reduce((best, extent) => (extent.count > best.count ? extent : best));
  const track = unitsPerTrack(type);
  const usual = Math.min(USUAL_CYLINDERS * unitsPerCylinder(type), Math.ceil(largest.count / track / 4) * track);
  const asked = own && tracksFor(type, own.unit, own.primary, ENTRY_MEASURES) * track;
  const count = Math.max(FEWEST_TRACKS * track, asked ?? (placement === 'DEDICATE' ? usual : largest.count));
  if (count > largest.count) {
    throw new CatalogError(
      'noSpace',
      `THE CATALOG NEEDS ${count} ${track === 1 ? 'TRACKS' : 'BLOCKS'} IN ONE EXTENT, AND IS GIVEN ${largest.count}`,
    );
  }
  const behind = { ...largest, start: largest.start + count, count: largest.count - count };
  const rest = extents.map((extent) => (extent === largest ? behind : extent));
  return [{ ...largest, count }, ...rest.filter((extent) => extent.count > 0)];
}

function addPointer(change: Change, type: Pointer['type'], definition: PointerDefinition): void {
  if (type === 'USERCATALOG' && !change.catalog.master) {
    throw new CatalogError('wrongType', `${change.catalog.name} IS NOT THE MASTER CATALOG`);
  }
  claimName(change, definition.name);
  change.put({ ...change.newIdentity(definition), type, volumes: definition.volumes });
}

/** DEFINE NONVSAM, and IMPORT CONNECT. Neither looks at the volumes. */
export function definePointer(task: Task, catalog: Catalog, type: Pointer['type'], definition: PointerDefinition): Svc {
  return catalog.change(task, function* (change) {
    addPointer(change, type, definition);
  });
}

/** EXPORT DISCONNECT. The user catalog itself stays as it is. */
export function* disconnect(task: Task, name: string): Svc {
  yield* (yield* masterCatalog(task)).change(task, function* (change) {
    const pointer = change.contents.named(name);
    if (pointer?.type !== 'USERCATALOG') {
      throw new CatalogError('notFound', `${name} IS NOT A USER CATALOG OF ${change.catalog.name}`);
    }
    change.remove(pointer);
  });
}
