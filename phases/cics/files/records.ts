// How file control names records, and what VSAM's feedback means to a program.
import {
  CicsCondition,
  type CicsData,
  type Codepage,
  Feedback,
  type KeySearch,
  type Resp,
  type Ridfld,
  type Rpl,
  type VsamFileAttributes,
  VsamRc,
  type VsamSearch,
} from '../../../src/api/index.js';

/** An RPL, or what stands in for one over a data table. */
export type Records = Pick<Rpl, 'get' | 'put' | 'erase' | 'point' | 'record' | 'feedback' | 'reason' | 'rba' | 'rrn'>;

/** A whole key, a record number or an RBA. */
export type Place = Buffer | number;

const CONDITIONS: Readonly<Record<number, Resp>> = {
  [Feedback.endOfFile]: 'NOTFND',
  [Feedback.notFound]: 'NOTFND',
  [Feedback.loading]: 'NOTFND',
  [Feedback.duplicate]: 'DUPREC',
  [Feedback.noSpace]: 'NOSPACE',
  [Feedback.badRecordLength]: 'LENGERR',
  [Feedback.keyChanged]: 'INVREQ',
  [Feedback.eraseNotAllowed]: 'INVREQ',
};

/** What is known of a file's records from its OPEN. */
export class Layout {
  /** The same for every file, base or path, over one base cluster. */
  readonly dataSet: string;
  readonly keyed: boolean;
  readonly isPath: boolean;
  private readonly numbered: boolean;

  constructor(
    readonly name: string,
    readonly attributes: VsamFileAttributes,
    private readonly codepage: Codepage,
  ) {
    const { catalog, cluster, access, keyLength, organization, alternateIndex } = attributes;
    this.dataSet = `${catalog} ${cluster.name}`;
    this.numbered = organization === 'RRDS' || organization === 'VRDS';
    this.keyed = access === 'KEY' && !this.numbered && keyLength > 0;
    this.isPath = alternateIndex !== undefined;
  }

  /** Records of an ESDS can only be added at the end, and never deleted. */
  get appends(): boolean {
    return this.attributes.cluster.attributes.organization === 'ESDS';
  }

  refuse(resp: Resp, why: string): CicsCondition {
    return new CicsCondition(resp, `FILE ${this.name}: ${why}`);
  }

  /** Throws the condition, if the request failed. */
  check(rc: number, { feedback, reason }: Records): void {
    if (rc === VsamRc.done) return;
    const resp = rc === VsamRc.physicalError ? 'IOERR' : (CONDITIONS[feedback] ?? 'ILLOGIC');
    throw this.refuse(resp, feedback === Feedback.loading ? 'IT IS EMPTY' : reason);
  }

  searchFor(ridfld: Ridfld, { generic, gteq }: KeySearch = {}): VsamSearch {
    const { keyLength } = this.attributes;
    if (!this.keyed) {
      const number = typeof ridfld === 'string' && /^\d+$/.test(ridfld) ? Number(ridfld) : ridfld;
      if (typeof number !== 'number' || !Number.isInteger(number) || number < 0 || generic) {
        throw this.refuse('INVREQ', `ITS RECORDS ARE FOUND BY ${this.numbered ? 'NUMBER' : 'RBA'}`);
      }
      return this.numbered ? { rrn: number, greaterOrEqual: gteq } : { rba: number };
    }
    if (typeof ridfld === 'number') throw this.refuse('INVREQ', 'ITS RECORDS ARE FOUND BY KEY');
    const length = Math.max(ridfld.length, generic ? 0 : keyLength);
    const key = typeof ridfld === 'string' ? this.codepage.encode(ridfld, length) : Buffer.from(ridfld);
    if (key.length > keyLength || key.length < (generic ? 1 : keyLength)) {
      throw this.refuse('INVREQ', `ITS KEYS HAVE ${keyLength} BYTES, NOT ${key.length}`);
    }
    return { key, generic: key.length < keyLength, greaterOrEqual: gteq };
  }

  /** Text is padded to a fixed record length, or at least to the end of the key. */
  recordOf(data: CicsData, fixed: boolean): Buffer {
    const { averageRecordBytes, maximumRecordBytes: most, keyOffset, keyLength } = this.attributes;
    const least = fixed ? most : Math.max(1, keyOffset + keyLength);
    const padded = Math.max(data.length, averageRecordBytes === most ? most : least);
    const record = typeof data === 'string' ? this.codepage.encode(data, padded) : Buffer.from(data);
    if (record.length >= least && record.length <= most) return record;
    const range = least === most ? most : `${least} TO ${most}`;
    throw this.refuse('LENGERR', `ITS RECORDS HAVE ${range} BYTES, NOT ${record.length}`);
  }

  /** Where this file finds the record again. */
  placeOf({ record, rrn, rba }: Pick<Records, 'record' | 'rrn' | 'rba'>): Place {
    const { keyOffset, keyLength } = this.attributes;
    if (this.keyed) return Buffer.from(record.subarray(keyOffset, keyOffset + keyLength));
    return this.numbered ? rrn : rba;
  }

  /** What tells the record from all others of the base cluster. */
  identify({ record, rrn, rba }: Pick<Records, 'record' | 'rrn' | 'rba'>): Place {
    const { organization, keyOffset, keyLength } = this.attributes.cluster.attributes;
    if (organization === 'KSDS') return Buffer.from(record.subarray(keyOffset, keyOffset + keyLength));
    return this.numbered ? rrn : rba;
  }

  show(place: Place): string {
    return typeof place === 'number' ? String(place) : `'${this.codepage.printable(place).trimEnd()}'`;
  }
}

export const samePlace = (one: Place, other: Place): boolean =>
  typeof one === 'number' || typeof other === 'number' ? one === other : one.equals(other);
