// Keys, which collate as unsigned bytes.

export const HIGHEST_BYTE = 0xff;
/** A VRDS record lies behind its number, which is its key. */
export const RECORD_NUMBER_BYTES = 4;

export function recordNumberKey(rrn: number): Buffer {
  const key = Buffer.allocUnsafe(RECORD_NUMBER_BYTES);
  key.writeUInt32BE(rrn);
  return key;
}

/** Compares the key at `offset` in `bytes` with the first `length` bytes of `key`. */
export function compareKeys(bytes: Buffer, offset: number, key: Buffer, length: number = key.length): number {
  const at = firstDifference(bytes, offset, key, 0, length);
  return at === length ? 0 : bytes[offset + at] - key[at];
}

/** Where the key at `offset` first differs from `key`, looking from byte `from` on; `length` if it does not. */
export function firstDifference(bytes: Buffer, offset: number, key: Buffer, from: number, length: number): number {
  let at = from;
  // Each turn of a loop costs V8 more than comparing a byte, so a turn compares up to four.
  for (; at + 4 <= length; at += 4) {
    if (bytes[offset + at] !== key[at]) return at;
    if (bytes[offset + at + 1] !== key[at + 1]) return at + 1;
    if (bytes[offset + at + 2] !== key[at + 2]) return at + 2;
    if (bytes[offset + at + 3] !== key[at + 3]) return at + 3;
  }
  while (at < length && bytes[offset + at] === key[at]) at++;
  return at;
}

export const highestKey = (keyLength: number): Buffer => Buffer.allocUnsafe(keyLength).fill(HIGHEST_BYTE);

/** Rear compression: the key that parts `high`, the last of one CI, from `low`, the first of the next. */
export function separatorKey(high: Buffer, low: Buffer): Buffer {
  const key = highestKey(high.length);
  for (let at = 0; at < high.length; at++) {
    key[at] = high[at];
    if (high[at] !== low[at]) break;
  }
  return key;
}

/** Turns a key into the next higher one. False if there is none. */
export function incrementKey(key: Buffer): boolean {
  for (let at = key.length - 1; at >= 0; at--) if (key[at]++ !== HIGHEST_BYTE) return true;
  return false;
}
