// Makes dumps out of records, wherever they come from.
import type { Codepage } from '../../machine/codepage.js';
import { hex } from '../../machine/digits.js';
import { type Area, PAGE_BYTES, STORAGE_END } from '../../machine/storage.js';
import { STORAGE_MAP } from '../../supervisor/system.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import { storageLines } from '../../supervisor/trace/storage-lines.js';
import type { Dump, DumpReport, DumpsOnDevice } from './interface.js';
import { MESSAGES } from './messages.js';
import {
  DUMP_RECORD_BYTES,
  DUMP_VERSION,
  isSymptomRecord,
  OUR_MARK,
  PAGE,
  RECORD,
  RecordType,
  SYMPTOMS,
  symptomsOf,
  timeOfClock,
} from './records.js';
import { REPORTS } from './reports.js';

export class StoredDump implements Dump {
  readonly kind: string;
  readonly contents: string;
  readonly jobName: string | undefined;
  readonly timeOfDay: number;
  readonly fault: string | undefined;
  /** One for each DUMP command that wrote into this tape file; else one. */
  readonly headings: readonly Buffer[];
  readonly symptoms: ReadonlyMap<string, string>;
  private readonly pages = new Map<number, Buffer>();

  /** The first record is a symptom record. */
  constructor(
    readonly records: readonly Buffer[],
    readonly codepage: Codepage,
  ) {
    this.headings = records.filter(isSymptomRecord);
    const parts = this.headings.map(symptomsOf);
    this.symptoms = new Map(parts.flatMap((part) => [...part]));
    this.kind = SYMPTOMS.kind.get(records[0]);
    this.timeOfDay = timeOfClock(SYMPTOMS.clock.get(records[0]));
    this.contents = parts.map((part) => part.get('DUMPED_DATA')).join('+');
    this.jobName = this.symptoms.get('JOB_NAME');
    const whole = RECORD.type.get(records[records.length - 1]) === RecordType.end;
    this.fault = whole ? undefined : MESSAGES.cutShort({ contents: this.contents, records: records.length });
    for (const record of records) {
      if (RECORD.type.get(record) === RecordType.page) this.pages.set(PAGE.address.get(record), PAGE.data.get(record));
    }
  }

  has(address: number): boolean {
    return this.pages.has(address - (address % PAGE_BYTES));
  }

  read(address: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    for (let page = address - (address % PAGE_BYTES); page < address + length; page += PAGE_BYTES) {
      this.pages.get(page)?.copy(bytes, Math.max(0, page - address), Math.max(0, address - page));
    }
    return bytes;
  }

  storageLines(first = 0, last: number = STORAGE_END - 1): Iterable<string> {
    const areas = [...this.pages]
      .filter(([page]) => page <= last && page + PAGE_BYTES > first)
      .sort(([a], [b]) => a - b)
      .map(([page, bytes]): Area => ({
        address: Math.max(page, first),
        bytes: bytes.subarray(Math.max(0, first - page), last + 1 - page),
      }));
    if (areas.length > 0) return storageLines(areas, this.codepage);
    return [MESSAGES.notInDump({ what: `${hex(first, 8)} TO ${hex(last, 8)}` })];
  }

  report(kind: DumpReport): string[] {
    return REPORTS[kind](this);
  }

  *listing(): Iterable<string> {
    for (const kind of ['symptoms', 'analysis'] as const) yield* [...this.report(kind), ''];
    // The analysis has said what the supervisor's tables in a partition's dump hold.
    const { address, length } = /^\w+-PARTITION$/.test(this.contents)
      ? STORAGE_MAP.private
      : { address: 0, length: STORAGE_END };
    yield* this.storageLines(address, address + length - 1);
    yield 'END OF DUMP';
  }
}

const ofPartition = (record: Buffer): boolean => isSymptomRecord(record) && symptomsOf(record).has('PARTITION');

/** Takes blocks in order. `place` names their source in messages. */
export class DumpCollector {
  private readonly dumps: Dump[] = [];
  private current: Buffer[] = [];
  private count = 0;
  /** In a copy of a disk's dump file, what follows an unused record is left over from earlier dumps. */
  private pastLastDump = false;

  constructor(
    private readonly place: string,
    private readonly codepage: Codepage,
  ) {}

  /** Returns what is wrong with the block, if anything is. The caller then reads no further. */
  take(block: Buffer): string | undefined {
    for (let at = 0; at < block.length && !this.pastLastDump; at += DUMP_RECORD_BYTES) {
      const record = Buffer.from(block.subarray(at, at + DUMP_RECORD_BYTES));
      const problem = this.problemOf(record);
      this.count++;
      if (problem !== undefined) return `RECORD ${this.count} ${problem}`;
      const type = RECORD.type.get(record);
      // The DUMP commands that wrote into one tape file make one dump, as long as they show one address space.
      const apart =
        isSymptomRecord(record) &&
        (SYMPTOMS.kind.get(record) === 'SADUMP' || (ofPartition(record) && this.current.some(ofPartition)));
      if (apart) this.endFile();
      if (type === RecordType.unused) this.pastLastDump = true;
      else this.current.push(record);
    }
    return undefined;
  }

  endFile(): void {
    if (this.current.length > 0) this.dumps.push(new StoredDump(this.current, this.codepage));
    this.current = [];
    this.pastLastDump = false;
  }

  /** Throws a DiagnosisError if no dump was found. */
  finish(problem: string | undefined, ifEmpty: string): DumpsOnDevice {
    this.endFile();
    const { dumps, place } = this;
    if (dumps.length === 0) throw new DiagnosisError(MESSAGES.notADump({ place, problem: problem ?? ifEmpty }));
    return { dumps, fault: problem === undefined ? undefined : MESSAGES.readingStopped({ place, problem }) };
  }

  private problemOf(record: Buffer): string | undefined {
    if (record.length < DUMP_RECORD_BYTES) return `HAS ${record.length} BYTES, NOT ${DUMP_RECORD_BYTES}`;
    const type = RECORD.type.get(record);
    if (isSymptomRecord(record)) {
      const newer = SYMPTOMS.mark.get(record) === OUR_MARK && SYMPTOMS.version.get(record) > DUMP_VERSION;
      return newer ? 'WAS WRITTEN BY A NEWER RELEASE' : undefined;
    }
    const known = Object.values<number>(RecordType).includes(type);
    if (!known || (type === RecordType.page && PAGE.address.get(record) % PAGE_BYTES !== 0)) {
      return 'IS NOT A DUMP RECORD';
    }
    return type === RecordType.unused || this.current.length > 0 ? undefined : 'IS NOT THE START OF A DUMP';
  }
}
