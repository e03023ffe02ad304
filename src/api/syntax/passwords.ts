// Blanks out the passwords on cards that are shown or kept. Every other character keeps its column.
import { maskPasswords } from '../../supervisor/passwords.js';

const LAST_COLUMN = 72;
const KEYWORD = /(?:PW|PWD|PASSWORD)$/i;
const EXEC = /^(?:\/\/)? *EXEC +(?:PGM=)?([^ ,]*)/i;
const INLINE_DATA = /\bI(?:N)?FILE *\( *SYSIPT\b/i;

/** Follows the commands of IDCAMS or BSTADMIN from card to card. */
class Commands {
  private secret: 'in parentheses' | 'after a slash' | undefined;
  private quoted = false;
  private comment = false;
  private word = '';
  private joined = false;
  continued = false;

  /** IDCAMS has NAME/password too, and gets an X, since an asterisk there would open a comment. */
  constructor(private readonly idcams: boolean) {}

  hide(card: string): string {
    const mark = /[-+] *$/.exec(card.slice(0, LAST_COLUMN)) ?? /[-+] *$/.exec(card);
    const from = this.joined ? card.length - card.trimStart().length : 0;
    let shown = card.slice(0, from);
    for (let at = from; at < (mark?.index ?? card.length); at++) {
      shown += this.isSecret(card, at) ? (this.idcams ? 'X' : '*') : card[at];
    }
    this.continued = mark !== null || (this.continued && card.trim() === '');
    this.joined = mark?.[0][0] === '+';
    if (!this.continued) {
      this.secret = undefined;
      this.quoted = false;
      this.comment = false;
      this.word = '';
    }
    return shown + card.slice(shown.length);
  }

  private isSecret(card: string, at: number): boolean {
    const [before = ' ', character] = [card[at - 1], card[at]];
    if (this.comment || (!this.quoted && card.startsWith('/*', at))) {
      this.comment = before + character !== '*/';
      return false;
    }
    if (character === "'") this.quoted = !this.quoted;
    if (character === "'" || this.quoted) return character !== "'" && this.secret !== undefined;
    const delimiter = ' ,()'.includes(character);
    if (this.secret === 'in parentheses' ? character === ')' : delimiter) this.secret = undefined;
    if (this.secret) return !delimiter;
    if (character === '(' && KEYWORD.test(this.word)) this.secret = 'in parentheses';
    if (character === '/' && this.idcams) this.secret = 'after a slash';
    if (character !== ' ') this.word = delimiter ? '' : this.word.slice(-8) + character;
    return false;
  }
}

/** For the command cards of an IDCAMS step, in their order. */
export function idcamsPasswordHider(): (card: string) => string {
  const commands = new Commands(true);
  return (card) => commands.hide(card);
}

/** For the cards of a deck, in their order: JECL, job control, BSTADMIN, and IDCAMS apart from its in-line data. */
export function deckPasswordHider(): (card: string) => string {
  let commands: Commands | undefined;
  let data: 'coming' | 'here' | undefined;
  return (card) => {
    const program = EXEC.exec(card)?.[1].toUpperCase();
    if (program !== undefined || /^\/[/&]/.test(card)) {
      commands = program === 'IDCAMS' || program === 'BSTADMIN' ? new Commands(program === 'IDCAMS') : undefined;
      data = undefined;
    } else if (card.startsWith('/*')) {
      data = undefined;
    } else if (commands && data !== 'here' && !card.startsWith('* $$')) {
      const shown = commands.hide(card);
      if (data || INLINE_DATA.test(card)) data = commands.continued ? 'coming' : 'here';
      return shown;
    }
    return withoutPasswords(card);
  };
}

/** For a statement on its own. */
export function withoutPasswords(card: string): string {
  const marked = card.length >= LAST_COLUMN && /^\S(?: |\S{8}$|$)/.test(card.slice(LAST_COLUMN - 1));
  const statement = marked ? card.slice(0, LAST_COLUMN - 1) : card;
  return maskPasswords(statement) + card.slice(statement.length);
}
