// LISTCAT. Entries come in the order of their names, each cluster followed by its components and paths.
import {
  CatalogError,
  type Cluster,
  type Entry,
  type Identity,
  isCluster,
  matchesGeneric,
  NAMES,
  type OpenCatalog,
  type Path,
  type Svc,
} from '../../../src/api/index.js';
import type { Arguments } from '../frame/arguments.js';
import { catalogMessages } from '../frame/catalog-errors.js';
import type { Command, CommandContext } from '../frame/command.js';
import { componentLines } from './listcat-component.js';
import {
  associations,
  type Detail,
  DETAILS,
  field,
  group,
  heading,
  history,
  protection,
  row,
  words,
} from './listcat-fields.js';
import { volumeLines } from './listcat-volume.js';
import { MESSAGES } from './messages.js';
import { CATALOG, either, keyword, openCatalog } from './parameters.js';

const NOT_LISTED = 4;
const VOLSER_LENGTH = 6;
/** The keyword that selects each type, in the order of the summary. */
const TYPES = {
  AIX: 'ALTERNATEINDEX',
  CLUSTER: 'CLUSTER',
  DATA: 'DATA',
  INDEX: 'INDEX',
  NONVSAM: 'NONVSAM',
  PATH: 'PATH',
  VOLUME: 'SPACE',
  USERCATALOG: 'USERCATALOG',
} as const;
type ListedType = keyof typeof TYPES;

/** One heading of the listing. */
interface Listed {
  readonly type: ListedType;
  readonly identity: Identity;
  /** The entry that it is listed under. */
  readonly parent?: Identity;
  readonly lines: (detail: Exclude<Detail, 'NAME'>) => string[];
}

export const LISTCAT: Command = {
  name: 'LISTCAT',
  abbreviations: ['LISTC'],
  help: "Lists a catalog's entries",
  parameters: [
    keyword('ENTRIES ENTRY ENT', 'The names, generic names or volsers to list; by default all', {
      takes: 'generic',
      count: [1, 255],
    }),
    keyword('ALTERNATEINDEX AIX', 'Lists alternate indexes'),
    keyword('CLUSTER CL', 'Lists clusters'),
    keyword('DATA', 'Lists data components'),
    keyword('INDEX IX', 'Lists index components'),
    keyword('NONVSAM NVSAM', 'Lists nonVSAM entries'),
    keyword('PATH', 'Lists paths'),
    keyword('SPACE SPC', 'Lists volumes with their data spaces'),
    keyword('USERCATALOG UCAT', 'Lists the user catalogs'),
    ...either(
      ['NAME', 'Only the names'],
      ['VOLUME VOL', 'Also history and volumes'],
      ['ALLOCATION ALLOC', 'Also the extents'],
      ['ALL', 'Everything'],
    ),
    keyword('NOTUSABLE NUS', 'Entries marked unusable', { refused: 'NO ENTRY IS EVER MARKED SO. USE // EXEC VSAMCHK' }),
    keyword('OUTFILE OFILE', 'Another file for the listing', {
      refused: 'THE LISTING GOES TO SYSLST, WHICH ASSGN CAN REDIRECT',
    }),
    CATALOG,
  ],
  security: 'read',
  *run(context, args) {
    const catalog = yield* openCatalog(context.vse, args);
    if (!args.has('ENTRIES')) yield* catalog.requirePassword(catalog.self, 'read');
    const all = new Listing(catalog, yield* entriesFor(catalog, args.texts('ENTRIES'))).everything();
    const detail = args.oneOf(...DETAILS) ?? 'NAME';
    yield* context.newPage(`${' '.repeat(29)}LISTING FROM CATALOG -- ${catalog.name}`);
    const chosen = yield* choose(context, catalog, all, args);
    for (const { type, identity, parent, lines } of chosen) {
      const body = detail === 'NAME' ? [] : [...lines(detail), ''];
      yield* context.print([heading(type, identity.name, parent !== undefined), ...body].join('\n'));
    }
    yield* context.print(summary(chosen).join('\n'));
  },
};

/** All that listing these names can need. Names that are neither generic nor volsers need only their own spheres. */
function* entriesFor(catalog: OpenCatalog, names: readonly string[] | undefined): Svc<Entry[]> {
  if (!names || names.some((name) => name.includes('*') || name.length <= VOLSER_LENGTH)) {
    return yield* catalog.entries();
  }
  const entries = new Map<number, Entry>();
  for (const name of names) {
    const sphere = yield* catalog.locate(name);
    const found = sphere ? [sphere.base, ...sphere.alternateIndexes, ...sphere.paths] : [yield* catalog.entry(name)];
    for (const entry of found) if (entry) entries.set(entry.ci, entry);
  }
  return [...entries.values()];
}

/** A name brings along what is listed under it, unless types are given that leave that out. */
function* choose(
  { vse, report }: CommandContext,
  catalog: OpenCatalog,
  all: readonly Listed[],
  args: Arguments,
): Svc<Listed[]> {
  const typed = args.oneOf(...Object.values(TYPES)) !== undefined;
  const ofType = all.filter(({ type }) => !typed || args.has(TYPES[type]));
  const names = args.get('ENTRIES')?.values;
  if (!names) return ofType;
  const chosen = new Set<Listed>();
  for (const { text, password } of names) {
    const name = vse.catalog.resolveName(text);
    const matches = ({ identity, parent }: Listed): boolean =>
      [identity, parent].some((each) => each && matchesGeneric(name, each.name));
    try {
      const found = ofType.filter(matches);
      if (!all.some(matches)) throw new CatalogError('notFound', `${name} IS NOT IN ${catalog.name}`);
      if (found.length === 0) throw new CatalogError('wrongType', `${name} IS NOT OF A TYPE THAT WAS ASKED FOR`);
      for (const { identity } of found) {
        if (identity.name === name) yield* catalog.requirePassword(identity, 'read', password);
      }
      for (const listed of found) chosen.add(listed);
    } catch (error) {
      if (!(error instanceof CatalogError)) throw error;
      yield* report(NOT_LISTED, ...(yield* catalogMessages(vse, error, name)), MESSAGES.notListed({ name }));
    }
  }
  return [...chosen];
}

function summary(chosen: readonly Listed[]): string[] {
  const line = (label: string, count: number): string => `${' '.repeat(19)}${`${label} `.padEnd(23, '-')}${count}`;
  const counts = Object.keys(TYPES).map((type) =>
    line(type === 'VOLUME' ? 'SPACE' : type, chosen.filter((each) => each.type === type).length),
  );
  return ['', '         THE NUMBER OF ENTRIES PROCESSED WAS:', ...counts, line('TOTAL', chosen.length)];
}

class Listing {
  private readonly byCi: ReadonlyMap<number, Entry>;
  private readonly dependents = new Map<number, (Cluster | Path)[]>();

  constructor(
    private readonly catalog: OpenCatalog,
    private readonly entries: readonly Entry[],
  ) {
    this.byCi = new Map(entries.map((entry) => [entry.ci, entry]));
    for (const entry of entries.toSorted((a, b) => a.ci - b.ci)) {
      if (!('relatedCi' in entry) || entry.relatedCi === undefined) continue;
      this.dependents.set(entry.relatedCi, [...(this.dependents.get(entry.relatedCi) ?? []), entry]);
    }
  }

  everything(): Listed[] {
    const keyed = this.entries.map((entry) => ({ entry, key: NAMES.encode(entry.name) }));
    return keyed.sort((a, b) => a.key.compare(b.key)).flatMap(({ entry }) => this.listed(entry));
  }

  private listed(entry: Entry): Listed[] {
    if (isCluster(entry)) return this.cluster(entry);
    if (entry.type === 'PATH') return [];
    if (entry.type === 'VOLUME') {
      return [
        {
          type: 'VOLUME',
          identity: entry,
          lines: (detail) => volumeLines(entry, this.entries.filter(isCluster), this.catalog.name, detail),
        },
      ];
    }
    if (entry.type === 'CATALOG') {
      const { used, capacity } = this.catalog.usage;
      const rows = [
        row(
          field('CATALOG', entry.master ? 'MASTER' : 'USER'),
          field('ON', this.catalog.volser),
          field('BYTES-USED', used),
          field('BYTES-FREE', capacity - used),
        ),
      ];
      return [this.described('CLUSTER', entry, () => group('ATTRIBUTES', rows))];
    }
    const rows = entry.volumes.map(({ volser, deviceType, fileSequence }) =>
      row(
        field('VOLSER', volser),
        field('DEVTYPE', deviceType),
        entry.type === 'NONVSAM' ? field('FSEQN', fileSequence) : '',
      ),
    );
    return [{ type: entry.type, identity: entry, lines: () => [...history(entry), ...group('VOLUMES', rows)] }];
  }

  private described(type: ListedType, identity: Identity, rest: () => string[]): Listed {
    return {
      type,
      identity,
      lines: (detail) => [...history(identity), ...(detail === 'ALL' ? [...protection(identity), ...rest()] : [])],
    };
  }

  private cluster(cluster: Cluster): Listed[] {
    const { type, data, index, attributes } = cluster;
    const base = this.byCi.get(cluster.relatedCi ?? 0) as Cluster | undefined;
    const dependents = this.dependents.get(cluster.ci) ?? [];
    const parts = [
      ['DATA', data],
      ['INDEX', index],
    ] as const;
    const itself = this.described(type, cluster, () => [
      ...associations([['CLUSTER', base], ...parts, ...dependents.map((each) => [each.type, each] as const)]),
      ...(base ? group('ATTRIBUTES', words([attributes.upgrade ? 'UPGRADE' : 'NOUPGRADE'])) : []),
    ]);
    const components = parts.flatMap(([part, identity]): Listed[] =>
      identity
        ? [{ type: part, identity, parent: cluster, lines: (detail) => componentLines(cluster, identity, detail) }]
        : [],
    );
    const paths = dependents
      .filter((each) => each.type === 'PATH')
      .map((path) => {
        const rest = (): string[] => [
          ...associations([[type, cluster], ...parts, ['DATA', base?.data], ['INDEX', base?.index]]),
          ...group('ATTRIBUTES', words([path.update ? 'UPDATE' : 'NOUPDATE'])),
        ];
        return { ...this.described('PATH', path, rest), parent: cluster };
      });
    return [itself, ...components, ...paths];
  }
}
