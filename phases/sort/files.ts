// SORT's input and output files: sequential on disk or tape, or VSAM. Records pass without their descriptors.
import {
  type Acb,
  type AcbOptions,
  Feedback,
  type FileSpec,
  hex,
  type Macros,
  type SamInput,
  type SamOutput,
  type Svc,
  VsamRc,
} from '../../src/api/index.js';
import { MESSAGES } from './messages.js';
import type { FilePlan, Plan } from './plan.js';
import { SortFailure } from './source.js';

export type Reader = Pick<SamInput, 'locate' | 'record' | 'close'>;
export type Writer = Pick<SamOutput, 'close'> & { put(bytes: Buffer, start: number, end: number): Svc };

/** Enough for read-ahead of a few tracks at a time. */
const VSAM_BUFFERS = 24;

/** Finds a missing label before any time is spent, or any file is touched. */
export function requireLabel(vse: Macros, { filename, vsam, unlabeled, logicalUnit }: FilePlan): void {
  const label = vse.label(filename);
  const { deviceClass = 'disk' } = vse.disk.device(logicalUnit) ?? {};
  if (vsam && !(label?.kind === 'DLBL' && label.code === 'VSAM')) {
    throw new SortFailure(MESSAGES.noLabel({ statement: 'VSAM DLBL', filename }));
  }
  if (!label && !unlabeled && !['reader', 'punch', 'printer'].includes(deviceClass)) {
    throw new SortFailure(MESSAGES.noLabel({ statement: 'DLBL OR TLBL', filename }));
  }
}

/** What all the names of a VSAM file have in common, be they of its paths, its components or its catalog. */
function* sphereOf(vse: Macros, filename: string): Svc<string | undefined> {
  const label = vse.label(filename);
  if (label?.kind !== 'DLBL' || label.code !== 'VSAM') return undefined;
  const catalog = yield* vse.catalog.openFor(filename);
  const located = yield* catalog.locate(label.fileId ?? filename);
  return located && `${located.base.name} ${catalog.name}`;
}

/**
 * Work files, and the output of a merge or a copy, are written while input is read, and must not be an input file.
 * This is for VSAM files. A sequential file is guarded by being open: see `opensEarly`.
 */
export function* requireDistinct(vse: Macros, { operation, inputs, output, workFilenames }: Plan): Svc {
  const sorts = operation === 'SORT';
  for (const written of sorts ? workFilenames : [output.filename]) {
    const sphere = yield* sphereOf(vse, written);
    for (const { filename } of sphere === undefined ? [] : inputs) {
      if ((yield* sphereOf(vse, filename)) !== sphere) continue;
      throw new SortFailure(MESSAGES.sameFile({ filename, role: sorts ? 'A WORK' : 'THE OUTPUT', operation }));
    }
  }
}

/** A sequential disk file is opened before its turn, so that no output or work file can take its name or its extents. */
export function opensEarly(vse: Macros, { filename, logicalUnit, unlabeled }: FilePlan): boolean {
  const label = vse.label(filename);
  if (label?.kind !== 'DLBL' || label.code === 'VSAM' || unlabeled) return false;
  return vse.disk.device(label.extents[0]?.logicalUnit ?? logicalUnit)?.deviceClass !== 'tape';
}

/** A cluster is read and written through VSAM even if the statements do not say so. A SAM ESDS is not, unless they do. */
function* isVsam(vse: Macros, { filename, vsam }: FilePlan): Svc<boolean> {
  const label = vse.label(filename);
  if (vsam || label?.kind !== 'DLBL' || label.code !== 'VSAM') return vsam !== undefined;
  const located = yield* (yield* vse.catalog.openFor(filename)).locate(label.fileId ?? filename);
  return located !== undefined && located.cluster.attributes.samFormat === undefined;
}

function specOf(file: FilePlan): FileSpec {
  const { filename, logicalUnit, variable, spanned, recordLength, blockSize, open, close } = file;
  return {
    filename,
    unit: logicalUnit,
    recfm: !variable ? 'FB' : spanned ? 'VBS' : 'VB',
    recordBytes: recordLength,
    blockBytes: blockSize,
    labels: file.unlabeled ? 'NO' : undefined,
    volumes: file.volumes,
    rewind: open === 'NORWD' || close === 'NORWD' ? 'NOREWIND' : close === 'UNLD' ? 'UNLOAD' : 'REWIND',
  };
}

function failure(request: string, { filename }: FilePlan, code: number, meaning: string): SortFailure {
  return new SortFailure(MESSAGES.vsamError({ request, filename, code: hex(code, 2), meaning }));
}

function* openVsam(vse: Macros, file: FilePlan, options: AcbOptions): Svc<Acb> {
  const acb = yield* vse.vsam.open(file.filename, { ...options, bufnd: VSAM_BUFFERS });
  if (!acb.isOpen || (acb.rc !== 0 && !file.tolerant)) throw failure('OPEN', file, acb.error, acb.reason);
  return acb;
}

function* closeVsam(vse: Macros, file: FilePlan, acb: Acb): Svc {
  if ((yield* vse.vsam.close(acb)) > VsamRc.warning) throw failure('CLOSE', file, acb.error, acb.reason);
}

export function* openInput(vse: Macros, file: FilePlan): Svc<Reader> {
  if (!(yield* isVsam(vse, file))) return yield* vse.sam.openInput(specOf(file));
  const acb = yield* openVsam(vse, file, {});
  const rpl = vse.vsam.rpl(acb);
  const record = { bytes: rpl.area, start: 0, end: 0 };
  return {
    record,
    *locate() {
      const rc = yield* rpl.get();
      if (rc === VsamRc.logicalError && rpl.feedback === Feedback.endOfFile) return false;
      if (rc !== VsamRc.done) throw failure('GET', file, rpl.feedback, rpl.reason);
      record.end = rpl.length;
      return true;
    },
    close: () => closeVsam(vse, file, acb),
  };
}

export function* openOutput(vse: Macros, file: FilePlan): Svc<Writer> {
  if (!(yield* isVsam(vse, file))) return yield* vse.sam.openOutput(specOf(file));
  const acb = yield* openVsam(vse, file, { output: true, reset: file.reuse });
  const rpl = vse.vsam.rpl(acb);
  let number = 0;
  return {
    *put(bytes, start, end) {
      number++;
      if ((yield* rpl.put(bytes.subarray(start, end))) === VsamRc.done) return;
      throw failure('PUT', file, rpl.feedback, `RECORD ${number}: ${rpl.reason}`);
    },
    close: () => closeVsam(vse, file, acb),
  };
}

/** Before OPEN, which may empty the cluster. */
export function* requireOrganization(vse: Macros, { filename, vsam: stated }: FilePlan): Svc {
  if (typeof stated !== 'string') return;
  const located = yield* (yield* vse.catalog.openFor(filename)).locate(vse.label(filename)?.fileId ?? filename);
  const actual = located?.cluster.attributes.organization ?? stated;
  if (actual !== stated && !(actual === 'VRDS' && stated === 'RRDS')) {
    throw new SortFailure(MESSAGES.wrongOrganization({ stated, filename, actual }));
  }
}
