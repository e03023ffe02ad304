// The records of a base cluster in the order of an alternate index. Those with one key come in order of their pointers.
import { hexBytes } from '../../machine/digits.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback } from '../codes.js';
import { asRequestFailure, FunctionCode, RequestFailure } from '../failures.js';
import { AIX_HEADER, decodeAixRecord, indexOfPointer, pointerAt, pointerCount } from '../format/aix-record.js';
import type { VsamSearch } from '../interface.js';
import type { OpenCluster } from '../open/cluster.js';
import { alternateIndexRecord } from './alternate-index.js';
import { Cursor, type Insertion } from './cursor.js';

export class PathCursor extends Cursor {
  /** The alternate index record at the position, as it was at `version`, and which of its pointers the position is. */
  private pointers: Buffer | undefined;
  private version = 0;
  private at = 0;

  constructor(
    private readonly cluster: OpenCluster,
    private readonly index: Cursor,
    private readonly base: Cursor,
  ) {
    super();
  }

  rewind(): void {
    this.index.rewind();
    this.pointers = undefined;
    this.inclusive = true;
  }

  *locate(task: Task, search: VsamSearch): Svc<boolean> {
    this.inclusive = true;
    return (yield* this.enter(this.index.locate(task, search))) && (yield* this.follow(task));
  }

  *advance(task: Task, backward: boolean): Svc<boolean> {
    if (this.pointers && this.version !== this.cluster.version) yield* this.catchUp(task, this.pointers);
    if (this.pointers && !this.inclusive) this.at++;
    this.inclusive = false;
    if (!this.pointers || this.at >= pointerCount(this.pointers)) {
      if (this.pointers) this.index.inclusive = false;
      if (!(yield* this.enter(this.index.advance(task, backward)))) return false;
    }
    return yield* this.follow(task);
  }

  *insert(task: Task, record: Buffer, insertion: Insertion): Svc {
    yield* this.base.insert(task, record, { ...insertion, sequential: false });
    this.rba = this.base.rba;
  }

  *replace(task: Task, before: Buffer, record: Buffer | undefined, defer: boolean): Svc {
    yield* this.base.replace(task, before, record, defer);
    this.rba = this.base.rba;
  }

  /** Makes a request of the alternate index, and takes the first pointer of the record that it finds. */
  private *enter(request: Svc<boolean>): Svc<boolean> {
    this.pointers = undefined;
    try {
      if (!(yield* request)) return false;
      this.pointers = alternateIndexRecord(this.index, this.cluster);
      this.version = this.cluster.version;
      this.at = 0;
      return true;
    } catch (error) {
      throw Object.assign(asRequestFailure(error), { functionCode: FunctionCode.alternateIndex });
    }
  }

  /** Finds the position again after the alternate index has changed: behind the last pointer passed that is left. */
  private *catchUp(task: Task, old: Buffer): Svc {
    let passed = Math.min(this.inclusive ? this.at - 1 : this.at, pointerCount(old) - 1);
    const key = old.subarray(AIX_HEADER.byteLength, AIX_HEADER.byteLength + this.cluster.attributes.keyLength);
    yield* this.enter(this.index.locate(task, { key }));
    let found = -1;
    while (this.pointers && found < 0 && passed >= 0) found = indexOfPointer(this.pointers, pointerAt(old, passed--));
    this.at = found + 1;
    this.inclusive = true;
  }

  private *follow(task: Task): Svc<boolean> {
    const { pointers, base, inclusive } = this;
    if (!pointers) return false;
    const pointer = pointerAt(pointers, this.at);
    const search = AIX_HEADER.primeKeys.get(pointers) ? { key: pointer } : { rba: pointer.readUInt32BE() };
    let found = false;
    try {
      found = yield* base.locate(task, search);
    } catch (error) {
      if (!(error instanceof RequestFailure && error.feedback === Feedback.badRba)) throw error;
    }
    if (!found) {
      const key = `KEY X'${hexBytes(decodeAixRecord(pointers).key)}' OF ${this.cluster.entry.name}`;
      throw new RequestFailure(Feedback.noBaseRecord, `${key} POINTS TO X'${hexBytes(pointer)}', WHERE NO RECORD IS`);
    }
    this.mirror(base);
    this.inclusive = inclusive;
    this.more = this.at + 1 < pointerCount(pointers);
    return true;
  }
}
