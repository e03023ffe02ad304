// The data cards of a CATALOG, which are all read before the member is begun. As objects they would take many times their bytes.
import type { CardStack } from './statements.js';

const CARDS_IN_A_BLOCK = 1000;

export class PackedCards implements CardStack<Buffer> {
  private readonly blocks: { readonly bytes: Buffer; readonly lengths: Uint16Array }[] = [];
  private loose: Buffer[] = [];

  push(card: Buffer): void {
    if (this.loose.push(card) < CARDS_IN_A_BLOCK) return;
    this.blocks.push({
      bytes: Buffer.concat(this.loose),
      lengths: Uint16Array.from(this.loose, ({ length }) => length),
    });
    this.loose = [];
  }

  *[Symbol.iterator](): Iterator<Buffer> {
    for (const { bytes, lengths } of this.blocks) {
      let offset = 0;
      for (const length of lengths) yield bytes.subarray(offset, (offset += length));
    }
    yield* this.loose;
  }
}
