// POWER and job control on one small disk, without the rest of an installation. A new rig on the same disk is an IPL.
import dtriattn from '../../phases/dtriattn/index.js';
import iesinsrt from '../../phases/iesinsrt/index.js';
import { initializedVolume } from '../../src/access/vtoc/initialize.js';
import type { Phase } from '../../src/api/index.js';
import { programOf } from '../../src/api/program.js';
import { JobControlSettings, startJobControl } from '../../src/jobcontrol/index.js';
import { NAMES } from '../../src/machine/codepage.js';
import { driveFor } from '../../src/machine/disk/drive.js';
import { geometryNamed } from '../../src/machine/disk/geometry.js';
import { listingText, punchText } from '../../src/machine/listing.js';
import { UnitRecordDevice } from '../../src/machine/unit-record.js';
import { powerProgram } from '../../src/power/index.js';
import { Complex } from '../../src/supervisor/complex.js';
import { MEGABYTE, System } from '../../src/supervisor/system.js';
import { startSystemTask } from '../../src/supervisor/tasking.js';
import { cardsOf } from '../jobcontrol/partition.js';

/** A Thursday. */
const START = Date.UTC(2026, 0, 15, 8);
const AUTOSTART = 'PSTART BG,A0\nPSTART F2,2\nDYNCLASS C,ALLOC=4M,SIZE=1M,MAX=2,PROFILE=STDPROF';
const DEVICES = {
  FEC: '3505',
  FED: '3525P',
  FEE: 'PRT1',
  '00C': '2540R',
  '00D': '2540P',
  '00E': 'PRT1',
  '02E': 'PRT1',
};

const PHASES: Record<string, Phase> = {
  IESINSRT: iesinsrt,
  DTRIATTN: dtriattn,
  /** Prints each data card after an arrow. A card PAGE starts a page. */
  *ECHO(vse) {
    for (let card; (card = yield* vse.readCard());) {
      const text = vse.codepage.decodeTrimmed(card);
      yield* text === 'PAGE' ? vse.newPage() : vse.print(`>${text}`);
    }
  },
  *PUNCH(vse) {
    for (let card; (card = yield* vse.readCard());) yield* vse.punch(card);
  },
  /** Prints as many numbered lines of 100 characters as its PARM says. */
  *LINES(vse) {
    for (let line = 1; line <= Number(vse.parm); line++) yield* vse.print(`>${line}`.padEnd(100, '.'));
  },
  *ASK(vse) {
    yield* vse.print('>ASKING');
    yield* vse.wtor('GO ON?');
  },
};

/** A job with JECL. */
export const job = (name: string, operands = '', body = '') =>
  `* $$ JOB JNM=${name}${operands && `,${operands}`}
// JOB ${name}
${body && `${body}\n`}/&
* $$ EOJ
`;

export const newDisk = (type = '3390') => initializedVolume(geometryNamed(type), 'SPOOL1');

export interface RigOptions {
  readonly disk?;
  readonly autostart?: string;
  /** Start and count. */
  readonly queueFile?: [number, number];
  readonly dataFile?: [number, number];
  readonly startMillis?: number;
  readonly unattended?: boolean;
}

export class Rig {
  readonly complex: Complex;
  readonly system: System;
  readonly disk;
  readonly lines: string[] = [];
  /** The names of the jobs, as they start. */
  readonly started: string[] = [];

  constructor(readonly options: RigOptions = {}) {
    const { autostart = AUTOSTART, queueFile = [100, 100], dataFile = [1000, 2000], startMillis = START } = options;
    const complex = (this.complex = new Complex({ startMillis, codepage: NAMES }));
    const system = (this.system = new System(complex, 'SYSA', 'FF0000019672'));
    system.console.unattended = options.unattended ?? false;
    system.units.add(0x140, driveFor((this.disk = options.disk ?? newDisk())));
    for (const [cuu, type] of Object.entries(DEVICES)) system.units.add(parseInt(cuu, 16), new UnitRecordDevice(type));
    for (const [filename, [start, count]] of Object.entries({ IJQFILE: queueFile, IJDFILE: dataFile })) {
      const extents = [{ volser: 'SPOOL1', start, count }];
      system.labels.add('system', { kind: 'DLBL', code: 'DA', filename, fileId: `POWER.${filename}`, extents });
    }
    complex.loader.add('IPWPOWER', async () => powerProgram);
    for (const [name, phase] of Object.entries(PHASES)) complex.loader.add(name, async () => programOf(phase));
    const procedures = {
      POWER: `ASSGN SYSLST,IGN
// EXEC IPWPOWER
${autostart}
/*
STOP`,
      NOREADER: 'ASSGN SYSLST,FEE',
      STDPROF: 'ASSGN SYSIN,FEC\nASSGN SYSPCH,FED\nASSGN SYSLST,FEE',
    };
    complex.component(JobControlSettings).hostProcedure = (_, name) => procedures[name] && cardsOf(procedures[name]);
    complex.hooks.console.listen(({ text }) => this.lines.push(text));
    complex.hooks.spooledJobStarted.listen(({ entry }) => this.started.push(entry.name));
    complex.hooks.programCheck.listen(({ error }) => {
      throw error;
    });
    system.startJobControl = startJobControl;
    for (const id of ['BG', 'F1', 'F2', 'F3']) system.allocate(id, 8 * MEGABYTE);
    startJobControl(system.partitions.get('F1'), 'POWER');
  }

  static async start(options?: RigOptions) {
    const rig = new Rig(options);
    await rig.idle();
    return rig;
  }

  /** Starts a rig, and runs these decks without an operator. */
  static async run(decks: string | string[], options?: RigOptions) {
    const rig = await Rig.start({ unattended: true, ...options });
    await rig.submit(...[decks].flat());
    return rig;
  }

  get log() {
    return this.lines.join('\n');
  }

  /** Cuts the power, and IPLs again. */
  restart(options?: RigOptions) {
    this.system.powerOff();
    return Rig.start({ ...this.options, disk: this.disk, ...options });
  }

  async idle() {
    if ((await this.complex.run({ maxSteps: 5_000_000 })) !== 'idle') throw new Error('the system does not go idle');
  }

  async wait(seconds: number) {
    await this.complex.run({ untilMicros: this.complex.clock.nowMicros + seconds * 1e6 });
  }

  /** Runs a service on a system task, and then the system until it is idle. */
  async perform(service) {
    let result;
    startSystemTask(this.system, 'TEST', function* (task) {
      result = yield* service(task, task.system.spooler);
    });
    await this.idle();
    return result;
  }

  submit(...decks: string[]) {
    return this.perform((task, spooler) => spooler.readIn(task, decks.map(cardsOf)));
  }

  /** The console lines that follow a command or a reply. */
  async enter(text: string) {
    const before = this.lines.length;
    if (/^\d/.test(text)) this.system.console.enter(text);
    await this.perform(function* (task, spooler) {
      if (!/^\d/.test(text)) yield* spooler.command(task, text);
    });
    return this.lines.slice(before).join('\n');
  }

  entries(queue) {
    return this.system.spooler.entries(queue);
  }

  /** Each entry as its name, priority, disposition and class. */
  queue(queue) {
    return this.entries(queue).map((entry) => `${entry.name} ${entry.priority}${entry.disposition}${entry.class}`);
  }

  async textOf(entry) {
    const records = [];
    await this.perform((task, spooler) => spooler.read(task, entry, (record) => records.push(record)));
    return (entry.queue === 'LST' ? listingText : punchText)(records, NAMES);
  }

  /** The lines that the test phases printed, for each list entry. */
  async printed() {
    const texts = [];
    for (const entry of this.entries('LST')) texts.push((await this.textOf(entry)).match(/(?<=^>).*/gm) ?? []);
    return texts;
  }

  /** What a real printer or punch is given from now on. */
  watch(cuu: number) {
    const records = [];
    (this.system.units.at(cuu).device as UnitRecordDevice).output.listen((record) => records.push(record));
    return records;
  }
}

/** The console lines that start with an arrow, without it. */
export const said = (log: string) => log.match(/(?<=^\w\w \d{4} >).*/gm) ?? [];
