import { expect, test } from 'vitest';
import { Chance } from '../../support/chance.js';
import { ebcdic, readSam, returnCodes, runWith, texts, writeSam } from '../../support/records.js';

const disk = (filename: string, start: number, tracks = 150) =>
  `// DLBL ${filename},'${filename}.FILE',0,SD\n// EXTENT SYS010,SYSWK2,1,0,${start},${tracks}\n`;

/** Puts each list of records into SORTINn on disk, runs SORT and reads SORTOUT back. */
async function sort(cards: string, inputs: Buffer[][], { recfm = 'FB', labels = '' } = {}) {
  const output: Buffer[] = [];
  const longest = Math.max(1, ...inputs.flat().map(({ length }) => length));
  const format = { recfm, recordBytes: longest + (recfm === 'FB' ? 0 : 4) };
  const writers = inputs.map((records, index) => [
    `MAKE${index}`,
    writeSam({ filename: `SORTIN${index + 1}`, ...format }, records),
  ]);
  const all =
    inputs.map((_, index) => disk(`SORTIN${index + 1}`, 1000 + 200 * index)).join('') + disk('SORTOUT', 1) + labels;
  const result = await runWith(
    { ...Object.fromEntries(writers), SHOW: readSam({ filename: 'SORTOUT' }, output) },
    `// JOB SORT\n// ASSGN SYS010,DISK,VOL=SYSWK2,SHR\n${all}${writers.map(([name]) => `// EXEC ${name}\n`).join('')}` +
      `// EXEC SORT${cards}\n/*\n// EXEC SHOW\n/&`,
  );
  return { ...result, output, rc: result.job.steps.find(({ phase }) => phase === 'SORT').rc };
}

const fixed = (length: number, ...lines: string[]) => lines.map((line) => ebcdic(line, length));
const STAFF = fixed(12, 'SMITH B 0100', 'jones A 0020', 'ADAMS B 0003', '1ST   A 4000', 'SMITH A 0005');

test('sorts in EBCDIC order: lower case, upper case, digits; equal records keep their order', async () => {
  const { output, rc, listing } = await sort('\n SORT FIELDS=(1,5,CH,A)\n RECORD TYPE=F,LENGTH=12\n END', [STAFF]);
  expect(texts(output)).toEqual(['jones A 0020', 'ADAMS B 0003', 'SMITH B 0100', 'SMITH A 0005', '1ST   A 4000']);
  expect(listing).toContain('RECORDS IN 5, OMITTED 0, SUMMED 0, OUT 5');
  expect(rc).toBe(0);
});

test('INCLUDE sees the input record, SORT and SUM that of INREC, and OUTREC comes last', async () => {
  const { output } = await sort(
    `
 INCLUDE COND=(9,4,ZD,LT,1000,AND,(7,1,CH,EQ,C'B',OR,
               1,5,CH,NE,C'SMITH'))
 INREC FIELDS=(7,1,C'0',9,4)
 SORT FIELDS=(1,1,D),FORMAT=CH
 SUM FIELDS=(2,5,ZD)
 OUTREC FIELDS=(C'Dept ',1,1,10:2,5,2X'5C')
 RECORD TYPE=F,LENGTH=12`,
    [STAFF],
  );
  expect(texts(output)).toEqual(['Dept B   00103**', 'Dept A   00020**']);
});

test('AND binds more tightly than OR, and fields compare with fields', async () => {
  const { output } = await sort(
    "\n OPTION COPY\n OMIT COND=(1,1,CH,EQ,C'A',|,1,1,CH,EQ,C'B',&,2,2,ZD,GT,4,1,ZD)\n RECORD TYPE=F,LENGTH=4",
    [fixed(4, 'A019', 'B109', 'B089', 'C109')],
  );
  expect(texts(output)).toEqual(['B089', 'C109']);
});

test('a total that overflows starts a new record, and the code is 4', async () => {
  const { output, rc } = await sort('\n SORT FIELDS=(1,1,CH,A)\n SUM FIELDS=(2,2,ZD)\n RECORD TYPE=F,LENGTH=3', [
    fixed(3, 'A60', 'A30', 'A20', 'A01'),
  ]);
  expect([texts(output), rc]).toEqual([['A90', 'A21'], 4]);
});

test('SKIPREC counts input records and STOPAFT accepted ones', async () => {
  const { output } = await sort(
    "\n SORT FIELDS=COPY,SKIPREC=1,STOPAFT=2\n OMIT COND=(1,1,CH,EQ,C'C')\n RECORD TYPE=F,LENGTH=1",
    [fixed(1, ...'ABCDE')],
  );
  expect(texts(output)).toEqual(['B', 'D']);
});

test('MERGE takes equal records from the earlier file first, and refuses a file out of sequence', async () => {
  const cards = '\n MERGE FIELDS=(1,1,CH,A),FILES=3\n RECORD TYPE=F,LENGTH=2';
  const good = await sort(cards, [fixed(2, 'B1', 'C1'), [], fixed(2, 'A3', 'B3', 'D3')]);
  expect(texts(good.output)).toEqual(['A3', 'B1', 'B3', 'C1', 'D3']);
  const bad = await sort(cards, [fixed(2, 'B1'), fixed(2, 'A2', 'C2', 'B2'), []]);
  expect(bad.listing).toContain('RECORD 3 OF SORTIN2 IS OUT OF SEQUENCE');
  expect(bad.rc).toBe(16);
});

test('positions in variable records count the descriptor; a short record needs VLSHRT', async () => {
  const input = [['PEAR', 'FIG', 'APPLE'].map((word) => ebcdic(word))];
  const cards = "\n SORT FIELDS=(5,4,CH,A)\n RECORD TYPE=V,LENGTH=9\n OUTREC FIELDS=(1,4,C'>',6)";
  const refused = await sort(cards, input, { recfm: 'VB' });
  expect(refused.listing).toContain('RECORD 2 OF SORTIN1 HAS 7 BYTES, BUT A FIELD OF SORT ENDS AT BYTE 8');
  const { output } = await sort(`${cards}\n OPTION VLSHRT`, input, { recfm: 'VB' });
  expect(output).toEqual(['>PPLE', '>IG', '>EAR'].map((word) => ebcdic(word)));
});

test.each([
  ['SORTWK files', disk('SORTWK1', 3000, 20) + disk('SORTWK2', 3100, 20), /MERGED FROM \d+K ON SORTWK1, SORTWK2/],
  ['an implicit work file', '', /MERGED FROM \d+K ON DOS.WORKFILE.SORT/],
])('input larger than storage goes through %s', async (_, labels, message) => {
  const random = new Chance(7);
  const records = Array.from({ length: 6000 }, (_, index) =>
    ebcdic(`${1000 + random.below(2000)}${index}`, index === 77 ? 27000 : 10 + random.below(200)),
  );
  const cards = '\n SORT FIELDS=(5,4,CH,D),FILES=2\n RECORD TYPE=V,LENGTH=27004\n OPTION STORAGE=64K';
  const { output, listing } = await sort(cards, [records.slice(0, 4000), records.slice(4000)], { recfm: 'VB', labels });
  expect(listing).toMatch(message);
  const expected = records.toSorted((a, b) => b.subarray(0, 4).compare(a.subarray(0, 4)));
  expect(Buffer.concat(output).equals(Buffer.concat(expected))).toBe(true);
});

test('a wrong statement is marked, and no file is opened', async () => {
  const { listing, job } = await runWith(
    {},
    '// JOB BAD\n// EXEC SORT\n SORT FIELDS=(1,5,CH,X)\n RECORD TYPE=F,LENGTH=80\n/*\n/&',
  );
  expect(listing).toContain(' SORT FIELDS=(1,5,CH,X)\n                     $\n');
  expect(listing).toContain('EMU7501I CARD 1, COLUMN 22: A OR D IS EXPECTED, NOT X');
  expect(returnCodes(job)).toEqual([16]);
});

test('sorts a cluster in place of another by a new key, under the names of FILNM', async () => {
  const { listing, job } = await runWith(
    {},
    `
// JOB VSAM
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// DLBL RAW,'RAW',,VSAM
// DLBL KEYED,'KEYED',,VSAM
// EXEC IDCAMS,SIZE=AUTO
  DEFINE CLUSTER (NAME(RAW) VOLUMES(SYSWK1) TRACKS(1) NONINDEXED -
         RECORDSIZE(80 80))
  DEFINE CLUSTER (NAME(KEYED) VOLUMES(SYSWK1) TRACKS(1) KEYS(2 2) -
         RECORDSIZE(80 80) REUSE)
  REPRO INFILE(SYSIPT) OUTFILE(RAW)
A 30
B 10
C 30
D 20
/*
/*
// EXEC SORT
 SORT FIELDS=(3,2,ZD,A)
 RECORD TYPE=F,LENGTH=80
 INPFIL VSAM
 OUTFIL KSDS,REUSE
 OPTION FILNM=(KEYED,RAW)
 SUM FIELDS=NONE
/*
// EXEC IDCAMS,SIZE=AUTO
  PRINT INFILE(KEYED) CHARACTER
/*
// EXEC SORT
 SORT FIELDS=(3,2,ZD,A)
 RECORD TYPE=F,LENGTH=80
 OUTFIL KSDS,REUSE
 OPTION FILNM=(KEYED,RAW)
/*
/&`,
  );
  expect(listing.match(/^[A-D] \d\d$/gm)).toEqual(['B 10', 'D 20', 'A 30']);
  expect(listing).toMatch(/PUT OF KEYED FAILED WITH CODE X'08': RECORD 4/);
  expect(returnCodes(job)).toEqual([0, 0, 0, 16]);
});

test('a sort may write over its input, and a copy may not', async () => {
  const output: Buffer[] = [];
  const step = (first: string) => `// EXEC SORT\n ${first}\n RECORD TYPE=F,LENGTH=1\n OPTION FILNM=(BOTH,BOTH)\n/*\n`;
  const { job, listing } = await runWith(
    {
      MAKE: writeSam({ filename: 'BOTH', recordBytes: 1 }, fixed(1, ...'CAB')),
      SHOW: readSam({ filename: 'BOTH' }, output),
    },
    `// JOB SAME\n// ON $RC >= 16 CONTINUE\n// DLBL BOTH,'%BOTH',0,VSAM,CAT=VSESPUC,RECORDS=10,RECSIZE=1\n// EXEC MAKE\n` +
      `${step('SORT FIELDS=(1,1,CH,A)')}${step('SORT FIELDS=COPY')}// EXEC SHOW\n/&`,
  );
  expect([texts(output), returnCodes(job).slice(1, 3)]).toEqual([[...'ABC'], [0, 16]]);
  expect(listing).toContain('BOTH IS ALSO THE OUTPUT FILE');
});

const onDisk = (filename: string, fileId: string, extent: string) =>
  `// DLBL ${filename},'${fileId}',0,SD\n// EXTENT ${extent}\n`;
const inVsam = (filename: string, catalog: string) =>
  `// DLBL ${filename},'KEPT',0,VSAM${catalog},RECORDS=10,RECSIZE=1\n`;

test.each([
  ['another name of its catalog', inVsam('KEPT', ',CAT=VSESPUC') + inVsam('OUT', ''), 'KEPT IS ALSO THE OUTPUT'],
  [
    'another name of its volume',
    onDisk('KEPT', 'KEPT', ',SYSWK2,1,0,30,5') + onDisk('OUT', 'KEPT', 'SYS010,,1,0,60,5'),
    'STILL READING KEPT',
  ],
  [
    'its extents',
    onDisk('KEPT', 'KEPT', ',SYSWK2,1,0,30,5') + onDisk('OUT', 'OTHER', ',SYSWK2,1,0,30,5'),
    'STILL READING KEPT',
  ],
])('a copy does not write over its second input through %s', async (_, labels, message) => {
  const output: Buffer[] = [];
  const { job, listing } = await runWith(
    {
      MAKE1: writeSam({ filename: 'FIRST', recordBytes: 1 }, fixed(1, 'X')),
      MAKE2: writeSam({ filename: 'KEPT', recordBytes: 1 }, fixed(1, ...'CAB')),
      SHOW: readSam({ filename: 'KEPT' }, output),
    },
    `// JOB SAME
// ON $RC >= 16 CONTINUE
// ASSGN SYS010,142
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
${onDisk('FIRST', 'FIRST', ',SYSWK2,1,0,15,5')}${labels}// EXEC MAKE1
// EXEC MAKE2
// EXEC SORT
 SORT FIELDS=COPY,FILES=2
 RECORD TYPE=F,LENGTH=1
 OPTION FILNM=(OUT,FIRST,KEPT)
/*
// EXEC SHOW
/&`,
  );
  expect([texts(output), returnCodes(job)[2]]).toEqual([[...'CAB'], 16]);
  expect(listing).toContain(message);
});

test('an output may have the file id of a work file, but not its extents', async () => {
  const output: Buffer[] = [];
  const keys = Array.from({ length: 3000 }, (_, index) => String(1000 + index));
  const sort = `// EXEC SORT\n SORT FIELDS=(1,4,CH,A)\n RECORD TYPE=F,LENGTH=80\n OPTION STORAGE=128K\n/*\n`;
  const labels = (outputExtent: string) =>
    onDisk('SORTIN1', 'INPUT', ',SYSWK2,1,0,15,15') +
    onDisk('SORTWK1', 'TEMP', ',SYSWK2,1,0,30,15') +
    onDisk('SORTOUT', 'TEMP', outputExtent);
  const { job, listing } = await runWith(
    {
      MAKE: writeSam({ filename: 'SORTIN1', recordBytes: 80 }, fixed(80, ...keys.toReversed())),
      SHOW: readSam({ filename: 'SORTOUT' }, output),
    },
    `// JOB WORK
// ON $RC >= 16 CONTINUE
${labels(',SYSWK2,1,0,31,15')}// EXEC MAKE
${sort}${labels(',SYSWK2,1,0,60,15')}${sort}// EXEC SHOW
/&`,
  );
  expect([texts(output).map((text) => text.trim()), returnCodes(job).slice(1, 3)]).toEqual([keys, [16, 0]]);
  expect(listing).toContain('STILL READING WORK FILE SORTWK1');
});
