// The system task that writes SDAID's entries to a tape or a printer. No entry is dropped: when the device fails or
// falls far behind, it is the partitions that wait.
import { CcwFlag } from '../../machine/channel.js';
import { UnitStatus } from '../../machine/device.js';
import { TapeCommand } from '../../machine/tape/tape-device.js';
import { Carriage } from '../../machine/unit-record.js';
import { Ecb } from '../../supervisor/events.js';
import { ChannelProgram } from '../../supervisor/io/channel-program.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import { excp } from '../../supervisor/io/excp.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { startSystemTask, type Subtask } from '../../supervisor/tasking.js';
import { entryLines } from '../../supervisor/trace/entry.js';
import { WaitState } from '../../supervisor/trace/wait-state.js';
import { isTape } from '../tape/drives.js';
import { MESSAGES } from './messages.js';
import { entriesPerBlock, traceBlock } from './trace-tape.js';

const MOST_WAITING_ENTRIES = 2000;
const OUTPUT_WAIT_CODE = 0x00ee_eeee;
const ONE_BYTE = Buffer.alloc(1);

/** The trace was ended while its device was not usable. */
class GivenUp extends Error {}

export class TraceWriter {
  readonly subtask: Subtask;
  private readonly waiting: Buffer[] = [];
  private readonly work = new Ecb();
  private readonly waitState: WaitState;
  private holding = false;
  private ending = false;

  constructor(
    system: System,
    readonly unit: Unit,
  ) {
    this.waitState = system.component(WaitState);
    this.subtask = startSystemTask(system, 'SDAID', (task) => this.serve(task));
  }

  add(entry: Buffer): void {
    if (this.waiting.push(entry) > MOST_WAITING_ENTRIES) this.hold();
    this.work.post();
  }

  /** Writes what is left, and rewinds a tape. */
  *end(task: Task): Svc {
    this.ending = true;
    this.work.post();
    this.waitState.press('EXTERNAL');
    yield* this.subtask.ended.wait(task, { kind: 'event', what: 'the end of the SDAID output' });
  }

  private *serve(task: Task): Svc {
    try {
      while (!this.ending || this.waiting.length > 0) {
        this.work.clear();
        if (this.waiting.length > 0) yield* isTape(this.unit) ? this.writeBlock(task) : this.print(task);
        else yield* this.work.wait(task, { kind: 'work', what: 'trace entries' });
        if (this.waiting.length === 0) this.letGo();
      }
      if (isTape(this.unit)) yield* this.closeTape(task, { last: true }, TapeCommand.rewind);
    } catch (error) {
      if (!(error instanceof GivenUp)) throw error;
      task.system.console.write(task, MESSAGES.lost({ cuu: this.unit.cuu, reason: error.message }));
    } finally {
      this.letGo();
    }
  }

  private hold(): void {
    if (!this.holding) this.waitState.hold();
    this.holding = true;
  }

  private letGo(): void {
    if (this.holding) this.waitState.release();
    this.holding = false;
  }

  private *print(task: Task): Svc {
    const { codepage } = task.complex;
    for (const entry of this.waiting.splice(0)) {
      for (const line of entryLines(entry, codepage)) {
        yield* this.issue(task, Carriage.writeSpace1, codepage.encode(line));
      }
    }
  }

  private *writeBlock(task: Task): Svc {
    const block = traceBlock(this.waiting.splice(0, entriesPerBlock(this.waiting)), {});
    const status = yield* this.issue(task, TapeCommand.write, block);
    if (!(status & UnitStatus.unitException) || this.ending) return;
    this.hold();
    yield* this.closeTape(task, { full: true }, TapeCommand.rewindUnload);
    yield* this.waitForOperator(task, 'the tape is full');
  }

  private *closeTape(task: Task, flags: { last?: boolean; full?: boolean }, rewind: number): Svc {
    yield* this.issue(task, TapeCommand.write, traceBlock([], flags));
    for (const command of [TapeCommand.writeTapemark, TapeCommand.writeTapemark, rewind]) {
      yield* this.issue(task, command, ONE_BYTE);
    }
    task.complex.requestCommit();
  }

  /** Returns the unit status. SDAID does without the supervisor's error recovery, which it may be tracing. */
  private *issue(task: Task, command: number, data: Buffer): Svc<number> {
    for (;;) {
      const program = ChannelProgram.begin(task, 1, data.length);
      data.copy(program.area.bytes, program.addWithData(command, data.length, CcwFlag.suppressLength));
      try {
        return (yield* excp(task, this.unit, program, { ownRecovery: true })).unitStatus;
      } catch (error) {
        if (!(error instanceof IoError)) throw error;
        yield* this.waitForOperator(task, error.reason);
      }
    }
  }

  private *waitForOperator(task: Task, cause: string): Svc {
    if (this.ending) throw new GivenUp(cause);
    const { unit } = this;
    const reason = `SDAID OUTPUT ON X'${unit.cuu}': ${cause}`;
    const advice = `${isTape(unit) ? 'MOUNT A TAPE OR ' : ''}MAKE THE DEVICE READY, THEN ENTER`;
    const stopListening = isTape(unit) && unit.device.mounted.listen(() => unit.condition.makeReady());
    const pressed = this.waitState.enter({ code: OUTPUT_WAIT_CODE, key: 'EXTERNAL', reason, advice });
    yield* pressed.wait(task, { kind: 'event', what: 'the external interrupt key' });
    if (stopListening) stopListening();
  }
}
