// The data or the index of an open cluster: its control intervals by number, in buffers and on disk.
// A CI is written only after its control area has been formatted, or in order while a SPEED load formats it.
import { LocateOperation } from '../../machine/disk/ckd-commands.js';
import type { BlockExtent } from '../../supervisor/io/block-extent.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Rest, Svc, Task } from '../../supervisor/task.js';
import type { BufferOwner, BufferPool, CiBuffer } from '../buffers/pool.js';
import { type Component, NO_STATISTICS, type Part, type Statistics } from '../catalog/entries.js';
import { controlArea } from '../catalog/index.js';
import { PhysicalFeedback, VsamRc } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { FormatDamage } from '../format/control-interval.js';

/** A prime, so that the first CIs of neighbours in the catalog fall into different cells. */
const HASH_SPREAD = 7919;

export type Counts = { -readonly [Name in keyof Statistics]: number };

export class OpenComponent implements BufferOwner {
  readonly ciBytes: number;
  readonly cisPerCa: number;
  readonly hashBase: number;
  readonly buffers: CiBuffer[] = [];
  /** What has happened since the catalog was last updated. */
  counts: Counts = { ...NO_STATISTICS };
  /** The first CI that is not in use: in each key range, or in the whole component if it has none. */
  readonly ends: number[];
  /** How many CIs a sequential read may fetch at once. */
  readAhead = 1;
  /** During a SPEED load: CIs from here on do not exist on the disk yet. */
  unformattedFrom = Infinity;
  /** Whether the index CI in hand is of the sequence set, which decides the feedback code of an error. */
  inSequenceSet = false;
  /** A deferred write that failed. CLOSE reports it, because the request that made the change has succeeded. */
  lostWrite: RequestFailure | undefined;
  /** The control areas that have been used, by number. */
  private readonly areas: (BlockExtent | undefined)[] = [];

  constructor(
    /** As the catalog last gave it. */
    public entry: Component,
    readonly part: Part,
    readonly pool: BufferPool,
    /** Reads the catalog again, for extents that another task has added. */
    private readonly refresh: (task: Task) => Svc,
  ) {
    ({ ciBytes: this.ciBytes, cisPerCa: this.cisPerCa } = entry.geometry);
    this.hashBase = (entry.ci * HASH_SPREAD) % 2 ** 24;
    this.ends = this.cataloguedEnds;
  }

  get cataloguedEnds(): number[] {
    const { entry } = this;
    return (entry.keyRanges.length > 0 ? entry.keyRanges : [entry]).map((range) => range.highUsedRba / this.ciBytes);
  }

  get usedCis(): number {
    return this.ends.length === 1 ? this.ends[0] : Math.max(...this.ends);
  }

  get allocatedCis(): number {
    return this.entry.highAllocatedRba / this.ciBytes;
  }

  /** The key range that a CI's extent belongs to; nothing beyond the last extent. */
  rangeOf(ci: number): number | undefined {
    return this.entry.extents.find(({ endRba }) => ci * this.ciBytes < endRba)?.keyRange;
  }

  isUsed(ci: number): boolean {
    return ci < this.ends[this.ends.length === 1 ? 0 : (this.rangeOf(ci) ?? 0)];
  }

  /** Look-aside. Write `find(ci) ?? (yield* read(task, ci))`. */
  find(ci: number): CiBuffer | undefined {
    const buffer = this.pool.lookUp(this, ci);
    if (buffer === undefined) return undefined;
    this.pool.counts.found++;
    this.pool.touch(buffer);
    return buffer;
  }

  /** Reads a CI that is in no buffer, and in the same I/O up to `count` - 1 that follow it in its control area. */
  *read(task: Task, ci: number, count = 1): Svc<CiBuffer> {
    const { pool, ciBytes } = this;
    if (ci >= this.allocatedCis) yield* this.findExtent(task, ci);
    const buffers: CiBuffer[] = [];
    try {
      do buffers.push(pool.takeUnchanged(ciBytes) ?? (yield* pool.take(task, ciBytes)));
      while (buffers.length < count && this.mayReadAhead(ci + buffers.length));
      pool.counts.reads++;
      const rest = this.startTransfer(task, LocateOperation.readData, ci, buffers.map(addressOf));
      if (rest) yield* rest;
      for (let index = 0; index < buffers.length; index++) pool.assign(buffers[index], this, ci + index);
      return buffers[0];
    } catch (error) {
      const failure = this.failureOf(error, 'read', ci);
      // The error may be in a CI that nobody has asked for yet.
      if (buffers.length < 2 || !(failure instanceof RequestFailure)) throw failure;
    } finally {
      buffers.forEach(unpin);
    }
    return yield* this.read(task, ci);
  }

  /** `read` of one CI, as far as it goes at once: gives the buffer, or the rest of the service. */
  startRead(task: Task, ci: number): CiBuffer | Svc<CiBuffer> {
    const buffer = ci < this.allocatedCis ? this.pool.takeUnchanged(this.ciBytes) : undefined;
    if (!buffer) return this.read(task, ci);
    this.pool.counts.reads++;
    try {
      const rest = this.startTransfer(task, LocateOperation.readData, ci, [buffer.address]);
      return rest ? this.finishRead(rest, buffer, ci) : this.accept(buffer, ci);
    } catch (error) {
      throw this.abandon(buffer, ci, error);
    }
  }

  /** The buffer of a CI whose old content does not matter. */
  *blank(task: Task, ci: number): Svc<CiBuffer> {
    if (ci >= this.allocatedCis) yield* this.findExtent(task, ci);
    let buffer = this.pool.lookUp(this, ci);
    if (!buffer) this.pool.assign((buffer = yield* this.pool.take(task, this.ciBytes)), this, ci);
    buffer.pinned = false;
    buffer.stamp++;
    this.pool.touch(buffer);
    return buffer;
  }

  /** A copy of a CI, which stays good while the request waits. */
  *copyOf(task: Task, ci: number): Svc<Buffer> {
    return Buffer.from((this.find(ci) ?? (yield* this.read(task, ci))).bytes);
  }

  /** Gives a CI new content. */
  *store(task: Task, ci: number, content: Buffer, defer = false): Svc {
    const buffer = yield* this.blank(task, ci);
    buffer.bytes.set(content);
    yield* this.written(task, buffer, defer);
  }

  /** Call after changing a buffer. */
  *written(task: Task, buffer: CiBuffer, defer: boolean): Svc {
    buffer.stamp++;
    buffer.changed = true;
    if (!defer) yield* this.write(task, [buffer], 'userWrites');
  }

  /** Writes every changed buffer, with one I/O for each run of CIs. */
  *flush(task: Task, cause: 'userWrites' | 'forcedWrites' = 'userWrites'): Svc {
    const changed = this.buffers.filter((buffer) => buffer.changed).sort((a, b) => a.ci - b.ci);
    const mine = (buffer: CiBuffer | undefined): buffer is CiBuffer => buffer?.owner === this && buffer.changed;
    for (let first = 0, end = 1; first < changed.length; first = end++) {
      if (!mine(changed[first])) continue;
      while (mine(changed[end]) && this.continuesRun(changed[end - 1].ci, changed[end].ci)) end++;
      try {
        yield* this.write(task, changed.slice(first, end), cause);
      } catch (error) {
        if (error instanceof RequestFailure) this.lostWrite ??= error;
        throw error;
      }
    }
  }

  *evict(task: Task, buffer: CiBuffer): Svc {
    if (!this.pool.shared || this.unformattedFrom !== Infinity) return yield* this.flush(task, 'forcedWrites');
    try {
      yield* this.write(task, [buffer], 'forcedWrites');
    } catch (error) {
      if (!(error instanceof RequestFailure)) throw error;
      this.lostWrite ??= error;
    }
  }

  /** Empties the buffers, changed or not. */
  invalidate(): void {
    while (this.buffers.length > 0) this.pool.retire(this.buffers[0]);
  }

  /** Formats `count` CIs of one control area alike. Without a `pattern` they are software ends of file. */
  *format(task: Task, first: number, count: number, pattern?: (ci: Buffer) => void): Svc {
    for (const stale of this.buffers.filter(({ ci }) => ci >= first && ci < first + count)) this.pool.retire(stale);
    const buffer = yield* this.pool.take(task, this.ciBytes);
    try {
      buffer.bytes.fill(0);
      pattern?.(buffer.bytes);
      const addresses = new Array<number>(count).fill(buffer.address);
      const rest = this.startTransfer(task, LocateOperation.formatWrite, first, addresses);
      if (rest) yield* rest;
    } catch (error) {
      throw this.failureOf(error, 'write', first);
    } finally {
      buffer.pinned = false;
      this.pool.retire(buffer);
    }
  }

  /** The physical error for a CI that is not what it should be. Any other exception is given back as it is. */
  damage(ci: number, cause: unknown): unknown {
    if (typeof cause !== 'string' && !(cause instanceof FormatDamage)) return cause;
    return this.failure('read', ci, `IS DAMAGED: ${typeof cause === 'string' ? cause : cause.message}`);
  }

  private failure(transfer: 'read' | 'write', ci: number, text: string): RequestFailure {
    const place = this.part === 'data' ? 'Data' : this.inSequenceSet ? 'SequenceSet' : 'IndexSet';
    const reason = `THE CI AT RBA ${ci * this.ciBytes} OF ${this.entry.name} ${text.toUpperCase()}`;
    const feedback = PhysicalFeedback[`${transfer}${place}`];
    return new RequestFailure(feedback, reason, VsamRc.physicalError);
  }

  private *findExtent(task: Task, ci: number): Svc {
    yield* this.refresh(task);
    if (ci >= this.allocatedCis) throw this.damage(ci, 'it lies beyond the last extent');
  }

  private *finishRead(rest: Svc, buffer: CiBuffer, ci: number): Svc<CiBuffer> {
    try {
      yield* rest;
      return this.accept(buffer, ci);
    } catch (error) {
      throw this.abandon(buffer, ci, error);
    }
  }

  private accept(buffer: CiBuffer, ci: number): CiBuffer {
    unpin(buffer);
    this.pool.assign(buffer, this, ci);
    return buffer;
  }

  /** Gives what a read that failed is to throw. */
  private abandon(buffer: CiBuffer, ci: number, error: unknown): unknown {
    unpin(buffer);
    return this.failureOf(error, 'read', ci);
  }

  private mayReadAhead(ci: number): boolean {
    return ci % this.cisPerCa !== 0 && !this.pool.lookUp(this, ci);
  }

  private continuesRun(previous: number, ci: number): boolean {
    return ci === previous + 1 && ci % this.cisPerCa !== 0 && ci !== this.unformattedFrom;
  }

  private *write(task: Task, run: readonly CiBuffer[], cause: 'userWrites' | 'forcedWrites'): Svc {
    const first = run[0].ci;
    const formats = first >= this.unformattedFrom;
    if (formats) this.unformattedFrom = first + run.length;
    for (const buffer of run) {
      buffer.changed = false;
      buffer.pinned = true;
    }
    this.pool.counts[cause]++;
    try {
      const operation = formats ? LocateOperation.formatWrite : LocateOperation.writeData;
      const rest = this.startTransfer(task, operation, first, run.map(addressOf));
      if (rest) yield* rest;
    } catch (error) {
      for (const buffer of run) if (buffer.owner === this) this.pool.forget(buffer);
      throw this.failureOf(error, 'write', first);
    } finally {
      run.forEach(unpin);
    }
  }

  /** The caller passes what this throws through `failureOf`. */
  private startTransfer(task: Task, operation: number, ci: number, addresses: readonly number[]): Rest {
    const number = Math.floor(ci / this.cisPerCa);
    const area = (this.areas[number] ??= controlArea(task, this.entry, number));
    this.counts.excps++;
    return area.startTransfer(task, operation, ci - number * this.cisPerCa, addresses);
  }

  private failureOf(error: unknown, transfer: 'read' | 'write', ci: number): unknown {
    if (!(error instanceof IoError)) return error;
    return this.failure(transfer, ci, `CANNOT BE ${transfer === 'read' ? 'READ' : 'WRITTEN'}: ${error.reason}`);
  }
}

const addressOf = (buffer: CiBuffer): number => buffer.address;
const unpin = (buffer: CiBuffer): void => void (buffer.pinned = false);
