import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DEFINE_PARAMETERS } from '../../../phases/idcams/catalog/define-parameters.js';
import { check } from '../../../phases/idcams/index.js';
import { Ecb } from '../../../src/supervisor/events.js';
import { requireStorage } from '../../../src/supervisor/getvis.js';
import { controlArea, lockName, OPEN_LOCK, updateCluster } from '../../../src/vsam/catalog/index.js';
import { codes, fields, headings, Site } from '../../vsam/catalog/site.js';

const ksds = (name: string, more = '') =>
  `DEFINE CLUSTER (NAME(${name}) VOL(WORK01) TRK(2 1) RECSZ(80 80) KEYS(6 2) ${more}) DATA(NAME(${name}.D)) INDEX(NAME(${name}.I))`;
const SPHERE = [
  ksds('BASE'),
  'DEFINE AIX (NAME(ALT) RELATE(BASE) VOL(WORK01) TRK(1 1) KEYS(4 20) RECSZ(20 200))',
  'DEFINE PATH (NAME(WAY) PATHENTRY(ALT))',
];

async function withSphere() {
  const site = await Site.create();
  await site.ok(...SPHERE);
  return site;
}

async function everything(site: Site) {
  const listing = await site.ok('LISTCAT ALL', 'LISTCAT ALL CATALOG(MASTER)');
  return [listing.replace(/TIME: \S+/g, ''), await site.vtoc('WORK01'), await site.vtoc('DOSRES')];
}

describe('DEFINE', () => {
  test.each([
    [ksds('BASE'), /RETURN CODE IS 8 .*\n.*BASE IS ALREADY IN UCAT/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1)) DATA(NAME(X))', /GIVEN TWICE/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) CYL(101))', /IDC3020I/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1)) INDEX(CYL(101))', /IDC3020I/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) UNIQUE) INDEX(CYL(4000))', /NO FREE EXTENT/],
    ['DEFINE CLUSTER (NAME(X) VOL(DOSRES) TRK(1))', /UCAT HAS NO SPACE ON DOSRES/],
    ['DEFINE CLUSTER (NAME(X) VOL(ABSENT) TRK(1))', /ABSENT IS NOT MOUNTED/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) BLOCKS(100))', /BLOCKS DO NOT APPLY TO THE 3390/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01))', /SPACE IS MISSING/],
    ['DEFINE CLUSTER (NAME(X) TRK(1))', /NO DEFAULT\.MODEL\.KSDS/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) RECSZ(20 20))', /KEY OF 64 BYTES/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) RECSZ(99 40000))', /USE SPANNED/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) RECSZ(99 999999) SPANNED)', /DOES NOT FIT A CONTROL AREA/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) NIXD XXL)', /ONLY A KEY-SEQUENCED/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) NIXD KEYS(4 0))', /KEYS CANNOT BE GIVEN WITH NONINDEXED/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) KEYRANGES((A M) (K Z)))', /KEY RANGE 2/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) CYL(1))', /CYLINDERS CANNOT BE GIVEN WITH TRACKS/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) TRK(1) TO(2026400))', /A DATE IS/],
    ['DEFINE CLUSTER (NAME(X) VOL(WORK01) MEGABYTES(1))', /z\/OS\. USE RECORDS/],
    ['DEFINE CLUSTER (NAME(X) MODEL(ALT))', /IS NOT OF THE TYPE CLUSTER/],
    ['DEFINE CLUSTER (NAME(X.TOOLONGPART) VOL(WORK01) TRK(1))', /1 TO 8 LETTERS/],
    [`${ksds('X')} CATALOG(ABSENT)`, /ABSENT IS NOT KNOWN TO MASTER/],
    ['DEFINE AIX (NAME(X) RELATE(ABSENT) VOL(WORK01) TRK(1))', /ABSENT IS NOT IN UCAT/],
    ['DEFINE AIX (NAME(X) RELATE(ALT) VOL(WORK01) TRK(1))', /CANNOT HAVE AN ALTERNATE INDEX/],
    ['DEFINE AIX (NAME(X) RELATE(BASE) VOL(WORK01) TRK(1) KEYS(4 77))', /DOES NOT FIT THE RECORDS OF BASE/],
    ['DEFINE PATH (NAME(X) PATHENTRY(BASE.D))', /NOT A CLUSTER/],
    ['DEFINE SPACE (VOL(DOSRES WORK01) ORIGIN(300) TRK(5))', /OVERLAPS THE UNEXPIRED FILE Z9999992/],
    ['DEFINE SPACE (VOL(WORK01) ORIGIN(50000) CYL(99))', /PAST THE END/],
    ['DEFINE USERCATALOG (NAME(X) VOL(WORK01) CYL(1))', /HAS A CATALOG ALREADY/],
    ['DEFINE MASTERCATALOG (NAME(X) VOL(WORK01) CYL(1))', /MUST BE ON DOSRES/],
    ['DEFINE GDG (NAME(X))', /NO GENERATION DATA GROUPS/],
    ['ALTER BASE NEWNAME(ALT) OWNER(ME)', /ALREADY IN/],
    ['ALTER BASE.D KEYS(4 0)', /ITS KEY AND RECORD SIZE STAY/],
    ['ALTER BASE.D REMOVEVOLUMES(WORK01)', /NOT A CANDIDATE/],
    ['ALTER WAY FREESPACE(5 5)', /NOT A CLUSTER/],
    ['ALTER ABSENT OWNER(ME)', /IDC3012I ENTRY ABSENT NOT FOUND/],
  ])('%s fails and changes nothing', async (command, message) => {
    const site = await withSphere();
    const before = await everything(site);
    const { rc, listing } = await site.commands(command);
    expect(listing).toMatch(message);
    expect(rc).toBe(12);
    expect(await everything(site)).toEqual(before);
  });

  test('the data list wins over the cluster list, and that over the model', async () => {
    const site = await Site.create();
    await site.ok(
      ksds('OLD', 'SHR(2) FSPC(10 20) SPEED OWNER(PAY) CISZ(1024)'),
      'DEFINE CLUSTER (NAME(NEW) MODEL(OLD) SHR(4 4) FSPC(5)) DATA(FSPC(7 8))',
    );
    expect(await site.cluster('NEW')).toMatchObject({
      owner: 'PAY',
      attributes: {
        keyLength: 6,
        keyOffset: 2,
        speed: true,
        shareOption: 4,
        crossSystemShareOption: 4,
        freeCiPercent: 7,
        freeCaPercent: 8,
      },
      data: { volumes: ['WORK01'], geometry: { ciBytes: 1024 }, space: { primary: 2, secondary: 1 } },
    });
  });

  test('a default model supplies the volumes', async () => {
    const site = await Site.create();
    await site.ok(ksds('DEFAULT.MODEL.KSDS', 'NOALLOCATION'), 'DEFINE CLUSTER (NAME(NEW) TRK(3))');
    expect((await site.cluster('NEW')).data.extents).toMatchObject([{ volser: 'WORK01', count: 3 }]);
  });

  test('a UNIQUE component lies on its EXTENTs, under its own name in the VTOC', async () => {
    const site = await Site.create();
    site.dlbl('HERE', 'U.D', { extents: [{ volser: 'DOSRES', start: 600, count: 30 }] });
    await site.ok('DEFINE CLUSTER (NAME(U) NIXD UNIQUE) DATA(NAME(U.D) FILE(HERE))', 'ALTER U.D NEWNAME(U.DATA)');
    expect((await site.vtoc('DOSRES')).slice(1)).toMatchObject([
      { fileId: 'U.DATA', extents: [{ start: 600, count: 30 }] },
    ]);
    await site.ok('DELETE U');
    expect(await site.vtoc('DOSRES')).toHaveLength(1);
  });

  test('DEDICATE takes the whole volume, and leaves most of it for files', async () => {
    const site = await Site.create();
    site.addDisk(0x142, 'ALL001', '3390-1');
    await site.ok(
      'DEFINE USERCATALOG (NAME(ALL) VOL(ALL001) DEDICATE)',
      'DEFINE CLUSTER (NAME(F) VOL(ALL001) CYL(1000)) CATALOG(ALL)',
    );
    expect((await site.commands('DEFINE SPACE (VOL(ALL001) TRK(1))')).listing).toMatch(/NO FREE EXTENT/);
  });

  test('one name may be in two catalogs, and only one is searched', async () => {
    const site = await Site.create();
    const { listing } = await site.commands(
      'DEFINE NONVSAM (NAME(TAPE.FILE) VOLUMES(T00001) DEVT(3490) FSEQN(2)) CATALOG(MASTER)',
      'LISTCAT ENTRIES(TAPE.FILE)',
      ksds('TAPE.FILE'),
      'LISTCAT ENTRIES(TAPE.FILE) ALL CATALOG(MASTER)',
    );
    expect(codes(listing)).toEqual([0, 4, 0, 0]);
    expect([fields(listing, 'VOLSER'), fields(listing, 'FSEQN')]).toEqual([['T00001'], [2]]);
  });

  test('no mixture of its keywords makes IDCAMS itself fail', async () => {
    const site = await withSphere();
    const value = fc.constantFrom(
      '0',
      '1',
      '2',
      '80',
      '255',
      '4096',
      '32768',
      '16777215',
      'WORK01',
      'BASE',
      'ALT',
      "X'00'",
      "''",
      '(A B)',
    );
    const term = ({ name, takes, parameters }) =>
      takes || parameters
        ? fc.array(value, { minLength: 1, maxLength: 2 }).map((values) => `${name}(${values.join(' ')})`)
        : fc.constant(name);
    const [cluster] = DEFINE_PARAMETERS;
    const terms = fc.array(fc.oneof(...cluster.parameters!.map(term as never)), { maxLength: 3 });
    const commands = fc
      .sample(terms, { seed: 1, numRuns: 500 })
      .map((more, at) => `DEFINE CLUSTER (NAME(F${at}) VOL(WORK01) ${at % 3 ? 'TRK(1 1)' : ''} ${more.join(' ')})`);
    const { listing } = await site.commands(...commands, 'LISTCAT ALL');
    expect(new Set(codes(listing))).toEqual(new Set([0, 12]));
    expect(listing).not.toMatch(/NaN|undefined/);
  });

  test('the grammar is unambiguous, and check takes any text', () => {
    const token = fc.constantFrom(
      'IF',
      'THEN',
      'ELSE',
      'DO',
      'END',
      'SET',
      'MAXCC',
      '=',
      '>',
      '0',
      '(',
      ')',
      "'",
      "X'C1'",
      'A/B',
      '-',
      '/*',
      '*/',
      'LISTCAT',
    );
    const card = fc.array(token, { maxLength: 9 }).map((tokens) => ` ${tokens.join(' ')}`);
    const property = fc.property(fc.array(card, { maxLength: 3 }), (cards) =>
      check(cards, undefined).findings.every((finding) => finding.card < cards.length && finding.column >= 1),
    );
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});

describe('DELETE', () => {
  test('takes a whole sphere, and frees its space', async () => {
    const listing = await (await withSphere()).ok('DELETE BASE CLUSTER', 'LISTCAT ALL');
    expect([...listing.matchAll(/IDC0550I ENTRY \((.)\)/g)].map(([, type]) => type).join('')).toBe('RDIGDIC');
    expect(fields(listing, 'TRACKS-USED').at(-1)).toBe(0);
  });

  test('goes on after a name that fails, with code 8', async () => {
    const { rc, listing } = await (
      await withSphere()
    ).commands('DELETE (ABSENT BASE.D BASE ALT) AIX', 'LISTCAT CLUSTER AIX PATH');
    expect(rc).toBe(8);
    expect(listing.match(/IDC0551I/g)).toHaveLength(3);
    expect(headings(listing)).toEqual(['CLUSTER BASE', 'CLUSTER UCAT']);
  });

  test('takes generic names', async () => {
    const site = await Site.create();
    const listing = await site.ok(
      ...['PAY.A.X', 'PAY.B.X', 'PAY.B.Y', 'PAYS'].map((name) => ksds(name)),
      'DELETE PAY.*.X',
      'LISTCAT CLUSTER',
    );
    expect(headings(listing)).toEqual(['CLUSTER PAY.B.Y', 'CLUSTER PAYS', 'CLUSTER UCAT']);
  });

  test.each([
    ['FOR(1)', 8],
    ['FOR(9999)', 8],
    ['TO(99366)', 8],
    ['TO(2026016)', 8],
    ['TO(26015)', 0],
  ])('of a file with %s ends with %i without PURGE', async (retention, code) => {
    const site = await Site.create();
    const { listing } = await site.commands(ksds('A', retention), ksds('B', retention), 'DELETE A', 'DELETE B PURGE');
    expect(codes(listing)).toEqual([0, 0, code, 0]);
  });

  test("of an open file gives the messages of IBM's problem determination course", async () => {
    const site = await withSphere();
    const { data } = await site.cluster('ALT');
    const closed = new Ecb();
    site.start(function* (task) {
      yield* task.system.locks.lock(task, {
        name: lockName({ volser: 'WORK01' }, data.ci, OPEN_LOCK),
        control: 'S',
        lockopt: 2,
      });
      yield* closed.wait(task);
    }, 'F4');
    const { listing } = await site.commands(
      'DELETE (BASE) CLUSTER PURGE',
      'ALTER ALT SHR(4)',
      'DELETE UCAT UCAT FORCE',
      'ALTER ALT FSPC(5)',
    );
    expect(listing).toMatch(
      /IDC3028I DATA SET IN USE\nIDC3009I \*\* VSAM CATALOG RETURN CODE IS 184 - REASON CODE IS IGG0CLCX-4\nIDC0551I \*\*ENTRY BASE NOT DELETED/,
    );
    expect(listing).toMatch(/ALT IS OPEN IN F4/);
    expect(codes(listing)).toEqual([8, 12, 8, 0]);
    closed.post();
    await site.complex.run({ maxSteps: 1000 });
    expect(codes(await site.ok('DELETE BASE'))).toEqual([0]);
  });

  test.each([
    ['ERASE', 0],
    ['NOERASE', 0xc1],
  ])('with %s leaves %i on the disk', async (keyword, left) => {
    const site = await Site.create();
    await site.ok(ksds('F'));
    const cluster = await site.cluster('F');
    const firstCi = (operation: 'format' | 'read') =>
      site.inCatalog(function* (task, catalog) {
        const { address, bytes } = requireStorage(task, cluster.data.geometry.ciBytes);
        bytes.fill(0xc1);
        yield* controlArea(task, cluster.data, 0)[operation](task, 0, [address]);
        if (operation === 'format') {
          yield* updateCluster(task, catalog, cluster, () => ({ data: { highUsedRba: bytes.length } }));
        }
        return bytes[0];
      });
    await firstCi('format');
    await site.ok(`DELETE F ${keyword}`);
    expect(await firstCi('read')).toBe(left);
  });

  test('SPACE and USERCATALOG need FORCE while there are files', async () => {
    const site = await withSphere();
    const { listing } = await site.commands(
      'DELETE WORK01 SPACE',
      'DELETE UCAT USERCATALOG',
      'DEFINE SPACE (VOL(DOSRES) CYL(1))',
      'DELETE DOSRES SPACE',
      'DEFINE SPACE (VOL(DOSRES) CYL(1))',
      'DELETE UCAT USERCATALOG FORCE',
      'LISTCAT',
    );
    expect(codes(listing)).toEqual([8, 8, 0, 0, 0, 0, 12]);
    expect(listing).toMatch(/IDC0550I ENTRY \(V\) DOSRES DELETED/);
    expect([(await site.vtoc('WORK01')).length, (await site.vtoc('DOSRES')).length]).toEqual([0, 1]);
    expect(headings(await site.ok('DEFINE UCAT (NAME(UCAT) VOL(WORK01) CYL(1))', 'LISTCAT CLUSTER'))).toEqual([
      'CLUSTER UCAT',
    ]);
  });
});

describe('ALTER', () => {
  test('renames, and relations follow', async () => {
    const listing = await (
      await withSphere()
    ).ok('ALTER BASE NEWNAME(MAIN)', 'ALTER BASE.D NEWNAME(MAIN.D)', 'LISTCAT ENTRIES(ALT) ALL');
    expect(listing).toMatch(/CLUSTER--MAIN\n/);
    expect(listing).toMatch(/DATA-----MAIN\.D\n/);
  });

  test('changes attributes, volumes and retention', async () => {
    const site = await Site.create();
    await site.ok(
      ksds('F', 'FOR(30) OWNER(PAY)'),
      'DEFINE SPACE (VOL(DOSRES) CANDIDATE)',
      'ALTER F.D SHR(4 4) FSPC(20 10) KEYS(8 1) RECSZ(90 120) INHIBIT ADDVOLUMES(DOSRES)',
      'ALTER F NULLIFY(RETENTION OWNER)',
    );
    expect(await site.cluster('F')).toMatchObject({
      owner: '',
      expires: undefined,
      attributes: { shareOption: 4, freeCiPercent: 20, keyLength: 8, maximumRecordBytes: 120, inhibited: true },
      data: { volumes: ['WORK01', 'DOSRES'] },
    });
  });
});

test('passwords guard entries and catalogs, and LISTCAT does not show them', async () => {
  const site = await Site.create();
  const { listing } = await site.commands(
    ksds('F', 'READPW(LOOK) MASTERPW(BOSS) ATTEMPTS(0)'),
    'LISTCAT ENTRIES(F)',
    'DELETE F/LOOK',
    'ALTER F OWNER(ME)',
    'ALTER F/BOSS MASTERPW(CHIEF)',
    'DELETE F/BOSS',
    'ALTER UCAT MASTERPW(TOP) UPDATEPW(ADD) ATTEMPTS(0)',
    ksds('G'),
    `${ksds('G')} CATALOG(UCAT/ADD)`,
  );
  expect(codes(listing)).toEqual([0, 4, 8, 12, 0, 8, 0, 12, 0]);
  expect(fields(await site.ok('LISTCAT ENTRIES(F/LOOK) ALL'), 'MASTERPW')).toEqual(['(SUPP)']);
  expect(codes(await site.ok('DELETE F CATALOG(UCAT/TOP)'))).toEqual([0]);
});

test("a model's passwords are copied only for whoever gives its master password", async () => {
  const site = await Site.create();
  await site.ok(
    ksds('F', 'READPW(LOOK) MASTERPW(BOSS)'),
    'DEFINE CLUSTER (NAME(A) MODEL(F/LOOK))',
    'DEFINE CLUSTER (NAME(B) MODEL(F/BOSS))',
  );
  expect((await site.cluster('A')).protection.passwords).toEqual({});
  expect((await site.cluster('B')).protection).toEqual((await site.cluster('F')).protection);
});

describe('LISTCAT', () => {
  test.each([
    ['', ['AIX ALT', 'PATH WAY', 'CLUSTER BASE', 'DATA BASE.D', 'INDEX BASE.I', 'CLUSTER UCAT', 'VOLUME WORK01']],
    ['AIX CLUSTER NAME', ['AIX ALT', 'CLUSTER BASE', 'CLUSTER UCAT']],
    ['ENTRIES(BASE)', ['CLUSTER BASE', 'DATA BASE.D', 'INDEX BASE.I']],
    ['ENTRIES(BASE) INDEX', ['INDEX BASE.I']],
    ['ENTRIES(BASE.D WAY) VOLUME', ['DATA BASE.D', 'PATH WAY']],
    ['SPACE ALL', ['VOLUME WORK01']],
    ['USERCATALOG CATALOG(MASTER)', ['USERCATALOG UCAT']],
  ])('%s', async (operands, expected) => {
    expect(headings(await (await withSphere()).ok(`LISTCAT ${operands}`))).toEqual(expected);
  });

  test('shows the same of an entry by its name as in the whole catalog', async () => {
    const site = await withSphere();
    await site.ok('ALTER ALT NEWNAME(LONG.NAME)');
    const body = async (names: string) =>
      (await site.ok(`LISTCAT ALL ENTRIES(${names})`)).split('\n').filter((line) => /--/.test(line));
    expect(await body('LONG.NAME')).toEqual(await body('LONG.*'));
  });

  test('has its values in the columns from which reorganization tools on real systems read them', async () => {
    const site = await withSphere();
    const cluster = await site.cluster('BASE');
    const statistics = {
      records: 11,
      deleted: 12,
      inserted: 13,
      updated: 14,
      retrieved: 15,
      ciSplits: 16,
      caSplits: 17,
      excps: 18,
      freeBytes: 19,
    };
    const index = { statistics, levels: 2, sequenceSetRba: 512, rootRba: 1024, highUsedRba: 1536 };
    await site.inCatalog((task, catalog) => updateCluster(task, catalog, cluster, () => ({ index })));
    const lines = (await site.ok('LISTCAT ENTRIES(BASE.I) ALL')).split('\n');
    const from = (label: string, column: number) =>
      lines
        .find((line) => line.includes(label))!
        .slice(column - 1)
        .replaceAll('-', ' ')
        .trim()
        .split(/ +/);
    expect([from('REC-TOTAL', 17)[0], from('REC-TOTAL', 46)[0], from('REC-TOTAL', 46)[2]]).toEqual(['11', '16', '18']);
    expect([from('REC-DELETED', 19)[0], ...from('REC-DELETED', 46)]).toEqual([
      '12',
      '17',
      'EXTENTS',
      '1',
      'LEVELS',
      '2',
    ]);
    expect([from('REC-INSERTED', 20)[0], from('REC-UPDATED', 19)[0], from('REC-UPDATED', 106)[0]]).toEqual([
      '13',
      '14',
      '512',
    ]);
    expect([21, 46, 107].map((column) => from('REC-RETRIEVED', column)[0])).toEqual([
      '15',
      String(19 + cluster.index.highAllocatedRba - 1536),
      '1024',
    ]);
    expect(from('SPACE-SEC', 78)).toEqual(['1536']);
  });
});
