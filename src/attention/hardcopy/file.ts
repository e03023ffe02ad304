// The hardcopy file: the console log in the extent of label IJSYSCN, as a ring of 4K blocks.
//
//   Block 0    Offset  Length  Content
//              0       8       HARDCOPY
//              8       2       format version, 1
//              12      4       blocks in the ring
//              16      4       blocks ever written; the n-th, from 0, is block 1 + n modulo the ring
//   Others     0       4       its n
//              4       2       bytes used, with this header
//              8               lines
//   Line       0       2       length of the text
//              2       6       time of day in milliseconds from 1970
//              8       2       partition id, or AR
//              10      1       0 message, 1 question, 2 continuation, 3 input
//              11              text
//
// A block is formatted when the ring first reaches it. Block 0 is written last, so a power cut loses only the last batch.
import { overlap, Vtoc } from '../../access/vtoc/vtoc.js';
import { julianDate, NEVER_EXPIRES } from '../../machine/calendar.js';
import { extentUnits } from '../../machine/disk/geometry.js';
import { chars, layout, u16, u32, u8, unsigned } from '../../machine/layout.js';
import type { Area } from '../../machine/storage.js';
import type { ConsoleLine } from '../../supervisor/console.js';
import { requireStorage } from '../../supervisor/getvis.js';
import { BlockExtent } from '../../supervisor/io/block-extent.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { Svc, Task } from '../../supervisor/task.js';

const BLOCK_BYTES = 4096;
const FORMAT = { eyecatcher: 'HARDCOPY', version: 1 };
const HEADER = layout(20, { eyecatcher: chars(0, 8), version: u16(8), ringBlocks: u32(12), written: u32(16) });
const BLOCK = layout(8, { number: u32(0), usedBytes: u16(4) });
const LINE = layout(11, { textBytes: u16(0), timeOfDay: unsigned(2, 6), origin: chars(8, 2), kind: u8(10) });
const KINDS: readonly ConsoleLine['kind'][] = ['message', 'question', 'continuation', 'input'];
const LONGEST_TEXT = BLOCK_BYTES - BLOCK.byteLength - LINE.byteLength;

export type LoggedLine = Omit<ConsoleLine, 'system'>;

/** Why there can be no hardcopy file. */
export class HardcopyFault extends Error {}

export class HardcopyFile {
  /** How many blocks were ever written. */
  written = 0;
  /** The last of them, while it has room. After an IPL a new one is begun. */
  private tail: Buffer | undefined;
  private readonly buffer: Area;
  private readonly ringBlocks: number;

  private constructor(
    task: Task,
    private readonly extent: BlockExtent,
  ) {
    this.buffer = requireStorage(task, BLOCK_BYTES, { sva: true, subpool: 'IHCF' });
    this.ringBlocks = extent.blocks - 1;
  }

  /** Creates the file if the extent does not hold one. */
  static *open(task: Task): Svc<HardcopyFile> {
    const { system } = task;
    const label = system.labels.find(system.attention, 'IJSYSCN');
    const {
      volser = system.parameters.get('SYSREC'),
      start,
      count,
    } = (label?.kind === 'DLBL' && label.extents[0]) || {};
    if (!label || start === undefined || count === undefined) {
      throw new HardcopyFault('NO LABEL IJSYSCN WITH AN EXTENT');
    }
    const unit = system.units.findVolume(volser ?? '');
    if (!unit) throw new HardcopyFault(`VOLUME ${volser} IS NOT ONLINE`);
    const extent = new BlockExtent(unit, { start, count }, BLOCK_BYTES);
    if (start === 0 || extent.blocks < 2 || start + count > extentUnits(unit.device.geometry)) {
      throw new HardcopyFault(`ITS EXTENT IS TOO SMALL OR DOES NOT FIT ${volser}`);
    }
    const file = new HardcopyFile(task, extent);
    if (!(yield* file.readHeader(task))) yield* file.create(task, label.fileId ?? label.filename);
    return file;
  }

  /** The number of the oldest block that is still there. */
  get oldest(): number {
    return Math.max(0, this.written - this.ringBlocks);
  }

  *append(task: Task, lines: readonly LoggedLine[]): Svc {
    let block = this.tail ?? this.newBlock(this.written);
    for (const { text, kind, origin, timeOfDay } of lines) {
      const textBytes = Math.min(text.length, LONGEST_TEXT);
      if (BLOCK.usedBytes.get(block) + LINE.byteLength + textBytes > BLOCK_BYTES) {
        yield* this.writeBlock(task, block);
        block = this.newBlock(this.written);
      }
      const at = BLOCK.usedBytes.get(block);
      LINE.write(block, { textBytes, timeOfDay, origin, kind: KINDS.indexOf(kind) }, at);
      task.complex.codepage.encodeInto(text, block, at + LINE.byteLength, textBytes);
      BLOCK.usedBytes.set(block, at + LINE.byteLength + textBytes);
    }
    yield* this.writeBlock(task, (this.tail = block));
    this.prepareHeader();
    yield* this.extent.write(task, 0, [this.buffer.address]);
  }

  *read(task: Task, number: number): Svc<LoggedLine[]> {
    const { bytes, address } = this.buffer;
    yield* this.extent.read(task, 1 + (number % this.ringBlocks), [address]);
    const lines: LoggedLine[] = [];
    const end = BLOCK.number.get(bytes) === number ? Math.min(BLOCK.usedBytes.get(bytes), BLOCK_BYTES) : 0;
    for (let at = BLOCK.byteLength; at + LINE.byteLength <= end;) {
      const { textBytes, timeOfDay, origin, kind } = LINE.read(bytes, at);
      const start = at + LINE.byteLength;
      at = start + textBytes;
      lines.push({
        timeOfDay,
        origin,
        kind: KINDS[kind] ?? 'message',
        text: task.complex.codepage.printable(bytes, start, at),
      });
    }
    return lines;
  }

  private newBlock(number: number): Buffer {
    const block = Buffer.alloc(BLOCK_BYTES);
    BLOCK.write(block, { number, usedBytes: BLOCK.byteLength });
    return block;
  }

  private *writeBlock(task: Task, block: Buffer): Svc {
    const number = BLOCK.number.get(block);
    const fresh = number === this.written && number < this.ringBlocks;
    block.copy(this.buffer.bytes);
    yield* this.extent[fresh ? 'format' : 'write'](task, 1 + (number % this.ringBlocks), [this.buffer.address]);
    this.written = number + 1;
  }

  private prepareHeader(): void {
    HEADER.write(this.buffer.bytes.fill(0), { ...FORMAT, ringBlocks: this.ringBlocks, written: this.written });
  }

  private *readHeader(task: Task): Svc<boolean> {
    try {
      yield* this.extent.read(task, 0, [this.buffer.address], { expects: () => true });
    } catch (error) {
      if (error instanceof IoError) return false;
      throw error;
    }
    const { eyecatcher, version, ringBlocks, written } = HEADER.read(this.buffer.bytes);
    if (eyecatcher !== FORMAT.eyecatcher) return false;
    if (version > FORMAT.version) throw new HardcopyFault('A NEWER RELEASE HAS FORMATTED IT');
    if (ringBlocks === this.ringBlocks) this.written = written;
    return ringBlocks === this.ringBlocks;
  }

  private *create(task: Task, fileId: string): Svc {
    const { unit, extent } = this.extent;
    yield* Vtoc.update(task, unit, function* (vtoc) {
      const other = vtoc.overlapping(extent).find((file) => file.fileId !== fileId);
      if (other || overlap(extent, vtoc.extent)) {
        throw new HardcopyFault(`ITS EXTENT OVERLAPS ${other?.fileId ?? 'THE VTOC'}`);
      }
      yield* vtoc.put(task, {
        fileId,
        created: julianDate(task.clock.timeOfDay),
        expires: NEVER_EXPIRES,
        extents: [extent],
      });
    });
    this.prepareHeader();
    yield* this.extent.format(task, 0, [this.buffer.address]);
  }
}
