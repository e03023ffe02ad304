// KEYRANGES: each range of keys has control areas of its own, and a key outside them all is refused.
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { compareKeys } from '../format/keys.js';
import type { OpenCluster } from '../open/cluster.js';

/** 0 for a file without key ranges. */
export function keyRangeOf({ data, attributes: { keyOffset } }: OpenCluster, record: Buffer): number {
  const { keyRanges } = data.entry;
  if (keyRanges.length === 0) return 0;
  const range = keyRanges.findIndex(
    ({ lowKey, highKey }) =>
      compareKeys(record, keyOffset, lowKey) >= 0 && compareKeys(record, keyOffset, highKey) <= 0,
  );
  if (range < 0) throw new RequestFailure(Feedback.noKeyRange, 'THE KEY IS IN NONE OF THE KEY RANGES');
  return range;
}
