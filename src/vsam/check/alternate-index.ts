// Compares an alternate index with its base cluster, in storage that does not grow with them.
//
// Each pair of an alternate key and a pointer is hashed into a bucket: added for the base, taken away for the index.
// Only if a bucket does not come to zero are both read again, to name the pairs that fall into it.
import type { Cluster } from '../catalog/entries.js';
import { AIX_HEADER, decodeAixRecord, RBA_BYTES, rbaPointer } from '../format/aix-record.js';
import { FormatDamage } from '../format/control-interval.js';
import { keyText } from './data-walk.js';
import type { Findings } from './report.js';
import type { RecordVisitor } from './unpack.js';

const BUCKETS = 4096;
const BUCKETS_NAMED = 50;
const FNV = { basis: 0x811c9dc5, prime: 0x01000193 } as const;

function hash(seed: number, bytes: Buffer): number {
  let value = seed;
  for (let index = 0; index < bytes.length; index++) value = Math.imul(value ^ bytes[index], FNV.prime);
  return Math.imul(value ^ (value >>> 15), FNV.prime);
}

export class IndexComparison {
  private readonly sums = new Int32Array(BUCKETS);
  /** In the second reading: the buckets looked into, and how often the base has each pair more than the index. */
  private suspects: ReadonlySet<number> | undefined;
  private readonly surplus = new Map<string, number>();

  constructor(
    private readonly base: Cluster,
    readonly index: Cluster,
  ) {}

  readonly baseRecord: RecordVisitor = (bytes, start, end, rba) => {
    const { alternateKeyOffset, keyLength } = this.index.attributes;
    const prime = this.base.attributes;
    const at = start + alternateKeyOffset;
    const primeAt = start + prime.keyOffset;
    if (at + keyLength > end) return;
    const pointer = this.base.index ? bytes.subarray(primeAt, primeAt + prime.keyLength) : rbaPointer(rba);
    this.count(bytes.subarray(at, at + keyLength), pointer, 1);
  };

  readonly indexRecord: RecordVisitor = (bytes, start, end) => {
    if (end - start < AIX_HEADER.byteLength) throw new FormatDamage('an alternate index record has no header');
    const { key, pointers } = decodeAixRecord(bytes.subarray(start, end));
    if (this.index.attributes.uniqueKey && pointers.length > 1) {
      throw new FormatDamage('a unique key has several pointers');
    }
    for (const pointer of pointers) this.count(key, pointer, -1);
  };

  /** After the first reading. True if the two differ, and must be read again. */
  findSuspects(): boolean {
    const buckets: number[] = [];
    this.sums.forEach((sum, bucket) => sum !== 0 && buckets.length < BUCKETS_NAMED && buckets.push(bucket));
    this.suspects = new Set(buckets);
    return buckets.length > 0;
  }

  /** After the second reading. `lagging`: the index is not bound to agree with its base. */
  report(findings: Findings, lagging: boolean): void {
    const { keyLength } = this.index.attributes;
    const say = (text: string): void => findings[lagging ? 'warning' : 'error']('alternate index', text);
    for (const [pair, surplus] of [...this.surplus].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (surplus === 0) continue;
      const bytes = Buffer.from(pair, 'latin1');
      const key = keyText(bytes.subarray(0, keyLength));
      const pointer = bytes.subarray(keyLength);
      const record =
        this.base.index || pointer.length !== RBA_BYTES ? keyText(pointer) : `AT RBA ${pointer.readUInt32BE()}`;
      if (surplus > 0) say(`KEY ${key} HAS NO POINTER TO BASE RECORD ${record}`);
      else say(`KEY ${key} POINTS TO BASE RECORD ${record}, WHICH IS GONE OR HAS ANOTHER KEY`);
    }
    if (this.suspects?.size === BUCKETS_NAMED) say('THERE MAY BE MORE SUCH DIFFERENCES');
  }

  private count(key: Buffer, pointer: Buffer, sign: 1 | -1): void {
    const value = hash(hash(FNV.basis, key), pointer);
    const bucket = (value >>> 16) % BUCKETS;
    if (!this.suspects) {
      this.sums[bucket] += sign * (value | 1);
    } else if (this.suspects.has(bucket)) {
      const pair = key.toString('latin1') + pointer.toString('latin1');
      this.surplus.set(pair, (this.surplus.get(pair) ?? 0) + sign);
    }
  }
}
