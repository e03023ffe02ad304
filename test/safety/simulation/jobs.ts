// The jobs that the simulation draws from. Each step is a few cards that use one part of the system.
import { idcams, job, step } from '../cards.js';
import type { Chance } from '../../support/chance.js';

/** The shared files, by DLBL name. Their small control intervals and areas split often. */
export const SHARED_FILES = { SHR1: '1', SHR2: '2', SHR4: '4', SHR44: '4 4' };
export const COUNTERS = ['00010', '00600', '01200'];
export const LOADED_RECORDS = 120;
export const SHARED_CATALOG = 'CATALOG(SHARED.USER.CATALOG)';
const WORK_VOLUME = { SYSA: 'SYSWK1', SYSB: 'SYSWKB' };

export const dlbl = (file: string) => `// DLBL ${file},'SIM.${file}',,VSAM,CAT=SHRUCAT`;
export const LIBRARY = ["// DLBL SIMLIB,'SIM.LIBRARY',99/366", '// EXTENT ,SHARE1,1,0,31500,30'];
const TABLE = "// DLBL TABLE,'SIM.TABLE',,VSAM,CAT=SHRUCAT";

export const SET_UP = job('SETUP', [
  ...Object.entries(SHARED_FILES).flatMap(([file, option]) => [
    dlbl(file),
    ...idcams(
      `DEFINE CLUSTER (NAME(SIM.${file}) VOLUMES(SHARE1) TRACKS(1 1) -`,
      `  KEYS(5 0) RECORDSIZE(1500 1500) CISZ(8192) -`,
      `  SHAREOPTIONS(${option})) ${SHARED_CATALOG}`,
    ),
    ...step('EXERCISE', `OPEN ${file} OUTPUT`, `FILL ${file} COUNT=${LOADED_RECORDS} FIRST=10 STEP=10`),
  ]),
  TABLE,
  ...idcams(
    'DEFINE CLUSTER (NAME(SIM.TABLE) VOLUMES(SHARE1) TRACKS(1 1) -',
    `  KEYS(5 0) RECORDSIZE(80 80) SHAREOPTIONS(2)) ${SHARED_CATALOG}`,
  ),
  ...step('EXERCISE', 'OPEN TABLE OUTPUT', 'FILL TABLE COUNT=300'),
  ...LIBRARY,
  ...step('LIBR', ' DEFINE LIB=SIMLIB', ' DEFINE SUBLIB=SIMLIB.S'),
]);

const key = (number: number) => String(number).padStart(5, '0');

/** Loaded keys end in 0 and are only counted in or erased; inserted keys end in 1 to 9 and stay. */
function change(chance: Chance, file: string): string[] {
  const loaded = key(10 * chance.between(1, LOADED_RECORDS));
  if (chance.oneIn(3) || COUNTERS.includes(loaded)) {
    return [`ADD ${file} KEY='${chance.pick(COUNTERS)}' POS=11 LEN=5 BY=1`];
  }
  if (chance.oneIn(6)) return [`GET ${file} KEY='${loaded}' UPDATE`, `ERASE ${file}`];
  return [`PUT ${file} '${key(Number(loaded) + chance.between(1, 9))}'`];
}

function lockCards(chance: Chance, mayWait: boolean): string[] {
  const scope = chance.pick(['', ' SCOPE=EXT VOLID=SHARE1']);
  const name = `'SIM${scope ? 'X' : 'I'}${chance.below(2)}'`;
  // A wait across systems, or by a subtask that its parent joins, could be a deadlock that nothing detects.
  const fail = scope ? 'RETURN' : chance.pick(['RETURN', mayWait ? 'WAITC' : 'RETURN', 'WAITECB']);
  const options = chance.pick(['', ' KEEP=YES', ' OWNER=PARTITION', ' CONTROL=S']);
  return [`LOCK ${name} FAIL=${fail}${scope}${options}`, 'WAIT 0.01', ...(chance.oneIn(2) ? [`UNLOCK ${name}`] : [])];
}

type StepMaker = (chance: Chance, system: string) => string[];

const update: StepMaker = (chance) => {
  const file = chance.pick(Object.keys(SHARED_FILES));
  const changes = () => chance.times(1, 12, () => change(chance, file)).flat();
  const subtask = chance.oneIn(5) ? ['ATTACH SUB', ...changes(), 'END'] : [];
  const end = chance.pick([['JOIN', `CLOSE ${file}`], ['JOIN', `TCLOSE ${file}`], [], ['ABEND']]);
  return [dlbl(file), ...step('EXERCISE', `OPEN ${file} OUTPUT`, ...subtask, ...changes(), ...end)];
};

const temporary = (chance: Chance) => `SIM.TEMP.T${chance.below(3)}`;
const managed = (name: string, disposition: string) => [
  `// DLBL ${name},'%SIM.${name}',0,VSAM,CAT=VSESPUC,RECSIZE=80,`.padEnd(71) + 'X',
  `${' '.repeat(15)}RECORDS=(50,50),DISP=${disposition}`,
];
const tape = (chance: Chance) => `// ASSGN SYS005,18${chance.below(2)}`;

const STEPS: StepMaker[] = [
  update,
  update,
  update,
  update,
  update,
  (chance) => {
    const file = chance.pick(Object.keys(SHARED_FILES));
    return [dlbl(file), ...step('EXERCISE', `OPEN ${file} INPUT${chance.pick(['', ' LSR'])}`, `SCAN ${file}`)];
  },
  (chance) =>
    step('EXERCISE', 'GETVIS 5000', 'ATTACH SUB', ...lockCards(chance, false), 'END', ...lockCards(chance, true)),
  (chance) => {
    const name = temporary(chance);
    const space = chance.pick(['TRACKS(1 1)', 'TRACKS(1 1) REUSE', 'CYLINDERS(1) UNIQUE']);
    return [
      TABLE,
      `// DLBL TEMP,'${name}',,VSAM,CAT=SHRUCAT`,
      `// DLBL TEMPX,'${name}.AIX',,VSAM,CAT=SHRUCAT`,
      ...idcams(
        `DELETE ${name} PURGE ${SHARED_CATALOG}`,
        `DEFINE CLUSTER (NAME(${name}) VOLUMES(SHARE1) KEYS(5 0) -`,
        `  RECORDSIZE(80 80) ${space}) ${SHARED_CATALOG}`,
        'REPRO INFILE(TABLE) OUTFILE(TEMP)',
        `DEFINE AIX (NAME(${name}.AIX) RELATE(${name}) KEYS(2 3) -`,
        `  VOLUMES(SHARE1) TRACKS(1 1)) ${SHARED_CATALOG}`,
        `BLDINDEX INFILE(TEMP) OUTFILE(TEMPX) ${SHARED_CATALOG}`,
      ),
    ];
  },
  (chance) => idcams(`DELETE ${temporary(chance)} PURGE ${SHARED_CATALOG}`, `LISTCAT ${SHARED_CATALOG}`),
  (chance) => {
    const member = () => `M${chance.below(3)}.A`;
    const cards = chance.times(1, 60, () => `CARD ${chance.below(1e9)}`);
    const catalog = [` CATALOG ${member()} REPLACE=YES`, ...cards, '/+'];
    const more = chance.pick([`DELETE ${member()}`, `RENAME ${member()}:${member()}`, 'LIST *.A', 'LISTDIR L=SIMLIB']);
    return [...LIBRARY, ...step('LIBR', ' ACCESS S=SIMLIB.S', ...catalog, ` ${more}`)];
  },
  () => [
    "// DLBL SORTIN1,'SIM.TABLE',,VSAM,CAT=SHRUCAT",
    ...managed('SORTOUT', '(NEW,DELETE)'),
    ...step('SORT', ' SORT FIELDS=(1,5,CH,D)', ' RECORD TYPE=F,LENGTH=80', ' INPFIL VSAM', ' OUTFIL BLKSIZE=800'),
  ],
  (chance, system) => [
    `// DLBL OUT,'SIM.SAM.F${chance.below(2)}',0,SD`,
    `// EXTENT ,${WORK_VOLUME[system]},1,0,${system === 'SYSA' ? 140_000 : 48_000},9`,
    '// UPSI 1',
    ...step('DITTO', `$$DITTO BS FILEOUT=OUT,NLRECS=${chance.pick([20, 200, 900])},RECSIZE=800`, '$$DITTO EOJ'),
  ],
  (chance) => [tape(chance), ...LIBRARY, '// MTC REW,SYS005', ...step('LIBR', ' BACKUP LIB=SIMLIB TAPE=SYS005')],
  (chance) => [
    tape(chance),
    "// DLBL IJSYSUC,'SHARED.USER.CATALOG',,VSAM",
    ...idcams('BACKUP (SIM.TABLE)', `RESTORE OBJECTS((SIM.TABLE NEWNAME(${temporary(chance)})))`),
  ],
  (chance) => [`// ASSGN ${chance.pick(['SYSLST', 'SYSPCH'])},18${chance.below(2)}`, '// EXEC LSERV'],
  () => ['* $$ PUN DISP=I,CLASS=C,JNM=BUILT', ...step('IESINSRT', '// JOB BUILT', '// EXEC LSERV', '#&', '* $$ END')],
  (chance) => [`* $$ LST CLASS=Q,RBS=${chance.between(1, 2)}`, '// EXEC LSERV', '// PAUSE', '// EXEC PROC=SPLEVEL'],
  (chance) => [`// OPTION ${chance.pick(['PARTDUMP', 'DUMP,SYSDUMP'])}`, ...step('EXERCISE', 'GETVIS 100', 'ABEND')],
  () => ['// ASSGN SYS004,DISK,VOL=SHARE1,SHR', '// EXEC LVTOC', "// EXEC DTRIATTN,PARM='D RDR'"],
  () => ["// EXEC VSAMCHK,PARM='CATALOG=SHARED.USER.CATALOG'"],
];

export function randomJob(chance: Chance, name: string, system: string): string {
  const steps = chance.times(1, 3, () => chance.pick(STEPS)(chance, system));
  return job(name, ['// ON $RC >= 16 CONTINUE', ...steps.flat()], chance.pick([...'0245CCY']));
}
