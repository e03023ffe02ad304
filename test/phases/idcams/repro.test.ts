import { expect, test } from 'vitest';
import { ebcdic, readSam, texts, writeSam } from '../../support/records.js';
import { contents, define, diskLabel, idcams, job, onTape, scratchFile, vsamLabels } from './data-decks.js';

const KSDS = define('KSDS', 'TRACKS(1 1) KEYS(3 0) RECORDSIZE(80 80) REUSE');
const load = (name: string, ...cards: string[]) => `\n  REPRO INFILE(SYSIPT) OUTFILE(${name})\n${cards.join('\n')}\n/*`;
const FRUIT = load('KSDS', 'A10 apple', 'A20 Apricot', 'B10 banana', 'B20 bean', 'C10 cherry');

async function ksdsAfter(commands: string) {
  const records: string[] = [];
  const result = await job(`${vsamLabels('KSDS')}${idcams(KSDS + commands)}// EXEC SHOW\n`, {
    SHOW: contents('KSDS', records),
  });
  return { ...result, records };
}

test('a load lists duplicate and out-of-order keys, copies the rest and ends with 8', async () => {
  const { records, listing, codes } = await ksdsAfter(load('KSDS', '100 a', '100 b', '300 c', '200 d', '400 e'));
  expect(records).toEqual(['100 a', '300 c', '400 e']);
  expect(listing).toContain("IDC3316I **DUPLICATE RECORD - KEY '100', INPUT RECORD 2");
  expect(listing).toContain("IDC3314I **RECORD OUT OF SEQUENCE - KEY '200', INPUT RECORD 4");
  expect(listing).toContain('IDC0005I NUMBER OF RECORDS PROCESSED WAS 3');
  expect(codes).toEqual([0, 8]);
});

test('the fourth error ends REPRO with 12, and the next command still runs', async () => {
  const { records, codes } = await ksdsAfter(load('KSDS', '900', '1', '2', '3', '4', '950') + load('KSDS', '960'));
  expect([records, codes]).toEqual([
    ['900', '960'],
    [0, 12, 0],
  ]);
});

test.each([
  ['', ['A10 apple', 'A15 new', 'A20 Apricot', 'B10 banana', 'B20 bean', 'C10 cherry', 'D10 new'], 8],
  ['REPLACE', ['A10 apple', 'A15 new', 'A20 Apricot', 'B10 new', 'B20 bean', 'C10 cherry', 'D10 new'], 0],
  ['REUSE', ['A15 new', 'B10 new', 'D10 new'], 0],
])('REPRO %s into a loaded cluster', async (keyword, expected, code) => {
  const { records, codes } = await ksdsAfter(
    `${FRUIT}\n  REPRO IFILE(SYSIPT) OFILE(KSDS) ${keyword}\nA15 new\nB10 new\nD10 new\n/*`,
  );
  expect([records, codes]).toEqual([expected, [0, 0, code]]);
});

test.each([
  ['FROMKEY(A15) TOKEY(B10)', 'A20 B10'],
  ['FROMKEY(B*) TOKEY(B*)', 'B10 B20'],
  ["FROMKEY(X'C2F2') COUNT(5)", 'B20 C10'],
  ['SKIP(1) COUNT(2)', 'A20 B10'],
  ['FROMADDRESS(160) TOADDRESS(241)', 'B10 B20'],
])('PRINT %s', async (delimiters, keys) => {
  const { listing } = await ksdsAfter(`${FRUIT}\n  PRINT INFILE(KSDS) CHARACTER ${delimiters}`);
  expect(listing.match(/^[A-C]\d0(?= [a-zA-Z]+$)/gm)?.join(' ')).toBe(keys);
});

test('PRINT shows lower case, hexadecimal digits, and both in a dump', async () => {
  const print = (format: string) => `\n  PRINT INFILE(KSDS) ${format} SKIP(1) COUNT(1)`;
  const { listing } = await ksdsAfter(FRUIT + print('CHAR') + print('HEX') + print(''));
  expect(listing).toContain('LISTING OF DATA SET -T.KSDS');
  expect(listing).toContain('KEY OF RECORD - A20\nA20 Apricot\n');
  expect(listing).toContain(`KEY OF RECORD - C1F2F0\nC1F2F040C19799898396A3${'40'.repeat(49)}\n${'40'.repeat(20)}\n`);
  expect(listing).toMatch(
    /^000000 {2}C1F2F040 C1979989 8396A340 40404040 {3}(40404040 ){4} {2}\*A20 Apricot {21}\*\n000020 /m,
  );
});

test('what cannot be done ends with 12 and says why', async () => {
  const { listing, codes, records } = await ksdsAfter(`
  PRINT INFILE(KSDS)
  REPRO INFILE(KSDS) OUTFILE(SYSLST)${FRUIT}
  PRINT INFILE(NOLABEL)
  PRINT INFILE(KSDS) FROMNUMBER(2)
  PRINT INFILE(KSDS) FROMKEY(D)
  PRINT INFILE(KSDS) FROMKEY(A1000)
  PRINT INFILE(KSDS) FROMKEY(A) TOADDRESS(80)
  PRINT INDATASET(T.KSDS)
  REPRO INFILE(KSDS) OUTFILE(KSDS) REUSE`);
  expect(listing).toMatch(/IDC3300I ERROR OPENING T.KSDS\nIDC3351I \*\* VSAM OPEN RETURN CODE IS 110 \(X'6E'\)/);
  for (const text of [
    'NO DLBL OR TLBL FOR NOLABEL',
    'GO BY KEY',
    'NO RECORD AT OR AFTER',
    'KEYS HAVE 3 BYTES',
    'NAME IT IN INFILE',
    'BOTH THE INPUT AND',
  ]) {
    expect(listing).toContain(text);
  }
  expect(codes.filter((code) => code !== 12)).toEqual([0, 0]);
  expect(records).toHaveLength(5);
});

test('a record of the wrong length is listed; RECORDSIZE shortens in-line records', async () => {
  const records: string[] = [];
  const commands = `${define('ESDS', 'TRACKS(1) NONINDEXED RECORDSIZE(5 5)')}${load('ESDS', 'LONG')}
  REPRO INFILE(SYSIPT ENV(RECORDSIZE(5))) OUTFILE(ESDS)\nFIRST\nOTHER\n/*`;
  const { listing, codes } = await job(`${vsamLabels('ESDS')}${idcams(commands)}// EXEC SHOW\n`, {
    SHOW: contents('ESDS', records),
  });
  expect(listing).toContain('INPUT RECORD 1 HAS 80 BYTES; T.ESDS TAKES 1 TO 5');
  expect([records, codes]).toEqual([
    ['0 FIRST', '5 OTHER'],
    [0, 8, 0],
  ]);
});

test('records keep their numbers from one relative file to another', async () => {
  const records: string[] = [];
  const numbered = (name: string, size: string) => define(name, `TRACKS(1) NUMBERED RECORDSIZE(${size})`);
  const commands = `${numbered('RRDS', '80 80')}${numbered('VRDS', '20 80')}${load('RRDS', 'a', 'b', 'c', 'd')}
  REPRO INFILE(RRDS) OUTFILE(VRDS) FROMNUMBER(2) TONUMBER(3)
  PRINT INFILE(VRDS) CHARACTER COUNT(1)`;
  const { listing } = await job(`${vsamLabels('RRDS', 'VRDS')}${idcams(commands)}// EXEC SHOW\n`, {
    SHOW: contents('VRDS', records),
  });
  expect(records).toEqual(['2 b', '3 c']);
  expect(listing).toContain('RELATIVE RECORD NUMBER - 2\nb\n');
});

test.each([
  ['RECFM(VB) BLKSZ(300) PDEV(2400)', 'RECFM(VARBLK) BLKSZ(300) PDEV(2400)', "// TLBL TAPE,'T.TAPE'\n"],
  ['RECFM(SB) BLKSZ(40)', 'STDLABEL', "// TLBL TAPE,'T.TAPE'\n"],
  ['RECFM(U) BLKSZ(200) NOLABEL', 'RECFM(U) NOLABEL', ''],
])('variable records go from disk to a cluster, a tape with %s, and back', async (written, read, label) => {
  const original = Array.from({ length: 300 }, (_, index) => `${1000 + index}${'x'.repeat(index % 90)}`);
  const copy: Buffer[] = [];
  const { codes } = await job(
    `// ASSGN SYS004,180\n// ASSGN SYS005,180\n${label}${vsamLabels('KSDS')}${diskLabel('FROM')}${diskLabel('TO', 400)}// EXEC MAKE\n` +
      `${idcams(`${define('KSDS', 'TRACKS(1 1) KEYS(4 0) RECORDSIZE(50 100)')}
  REPRO INFILE(FROM) OUTFILE(KSDS)
  REPRO INFILE(KSDS) OUTFILE(TAPE -
    ENV(${written}))
  REPRO INFILE(TAPE ENV(${read})) -
    OUTFILE(TO)`)}// EXEC SHOW\n`,
    {
      MAKE: writeSam(
        { filename: 'FROM', recfm: 'VB' },
        original.map((text) => ebcdic(text)),
      ),
      SHOW: readSam({ filename: 'TO' }, copy),
    },
    onTape(scratchFile('copy.aws')),
  );
  expect([codes, texts(copy)]).toEqual([[0, 0, 0, 0], original]);
});

test('a DLBL with RECORDS defines a SAM file in VSAM space, which PRINT then reads', async () => {
  const { listing, codes } = await job(
    "// DLBL WORK,'%WORK',0,VSAM,RECORDS=100,RECSIZE=80\n" +
      idcams(`${load('WORK', 'one', 'two')}\n  PRINT INFILE(WORK) CHARACTER`),
  );
  expect(listing).toMatch(/\none\n\n.*\ntwo\n/);
  expect(codes).toEqual([0, 0]);
});

test('each component prints alone, by RBA', async () => {
  const commands = `${KSDS} -\n    DATA (NAME(T.DATA)) INDEX (NAME(T.INDEX) CISZ(512))${FRUIT}
  PRINT INFILE(DATA) CHARACTER SKIP(4)
  PRINT INFILE(INDEX) HEX`;
  const { listing } = await job(vsamLabels('KSDS', 'DATA', 'INDEX') + idcams(commands));
  expect(listing).toContain('RBA OF RECORD - 320\nC10 cherry\n');
  // An index record starts with its length, 512 - 7, and its three bytes of control information.
  expect(listing).toContain('RBA OF RECORD - 0\n01F90301');
});

const sequential = (name: string, fileId: string, start: number) =>
  `// DLBL ${name},'${fileId}',0,SD\n// EXTENT SYS010,SYSWK2,1,0,${start},30\n`;

test.each([
  ['its file id', sequential('FROM', 'T.FILE', 15) + sequential('TO', 'T.FILE', 60)],
  ['its tracks', sequential('FROM', 'T.FILE', 15) + sequential('TO', 'T.OTHER', 10)],
  ['its drive', "// ASSGN SYS004,180\n// ASSGN SYS005,180\n// TLBL FROM,'T.FILE'\n// TLBL TO,'T.OTHER'\n"],
])('a sequential input is kept from an output that has %s', async (_, labels) => {
  const { listing, codes } = await job(
    labels + idcams(`${load('FROM', 'one')}\n  REPRO INFILE(FROM) OUTFILE(TO)\n  PRINT INFILE(FROM) CHARACTER`),
    {},
    onTape(scratchFile('copy.aws')),
  );
  expect(codes).toEqual([0, 12, 0]);
  expect(listing).toMatch(/EMU4209I OUTPUT WOULD OVERWRITE INPUT TO [^]*\none\n/);
});
