// The real program: in a terminal, on a pipe, and from another shell.
import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exercise } from '../attention/operator.js';
import { scratchFolder } from '../support/peers.js';
import { VSE, vse } from '../support/vse.js';

const PATIENCE = { timeout: 30_000, interval: 30 };
const PAUSING = "// JOB ASKS\n// PAUSE MOUNT THE PAYROLL\n// EXEC EXERCISE\nSAY 'WENT ON'\n/*\n/&\n";

function deckFile(folder: string, content: string) {
  writeFileSync(path.join(folder, 'job.jcl'), content);
  return path.join(folder, 'job.jcl');
}

async function runningConsole(system: string) {
  const child = spawn(process.execPath, [VSE, 'console', '--system', system]);
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  onTestFinished(() => void child.kill('SIGKILL'));
  await vi.waitFor(() => expect(output).toContain('1Q12I'), PATIENCE);
  return { child, output: () => output };
}

test('in a terminal: submit, answer a PAUSE, open the listing, resize, quit', async (context) => {
  const installed = !spawnSync('tmux', ['-V']).error;
  if (!installed && process.env.CI) throw new Error('CI needs the tmux package');
  context.skip(!installed, 'tmux is not installed');
  const folder = scratchFolder();
  const tmux = (...args: string[]) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', path.join(folder, 'tmux'), ...args], { encoding: 'utf8' });
  const press = async (keys: string[], pattern: RegExp) => {
    tmux('send-keys', ...keys);
    await vi.waitFor(() => expect(tmux('capture-pane', '-p')).toMatch(pattern), PATIENCE);
  };
  deckFile(folder, PAUSING);
  tmux('new-session', '-d', '-x', '80', '-y', '24', '-c', folder, 'sh');
  onTestFinished(() => void tmux('kill-server'));
  const command = `clear; echo BEFORE; NO_COLOR=1 CI=true '${process.execPath}' '${VSE}' console --phases .; echo STATUS $?`;
  await press([command, 'Enter'], /\.submit first\.jcl[^]*F1=Help/);
  await press(['F2', '/job', 'Enter', 'Enter'], /\* BG-0000 .*PAUSE/);
  // eslint-disable-next-line no-control-regex -- the colour sequences
  expect(tmux('capture-pane', '-p', '-e')).not.toMatch(/\x1b\[(\d+;)*(3[0-8]|9[0-7])[;m]/);
  await press(['0', 'Enter'], /EOJ ASKS/);
  await press(['F5', 'Enter'], /LST ASKS[^]*SAY 'WENT ON'/);
  tmux('resize-window', '-x', '132', '-y', '43');
  await press([], /^ z\/VSE .{100,}\d\d:\d\d\n(.*\n){40}F1=Help {2}F2=Submit/);
  await press(['C-c'], /^BEFORE\nShutting down.*\nSTATUS 0/);
  await press(['stty -a | grep -o -- "-*icanon"', 'Enter'], /^icanon$/m);
  expect(tmux('display-message', '-p', '#{alternate_on}#{cursor_flag}')).toBe('01\n');
});

test('on a pipe it takes lines, holds a reply for its question, and finishes the jobs', () => {
  const file = deckFile(scratchFolder(), PAUSING);
  const out = scratchFolder();
  const { status, stdout } = vse(['console', '--out', out], {
    input: `# remark\n.submit ${file}\n0\n.submit missing.jcl\n7 WHAT\n`,
  });
  expect(status).toBe(0);
  expect(stdout).toMatch(/BG-0000 .*PAUSE.*\n0\n[^]*WENT ON[^]*EOJ ASKS/);
  expect(stdout).toContain('missing.jcl: no such file');
  expect(stdout).toContain('NO MESSAGE WAITS FOR REPLY 7');
  expect(stdout).not.toContain('\x1b');
  expect(readdirSync(out)).toEqual([expect.stringMatching(/^ASKS\.\d{5}\.lst$/)]);
});

test('vse console --json prints the jobs and the log as one document', () => {
  const { jobs, console } = JSON.parse(vse(['console', '--json'], { input: '.submit first.jcl\n' }).stdout);
  expect(jobs).toMatchObject([{ name: 'FIRST', status: 'ended', listing: expect.stringContaining('IDC0002I') }]);
  expect(console).toContainEqual({ system: 'SYSA', time: expect.any(String), text: '.submit first.jcl' });
});

test('another shell submits and commands through a socket that only the owner can use', async () => {
  const folder = scratchFolder();
  // Longer than the path of a socket may be.
  const system = path.join(folder, 'x'.repeat(120));
  const socket = path.join(system, 'vse.sock');
  const { child, output } = await runningConsole(system);
  const remote = (verb: string, args: string[], input?: string) => vse([verb, '--system', system, ...args], { input });
  expect(statSync(socket).mode & 0o077).toBe(0);

  const waiting = new Promise<string>((resolve) =>
    execFile(
      process.execPath,
      [VSE, 'submit', '--system', system, '--wait', deckFile(folder, PAUSING)],
      (error, stdout) => resolve(`${error?.code ?? 0} ${stdout}`),
    ),
  );
  await vi.waitFor(() => expect(output()).toContain('BG-0000'), PATIENCE);
  expect(remote('cmd', ['D', 'RDR'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/1C39I[^]*ASKS/) });
  expect(remote('cmd', ['0']).status).toBe(0);
  expect(await waiting).toMatch(/^0 [^]*SAY 'WENT ON'[^]*ended in BG with return code 0/);

  expect(remote('cmd', ['STATSU'])).toMatchObject({ status: 1, stdout: expect.stringContaining('STATUS?') });
  expect(remote('cmd', ['PALTER', 'RDR,ALL,PRI=X'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('PALTER'),
  });
  const { status, stdout } = remote(
    'submit',
    ['--wait', '--json', '-'],
    exercise('BAD', '4', ['EXIT 8']) + exercise('NEVER', 'Q', []),
  );
  expect(status).toBe(1);
  expect(JSON.parse(stdout).jobs).toMatchObject([
    { name: 'BAD', maxRc: 8 },
    { name: 'NEVER', status: 'queued' },
  ]);
  expect(vse(['console', '--system', system])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`in use by process ${child.pid}`),
  });

  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(existsSync(socket)).toBe(false);
  expect(remote('cmd', ['MAP'])).toMatchObject({ status: 2, stderr: expect.stringContaining('no console is running') });
});

test('vse check asks the console that holds the installation, and sees what its jobs have made', async () => {
  const system = path.join(scratchFolder(), 's');
  await runningConsole(system);
  const make = '// JOB MAKE\n// EXEC LIBR\nDEFINE S=PRD2.MADE\n/*\n/&\n';
  expect(vse(['submit', '--system', system, '--wait', '-'], { input: make }).status).toBe(0);
  const input = '// JOB USE\n// LIBDEF *,SEARCH=(PRD2.MADE,PRD2.NONE)\n/&\n';
  const { status, stdout } = vse(['check', '-', '--system', system, '--json'], { input });
  expect([status, JSON.parse(stdout).findings]).toMatchObject([
    0,
    [{ text: expect.stringContaining('no sublibrary PRD2.NONE') }],
  ]);
});

test('a job that was accepted survives a killed console, and a garbled request does no harm', async () => {
  const system = path.join(scratchFolder(), 's');
  const first = await runningConsole(system);
  const socket = connect(path.join(system, 'vse.sock'));
  socket.write('{"kind":\n');
  expect(JSON.parse(await text(socket)).error).toContain('does not understand');
  expect(vse(['submit', '--system', system, '-'], { input: exercise('KEPT', 'Q', []) }).stdout).toMatch(
    /Submitted KEPT \d{5}/,
  );
  first.child.kill('SIGKILL');
  await once(first.child, 'exit');
  expect(vse(['console', '--system', system], { input: Buffer.from('\ufeffD RDR\r\n', 'utf16le') }).stdout).toContain(
    'KEPT',
  );
});

test('vse submit fails if the reader queue has no room for some of the jobs', async () => {
  const system = path.join(scratchFolder(), 's');
  vse(['init', system]);
  // One track of the queue file holds 192 entries.
  const labels = path.join(system, 'jcl/STDLABEL.PROC');
  writeFileSync(labels, readFileSync(labels, 'utf8').replace(',900,600', ',900,1'));
  const { child } = await runningConsole(system);
  const { status, stdout } = vse(['submit', '--system', system, '--json', '-'], {
    input: exercise('MANY', 'Q', []).repeat(200),
  });
  child.kill('SIGINT');
  await once(child, 'exit');
  const { jobs, refusedJobs } = JSON.parse(stdout);
  expect([status, jobs.length + refusedJobs]).toEqual([1, 200]);
  expect(jobs.length).toBeLessThan(192);
});
