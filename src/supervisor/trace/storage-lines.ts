// Storage as dumps and traces print it: 32 bytes a line, in hex and as characters.
import type { Codepage } from '../../machine/codepage.js';
import { hex, hexWords } from '../../machine/digits.js';
import type { Area } from '../../machine/storage.js';

const LINE_BYTES = 32;
const HEX_COLUMNS = 71;

/** The areas are in address order. A run of equal lines is printed once. */
export function* storageLines(areas: Iterable<Area>, codepage: Codepage): Generator<string> {
  let last: Buffer | undefined;
  let next = -1;
  let repeatedFrom = -1;
  const repetition = (): string[] =>
    repeatedFrom < next && last ? [`${hex(repeatedFrom, 8)} TO ${hex(next - 1, 8)} SAME AS THE LINE ABOVE`] : [];
  for (const { address, bytes } of areas) {
    for (let at = 0; at < bytes.length; at += LINE_BYTES) {
      const line = bytes.subarray(at, at + LINE_BYTES);
      if (address + at !== next || !last?.equals(line)) {
        yield* repetition();
        yield `${hex(address + at, 8)} ${hexWords(line).padEnd(HEX_COLUMNS)}  *${codepage.printable(line)}*`;
        last = Buffer.from(line);
        repeatedFrom = address + at + line.length;
      }
      next = address + at + line.length;
    }
  }
  yield* repetition();
}
