// An orderly end: running jobs are stopped and held, their files closed, and everything is committed.
import { PRIORITY_SCHEDULE } from '../supervisor/schedule.js';
import { SpoolerEnd } from '../supervisor/spooler.js';
import type { System } from '../supervisor/system.js';
import { WaitState } from '../supervisor/trace/wait-state.js';
import type { Machine } from './machine.js';

/** A job that will not end within so many steps is cut off as by a power failure. */
const MOST_STEPS = 200_000;

export async function shutDown(machine: Machine): Promise<void> {
  const { complex } = machine;
  complex.dispatcher.schedule = PRIORITY_SCHEDULE;
  // The report has been made, so no output is wanted any more.
  complex.component(SpoolerEnd).exit = undefined;
  for (const system of [...complex.systems.values()]) await stop(machine, system);
  complex.commit();
}

async function stop(machine: Machine, system: System): Promise<void> {
  const { spooler, locks, console } = system;
  const busy = [...system.partitions.values()].filter((partition) => machine.jobs.jobIn(partition));
  console.unattended = true;
  system.component(WaitState).dismiss();
  if (spooler && busy.length > 0) {
    await machine.attempt(system, function* (task) {
      yield* spooler.command(task, 'PEND');
      for (const { id } of busy) yield* spooler.command(task, `PFLUSH ${id},HOLD`);
    });
    for (const partition of busy) partition.suspend(false);
    readyDevices(system);
    const until = (): boolean => busy.every((partition) => !machine.jobs.jobIn(partition));
    await machine.complex.run({ until, maxSteps: MOST_STEPS });
  }
  readyDevices(system);
  await machine.attempt(system, function* (task) {
    for (const action of system.shutDownActions) yield* action(task);
    if (locks.file && !locks.table.resources.some((resource) => resource.external)) yield* locks.file.leave(task);
  });
  if (system.running) system.powerOff();
}

/** No operator is left to do it, and a task that waits for a device may hold what the shut-down needs. */
function readyDevices({ units }: System): void {
  for (const unit of units.all) unit.condition.makeReady();
}
