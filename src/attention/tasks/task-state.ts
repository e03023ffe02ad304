// What a task is doing, as STATUS and the task's control block say it.
import type { Partition } from '../../supervisor/partition.js';
import type { Task } from '../../supervisor/task.js';

export interface TaskState {
  readonly code: number;
  readonly text: string;
}

const StatusCode = { powerWait: 0x57, waiting: 0x82, ready: 0x83, lockWait: 0x8e } as const;

function waitsForWork({ mainTask, phase, id }: Partition): boolean {
  return mainTask?.waitingFor?.kind === 'work' && phase === undefined && id !== 'AR';
}

export const runsPower = ({ phase }: Partition): boolean => phase === 'IPWPOWER';

export function hasJob(partition: Partition): boolean {
  const { mainTask } = partition;
  return mainTask !== undefined && mainTask.waitingFor?.kind !== 'stopped' && !waitsForWork(partition);
}

export function stateOf(task: Task): TaskState {
  const wait = task.waitingFor;
  const runsThread = [...task.subtasks].some(({ thread, waitingFor }) => thread && !waitingFor);
  if (!wait || runsThread) return { code: StatusCode.ready, text: 'READY TO RUN' };
  if (wait.kind === 'lock') return { code: StatusCode.lockWait, text: 'WAITING FOR LOCKED RESOURCE' };
  if (task === task.partition.mainTask && waitsForWork(task.partition)) {
    return { code: StatusCode.powerWait, text: 'VSE/POWER WAITING FOR WORK' };
  }
  const texts: Partial<Record<typeof wait.kind, string>> = {
    io: `WAITING FOR I/O ON DEVICE=${wait.unit?.cuu}`,
    timer: 'WAITING FOR TIMER INTERRUPT',
    reply: 'WAITING FOR OPERATOR RESPONSE',
    gate: `WAITING FOR ${wait.what?.toUpperCase()}`,
    stopped: 'STOPPED',
  };
  return { code: StatusCode.waiting, text: texts[wait.kind] ?? 'WAITING FOR I/O, OR ECB POSTING' };
}
