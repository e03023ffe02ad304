// The records that are sorted in storage at one time, in one GETVIS area:
//   | a slot for each record: its offset and key | free, and the radix sort's work space | records, from the end down |
import { type Area, copyBytes, type Macros, type Svc } from '../../src/api/index.js';
import type { KeyMaker } from './keys.js';
import { RadixSort, WORK_BYTES_PER_KEY } from './radix.js';
import type { Source } from './source.js';

const WORD = 4;
const FETCHED_AHEAD = 64;
/** A small sort never asks for more. */
const FIRST_AREA_BYTES = 256 * 1024;

export class RecordStore implements Source {
  bytes: Buffer;
  start = 0;
  length = 0;
  count = 0;
  private area: Area;
  private words: Uint32Array;
  private readonly slotBytes: number;
  /** The bytes that the records take. A slot has its record's distance from the end, which lets the area grow. */
  private used = 0;
  private distances: Uint32Array = new Uint32Array(0);
  private lengths: Uint32Array = new Uint32Array(0);
  private next = 0;
  private touched = 0;

  constructor(
    private readonly vse: Macros,
    private readonly keys: KeyMaker,
    private limitBytes: number,
  ) {
    this.slotBytes = WORD + WORD * Math.ceil(keys.keyBytes / WORD);
    this.area = vse.storage.require(Math.max(WORD, Math.min(FIRST_AREA_BYTES, wholeWords(limitBytes))));
    this.bytes = this.area.bytes;
    this.words = wordsOf(this.bytes);
  }

  /** False if the store is full. */
  add(record: Buffer, start: number, length: number): boolean {
    const { count, slotBytes } = this;
    const needed = (count + 1) * (slotBytes + WORK_BYTES_PER_KEY) + this.used + length;
    if (needed > this.bytes.length && !this.grow(needed)) return false;
    const { bytes } = this;
    this.words[(count * slotBytes) / WORD] = this.used += length;
    copyBytes(record, start, bytes, bytes.length - this.used, length);
    this.keys.make(record, start, length, bytes, count * slotBytes + WORD);
    this.count++;
    return true;
  }

  /** Puts the records in sequence, to be read as a Source. */
  sort(): void {
    const { count, slotBytes, words } = this;
    const slotWords = slotBytes / WORD;
    const work = words.subarray(count * slotWords, count * (slotWords + WORK_BYTES_PER_KEY / WORD));
    const radix = new RadixSort(this.bytes.subarray(WORD), slotBytes, this.keys.keyBytes, work);
    radix.sort();
    // Looked up in a loop of their own, the scattered slots are fetched from memory many at a time.
    const { order, spareOrder: distances, spareCodes: lengths } = radix;
    for (let index = 0; index < count; index++) {
      const slot = order[index] * slotWords;
      distances[index] = words[slot];
      lengths[index] = words[slot] - (slot === 0 ? 0 : words[slot - slotWords]);
    }
    this.distances = distances;
    this.lengths = lengths;
    this.next = 0;
  }

  step(): boolean {
    if (this.next === this.count) return false;
    if (this.next % FETCHED_AHEAD === 0) this.fetchAhead();
    this.start = this.bytes.length - this.distances[this.next];
    this.length = this.lengths[this.next++];
    return true;
  }

  *fill(): Svc<boolean> {
    return false;
  }

  clear(): void {
    this.count = this.used = this.next = 0;
  }

  /** Touches the next records, so that the host's cache misses overlap. This halves the time of the output stage. */
  private fetchAhead(): void {
    const { bytes, distances, lengths } = this;
    for (let index = this.next, end = Math.min(this.count, index + FETCHED_AHEAD); index < end; index++) {
      const start = bytes.length - distances[index];
      this.touched ^= bytes[start] ^ bytes[start + (lengths[index] >> 1)] ^ bytes[start + lengths[index] - 1];
    }
  }

  private grow(needed: number): boolean {
    const old = this.area;
    // The free storage may be in several pieces.
    for (; this.limitBytes >= Math.max(needed, old.bytes.length + WORD); this.limitBytes *= 0.875) {
      const area = this.vse.storage.getvis(wholeWords(this.limitBytes));
      if (typeof area === 'number') continue;
      old.bytes.copy(area.bytes, 0, 0, this.count * this.slotBytes);
      old.bytes.copy(area.bytes, area.bytes.length - this.used, old.bytes.length - this.used);
      this.vse.storage.freevis(old);
      this.area = area;
      this.bytes = area.bytes;
      this.words = wordsOf(area.bytes);
      this.limitBytes = 0;
      return true;
    }
    return false;
  }
}

const wholeWords = (bytes: number): number => WORD * Math.floor(bytes / WORD);
const wordsOf = (bytes: Buffer): Uint32Array => new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / WORD);
