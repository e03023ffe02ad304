// SYSRDR, SYSIPT, SYSPCH and SYSLST on tape or disk. A punch record is 81 bytes and a print record 121:
// a control character, then the data. Input records are 80 bytes, or 81 as they were punched, and may be blocked on tape.
import { openInput, openOutput } from '../access/sam/open.js';
import { isTape } from '../access/tape/drives.js';
import { Tape } from '../access/tape/tape.js';
import { BLANK, NAMES } from '../machine/codepage.js';
import { CARD_COLUMNS } from '../machine/host-text.js';
import { paperMotion, prints } from '../machine/listing.js';
import type { RecordPort } from '../supervisor/io/logical-units.js';
import { isDisk, type Unit } from '../supervisor/io/units.js';
import type { Partition } from '../supervisor/partition.js';
import type { Svc, Task } from '../supervisor/task.js';

/** The DLBL filename of each system file. */
export const SYSTEM_FILES: Readonly<Record<string, string>> = {
  SYSRDR: 'IJSYSIN',
  SYSIPT: 'IJSYSIN',
  SYSPCH: 'IJSYSPH',
  SYSLST: 'IJSYSLS',
};
const SYSTEM_FILE_UNITS = Object.keys(SYSTEM_FILES);
const PRINT_COLUMNS = 120;

interface SystemFile extends RecordPort {
  /** `finish` is CLOSE, which also writes the tapemark that ends a tape. */
  close(task: Task, finish: boolean): Svc;
}

function cardOf(record: Buffer): Buffer {
  const card = Buffer.alloc(CARD_COLUMNS, BLANK);
  record.copy(card, 0, record.length === CARD_COLUMNS + 1 ? 1 : 0);
  return card;
}

/** A printer moves the paper after a line. An ASA character says how far it moves before one. */
function recordWriter(filename: string, put: (task: Task, record: Buffer) => Svc<unknown>): RecordPort['write'] {
  const isPunch = filename === SYSTEM_FILES.SYSPCH;
  let lines = 1;
  let newPage = false;
  return function* (task, command, data) {
    if (prints(command)) {
      const record = Buffer.alloc(1 + (isPunch ? CARD_COLUMNS : PRINT_COLUMNS), BLANK);
      NAMES.encodeInto(isPunch ? 'V' : newPage ? '1' : '+ 0-'[Math.min(lines, 3)], record, 0, 1);
      data.copy(record, 1);
      yield* put(task, record);
      lines = 0;
      newPage = false;
    }
    const motion = paperMotion(command);
    lines += motion.lines;
    newPage ||= motion.channel > 0;
  };
}

function tapeInput(tape: Tape): SystemFile {
  const cards: Buffer[] = [];
  return {
    *read(task) {
      while (cards.length === 0) {
        const atStart = tape.atLoadPoint;
        const block = yield* tape.read(task);
        if (block === 'tapemark' && atStart) continue;
        if (typeof block === 'string') return undefined;
        if (atStart && NAMES.decode(block, 0, 4) === 'VOL1') {
          yield* tape.control(task, 'FSF');
          continue;
        }
        const length = block.length % (CARD_COLUMNS + 1) === 0 ? CARD_COLUMNS + 1 : CARD_COLUMNS;
        for (let at = 0; at < block.length; at += length) cards.push(cardOf(block.subarray(at, at + length)));
      }
      return cards.shift();
    },
    close: (task) => tape.release(task),
  };
}

function tapeOutput(tape: Tape, filename: string): SystemFile {
  return {
    write: recordWriter(filename, function* (task, record) {
      // The end of a step or job cannot be canceled, so its messages must not wait for a tape that may never come.
      const isEnding = task.terminating || (task.uninterruptedDepth > 0 && task.partition.phase === undefined);
      if (tape.unit.device.image || !isEnding) yield* tape.write(task, record);
    }),
    *close(task, finish) {
      if (finish && tape.unit.device.image) yield* tape.control(task, 'WTM');
      yield* tape.release(task);
    },
  };
}

function* open(task: Task, logicalUnit: string, unit: Unit): Svc<SystemFile> {
  const filename = SYSTEM_FILES[logicalUnit];
  const isInput = filename === SYSTEM_FILES.SYSIPT;
  if (isTape(unit)) {
    const tape = new Tape(unit, logicalUnit, { sva: true });
    return isInput ? tapeInput(tape) : tapeOutput(tape, filename);
  }
  if (isInput) {
    const input = yield* openInput(task, { filename, unit: logicalUnit }, { lasting: true });
    return {
      *read(reader) {
        const record = yield* input.get(reader);
        return record && cardOf(record);
      },
      close: (closer) => input.close(closer),
    };
  }
  const recordBytes = 1 + (logicalUnit === 'SYSPCH' ? CARD_COLUMNS : PRINT_COLUMNS);
  const output = yield* openOutput(task, { filename, unit: logicalUnit, recfm: 'F', recordBytes }, { lasting: true });
  return {
    write: recordWriter(filename, (writer, record) => output.put(writer, record)),
    close: (closer) => output.close(closer),
  };
}

/** A component of the Partition. */
export class SystemFiles {
  private files: { readonly filename: string; readonly unit: Unit; readonly file: SystemFile }[] = [];

  constructor(private readonly partition: Partition) {}

  /** Opens the files that the assignments now call for, and closes those that nothing stands for any more. */
  *follow(task: Task): Svc {
    const { units } = this.partition;
    for (const { filename, unit } of this.files) {
      const keeps = (name: string): boolean =>
        SYSTEM_FILES[name] === filename && (units.get(name) === unit || units.permanent.get(name) === unit);
      if (!SYSTEM_FILE_UNITS.some(keeps)) yield* this.close(task, filename, unit, false);
    }
    for (const name of SYSTEM_FILE_UNITS) {
      const filename = SYSTEM_FILES[name];
      const unit = units.get(name);
      units.redirected.delete(name);
      if (typeof unit === 'string' || !(isTape(unit) || isDisk(unit))) continue;
      let entry = this.files.find((each) => each.filename === filename && each.unit === unit);
      if (!entry) this.files.push((entry = { filename, unit, file: yield* open(task, name, unit) }));
      units.redirected.set(name, entry.file);
    }
  }

  *close(task: Task, filename: string, unit: Unit, finish: boolean): Svc {
    const entry = this.files.find((each) => each.filename === filename && each.unit === unit);
    if (!entry) return;
    this.files = this.files.filter((each) => each !== entry);
    const { redirected } = this.partition.units;
    for (const [name, port] of redirected) if (port === entry.file) redirected.delete(name);
    yield* entry.file.close(task, finish);
  }
}
