import { expect, test } from 'vitest';
import { withResp } from '../../../src/api/index.js';
import { results, started, step, transaction } from './rig.js';

const said = (log: string) => log.match(/(?<=^>).*/gm) ?? [];
const waits = (answer: string) => answer.match(/(?<=Hty\()\w+/g) ?? [];

test('the highest priority runs first, equals take turns, and nothing takes the processor from a task', async () => {
  const ids = { LOW: 1, ONE: 50, TWO: 50, HIGH: 200 };
  const cics = await started({
    csd: Object.entries(ids).map(([id, priority]) => `TRANSACTION(${id}) PROGRAM(WORK) PRIORITY(${priority})`),
    programs: {
      *WORK(cics) {
        yield* cics.writeOperator(`>${cics.transaction}`);
        yield* cics.suspend();
        yield* cics.writeOperator(`>${cics.transaction}`);
      },
      *GO(cics) {
        for (const id of Object.keys(ids)) yield* cics.start(id);
        yield* cics.compute(100_000);
        yield* cics.writeOperator('>GO');
      },
    },
  });
  expect(said(await cics.run('GO')).join(' ')).toBe('GO HIGH HIGH ONE TWO ONE TWO LOW LOW');
});

test('MXT queues tasks by priority, and a purge of a queued task waits for MXT', async () => {
  const csd = [transaction('LOW', 'SPURGE(YES)'), transaction('HIGH', 'PRIORITY(9)')];
  const members = { HOLD: ['PAUSE'], LOW: ["SAY '>LOW'"], HIGH: ["SAY '>HIGH'"], LAST: ["SAY '>LAST'"] };
  const cics = await started({ csd, members, sit: ['MXT=1'] });
  expect(
    await cics.run('EXER HOLD', 'LOW', 'LOW', 'HIGH', 'CEMT S TAS(3) PURGE', 'EXER LAST', 'CEMT S TAS(6) PRI(5)'),
  ).not.toContain('ABEND');
  expect(waits(await cics.send('CEMT I TAS'))).toEqual(['WTO', 'MXT', 'MXT', 'MXT', 'MXT']);
  const log = await cics.enter('1002');
  expect([said(log), log.match(/ABEND \w+/g)]).toEqual([['HIGH', 'LAST', 'LOW'], ['ABEND AEXY']]);
});

// The example of M. Poil's "CICS TS for z/VSE Design and Best Practice".
test('PURGETHRESH(4) lets three tasks wait for their class, and the next abends AKCC', async () => {
  const csd = ['TRANCLASS(FEW) MAXACTIVE(1) PURGETHRESH(4)', transaction('HOLD', 'TRANCLASS(FEW)')];
  const cics = await started({ csd, members: { HOLD: ['PAUSE'] } });
  expect((await cics.run(...Array(5).fill('HOLD'))).match(/ABEND \w+/g)).toEqual(['ABEND AKCC']);
  expect(await cics.send('CEMT I TCL(FEW)')).toContain('Max(001) Act(001) Pur(0000004) Que(000003)');
  expect(await cics.type('WHY')).toContain('Its class FEW is at its MAXACTIVE, with task 2 (HOLD)');
  expect(await cics.run('CEMT S TAS(3) PURGE')).toContain('SPURGE(NO)');
  expect(await cics.run('CEMT S TAS(3) FORCEPURGE')).toContain('ABEND AEXY');
  await cics.run('CEMT S TCL(FEW) MAX(2)');
  expect(waits(await cics.send('CEMT I TAS'))).toEqual(['WTO', 'WTO', 'TCLASS']);
});

test('a loop abends AICA after ICVR and half a second, or after its own RUNAWAY; with none it can be purged', async () => {
  const csd = [transaction('LONG', 'RUNAWAY(3000)'), transaction('EVER', 'RUNAWAY(0) SPURGE(YES)')];
  const cics = await started({ csd, members: { LOOP: ['LOOP'], HI: ["SAY '>HI'"] }, sit: ['ICVR=500'] });
  for (const [id, seconds] of Object.entries({ EXER: 1, LONG: 3.5 })) {
    const { clock } = cics.machine.complex;
    const start = clock.nowMicros;
    expect(await cics.run(`${id} LOOP`)).toContain('ABEND AICA');
    expect((clock.nowMicros - start) / 1e6).toBeCloseTo(seconds, 1);
  }
  await cics.send('EVER LOOP');
  await cics.wait(6);
  await cics.send('EXER HI');
  await cics.wait(1);
  expect(await cics.send('CEMT I TAS')).toMatch(/Tra\(EVER\) Run.*\n.*Tra\(EXER\) Dis/);
  expect(await cics.run('CEMT S TAS(4) PURGE')).toMatch(/ABEND AEXY[^]*>HI/);
});

test('a failing transaction abends alone', async () => {
  const cics = await started({
    csd: [
      'TRANSACTION(NODF) PROGRAM(NODEF)',
      ...['NONE', 'SORT'].flatMap((name) => [`PROGRAM(${name})`, `TRANSACTION(${name}) PROGRAM(${name})`]),
    ],
    members: { HOLD: ['PAUSE'], BAD: ["SAY '>RAN'", "GET F KEY='A'", 'WAIT X', 'REPEAT 2'], COND: ["READ F KEY='A'"] },
    programs: {
      *BUG(cics) {
        yield* cics.enq('KEPT');
        yield* cics.getmain(1000);
        undefined.field = 1;
      },
      *DEEP(cics) {
        yield* cics.link('DEEP');
      },
      *STUB(cics) {
        try {
          cics.abend('MINE');
        } catch {
          // An abend cannot be caught for good.
        }
      },
      *LOST(cics) {
        yield cics.delay(1);
      },
    },
  });
  await cics.run('EXER HOLD');
  const cases = {
    BUG: /ASRA.\n.*Cannot set properties of undefined/,
    DEEP: /ASRA.\n.*NEST MORE THAN/,
    STUB: /ABEND MINE/,
    LOST: /ASRA.\n.*with yield\*/,
    NODF: /APCT.\n.*NODEF IS NOT INSTALLED/,
    NONE: /APCT.\n.*HAS NO PHASE/,
    SORT: /APCT.\n.*IS A BATCH PHASE/,
    'EXER COND': /AEIL.\n.*FILENOTFOUND/,
    'EXER GONE': /EXNF.\n.*GONE.CARDS IS NOT IN PRD2.CONFIG/,
    'EXER NO NAME': /EXNF/,
    'EXER BAD': /^.*CARD 2 COLUMN 1: .*did you mean READ.*\n.*CARD 3 COLUMN 6.*\n.*CARD 4.*no END\n.*ABEND EXWC/,
  };
  for (const [input, expected] of Object.entries(cases)) expect(await cics.run(input)).toMatch(expected);
  expect(await cics.batch(step('BUG'))).toMatch(/JOB BATCH CANCELED/);
  expect(await cics.type('LOCK SHOW=F2')).not.toContain('F2.0');
  expect(await cics.enter('1002')).toContain('TASK 00002 (EXER) HAS ENDED');
});

test('EXERCICS reads its cards by the rules of EXERCISE', async () => {
  const long = `>${'A'.repeat(68)}12345'`;
  const members = {
    GOOD: [`${"say '>NUMBERED'".padEnd(72)}00000010`, `SAY '${long}`],
    DEEP: [...Array(17).fill('REPEAT 1'), ...Array(17).fill('END'), 'ABEND LONGER'],
  };
  const cics = await started({ members });
  expect(said(await cics.run('EXER GOOD'))).toEqual(['NUMBERED', long.slice(1, -1)]);
  expect(await cics.run('EXER DEEP')).toMatch(/CARD 17 .*at most 16 deep\n.*CARD 35 COLUMN 7: .*up to 4.*\n.*EXWC/);
});

test('ENQ is counted, NOSUSPEND does not wait, and a syncpoint frees it', async () => {
  const members = {
    HOLD: ["ENQ 'R'", "ENQ 'R'", "DEQ 'R'", 'PAUSE', 'SYNCPOINT', 'WAIT 1', "SAY '>FIRST'"],
    NEXT: ["ENQ 'R' NOSUSPEND RESP", "ENQ 'R'", "SAY '>NEXT'"],
  };
  const cics = await started({ members });
  await cics.run('EXER HOLD');
  expect(await cics.run('EXER NEXT')).toMatch(/RESP=ENQBUSY$/);
  expect(said(await cics.enter('1002'))).toEqual(['NEXT', 'FIRST']);
});

test('temporary storage outlasts its task', async () => {
  const reads = ['READQ Q', 'READQ Q', 'READQ Q', 'READQ Q ITEM=1', "WRITEQ Q 'X' ITEM=9", 'DELETEQ Q', 'READQ Q'];
  const members = {
    PUT: ["WRITEQ Q 'A'", "WRITEQ Q 'B'", "WRITEQ Q 'C' ITEM=1"],
    GET: reads.map((card) => `${card} RESP`),
  };
  const cics = await started({ members });
  await cics.run('EXER PUT');
  expect(results(await cics.run('EXER GET'))).toEqual(['C', 'B', 'ITEMERR', 'C', 'ITEMERR', 'QIDERR']);
});

test('LINK passes a COMMAREA, START passes data after its interval, and DELAY takes its time', async () => {
  const cics = await started({
    programs: {
      *MAIN(cics) {
        const commarea = cics.codepage.encode('abc');
        const start = cics.timeOfDay;
        yield* cics.link('SUB', commarea);
        yield* cics.writeOperator(`>${cics.codepage.decode(commarea)} ${Math.round((cics.timeOfDay - start) / 1000)}`);
        for (const command of [cics.link('NONE'), cics.start('NONE'), cics.start('CEMT'), cics.delay(-1)]) {
          yield* cics.writeOperator(`>${(yield* withResp(command)).resp}`);
        }
        yield* cics.start('LATE', { seconds: 60, data: yield* cics.askOperator('WHAT?') });
      },
      *SUB(cics, commarea) {
        commarea.reverse();
        yield* cics.delay(7);
      },
      *LATE(cics) {
        yield* cics.writeOperator(`>${cics.codepage.decode(cics.input)}`);
      },
    },
  });
  expect(said(await cics.run('MAIN'))).toEqual(['cba 7', 'PGMIDERR', 'TRANSIDERR', 'TRANSIDERR', 'INVREQ']);
  await cics.enter('1002 Later');
  expect(said(await cics.during(() => cics.wait(59)))).toEqual([]);
  expect(said(await cics.during(() => cics.wait(2)))).toEqual(['Later']);
});

test('GETMAIN takes real storage from the DSA that its options name, in extents of 256K and 1M', async () => {
  const cics = await started({
    programs: {
      *GET(cics) {
        for (const below of [true, false]) {
          for (const options of [{ key: 'CICS' }, {}, { shared: true }]) {
            const { address, bytes } = yield* cics.getmain(1100 * 1024, { below, ...options });
            cics.codepage.encode('EYECATCH').copy(bytes);
            yield* cics.writeOperator(`>${address.toString(16)}`);
          }
        }
        yield* cics.askOperator('HELD');
      },
    },
  });
  const addresses = said(await cics.run('GET'));
  expect(addresses.map((address) => parseInt(address, 16) < 2 ** 24)).toEqual([true, true, true, false, false, false]);
  expect(await cics.type(`SHOW F2,${addresses[4]}.8`)).toContain('EYECATCH');
  // The task's own storage has an extent of the UDSA and one of the ECDSA, and its program one of the ESDSA.
  expect(await cics.statistics('STORAGE', 'Current DSA size')).toEqual([
    [1280, 256 + 1280, 1280, 0],
    [1024 + 2048, 2048, 1024 + 2048, 0],
  ]);
  await cics.enter('1002');
  const free = await cics.statistics('STORAGE', 'Free storage');
  expect(free[0]).toEqual([1280, 1536, 1280 - 1100, 0]);
});

test('a program that no task uses makes room for another, and the region is not short on storage', async () => {
  const programs = { *ONE() {}, *TWO() {} };
  const linked = { bytes: 1024 * 1024, below: true, reentrant: true };
  const cics = await started({ programs, linked, sit: ['DSALIM=2M'] });
  for (const id of ['ONE', 'ONE', 'TWO', 'ONE']) expect(await cics.run(id)).toMatch(/^EMU9013I.*HAS ENDED$/);
  // Used, fetched, removed.
  expect(await cics.statistics('PROGRAM', 'ONE ')).toEqual([[3, 2, 1]]);
  expect((await cics.statistics('STORAGE', 'Peak DSA Size'))[0]).toEqual([0, 256, 0, 1024]);
});

test('under PGAIPGM=ACTIVE a program needs no definition, and a transaction answers to its alias', async () => {
  const csd = ['TRANSACTION(MINE) PROGRAM(EXERCICS) ALIAS(mine) TRANCLASS(NONE)'];
  const cics = await started({ csd, members: { MINE: ["LINK EXERCICS 'SUB'"], SUB: ["SAY '>SUB'"] } });
  await cics.run('CEDA COPY GROUP(TEST) TO(SOLE)', 'CEDA ADD GROUP(SOLE) LIST(SOLO)', 'CEMT P SHUT');
  await cics.start('START=COLD,GRPLIST=SOLO,PGAIPGM=ACTIVE');
  expect(await cics.run('mine')).toMatch(/WITHOUT A CLASS, SINCE NONE IS NOT INSTALLED\n>SUB/);
});

test('short on storage above the line ends with a FREEMAIN, a timeout or a higher limit', async () => {
  const members = {
    HOG: ['GETMAIN 6M', 'PAUSE', 'FREEMAIN', 'PAUSE'],
    MORE: ['GETMAIN 11M RESP', 'GETMAIN 6M NOSUSPEND RESP', 'GETMAIN 6M'],
  };
  const cics = await started({ csd: [transaction('HURY', 'DTIMOUT(1) SPURGE(YES)')], members, sit: ['EDSALIM=10M'] });
  await cics.run('EXER HOG');
  expect(await cics.run('HURY MORE')).toMatch(/LENGERR\n.*NOSTG\nDFHSM0133.*\nDFHSM0134[^]*ABEND AEXY/);
  expect(await cics.run('EXER MORE')).toMatch(/DFHSM0133.*$/);
  expect(await cics.enter('1002')).toMatch(/DFHSM0134[^]*HAS ENDED/);
  await cics.enter('1002');
  await cics.run('EXER HOG');
  expect(await cics.run('EXER HOG')).toContain('DFHSM0133');
  expect(await cics.run('CEMT S DSAS EDSALIM(20M)')).toMatch(/DFHSM0134[^]*PAUSED/);
});

test('DTIMOUT ends a wait for storage, however often other tasks free too little', async () => {
  const members = {
    HOG: ['GETMAIN 6M', 'REPEAT 10', 'GETMAIN 100', 'WAIT 1', 'FREEMAIN', 'END', "SAY '>HOG'"],
    MORE: ['GETMAIN 6M'],
  };
  const cics = await started({ csd: [transaction('HURY', 'DTIMOUT(3) SPURGE(YES)')], members, sit: ['EDSALIM=10M'] });
  expect(await cics.run('EXER HOG', 'HURY MORE')).toMatch(/ABEND AEXY.\n.*DTIMOUT OF 3 SECONDS.*EUDSA[^]*>HOG/);
});

test('a program that catches its abend and tries again still ends with it', async () => {
  const retry = function* (command) {
    for (;;) {
      try {
        yield* command();
      } catch {
        continue;
      }
    }
  };
  const programs = {
    SPIN: (cics) => retry(() => cics.compute(100_000)),
    CALL: (cics) => retry(() => cics.link('SPIN')),
  };
  const cics = await started({ programs, sit: ['ICVR=500'] });
  expect((await cics.run('SPIN', 'CALL')).match(/ABEND \w+/g)).toEqual(['ABEND AICA', 'ABEND AICA']);
  expect(await cics.run('CEMT P SHUT')).toContain('NORMAL SHUTDOWN IS COMPLETE');
});

test('LINKs nest 100 deep, and no deeper', async () => {
  const programs = {
    *DEEP(cics, links = Buffer.of(Number(cics.codepage.decode(cics.input)))) {
      if (links[0] > 0) yield* cics.link('DEEP', Buffer.of(links[0] - 1));
    },
  };
  const cics = await started({ programs });
  expect(await cics.run('DEEP 100')).toContain('HAS ENDED');
  expect(await cics.run('DEEP 101')).toContain('ITS LINKS NEST MORE THAN 100 DEEP');
});

test('a thousand tasks at once leave no storage and no task of the system behind', async () => {
  const cics = await started({
    programs: {
      *MANY(cics) {
        for (let count = 0; count < 1000; count++) yield* cics.start('NAP');
      },
      *NAP(cics) {
        yield* cics.delay(1);
      },
    },
    sit: ['MXT=999'],
  });
  const used = async () => [cics.system.tasks.size, /USED AREA: +\S+ +\S+/.exec(await cics.type('GETVIS F2'))[0]];
  const before = await used();
  await cics.run('MANY');
  expect(await cics.statistics('TRANSACTION', 'NAP ')).toEqual([[1, 1000, 0, 0]]);
  expect(await used()).toEqual(before);
});

test('a transaction that throws what has no text abends alone', async () => {
  const programs = {
    *ODD(cics) {
      yield* cics.suspend();
      throw Object.create(null);
    },
  };
  const cics = await started({ programs });
  expect(await cics.run('ODD', 'CEMT P SHUT')).toMatch(/ABEND ASRA[^]*NORMAL SHUTDOWN IS COMPLETE/);
});
