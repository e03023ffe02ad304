// What `vse check` asks of IDCAMS: the faults in a step's cards, and the volumes and catalogs that they name.
import type { CardFinding, CardReference, CardReport } from '../../../src/api/index.js';
import type { Arguments } from './arguments.js';
import { type Note, Statement } from './cards.js';
import type { Command } from './command.js';
import { MESSAGES } from './messages.js';
import { Reading } from './reading.js';

const isEnd = (card: string | undefined): boolean => card === undefined || /^\/[*&]/.test(card);

class DeckCheck {
  readonly findings: CardFinding[] = [];
  readonly references: CardReference[] = [];
  /** The next card. */
  at = 0;
  private readonly reading: Reading;

  constructor(
    commands: readonly Command[],
    private readonly cards: readonly string[],
  ) {
    this.reading = new Reading(commands);
  }

  run(parm: string | undefined): void {
    const { cards, reading } = this;
    if (parm?.trim()) this.examine(Reading.parmStatement(parm));
    let statement = new Statement();
    let ended = false;
    while (!ended && !isEnd(cards[this.at])) {
      if (!statement.add(cards[this.at], this.at++, reading.settings.margins)) continue;
      if (this.examine(statement)) ended = !this.skipData();
      statement = new Statement();
    }
    statement.finish();
    this.examine(statement);
    if (reading.flow.openGroups > 0) {
      this.note('error', { card: this.at - 1, column: 1, message: MESSAGES.openGroup() });
    }
    if (!ended) this.skipEnd();
  }

  /** True if data cards follow. */
  private examine(statement: Statement): boolean {
    for (const stray of statement.strays) this.note('warning', stray);
    let dataFollows = false;
    for (const step of statement.empty ? [] : this.reading.steps(statement)) {
      dataFollows ||= step.dataFollows;
      if ('fault' in step) this.note('error', step.fault);
      else this.collect(step.args, statement, step.args.text('CATALOG'));
    }
    return dataFollows;
  }

  /** True if more of the step's cards follow the data. */
  private skipData(): boolean {
    const { cards } = this;
    while (!isEnd(cards[this.at])) this.at++;
    this.skipEnd();
    while (cards[this.at]?.slice(0, this.reading.settings.margins.right).trim() === '') this.at++;
    return this.at < cards.length && this.reading.continuesInput(cards[this.at]);
  }

  private skipEnd(): void {
    if (this.cards[this.at]?.startsWith('/*')) this.at++;
  }

  private note(severity: CardFinding['severity'], { card, column, message }: Note): void {
    const text = message.replace(/\n(EMU\d{4}I)? +/g, (_, id?: string) => (id ? '. ' : ' '));
    this.findings.push({ card: Math.max(0, card), column: card < 0 ? 1 : column, severity, text });
  }

  private collect(args: Arguments, statement: Statement, catalog: string | undefined, unique = false): void {
    const { refers, creates = false } = args.parameter;
    const kind = refers === 'space' && unique ? 'volume' : refers;
    if (kind) {
      for (const { text: name, offset } of args.values) {
        const place = statement.placeOf(offset);
        if (kind === 'space' && creates) this.references.push({ ...place, kind: 'volume', name });
        this.references.push({
          ...place,
          kind,
          name,
          ...(kind === 'space' && catalog ? { catalog } : {}),
          ...(creates ? { defines: true } : {}),
        });
      }
    }
    const inner = [...args.groups, ...args.given.values()];
    const own = args.parameter.name.endsWith('CATALOG') ? args.text('NAME') : undefined;
    for (const each of inner) {
      this.collect(each, statement, own ?? catalog, unique || inner.some((part) => part.has('UNIQUE')));
    }
  }
}

export function checkCards(
  commands: readonly Command[],
  cards: readonly string[],
  parm: string | undefined,
): CardReport {
  const check = new DeckCheck(commands, cards);
  check.run(parm);
  return { findings: check.findings, references: check.references, cardsRead: check.at };
}
