// POWER as the rest of the system sees it.
import { deckPasswordHider } from '../api/syntax/passwords.js';
import { formatDate, formatTime } from '../machine/calendar.js';
import type { Indexed } from '../machine/indexed.js';
import type { Codepage } from '../machine/codepage.js';
import type { RecordPort } from '../supervisor/io/logical-units.js';
import type { Unit } from '../supervisor/io/units.js';
import type { Partition } from '../supervisor/partition.js';
import {
  MOST_LINES_SHOWN,
  type QueueEntry,
  type QueueName,
  type RecordTaker,
  type Spooler,
  type SpoolerCommand,
} from '../supervisor/spooler.js';
import type { Svc, Task } from '../supervisor/task.js';
import { COMMANDS, isCommand, runCommand } from './commands/table.js';
import { fullCard } from './job-cards.js';
import type { Power } from './power.js';
import { readIn } from './read-in.js';
import { type Entry, isFree } from './store/entry.js';

/** With their 80 columns, and those of a job without their passwords. */
function asCards(take: RecordTaker, queue: QueueName, codepage: Codepage): RecordTaker {
  const hide = deckPasswordHider();
  return ({ command, data }) =>
    take({ command, data: fullCard(queue === 'RDR' ? codepage.encode(hide(codepage.decode(data))) : data) });
}

/** Every QueueEntry that callers have is an Entry that this class gave them. */
export class PowerSpooler implements Spooler {
  readonly commands: readonly SpoolerCommand[] = COMMANDS;
  readonly isCommand: (verb: string) => boolean = isCommand;

  constructor(private readonly power: Power) {}

  get refusedJobs(): number {
    return this.power.refusedJobs;
  }

  port(partition: Partition, unit: Unit): RecordPort | undefined {
    return this.power.partitions.get(partition)?.ports.get(unit);
  }

  *endOfJob(task: Task): Svc {
    const partition = this.power.partitions.get(task.partition);
    if (partition) yield* partition.endOfJob(task);
  }

  hasFlushed(partition: Partition): boolean {
    return this.power.partitions.get(partition)?.job?.flush !== undefined;
  }

  taskOn(unit: Unit): string | undefined {
    return this.power.deviceTasks.get(unit)?.name;
  }

  clockWasSet(): void {
    this.power.queues.reviewDueTimes();
  }

  *command(task: Task, text: string): Svc<boolean> {
    return this.running && (yield* this.power.serve(task, runCommand(task, this.power, text)));
  }

  *readIn(task: Task, decks: readonly Indexed<Buffer>[]): Svc<QueueEntry[]> {
    return this.running ? (yield* this.power.serve(task, readIn(task, this.power, { decks }))).accepted : [];
  }

  entries(queue: QueueName): readonly QueueEntry[] {
    return this.power.queues.entries(queue);
  }

  *read(task: Task, entry: Entry, take: RecordTaker, most: number = MOST_LINES_SHOWN): Svc<number> {
    const taker = entry.queue === 'LST' ? take : asCards(take, entry.queue, task.complex.codepage);
    const reading = this.power.queues.reader(entry).each(task, () => entry.slot !== undefined, most, taker);
    return yield* this.power.serve(task, reading);
  }

  *readUnfinished(task: Task, job: Entry, queue: 'LST' | 'PUN', take: RecordTaker): Svc<number> {
    const outputs = [...this.power.partitions.values()].find(({ entry }) => entry === job)?.outputs ?? [];
    let count = 0;
    for (const output of outputs.filter((each) => each.queue === queue)) {
      count += yield* this.power.serve(task, output.unfinished(task, MOST_LINES_SHOWN - count, take));
    }
    return count;
  }

  *retire(task: Task, entry: Entry): Svc {
    if (!this.running || entry.slot === undefined || entry.runningIn || !isFree(entry)) return;
    this.power.queues.retire(entry);
    yield* this.power.serve(task, this.power.queues.save(task));
  }

  willRun(entry: Entry): boolean {
    const { queues, partitions, dynamicClasses, ending } = this.power;
    if (entry.runningIn) return true;
    if (ending || !isFree(entry) || queues.isForAnotherSystem(entry) || queues.isDueLater(entry)) return false;
    const isServed = [...partitions.values()].some(
      ({ classes, stopping }) => !stopping && classes.includes(entry.class),
    );
    return isServed || dynamicClasses.byLetter.get(entry.class)?.enabled === true;
  }

  whyQueued(entry: Entry): string {
    const { queues } = this.power;
    const { name, disposition, dueAt } = entry;
    if (entry.slot === undefined) return 'it was taken out of the reader queue';
    if (entry.runningIn) return `it is in process in ${entry.runningIn}`;
    if (disposition === 'X') {
      return `it broke off and is held with disposition X; PALTER RDR,${name},DISP=* runs it again`;
    }
    if (entry.faulty) return 'it is held because its JOB or CTL statement is wrong';
    if (!isFree(entry)) return `it is held with disposition ${disposition}; PRELEASE RDR,${name} lets it run`;
    if (queues.isForAnotherSystem(entry)) return `it is for SYSID=${entry.systemId}, and this is ${queues.systemId}`;
    if (queues.isDueLater(entry)) return `it is due on ${formatDate(dueAt)} at ${formatTime(dueAt)}`;
    return this.power.ending ? 'POWER is ending' : this.whyNotServed(entry.class);
  }

  /** A caller may still hold this object after POWER has ended and given up its copy of the queue file. */
  private get running(): boolean {
    return this.power.system.spooler === this;
  }

  private whyNotServed(jobClass: string): string {
    const dynamicClass = this.power.dynamicClasses.byLetter.get(jobClass);
    const servers = [...this.power.partitions.values()].filter(({ classes }) => classes.includes(jobClass));
    const states = servers.map(
      ({ partition, entry }) => `${partition.id} ${entry ? `runs ${entry.name}` : 'is not reading'}`,
    );
    if (dynamicClass?.enabled === false) return `dynamic class ${jobClass} is disabled`;
    if (servers.length > 0) return `it waits for a partition of class ${jobClass}: ${states.join(', ')}`;
    return dynamicClass
      ? `no partition of class ${jobClass} can be allocated`
      : `no partition serves class ${jobClass}`;
  }
}
