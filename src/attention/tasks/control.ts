// Commands that act on a running job: CANCEL, PAUSE, MSG, SUSPEND, RESUME and REPLID.
import { Cancel } from '../../supervisor/cancel.js';
import { isSystemTask } from '../../supervisor/io/device-faults.js';
import { cancelJob } from '../../supervisor/io/error-recovery.js';
import { parseCuu } from '../../supervisor/io/units.js';
import type { Partition } from '../../supervisor/partition.js';
import { type Svc, Task } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { writeBare } from '../format.js';
import { MESSAGES } from '../messages.js';
import { hasJob, runsPower } from './task-state.js';

const CANCEL_OPTIONS = ['DUMP', 'PARTDUMP', 'NODUMP', 'SYSDUMP', 'NOSYSDUMP', 'FORCE'] as const;

/** By its id, or by the name of the job that runs in it. */
function partitionOrJob(call: Call, name: string | undefined): Partition {
  const { partitions } = call.system;
  const byJob = [...partitions.values()].find((partition) => partition.jobName === name);
  return partitions.get(name ?? '') ?? byJob ?? call.partition(name);
}

function cancelDevice(call: Call, cuu: string, options: readonly (string | undefined)[]): void {
  const unit = call.unit(cuu);
  for (const option of options) call.choice(option, ['FORCE']);
  const condition = unit.condition;
  const waiting = [...call.system.tasks.values()].filter(
    (task) => task.waitingFor?.unit === unit && !isSystemTask(task),
  );
  const tasks = condition.owedTo ? [condition.owedTo] : waiting;
  if (tasks.length === 0) throw new Refusal(MESSAGES.noIoPending({ cuu: unit.cuu }));
  for (const task of tasks) cancelJob(task, Cancel.byOperator());
  if (condition.owedTo && options.length === 0) call.say(MESSAGES.stillOutstanding({ cuu: unit.cuu }));
  else if (condition.owedTo) condition.makeReady();
}

function* cancel(call: Call): Svc {
  const [subject, ...words] = call.words(4);
  if (subject !== undefined && parseCuu(subject) !== undefined) return cancelDevice(call, subject, words);
  const partition = partitionOrJob(call, subject);
  const options = words.map((word) => call.choice(word, CANCEL_OPTIONS));
  const { id } = partition;
  if (!hasJob(partition)) throw new Refusal(MESSAGES.noJob({ id }));
  if (runsPower(partition) && !options.includes('FORCE')) throw new Refusal(MESSAGES.cancelPower({ id }));
  for (const option of options) {
    if (option === 'DUMP' || option === 'PARTDUMP') partition.options.dump = option;
    if (option === 'SYSDUMP' || option === 'NOSYSDUMP') partition.options.sysdump = option === 'SYSDUMP';
  }
  partition.mainTask?.cancel(Cancel.byOperator(!options.includes('NODUMP')));
  // A job has to run in order to end.
  for (const task of partition.tasks) task.suspended = false;
  partition.suspend(false);
}

function* pause(call: Call): Svc {
  const words = call.words(2);
  const [name, when, extra] = words[0] === 'EOJ' ? [undefined, ...words] : words;
  if (extra !== undefined) throw call.invalid(extra, []);
  const partition = partitionOrJob(call, name ?? 'BG');
  if (when !== undefined) call.choice(when, ['EOJ']);
  partition.pauseAt = when ? 'job' : 'step';
}

function* message(call: Call): Svc {
  // The data is free text, which keeps its blanks and its case.
  const [, name, keyword, data] = /^([^,]*)(?:, *([^=]*)(?:=(.*))?)?$/s.exec(call.text) ?? [];
  const partition = partitionOrJob(call, name.trim().toUpperCase() || undefined);
  if (keyword !== undefined) call.choice(keyword.toUpperCase(), ['DATA']);
  if (keyword !== undefined && data === undefined) throw call.invalid(undefined);
  if (!partition.operatorExit) throw new Refusal(MESSAGES.noOperatorExit({ id: partition.id }));
  partition.operatorExit(data?.replace(/^'(.*)'$/s, '$1'));
}

/** An id such as F4 or BG is a partition's, if there is one. */
function partitionOrTask(call: Call, id: string | undefined): Partition | Task {
  if (id === undefined) throw call.invalid(id);
  const { partitions, tasks, attention } = call.system;
  const task = /^[0-9A-F]{2,4}$/.test(id) ? tasks.get(parseInt(id, 16)) : undefined;
  const found = partitions.get(id) ?? (task?.partition === attention ? undefined : task);
  if (!found) throw new Refusal(MESSAGES.noTask({ id }));
  return found;
}

function* setSuspended(call: Call, suspended: boolean): Svc {
  const [id = ''] = call.words(1);
  const subject = partitionOrTask(call, id || undefined);
  const tasks = subject instanceof Task ? [] : subject.tasks.filter((task) => task.suspended);
  if (subject.suspended === suspended && (suspended || tasks.length === 0)) {
    throw new Refusal(MESSAGES.alreadySo({ id, state: suspended ? 'SUSPENDED ALREADY' : 'NOT SUSPENDED' }));
  }
  for (const each of [subject, ...tasks]) each.suspended = suspended;
  call.system.complex.dispatcher.review();
}

function* replyIds(call: Call): Svc {
  call.words(0);
  const lines = call.system.console.questions.map(({ line }) => line);
  if (lines.length === 0) call.say(MESSAGES.noReplies());
  writeBare(call.task.partition, lines);
}

export const CONTROL_COMMANDS: readonly Command[] = [
  {
    name: 'CANCEL',
    operands: ['partition|jobname[,DUMP|PARTDUMP|NODUMP][,SYSDUMP|NOSYSDUMP][,FORCE]', 'cuu[,FORCE]'],
    help: 'Cancels the job in a partition, or those that wait for a device; FORCE ends an I/O whose interrupt is missing. Files are closed and locks freed.',
    run: cancel,
  },
  {
    name: 'PAUSE',
    operands: ['[partition|jobname][,EOJ]'],
    help: 'Has job control stop for the operator after the current step, or with EOJ after the job.',
    run: pause,
  },
  {
    name: 'MSG',
    operands: ['partition|jobname[,DATA=text]'],
    help: "Enters the running program's operator communication exit.",
    run: message,
  },
  {
    name: 'SUSPEND',
    operands: ['partition|taskid'],
    help: 'Stops dispatching a partition or one task. It keeps its storage and its locks.',
    run: (call) => setSuspended(call, true),
  },
  {
    name: 'RESUME',
    operands: ['partition|taskid'],
    help: 'Lets a suspended partition or task go on.',
    run: (call) => setSuspended(call, false),
  },
  { name: 'REPLID', operands: [], help: 'Repeats the messages that wait for a reply.', run: replyIds },
];
