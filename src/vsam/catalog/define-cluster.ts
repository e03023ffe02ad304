// DEFINE CLUSTER, ALTERNATEINDEX and PATH.
import type { DiskType } from '../../machine/disk/geometry.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { RDF, SEGMENT_OVERHEAD } from '../format/control-interval.js';
import {
  checkAttributes,
  completeAttributes,
  completeKeyRanges,
  dataCiSize,
  indexCiSize,
  refuseIf,
} from './attributes.js';
import type { Catalog, Change } from './catalog.js';
import { addDataSpace, place } from './data-spaces.js';
import type { ClusterDefinition, ComponentDefinition, PathDefinition } from './definitions.js';
import {
  type Attributes,
  type Cluster,
  type Component,
  EMPTY_STATE,
  type Identity,
  isCluster,
  type Path,
} from './entries.js';
import { CatalogError } from './errors.js';
import { mountedVolume } from './find.js';
import { amountsOf, componentGeometry, controlAreasIn, diskType, tracksFor } from './geometry.js';
import { claimName, generatedName, isGeneratedName } from './names.js';
import {
  addressableCas,
  alignmentOf,
  beyondAddressing,
  choosePieces,
  Suballocator,
  withExtents,
} from './suballocation.js';

type Shape = Pick<Component, 'geometry' | 'space'>;
const MODEL_PREFIX = 'DEFAULT.MODEL.';
/** Index records for each control area of data: its sequence set record, and its share of the higher levels. */
const INDEX_CIS_PER_CA = 1.25;

export function defaultModelName({ organization, samFormat }: Partial<Attributes>, alternate = false): string {
  return MODEL_PREFIX + (alternate ? 'AIX' : samFormat ? 'ESDS.SAM' : organization);
}

export function defineCluster(task: Task, catalog: Catalog, definition: ClusterDefinition): Svc<Cluster> {
  return catalog.change(task, function* (change) {
    const base = definition.relate === undefined ? undefined : clusterNamed(change, definition.relate);
    const attributes = completeAttributes(definition);
    checkAttributes(attributes, base);
    const { allocation } = attributes;
    refuseIf(
      allocation !== 'NOALLOCATION' && definition.name.startsWith(MODEL_PREFIX),
      'A DEFAULT MODEL NEEDS NOALLOCATION',
    );
    claimName(change, definition.name);
    const identity = change.newIdentity(definition);
    let { data, index } = newComponents(change, identity, definition, attributes);
    if (allocation === 'UNIQUE') {
      data = yield* placeUnique(change, data, definition.data, attributes);
      index &&= yield* placeUnique(change, index, definition.index ?? {}, attributes);
    } else if (allocation === 'SUBALLOCATION') {
      const allocator = new Suballocator(change, attributes);
      data = allocator.primary(data);
      index &&= allocator.primary(index);
    }
    const bufferSpace = Math.max(attributes.bufferSpace, 2 * data.geometry.ciBytes + (index?.geometry.ciBytes ?? 0));
    const type = base ? 'AIX' : 'CLUSTER';
    const cluster: Cluster = {
      ...identity,
      type,
      relatedCi: base?.ci,
      attributes: { ...attributes, bufferSpace },
      data,
      index,
    };
    change.put(cluster);
    return cluster;
  });
}

function clusterNamed({ contents, catalog }: Change, name: string): Cluster {
  const entry = contents.named(name);
  if (!entry) throw new CatalogError('badRelation', `${name} IS NOT IN ${catalog.name}`);
  if (!isCluster(entry) || entry.name !== name) {
    throw new CatalogError('badRelation', `${name} IS NOT A CLUSTER OR AN ALTERNATE INDEX`);
  }
  return entry;
}

function newComponents(
  change: Change,
  cluster: Identity,
  definition: ClusterDefinition,
  attributes: Attributes,
): Pick<Cluster, 'data' | 'index'> {
  const modelName = defaultModelName(attributes, definition.relate !== undefined);
  const model = change.contents.locate(modelName)?.cluster.data;
  const volumes = volumesOf(definition.data) ?? model?.volumes ?? [];
  refuseIf(volumes.length === 0, `VOLUMES IS MISSING, AND ${change.catalog.name} HAS NO ${modelName} TO SUPPLY THEM`);
  const modelSpace = definition.data.space ? {} : { space: model?.space, spaceDeviceType: model?.geometry.deviceType };
  const make = (given: ComponentDefinition, own: readonly string[], shape: (type: DiskType) => Shape): Component => {
    const { name = generatedName(change), owner = cluster.owner, protection, spaceClass = 0 } = given;
    claimName(change, name);
    const identity = change.newIdentity({ name, owner, protection });
    const nothing = { extents: [], highAllocatedRba: 0, keyRanges: [] };
    // Key ranges take the volumes in turn, so only for them does a repeated volume mean something.
    const listed = definition.keyRanges?.length ? own : [...new Set(own)];
    const shaped = shape(deviceOf(change, own, attributes));
    return { ...identity, ...EMPTY_STATE, ...nothing, ...shaped, volumes: listed, spaceClass };
  };
  const data = {
    ...make(definition.data, volumes, (type) => dataShape(type, { ...definition.data, ...modelSpace }, attributes)),
    keyRanges: completeKeyRanges(definition, attributes),
  };
  if (attributes.keyLength === 0) return { data };
  const index = definition.index ?? {};
  return { data, index: make(index, volumesOf(index) ?? volumes, (type) => indexShape(type, index, data, attributes)) };
}

function volumesOf({ volumes, extents }: ComponentDefinition): readonly string[] | undefined {
  return volumes ?? extents?.map(({ volser }) => volser);
}

/** The one device type of a component's volumes. Unless it is unique, the catalog must own them. */
export function deviceOf(
  { task, contents, catalog }: Change,
  volumes: readonly string[],
  { allocation }: Attributes,
): DiskType {
  const types = volumes.map((volser) => {
    const owned = contents.volume(volser);
    if (owned) return diskType(owned.deviceType);
    const { type } = mountedVolume(task, volser).device.geometry;
    if (allocation === 'UNIQUE') return type;
    throw new CatalogError('volumeNotOwned', `${catalog.name} HAS NO SPACE ON ${volser}. USE DEFINE SPACE FIRST`);
  });
  if (new Set(types).size > 1) {
    throw new CatalogError('mixedDevices', `THE VOLUMES ${volumes.join(' ')} ARE NOT OF ONE DEVICE TYPE`);
  }
  return types[0];
}

/** The primary and the secondary amount in tracks, if the definition has any. */
function tracksAsked(
  type: DiskType,
  given: ComponentDefinition,
  ciBytes: number,
  recordsPerCi: number,
): number[] | undefined {
  const { space, extents, spaceDeviceType } = given;
  const unit = type.architecture === 'ckd' ? 'TRACKS' : 'BLOCKS';
  if (!space) return extents && [tracksFor(type, unit, Math.min(...extents.map(({ count }) => count))), 0];
  const origin = spaceDeviceType === undefined ? type : diskType(spaceDeviceType);
  return [space.primary, space.secondary].map((amount) =>
    tracksFor(type, space.unit, amount, { ciBytes, recordsPerCi }, origin),
  );
}

/** A control area is the smallest of a cylinder, the primary amount and the secondary amount. */
function dataShape(type: DiskType, given: ComponentDefinition, attributes: Attributes): Shape {
  const { averageRecordBytes, maximumRecordBytes, spanned, keyLength, organization, samFormat, samRecordBytes } =
    attributes;
  const ciBytes = dataCiSize(attributes, given.ciBytes);
  const room = ciBytes - SEGMENT_OVERHEAD;
  const recordBytes =
    (samFormat === 'FIXBLK' && samRecordBytes) || averageRecordBytes + (organization === 'RRDS' ? RDF.byteLength : 0);
  const recordsPerCi = Math.floor(room / recordBytes) || (spanned ? 1 / Math.ceil(recordBytes / room) : 1);
  const [primary, secondary] = tracksAsked(type, given, ciBytes, recordsPerCi) ?? [0, 0];
  refuseIf(primary === 0, 'THE SPACE IS MISSING: GIVE CYLINDERS, TRACKS, BLOCKS OR RECORDS');
  const segments = spanned ? Math.ceil(maximumRecordBytes / room) : 1;
  const geometry = componentGeometry(
    type,
    ciBytes,
    Math.min(primary, secondary || primary),
    Math.max(segments, keyLength > 0 ? 2 : 1),
  );
  if (geometry.cisPerCa < segments) {
    throw new CatalogError(
      'recordTooLong',
      `A RECORD OF ${maximumRecordBytes} BYTES DOES NOT FIT A CONTROL AREA ON THE ${type.name}`,
    );
  }
  return { geometry, space: amountsOf(geometry, primary, secondary) };
}

/** An index has control areas of one track. By default it gets the room to index what the data gets. */
function indexShape(
  type: DiskType,
  given: ComponentDefinition,
  data: Component,
  { keyLength, allocation }: Attributes,
): Shape {
  const ciBytes = indexCiSize(keyLength, data.geometry.cisPerCa, given.ciBytes);
  const geometry = componentGeometry(type, ciBytes, 1);
  const tracksToIndex = (cas: number): number =>
    Math.ceil((cas * INDEX_CIS_PER_CA + 2) / geometry.cisPerCa) * geometry.tracksPerCa;
  const allocated = (data.keyRanges.length || 1) * controlAreasIn(data, 'primary');
  const [primary, secondary] = tracksAsked(type, given, ciBytes, 1) ?? [
    tracksToIndex(allocation === 'UNIQUE' ? allocated * data.volumes.length : allocated),
    tracksToIndex(controlAreasIn(data, 'secondary') || allocated),
  ];
  return { geometry, space: amountsOf(geometry, primary, secondary) };
}

/** A unique component has a data space of its own on each volume, and all its extents from the start. */
function* placeUnique(
  change: Change,
  component: Component,
  given: ComponentDefinition,
  attributes: Attributes,
): Svc<Component> {
  const { name, spaceClass, volumes } = component;
  const { unitsPerCa } = component.geometry;
  let result = component;
  for (const volser of given.extents ? volumes : volumes.slice(0, 1)) {
    const space = yield* addDataSpace(change, volser, { name, use: 'UNIQUE', spaceClass }, (vtoc) => {
      const count = controlAreasIn(component, 'primary') * unitsPerCa;
      const found = choosePieces(vtoc.freeExtents, count, unitsPerCa, alignmentOf(component)) ?? [];
      const extents = given.extents ?? found.map((piece) => ({ volser, ...piece }));
      refuseIf(
        extents.some((extent) => extent.count < unitsPerCa),
        `AN EXTENT OF ${name} IS SMALLER THAN ITS CONTROL AREA`,
      );
      return place(change.task, vtoc, { extents });
    });
    result = withExtents(
      result,
      space.extents.map((extent) => ({ ...extent, count: extent.count - (extent.count % unitsPerCa) })),
      0,
    );
  }
  if (addressableCas(result, attributes) < 0) throw beyondAddressing(result);
  return result;
}

export function definePath(task: Task, catalog: Catalog, definition: PathDefinition): Svc<Path> {
  return catalog.change(task, function* (change) {
    const relatedCi = clusterNamed(change, definition.pathEntry).ci;
    claimName(change, definition.name);
    const path: Path = {
      ...change.newIdentity(definition),
      type: 'PATH',
      relatedCi,
      update: definition.update ?? true,
    };
    change.put(path);
    return path;
  });
}

/** What defines a cluster like this one, also on another device type. An alternate index still needs its `relate`. */
export function definitionOf(cluster: Cluster): ClusterDefinition {
  const { name, owner, expires, protection, attributes, data, index } = cluster;
  return {
    name,
    owner,
    expires,
    protection,
    attributes: { ...attributes, inhibited: false, exported: false },
    keyRanges: data.keyRanges,
    data: componentDefinitionOf(data),
    index: index && componentDefinitionOf(index),
  };
}

function componentDefinitionOf(component: Component): ComponentDefinition {
  const { name, owner, protection, geometry, space, volumes, spaceClass } = component;
  return {
    name: isGeneratedName(name) ? undefined : name,
    owner,
    protection,
    space,
    volumes,
    spaceClass,
    ciBytes: geometry.ciBytes,
    spaceDeviceType: geometry.deviceType,
  };
}
