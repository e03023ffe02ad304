// Writes the blocks of a tape file, labelled or not, and goes on to another volume at the end-of-tape marker.
import { hasExpired, julianDate } from '../../machine/calendar.js';
import { NAMES } from '../../machine/codepage.js';
import { zeroPadded } from '../../machine/digits.js';
import type { Area } from '../../machine/storage.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import {
  buildTapeLabel,
  dateText,
  expiryOf,
  isDummyHeader,
  type Label1,
  type Label2,
  MILLION,
  TAPE_LABEL_BYTES,
  TAPE_LABEL1,
  TAPE_LABEL2,
  TAPE_VOL1,
  tapeLabelId,
  TAPEMARKS_PER_FILE,
} from './labels.js';
import { TAPE_MESSAGES } from './messages.js';
import { TapeFile, type TapeFileSpec } from './tape-file.js';
import type { Tape } from './tape.js';

/** Makes an empty labelled volume of the tape, and rewinds it. */
export function* initializeTape(task: Task, tape: Tape, volser: string, owner?: string): Svc {
  yield* tape.control(task, 'REW');
  yield* tape.write(task, buildTapeLabel(TAPE_VOL1, { id: 'VOL1', volser, owner }));
  yield* tape.write(task, NAMES.encode('HDR1'.padEnd(TAPE_LABEL_BYTES, '0')));
  yield* tape.control(task, 'WTM');
  yield* tape.control(task, 'REW');
}

export class TapeOutput extends TapeFile {
  private readonly labelled: boolean;
  private header: Partial<Label1> = {};
  private volumeFull = false;

  /** `description` is for the second label of each group. */
  constructor(
    drive: Tape,
    spec: TapeFileSpec,
    private readonly description: Partial<Label2>,
  ) {
    super(drive, spec);
    this.labelled = (spec.labels ?? (spec.label && 'STD')) === 'STD';
    if (this.labelled && !spec.label) throw new SamError(TAPE_MESSAGES.noTapeLabel({ file: this.name }));
  }

  *write(task: Task, area: Area, length: number): Svc {
    if (this.volumeFull) {
      yield* this.endData(task, 'EOV');
      yield* this.tape.save(task);
      yield* this.nextVolume(task);
    }
    this.volumeFull = yield* this.tape.writeFrom(task, area.address, length);
    this.blocks++;
  }

  /** Without a rewind, the tape is left where the next file belongs. */
  *close(task: Task, complete: boolean): Svc {
    try {
      if (!complete) return;
      yield* this.endData(task, 'EOF');
      yield* this.tape.control(task, 'WTM');
      yield* this.tape.control(task, 'BSR');
      yield* this.finishMotion(task);
      yield* this.tape.save(task);
    } finally {
      yield* this.release(task);
    }
  }

  protected *startVolume(task: Task): Svc {
    const { tape, labelled } = this;
    if (!labelled) {
      const { volser } = tape.unit.device;
      if (!tape.atLoadPoint || volser === undefined) return;
      return void (yield* this.question(task, TAPE_MESSAGES.labelledOutput({ file: this.name, volser })));
    }
    const continued = this.volumesOpened > 1;
    const { label } = this.spec;
    const volser = tape.atLoadPoint ? yield* this.passVolumeLabel(task) : (tape.unit.device.volser ?? '');
    const fileSequence = continued ? 1 : yield* this.passEarlierFiles(task);
    const old = yield* this.peekHeader(task);
    if (!continued && (yield* this.extend(task, old))) return;
    if (continued && old && isEarlierPart(old, this.header)) {
      yield* this.question(
        task,
        TAPE_MESSAGES.earlierPart({ file: this.name, volser, sequence: old.volumeSequence ?? 1 }),
      );
    } else if (old?.expires && !hasExpired(old.expires, task.clock.timeOfDay)) {
      const values = { file: this.name, fileId: old.fileId, expires: dateText(old.expires) ?? '' };
      yield* this.question(task, TAPE_MESSAGES.unexpired(values));
    }
    const today = task.partition.jobDateMillis ?? task.clock.timeOfDay;
    this.header = continued
      ? { ...this.header, volumeSequence: (this.header.volumeSequence ?? 1) + 1 }
      : {
          fileId: label?.fileId ?? label?.filename,
          volser,
          volumeSequence: label?.volumeSequence ?? 1,
          fileSequence,
          generation: label?.generation,
          version: label?.version,
          created: julianDate(today),
          expires: expiryOf(label ?? {}, today, 0),
          security: 0,
          systemCode: 'IBMDOSVS',
        };
    yield* this.writeLabels(task, 'HDR');
  }

  /** Checks the volume label, or writes one on a blank tape. Returns the volume serial number. */
  private *passVolumeLabel(task: Task): Svc<string> {
    const { tape } = this;
    let block = yield* tape.read(task);
    if (tapeLabelId(block) === 'VOL1') {
      const found = TAPE_VOL1.volser.get(block as Buffer);
      yield* this.checkVolser(task, found);
      return found;
    }
    while (block === 'tapemark') block = yield* tape.read(task);
    const volser =
      block === 'end'
        ? this.serialForBlankTape()
        : yield* this.question(task, TAPE_MESSAGES.noVolumeLabel({ file: this.name }), '(?!IGNORE)[A-Z0-9@#$]{6}');
    yield* tape.control(task, 'REW');
    yield* tape.write(task, buildTapeLabel(TAPE_VOL1, { id: 'VOL1', volser }));
    return volser;
  }

  /** Further volumes count up from the first: TAPE01, TAPE02. */
  private serialForBlankTape(): string {
    if (this.volumesOpened === 1) return this.spec.label?.volser ?? `T${this.tape.unit.cuu}01`;
    const first = this.header.volser ?? '';
    const number = Number(/\d{1,2}$/.exec(first)?.[0] ?? 1) + this.volumesOpened - 1;
    return first.replace(/\d{1,2}$/, '').slice(0, 4) + zeroPadded(number % 100, 2);
  }

  /** Moves on to the file that the TLBL statement numbers, and returns the number of the file that is next. */
  private *passEarlierFiles(task: Task): Svc<number> {
    const next = 1 + Math.floor((this.tape.unit.device.position?.file ?? 0) / TAPEMARKS_PER_FILE);
    const wanted = this.spec.label?.fileSequence ?? next;
    if (wanted < next) throw new SamError(TAPE_MESSAGES.noHeader({ file: this.name, sequence: wanted }));
    for (let sequence = next; sequence < wanted; sequence++) {
      const present = yield* this.peekHeader(task);
      if (present && (yield* this.tape.control(task, 'FSF', TAPEMARKS_PER_FILE)) === 'done') continue;
      throw new SamError(TAPE_MESSAGES.noHeader({ file: this.name, sequence }));
    }
    return wanted;
  }

  /** The header label of the file that starts here, if one does. */
  private *peekHeader(task: Task): Svc<Label1 | undefined> {
    const block = yield* this.tape.read(task);
    const header = tapeLabelId(block) === 'HDR1' ? TAPE_LABEL1.read(block as Buffer) : undefined;
    if (block !== 'end') yield* this.tape.control(task, 'BSR');
    return header && !isDummyHeader(header) ? header : undefined;
  }

  /** DISP=OLD, and DISP=MOD if the file is there: positions the tape behind its last block. */
  private *extend(task: Task, old: Label1 | undefined): Svc<boolean> {
    const { disposition = 'NEW', fileId, filename } = this.spec.label ?? {};
    const refuse = (cause: string): SamError => new SamError(TAPE_MESSAGES.cannotExtend({ file: this.name, cause }));
    const present = old !== undefined && old.fileId === (fileId ?? filename);
    if (disposition === 'OLD' && !present) throw refuse(`${fileId ?? filename} IS NOT AT THIS PLACE ON THE TAPE`);
    if (disposition === 'NEW' || !present) return false;
    const { second } = yield* this.readLabels(task);
    if (second && !fitsInto(this.description, second)) {
      const { recordFormat, blockAttribute, recordBytes } = second;
      const format = recordFormat + blockAttribute.replace('R', 'BS');
      throw refuse(`IT HAS FORMAT ${format}, RECORD LENGTH ${recordBytes}, BLOCK SIZE ${blockBytesOf(second)}`);
    }
    yield* this.tape.control(task, 'FSF');
    const trailer = yield* this.tape.read(task);
    if (tapeLabelId(trailer) !== 'EOF1') throw refuse('NO EOF1 LABEL FOLLOWS ITS DATA');
    const { blocks = 0, millionsOfBlocks = 0 } = TAPE_LABEL1.read(trailer as Buffer);
    this.blocks = millionsOfBlocks * MILLION + blocks;
    this.header = old;
    Object.assign(this.description, second);
    yield* this.tape.control(task, 'BSF');
    return true;
  }

  private *endData(task: Task, kind: 'EOF' | 'EOV'): Svc {
    yield* this.tape.control(task, 'WTM');
    if (this.labelled) yield* this.writeLabels(task, kind);
  }

  private *writeLabels(task: Task, kind: 'HDR' | 'EOF' | 'EOV'): Svc {
    const { tape, blocks } = this;
    const { jobName, phase = task.name } = task.partition;
    const millionsOfBlocks = kind === 'HDR' ? undefined : Math.floor(blocks / MILLION);
    yield* tape.write(task, buildTapeLabel(TAPE_LABEL1, { ...this.header, id: `${kind}1`, blocks, millionsOfBlocks }));
    const origin = { volumeSwitched: this.volumesOpened > 1 ? 1 : 0, jobAndStep: `${jobName.padEnd(8)}/${phase}` };
    yield* tape.write(task, buildTapeLabel(TAPE_LABEL2, { ...this.description, ...origin, id: `${kind}2` }));
    yield* tape.control(task, 'WTM');
  }
}

const blockBytesOf = ({ blockBytes, largeBlockBytes }: Partial<Label2>): number => blockBytes || (largeBlockBytes ?? 0);
const isSpanned = ({ blockAttribute = '' }: Partial<Label2>): boolean => /[SR]/.test(blockAttribute);

/** Whether a header label that was found is that of a volume of the file up to the `latest` one. */
function isEarlierPart(found: Label1, latest: Partial<Label1>): boolean {
  const sameFile = found.fileId === latest.fileId && found.volser === latest.volser;
  const sameDay = dateText(found.created) === dateText(latest.created);
  return sameFile && sameDay && (found.volumeSequence ?? 1) <= (latest.volumeSequence ?? 1);
}

/** Whether the label of a file is still true when blocks of the other description are added. */
function fitsInto(added: Partial<Label2>, file: Label2): boolean {
  const length = added.recordBytes ?? 0;
  const limit = file.recordBytes ?? 0;
  if (added.recordFormat !== file.recordFormat || blockBytesOf(added) > blockBytesOf(file)) return false;
  return file.recordFormat === 'F' ? length === limit : length <= limit && (isSpanned(file) || !isSpanned(added));
}
