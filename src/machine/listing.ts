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

/** A joined string is flat. One that is added up keeps its pieces, which take several times the memory. */
function joined(lines: Iterable<string>): string {
  const parts: string[] = [];
  const waiting: string[] = [];
  for (const line of lines) if (waiting.push(line) === LINES_JOINED_AT_ONCE) parts.push(waiting.splice(0).join(''));
  return [...parts, ...waiting].join('');
}

/** Each line with the line ends before it, and a last line end. */
function* printedLines(records: Iterable<OutputRecord>, codepage: Codepage): Generator<string> {
  let started = false;
  let newlines = 0;
  for (const { command, data } of records) {
    if (prints(command)) {
      const piece: string = (started ? '\n'.repeat(Math.max(1, newlines)) : '') + lineOf(data, codepage);
      started ||= piece !== '';
      newlines = 0;
      yield piece;
    }
    const { lines, channel } = paperMotion(command);
    newlines = channel > 0 ? 2 : newlines + lines;
  }
  if (started) yield '\n';
}

function* punchedLines(records: Iterable<OutputRecord>, codepage: Codepage): Generator<string> {
  for (const { data } of records) yield `${lineOf(data, codepage)}\n`;
}

/** A new page shows as an empty line, an overprinted line as a line of its own, a control character as a period. */
export function listingText(records: Iterable<OutputRecord>, codepage: Codepage): string {
  return joined(printedLines(records, codepage));
}

export function punchText(records: Iterable<OutputRecord>, codepage: Codepage): string {
  return joined(punchedLines(records, codepage));
}
