// The free parts of a stretch of numbers: addresses, tracks or blocks.
import type { Range } from '../machine/storage.js';

export class FreeRanges {
  /** Ascending, and none touches the next. */
  private readonly free: { address: number; length: number }[] = [];

  constructor(ranges: readonly Range[] = []) {
    for (const range of ranges) if (range.length > 0) this.give(range.address, range.length);
  }

  get ranges(): readonly Range[] {
    return this.free;
  }

  /** Takes the lowest free piece of that length that lies from `low` up to `high`. */
  takeFirst(length: number, low = 0, high = Infinity): number | undefined {
    for (const range of this.free) {
      const address = Math.max(range.address, low);
      if (address + length > Math.min(range.address + range.length, high)) continue;
      if (address > range.address || length === range.length) this.take(address, length);
      else {
        range.address = address + length;
        range.length = range.length - length;
      }
      return address;
    }
    return undefined;
  }

  /** Takes whatever is free of this piece. */
  take(address: number, length: number): void {
    const end = address + length;
    for (let index = this.free.length - 1; index >= 0; index--) {
      const range = this.free[index];
      const rangeEnd = range.address + range.length;
      if (range.address >= end || rangeEnd <= address) continue;
      const rest = [
        { address: range.address, length: address - range.address },
        { address: end, length: rangeEnd - end },
      ];
      this.free.splice(index, 1, ...rest.filter((part) => part.length > 0));
    }
  }

  /** Frees a piece. False, and nothing changes, if some of it is free already. */
  give(address: number, length: number): boolean {
    const index = this.free.findLastIndex((range) => range.address < address + length) + 1;
    const before = index > 0 ? this.free[index - 1] : undefined;
    const after = this.free.at(index);
    if (before && before.address + before.length > address) return false;
    const joinsBefore = before !== undefined && before.address + before.length === address;
    const joined = joinsBefore ? before : { address, length: 0 };
    joined.length += length;
    if (after?.address === address + length) joined.length += this.free.splice(index, 1)[0].length;
    if (!joinsBefore) this.free.splice(index, 0, joined);
    return true;
  }
}
