// What input and output tape files have in common: the drive in use, label groups, and changing volumes.
import type { GetvisOptions } from '../../supervisor/getvis.js';
import type { TapeLabel } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { TapeUnit } from './drives.js';
import { type Label1, type Label2, readTapeLabel } from './labels.js';
import { decide, TAPE_MESSAGES } from './messages.js';
import { Tape } from './tape.js';

export interface TapeFileSpec {
  readonly filename?: string;
  readonly label?: TapeLabel;
  readonly labels?: 'STD' | 'NO';
  readonly rewind?: 'REWIND' | 'NOREWIND' | 'UNLOAD';
  readonly volumes?: number;
  readonly storage?: GetvisOptions;
}

/** The labels between two tape marks. */
export interface LabelGroup {
  readonly first?: Label1;
  readonly second?: Label2;
}

/** Unwinds the checks of a volume that the operator has turned down. */
class NewTape extends Error {}

export abstract class TapeFile {
  readonly device = 'tape';
  protected tape: Tape;
  /** On this volume. */
  protected blocks = 0;
  /** From 1. */
  protected volumesOpened = 1;
  /** Those that may hold a volume of the file. */
  protected drives: readonly TapeUnit[] = [];

  constructor(
    private readonly firstDrive: Tape,
    protected readonly spec: TapeFileSpec,
  ) {
    this.tape = firstDrive;
  }

  /** For messages: TAPEIN SYS004=180. */
  get name(): string {
    return `${this.spec.filename ?? ''} ${this.tape.name}`.trim();
  }

  /** Checks and positions the first volume. */
  *open(task: Task): Svc {
    const volser = this.spec.label?.volser;
    this.drives = this.firstDrive.drives(task);
    yield* this.tape.ready(task, volser === undefined ? 'A TAPE' : `TAPE ${volser}`);
    if (this.spec.rewind !== 'NOREWIND') yield* this.tape.control(task, 'REW');
    yield* this.acceptVolume(task);
  }

  /** Frees the drive and its buffer, without moving the tape. */
  *release(task: Task): Svc {
    yield* this.tape.release(task);
    yield* this.firstDrive.release(task);
  }

  protected abstract startVolume(task: Task): Svc;

  /** Goes on to the next alternate drive, or to the next tape on this one. */
  protected *nextVolume(task: Task): Svc {
    const { firstDrive, tape } = this;
    task.system.console.write(task, TAPE_MESSAGES.endOfVolume({ sequence: this.volumesOpened++, file: this.name }));
    yield* tape.demount(task);
    const drives = firstDrive.drives(task);
    if (drives.length > 1) {
      yield* tape.release(task);
      this.tape = new Tape(
        drives[(drives.indexOf(tape.unit) + 1) % drives.length],
        tape.logicalUnit,
        this.spec.storage,
      );
    }
    this.blocks = 0;
    yield* this.tape.ready(task, `VOLUME ${this.volumesOpened} OF ${this.spec.filename ?? 'THE FILE'}`);
    yield* this.tape.control(task, 'REW');
    yield* this.acceptVolume(task);
  }

  /** Puts a finding to the operator, and returns unless the reply is NEWTAP or CANCEL. */
  protected *question(task: Task, text: string, otherReplies = 'IGNORE'): Svc<string> {
    const asked = this.tape.unit.device.image;
    const reply = yield* decide(task, text, new RegExp(`^(?:NEWTAP|${otherReplies})$`));
    const changed = this.tape.unit.device.image !== asked;
    if (reply !== 'NEWTAP' && !changed) return reply;
    if (changed) this.tape.acceptChange();
    else yield* this.tape.demount(task);
    throw new NewTape();
  }

  /** Compares the volume label of the first volume with the TLBL statement. */
  protected *checkVolser(task: Task, found: string): Svc {
    const { volser: wanted, volumeSequence = 1 } = this.spec.label ?? {};
    if (this.volumesOpened > 1 || volumeSequence > 1 || wanted === undefined || wanted === found) return;
    yield* this.question(task, TAPE_MESSAGES.wrongVolume({ file: this.name, wanted, found }));
  }

  /** Reads through the next tape mark. It stops behind a block that is not a label, and then has none. */
  protected *readLabels(task: Task): Svc<LabelGroup> {
    let group: LabelGroup = {};
    for (;;) {
      const block = yield* this.tape.read(task);
      if (typeof block === 'string') return group;
      const label = readTapeLabel(block);
      if (!label) return {};
      group = { first: label.file ?? group.first, second: label.format ?? group.second };
    }
  }

  protected *finishMotion(task: Task): Svc {
    const { rewind = 'REWIND' } = this.spec;
    if (rewind === 'NOREWIND' || !this.tape.unit.device.image) return;
    yield* this.tape.control(task, rewind === 'UNLOAD' ? 'RUN' : 'REW');
  }

  private *acceptVolume(task: Task): Svc {
    for (;;) {
      try {
        return yield* this.startVolume(task);
      } catch (error) {
        if (!(error instanceof NewTape)) throw error;
        yield* this.tape.ready(task, 'ANOTHER TAPE');
      }
    }
  }
}
