// DEFINE.
import type { CatalogDefinition, Macros, SpaceDefinition, Svc } from '../../../src/api/index.js';
import type { Arguments } from '../frame/arguments.js';
import { type Command, type CommandContext, CommandFailure, ParameterFault } from '../frame/command.js';
import { MESSAGES as SYNTAX } from '../frame/messages.js';
import { defineCluster, modelOf, validateCluster } from './define-cluster.js';
import { DEFINE_PARAMETERS } from './define-parameters.js';
import { extentsOf } from './extents.js';
import { MESSAGES } from './messages.js';
import { AMOUNTS, amountsOf, namingOf, openCatalog, openMaster, validateValues } from './parameters.js';

interface Kind {
  readonly security: 'update' | 'alter';
  /** What DATA and INDEX may hold: anything, the keywords listed, or by default nothing. */
  readonly components?: 'any' | readonly string[];
  /** `main` is the list of the kind's own keyword. */
  readonly validate?: (args: Arguments, main: Arguments) => void;
  readonly define: (context: CommandContext, args: Arguments, main: Arguments) => Svc;
}

const CLUSTER: Kind = { security: 'update', components: 'any', validate: validateCluster, define: defineCluster };
const CATALOG: Kind = {
  security: 'alter',
  components: [
    ...AMOUNTS.map(({ name }) => name),
    'NAME',
    'BUFFERSPACE',
    'IMBED',
    'NOIMBED',
    'WRITECHECK',
    'NOWRITECHECK',
  ],
  validate: validatePlacement,
  define: defineCatalog,
};
const KINDS: Readonly<Record<string, Kind>> = {
  CLUSTER,
  ALTERNATEINDEX: CLUSTER,
  PATH: { security: 'update', define: definePath },
  NONVSAM: { security: 'update', validate: validateNonVsam, define: defineNonVsam },
  SPACE: { security: 'alter', validate: validatePlacement, define: defineSpace },
  USERCATALOG: CATALOG,
  MASTERCATALOG: CATALOG,
};

function mainOf(args: Arguments): [Kind, Arguments] {
  const [[name, main]] = [...args.given].filter(([given]) => Object.hasOwn(KINDS, given));
  return [KINDS[name], main];
}

export const DEFINE: Command = {
  name: 'DEFINE',
  abbreviations: ['DEF'],
  help: 'Creates a catalog, a data space or an entry',
  parameters: DEFINE_PARAMETERS,
  security: (args) => mainOf(args)[0].security,
  validate(args) {
    const [{ components, validate }, main] = mainOf(args);
    for (const part of [args.get('DATA'), args.get('INDEX')]) {
      if (!part || components === 'any') continue;
      const wrong = components
        ? [...part.given.values()].find(({ parameter }) => !components.includes(parameter.name))
        : part;
      if (wrong) {
        throw new ParameterFault(SYNTAX.conflict({ keyword: wrong.parameter.name, other: main.parameter.name }), wrong);
      }
    }
    validateValues(args);
    validate?.(args, main);
  },
  run(context, args) {
    const [{ define }, main] = mainOf(args);
    return define(context, args, main);
  },
};

function validatePlacement(_args: Arguments, main: Arguments): void {
  const { name: keyword } = main.parameter;
  const origin = main.get('ORIGIN');
  const other = main.oneOf('DEDICATE', 'CANDIDATE');
  if (origin && other) throw new ParameterFault(SYNTAX.conflict({ keyword: 'ORIGIN', other }), origin);
  if (main.has('FILE')) return;
  if (!main.oneOf('VOLUME', 'VOLUMES')) {
    throw new ParameterFault(SYNTAX.missing({ keyword, needed: 'VOLUMES OR FILE' }), main);
  }
  if (other || amountsOf(main)) return;
  throw new ParameterFault(SYNTAX.missing({ keyword, needed: 'CYLINDERS, TRACKS, BLOCKS, RECORDS OR DEDICATE' }), main);
}

/** EXTENT statements win over an amount. */
function spaceOf(vse: Macros, main: Arguments): SpaceDefinition & Pick<CatalogDefinition, 'placement'> {
  const filename = main.text('FILE');
  const amount = amountsOf(main);
  const spaceClass = main.number('CLASS');
  const named = main.texts('VOLUMES') ?? main.texts('VOLUME');
  if (filename !== undefined && !(named && main.oneOf('DEDICATE', 'CANDIDATE'))) {
    const extents = extentsOf(vse, filename, named);
    return { volumes: [...new Set(extents.map(({ volser }) => volser))], placement: { extents }, spaceClass };
  }
  const placement = amount
    ? { amount, origin: main.number('ORIGIN'), recordBytes: main.number('RECORDSIZE') }
    : 'DEDICATE';
  return { volumes: named ?? [], placement, spaceClass };
}

function* defineSpace({ vse, report }: CommandContext, args: Arguments, main: Arguments): Svc {
  const space = spaceOf(vse, main);
  yield* (yield* openCatalog(vse, args)).defineSpace(
    main.has('CANDIDATE') ? { ...space, placement: 'CANDIDATE' } : space,
  );
  yield* report(0, ...space.volumes.map((volser) => MESSAGES.allocated({ volser })));
}

function* defineCatalog({ vse, report }: CommandContext, args: Arguments, main: Arguments): Svc {
  const { volumes, placement, spaceClass } = spaceOf(vse, main);
  const [volser] = volumes;
  if (volumes.length > 1) throw new CommandFailure(MESSAGES.otherVolume({ filename: main.text('FILE') ?? '' }));
  const definition = { ...namingOf(vse, main), volser, placement, spaceClass, own: amountsOf(args.get('DATA')) };
  if (args.has('MASTERCATALOG')) {
    yield* vse.catalog.defineMasterCatalog(definition);
  } else {
    yield* openMaster(vse, args);
    yield* vse.catalog.defineUserCatalog(definition, args.value('CATALOG')?.password);
  }
  yield* report(0, MESSAGES.allocated({ volser }));
}

function* definePath({ vse }: CommandContext, args: Arguments, main: Arguments): Svc {
  const catalog = yield* openCatalog(vse, args);
  const { text: pathEntry = '', password } = main.value('PATHENTRY') ?? {};
  const target = yield* catalog.locate(pathEntry);
  if (target) yield* catalog.requirePassword(target.cluster, 'master', password);
  const model = yield* modelOf(vse, catalog, main);
  if (model && !model.path) {
    throw new CommandFailure(MESSAGES.wrongModel({ name: main.text('MODEL') ?? '', wanted: 'A PATH' }));
  }
  yield* catalog.definePath({
    ...namingOf(vse, main, model?.path),
    pathEntry,
    update: main.flag('UPDATE') ?? model?.path?.update,
  });
}

function validateNonVsam(_args: Arguments, main: Arguments): void {
  const volumes = main.texts('VOLUMES')?.length ?? 0;
  for (const list of [main.get('DEVICETYPES'), main.get('FILESEQUENCENUMBERS')]) {
    if (!list || list.values.length <= volumes) continue;
    throw new ParameterFault(
      SYNTAX.valueCount({ keyword: list.parameter.name, count: 'AT MOST ONE VALUE FOR EACH VOLUME' }),
      list,
    );
  }
}

function* defineNonVsam({ vse }: CommandContext, args: Arguments, main: Arguments): Svc {
  const types = main.texts('DEVICETYPES') ?? [];
  const volumes = (main.texts('VOLUMES') ?? []).map((volser, index) => ({
    volser,
    deviceType: types[Math.min(index, types.length - 1)],
    fileSequence: main.number('FILESEQUENCENUMBERS', index) ?? 0,
  }));
  yield* (yield* openCatalog(vse, args)).defineNonVsam({ ...namingOf(vse, main), volumes });
}
