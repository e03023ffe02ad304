// The logical records of a SAM ESDS, whose VSAM records are SAM blocks. They are read and written in sequence only.
// A variable block and each record in it start with a descriptor word: the length, itself included, and two zeros.
import type { Svc, Task } from '../../supervisor/task.js';
import type { Attributes } from '../catalog/entries.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import type { VsamSearch } from '../interface.js';
import type { OpenCluster } from '../open/cluster.js';
import { Cursor } from './cursor.js';

const DESCRIPTOR_BYTES = 4;

export function hasBlocks({ samFormat }: Attributes): boolean {
  return samFormat === 'FIXBLK' || samFormat === 'VARBLK' || samFormat === 'VARUNB';
}

export function longestLogicalRecord({ samFormat, samRecordBytes, maximumRecordBytes }: Attributes): number {
  return samFormat === 'FIXBLK' ? samRecordBytes : maximumRecordBytes - 2 * DESCRIPTOR_BYTES;
}

const sequentialOnly = (): RequestFailure =>
  new RequestFailure(Feedback.badOptions, 'THE RECORDS OF A BLOCKED SAM ESDS ARE ONLY READ AND ADDED IN SEQUENCE');

export class BlockedCursor extends Cursor {
  private readonly descriptorBytes: number;
  /** A copy of the block being read, and where its next record starts. */
  private block: Buffer = this.bytes;
  private next = 0;
  /** The block being written. */
  private readonly output: Buffer;
  private filled: number;

  constructor(
    private readonly inner: Cursor,
    private readonly cluster: OpenCluster,
    private readonly onBlock: (task: Task, rba: number, block: Buffer) => void,
  ) {
    super();
    this.filled = this.descriptorBytes = cluster.attributes.samFormat === 'FIXBLK' ? 0 : DESCRIPTOR_BYTES;
    this.output = Buffer.alloc(cluster.output ? cluster.attributes.maximumRecordBytes : 0);
  }

  rewind(): void {
    this.inner.rewind();
    this.next = this.block.length;
    this.inclusive = false;
  }

  *locate(task: Task, { first }: VsamSearch): Svc<boolean> {
    if (!first) throw sequentialOnly();
    this.rewind();
    return (this.inclusive = yield* this.advance(task, false));
  }

  *advance(task: Task, backward: boolean): Svc<boolean> {
    if (backward) throw sequentialOnly();
    const repeats = this.inclusive && this.block.length > 0;
    this.inclusive = false;
    while (!repeats && !this.step()) {
      if (!(yield* this.inner.advance(task, false))) return false;
      this.block = Buffer.from(this.inner.record);
      this.next = this.descriptorBytes;
      this.ci = this.inner.ci;
    }
    return true;
  }

  override step(): boolean {
    const { block, next, descriptorBytes, cluster } = this;
    if (this.inclusive || next >= block.length) return false;
    const length = descriptorBytes > 0 ? (block[next] << 8) | block[next + 1] : cluster.attributes.samRecordBytes;
    if (length < Math.max(1, descriptorBytes) || next + length > block.length) {
      throw cluster.data.damage(this.ci, 'a SAM block does not end with a whole record');
    }
    this.next += length;
    this.rba = this.inner.rba + next;
    return this.show(block, next + descriptorBytes, length - descriptorBytes);
  }

  override tryInsert(record: Buffer): boolean {
    const { output, filled, descriptorBytes } = this;
    const end = filled + descriptorBytes + record.length;
    if (end > output.length || (filled > descriptorBytes && this.cluster.attributes.samFormat === 'VARUNB')) {
      return false;
    }
    if (descriptorBytes > 0) output.writeUInt32BE((end - filled) * 0x10000, filled);
    output.set(record, filled + descriptorBytes);
    this.filled = end;
    return true;
  }

  *insert(task: Task, record: Buffer): Svc {
    if (this.tryInsert(record)) return;
    yield* this.flush(task);
    this.tryInsert(record);
  }

  replace(): Svc {
    throw sequentialOnly();
  }

  override *flush(task: Task): Svc {
    const { output, filled, descriptorBytes } = this;
    if (filled === descriptorBytes) return;
    if (descriptorBytes > 0) output.writeUInt32BE(filled * 0x10000);
    yield* this.inner.insert(task, output.subarray(0, filled), { sequential: true, defer: true });
    this.onBlock(task, this.inner.rba, output.subarray(0, filled));
    this.filled = descriptorBytes;
  }
}
