// The operator that a script stands for: it knows which system it is addressing and what it has seen.
import type { IplChoice, Machine } from '../../system/machine.js';
import { describeState, type HostFiles, type System } from '../../system/workbench.js';
import { replyIdOf } from './syntax.js';

/** A directive could not be carried out, and the rest of the script would make no sense. */
export class ScriptStop extends Error {}

export interface PlayerOptions {
  /** Called for each `.say`. */
  readonly say?: (text: string) => void;
  /** Where `.mount` looks, if not among the machine's own files. */
  readonly tapeFiles?: HostFiles;
}

export function isAsking({ console }: System, replyId: number): boolean {
  return console.questions.some((question) => question.replyId === replyId);
}

/** The attention routine is done with the last command, or asks something. */
export function hasAnswered(system: System): boolean {
  return !system.console.commandPending || !system.running || isAsking(system, system.attention.replyId);
}

/** Why a command that was typed has not been carried out. */
export function whyUntaken({ attention: { mainTask }, console }: System): string {
  const question = console.questions.find(({ task }) => task === mainTask);
  if (question) return `an earlier command waits for a reply that starts with ${question.replyId}`;
  return `the attention routine ${mainTask ? describeState(mainTask) : 'has not started'}`;
}

export class Player {
  /** Of the line that is being carried out. */
  place = '';
  systemName: string;
  /** How many console lines an `.until` has passed. */
  private passed = 0;
  private readonly delayed: { place: string; system: System; command: { readonly taken?: boolean } }[] = [];

  constructor(
    readonly machine: Machine,
    readonly options: PlayerOptions = {},
  ) {
    this.systemName = machine.firstSystem;
  }

  get system(): System {
    const system = this.machine.complex.systems.get(this.systemName);
    if (system) return system;
    throw new ScriptStop(`${this.systemName} is down; .system ${this.systemName} IPLs it`);
  }

  async address(name: string, choice: IplChoice): Promise<void> {
    this.systemName = name;
    if (!this.machine.complex.systems.has(name)) await this.machine.ipl(name, choice);
    else if (choice.procedure || choice.cpuId) throw new ScriptStop(`${name} is running, so it cannot get another IPL`);
  }

  /** A reply is typed when its question has been asked, and takes no time, so that two replies can start a race. */
  async type(text: string): Promise<void> {
    const { system } = this;
    const replyId = replyIdOf(text);
    if (replyId !== undefined) await this.run(() => isAsking(system, Number(replyId)));
    const command = system.console.enter(text);
    await this.run(() => hasAnswered(system));
    if (command && !command.taken) this.delayed.push({ place: this.place, system, command });
  }

  /** The commands that still wait for their turn. Those of a system whose power was cut were lost on purpose. */
  get untaken(): { place: string; text: string }[] {
    return this.delayed
      .filter(({ system, command }) => system.running && !command.taken)
      .map(({ place, system }) => ({ place, text: `this command was never carried out: ${whyUntaken(system)}` }));
  }

  async until(pattern: RegExp): Promise<void> {
    const { log, complex } = this.machine;
    const matchesUnpassed = (): boolean => {
      while (this.passed < log.length) if (pattern.test(log[this.passed++].text)) return true;
      return false;
    };
    if (matchesUnpassed()) return;
    // The log has a line only after the next commit, and the machine must stop at the line itself.
    let written = false;
    const stopListening = complex.hooks.console.listen(({ text }) => (written ||= pattern.test(text)));
    try {
      await this.run(() => written);
    } finally {
      stopListening();
    }
    if (!matchesUnpassed()) {
      throw new ScriptStop(`the system went idle before a console line matched ${String(pattern)}`);
    }
  }

  /** The first line of the console log or of a listing that matches. */
  async find(pattern: RegExp): Promise<string | undefined> {
    const { machine } = this;
    await machine.fetchOutput();
    const texts = [
      () => machine.log.map(({ text }) => text).join('\n'),
      ...machine.jobs.jobs.map((job) => () => machine.jobs.outputOf(job).listing),
      ...machine.printers.printouts.map(
        ({ listing }) =>
          () =>
            listing,
      ),
    ];
    for (const makeText of texts) {
      const text = makeText();
      const match = pattern.exec(text);
      if (match) return text.slice(text.lastIndexOf('\n', match.index) + 1).split('\n', 1)[0];
    }
    return undefined;
  }

  async run(until?: () => boolean, untilMicros?: number): Promise<void> {
    if ((await this.machine.run({ until, untilMicros })) !== 'limit') return;
    throw new ScriptStop(`the run was stopped at ${this.machine.stoppedAt}`);
  }
}
