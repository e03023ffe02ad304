// Fills a loader with POWER, the supplied phases and the user's own.
import path from 'node:path';
import { SUPPLIED_PHASES } from '../../phases/index.js';
import type { LoadedProgram } from '../api/cics/macros.js';
import type { CicsPhase } from '../api/cics/program.js';
import type { CardCheck, Phase, PhaseModule } from '../api/phase.js';
import { programOf } from '../api/program.js';
import { HostError, messageOf } from '../machine/errors.js';
import { powerProgram } from '../power/index.js';
import { Loader } from '../supervisor/loader.js';
import { HOST_FILES } from './host.js';

export const POWER_PHASE = 'IPWPOWER';
const PHASE_NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;
const PHASE_FILE = /^(.+)(?<!\.d|\.test|\.spec)\.m?[jt]s$/;

/** `failure` says why a user's phase cannot be loaded. */
export type LoadedModule = PhaseModule & { readonly failure?: string };

export class Phases {
  readonly loader = new Loader();
  private readonly modules = new Map<string, () => Promise<LoadedModule>>(Object.entries(SUPPLIED_PHASES));

  /** A user's phase is named after its file, and takes the place of a supplied one of that name. */
  constructor(userFolder?: string) {
    if (userFolder !== undefined) {
      for (const [name, file] of userPhaseFiles(userFolder)) this.modules.set(name, () => importPhase(file));
      this.loader.userFolder = path.resolve(userFolder) + path.sep;
    }
    for (const [name, fetch] of this.modules) this.loader.add(name, async () => loaded((await fetch()).default));
    this.loader.add(POWER_PHASE, () => Promise.resolve(powerProgram));
  }

  async module(name: string): Promise<LoadedModule | undefined> {
    return this.modules.get(name)?.();
  }

  /** So that all their messages are declared. */
  async loadSupplied(): Promise<void> {
    await Promise.all(Object.values(SUPPLIED_PHASES).map((fetch) => fetch()));
  }
}

function loaded(phase: Phase | CicsPhase): LoadedProgram {
  return Object.assign(programOf(phase), { cics: 'cics' in phase ? phase.cics : undefined });
}

/** Files whose names could not be a phase's, such as `payroll-records.ts`, are modules that phases share. */
function userPhaseFiles(folder: string): Map<string, string> {
  const files = new Map<string, string>();
  for (const entry of HOST_FILES.list(folder)) {
    const name = PHASE_FILE.exec(entry)?.[1].toUpperCase() ?? '';
    if (!PHASE_NAME.test(name)) continue;
    if (files.has(name)) {
      throw new HostError(`${folder}: ${path.basename(files.get(name) ?? '')} and ${entry} are both phase ${name}`);
    }
    files.set(name, path.resolve(folder, entry));
  }
  return files;
}

/** A mistake in a user's check is not a fault of the emulator. */
function guarded(check: CardCheck, file: string): CardCheck {
  return (cards, parm) => {
    try {
      const report = check(cards, parm);
      if (Array.isArray(report?.findings) && Number.isInteger(report.cardsRead) && report.cardsRead >= 0) return report;
      throw new TypeError('it must return findings and cardsRead');
    } catch (error) {
      throw new HostError(`${file}: its check failed: ${messageOf(error)}`);
    }
  };
}

/** A phase that cannot be loaded fails when it is run, as a program check of that step or CICS task alone. */
async function importPhase(file: string): Promise<LoadedModule> {
  const [{ createJiti }, api] = await Promise.all([import('jiti'), import('../api/index.js')]);
  // The phase gets this very copy of the API, whether or not the package is installed beside it.
  const jiti = createJiti(file, { virtualModules: { 'zvse-emulator/api': api }, fsCache: false, sourceMaps: true });
  try {
    const module = await jiti.import<Partial<PhaseModule>>(file);
    const { default: phase, check } = module;
    if (phase?.constructor.name === 'GeneratorFunction') {
      return { default: phase, check: check && guarded(check, file) };
    }
    throw new TypeError('its default export is not a generator function');
  } catch (error) {
    const [reason, where = ''] = messageOf(error).split('\n');
    const place = /[^/\\]+:\d+(?=:\d+\s*$)/.exec(where)?.[0];
    const message = `${path.basename(file)} cannot be loaded: ${reason.trim()}${place ? ` at ${place}` : ''}`;
    const failure = new Error(message, { cause: error });
    const run = function* (): Generator<never, never> {
      throw failure;
    };
    return { default: Object.assign(run, { cics: { run } }), failure: failure.message };
  }
}
