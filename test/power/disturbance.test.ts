import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cancel } from '../../src/supervisor/cancel.js';
import { startSystemTask } from '../../src/supervisor/tasking.js';
import { job, Rig } from './rig.js';

const RUNS = Number(process.env.POWER_RUNS ?? 25);
const BODY = `* $$ LST RBS=1
* $$ PUN DISP=I,CLASS=Q
// EXEC LINES,PARM='150'
// EXEC PUNCH
// JOB MADE
/*`;
const COMMANDS = 'F BG|F F2,HOLD|F C1|F 00E|L LST,ALL|L RDR,J3|R RDR,ALL|H RDR,2|S LST,00E|P 00E|P F2|S F2,2Q'.split(
  '|',
);

/** Lets any ready task run next, and makes every request a point at which another may. */
function scheduleOf(choices: number[]) {
  let turn = 0;
  return {
    sliceMicros: 0,
    pick: (ready) => ready[choices[turn++ % choices.length] % ready.length],
    ioMicros: (_, micros) => micros,
  };
}

test('whenever commands and cancels strike, the disk ends up with what is displayed, and no block is lost', async () => {
  const blow = fc.tuple(fc.integer({ min: 1, max: 400 }), fc.constantFrom(...COMMANDS, 'BG', 'F2', 'C1', 'C2'));
  const choices = fc.array(fc.nat(20), { minLength: 7, maxLength: 31 });
  const property = fc.asyncProperty(fc.array(blow, { minLength: 10, maxLength: 25 }), choices, async (blows, picks) => {
    const first = await Rig.start({ autostart: 'PSTART BG,A\nPSTART F2,2\nDYNCLASS C,MAX=2', unattended: true });
    await first.submit(
      ...Array.from({ length: 9 }, (_, index) => job(`J${index}`, `DISP=H,CLASS=${'A2C'[index % 3]}`, BODY)),
    );
    first.complex.dispatcher.schedule = scheduleOf(picks);
    for (const [steps, what] of [[1, 'R RDR,ALL'] as const, ...blows]) {
      if (what.length === 2) first.system.partitions.get(what)?.mainTask?.cancel(Cancel.byOperator());
      else startSystemTask(first.system, 'OPER', (task) => task.system.spooler.command(task, what));
      await first.complex.run({ maxSteps: steps });
    }
    await first.idle();
    expect(await first.enter('D A')).not.toMatch(/ \d{5} /);
    const displays = async (rig: Rig) => [await rig.enter('D ALL,FULL=YES'), await rig.enter('D Q')];
    const before = await displays(first);
    const rig = await first.restart({ autostart: '' });
    expect(await displays(rig)).toEqual(before);
    for (const lines of await rig.printed()) {
      expect(lines.map((line) => parseInt(line) - parseInt(lines[0]))).toEqual(lines.map((_, index) => index));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
}, 120_000);
