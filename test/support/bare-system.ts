// A supervisor with empty disks and real unit-record devices, but without POWER or job control,
// for tests of the layers below those.
import { initializedVolume } from '../../src/access/vtoc/initialize.js';
import type { Phase } from '../../src/api/index.js';
import { programOf } from '../../src/api/program.js';
import { NAMES } from '../../src/machine/codepage.js';
import { driveFor } from '../../src/machine/disk/drive.js';
import { geometryNamed } from '../../src/machine/disk/geometry.js';
import { listingText } from '../../src/machine/listing.js';
import { UnitRecordDevice } from '../../src/machine/unit-record.js';
import { Complex } from '../../src/supervisor/complex.js';
import { BlockExtent } from '../../src/supervisor/io/block-extent.js';
import { LOCK_BLOCK_BYTES, LockFile } from '../../src/supervisor/locks/lock-file.js';
import { MEGABYTE, System } from '../../src/supervisor/system.js';
import type { Svc, Task } from '../../src/supervisor/task.js';
import { type Ending, runStep, startMainTask } from '../../src/supervisor/tasking.js';

const START_MILLIS = Date.UTC(2026, 0, 15, 8);

export class BareSystem {
  readonly system: System;
  readonly log: string[] = [];

  /** Pass another BareSystem's complex to have two systems. */
  constructor(
    name = 'SYSA',
    readonly complex = new Complex({ startMillis: START_MILLIS, codepage: NAMES }),
  ) {
    this.system = new System(complex, name, name === 'SYSA' ? 'FF0000019672' : 'FF0000029672');
    complex.hooks.console.listen((line) => line.system === name && this.log.push(line.text));
  }

  addDisk(address: number, volser: string, type = '3390', shared = false) {
    return this.system.units.add(address, driveFor(initializedVolume(geometryNamed(type)!, volser)), shared);
  }

  /** DLF: the lock file is on the first track after the label of this disk. */
  async useLockFile(unit, format: boolean, count = 1) {
    await this.run(function* (task) {
      const file = new LockFile(task, new BlockExtent(unit, { start: 2, count }, LOCK_BLOCK_BYTES));
      if (format) yield* file.format(task, 4);
      yield* file.join(task);
      task.system.locks.file = file;
    });
  }

  partition(id: string) {
    return this.system.partitions.get(id) ?? this.system.allocate(id, 64 * MEGABYTE)!;
  }

  /** Starts a job step with these cards on SYSIPT. The result fills in as `complex.run()` goes on. */
  start<Result>(body: (task: Task) => Svc<Result>, id = 'BG', cards: string[] = []) {
    const partition = this.partition(id);
    const [reader, printer] = [new UnitRecordDevice('2540R'), new UnitRecordDevice('PRT1')];
    const printed = [];
    reader.hopper.push(...cards.map((card) => NAMES.encode(card, 80)));
    printer.output.listen((record) => printed.push(record));
    partition.units.assign('SYSIPT', this.system.units.add(0x400 + partition.taskId, reader), 'PERM');
    partition.units.assign('SYSLST', this.system.units.add(0x600 + partition.taskId, printer), 'PERM');
    const step = {
      task: undefined as Task,
      value: undefined as Result,
      ending: undefined as Ending | undefined,
      get listing() {
        return listingText(printed, NAMES);
      },
    };
    step.task = startMainTask(partition, id, function* (task) {
      const program = function* () {
        step.value = yield* body(task);
      };
      step.ending = yield* runStep(task, { phase: 'TEST', program });
    });
    return step;
  }

  /** Runs a service as a job step and returns its result. What cancels the step is thrown. */
  async run<Result>(body: (task: Task) => Svc<Result>, id = 'BG'): Promise<Result> {
    return finished(await this.finish(this.start(body, id))).value;
  }

  /** Runs a phase, and gives its return code and listing. What cancels the step is thrown. */
  async runPhase(phase: Phase, cards: string[] = [], parm?: string) {
    const step = finished(await this.finish(this.start((task) => programOf(phase)(task, parm), 'BG', cards)));
    return { rc: step.value, listing: step.listing };
  }

  private async finish<Step>(step: Step) {
    await this.complex.run({ maxSteps: 5_000_000 });
    return step;
  }
}

function finished<Step extends { ending?: Ending; task: Task }>(step: Step) {
  if (!step.ending) throw new Error(`the step did not end; it waits for ${JSON.stringify(step.task.waitingFor?.what)}`);
  if (step.ending.cancel) throw step.ending.cancel.cause ?? step.ending.cancel;
  return step;
}
