// SAM files in VSAM space (SAM ESDS): each block is a VSAM record. VSAM defines, resets and deletes the file as its
// DLBL statement says.
import { SamError } from '../../access/sam-error.js';
import type {
  BlockSink,
  BlockSource,
  FileSpec,
  InputFile,
  OutputFile,
  Recfm,
  WorkFile,
} from '../../access/sam/file.js';
import { SAM_MESSAGES } from '../../access/sam/messages.js';
import { readFrom, writeTo } from '../../access/sam/open.js';
import { outputFormat } from '../../access/sam/record-format.js';
import { hex } from '../../machine/digits.js';
import type { DiskLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { SamFormat } from '../../vsam/catalog/entries.js';
import { Feedback, VsamRc } from '../../vsam/codes.js';
import { RECORD_OVERHEAD } from '../../vsam/format/control-interval.js';
import type { Acb, AcbOptions, Rpl } from '../../vsam/interface.js';
import { VsamMacros } from '../vsam/macros.js';

const SAM_FORMATS: readonly (readonly [Recfm, SamFormat])[] = [
  ['F', 'FIXUNB'],
  ['FB', 'FIXBLK'],
  ['V', 'VARUNB'],
  ['VB', 'VARBLK'],
  ['U', 'UNDEF'],
];
const LIMITS = { preferred: 8192 - RECORD_OVERHEAD, longest: 32768 - RECORD_OVERHEAD };

/** An open ACB whose failures are SamErrors. */
class ManagedFile {
  private closed = false;
  private withdraw: (() => void) | undefined;

  private constructor(
    private readonly vsam: VsamMacros,
    readonly acb: Acb,
  ) {}

  static *open(task: Task, label: DiskLabel, options: AcbOptions): Svc<ManagedFile> {
    const vsam = task.component(VsamMacros);
    const file = new ManagedFile(vsam, yield* vsam.open(label, options));
    if (!file.acb.isOpen) throw file.fault(`OPEN ERROR X'${hex(file.acb.error, 2)}': ${file.acb.reason}`);
    return file;
  }

  /** After a cancel it is VSAM that closes the file, so that the abnormal disposition of its DLBL statement applies. */
  guard<File>(task: Task, file: File): File {
    const leaveOpen = (): void => void (this.closed = true);
    this.withdraw = task.atEnd(function* (cancel) {
      if (cancel) leaveOpen();
    });
    return file;
  }

  rpl(): Rpl {
    return this.vsam.rpl(this.acb);
  }

  check(rpl: Rpl, rc: number): void {
    if (rc !== VsamRc.done) throw this.fault(`RC=${rc} FEEDBACK X'${hex(rpl.feedback, 2)}': ${rpl.reason}`);
  }

  *endLoad(): Svc {
    if (this.acb.loading) this.checkClose(yield* this.vsam.tclose(this.acb));
  }

  *close(): Svc {
    if (this.closed) return;
    this.closed = true;
    this.withdraw?.();
    this.checkClose(yield* this.vsam.close(this.acb));
  }

  fault(cause: string): SamError {
    return new SamError(SAM_MESSAGES.managedFile({ file: this.acb.filename, cause }));
  }

  private checkClose(rc: number): void {
    if (rc > VsamRc.warning) throw this.fault(`CLOSE ERROR X'${hex(this.acb.error, 2)}': ${this.acb.reason}`);
  }
}

export function* openManagedInput(task: Task, label: DiskLabel, spec: FileSpec): Svc<InputFile> {
  const file = yield* ManagedFile.open(task, label, { sam: true });
  const { cluster, maximumRecordBytes } = file.acb.attributes;
  const recfm = SAM_FORMATS.find(([, name]) => name === cluster.attributes.samFormat)?.[0];
  const recordBytes = (recfm?.[0] === 'F' && cluster.attributes.samRecordBytes) || undefined;
  const rpl = file.rpl();
  const source: BlockSource = {
    device: 'vsam',
    name: label.filename,
    labelled: { recfm, recordBytes, blockBytes: maximumRecordBytes },
    longestBlock: maximumRecordBytes,
    *read(): Svc<Buffer | undefined> {
      const rc = yield* rpl.get();
      if (rc === VsamRc.logicalError && rpl.feedback === Feedback.endOfFile) return undefined;
      file.check(rpl, rc);
      return rpl.record;
    },
    close: () => file.close(),
  };
  return file.guard(task, yield* readFrom(task, source, spec));
}

export function* openManagedOutput(task: Task, label: DiskLabel, spec: FileSpec): Svc<OutputFile> {
  const name = label.filename;
  const wanted = outputFormat(name, spec, LIMITS);
  const samFormat = SAM_FORMATS.find(([recfm]) => recfm === wanted.recfm)?.[1];
  if (!samFormat) {
    throw new SamError(SAM_MESSAGES.badFormat({ file: name, cause: 'A FILE IN VSAM SPACE IS NOT SPANNED' }));
  }
  const sam = { samFormat, samRecordBytes: wanted.recordBytes, blockBytes: wanted.blockBytes, ciBytes: label.ciSize };
  const file = yield* ManagedFile.open(task, label, { output: true, sam });
  const longest = file.acb.attributes.maximumRecordBytes;
  const rpl = file.rpl();
  const sink: BlockSink = {
    device: 'vsam',
    name,
    *write(_, { bytes }, length): Svc {
      file.check(rpl, yield* rpl.put(bytes.subarray(0, length)));
    },
    close: () => file.close(),
  };
  // A file that was defined before may take shorter blocks than a new one would.
  const format = longest < wanted.blockBytes ? outputFormat(name, spec, { preferred: longest, longest }) : wanted;
  return file.guard(task, yield* writeTo(task, sink, format));
}

export function* openManagedWork(task: Task, label: DiskLabel, wantedBytes: number): Svc<WorkFile> {
  const bytes = Math.min(wantedBytes, LIMITS.longest);
  const temporary = { ...label, disposition: label.disposition ?? ({ open: 'NEW', close: 'DELETE' } as const) };
  const sam = { samFormat: 'FIXUNB', samRecordBytes: bytes, blockBytes: bytes } as const;
  const file = yield* ManagedFile.open(task, temporary, { output: true, strings: 2, sam });
  const block = Buffer.alloc(Math.min(bytes, file.acb.attributes.maximumRecordBytes));
  const writer = file.rpl();
  const reader = file.rpl();
  let appended = false;
  return {
    blockBytes: block.length,
    *append(_, content): Svc<number> {
      block.set(content);
      file.check(writer, yield* writer.put(block));
      appended = true;
      return writer.rba;
    },
    *read(_, rba): Svc<Buffer> {
      yield* file.endLoad();
      if (appended) file.check(writer, yield* writer.endRequest());
      appended = false;
      file.check(reader, yield* reader.get({ rba }));
      return reader.record;
    },
    close: () => file.close(),
  };
}
