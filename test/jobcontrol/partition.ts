// Job control in BG with a real card reader and printer, and without POWER.
import type { Phase } from '../../src/api/index.js';
import { programOf } from '../../src/api/program.js';
import { JobControlSettings, startJobControl } from '../../src/jobcontrol/index.js';
import { NAMES } from '../../src/machine/codepage.js';
import { listingText } from '../../src/machine/listing.js';
import { UnitRecordDevice } from '../../src/machine/unit-record.js';
import { BareSystem } from '../support/bare-system.js';

export const cardsOf = (text: string) =>
  text
    .replace(/^\n/, '')
    .split('\n')
    .map((line) => NAMES.encode(line, 80));

/** Puts the continuation mark into column 72. */
export const continued = (text: string) => `${text.padEnd(71)}X`;

const PHASES: Record<string, Phase> = {
  *RC(vse) {
    return vse.parm === undefined ? undefined : Number(vse.parm);
  },
  *ECHO(vse) {
    yield* vse.print(`PARM <${vse.parm}>`);
  },
  *READ(vse) {
    for (let card; (card = yield* vse.readCard());) yield* vse.print(`DATA <${NAMES.decodeTrimmed(card)}>`);
    return 0;
  },
  *PEEK(vse) {
    yield* vse.peekCard();
  },
  *ABEND(vse) {
    vse.cancel();
  },
  *WAIT(vse) {
    yield* vse.wtor('WAITING');
  },
};

export interface Setup {
  procedures?: Record<string, string>;
  phases?: Record<string, Phase>;
  standIns?: Record<string, number>;
  attended?: boolean;
}

export class Background extends BareSystem {
  readonly reader = new UnitRecordDevice('2540R');
  readonly jobs = [];
  readonly steps: string[] = [];
  private readonly printed = [];

  constructor({ procedures = {}, phases = {}, standIns = {}, attended = false }: Setup = {}) {
    super();
    const { system, complex } = this;
    const printer = new UnitRecordDevice('PRT1');
    printer.output.listen((record) => this.printed.push(record));
    system.units.add(0x00c, this.reader);
    system.units.add(0x00e, printer);
    system.console.unattended = !attended;
    const all = { STDPROF: 'ASSGN SYSIN,00C\nASSGN SYSLST,00E', ...procedures };
    const settings = complex.component(JobControlSettings);
    settings.hostProcedure = (_, name) => all[name] && cardsOf(all[name]);
    settings.standIns = new Map(Object.entries(standIns));
    for (const [name, phase] of Object.entries({ ...PHASES, ...phases })) {
      complex.loader.add(name, async () => programOf(phase));
    }
    complex.hooks.jobEnded.listen(({ name, maxRc, canceled }) => this.jobs.push({ name, maxRc, canceled }));
    complex.hooks.stepStarted.listen(({ phase }) => this.steps.push(phase));
    complex.hooks.programCheck.listen(({ error }) => this.log.push(String(error.stack)));
  }

  get listing() {
    return listingText(this.printed, NAMES);
  }

  get console() {
    return this.log.join('\n');
  }

  /** The texts of the comment cards that were reached. */
  get comments() {
    return this.log.flatMap((line) => /^BG 0000 \* (.*)/.exec(line)?.[1] ?? []);
  }

  async submit(deck: string) {
    const partition = this.partition('BG');
    this.reader.hopper.push(...cardsOf(deck));
    if (partition.mainTask) partition.started.post();
    else startJobControl(partition);
    await this.complex.run({ maxSteps: 100_000 });
    return this;
  }

  async reply(text: string) {
    this.system.console.enter(`0 ${text}`);
    await this.complex.run({ maxSteps: 100_000 });
  }
}

export const run = (deck: string, setup?: Setup) => new Background(setup).submit(deck);

/** Runs the cards as a job. Each EXEC LOOK notes what `look` sees. */
export async function observe(cards: string, look, prepare = (_: Background) => {}) {
  const seen = [];
  const phases = {
    *LOOK(vse) {
      seen.push(look(vse, bg));
    },
  };
  const bg = new Background({ phases });
  bg.addDisk(0x140, 'DOSRES');
  bg.addDisk(0x141, 'WORK01');
  prepare(bg);
  await bg.submit(`// JOB A\n${cards}\n/&`);
  return { seen, bg };
}
