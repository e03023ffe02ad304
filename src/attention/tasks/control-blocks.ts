// The dispatcher does not work from the supervisor's blocks for partitions and tasks, so whatever shows storage
// calls `storeControlBlocks` first.
import { formatDate } from '../../machine/calendar.js';
import { MILLISECOND } from '../../machine/clock.js';
import {
  COMREG,
  partitionBlocks,
  PCB,
  SCB,
  storageKey,
  SUPERVISOR_MAP,
  taskBlocks,
  TCB,
  TIB,
} from '../../supervisor/control-blocks.js';
import type { Partition } from '../../supervisor/partition.js';
import type { System } from '../../supervisor/system.js';
import type { Task } from '../../supervisor/task.js';
import { stateOf } from './task-state.js';

export function storeControlBlocks(system: System): void {
  const { partitions, tasks, openFiles, consoleBuffer } = SUPERVISOR_MAP;
  for (const { address, length } of [partitions, tasks, openFiles, consoleBuffer]) {
    system.storage.unmap(address, length);
  }
  for (const partition of [system.attention, ...system.partitions.values()]) storePartition(partition);
  for (const task of system.tasks.values()) storeTask(task);
}

function storePartition(partition: Partition): void {
  const {
    system,
    id,
    suspended,
    startAddress: start,
    allocationBytes: allocation,
    mainTask,
    upsi,
    jobName,
  } = partition;
  const { scb, pcb, comreg } = partitionBlocks(partition);
  const date = formatDate(partition.jobDateMillis ?? system.complex.clock.timeOfDay).replace(/\d\d(\d\d)$/, '$1');
  system.storage.write(scb, SCB.build({ eyecatcher: 'SCB', pcb, start, allocation }));
  system.storage.write(comreg, COMREG.build({ date, upsi, jobName, end: start + allocation - 1 }));
  system.storage.write(
    pcb,
    PCB.build({
      eyecatcher: 'PCB',
      id,
      key: storageKey(partition) << 4,
      suspended,
      scb,
      comreg,
      mainTib: mainTask && taskBlocks(mainTask).tib,
      getvisStart: partition.getvis.ranges[0].address,
      phase: partition.phase ?? '',
    }),
  );
}

function storeTask(task: Task): void {
  const { system, name, parent } = task;
  const { tib, tcb } = taskBlocks(task);
  const cpuMillis = Math.floor(task.cpuMicros / MILLISECOND);
  system.storage.write(tcb, TCB.build({ eyecatcher: 'TCB', tib, name, saveArea: task.saveArea.address, cpuMillis }));
  system.storage.write(
    tib,
    TIB.build({
      eyecatcher: 'TIB',
      taskId: task.id,
      status: stateOf(task).code,
      cancelPending: task.pendingCancel !== undefined,
      tcb,
      pcb: partitionBlocks(task.partition).pcb,
      parentTib: parent && taskBlocks(parent).tib,
    }),
  );
}
