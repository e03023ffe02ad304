// Keeps what the operator did as a script for `vse play`, with the virtual time that passed in between.
import path from 'node:path';
import { commandLine } from '../../lab/command-line.js';
import type { Deck } from '../../system/decks.js';
import type { Machine } from '../../system/machine.js';
import { deckPasswordHider, formatTimestamp, SECOND, withoutPasswords } from '../../system/workbench.js';

export class Recorder {
  private readonly lines: string[] = [];
  private readonly sections: string[] = [];
  private readonly clock: string;
  /** Where the script stands. */
  private micros: number;
  private systemName: string;
  private hidPasswords = false;

  /** Make it right after the first IPL. */
  constructor(private readonly machine: Machine) {
    this.micros = machine.complex.clock.nowMicros;
    this.systemName = machine.firstSystem;
    this.clock = formatTimestamp([...machine.complex.systems.values()][0]?.iplTimeOfDay ?? 0).replace(/\.000$/, '');
  }

  /** Records a line with the time before it. `work` is what `vse play` does for that line. */
  async record<Result>(systemName: string, line: string, work: () => Promise<Result>): Promise<Result> {
    const { clock } = this.machine.complex;
    const address = systemName === this.systemName || line.startsWith('.system') ? [] : [`.system ${systemName}`];
    const shown = this.machine.complex.systems.get(systemName)?.console.echoOf(line) ?? line;
    const lines = [...this.wait(), ...address, this.noting(line, withoutPasswords(shown))];
    const result = await work();
    this.lines.push(...lines);
    this.micros = clock.nowMicros;
    this.systemName = systemName;
    return result;
  }

  remark(text: string): void {
    this.lines.push(`# ${text}`);
  }

  /** The name by which the script submits a deck. Its cards go into the script, unless text cannot hold them. */
  nameFor({ name, cards }: Deck): string {
    const texts = cards.map((card) => this.machine.complex.codepage.decodeTrimmed(card));
    if (texts.some((text) => /\p{Cc}/u.test(text) || text.trim() === '.end')) return `"${path.resolve(name)}"`;
    const section = `${this.sections.length + 1}-${path.basename(name).replace(/[^\w.-]/g, '')}`;
    const hide = deckPasswordHider();
    this.sections.push(`\n.file ${section}\n${texts.map((text) => this.noting(text, hide(text))).join('\n')}\n.end`);
    return section;
  }

  script(file: string): string {
    const { system, phases, attach = [] } = this.machine.options;
    const command = commandLine(['play', path.basename(file)], {
      ...this.machine.options,
      system: undefined,
      clock: this.clock,
      phases: phases && path.resolve(phases),
      attach: attach.map((attachment) => ({ ...attachment, file: path.resolve(attachment.file) })),
    });
    const header = [
      '# A console session. This replays it:',
      `#   ${command}`,
      ...(system === undefined ? [] : [`# It ran on ${system}. Add --system with a copy of that as it was before.`]),
      ...(this.hidPasswords ? ['# Passwords are blanked out with * or X. Put back those that are checked.'] : []),
    ];
    return `${[...header, ...this.lines, ...this.wait(), ...this.sections].join('\n')}\n`;
  }

  private noting(text: string, shown: string): string {
    this.hidPasswords ||= shown !== text;
    return shown;
  }

  private wait(): string[] {
    const micros = this.machine.complex.clock.nowMicros - this.micros;
    return micros > 0 ? [`.wait ${(micros / SECOND).toFixed(6)}`] : [];
  }
}
