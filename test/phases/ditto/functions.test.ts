import { describe, expect, test } from 'vitest';
import { check } from '../../../phases/ditto/check.js';
import { NAMES } from '../../../src/machine/codepage.js';
import { playScript, runJobs } from '../../support/vse.js';

const WORK = `
// ASSGN SYS013,DISK,VOL=SYSWK2,SHR
// DLBL ONE,'FILE.ONE',0,SD
// EXTENT SYS013,SYSWK2,1,0,15,30
// DLBL TWO,'FILE.TWO',0,SD
// EXTENT SYS013,SYSWK2,1,0,45,30`;

/** Runs the cards with blank tapes on 180 and 181. */
async function ditto(cards: string, setup = WORK) {
  const deck = `* $$ JOB JNM=T\n// JOB T${setup}\n// UPSI 1\n// EXEC DITTO,SIZE=512K${cards}\n/*\n/&\n* $$ EOJ`;
  const script = `.file t.jcl\n${deck}\n.end\n.mount 180 a.aws\n.mount 181 b.aws\n.submit t.jcl\n.idle`;
  const { job, log } = await playScript(script);
  const lines = job.listing.split('\n');
  return { ...job, log, lines, rc: job.steps.at(-1)?.rc, data: lines.filter((line) => /^\d{4} /.test(line)) };
}

const RECORDS = ['0010 first', '0020 second', '0030 third'];
const DATA = `${RECORDS.join('\n')}\n/*`;

describe("the jobs of IBM's VSE problem determination course", () => {
  test('CS copies job control up to a delimiter, and DP prints it across', async () => {
    const { rc, lines } = await ditto(`
$$DITTO SET EOD=$$$$$$$$
$$DITTO CS OUTPUT=SYS013, FILEOUT=ONE, RECFMOUT=FB, BLKSIZE=3440
// JOB UD51226
/*
/&
$$$$$$$$
$$DITTO SET PAGESKIP=NO, DATAHDR=NO, DUMP=ACROSS
$$DITTO DP FORMAT=HEX, INPUT=SYS013, BEGIN=00100, END=00101`);
    const start = lines.indexOf(
      '* * * * Device 0142, 3390, VOLSER=SYSWK2, Cylinder 1, Head 0, operative primary track',
    );
    expect(lines.slice(start + 1, start + 9)).toEqual([
      'CYL-HD-REC 00001-00-001 DATA LEN 240',
      '000000 616140D1 D6C240E4 C4F5F1F2 F2F64040 40404040 40404040 40404040 40404040 *// JOB UD51226                  *',
      '000020 40404040 40404040 40404040 40404040 40404040 40404040 40404040 40404040 *                                *',
      '000040 40404040 40404040 40404040 40404040 615C4040 40404040 40404040 40404040 *                /*              *',
      '000060 40404040 40404040 40404040 40404040 40404040 40404040 40404040 40404040 *                                *',
      '000080 to 00009F same as previous line',
      '0000A0 61504040 40404040 40404040 40404040 40404040 40404040 40404040 40404040 */&                              *',
      '0000C0 40404040 40404040 40404040 40404040 40404040 40404040 40404040 40404040 *                                *',
    ]);
    expect([rc, lines[start + 9]]).toEqual([0, '0000E0 to 0000EF same as previous line']);
  });

  test('the CS job needs no JECL, although its data has a JOB statement', async () => {
    const { jobs, listing } = await runJobs(`// JOB DITTO - COPY CARD (PTFS) TO DISK
// UPSI 1${WORK}
// EXEC DITTO,SIZE=512K
$$DITTO SET EOD=$$$$$$$$
$$DITTO CS OUTPUT=SYS013,FILEOUT=ONE,RECFMOUT=FB,BLKSIZE=3440
// JOB UD51226
// OPTION CATAL
$$$$$$$$
/*
/&`);
    expect(jobs).toMatchObject([{ status: 'ended', maxRc: 0 }]);
    expect(listing).toContain('2 RECORD(S) COPIED');
  });

  test('DRS finds the record that DRL changed, and ST copies the file to a drive named by its address', async () => {
    const { rc, listing } = await ditto(`
$$DITTO BS FILEOUT=ONE,RECSIZE=4112,NLRECS=40,FILLCHAR=X'00'
$$DITTO DRL OUTPUT=SYS013,BEGIN=102,RECORD=5,POSITION=17,VERIFY=X'00',
$$DITTO     DATA='**** UNUSED ****'
$$DITTO DRS INPUT=SYS013, BEGIN=000008, END=046714, SCANTYPE=D,
$$DITTO      SCANPOS=017, SCANARG='**** UNUSED ****'
$$DITTO DRS INPUT=SYS013,SCANTYPE=E
$$DITTO REW OUTPUT=181
$$DITTO ST INPUT=SYS013, FILEIN=ONE, OUTPUT=181, RECFMOUT=F
$$DITTO TMP INPUT=181
$$DITTO TRS INPUT=181,SCANARG='UNUSED'
$$DITTO EOJ`);
    expect(rc).toBe(0);
    // A 3390 track holds 12 such records.
    expect(listing).toMatch(
      /Head 2, operative primary track\nCYL-HD-REC 00001-02-005 DATA[^]*1 MATCH\(ES\) IN 29 RECORD/,
    );
    expect(listing).toContain('CYL-HD-REC 00001-03-005 DATA LEN 0 END OF FILE RECORD');
    expect(listing).toContain(`FILE 1: BLOCKS=40 MIN=4112 MAX=4112 BYTES=${40 * 4112}`);
    expect(listing).toContain('FILE 1 BLOCK 29 DATA LEN 4112');
  });
});

describe('every source goes to every target', () => {
  const cluster = (name: string) =>
    `  DEFINE CLUSTER (NAME(${name}) KEYS(4 0) RECORDSIZE(80 80) -\n    TRACKS(1 1) VOLUMES(SYSWK1)) CATALOG(VSESP.USER.CATALOG)`;
  const setup = `
// EXEC IDCAMS,SIZE=AUTO
${cluster('VONE')}
${cluster('VTWO')}
/*${WORK}
// DLBL VONE,'VONE',,VSAM,CAT=VSESPUC
// DLBL VTWO,'VTWO',,VSAM,CAT=VSESPUC
// TLBL TONE`;
  const places = {
    T: ['$PUT=180,FILE$=TONE', '$PUT=181'],
    S: ['FILE$=ONE', 'FILE$=TWO'],
    V: ['FILE$=VONE', 'FILE$=VTWO'],
    L: ['MEMBER$=PRD2.CONFIG.ONE.A', 'LIB$=PRD2.CONFIG,MEMBER$=TWO.A'],
  };
  const as = (direction: string, place: string) => place.replaceAll('$', direction);
  const REWIND = '$$DITTO REW INPUT=180\n$$DITTO REW INPUT=181';

  test.each(Object.keys(places).flatMap((from) => Object.keys(places).map((to) => [from, to])))(
    '%s to %s',
    async (from, to) => {
      const [first, second] = [places[from][0], places[to][1]];
      const { rc, data, punch, listing } = await ditto(
        `
$$DITTO C${from} ${as('OUT', first)}
${DATA}
${REWIND}
$$DITTO ${from}${to} ${as('IN', first)},
$$DITTO ${as('OUT', second)}
${REWIND}
$$DITTO ${to}P ${as('IN', second)}${to === 'T' ? ',RECSIZE=80' : ''}
${REWIND}
$$DITTO ${to}C ${as('IN', second)}`
          .replace(/(TP INPUT=181),RECSIZE=80/, from === 'V' ? '$1,RECFMIN=VB' : '$&')
          .replace('TC INPUT=181', from === 'V' ? '$&,RECFMIN=VB' : '$&'),
        setup,
      );
      expect(rc, listing).toBe(0);
      expect([data, punch]).toEqual([RECORDS, `${RECORDS.join('\n')}\n`]);
    },
  );

  test('BV takes the key from the file, CV replaces records, and VP starts at a key', async () => {
    const { rc, data, listing } = await ditto(
      `
$$DITTO BVS FILEOUT=VONE,NLRECS=4,FILLCHAR=' '
$$DITTO CVS FILEOUT=VONE,REPLACE=YES
0030 third
0025 between
/*
$$DITTO VPR FILEIN=VONE,KEY='002',NLRECS=3
$$DITTO CV FILEOUT=VONE
0010 again
/*`,
      setup,
    );
    expect(listing).toMatch(/REC 1 DATA LEN 80\n0020\n/);
    expect([rc, data]).toEqual([8, ['0025 between', '0030 third']]);
    expect(listing).toContain("EMU7022I VSAM PUT (RECORD 1) ERROR ON VONE, RC=8 CODE=X'08'");
  });

  test('a cluster is not copied into itself, although its share options would allow that', async () => {
    const shared = setup.replaceAll('KEYS(4 0) RECORDSIZE(80 80)', 'NONINDEXED SHR(4)').replace(",'VTWO',", ",'VONE',");
    const { rc, listing } = await ditto(
      `\n$$DITTO CV FILEOUT=VONE\n${DATA}\n$$DITTO VV FILEIN=VONE,FILEOUT=VTWO`,
      shared,
    );
    expect([rc, listing]).toEqual([
      8,
      expect.stringContaining('FILEIN AND FILEOUT ARE BOTH VONE IN VSESP.USER.CATALOG'),
    ]);
  });

  test('an RRDS keeps its slots and takes padded cards, and an empty file is a warning', async () => {
    const numbered = setup.replaceAll('KEYS(4 0) RECORDSIZE(80 80)', 'NUMBERED RECORDSIZE(90 90)');
    const { rc, data, listing } = await ditto(
      `
$$DITTO VP FILEIN=VONE
$$DITTO CV FILEOUT=VONE
${DATA}
$$DITTO VV FILEIN=VONE,FILEOUT=VTWO,POSITION=1
$$DITTO VRS FILEIN=VTWO,SCANARG='third'
$$DITTO VP FILEIN=VTWO,NLRECS=1`,
      numbered,
    );
    expect([rc, data]).toEqual([4, [RECORDS[2], RECORDS[1]]]);
    expect(listing).toMatch(/EMU7103I[^]*REC 1 SLOT 2 DATA LEN 90/);
  });

  test('a file in VSAM space gets its abnormal disposition when the job is canceled', async () => {
    const label = (disposition: string) =>
      `// DLBL OUT,'DOOMED',0,VSAM,CAT=VSESPUC,RECORDS=100,RECSIZE=80,`.padEnd(71) +
      `X\n               DISP=${disposition}`;
    const job = (name: string, disposition: string, card: string) =>
      `// JOB ${name}\n${label(disposition)}\n// TLBL T\n// UPSI 1\n// EXEC DITTO\n$$DITTO ${card}\n/*\n/&`;
    const withoutTrailer = [
      'BT OUTPUT=180,FILEOUT=T,RECSIZE=80,NLRECS=3',
      'BSF INPUT=180,NFILES=2',
      'WTM INPUT=180,NFILES=2',
      'REW INPUT=180',
      'TS INPUT=180,FILEOUT=OUT',
    ];
    const { jobs } = await playScript(`
.file t.jcl
${job('WRITE', '(NEW,KEEP,DELETE)', withoutTrailer.join('\n$$DITTO '))}
${job('READ', '(OLD,KEEP)', 'SP FILEIN=OUT,NLRECS=1')}
.end
.mount 180 a.aws
.submit t.jcl
.until /EMU4117D/
0 CANCEL
.idle`);
    expect(jobs[0].status, jobs[0].listing).toBe('canceled');
    expect(jobs[1].listing).toContain("OPEN ERROR X'94'");
  });

  test.each(['F', 'FB', 'V', 'VB', 'U'])(
    'a file of format %s in VSAM space is defined, read and deleted',
    async (recfm) => {
      const label = (name: string, disposition: string) =>
        `\n// DLBL ${name},'%WORK',0,VSAM,CAT=VSESPUC,RECORDS=100,RECSIZE=80,`.padEnd(72) +
        `X\n               DISP=${disposition}`;
      const { data, listing } = await ditto(
        `\n$$DITTO CS FILEOUT=NEW,RECFMOUT=${recfm}\n${DATA}\n$$DITTO SP FILEIN=OLD\n$$DITTO SP FILEIN=OLD`,
        label('NEW', '(NEW,KEEP)') + label('OLD', '(OLD,DELETE)'),
      );
      expect(data, listing).toEqual(RECORDS);
      expect(listing).toMatch(/EMU4208I SAM FILE IN VSAM SPACE OLD\nOPEN ERROR/);
    },
  );
});

describe('tapes', () => {
  const TWO_FILES = `
$$DITTO CT OUTPUT=180
${DATA}
$$DITTO CTR OUTPUT=180,RECSIZE=20,BLKFACTOR=2
${DATA}
$$DITTO REW OUTPUT=180`;

  test('TT copies files, TTC compares them, and a difference is a warning', async () => {
    const { rc, listing } = await ditto(`${TWO_FILES}
$$DITTO TT INPUT=180,OUTPUT=181,NFILES=EOV
$$DITTO TMP INPUT=181
$$DITTO FSF INPUT=181
$$DITTO REW INPUT=180
$$DITTO TTC INPUT=180,OUTPUT=181`);
    expect(listing).toContain('EMU7201I 2 FILE(S), 5 BLOCK(S) COPIED');
    expect(listing).toMatch(/FILE 1: BLOCKS=3 MIN=80 .*\nFILE 2: BLOCKS=2 MIN=20 MAX=40 BYTES=60\nFILE 3: BLOCKS=0/);
    expect([rc, listing]).toEqual([4, expect.stringContaining('FILE 1, BLOCK 1: 80 BYTES AGAINST 40 BYTES')]);
  });

  test('motion leaves the tape where TP then prints', async () => {
    const { data, listing } = await ditto(`${TWO_FILES}
$$DITTO FSR INPUT=180,NBLKS=2
$$DITTO TP INPUT=180
$$DITTO BSF INPUT=180
$$DITTO BSR INPUT=180,NLRECS=2
$$DITTO TP INPUT=180,NLRECS=1
$$DITTO WTM OUTPUT=180,NFILES=2
$$DITTO FSF INPUT=180
$$DITTO TMP INPUT=180`);
    expect(data).toEqual([RECORDS[2], RECORDS[1]]);
    expect(listing).toMatch(/STOPPED AT THE END OF THE RECORDED DATA[^]*TAPE: FILES=2 BLOCKS=2 /);
  });

  test('INT writes a volume label, which a labelled file keeps', async () => {
    const { rc, listing } = await ditto(
      `\n$$DITTO INT OUTPUT=180,VOLSER=NEW001,OWNER='A B'\n$$DITTO CT OUTPUT=180,TLBLOUT=OUT\n${DATA}\n$$DITTO TLB INPUT=180`,
      "\n// TLBL OUT,'MY.FILE',7",
    );
    expect(rc).toBe(0);
    expect(listing).toContain('VOLSER=NEW001 OWNER=A B');
    expect(listing).toContain(
      'FILEID=MY.FILE VOLSER=NEW001 VOLSEQ=1 FILESEQ=1 CREATED=2026/015 EXPIRES=2026/022 BLOCKS=3',
    );
  });
});

test('records are chosen, cut, padded and printed up and down as the operands and SET say', async () => {
  const { rc, lines, listing } = await ditto(`
$$DITTO SET RECLIMIT=(3,5),PAD=X'FF'
$$DITTO CS FILEOUT=ONE,RECFMOUT=F,BLKSIZE=6,POSITION=1,NLRECS=1
${DATA}
$$DITTO SET RECLIMIT=(1,*)
$$DITTO SDP FILEIN=ONE`);
  const start = lines.indexOf('REC 1 DATA LEN 6');
  expect(NAMES.encode('20 se').toString('hex')).toBe('f2f040a285');
  expect(lines.slice(start + 1, start + 5)).toEqual([
    '  CHAR  20 se',
    '  ZONE  FF4A8F',
    '  NUMR  20025F',
    '        1...5.',
  ]);
  expect([rc, listing.match(/1 RECORD\(S\)/g).length]).toEqual([0, 2]);
});

test('an FBA disk is printed, scanned and changed by block, and holds a file in control intervals', async () => {
  const { rc, listing, data } = await ditto(
    `
$$DITTO CS FILEOUT=FBA
${DATA}
$$DITTO DRL OUTPUT=150,BEGIN=100,POSITION=81,DATA=C'9'
$$DITTO SET DUMP=ACROSS,PRINTLEN=80
$$DITTO DRS INPUT=150,END=200,SCANARG='9020'
$$DITTO SP FILEIN=FBA`,
    "\n// DLBL FBA,'ON.FBA'\n// EXTENT ,FBA001,1,0,100,8",
  );
  expect([rc, data]).toEqual([0, [RECORDS[0], '9020 second', RECORDS[2]]]);
  // The RDFs say three blocks of 80 bytes; the CIDF, 262 free bytes from offset 240.
  expect(listing).toMatch(/BLOCK 0000100 DATA LEN 512[^]*\n0001F0 00000000 00000800 03400050 00F00106 /);
});

test.each(['DID INPUT=140,VOLSER=OTHER', 'PVT INPUT=SYSWK1,SCRATCH=VSE.POWER.DATA.FILE'])(
  '%s is refused, since the system could not start again',
  async (card) => {
    const { rc, listing } = await ditto(`\n$$DITTO ${card}`);
    expect([rc, listing]).toEqual([8, expect.stringMatching(/THE RUNNING SYSTEM NEEDS/)]);
  },
);

test('DVT lists extents and free space, PVT scratches and DID relabels', async () => {
  const { rc, listing } = await ditto(`
$$DITTO BS FILEOUT=TWO,RECSIZE=80,NLRECS=1,RECFMOUT=FB
$$DITTO BS FILEOUT=ONE,RECSIZE=80,NLRECS=1
$$DITTO PVT INPUT=SYSWK2,SCRATCH=FILE.ONE
$$DITTO DID OUTPUT=142,VOLSER=RENAME
$$DITTO DVT INPUT=RENAME,SORTBY=EXTENT`);
  expect(rc).toBe(0);
  expect(listing).toMatch(
    /\n\*\*\* FREE EXTENT \*\*\* +0 {2}1 +2 14 +1 +44\nFILE\.TWO +0 +3 {2}0 +4 14 +45 +30 SAM {2}FB +80 +27920 2026\/015 2026\/015\n/,
  );
  expect(listing).not.toMatch(/^FILE\.ONE/m);
});

test.each([
  ['$$DITTO SP FILEIN=ONE', '4301I NO FORMAT 1 LABEL FOUND ONE SYS013=142 SYSWK2'],
  ['$$DITTO DP INPUT=SYS013,BEGIN=15', 'BEGIN IS CYLINDER 0 HEAD 15, AND THE VOLUME HAS'],
  ['$$DITTO DVT INPUT=180', '180 IS NOT A DISK'],
  ['$$DITTO TP INPUT=140', '140 IS NOT A TAPE DRIVE'],
  ['$$DITTO TT INPUT=180,OUTPUT=180', "INPUT AND OUTPUT ARE BOTH X'180'"],
  ['$$DITTO LP MEMBERIN=PRD2.CONFIG.NO.A', 'MEMBER NO.A IS NOT IN PRD2.CONFIG'],
  ['$$DITTO BS FILEOUT=ONE,RECSIZE=9,NLRECS=10,KEYLEN=2', 'THE LAST KEY, 100, HAS MORE THAN 2 DIGITS'],
  [`$$DITTO CS FILEOUT=ONE,RECFMOUT=F,BLKSIZE=10\n${DATA}`, 'RECORD 2 HAS 80 BYTES, AND THE OUTPUT TAKES 10'],
  [`$$DITTO CS FILEOUT=NONE\n${DATA}`, 'EMU4201I NO LABEL INFORMATION NONE'],
  [`$$DITTO CQ FILEOUT=ONE\n${DATA}`, 'CQ IS NOT A DITTO FUNCTION'],
])('after a function that fails, nothing runs: %j', async (cards, message) => {
  const { status, rc, listing, log, data } = await ditto(`\n${cards}\n$$DITTO CP\n${DATA}\n$$DITTO EOJ`);
  expect([status, rc, data.includes(RECORDS[2])]).toEqual(['ended', 8, false]);
  expect(log).toContain(message);
  expect(listing).toContain('EMU7011I CP IS NOT CARRIED OUT');
});

test('at the console DITTO asks for what is missing, explains itself and survives mistakes', async () => {
  const { failures, job, log } = await playScript(`
.file t.jcl
// JOB T
// EXEC DITTO
/&
.end
.mount 180 a.aws
.submit t.jcl
.until /DITTO FUNCTION/
0 bt ?
.until /DITTO FUNCTION/
0 tp inptu=180
.until /DID YOU MEAN INPUT/
0 bt nlrecs=2
.until /BT: ENTER OUTPUT/
0 180
.until /BT: ENTER RECSIZE/
0 12
.until /FURTHER OPERANDS/
0 keylen=4,fillchar='x'
.until /2 RECORD.S. WRITTEN/
0 set printout=syslog
.idle
0 rew input=180
.idle
0 tp input=180
.idle
0 eoj
.idle`);
  expect([failures, job.status, job.maxRc]).toEqual([[], 'ended', 0]);
  expect(log).toMatch(/\* RECSIZE +THE RECORD LENGTH[^]*BG 0000 0010xxxxxxxx\n.*\nBG 0000 0020xxxxxxxx/);
});

describe('the check of a deck', () => {
  test('passes over data, and finds the sublibraries and volumes', () => {
    const cards = [
      '$$ditto cl memberout=my.sub.a.b',
      '$$DITTO WRONG',
      '/*',
      '$$DITTO SET EOD=##',
      '$$DITTO CP',
      '/*',
      '/&',
      '##',
    ];
    expect(check([...cards, '$$DITTO DVT INPUT=SYSWK9', '/*', '// EXEC NEXT'], undefined)).toEqual({
      findings: [],
      references: [
        { card: 0, column: 1, kind: 'sublibrary', name: 'MY.SUB' },
        { card: 8, column: 1, kind: 'volume', name: 'SYSWK9' },
      ],
      cardsRead: 10,
    });
  });

  test.each([
    [['$$DITTO TP INPUT=180,', '$$DITTO    NLRECS=X'], 1, 12, 'NLRECS MUST BE A NUMBER'],
    [['$$DITTO TP INPUT=180,', '$$DITTO EOJ'], 0, 21, 'NO CONTINUATION FOLLOWS'],
    [['$$DITTO TP INPUT=180,INPUT=181'], 0, 22, 'INPUT IS GIVEN TWICE'],
    [["$$DITTO TRS INPUT=180,SCANARG=X'ABC'"], 0, 23, 'SCANARG MUST BE 1 TO 256 BYTES'],
    [['$$DITTO SV FILEIN=A'], 0, 9, 'SV NEEDS FILEOUT'],
    [['$$DITTO TFA INPUT=180'], 0, 9, 'TFA IS NOT SUPPORTED'],
    [['$$DITTO SET ASCII=YES'], 0, 13, 'ASCII MUST BE NO'],
    [[' $$DITTO EOJ'], 0, 1, 'IN COLUMN 1'],
  ])('reports %j at its place', (cards, card, column, text) => {
    expect(check(cards, undefined).findings).toEqual([
      { card, column, severity: 'error', text: expect.stringContaining(text) },
    ]);
  });
});
