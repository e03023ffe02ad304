// Virtual storage: 31-bit addresses over sparse 4K pages. A page that was never written reads as zeros.
// Pages that are mapped together lie in one host buffer, so an area within them can be used as a plain view.
import { assert } from './errors.js';

export const PAGE_BYTES = 4096;
export const LINE_16M = 0x100_0000;
export const STORAGE_END = 0x8000_0000;

const PAGE_SHIFT = 12;
const SEGMENT_SHIFT = 20;
const PAGES_PER_SEGMENT = 256;

export interface Range {
  readonly address: number;
  readonly length: number;
}

/** A piece of storage together with its bytes. */
export interface Area {
  readonly address: number;
  readonly bytes: Buffer;
}

type Segment = (Area | undefined)[];

export class Storage {
  private readonly segments = new Map<number, Segment>();
  /** The segment that was found last. A channel program looks in the same one for each of its CCWs. */
  private recentNumber = -1;
  private recent: Segment | undefined = undefined;

  /** An address space sees `shared` at every address outside its private range. */
  constructor(
    private readonly shared?: Storage,
    readonly privateRange: Range = { address: 0, length: STORAGE_END },
  ) {}

  /** Gives whole pages fresh, zeroed backing in one piece. */
  map(address: number, length: number): Area {
    assert(address % PAGE_BYTES === 0 && length % PAGE_BYTES === 0, 'storage is mapped in whole pages');
    const run: Area = { address, bytes: zeroedPages(length) };
    this.homeOf(address).setPages(address, length, run);
    return run;
  }

  unmap(address: number, length: number): void {
    this.homeOf(address).setPages(address, length, undefined);
  }

  /** The pages that were mapped together with this address, if it has backing. */
  runAt(address: number): Area | undefined {
    const segment = this.homeOf(address).segmentAt(address >>> SEGMENT_SHIFT);
    return segment?.[(address >>> PAGE_SHIFT) % PAGES_PER_SEGMENT];
  }

  /** The live bytes of an area that lies within one mapping, or within one page. */
  view(address: number, length: number): Buffer {
    const run = this.backing(address);
    const start = address - run.address;
    assert(start + length <= run.bytes.length, 'a view lies within one mapping');
    return run.bytes.subarray(start, start + length);
  }

  /** A copy of any range. */
  read(address: number, length: number): Buffer {
    const target = Buffer.allocUnsafe(length);
    this.copyOut(address, target, 0, length);
    return target;
  }

  copyOut(address: number, target: Buffer, offset: number, length: number): void {
    for (let done = 0; done < length;) {
      const at = address + done;
      const run = this.runAt(at);
      const count = Math.min(length - done, run ? run.address + run.bytes.length - at : PAGE_BYTES - (at % PAGE_BYTES));
      if (run) copyBytes(run.bytes, at - run.address, target, offset + done, count);
      else target.fill(0, offset + done, offset + done + count);
      done += count;
    }
  }

  write(address: number, source: Uint8Array, offset = 0, length: number = source.length - offset): void {
    for (let done = 0; done < length;) {
      const run = this.backing(address + done);
      const start = address + done - run.address;
      const count = Math.min(length - done, run.bytes.length - start);
      copyBytes(source, offset + done, run.bytes, start, count);
      done += count;
    }
  }

  /** What has backing within a range, in address order. Everything else in it is zeros. */
  backedAreas({ address, length }: Range): Area[] {
    const areas: Area[] = [];
    const end = address + length;
    for (let at = address; at < end;) {
      const run = this.runAt(at);
      const stop = Math.min(end, run ? run.address + run.bytes.length : at - (at % PAGE_BYTES) + PAGE_BYTES);
      if (run) areas.push({ address: at, bytes: run.bytes.subarray(at - run.address, stop - run.address) });
      at = stop;
    }
    return areas;
  }

  private backing(address: number): Area {
    return this.runAt(address) ?? this.map(address - (address % PAGE_BYTES), PAGE_BYTES);
  }

  private homeOf(address: number): Storage {
    const offset = address - this.privateRange.address;
    return this.shared === undefined || (offset >= 0 && offset < this.privateRange.length) ? this : this.shared;
  }

  private segmentAt(number: number): Segment | undefined {
    if (number !== this.recentNumber || this.recent === undefined) {
      this.recentNumber = number;
      this.recent = this.segments.get(number);
    }
    return this.recent;
  }

  private setPages(address: number, length: number, run: Area | undefined): void {
    for (let at = address; at < address + length; at += PAGE_BYTES) {
      let segment = this.segments.get(at >>> SEGMENT_SHIFT);
      if (!segment) this.segments.set(at >>> SEGMENT_SHIFT, (segment = new Array(PAGES_PER_SEGMENT)));
      segment[(at >>> PAGE_SHIFT) % PAGES_PER_SEGMENT] = run;
    }
  }
}

/** A host buffer of its own costs a small mapping more than all its use, so such mappings are cut from a larger one. */
const SLAB_BYTES = 16 * PAGE_BYTES;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

function zeroedPages(length: number): Buffer {
  if (length > SLAB_BYTES / 8) return Buffer.alloc(length);
  if (slabUsed + length > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += length;
  return Buffer.from(slab, slabUsed - length, length);
}

/** A loop is faster than a call up to this length. */
const SHORT_COPY_BYTES = 16;

/** Asking an array for its buffer costs as much as copying a record, and most copies have the source of the last. */
const lastSource: { array?: Uint8Array; buffer: ArrayBufferLike; offset: number } = {
  array: undefined,
  buffer: new ArrayBuffer(0),
  offset: 0,
};

/** V8 cannot tell in advance which method a Buffer inherits, and would look it up for each copy. */
const { set: setBytes } = Uint8Array.prototype;

/** Copies between different buffers, in half the time of `Buffer.copy`. */
export function copyBytes(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  if (length <= SHORT_COPY_BYTES) copyShort(source, from, target, to, length);
  else setBytes.call(target, length === source.length ? source : partOf(source, from, length), to);
}

/** Each turn of a loop checks both arrays anew, which costs V8 more than moving a byte, so a turn moves four. */
function copyShort(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  let done = 0;
  for (; done + 4 <= length; done += 4) {
    target[to + done] = source[from + done];
    target[to + done + 1] = source[from + done + 1];
    target[to + done + 2] = source[from + done + 2];
    target[to + done + 3] = source[from + done + 3];
  }
  for (; done < length; done++) target[to + done] = source[from + done];
}

function partOf(source: Uint8Array, from: number, length: number): Uint8Array {
  if (lastSource.array !== source) {
    lastSource.array = source;
    lastSource.buffer = source.buffer;
    lastSource.offset = source.byteOffset;
  }
  return new Uint8Array(lastSource.buffer, lastSource.offset + from, length);
}
