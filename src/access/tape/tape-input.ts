// Reads the blocks of a tape file, labelled or not, over all its volumes.
import type { Unit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import {
  dateText,
  isDummyHeader,
  type Label1,
  type Label2,
  MILLION,
  TAPE_VOL1,
  tapeLabelId,
  TAPEMARKS_PER_FILE,
} from './labels.js';
import { decide, TAPE_MESSAGES } from './messages.js';
import { type LabelGroup, TapeFile } from './tape-file.js';

export class TapeInput extends TapeFile {
  /** The second header label, if the file has one. */
  description: Label2 | undefined;
  /** Absent if the file is unlabelled. */
  private header: Label1 | undefined;
  private ended = false;
  /** Within the file's data, and not at a fault. */
  private positioned = true;

  stillNeeds(unit: Unit): boolean {
    return !this.ended && this.drives.some((drive) => drive === unit);
  }

  *read(task: Task): Svc<Buffer | undefined> {
    while (!this.ended) {
      this.positioned = false;
      const block = yield* this.tape.read(task);
      if (block === 'end') throw this.tape.noMoreData();
      if (block !== 'tapemark') {
        this.blocks++;
        this.positioned = true;
        return block;
      }
      const more = this.header ? yield* this.readTrailers(task) : this.volumesOpened < (this.spec.volumes ?? 1);
      if (more) yield* this.nextVolume(task);
      else this.ended = true;
    }
    return undefined;
  }

  /** Without a rewind, the tape is left at the start of the next file. */
  *close(task: Task): Svc {
    try {
      if (this.spec.rewind === 'NOREWIND' && this.positioned && this.tape.unit.device.image) {
        yield* this.tape.control(task, 'FSF', this.header ? 2 : 1);
      }
      yield* this.finishMotion(task);
    } finally {
      yield* this.release(task);
    }
  }

  protected *startVolume(task: Task): Svc {
    const { tape, spec } = this;
    const { atLoadPoint } = tape;
    const first = yield* tape.read(task);
    if (first === 'end') throw tape.noMoreData();
    const id = tapeLabelId(first);
    const required =
      this.volumesOpened > 1 ? this.header !== undefined : (spec.labels ?? (spec.label && 'STD')) === 'STD';
    if (spec.labels !== 'NO' && id === (atLoadPoint ? 'VOL1' : 'HDR1')) {
      if (id === 'VOL1') yield* this.checkVolser(task, TAPE_VOL1.volser.get(first as Buffer));
      else yield* tape.control(task, 'BSR');
      const { first: header, second } = yield* this.findHeaders(task);
      yield* this.checkHeader(task, header);
      this.header = header;
      this.description ??= second;
      return;
    }
    if (required && !atLoadPoint) throw this.noHeader();
    if (required) yield* this.question(task, TAPE_MESSAGES.unlabelledInput({ file: this.name }));
    this.header = undefined;
    // Many unlabelled tapes begin with a tape mark, which is not an empty file.
    if (first !== 'tapemark' || !atLoadPoint) yield* tape.control(task, 'BSR');
  }

  private *findHeaders(task: Task): Svc<LabelGroup & { first: Label1 }> {
    const wanted = this.volumesOpened === 1 ? this.spec.label?.fileSequence : undefined;
    for (;;) {
      const { first, second } = yield* this.readLabels(task);
      if (first?.id !== 'HDR1' || isDummyHeader(first)) throw this.noHeader();
      if (wanted === undefined || (first.fileSequence ?? wanted) >= wanted) return { first, second };
      if ((yield* this.tape.control(task, 'FSF', TAPEMARKS_PER_FILE - 1)) === 'end') throw this.noHeader();
    }
  }

  private *checkHeader(task: Task, found: Label1): Svc {
    const { label } = this.spec;
    // One TLBL statement often serves the step that writes a file and the step that reads it.
    const dated = dateText(label?.date) === dateText(found.expires) ? undefined : label?.date;
    const before = this.volumesOpened > 1 ? this.header : undefined;
    const checks: [string, string | number | undefined, string | number | undefined][] = before
      ? [
          ['FILE ID', before.fileId, found.fileId],
          ['FILE SERIAL NO.', before.volser, found.volser],
          ['VOLUME SEQ NO.', (before.volumeSequence ?? 1) + 1, found.volumeSequence],
        ]
      : [
          ['FILE ID', label?.fileId, found.fileId],
          ['VOLUME SEQ NO.', label?.volumeSequence ?? 1, found.volumeSequence || 1],
          ['FILE SEQ NO.', label?.fileSequence, found.fileSequence],
          ['GENERATION NO.', label?.generation, found.generation],
          ['VERSION NO.', label?.version, found.version],
          ['CREATION DATE', dateText(dated), dateText(found.created)],
        ];
    for (const [field, wanted, actual = 'NONE'] of checks) {
      if (wanted === undefined || wanted === actual) continue;
      yield* this.question(task, TAPE_MESSAGES.wrongFile({ field, file: this.name, wanted, found: actual }));
    }
  }

  /** True if the file goes on on another volume. */
  private *readTrailers(task: Task): Svc<boolean> {
    const { first: trailer } = yield* this.readLabels(task);
    const { name: file, blocks: read } = this;
    if (!trailer || trailer.id === 'HDR1') {
      yield* decide(task, TAPE_MESSAGES.noTrailer({ file }), /^IGNORE$/);
      return false;
    }
    const counted = trailer.blocks ?? read % MILLION;
    if (counted !== read % MILLION) yield* decide(task, TAPE_MESSAGES.blockCount({ file, read, counted }), /^IGNORE$/);
    return trailer.id === 'EOV1';
  }

  private noHeader(): SamError {
    return new SamError(TAPE_MESSAGES.noHeader({ file: this.name, sequence: this.spec.label?.fileSequence ?? 1 }));
  }
}
