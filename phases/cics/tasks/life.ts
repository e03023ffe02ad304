// A task from its first dispatch to its end: its program, and then a syncpoint or a backout.
import { Cancel, CicsCondition, formatTime, type Macros, type Svc } from '../../../src/api/index.js';
import { MESSAGES } from '../messages.js';
import { dsaFor } from '../storage/dsas.js';
import { Exec } from './exec.js';
import { Abend, type CicsTask } from './task.js';

/** The TCA and the EIB; and the least that a program's own storage takes. */
const CONTROL_BLOCK_BYTES = 4096;
const WORKING_STORAGE_BYTES = 4096;

/** Returns how it failed, if it did. */
export function* runTask(task: CicsTask, vse: Macros): Svc<string | undefined> {
  const { region, definition, unitOfWork } = task;
  task.vse = vse;
  let abend: Abend | undefined;
  try {
    yield* task.awaitTurn();
    yield* task.getmain('ECDSA', CONTROL_BLOCK_BYTES);
    const dsa = dsaFor(definition.taskdatakey, definition.taskdataloc === 'BELOW');
    yield* task.getmain(dsa, WORKING_STORAGE_BYTES + definition.twasize);
    yield* new Exec(task).runFirstProgram();
    task.throwIfDoomed();
    vse.describeActivity('');
    yield* unitOfWork.commit();
  } catch (error) {
    task.abend = abend = asAbend(task, error);
  }
  if (abend) {
    vse.describeActivity(`the backout after abend ${abend.abendCode}`);
    reportAbend(task, abend);
    const count = yield* unitOfWork.backOut();
    if (count > 0) region.say(MESSAGES.backedOut, { ...task.identity, count });
  } else if (task.startCode === 'TO') {
    region.say(MESSAGES.taskEnded, task.identity);
  }
  for (const area of task.areas) region.storage.free(area);
  region.manager.remove(task);
  return abend && `abend ${abend.abendCode}: ${abend.message}`;
}

function asAbend(task: CicsTask, error: unknown): Abend {
  if (error instanceof Abend) return error;
  if (error instanceof CicsCondition) {
    return task.abend ?? new Abend(error.abendCode, `${error.resp}, ${error.message}`);
  }
  const reason = task.vse.monitor.failureOf(error);
  return task.abend ?? new Abend(error instanceof Cancel ? 'ASRB' : 'ASRA', reason);
}

export function reportAbend({ region, owner, identity }: CicsTask, { abendCode: code, message }: Abend): void {
  owner.counts.abends++;
  region.say(MESSAGES.abended, { ...identity, time: formatTime(region.vse.timeOfDay), code, reason: message });
}
