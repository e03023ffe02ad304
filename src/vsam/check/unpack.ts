// Takes the records out of a cluster's data CIs, whatever its organization, without an ACB.
import type { Cluster } from '../catalog/entries.js';
import { expandRecord } from '../format/compression.js';
import { FormatDamage, isSlotEmpty, RecordMap, Segment, slotsPerInterval } from '../format/control-interval.js';
import { RECORD_NUMBER_BYTES } from '../format/keys.js';

/** The record is bytes `start` to `end`. A VRDS record has its number in front. `slot` counts within the CI. */
export type RecordVisitor = (bytes: Buffer, start: number, end: number, rba: number, slot: number) => void;

export class Unpacker {
  private readonly map = new RecordMap();
  private readonly keyEnd: number;
  private readonly longest: number;
  private spanned: { rba: number; updateNumber: number; segments: Buffer[] } | undefined;

  constructor(private readonly cluster: Cluster) {
    const { keyOffset, keyLength, maximumRecordBytes, organization, samFormat } = cluster.attributes;
    this.keyEnd = keyOffset + keyLength;
    this.longest = samFormat ? Infinity : maximumRecordBytes + (organization === 'VRDS' ? RECORD_NUMBER_BYTES : 0);
  }

  /** A spanned record has begun, and the next CI must go on with it. */
  get midRecord(): boolean {
    return this.spanned !== undefined;
  }

  /** Throws FormatDamage. */
  read(ci: Buffer, rba: number, visit: RecordVisitor): void {
    const begun = this.spanned;
    this.spanned = undefined;
    const { count, starts, segment, updateNumber } = this.map.read(ci);
    const continues = segment === Segment.middle || segment === Segment.last;
    if (continues !== (begun !== undefined)) {
      throw new FormatDamage(
        continues ? 'its spanned record has no first segment' : 'a spanned record breaks off before it',
      );
    }
    if (this.cluster.attributes.organization === 'RRDS') return this.readSlots(ci, rba, visit);
    if (segment === Segment.none) {
      for (let slot = 0; slot < count; slot++) {
        this.give(ci, starts[slot], starts[slot + 1], rba + starts[slot], slot, visit);
      }
      return;
    }
    const spanned = begun ?? { rba, updateNumber, segments: [] };
    if (spanned.updateNumber !== updateNumber) throw new FormatDamage('its segment is of another update of the record');
    spanned.segments.push(Buffer.from(ci.subarray(0, starts[count])));
    if (segment !== Segment.last) return void (this.spanned = spanned);
    const record = Buffer.concat(spanned.segments);
    this.give(record, 0, record.length, spanned.rba, 0, visit);
  }

  /** Forgets a spanned record that has begun. */
  reset(): void {
    this.spanned = undefined;
  }

  private readSlots(ci: Buffer, rba: number, visit: RecordVisitor): void {
    const { count, starts } = this.map;
    const slotBytes = this.longest;
    if (count !== slotsPerInterval(ci.length, slotBytes) || starts[count] !== count * slotBytes) {
      throw new FormatDamage(`it is not made of slots of ${slotBytes} bytes`);
    }
    for (let slot = 0; slot < count; slot++) {
      if (!isSlotEmpty(ci, slot)) visit(ci, starts[slot], starts[slot + 1], rba + starts[slot], slot);
    }
  }

  private give(bytes: Buffer, start: number, end: number, rba: number, slot: number, visit: RecordVisitor): void {
    if (end - start < this.keyEnd) throw new FormatDamage('a record is too short for its key');
    if (this.cluster.attributes.compressed) {
      const record = expandRecord(bytes.subarray(start, end), this.keyEnd, this.longest);
      return visit(record, 0, record.length, rba, slot);
    }
    if (end - start > this.longest) throw new FormatDamage(`a record has ${end - start} bytes, more than the maximum`);
    visit(bytes, start, end, rba, slot);
  }
}

/** What is wrong, if the work throws FormatDamage. */
export function damageIn(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof FormatDamage) return error.message.toUpperCase();
    throw error;
  }
}
