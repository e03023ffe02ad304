import { expect, test } from 'vitest';
import { check } from '../../phases/vsamchk/index.js';
import { requireStorage } from '../../src/supervisor/getvis.js';
import { catalogNamed, controlArea, locate, updateCluster } from '../../src/vsam/catalog/index.js';
import { Chance } from '../support/chance.js';
import { returnCodes } from '../support/records.js';
import { define, exercise, idcams, job, vsamLabels } from './idcams/data-decks.js';

// One track of a 3390 holds twelve CIs of 4,096 bytes, and each of those ten records of 400.
const LOADED =
  vsamLabels('BASE', 'AIX') +
  idcams(`${define('BASE', 'TRACKS(1 1) KEYS(6 0) RECORDSIZE(400 400)')} -
    DATA (NAME(T.DATA) CISZ(4096)) INDEX (NAME(T.INDEX) CISZ(512))`) +
  exercise('\nOPEN BASE OUTPUT\nFILL BASE COUNT=265\nCLOSE BASE');
const INDEXED = idcams(`
  DEFINE AIX (NAME(T.AIX) RELATE(T.BASE) VOLUMES(SYSWK1) TRACKS(1) -
    KEYS(3 3) UNIQUEKEY UPGRADE)
  BLDINDEX INDATASET(T.BASE) OUTDATASET(T.AIX)`);

/** Changes one CI on the disk, behind VSAM's back. */
const zap = (part: 'data' | 'index', number: number, change: (ci: Buffer) => unknown) => ({
  *program(task) {
    const component = (yield* locate(task, yield* catalogNamed(task, 'VSESP.USER.CATALOG'), 'T.BASE')).cluster[part];
    const { ciBytes, cisPerCa } = component.geometry;
    const { address, bytes } = requireStorage(task, ciBytes);
    const area = controlArea(task, component, Math.floor(number / cisPerCa));
    yield* area.read(task, number % cisPerCa, [address]);
    change(bytes);
    yield* area.write(task, number % cisPerCa, [address]);
  },
});

async function checked(setup: string, ZAP?) {
  const result = await job(
    `${setup}${ZAP ? '// EXEC ZAP\n' : ''}// EXEC VSAMCHK\n CLUSTER=T.BASE\n/*\n`,
    ZAP ? { ZAP } : {},
  );
  const findings = result.listing.replace(/\n {9}(?=[A-Z'])/g, ' ').match(/^EMU591.*/gm) ?? [];
  return { ...result, findings, rc: returnCodes(result.job).at(-1) };
}

test('a sound cluster gets a map of its control areas and code 0', async () => {
  const { listing, findings, rc } = await checked(LOADED + INDEXED);
  expect(listing).toContain('265 RECORDS; DATA CI 4096, 12 PER CA; INDEX CI 512, LEVELS 2');
  expect(listing).toMatch(/ 0 +12 +0 +97% {2}9{12}\n +49152 +12 +0 +97% {2}9{12}\n +98304 +3 +9 +20% {2}994\.{9}\n/);
  expect([findings, rc]).toEqual([[], 0]);
});

test.each([
  ['a CIDF', zap('data', 13, (ci) => ci.writeUInt16BE(5000, 4092)), 'T.DATA, CI AT RBA 53248: ITS CIDF DOES NOT FIT'],
  ['a CI of zeros', zap('data', 1, (ci) => ci.fill(0)), 'T.DATA, CI AT RBA 4096: ITS CIDF IS ZERO'],
  ['a key out of order', zap('data', 0, (ci) => (ci[805] = 0xf1)), "RBA 0: KEY '000001' IS NOT HIGHER"],
  ['a key in the wrong CI', zap('data', 0, (ci) => (ci[3603] = 0xf9)), "RBA 0: KEY '000910' IS OUTSIDE THE RANGE"],
  [
    'records in a free CI',
    zap('data', 30, (ci) => ci.write('00019001900e69', 4089, 'hex')),
    'RBA 122880: THE INDEX HAS IT AS FREE',
  ],
  [
    'a horizontal pointer',
    zap('index', 1, (ci) => ci.writeUInt32BE(512, 8)),
    'T.INDEX, CI AT RBA 512: ITS HORIZONTAL POINTER IS 512',
  ],
  [
    'a control area mapped twice',
    zap('index', 1, (ci) => ci.writeUInt32BE(0, 4)),
    'RBA 512: IT MAPS THE CONTROL AREA AT RBA 0',
  ],
  [
    'an index CI of zeros',
    zap('index', 0, (ci) => ci.fill(0)),
    'T.INDEX, CI AT RBA 0: IT DOES NOT HOLD AN INDEX RECORD',
  ],
])('names the place of %s, and nothing else', async (_, damage, text) => {
  const { findings, rc } = await checked(LOADED, damage);
  expect([findings, rc]).toEqual([[expect.stringContaining(text)], 8]);
});

test('random damage to an index gives findings or none, never a failure', async () => {
  const random = new Chance(5);
  const zaps = Array.from({ length: 40 }, (_, index) => [
    `ZAP${index}`,
    zap(
      'index',
      index % 4,
      (ci) => (ci[random.below(2) ? random.below(24) : 505 - random.below(60)] = random.below(256)),
    ),
  ]);
  const steps = zaps.map(([name]) => `// EXEC ${name}\n// EXEC VSAMCHK,PARM='BASE'\n`).join('');
  const { job: ended } = await job(LOADED + steps, Object.fromEntries(zaps));
  expect([ended.status, ended.steps.length, ended.maxRc]).toEqual(['ended', 82, 8]);
});

test('an alternate index is compared with its base in both directions', async () => {
  const erase = (file: string, key: string) =>
    exercise(`\nOPEN ${file} OUTPUT\nGET ${file} KEY='${key}' UPDATE\nERASE ${file}\nCLOSE ${file}`);
  const missing = await checked(LOADED + INDEXED + erase('AIX', '007'));
  expect([missing.findings, missing.rc]).toEqual([
    [expect.stringContaining("KEY '007' HAS NO POINTER TO BASE RECORD '000007'")],
    8,
  ]);
  const stale = await checked(LOADED + INDEXED.replace('UPGRADE', 'NOUPGRADE') + erase('BASE', '000009'));
  expect([stale.findings, stale.rc]).toEqual([
    [expect.stringContaining("KEY '009' POINTS TO BASE RECORD '000009', WHICH IS GONE")],
    4,
  ]);
});

test('warns of the data CIs that poor key compression wastes', async () => {
  function* LOAD(vse) {
    const acb = yield* vse.vsam.open('BASE', { output: true });
    const rpl = vse.vsam.rpl(acb);
    // Each CI holds two records, and is parted from the next only by the last byte of a long key.
    for (let number = 1; number <= 400; number++) {
      yield* rpl.put(vse.codepage.encode(`${String(100 + (number >> 1)).padEnd(99, 'X')}${number % 2}`, 2000));
    }
    yield* vse.vsam.close(acb);
  }
  const { listing, job: ended } = await job(
    `${vsamLabels('BASE')}${idcams(`${define('BASE', 'CYLINDERS(9 9) KEYS(100 0) RECORDSIZE(2000 2000)')} -
    DATA (CISZ(4096)) INDEX (CISZ(4096))`)}// EXEC LOAD\n// EXEC VSAMCHK,PARM='BASE'\n`,
    { LOAD },
  );
  expect(listing).toMatch(/ 9+X+\n +X{90}\n/);
  expect(listing).toMatch(/\d+ DATA CIS IN \d+ CONTROL AREAS CANNOT BE USED/);
  expect(ended.maxRc).toBe(4);
});

test("finds an extent that lies on another component's", async () => {
  const ZAP = {
    *program(task) {
      const catalog = yield* catalogNamed(task, 'VSESP.USER.CATALOG');
      const { cluster } = yield* locate(task, catalog, 'T.BASE');
      const extents = cluster.data.extents.with(2, {
        ...cluster.data.extents[2],
        start: cluster.index.extents[0].start,
      });
      yield* updateCluster(task, catalog, cluster, () => ({ data: { extents } }));
    },
  };
  const { findings } = await checked(LOADED, ZAP);
  expect(findings.at(-1)).toMatch(/T\.(DATA|INDEX): ITS EXTENT \d+,1 ON SYSWK1 OVERLAPS T\.(INDEX|DATA)/);
});

test('without cards the job catalog is checked; a wrong name or card gives 12', async () => {
  const { listing, job: ended } = await job(
    `${LOADED}// EXEC VSAMCHK\n// EXEC VSAMCHK,PARM='T.NONE'\n// EXEC VSAMCHK\n clustr=t.base\n file=base,map=no\n/*\n`,
  );
  expect(returnCodes(ended).slice(2)).toEqual([0, 12, 12]);
  expect(listing).toContain('EMU5901I COLUMN 2: CLUSTR IS NOT A KEYWORD; CLUSTER IS');
  expect(listing.match(/^KSDS T.BASE$/gm)).toHaveLength(2);
  expect(check([' MAP=MAYBE', '/*', '/&'], undefined)).toMatchObject({
    findings: [{ card: 0, column: 2 }],
    cardsRead: 2,
  });
});

test('the check of a deck reads the PARM as it does a card', () => {
  expect(check(['/&'], 'MAP=MAYBE')).toMatchObject({
    findings: [{ card: -1, text: 'MAP is YES or NO' }],
    cardsRead: 0,
  });
  expect(check([], 'CATALOG=MY.CAT').references).toMatchObject([{ card: -1, kind: 'catalog', name: 'MY.CAT' }]);
});
