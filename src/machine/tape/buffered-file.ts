// A host file as a tape uses it: read through a window, and written only at its end.
// The host may keep any of the writes that were not synced when its power fails. So that this spoils nothing that
// was there before, a truncation is synced before the next write, and so are the first bytes behind what is safe.
// The worst that is left is then a hole of zeros further on.
import type { HostFile } from '../host-files.js';

const WINDOW_BYTES = 512 * 1024;
/** Of what is written between two syncs, so much is made safe before the rest is written. */
export const LEAD_BYTES = 512;
const NOTHING: Buffer = Buffer.alloc(0);

export class BufferedFile {
  size: number;
  private window = NOTHING;
  private windowStart = 0;
  private pending = NOTHING;
  private pendingBytes = 0;
  private unsynced = false;

  constructor(private readonly file: HostFile) {
    this.size = file.size();
  }

  /** Fewer bytes than asked for means the end of the file. The bytes stay valid, and are not to be changed. */
  read(position: number, length: number): Buffer {
    if (position < this.windowStart || position + length > this.windowStart + this.window.length) {
      this.writePending();
      // A tape that moves backward will want what lies before the position next.
      const lead = position < this.windowStart ? Math.min(position, WINDOW_BYTES / 2) : 0;
      this.windowStart = position - lead;
      const wanted = Math.min(Math.max(lead + length, WINDOW_BYTES), this.size - this.windowStart);
      this.window = this.file.read(this.windowStart, Math.max(0, wanted));
    }
    return this.window.subarray(position - this.windowStart, position - this.windowStart + length);
  }

  /** Drops all from `position` on, and returns the room for `length` bytes there, which the caller fills at once. */
  append(position: number, length: number): Buffer {
    if (position < this.size) {
      const written = this.size - this.pendingBytes;
      if (position < written) {
        this.file.truncate(position);
        this.sync();
      }
      this.pendingBytes = Math.max(0, position - written);
      this.size = position;
      this.window = NOTHING;
    }
    if (this.pending === NOTHING) this.pending = Buffer.allocUnsafe(WINDOW_BYTES);
    if (this.pendingBytes + length > this.pending.length) this.writePending();
    this.size += length;
    return this.pending.subarray(this.pendingBytes, (this.pendingBytes += length));
  }

  flush(): void {
    this.writePending();
    if (this.unsynced) this.sync();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.file.close();
    }
  }

  private writePending(): void {
    if (this.pendingBytes === 0) return;
    const { file, pending, pendingBytes } = this;
    const start = this.size - pendingBytes;
    const lead = this.unsynced ? 0 : Math.min(pendingBytes, LEAD_BYTES);
    if (lead > 0) {
      file.write(start, pending.subarray(0, lead));
      this.sync();
    }
    if (pendingBytes > lead) {
      file.write(start + lead, pending.subarray(lead, pendingBytes));
      this.unsynced = true;
    }
    this.pendingBytes = 0;
  }

  private sync(): void {
    this.file.sync();
    this.unsynced = false;
  }
}

/** A file that lives in memory only. */
export function memoryFile(path: string): HostFile {
  let content = NOTHING;
  let size = 0;
  return {
    path,
    size: () => size,
    read: (position, length) => Buffer.from(content.subarray(position, Math.min(size, position + length))),
    write: (position, bytes) => {
      size = Math.max(size, position + bytes.length);
      if (size > content.length) content = Buffer.concat([content], Math.max(size, 2 * content.length));
      content.set(bytes, position);
    },
    truncate: (newSize) => void (size = newSize),
    sync: () => undefined,
    close: () => undefined,
  };
}
