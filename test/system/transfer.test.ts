import { memfs } from 'memfs';
import { beforeAll, describe, expect, test } from 'vitest';
import { type FileSystem, hostFilesOver } from '../../src/machine/host-files.js';
import { exportFile, importFile, type TransferOptions } from '../../src/system/transfer/index.js';
import { CLOCK, runJobs } from '../support/vse.js';

const { fs } = memfs({ '/host': null });
const parts = { files: hostFilesOver(fs as unknown as FileSystem) };
const settings = { system: '/system', clock: CLOCK };

function put(content: string | Buffer, options: TransferOptions) {
  fs.writeFileSync('/host/in', content);
  return importFile('/host/in', { ...settings, ...options }, parts);
}

async function get(options: TransferOptions, encoding: BufferEncoding = 'utf8') {
  await exportFile('/host/out', { ...settings, ...options }, parts);
  return (fs.readFileSync('/host/out') as Buffer).toString(encoding);
}

const cluster = (name: string, rest: string, catalog = 'VSESP.USER.CATALOG', volume = 'SYSWK1') =>
  `  DEFINE CLUSTER (NAME(${name}) VOLUMES(${volume}) TRACKS(1) -\n    ${rest}) -\n    CATALOG(${catalog})`;

beforeAll(async () => {
  const { job, listing } = await runJobs(
    `
// JOB DEFINE
// EXEC IDCAMS
${cluster('KEYED', 'KEYS(3 0) RECORDSIZE(20 40) REUSE')}
${cluster('ENTRY', 'NONINDEXED RECORDSIZE(20 80)')}
${cluster('SLOTS', 'NUMBERED RECORDSIZE(8 8)')}
${cluster('SMALL', 'NONINDEXED RECORDSIZE(80 80)')}
${cluster('SAM', 'NONINDEXED RECORDFORMAT(FIXBLK(80)) RECORDSIZE(800 800)')}
${cluster('TWIN', 'NONINDEXED RECORDSIZE(20 80)')}
${cluster('TWIN', 'NONINDEXED RECORDSIZE(20 80)', 'SHARED.USER.CATALOG', 'SHARE1')}
/*
/&
`,
    settings,
    parts,
  );
  expect(job.maxRc, listing).toBe(0);
});

const MEMBER = { member: 'PRD2.CONFIG.NOTES.TEXT' };
const TEXT = 'Grüße [x] ^ ¬ |\n\n\tindented\n/*\n/&\n';

describe.each<[string, TransferOptions]>([
  ['a member', MEMBER],
  ['a file on CKD', { dataset: 'MY.NOTES', volume: 'SYSWK2' }],
  ['a file on FBA', { dataset: 'MY.NOTES', volume: 'FBA001' }],
  ['an ESDS', { cluster: 'ENTRY' }],
  ['a SAM ESDS', { cluster: 'SAM' }],
])('%s', (_, target) => {
  test('gives its text back, and keeps it when a line is too long', async () => {
    expect((await put(TEXT, target)).records).toBe(5);
    await expect(put(`fits\n${'x'.repeat(81)}\n`, target)).rejects.toThrow(
      /in: line 2: it is too long: a record holds 80 /,
    );
    expect(await get(target)).toBe(TEXT);
  });
});

test.each([
  ['CRLF and Ctrl-Z', Buffer.from('é\r\n\r\nb\r\n\x1a')],
  ['a byte-order mark and no last line feed', Buffer.from('\uFEFFé\n\nb')],
  ['UTF-16', Buffer.from('\uFEFFé\r\n\r\nb\r\n', 'utf16le')],
  ['Latin-1 and CR', Buffer.from('é\r\rb\r', 'latin1')],
  ['a separate accent and blanks past column 80', Buffer.from(`e\u0301\n\nb${' '.repeat(200)}\n`)],
])('text with %s is the same text', async (_, bytes) => {
  await put(bytes, MEMBER);
  expect(await get(MEMBER)).toBe('é\n\nb\n');
});

test('lines and characters are whole where the file is read in pieces', async () => {
  const lines = Array.from({ length: 30_000 }, (_, line) => `ä${line}ö `.repeat(line % 4));
  const target = { dataset: 'LONG', volume: 'SYSWK3' };
  const shares = [];
  await put(lines.join('\r\n'), { ...target, recfm: 'VB', onProgress: (share) => shares.push(share) });
  expect(await get(target)).toBe(`${lines.join('\n')}\n`);
  expect([shares.length > 2, shares.at(-1), shares.toSorted()]).toEqual([true, 1, shares]);
});

test('the code page decides the bytes, and a character that it lacks is refused', async () => {
  await put('Ä[\n', { ...MEMBER, codepage: '273' });
  expect(await get({ ...MEMBER, binary: true }, 'hex')).toBe(`4a63${'40'.repeat(78)}`);
  await expect(put('a\nb€\n', MEMBER)).rejects.toThrow('line 2: code page 1047 lacks the character U+20AC in column 2');
  await expect(put(Buffer.from('a\x80\n', 'latin1'), MEMBER)).rejects.toThrow('line 1: it is not text in UTF-8');
});

describe('binary records', () => {
  const file = { dataset: 'BINARY', volume: 'SYSWK2', binary: true };
  const bytes = (hex: string) => Buffer.from(hex, 'hex');

  test('are fixed, or have length fields', async () => {
    await put(bytes('002500ff0d01'), { ...file, lrecl: 3 });
    expect(await get({ ...file, rdw: true }, 'hex')).toBe('0007000000250000070000ff0d01');
    await put(bytes('0005000025000400000006000001ff'), { ...file, recfm: 'VB' });
    expect(await get(file, 'hex')).toBe('0005000025000400000006000001ff');
  });

  test('are refused where they are cut off or have no length field, and as text where they hold a line end', async () => {
    await expect(put(bytes('00050000250009000001'), file)).rejects.toThrow(
      'record 2: the file ends after 5 bytes of it',
    );
    await expect(put(bytes('c1c2c3c4'), file)).rejects.toThrow('record 1: it does not start with a length field');
    fs.writeFileSync('/host/out', 'as it was');
    await expect(get({ ...file, binary: false })).rejects.toThrow('record 1: it holds a byte that would end the line');
    expect([fs.readFileSync('/host/out', 'utf8'), fs.readdirSync('/host')]).toEqual(['as it was', ['in', 'out']]);
  });

  test('make one byte string of a dump', async () => {
    const dump = { member: 'SYSDUMP.BG.DBG00001.DUMP', binary: true };
    await put(bytes('0102034040'), dump);
    expect(await get(dump, 'hex')).toBe('0102034040');
  });
});

describe('a cluster', () => {
  const keyed = { cluster: 'keyed' };

  test('with keys takes them in any order, and none twice', async () => {
    expect(await get(keyed)).toBe('');
    await expect(put('BBB\nAAA\nBBB again\n', keyed)).rejects.toThrow('line 3: it has the same key as number 1');
    await put('123 digits sort last\nBBB two\nAAA one\n', keyed);
    await expect(put('CCC\nBBB new\n', { ...keyed })).rejects.toThrow('line 2: cluster KEYED has this key already');
    await put('CCC\nBBB new\n', { ...keyed, replace: true });
    await put('ABC\nDDD\n', keyed);
    expect(await get(keyed)).toBe('AAA one\nABC\nBBB new\nCCC\nDDD\n123 digits sort last\n');
    await put('ZZZ\n', { ...keyed, reuse: true });
    expect(await get(keyed)).toBe('ZZZ\n');
  });

  test('with slots gets new records behind its last', async () => {
    for (const text of ['a\nb\n', 'c\n']) await put(text, { cluster: 'SLOTS' });
    expect(await get({ cluster: 'SLOTS' })).toBe('a\nb\nc\n');
  });

  test('that runs out of space is left as it was', async () => {
    await put('first\n', { cluster: 'SMALL' });
    await expect(put('more\n'.repeat(5000), { cluster: 'SMALL' })).rejects.toThrow(/in: line \d+: /);
    expect(await get({ cluster: 'SMALL' })).toBe('first\n');
  });

  test('in two catalogs needs --catalog', async () => {
    await expect(put('x\n', { cluster: 'TWIN' })).rejects.toThrow(/VSESP.USER.CATALOG.*choose one with --catalog/);
    await put('shared\n', { cluster: 'TWIN', catalog: 'SHARED.USER.CATALOG' });
    expect(await get({ cluster: 'TWIN', catalog: 'VSESP.USER.CATALOG' })).toBe('');
  });
});

test.each<[TransferOptions, string]>([
  [{}, 'give one of --cluster, --dataset and --member'],
  [{ ...MEMBER, volume: 'SYSWK2' }, '--volume does not go with --member'],
  [{ member: 'PRD2.NONE.A.B' }, 'sublibrary PRD2.NONE does not exist'],
  [{ member: '../../etc' }, 'expected LIB.SUB.NAME.TYPE'],
  [{ cluster: 'NONE' }, 'there is no cluster NONE in VSAM.MASTER.CATALOG'],
  [{ cluster: 'ENTRY', replace: true }, '--replace: cluster ENTRY has no keys'],
  [{ dataset: 'A', volume: 'NONE' }, 'there is no volume NONE'],
  [{ dataset: 'VSE.PRD2.LIBRARY', volume: 'DOSRES' }, 'NOT A FILE THAT MAY BE REPLACED'],
  [{ dataset: 'VSE.POWER.DATA.FILE', volume: 'SYSWK1' }, 'NOT A FILE THAT MAY BE REPLACED'],
])('an import with %j is refused', async (options, message) => {
  await expect(put('x\n', options)).rejects.toThrow(message);
});

test('a procedure that was imported runs', async () => {
  await put('// EXEC LIBR\n LISTD S=PRD2.PROD O=STATUS\n/*\n', { member: 'IJSYSRS.SYSLIB.MINE.PROC' });
  expect((await runJobs('// JOB USE\n// EXEC PROC=MINE\n/&\n', settings, parts)).listing).toContain(
    'RETURN CODE OF LISTDIR IS  0',
  );
});

test.each([
  ['/system/SYSWK3.cckd', 'a disk image of the installation'],
  ['/system/installation.json', 'the definition of the installation'],
  ['/host/tape.aws', 'an attached image'],
])('an export does not replace %s', async (file, role) => {
  const attach = [{ cuu: '180', file: '/host/tape.aws' }];
  await expect(exportFile(file, { ...settings, attach, cluster: 'KEYED' }, parts)).rejects.toThrow(`is ${role}`);
});
