// The life of tasks and programs: starting them, and cleaning up after them however they end.
import { hex } from '../machine/digits.js';
import { HostError, messageOf } from '../machine/errors.js';
import { type Area, PAGE_BYTES } from '../machine/storage.js';
import { Cancel, CancelCode } from './cancel.js';
import { Ecb } from './events.js';
import { printLine } from './io/records.js';
import type { Program } from './loader.js';
import { MESSAGES } from './messages.js';
import type { Partition } from './partition.js';
import type { System } from './system.js';
import { AMODE_31, SAVE_AREA, type Svc, Task, type TaskIdentity } from './task.js';

const MOST_SUBTASKS = 31;
/** Problem state, with translation and all interruptions on. */
const PROGRAM_PSW = 0x070d_0000;
const PARM_OFFSET = PAGE_BYTES / 2;

export interface Ending {
  /** Absent if the program passed none, or was canceled. */
  readonly rc?: number;
  readonly cancel?: Cancel;
}

export interface Step {
  readonly phase: string;
  readonly program: Program;
  readonly parm?: string;
  /** EXEC's SIZE. */
  readonly sizeBytes?: number;
}

/** What runs for a canceled program while its storage, files and locks are still as they were: the dump routine. */
export class AbnormalEndExits {
  readonly exits: ((task: Task, cancel: Cancel) => Svc)[] = [];
}

export class Subtask {
  /** Posted when the subtask has ended. */
  readonly ended = new Ecb();
  ending: Ending | undefined;

  constructor(readonly task: Task) {}
}

/** Starts a partition's main task. The body catches a Cancel that reaches it between steps. */
export function startMainTask(partition: Partition, name: string, body: (task: Task) => Svc): Task {
  const isAttention = partition === partition.system.attention;
  const saveArea = isAttention
    ? systemSaveArea(partition.system)
    : { address: partition.startAddress, bytes: partition.storage.view(partition.startAddress, SAVE_AREA.byteLength) };
  const task = newTask(partition, { id: partition.taskId, name, replyId: partition.replyId, saveArea });
  partition.mainTask = task;
  start(task, runMainTask(task, body));
  return task;
}

function* runMainTask(task: Task, body: (task: Task) => Svc): Svc {
  yield* body(task);
  task.partition.mainTask = undefined;
}

/** ATTACH. The subtask is canceled if it is still running when its parent's program ends. */
export function attach(parent: Task, name: string, body: (task: Task) => Svc<number | void>): Subtask {
  if (parent.partition.tasks.length > MOST_SUBTASKS) throw new Cancel(CancelCode.noResources, MESSAGES.noTask());
  return startSubtask(parent.partition, parent, name, body);
}

/** A subtask that stands for one of a monitor's own tasks. Its body returns how it failed, if it did. */
export function startThread(
  parent: Task,
  name: string,
  description: string,
  body: (task: Task) => Svc<string | void>,
): Subtask {
  const { threadStarted, threadEnded } = parent.complex.hooks;
  const run = function* (task: Task): Svc {
    let failure: string | void = undefined;
    threadStarted.emit(task);
    try {
      failure = yield* body(task);
    } finally {
      threadEnded.emit({ task, failure: failure || undefined });
    }
  };
  // Reply ids that a script can count on: the partition's for a thread of the main task, and 1000 more for any other.
  const replyId = parent.partition.replyId + (parent.parent ? 1000 : 0);
  const subtask = startSubtask(parent.partition, parent, name, run, replyId);
  subtask.task.thread = description;
  return subtask;
}

/** Starts a task of the system itself, beside the attention routine. */
export function startSystemTask(system: System, name: string, body: (task: Task) => Svc<number | void>): Subtask {
  return startSubtask(system.attention, undefined, name, body);
}

function startSubtask(
  partition: Partition,
  parent: Task | undefined,
  name: string,
  body: (task: Task) => Svc<number | void>,
  sharedReplyId?: number,
): Subtask {
  const { system } = partition;
  const id = system.freeTaskId();
  if (id === undefined) throw new Cancel(CancelCode.noResources, MESSAGES.noTask());
  const replyId = sharedReplyId ?? (parent ? id : partition.replyId);
  const task = newTask(partition, { id, name, replyId, parent, saveArea: systemSaveArea(system) });
  const subtask = task.component(Subtask);
  parent?.subtasks.add(task);
  enter(task, name);
  start(task, runSubtask(subtask, body));
  return subtask;
}

function* runSubtask(subtask: Subtask, body: (task: Task) => Svc<number | void>): Svc {
  const { task } = subtask;
  subtask.ending = yield* runProgram(task, body(task), MESSAGES.subtaskCanceled({ name: task.name }));
  task.parent?.subtasks.delete(task);
  task.system.getvis.release(task.saveArea.address, SAVE_AREA.byteLength);
  subtask.ended.post();
}

function systemSaveArea(system: System): Area {
  const area = system.getvis.obtain(SAVE_AREA.byteLength, 'BELOW', 'ITASKS');
  if (typeof area !== 'number') return area;
  throw new Cancel(CancelCode.noResources, MESSAGES.noStorage({ bytes: SAVE_AREA.byteLength, area: 'SVA' }));
}

function newTask(partition: Partition, identity: TaskIdentity): Task {
  const task = new Task(partition, identity);
  const { tasks, highMarks } = partition.system;
  highMarks.tasks = Math.max(highMarks.tasks, tasks.set(task.id, task).size);
  return task;
}

function start(task: Task, body: Svc): void {
  // A generator that has not started cannot catch anything, so a cancel must wait for the first yield.
  task.uninterruptedDepth = 1;
  task.complex.dispatcher.start(task, live(task, body));
}

function* live(task: Task, body: Svc): Svc {
  task.uninterruptedDepth = 0;
  yield* body;
  task.channelProgram?.release();
  task.ended = true;
  task.system.endedCpuMicros += task.cpuMicros;
  task.system.tasks.delete(task.id);
}

/** Sets up the save area as the loader does: the name, and the entry point in the PSW and register 15. */
function enter(task: Task, name: string): void {
  const entry = task.partition.startAddress + SAVE_AREA.byteLength;
  SAVE_AREA.write(task.saveArea.bytes, { phase: name, pswStatus: PROGRAM_PSW, pswAddress: AMODE_31 + entry });
  task.setRegister(15, entry);
  task.setRegister(1, entry);
}

/** Runs a job step on the main task. When it returns, the step has left nothing behind but its KEEP=YES locks. */
export function* runStep(task: Task, { phase, program, parm, sizeBytes }: Step): Svc<Ending> {
  const { partition, complex } = task;
  partition.resetGetvis(sizeBytes);
  partition.phase = phase;
  partition.stepNumber++;
  enter(task, phase);
  if (parm !== undefined) {
    const address = partition.startAddress + PARM_OFFSET;
    task.storage.write(
      address,
      Buffer.concat([Buffer.of(parm.length >> 8, parm.length), complex.codepage.encode(parm)]),
    );
    task.setRegister(1, address);
  }
  complex.hooks.stepStarted.emit({ task, phase });
  const ending = yield* runProgram(task, invoke(task, program, parm), MESSAGES.jobCanceled({ job: partition.jobName }));
  partition.phase = partition.operatorExit = undefined;
  task.activity = '';
  partition.resetGetvis();
  complex.hooks.stepEnded.emit({ task, phase, ...ending });
  return ending;
}

function* invoke(task: Task, program: Program, parm: string | undefined): Svc<number | void> {
  return yield* program(task, parm);
}

/** What the supervisor does at /&. */
export function* endJob(task: Task): Svc {
  yield* task.uninterrupted(task.system.locks.unlockAll(task, 'job'));
  task.partition.units.resetTemporary();
  task.system.labels.clear({ job: task.partition.id });
  task.complex.requestCommit();
}

function* runProgram(task: Task, program: Svc<number | void>, canceledText: string): Svc<Ending> {
  let ending: Ending;
  try {
    const rc = yield* program;
    ending = typeof rc === 'number' ? { rc } : {};
  } catch (error) {
    ending = { cancel: asCancel(task, error) };
  }
  task.terminating = true;
  ending = yield* task.uninterrupted(terminate(task, ending, canceledText));
  task.terminating = false;
  return ending;
}

function* terminate(task: Task, ending: Ending, canceledText: string): Svc<Ending> {
  let { cancel } = ending;
  const attempt = (service: Svc): Svc<Cancel | undefined> => cleanUp(task, service, cancel, canceledText);
  if (cancel && cancel.code !== CancelCode.mainTaskEnded) {
    yield* announce(task, cancel, canceledText);
    for (const exit of task.system.component(AbnormalEndExits).exits) yield* attempt(exit(task, cancel));
  }
  yield* endSubtasks(task);
  for (let action; (action = task.takeEndAction());) cancel = yield* attempt(action(cancel));
  cancel = yield* attempt(task.system.locks.unlockAll(task, task.parent ? 'task' : cancel ? 'job' : 'step'));
  if (cancel) task.pendingCancel = undefined;
  return cancel ? { cancel } : ending;
}

/** Returns the task's cancel: the one that it had, or else that of a failure in the service. */
function* cleanUp(task: Task, service: Svc, cancel: Cancel | undefined, canceledText: string): Svc<Cancel | undefined> {
  try {
    yield* service;
    return cancel;
  } catch (error) {
    const failure = asCancel(task, error);
    if (!cancel) yield* announce(task, failure, canceledText);
    return cancel ?? failure;
  }
}

function* endSubtasks(task: Task): Svc {
  const subtasks = [...task.subtasks];
  for (const subtask of subtasks) subtask.cancel(new Cancel(CancelCode.mainTaskEnded, '', false));
  for (const subtask of subtasks) yield* subtask.component(Subtask).ended.wait(task);
}

function* announce(task: Task, cancel: Cancel, canceledText: string): Svc {
  const texts = [cancel.message, canceledText].filter(Boolean);
  for (const text of texts) task.system.console.write(task, text);
  try {
    if (task.partition.units.isAssigned('SYSLST')) {
      for (const line of texts.flatMap((text) => text.split('\n'))) yield* printLine(task, line);
    }
  } catch (error) {
    // SYSLST may be the very thing that failed, and the console has the message.
    asCancel(task, error);
  }
}

/** Any exception in a program is a program check of its task. Only a failure of the host stops the machine. */
export function asCancel(task: Task, error: unknown): Cancel {
  if (error instanceof Cancel) return error;
  if (error instanceof HostError) throw error;
  task.complex.hooks.programCheck.emit({ task, error });
  const location = hex(task.instructionAddress, 8);
  const detail = messageOf(error) + sourceLineOf(error, task.complex.loader.userFolder);
  const cancel = new Cancel(CancelCode.programCheck, MESSAGES.programCheck({ location, detail }));
  cancel.cause = error;
  return cancel;
}

/** The innermost call that a file of the user's made, as a line of the message. */
function sourceLineOf(error: unknown, folder: string | undefined): string {
  if (folder === undefined || !(error instanceof Error)) return '';
  for (const frame of error.stack?.match(/^ +at .*/gm) ?? []) {
    const [, file, line] = /^(.+):(\d+):\d+\)?$/.exec(frame.split(folder)[1] ?? '') ?? [];
    if (file && !/(^|[/\\])(node_modules|dist)[/\\]/.test(file)) return `\nAT LINE ${line} OF ${file}`;
  }
  return sourceLineOf(error.cause, folder);
}
