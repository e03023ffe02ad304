// DELETE. Each name stands alone: one that fails gives code 8, and the next is tried.
import {
  CatalogError,
  type DeleteOptions,
  type Entry,
  isCluster,
  matchesGeneric,
  type OpenCatalog,
  type Svc,
} from '../../../src/api/index.js';
import type { Arguments, Value } from '../frame/arguments.js';
import { catalogMessages } from '../frame/catalog-errors.js';
import type { Command, CommandContext } from '../frame/command.js';
import { MESSAGES } from './messages.js';
import { badValue, CATALOG, either, ERASE, keyword, openCatalog } from './parameters.js';

const NOT_DELETED = 8;
const LETTERS = {
  CLUSTER: 'C',
  AIX: 'G',
  PATH: 'R',
  NONVSAM: 'A',
  VOLUME: 'V',
  USERCATALOG: 'U',
  CATALOG: 'M',
} as const;
const TYPES = { CLUSTER: 'CLUSTER', ALTERNATEINDEX: 'AIX', PATH: 'PATH', NONVSAM: 'NONVSAM' } as const;
const WHOLE = ['SPACE', 'USERCATALOG', 'MASTERCATALOG'] as const;

export const DELETE: Command = {
  name: 'DELETE',
  abbreviations: ['DEL'],
  help: 'Deletes entries, with all that depends on them',
  takes: 'generic',
  count: [1, 255],
  parameters: [
    ...either(
      ['CLUSTER CL', 'Only a cluster'],
      ['ALTERNATEINDEX AIX', 'Only an alternate index'],
      ['PATH', 'Only a path'],
      ['NONVSAM NVSAM', 'Only a nonVSAM entry'],
      ['SPACE SPC', 'The empty data spaces on the volume named'],
      ['USERCATALOG UCAT', 'A user catalog'],
      ['MASTERCATALOG MCAT MRCAT', 'The master catalog'],
    ),
    ...either(['PURGE PRG', 'Also before it has expired'], ['NOPURGE NPRG', 'Only once it has expired']),
    ...either(['FORCE FRC', 'Also a space or catalog that holds files'], ['NOFORCE NFRC', 'Only an empty one']),
    ...either(['SCRATCH SCR', "Also a nonVSAM file's VTOC label"], ['NOSCRATCH NSCR', 'Only its entry']),
    ...ERASE,
    keyword('FILE', 'Has no effect: volumes are found by their volsers', { takes: 'filename' }),
    keyword('IGNOREERROR', 'Has no effect: no entry is ever left half written'),
    CATALOG,
  ],
  security: (args) => (args.oneOf(...WHOLE) ? 'alter' : 'update'),
  validate(args) {
    const generic = args.values.findIndex(({ text }) => text.includes('*'));
    if (generic >= 0 && args.oneOf(...WHOLE)) throw badValue(args, generic, 'A SPACE OR A CATALOG NEEDS ITS FULL NAME');
    const everything = args.values.findIndex(({ text }) => text.startsWith('*'));
    if (everything >= 0) throw badValue(args, everything, 'A GENERIC NAME CANNOT START WITH AN ASTERISK HERE');
  },
  *run(context, args) {
    const type = args.oneOf('CLUSTER', 'ALTERNATEINDEX', 'PATH', 'NONVSAM');
    const options = {
      type: type && TYPES[type],
      purge: args.has('PURGE'),
      force: args.has('FORCE'),
      erase: args.flag('ERASE'),
      scratch: !args.has('NOSCRATCH'),
    };
    for (const value of args.values) {
      if (value.text.includes('*')) yield* deleteGeneric(context, args, value, options);
      else yield* attempt(context, value.text, deleteOne(context, args, value, options));
    }
  },
};

function* attempt({ vse, report }: CommandContext, name: string, deletion: Svc<string[]>): Svc {
  try {
    yield* report(0, ...(yield* deletion));
  } catch (error) {
    if (!(error instanceof CatalogError) || error.kind === 'noCatalog') throw error;
    const messages = yield* catalogMessages(vse, error, name);
    yield* report(NOT_DELETED, ...messages.toSpliced(-1, 0, MESSAGES.notDeleted({ name })));
  }
}

function* deleteOne(
  { vse }: CommandContext,
  args: Arguments,
  { text: name, password }: Value,
  options: DeleteOptions,
): Svc<string[]> {
  const whole = args.oneOf(...WHOLE);
  if (whole === 'USERCATALOG' || whole === 'MASTERCATALOG') {
    const entry = yield* (yield* vse.catalog.openMaster()).entry(name);
    if (!entry) throw new CatalogError('notFound', `THERE IS NO CATALOG ${name}`);
    if (entry.type !== (whole === 'USERCATALOG' ? whole : 'CATALOG')) {
      throw new CatalogError('wrongType', `${name} IS NOT A ${whole}`);
    }
    yield* vse.catalog.deleteCatalog(name, { ...options, password });
    return deletedMessages([entry]);
  }
  const catalog = yield* openCatalog(vse, args);
  if (!whole) return deletedMessages(yield* catalog.delete(name, { ...options, password }));
  const { entries, spaces } = yield* catalog.deleteSpace(name, options);
  const stays = !entries.some(({ type }) => type === 'VOLUME');
  return [...deletedMessages(entries), ...(stays ? [MESSAGES.spacesDeleted({ volser: name, count: spaces })] : [])];
}

function* deleteGeneric(context: CommandContext, args: Arguments, value: Value, options: DeleteOptions): Svc {
  const catalog: OpenCatalog = yield* openCatalog(context.vse, args);
  const types: readonly string[] = options.type ? [options.type] : Object.values(TYPES);
  const matches = (yield* catalog.entries()).filter(
    ({ type, name }) => types.includes(type) && matchesGeneric(value.text, name),
  );
  // The youngest first, so that an alternate index or a path goes before what it depends on.
  const names = matches.sort((a, b) => b.ci - a.ci).map(({ name }) => name);
  for (const text of names.length > 0 ? names : [value.text]) {
    yield* attempt(context, text, deleteOne(context, args, { ...value, text }, options));
  }
}

function deletedMessages(entries: readonly Entry[]): string[] {
  return entries.flatMap((entry) => {
    const { data, index } = isCluster(entry) ? entry : {};
    const parts = [
      ['D', data],
      ['I', index],
      [LETTERS[entry.type], entry],
    ] as const;
    return parts.flatMap(([type, part]) => (part ? [MESSAGES.deleted({ type, name: part.name })] : []));
  });
}
