// BACKUP: writes whole spheres to a tape or a disk file.
import {
  type Cluster,
  type FileSpec,
  isCluster,
  type Located,
  matchesGeneric,
  type OpenCatalog,
  type Svc,
} from '../../../src/api/index.js';
import { CATALOG, openCatalog } from '../catalog/parameters.js';
import type { Arguments, Value } from '../frame/arguments.js';
import { type Command, CommandFailure, type Parameter } from '../frame/command.js';
import { ArchiveWriter, SHORTEST_BLOCK } from './archive.js';
import { MESSAGES } from './messages.js';
import { OpenFiles, openFailure, withFiles } from './open-files.js';
import { BLOCKSIZE, INPUT_TAPE, OUTPUT_TAPE, TAPE_MOTION } from './parameters.js';
import { openToSave, pathsOver, refusalToSave, Saver } from './save.js';

export const BACKUP_FILE: readonly Parameter[] = [
  { name: 'STDLABEL', abbreviations: ['SLBL'], takes: 'filename', group: 'file', help: 'The TLBL of a labelled tape' },
  {
    name: 'BPFILE',
    abbreviations: ['BPF'],
    takes: 'filename',
    group: 'file',
    help: 'The DLBL of a backup file on disk',
  },
  ...TAPE_MOTION,
  { name: 'BUFFERS', abbreviations: ['BFRS'], takes: 'number', range: [2, 8], help: 'No effect' },
  { name: 'EXCLUDE', abbreviations: ['EXCL'], takes: 'generic', count: [1, 255], help: 'Objects to leave out' },
  CATALOG,
];
export const NOAIX: Parameter = { name: 'NOAIX', help: 'Leave out the alternate indexes that are not named' };

/** By default a tape without labels. */
export function backupFileOf({ vse }: OpenFiles, args: Arguments, direction: 'input' | 'output'): FileSpec {
  const filename = args.text('BPFILE') ?? args.text('STDLABEL');
  if (filename !== undefined && vse.label(filename)?.kind !== (args.has('BPFILE') ? 'DLBL' : 'TLBL')) {
    throw openFailure(filename, MESSAGES.noLabel({ filename }));
  }
  const tape = {
    unit: direction === 'input' ? INPUT_TAPE : OUTPUT_TAPE,
    labels: filename !== undefined ? 'STD' : direction === 'output' ? 'NO' : undefined,
    rewind: args.oneOf('REWIND', 'NOREWIND', 'UNLOAD'),
  } as const;
  return { filename, recfm: 'U', blockBytes: args.number('BLOCKSIZE'), ...(args.has('BPFILE') ? {} : tape) };
}

export function isExcluded(args: Arguments, name: string): boolean {
  return args.texts('EXCLUDE')?.some((pattern) => matchesGeneric(pattern, name)) ?? false;
}

export const BACKUP: Command = {
  name: 'BACKUP',
  help: 'Saves clusters with their alternate indexes and paths, on tape or disk',
  security: 'read',
  takes: 'generic',
  count: [1, 255],
  parameters: [
    ...BACKUP_FILE,
    { ...BLOCKSIZE, range: [SHORTEST_BLOCK, 262_144] },
    NOAIX,
    { name: 'COMPACT', abbreviations: ['CMP'], help: 'No effect' },
    {
      name: 'BPVOLUMES',
      abbreviations: ['BPVOL'],
      help: 'For a snapshot',
      refused: 'GIVE THE BACKUP FILE A DLBL AND NAME IT IN BPFILE',
    },
  ],
  run: withFiles(function* (files, args) {
    const { vse, context } = files;
    const catalog = yield* openCatalog(vse, args);
    const entries = (yield* catalog.entries()).filter((entry) => isCluster(entry) || entry.type === 'PATH');
    const chosen = new Map<string, Value>();
    for (const value of args.values) {
      const pattern = vse.catalog.resolveName(value.text);
      const matches = entries.filter(({ name }) => matchesGeneric(pattern, name) && !isExcluded(args, name));
      if (matches.length === 0) yield* context.report(8, MESSAGES.noMatch({ place: catalog.name, name: value.text }));
      for (const { name } of matches) chosen.set(name, value);
    }
    const spheres = new Map<string, Located>();
    for (const name of chosen.keys()) {
      const located = yield* catalog.locate(name);
      if (located) spheres.set(located.base.name, located);
    }
    const sorted = [...spheres].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, sphere]) => sphere);
    const spec = backupFileOf(files, args, 'output');
    // Nothing is written over an older backup until there is something to save.
    const output = new OpenFiles(context);
    let saver: Saver | undefined;
    function* start(): Svc<Saver> {
      return (saver ??= new Saver(files, catalog, new ArchiveWriter(yield* output.samOutput(spec), 'BACKUP')));
    }
    function* saveAll(): Svc {
      for (const sphere of sorted) yield* files.scope(saveSphere(files, catalog, start, sphere, chosen, args));
      if (!saver) throw new CommandFailure([]);
      yield* saver.archive.end();
    }
    yield* context.print();
    yield* output.scope(saveAll());
  }),
};

function* saveSphere(
  files: OpenFiles,
  catalog: OpenCatalog,
  start: () => Svc<Saver>,
  sphere: Located,
  chosen: ReadonlyMap<string, Value>,
  args: Arguments,
): Svc {
  const { base, alternateIndexes } = sphere;
  const refusal = refusalToSave(base);
  if (refusal) return yield* files.context.report(chosen.get(base.name)?.text.includes('*') ? 4 : 8, refusal);
  const follows = (name: string, leader: boolean): boolean => chosen.has(name) || (leader && !isExcluded(args, name));
  const passwordOf = ({ name }: Cluster): string | undefined => (chosen.get(name) ?? chosen.get(base.name))?.password;
  const wanted = [base, ...alternateIndexes].filter(({ name }) =>
    follows(name, chosen.has(base.name) && !args.has('NOAIX')),
  );
  // All are opened first, so that the indexes agree with the base, and so that a file in use costs only its own sphere.
  const acbs = [];
  try {
    for (const cluster of wanted) acbs.push(yield* openToSave(files, catalog, cluster, passwordOf(cluster)));
  } catch (error) {
    if (!(error instanceof CommandFailure)) throw error;
    return yield* files.context.report(
      8,
      ...error.messages,
      MESSAGES.cannotSave({ name: base.name, reason: 'IT CANNOT BE OPENED' }),
    );
  }
  const saver = yield* start();
  for (const cluster of [base, ...alternateIndexes]) {
    const place = wanted.indexOf(cluster);
    const related = cluster === base ? '' : base.name;
    if (place >= 0) yield* saver.cluster(cluster, acbs[place], related, { asCis: true, password: passwordOf(cluster) });
    for (const path of pathsOver(sphere, cluster)) {
      if (follows(path.name, place >= 0)) yield* saver.path(path, cluster.name);
    }
  }
}
