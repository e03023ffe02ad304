// Puts the jobs of decks into the reader queue.
import { withoutPasswords } from '../api/syntax/passwords.js';
import type { CardFinding } from '../api/phase.js';
import { MINUTE_MILLIS } from '../machine/calendar.js';
import type { Indexed } from '../machine/indexed.js';
import type { Codepage } from '../machine/codepage.js';
import { READ_CARD } from '../machine/unit-record.js';
import type { Partition } from '../supervisor/partition.js';
import type { Svc, Task } from '../supervisor/task.js';
import { nextDue } from './due.js';
import { type DeckJob, splitDeck } from './jecl/split.js';
import { isError, type Statement } from './jecl/statement.js';
import { identify, MESSAGES } from './messages.js';
import type { Power } from './power.js';
import { SpoolFull } from './store/data-file.js';
import { type Attributes, AUTONAME, type Entry, HELD } from './store/entry.js';
import { RecordWriter } from './store/records.js';

export interface Submission {
  readonly decks: readonly Indexed<Buffer>[];
  /** For what the decks do not say. */
  readonly defaults?: Partial<Attributes>;
  /** The deck is punch output, which is one job unless it has JOB statements. */
  readonly punched?: boolean;
}

export interface Receipt {
  readonly accepted: Entry[];
  readonly refused: number;
}

/** No job starts before all are in. One that finds no room is refused with a message. */
export function* readIn(task: Task, power: Power, { decks, defaults, punched }: Submission): Svc<Receipt> {
  const accepted: Entry[] = [];
  let refused = 0;
  try {
    for (const deck of decks) {
      const texts = textsOf(deck, task.complex.codepage);
      for (const job of splitDeck(texts, punched).jobs) {
        const attributes = Object.assign(
          { origin: task.system.name },
          defaults,
          attributesOf(job, task.clock.timeOfDay),
        );
        const entry = yield* store(task, power, deck, job, attributes);
        if (entry) {
          reportStatements(power, entry, job, texts);
          accepted.push(entry);
        } else {
          refused++;
        }
      }
    }
    yield* power.queues.save(task);
  } catch (error) {
    for (const entry of accepted) power.queues.delete(entry);
    throw error;
  }
  admitJobs(power, accepted);
  return { accepted, refused };
}

/** For entries whose queue records are on the disk. */
export function admitJobs({ system, queues }: Power, entries: readonly Entry[]): void {
  const { spooledJobQueued } = system.complex.hooks;
  for (const entry of entries) if (entry.queue === 'RDR') spooledJobQueued.emit({ system, entry });
  queues.admit(entries);
}

function textsOf(deck: Indexed<Buffer>, codepage: Codepage): Indexed<string> {
  return {
    length: deck.length,
    at(index) {
      const card = deck.at(index);
      return card && codepage.decodeTrimmed(card);
    },
  };
}

function attributesOf(job: DeckJob, now: number): Partial<Attributes> {
  const { settings = {} } = job.statement ?? {};
  const attributes: Partial<Attributes> = Object.assign({}, job.implied, settings.attributes);
  const { dueMinute, dueWeekdays = 0, dueMonthDays = 0, dueMonths = 0, disposition = 'D' } = attributes;
  if (dueMinute !== undefined) {
    attributes.dueAt = settings.dueDate
      ? settings.dueDate + dueMinute * MINUTE_MILLIS
      : Math.max(0, nextDue({ dueMinute, dueWeekdays, dueMonthDays, dueMonths }, now));
  }
  const faulty = [job.control?.statement, job.statement].some((statement) => statement?.findings.some(isError));
  return faulty ? { ...attributes, faulty, disposition: HELD[disposition] ?? disposition } : attributes;
}

function* store(
  task: Task,
  power: Power,
  deck: Indexed<Buffer>,
  { first, end }: DeckJob,
  attributes: Partial<Attributes>,
): Svc<Entry | undefined> {
  const records = new RecordWriter(power.queues.dataFile, 'job');
  try {
    for (let index = first, card; index < end && (card = deck.at(index)); index++) {
      if (records.add(READ_CARD, card)) yield* records.flush(task);
    }
    return yield* power.queues.create(task, records, Object.assign(attributes, { records: end - first }), 'job');
  } catch (error) {
    records.discard();
    if (!(error instanceof SpoolFull)) throw error;
    power.refusedJobs++;
    power.say(MESSAGES.jobRefused({ name: attributes.name ?? AUTONAME, file: error.file }));
    return undefined;
  }
}

function reportStatements(power: Power, entry: Entry, job: DeckJob, texts: Indexed<string>): void {
  const report = (first: number, statement: Statement | undefined): void => {
    for (const finding of statement?.findings ?? []) {
      reportFinding(power, entry, texts.at(first + finding.card) ?? '', finding);
    }
  };
  if (job.control) report(job.control.first, job.control.statement);
  report(job.first, job.statement);
  if (entry.faulty) power.say(MESSAGES.heldForJecl({ entry: identify(entry) }));
}

export function reportFinding(
  power: Power,
  { name }: Entry,
  card: string,
  finding: CardFinding,
  about?: Partition,
): void {
  const caret = '^'.padStart(finding.column);
  const text = isError(finding)
    ? MESSAGES.wrongJecl({ name, cause: finding.text, card: withoutPasswords(card), caret })
    : MESSAGES.jeclNote({ name, note: finding.text });
  power.say(text, about);
}
