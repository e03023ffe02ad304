// EBCDIC code pages. Cards, print lines and console text use the page that the user chose.
// Names in control blocks and on disk always use NAMES, so that a volume reads the same under every page.
import { HostError } from './errors.js';

/** The Latin-1 value of each byte of code page 037. */
const PAGE_037 =
  '000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f80818283840a171b88898a8b8c050607' +
  '909116939495960498999a9b14159e1a20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac' +
  '2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22d8616263646566676869abbbf0fdfeb1' +
  'b06a6b6c6d6e6f707172aabae6b8c6a4b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7' +
  '7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff5cf7535455565758595ab2d4d6d2d3d5' +
  '30313233343536373839b3dbdcd9da9f';
const GERMAN = '43{ 4aÄ 4f! 59~ 5aÜ 5f^ 63[ 6aö 7c§ a1ß b0¢ b5@ ba¬ bb| c0ä cc¦ d0ü dc} e0Ö ec\\ fc]';
const INTERNATIONAL = '4a[ 4f! 5a] 5f^ b0¢ ba¬ bb|';

/** Where each page differs from 037: the byte in hex, then its character. */
const DIFFERENCES: Readonly<Record<string, string>> = {
  '037': '',
  '273': GERMAN,
  '500': INTERNATIONAL,
  '1047': '5f^ ad[ b0¬ baÝ bb¨ bd]',
  '1140': '9f€',
  '1141': `${GERMAN} 9f€`,
  '1142': '47} 4a# 4f! 5a€ 5bÅ 5f^ 67$ 6aø 70¦ 7bÆ 7cØ 80@ 9c{ 9e[ 9f] a1ü b0¢ ba¬ bb| c0æ d0å dc~',
  '1143':
    '43{ 47} 4a§ 4f! 51` 5a€ 5bÅ 5f^ 63# 67$ 6aö 71\\ 79é 7bÄ 7cÖ 9f] a1ü b0¢ b5[ ba¬ bb| c0ä cc¦ d0å dc~ e0É ec@',
  '1144': '44{ 48\\ 4a° 4f! 51] 54} 58~ 5aé 5f^ 6aò 79ù 7b£ 7c§ 90[ 9f€ a1ì b0¢ b1# b5@ ba¬ bb| c0à cd¦ d0è dd` e0ç',
  '1145': '49¦ 4a[ 5a] 69# 6añ 7bÑ 9f€ a1¨ b0¢ ba^ bb! bd~',
  '1146': '4a$ 5b£ 9f€ a1¯ b0¢ b1[ ba^ bc~',
  '1147': '44@ 48\\ 4a° 4f! 51{ 54} 5a§ 5f^ 6aù 79µ 7b£ 7cà 90[ 9f€ a0` a1¨ b0¢ b1# b5] ba¬ bb| bd~ c0é d0è dd¦ e0ç',
  '1148': `${INTERNATIONAL} 9f€`,
  '1149': '4aÞ 4f! 5aÆ 5fÖ 79ð 7cÐ 8c` 8e{ 9c} 9e] 9f€ a1ö ac@ ae[ b0¢ ba¬ bb| be\\ c0þ cc~ d0æ e0´ ec^',
};

export const BLANK = 0x40;
const SUBSTITUTE = 0x3f;
const PERIOD = 0x2e;
const HIGHEST_CHARACTER = '€'.charCodeAt(0);

export class Codepage {
  private static readonly built = new Map<string, Codepage>();
  private readonly characters = Uint16Array.from(Buffer.from(PAGE_037, 'hex'));
  private readonly printables: Uint16Array;
  private readonly bytes = new Int16Array(HIGHEST_CHARACTER + 1).fill(-1);

  private constructor(readonly name: string) {
    for (const entry of DIFFERENCES[name].split(' ').filter(Boolean)) {
      this.characters[parseInt(entry.slice(0, 2), 16)] = entry.charCodeAt(2);
    }
    this.characters.forEach((character, byte) => (this.bytes[character] = byte));
    this.printables = this.characters.map((character, byte) => (byte < BLANK || byte === 0xff ? PERIOD : character));
  }

  static named(name = '1047'): Codepage {
    const key = name.replace(/^0+/, '').padStart(3, '0');
    if (!Object.hasOwn(DIFFERENCES, key)) {
      throw new HostError(`code page ${name} is not supported; choose one of ${Object.keys(DIFFERENCES).join(', ')}`);
    }
    const page = Codepage.built.get(key) ?? new Codepage(key);
    Codepage.built.set(key, page);
    return page;
  }

  /** The index of the first character that this page lacks, or -1. */
  findMissing(text: string): number {
    for (let index = 0; index < text.length; index++) if (!(this.bytes[text.charCodeAt(index)] >= 0)) return index;
    return -1;
  }

  /** Pads with blanks or cuts to `length`. A character that the page lacks becomes X'3F'. */
  encode(text: string, length: number = text.length): Buffer {
    const target = Buffer.allocUnsafe(length);
    this.encodeInto(text, target, 0, length);
    return target;
  }

  encodeInto(text: string, target: Uint8Array, offset: number, length: number): void {
    const count = Math.min(text.length, length);
    for (let index = 0; index < count; index++) {
      const byte = this.bytes[text.charCodeAt(index)];
      target[offset + index] = byte >= 0 ? byte : SUBSTITUTE;
    }
    for (let index = count; index < length; index++) target[offset + index] = BLANK;
  }

  decode(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
    return translate(this.characters, bytes, start, end);
  }

  /** Like `decode`, without the trailing blanks. */
  decodeTrimmed(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
    return this.decode(bytes, start, trimmedEnd(bytes, start, end));
  }

  /** Like `decode`, with a period for each control character. */
  printable(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
    return translate(this.printables, bytes, start, end);
  }
}

/** Where the bytes end once trailing blanks are left off. */
export function trimmedEnd(bytes: Uint8Array, start = 0, end: number = bytes.length): number {
  let last = Math.min(end, bytes.length);
  while (last > start && bytes[last - 1] === BLANK) last--;
  return last;
}

function translate(table: Uint16Array, bytes: Uint8Array, start: number, end: number): string {
  const length = Math.max(0, Math.min(end, bytes.length) - start);
  const piece = 4096;
  let text = '';
  for (let done = 0; done < length; done += piece) {
    const codes = new Array<number>(Math.min(piece, length - done));
    for (let index = 0; index < codes.length; index++) codes[index] = table[bytes[start + done + index]];
    text += String.fromCharCode.apply(null, codes);
  }
  return text;
}

export const NAMES: Codepage = Codepage.named('1047');
