// One seeded history of two systems that share a disk: jobs, operator commands, cancels and power cuts.
import { HostError } from '../../../src/machine/errors.js';
import { scratchTape } from '../../../src/machine/tape/tape-image.js';
import type { System } from '../../../src/supervisor/system.js';
import { defaultInstallation, type Installation } from '../../../src/system/installation.js';
import { Machine } from '../../../src/system/machine.js';
import { shutDown } from '../../../src/system/shut-down.js';
import { CLOCK } from '../../support/vse.js';
import { Chance } from '../../support/chance.js';
import { runJob, submit, watchProgramChecks } from '../cards.js';
import { heldIn, lostUpdates, spaceAfterCleaning, unusableFrom } from './audit.js';
import { randomJob, SET_UP } from './jobs.js';
import { Ledger, SystemStorage, watchPartitions } from './watchers.js';

const SYSTEMS = ['SYSA', 'SYSB'];
const ROUNDS = 30;
const LOOKS = ['D RDR', 'D A', 'STATUS', 'MAP', 'WHY', 'LOCK SHOW', 'GETVIS SVA,ALL', 'VOLUME', 'SIR', 'REDISPLAY 5'];
const CHANGES = ['L LST,ALL', 'H RDR,ALL', 'R RDR,ALL', 'A RDR,ALL,CDISP=X,DISP=*', 'S LST,00E,Q', 'F 00E', 'P 00E'];
const AIMED = ['CANCEL #', 'CANCEL #', 'CANCEL #,NODUMP', 'F #', 'F #,HOLD', 'SUSPEND #', 'PAUSE #', 'WHY #'];

let prepared: Promise<{ installation: Installation; space: string[][] }> | undefined;

async function prepare() {
  const installation = defaultInstallation();
  const machine = new Machine({ clock: CLOCK }, { installation });
  const { maxRc, status, listing } = await runJob(machine, await machine.ipl(), SET_UP);
  if (status !== 'ended' || maxRc > 0) throw new Error(listing);
  const space: string[][] = [];
  for (const name of SYSTEMS) {
    space.push(await spaceAfterCleaning(machine, machine.complex.systems.get(name) ?? (await machine.ipl(name))));
  }
  await shutDown(machine);
  return { installation, space };
}

class Simulation {
  readonly faults: string[] = [];
  readonly counts = { cancels: 0, powerCuts: 0 };
  readonly ledger: Ledger;
  private readonly storage = new Map<System, SystemStorage>();
  /** The jobs that were accepted and have not ended, by system and number. */
  private readonly owedJobs = new Set<string>();
  private armed: { ios: number; act: (system: System, partition: string) => void }[] = [];
  private jobNumber = 0;

  constructor(
    readonly machine: Machine,
    private readonly chance: Chance,
  ) {
    const { complex } = machine;
    machine.unattended = true;
    for (const address of [0x180, 0x181]) machine.hardware.tapeDrive(address).mount(scratchTape());
    this.ledger = new Ledger(complex, this.faults);
    watchProgramChecks(complex, this.faults);
    watchPartitions(complex, this.faults);
    complex.hooks.spooledJobEnded.listen(({ system, entry }) => this.owedJobs.delete(`${system.name} ${entry.name}`));
    complex.hooks.stepEnded.listen(({ cancel }) => void (cancel && this.counts.cancels++));
    // Counted in I/Os, so that an event can fall between any two writes, those of an IPL too.
    complex.hooks.ioStarted.listen(({ task }) => {
      const due = this.armed.filter((event) => --event.ios <= 0);
      this.armed = this.armed.filter((event) => event.ios > 0);
      for (const { act } of due) if (task.system.running) act(task.system, task.partition.id);
    });
  }

  async round() {
    const { chance, machine } = this;
    const name = chance.pick(SYSTEMS);
    const system = machine.complex.systems.get(name);
    if (!system) return chance.oneIn(4) ? this.unlockDead(name) : void (await this.ipl(name));
    const event = chance.below(12);
    if (event < 1) this.arm((victim) => this.cutPower(victim));
    else if (event < 7) this.arm((target, id) => this.aim(target, id));
    else if (event < 9) system.console.enter(chance.pick(chance.pick([LOOKS, CHANGES])));
    else this.resumeAll(system);
    if (system.spooler) await this.submitJobs(system);
    await machine.complex.run({ maxSteps: chance.between(1, 400) });
  }

  /** Lets every job run to its end, on both systems. */
  async settle(): Promise<System[]> {
    const { machine } = this;
    this.armed = [];
    for (const system of machine.complex.systems.values()) this.resumeAll(system);
    for (const name of SYSTEMS) if (!machine.complex.systems.has(name)) await this.ipl(name);
    const systems = SYSTEMS.map((name) => machine.complex.systems.get(name)!);
    for (let pass = 0; pass < 2; pass++) {
      for (const system of systems) this.resumeAll(system);
      for (const { console } of systems) for (const command of ['R RDR,ALL', 'P 00E']) console.enter(command);
      await machine.run();
    }
    for (const system of systems) {
      const stuck = system.spooler?.entries('RDR').filter(({ disposition }) => disposition !== 'X') ?? [];
      this.faults.push(...stuck.map(({ name, runningIn }) => `${name} is stuck on ${system.name} in ${runningIn}`));
      this.faults.push(...heldIn(system), ...(this.storage.get(system)?.leaks() ?? []));
      this.requireJobs(system);
    }
    return systems;
  }

  private async ipl(name: string) {
    const system = await this.machine.ipl(name);
    if (!system.running || !system.spooler) return;
    this.storage.set(system, new SystemStorage(system));
    this.requireJobs(system);
  }

  private requireJobs({ name, spooler }: System) {
    // The power may fail when a job has left the reader queue and its listing is closed, just before EOJ is shown.
    for (const entry of spooler!.entries('LST')) this.owedJobs.delete(`${name} ${entry.name}`);
    const queued = spooler!.entries('RDR').map((entry) => `${name} ${entry.name}`);
    const lost = [...this.owedJobs].filter((owed) => owed.startsWith(name) && !queued.includes(owed));
    this.faults.push(...lost.map((owed) => `${owed} was accepted, and is gone without having run`));
  }

  private async submitJobs(system: System) {
    const names = this.chance.times(0, 3, () => `J${++this.jobNumber}`);
    if (names.length === 0) return;
    const owed = names.map((name) => `${system.name} ${name}`);
    for (const each of owed) this.owedJobs.add(each);
    try {
      await submit(this.machine, system, names.map((name) => randomJob(this.chance, name, system.name)).join('\n'));
    } catch (error) {
      if (system.running || !(error instanceof HostError)) throw error;
      for (const each of owed) this.owedJobs.delete(each);
    }
  }

  private arm(act: (system: System, partition: string) => void) {
    this.armed.push({ ios: this.chance.between(1, 150), act });
  }

  private aim(system: System, id: string) {
    const busy = [...system.partitions.values()].filter((partition) => this.machine.jobs.jobIn(partition));
    const victim = busy.find((partition) => partition.id === id) ?? this.chance.pick(busy);
    if (!victim) return;
    system.console.enter(this.chance.pick(AIMED).replace('#', victim.id));
    // A second one meets the job while it cleans up.
    if (this.chance.oneIn(3)) {
      this.armed.push({ ios: this.chance.between(1, 8), act: () => system.console.enter(`CANCEL ${victim.id}`) });
    }
  }

  private cutPower(system: System) {
    this.counts.powerCuts++;
    this.machine.powerOff(system);
  }

  private unlockDead(name: string) {
    const { cpuId } = this.machine.definitionOf(name);
    for (const { console } of this.machine.complex.systems.values()) console.enter(`UNLOCK SYSTEM=${cpuId}`);
  }

  private resumeAll({ partitions, console }: System) {
    for (const { id, suspended } of partitions.values()) if (suspended) console.enter(`RESUME ${id}`);
  }
}

export async function simulate(seed: number) {
  const { installation, space } = await (prepared ??= prepare());
  const machine = new Machine({ clock: CLOCK, seed }, { installation: installation.fork() });
  const simulation = new Simulation(machine, new Chance(seed));
  const { faults, ledger, counts } = simulation;
  for (let round = 0; round < ROUNDS; round++) await simulation.round();
  const systems = await simulation.settle();
  for (const [index, system] of faults.length === 0 ? systems.entries() : []) {
    faults.push(...(await lostUpdates(machine, system, ledger)));
    const now = await spaceAfterCleaning(machine, system);
    const differing = now.filter((line) => !space[index].includes(line));
    faults.push(...differing.map((line) => `space of ${system.name} has not come back: ${line}`));
    faults.push(...(await unusableFrom(machine, system)));
  }
  const log = machine.log.map(({ system, timeOfDay, text }) => `${system} ${timeOfDay} ${text}`);
  return { faults, log, updates: ledger.updates, ...counts, jobs: machine.jobs.jobs };
}
