// An area from which smaller ones are cut: extents from what GETVIS gave, and GETMAINs from an extent.
import { FreeRanges } from '../../../src/api/free-ranges.js';
import type { Area } from '../../../src/api/index.js';

const GRAIN_BYTES = 16;

export const roundUp = (bytes: number, unit: number): number => Math.ceil(bytes / unit) * unit;

export class Span {
  usedBytes = 0;
  private readonly free: FreeRanges;

  constructor(
    readonly whole: Area,
    readonly parent?: Span,
  ) {
    this.free = new FreeRanges([{ address: whole.address, length: whole.bytes.length }]);
  }

  get bytes(): number {
    return this.whole.bytes.length;
  }

  cut(bytes: number): Area | undefined {
    const taken = roundUp(bytes, GRAIN_BYTES);
    const address = this.free.takeFirst(taken);
    if (address === undefined) return undefined;
    this.usedBytes += taken;
    const offset = address - this.whole.address;
    return { address, bytes: this.whole.bytes.subarray(offset, offset + bytes) };
  }

  giveBack({ address, bytes }: Area): void {
    const taken = roundUp(bytes.length, GRAIN_BYTES);
    this.free.give(address, taken);
    this.usedBytes -= taken;
  }
}
