// An operator at a whole system, who types a command and looks at its answer.
import { onTestFinished } from 'vitest';
import { Player } from '../../src/lab/script/player.js';
import { readDeck } from '../../src/system/decks.js';
import { HOST_FILES } from '../../src/system/host.js';
import { Machine } from '../../src/system/machine.js';
import type { MachineOptions } from '../../src/system/options.js';
import { CLOCK, deck } from '../support/vse.js';

/** A job of that class with one EXERCISE step. */
export function exercise(name: string, jobClass: string, cards: string[], labels: string[] = []): string {
  const lines = [`* $$ JOB JNM=${name},CLASS=${jobClass}`, `// JOB ${name}`, ...labels, '// EXEC EXERCISE'];
  return [...lines, ...cards, '/*', '/&', '* $$ EOJ', ''].join('\n');
}

export class Operator {
  readonly machine: Machine;
  readonly player: Player;

  constructor(options: MachineOptions) {
    this.machine = new Machine({ clock: CLOCK, ...options });
    this.player = new Player(this.machine);
    onTestFinished(() => this.machine.close());
  }

  get system() {
    return this.player.system;
  }

  get log() {
    return this.machine.log.map(({ text }) => text).join('\n');
  }

  /** What the system wrote in answer to the last of the lines. */
  async type(...lines: string[]) {
    let from = 0;
    for (const line of lines) {
      from = this.machine.log.length + 1;
      await this.player.type(line);
    }
    const answer = this.machine.log.slice(from).map(({ text }) => text);
    return answer.join('\n');
  }

  /** Submits the jobs, and lets a few seconds pass. */
  async submit(...texts: string[]) {
    const decks = texts.map((text) => readDeck(HOST_FILES, deck(text), this.machine.complex.codepage));
    await this.machine.submit(this.system, decks);
    await this.wait(3);
  }

  async wait(seconds: number) {
    await this.machine.run({ untilMicros: this.machine.complex.clock.nowMicros + seconds * 1e6 });
  }

  async listing(name: string) {
    await this.machine.fetchOutput();
    return this.machine.jobs.outputOf(this.machine.jobs.jobs.findLast(({ report }) => report.name === name)).listing;
  }
}

export async function operator(options: MachineOptions = {}) {
  const made = new Operator(options);
  await made.machine.ipl();
  return made;
}

/** The bytes of the storage lines in an answer, without those that show as periods. */
export function shownBytes(answer: string): Buffer {
  const digits = [...answer.matchAll(/^V[0-9A-F]{8} (.{35})/gm)].map(([, words]) => words.replace(/[ .]/g, ''));
  return Buffer.from(digits.join(''), 'hex');
}

export const hexOf = (value: number) => value.toString(16).toUpperCase();

export const READY = 'AR 0015 1I40I  READY';
