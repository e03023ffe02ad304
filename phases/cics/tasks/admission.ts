// Holds new tasks back, first for their class and then for MXT and short on storage. Each queue is in order of priority.
import type { Macros } from '../../../src/api/index.js';
import type { RegionControl } from '../region/interface.js';
import type { Region } from '../region/region.js';
import { noQueueCounts, type TransactionClass } from '../region/resources.js';
import { runTask } from './life.js';
import type { CicsTask, Wait } from './task.js';

/** Each running task takes one of the system's task ids, and the other partitions need some too. */
const MOST_THREADS = 250;

const AT_MXT: Wait = { type: 'MXT', name: 'XM_HELD' };
const SHORT_BELOW: Wait = { type: 'SOS', name: 'DSA' };
const SHORT_ABOVE: Wait = { type: 'SOS', name: 'EDSA' };

function enqueue(queue: CicsTask[], task: CicsTask): void {
  queue.splice(queue.findLastIndex(({ priority }) => priority >= task.priority) + 1, 0, task);
}

export class Admission {
  private readonly totals = noQueueCounts();
  private active = 0;
  private readonly queue: CicsTask[] = [];
  /** What the tasks in `queue` wait for, but for those that have just arrived. */
  private reason = AT_MXT;
  private readonly arrivals: CicsTask[] = [];

  constructor(private readonly region: Region) {}

  get counts(): RegionControl['taskCounts'] {
    return { ...this.totals, active: this.active, queued: this.queue.length };
  }

  /** False if the queue of its class is at the purge threshold. */
  enter(task: CicsTask): boolean {
    const { member } = task;
    this.totals.attaches++;
    if (member) member.counts.attaches++;
    if (!member || (!member.isFull && member.queued === 0)) {
      this.passClass(task);
      return true;
    }
    const { counts, queue, definition } = member;
    if (member.queued + 1 >= (definition.purgethresh ?? Infinity)) {
      counts.purged++;
      return false;
    }
    enqueue(queue, task);
    this.hold(task, { type: 'TCLASS', name: member.name });
    counts.queuedInAll++;
    counts.mostQueued = Math.max(counts.mostQueued, member.queued);
    return true;
  }

  /** After a purge or a change of priority. A purged task passes its class, but must still wait for MXT. */
  reconsider(task: CicsTask): void {
    if (task.stage === 'started') return;
    const queue = task.stage === 'class' ? (task.member as TransactionClass).queue : this.queue;
    queue.splice(queue.indexOf(task), 1);
    if (task.stage === 'class' && task.abend) this.passClass(task);
    else enqueue(queue, task);
  }

  leave({ member }: CicsTask): void {
    this.active--;
    if (member) member.active--;
  }

  /** Gives a thread of `qr` to each task for which there is room. */
  admit(qr: Macros): void {
    const { region, queue, totals } = this;
    for (const member of region.classes.values()) {
      while (member.queued > 0 && !member.isFull) this.passClass(member.queue.shift() as CicsTask);
    }
    const { storage } = region;
    const short = storage.isShort('below') ? SHORT_BELOW : storage.isShort('above') ? SHORT_ABOVE : undefined;
    const limit = Math.min(region.limits.mxt, MOST_THREADS);
    let count = 0;
    for (; count < queue.length && !short && this.active < limit && start(qr, queue[count]); count++) {
      if (++this.active === limit) totals.timesAtLimit++;
    }
    region.dispatcher.add(...queue.splice(0, count));
    totals.mostActive = Math.max(totals.mostActive, this.active);
    totals.mostQueued = Math.max(totals.mostQueued, queue.length);

    const reason = short && this.active < limit ? short : AT_MXT;
    const held = this.arrivals.splice(0).filter(({ stage }) => stage !== 'started');
    totals.queuedInAll += held.length;
    for (const task of reason === this.reason ? held : queue) this.hold(task, reason);
    this.reason = reason;
  }

  private passClass(task: CicsTask): void {
    const { member } = task;
    task.stage = 'region';
    enqueue(this.queue, task);
    this.arrivals.push(task);
    if (!member) return;
    member.counts.mostActive = Math.max(member.counts.mostActive, ++member.active);
    if (member.isFull) member.counts.timesAtLimit++;
  }

  private hold(task: CicsTask, { type, name }: Wait): void {
    task.suspension = { type, name, since: this.region.vse.timeOfDay, canTimeOut: false };
  }
}

function start(qr: Macros, task: CicsTask): boolean {
  task.thread = qr.monitor.startThread(task.transaction, task.description, (vse) => runTask(task, vse));
  if (task.thread) {
    task.stage = 'started';
    task.suspension = undefined;
  }
  return task.thread !== undefined;
}
