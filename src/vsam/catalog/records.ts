// Turns entries into the catalog's records and back. The format is in record-layouts.ts.
import {
  type Cluster,
  type Component,
  componentsOf,
  type DataSpace,
  type Entry,
  type Identity,
  isCluster,
  PASSWORD_LEVELS,
  type VolumeExtent,
} from './entries.js';
import { CatalogError } from './errors.js';
import {
  AMOUNTS,
  ATTRIBUTES,
  CATALOG_FORMAT,
  COUNT,
  DATA_SPACE,
  DEVICE,
  DIGEST_BYTES,
  EXTENT,
  GEOMETRY,
  IDENTITY,
  KEY_RANGE,
  PATH,
  REFERENCE,
  SELF,
  START,
  STATE,
  STATISTICS,
  VOLSER,
} from './record-layouts.js';

export function saveEntry(entry: Entry): Buffer {
  const start = START.build({ version: CATALOG_FORMAT.version, type: entry.type });
  return Buffer.concat([start, ...saveIdentity(entry), ...saveBody(entry)]);
}

function saveBody(entry: Entry): Buffer[] {
  if (isCluster(entry)) {
    const attributes = ATTRIBUTES.build({ ...entry.attributes, relatedCi: entry.relatedCi });
    return [attributes, ...list(componentsOf(entry), saveComponent)];
  }
  if (entry.type === 'PATH') return [PATH.build(entry)];
  if (entry.type === 'CATALOG') return [SELF.build(entry)];
  if (entry.type !== 'VOLUME') return list(entry.volumes, REFERENCE.build);
  const saveSpace = (space: DataSpace): Buffer[] => [DATA_SPACE.build(space), ...list(space.extents, EXTENT.build)];
  return [DEVICE.build(entry), ...list(entry.dataSpaces, saveSpace)];
}

function saveIdentity(identity: Identity): Buffer[] {
  const { passwords, code, attempts } = identity.protection;
  const passwordBits = PASSWORD_LEVELS.reduce((bits, level, bit) => bits | (passwords[level] ? 1 << bit : 0), 0);
  const digests = PASSWORD_LEVELS.map((level) => passwords[level] ?? '').join('');
  return [IDENTITY.build({ ...identity, code, attempts, passwordBits }), Buffer.from(digests, 'hex')];
}

function saveComponent(component: Component): Buffer[] {
  return [
    ...saveIdentity(component),
    GEOMETRY.build(component.geometry),
    AMOUNTS.build(component.space),
    STATE.build({ ...component, openForOutput: Math.max(0, component.openForOutput) }),
    STATISTICS.build(component.statistics),
    ...list(component.volumes, (volser) => VOLSER.build({ volser })),
    ...list(component.extents, EXTENT.build),
    ...list(component.keyRanges, (range) => [KEY_RANGE.build(range), range.lowKey, range.highKey]),
  ];
}

function list<Item>(items: readonly Item[], save: (item: Item) => Buffer | Buffer[]): Buffer[] {
  return [COUNT.build({ count: items.length }), ...items.flatMap((item) => save(item))];
}

class Reader {
  private at = 0;

  constructor(private readonly record: Buffer) {}

  bytes(length: number): Buffer {
    return this.record.subarray(this.skip(length), this.at);
  }

  /** Passes over bytes, and says where they start. */
  skip(length: number): number {
    if (this.at + length > this.record.length) throw new CatalogError('damaged', 'A CATALOG RECORD IS CUT SHORT');
    return (this.at += length) - length;
  }

  block<Values>(block: { readonly byteLength: number; read(bytes: Buffer, base: number): Values }): Values {
    return block.read(this.record, this.skip(block.byteLength));
  }

  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.block(COUNT).count }, read);
  }
}

/** Throws a CatalogError if the bytes are not those of an entry. */
export function loadEntry(record: Buffer): Entry {
  const reader = new Reader(record);
  const { version, type } = reader.block(START);
  if (version > CATALOG_FORMAT.version) {
    throw new CatalogError('damaged', `A CATALOG RECORD HAS THE NEWER FORMAT ${version}`);
  }
  const identity = loadIdentity(reader);
  switch (type) {
    case 'CLUSTER':
    case 'AIX':
      return { ...identity, type, ...loadCluster(reader) };
    case 'PATH':
      return { ...identity, type, ...reader.block(PATH) };
    case 'CATALOG':
      return { ...identity, type, ...reader.block(SELF) };
    case 'NONVSAM':
    case 'USERCATALOG':
      return { ...identity, type, volumes: reader.list(() => reader.block(REFERENCE)) };
    case 'VOLUME':
      return { ...identity, type, ...reader.block(DEVICE), dataSpaces: reader.list(() => loadDataSpace(reader)) };
    case undefined:
      throw new CatalogError('damaged', 'A CATALOG RECORD IS OF NO KNOWN TYPE');
  }
}

function loadIdentity(reader: Reader): Identity {
  const { code, attempts, passwordBits, created = { year: 0, day: 0 }, ...rest } = reader.block(IDENTITY);
  const levels = PASSWORD_LEVELS.filter((_, bit) => passwordBits & (1 << bit));
  const passwords = Object.fromEntries(levels.map((level) => [level, reader.bytes(DIGEST_BYTES).toString('hex')]));
  return { ...rest, created, protection: { passwords, code, attempts } };
}

function loadDataSpace(reader: Reader): DataSpace {
  const space = reader.block(DATA_SPACE);
  const extents = reader.list(() => reader.block(EXTENT));
  return { ...space, extents: extents.map(({ volser, start, count }) => ({ volser, start, count })) };
}

function loadCluster(reader: Reader): Pick<Cluster, 'relatedCi' | 'attributes' | 'data' | 'index'> {
  const { relatedCi, ...attributes } = reader.block(ATTRIBUTES);
  const [data, index] = reader.list(() => loadComponent(reader, attributes.keyLength));
  if (!data) throw new CatalogError('damaged', 'A CLUSTER RECORD HAS NO DATA COMPONENT');
  return { relatedCi: relatedCi || undefined, attributes, data, index };
}

function loadComponent(reader: Reader, keyLength: number): Component {
  const identity = loadIdentity(reader);
  const geometry = reader.block(GEOMETRY);
  const space = reader.block(AMOUNTS);
  const state = reader.block(STATE);
  const statistics = reader.block(STATISTICS);
  const volumes = reader.list(() => reader.block(VOLSER).volser);
  let highAllocatedRba = 0;
  const extents = reader.list(() => {
    const extent = reader.block(EXTENT);
    const lowRba = highAllocatedRba;
    highAllocatedRba += (extent.count / geometry.unitsPerCa) * geometry.cisPerCa * geometry.ciBytes;
    return { ...extent, lowRba, endRba: highAllocatedRba };
  });
  const key = (): Buffer => Buffer.from(reader.bytes(keyLength));
  const keyRanges = reader.list(() => ({ ...reader.block(KEY_RANGE), lowKey: key(), highKey: key() }));
  return { ...identity, ...state, geometry, space, statistics, volumes, extents, highAllocatedRba, keyRanges };
}

/** What a catalog must know of every entry, to find it and to tell free space from used. */
export interface Outline {
  readonly type: Entry['type'];
  readonly names: readonly string[];
  readonly relatedCi: number;
  readonly suballocated: readonly VolumeExtent[];
}

/** Much quicker than loading a cluster, which counts when the first OPEN after IPL meets thousands of them. */
export function outlineOf(record: Buffer): Outline {
  const type = START.type.get(record);
  if (type !== 'CLUSTER' && type !== 'AIX') {
    const entry = loadEntry(record);
    return {
      type: entry.type,
      names: [entry.name],
      relatedCi: entry.type === 'PATH' ? entry.relatedCi : 0,
      suballocated: [],
    };
  }
  const reader = new Reader(record);
  const count = (): number => COUNT.count.get(record, reader.skip(COUNT.byteLength));
  const name = (): string => {
    const at = reader.skip(IDENTITY.byteLength);
    for (let bits = IDENTITY.passwordBits.get(record, at); bits > 0; bits >>= 1) reader.skip((bits & 1) * DIGEST_BYTES);
    return IDENTITY.name.get(record, at);
  };
  reader.skip(START.byteLength);
  const names = [name()];
  const attributes = reader.skip(ATTRIBUTES.byteLength);
  const extents: VolumeExtent[] = [];
  for (let components = count(); components > 0; components--) {
    names.push(name());
    reader.skip(GEOMETRY.byteLength + AMOUNTS.byteLength + STATE.byteLength + STATISTICS.byteLength);
    reader.skip(count() * VOLSER.byteLength);
    for (let left = count(); left > 0; left--) extents.push(reader.block(EXTENT));
    reader.skip(count() * (KEY_RANGE.byteLength + 2 * ATTRIBUTES.keyLength.get(record, attributes)));
  }
  const suballocated = ATTRIBUTES.allocation.get(record, attributes) === 'UNIQUE' ? [] : extents;
  return { type, names, relatedCi: ATTRIBUTES.relatedCi.get(record, attributes), suballocated };
}
