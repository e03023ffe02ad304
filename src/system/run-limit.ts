// Notices a run that will never end by itself. Both limits are in virtual time, so they strike at the same place in a replay.
import { SECOND } from '../machine/clock.js';
import type { Complex } from '../supervisor/complex.js';

const DEFAULT_TIME_LIMIT_SECONDS = 24 * 60 * 60;
/** Processor time without any I/O or message, after which a program is taken to loop. */
const LOOP_SECONDS = 300;
const MOST_CONSOLE_LINES = 1_000_000;

export class RunLimit {
  /** Beyond the time limit. */
  allowedMicros = 0;
  private lines = 0;
  private progress = -1;
  private cpuAtProgressMicros = 0;

  constructor(
    private readonly complex: Complex,
    private readonly timeLimitSeconds: number = DEFAULT_TIME_LIMIT_SECONDS,
  ) {
    complex.hooks.console.listen(() => this.lines++);
  }

  get deadlineMicros(): number {
    return this.timeLimitSeconds * SECOND + this.allowedMicros;
  }

  /** Which limit has been passed, in plain words, if any. Call it now and then while the machine runs. */
  check(): string | undefined {
    const systems = [...this.complex.systems.values()];
    const progress = systems
      .flatMap((system) => system.units.all)
      .reduce((sum, unit) => sum + unit.ioCount, this.lines);
    const cpuMicros = systems
      .flatMap((system) => [...system.tasks.values()])
      .reduce((sum, task) => sum + task.cpuMicros, 0);
    if (progress !== this.progress) {
      this.progress = progress;
      this.cpuAtProgressMicros = cpuMicros;
    }
    if (cpuMicros - this.cpuAtProgressMicros >= LOOP_SECONDS * SECOND) {
      return `the limit of ${LOOP_SECONDS} seconds of processor time without I/O or a message`;
    }
    if (this.complex.clock.nowMicros > this.deadlineMicros) {
      return `the limit of ${this.timeLimitSeconds} seconds of virtual time (--time-limit)`;
    }
    return this.lines > MOST_CONSOLE_LINES ? `the limit of ${MOST_CONSOLE_LINES} console lines` : undefined;
  }
}
