// Carries a loaded script out on a machine.
import { type Machine, Unfinished } from '../../system/machine.js';
import { runUnattended } from '../../system/unattended.js';
import { HostError } from '../../system/workbench.js';
import type { Script } from './load.js';
import { Player, type PlayerOptions, ScriptStop } from './player.js';

export interface ScriptFailure {
  /** file:line */
  readonly place: string;
  readonly text: string;
}

/** Runs the script and then whatever can still go on. Returns the checks that did not hold. */
export async function perform(script: Script, machine: Machine, options?: PlayerOptions): Promise<ScriptFailure[]> {
  const { lines } = script;
  const known = machine.installation.definition.systems.map(({ name }) => name);
  for (const [name, place] of script.systems) {
    if (!known.includes(name)) {
      throw new HostError(`${place}:1: error: there is no system ${name}, only ${known.join(', ')}`);
    }
  }
  const player = new Player(machine, options);
  machine.unattended = script.unattended;
  // Decks alone must run exactly as under `vse run`, which replays them.
  if (!script.unattended) machine.jobs.fetchAtEndOfJob();
  const iplBefore = lineOfFirstIpl(script, machine.firstSystem);
  const failures: ScriptFailure[] = [];
  for (const [index, line] of lines.entries()) {
    if (index === iplBefore) await machine.ipl();
    player.place = line.place;
    try {
      const complaint = await line.action(player);
      if (complaint) failures.push({ place: line.place, text: complaint });
    } catch (error) {
      if (!(error instanceof ScriptStop || error instanceof Unfinished)) throw placed(line.place, error);
      return [...failures, ...player.untaken, { place: line.place, text: error.message }];
    }
  }
  if (iplBefore === lines.length) await machine.ipl();
  await (script.unattended ? runUnattended(machine) : machine.run());
  return [...failures, ...player.untaken];
}

/** The first system is IPLed before this line, where it is first needed. Nothing if the opening lines do that themselves. */
function lineOfFirstIpl({ lines }: Script, firstSystem: string): number | undefined {
  const end = lines.findIndex(({ directive = '' }) => !['volume', 'system', 'say'].includes(directive));
  const opening = lines.slice(0, end < 0 ? undefined : end);
  if (opening.some(({ directive, words }) => directive === 'system' && words[0].toUpperCase() === firstSystem)) {
    return undefined;
  }
  const firstSystemLine = opening.findIndex(({ directive }) => directive === 'system');
  const afterVolumes = opening.findLastIndex(({ directive }) => directive === 'volume') + 1;
  return firstSystemLine < 0 ? afterVolumes : Math.min(firstSystemLine, afterVolumes);
}

/** Gives a HostError the script's place, unless it has a place of its own. */
function placed(place: string, error: unknown): unknown {
  const unplaced = error instanceof HostError && !/:\d+:\d+: error/.test(error.message);
  return unplaced ? new HostError(`${place}:1: error: ${error.message}`) : error;
}
