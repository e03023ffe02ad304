// A data table: the records of a KSDS in storage, in order of key. It answers the requests of an RPL without I/O.
import { Feedback, type Svc, type VsamGet, type VsamPut, VsamRc, type VsamSearch } from '../../../src/api/index.js';
import type { Layout, Records } from './records.js';

export class DataTable {
  readonly records: Buffer[] = [];
  /** It has every record of its source. */
  complete = true;

  constructor(
    private readonly layout: Layout,
    private readonly mostRecords: number,
  ) {}

  keyOf(record: Buffer): Buffer {
    const { keyOffset, keyLength } = this.layout.attributes;
    return record.subarray(keyOffset, keyOffset + keyLength);
  }

  /** Of the first record whose key is not lower. */
  indexFor(key: Buffer): number {
    let low = 0;
    let high = this.records.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.keyOf(this.records[middle]).compare(key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  has(key: Buffer, index: number = this.indexFor(key)): boolean {
    return index < this.records.length && this.keyOf(this.records[index]).equals(key);
  }

  /** Adds, replaces or, without a record, removes. False if the table is full. */
  set(key: Buffer, record: Buffer | undefined): boolean {
    const index = this.indexFor(key);
    const there = this.has(key, index);
    if (record && !there && this.records.length >= this.mostRecords) return false;
    this.records.splice(index, there ? 1 : 0, ...(record ? [Buffer.from(record)] : []));
    return true;
  }

  /** For a table that CICS keeps in step with its source. */
  follow(key: Buffer, record: Buffer | undefined): void {
    if (!this.set(key, record)) this.complete = false;
  }
}

export class TableRequest implements Records {
  record: Buffer = Buffer.alloc(0);
  feedback = 0;
  reason = '';
  readonly rba = 0;
  readonly rrn = 0;
  /** The key at which a browse stands, and whether that record is still to come. */
  private position: { key: Buffer; inclusive: boolean } | undefined;

  constructor(private readonly table: DataTable) {}

  *point(search: VsamSearch): Svc<number> {
    const record = this.find(search);
    if (record) this.position = { key: this.table.keyOf(record), inclusive: true };
    return record ? this.end(Feedback.none) : this.end(Feedback.notFound, 'THERE IS NO SUCH RECORD');
  }

  *get(request: VsamGet = {}): Svc<number> {
    const record = request.key ? this.find(request) : this.next(request.backward);
    if (!record) return this.end(request.key ? Feedback.notFound : Feedback.endOfFile, 'THERE IS NO SUCH RECORD');
    this.record = record;
    this.position = { key: this.table.keyOf(record), inclusive: false };
    return this.end(Feedback.none);
  }

  *put(record: Buffer, { update }: VsamPut = {}): Svc<number> {
    const key = this.table.keyOf(record);
    if (update && !this.position?.key.equals(key)) {
      return this.end(Feedback.keyChanged, 'AN UPDATE CANNOT CHANGE THE KEY');
    }
    if (!update && this.table.has(key)) return this.end(Feedback.duplicate, 'THE TABLE HAS A RECORD WITH THAT KEY');
    return this.table.set(key, record) ? this.end(Feedback.none) : this.end(Feedback.noSpace, 'THE TABLE IS FULL');
  }

  *erase(): Svc<number> {
    this.table.set(this.table.keyOf(this.record), undefined);
    return this.end(Feedback.none);
  }

  private find({ key, last, greaterOrEqual }: VsamSearch): Buffer | undefined {
    const { table } = this;
    if (!key) return table.records.at(last ? -1 : 0);
    const record = table.records.at(table.indexFor(key));
    return record && (greaterOrEqual || table.keyOf(record).subarray(0, key.length).equals(key)) ? record : undefined;
  }

  private next(backward: boolean | undefined): Buffer | undefined {
    if (!this.position) return undefined;
    const { key, inclusive } = this.position;
    const index = this.table.indexFor(key);
    const there = this.table.has(key, index);
    return this.table.records[backward ? index - (there && inclusive ? 0 : 1) : index + (there && !inclusive ? 1 : 0)];
  }

  private end(feedback: number, reason = ''): number {
    this.feedback = feedback;
    this.reason = reason;
    return feedback === Feedback.none ? VsamRc.done : VsamRc.logicalError;
  }
}
