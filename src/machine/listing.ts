// Turns what a printer or punch was given into host text.
import { type Codepage, trimmedEnd } from './codepage.js';
import { Carriage, type OutputRecord } from './unit-record.js';

/** How far a printer command moves the paper: so many lines, or to a channel of the carriage tape. */
export function paperMotion(command: number): { lines: number; channel: number } {
  const amount = (command >> 3) & 0x0f;
  return command & 0x80 ? { lines: 0, channel: amount } : { lines: amount & 0x03, channel: 0 };
}

/** Whether a printer command prints before it moves the paper. */
export function prints(command: number): boolean {
  return (command & 0x03) === Carriage.writeNoSpace;
}

const lineOf = (data: Buffer, codepage: Codepage): string => codepage.printable(data, 0, trimmedEnd(data));

const LINES_JOINED_AT_ONCE = 1000;

/** Takes the records of one listing or deck, a part at a time. */
export class Transcriber {
  private started = false;
  private newlines = 0;

  constructor(
    private readonly device: 'printer' | 'punch',
    private readonly codepage: Codepage,
  ) {}

  /** A joined string is flat. One that is added up keeps its pieces, which take several times the memory. */
  textOf(records: Iterable<OutputRecord>): string {
    const parts: string[] = [];
    const waiting: string[] = [];
    for (const record of records) {
      const line = this.device === 'punch' ? `${lineOf(record.data, this.codepage)}\n` : this.printed(record);
      if (waiting.push(line) === LINES_JOINED_AT_ONCE) parts.push(waiting.splice(0).join(''));
    }
    return [...parts, ...waiting].join('');
  }

  /** What the rest would be if the output ended with these records. They do not count as taken. */
  lastTextOf(records: Iterable<OutputRecord>): string {
    const { started, newlines } = this;
    const text = this.textOf(records);
    const ended = this.started ? `${text}\n` : text;
    this.started = started;
    this.newlines = newlines;
    return ended;
  }

  /** A line with the line ends before it. */
  private printed({ command, data }: OutputRecord): string {
    let text = '';
    if (prints(command)) {
      text = (this.started ? '\n'.repeat(Math.max(1, this.newlines)) : '') + lineOf(data, this.codepage);
      this.started ||= text !== '';
      this.newlines = 0;
    }
    const { lines, channel } = paperMotion(command);
    this.newlines = channel > 0 ? 2 : this.newlines + lines;
    return text;
  }
}

/** A new page shows as an empty line, an overprinted line as a line of its own, a control character as a period. */
export function listingText(records: Iterable<OutputRecord>, codepage: Codepage): string {
  return new Transcriber('printer', codepage).lastTextOf(records);
}

export function punchText(records: Iterable<OutputRecord>, codepage: Codepage): string {
  return new Transcriber('punch', codepage).lastTextOf(records);
}
