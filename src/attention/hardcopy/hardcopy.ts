// Collects a system's console lines and writes them to the hardcopy file in batches.
import { SECOND, type Timer } from '../../machine/clock.js';
import { Cancel } from '../../supervisor/cancel.js';
import type { ConsoleLine } from '../../supervisor/console.js';
import { Ecb, Gate } from '../../supervisor/events.js';
import { withoutFaults } from '../../supervisor/io/device-faults.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { startSystemTask } from '../../supervisor/tasking.js';
import { MESSAGES } from '../system/messages.js';
import { HardcopyFault, HardcopyFile, type LoggedLine } from './file.js';

const BATCH_LINES = 500;
const BATCH_MICROS = 10 * SECOND;
/** When there is no file, or a flood of messages outruns the disk. */
const UNWRITTEN_LINES_KEPT = 50_000;
const RESUMED = '***** LOGGING RESUMED AFTER VSE SYSTEM RE-IPL *****';

export class Hardcopy {
  /** Set while REDISPLAY writes, so that old lines are not logged again. */
  muted = false;
  private pending: LoggedLine[] = [];
  private file: HardcopyFile | undefined;
  private started = false;
  private unusable = false;
  private timer: Timer | undefined;
  private readonly due = new Ecb();
  private readonly gate = new Gate('the hardcopy file');

  constructor(private readonly system: System) {}

  start(): void {
    if (this.started) return;
    this.started = true;
    const { system } = this;
    const { hooks } = system.complex;
    const listeners = [
      hooks.console.listen((line) => line.system === system.name && !this.muted && this.note(line)),
      hooks.powerOff.listen((stopped) => stopped === system && listeners.forEach((stop) => stop())),
    ];
    system.shutDownActions.push((task) => this.flush(task));
    startSystemTask(system, 'HCF', (task) => this.serve(task));
  }

  flush(task: Task): Svc {
    return this.gate.pass(task, withoutFaults(task, this.writePending(task)));
  }

  /** Hands `visit` the lines from the latest back, for as long as it returns true. */
  readBack(task: Task, visit: (line: LoggedLine) => boolean): Svc {
    return this.gate.pass(task, withoutFaults(task, this.visitLines(task, visit)));
  }

  private note(line: ConsoleLine): void {
    const length = this.pending.push(line);
    if (length >= 2 * UNWRITTEN_LINES_KEPT) this.pending = this.pending.slice(-UNWRITTEN_LINES_KEPT);
    if (this.unusable) return;
    if (length >= BATCH_LINES) this.due.post();
    else this.timer ??= this.system.after(BATCH_MICROS, () => this.due.post(), true);
  }

  private *serve(task: Task): Svc {
    for (;;) {
      yield* this.due.wait(task);
      yield* this.flush(task);
      this.system.complex.requestCommit();
    }
  }

  private *writePending(task: Task): Svc {
    this.due.clear();
    this.timer?.cancel();
    this.timer = undefined;
    if (this.unusable || this.pending.length === 0) return;
    const lines = this.pending.splice(0);
    try {
      if (!this.file) {
        this.file = yield* HardcopyFile.open(task);
        if (this.file.written > 0) lines.unshift({ ...lines[0], origin: 'AR', kind: 'message', text: RESUMED });
      }
      yield* this.file.append(task, lines);
    } catch (error) {
      if (!(error instanceof HardcopyFault || error instanceof Cancel)) throw error;
      this.unusable = true;
      this.file = undefined;
      this.pending = [...lines, ...this.pending];
      this.system.console.write(task, MESSAGES.hardcopyUnusable({ reason: error.message }));
    }
  }

  private *visitLines(task: Task, visit: (line: LoggedLine) => boolean): Svc {
    yield* this.writePending(task);
    const { file } = this;
    if (!this.pending.toReversed().every(visit) || !file) return;
    for (let number = file.written - 1; number >= file.oldest; number--) {
      if (!(yield* file.read(task, number)).reverse().every(visit)) return;
    }
  }
}
