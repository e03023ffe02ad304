// Declares a control block or disk record once, as named fields with offsets. Numbers are big-endian.
import { NAMES } from './codepage.js';

export interface Field<Value> {
  readonly offset: number;
  readonly length: number;
  /** `base` is where the block starts within `bytes`. */
  get(bytes: Buffer, base?: number): Value;
  set(bytes: Buffer, value: Value, base?: number): void;
}

type Fields = Record<string, Field<unknown>>;
type Values<Declared> = { [Name in keyof Declared]: Declared[Name] extends Field<infer Value> ? Value : never };

export type Layout<Declared> = Declared & {
  readonly byteLength: number;
  read(bytes: Buffer, base?: number): Values<Declared>;
  /** Sets the given fields and leaves the others. */
  write(bytes: Buffer, values: Partial<Values<Declared>>, base?: number): void;
  /** A new block, zero but for the given fields. */
  build(values: Partial<Values<Declared>>): Buffer;
};

export function layout<Declared extends Fields>(byteLength: number, fields: Declared): Layout<Declared> {
  const named = Object.entries(fields).map(([name, field]) => ({ name, field }));
  const write = (bytes: Buffer, values: Partial<Values<Declared>>, base = 0): void => {
    for (const { name, field } of named) {
      const value = values[name];
      if (value !== undefined) field.set(bytes, value, base);
    }
  };
  const read = (bytes: Buffer, base = 0): Values<Declared> => {
    const values: Record<string, unknown> = {};
    for (const { name, field } of named) values[name] = field.get(bytes, base);
    return values as Values<Declared>;
  };
  const build = (values: Partial<Values<Declared>>): Buffer => {
    const bytes = Buffer.allocUnsafe(byteLength).fill(0);
    write(bytes, values);
    return bytes;
  };
  return { ...fields, byteLength, read, write, build };
}

export function u8(offset: number): Field<number> {
  return {
    offset,
    length: 1,
    get: (bytes, base = 0) => bytes[base + offset],
    set: (bytes, value, base = 0) => void (bytes[base + offset] = value),
  };
}

export function u16(offset: number): Field<number> {
  return {
    offset,
    length: 2,
    get: (bytes, base = 0) => (bytes[base + offset] << 8) | bytes[base + offset + 1],
    set: (bytes, value, base = 0) => {
      bytes[base + offset] = value >>> 8;
      bytes[base + offset + 1] = value;
    },
  };
}

export function u24(offset: number): Field<number> {
  return {
    offset,
    length: 3,
    get: (bytes, base = 0) => (bytes[base + offset] << 16) | (bytes[base + offset + 1] << 8) | bytes[base + offset + 2],
    set: (bytes, value, base = 0) => {
      bytes[base + offset] = value >>> 16;
      bytes[base + offset + 1] = value >>> 8;
      bytes[base + offset + 2] = value;
    },
  };
}

export function u32(offset: number): Field<number> {
  return {
    offset,
    length: 4,
    get: (bytes, base = 0) => {
      const at = base + offset;
      return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;
    },
    set: (bytes, value, base = 0) => {
      const at = base + offset;
      bytes[at] = value >>> 24;
      bytes[at + 1] = value >>> 16;
      bytes[at + 2] = value >>> 8;
      bytes[at + 3] = value;
    },
  };
}

/** An unsigned number of one to six bytes. */
export function unsigned(offset: number, length: number): Field<number> {
  return {
    offset,
    length,
    get: (bytes, base = 0) => bytes.readUIntBE(base + offset, length),
    set: (bytes, value, base = 0) => void bytes.writeUIntBE(value, base + offset, length),
  };
}

/** For host file formats, which are not big-endian. */
export function littleEndian(offset: number, length: number): Field<number> {
  return {
    offset,
    length,
    get: (bytes, base = 0) => bytes.readUIntLE(base + offset, length),
    set: (bytes, value, base = 0) => void bytes.writeUIntLE(value, base + offset, length),
  };
}

export function flag(offset: number, mask: number): Field<boolean> {
  return {
    offset,
    length: 1,
    get: (bytes, base = 0) => (bytes[base + offset] & mask) !== 0,
    set: (bytes, value, base = 0) => {
      bytes[base + offset] = value ? bytes[base + offset] | mask : bytes[base + offset] & ~mask;
    },
  };
}

/** An EBCDIC name, padded with blanks. */
export function chars(offset: number, length: number): Field<string> {
  return {
    offset,
    length,
    get: (bytes, base = 0) => NAMES.decodeTrimmed(bytes, base + offset, base + offset + length),
    set: (bytes, value, base = 0) => NAMES.encodeInto(value, bytes, base + offset, length),
  };
}

/** Bytes as they are. `get` gives a view, not a copy. */
export function raw(offset: number, length: number): Field<Buffer> {
  return {
    offset,
    length,
    get: (bytes, base = 0) => bytes.subarray(base + offset, base + offset + length),
    set: (bytes, value, base = 0) => void value.copy(bytes, base + offset, 0, length),
  };
}
