// Programs: found by the loader, given storage in a DSA at first use, and compressed out of it when storage is short.
import { type Area, CicsCondition, type CicsProgram, type Svc } from '../../../src/api/index.js';
import { definitionOf, type ProgramDefinition } from '../csd/index.js';
import { EXERCISE_PROGRAM, exerciseProgram } from '../exercise/index.js';
import type { DsaName, RegionProgram, Side } from '../region/interface.js';
import type { Region } from '../region/region.js';
import { sideOf } from '../storage/dsas.js';
import type { CicsTask } from './task.js';

const PROGRAM_BYTES = 16 * 1024;

export class InstalledProgram implements RegionProgram {
  readonly counts = { uses: 0, loads: 0, compressions: 0 };
  private copy: Area | undefined;
  private users = 0;

  constructor(
    private readonly region: Region,
    public definition: ProgramDefinition,
  ) {}

  get name(): string {
    return this.definition.name;
  }

  /** Runs `body` with the program in storage. Throws PGMIDERR. */
  *use(task: CicsTask, body: (program: CicsProgram) => Svc): Svc {
    const program = yield* this.fetch(task);
    if (!this.copy) {
      const area = yield* this.region.storage.require(task, this.dsaOf(program), program.bytes ?? PROGRAM_BYTES);
      if (this.copy) this.region.storage.free(area);
      else {
        this.copy = area;
        this.counts.loads = this.counts.loads + 1;
      }
    }
    this.counts.uses++;
    this.users++;
    try {
      yield* body(program);
    } finally {
      const { usage, reload } = this.definition;
      if (--this.users === 0 && (usage === 'TRANSIENT' || reload)) this.unload();
    }
  }

  compress(side: Side): void {
    if (!this.copy || sideOf(this.copy) !== side || this.users > 0 || this.definition.resident) return;
    this.counts.compressions++;
    this.unload();
  }

  private unload(): void {
    const { copy } = this;
    this.copy = undefined;
    if (copy) this.region.storage.free(copy);
  }

  private dsaOf({ below, reentrant }: CicsProgram): DsaName {
    return `${below ? '' : 'E'}${reentrant ? 'R' : this.definition.execkey === 'CICS' ? 'C' : 'S'}DSA`;
  }

  private *fetch(task: CicsTask): Svc<CicsProgram> {
    const { name } = this;
    if (this.definition.status === 'DISABLED') throw missing(name, 'IS DISABLED');
    const program = yield* task.vse.monitor.load(name);
    if (program === 'absent' && name === EXERCISE_PROGRAM) return exerciseProgram(task);
    if (program === 'absent') throw missing(name, 'HAS NO PHASE; --phases OFFERS YOUR OWN');
    if (program === 'batch') throw missing(name, 'IS A BATCH PHASE, NOT A CICS PROGRAM');
    return program;
  }
}

const missing = (name: string, why: string): CicsCondition => new CicsCondition('PGMIDERR', `PROGRAM ${name} ${why}`);

/** Under PGAIPGM=ACTIVE a program without a definition gets the default one. Throws PGMIDERR. */
export function* programNamed(region: Region, name: string): Svc<InstalledProgram> {
  if (!region.programs.has(name) && region.sit.autoinstall && /^[A-Z0-9@#$]{1,8}$/.test(name)) {
    yield* region.install(definitionOf('PROGRAM', name, {}));
  }
  const program = region.programs.get(name);
  if (!program) throw missing(name, 'IS NOT INSTALLED');
  return program;
}
