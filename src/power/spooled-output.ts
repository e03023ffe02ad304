// A spooled printer or punch of one partition: collects what is written to it, and makes queue entries of that.
import { CardDeck } from '../machine/card-deck.js';
import { BLANK } from '../machine/codepage.js';
import { CARD_COLUMNS } from '../machine/host-text.js';
import { paperMotion, prints } from '../machine/listing.js';
import { Cancel, CancelCode } from '../supervisor/cancel.js';
import type { RecordPort } from '../supervisor/io/logical-units.js';
import type { Unit } from '../supervisor/io/units.js';
import type { RecordTaker } from '../supervisor/spooler.js';
import type { Svc, Task } from '../supervisor/task.js';
import type { Settings } from './jecl/table.js';
import { MESSAGES } from './messages.js';
import type { Power } from './power.js';
import { readIn } from './read-in.js';
import type { SpooledPartition } from './spooled-partition.js';
import { SpoolFull } from './store/data-file.js';
import type { Attributes } from './store/entry.js';
import { RecordWriter } from './store/records.js';

const LINES_PER_FORM = 66;
const TOP_OF_FORM = 1;

/** The output that will be one entry. */
interface Segment {
  readonly records: RecordWriter;
  lines: number;
  pages: number;
}

export class SpooledOutput implements RecordPort {
  /** What the LST or PUN statement in force says. */
  private settings: Settings = {};
  private open: Segment | undefined;
  /** Of the statement in force: the segments that are closed, their entry number, and all the records. */
  private segments = 0;
  private number = 0;
  private total = 0;
  private lineOnPage = 0;
  private pageIsBlank = true;
  /** Something could not be kept, so the rest is dropped. */
  private broken = false;

  constructor(
    private readonly power: Power,
    private readonly owner: SpooledPartition,
    readonly unit: Unit,
    readonly queue: 'LST' | 'PUN',
  ) {}

  *write(task: Task, command: number, data: Buffer): Svc {
    const printing = prints(command);
    if (printing && this.segmentIsFull) yield* this.attempt(task, this.closeSegment(task, true));
    if (this.broken) return;
    const segment = (this.open ??= {
      records: new RecordWriter(this.power.queues.dataFile, 'output'),
      lines: 0,
      pages: 0,
    });
    if (printing) this.count(segment);
    if (this.queue === 'LST') this.movePaper(command);
    if (segment.records.add(command, data)) yield* this.attempt(task, segment.records.flush(task));
  }

  /** Queues what has been written. What follows has these settings. */
  *close(task: Task, settings: Settings = {}): Svc {
    if (this.open) yield* this.attempt(task, this.closeSegment(task, false));
    this.settings = settings;
    this.segments = this.number = this.total = this.lineOnPage = 0;
    this.pageIsBlank = true;
    this.broken = false;
  }

  *unfinished(task: Task, most: number, take: RecordTaker): Svc<number> {
    const { open } = this;
    return open ? yield* open.records.reader().each(task, () => this.open === open, most, take) : 0;
  }

  private get name(): string {
    return this.settings.attributes?.name ?? this.owner.jobName;
  }

  private get segmentIsFull(): boolean {
    const { segmentSize, attributes } = this.settings;
    if (!segmentSize || !this.open || attributes?.disposition === 'I') return false;
    return this.queue === 'PUN' ? this.open.lines >= segmentSize : this.pageIsBlank && this.open.pages >= segmentSize;
  }

  private count(segment: Segment): void {
    segment.lines++;
    if (this.queue === 'LST' && this.pageIsBlank) segment.pages++;
    this.pageIsBlank = false;
    const count = this.total++;
    const [first, later] = this.settings.warnAfter ?? [0, 0];
    if (first > 0 && (count === first || (count > first && later > 0 && (count - first) % later === 0))) {
      this.power.say(MESSAGES.manyRecords({ name: this.name, cuu: this.unit.cuu, count }), this.owner.partition);
    }
  }

  private movePaper(command: number): void {
    const { lines, channel } = paperMotion(command);
    this.lineOnPage += lines;
    if (channel !== TOP_OF_FORM && this.lineOnPage < LINES_PER_FORM) return;
    this.lineOnPage = channel === TOP_OF_FORM ? 0 : this.lineOnPage - LINES_PER_FORM;
    this.pageIsBlank = true;
  }

  /** A job must not go on as if its output were kept when it is not. */
  private *attempt(task: Task, service: Svc): Svc {
    try {
      yield* this.power.serve(task, service);
    } catch (error) {
      const full = error instanceof SpoolFull;
      if (!full && !(error instanceof Cancel && error.code === CancelCode.ioError)) throw error;
      if (this.broken) return;
      this.broken = true;
      const cause = full ? `THE VSE/POWER ${error.file} FILE IS FULL` : 'I/O ERROR';
      this.power.say(MESSAGES.outputLost({ name: this.name, cause }), this.owner.partition);
      this.owner.flush('fail');
    }
  }

  private *closeSegment(task: Task, more: boolean): Svc {
    const { queues } = this.power;
    const { records, lines, pages } = this.open as Segment;
    this.open = undefined;
    if (lines === 0) return records.discard();
    if (this.settings.attributes?.disposition === 'I') return yield* this.submit(task, records, lines);
    const job = this.owner.entry;
    const segment = more || this.segments > 0 ? ++this.segments : 0;
    const number = this.number || (job && !queues.hasNumber(this.queue, job.number) ? job.number : 0);
    const { listUser, punchUser } = this.owner.job?.settings ?? {};
    const destination = (this.queue === 'LST' ? listUser : punchUser) ?? '';
    const own = { queue: this.queue, number, jobNumber: job?.number ?? 0, segment, records: lines, pages, destination };
    const attributes = Object.assign(own, this.inherited, this.settings.attributes);
    const entry = yield* queues.create(task, records, attributes, 'closing');
    this.number = entry.number;
    try {
      yield* queues.save(task);
    } finally {
      queues.admit([entry]);
    }
  }

  private get inherited(): Partial<Attributes> {
    const { priority, user, origin } = this.owner.entry ?? {};
    return priority === undefined
      ? { name: this.name, origin: this.power.system.name }
      : { name: this.name, priority, user, origin };
  }

  /** DISP=I */
  private *submit(task: Task, records: RecordWriter, count: number): Svc {
    const { attributes, jobDisposition = 'D' } = this.settings;
    const defaults = { ...this.inherited, ...attributes, disposition: jobDisposition };
    const bytes = Buffer.alloc(count * CARD_COLUMNS, BLANK);
    try {
      const reader = records.reader();
      for (let at = 0, record; (record = reader.buffered() ?? (yield* reader.next(task)));) {
        if (!prints(record.command)) continue;
        record.data.copy(bytes, at, 0, CARD_COLUMNS);
        at += CARD_COLUMNS;
      }
    } finally {
      records.discard();
    }
    const cards = CardDeck.ofRecords(bytes, CARD_COLUMNS);
    const { refused } = yield* readIn(task, this.power, { decks: [cards], defaults, punched: true });
    if (refused > 0) this.owner.flush('fail');
  }
}
