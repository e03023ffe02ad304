import { expect, test } from 'vitest';
import { explore } from '../../../src/lab/explore/explore.js';
import { Recorder } from '../../../src/lab/timeline/recorder.js';
import { locksTable } from '../../../src/system/views/tables.js';
import { ABC, add, file, RECOVERABLE, regionJob, setupJob, started, transaction } from './rig.js';

const crossing = (between: string[]) => ({
  steps: [ABC],
  csd: [
    file('F', `${RECOVERABLE} STRINGS(2)`),
    transaction('AB', 'DTIMOUT(5) SPURGE(YES)'),
    transaction('BA', 'DTIMOUT(5)'),
  ],
  members: { AB: [add('AAAA', 1), ...between, add('BBBB', 1)], BA: [add('BBBB', 1), ...between, add('AAAA', 1)] },
});

test('WHY, the lock view and the timeline show a deadlock of two tasks', async () => {
  const cics = await started(crossing(['WAIT 1']));
  const recorder = new Recorder(cics.machine);
  await cics.send('AB', 'BA');
  await cics.wait(2);
  expect(await cics.type('WHY')).toMatch(
    /CICS task 2 \(AB\) waits:\n.*record 'BBBB' of data set TEST.F[^]*by .*CICS task 3 \(BA\)[^]*SPURGE\(NO\) turns off/,
  );
  const rows = locksTable(cics.system).rows.map(({ cells }) => cells.join(' '));
  expect(rows.join('\n')).toMatch(
    /record 'AAAA' of data set TEST.F.*\n holds SYSA F2 CICS CICS task 2 \(AB\).*\n DEADLOCK SYSA F2 CICS CICS task 3 \(BA\)/,
  );
  await cics.machine.run();
  const lane = recorder.items.filter(
    ({ lane, label }) => lane.endsWith('CICS task 2 (AB)') && !label.includes('the CI'),
  );
  expect(lane.map(({ kind, label }) => `${kind} ${label.slice(0, 23)}`)).toEqual([
    'step CICS task 2 (AB)',
    "lock record 'AAAA' of data s",
    "wait waits for record 'BBBB'",
    'refusal abend AKCS: ITS DTIMOUT',
  ]);
  expect(lane.filter(({ to }) => to === undefined)).toEqual([]);
});

async function explored(setup: object, runs: number, ...commands: string[]) {
  const content = `
.submit setup
.idle
.submit cics
.until /DFHSI1517/
${commands.map((text) => `MSG F2,DATA=${text}`).join('\n')}
.file setup
${setupJob(setup)}.end
.file cics
${regionJob(['GRPLIST=VSELIST'])}.end`;
  return (await explore([{ name: 'test.vse', content }], { runs, threads: 1 })).outcomes;
}

test('explore finds the schedules in which two tasks deadlock, and tells their cards', async () => {
  const outcomes = await explored(crossing([]), 12, 'AB', 'BA');
  expect(outcomes.map(({ kind }) => kind).sort()).toEqual(['deadlock', 'ok']);
  expect(outcomes.find(({ kind }) => kind === 'deadlock').explanation).toMatch(
    /\d\. CICS task \d \(BA\) in F2 .*ADD F KEY='BBBB'/,
  );
});

test('to explore, a region that rests is well, and one whose task waits for storage for ever hangs', async () => {
  const setup = { members: { BIG: ['GETMAIN 3M BELOW SHARED'] } };
  expect(await explored(setup, 2, 'EXER BIG')).toMatchObject([{ kind: 'ok' }]);
  expect(await explored(setup, 2, 'EXER BIG', 'EXER BIG')).toMatchObject([
    { kind: 'hang', explanation: expect.stringContaining('The SDSA has no room.\nGETMAIN SHARED has 3145728 bytes') },
  ]);
});
