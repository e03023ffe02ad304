// A stable sort of equally long keys that lie at a fixed stride in one buffer.
//
// Business keys use few of the 256 values of a byte. So the leading bytes are packed into one 32-bit code, each
// taking only as much room as its range of values needs, and the codes are sorted by counting. Keys with equal
// codes are then sorted in the same way by the bytes that follow.
import { compareKeys } from './keys.js';

/** The bytes of work space that each key needs. */
export const WORK_BYTES_PER_KEY = 16;
const FEW_KEYS = 12;
const WIDEST_DIGIT_BITS = 11;
const BYTES_SURVEYED = 16;
const CODES = 2 ** 32;

export class RadixSort {
  /** The numbers of the keys, from 0; in sequence once `sort` has run. */
  readonly order: Uint32Array;
  /** Free for other use once `sort` has run. */
  readonly spareOrder: Uint32Array;
  readonly spareCodes: Uint32Array;
  private readonly codes: Uint32Array;
  private readonly counts = new Uint32Array(1 << WIDEST_DIGIT_BITS);
  private readonly lowest = new Uint8Array(BYTES_SURVEYED);
  private readonly highest = new Uint8Array(BYTES_SURVEYED);
  /** Triples of first key, end and depth: the groups that are equal so far. */
  private readonly groups: number[] = [];

  /** `work` has four words for each key. */
  constructor(
    private readonly keys: Uint8Array,
    private readonly stride: number,
    private readonly keyBytes: number,
    work: Uint32Array,
  ) {
    const count = work.length / 4;
    const part = (index: number): Uint32Array => work.subarray(index * count, (index + 1) * count);
    [this.order, this.codes, this.spareOrder, this.spareCodes] = [part(0), part(1), part(2), part(3)];
  }

  sort(): void {
    const { order, groups } = this;
    for (let index = 0; index < order.length; index++) order[index] = index;
    this.schedule(0, order.length, 0);
    while (groups.length > 0) {
      const top = groups.length - 3;
      const start = groups[top];
      const end = groups[top + 1];
      const depth = groups[top + 2];
      groups.length = top;
      this.sortGroup(start, end, depth);
    }
  }

  private schedule(start: number, end: number, depth: number): void {
    if (end - start > FEW_KEYS) this.groups.push(start, end, depth);
    else this.sortByInsertion(start, end, depth);
  }

  private sortGroup(start: number, end: number, depth: number): void {
    const { lowest, highest, codes } = this;
    const surveyed = Math.min(BYTES_SURVEYED, this.keyBytes - depth);
    this.survey(start, end, depth, surveyed);
    let width = 0;
    let range = 1;
    while (width < surveyed && range * (highest[width] - lowest[width] + 1) <= CODES) {
      range *= highest[width] - lowest[width++] + 1;
    }
    this.encode(start, end, depth, width);
    this.sortByCode(start, end, 32 - Math.clz32(range - 1));
    if (depth + width === this.keyBytes) return;
    for (let first = start, next = start + 1; next <= end; next++) {
      if (next < end && codes[next] === codes[first]) continue;
      if (next - first > 1) this.schedule(first, next, depth + width);
      first = next;
    }
  }

  /** Finds the range of values of each of the next bytes. */
  private survey(start: number, end: number, depth: number, width: number): void {
    const { keys, stride, order, lowest, highest } = this;
    lowest.fill(0xff);
    highest.fill(0);
    for (let index = start; index < end; index++) {
      const at = order[index] * stride + depth;
      for (let column = 0; column < width; column++) {
        const byte = keys[at + column];
        if (byte < lowest[column]) lowest[column] = byte;
        if (byte > highest[column]) highest[column] = byte;
      }
    }
  }

  private encode(start: number, end: number, depth: number, width: number): void {
    const { keys, stride, order, codes, lowest, highest } = this;
    for (let index = start; index < end; index++) {
      const at = order[index] * stride + depth;
      let code = 0;
      for (let column = 0; column < width; column++) {
        code = (Math.imul(code, highest[column] - lowest[column] + 1) + keys[at + column] - lowest[column]) | 0;
      }
      codes[index] = code;
    }
  }

  private sortByCode(start: number, end: number, bits: number): void {
    // A table of counts much larger than the group would cost more to clear than the group does to move.
    const passes = Math.ceil(bits / Math.min(WIDEST_DIGIT_BITS, 33 - Math.clz32(end - start)));
    const digitBits = Math.ceil(bits / passes);
    let from = { codes: this.codes, order: this.order };
    let to = { codes: this.spareCodes, order: this.spareOrder };
    for (let pass = 0; pass < passes; pass++, [from, to] = [to, from]) {
      distribute(from, to, start, end, pass * digitBits, this.counts.subarray(0, 1 << digitBits));
    }
    if (passes % 2 === 0) return;
    to.codes.set(from.codes.subarray(start, end), start);
    to.order.set(from.order.subarray(start, end), start);
  }

  private sortByInsertion(start: number, end: number, depth: number): void {
    const { keys, stride, order } = this;
    const rest = this.keyBytes - depth;
    for (let next = start + 1; next < end; next++) {
      const moving = order[next];
      let place = next;
      while (
        place > start &&
        compareKeys(keys, order[place - 1] * stride + depth, keys, moving * stride + depth, rest) > 0
      ) {
        order[place] = order[--place];
      }
      order[place] = moving;
    }
  }
}

interface Columns {
  readonly codes: Uint32Array;
  readonly order: Uint32Array;
}

/** One pass of a counting sort, on the digit that starts at bit `shift`. */
function distribute(from: Columns, to: Columns, start: number, end: number, shift: number, counts: Uint32Array): void {
  const { codes, order } = from;
  const { codes: newCodes, order: newOrder } = to;
  const mask = counts.length - 1;
  counts.fill(0);
  for (let index = start; index < end; index++) counts[(codes[index] >>> shift) & mask]++;
  for (let digit = 0, place = start; digit <= mask; digit++) {
    const count = counts[digit];
    counts[digit] = place;
    place += count;
  }
  for (let index = start; index < end; index++) {
    const place = counts[(codes[index] >>> shift) & mask]++;
    newCodes[place] = codes[index];
    newOrder[place] = order[index];
  }
}
