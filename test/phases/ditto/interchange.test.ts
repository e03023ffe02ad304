// Hercules' utilities on the other side of what DITTO reads and writes.
import * as fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { NAMES } from '../../../src/machine/codepage.js';
import { hercules, herculesTest, scratchFolder } from '../../support/peers.js';
import { runJobs } from '../../support/vse.js';

const LINES = Array.from({ length: 300 }, (_, index) => `LINE ${index + 1} OF THE FILE`);
const CARDS = `${LINES.join('\n')}\n/*`;
const EBCDIC = Buffer.concat(LINES.map((line) => NAMES.encode(line, 80)));

function workshop() {
  const folder = scratchFolder();
  const at = (name: string) => path.join(folder, name);
  const ditto = async (attached: Record<string, string>, setup: string, cards: string) => {
    const attach = Object.entries(attached).map(([cuu, name]) => ({ cuu, file: at(name) }));
    const { job } = await runJobs(`// JOB T\n// UPSI 1\n${setup}\n// EXEC DITTO\n${cards}\n/*\n/&`, { attach });
    expect(job, job.listing).toMatchObject({ status: 'ended', maxRc: 0 });
    return job.listing;
  };
  return { at, ditto, tool: (name: string, ...args: string[]) => hercules(name, args, folder) };
}

const printed = (listing: string) => listing.split('\n').filter((line) => line.startsWith('LINE '));
const diskLabel = (fileId: string, extent = '') =>
  `// ASSGN SYS010,200\n// DLBL FILE,'${fileId}'\n// EXTENT SYS010,PEER01${extent}`;

function loadVolume({ at, tool }, type: string) {
  fs.writeFileSync(at('data.bin'), EBCDIC);
  fs.writeFileSync(
    at('load.ctl'),
    `PEER01 ${type} 10\nSYSVTOC VTOC TRK 2\nPEER.DATA SEQ data.bin TRK 9 0 0 PS FB 80 3120\n`,
  );
  tool('dasdload', 'load.ctl', 'peer.ckd', '0');
}

for (const type of ['3390', '3380', '3350']) {
  herculesTest(`a ${type} that dasdload built is listed by DVT, printed, and left as it was`, async () => {
    const shop = workshop();
    loadVolume(shop, type);
    const before = fs.readFileSync(shop.at('peer.ckd'));
    const listing = await shop.ditto(
      { 200: 'peer.ckd' },
      diskLabel('PEER.DATA'),
      '$$DITTO DVT INPUT=200\n$$DITTO SP FILEIN=FILE',
    );
    expect(listing).toMatch(/^PEER\.DATA +0 +0 +3 +0 11 +3 +9 SAM +FB +80 +3120 /m);
    expect(printed(listing)).toEqual(LINES);
    expect(fs.readFileSync(shop.at('peer.ckd')).equals(before)).toBe(true);
  });
}

herculesTest(
  'dasdseq extracts a file that is written here, and what dasdcopy makes of the volume is read here',
  async () => {
    const { at, ditto, tool } = workshop();
    loadVolume({ at, tool }, '3390');
    const extents = ',1,0,30,1\n// EXTENT SYS010,PEER01,1,1,20,5';
    await ditto({ 200: 'peer.ckd' }, diskLabel('OUR.DATA', extents), `$$DITTO CS FILEOUT=FILE,BLKSIZE=80\n${CARDS}`);
    tool('dasdseq', 'peer.ckd', 'OUR.DATA');
    expect(fs.readFileSync(at('OUR.DATA')).equals(EBCDIC)).toBe(true);
    for (const compression of ['-z', '-bz2']) {
      tool('dasdcopy', '-q', '-r', compression, 'peer.ckd', 'copy.cckd');
      expect(printed(await ditto({ 200: 'copy.cckd' }, diskLabel('OUR.DATA'), '$$DITTO SP FILEIN=FILE'))).toEqual(
        LINES,
      );
    }
  },
);

const TLBL = "// TLBL TAPE,'OUR.TAPE.FILE',,OURVOL";

for (const [name, format] of [
  ['ours.aws', 'FB,BLKSIZE=3200'],
  ['ours.het', 'VB,BLKSIZE=1000'],
  ['ours.aws', 'F'],
]) {
  herculesTest(`hetget extracts ${name} in format ${format} by its labels`, async () => {
    const { at, ditto, tool } = workshop();
    await ditto({ 180: name }, TLBL, `$$DITTO CT OUTPUT=180,FILEOUT=TAPE,RECFMOUT=${format}\n${CARDS}`);
    expect(tool('hetmap', name)).toMatch(
      /Volume Serial +: 'OURVOL'[^]*Dataset ID +: 'OUR.TAPE.FILE +'[^]*Creation Date +: '026015'/,
    );
    tool('hetget', '-u', name, 'got.bin', '1');
    expect(fs.readFileSync(at('got.bin')).equals(EBCDIC)).toBe(true);
  });
}

for (const options of [['-z'], ['-b'], ['-s'], ['-z', '-c', '4096']]) {
  herculesTest(`a tape from hetupd ${options.join(' ')} is read here, and TMP maps it as hetmap does`, async () => {
    const { ditto, tool } = workshop();
    const random = '$$DITTO BT OUTPUT=180,FILEOUT=TAPE,NLRECS=70,RECSIZE=1000,\n$$DITTO FILLCHAR=RAND,RECFMOUT=FB';
    await ditto({ 180: 'ours.aws' }, TLBL, `$$DITTO CT OUTPUT=180,FILEOUT=TAPE,BLKSIZE=8800\n${CARDS}\n${random}`);
    tool('hetupd', ...options, 'ours.aws', 'theirs.tape');
    const cards =
      '$$DITTO TMP INPUT=180\n$$DITTO TP INPUT=180,FILEIN=TAPE\n$$DITTO REW INPUT=180\n$$DITTO TTC INPUT=180,OUTPUT=181,NFILES=EOT';
    const listing = await ditto({ 180: 'theirs.tape', 181: 'ours.aws' }, TLBL, cards);
    expect(printed(listing)).toEqual(LINES);
    const theirs = tool('hetmap', '-f', 'ours.aws').matchAll(
      /File # +: (\d+)\nBlocks +: (\d+)\nMin Blocksize +: (\d+)\nMax Blocksize +: (\d+)\nUncompressed bytes +: (\d+)/g,
    );
    const ours = [...listing.matchAll(/^FILE (\d+): BLOCKS=(\d+) MIN=(\d+) MAX=(\d+) BYTES=(\d+)/gm)];
    expect(ours).toHaveLength(7);
    expect(ours.map((match) => match.slice(1))).toEqual([...theirs].map((match) => match.slice(1)));
  });
}

herculesTest('a tape from hetinit keeps its volume label when it is written', async () => {
  const { ditto, tool } = workshop();
  tool('hetinit', 'new.het', 'PEER02', 'OWNER');
  const listing = await ditto(
    { 180: 'new.het' },
    '// TLBL TAPE',
    `$$DITTO CT OUTPUT=180,FILEOUT=TAPE\nONE\n/*\n$$DITTO TLB INPUT=180`,
  );
  expect(listing).toMatch(/VOLSER=PEER02 OWNER=OWNER\n[^]*FILEID=TAPE VOLSER=PEER02 VOLSEQ=1 FILESEQ=1/);
});
