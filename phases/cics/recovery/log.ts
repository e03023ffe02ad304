// The system log: an ESDS that the DFHEVID0 subtask writes, each record before the next request goes on.
// It starts with a checkpoint of the region's state, and starts anew only when no unit of work is in flight.
// So a power cut during a checkpoint costs no more than a cold start.
import { type Acb, Feedback, hex, type Macros, OpenCode, type Rpl, type Svc, VsamRc } from '../../../src/api/index.js';
import type { Definition } from '../csd/index.js';
import { MESSAGES } from '../messages.js';
import { Servant } from '../region/events.js';
import type { Refusal } from '../region/interface.js';
import type { Region } from '../region/region.js';
import type { CicsTask } from '../tasks/task.js';
import type { Change } from './changes.js';
import { decodeRecord, encodeRecord, type LogRecord } from './log-records.js';

const FILENAME = 'DFHJ01A';
const BYTES_BETWEEN_CHECKPOINTS = 256 * 1024;

export class SystemLog {
  readonly writer = new Servant('the system log');
  private file: { acb: Acb; rpl: Rpl } | undefined;
  /** Why a log that was in use takes nothing now. */
  private failure: Refusal;
  private readonly inFlight = new Set<number>();
  private bytesWritten = 0;

  constructor(private readonly region: Region) {}

  /** On the writer. Says why if the log cannot be read. */
  *open(vse: Macros): Svc<LogRecord[] | string> {
    const reason = vse.label(FILENAME) ? yield* this.connect(vse, false) : `THERE IS NO DLBL FOR ${FILENAME}`;
    if (reason) this.region.say(MESSAGES.noLog, { reason });
    const records: LogRecord[] = [];
    if (!this.file || this.file.acb.loading) return records;
    const { rpl } = this.file;
    let rc: number;
    try {
      while ((rc = yield* rpl.get()) === VsamRc.done) records.push(decodeRecord(rpl.record));
    } catch (error) {
      return vse.monitor.failureOf(error);
    }
    return rc === VsamRc.logicalError && rpl.feedback === Feedback.endOfFile ? records : rpl.reason;
  }

  /** On the writer: leaves the log as it is, and runs without one. */
  *giveUp(vse: Macros, reason: string): Svc {
    if (this.file) yield* vse.vsam.close(this.file.acb);
    this.file = undefined;
    this.region.say(MESSAGES.noLog, { reason });
  }

  /** On the writer. */
  *checkpoint(vse: Macros): Svc {
    if (!this.file) return;
    const { definitions, limits, applid } = this.region;
    const records: LogRecord[] = [
      ...definitions.map((definition) => ({ kind: 'D', definition }) as const),
      { kind: 'L', limits },
      { kind: 'K', applid },
    ];
    yield* vse.vsam.close(this.file.acb);
    this.failure = yield* this.connect(vse, true);
    for (const record of records) this.failure ??= yield* this.put(record, false);
    if (this.file && (yield* vse.vsam.tclose(this.file.acb)) !== VsamRc.done) this.failure ??= this.file.acb.reason;
    if (this.failure) this.region.say(MESSAGES.logFailed, { reason: this.failure });
    this.bytesWritten = 0;
  }

  /** What start-up installs goes into its checkpoint instead. */
  keep(definition: Definition): void {
    this.writeLater({ kind: 'D', definition });
  }

  keepLimits(): void {
    this.writeLater({ kind: 'L', limits: { ...this.region.limits } });
  }

  noteChange({ vse, number: task, transaction }: CicsTask, change: Change): Svc<Refusal> {
    return this.writer.call(vse, () => {
      this.inFlight.add(task);
      return this.put({ kind: 'B', task, transaction, change });
    });
  }

  noteEnd({ vse, number }: CicsTask): Svc<Refusal> {
    return this.writer.call(vse, (own) => this.endUnit(own, number));
  }

  *noteShutdown(vse: Macros): Svc {
    yield* this.writer.call(vse, () => this.report({ kind: 'E' }));
  }

  /** If the log is full, a checkpoint can stand for the record that ends the last unit of work. */
  private *endUnit(vse: Macros, task: number): Svc<Refusal> {
    const failure = yield* this.put({ kind: 'C', task });
    this.inFlight.delete(task);
    if (this.inFlight.size > 0 || (!failure && this.bytesWritten < BYTES_BETWEEN_CHECKPOINTS)) return failure;
    yield* this.checkpoint(vse);
    return failure && this.failure;
  }

  private writeLater(record: LogRecord): void {
    if (this.region.status !== 'STARTUP') this.writer.post(() => this.report(record));
  }

  private *report(record: LogRecord): Svc {
    const reason = yield* this.put(record);
    if (reason) this.region.say(MESSAGES.logFailed, { reason });
  }

  private *put(record: LogRecord, direct = true): Svc<Refusal> {
    if (!this.file || this.failure) return this.failure;
    const { rpl } = this.file;
    const bytes = encodeRecord(record);
    this.bytesWritten += bytes.length;
    return (yield* rpl.put(bytes, { direct })) === VsamRc.done ? undefined : rpl.reason;
  }

  private *connect(vse: Macros, reset: boolean): Svc<Refusal> {
    const acb = yield* vse.vsam.open(FILENAME, { output: true, reset });
    this.file = undefined;
    if (!acb.isOpen) return acb.error === OpenCode.inUse ? 'IT IS IN USE' : `OPEN ERROR X'${hex(acb.error, 2)}'`;
    const { organization, reuse } = acb.attributes.cluster.attributes;
    if (organization === 'ESDS' && reuse) return void (this.file = { acb, rpl: vse.vsam.rpl(acb) });
    yield* vse.vsam.close(acb);
    return `${acb.attributes.name} IS NOT AN ESDS WITH REUSE`;
  }
}
