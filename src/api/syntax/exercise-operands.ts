// The operands of one card of EXERCISE or EXERCICS.
// A card's reader takes what it knows, and whatever is left over is an error.
import { type Operand, parseOperands } from './operands.js';
import { nearestSpelling, SyntaxFault } from './parser.js';

export const LARGEST_COUNT = 2 ** 31 - 1;
const LONGEST_FIELD = 31;
const MULTIPLIERS: Readonly<Record<string, number>> = { '': 1, K: 1024, M: 1024 * 1024 };

/** An ADD card adds the amount to the digits that lie in these bytes of a record. */
export interface Addition {
  readonly start: number;
  readonly length: number;
  readonly amount: number;
}

export class CardOperands {
  private readonly left: Operand[];
  private readonly known: string[] = [];

  /** Operands are separated by blanks or commas. The first is the card's verb. */
  constructor(private readonly card: string) {
    const commas = card.replace(/'[^']*'| /g, (part) => (part === ' ' ? ',' : part));
    this.left = parseOperands(commas).filter(({ kind, keyword }) => kind !== 'omitted' || keyword !== undefined);
  }

  /** Whether an operand without a keyword is left. */
  get hasPositional(): boolean {
    return this.left.some(({ keyword }) => keyword === undefined);
  }

  /** The next operand without a keyword. */
  word(what: string, pattern = /./): string {
    const { kind, text, offset } = this.positional(what);
    if (kind === 'word' && pattern.test(text)) return text;
    throw new SyntaxFault(`expected ${what}`, offset);
  }

  filename(): string {
    return this.word('a DLBL name of up to 7 characters', /^[A-Z@#$][A-Z0-9@#$]{0,6}$/);
  }

  text(what: string, longest = Infinity): string {
    const { kind, text, offset } = this.positional(`${what} in quotes`);
    if (kind !== 'quoted') throw new SyntaxFault(`expected ${what} in quotes`, offset);
    if (text.length > longest) throw new SyntaxFault(`${what} has at most ${longest} characters`, offset);
    return text;
  }

  number(what: string, least: number, most: number): number {
    return numberIn(this.positional(what), what, least, most);
  }

  seconds(): number {
    return secondsIn(this.positional('a number of seconds'));
  }

  key(): string {
    return this.keywordText('KEY') ?? this.missing("KEY='k'");
  }

  addition(): Addition {
    return {
      start: (this.keywordNumber('POS', 1, LARGEST_COUNT) ?? this.missing('POS=p')) - 1,
      length: this.keywordNumber('LEN', 1, LONGEST_FIELD) ?? this.missing('LEN=n'),
      amount: this.keywordNumber('BY', -LARGEST_COUNT, LARGEST_COUNT) ?? this.missing('BY=d'),
    };
  }

  /** Which of these words the card has, if any. */
  oneOf<Word extends string>(...words: Word[]): Word | undefined {
    this.known.push(...words);
    return this.take(({ keyword, kind, text }) => !keyword && kind === 'word' && words.includes(text as Word))
      ?.text as Word;
  }

  flag(word: string): boolean {
    return this.oneOf(word) !== undefined;
  }

  keywordText(keyword: string): string | undefined {
    const operand = this.keyword(keyword);
    if (operand?.kind === 'omitted' || operand?.kind === 'list') {
      throw new SyntaxFault(`${keyword}= needs a value`, operand.offset);
    }
    return operand?.text;
  }

  keywordNumber(keyword: string, least: number, most: number): number | undefined {
    const operand = this.keyword(keyword);
    return operand && numberIn(operand, `${keyword}=`, least, most);
  }

  keywordSeconds(keyword: string): number | undefined {
    const operand = this.keyword(keyword);
    return operand && secondsIn(operand);
  }

  keywordChoice<Word extends string>(keyword: string, ...words: Word[]): Word | undefined {
    const operand = this.keyword(keyword);
    if (!operand || words.includes(operand.text as Word)) return operand?.text as Word | undefined;
    throw new SyntaxFault(`${keyword}= is one of ${words.join(', ')}`, operand.offset);
  }

  missing(what: string): never {
    throw new SyntaxFault(`expected ${what}`, this.left[0]?.offset ?? this.card.length + 1);
  }

  /** Throws if an operand was not taken. */
  finish(): void {
    if (this.left.length === 0) return;
    const [{ keyword, text, offset }] = this.left;
    const nearest = nearestSpelling(keyword ?? text, this.known);
    const hint = nearest && nearest !== (keyword ?? text) ? `; did you mean ${nearest}?` : '';
    throw new SyntaxFault(`${keyword ?? text} is not expected here${hint}`, offset);
  }

  private positional(what: string): Operand {
    return this.take(({ keyword }) => keyword === undefined) ?? this.missing(what);
  }

  private keyword(keyword: string): Operand | undefined {
    this.known.push(keyword);
    return this.take((operand) => operand.keyword === keyword);
  }

  private take(wanted: (operand: Operand) => boolean): Operand | undefined {
    const index = this.left.findIndex(wanted);
    return index < 0 ? undefined : this.left.splice(index, 1)[0];
  }
}

function secondsIn({ kind, text, offset }: Operand): number {
  if (kind === 'word' && /^(\d{1,7}(\.\d*)?|\.\d+)$/.test(text)) return Number(text);
  throw new SyntaxFault('expected a number of seconds', offset);
}

function numberIn({ text, offset }: Operand, what: string, least: number, most: number): number {
  const [, digits, unit = ''] = /^([-+]?\d+)([KM]?)$/.exec(text) ?? [];
  const value = Number(digits) * MULTIPLIERS[unit];
  if (value >= least && value <= most) return value;
  throw new SyntaxFault(`${what} must be a whole number from ${least} to ${most}`, offset);
}
