// The schedule that a seed stands for: probabilistic concurrency testing (Burckhardt and others, ASPLOS 2010).
// Every task gets a random priority and the highest always runs. At a few random points the running task drops
// below all others, so a window of a single request is hit as readily as a wide one.
import type { Complex } from '../supervisor/complex.js';
import type { Schedule } from '../supervisor/schedule.js';
import type { Task } from '../supervisor/task.js';
import { POWER_PHASE } from './phases.js';

/** A point at which a task is set back: its name (BG, or BG.WORKER for a subtask), a colon, and which of its points. */
export type Switch = string;

export interface ScheduleChoice {
  readonly seed: number;
  /** Exactly these switches, in place of the seed's own. */
  readonly switches?: readonly Switch[];
}

const SWITCH_BUDGETS = [1, 1, 1, 2, 2, 3, 5, Infinity];
/** The mean distance between switches is 2 to the power of one of these, since the length of a run is not known. */
const DISTANCE_EXPONENTS = [1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 8, 10];
/** A task that polls or loops is set back after so many turns in a row, or nothing else would ever run. */
const LONGEST_RUN = 20_000;

interface Contender {
  readonly name: string;
  readonly salt: number;
  task: Task;
  priority: number;
  points: number;
  ios: number;
  /** Since its last point it has done something that another task could notice. */
  touched: boolean;
  activity: string;
}

/** A number from 0 up to 1 that depends on nothing but its arguments. */
function chance(seed: number, salt: number, index: number): number {
  let mixed = 0;
  for (const part of [seed, salt, index]) {
    mixed = Math.imul(mixed ^ part ^ 0x9e3779b9, 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
    mixed ^= mixed >>> 13;
  }
  return (Math.imul(mixed, 0x27d4eb2f) >>> 0) / 2 ** 32;
}

function taskName(task: Task, firstSystem: string): string {
  const system = task.system.name === firstSystem ? '' : `${task.system.name}/`;
  return `${system}${task.partition.id}${task.parent ? `.${task.name}` : ''}`;
}

export class SeededSchedule implements Schedule {
  readonly sliceMicros = 0;
  /** The switches that have been made. */
  readonly switches: Switch[] = [];
  /** Whether lower tasks run while a higher one waits for I/O, whose duration then varies too. */
  readonly overlapsIo: boolean;
  private readonly seed: number;
  private readonly forced: ReadonlySet<Switch> | undefined;
  private readonly budget: number;
  private readonly switchChance: number;
  private readonly everyRequestCounts: boolean;
  private readonly byName = new Map<string, Contender>();
  private readonly byTask = new WeakMap<Task, Contender>();
  private last: Contender | undefined;
  private lastHasRun = false;
  private turnsInARow = 0;
  private lowest = 0;

  constructor(
    complex: Complex,
    private readonly firstSystem: string,
    { seed, switches }: ScheduleChoice,
  ) {
    const choose = <Item>(index: number, items: readonly Item[]): Item =>
      items[Math.floor(chance(seed, 0, index) * items.length)];
    this.seed = seed;
    this.forced = switches && new Set(switches);
    this.budget = choose(1, SWITCH_BUDGETS);
    this.switchChance = 2 ** -choose(2, DISTANCE_EXPONENTS);
    this.overlapsIo = choose(3, [false, false, false, true]);
    this.everyRequestCounts = choose(4, [false, false, true]);
    complex.hooks.lock.listen(({ request }) => this.touch(request.task));
    complex.hooks.ioStarted.listen(({ task }) => this.touch(task));
  }

  pick(ready: readonly Task[], mayIdle: boolean): Task | undefined {
    this.passPoint();
    let best: Contender | undefined;
    for (const task of ready) {
      if (task.partition === task.system.attention || task.partition.phase === POWER_PHASE) return task;
      const contender = this.contender(task);
      if (!best || contender.priority > best.priority) best = contender;
    }
    if (!best || (mayIdle && !this.overlapsIo && this.isOutrankedByIo(best))) return undefined;
    this.turnsInARow = best === this.last ? this.turnsInARow + 1 : 0;
    if (this.turnsInARow > LONGEST_RUN && ready.length > 1) best.priority = --this.lowest;
    this.last = best;
    this.lastHasRun = true;
    return best.task;
  }

  ioMicros(task: Task, micros: number): number {
    const contender = this.overlapsIo ? this.byTask.get(task) : undefined;
    return contender ? Math.ceil(micros * 16 ** chance(this.seed, ~contender.salt, contender.ios++) * 0.25) : micros;
  }

  /** Decides whether the task that has just run is set back. */
  private passPoint(): void {
    const contender = this.lastHasRun ? this.last : undefined;
    this.lastHasRun = false;
    if (!contender || contender.task.partition.phase === undefined) return;
    const { activity } = contender.task;
    const counts = this.everyRequestCounts || contender.touched || activity !== contender.activity;
    contender.touched = false;
    contender.activity = activity;
    if (!counts) return;
    const point = ++contender.points;
    const drawn = this.switches.length < this.budget && chance(this.seed, contender.salt, point) < this.switchChance;
    if (!(this.forced ? this.forced.has(`${contender.name}:${point}`) : drawn)) return;
    contender.priority = --this.lowest;
    this.switches.push(`${contender.name}:${point}`);
  }

  private isOutrankedByIo({ priority }: Contender): boolean {
    for (const { task, priority: other } of this.byName.values()) {
      if (other > priority && task.waitingFor?.kind === 'io' && !task.ended) return true;
    }
    return false;
  }

  private touch(task: Task): void {
    const contender = this.byTask.get(task);
    if (contender) contender.touched = true;
  }

  private contender(task: Task): Contender {
    const known = this.byTask.get(task);
    if (known) return known;
    let name = taskName(task, this.firstSystem);
    while (this.byName.get(name)?.task.ended === false) name += '+';
    const salt = [...name].reduce((sum, character) => Math.imul(sum, 31) + character.charCodeAt(0), 1);
    const fresh = {
      name,
      salt,
      task,
      priority: 1 + chance(this.seed, salt, 0),
      points: 0,
      ios: 0,
      touched: false,
      activity: '',
    };
    const contender = Object.assign(this.byName.get(name) ?? fresh, { task });
    this.byName.set(name, contender);
    this.byTask.set(task, contender);
    return contender;
  }
}
