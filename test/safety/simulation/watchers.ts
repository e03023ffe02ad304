// Invariants that are watched while the systems run. Each adds what it finds to `faults`.
import { NAMES } from '../../../src/machine/codepage.js';
import { hex } from '../../../src/machine/digits.js';
import type { Complex } from '../../../src/supervisor/complex.js';
import type { Partition } from '../../../src/supervisor/partition.js';
import type { System } from '../../../src/supervisor/system.js';
import type { Task } from '../../../src/supervisor/task.js';
import { openAcbs, VsamHooks } from '../../../src/vsam/hooks.js';
import { COUNTERS, SHARED_FILES } from './jobs.js';

export function locksOf(system: System, holds: (task: Task) => boolean): string[] {
  return system.locks.table.resources
    .filter(({ owners }) => owners.some(({ task }) => holds(task)))
    .map(({ name, meaning }) => meaning ?? NAMES.printable(name));
}

/** A job starts in a partition that has nothing left of the one before. */
export function watchPartitions({ hooks }: Complex, faults: string[]) {
  hooks.spooledJobStarted.listen(({ partition }) => partition && faults.push(...leftIn(partition)));
  hooks.stepEnded.listen(({ task: { system, partition } }) => {
    const open = openAcbs(system).filter(({ task }) => task.partition === partition);
    faults.push(...open.map(({ cluster }) => `${cluster} is open after its step in ${partition.id}`));
    faults.push(...locksOf(system, (task) => task.ended).map((lock) => `lock ${lock} outlives its task`));
  });
}

export function leftIn(partition: Partition): string[] {
  const { system, units, getvis, tasks, id } = partition;
  return [
    ...locksOf(system, (task) => task.partition === partition).map((lock) => `lock ${lock}`),
    ...[...units.temporary.keys(), ...units.redirected.keys()].map((unit) => `the assignment of ${unit}`),
    ...(getvis.used.any > 0 ? ['partition GETVIS'] : []),
    ...tasks.filter((task) => task.parent).map(({ name }) => `subtask ${name}`),
  ].map((what) => `${what} outlives its job in ${system.name} ${id}`);
}

/** POWER and the hardcopy file keep their buffers for the next user, whichever task first needed them. */
const SYSTEM_POOLS = ['IPWR', 'IHCF'];

/** The areas of system GETVIS that were obtained since this was made, and are not freed. */
export class SystemStorage {
  private readonly areas = new Map<number, { task?: Task; what: string }>();

  constructor(private readonly system: System) {
    const { getvis, complex } = system;
    const [obtain, release] = [getvis.obtain.bind(getvis), getvis.release.bind(getvis)];
    getvis.obtain = (length, location, subpool) => {
      const area = obtain(length, location, subpool);
      const task = complex.dispatcher.current;
      const what = `${length} bytes of subpool ${subpool} for ${task?.partition.id} ${task?.partition.phase}`;
      if (typeof area !== 'number' && !SYSTEM_POOLS.includes(subpool!)) this.areas.set(area.address, { task, what });
      return area;
    };
    getvis.release = (address, length) => {
      this.areas.delete(address);
      return release(address, length);
    };
  }

  /** When no job runs. A task that lives keeps its save area, and the storage for its channel programs. */
  leaks(): string[] {
    const saveAreas = [...this.system.tasks.values()].map(({ saveArea }) => saveArea.address);
    return [...this.areas]
      .filter(([address, { task, what }]) => !saveAreas.includes(address) && (task?.ended || !what.includes('ICCWS')))
      .map(([address, { what }]) => `${this.system.name} keeps ${what} at ${hex(address, 8)}`);
  }
}

/** A direct PUT or ERASE is on the disk when it is acknowledged, so nothing may undo it, not even a power cut. */
export class Ledger {
  /** By cluster and key: the least that a counter holds, or whether a record is there. */
  readonly owed = new Map(
    Object.keys(SHARED_FILES).map((file) => [`SIM.${file}`, new Map<string, number | boolean>()]),
  );
  updates = 0;

  constructor(complex: Complex, faults: string[]) {
    complex.component(VsamHooks).updated.listen(({ task, cluster, key, after }) => {
      const records = this.owed.get(cluster);
      if (!records || !task.system.running) return;
      const name = NAMES.decode(key!);
      const now = COUNTERS.includes(name) ? counterOf(after!) : after !== undefined;
      const before = records.get(name);
      if (now === before || (typeof now === 'number' && now < Number(before))) {
        faults.push(`an update of ${name} in ${cluster} is lost: ${before}, and then ${now}`);
      }
      records.set(name, now);
      this.updates++;
    });
  }
}

export const counterOf = (record: Buffer) => Number(NAMES.decode(record, 10, 15));
