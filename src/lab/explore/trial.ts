// One run of a script under one schedule, on a fresh copy of the installation, and what came of it.
import type { DeckSource } from '../../system/decks.js';
import { HOST_FILES } from '../../system/host.js';
import { defaultInstallation, type Installation, viewFolder } from '../../system/installation.js';
import { Machine } from '../../system/machine.js';
import type { MachineOptions } from '../../system/options.js';
import { Phases } from '../../system/phases.js';
import { jobSucceeded } from '../../system/report.js';
import type { ScheduleChoice } from '../../system/seeded-schedule.js';
import {
  Codepage,
  describeTask,
  explainerOf,
  explainRefusal,
  explainTasks,
  HostError,
  type HostFiles,
  isDeadlocked,
  LockCode,
} from '../../system/workbench.js';
import { memoryCopiesOf } from '../memory-files.js';
import { isDeck, loadScript, type Script, scriptOfDecks } from '../script/load.js';
import { perform } from '../script/perform.js';
import { FileTruth } from './file-truth.js';
import { Findings, type OutcomeKind } from './outcomes.js';
import { Story } from './story.js';

/** Plain data, so that it can be handed to another thread. */
export interface Experiment {
  /** One script, or decks. */
  readonly sources: readonly DeckSource[];
  readonly options: MachineOptions;
}

export interface Trial {
  readonly seed: number;
  readonly kind: OutcomeKind;
  readonly details: readonly string[];
  readonly switches: readonly string[];
  readonly overlapsIo: boolean;
  readonly dispatches: number;
  /** The jobs that did not end well, which need not be a fault of the schedule. */
  readonly failedJobs: readonly string[];
  readonly story?: readonly string[];
}

export class Trials {
  private constructor(
    private readonly options: MachineOptions,
    readonly script: Script,
    private readonly phases: Phases,
    private readonly base: Installation,
    private readonly makeFiles: () => HostFiles,
  ) {}

  static async of({ sources, options }: Experiment): Promise<Trials> {
    const phases = new Phases(options.phases);
    const codepage = Codepage.named(options.codepage ?? '1047');
    const scripts = sources.filter((source) => !isDeck(source, codepage));
    if (scripts.length > 0 && sources.length > 1) {
      throw new HostError('explore takes one script, or decks that each have a JOB statement');
    }
    const script = await (scripts.length > 0
      ? loadScript(scripts[0], codepage, phases)
      : scriptOfDecks(sources, codepage, phases));
    const base = options.system === undefined ? defaultInstallation() : viewFolder(HOST_FILES, options.system);
    const makeFiles = await memoryCopiesOf([...script.tapes, ...(options.attach ?? []).map(({ file }) => file)]);
    return new Trials(options, script, phases, base, makeFiles);
  }

  async run(choice: ScheduleChoice, withStory = false): Promise<Trial> {
    const parts = { files: this.makeFiles(), installation: this.base.fork(), phases: this.phases };
    const machine = new Machine(Object.assign({}, this.options, choice, { out: undefined }), parts);
    try {
      const findings = watch(machine);
      const truth = new FileTruth(machine, findings);
      const story = withStory ? new Story(machine) : undefined;
      const failures = await perform(this.script, machine);
      for (const { place, text } of failures) findings.add('check-failed', () => [`${place}: ${text}`]);
      noteHang(machine, findings);
      const told = story?.lines;
      const { switches = [], overlapsIo = false } = machine.schedule ?? {};
      const made = [...switches];
      const { dispatches } = machine.complex.dispatcher;
      const failedJobs = machine.jobs.jobs
        .filter(({ report }) => !jobSucceeded(report))
        .map(({ report }) => report.name);
      if (!machine.stoppedAt) await truth.inspectFiles();
      const { kind, details } = findings.worst;
      return { seed: choice.seed, kind, details, switches: made, overlapsIo, dispatches, failedJobs, story: told };
    } finally {
      machine.close();
    }
  }
}

function watch({ complex: { hooks } }: Machine): Findings {
  const findings = new Findings();
  hooks.lock.listen((event) => {
    if (event.outcome === 'refused' && event.code === LockCode.deadlock) {
      findings.add('deadlock', () => explainRefusal(event));
    }
    const { task, dtl } = event.request;
    if (event.outcome === 'waiting' && dtl.waitsInDeadlock && isDeadlocked(task)) {
      findings.add('deadlock', () => explainTasks(task.partition, true).flat());
    }
  });
  hooks.checkFailed.listen(({ task, text }) => findings.add('check-failed', () => [`${describeTask(task)}: ${text}`]));
  return findings;
}

/** A job that waits for the operator, or that serves requests until it is told to stop, does not hang. */
function noteHang(machine: Machine, findings: Findings): void {
  const stuck = machine.jobs.jobs.flatMap(({ partition, report }) => {
    if (report.status !== 'waiting' || !partition?.system.running) return [];
    const kinds = partition.tasks.map((task) => task.waitingFor?.kind);
    const resting = kinds.includes('reply') || partition.operatorExit !== undefined || partition.stopped;
    const stalled = explainerOf(partition)?.hasWork && !partition.stopped;
    return machine.stoppedAt || kinds.includes('lock') || !resting || stalled ? [partition] : [];
  });
  if (stuck.length === 0 && !machine.stoppedAt) return;
  const limit = machine.stoppedAt ? [`The run was stopped at ${machine.stoppedAt}.`] : [];
  findings.add('hang', () => [...limit, ...stuck.flatMap((partition) => explainTasks(partition, false).flat())]);
}
