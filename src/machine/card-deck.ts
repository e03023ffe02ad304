// A deck whose cards are made when they are asked for. A million cards as objects would take many times their bytes.
import type { Codepage } from './codepage.js';
import { LazyList } from './indexed.js';

export class CardDeck extends LazyList<Buffer> {
  /** A deck that was made from text has a shorter way to a card's text than through its bytes. */
  constructor(
    length: number,
    make: (index: number) => Buffer,
    private readonly textOf?: (index: number) => string,
  ) {
    super(length, make);
  }

  /** The whole records of this length that the bytes hold. */
  static ofRecords(bytes: Buffer, recordBytes: number): CardDeck {
    const make = (index: number): Buffer => bytes.subarray(index * recordBytes, (index + 1) * recordBytes);
    return new CardDeck(Math.floor(bytes.length / recordBytes), make);
  }

  override slice(first = 0, end: number = this.length): CardDeck {
    const { length, make } = super.slice(first, end);
    return new CardDeck(length, make);
  }

  /** Without trailing blanks. The code page is the one under which the deck was read. */
  texts(codepage: Codepage): LazyList<string> {
    return new LazyList(this.length, this.textOf ?? ((index) => codepage.decodeTrimmed(this.make(index))));
  }

  map<Result>(change: (card: Buffer) => Result): Result[] {
    return Array.from(this, (card) => change(card));
  }

  every(test: (card: Buffer) => boolean): boolean {
    return this.seek((card) => !test(card)) === this.length;
  }
}
