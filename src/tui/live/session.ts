// A machine with an operator at it. The screen, standard input and the socket all come through here.
import { EventEmitter } from 'node:events';
import { hasAnswered, isAsking, whyUntaken, Player } from '../../lab/script/player.js';
import { replyIdOf } from '../../lab/script/syntax.js';
import type { Deck } from '../../system/decks.js';
import type { Job, JobReport } from '../../system/jobs.js';
import type { Machine } from '../../system/machine.js';
import { reportOf } from '../../system/report.js';
import { JOB_REPORTS, lookUp, type Page, SUPERVISOR_MESSAGES } from '../../system/views/index.js';
import { HostError, type System, type Task } from '../../system/workbench.js';
import { type LogLine, printable, SystemLog } from './log.js';
import { Pacer } from './pacer.js';
import { Recorder } from './recorder.js';

/** A command that takes longer is left to finish while the operator goes on. */
const MOST_STEPS_OF_A_COMMAND = 100_000;

export interface Answer {
  readonly lines: readonly string[];
  readonly refused: boolean;
}

export class Session extends EventEmitter<{ line: [LogLine]; change: [] }> {
  readonly pacer: Pacer;
  readonly recorder: Recorder;
  readonly player: Player;
  /** Resolves at `quit`, and rejects if the machine fails. */
  readonly ended: Promise<void>;
  quit: () => void = () => undefined;
  fail: (error: unknown) => void = () => undefined;
  private readonly logs = new Map<string, SystemLog>();

  private constructor(readonly machine: Machine) {
    super();
    this.ended = new Promise((resolve, reject) => ([this.quit, this.fail] = [resolve, reject]));
    // A console stays up as long as its operator likes.
    machine.allowTime(Infinity);
    this.player = new Player(machine, { say: (text) => this.note(text) });
    this.recorder = new Recorder(machine);
    this.pacer = new Pacer(machine, { ran: () => this.emit('change'), failed: (error) => this.fail(error) });
    for (const line of machine.log) this.show(line);
    machine.complex.shown.listen((line) => {
      // The machine's own log would grow for as long as the console runs.
      machine.log.length = 0;
      this.show(line);
    });
  }

  /** IPLs the first system, just as a script does. */
  static async start(machine: Machine): Promise<Session> {
    machine.jobs.fetchAtEndOfJob();
    await machine.ipl();
    return new Session(machine);
  }

  /** The system that the operator addresses. */
  get systemName(): string {
    return this.player.systemName;
  }

  /** Nothing while it is down. */
  get system(): System | undefined {
    return this.machine.complex.systems.get(this.systemName);
  }

  logOf(system: string = this.systemName): SystemLog {
    const log = this.logs.get(system) ?? new SystemLog();
    this.logs.set(system, log);
    return log;
  }

  note(text: string, kind: LogLine['kind'] = 'note', system: string = this.systemName): void {
    const { timeOfDay } = this.machine.complex.clock;
    for (const line of text.split('\n')) this.show({ system, timeOfDay, origin: '', kind, text: printable(line) });
    this.emit('change');
  }

  /** Types a command or a reply, and gives what the system wrote until it had answered. */
  type(typed: string, systemName: string = this.systemName): Promise<Answer> {
    const text = printable(typed).trim();
    return this.onSystem(systemName, async (system) => {
      const lines: string[] = [];
      const collect = (line: LogLine): unknown =>
        line.system === systemName && line.kind !== 'input' && lines.push(line.text);
      const before = system.console.refusedCommands;
      this.on('line', collect);
      try {
        const taken = await this.enter(system, text);
        return { lines, refused: !taken || system.console.refusedCommands > before };
      } finally {
        this.off('line', collect);
      }
    });
  }

  /** The jobs are on disk when this resolves. */
  submit(decks: readonly Deck[], systemName: string = this.systemName): Promise<Job[]> {
    return this.onSystem(systemName, async (system) => {
      const { machine, recorder } = this;
      machine.spoolerOf(system);
      const line = `.submit ${decks.map((deck) => recorder.nameFor(deck)).join(' ')}`;
      const entries = await recorder.record(systemName, line, () => machine.submit(system, decks));
      const ofEntry = (number: number): Job | undefined =>
        machine.jobs.jobs.findLast(({ report }) => report.system === systemName && report.number === number);
      return entries.flatMap(({ number }) => ofEntry(number) ?? []);
    });
  }

  /** Waits until the jobs have ended or nothing can bring them on, and gives their reports with listings. */
  async outcome(jobs: readonly Job[]): Promise<JobReport[]> {
    const { machine, pacer, recorder } = this;
    const { dispatcher, systems } = machine.complex;
    const operatorNeeded = (): boolean =>
      [...systems.values()].some(
        ({ console, tasks }) =>
          console.questions.length > 0 ||
          [...tasks.values()].some(
            (task) => task.suspended || task.partition.suspended || task.waitingFor?.kind === 'reply',
          ),
      );
    const willRun = ({ report: { system, number } }: Job): boolean => {
      const spooler = systems.get(system)?.spooler;
      return spooler?.entries('RDR').some((entry) => entry.number === number && spooler.willRun(entry)) ?? false;
    };
    const over = (job: Job): boolean => ['ended', 'canceled'].includes(job.report.status) || !willRun(job);
    await pacer.until(() => jobs.every(over) || (dispatcher.idle && !operatorNeeded()));
    return pacer.exclusive(async () => {
      const [system] = systems.values();
      if (system) {
        await recorder.record(system.name, `.look ${JOB_REPORTS}`, () => lookUp(machine, system, [JOB_REPORTS]));
      }
      return this.reportsOf(jobs);
    });
  }

  reportsOf(jobs: readonly Job[]): JobReport[] {
    return reportOf(this.machine).jobs.filter((_, index) => jobs.includes(this.machine.jobs.jobs[index]));
  }

  /** Rejects with a HostError that says why a page cannot be read. */
  lookUp(words: readonly string[]): Promise<Page> {
    return this.onSystem(this.systemName, async (system) => {
      const page = await this.recorder.record(system.name, `.look ${words.join(' ')}`, () =>
        lookUp(this.machine, system, words),
      );
      if (typeof page === 'string') throw new HostError(page);
      return page;
    });
  }

  /** Pauses the machine and lets one task run once. Gives that task, or nothing if the machine is idle. */
  async step(): Promise<Task | undefined> {
    const { complex } = this.machine;
    await this.pacer.setPace('paused');
    return this.pacer.exclusive(async () => {
      let dispatched: Task | undefined;
      const stopListening = complex.hooks.dispatch.listen((task) => (dispatched = task));
      await complex.run({ until: () => dispatched !== undefined }).finally(stopListening);
      return dispatched;
    });
  }

  private onSystem<Result>(systemName: string, work: (system: System) => Promise<Result>): Promise<Result> {
    return this.pacer.exclusive(() => {
      const system = this.machine.complex.systems.get(this.machine.definitionOf(systemName).name);
      if (!system) throw new HostError(`${systemName} is down; .system ${systemName} IPLs it`);
      return work(system);
    });
  }

  /**
   * False for a command that must wait its turn, and for a reply that no message waits for.
   * A script would wait for that message, so the system never sees the reply.
   */
  private async enter(system: System, text: string): Promise<boolean> {
    const { console, name, complex } = system;
    const id = replyIdOf(text);
    if (id !== undefined && !isAsking(system, Number(id))) {
      this.note(text, 'input', name);
      this.note(`AR 0015 ${SUPERVISOR_MESSAGES.noReplyWaiting({ id })}`, 'message', name);
      return false;
    }
    if (/^[.#]|^$/.test(text)) throw new HostError(`"${text}" is neither a command nor a reply`);
    let command: ReturnType<typeof console.enter>;
    const end = await this.recorder.record(name, text, () => {
      command = console.enter(text);
      return complex.run({ until: () => hasAnswered(system), maxSteps: MOST_STEPS_OF_A_COMMAND });
    });
    if (end === 'limit') {
      this.recorder.remark('The operator did not wait for this command, so a replay may differ from here on.');
    }
    if (!command || command.taken || !system.running) return true;
    this.note(`The command is queued: ${whyUntaken(system)}.`, 'note', name);
    return false;
  }

  private show(line: LogLine): void {
    this.logOf(line.system).add(line);
    this.emit('line', line);
  }
}
