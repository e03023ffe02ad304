// One string's place in a file. Each organisation and kind of access is a Cursor, and some wrap another:
// a path, the upgrade set, compression and SAM blocks. A Cursor fails with a RequestFailure or a CatalogError.
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import type { VsamSearch } from '../interface.js';

const NO_BYTES = Buffer.alloc(0);

/** Exclusive control of the CI that an insert is about to change. It is asked for before anything has changed. */
export interface Claim {
  /** False if nobody else can hold a CI. */
  readonly needed: boolean;
  take(task: Task, ci: number): Svc;
}

export interface Insertion {
  readonly sequential: boolean;
  /** The CI may stay in its buffer. */
  readonly defer: boolean;
  readonly rrn?: number;
  readonly claim?: Claim;
}

export abstract class Cursor {
  /** The record that was found last is `length` bytes at `start`. They are good until the next wait. */
  bytes: Buffer = NO_BYTES;
  start = 0;
  length = 0;
  /** Of the record that was last found or written. */
  ci = 0;
  rba = 0;
  rrn = 0;
  /** Whether `advance` begins with the record at the position, or passes it. */
  inclusive = true;
  /** Through a path: the next record has the same alternate key. */
  more = false;

  /** Goes back to the position of a new RPL. */
  abstract rewind(): void;

  /** Finds a record and takes it as the position, inclusively. */
  abstract locate(task: Task, search: VsamSearch): Svc<boolean>;

  /** `locate` by a whole, equal key, as far as it goes at once: gives whether there is such a record, or the rest. */
  startLookUp?(task: Task, key: Buffer): boolean | Svc<boolean>;

  abstract advance(task: Task, backward: boolean): Svc<boolean>;

  /** `advance` forward, if the next record is at hand. False says only that it was not. */
  step(): boolean {
    return false;
  }

  abstract insert(task: Task, record: Buffer, insertion: Insertion): Svc;

  /** A sequential `insert`, if the cursor has a CI at hand with room. False says only that it has not. */
  tryInsert?(record: Buffer): boolean;

  /** Replaces the record at the position, which was `before`, or erases it. */
  abstract replace(task: Task, before: Buffer, record: Buffer | undefined, defer: boolean): Svc;

  /** Passes on what the cursor itself has kept back. */
  flush?(task: Task): Svc;

  get record(): Buffer {
    return this.bytes.subarray(this.start, this.start + this.length);
  }

  protected show(bytes: Buffer, start: number, length: number): true {
    this.bytes = bytes;
    this.start = start;
    this.length = length;
    return true;
  }

  /** Takes over the record and its place from the cursor that this one wraps. */
  protected mirror(inner: Cursor): true {
    this.ci = inner.ci;
    this.rba = inner.rba;
    this.rrn = inner.rrn;
    this.inclusive = inner.inclusive;
    return this.show(inner.bytes, inner.start, inner.length);
  }
}

export function refuseLengthChange(before: Buffer, record: Buffer): void {
  if (record.length === before.length) return;
  throw new RequestFailure(Feedback.lengthChanged, `THE RECORD MUST KEEP ITS LENGTH OF ${before.length} BYTES`);
}

export function checkRecordNumber(rrn: number): number {
  if (Number.isInteger(rrn) && rrn >= 1 && rrn < 2 ** 32) return rrn;
  throw new RequestFailure(Feedback.badRecordNumber, `${rrn} IS NOT A RECORD NUMBER`);
}
