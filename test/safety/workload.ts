// The mixed workload that kills and write failures interrupt, and the check of what the next IPL finds.
// Job Kn leaves its number in a cluster of its own, in one that all share, in a member and in a sequential file.
import { expect } from 'vitest';
import type { MachineParts } from '../../src/system/machine.js';
import type { MachineOptions } from '../../src/system/options.js';
import { withMachine } from '../../src/system/session.js';
import { CLOCK } from '../support/vse.js';
import { idcams, job, runJob, step, watchProgramChecks } from './cards.js';

const CATALOG = "// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM";
const COMMON = "// DLBL COMMON,'KILL.COMMON',,VSAM";
const INSERTS = 25;
const KEY_STEP = 10_000;
const key = (number: number) => String(number).padStart(8, '0');
/** Every twentieth job loads so much that it is committed along the way. */
const recordsOf = (number: number) => (number % 20 === 0 ? 200_000 : 100 * (1 + (number % 7)));

export const SET_UP = job('SETUP', [
  CATALOG,
  COMMON,
  ...idcams('DEFINE CLUSTER (NAME(KILL.COMMON) VOLUMES(SYSWK1) TRACKS(2 2) -', 'KEYS(8 0) RECSZ(500 500) SHR(4))'),
  ...step('EXERCISE', 'OPEN COMMON OUTPUT', 'FILL COMMON COUNT=1 FIRST=99999999'),
]);

const labels = (number: number) => [
  CATALOG,
  COMMON,
  `// DLBL OWN,'KILL.K${number}',,VSAM`,
  `// DLBL SAM,'KILL.SAM.K${number}',99/366,SD`,
  `// EXTENT ,SYSWK2,1,0,${number},1`,
  '// UPSI 1',
];

export function numberedJob(number: number): string {
  const cards = [
    ...labels(number),
    ...idcams(`DEFINE CLUSTER (NAME(KILL.K${number}) VOLUMES(SYSWK1) CYL(1 5) -`, 'KEYS(8 0) RECSZ(200 200))'),
    ...step('EXERCISE', 'OPEN OWN OUTPUT', `FILL OWN COUNT=${recordsOf(number)}`),
    ...step('EXERCISE', 'OPEN COMMON OUTPUT', `FILL COMMON COUNT=${INSERTS} FIRST=${number} STEP=${KEY_STEP} SHUFFLE`),
    ...step('LIBR', ' ACCESS S=PRD2.PROD', ` CATALOG K${number}.A`, `MEMBER OF K${number}.`, '/+'),
    ...step('DITTO', '$$DITTO CS FILEOUT=SAM', `FILE OF K${number}.`, '/*', '$$DITTO EOJ'),
  ];
  return job(`K${number}`, cards, '045C'[number % 4]);
}

/** Job Tn writes the attached tape from its start, over whatever an earlier one has left. */
export function tapeJob(number: number): string {
  const write = ['$$DITTO REW OUTPUT=180', `$$DITTO BT OUTPUT=180,NLRECS=${300 + number},RECSIZE=4000`];
  return job(`T${number}`, ['// UPSI 1', ...step('DITTO', ...write, '$$DITTO EOJ')], '2');
}

function checkOf(number: number): string[] {
  const keys = Array.from({ length: INSERTS }, (_, index) => key(number + index * KEY_STEP));
  const checks = keys.map((each) => `CHECK COMMON KEY='${each}' '${each}'`);
  return [
    ...labels(number),
    ...step('EXERCISE', 'OPEN OWN INPUT', 'SCAN OWN', `SAY 'K${number}'`, 'OPEN COMMON INPUT', ...checks),
    ...step('LIBR', ' ACCESS S=PRD2.PROD', ` LIST K${number}.A`),
    ...step('DITTO', '$$DITTO SP FILEIN=SAM', '$$DITTO EOJ'),
  ];
}

const STRUCTURE_CHECK = [
  "// EXEC VSAMCHK,PARM='CATALOG=VSESP.USER.CATALOG,MAP=NO'",
  "// EXEC VSAMCHK,PARM='CATALOG=VSAM.MASTER.CATALOG,MAP=NO'",
  ...step('LIBR', ' TEST LIB=PRD2 IJSYSRS'),
  '// ASSGN SYS004,DISK,VOL=SYSWK2,SHR',
  '// EXEC LVTOC',
];

/** What the user was told before the process ended. */
export class Promises {
  readonly accepted = new Set<string>();
  readonly ended = new Set<string>();

  /** No job of a submission starts before all of it is in the reader queue. */
  read(shown: string, submitted: readonly string[] = []) {
    for (const [, name] of shown.matchAll(/ EOJ ([KT]\d+)\b/g)) this.ended.add(name);
    if (submitted.some((name) => shown.includes(`// JOB ${name}\n`))) {
      for (const name of submitted) this.accepted.add(name);
    }
  }
}

/** IPLs, lets the waiting jobs run, and checks that each accepted job has all its effects or is held as broken off. */
export function expectPromisesKept(options: MachineOptions, { accepted, ended }: Promises, parts?: MachineParts) {
  const check = async (machine) => {
    const faults: string[] = [];
    watchProgramChecks(machine.complex, faults);
    machine.unattended = true;
    const system = await machine.ipl();
    await machine.run();
    const queued = machine.spoolerOf(system).entries('RDR');
    const broken = queued.filter(({ disposition }) => disposition === 'X').map(({ name }) => name);
    expect(broken.filter((name) => ended.has(name))).toEqual([]);
    const whole = [...new Set([...accepted, ...ended])].filter((name) => !broken.includes(name));
    const numbersOf = (kind: string) => whole.filter((name) => name[0] === kind).map((name) => Number(name.slice(1)));
    const cards = [...numbersOf('K').flatMap(checkOf), ...STRUCTURE_CHECK];
    const { status, maxRc, listing } = await runJob(machine, system, job('CHECK', cards));
    expect([status, maxRc <= 4, faults], listing).toEqual(['ended', true, []]);
    for (const number of numbersOf('K')) {
      expect(listing).toMatch(new RegExp(`RECORDS=${recordsOf(number)} .*\\nSAY 'K${number}'`));
      for (const place of ['MEMBER', 'FILE']) expect(listing).toContain(`${place} OF K${number}.`);
    }
    const [tape, ...later] = [...numbersOf('T'), ...broken.filter((name) => name[0] === 'T')];
    if (typeof tape === 'number' && later.length === 0) expect(blocksOnTape(machine)).toBe(300 + tape);
    for (const command of ['L RDR,ALL,CDISP=X', 'L LST,ALL']) system.console.enter(command);
    await machine.run();
    return { whole: whole.length, broken: broken.length };
  };
  return withMachine({ clock: CLOCK, ...options }, check, parts);
}

function blocksOnTape(machine): number {
  const { image } = machine.hardware.tapeDrive(0x180);
  for (image.rewind(); image.forward() === 'block';);
  return image.blockNumber - image.fileNumber;
}
