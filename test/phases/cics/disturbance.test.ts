import { expect, test } from 'vitest';
import { type Cics, withResp } from '../../../src/api/index.js';
import { ABC, cluster, file, PATH, RECOVERABLE, started } from './rig.js';

const SHARING = `${RECOVERABLE} STRINGS(2) DSNSHARING(ALLREQS)`;
const FILES = {
  F: SHARING,
  P: SHARING,
  T: `${SHARING} TABLE(CICS)`,
  U: `${RECOVERABLE} TABLE(USER)`,
  EMPTY: `${RECOVERABLE} STRINGS(3) LSRPOOLID(NONE)`,
  SHARED: `${RECOVERABLE} STRINGS(3) LSRPOOLID(2)`,
  SLOTS: `${RECOVERABLE} STRINGS(2)`,
};
const STEPS = [
  ABC,
  cluster('EMPTY', 'KEYS(4 0) RECORDSIZE(8 8)'),
  cluster('SHARED', 'KEYS(4 0) RECORDSIZE(8 8) SHR(4)', "PUT SHARED 'AAAA0100'"),
  cluster('SLOTS', 'NUMBERED RECORDSIZE(8 8)'),
  PATH,
];
const CSD = Object.entries(FILES).map(([name, more]) => file(name, more, 'TU'.includes(name) ? 'F' : name));

test.each([1, 2, 32])(
  'schedule %i: tasks that commit nothing change nothing, whatever the operator does',
  async (seed) => {
    let state = seed;
    const pick = <Item>(...items: Item[]) => items[(state = (state * 48271) % 2147483647) % items.length];
    const names = Object.keys(FILES);
    function* request(cics: Cics) {
      const name = pick(...names);
      const [key, value, rrn] = [pick('AAAA', 'BBBB', 'DDDD', 'EEEE'), pick('0100', '0200'), pick(1, 2, 3)];
      const ridfld = name === 'SLOTS' ? rrn : name === 'P' ? value : key;
      const kind = pick('write', 'rewrite', 'delete', 'browse', 'other');
      if (kind === 'write') yield* cics.write(name, key + value, name === 'SLOTS' ? rrn : undefined);
      if (kind === 'delete') yield* cics.delete(name, ridfld);
      if (kind === 'other') yield* pick(cics.rollback(), cics.delay(0.01), cics.getmain(600_000, { below: true }));
      if (kind === 'rewrite') {
        const { data } = yield* cics.read(name, ridfld, { update: true });
        yield* cics.rewrite(name, name === 'P' ? data : cics.codepage.decode(data, 0, 4) + value);
      }
      if (kind === 'browse') {
        const browse = yield* cics.startbr(name, ridfld);
        yield* withResp(browse.readnext());
        yield* browse.endbr();
      }
    }
    const contents: string[] = [];
    const programs = {
      *WORK(cics: Cics) {
        for (let left = 25; left > 0; left--) yield* withResp(request(cics));
        yield* cics.rollback();
      },
      *DUMP(cics: Cics) {
        for (const name of names) {
          const browse = yield* withResp(cics.startbr(name));
          const records = [];
          for (let record; (record = browse.readnext && (yield* browse.readnext()));) {
            records.push(cics.codepage.decode(record.data));
          }
          contents.push(records.sort().join(' '));
          yield* cics.syncpoint();
        }
      },
    };
    const csd = [...CSD, 'TRANSACTION(RAND) PROGRAM(WORK) DTIMOUT(1) SPURGE(YES)'];
    const cics = await started({ steps: STEPS, csd, programs, sit: ['MXT=5,DSALIM=2M'] }, { seed });
    for (let round = 0; round < 25; round++) {
      const setting = pick('CLOSED', 'FORCECLOSE', 'DISABLED', 'ENABLED', 'ENABLED');
      await cics.send(
        pick('RAND', 'RAND', `CEMT S TASK(${round >> 1}) PURGE`, `CEMT S FI(${pick(...names)}) ${setting}`),
      );
      await cics.wait(pick(0.001, 0.01, 0.05));
    }
    await (seed % 2 ? cics.run('CEMT P SHUT') : cics.enter('CANCEL F2,NODUMP'));
    expect(cics.log).toMatch(/EOJ CICS/);
    expect(cics.system.locks.table.resources).toEqual([]);
    await cics.start();
    await cics.run('CEMT S FI(*) ENABLED', 'DUMP');
    expect(cics.log.match(/ABEND (?!AKCS|AEXY|AFCY).*\n.*|EMU90(08|14|3[134])I.*/g)).toBeNull();
    expect(contents).toEqual([...Array(4).fill('AAAA0100 BBBB0100 CCCC0100'), '', 'AAAA0100', '']);
  },
);
