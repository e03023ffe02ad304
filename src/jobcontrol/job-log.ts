// What job control writes: statements and messages on SYSLST and the console, and the lines that frame a job.
import { formatDate, formatTime, HOUR_MILLIS } from '../machine/calendar.js';
import { MILLISECOND } from '../machine/clock.js';
import { zeroPadded } from '../machine/digits.js';
import { Carriage } from '../machine/unit-record.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import { printLine, writeRecord } from '../supervisor/io/records.js';
import { maskPasswords } from '../supervisor/passwords.js';
import type { Svc, Task } from '../supervisor/task.js';
import { SystemDefaults } from './settings.js';
import { headOf } from './syntax/cards.js';

const DATE_COLUMN = 72;

interface DatedLine {
  readonly text: string;
  readonly date: string;
}

/** The cards of a statement as they may be shown: without a password, even if the statement is misspelt. */
export function withoutSecrets(cards: readonly string[]): readonly string[] {
  const { verb, slashes } = headOf(cards[0]);
  if (verb === 'ID' && (slashes || cards[0].includes('='))) return ['// ID (PARAMETERS SUPPRESSED)'];
  return cards.map((card) => maskPasswords(card));
}

export class JobLog {
  /** Start-up procedures show nothing but their comments and faults. */
  quiet = false;
  /** The LOG command: statements go to the console too. */
  onConsole = false;
  /** The job is ending, so a SYSLST that fails must not cancel it again. */
  tolerant = false;

  constructor(private readonly task: Task) {}

  console(text: string): void {
    this.task.system.console.write(this.task, text);
  }

  *list(text: string): Svc {
    if (this.quiet) return;
    for (const line of text.split('\n')) yield* this.write(printLine(this.task, line));
  }

  *both(text: string): Svc {
    this.console(text);
    yield* this.list(text);
  }

  /** On SYSLST, or else on the console. */
  *lines(lines: readonly string[], onList: boolean): Svc {
    for (const line of lines) {
      if (onList) yield* this.list(line);
      else this.console(line);
    }
  }

  *jobStart(statement: string): Svc {
    const line = { text: statement, date: this.now };
    this.showDated(line);
    yield* this.write(writeRecord(this.task, 'SYSLST', Carriage.skipToTop));
    yield* this.listDated(line);
  }

  endOfJobLine(name: string, maxRc: number | undefined, startMicros: number): DatedLine {
    const millis = (this.task.clock.nowMicros - startMicros) / MILLISECOND;
    const duration = zeroPadded(Math.floor(millis / HOUR_MILLIS), 2) + formatTime(millis, '/').slice(2);
    const code = maxRc === undefined ? '' : `  MAX.RETURN CODE=${zeroPadded(maxRc, 4)}`;
    return { text: `EOJ ${name}${code}`, date: `${this.now}, DURATION   ${duration}` };
  }

  listDated({ text, date }: DatedLine): Svc {
    return this.list(text.padEnd(DATE_COLUMN) + date);
  }

  showDated({ text, date }: DatedLine): void {
    if (!this.quiet) this.console(`${text}\n${date}`);
  }

  private get now(): string {
    const { clock, system } = this.task;
    const date = formatDate(clock.timeOfDay);
    const ordered = system.component(SystemDefaults).dayFirst ? date.replace(/^(..)\/(..)/, '$2/$1') : date;
    return `DATE ${ordered}, CLOCK ${formatTime(clock.timeOfDay, '/')}`;
  }

  private *write(output: Svc): Svc {
    if (this.quiet || !this.task.partition.units.isAssigned('SYSLST')) return;
    try {
      yield* output;
    } catch (error) {
      if (!(this.tolerant && error instanceof Cancel && error.code !== CancelCode.operator)) throw error;
    }
  }
}
