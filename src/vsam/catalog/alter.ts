// ALTER. Names, owners and passwords belong to the entry or component named; attributes to the whole cluster.
import type { JulianDate } from '../../machine/calendar.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SEGMENT_OVERHEAD } from '../format/control-interval.js';
import { checkAttributes, refuseIf, smallestDataCi, smallestIndexCi, withoutUndefined } from './attributes.js';
import type { Catalog, Change } from './catalog.js';
import { addDataSpace, dropDataSpaces } from './data-spaces.js';
import { deviceOf } from './define-cluster.js';
import {
  type Attributes,
  type Cluster,
  type Component,
  type Identity,
  isCluster,
  type Part,
  type Protection,
} from './entries.js';
import { CatalogError } from './errors.js';
import { holdExclusively } from './exclusive.js';
import { claimName } from './names.js';
import { changeProtection, type ProtectionChange } from './passwords.js';

/** These cannot change once a file has records. */
const STRUCTURAL = [
  'keyLength',
  'keyOffset',
  'alternateKeyOffset',
  'averageRecordBytes',
  'maximumRecordBytes',
] as const;
/** These can change while a file is open, and hold from the next OPEN. */
const HARMLESS = [
  'freeCiPercent',
  'freeCaPercent',
  'bufferSpace',
  'erase',
  'writeCheck',
  'inhibited',
  'exported',
] as const;
type Alterable =
  | (typeof STRUCTURAL | typeof HARMLESS)[number]
  | 'shareOption'
  | 'crossSystemShareOption'
  | 'reuse'
  | 'uniqueKey'
  | 'upgrade';

export interface Alteration extends ProtectionChange {
  readonly newName?: string;
  readonly owner?: string;
  /** Takes the place of all the entry's protection. */
  readonly protection?: Protection;
  /** Null takes the expiry date away. */
  readonly expires?: JulianDate | null;
  readonly attributes?: Partial<Pick<Attributes, Alterable>>;
  /** Of a path. */
  readonly update?: boolean;
  readonly addVolumes?: readonly string[];
  readonly removeVolumes?: readonly string[];
}

export function alter(task: Task, catalog: Catalog, name: string, alteration: Alteration): Svc {
  return catalog.change(task, function* (change) {
    const entry = change.contents.named(name);
    if (!entry) throw new CatalogError('notFound', `${name} IS NOT IN ${catalog.name}`);
    const { newName, update, addVolumes, removeVolumes } = alteration;
    const attributes = withoutUndefined(alteration.attributes ?? {});
    refuseIf(update !== undefined && entry.type !== 'PATH', `${name} IS NOT A PATH`);
    if (newName !== undefined) claimName(change, newName);
    if (isCluster(entry)) return change.put(yield* alterCluster(change, entry, name, { ...alteration, attributes }));
    refuseIf(
      Object.keys(attributes).length > 0 || !!addVolumes || !!removeVolumes,
      `${name} IS NOT A CLUSTER OR A COMPONENT`,
    );
    refuseIf(newName !== undefined && entry.type.endsWith('CATALOG'), 'A CATALOG CANNOT BE RENAMED');
    change.put(alterIdentity(entry.type === 'PATH' ? { ...entry, update: update ?? entry.update } : entry, alteration));
  });
}

function alterIdentity<Named extends Identity>(named: Named, alteration: Alteration): Named {
  const { newName: name = named.name, owner = named.owner, expires = named.expires } = alteration;
  return {
    ...named,
    name,
    owner,
    expires: expires ?? undefined,
    protection: changeProtection(alteration.protection ?? named.protection, alteration),
  };
}

function* alterCluster(change: Change, cluster: Cluster, name: string, alteration: Alteration): Svc<Cluster> {
  const { newName, attributes: given = {} } = alteration;
  const delicate = Object.keys(given).some((key) => !(HARMLESS as readonly string[]).includes(key));
  if (delicate || newName !== undefined) yield* holdExclusively(change, cluster);
  const attributes = { ...cluster.attributes, ...given };
  checkNewAttributes(change, cluster, attributes);
  const alterPart = function* (part: Part, component: Component): Svc<Component> {
    const named = component.name === name;
    if (named && newName !== undefined && attributes.allocation === 'UNIQUE') {
      yield* relabel(change, component, newName);
    }
    const listed =
      named || (name === cluster.name && part === 'data')
        ? alterVolumes(change, component, attributes, alteration)
        : component;
    return named ? alterIdentity(listed, alteration) : listed;
  };
  refuseIf(name !== cluster.name && !!alteration.expires, `A COMPONENT HAS NO EXPIRY DATE. ALTER ${cluster.name}`);
  const data = yield* alterPart('data', cluster.data);
  const index = cluster.index && (yield* alterPart('index', cluster.index));
  return { ...(name === cluster.name ? alterIdentity(cluster, alteration) : cluster), attributes, data, index };
}

function checkNewAttributes({ contents }: Change, cluster: Cluster, attributes: Attributes): void {
  const { name, data, index, attributes: old } = cluster;
  const { ciBytes, cisPerCa } = data.geometry;
  const changed = (...keys: readonly Alterable[]): boolean => keys.some((key) => attributes[key] !== old[key]);
  const loaded = data.highUsedRba > 0 || data.openForOutput > 0;
  const hasIndexes = contents.dependentsOf(cluster).some(isCluster);
  refuseIf(changed('uniqueKey', 'upgrade') && cluster.type !== 'AIX', `${name} IS NOT AN ALTERNATE INDEX`);
  refuseIf(
    changed('keyLength', 'keyOffset') && (old.organization !== 'KSDS' || data.keyRanges.length > 0),
    `THE KEY OF ${name} CANNOT BE ALTERED`,
  );
  refuseIf(
    changed(...STRUCTURAL) && (loaded || hasIndexes),
    `${name} HAS RECORDS OR AN ALTERNATE INDEX, SO ITS KEY AND RECORD SIZE STAY`,
  );
  refuseIf(
    loaded && ((attributes.uniqueKey && !old.uniqueKey) || (attributes.upgrade && !old.upgrade)),
    `${name} MUST BE EMPTY FOR UNIQUEKEY OR UPGRADE`,
  );
  refuseIf(
    changed('reuse') && attributes.reuse && (hasIndexes || data.keyRanges.length > 0),
    'A FILE WITH ALTERNATE INDEXES OR KEY RANGES CANNOT HAVE REUSE',
  );
  refuseIf(
    old.organization === 'RRDS' && attributes.averageRecordBytes !== attributes.maximumRecordBytes,
    'THE RECORDS OF AN RRDS HAVE ONE SIZE',
  );
  const fits =
    smallestDataCi(attributes) <= ciBytes &&
    attributes.maximumRecordBytes <= cisPerCa * (ciBytes - (attributes.spanned ? SEGMENT_OVERHEAD : 0)) &&
    (!index || smallestIndexCi(attributes.keyLength, cisPerCa) <= index.geometry.ciBytes);
  refuseIf(!fits, `THE CONTROL INTERVALS OF ${name} ARE TOO SMALL FOR THAT KEY OR RECORD SIZE`);
  const fewest = 2 * ciBytes + (index?.geometry.ciBytes ?? 0);
  refuseIf(attributes.bufferSpace < fewest, `${name} NEEDS A BUFFERSPACE OF ${fewest} OR MORE`);
  checkAttributes(attributes, cluster.type === 'AIX' ? contents.related(cluster) : undefined);
}

function alterVolumes(change: Change, component: Component, attributes: Attributes, alteration: Alteration): Component {
  const { addVolumes = [], removeVolumes = [] } = alteration;
  if (addVolumes.length + removeVolumes.length === 0) return component;
  const { name, extents } = component;
  refuseIf(attributes.allocation === 'UNIQUE', 'THE VOLUMES OF A UNIQUE FILE CANNOT BE ALTERED');
  for (const volser of removeVolumes) {
    const candidate = component.volumes.includes(volser) && !extents.some((extent) => extent.volser === volser);
    refuseIf(!candidate, `${volser} IS NOT A CANDIDATE VOLUME OF ${name}`);
  }
  deviceOf(change, [...component.volumes, ...addVolumes], attributes);
  const volumes = [...new Set([...component.volumes, ...addVolumes])].filter(
    (volser) => !removeVolumes.includes(volser),
  );
  refuseIf(volumes.length === 0, `${name} WOULD HAVE NO VOLUME LEFT`);
  return { ...component, volumes };
}

/** A unique component's labels bear its name. Until the commit, the old and the new one both cover its extents. */
function* relabel(change: Change, { name, extents }: Component, newName: string): Svc {
  for (const volser of new Set(extents.map((extent) => extent.volser))) {
    const old = change.contents.volume(volser)?.dataSpaces.find((space) => space.name === name);
    if (!old) continue;
    yield* addDataSpace(change, volser, { ...old, name: newName }, () => [...old.extents]);
    dropDataSpaces(change, volser, (space) => space.name === name);
  }
}
