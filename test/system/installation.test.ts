import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { exportFile, HostError, init } from '../../src/system/index.js';
import { Machine } from '../../src/system/machine.js';
import { hercules, herculesTest, scratchFolder } from '../support/peers.js';
import { runJobs } from '../support/vse.js';
import { job } from './jobs.js';

const FIRST = readFileSync('jcl/samples/first.jcl', 'utf8');
const PRINT = `
// JOB PRINT
// DLBL PLANETS,'SAMPLE.PLANETS',,VSAM,CAT=VSESPUC
// EXEC IDCAMS,SIZE=AUTO
  PRINT INFILE(PLANETS) CHARACTER
/*
/&
`;
const contents = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => [entry.name, readFileSync(path.join(entry.parentPath, entry.name)).toString('base64')]);

test('a lasting installation keeps a cluster for the next run, and a throwaway one does not', async () => {
  const system = path.join(scratchFolder(), 'made', 'on first use');
  await runJobs(FIRST, { system });
  await runJobs(FIRST);
  expect((await runJobs(PRINT, { system })).listing).toContain('fifth planet');
  expect((await runJobs(PRINT)).job.maxRc).toBe(12);
});

test('a job that was stuck is held for the operator at the next IPL, and its locks are gone', async () => {
  const system = scratchFolder();
  await runJobs(job('SPIN', '', "LOCK 'A' SCOPE=EXT", 'LOOP') + job('NEXT', ''), { system });
  const { jobs } = await runJobs(job('AGAIN', '', "LOCK 'A' SCOPE=EXT"), { system });
  expect(jobs.map(({ name, status, maxRc }) => [name, status, maxRc]).sort()).toEqual([
    ['AGAIN', 'ended', 0],
    ['NEXT', 'ended', 0],
  ]);
});

test.each([
  [
    'a newer format',
    'installation.json',
    (text) => text.replace('"format": 1', '"format": 99'),
    /format 99 is from a newer release/,
  ],
  [
    'a wrong definition',
    'installation.json',
    (text) => text.replace('3390-9', '3391'),
    /installation\.json: disks\.1\.type/,
  ],
  [
    'a wrong IPL command',
    'jcl/$IPLESA.PROC',
    (text) => text.replace('DLF ', 'DFL '),
    /\$IPLESA\.PROC:\d+:1: error: DFL .*did you mean/,
  ],
  ['an image that is cut off', 'DOSRES.cckd', (text) => text.slice(0, 700), /DOSRES\.cckd: byte 700/],
  ['a text file for an image', 'SYSWK2.cckd', () => 'hello\n', /SYSWK2\.cckd: .*is a text file/],
])('%s is refused by name, and the folder stays as it is', async (_, file, spoil, message) => {
  const system = scratchFolder();
  init(system);
  writeFileSync(path.join(system, file), spoil(readFileSync(path.join(system, file), 'latin1')), 'latin1');
  const before = contents(system);
  await expect(runJobs(FIRST, { system })).rejects.toThrow(message);
  expect(contents(system)).toEqual(before);
});

test('init keeps what is there, makes the image of a disk that the user has defined, and overwrites no stranger', async () => {
  const system = scratchFolder();
  expect(init(system)).toEqual({ created: true, added: [] });
  const definition = JSON.parse(readFileSync(path.join(system, 'installation.json'), 'utf8'));
  definition.disks.push({ address: '160', volser: 'POOL01', type: '3380' });
  writeFileSync(path.join(system, 'installation.json'), JSON.stringify(definition));
  expect(init(system)).toEqual({ created: false, added: ['POOL01'] });
  expect((await runJobs('// JOB USE\n// ASSGN SYS005,DISK,VOL=POOL01,SHR\n/&\n', { system })).log).toMatch(
    /ASSIGNED TO X'160'/,
  );
  const other = scratchFolder();
  mkdirSync(path.join(other, 'jcl'));
  writeFileSync(path.join(other, 'DOSRES.cckd'), 'precious');
  expect(() => init(other)).toThrow(/DOSRES\.cckd: is in the way/);
});

test('a folder that is in use is refused, and the lock of a dead process is not', async () => {
  const system = scratchFolder();
  const machine = new Machine({ system });
  await expect(runJobs(FIRST, { system })).rejects.toThrow(HostError);
  machine.close();
  writeFileSync(path.join(system, `vse.lock.${process.pid}-1`), '');
  expect((await runJobs(job('AFTER', ''), { system })).job.status).toBe('ended');
});

test('the image of an installation is not attached while that one runs, even under another name', async () => {
  const [system, alias] = [scratchFolder(), path.join(scratchFolder(), 'alias')];
  const attach = ['SYSWK2', 'SYSWK3'].map((volser, index) => ({ cuu: `20${index}`, file: `${system}/${volser}.cckd` }));
  const machine = new Machine({ system });
  expect(() => new Machine({ attach })).toThrow(/in use by process \d+, so its images cannot be used elsewhere/);
  machine.close();
  symlinkSync(system, alias);
  expect(() => new Machine({ system: alias, attach })).toThrow(/on a drive already/);
  const borrower = new Machine({ attach });
  expect(() => new Machine({ system })).toThrow(/the installation is in use/);
  borrower.close();
  expect(readdirSync(system).filter((name) => name.includes('lock'))).toEqual([]);
});

test('an image has one writer, whether a definition, a symbolic link or --attach leads to it', async () => {
  const root = scratchFolder();
  const at = (name: string) => path.join(root, name);
  const [first, second] = ['first', 'second'].map(at);
  const link = (name: string, target: string) => {
    rmSync(at(name), { force: true });
    symlinkSync(at(target), at(name));
  };
  init(first);
  const definition = JSON.parse(readFileSync(at('first/installation.json'), 'utf8'));
  definition.disks.find((disk: { volser: string }) => disk.volser === 'SYSWK3').file = '../outside.cckd';
  writeFileSync(at('first/installation.json'), JSON.stringify(definition));
  renameSync(at('first/SYSWK3.cckd'), at('outside.cckd'));
  init(second);
  link('second/SYSWK3.cckd', 'outside.cckd');
  link('alias.cckd', 'first/SYSWK2.cckd');
  const attach = (name: string) => [{ cuu: '200', file: at(name) }];

  const machine = new Machine({ system: first });
  expect(() => new Machine({ system: second })).toThrow(/outside\.cckd: the image is in use/);
  expect(() => new Machine({ attach: attach('second/SYSWK3.cckd') })).toThrow(/the image is in use/);
  expect(() => new Machine({ attach: attach('alias.cckd') })).toThrow(/first: the installation is in use/);
  machine.close();
  expect(() => new Machine({ system: first, attach: attach('alias.cckd') })).toThrow(/on a drive already/);
  const member = 'IJSYSRS.SYSLIB.STDLABUP.PROC';
  await expect(exportFile(at('outside.cckd'), { system: first, member })).rejects.toThrow(/is not written over/);

  link('second/SYSWK3.cckd', 'first/SYSWK2.cckd');
  const borrower = new Machine({ system: second });
  expect(() => new Machine({ system: first })).toThrow(/the installation is in use/);
  borrower.close();
  link('second/SYSWK3.cckd', 'second/SYSWK2.cckd');
  expect(() => new Machine({ system: second })).toThrow(/two disks would share the file/);
  expect(readdirSync(root, { recursive: true }).filter((name) => name.includes('lock'))).toEqual([]);
});

herculesTest(
  'after a job, Hercules lists every VTOC and finds no fault, and the installation is under 20 MB',
  async () => {
    const system = scratchFolder();
    await runJobs(FIRST, { system });
    const images = readdirSync(system).filter((name) => name.endsWith('.cckd'));
    expect(images.map((name) => name.slice(0, -5)).sort()).toEqual(
      'DOSRES DOSRSB FBA001 SHARE1 SYSWK1 SYSWK2 SYSWK3 SYSWKB'.split(' '),
    );
    for (const image of images) {
      expect(hercules('cckdcdsk', ['-3', '-ro', image], system)).toBe('');
      if (!image.startsWith('FBA')) {
        expect(hercules('dasdls', [image], system)).toContain(`VOLSER=${image.slice(0, -5)}`);
      }
    }
    expect(hercules('dasdls', ['DOSRES.cckd'], system)).toContain('VSE.POWER.QUEUE.FILE');
    expect(images.reduce((sum, image) => sum + statSync(path.join(system, image)).size, 0)).toBeLessThan(20e6);
  },
);
