// An installation with its power on: what `run`, scripts and the console all drive.
import { MachineControl } from '../attention/index.js';
import { JobControlSettings, STATEMENTS } from '../jobcontrol/index.js';
import { Codepage } from '../machine/codepage.js';
import { HostError } from '../machine/errors.js';
import type { HostFiles } from '../machine/host-files.js';
import { deckCards } from '../machine/host-text.js';
import { Complex, type RunEnd, type RunLimits } from '../supervisor/complex.js';
import type { ConsoleLine } from '../supervisor/console.js';
import { withoutFaults } from '../supervisor/io/device-faults.js';
import { PRIORITY_SCHEDULE } from '../supervisor/schedule.js';
import type { QueueEntry, Spooler } from '../supervisor/spooler.js';
import type { System } from '../supervisor/system.js';
import type { Svc, Task } from '../supervisor/task.js';
import { startSystemTask } from '../supervisor/tasking.js';
import type { Deck } from './decks.js';
import { CPU_ID, type DiskDefinition, type SystemDefinition } from './definition.js';
import { addressOf, type Attachment, DEFAULT_TAPE_TYPE, Hardware } from './hardware.js';
import { HOST_FILES, startMillisOf } from './host.js';
import { defaultInstallation, type Installation, openFolder, type TextFile } from './installation.js';
import { startIpl } from './ipl.js';
import { type IplPlan, parseIplProcedure } from './ipl-procedure.js';
import { JobTracker } from './jobs.js';
import { MESSAGES } from './messages.js';
import type { MachineOptions } from './options.js';
import { Phases } from './phases.js';
import { Printers } from './printers.js';
import { RunLimit } from './run-limit.js';
import { SeededSchedule } from './seeded-schedule.js';

const STEPS_BETWEEN_LIMIT_CHECKS = 16_384;

/** What stands in for the host's own, in tests and in exploration. */
export interface MachineParts {
  readonly files?: HostFiles;
  readonly installation?: Installation;
  readonly phases?: Phases;
}

/** A service for the host did not come to its end: the system's power was cut, or it waits for what cannot come. */
export class Unfinished extends HostError {}

export interface IplChoice {
  readonly procedure?: TextFile;
  readonly cpuId?: string;
}

export class Machine {
  readonly files: HostFiles;
  readonly installation: Installation;
  readonly hardware: Hardware;
  readonly phases: Phases;
  readonly complex: Complex;
  readonly jobs: JobTracker;
  readonly printers: Printers;
  /** The console lines of all systems, as far as they may be shown. */
  readonly log: ConsoleLine[] = [];
  readonly schedule: SeededSchedule | undefined;
  /** Whether the systems answer their own questions. Set it before an IPL. */
  unattended = false;
  /** The limit that stopped the run, in plain words. */
  stoppedAt: string | undefined;
  private readonly limit: RunLimit;
  /** How each system was last loaded, which is how REIPL loads it again. */
  private readonly iplChoices = new Map<string, IplChoice>();

  /** Opens the installation and attaches the images. Nothing runs before `ipl`. The caller must `close` it. */
  constructor(
    readonly options: MachineOptions,
    parts: MachineParts = {},
  ) {
    const startMillis = startMillisOf(options.clock);
    const codepage = Codepage.named(options.codepage);
    this.files = parts.files ?? HOST_FILES;
    this.phases = parts.phases ?? new Phases(options.phases);
    const { system: folder, seed, switches } = options;
    this.installation =
      parts.installation ?? (folder === undefined ? defaultInstallation() : openFolder(this.files, folder));
    this.hardware = new Hardware(this.installation, this.files);
    this.complex = new Complex({ startMillis, codepage, stores: [this.hardware], loader: this.phases.loader });
    this.complex.shown.listen((line) => this.log.push(line));
    this.jobs = new JobTracker(this.complex);
    this.printers = new Printers(this);
    this.limit = new RunLimit(this.complex, options.timeLimitSeconds);
    this.schedule =
      seed === undefined ? undefined : new SeededSchedule(this.complex, this.firstSystem, { seed, switches });
    this.connectComponents();
    try {
      for (const attachment of options.attach ?? []) this.hardware.attach(attachment);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The system that is addressed unless another is named. */
  get firstSystem(): string {
    return this.installation.definition.systems[0].name;
  }

  definitionOf(name: string): SystemDefinition {
    const { systems } = this.installation.definition;
    const definition = systems.find((system) => system.name === name);
    if (definition) return definition;
    throw new HostError(
      `there is no system ${name}; this installation has ${systems.map((system) => system.name).join(', ')}`,
    );
  }

  /** IPLs a system, and returns when POWER takes jobs or the start-up can go no further. */
  async ipl(name: string = this.firstSystem, choice: IplChoice = {}): Promise<System> {
    const { dispatcher } = this.complex;
    // A seed is about the jobs, and should not be spent on the start-up.
    if (this.complex.systems.size === 0) dispatcher.schedule = PRIORITY_SCHEDULE;
    const system = this.beginIpl(name, choice);
    await this.run({ until: () => !system.running || system.spooler !== undefined });
    const starting = (task: Task): boolean => task.partition.phase === undefined && task.waitingFor?.kind !== 'work';
    const partitions = [...system.partitions.values()];
    await this.run({
      until: () => !partitions.some(({ mainTask }) => mainTask && !mainTask.ended && starting(mainTask)),
    });
    dispatcher.schedule = this.schedule ?? PRIORITY_SCHEDULE;
    return system;
  }

  /** Runs until a condition holds or nothing can go on. At `limit`, `stoppedAt` says which one it was. */
  async run({ until, untilMicros }: Pick<RunLimits, 'until' | 'untilMicros'> = {}): Promise<RunEnd> {
    const { deadlineMicros } = this.limit;
    for (;;) {
      const end = await this.complex.run({ until, untilMicros, deadlineMicros, maxSteps: STEPS_BETWEEN_LIMIT_CHECKS });
      this.hardware.store?.requireSound();
      if (end !== 'limit') return end;
      const passed = this.limit.check();
      if (passed === undefined) continue;
      this.stoppedAt = passed;
      return end;
    }
  }

  /** Time that the operator lets pass on purpose does not count towards the time limit. */
  allowTime(micros: number): void {
    this.limit.allowedMicros += micros;
  }

  /** Runs a service on a system task, while the rest of the machine goes on as it would. It meets no planted fault. */
  async perform<Result>(system: System, service: (task: Task) => Svc<Result>): Promise<Result> {
    const results: Result[] = [];
    const subtask = startSystemTask(system, 'HOST', (task) => collect(withoutFaults(task, service(task)), results));
    await this.complex.run({ until: () => subtask.task.ended });
    this.hardware.store?.requireSound();
    if (results.length > 0) return results[0];
    const { cancel } = subtask.ending ?? {};
    if (cancel?.cause) throw cancel.cause;
    const state = system.running ? 'the system is waiting' : 'its power was cut';
    throw new (cancel ? HostError : Unfinished)(`${system.name}: ${cancel?.message ?? state}; see the console log`);
  }

  /** Like `perform`, for a service that the run can do without. */
  async attempt(system: System, service: (task: Task) => Svc): Promise<void> {
    try {
      if (system.running) await this.perform(system, service);
    } catch (error) {
      if (!(error instanceof Unfinished)) throw error;
    }
  }

  spoolerOf(system: System): Spooler {
    if (system.spooler) return system.spooler;
    throw new HostError(`${system.name}: POWER is not running, so no job can be submitted; see the console log`);
  }

  /** Puts the decks into the reader together. They are safe on disk when this returns. */
  async submit(system: System, decks: readonly Deck[]): Promise<QueueEntry[]> {
    const spooler = this.spoolerOf(system);
    if (this.options.provision) await (await import('./provision/index.js')).provision(this, system, decks);
    return this.perform(system, (task) =>
      spooler.readIn(
        task,
        decks.map((deck) => deck.cards),
      ),
    );
  }

  /** Brings the listings in the job reports up to date. */
  async fetchOutput(): Promise<void> {
    await this.onEverySpooler((task, spooler) => this.jobs.fetchOutput(task, spooler));
    await this.onEverySpooler((task, spooler) => this.jobs.fetchUnfinished(task, spooler));
  }

  /** Treats the output that has been fetched as printed. */
  async retireOutput(): Promise<void> {
    await this.onEverySpooler((task, spooler) => this.jobs.retireOutput(task, spooler));
  }

  /** Mounts a tape or adds a disk while the systems run. */
  attach(attachment: Attachment, files?: HostFiles): void {
    this.hardware.attach(attachment, files);
    this.senseDevices();
  }

  /** Adds an empty disk to the installation, and to the running systems that it is cabled to. */
  addDisk(disk: DiskDefinition): void {
    const { disks } = this.installation.definition;
    const twin = disks.find(({ volser }) => volser === disk.volser);
    // A script that is played again on a lasting installation finds its disk there.
    const same = ({ address, volser, type, systems }: DiskDefinition): string =>
      JSON.stringify([address, volser, type, systems]);
    if (disks.some((other) => same(other) === same(disk))) return;
    this.installation.addDisk(twin ? { ...disk, file: `${disk.volser}.${disks.length}.cckd` } : disk);
    this.senseDevices();
  }

  addTapeDrive(address: string): void {
    this.installation.addTape({ address, type: DEFAULT_TAPE_TYPE });
    this.senseDevices();
  }

  /** An address from `first` on that no device of the installation or of a running system has. */
  freeAddress(first: number): number {
    const { disks, tapes } = this.installation.definition;
    const defined = new Set([...disks, ...tapes].map(({ address }) => addressOf(address)));
    let address = first;
    while (defined.has(address) || [...this.complex.systems.values()].some(({ units }) => units.at(address))) address++;
    return address;
  }

  powerOff(system: System): void {
    system.console.writeAs('AR', system.attention.replyId, MESSAGES.powerOff({ system: system.name }));
    system.powerOff();
    this.complex.requestCommit();
  }

  /** Releases the host's files. What was not committed is lost, as in a power failure. */
  close(): void {
    this.hardware.close();
  }

  private async onEverySpooler(service: (task: Task, spooler: Spooler) => Svc): Promise<void> {
    for (const system of [...this.complex.systems.values()]) {
      const { spooler } = system;
      try {
        if (spooler && system.running) await this.perform(system, (task) => service(task, spooler));
      } catch (error) {
        // A power cut meanwhile leaves the output in the queues.
        if (system.running || !(error instanceof Unfinished)) throw error;
      }
    }
  }

  private beginIpl(name: string, { procedure, cpuId }: IplChoice): System {
    const definition = this.definitionOf(name);
    if (cpuId !== undefined && !CPU_ID.test(cpuId)) throw new HostError(`CPU id ${cpuId} is not 12 hex digits`);
    const text = procedure ?? this.installation.procedure(name, definition.iplProcedure);
    if (!text) throw new HostError(`${name}: the IPL procedure jcl/${definition.iplProcedure}.PROC is missing`);
    const chosen = { ...definition, cpuId: cpuId ?? definition.cpuId, iplProcedure: text.name.toUpperCase() };
    const system = startIpl(this.complex, this.hardware, chosen, planOf(text));
    this.iplChoices.set(name, { procedure, cpuId });
    system.console.unattended = this.unattended;
    this.printers.connect(system);
    return system;
  }

  private senseDevices(): void {
    for (const { name, units } of this.complex.systems.values()) {
      for (const [address, device] of this.hardware.devicesOf(name)) if (!units.at(address)) units.add(address, device);
    }
  }

  private connectComponents(): void {
    const { complex } = this;
    const settings = complex.component(JobControlSettings);
    for (const [phase, rc] of Object.entries(this.options.standIns ?? {})) {
      settings.standIns.set(phase.toUpperCase(), rc);
    }
    // V8 takes `object.field = () => ...` to be for ever, and would keep each explored machine until a full collection.
    settings.hostProcedure = this.hostProcedure.bind(this);
    const control = complex.component(MachineControl);
    control.statements = STATEMENTS;
    control.loadAllPhases = this.phases.loadSupplied.bind(this.phases);
    control.powerOff = this.powerOff.bind(this);
    control.reipl = this.reipl.bind(this);
  }

  private hostProcedure(system: System, name: string): Buffer[] | undefined {
    const file = this.installation.procedure(system.name, name);
    return file && procedureCards(file, this.complex.codepage);
  }

  private reipl(system: System): void {
    system.powerOff();
    this.beginIpl(system.name, this.iplChoices.get(system.name) ?? {});
  }
}

function* collect<Result>(service: Svc<Result>, results: Result[]): Svc {
  results.push(yield* service);
}

const planOfProcedure = new WeakMap<TextFile, IplPlan>();

function planOf(file: TextFile): IplPlan {
  const plan = planOfProcedure.get(file) ?? parseIplProcedure(file);
  planOfProcedure.set(file, plan);
  return plan;
}

const cardsOfProcedure = new WeakMap<TextFile, { codepage: Codepage; cards: Buffer[] }>();

/** Every partition reads the same start-up procedure, and exploration IPLs again and again. */
function procedureCards(file: TextFile, codepage: Codepage): Buffer[] {
  const known = cardsOfProcedure.get(file);
  const cards = known?.codepage === codepage ? known.cards : [...deckCards(file.path, file.bytes, codepage)];
  cardsOfProcedure.set(file, { codepage, cards });
  return cards;
}
