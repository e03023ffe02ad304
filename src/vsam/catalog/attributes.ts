// The defaults and rules for a cluster's attributes, and the control interval sizes that follow from them.
import { LARGEST_CI } from '../../machine/disk/geometry.js';
import { AIX_HEADER, RBA_BYTES } from '../format/aix-record.js';
import { RECORD_OVERHEAD, SEGMENT_OVERHEAD } from '../format/control-interval.js';
import { INDEX_HEADER } from '../format/index-record.js';
import { RECORD_NUMBER_BYTES } from '../format/keys.js';
import type { ClusterDefinition } from './definitions.js';
import type { Attributes, Cluster, KeyRange } from './entries.js';
import { CatalogError } from './errors.js';
import { validCiSize } from './geometry.js';

const USUAL_CI = 2048;
const INDEX_OVERHEAD = INDEX_HEADER.byteLength + RECORD_OVERHEAD;
const LARGEST_DEFAULT_INDEX_CI = 8192;

const DEFAULTS: Attributes = {
  organization: 'KSDS',
  samRecordBytes: 0,
  keyLength: 64,
  keyOffset: 0,
  averageRecordBytes: 4089,
  maximumRecordBytes: 4089,
  freeCiPercent: 0,
  freeCaPercent: 0,
  shareOption: 1,
  crossSystemShareOption: 3,
  bufferSpace: 0,
  allocation: 'SUBALLOCATION',
  spanned: false,
  reuse: false,
  speed: false,
  erase: false,
  writeCheck: false,
  imbed: false,
  replicate: false,
  ordered: false,
  compressed: false,
  extraLarge: false,
  inhibited: false,
  exported: false,
  implicit: false,
  alternateKeyOffset: 0,
  uniqueKey: false,
  upgrade: false,
};

export function withoutUndefined<Values extends object>(values: Values): Partial<Values> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<Values>;
}

export function refuseIf(wrong: boolean | undefined, why: string): void {
  if (wrong) throw new CatalogError('badAttributes', why);
}

export function completeAttributes({ attributes, relate }: ClusterDefinition): Attributes {
  const given = withoutUndefined(attributes);
  const alternate = relate !== undefined;
  const long = alternate || given.spanned ? { averageRecordBytes: 4086, maximumRecordBytes: 32600 } : {};
  const result = { ...DEFAULTS, ...long, upgrade: alternate, ...given };
  if (alternate) return { ...result, organization: 'KSDS', spanned: true, keyOffset: AIX_HEADER.byteLength };
  if (result.organization === 'KSDS') return result;
  const variable = result.organization === 'RRDS' && result.averageRecordBytes !== result.maximumRecordBytes;
  const organization = variable ? 'VRDS' : result.organization;
  return { ...result, organization, keyLength: organization === 'VRDS' ? RECORD_NUMBER_BYTES : 0, keyOffset: 0 };
}

/** `base` is the base cluster, if these are an alternate index's attributes. */
export function checkAttributes(attributes: Attributes, base: Cluster | undefined): void {
  const { organization, keyLength, keyOffset, maximumRecordBytes: longest, samFormat, allocation, reuse } = attributes;
  const numbered = organization === 'RRDS' || organization === 'VRDS';
  refuseIf(attributes.averageRecordBytes > longest, 'THE AVERAGE RECORD SIZE IS GREATER THAN THE MAXIMUM');
  refuseIf(
    organization === 'KSDS' && keyOffset + keyLength > longest,
    `A KEY OF ${keyLength} BYTES AT OFFSET ${keyOffset} DOES NOT FIT A RECORD OF ${longest}`,
  );
  refuseIf(attributes.spanned && (numbered || !!samFormat), 'A NUMBERED OR SAM FILE CANNOT BE SPANNED');
  refuseIf(samFormat && organization !== 'ESDS', 'RECORDFORMAT NEEDS NONINDEXED');
  refuseIf(
    attributes.samRecordBytes > longest,
    'THE LOGICAL RECORD IS LONGER THAN THE MAXIMUM RECORD SIZE, WHICH IS THE BLOCK SIZE',
  );
  refuseIf(
    attributes.extraLarge && (organization !== 'KSDS' || !!base),
    'ONLY A KEY-SEQUENCED CLUSTER CAN BE EXTRALARGE',
  );
  refuseIf(
    attributes.compressed && (organization === 'RRDS' || !!base || samFormat === 'NOCIFORMAT'),
    'AN RRDS, AN ALTERNATE INDEX OR A NOCIFORMAT FILE CANNOT BE COMPRESSED',
  );
  refuseIf(allocation === 'UNIQUE' && reuse, 'A UNIQUE FILE CANNOT HAVE REUSE');
  if (base) checkAlternateIndex(attributes, base);
}

function checkAlternateIndex(attributes: Attributes, { name, type, attributes: base }: Cluster): void {
  const { keyLength, alternateKeyOffset: offset } = attributes;
  const fit = type === 'CLUSTER' && ['KSDS', 'ESDS'].includes(base.organization) && !base.samFormat;
  if (!fit) {
    throw new CatalogError('badRelation', `${name} IS NOT A KSDS OR AN ESDS, AND CANNOT HAVE AN ALTERNATE INDEX`);
  }
  if (base.reuse) throw new CatalogError('badRelation', `${name} HAS REUSE, AND CANNOT HAVE AN ALTERNATE INDEX`);
  refuseIf(
    offset + keyLength > base.maximumRecordBytes,
    `A KEY OF ${keyLength} BYTES AT OFFSET ${offset} DOES NOT FIT THE RECORDS OF ${name}`,
  );
  const shortest = AIX_HEADER.byteLength + keyLength + (base.keyLength || RBA_BYTES);
  refuseIf(
    attributes.maximumRecordBytes < shortest,
    `AN ALTERNATE INDEX RECORD WITH ONE POINTER NEEDS ${shortest} BYTES`,
  );
}

/** What a data CI must hold at least: the longest record, or of a spanned one the key. */
export function smallestDataCi(attributes: Attributes): number {
  const { organization, spanned, keyOffset, keyLength, maximumRecordBytes } = attributes;
  if (spanned) return keyOffset + keyLength + SEGMENT_OVERHEAD;
  return maximumRecordBytes + RECORD_OVERHEAD + (organization === 'VRDS' ? RECORD_NUMBER_BYTES : 0);
}

/** A size that is too small or not valid is raised, as VSAM does. */
export function dataCiSize(attributes: Attributes, asked: number | undefined): number {
  const { spanned, bufferSpace, maximumRecordBytes } = attributes;
  const usual = spanned && maximumRecordBytes > USUAL_CI ? 2 * USUAL_CI : USUAL_CI;
  const affordable = bufferSpace > 0 ? Math.floor(bufferSpace / 3 / 512) * 512 : usual;
  const size = validCiSize(Math.max(asked ?? Math.min(usual, affordable), smallestDataCi(attributes)));
  if (size <= LARGEST_CI) return size;
  throw new CatalogError(
    'recordTooLong',
    `A RECORD OF ${maximumRecordBytes} BYTES FITS NO CONTROL INTERVAL. USE SPANNED`,
  );
}

/** A record must hold two whole keys beside the pointers to the free CIs. */
export function smallestIndexCi(keyLength: number, cisPerCa: number): number {
  return INDEX_OVERHEAD + 2 * (keyLength + 5) + cisPerCa * (cisPerCa < 256 ? 1 : 2);
}

/**
 * A size that was asked for is raised only if it is too small for well compressed keys, of 8 bytes an entry.
 * The default reckons with keys that compress to half. Worse compression leaves data CIs without an entry.
 */
export function indexCiSize(keyLength: number, cisPerCa: number, asked: number | undefined): number {
  const wellCompressed = Math.min(8 * (cisPerCa + 8), INDEX_OVERHEAD + cisPerCa * (keyLength + 4));
  const halved = Math.min(LARGEST_DEFAULT_INDEX_CI, INDEX_OVERHEAD + (cisPerCa * (keyLength + 5)) / 2);
  return validCiSize(Math.max(asked ?? halved, wellCompressed, smallestIndexCi(keyLength, cisPerCa)));
}

export function completeKeyRanges({ keyRanges = [] }: ClusterDefinition, attributes: Attributes): KeyRange[] {
  const { organization, keyLength, reuse, extraLarge, allocation } = attributes;
  if (keyRanges.length === 0) return [];
  refuseIf(organization !== 'KSDS', 'KEYRANGES NEEDS A KEY-SEQUENCED FILE');
  refuseIf(
    reuse || extraLarge || allocation !== 'SUBALLOCATION',
    'KEYRANGES EXCLUDES REUSE, EXTRALARGE, UNIQUE AND NOALLOCATION',
  );
  const pad = (key: Buffer, filler: number): Buffer => {
    refuseIf(key.length > keyLength, `A KEY OF KEYRANGES IS LONGER THAN THE FILE'S KEY OF ${keyLength} BYTES`);
    return Buffer.concat([key, Buffer.alloc(keyLength - key.length, filler)]);
  };
  const ranges = keyRanges.map(({ lowKey, highKey }) => ({
    lowKey: pad(lowKey, 0),
    highKey: pad(highKey, 0xff),
    highUsedRba: 0,
  }));
  ranges.forEach(({ lowKey, highKey }, index) => {
    const overlaps = index > 0 && lowKey.compare(ranges[index - 1].highKey) <= 0;
    refuseIf(
      overlaps || lowKey.compare(highKey) > 0,
      `KEY RANGE ${index + 1} IS NOT IN ASCENDING ORDER, OR OVERLAPS ANOTHER`,
    );
  });
  return ranges;
}
