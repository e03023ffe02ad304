// Lists whose items are made when they are asked for, because there may be millions.

/** What such a list has in common with an array. */
export interface Indexed<Item> {
  readonly length: number;
  /** Nothing past the end. The index is never negative. */
  at(index: number): Item | undefined;
}

/** A longer list would be costly as an array. */
const LONGEST_COPY = 50_000;

export class LazyList<Item> implements Indexed<Item> {
  /** `make` is asked mostly for one item after the other. */
  constructor(
    readonly length: number,
    readonly make: (index: number) => Item,
  ) {}

  at(index: number): Item | undefined {
    return index < this.length ? this.make(index) : undefined;
  }

  slice(first = 0, end: number = this.length): LazyList<Item> {
    return new LazyList(Math.max(0, Math.min(end, this.length) - first), (index) => this.make(first + index));
  }

  /** The first index from `from` on whose item passes the test, or else the length. */
  seek(test: (item: Item) => boolean, from = 0): number {
    let index = from;
    while (index < this.length && !test(this.make(index))) index++;
    return index;
  }

  /** For code that takes an array and only reads it. A long list still makes its items one by one, as do its slices. */
  asArray(): readonly Item[] {
    if (this.length <= LONGEST_COPY) return Array.from(this);
    const indexOf = (key: string | symbol): number | undefined => {
      const index = typeof key === 'string' ? Number(key) : NaN;
      return index >= 0 && index < this.length ? index : undefined;
    };
    const fromStart = (index: number): number => (index < 0 ? Math.max(0, this.length + index) : index);
    const slice = (first = 0, end = this.length): readonly Item[] =>
      this.slice(fromStart(first), fromStart(end)).asArray();
    return new Proxy<Item[]>([], {
      has: (array, key) => indexOf(key) !== undefined || key in array,
      get: (array, key): unknown => {
        if (key === 'length') return this.length;
        if (key === 'slice') return slice;
        const index = indexOf(key);
        return index === undefined ? Reflect.get(array, key) : this.make(index);
      },
    });
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let index = 0; index < this.length; index++) yield this.make(index);
  }
}
