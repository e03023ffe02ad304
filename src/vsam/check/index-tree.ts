// Checks an index from its top down, and gives the sequence set records that can be reached, in key order.
import type { Cluster, Component } from '../catalog/entries.js';
import { isSplitting, RECORD_OVERHEAD } from '../format/control-interval.js';
import {
  decodeIndexRecord,
  INDEX_HEADER,
  type IndexRecord,
  SECTION_FIELD_BYTES,
  SEQUENCE_SET,
} from '../format/index-record.js';
import type { Findings } from './report.js';
import { damageIn } from './unpack.js';

/** A pointer to an index record. It comes from the record at `from`, or from the catalog. */
interface Link {
  readonly rba: number;
  readonly from?: number;
  readonly key?: Buffer;
}

export interface SequenceSetRecord {
  readonly rba: number;
  readonly ci: Buffer;
  /** The keys of its control area are above this one. */
  readonly lowKey: Buffer | undefined;
}

export interface IndexTree {
  readonly sequenceSet: readonly SequenceSetRecord[];
  /** Whether every record was sound, so that what the sequence set lacks is really not indexed. */
  readonly whole: boolean;
}

/** `cis` has the index CIs in use, with nothing for one that cannot be read. */
export function checkIndex(
  cluster: Cluster,
  index: Component,
  cis: readonly (Buffer | undefined)[],
  findings: Findings,
): IndexTree {
  const { ciBytes } = index.geometry;
  const reached = new Set<number>();
  let whole = true;
  const broken = (text: string, rba: number | undefined): undefined => {
    whole = false;
    return void findings.error('index', text, rba);
  };

  const follow = ({ rba, from }: Link, level: number): IndexRecord | undefined => {
    const pointer = from === undefined ? 'THE CATALOG' : 'AN ENTRY';
    if (!(rba % ciBytes === 0 && rba / ciBytes < cis.length)) {
      return broken(`${pointer} POINTS TO RBA ${rba}, WHERE THERE IS NO INDEX RECORD`, from);
    }
    if (reached.has(rba)) return broken(`${pointer} POINTS TO RBA ${rba}, WHICH IS REACHED ANOTHER WAY TOO`, from);
    reached.add(rba);
    const ci = cis[rba / ciBytes];
    let record: IndexRecord | undefined;
    const damage = ci
      ? damageIn(() => (record = decodeIndexRecord(ci, cluster.attributes.keyLength)))
      : 'IT CANNOT BE READ';
    if (!record) return broken(damage ?? '', rba);
    return record.level === level ? record : broken(`IT IS OF LEVEL ${record.level}, NOT ${level}`, rba);
  };

  const sequenceSet: SequenceSetRecord[] = [];
  const top = topOf(cluster, index, cis);
  let links: Link[] = [{ rba: top.rba }];
  for (let level = top.level; level >= SEQUENCE_SET; level--) {
    const below: Link[] = [];
    const wholeAbove = whole;
    if (level === SEQUENCE_SET && whole && cluster.data.openForOutput === 0 && links[0].rba !== index.sequenceSetRba) {
      findings.error(
        'index',
        `THE CATALOG HAS THE FIRST SEQUENCE SET RECORD AT RBA ${index.sequenceSetRba}, NOT HERE`,
        links[0].rba,
      );
    }
    links.forEach((link, place) => {
      const record = follow(link, level);
      const ci = cis[link.rba / ciBytes];
      if (!record || !ci) return;
      const lowKey = links[place - 1]?.key;
      checkAmongNeighbours(record, link, lowKey, wholeAbove ? (links[place + 1]?.rba ?? 0) : undefined, findings);
      if (isSplitting(ci)) findings.warning('index', 'A SPLIT OF ITS CONTROL AREA WAS NOT FINISHED', link.rba);
      if (level === SEQUENCE_SET) sequenceSet.push({ rba: link.rba, ci, lowKey });
      else {
        for (const { key, pointers } of record.entries) below.push({ rba: pointers[0] * ciBytes, from: link.rba, key });
      }
    });
    links = below;
  }
  return { sequenceSet, whole };
}

/** The catalog of a file that is not closed may not know of a new level yet. */
function topOf(
  { data }: Cluster,
  index: Component,
  cis: readonly (Buffer | undefined)[],
): { rba: number; level: number } {
  let top = { rba: index.rootRba, level: Math.max(SEQUENCE_SET, index.levels) };
  if (data.openForOutput === 0) return top;
  cis.forEach((ci, number) => {
    const level = ci && INDEX_HEADER.length.get(ci) === ci.length - RECORD_OVERHEAD ? INDEX_HEADER.level.get(ci) : 0;
    if (level > top.level) top = { rba: number * index.geometry.ciBytes, level };
  });
  return top;
}

function checkAmongNeighbours(
  record: IndexRecord,
  { rba, key }: Link,
  lowKey: Buffer | undefined,
  next: number | undefined,
  findings: Findings,
): void {
  const { entries } = record;
  if (next !== undefined && record.next !== next) {
    const loop = record.next === rba && rba > 0 ? ', SO THE CHAIN LOOPS' : '';
    const wanted = next === 0 ? 'IT IS THE LAST OF ITS LEVEL' : `THE NEXT RECORD IS AT RBA ${next}`;
    findings.error('index', `ITS HORIZONTAL POINTER IS ${record.next}, BUT ${wanted}${loop}`, rba);
  }
  if (key && !key.equals(entries[entries.length - 1].key)) {
    findings.error('index', 'ITS HIGHEST KEY IS NOT THE ONE THAT THE LEVEL ABOVE HAS FOR IT', rba);
  }
  if (lowKey && entries[0].key.compare(lowKey) <= 0) {
    findings.error('index', 'ITS LOWEST KEY BELONGS TO THE RECORD BEFORE IT', rba);
  }
}

/** Whether a sequence set record is so full that hardly another entry fits. */
export function isFull(ci: Buffer, { entries }: IndexRecord): boolean {
  const { length, highestEntry, unusedOffset } = INDEX_HEADER.read(ci);
  const leftmost = highestEntry - ci[highestEntry + 1] - SECTION_FIELD_BYTES;
  return leftmost - unusedOffset < (2 * (length - leftmost)) / entries.length;
}

/** The RBA of the control area that a sequence set record maps. */
export function areaRbaOf({ attributes, data }: Cluster, base: number): number {
  return attributes.extraLarge ? base * data.geometry.ciBytes : base;
}
