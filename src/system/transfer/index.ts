// `vse import` and `vse export`. An import reads the host file twice: once to find any record that would be refused,
// and only then to write. Like an export, it then appears whole or not at all.
import { basename, dirname, join, resolve } from 'node:path';
import { LibraryError } from '../../access/library/names.js';
import { VtocError } from '../../access/vtoc/label-slots.js';
import { imageKind } from '../../machine/disk/image-kind.js';
import { HostError } from '../../machine/errors.js';
import { type HostFile, type HostFiles, syncFolderOf, withFile } from '../../machine/host-files.js';
import { Cancel } from '../../supervisor/cancel.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { CatalogError } from '../../vsam/catalog/index.js';
import { DEFINITION_FILE, imageFileOf } from '../definition.js';
import { HOST_FILES } from '../host.js';
import { readDefinition } from '../installation.js';
import type { Machine, MachineParts } from '../machine.js';
import { withMachine } from '../session.js';
import { CLUSTER } from './cluster.js';
import { DATASET } from './dataset.js';
import { type Framing, HostInput } from './host-input.js';
import { HostOutput } from './host-output.js';
import { MEMBER } from './member.js';
import type { Target, TargetKind, TransferOptions, TransferReport } from './target.js';

export type { TransferOptions, TransferReport } from './target.js';

const KINDS = { cluster: CLUSTER, dataset: DATASET, member: MEMBER } as const;
const REFUSALS = [HostError, LibraryError, VtocError, CatalogError, Cancel];

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function kindOf(options: TransferOptions): TargetKind {
  const named = Object.entries(KINDS).filter(([name]) => options[name as keyof typeof KINDS] !== undefined);
  if (named.length !== 1) throw new HostError('give one of --cluster, --dataset and --member');
  if (options.system === undefined && !options.attach?.length) {
    throw new HostError('give --system, or --attach for a disk image');
  }
  const [[name, kind]] = named;
  const foreign = Object.values(KINDS).flatMap((other) => (other === kind ? [] : other.options));
  const stray = foreign.find((option) => options[option] !== undefined);
  if (stray) throw new HostError(`${flagOf(stray)} does not go with --${name}`);
  const { binary, rdw, lrecl } = options;
  if (rdw && !binary) throw new HostError('--rdw needs --binary');
  if (lrecl !== undefined && kind !== DATASET && (!binary || rdw)) {
    throw new HostError(`with --${name}, --lrecl is for --binary without --rdw`);
  }
  return kind;
}

function framingOf({ binary, rdw, lrecl, dataset }: TransferOptions, { what, shape }: Target): Framing {
  if (shape.stream && (!binary || rdw || lrecl)) {
    throw new HostError(`${what} is a byte string, which takes --binary alone`);
  }
  if (!binary || shape.stream) return binary ? 'stream' : 'text';
  const fixed =
    (dataset === undefined ? lrecl : undefined) ?? (shape.shortest === shape.longest ? shape.longest : undefined);
  return rdw || fixed === undefined ? 'length fields' : fixed;
}

/** IPLs the system for one service. After a refusal or a kill, the images are as they were before the IPL. */
function onSystem<Result>(
  options: TransferOptions,
  parts: MachineParts | undefined,
  service: (task: Task) => Svc<Result>,
): Promise<Result> {
  const { system, attach, codepage, clock } = options;
  const guarded = function* (task: Task): Svc<{ result: Result } | { error: Error }> {
    try {
      return { result: yield* service(task) };
    } catch (error) {
      if (!REFUSALS.some((kind) => error instanceof kind)) throw error;
      return { error: error as Error };
    }
  };
  const work = async (machine: Machine): Promise<Result> => {
    const { store } = machine.hardware;
    machine.unattended = true;
    store?.beginWork();
    const outcome = await machine.perform(await machine.ipl(), guarded);
    if ('error' in outcome) throw new HostError(reasonOf(outcome.error));
    store?.keepWork();
    return outcome.result;
  };
  return withMachine({ system, attach, codepage, clock }, work, parts);
}

function reasonOf(error: Error): string {
  if (error instanceof IoError) return `I/O error on ${error.unit.cuu}: ${error.reason}`;
  return error.message.replaceAll('\n', ': ');
}

function* importFrom(task: Task, file: HostFile, kind: TargetKind, options: TransferOptions): Svc<TransferReport> {
  const target = yield* kind.forImport(task, options);
  const input = new HostInput(file, framingOf(options, target), target.shape, task.complex.codepage);
  const bytes = file.size();
  input.onPiece = () => options.onProgress?.(input.position / bytes / 2, 0);
  yield* target.examine(input);
  input.onPiece = () => options.onProgress?.((1 + input.position / bytes) / 2, input.count);
  yield* target.fill(input);
  return { what: target.what, records: input.count, bytes };
}

/** Rejects with a HostError that says why, and then the target is as it was. */
export async function importFile(
  path: string,
  options: TransferOptions,
  parts?: MachineParts,
): Promise<TransferReport> {
  const kind = kindOf(options);
  const files = parts?.files ?? HOST_FILES;
  if (files.kind(path) === 'folder') throw new HostError(`${path}: is a folder, not a file`);
  const file = files.open(path, 'read');
  try {
    return await onSystem(options, parts, (task) => importFrom(task, file, kind, options));
  } finally {
    file.close();
  }
}

function* exportTo(task: Task, file: HostFile, kind: TargetKind, options: TransferOptions): Svc<TransferReport> {
  const source = yield* kind.forExport(task, options);
  const output = new HostOutput(file, framingOf(options, source), source, task.complex.codepage);
  output.onPiece = () =>
    options.onProgress?.(source.records ? Math.min(1, output.count / source.records) : undefined, output.count);
  yield* source.drain((record) => output.put(record));
  output.flush();
  file.sync();
  return { what: source.what, records: source.shape.stream ? 0 : output.count, bytes: output.position };
}

/** What the file is to an installation or to this run, if it must not be written over. */
function roleOf(files: HostFiles, path: string, { attach = [], system }: TransferOptions): string | undefined {
  const isTarget = (other: string): boolean => files.realPath(other) === files.realPath(path);
  if (attach.some(({ file }) => isTarget(file))) return 'an attached image';
  if (system !== undefined && files.kind(join(system, DEFINITION_FILE))) {
    const images = readDefinition(files, system).disks.map((disk) => resolve(system, imageFileOf(disk)));
    if (images.some(isTarget)) return 'a disk image of the installation';
  }
  if (!files.kind(path) || !files.kind(join(dirname(path), DEFINITION_FILE))) return undefined;
  if (basename(path) === DEFINITION_FILE) return 'the definition of the installation';
  return withFile(files, path, 'read', imageKind).medium === 'disk' ? 'a disk image of the installation' : undefined;
}

/** Rejects with a HostError that says why, and then a file of that name is as it was. */
export async function exportFile(
  path: string,
  options: TransferOptions,
  parts?: MachineParts,
): Promise<TransferReport> {
  const kind = kindOf(options);
  const files = parts?.files ?? HOST_FILES;
  if (files.kind(path) === 'folder') throw new HostError(`${path}: is a folder, not a file`);
  const role = roleOf(files, path, options);
  if (role) throw new HostError(`${path}: is ${role}, and is not written over`);
  if (options.system !== undefined && !files.kind(options.system)) {
    throw new HostError(`${options.system}: there is no such installation`);
  }
  let partial = `${path}.partial`;
  while (files.kind(partial)) partial += '~';
  const file = files.open(partial, 'exclusive');
  try {
    const report = await onSystem(options, parts, (task) => exportTo(task, file, kind, options)).finally(() =>
      file.close(),
    );
    files.rename(partial, path);
    syncFolderOf(files, path);
    return report;
  } finally {
    files.remove(partial);
  }
}
