// SUM: of the records with equal control fields the first is kept, with the totals in its sum fields.
import { copyBytes, type Svc } from '../../src/api/index.js';
import { type Field, reachOf } from './formats.js';
import { compareKeys, type KeyMaker } from './keys.js';
import type { Source } from './source.js';

export class Summation implements Source {
  bytes: Buffer;
  readonly start = 0;
  length = 0;
  /** How many records were taken into another. */
  summed = 0;
  /** How often a total did not fit its field, so that a new one was begun. */
  overflows = 0;
  /** The record that gathers the totals now. */
  private held: Buffer;
  private heldLength = -1;
  private heldKey: Buffer;
  private key: Buffer;
  private readonly totals: Buffer;
  private ended = false;

  constructor(
    private readonly source: Source,
    private readonly maker: KeyMaker,
    private readonly fields: readonly Field[],
    longest: number,
  ) {
    this.bytes = Buffer.alloc(longest);
    this.held = Buffer.alloc(longest);
    this.totals = Buffer.alloc(reachOf(fields));
    this.heldKey = Buffer.alloc(maker.keyBytes);
    this.key = Buffer.alloc(maker.keyBytes);
  }

  step(): boolean {
    while (!this.ended && this.source.step()) if (this.take()) return true;
    return false;
  }

  *fill(): Svc<boolean> {
    if (this.ended) return false;
    while (yield* this.source.fill()) if (this.take() || this.step()) return true;
    this.ended = true;
    return this.release();
  }

  /** Takes the source's record. True if that completes the one before it. */
  private take(): boolean {
    const { bytes, start, length } = this.source;
    this.maker.make(bytes, start, length, this.key, 0);
    const equal = this.heldLength >= 0 && compareKeys(this.key, 0, this.heldKey, 0, this.key.length) === 0;
    if (equal && this.add(bytes, start, length)) return false;
    const released = this.release();
    copyBytes(bytes, start, this.held, 0, (this.heldLength = length));
    [this.heldKey, this.key] = [this.key, this.heldKey];
    return released;
  }

  private release(): boolean {
    [this.bytes, this.held] = [this.held, this.bytes];
    this.length = this.heldLength;
    return this.length >= 0;
  }

  /** Adds to all the fields or to none. A record too short to hold them stays as it is. */
  private add(bytes: Buffer, start: number, recordLength: number): boolean {
    const { held, totals, fields } = this;
    if (Math.min(recordLength, this.heldLength) < totals.length) return false;
    for (const { offset, length, format } of fields) {
      const { numeric } = format;
      const total = (numeric?.read(held, offset, length) ?? 0n) + (numeric?.read(bytes, start + offset, length) ?? 0n);
      if (numeric?.write(total, totals, offset, length)) continue;
      this.overflows++;
      return false;
    }
    for (const { offset, length } of fields) copyBytes(totals, offset, held, offset, length);
    this.summed++;
    return true;
  }
}
