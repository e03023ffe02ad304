// One track, or one group of FBA blocks, in the form that image files hold.
//
//   CKD track:  home address   X'00', cylinder (2), head (2)
//               records        count field (8), key, data; record 0 comes first and has 8 data bytes
//               end mark       8 bytes of X'FF'
import { layout, u16, u8 } from '../layout.js';
import { type DiskType, imageTrackBytes } from './geometry.js';

export const HOME_ADDRESS = layout(5, { flags: u8(0), cylinder: u16(1), head: u16(3) });
export const COUNT = layout(8, { cylinder: u16(0), head: u16(2), record: u8(4), keyBytes: u8(5), dataBytes: u16(6) });
const END_MARK_BYTES = 8;
const RECORD_ZERO_BYTES = 8;

/** An image cannot deliver a track. The device turns this into a data check. */
export class TrackDamage extends Error {}

export class Track {
  /** `bytes` may be longer than the content. `starts` has each record's offset and then the end mark's; FBA has none. */
  private constructor(
    readonly bytes: Buffer,
    readonly starts: number[],
  ) {}

  /** A track that was never written. */
  static empty(type: DiskType, number: number): Track {
    if (type.architecture === 'fba') return new Track(Buffer.alloc(imageTrackBytes(type)), []);
    const address = { cylinder: Math.floor(number / type.heads), head: number % type.heads };
    const content = [
      HOME_ADDRESS.build(address),
      COUNT.build({ ...address, dataBytes: RECORD_ZERO_BYTES }),
      Buffer.alloc(RECORD_ZERO_BYTES),
      Buffer.alloc(END_MARK_BYTES, 0xff),
    ];
    return Track.parse(type, number, Buffer.concat(content));
  }

  static parse(type: DiskType, number: number, bytes: Buffer): Track {
    if (type.architecture === 'fba') {
      if (bytes.length !== imageTrackBytes(type)) throw new TrackDamage('it has the wrong length');
      return new Track(bytes, []);
    }
    if (HOME_ADDRESS.cylinder.get(bytes) * type.heads + HOME_ADDRESS.head.get(bytes) !== number) {
      throw new TrackDamage('its home address is that of another track');
    }
    const starts: number[] = [];
    const end = Math.min(bytes.length, imageTrackBytes(type));
    for (let at = HOME_ADDRESS.byteLength; at + END_MARK_BYTES <= end;) {
      starts.push(at);
      if (bytes.readInt32BE(at) === -1 && bytes.readInt32BE(at + 4) === -1) return new Track(bytes, starts);
      at += COUNT.byteLength + COUNT.keyBytes.get(bytes, at) + COUNT.dataBytes.get(bytes, at);
    }
    throw new TrackDamage('its records run past its end');
  }

  /** Record 0 included. */
  get recordCount(): number {
    return this.starts.length - 1;
  }

  get content(): Buffer {
    return this.starts.length === 0
      ? this.bytes
      : this.bytes.subarray(0, this.starts[this.recordCount] + END_MARK_BYTES);
  }

  keyBytes(index: number): number {
    return COUNT.keyBytes.get(this.bytes, this.starts[index]);
  }

  dataBytes(index: number): number {
    return COUNT.dataBytes.get(this.bytes, this.starts[index]);
  }

  keyStart(index: number): number {
    return this.starts[index] + COUNT.byteLength;
  }

  dataStart(index: number): number {
    return this.keyStart(index) + this.keyBytes(index);
  }

  /** The first record whose count field has this cylinder and head, and this number; or -1. */
  find(address: number, record: number): number {
    const { bytes, starts } = this;
    for (let index = 0; index < this.recordCount; index++) {
      const start = starts[index];
      if (COUNT.record.get(bytes, start) === record && bytes.readUInt32BE(start) === address) return index;
    }
    return -1;
  }

  /** Whether the records have no keys, bear the track's own address, and are numbered from 0 on. */
  isPlain(): boolean {
    const { bytes, starts } = this;
    const address = bytes.readUInt32BE(HOME_ADDRESS.cylinder.offset);
    for (let index = 0; index < this.recordCount; index++) {
      const inPlace = COUNT.record.get(bytes, starts[index]) === index && bytes.readUInt32BE(starts[index]) === address;
      if (!inPlace || this.keyBytes(index) > 0) return false;
    }
    return this.recordCount > 0;
  }

  /** A copy with room for a full track. */
  writableCopy(type: DiskType, room: Buffer = Buffer.allocUnsafeSlow(imageTrackBytes(type))): Track {
    room.set(this.content);
    return new Track(room.subarray(0, imageTrackBytes(type)), [...this.starts]);
  }

  /** Erases the records from `index` on. */
  eraseFrom(index: number): void {
    while (this.starts.length > index + 1) this.starts.pop();
    for (let at = 0; at < END_MARK_BYTES; at++) this.bytes[this.starts[index] + at] = 0xff;
  }

  /** Adds a record with this count field. The caller fills in its key and data. */
  append(count: Buffer): void {
    const index = this.recordCount;
    this.bytes.set(count, this.starts[index]);
    this.starts.push(this.dataStart(index) + this.dataBytes(index));
    this.eraseFrom(index + 1);
  }
}
