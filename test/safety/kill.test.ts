// SIGKILL of the real command, under `vse run` and under a console that takes submissions.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { HostError } from '../../src/machine/errors.js';
import { ask } from '../../src/tui/live/client.js';
import { PROTOCOL_VERSION } from '../../src/tui/live/protocol.js';
import { hercules, herculesTest, scratchFolder } from '../support/peers.js';
import { CLOCK, runJobs, VSE } from '../support/vse.js';
import { Chance } from '../support/chance.js';
import { seeds, SOAK } from './seeds.js';
import { expectPromisesKept, numberedJob, Promises, SET_UP, tapeJob } from './workload.js';

const KILLS_PER_INSTALLATION = SOAK ? 10 : 2;
const JOBS_PER_RUN = SOAK ? 8 : 4;

class Victim {
  shown = '';
  readonly child: ChildProcess;
  private readonly closed: Promise<unknown[]>;
  private errors = '';

  constructor(args: string[]) {
    this.child = spawn(process.execPath, [VSE, ...args, '--clock', CLOCK]);
    this.closed = once(this.child, 'close');
    this.child.stdout!.on('data', (text) => (this.shown += text));
    this.child.stderr!.on('data', (text) => (this.errors += text));
  }

  /** At some time after it has written to its folder or shown an end of job, so that the host's speed does not matter. */
  killAtRandom(folder: string, chance: Chance) {
    const [byWrites, delayMillis] = [chance.oneIn(2), chance.pick([0, 0, chance.below(10), chance.below(150)])];
    let left = chance.between(1, byWrites ? chance.pick([20, 100]) : JOBS_PER_RUN);
    const kill = () => this.child.kill('SIGKILL');
    const count = () => --left === 0 && (delayMillis > 0 ? setTimeout(kill, delayMillis) : kill());
    const watcher = fs.watch(folder, () => byWrites && count());
    this.child.stdout!.on('data', (text) => byWrites || String(text).match(/ EOJ /g)?.forEach(count));
    void this.closed.then(() => watcher.close());
  }

  get alive() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** False if it ended by itself first. */
  async wasKilled() {
    const [, signal] = await this.closed;
    expect(this.errors).toBe('');
    return signal === 'SIGKILL';
  }
}

async function submitEach(victim: Victim, system: string, jobs: Map<string, string>, promises: Promises) {
  for (const [name, text] of jobs) {
    const decks = [{ name, base64: Buffer.from(text).toString('base64') }];
    while (victim.alive && !promises.accepted.has(name)) {
      try {
        await ask(system, { version: PROTOCOL_VERSION, kind: 'submit', wait: false, decks });
        promises.accepted.add(name);
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
        await sleep(20);
      }
    }
  }
  // A console does not end by itself.
  await sleep(SOAK ? 1000 : 200);
  victim.child.kill('SIGKILL');
}

function expectSoundImages(system: string) {
  for (const image of ['DOSRES', 'SYSWK1', 'SYSWK2', 'SHARE1']) {
    expect(hercules('cckdcdsk', ['-3', '-ro', path.join(system, `${image}.cckd`)]), image).toBe('');
  }
}

for (const seed of seeds(1, 20)) {
  herculesTest(`installation ${seed} keeps every promise through ${KILLS_PER_INSTALLATION} kills`, async () => {
    const chance = new Chance(seed);
    const folder = scratchFolder();
    const [system, tape, deck] = ['system', 'tape.aws', 'deck.jcl'].map((name) => path.join(folder, name));
    const options = ['--system', system, '--attach', `180=${tape}`];
    fs.mkdirSync(system);
    fs.writeFileSync(deck, '// JOB FIRST\n/&\n');
    const installer = new Victim(['run', deck, ...options]);
    installer.killAtRandom(system, chance);
    await installer.wasKilled();
    expect((await runJobs(SET_UP, { system })).job).toMatchObject({ status: 'ended', maxRc: 0 });

    for (let kills = 0, number = 0; kills < KILLS_PER_INSTALLATION;) {
      const numbers = Array.from({ length: JOBS_PER_RUN }, () => ++number);
      const jobs = new Map(numbers.map((each) => [`K${each}`, numberedJob(each)]));
      jobs.set(`T${number}`, tapeJob(number));
      fs.writeFileSync(deck, [...jobs.values()].join('\n'));
      const promises = new Promises();
      const atConsole = chance.oneIn(3);
      const victim = new Victim([...(atConsole ? ['console'] : ['run', deck]), ...options]);
      victim.killAtRandom(system, chance);
      if (atConsole) await submitEach(victim, system, jobs, promises);
      const killed = await victim.wasKilled();
      promises.read(victim.shown, atConsole ? [] : [...jobs.keys()]);
      if (killed) kills++;
      await expectPromisesKept({ system, attach: [{ cuu: '180', file: tape }] }, promises);
      expectSoundImages(system);
    }
    expect(fs.readdirSync(system).filter((name) => /journal|lock|partial/.test(name))).toEqual([]);
  });
}
