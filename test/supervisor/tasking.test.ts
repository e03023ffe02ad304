import { expect, test } from 'vitest';
import { Cancel } from '../../src/supervisor/cancel.js';
import { Ecb, Gate, postAfter, sleep } from '../../src/supervisor/events.js';
import { getvis } from '../../src/supervisor/getvis.js';
import { attach } from '../../src/supervisor/tasking.js';
import { BareSystem } from '../support/bare-system.js';

test('the partition that stands last in PRTY computes first', async () => {
  const bare = new BareSystem();
  const order = [];
  for (const id of ['BG', 'F1', 'F4']) {
    bare.start(function* (task) {
      for (let turn = 0; turn < 5; turn++) if (task.spend(1000)) yield;
      order.push(id);
    }, id);
  }
  await bare.complex.run();
  expect(order).toEqual(['F1', 'F4', 'BG']);
});

test('WAITM returns the ECB whose timer expires first, and a background timer does not keep the system busy', async () => {
  const bare = new BareSystem();
  const [slow, quick, periodic] = [new Ecb(), new Ecb(), new Ecb()];
  const step = bare.start(function* (task) {
    postAfter(task, slow, 2_000_000);
    postAfter(task, quick, 1_000_000);
    postAfter(task, periodic, 9_000_000, true);
    const first = yield* Ecb.waitAny(task, [slow, quick]);
    yield* periodic.wait(task);
    return first;
  });
  expect(await bare.complex.run()).toBe('idle');
  expect([step.ending, Math.floor(bare.complex.clock.nowMicros / 1e6)]).toEqual([undefined, 2]);
  await bare.complex.run({ untilMicros: 10_000_000 });
  expect(step.value).toBe(quick);
});

test('a cancel ends the subtasks and leaves no lock, storage, timer or open question', async () => {
  const bare = new BareSystem();
  const closed = [];
  const step = bare.start(function* (task) {
    task.atEnd(function* (cancel) {
      closed.push(cancel?.code);
    });
    getvis(task, 100_000);
    yield* task.system.locks.lock(task, { name: 'KEPT', keep: true });
    attach(task, 'SLEEPER', (subtask) => sleep(subtask, 1e12));
    attach(task, 'WAITER', (subtask) => subtask.system.locks.lock(subtask, { name: 'KEPT' }, 'WAIT'));
    yield* task.system.console.ask(task, 'GO ON?');
  });
  await bare.complex.run({ untilMicros: 1e6 });
  step.task.cancel(Cancel.byOperator());
  await bare.complex.run();
  const { locks, tasks, console, getvis: sva } = bare.system;
  expect(closed).toEqual([0x24]);
  expect([locks.table.resources, [...locks.waiters], [...tasks], console.questions]).toEqual([[], [], [], []]);
  expect([bare.partition('BG').getvis.used.any, sva.used.any]).toEqual([0, 0]);
  expect(bare.complex.clock.nowMicros).toBeLessThan(2e6);
  expect(step.listing).toMatch(/0S01I .*\n0S00I JOB .* CANCELED/);
});

test('a cancel waits for the end of a gate, and the next task then passes', async () => {
  const bare = new BareSystem();
  const gate = new Gate('the test');
  const done = [];
  const [first, second] = ['F1', 'BG'].map((id) =>
    bare.start(function* (task) {
      function* work() {
        yield* sleep(task, 1000);
        done.push(id);
      }
      yield* gate.pass(task, work());
      yield* sleep(task, 1000);
    }, id),
  );
  await bare.complex.run({ untilMicros: 500 });
  first.task.cancel(Cancel.byOperator());
  await bare.complex.run();
  expect([done, first.ending?.cancel?.code, second.ending]).toEqual([['F1', 'BG'], 0x24, {}]);
});

test('an exception in a subtask is a program check of that task alone', async () => {
  const bare = new BareSystem();
  const code = await bare.run(function* (task) {
    const subtask = attach(task, 'FAULTY', function* () {
      throw new TypeError('no such field');
    });
    yield* subtask.ended.wait(task);
    return subtask.ending?.cancel?.code;
  });
  expect(code).toBe(0x20);
  expect(bare.log.join('\n')).toMatch(/0S03I PROGRAM CHECK.*\n +no such field/);
});
