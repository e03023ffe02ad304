// The files that one command has open. However the command fails, they are closed before the next one runs.
import {
  type Acb,
  type AcbOptions,
  Cancel,
  type FileSpec,
  hex,
  type Macros,
  type Rpl,
  SamError,
  type SamInput,
  type SamOutput,
  type Svc,
  type VsamFileName,
  VsamRc,
} from '../../../src/api/index.js';
import type { Arguments } from '../frame/arguments.js';
import { type Command, type CommandContext, CommandFailure } from '../frame/command.js';
import { MESSAGES } from './messages.js';
import { environmentOf, INPUT_TAPE, OUTPUT_TAPE } from './parameters.js';

const CHANGE_COUNTS = ['records', 'inserted', 'deleted', 'updated'] as const;

export function vsamMessages(request: string, code: number, name: string, reason: string): string[] {
  const named = reason.split(/[ ,:]+/).includes(name);
  return [
    MESSAGES.vsamCode({ request, code, hex: hex(code, 2) }),
    MESSAGES.vsamReason({ reason: named ? reason : `${name}: ${reason}` }),
  ];
}

export function requestFailure(acb: Acb, { feedback, reason }: Rpl): CommandFailure {
  return new CommandFailure(vsamMessages('I/O', feedback, acb.attributes.name, reason));
}

export function openFailure(name: string, ...messages: string[]): CommandFailure {
  return new CommandFailure([MESSAGES.openError({ name }), ...messages]);
}

/** Makes a command's `run` of a body that opens files. */
export function withFiles(body: (files: OpenFiles, args: Arguments) => Svc): Command['run'] {
  return function* (context, args) {
    const files = new OpenFiles(context);
    yield* files.scope(body(files, args));
  };
}

export class OpenFiles {
  readonly vse: Macros;
  private readonly open: (Acb | SamInput | SamOutput)[] = [];

  constructor(readonly context: CommandContext) {
    this.vse = context.vse;
  }

  /** Runs a service, and closes what it leaves open. A failure of a sequential file becomes the command's. */
  *scope<Result>(service: Svc<Result>): Svc<Result> {
    const before = this.open.length;
    try {
      const result = yield* service;
      while (this.open.length > before) yield* this.closeLatest();
      return result;
    } catch (error) {
      if (error instanceof Cancel && !(error instanceof SamError)) throw error;
      while (this.open.length > before) yield* this.closeAfterFailure();
      throw error instanceof SamError ? new CommandFailure(error.message) : error;
    }
  }

  *vsam(file: VsamFileName, options: AcbOptions = {}, { quiet = false } = {}): Svc<Acb> {
    const acb = yield* this.vse.vsam.open(file, options);
    const name = this.nameOf(file);
    if (!acb.isOpen) throw openFailure(name, ...vsamMessages('OPEN', acb.error, name, acb.reason));
    this.open.push(acb);
    if (acb.rc !== VsamRc.done && !quiet) {
      yield* this.context.report(4, ...vsamMessages('OPEN', acb.error, name, acb.reason));
    }
    return acb;
  }

  /** After reading all of a cluster: warns, and returns true, if the share options have let a writer in. */
  *warnIfWritten({ rc, attributes }: Acb): Svc<boolean> {
    const { name, data: before } = attributes.cluster;
    const catalog = yield* this.vse.catalog.open(attributes.catalog);
    const now = (yield* catalog.locate(name))?.cluster.data ?? before;
    // OPEN warns of an open indicator that no running program stands behind.
    const unattended = rc === VsamRc.done ? 0 : before.openForOutput;
    const written =
      Math.max(before.openForOutput, now.openForOutput) > unattended ||
      CHANGE_COUNTS.some((count) => now.statistics[count] !== before.statistics[count]);
    if (written) yield* this.context.report(4, MESSAGES.writtenMeanwhile({ name }));
    return written;
  }

  *samInput(spec: FileSpec): Svc<SamInput> {
    return yield* this.sam(spec, this.vse.sam.openInput(spec));
  }

  *samOutput(spec: FileSpec): Svc<SamOutput> {
    return yield* this.sam(spec, this.vse.sam.openOutput(spec));
  }

  /** The sequential file that INFILE or OUTFILE describes. */
  specOf(file: Arguments, direction: 'input' | 'output'): FileSpec {
    const filename = file.values[0].text;
    const { medium, ...spec } = environmentOf(file.get('ENVIRONMENT'));
    const label = this.vse.label(filename);
    const tape = spec.labels === 'NO' || (label ? label.kind === 'TLBL' : medium === 'tape' && direction === 'input');
    if (!label && !tape) throw openFailure(filename, MESSAGES.noLabel({ filename }));
    if (medium && tape !== (medium === 'tape')) {
      const reason = `THE FILE IS ON ${tape ? 'TAPE' : 'DISK'}`;
      throw openFailure(filename, MESSAGES.unsuitable({ keyword: 'PRIMEDATADEVICE', name: filename, reason }));
    }
    return { ...spec, filename, unit: !tape ? undefined : direction === 'input' ? INPUT_TAPE : OUTPUT_TAPE };
  }

  /** The file id, if there is one. */
  nameOf(file: VsamFileName): string {
    if (typeof file === 'string') return this.vse.label(file)?.fileId ?? file;
    return 'entry' in file ? file.entry : (file.fileId ?? file.filename);
  }

  *close(file: Acb | SamInput | SamOutput): Svc {
    this.open.splice(this.open.indexOf(file), 1);
    if (!('attributes' in file)) return yield* file.close();
    const { name } = file.attributes;
    if ((yield* this.vse.vsam.close(file)) > VsamRc.warning) {
      throw new CommandFailure(vsamMessages('CLOSE', file.error, name, file.reason));
    }
  }

  closeLatest(): Svc {
    return this.close(this.open[this.open.length - 1]);
  }

  private *closeAfterFailure(): Svc {
    try {
      yield* this.closeLatest();
    } catch (error) {
      // The failure that led here is the one to report.
      if (!(error instanceof CommandFailure || error instanceof SamError)) throw error;
    }
  }

  private *sam<File extends SamInput | SamOutput>({ filename = '' }: FileSpec, opening: Svc<File>): Svc<File> {
    try {
      const file = yield* opening;
      this.open.push(file);
      return file;
    } catch (error) {
      throw error instanceof SamError ? openFailure(this.nameOf(filename), error.message) : error;
    }
  }
}
