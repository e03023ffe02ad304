// The dump file on disk: a sequential file of one extent, whose preformatted records are read and rewritten in place.
// The dumps follow each other from its start, and an unused record ends them.
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import { BlockExtent } from '../../supervisor/io/block-extent.js';
import type { Extent } from '../../supervisor/io/disk-programs.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { DiskUnit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { CI_OVERHEAD, ciSizeFrom } from '../sam/fba-extent.js';
import { DumpCollector } from './dump.js';
import type { DumpsOnDevice } from './interface.js';
import { DUMP_RECORD_BYTES, RECORD, RecordType, unusedRecord } from './records.js';

const RECORDS_AT_ONCE = 12;

export class DumpFile {
  private readonly blocks: BlockExtent;

  /** On FBA each record lies at the start of a control interval of its own. */
  constructor(unit: DiskUnit, extent: Extent) {
    const fba = unit.device.deviceClass === 'fba';
    this.blocks = new BlockExtent(unit, extent, fba ? ciSizeFrom(DUMP_RECORD_BYTES + CI_OVERHEAD) : DUMP_RECORD_BYTES);
  }

  /** In records. */
  get capacity(): number {
    return this.blocks.blocks;
  }

  *read(task: Task): Svc<DumpsOnDevice> {
    const collector = new DumpCollector(`THE DUMP FILE ON X'${this.blocks.unit.cuu}'`, task.complex.codepage);
    let problem: string | undefined;
    try {
      yield* this.visit(task, this.capacity, false, (record) => {
        if (RECORD.type.get(record) === RecordType.unused) return false;
        problem = collector.take(record);
        return problem === undefined;
      });
    } catch (error) {
      if (!(error instanceof IoError)) throw error;
      problem = error.reason;
    }
    return collector.finish(problem, 'NONE HAS BEEN TAKEN');
  }

  /** Replaces all that the file holds with as many of the records as fit. */
  write(task: Task, records: readonly Buffer[]): Svc {
    return this.visit(task, Math.min(records.length + 1, this.capacity), true, (record, index) => {
      (records[index] ?? unusedRecord()).copy(record);
      return true;
    });
  }

  /** Hands over the first `count` records, for as long as `take` returns true. */
  private *visit(task: Task, count: number, rewrite: boolean, take: (record: Buffer, index: number) => boolean): Svc {
    const { blocks } = this;
    const buffer = requireStorage(task, RECORDS_AT_ONCE * blocks.blockBytes);
    try {
      for (let first = 0; first < count; first += RECORDS_AT_ONCE) {
        const offsets = Array.from(
          { length: Math.min(RECORDS_AT_ONCE, count - first) },
          (_, index) => index * blocks.blockBytes,
        );
        const addresses = offsets.map((offset) => buffer.address + offset);
        yield* blocks.read(task, first, addresses);
        if (!offsets.every((at, index) => take(buffer.bytes.subarray(at, at + DUMP_RECORD_BYTES), first + index))) {
          return;
        }
        if (rewrite) yield* blocks.write(task, first, addresses);
      }
    } finally {
      freeArea(task, buffer);
    }
  }
}
