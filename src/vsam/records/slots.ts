// An RRDS: numbered slots of one length, each full or empty. It grows by whole control areas of empty slots.
import type { Svc, Task } from '../../supervisor/task.js';
import type { CiBuffer } from '../buffers/pool.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { isSlotEmpty, setSlot, slotsPerInterval, usedBytes } from '../format/control-interval.js';
import type { VsamSearch } from '../interface.js';
import type { OpenCluster } from '../open/cluster.js';
import type { OpenComponent } from '../open/component.js';
import { isBeforeEnd, readOnward } from './addressed.js';
import { checkRecordNumber, Cursor, type Insertion } from './cursor.js';

/** The number that a new record gets, from a position at record `position`. */
export function nextRecordNumber(position: number, inclusive: boolean, { rrn, sequential }: Insertion): number {
  const next = inclusive ? position : position + 1;
  if (rrn === undefined && !sequential) {
    throw new RequestFailure(Feedback.badOptions, 'A DIRECT PUT NEEDS A RECORD NUMBER');
  }
  if (checkRecordNumber(rrn ?? next) >= position || !sequential) return rrn ?? next;
  throw new RequestFailure(Feedback.outOfSequence, 'THE RECORD NUMBER IS BELOW THAT OF THE RECORD BEFORE');
}

export class SlotCursor extends Cursor {
  private readonly data: OpenComponent;
  private readonly slotBytes: number;
  private readonly slots: number;
  private position = 1;
  private buffer: CiBuffer | undefined = undefined;
  private stamp = 0;

  constructor(private readonly cluster: OpenCluster) {
    super();
    this.data = cluster.data;
    this.slotBytes = cluster.attributes.maximumRecordBytes;
    this.slots = slotsPerInterval(this.data.ciBytes, this.slotBytes);
  }

  rewind(): void {
    this.position = 1;
    this.inclusive = true;
  }

  *locate(task: Task, { rrn, last = false, greaterOrEqual }: VsamSearch): Svc<boolean> {
    this.inclusive = true;
    if (last && this.cluster.cooperates) yield* this.cluster.refresh(task);
    this.position = last ? this.data.usedCis * this.slots : checkRecordNumber(rrn ?? 1);
    if (rrn === undefined || greaterOrEqual) return yield* this.seek(task, last);
    if (!(yield* isBeforeEnd(task, this.cluster, this.ciOf(rrn)))) return false;
    return this.take(yield* this.enter(task, rrn, false), rrn);
  }

  *advance(task: Task, backward: boolean): Svc<boolean> {
    const found = yield* this.seek(task, backward);
    if (found) this.inclusive = false;
    return found;
  }

  override step(): boolean {
    const { buffer, position } = this;
    if (this.inclusive || buffer?.stamp !== this.stamp || buffer.ci !== this.ciOf(position + 1)) return false;
    return this.take(buffer, position + 1);
  }

  *insert(task: Task, record: Buffer, insertion: Insertion): Svc {
    const { cluster, data } = this;
    const rrn = nextRecordNumber(this.position, this.inclusive, insertion);
    const ci = this.ciOf(rrn);
    if (insertion.claim?.needed) yield* insertion.claim.take(task, ci);
    if (!(yield* isBeforeEnd(task, cluster, ci))) yield* this.growTo(task, ci);
    const buffer = yield* this.enter(task, rrn, false);
    if (!isSlotEmpty(buffer.bytes, (rrn - 1) % this.slots)) {
      throw new RequestFailure(Feedback.duplicate, `SLOT ${rrn} HOLDS A RECORD ALREADY`);
    }
    yield* this.fill(task, buffer, rrn, record, insertion.defer);
    if (insertion.sequential) {
      this.position = rrn;
      this.inclusive = false;
    }
    data.counts.records++;
    if (!cluster.loading) data.counts.inserted++;
  }

  *replace(task: Task, _before: Buffer, record: Buffer | undefined, defer: boolean): Svc {
    yield* this.fill(task, yield* this.enter(task, this.position, false), this.position, record, defer);
    this.data.counts[record ? 'updated' : 'deleted']++;
    if (!record) this.data.counts.records--;
  }

  private ciOf(rrn: number): number {
    return Math.floor((rrn - 1) / this.slots);
  }

  private *growTo(task: Task, ci: number): Svc {
    const { cluster, data } = this;
    if ((ci + 1) * data.ciBytes > 2 ** 32) {
      throw new RequestFailure(Feedback.badRecordNumber, 'THE SLOT LIES BEYOND 4 GB');
    }
    yield* cluster.reserve(task, data, ci + 1 - data.usedCis);
    for (; data.usedCis <= ci; data.ends[0] += data.cisPerCa) yield* cluster.enterArea(task, data, data.usedCis);
    yield* cluster.announce(task);
  }

  private *fill(task: Task, buffer: CiBuffer, rrn: number, record: Buffer | undefined, defer: boolean): Svc {
    const slot = (rrn - 1) % this.slots;
    setSlot(buffer.bytes, slot, this.slotBytes, record);
    this.rrn = rrn;
    this.rba = buffer.ci * this.data.ciBytes + slot * this.slotBytes;
    yield* this.data.written(task, buffer, defer);
  }

  private *seek(task: Task, backward: boolean): Svc<boolean> {
    const direction = backward ? -1 : 1;
    let rrn = this.inclusive ? this.position : this.position + direction;
    while (rrn >= 1 && (yield* isBeforeEnd(task, this.cluster, this.ciOf(rrn)))) {
      const buffer = yield* this.enter(task, rrn, !backward);
      for (; this.ciOf(rrn) === buffer.ci; rrn += direction) if (this.take(buffer, rrn)) return true;
    }
    return false;
  }

  private *enter(task: Task, rrn: number, onward: boolean): Svc<CiBuffer> {
    const { data } = this;
    const ci = this.ciOf(rrn);
    const buffer = data.find(ci) ?? (yield* onward ? readOnward(task, data, ci) : data.read(task, ci));
    if (usedBytes(buffer.bytes) !== this.slots * this.slotBytes) {
      throw data.damage(ci, 'its CIDF does not fit its slots');
    }
    this.buffer = buffer;
    this.stamp = buffer.stamp;
    return buffer;
  }

  private take({ bytes, ci }: CiBuffer, rrn: number): boolean {
    const slot = (rrn - 1) % this.slots;
    if (isSlotEmpty(bytes, slot)) return false;
    this.rrn = this.position = rrn;
    this.ci = ci;
    this.rba = ci * bytes.length + slot * this.slotBytes;
    return this.show(bytes, slot * this.slotBytes, this.slotBytes);
  }
}
