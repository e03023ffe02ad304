// EXPORT: makes a portable copy of a cluster, or disconnects a user catalog.
import type { Svc } from '../../../src/api/index.js';
import { CATALOG, either, openCatalog, openMaster } from '../catalog/parameters.js';
import type { Arguments } from '../frame/arguments.js';
import { type Command, CommandFailure, ParameterFault } from '../frame/command.js';
import { ArchiveWriter, SHORTEST_BLOCK } from './archive.js';
import { MESSAGES } from './messages.js';
import { type OpenFiles, withFiles } from './open-files.js';
import { allowOnly, DELETION, fileParameter, OUTDATASET } from './parameters.js';
import { openToSave, pathsOver, refusalToSave, Saver, typeOf } from './save.js';

export const EXPORT: Command = {
  name: 'EXPORT',
  abbreviations: ['EXP'],
  help: 'Makes a portable copy of a cluster or alternate index, or disconnects a user catalog',
  security: 'alter',
  takes: 'name',
  parameters: [
    { ...fileParameter('OUTFILE', 'portable'), group: 'task' },
    {
      name: 'DISCONNECT',
      abbreviations: ['DCON'],
      group: 'task',
      help: 'Take a user catalog out of the master catalog',
    },
    {
      name: 'INFILE',
      abbreviations: ['IFILE'],
      takes: 'filename',
      help: 'A DLBL of the cluster, which names its catalog',
    },
    { name: 'TEMPORARY', abbreviations: ['TEMP'], group: 'stay', help: 'Keep the cluster' },
    { name: 'PERMANENT', abbreviations: ['PERM'], group: 'stay', help: 'Delete the cluster (the default)' },
    { name: 'CIMODE', abbreviations: ['CIM'], group: 'mode', help: 'Copy whole control intervals' },
    { name: 'RECORDMODE', abbreviations: ['RECM'], group: 'mode', help: 'Copy records (the default)' },
    ...either(
      ['INHIBITSOURCE INHS', 'From now on the cluster can only be read'],
      ['NOINHIBITSOURCE NINHS', 'It can be changed'],
    ),
    ...either(
      ['INHIBITTARGET INHT', 'Once imported, the copy can only be read'],
      ['NOINHIBITTARGET NINHT', 'It can be changed'],
    ),
    ...DELETION,
    CATALOG,
    OUTDATASET,
  ],
  validate,
  run: withFiles(function* (files, args) {
    const [{ text: name, password }] = args.values;
    const output = args.get('OUTFILE');
    if (output) return yield* exportCluster(files, args, output);
    const master = yield* openMaster(files.vse, args, password);
    yield* master.disconnect(name);
    yield* files.context.report(0, MESSAGES.saved({ type: 'USERCATALOG', name, verb: 'DISCONNECTED', detail: '' }));
  }),
};

function validate(args: Arguments): void {
  const refuse = (wrong: Arguments | undefined, text: string): void => {
    if (wrong) throw new ParameterFault(MESSAGES.conflict({ text }), wrong);
  };
  allowOnly(args, 'DISCONNECT', ['CATALOG']);
  if (args.has('TEMPORARY')) {
    for (const name of ['ERASE', 'PURGE']) refuse(args.get(name), `${name} CANNOT BE USED WITH TEMPORARY`);
  } else refuse(args.get('INHIBITSOURCE'), 'INHIBITSOURCE NEEDS TEMPORARY');
  const environment = args.get('OUTFILE')?.get('ENVIRONMENT');
  if ((environment?.number('BLOCKSIZE') ?? SHORTEST_BLOCK) < SHORTEST_BLOCK) {
    refuse(environment, `A PORTABLE FILE NEEDS BLOCKS OF ${SHORTEST_BLOCK} BYTES OR MORE`);
  }
}

function* exportCluster(files: OpenFiles, args: Arguments, output: Arguments): Svc {
  const { vse, context } = files;
  const [{ text: name, password }] = args.values;
  const filename = args.has('CATALOG') ? undefined : args.text('INFILE');
  const catalog = yield* filename === undefined ? openCatalog(vse, args) : vse.catalog.openFor(filename);
  const located = yield* catalog.locate(name);
  if (!located || located.part || located.path) {
    throw new CommandFailure(MESSAGES.noMatch({ place: catalog.name, name }));
  }
  const { cluster, base } = located;
  const refusal = refusalToSave(cluster);
  if (refusal) throw new CommandFailure(refusal);
  yield* catalog.requirePassword(cluster, 'master', password);
  const paths = pathsOver(located, cluster);
  function* write(): Svc<boolean> {
    const spec = files.specOf(output, 'output');
    const acb = yield* openToSave(files, catalog, cluster, password);
    const archive = new ArchiveWriter(yield* files.samOutput({ ...spec, recfm: 'U' }), 'EXPORT');
    const saver = new Saver(files, catalog, archive);
    const options = { asCis: args.has('CIMODE'), inhibit: args.has('INHIBITTARGET'), password };
    yield* context.print();
    const whole = yield* saver.cluster(cluster, acb, cluster.type === 'AIX' ? base.name : '', options);
    for (const path of paths) yield* saver.path(path, cluster.name);
    yield* archive.end();
    return whole;
  }
  const whole = yield* files.scope(write());
  if (args.has('TEMPORARY')) {
    return yield* catalog.alter(name, {
      password,
      attributes: { exported: true, inhibited: args.flag('INHIBITSOURCE') },
    });
  }
  if (!whole) throw new CommandFailure(MESSAGES.cannotSave({ name, reason: 'IT IS IN USE, AND IS NOT DELETED' }));
  const gone = yield* catalog.delete(name, { password, purge: args.has('PURGE'), erase: args.flag('ERASE') });
  const lost = gone.filter(({ ci }) => ![cluster, ...paths].some((saved) => saved.ci === ci));
  yield* context.print(MESSAGES.saved({ type: typeOf(cluster), name: cluster.name, verb: 'DELETED', detail: '' }));
  if (lost.length > 0) {
    yield* context.report(0, ...lost.map((entry) => MESSAGES.dependentDeleted({ name: entry.name, owner: name })));
  }
}
