// The pairs of an alternate key and a pointer that BLDINDEX sorts. When more come than storage holds, the higher half
// is dropped, and picked up by another pass over the base cluster. So no work file is needed.
import { type Area, copyBytes, type Macros } from '../../../src/api/index.js';

const FIRST_BYTES = 64 * 1024;
const MOST_BYTES = 64 * 2 ** 20;
/** The area grows by doubling, and is copied when half of it is dropped. */
const SHARE_OF_GETVIS = 0.3;

export class IndexPairs {
  /** Whether this pass has dropped pairs. */
  partial = false;
  private area: Area;
  private count = 0;
  private readonly limitBytes: number;
  /** This pass takes the pairs above `floor`, up to `ceiling`. */
  private floor: Buffer | undefined;
  private ceiling: Buffer | undefined;

  constructor(
    private readonly vse: Macros,
    private readonly pairBytes: number,
  ) {
    this.limitBytes = Math.min(MOST_BYTES, vse.storage.free.any * SHARE_OF_GETVIS);
    this.area = vse.storage.require(FIRST_BYTES);
  }

  add(pair: Buffer): void {
    if (this.floor && pair.compare(this.floor) <= 0) return;
    if ((this.count + 1) * this.pairBytes > this.area.bytes.length) this.makeRoom();
    if (this.ceiling && pair.compare(this.ceiling) > 0) return;
    copyBytes(pair, 0, this.area.bytes, this.count++ * this.pairBytes, this.pairBytes);
  }

  /** The pairs of this pass in ascending order, as views. */
  *sorted(): Generator<Buffer> {
    const { pairBytes } = this;
    const { bytes } = this.area;
    const offsets = Array.from({ length: this.count }, (_, index) => index * pairBytes);
    offsets.sort((a, b) => {
      let index = 0;
      while (index < pairBytes - 1 && bytes[a + index] === bytes[b + index]) index++;
      return bytes[a + index] - bytes[b + index];
    });
    for (const offset of offsets) yield bytes.subarray(offset, offset + pairBytes);
  }

  nextPass(): void {
    this.floor = this.ceiling;
    this.ceiling = undefined;
    this.count = 0;
    this.partial = false;
  }

  free(): void {
    this.vse.storage.freevis(this.area);
  }

  private makeRoom(): void {
    const { length } = this.area.bytes;
    const growing = 2 * length <= this.limitBytes;
    const area = this.vse.storage.require(growing ? 2 * length : length);
    if (growing) {
      this.area.bytes.copy(area.bytes);
    } else {
      let kept = 0;
      for (const pair of this.sorted()) {
        pair.copy(area.bytes, kept * this.pairBytes);
        if (++kept < this.count / 2) continue;
        this.ceiling = Buffer.from(pair);
        this.count = kept;
        this.partial = true;
        break;
      }
    }
    this.free();
    this.area = area;
  }
}
