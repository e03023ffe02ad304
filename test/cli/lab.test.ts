import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { vse } from '../support/vse.js';

test('explore finds the deadlock of two locks in opposite order, and the command that it prints replays it', () => {
  const cwd = scratchFolder();
  const locks = (name, jobClass, first, second) =>
    `* $$ JOB JNM=${name},CLASS=${jobClass}\n// JOB ${name}\n// EXEC EXERCISE\nLOCK '${first}' FAIL=WAIT\nLOCK '${second}' FAIL=WAIT\n/*\n/&\n* $$ EOJ\n`;
  writeFileSync(path.join(cwd, 'two.jcl'), locks('ONE', 0, 'A', '<B>') + locks('TWO', 4, '<B>', 'A'));
  writeFileSync(path.join(cwd, 'two.vse'), '.submit two.jcl\n.idle\n');
  const { status, stdout } = vse(['explore', 'two.vse', '--json', '--threads', '2'], { cwd });
  const { runs, outcomes } = JSON.parse(stdout);
  expect([status, runs, outcomes.map(({ kind }) => kind)]).toEqual([1, 200, ['deadlock', 'ok']]);
  expect(outcomes[0].count + outcomes[1].count).toBe(200);
  for (const args of [outcomes[0].replay.split(' ').slice(1), ['play', 'two.vse', '--seed', outcomes[0].seed]]) {
    expect(vse([...args, '--timeline', 'page.html'], { cwd }).stdout).toContain('WAITING WOULD BE A DEADLOCK');
  }
  const page = readFileSync(path.join(cwd, 'page.html'), 'utf8');
  expect(page).toMatch(/class="name">SYSA BG<.*class="name">SYSA F4</s);
  expect(page).toContain('&#60;B&#62; (E, LOCKOPT=1)');
  expect(page).not.toMatch(/<B>|<script|https?:/);
});

test('play ends with 1 when a check does not hold, and names its line', () => {
  expect(vse(['play', '-'], { input: 'STATUS\n.expect /1I40I/\n' }).status).toBe(0);
  expect(vse(['play', '-'], { input: 'STATUS\n.never /1I40I/\n' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^<stdin>:2: failed/),
  });
});

test('the command that replays an outcome has every option of the exploration', () => {
  const options =
    '--clock 2026-01-15T08:00:00 --codepage 500 --attach 180=new.aws,size=16384 --stand-in A=4 --provision';
  const { stdout } = vse(['explore', '-', '--runs', '1', '--json', ...options.split(' ')], {
    input: 'MAP\n',
    cwd: scratchFolder(),
  });
  expect(JSON.parse(stdout).outcomes).toMatchObject([{ replay: `vse play - --seed 1 ${options}` }]);
});
