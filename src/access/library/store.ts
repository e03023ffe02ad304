// The state of one library as its header describes it, and the writes that change it. A change goes to free blocks,
// or behind the end of the directory, and the header is written last: a power cut leaves the old state or the new.
// The caller holds the library's lock, and forgets a store whose change has failed.
import { FreeRanges } from '../../supervisor/free-ranges.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Directory, encodeEntries, type Entry } from './directory.js';
import {
  BLOCK_BYTES,
  checksum,
  DIRECTORY_BLOCK,
  DIRECTORY_BYTES_PER_BLOCK,
  EMPTY_CHECKSUM,
  EYE_CATCHER,
  FORMAT_VERSION,
  HEADER,
  type Run,
} from './format.js';
import { LibraryError } from './names.js';
import type { LibrarySpace } from './space.js';

export type Header = ReturnType<typeof HEADER.read>;

const directoryBlocksFor = (bytes: number): number => Math.ceil(bytes / DIRECTORY_BYTES_PER_BLOCK);
const headerChecksum = (block: Buffer): number => checksum(block.subarray(0, HEADER.checksum.offset));
export const blocksIn = (runs: readonly Run[]): number => runs.reduce((sum, run) => sum + run.count, 0);

function damaged(name: string, what: string): LibraryError {
  return new LibraryError('damaged', `library ${name} is damaged: ${what}`);
}

/** Nothing if the space holds no library. */
export function* readHeader(task: Task, space: LibrarySpace, name: string): Svc<Header | undefined> {
  const block = yield* space.readFirstBlock(task);
  if (!block || HEADER.eyeCatcher.get(block) !== EYE_CATCHER) return undefined;
  const header = HEADER.read(block);
  if (header.version > FORMAT_VERSION) {
    throw new LibraryError('damaged', `library ${name} has format version ${header.version}, from a later release`);
  }
  if (header.checksum !== headerChecksum(block)) throw damaged(name, 'its header has a wrong checksum');
  return header;
}

function sealed(values: Partial<Header>): Buffer {
  const block = HEADER.build({ ...values, eyeCatcher: EYE_CATCHER, version: FORMAT_VERSION });
  HEADER.checksum.set(block, headerChecksum(block));
  return block;
}

/** One write makes an empty library, however large its space. */
export function formatLibrary(task: Task, space: LibrarySpace, mostExtents: number): Svc {
  const values = {
    created: task.clock.timeOfDay,
    mostExtents,
    blocks: space.blocks,
    directoryChecksum: EMPTY_CHECKSUM,
  };
  return space.write(task, 0, sealed(values), 0);
}

export class LibraryStore {
  /** Gives the library another extent if it can. Set for the time of a change. */
  extend: (() => Svc<LibrarySpace | undefined>) | undefined;
  private readonly free: FreeRanges;
  private blocks: number;
  private formatted = 1;
  private freeBlocks: number;

  private constructor(
    private readonly name: string,
    public space: LibrarySpace,
    public header: Header,
    readonly directory: Directory,
    private directoryBlocks: number[],
    /** The directory's bytes in its last block, unless that is full. */
    private tail: Buffer,
  ) {
    this.blocks = header.blocks;
    const used = [0, ...directoryBlocks].map((first) => ({ first, count: 1 }));
    const runs = [...used, ...directory.entries.flatMap((entry) => entry.runs)].sort((a, b) => a.first - b.first);
    const gaps = runs.map(({ first, count }, index) => {
      const length = (runs[index + 1]?.first ?? this.blocks) - first - count;
      if (length < 0) throw damaged(name, `block ${first + count + length} is claimed twice, or lies outside it`);
      return { address: first + count, length };
    });
    this.free = new FreeRanges(gaps);
    this.formatted = this.endOfUse();
    this.freeBlocks = this.blocks - blocksIn(runs);
  }

  static *load(task: Task, name: string, space: LibrarySpace, header: Header): Svc<LibraryStore> {
    const numbers: number[] = [];
    const pieces: Buffer[] = [];
    const count = directoryBlocksFor(header.directoryBytes);
    for (let first = header.lastDirectoryBlock; numbers.length < count;) {
      if (first === 0 || first >= header.blocks || numbers.length >= header.blocks) {
        throw damaged(name, `its directory leads to block ${first}`);
      }
      const block = yield* space.read(task, { first, count: 1 });
      numbers.push(first);
      pieces.push(block.subarray(DIRECTORY_BLOCK.byteLength));
      first = DIRECTORY_BLOCK.previous.get(block);
    }
    const bytes = Buffer.concat(pieces.reverse(), header.directoryBytes);
    const directory = checksum(bytes) === header.directoryChecksum && Directory.decode(bytes);
    if (!directory) throw damaged(name, `its directory, which ends in block ${numbers[0]}, has a wrong checksum`);
    return new LibraryStore(name, space, header, directory, numbers.reverse(), tailOf(bytes));
  }

  get usedBlocks(): number {
    return this.blocks - this.freeBlocks;
  }

  /** Stored bytes of a member. Their checksum is tested if they are all of it. */
  *read(task: Task, entry: Entry, offset = 0, length = Infinity): Svc<Buffer> {
    const end = Math.min(entry.storedBytes, offset + length);
    const pieces: Buffer[] = [];
    let before = 0;
    for (const { first, count } of offset < end ? entry.runs : []) {
      const from = Math.max(0, Math.floor(offset / BLOCK_BYTES) - before);
      const to = Math.min(count, Math.ceil(end / BLOCK_BYTES) - before);
      if (from < to) pieces.push(yield* this.space.read(task, { first: first + from, count: to - from }));
      before += count;
    }
    const start = offset % BLOCK_BYTES;
    const bytes = (pieces.length === 1 ? pieces[0] : Buffer.concat(pieces)).subarray(start, start + end - offset);
    if (bytes.length === entry.storedBytes) this.verify(entry, checksum(bytes));
    return bytes;
  }

  verify({ sublibrary, name, type, runs, checksum: expected }: Entry, found: number): void {
    if (found === expected) return;
    throw damaged(
      this.name,
      `member ${sublibrary}.${name}.${type}, from block ${runs[0]?.first} on, has a wrong checksum`,
    );
  }

  /** Writes bytes to free blocks, and adds those to `runs`. */
  *write(task: Task, bytes: Buffer, runs: Run[]): Svc {
    const needed = Math.ceil(bytes.length / BLOCK_BYTES);
    yield* this.ensureFree(needed);
    for (let done = 0; done < needed;) {
      const { first, count } = this.allocate(needed - done);
      yield* this.put(task, first, bytes.subarray(done * BLOCK_BYTES, (done + count) * BLOCK_BYTES));
      const last = runs.at(-1);
      if (last && last.first + last.count === first) runs[runs.length - 1] = { ...last, count: last.count + count };
      else runs.push({ first, count });
      done += count;
    }
  }

  /** Makes the directory's pending entries count. Room for a fresh copy of it is kept free, so a full library can still delete. */
  *commit(task: Task): Svc {
    const { directory, header } = this;
    if (directory.pending.length === 0) return;
    const added = encodeEntries(directory.pending);
    const fresh = directoryBlocksFor(directory.liveBytes);
    const grown = directoryBlocksFor(header.directoryBytes + added.length);
    const growth = grown - this.directoryBlocks.length;
    const rewrite = grown > 2 * fresh + 1 || this.freeBlocks < growth + fresh;
    const obsolete = rewrite ? this.directoryBlocks.map((first) => ({ first, count: 1 })) : [];
    const released = [...obsolete, ...directory.released];
    if (rewrite) {
      yield* this.ensureFree(Math.max(fresh, 2 * fresh - blocksIn(released)));
      this.directoryBlocks = [];
      this.tail = Buffer.alloc(0);
    }
    const bytes = rewrite ? encodeEntries(directory.entries) : added;
    yield* this.append(task, bytes);
    const block = sealed({
      ...header,
      generation: header.generation + 1,
      blocks: this.blocks,
      lastDirectoryBlock: this.directoryBlocks.at(-1) ?? 0,
      directoryBytes: bytes.length + (rewrite ? 0 : header.directoryBytes),
      directoryChecksum: checksum(bytes, rewrite ? EMPTY_CHECKSUM : header.directoryChecksum),
    });
    yield* this.put(task, 0, block);
    this.header = HEADER.read(block);
    for (const run of released) this.release(run);
    this.formatted = this.endOfUse();
    directory.settle();
  }

  private *append(task: Task, added: Buffer): Svc {
    const { directoryBlocks, tail } = this;
    const bytes = Buffer.concat([tail, added]);
    for (let at = 0; at < bytes.length; at += DIRECTORY_BYTES_PER_BLOCK) {
      if (at >= tail.length) directoryBlocks.push(this.allocate(1).first);
      const link = DIRECTORY_BLOCK.build({ previous: directoryBlocks.at(-2) ?? 0 });
      const block = Buffer.concat([link, bytes.subarray(at, at + DIRECTORY_BYTES_PER_BLOCK)]);
      yield* this.put(task, directoryBlocks[directoryBlocks.length - 1], block);
    }
    this.tail = tailOf(bytes);
  }

  private *put(task: Task, first: number, bytes: Buffer): Svc {
    yield* this.space.write(task, first, bytes, this.formatted);
    this.formatted = Math.max(this.formatted, first + Math.ceil(bytes.length / BLOCK_BYTES));
  }

  private *ensureFree(blocks: number): Svc {
    while (this.freeBlocks < blocks) {
      const space = this.space.blocks > this.blocks ? this.space : this.extend && (yield* this.extend());
      if (!space) throw new LibraryError('full', `library ${this.name} is full`);
      this.release({ first: this.blocks, count: space.blocks - this.blocks });
      this.space = space;
      this.blocks = space.blocks;
    }
  }

  /** Blocks past the last used one never count as formatted: a change that another system gave up may have erased them. */
  private endOfUse(): number {
    const last = this.free.ranges.at(-1);
    return last && last.address + last.length === this.blocks ? last.address : this.blocks;
  }

  /** Always the lowest free blocks, so that CKD blocks come to be formatted in order. */
  private allocate(most: number): Run {
    const { address: first, length } = this.free.ranges[0];
    const count = Math.min(most, length);
    this.free.take(first, count);
    this.freeBlocks -= count;
    return { first, count };
  }

  private release({ first, count }: Run): void {
    this.free.give(first, count);
    this.freeBlocks += count;
  }
}

function tailOf(bytes: Buffer): Buffer {
  return Buffer.from(bytes.subarray(bytes.length - (bytes.length % DIRECTORY_BYTES_PER_BLOCK)));
}
