// RESTORE: brings back the objects that BACKUP wrote.
import { isCluster, matchesGeneric, type Svc } from '../../../src/api/index.js';
import { openCatalog } from '../catalog/parameters.js';
import type { Arguments } from '../frame/arguments.js';
import type { Command, Parameter } from '../frame/command.js';
import { ArchiveReader, type SavedObject } from './archive.js';
import { BACKUP_FILE, backupFileOf, isExcluded, NOAIX } from './backup.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, withFiles } from './open-files.js';
import { INPUT_TAPE, volumes } from './parameters.js';
import { typeOf } from './save.js';
import { type Changes, Staging } from './staging.js';

const PLACEMENT: readonly Parameter[] = [
  volumes('VOLUMES', 'VOL', 'The volumes to restore to, if not the old ones'),
  volumes('DATAVOLUMES', 'DVOL', 'Those of the data'),
  volumes('INDEXVOLUMES', 'IVOL', 'Those of the index'),
  {
    name: 'DATARECORDS',
    abbreviations: ['DREC'],
    takes: 'number',
    count: [1, 2],
    help: 'New space amounts for the data',
  },
  { name: 'INDEXCISIZE', abbreviations: ['ICISZ'], takes: 'number', range: [512, 32768], help: 'A new index CI size' },
  { name: 'USECLASS', abbreviations: ['USCL'], takes: 'number', range: [0, 7], help: 'A new space class' },
  NOAIX,
];

/** What is said of one object goes before what is said of all. Sizes hold only for an object that they are `own` to. */
function changesOf(levels: readonly Arguments[], own: boolean): Changes {
  const first = <Value>(read: (level: Arguments) => Value | undefined): Value | undefined =>
    levels.map(read).find((value) => value !== undefined);
  const volumesOf = (own: string): string[] | undefined => first((level) => level.texts(own) ?? level.texts('VOLUMES'));
  const spaceClass = first((level) => level.number('USECLASS'));
  const [primary, secondary] = first((level) => level.get('DATARECORDS'))?.values ?? [];
  const space = primary && ({ unit: 'RECORDS', primary: primary.number, secondary: secondary?.number ?? 0 } as const);
  return {
    data: { volumes: volumesOf('DATAVOLUMES'), spaceClass, space: own ? space : undefined },
    index: {
      volumes: volumesOf('INDEXVOLUMES'),
      spaceClass,
      ciBytes: own ? first((level) => level.number('INDEXCISIZE')) : undefined,
    },
  };
}

export const RESTORE: Command = {
  name: 'RESTORE',
  help: 'Defines and loads what BACKUP has saved, in place of objects with the same names',
  security: 'alter',
  parameters: [
    {
      name: 'OBJECTS',
      abbreviations: ['OBJ'],
      repeated: true,
      takes: 'generic',
      group: 'task',
      required: true,
      parameters: PLACEMENT,
      help: 'The objects to restore; a cluster brings its alternate indexes and paths',
    },
    { name: 'XREF', group: 'task', help: 'Only list what the backup holds' },
    ...PLACEMENT,
    ...BACKUP_FILE,
  ],
  run: withFiles(function* (files, args) {
    const spec = backupFileOf(files, args, 'input');
    const catalog = yield* openCatalog(files.vse, args);
    const name = spec.filename === undefined ? `THE TAPE ON ${INPUT_TAPE}` : files.nameOf(spec.filename);
    const archive = new ArchiveReader(yield* files.samInput(spec), 'BACKUP', name);
    yield* files.context.print();
    if (args.has('XREF')) return yield* list(files, archive);
    const staging = new Staging(files, catalog, archive);
    yield* staging.transaction(restore(files, archive, staging, args));
  }),
};

function* list({ context }: OpenFiles, archive: ArchiveReader): Svc {
  for (let object = yield* archive.nextObject(); object; object = yield* archive.nextObject()) {
    const { entry } = object;
    const detail = isCluster(entry)
      ? `, ${entry.data.statistics.records} RECORDS FROM ${entry.data.volumes.join(' ')}`
      : '';
    yield* context.print(MESSAGES.saved({ type: typeOf(entry), name: entry.name, verb: 'FOUND', detail }));
  }
}

function* restore({ vse, context }: OpenFiles, archive: ArchiveReader, staging: Staging, args: Arguments): Svc {
  const groups = args.get('OBJECTS')?.groups ?? [];
  const unmatched = new Set(groups);
  /** The group that has chosen each object of the current sphere. */
  const chosenBy = new Map<string, Arguments>();
  const commit = (): Svc =>
    staging.commit('RESTORED', { purge: true, password: [...chosenBy.values()][0]?.values[0].password });
  const leaderOf = ({ entry, related }: SavedObject): Arguments | undefined => {
    const leader = chosenBy.get(related);
    return entry.type === 'AIX' && (args.has('NOAIX') || leader?.has('NOAIX')) ? undefined : leader;
  };
  for (let object = yield* archive.nextObject(); object; object = yield* archive.nextObject()) {
    const { name, type } = object.entry;
    if (type === 'CLUSTER') {
      yield* commit();
      chosenBy.clear();
    }
    const naming = groups.filter(({ values }) => matchesGeneric(vse.catalog.resolveName(values[0].text), name));
    for (const group of naming) unmatched.delete(group);
    const exact = naming.find(({ values }) => !values[0].text.includes('*'));
    const group = exact ?? (chosenBy.has(object.related) ? leaderOf(object) : naming[0]);
    if (!group || isExcluded(args, name)) continue;
    chosenBy.set(name, group);
    yield* staging.add(object, changesOf([group, args], exact !== undefined || type === 'CLUSTER'));
  }
  yield* commit();
  for (const { values } of unmatched) {
    yield* context.report(8, MESSAGES.noMatch({ place: archive.name, name: values[0].text }));
  }
}
