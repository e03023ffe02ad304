// A sequential file on FBA is in control interval format. Its blocks lie in control intervals as VSAM's records do:
//
//   block | block | ... | free space | ... RDF | RDF | CIDF
//
// The RDFs run from right to left. A run of equal blocks has two: its length, then its count.
// A control interval with a CIDF of zeros marks the end of the file.
import { FbaCommand } from '../../machine/disk/fba-device.js';
import { FBA_BLOCK_BYTES } from '../../machine/disk/geometry.js';
import { flag, layout, u16 } from '../../machine/layout.js';
import { type Area, copyBytes } from '../../machine/storage.js';
import { beginFba } from '../../supervisor/io/disk-programs.js';
import { excp } from '../../supervisor/io/excp.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SamError } from '../sam-error.js';
import { VTOC_CIDF as CIDF } from '../vtoc/labels.js';
import type { ExtentReader, ExtentWriter, PlacedExtent } from './extent-io.js';
import { SAM_MESSAGES } from './messages.js';

const RDF = layout(3, { paired: flag(0, 0x40), isCount: flag(0, 0x08), value: u16(1) });
export const CI_OVERHEAD: number = CIDF.byteLength + RDF.byteLength;
const LARGE_CI = { from: 8192, step: 2048 };

/** The smallest valid control interval size that is no less than `bytes`. */
export function ciSizeFrom(bytes: number): number {
  const step = bytes > LARGE_CI.from ? LARGE_CI.step : FBA_BLOCK_BYTES;
  return Math.ceil(bytes / step) * step;
}

/** The control intervals of an extent, moved a buffer at a time. */
class Intervals {
  /** How many were moved so far. */
  protected moved = 0;
  protected readonly total: number;
  protected readonly perBuffer: number;

  constructor(
    protected readonly place: PlacedExtent,
    protected readonly buffer: Area,
  ) {
    this.total = Math.floor((place.extent.count * FBA_BLOCK_BYTES) / place.ciBytes);
    this.perBuffer = Math.floor(buffer.bytes.length / place.ciBytes);
  }

  protected interval(index: number): Buffer {
    const { ciBytes } = this.place;
    return this.buffer.bytes.subarray(index * ciBytes, (index + 1) * ciBytes);
  }

  protected *transfer(task: Task, writing: boolean, count: number): Svc {
    const { place } = this;
    const blocks = place.ciBytes / FBA_BLOCK_BYTES;
    const program = beginFba(
      task,
      { extent: place.extent, writing, block: this.moved * blocks, blocks: count * blocks },
      1,
    );
    program.add(writing ? FbaCommand.write : FbaCommand.read, this.buffer.address, count * place.ciBytes);
    yield* excp(task, place.unit, program, place);
    this.moved += count;
  }
}

export class FbaReader extends Intervals implements ExtentReader {
  private buffered = 0;
  private next = 0;
  /** The blocks of the current control interval that are still to come, last first. */
  private blocks: Buffer[] = [];

  *read(task: Task): Svc<Buffer | 'end of file' | undefined> {
    while (this.blocks.length === 0) {
      if (this.next === this.buffered) {
        const count = Math.min(this.perBuffer, this.total - this.moved);
        if (count === 0) return undefined;
        yield* this.transfer(task, false, count);
        this.next = 0;
        this.buffered = count;
      }
      const interval = this.interval(this.next++);
      const { freeOffset, freeBytes } = CIDF.read(interval, interval.length - CIDF.byteLength);
      if (freeOffset === 0 && freeBytes === 0) return 'end of file';
      this.blocks = this.blocksOf(interval, freeOffset, freeOffset + freeBytes).reverse();
    }
    return this.blocks.pop();
  }

  private blocksOf(interval: Buffer, dataEnd: number, rdfStart: number): Buffer[] {
    const blocks: Buffer[] = [];
    let offset = 0;
    for (let at = interval.length - CI_OVERHEAD; at >= rdfStart; at -= RDF.byteLength) {
      const length = RDF.value.get(interval, at);
      let count = RDF.paired.get(interval, at) ? RDF.value.get(interval, (at -= RDF.byteLength)) : 1;
      if (length === 0 || offset + count * length > dataEnd) throw this.fault();
      while (count-- > 0) blocks.push(interval.subarray(offset, (offset += length)));
    }
    if (offset !== dataEnd || rdfStart > interval.length - CIDF.byteLength) throw this.fault();
    return blocks;
  }

  private fault(): SamError {
    const { name: file, extent, ciBytes } = this.place;
    const number = extent.start + ((this.moved - this.buffered + this.next - 1) * ciBytes) / FBA_BLOCK_BYTES;
    const cause = `THIS FBA BLOCK DOES NOT START A VALID CONTROL INTERVAL OF ${ciBytes} BYTES`;
    return new SamError(SAM_MESSAGES.badBlock({ file, number, cause }));
  }
}

export class FbaWriter extends Intervals implements ExtentWriter {
  readonly fill = { used: 0, lastTrack: 0, lastRecord: 0 };
  /** Complete control intervals in the buffer. The one being filled comes after them. */
  private complete = 0;
  private dataBytes = 0;
  private runs: { readonly length: number; count: number }[] = [];
  private rdfs = 0;

  *add(task: Task, block: Area, length: number): Svc<boolean> {
    const { ciBytes } = this.place;
    const moreRdfs = (run = this.runs.at(-1)): number => (run?.length === length && run.count > 1 ? 0 : 1);
    const needed = this.dataBytes + length + (this.rdfs + moreRdfs()) * RDF.byteLength + CIDF.byteLength;
    if (needed > ciBytes) yield* this.endInterval(task);
    if (this.moved === this.total) return false;
    copyBytes(block.bytes, 0, this.buffer.bytes, this.complete * ciBytes + this.dataBytes, length);
    this.dataBytes += length;
    this.rdfs += moreRdfs();
    const run = this.runs.at(-1);
    if (run?.length === length) run.count++;
    else this.runs.push({ length, count: 1 });
    return true;
  }

  *finish(task: Task): Svc<boolean> {
    if (this.dataBytes > 0) yield* this.endInterval(task);
    if (this.moved === this.total) return false;
    this.interval(this.complete++).fill(0);
    yield* this.writeBuffer(task);
    return true;
  }

  private *endInterval(task: Task): Svc {
    const interval = this.interval(this.complete++).fill(0, this.dataBytes);
    let at = interval.length - CIDF.byteLength;
    for (const { length, count } of this.runs) {
      RDF.write(interval, { paired: count > 1, value: length }, (at -= RDF.byteLength));
      if (count > 1) RDF.write(interval, { isCount: true, value: count }, (at -= RDF.byteLength));
    }
    CIDF.write(
      interval,
      { freeOffset: this.dataBytes, freeBytes: at - this.dataBytes },
      interval.length - CIDF.byteLength,
    );
    this.runs = [];
    this.dataBytes = this.rdfs = 0;
    if (this.complete === this.perBuffer || this.moved + this.complete === this.total) yield* this.writeBuffer(task);
  }

  private *writeBuffer(task: Task): Svc {
    yield* this.transfer(task, true, this.complete);
    this.complete = 0;
    this.fill.used = (this.moved * this.place.ciBytes) / FBA_BLOCK_BYTES;
  }
}
