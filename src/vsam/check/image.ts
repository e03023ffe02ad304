// A cluster as whole control intervals, for a program that moves it without reading its records one by one.
import { caBytes, type Cluster } from '../catalog/index.js';
import { isSplitting, slotsPerInterval } from '../format/control-interval.js';
import { decodeIndexRecord, INDEX_HEADER } from '../format/index-record.js';
import { compareKeys, RECORD_NUMBER_BYTES } from '../format/keys.js';
import { areaRbaOf, checkIndex, type SequenceSetRecord } from './index-tree.js';
import { Findings } from './report.js';
import { damageIn, Unpacker } from './unpack.js';

/** The message names the place, in plain upper-case words. */
export class ImageDamage extends Error {}

export interface ImageArea {
  readonly rba: number;
  /** How many CIs of the control area belong to the file. */
  readonly cis: number;
}

export interface ImageRecord {
  readonly record: Buffer;
  /** In an RRDS or VRDS. */
  readonly rrn?: number;
}

export class ClusterImage {
  /** The control areas of the data in logical order: by key, or else by RBA. */
  readonly areas: readonly ImageArea[];
  private readonly sequenceSet: readonly SequenceSetRecord[] = [];
  private readonly unpacker: Unpacker;

  /** `indexCis` are the index CIs up to the high-used RBA. Throws ImageDamage. */
  constructor(
    private readonly cluster: Cluster,
    private readonly indexCis: readonly Buffer[],
  ) {
    const { data, index } = cluster;
    const { ciBytes, cisPerCa } = data.geometry;
    const bytes = caBytes(data.geometry);
    this.unpacker = new Unpacker(cluster);
    if (!index || data.highUsedRba === 0) {
      this.areas = Array.from({ length: Math.ceil(data.highUsedRba / bytes) }, (_, ca) => ({
        rba: ca * bytes,
        cis: Math.min(cisPerCa, Math.ceil((data.highUsedRba - ca * bytes) / ciBytes)),
      }));
      return;
    }
    const findings = new Findings(cluster);
    this.sequenceSet = checkIndex(cluster, index, indexCis, findings).sequenceSet;
    const [first] = findings.list;
    if (first) throw new ImageDamage(`THE INDEX CI AT RBA ${first.rba ?? index.rootRba}: ${first.text}`);
    this.areas = this.sequenceSet.map(({ ci }) => ({
      rba: areaRbaOf(cluster, INDEX_HEADER.base.get(ci)),
      cis: cisPerCa,
    }));
  }

  /** The index for a copy of the data that has the control areas one after the other, in their logical order. */
  relocatedIndex(): Buffer[] {
    const { attributes, data, index } = this.cluster;
    const unit = attributes.extraLarge ? data.geometry.cisPerCa : caBytes(data.geometry);
    const cis = this.indexCis.map((ci) => Buffer.from(ci));
    this.sequenceSet.forEach(({ rba }, area) =>
      INDEX_HEADER.base.set(cis[rba / (index?.geometry.ciBytes ?? 1)], area * unit),
    );
    return cis;
  }

  /** Where the data CI with the highest key lies in such a copy. */
  get relocatedHighKeyRba(): number {
    const { geometry, highKeyRba } = this.cluster.data;
    const bytes = caBytes(geometry);
    const area = this.areas.findIndex(({ rba }) => highKeyRba >= rba && highKeyRba < rba + bytes);
    return area < 0 ? highKeyRba : area * bytes + (highKeyRba % bytes);
  }

  /** The records of `areas[area]` in logical order. Areas must be asked for in order. Throws ImageDamage. */
  records(area: number, cis: readonly Buffer[]): ImageRecord[] {
    const { attributes, data } = this.cluster;
    const { ciBytes } = data.geometry;
    const records: ImageRecord[] = [];
    const slots = slotsPerInterval(ciBytes, attributes.maximumRecordBytes);
    for (const { number, highKey } of this.orderOf(area, cis.length)) {
      const ci = cis[number];
      const rba = this.areas[area].rba + number * ciBytes;
      const visit = (bytes: Buffer, start: number, end: number, _: number, slot: number): void => {
        // What an unfinished split has copied to another CI is read there.
        if (highKey && isSplitting(ci) && compareKeys(bytes, start + attributes.keyOffset, highKey) > 0) return;
        const record = bytes.subarray(start, end);
        if (attributes.organization === 'VRDS') {
          records.push({ record: record.subarray(RECORD_NUMBER_BYTES), rrn: record.readUInt32BE() });
        } else if (attributes.organization === 'RRDS') {
          records.push({ record, rrn: (rba / ciBytes) * slots + slot + 1 });
        } else {
          records.push({ record });
        }
      };
      const damage = ci ? damageIn(() => this.unpacker.read(ci, rba, visit)) : 'IT LIES OUTSIDE ITS CONTROL AREA';
      if (damage) throw new ImageDamage(`THE DATA CI AT RBA ${rba}: ${damage}`);
    }
    return records;
  }

  private orderOf(area: number, count: number): { number: number; highKey?: Buffer }[] {
    if (!this.cluster.index) return Array.from({ length: count }, (_, number) => ({ number }));
    const { entries } = decodeIndexRecord(this.sequenceSet[area].ci, this.cluster.attributes.keyLength);
    return entries.flatMap(({ key, pointers }) => pointers.map((number) => ({ number, highKey: key })));
  }
}
