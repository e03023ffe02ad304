// Ways to damage sound input: as a person mistypes it, and as a bad copy or a bad disk spoils it.
import type { Chance } from '../../support/chance.js';

const NUMBERS = '0 1 2 255 256 4095 32767 32768 65535 65536 16777216 2147483648 4294967296 99999999999999999999 -1 1.5';
const WORDS = ['', '*', '=', "''", "X''", "X'F'", '()', '((((((((', '&', '&X', '%%', '..', 'constructor', '__proto__'];
const MARKS = [...'()\',=*.:/-+&$#@ ¬é\\"[{|'];
const TOKEN = /[A-Za-z@#$][\w@#$]*|\d+|'[^']*'|\S/g;

function damagedLine(line: string, whole: string, chance: Chance): string {
  const tokens = [...line.matchAll(TOKEN)];
  const numbers = tokens.filter(([text]) => /^\d/.test(text));
  const byNumber = numbers.length > 0 && chance.oneIn(2);
  const token = chance.pick(byNumber ? numbers : tokens);
  if (!token) return chance.pick(MARKS);
  const [before, text, after] = [line.slice(0, token.index), token[0], line.slice(token.index + token[0].length)];
  if (byNumber) return before + chance.pick(NUMBERS.split(' ')) + after;
  const ways = [
    () => before + chance.pick(WORDS) + after,
    () => before + chance.pick(whole.match(TOKEN)!) + after,
    () => before + chance.pick(whole.match(TOKEN)!) + after,
    () => before + chance.pick(MARKS) + text + after,
    () => before + text.repeat(chance.between(2, 12)) + after,
    () => before + after,
    () => before + after.replace(/^[=(][^ ,)]*\)?/, ''),
    () => before + text,
    () => `${(before + text).padEnd(71)}X`,
  ];
  return chance.pick(ways)();
}

/** Mostly one change, so that the input gets far before it is found wrong. */
export function damagedText(text: string, chance: Chance, columns = 80): string {
  const lines = text.split('\n');
  for (let changes = chance.pick([1, 1, 1, 2, 4]); changes > 0; changes--) {
    const at = chance.below(lines.length);
    if (lines.length > 1 && chance.oneIn(6)) {
      lines.splice(at, chance.below(2), ...chance.times(0, 1, () => chance.pick(lines)));
    } else lines[at] = damagedLine(lines[at], text, chance).slice(0, columns);
  }
  return lines.join('\n');
}

/** Changes a few bytes in place. Headers lie first and trailers last, and zeros are mostly filling. */
export function spoil(bytes: Buffer, chance: Chance): void {
  for (let changes = chance.pick([1, 1, 2, 8]); changes > 0 && bytes.length > 0; changes--) {
    const near = chance.below(Math.min(bytes.length, chance.pick([8, 32, 128])));
    const anywhere = chance.times(8, 8, () => chance.below(bytes.length));
    const at = chance.pick([near, near, bytes.length - 1 - near, anywhere.find((each) => bytes[each]) ?? near]);
    const value = chance.pick([0, 0xff, 0x7f, chance.below(256), bytes[at] ^ (1 << chance.below(8))]);
    bytes.fill(value, at, Math.min(bytes.length, at + chance.pick([1, 1, 2, 4])));
  }
}

export function damagedBytes(sound: Buffer, chance: Chance): Buffer {
  const bytes = Buffer.from(sound);
  if (chance.oneIn(6)) return bytes.subarray(0, chance.below(bytes.length));
  spoil(chance.oneIn(2) ? bytes : bytes.subarray(chance.below(bytes.length)), chance);
  return bytes;
}
