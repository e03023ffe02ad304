// What an installation's files go through over the years: many updates, damage, another release, another user.
import * as fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { saveVolume } from '../../src/machine/disk/disk-store.js';
import { Volume } from '../../src/machine/disk/volume.js';
import { HostError } from '../../src/machine/errors.js';
import { readWhole } from '../../src/machine/host-files.js';
import { Machine } from '../../src/system/machine.js';
import { small } from '../machine/disk/images.js';
import { scratchFolder } from '../support/peers.js';
import { CLOCK, runJobs, vse } from '../support/vse.js';
import { idcams, job, runJob, step } from './cards.js';
import { Chance } from '../support/chance.js';
import { SOAK } from './seeds.js';
import { contentsOf } from './folders.js';
import { UnreliableHost } from './unreliable-host.js';

const EMPTY_JOB = '// JOB EMPTY\n/&\n';

test('images stop growing when the same files are replaced again and again', async () => {
  const system = scratchFolder();
  const chance = new Chance('growth');
  const round = (records: number) => [
    "// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM",
    "// DLBL F,'F',,VSAM",
    "// DLBL SAM,'SAM',0,SD",
    '// EXTENT ,SYSWK2,1,0,15,15',
    ...idcams('DELETE F', 'DEFINE CLUSTER (NAME(F) VOL(SYSWK1) TRK(2 2) KEYS(8 0) -', 'RECSZ(200 200))', 'SET MAXCC=0'),
    ...step('EXERCISE', 'OPEN F OUTPUT', `FILL F COUNT=${records} STEP=2`, 'CLOSE F'),
    ...step('EXERCISE', 'OPEN F OUTPUT', 'FILL F COUNT=20 FIRST=2 STEP=14 SHUFFLE'),
    ...idcams('REPRO INFILE(F) OUTFILE(SAM)'),
    ...step('LIBR', ' ACCESS S=PRD2.PROD', ' CATALOG M.A REPLACE=YES', ...Array(records >> 2).fill('A CARD'), '/+'),
  ];
  const sizes: number[] = [];
  // The hardcopy file takes thousands of jobs to wrap around. Until then it rightly grows by the console's lines.
  let loggedBytes = 0;
  for (let run = 0; run < (SOAK ? 10 : 2); run++) {
    const machine = new Machine({ system, clock: CLOCK });
    const up = await machine.ipl();
    // Each run starts with the largest files, so only waste can make a later one need more room.
    for (const records of [2000, ...chance.times(SOAK ? 49 : 4, SOAK ? 49 : 4, () => chance.between(1, 2000))]) {
      expect((await runJob(machine, up, job('ROUND', round(records)))).maxRc).toBe(0);
      up.console.enter('L LST,ALL');
      await machine.run();
    }
    machine.close();
    loggedBytes += machine.log.reduce((sum, { text }) => sum + text.length + 20, 0);
    sizes.push(fs.readdirSync(system).reduce((sum, name) => sum + fs.statSync(path.join(system, name)).size, 0));
  }
  expect(sizes.at(-1)! - loggedBytes, String(sizes)).toBeLessThan(1.3 * sizes[0]);
});

describe('an installation is refused, and left byte for byte as it is,', () => {
  const overwrite = (file: string, position: number, bytes: Buffer) => {
    const content = fs.readFileSync(file);
    bytes.copy(content, position);
    fs.writeFileSync(file, content);
  };
  const spoilFirstTrack = (file: string) => {
    const content = fs.readFileSync(file);
    overwrite(file, content.readUInt32LE(content.readUInt32LE(1024)), Buffer.alloc(20, 0x55));
  };
  const newer = (file: string) => {
    fs.writeFileSync(file, JSON.stringify({ format: 2, volumes: 'elsewhere' }));
    fs.writeFileSync(path.join(file, '../journal'), 'of that release');
  };

  test.each<[string, string, (file: string) => void, RegExp]>([
    ['an image is cut off', 'SYSWK1.cckd', (file) => fs.truncateSync(file, 9000), /: byte \d+: the file is cut off/],
    ['a table points astray', 'DOSRES.cckd', (file) => overwrite(file, 1028, Buffer.of(0, 4, 0, 0)), /: byte \d+: /],
    ['a track that the IPL reads is spoilt', 'DOSRES.cckd', spoilFirstTrack, /: track 0: /],
    ['a header is wrong', 'SHARE1.cckd', (file) => overwrite(file, 8, Buffer.of(99)), /: byte 8: damaged header/],
    ['an image is empty', 'FBA001.cckd', (file) => fs.truncateSync(file), /: a disk image is needed/],
    ['an image is missing', 'SYSWK3.cckd', (file) => fs.rmSync(file), /: the image of SYSWK3 is missing/],
    ['its format is newer', 'installation.json', newer, /: format 2 is from a newer release/],
  ])('if %s', async (_, name, damage, cause) => {
    const system = scratchFolder();
    await runJobs(EMPTY_JOB, { system });
    damage(path.join(system, name));
    const before = contentsOf(system);
    const error = await runJobs(EMPTY_JOB, { system }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(HostError);
    expect(error.message).toMatch(new RegExp(name + cause.source));
    expect(contentsOf(system)).toEqual(before);
  });
});

describe.each([{}, { system: '/site' }])('two attached disks, written with the options %o', (options) => {
  const attach = ['200', '201'].map((cuu) => ({ cuu, file: `/disks/${cuu}.cckd` }));
  const inits = attach.map(({ cuu }) => ` INIT UNIT(${cuu}) NOVERIFY VOLID(V${cuu})`);
  const deck = job('INIT', step('ICKDSF', ...inits));

  test('are whole for whoever attaches the second alone after a kill', async () => {
    const start = new UnreliableHost();
    for (const { file } of attach) saveVolume(start, file, Volume.blank(small('3390')));
    await runJobs(EMPTY_JOB, options, { files: start });
    const sound = start.restarted();
    await runJobs(deck, { ...options, attach }, { files: sound });
    const states = [start, sound].map((files) => attach.map(({ file }) => readWhole(files, file).toString('hex')));
    const seen = new Set<number>();
    for (let step = 0; step < sound.steps; step += SOAK ? 1 : 7) {
      const killed = start.restarted({ step, fault: 'a short write' });
      await runJobs(deck, { ...options, attach }, { files: killed }).catch((error) => {
        if (!(error instanceof HostError)) throw error;
      });
      const files = killed.restarted();
      new Machine({ attach: [{ ...attach[1], readOnly: step % 2 === 0 }] }, { files }).close();
      const now = attach.map(({ file }) => readWhole(files, file).toString('hex'));
      seen.add(states.findIndex((state) => String(state) === String(now)));
    }
    expect([...seen]).toEqual([0, 1]);
  });
});

test('a disk that one process may write is refused to another', () => {
  const file = path.join(scratchFolder(), 'disk.cckd');
  const machine = new Machine({});
  saveVolume(machine.files, file, Volume.blank(small('3390')));
  machine.attach({ cuu: '200', file });
  const { status, stderr } = vse(['run', '-', '--attach', `200=${file}`], { input: EMPTY_JOB });
  machine.close();
  expect([status, stderr]).toEqual([2, `vse: ${file}: the image is in use by process ${process.pid}\n`]);
  expect(fs.readdirSync(path.dirname(file))).toEqual(['disk.cckd']);
});

test('a tape with a size ends, and the file goes on to the next', () => {
  const cwd = scratchFolder();
  const cards = Array.from({ length: 300 }, (_, number) => `CARD ${number}`);
  const run = (unit: string, ...steps: string[]) => {
    const input = job('TAPES', [`// ASSGN ${unit},180`, `// ASSGN ${unit},181,ALT`, "// TLBL T,'MY.FILE'", ...steps]);
    return vse(['run', '-', '--attach', '180=first.aws,size=16K', '--attach', '181=second.aws'], { input, cwd });
  };
  const repro = '  REPRO INFILE(SYSIPT) OUTFILE(T ENV(RECFM(FB) RECSZ(80) BLKSZ(800)))';
  expect(run('SYS005', ...step('IDCAMS', repro, ...cards, '/*'))).toMatchObject({ status: 0 });
  // The marker, and behind it at most a block and the trailer labels.
  expect(fs.statSync(path.join(cwd, 'first.aws')).size).toBeLessThan(16 * 1024 + 1100);
  expect(run('SYS004', ...idcams('PRINT INFILE(T) CHARACTER')).stdout.match(/CARD \d+/g)).toEqual(cards);
});
