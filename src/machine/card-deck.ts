// A deck whose cards are made when they are asked for. A million cards as objects would take many times their bytes.

/** What a deck has in common with an array. */
export interface Indexed<Item> {
  readonly length: number;
  /** Nothing past the end. The index is never negative. */
  at(index: number): Item | undefined;
}

export class CardDeck implements Indexed<Buffer> {
  /** `make` is asked mostly for one card after the other. */
  constructor(
    readonly length: number,
    private readonly make: (index: number) => Buffer,
  ) {}

  /** The whole records of this length that the bytes hold. */
  static ofRecords(bytes: Buffer, recordBytes: number): CardDeck {
    const make = (index: number): Buffer => bytes.subarray(index * recordBytes, (index + 1) * recordBytes);
    return new CardDeck(Math.floor(bytes.length / recordBytes), make);
  }

  at(index: number): Buffer | undefined {
    return index < this.length ? this.make(index) : undefined;
  }

  /** The deck without its first cards. */
  slice(first = 0): CardDeck {
    return new CardDeck(Math.max(0, this.length - first), (index) => this.make(first + index));
  }

  map<Result>(change: (card: Buffer) => Result): Result[] {
    return Array.from(this, (card) => change(card));
  }

  every(test: (card: Buffer) => boolean): boolean {
    for (const card of this) if (!test(card)) return false;
    return true;
  }

  *[Symbol.iterator](): Iterator<Buffer> {
    for (let index = 0; index < this.length; index++) yield this.make(index);
  }
}
