// The host memory that the tracks of several volumes lie in. Fresh memory costs more than reading a track into it,
// so frames are used again, and a file that is read or written from end to end passes through only a few of them.
import type { Transfer } from '../device.js';

/**
 * Holds any track. It is no multiple of the host's pages: a copy takes a fifth longer
 * when its source and its target start at nearly the same offset in a page, as a block and a buffer then would.
 */
const FRAME_BYTES = 61 * 1024 + 64;
const LONGEST_STORED_TRACK = 64 * 1024;
/** Memory is not real until it is touched. But V8 counts it, and collects garbage at each allocation past 64 MB. */
const FRAMES_IN_FIRST_SLAB = 128;
const FRAMES_PER_SLAB = 1024;
const PASSING_FRAMES = 32;
const LASTING_FRAMES = 2200;

/** The holder of a frame. */
export interface Tenant {
  readonly frame: number;
  /** The frame is taken away. */
  evict(): void;
}

export class TrackCache {
  /** Where a track is read to, on the way to its frame. A virtual host is slower to read into fresh memory than to copy there. */
  readonly readingRoom: Buffer = Buffer.allocUnsafeSlow(LONGEST_STORED_TRACK);
  private readonly slabs: ArrayBuffer[] = [];
  private frames = 0;
  /** Oldest first. A track is passing until scattered reads come back to it. */
  private readonly passing = new Set<Tenant>();
  private readonly lasting = new Set<Tenant>();
  private readonly spare: number[] = [];

  constructor(
    private readonly passingFrames: number = PASSING_FRAMES,
    private readonly lastingFrames: number = LASTING_FRAMES,
  ) {}

  /** Whether another lasting track would take the place of one. */
  get full(): boolean {
    return this.lasting.size >= this.lastingFrames;
  }

  takeFrame(): number {
    const spare = this.spare.pop();
    if (spare !== undefined) return spare;
    if (offsetOf(this.frames) === 0) {
      const count = this.frames === 0 ? FRAMES_IN_FIRST_SLAB : FRAMES_PER_SLAB;
      this.slabs.push(Buffer.allocUnsafeSlow(count * FRAME_BYTES).buffer);
    }
    return this.frames++;
  }

  bytesOf(frame: number): Buffer {
    return Buffer.from(this.slabOf(frame), offsetOf(frame), FRAME_BYTES);
  }

  give(frame: number, start: number, length: number, data: Transfer): void {
    data.give(new Uint8Array(this.slabOf(frame), offsetOf(frame) + start, length), 0, length);
  }

  add(tenant: Tenant, lasting: boolean): void {
    const tenants = lasting ? this.lasting : this.passing;
    if (tenants.add(tenant).size <= (lasting ? this.lastingFrames : this.passingFrames)) return;
    const [oldest] = tenants;
    tenants.delete(oldest);
    oldest.evict();
    this.spare.push(oldest.frame);
  }

  /** The tenant keeps its frame, and is not evicted until it is added again. */
  remove(tenant: Tenant): void {
    if (!this.passing.delete(tenant)) this.lasting.delete(tenant);
  }

  private slabOf(frame: number): ArrayBuffer {
    return this.slabs[1 + Math.floor((frame - FRAMES_IN_FIRST_SLAB) / FRAMES_PER_SLAB)];
  }
}

function offsetOf(frame: number): number {
  return (frame < FRAMES_IN_FIRST_SLAB ? frame : (frame - FRAMES_IN_FIRST_SLAB) % FRAMES_PER_SLAB) * FRAME_BYTES;
}
