import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { returnCodes } from '../../support/records.js';
import { playScript } from '../../support/vse.js';
import { contents, define, diskLabel, exercise, idcams, job, onTape, scratchFile, vsamLabels } from './data-decks.js';

const TAPES = '// ASSGN SYS004,180\n// ASSGN SYS005,180\n';
const FBA_SPACE = '\n  DEFINE SPACE (VOLUMES(FBA001) BLOCKS(100000))';
const CHECK = "// EXEC VSAMCHK,PARM='CLUSTER=T.*,MAP=NO'\n";
const INDEX = `
  DEFINE AIX (NAME(T.AIX) RELATE(T.BASE) VOLUMES(SYSWK1) TRACKS(2 2) -
    KEYS(2 4) NONUNIQUEKEY UPGRADE RECORDSIZE(100 2000))
  DEFINE PATH (NAME(T.PATH) PATHENTRY(T.AIX))
  BLDINDEX INDATASET(T.BASE) OUTDATASET(T.AIX)`;
const KSDS = 'TRACKS(1 1) KEYS(6 0) RECORDSIZE(300 300) CISZ(2048)';

/** Has `commands` run between two readings of each file. */
async function around(setup: string, commands: string, filenames: string[], options = {}) {
  const [before, after] = [0, 1].map(() => filenames.map((): string[] => []));
  const readers = (prefix: string, into: string[][]) =>
    filenames.map((name, index) => [prefix + index, contents(name, into[index])]);
  const steps = (prefix: string) => filenames.map((_, index) => `// EXEC ${prefix}${index}\n`).join('');
  const result = await job(
    `${TAPES}${vsamLabels('BASE', 'PATH')}${diskLabel('SAVE')}// TLBL TAPE,'T.TAPE'\n${setup}${steps('OLD')}${idcams(commands)}${steps('NEW')}${CHECK}`,
    Object.fromEntries([...readers('OLD', before), ...readers('NEW', after)]),
    options,
  );
  return { ...result, before, after };
}

const filled = (attributes: string, fill = 'COUNT=600 SHUFFLE') =>
  idcams(define('BASE', attributes)) + exercise(`\nOPEN BASE OUTPUT\nFILL BASE ${fill}\nCLOSE BASE`);

test('a sphere with split control areas comes back whole from tape, without a new BLDINDEX', async () => {
  const { before, after, listing, job } = await around(
    filled(KSDS) + idcams(INDEX),
    '\n  BACKUP (T.B*)\n  DELETE T.BASE\n  RESTORE OBJECTS((T.BASE))',
    ['BASE', 'PATH'],
    onTape(scratchFile('backup.aws')),
  );
  expect(before.map(({ length }) => length)).toEqual([600, 600]);
  expect(after).toEqual(before);
  expect(listing).toMatch(/CLUSTER T.BASE RESTORED, \d+ CONTROL INTERVALS MOVED WHOLE/);
  expect(listing).toMatch(/ALTERNATEINDEX T.AIX RESTORED, \d+ CONTROL INTERVALS MOVED WHOLE/);
  expect(Math.max(...returnCodes(job))).toBe(0);
});

const ORGANIZATIONS = [
  [KSDS, 'COUNT=600 SHUFFLE'],
  [`${KSDS} -\n REUSE NOALLOCATION`, 'COUNT=200'],
  [`${KSDS} -\n EXTRALARGE`, 'COUNT=600 SHUFFLE'],
  ['TRACKS(9) KEYS(6 0) RECORDSIZE(300 300) UNIQUE', 'COUNT=200'],
  [`${KSDS} SHR(4)`, 'COUNT=200 SHUFFLE'],
  [`${KSDS} COMPRESSED`, 'COUNT=600 SHUFFLE'],
  ['TRACKS(1 1) KEYS(6 0) RECORDSIZE(3000 9000) SPANNED CISZ(1024)', 'COUNT=60 SHUFFLE'],
  [`TRACKS(1 1) KEYS(3 0) KEYRANGES((000 199) (200 999))`, 'COUNT=300'],
  ['TRACKS(1 1) NONINDEXED RECORDSIZE(300 300)', 'COUNT=400'],
  ['TRACKS(1 1) NUMBERED RECORDSIZE(300 300)', 'COUNT=200 STEP=3'],
  ['TRACKS(1 1) NUMBERED RECORDSIZE(200 300)', 'COUNT=300 STEP=3'],
];

test.each(ORGANIZATIONS)(
  '%s is restored over itself, moved to FBA and back, and imported',
  async (attributes, fill) => {
    const { before, after, listing, job } = await around(
      filled(attributes, fill),
      `${FBA_SPACE}
  BACKUP (T.BASE) BPFILE(SAVE)
  RESTORE OBJECTS((T.BASE)) BPFILE(SAVE)
  BACKUP (T.BASE) STDLABEL(TAPE) BLOCKSIZE(1000)
  RESTORE OBJECTS((*)) STDLABEL(TAPE) VOLUMES(FBA001)
  LISTCAT ENTRIES(T.BASE) ALL
  EXPORT T.BASE OUTFILE(SAVE) CIMODE
  IMPORT INFILE(SAVE) OBJECTS((T.BASE VOLUMES(SYSWK1)))
  EXPORT T.BASE OUTFILE(SAVE) TEMPORARY
  IMPORT INFILE(SAVE)`,
      ['BASE'],
      onTape(scratchFile('backup.aws')),
    );
    expect(returnCodes(job).filter(Boolean)).toEqual([]);
    expect(before[0]).toHaveLength(Number(/\d+/.exec(fill)));
    expect(after).toEqual(before);
    expect(listing).toMatch(/RECORDS LOADED[^]*VOLSER-+FBA001/);
  },
);

test('the index of an ESDS that has to be reloaded is built again', async () => {
  const { before, after, listing, job } = await around(
    filled('TRACKS(1 1) NONINDEXED RECORDSIZE(3000 9000) SPANNED CISZ(1024)', 'COUNT=90') + idcams(INDEX),
    `${FBA_SPACE}\n  BACKUP (T.BASE) BPFILE(SAVE)\n  RESTORE OBJECTS((T.BASE VOLUMES(FBA001))) BPFILE(SAVE)`,
    ['PATH'],
  );
  expect([after, after[0].length]).toEqual([before, 90]);
  expect(listing).toContain('T.AIX RESTORED, BUILT AGAIN');
  expect(returnCodes(job).filter(Boolean)).toEqual([]);
});

test('a damaged or newer backup is refused, and the cluster in the catalog stays as it was', async () => {
  const file = scratchFile('backup.aws');
  await job(TAPES + vsamLabels('BASE') + filled(KSDS) + idcams('\n  BACKUP (T.BASE)'), {}, onTape(file));
  const sound = readFileSync(file);
  const version = sound.indexOf(Buffer.from('e5e2c1d9', 'hex')) + 4;
  for (const [offset, message] of [
    [sound.length - 5000, /T.BASE IS KEPT AS IT WAS[^]*BLOCK \d+ IS DAMAGED/],
    [version, /IT HAS FORMAT 3/],
  ] as const) {
    writeFileSync(file, Buffer.from(sound).fill(sound[offset] ^ 2, offset, offset + 1));
    const { before, after, listing, codes } = await around(
      filled(KSDS, 'COUNT=5'),
      '\n  RESTORE OBJECTS((T.BASE))\n  LISTCAT',
      ['BASE'],
      onTape(file),
    );
    expect([after, after[0].length, codes]).toEqual([before, 5, [0, 12, 0]]);
    expect(listing).toMatch(message);
    expect(listing).not.toContain('RESTORE.SYSA');
  }
});

test('EXCLUDE and NOAIX leave objects out, XREF lists the rest, and a name that matches nothing gives 8', async () => {
  const { listing, codes } = await job(
    vsamLabels('BASE') +
      diskLabel('SAVE') +
      filled(KSDS, 'COUNT=5') +
      idcams(`${INDEX}${define('EMPTY', KSDS)}${define('OTHER', KSDS)}
  BACKUP (T.*) EXCLUDE(T.OTHER) BPFILE(SAVE)
  RESTORE XREF BPFILE(SAVE)
  RESTORE OBJECTS((T.OTHER) (T.EMPTY)) BPFILE(SAVE)
  RESTORE OBJECTS((T.BASE NOAIX)) BPFILE(SAVE)
  RESTORE OBJECTS((T.AIX)) BPFILE(SAVE)
  BACKUP (T.NONE) BPFILE(SAVE)
  IMPORT INFILE(SAVE)`) +
      CHECK,
  );
  expect(listing.match(/\S+(?= FOUND)/g)).toEqual(['T.BASE', 'T.AIX', 'T.PATH', 'T.EMPTY']);
  expect(listing.match(/\S+(?= RESTORED)/g)).toEqual(['T.EMPTY', 'T.BASE', 'T.AIX', 'T.PATH']);
  expect(listing).toContain('T.AIX IS DELETED WITH T.BASE, AND IS NOT IN THE FILE');
  expect(listing).toContain('IT NEEDS RESTORE');
  expect(listing).toContain('4 CLUSTERS CHECKED, 0 ERRORS, 0 WARNINGS');
  expect(codes.slice(6)).toEqual([0, 0, 8, 4, 0, 12, 12]);
});

test('IMPORT renames, loads an empty cluster as that is defined, and leaves a loaded one alone', async () => {
  const copy: string[] = [];
  const { listing, codes } = await job(
    `${vsamLabels('BASE', 'COPY')}${diskLabel('SAVE')}${filled(KSDS, 'COUNT=5')}${idcams(`
  EXPORT T.BASE OUTFILE(SAVE) INHIBITTARGET${define('BASE', 'TRACKS(1) KEYS(6 0) RECORDSIZE(300 400) CISZ(8192)')}
  IMPORT INFILE(SAVE)
  IMPORT INFILE(SAVE)
  IMPORT INFILE(SAVE) OBJECTS((T.BASE NEWNAME(T.COPY)))
  REPRO INFILE(BASE) OUTFILE(COPY) REPLACE
  LISTCAT ENTRIES(T.BASE) ALL`)}// EXEC SHOW\n`,
    { SHOW: contents('COPY', copy) },
  );
  expect(codes).toEqual([0, 0, 0, 0, 12, 0, 12, 0]);
  expect(listing).toContain('T.BASE IS ALREADY IN THE CATALOG AND HAS RECORDS');
  expect(listing).toMatch(/CISIZE-+8192/);
  expect(copy.map((record) => record.slice(0, 6))).toEqual(['000001', '000002', '000003', '000004', '000005']);
});

test('passwords come back with the cluster, and a SAM file keeps its blocks', async () => {
  const { listing, codes } = await job(
    `${vsamLabels('BASE')}${diskLabel('SAVE')}// DLBL SAM,'T.SAM',0,VSAM,RECORDS=10,RECSIZE=80\n${idcams(`${FBA_SPACE}${define('BASE', 'TRACKS(1) KEYS(3 0) READPW(SECRET)')}
  REPRO INFILE(SYSIPT) OUTFILE(BASE/SECRET)\nkey\n/*
  REPRO INFILE(SYSIPT) OUTFILE(SAM)\nsam record\n/*
  BACKUP (T.BASE/SECRET T.SAM) BPFILE(SAVE)
  RESTORE OBJECTS((T.BASE/SECRET) (T.SAM VOL(FBA001))) BPFILE(SAVE)
  PRINT INFILE(BASE)
  PRINT INFILE(BASE/SECRET)
  PRINT INFILE(SAM) CHARACTER`)}`,
  );
  expect(codes).toEqual([0, 0, 0, 0, 0, 0, 12, 0, 0]);
  expect(listing).toContain('\nsam record\n');
});

test('a user catalog that is disconnected keeps its files, and is found again after CONNECT', async () => {
  const list = '\n  LISTCAT ENTRIES(DEFAULT.MODEL.ESDS.SAM) CATALOG(SHARED.USER.CATALOG)';
  const { codes } = await job(
    idcams(`
  EXPORT SHARED.USER.CATALOG DISCONNECT CATALOG(VSESP.USER.CATALOG)
  EXPORT SHARED.USER.CATALOG DISCONNECT${list}
  IMPORT CONNECT OBJECTS((SHARED.USER.CATALOG))
  IMPORT CONNECT OBJECTS((SHARED.USER.CATALOG VOLUMES(SHARE1) -
    DEVICETYPE(3390)))${list}`),
  );
  expect(codes).toEqual([12, 0, 12, 12, 0, 0]);
});

test('a cluster that another partition has open is not replaced', async () => {
  const catalog = "// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n";
  const labels = `// ASSGN SYS010,DISK,VOL=SYSWK2,SHR\n${catalog}${vsamLabels('BASE')}${diskLabel('SAVE')}`;
  const { listing } = await playScript(`
.submit setup
.idle
.submit hold
.until /EXERCISE PAUSED/
.submit restore
.until /EOJ RESTORE/
.file setup
// JOB SETUP\n${labels}${filled(KSDS, 'COUNT=5')}${idcams('\n  BACKUP (T.BASE) BPFILE(SAVE)')}/&
.end
.file hold
* $$ JOB JNM=HOLD,CLASS=4\n// JOB HOLD\n${labels}${exercise('\nOPEN BASE INPUT\nPAUSE')}/&\n* $$ EOJ
.end
.file restore
// JOB RESTORE\n${labels}${idcams('\n  RESTORE OBJECTS((T.BASE)) BPFILE(SAVE)\n  LISTCAT')}/&
.end`);
  expect(listing).toMatch(/T.BASE IS KEPT AS IT WAS[^]*CONDITION CODE IS 12[^]*CLUSTER -+ T.BASE/);
  expect(listing).not.toContain('RESTORE.SYSA');
});

test('the copy is kept, and named, when an old object cannot be deleted after another was', async () => {
  const { listing, codes } = await job(
    diskLabel('SAVE') +
      vsamLabels('BASE') +
      filled(KSDS, 'COUNT=5') +
      idcams(`${INDEX}
  BACKUP (T.BASE) BPFILE(SAVE)
  DELETE T.PATH${define('OTHER', KSDS)}
  DEFINE PATH (NAME(T.PATH) PATHENTRY(T.OTHER) MASTERPW(SECRET))
  RESTORE OBJECTS((T.BASE)) BPFILE(SAVE)`) +
      "// EXEC VSAMCHK,PARM='CLUSTER=RESTORE.*,MAP=NO'\n",
  );
  expect(codes.at(-1)).toBe(12);
  expect(listing).toMatch(/COPY OF T.BASE IS LEFT AS (RESTORE\S+)[^]*KSDS \1\s+5 RECORDS/);
  expect(listing).not.toContain('KEPT AS IT WAS');
});

/** Runs the commands while another partition has the file open, and then `later`. */
async function whileOpen(share: number, mode: string, commands: string, later = '\n  SET MAXCC = 0') {
  const labels = `// ASSGN SYS010,142\n// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n${vsamLabels('BASE')}${diskLabel('SAVE')}`;
  const deck = (name: string, jobClass: number, steps: string) =>
    `.file ${name}\n* $$ JOB JNM=${name},CLASS=${jobClass}\n// JOB ${name}\n${labels}${steps}/&\n* $$ EOJ\n.end\n`;
  const { jobs } = await playScript(
    '.submit SETUP\n.idle\n.submit HOLD\n.until /PAUSED/\n.submit TRY\n.idle\n4\n.idle\n.submit LATER\n' +
      deck('SETUP', 0, filled(`${KSDS} SHR(${share})`, 'COUNT=20') + idcams('\n  BACKUP (T.BASE) BPFILE(SAVE)')) +
      deck('HOLD', 4, exercise(`\nOPEN BASE ${mode}\nPAUSE`)) +
      deck('TRY', 0, idcams(commands)) +
      deck('LATER', 0, idcams(later)),
  );
  return jobs.slice(2);
}

test('a SHAREOPTIONS(4) file is saved whole beside a keyed reader', async () => {
  const [tried] = await whileOpen(4, 'INPUT', '\n  BACKUP (T.BASE) BPFILE(SAVE)');
  expect(tried).toMatchObject({ maxRc: 0, listing: expect.stringMatching(/SAVED, \d+ CONTROL INTERVALS/) });
});

test.each([
  ['\n  BACKUP (T.BASE) BPFILE(SAVE)', 4],
  [INDEX, 4],
  ['\n  EXPORT T.BASE OUTFILE(SAVE)', 12],
])('a command that reads beside a writer says so: %s', async (command, maxRc) => {
  const [tried] = await whileOpen(2, 'OUTPUT', command);
  expect(tried).toMatchObject({ maxRc, listing: expect.stringContaining('EMU5547I T.BASE WAS OPEN FOR OUTPUT') });
});

test('a catalog is disconnected only once its files are closed', async () => {
  const disconnect = '\n  EXPORT VSESP.USER.CATALOG DISCONNECT';
  const [tried, later] = await whileOpen(2, 'INPUT', disconnect, disconnect);
  expect([tried.maxRc, later.maxRc]).toEqual([12, 0]);
  expect(tried.listing).toContain('T.BASE IS OPEN IN F4 (JOB HOLD)');
});

test('a BACKUP that can open nothing leaves the older backup', async () => {
  const restore = '\n  RESTORE OBJECTS((T.BASE)) BPFILE(SAVE)';
  const [tried, later] = await whileOpen(1, 'OUTPUT', '\n  BACKUP (T.BASE) BPFILE(SAVE)', restore);
  expect([tried.maxRc, later.maxRc]).toEqual([12, 0]);
});

test('the reason for a failed OPEN names the file once', async () => {
  const { listing } = await job(vsamLabels('BASE') + idcams(`${define('BASE', KSDS)}\n  PRINT INFILE(BASE)`));
  expect(listing).toContain('EMU5501I T.BASE IS EMPTY');
});
