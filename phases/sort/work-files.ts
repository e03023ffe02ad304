// The sorted sequences that wait on disk to be merged. Their blocks go to the work files in turn.
// A sequence is its records, each behind a length of two bytes, cut into blocks without regard to where they end.
// The files are deleted within the step, so this is not a lasting format.
import { copyBytes, type DiskLabel, type Macros, type SamWorkFile, type Svc, u16 } from '../../src/api/index.js';
import { MESSAGES } from './messages.js';
import type { Plan } from './plan.js';
import type { Source } from './source.js';

const RECORD_LENGTH = u16(0);
const LENGTH_BYTES = RECORD_LENGTH.length;
const BLOCK_BYTES = 26 * 1024;
/** An implicit work file grows by one sequence at a time, and by no less than this. */
const IMPLICIT_STEP_BYTES = 8 * 2 ** 20;

interface Block {
  readonly file: SamWorkFile;
  readonly token: number;
  readonly length: number;
}

export class WorkFiles {
  private readonly files: SamWorkFile[] = [];
  private readonly names: string[] = [];
  private readonly sequences: Block[][] = [];
  private blockBytes = 0;
  private blocks = 0;

  constructor(
    private readonly vse: Macros,
    private readonly plan: Plan,
  ) {}

  get runs(): number {
    return this.sequences.length;
  }

  /** `storageBytes` is about as much as each sequence takes. */
  *write(source: Source, storageBytes: number): Svc {
    if (this.files.length === 0) yield* this.open(storageBytes);
    const { blockBytes } = this;
    const area = this.vse.storage.require(this.bufferBytes);
    const buffer = area.bytes;
    const sequence: Block[] = [];
    let filled = 0;
    for (let more = source.step(); more || filled > 0;) {
      for (; more && filled < blockBytes; more = source.step()) {
        RECORD_LENGTH.set(buffer, source.length, filled);
        copyBytes(source.bytes, source.start, buffer, filled + LENGTH_BYTES, source.length);
        filled += LENGTH_BYTES + source.length;
      }
      const file = this.files[this.blocks++ % this.files.length];
      const length = Math.min(filled, blockBytes);
      sequence.push({ file, token: yield* file.append(buffer.subarray(0, length)), length });
      buffer.copyWithin(0, length, filled);
      filled -= length;
    }
    this.vse.storage.freevis(area);
    this.sequences.push(sequence);
  }

  /** The sequences in the order written; nothing if there is no storage for their buffers. */
  read(): Source[] | undefined {
    const { bufferBytes } = this;
    const area = this.vse.storage.getvis(this.runs * bufferBytes);
    if (typeof area === 'number') return undefined;
    return this.sequences.map(
      (blocks, run) => new Sequence(blocks, area.bytes.subarray(run * bufferBytes, (run + 1) * bufferBytes)),
    );
  }

  /** The last sequence is the one that never left storage. */
  summary(): string {
    const kilobytes = Math.ceil((this.blocks * this.blockBytes) / 1024);
    return MESSAGES.workFiles({ runs: this.runs + 1, kilobytes, files: this.names.join(', ') });
  }

  *close(): Svc {
    for (const file of this.files.splice(0)) yield* file.close();
  }

  private get bufferBytes(): number {
    return this.blockBytes + LENGTH_BYTES + this.plan.sortedLength;
  }

  private *open(storageBytes: number): Svc {
    const { vse, plan } = this;
    for (const [index, filename] of plan.workFilenames.entries()) {
      if (!vse.label(filename)) continue;
      const unit = plan.settings.workUnits[index] ?? `SYS${String(plan.inputs.length + 2 + index).padStart(3, '0')}`;
      this.files.push(yield* vse.sam.openWork({ filename, unit, blockBytes: BLOCK_BYTES }));
      this.names.push(filename);
    }
    if (this.files.length === 0) {
      const label = implicitLabel(vse, plan.workFilenames[0], storageBytes);
      this.files.push(yield* vse.sam.openWork({ label, blockBytes: BLOCK_BYTES }));
      this.names.push(vse.catalog.resolveName(label.fileId ?? ''));
    }
    this.blockBytes = Math.min(...this.files.map(({ blockBytes }) => blockBytes));
  }
}

/** Without a label the work file is a SAM ESDS in the job's catalog, or else in the system's user catalog. */
function implicitLabel(vse: Macros, filename: string, storageBytes: number): DiskLabel {
  const blocks = Math.ceil(Math.max(storageBytes, IMPLICIT_STEP_BYTES) / BLOCK_BYTES);
  return {
    kind: 'DLBL',
    code: 'VSAM',
    filename,
    fileId: '%%DOS.WORKFILE.SORT',
    catalog: !vse.label('IJSYSUC') && vse.label('VSESPUC') ? 'VSESPUC' : undefined,
    retentionDays: 0,
    records: { primary: blocks, secondary: blocks },
    recordSize: BLOCK_BYTES,
    disposition: { open: 'NEW', close: 'DELETE', abnormal: 'DELETE' },
    extents: [],
  };
}

class Sequence implements Source {
  start = 0;
  length = 0;
  private filled = 0;
  private next = 0;

  constructor(
    private readonly blocks: readonly Block[],
    readonly bytes: Buffer,
  ) {}

  step(): boolean {
    const { bytes } = this;
    const start = this.start + this.length + LENGTH_BYTES;
    const length = RECORD_LENGTH.get(bytes, start - LENGTH_BYTES);
    if (start + length > this.filled) return false;
    this.start = start;
    this.length = length;
    return true;
  }

  *fill(): Svc<boolean> {
    while (this.next < this.blocks.length) {
      const { file, token, length } = this.blocks[this.next++];
      const done = this.start + this.length;
      this.bytes.copyWithin(0, done, this.filled);
      this.filled += (yield* file.read(token)).copy(this.bytes, this.filled - done, 0, length) - done;
      this.start = this.length = 0;
      if (this.step()) return true;
    }
    return false;
  }
}
