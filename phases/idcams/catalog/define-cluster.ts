// DEFINE CLUSTER and ALTERNATEINDEX. What a component's own list says wins over the cluster's, and that over a model.
import {
  type Attributes,
  type Cluster,
  type ClusterDefinition,
  type ComponentDefinition,
  definitionOf,
  type Identity,
  type Located,
  type Macros,
  newProtection,
  type OpenCatalog,
  type Svc,
} from '../../../src/api/index.js';
import { type Arguments, keyBytes } from '../frame/arguments.js';
import { type CommandContext, CommandFailure, ParameterFault } from '../frame/command.js';
import { MESSAGES as SYNTAX } from '../frame/messages.js';
import { attributesOf } from './attributes.js';
import { extentsOf } from './extents.js';
import { MESSAGES } from './messages.js';
import { amountsOf, badValue, defined, namingOf, openCatalog, protectionOf } from './parameters.js';

const ONLY_WITH_KEYS = ['KEYS', 'KEYRANGES'];

export function validateCluster(args: Arguments, main: Arguments): void {
  const data = args.get('DATA');
  const index = args.get('INDEX');
  const conflict = (wrong: Arguments | undefined, other: string | undefined): void => {
    if (wrong && other) throw new ParameterFault(SYNTAX.conflict({ keyword: wrong.parameter.name, other }), wrong);
  };
  conflict(index, main.oneOf('NONINDEXED'));
  for (const level of [main, data]) {
    for (const name of ONLY_WITH_KEYS) conflict(level?.get(name), main.oneOf('NONINDEXED', 'NUMBERED'));
  }
  conflict(data?.get('UNIQUEKEY') ?? data?.get('NONUNIQUEKEY'), args.oneOf('CLUSTER'));
  conflict(data?.get('RECORDFORMAT'), args.oneOf('ALTERNATEINDEX'));
  for (const level of [main, data, index]) {
    const useClass = level?.get('USECLASS');
    const [primary, secondary = 'P'] = useClass?.values.map(({ text }) => text) ?? [];
    if (useClass && primary === 'P') throw badValue(useClass, 0, 'THE FIRST VALUE IS A CLASS FROM 0 TO 7');
    if (useClass && secondary !== 'P' && secondary !== primary) {
      throw badValue(useClass, 1, 'ALL EXTENTS HAVE ONE CLASS HERE. USE P');
    }
  }
}

/** The entry that MODEL names, if it is given. Its passwords come along only for whoever gives its master password. */
export function* modelOf(vse: Macros, catalog: OpenCatalog, args: Arguments | undefined): Svc<Located | undefined> {
  const [name, owner] = args?.get('MODEL')?.values ?? [];
  if (!name) return undefined;
  const source = owner ? yield* vse.catalog.open(owner.text, owner.password) : catalog;
  const model = yield* source.locate(name.text);
  if (!model) throw new CommandFailure(MESSAGES.wrongModel({ name: name.text, wanted: `IN ${source.name}` }));
  const guard = model.path ?? model.cluster;
  yield* source.requirePassword(guard, 'read', name.password);
  if (source.allows(guard, 'master', name.password)) return model;
  const bare = <Named extends Identity>(named: Named): Named => ({ ...named, protection: newProtection({}) });
  const { cluster, path } = model;
  return {
    ...model,
    path: path && bare(path),
    cluster: { ...bare(cluster), data: bare(cluster.data), index: cluster.index && bare(cluster.index) },
  };
}

function* modelDefinition(
  vse: Macros,
  catalog: OpenCatalog,
  args: Arguments | undefined,
): Svc<ClusterDefinition | undefined> {
  const model = yield* modelOf(vse, catalog, args);
  if (!model || !args) return undefined;
  const kind = model.path
    ? 'PATH'
    : (model.part?.toUpperCase() ?? (model.cluster.type === 'AIX' ? 'ALTERNATEINDEX' : 'CLUSTER'));
  const { name } = args.parameter;
  if (kind !== name) {
    throw new CommandFailure(MESSAGES.wrongModel({ name: args.text('MODEL') ?? '', wanted: `OF THE TYPE ${name}` }));
  }
  return definitionOf(model.cluster);
}

/** `inherited` is the cluster's list. Its space and CI size are the data's alone. */
function componentOf(
  own: Arguments | undefined,
  inherited: Arguments,
  model: ComponentDefinition | undefined,
  isData: boolean,
): ComponentDefinition {
  const giving = (...names: string[]): Arguments | undefined =>
    [own, inherited].find((level) => level?.oneOf(...names));
  const space = amountsOf(own) ?? (isData ? amountsOf(inherited) : undefined);
  const volumesLevel = giving('VOLUMES', 'DEFAULTVOLUMES');
  const spaceClass = giving('USECLASS')?.text('USECLASS');
  return {
    name: own?.text('NAME'),
    owner: own?.text('OWNER') ?? model?.owner,
    protection: own ? newProtection(protectionOf(own), model?.protection) : model?.protection,
    ciBytes: (isData ? giving('CONTROLINTERVALSIZE') : own)?.number('CONTROLINTERVALSIZE') ?? model?.ciBytes,
    ...(space ? { space } : { space: model?.space, spaceDeviceType: model?.spaceDeviceType }),
    volumes: volumesLevel ? volumesLevel.texts('VOLUMES') : model?.volumes,
    spaceClass: spaceClass === undefined ? model?.spaceClass : Number(spaceClass),
  };
}

/** FILE only matters to a unique component. For others it named the volumes in older releases. */
function withExtents(
  vse: Macros,
  component: ComponentDefinition,
  level: Arguments | undefined,
  { allocation }: Partial<Attributes>,
): ComponentDefinition {
  const filename = level?.text('FILE');
  return filename && allocation === 'UNIQUE'
    ? { ...component, extents: extentsOf(vse, filename, component.volumes) }
    : component;
}

export function* defineCluster(context: CommandContext, args: Arguments, main: Arguments): Svc {
  const { vse } = context;
  const catalog = yield* openCatalog(vse, args);
  const data = args.get('DATA');
  const index = args.get('INDEX');
  const relate = main.value('RELATE');
  const base = relate && (yield* catalog.locate(relate.text));
  if (base) yield* catalog.requirePassword(base.cluster, 'master', relate?.password);
  const model = yield* modelDefinition(vse, catalog, main);
  const dataModel = (yield* modelDefinition(vse, catalog, data)) ?? model;
  const indexModel = (yield* modelDefinition(vse, catalog, index)) ?? model;
  const [ofIndex, ofCluster, ofData] = [index, main, data].map((level) => attributesOf(level, relate !== undefined));
  const { imbed, replicate } = ofIndex;
  const attributes = {
    ...dataModel?.attributes,
    implicit: false,
    ...ofIndex,
    ...ofCluster,
    ...ofData,
    ...defined({ imbed, replicate }),
  };
  const ranges = (data?.get('KEYRANGES') ?? main.get('KEYRANGES'))?.groups.map(({ values }) =>
    values.map((key) => keyBytes(key, vse.codepage)),
  );
  const keyRanges = ranges?.map(([lowKey, highKey]) => ({ lowKey, highKey })) ?? dataModel?.keyRanges;
  const definition: ClusterDefinition = {
    ...namingOf(vse, main, model),
    relate: relate?.text,
    attributes,
    keyRanges,
    data: withExtents(vse, componentOf(data, main, dataModel?.data, true), data?.has('FILE') ? data : main, attributes),
    index:
      index || indexModel || main.has('USECLASS')
        ? withExtents(vse, componentOf(index, main, indexModel?.index, false), index, attributes)
        : undefined,
  };
  yield* context.report(0, ...notesOn(yield* catalog.defineCluster(definition), definition));
}

function notesOn(cluster: Cluster, definition: ClusterDefinition): string[] {
  return (['data', 'index'] as const).flatMap((key) => {
    const component = cluster[key];
    const given = definition[key];
    const part = key.toUpperCase();
    if (!component) return [];
    const [size, asked = size] = [component.geometry.ciBytes, given?.ciBytes];
    return [
      ...(given?.name ? [] : [MESSAGES.generatedName({ type: part[0], name: component.name })]),
      ...(asked === size ? [] : [MESSAGES.raised({ part, size, asked })]),
    ];
  });
}
