import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { render } from 'ink-testing-library';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runUntilIdle } from '../../src/tui/live/input.js';
import { App } from '../../src/tui/screen/app.js';
import { Screen } from '../../src/tui/screen/screen.js';
import { exercise } from '../attention/operator.js';
import { scratchFolder } from '../support/peers.js';
import { liveSession } from './live.js';

/** As an xterm sends them. */
const F = {
  1: '\x1bOP',
  2: '\x1bOQ',
  3: '\x1bOR',
  4: '\x1bOS',
  5: '\x1b[15~',
  6: '\x1b[17~',
  7: '\x1b[18~',
  8: '\x1b[19~',
  9: '\x1b[20~',
  10: '\x1b[21~',
  11: '\x1b[23~',
  12: '\x1b[24~',
};
const [UP, DOWN, LEFT, END, ENTER] = ['\x1b[A', '\x1b[B', '\x1b[D', '\x1b[F', '\r'];
const ctrl = (letter: string) => String.fromCharCode(letter.charCodeAt(0) - 0x60);

async function atScreen() {
  const { session, submit } = await liveSession();
  const screen = new Screen(session);
  const ink = render(<App screen={screen} colour />);
  onTestFinished(ink.unmount);
  await vi.waitFor(() => expect(ink.stdin.listenerCount('keypress')).toBe(1), { interval: 2 });
  const frame = () => stripVTControlCharacters(ink.lastFrame());
  /** Presses the keys, and waits for a frame that matches. */
  const press = async (keys: string, pattern: RegExp) => {
    ink.stdin.write(keys);
    await vi.waitFor(() => expect(frame()).toMatch(pattern), { timeout: 20_000, interval: 5 });
  };
  const run = async (...texts: string[]) => submit(...texts).then(() => runUntilIdle(session));
  return { session, screen, ink, frame, press, submit, run };
}

test('a question stays pinned in every view until it is answered', async () => {
  const { press, run, frame } = await atScreen();
  await run(exercise('HOLDER', '4', ['PAUSE']));
  await press(`MAP${ENTER}MAP${ENTER}`, /TOTAL.*\n.*READY\n\* F4-0004 EXERCISE PAUSED\n/);
  await press(F[9], /Volumes[^]*\* F4-0004 EXERCISE PAUSED/);
  await press(`${F[3]}4${ENTER}`, /EOJ HOLDER/);
  expect(frame()).not.toContain('* F4-0004');
});

test('the command line edits, recalls and completes', async () => {
  const { press } = await atScreen();
  await press(`TME${LEFT}${LEFT}I${ENTER}`, /TIME IS: 08:00/);
  await press(`junk${UP}`, /==> TIME/);
  await press(DOWN, /==> junk/);
  await press(`${ctrl('u')}getv\tF4,de\t`, /==> GETVIS F4,DETAIL/);
  await press(`${ctrl('w')}\x7f${ctrl('a')}x`, /==> xGETVIS F4$/m);
  await press(`${END}${ctrl('u')}STAR\t`, /START STARTSD.*\n==> START$/m);
  await press(`${ctrl('u')}.sub\tfir\t`, /==> \.submit first\.jcl/);
  await press(`${ctrl('u')}.sumbit${ENTER}`, /did you mean \.submit\?/);
});

test('the log pages back, stays put while lines arrive, and is searched', async () => {
  const { press, run, frame } = await atScreen();
  await run(
    exercise(
      'CHATTY',
      '4',
      Array.from({ length: 100 }, (_, index) => `SAY 'LINE ${index}.'`),
    ),
  );
  await press('', /EOJ CHATTY/);
  await press(F[7], /LINE 75\.[^]* 18 more below/);
  await run('// JOB LATER\n/&\n');
  await press('', /LINE 75\.[^]* [23]\d more below/);
  await press(`${ctrl('f')}line 7.${ENTER}`, /LINE 7\.\n/);
  await press(`${ctrl('f')}${ctrl('u')}nowhere${ENTER}`, /"nowhere" was not found/);
  await press(F[3], /EOJ LATER/);
  expect(frame()).not.toContain('more below');
});

test('the partition and lock views name the holder and the waiter', async () => {
  const { press, run } = await atScreen();
  await run(exercise('HOLDER', '4', ["LOCK 'PAYROLL'", 'GETVIS 8192', 'PAUSE']));
  await run(exercise('WAITER', '5', ["LOCK 'PAYROLL' FAIL=WAIT"]));
  await press(F[6], /PAYROLL\s+holds +SYSA +F4 +HOLDER +25 +E1 +INT\s+waits +SYSA +F5 +WAITER/);
  await press(F[4], /F4 +HOLDER +1 +EXERCISE +8K +waits for the reply.*\n +F5 +WAITER .* waits for lock PAYROLL/);
  await press(`/holder${ENTER}${ENTER}`, /Listing of HOLDER so far[^]*GETVIS 8192/);
  await press(`${F[3]}c`, /CANCEL F4\? \(y\/n\)/);
  await press('y', /> F4 +0K +waits for a job.*\n +F5 +0K +waits for a job/);
});

test('the queue view opens, searches, holds, releases and deletes', async () => {
  const { press, run } = await atScreen();
  await run(
    exercise(
      'REPORT',
      '4',
      Array.from({ length: 60 }, (_, index) => `SAY 'ROW ${index}.'`),
    ),
  );
  await press(F[5], /> LST +REPORT +\d{5} +3 +D +A/);
  await press(ENTER, /LST REPORT[^]*\/\/ JOB REPORT[^]*line 1 of/);
  await press(F[8], /line 20 of/);
  await press(`/row 5${ENTER}`, /ROW 50\./);
  await press(END, /EOJ REPORT/);
  await press(`${F[3]}h`, /REPORT +\d{5} +3 +H/);
  await press('r', /REPORT +\d{5} +3 +D/);
  await press('dn', /> LST +REPORT/);
  await press('dy', /PAGES +STATE\n> RDR/);
});

test('volumes lead to their VTOC, catalogs to their files, libraries to their members', async () => {
  const { press, run } = await atScreen();
  await run(`
// JOB FILES
// EXEC IDCAMS
  DEFINE CLUSTER (NAME(TEST.KSDS) VOLUMES(SYSWK1) TRACKS(1 1) -
         KEYS(4 0) SHAREOPTIONS(2)) CATALOG(VSESP.USER.CATALOG)
/*
// EXEC LIBR
ACCESS S=PRD2.CONFIG
CATALOG NOTE.A
REMEMBER THE MILK
/+
/*
/&`);
  await press(F[9] + ENTER, /VTOC of DOSRES[^]*VSE\.SYSRES\.LIBRARY +1 +899/);
  await press(`${F[10]}/vsesp${ENTER}${ENTER}`, /TEST\.KSDS +KSDS +2 +0 +SYSWK1/);
  await press(`${F[11]}/config${ENTER}${ENTER}`, /NOTE +A +1 +records/);
  await press(ENTER, /NOTE\.A in PRD2\.CONFIG.*\nREMEMBER THE MILK/);
  await press('\x1b1', /Help[^]*Ctrl-P/);
});

test("a deck is chosen from the host's folders, whose names cannot steer the terminal", async () => {
  const folder = scratchFolder();
  writeFileSync(path.join(folder, 'a\x1b]0;x\x07.jcl'), '// JOB CHOSEN\n/&\n');
  writeFileSync(path.join(folder, 'empty.jcl'), '');
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(folder);
  onTestFinished(() => cwd.mockRestore());
  const { press, ink } = await atScreen();
  await press(F[2] + END + ENTER, /the deck is empty/);
  await press(UP, /> a\.\]0;x\.\.jcl/);
  await press(ENTER, /EOJ CHOSEN/);
  await press(F[2] + ENTER, /first\.jcl/);
  expect(ink.frames.join('')).not.toContain('\x1b]');
});

test('F12 offers to IPL the other system, which has a log of its own', async () => {
  const { press, run, frame } = await atScreen();
  await run(exercise('ONA', '4', ['PAUSE']));
  await press(F[12], /SYSB is down\. IPL it\?/);
  await press('y', /z\/VSE {2}SYSB[^]*DOSRSB[^]*\* SYSA: F4-0004/);
  expect(frame()).not.toContain('JOB ONA');
  await press(F[12], /z\/VSE {2}SYSA[^]*JOB ONA/);
});

test('a paused machine makes one dispatch for each step, and a fast one skips a long wait', async () => {
  const { press, submit, session } = await atScreen();
  const { dispatcher } = session.machine.complex;
  await press(ctrl('p'), /PAUSED/);
  await submit(exercise('SLEEPER', '4', ['WAIT 7200']));
  const before = dispatcher.dispatches;
  await press(ctrl('n'), /SYSA F\d.*\(task 2.\)/);
  expect(dispatcher.dispatches).toBe(before + 1);
  await press(ctrl('r'), /FAST +01\/15\/2026 10:00[^]*EOJ SLEEPER/);
});

test('commands are answered while one partition loops and another floods the console', async () => {
  const { press, submit } = await atScreen();
  await submit(exercise('LOOPER', '9', ['LOOP']), exercise('FLOOD', '4', ['REPEAT 99999999', "SAY 'MORE'", 'END']));
  await press(ctrl('r'), /FAST[^]*MORE/);
  await press(`CANCEL F4${ENTER}`, /JOB FLOOD CANCELED/);
  await press(F[4], /F9 +LOOPER .* running/);
});

test('Ctrl-S saves the script, and never over another file', async () => {
  const file = path.join(scratchFolder(), 'mine.vse');
  const { press } = await atScreen();
  await press(`MAP${ENTER}${ctrl('s')}${ctrl('u')}${file}${ENTER}`, /Saved /);
  await press(`TIME${ENTER}.save ${file}${ENTER}`, /exists already/);
  expect(readFileSync(file, 'utf8')).toMatch(
    /vse play mine\.vse --clock 2026-01-15T08:00:00\n(\.wait .*\n)?MAP\n(\.wait .*\n)?$/,
  );
});

test('every view fills a screen of any size exactly', async () => {
  const { screen, run, press } = await atScreen();
  await run(...[...'23456789'].map((jobClass) => exercise(`JOB${jobClass}`, jobClass, ['PAUSE'])));
  const views = {
    3: 'Console',
    1: 'Help',
    2: 'Submit',
    4: 'Partitions',
    5: 'POWER',
    6: 'Locks',
    9: 'Volumes',
    10: 'Catalogs',
    11: 'Libraries',
  };
  for (const [key, title] of Object.entries(views)) {
    await press(F[3] + F[key], new RegExp(`SYSA {2}${title}`));
    for (const [width, height] of [
      [80, 23],
      [132, 42],
      [20, 5],
    ]) {
      expect(screen.draw(width, height)).toHaveLength(height);
    }
  }
  const keyLine = screen.draw(80, 23).at(-1);
  expect(keyLine.map(({ text }) => text).join('').length).toBeLessThanOrEqual(80);
});
