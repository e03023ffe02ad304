// IMPORT: defines and loads what EXPORT wrote, or connects a user catalog.
import { type Cluster, isCluster, type OpenCatalog, type Svc } from '../../../src/api/index.js';
import { CATALOG, openCatalog, openMaster } from '../catalog/parameters.js';
import type { Arguments } from '../frame/arguments.js';
import { type Command, CommandFailure, ParameterFault } from '../frame/command.js';
import { ArchiveReader, type SavedObject } from './archive.js';
import { Loader } from './load.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, withFiles } from './open-files.js';
import { allowOnly, DELETION, fileParameter, INDATASET, OUTDATASET, volumes, zosOnly } from './parameters.js';
import { typeOf } from './save.js';
import { type Changes, type ComponentChanges, Staging } from './staging.js';

export const IMPORT: Command = {
  name: 'IMPORT',
  abbreviations: ['IMP'],
  help: 'Defines and loads what EXPORT has copied, or connects a user catalog',
  security: 'alter',
  parameters: [
    { ...fileParameter('INFILE', 'portable'), group: 'task' },
    { name: 'CONNECT', abbreviations: ['CON'], group: 'task', help: 'Make a user catalog known to the master catalog' },
    {
      name: 'OUTFILE',
      abbreviations: ['OFILE'],
      takes: 'filename',
      help: 'A DLBL of the cluster, which names its catalog',
    },
    {
      name: 'OBJECTS',
      abbreviations: ['OBJ'],
      repeated: true,
      takes: 'name',
      help: 'What is to change in the cluster, a component or a path; with CONNECT, the catalog',
      parameters: [
        { name: 'NEWNAME', abbreviations: ['NEWNM'], takes: 'name', help: 'Its new name' },
        { ...volumes('VOLUMES', 'VOL', 'Its new volumes'), refers: 'volume' },
        { name: 'USECLASS', abbreviations: ['USCL'], takes: 'number', range: [0, 7], help: 'Its new space class' },
        { name: 'DEVICETYPE', abbreviations: ['DEVT'], takes: 'word', help: 'With CONNECT, the type of the volume' },
        {
          name: 'KEYRANGES',
          abbreviations: ['KRNG'],
          help: 'New key ranges',
          refused: 'DEFINE THE CLUSTER FIRST, AND IMPORT INTO IT',
        },
      ],
    },
    ...DELETION,
    CATALOG,
    INDATASET,
    OUTDATASET,
    zosOnly('INTOEMPTY', ['IEMPTY'], 'AN EMPTY CLUSTER OF THE SAME NAME IS ALWAYS LOADED AS IT IS DEFINED'),
  ],
  validate(args) {
    allowOnly(args, 'CONNECT', ['OBJECTS', 'CATALOG']);
    const groups = args.get('OBJECTS')?.groups ?? [];
    if (!args.has('CONNECT')) return;
    if (groups.length === 0 || !groups.every((group) => group.has('VOLUMES'))) {
      throw new ParameterFault(
        MESSAGES.conflict({ text: 'CONNECT NEEDS OBJECTS((CATALOG-NAME VOLUMES(VOLSER)))' }),
        args,
      );
    }
    for (const group of groups) allowOnly(group, 'VOLUMES', ['DEVICETYPE']);
  },
  run: withFiles(function* (files, args) {
    const { vse } = files;
    const input = args.get('INFILE');
    if (!input) return yield* connect(files, args);
    const filename = args.has('CATALOG') ? undefined : args.text('OUTFILE');
    const catalog = yield* filename === undefined ? openCatalog(vse, args) : vse.catalog.openFor(filename);
    const file = yield* files.samInput({ ...files.specOf(input, 'input'), recfm: 'U' });
    const archive = new ArchiveReader(file, 'EXPORT', files.nameOf(input.values[0].text));
    const staging = new Staging(files, catalog, archive);
    yield* files.context.print();
    yield* staging.transaction(importAll(files, args, catalog, archive, staging));
  }),
};

function* connect({ vse, context }: OpenFiles, args: Arguments): Svc {
  const master = yield* openMaster(vse, args);
  for (const group of args.get('OBJECTS')?.groups ?? []) {
    const name = group.values[0].text;
    const deviceType = group.text('DEVICETYPE') ?? '';
    const volumes = (group.texts('VOLUMES') ?? []).map((volser) => ({ volser, deviceType, fileSequence: 0 }));
    yield* master.connect({ name, volumes });
    yield* context.report(0, MESSAGES.saved({ type: 'USERCATALOG', name, verb: 'CONNECTED', detail: '' }));
  }
}

function* importAll(
  files: OpenFiles,
  args: Arguments,
  catalog: OpenCatalog,
  archive: ArchiveReader,
  staging: Staging,
): Svc {
  const groups = args.get('OBJECTS')?.groups ?? [];
  const unmatched = new Set(groups);
  const groupOf = (name: string | undefined): Arguments | undefined => {
    const group = groups.find(({ values }) => values[0].text === name);
    if (group) unmatched.delete(group);
    return group;
  };
  const password = args.value('OUTFILE')?.password ?? groups[0]?.values[0].password;
  for (let object = yield* archive.nextObject(); object; object = yield* archive.nextObject()) {
    const { entry } = object;
    const changes = changesOf(entry, groupOf);
    const name = changes.name ?? entry.name;
    const old = yield* catalog.entry(name);
    if (isCluster(entry) && isCluster(old) && old.name === name && !old.attributes.exported) {
      requireFitting(old, entry);
      yield* loadInto(files, catalog, archive, { ...object, entry }, old, password);
      staging.adopt(entry.name, name);
    } else {
      yield* staging.add(object, changes);
    }
  }
  const [stray] = unmatched;
  if (stray) throw new CommandFailure(MESSAGES.noMatch({ place: archive.name, name: stray.values[0].text }));
  yield* staging.commit('IMPORTED', { purge: args.has('PURGE'), erase: args.flag('ERASE'), password });
}

function changesOf(entry: SavedObject['entry'], groupOf: (name: string | undefined) => Arguments | undefined): Changes {
  const own = groupOf(entry.name);
  const part = (name: string | undefined): ComponentChanges => {
    const group = groupOf(name);
    return {
      name: group?.text('NEWNAME'),
      volumes: group?.texts('VOLUMES') ?? own?.texts('VOLUMES'),
      spaceClass: group?.number('USECLASS') ?? own?.number('USECLASS'),
    };
  };
  const name = own?.text('NEWNAME');
  return isCluster(entry) ? { name, data: part(entry.data.name), index: part(entry.index?.name) } : { name };
}

function requireFitting(old: Cluster, saved: Cluster): void {
  const to = old.attributes;
  const from = saved.attributes;
  const alike = old.type === saved.type && to.organization === from.organization && !to.samFormat && !from.samFormat;
  const fits =
    to.keyLength === from.keyLength &&
    to.keyOffset === from.keyOffset &&
    to.maximumRecordBytes >= from.maximumRecordBytes;
  if (old.data.highUsedRba === 0 && alike && fits) return;
  const reason =
    old.data.highUsedRba > 0 ? 'AND HAS RECORDS' : 'WITH ANOTHER ORGANIZATION, ANOTHER KEY OR SHORTER RECORDS';
  throw new CommandFailure(MESSAGES.nameTaken({ name: old.name, reason }));
}

/** An empty cluster keeps its own definition, which is the way to change one. */
function* loadInto(
  files: OpenFiles,
  catalog: OpenCatalog,
  archive: ArchiveReader,
  { entry, asCis, inhibit }: SavedObject & { readonly entry: Cluster },
  target: Cluster,
  password: string | undefined,
): Svc {
  const { name } = target;
  const { count } = yield* new Loader(files, catalog, archive).load(entry, asCis, target, true, password);
  if (inhibit) yield* catalog.alter(name, { password, attributes: { inhibited: true } });
  yield* files.context.print(
    MESSAGES.saved({ type: typeOf(target), name, verb: 'IMPORTED', detail: `, ${count} RECORDS LOADED` }),
  );
}
