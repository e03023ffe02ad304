// OPEN for sequential files: finds the device from the label and the logical unit, and joins it to GET or PUT.
import { CARD_COLUMNS } from '../../machine/host-text.js';
import { LONGEST_TAPE_BLOCK } from '../../machine/tape/chunks.js';
import { type GetvisOptions, requireStorage } from '../../supervisor/getvis.js';
import { assignedUnit } from '../../supervisor/io/excp.js';
import { isLogicalUnit } from '../../supervisor/io/logical-units.js';
import { type DiskUnit, parseCuu } from '../../supervisor/io/units.js';
import type { DiskLabel, Label } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import type { TapeFile, TapeFileSpec } from '../tape/tape-file.js';
import { TapeInput } from '../tape/tape-input.js';
import { TapeOutput } from '../tape/tape-output.js';
import { Tape } from '../tape/tape.js';
import { DiskInput } from './disk-input.js';
import { DiskOutput } from './disk-output.js';
import { blockLimits, fileVolume } from './disk-volumes.js';
import type { OutputSpace } from './extent-io.js';
import { ciSizeFrom } from './fba-extent.js';
import type { BlockSink, BlockSource, FileSpec, InputFile, OutputFile, RecordFormat, WorkFile } from './file.js';
import { FreeSpace } from './free-space.js';
import { LabelledSpace } from './labelled-space.js';
import { SAM_MESSAGES } from './messages.js';
import { OpenInputs, type PlacedSource } from './open-inputs.js';
import {
  formatInTapeLabel,
  inputFormat,
  outputFormat,
  PORTABLE_BLOCK_BYTES,
  tapeLabelFields,
} from './record-format.js';
import { RecordReader } from './record-reader.js';
import { RecordWriter } from './record-writer.js';
import { cardSource, lineSink, LONGEST_PRINT_LINE } from './unit-record-file.js';
import { DiskWorkFile } from './work-file.js';

const TAPE_LIMITS = { preferred: PORTABLE_BLOCK_BYTES, longest: LONGEST_TAPE_BLOCK };

export interface OpenOptions {
  /** The file outlives the step: its buffers are in the SVA, and only `close` closes it. */
  readonly lasting?: boolean;
}

type Target =
  | { readonly device: 'disk'; readonly label: DiskLabel }
  | { readonly device: 'tape' | 'reader' | 'punch' | 'printer' | 'ignored'; readonly unit: string };

export function labelOf(task: Task, { label, filename }: FileSpec): Label | undefined {
  return label ?? (filename === undefined ? undefined : task.system.labels.find(task.partition, filename));
}

export function* openInput(task: Task, spec: FileSpec, options: OpenOptions = {}): Svc<InputFile> {
  const target = targetOf(task, spec);
  const storage = storageFor(options);
  if (target.device !== 'disk' && target.device !== 'tape') {
    return yield* readFrom(task, cardSource(nameOf(spec), target.unit, target.device === 'ignored'), spec, options);
  }
  const source = yield* target.device === 'disk'
    ? DiskInput.open(task, target.label, spec.unit, storage)
    : tapeSource(task, target.unit, spec, storage);
  if (!options.lasting) task.partition.component(OpenInputs).protect(source);
  return yield* readFrom(task, source, spec, options);
}

export function* openOutput(task: Task, spec: FileSpec, options: OpenOptions = {}): Svc<OutputFile> {
  const target = targetOf(task, spec);
  if (target.device === 'disk') {
    const { label } = target;
    const space = yield* LabelledSpace.open(task, label, spec.unit);
    const blocked = spec.recfm === undefined ? spec.recordBytes !== undefined : spec.recfm.includes('B');
    const given = { ...spec, blockBytes: (blocked ? label.blockSize : undefined) ?? spec.blockBytes };
    return yield* diskOutput(task, space, given, options, label.ciSize && ciSizeFrom(label.ciSize));
  }
  const name = nameOf(spec);
  if (target.device === 'tape') {
    const format = outputFormat(name, spec, TAPE_LIMITS);
    const make = (drive: Tape, file: TapeFileSpec): TapeOutput => {
      for (const unit of drive.drives(task)) task.partition.component(OpenInputs).refuseOverwriting(name, unit);
      return new TapeOutput(drive, file, tapeLabelFields(format));
    };
    return yield* writeTo(
      task,
      yield* openTapeFile(task, target.unit, spec, storageFor(options), make),
      format,
      options,
    );
  }
  if (target.device === 'ignored') {
    return yield* writeTo(task, lineSink(name, target.unit, 'ignored'), outputFormat(name, spec, TAPE_LIMITS), options);
  }
  const device = target.device === 'punch' ? 'punch' : 'printer';
  const longest = device === 'punch' ? CARD_COLUMNS : LONGEST_PRINT_LINE;
  const format = { recfm: 'U', recordBytes: longest, blockBytes: longest } as const;
  return yield* writeTo(task, lineSink(name, target.unit, device), format, options);
}

export function* openWork(task: Task, spec: FileSpec & { readonly blockBytes: number }): Svc<WorkFile> {
  const target = targetOf(task, spec);
  if (target.device !== 'disk') {
    throw new SamError(SAM_MESSAGES.noUnit({ file: nameOf(spec), cause: 'A WORK FILE MUST BE ON DISK' }));
  }
  return closedAtEnd(task, yield* DiskWorkFile.open(task, target.label, spec.unit, spec.blockBytes));
}

/** Opens a disk file without a DLBL. */
export function openDiskFile(
  task: Task,
  unit: DiskUnit,
  fileId: string,
  format: Partial<RecordFormat> = {},
): Svc<InputFile> {
  const label = { kind: 'DLBL', code: 'SD', filename: '', fileId, extents: [] } as const;
  return openInput(task, { ...format, unit: unit.cuu, label });
}

/** Writes a file into free space. Only `close` labels it, in place of an older one; until then the VTOC is as it was. */
export function* createDiskFile(
  task: Task,
  unit: DiskUnit,
  fileId: string,
  format: Partial<RecordFormat>,
): Svc<OutputFile> {
  const space = yield* FreeSpace.open(task, fileVolume(fileId, unit), fileId);
  return yield* diskOutput(task, space, format, {}, undefined, 'abandon');
}

/** Puts GET on top of an open source, which is closed if that fails. */
export function* readFrom(
  task: Task,
  source: BlockSource,
  given: Partial<RecordFormat>,
  options: OpenOptions = {},
): Svc<InputFile> {
  try {
    const format = inputFormat(source.name, given, source.labelled, source.longestBlock);
    const reader = new RecordReader(source, format, storageFor(options));
    return options.lasting ? reader : closedAtEnd(task, reader);
  } catch (error) {
    yield* source.close(task);
    throw error;
  }
}

/** Puts PUT on top of an open sink, which is closed if that fails. */
export function* writeTo(
  task: Task,
  sink: BlockSink,
  format: RecordFormat,
  options: OpenOptions = {},
  atEnd: 'close' | 'abandon' = 'close',
): Svc<OutputFile> {
  try {
    const writer = new RecordWriter(sink, format, requireStorage(task, format.blockBytes, storageFor(options)));
    return options.lasting ? writer : closedAtEnd(task, writer, () => writer[atEnd](task));
  } catch (error) {
    yield* sink.close(task, false);
    throw error;
  }
}

function closedAtEnd<File extends { close(task: Task): Svc }>(
  task: Task,
  file: File,
  end = () => file.close(task),
): File {
  const withdraw = task.atEnd(end);
  const close = file.close.bind(file);
  file.close = (closer) => {
    withdraw();
    return close(closer);
  };
  return file;
}

const storageFor = ({ lasting }: OpenOptions): GetvisOptions => ({ sva: lasting });
const nameOf = ({ filename = '', unit = '' }: FileSpec): string => `${filename} ${unit}`.trim();

/** A DLBL statement counts unless the unit that it leaves to the program is not a disk. */
function targetOf(task: Task, spec: FileSpec): Target {
  const label = labelOf(task, spec);
  const disk = label?.kind === 'DLBL' && spec.labels !== 'NO' ? label : undefined;
  const unit = disk?.extents[0]?.logicalUnit ?? spec.unit;
  const logical = unit !== undefined && isLogicalUnit(unit);
  const assignment = logical ? task.partition.units.get(unit) : task.system.units.at(parseCuu(unit ?? '') ?? -1);
  const kind = typeof assignment === 'object' ? assignment.device.deviceClass : assignment;
  const file = nameOf(spec);
  if (unit !== undefined) {
    if (kind === 'IGN') return { device: 'ignored', unit };
    if (logical && !disk && task.partition.units.redirected.has(unit)) {
      return { device: unit === 'SYSPCH' ? 'punch' : 'printer', unit };
    }
    if (kind === 'tape' || (label?.kind === 'TLBL' && kind !== 'reader' && kind !== 'punch' && kind !== 'printer')) {
      return { device: 'tape', unit };
    }
    if (logical && (kind === 'reader' || kind === 'punch' || kind === 'printer')) return { device: kind, unit };
  }
  if (disk && disk.code !== 'SD' && disk.code !== 'DA') {
    throw new SamError(SAM_MESSAGES.notSequential({ file, cause: `ITS DLBL STATEMENT SAYS ${disk.code}` }));
  }
  if (disk) return { device: 'disk', label: disk };
  if (label?.kind === 'TLBL') {
    throw new SamError(SAM_MESSAGES.noUnit({ file, cause: 'THE PROGRAM NAMES NO TAPE DRIVE' }));
  }
  if (logical && (spec.filename === undefined || spec.labels === 'NO')) assignedUnit(task, unit);
  throw new SamError(SAM_MESSAGES.noLabel({ file }));
}

function* openTapeFile<File extends TapeFile>(
  task: Task,
  unit: string,
  spec: FileSpec,
  storage: GetvisOptions,
  make: (drive: Tape, spec: TapeFileSpec) => File,
): Svc<File> {
  const label = labelOf(task, spec);
  const drive = yield* Tape.open(task, unit, storage);
  try {
    const file = make(drive, { ...spec, label: label?.kind === 'TLBL' ? label : undefined, storage });
    yield* file.open(task);
    return file;
  } catch (error) {
    yield* drive.release(task);
    throw error;
  }
}

function* tapeSource(task: Task, unit: string, spec: FileSpec, storage: GetvisOptions): Svc<PlacedSource> {
  const file = yield* openTapeFile(task, unit, spec, storage, (drive, fileSpec) => new TapeInput(drive, fileSpec));
  return Object.assign(file, { labelled: formatInTapeLabel(file.description), longestBlock: LONGEST_TAPE_BLOCK });
}

function* diskOutput(
  task: Task,
  space: OutputSpace,
  given: Partial<RecordFormat>,
  options: OpenOptions,
  ciSize?: number,
  atEnd?: 'abandon',
): Svc<OutputFile> {
  const format = outputFormat(space.volume.name, given, blockLimits(space.volume.unit, ciSize));
  const sink = new DiskOutput(task, space, format, storageFor(options), ciSize);
  const writer = yield* writeTo(task, sink, format, options, atEnd);
  try {
    yield* sink.open(task);
    return writer;
  } catch (error) {
    yield* writer.abandon(task);
    throw error;
  }
}
