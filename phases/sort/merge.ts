// Merges sources that are each in sequence, through a heap. Of equal records, that of the earlier source comes first.
import { copyBytes, type Svc } from '../../src/api/index.js';
import type { KeyMaker } from './keys.js';
import type { Source } from './source.js';

const WORD = 4;

export class Merge implements Source {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  length = 0;
  /** The key of each source's current record, and after them the key that was given out last. */
  private readonly keys: Buffer;
  /** Keys are compared a word at a time, so each is padded with zeros to this length. */
  private readonly stride: number;
  private readonly words: DataView;
  /** The numbers of the sources that have records left. The one on top holds the current record. */
  private readonly heap: number[] = [];
  private begun = false;

  /** With `outOfSequence`, the sources are checked. It gets the number of one that steps back, and must throw. */
  constructor(
    private readonly sources: readonly Source[],
    private readonly maker: KeyMaker,
    private readonly outOfSequence?: (source: number) => never,
  ) {
    this.stride = WORD * Math.ceil(maker.keyBytes / WORD);
    this.keys = Buffer.alloc((sources.length + 1) * this.stride);
    this.words = new DataView(this.keys.buffer, this.keys.byteOffset, this.keys.length);
  }

  step(): boolean {
    return this.heap.length > 0 && this.sources[this.heap[0]].step() && this.replaceTop();
  }

  *fill(): Svc<boolean> {
    const { heap, sources } = this;
    if (!this.begun) return yield* this.begin();
    if (heap.length === 0) return false;
    if (yield* sources[heap[0]].fill()) return this.replaceTop();
    heap[0] = heap[heap.length - 1];
    heap.pop();
    return heap.length > 0 && this.settle();
  }

  private *begin(): Svc<boolean> {
    this.begun = true;
    for (const [number, source] of this.sources.entries()) {
      if (!(source.step() || (yield* source.fill()))) continue;
      this.makeKey(number);
      this.heap.push(number);
    }
    return this.heap.sort((a, b) => this.compare(a, b)).length > 0 && this.settle();
  }

  private replaceTop(): true {
    const { keys, stride, outOfSequence } = this;
    const top = this.heap[0];
    const last = this.sources.length;
    if (outOfSequence) copyBytes(keys, top * stride, keys, last * stride, stride);
    this.makeKey(top);
    if (outOfSequence && this.compareKeys(top, last) < 0) outOfSequence(top);
    return this.settle();
  }

  /** Lets the top of the heap sink to its place, and takes the record of the new top. */
  private settle(): true {
    const { heap } = this;
    const sinking = heap[0];
    let place = 0;
    for (let child = 1; child < heap.length; place = child, child = 2 * child + 1) {
      if (child + 1 < heap.length && this.compare(heap[child + 1], heap[child]) < 0) child++;
      if (this.compare(sinking, heap[child]) < 0) break;
      heap[place] = heap[child];
    }
    heap[place] = sinking;
    ({ bytes: this.bytes, start: this.start, length: this.length } = this.sources[heap[0]]);
    return true;
  }

  private makeKey(number: number): void {
    const { bytes, start, length } = this.sources[number];
    this.maker.make(bytes, start, length, this.keys, number * this.stride);
  }

  private compare(a: number, b: number): number {
    return this.compareKeys(a, b) || a - b;
  }

  private compareKeys(a: number, b: number): number {
    const { words, stride } = this;
    for (let at = 0; at < stride; at += WORD) {
      const first = words.getUint32(a * stride + at);
      const second = words.getUint32(b * stride + at);
      if (first !== second) return first < second ? -1 : 1;
    }
    return 0;
  }
}
