// The cards of a running job in the order in which they are read: its own, and those of the members that it includes.
import { BLANK, type Codepage } from '../machine/codepage.js';
import { CARD_COLUMNS } from '../machine/host-text.js';
import { isEndOfData, isEndOfJob } from '../supervisor/io/records.js';
import type { Svc, Task } from '../supervisor/task.js';
import { isInert } from './jecl/split.js';
import { continuesOn, parseStatement, verbOf } from './jecl/statement.js';
import type { RecordReader } from './store/records.js';

export const DEEPEST_NESTING = 15;
const ASTERISK = 0x5c;
const PERIOD = 0x4b;
/** How a member holds the cards that would have been acted on in the job that catalogued it. */
const DISGUISED = /^\.\.(\$\$|\/[*&])/;

/** A card as it is stored has no trailing blanks. */
export function fullCard(data: Buffer): Buffer {
  const card = Buffer.allocUnsafe(Math.max(CARD_COLUMNS, data.length)).fill(BLANK);
  card.set(data);
  return card;
}

class Source {
  private taken = 0;

  constructor(
    /** The cards that have been fetched. */
    private cards: Buffer[],
    private readonly rest?: RecordReader,
  ) {}

  *peek(task: Task, ahead = 0): Svc<Buffer | undefined> {
    while (this.taken + ahead >= this.cards.length) {
      const record = this.rest && (this.rest.buffered() ?? (yield* this.rest.next(task)));
      if (!record) return undefined;
      this.cards.push(fullCard(record.data));
    }
    return this.cards[this.taken + ahead];
  }

  skip(): void {
    if (++this.taken < this.cards.length) return;
    this.cards = [];
    this.taken = 0;
  }
}

export class JobCards {
  private readonly own: Source;
  /** The innermost last. A member stays here until the read after its last card, so that one that ends with SLI nests. */
  private readonly members: Source[] = [];
  /** The job's own cards stand in for a member's DATA statement, up to the end of the data. */
  private feedingData = false;

  constructor(
    records: RecordReader,
    private readonly codepage: Codepage,
  ) {
    this.own = new Source([], records);
  }

  get depth(): number {
    return this.members.length;
  }

  /** A card for the partition, the text of a JECL statement's cards, or nothing at the end. */
  *next(task: Task): Svc<Buffer | string[] | undefined> {
    for (;;) {
      const source = (this.feedingData ? undefined : this.members.at(-1)) ?? this.own;
      const card = yield* source.peek(task);
      if (this.feedingData && (!card || isEndOfJob(card))) {
        this.feedingData = false;
      } else if (card) {
        source.skip();
        if (isEndOfData(card)) this.feedingData = false;
        const text = card[0] === ASTERISK ? this.codepage.decodeTrimmed(card) : '';
        return verbOf(text) ? yield* this.statement(task, source, text) : card;
      } else if (!this.members.pop()) {
        return undefined;
      }
    }
  }

  include(cards: readonly Buffer[]): void {
    this.feedingData = false;
    this.members.push(new Source(cards.map((card) => this.revealed(card))));
  }

  /** For a member's DATA statement. False unless the job's own next card is a DATA statement of the same name. */
  *feedData(task: Task, name: string | undefined): Svc<boolean> {
    const card = this.depth > 0 && !this.feedingData ? yield* this.own.peek(task) : undefined;
    const text = card ? this.codepage.decodeTrimmed(card) : '';
    if (verbOf(text) !== 'DATA' || parseStatement([text]).settings.name !== name) return false;
    this.own.skip();
    return (this.feedingData = true);
  }

  /** Whether nothing but comments and end cards is left. */
  *isSpent(task: Task): Svc<boolean> {
    for (const source of [...this.members, this.own]) {
      for (let ahead = 0, card; (card = yield* source.peek(task, ahead)); ahead++) {
        if (!isInert(this.codepage.decodeTrimmed(card))) return false;
      }
    }
    return true;
  }

  private revealed(card: Buffer): Buffer {
    const text = card[0] === PERIOD ? this.codepage.decode(card) : '';
    const start = DISGUISED.exec(text)?.[1];
    return fullCard(start ? this.codepage.encode((start === '$$' ? '* ' : '') + text.slice(2)) : card);
  }

  private *statement(task: Task, source: Source, first: string): Svc<string[]> {
    const texts = [first];
    for (let last = first, card; (card = yield* source.peek(task)); source.skip()) {
      const text = this.codepage.decodeTrimmed(card);
      if (!continuesOn(last, text)) break;
      texts.push((last = text));
    }
    return texts;
  }
}
