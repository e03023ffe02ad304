import { expect, test } from 'vitest';
import { NAMES } from '../../src/machine/codepage.js';
import { Packer, Paper, wholeText } from '../../src/system/output-text.js';

const WRITE_AND_SPACE_2 = 0x11;

test('output that is packed reads as it was printed, across its pieces and while it grows', () => {
  const packer = new Packer(NAMES);
  packer.pack(' '.repeat(2 ** 24));
  const paper = new Paper('LST', packer);
  const lines = Array.from({ length: 2500 }, (_, index) => `LINE ${index} COSTS 5¢`);
  for (const [index, line] of lines.entries()) {
    paper.add({ command: WRITE_AND_SPACE_2, data: NAMES.encode(line, 120) });
    if (index % 999 === 0) expect(wholeText(paper.pieces)).toBe(`${lines.slice(0, index + 1).join('\n\n')}\n`);
  }
  expect(paper.pieces.every((piece) => Buffer.isBuffer(piece))).toBe(true);
  expect(wholeText(paper.pieces)).toBe(`${lines.join('\n\n')}\n`);
});
