// Keys, which collate as unsigned bytes.

export const HIGHEST_BYTE = 0xff;
/** A VRDS record lies behind its number, which is its key. */
export const RECORD_NUMBER_BYTES = 4;

/** Compares the key at `offset` in `bytes` with the first `length` bytes of `key`. */
export function compareKeys(bytes: Buffer, offset: number, key: Buffer, length: number = key.length): number {
  for (let at = 0; at < length; at++) {
    const difference = bytes[offset + at] - key[at];
    if (difference !== 0) return difference;
  }
  return 0;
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
