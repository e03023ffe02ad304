// The data formats of sort, sum and comparison fields.
import { copyBytes } from '../../src/api/index.js';

/** Part of a record. `offset` counts from 0, and takes in the four bytes of a variable record's descriptor. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

export interface Field extends Span {
  readonly format: Format;
}

export interface Format {
  readonly name: string;
  readonly longest: number;
  /** How many bytes longer than the field its key is. */
  readonly keyOverhead: number;
  /** Writes bytes that collate, as unsigned bytes, as the field does. */
  toKey(source: Uint8Array, from: number, length: number, key: Uint8Array, to: number): void;
  readonly numeric?: {
    read(source: Uint8Array, from: number, length: number): bigint;
    /** Returns false, and writes nothing, if the value does not fit. */
    write(value: bigint, target: Uint8Array, to: number, length: number): boolean;
  };
}

const PLUS = 0xc;
const MINUS = 0xd;
const ZONE = 0xf;

const isMinus = (sign: number): boolean => sign % 2 === 1 && sign !== ZONE;

function copyKey(source: Uint8Array, from: number, length: number, key: Uint8Array, to: number): void {
  copyBytes(source, from, key, to, length);
}

export function invert(key: Uint8Array, start: number, end: number): void {
  for (let index = start; index < end; index++) key[index] ^= 0xff;
}

function readBinary(source: Uint8Array, from: number, length: number): bigint {
  let value = 0n;
  for (let index = 0; index < length; index++) value = (value << 8n) | BigInt(source[from + index]);
  return value;
}

function writeBinary(value: bigint, target: Uint8Array, to: number, length: number): true {
  for (let index = length - 1, rest = value; index >= 0; index--, rest >>= 8n) {
    target[to + index] = Number(rest & 0xffn);
  }
  return true;
}

/** The digits of the value's magnitude, if it has no more than `count`. */
function digitsOf(value: bigint, count: number): number[] | undefined {
  const digits = String(value < 0n ? -value : value).padStart(count, '0');
  return digits.length > count ? undefined : Array.from(digits, Number);
}

const characters: Format = { name: 'CH', longest: 4092, keyOverhead: 0, toKey: copyKey };

const binary: Format = {
  ...characters,
  name: 'BI',
  numeric: {
    read: readBinary,
    write: (value, target, to, length) =>
      BigInt.asUintN(8 * length, value) === value && writeBinary(value, target, to, length),
  },
};

const fixedPoint: Format = {
  name: 'FI',
  longest: 256,
  keyOverhead: 0,
  toKey(source, from, length, key, to) {
    copyKey(source, from, length, key, to);
    key[to] ^= 0x80;
  },
  numeric: {
    read: (source, from, length) => BigInt.asIntN(8 * length, readBinary(source, from, length)),
    write: (value, target, to, length) =>
      BigInt.asIntN(8 * length, value) === value && writeBinary(value, target, to, length),
  },
};

/** A decimal key is a byte of 1 and the digits, or for a value below zero the complement of that. */
function signKey(key: Uint8Array, to: number, length: number, negative: boolean): void {
  key[to] = negative ? 0 : 1;
  if (negative) invert(key, to + 1, to + 1 + length);
}

const packed: Format = {
  name: 'PD',
  longest: 32,
  keyOverhead: 1,
  toKey(source, from, length, key, to) {
    const last = source[from + length - 1];
    let digits = (key[to + length] = last & 0xf0);
    for (let index = 0; index < length - 1; index++) digits |= key[to + 1 + index] = source[from + index];
    signKey(key, to, length, digits !== 0 && isMinus(last & 0x0f));
  },
  numeric: {
    read(source, from, length) {
      let value = 0n;
      const end = from + length - 1;
      for (let at = from; at < end; at++) value = value * 100n + BigInt(10 * (source[at] >> 4) + (source[at] & 0x0f));
      value = value * 10n + BigInt(source[end] >> 4);
      return isMinus(source[end] & 0x0f) ? -value : value;
    },
    write(value, target, to, length) {
      const nibbles = digitsOf(value, 2 * length - 1)?.concat(value < 0n ? MINUS : PLUS);
      if (!nibbles) return false;
      for (let index = 0; index < length; index++) {
        target[to + index] = (nibbles[2 * index] << 4) | nibbles[2 * index + 1];
      }
      return true;
    },
  },
};

const zoned: Format = {
  name: 'ZD',
  longest: 32,
  keyOverhead: 1,
  toKey(source, from, length, key, to) {
    let digits = 0;
    for (let index = 0; index < length; index++) digits |= key[to + 1 + index] = source[from + index] & 0x0f;
    signKey(key, to, length, digits !== 0 && isMinus(source[from + length - 1] >> 4));
  },
  numeric: {
    read(source, from, length) {
      let value = 0n;
      for (let index = 0; index < length; index++) value = value * 10n + BigInt(source[from + index] & 0x0f);
      return isMinus(source[from + length - 1] >> 4) ? -value : value;
    },
    write(value, target, to, length) {
      const digits = digitsOf(value, length);
      digits?.forEach((digit, index) => {
        target[to + index] = ((index === length - 1 && value < 0n ? MINUS : ZONE) << 4) | digit;
      });
      return digits !== undefined;
    },
  },
};

export const FORMATS: readonly Format[] = [characters, binary, fixedPoint, packed, zoned];

/** Where the last of the spans ends. */
export function reachOf(spans: readonly Span[]): number {
  return Math.max(0, ...spans.map(({ offset, length }) => offset + length));
}
