import { describe, expect, test } from 'vitest';
import { NAMES } from '../../../src/machine/codepage.js';
import { Cancel } from '../../../src/supervisor/cancel.js';
import { Ecb, sleep } from '../../../src/supervisor/events.js';
import { attach, endJob } from '../../../src/supervisor/tasking.js';
import { BareSystem } from '../../support/bare-system.js';

const MODES = ['E1', 'S1', 'E2', 'S2', 'E4', 'S4'];
const dtlOf = (mode: string, more = {}) =>
  ({ name: 'STOCK', control: mode[0], lockopt: Number(mode[1]), ...more }) as never;
const lock = (task, dtl, fail?) => task.system.locks.lock(task, dtl, fail);
const forever = (task) => new Ecb().wait(task);

/** Starts a step that takes a lock and keeps it. */
async function hold(bare: BareSystem, dtl, partition = 'F2') {
  bare.start(function* (task) {
    yield* lock(task, dtl);
    yield* forever(task);
  }, partition);
  await bare.complex.run();
}

async function twoSystems() {
  const a = new BareSystem();
  const b = new BareSystem('SYSB', a.complex);
  const disk = a.addDisk(0x144, 'SHARE1', '3390', true);
  await a.useLockFile(disk, true);
  await b.useLockFile(b.system.units.add(0x144, disk.device, true), false);
  return { a, b };
}

// The compatibility table of the LOCK macro: a row for each request, a column for each way of holding.
// G is granted, W is busy, I is inconsistent, and X is granted on the same system only.
const TABLE = { E1: 'WWWWWW', S1: 'WGIIII', E2: 'WIWGII', S2: 'WIGGII', E4: 'WIIIXG', S4: 'WIIIGG' };

describe.each(MODES)('a request for %s', (wanted) => {
  test.each(MODES)('against a holder of %s follows the table, on one system and across two', async (held) => {
    const cell = TABLE[wanted][MODES.indexOf(held)];
    const { a, b } = await twoSystems();
    await hold(a, dtlOf(held, { scope: 'EXT' }));
    const ask = (task) => lock(task, dtlOf(wanted, { scope: 'EXT' }));
    expect(await a.run(ask)).toBe({ G: 0, X: 0, W: 4, I: 12 }[cell]);
    expect(await b.run(ask)).toBe({ G: 0, X: 4, W: 4, I: 12 }[cell]);
  });
});

test('a second exclusive request of one task gives 24, a bad DTL 20, an unknown volume 32, and a stray UNLOCK 4', async () => {
  const codes = await new BareSystem().run(function* (task) {
    return [
      yield* lock(task, { name: 'A' }),
      yield* lock(task, { name: 'A' }),
      yield* lock(task, { name: 'THIRTEEN.LONG' }),
      yield* lock(task, { name: 'B', volid: 'NOWAY1' }),
      yield* task.system.locks.unlock(task, { name: 'C' }),
    ];
  });
  expect(codes).toEqual([0, 24, 20, 32, 4]);
});

test.each([
  ['WAITC', { value: 16, cancel: undefined }],
  ['WAIT', { value: undefined, cancel: 0x2e }],
])('under FAIL=%s the task that would close a circle of three loses, and the others go on', async (fail, expected) => {
  const bare = new BareSystem();
  const steps = ['BG', 'F2', 'F3'].map((partition, index) =>
    bare.start(function* (task) {
      yield* lock(task, { name: `R${index}` });
      yield* sleep(task, 1000 * (index + 1));
      return yield* lock(task, { name: `R${(index + 1) % 3}` }, fail);
    }, partition),
  );
  await bare.complex.run();
  expect(steps.map(({ value, ending }) => ({ value, cancel: ending?.cancel?.code }))).toEqual([
    { value: 0 },
    { value: 0 },
    expected,
  ]);
});

test('a circle across two systems is not seen, and ends when one job is canceled', async () => {
  const { a, b } = await twoSystems();
  const [first, second] = [a, b].map((bare, index) =>
    bare.start(function* (task) {
      yield* lock(task, { name: `R${index}`, scope: 'EXT' });
      yield* sleep(task, 100_000);
      return yield* lock(task, { name: `R${1 - index}`, scope: 'EXT' }, 'WAIT');
    }),
  );
  expect(await a.complex.run()).toBe('idle');
  expect([first.ending, second.ending]).toEqual([undefined, undefined]);
  first.task.cancel(Cancel.byOperator());
  await a.complex.run();
  expect(second.value).toBe(0);
});

test('a power cut leaves its locks in the lock file until UNLOCK SYSTEM', async () => {
  const { a, b } = await twoSystems();
  await hold(a, { name: 'STOCK', volid: 'SHARE1' });
  a.system.powerOff();
  const waiter = b.start((task) => lock(task, { name: 'STOCK', volid: 'SHARE1' }, 'WAIT'), 'F2');
  await b.complex.run();
  expect(waiter.ending).toBeUndefined();
  expect(await b.run((task) => task.system.locks.unlockSystem(task, 'FF0000019672'))).toBe(1);
  expect(waiter.value).toBe(0);
});

test('a lock file whose block is full gives 28', async () => {
  const { a } = await twoSystems();
  const granted = await a.run(function* (task) {
    let count = 0;
    while ((yield* lock(task, { name: `N${count}`, scope: 'EXT' })) === 0) count++;
    expect(yield* lock(task, { name: `N${count}`, scope: 'EXT' })).toBe(28);
    return count;
  });
  // One track has 49 blocks of 512 bytes, one of them the header, and an entry for four CPUs has 16 bytes.
  expect(granted).toBeGreaterThanOrEqual(32);
  expect(granted).toBeLessThanOrEqual(48 * 32);
});

test.each([
  ['no data blocks', 12, 4, 0],
  ['more CPUs than a block has room for', 10, 2, 600],
])('a lock file whose header has %s counts as not formatted', async (_, offset, length, value) => {
  const { a } = await twoSystems();
  const { file } = a.system.locks;
  const track = file.extent.unit.device.volume.change(file.extent.extent.start);
  track.bytes.writeUIntBE(value, track.dataStart(1) + offset, length);
  expect(await a.run((task) => file.join(task))).toBe('not formatted');
});

test('KEEP=YES outlasts the step but not the job, and OWNER=PARTITION outlasts the subtask', async () => {
  const bare = new BareSystem();
  const names = () => bare.system.locks.table.resources.map(({ name }) => NAMES.decodeTrimmed(name));
  const step = bare.start(function* (task) {
    yield* lock(task, { name: 'KEPT', keep: true });
    const subtask = attach(task, 'SUB', function* (child) {
      yield* lock(child, { name: 'MINE' });
      yield* lock(child, { name: 'OURS', owner: 'PARTITION' });
    });
    yield* subtask.ended.wait(task);
    return names();
  });
  await bare.complex.run();
  expect(step.value).toEqual(['KEPT', 'OURS']);
  expect(names()).toEqual(['KEPT']);
  await bare.run(() => endJob(step.task), 'F2');
  expect(names()).toEqual([]);
});

test('WAITECB returns at once and posts the ECB when a downgrade lets it in', async () => {
  const bare = new BareSystem();
  bare.start(function* (task) {
    yield* lock(task, { name: 'STOCK' });
    yield* sleep(task, 5000);
    yield* task.system.locks.downgrade(task, dtlOf('S1'));
    yield* forever(task);
  }, 'F2');
  const seen = await bare.run(function* (task) {
    const granted = new Ecb();
    const code = yield* task.system.locks.lockOrQueue(task, dtlOf('S1'), granted);
    const before = task.clock.nowMicros;
    yield* granted.wait(task);
    return {
      code,
      waited: task.clock.nowMicros - before > 4000,
      owners: task.system.locks.table.resources[0].owners.length,
    };
  });
  expect(seen).toEqual({ code: 4, waited: true, owners: 2 });
});

test('the entry and its owner element lie in storage with the name at 8 and the task id at 4', async () => {
  const bare = new BareSystem();
  await hold(bare, dtlOf('S4'), 'BG');
  const { storage, locks } = bare.system;
  const entry = storage.read(locks.table.resources[0].area.address, 32);
  expect(NAMES.decode(entry, 8, 20)).toBe('STOCK       ');
  expect(entry[0x14]).toBe(0x04);
  expect(storage.read(entry.readUInt32BE(0), 8).toString('hex')).toBe('0000000000210001');
});
