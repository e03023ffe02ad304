// Searches an index record as it lies in its buffer, without expanding a key: from section to section, then within one.
import { copyBytes } from '../../machine/storage.js';
import { FormatDamage, RECORD_OVERHEAD } from '../format/control-interval.js';
import { F_AND_L_BYTES, INDEX_HEADER, SECTION_FIELD_BYTES } from '../format/index-record.js';
import { firstDifference, HIGHEST_BYTE } from '../format/keys.js';

const NOT_ABOVE = -1;

/** The entry that a search has found. Its methods read the buffer, so they are called before the next wait. */
export class IndexHit {
  /** The index CI that has the entry. */
  ci = 0;
  /** While a search is on its way: the level that it expects of that CI, and how many CIs it has passed. */
  level = 0;
  steps = 0;
  /** The entry's key, after `expand`. */
  readonly key: Buffer;
  /** More than one for a spanned record. */
  segments = 1;
  private bytes: Buffer;
  private controlBytes = 0;
  /** The offsets of the F bytes of the entry, and of the highest entry of its section. */
  private control = 0;
  private section = 0;

  constructor(keyLength: number) {
    this.bytes = this.key = Buffer.alloc(keyLength);
  }

  /** Finds the first entry that is not below `key`. False if there is none. The header must have been checked. */
  search(bytes: Buffer, key: Buffer): boolean {
    const controlBytes = INDEX_HEADER.controlBytes.get(bytes);
    const highest = INDEX_HEADER.highestEntry.get(bytes);
    let section = INDEX_HEADER.firstSection.get(bytes);
    let control = bytes.length - RECORD_OVERHEAD - controlBytes;
    let matched = 0;
    for (;;) {
      const start = section - bytes[section + 1];
      const match = matchEntry(bytes, start, section, bytes[section], key, matched);
      if (match === NOT_ABOVE) break;
      if (section === highest) return false;
      const field = start - SECTION_FIELD_BYTES;
      matched = match;
      control = field - controlBytes;
      section -= (bytes[field] << 8) | bytes[field + 1];
      if (!(section >= highest && section <= control)) {
        throw new FormatDamage('a section of its index record is not valid');
      }
    }
    const { length } = key;
    let segments = 1;
    while (control > section) {
      const front = bytes[control];
      const start = control - bytes[control + 1];
      const match = matchEntry(bytes, start, control, front, key, matched);
      if (match === NOT_ABOVE) break;
      matched = match;
      segments = front === length ? segments + 1 : 1;
      control = start - controlBytes;
    }
    if (control < section || bytes[control] + bytes[control + 1] > key.length) {
      throw new FormatDamage('an index entry is not valid');
    }
    this.bytes = bytes;
    this.controlBytes = controlBytes;
    this.control = control;
    this.section = section;
    this.segments = segments;
    return true;
  }

  /** Puts the entry's key into `key`. The front of it is that of the key that was `sought`. */
  expand(sought: Buffer): void {
    const { bytes, control, key } = this;
    const front = bytes[control];
    const end = front + bytes[control + 1];
    copyBytes(sought, 0, key, 0, front);
    for (let at = front; at < key.length; at++) key[at] = at < end ? bytes[control - end + at] : HIGHEST_BYTE;
  }

  /** The header's base RBA. */
  get base(): number {
    return INDEX_HEADER.base.get(this.bytes);
  }

  pointer(segment = 0): number {
    return this.pointerAt(this.control + (this.segments - 1 - segment) * this.controlBytes);
  }

  /** How many entries, from this one on and `most` at most, point to CIs that follow each other. */
  runLength(most: number): number {
    const { bytes, controlBytes } = this;
    const first = this.pointer();
    const highest = INDEX_HEADER.highestEntry.get(bytes);
    let { control, section } = this;
    let count = 1;
    for (; count < most && control > highest; count++) {
      const endsSection = control === section;
      control -= bytes[control + 1] + (endsSection ? SECTION_FIELD_BYTES : 0);
      if (endsSection) section -= (bytes[control] << 8) | bytes[control + 1];
      control -= controlBytes;
      if (this.pointerAt(control) !== first + count) break;
    }
    return count;
  }

  private pointerAt(control: number): number {
    let pointer = 0;
    for (let at = F_AND_L_BYTES; at < this.controlBytes; at++) pointer = (pointer << 8) | this.bytes[control + at];
    return pointer;
  }
}

/**
 * The entry takes `front` bytes from the key before it, and keeps those from `start` to `end`. `matched` is how many
 * bytes `key` has in common with the entry before, which it is above. Gives the same for this entry, or NOT_ABOVE.
 */
function matchEntry(bytes: Buffer, start: number, end: number, front: number, key: Buffer, matched: number): number {
  if (front > matched) return matched;
  if (start === end) return NOT_ABOVE;
  // Compression leaves an entry with the bytes in which it differs from its neighbours, so the first mostly decides.
  if (key[front] > bytes[start]) return front;
  const length = front + end - start;
  const at = firstDifference(bytes, start - front, key, front, length);
  return at < length && key[at] > bytes[start - front + at] ? at : NOT_ABOVE;
}
