// Only a program knows which cards it reads. For one that is not here, this tells its data from the statements after it.
import { headOf, kindOf } from './syntax/cards.js';

/** The librarians of DOS/VS and of VSE take job control statements as data, up to a /+ card. */
const STARTS_MEMBER = /^ *(?:CATALP|CATALOG) /i;

export class DataGuess {
  /** The data cards so far. */
  count = 0;
  private within: 'data' | 'member' | undefined;
  /** A utility has its own // cards before its first end of data. */
  private pastFirstFile = false;

  /** `isValid` says whether a card is a correct statement or command; `isVerb`, whether a word starts one or nearly does. */
  constructor(
    readonly phase: string,
    private readonly language: { isVerb(word: string): boolean; isValid(card: string): boolean },
  ) {}

  /** `between` is a card that job control handles, after which there may be more data. */
  judge(card: string): 'data' | 'between' | 'statement' {
    const verdict = this.verdictOn(card);
    if (verdict === 'data') this.count++;
    return verdict;
  }

  private verdictOn(card: string): 'data' | 'between' | 'statement' {
    const kind = kindOf(card);
    if (kind === 'endOfJob') return 'statement';
    if (this.within === 'member') {
      if (kind === 'endOfProcedure') this.within = 'data';
      return 'data';
    }
    if (kind === 'endOfData') {
      this.within = undefined;
      this.pastFirstFile = true;
    }
    if (kind === 'label' || kind === 'endOfProcedure') return 'statement';
    if (kind !== 'statement') return this.within ? 'data' : 'between';
    const { slashes, verb } = headOf(card);
    if (slashes && (this.language.isVerb(verb) || (this.pastFirstFile && !this.within))) return 'statement';
    if (!slashes && !this.within && this.language.isValid(card)) return 'statement';
    // The utilities of DOS end their control cards with // END.
    this.within = STARTS_MEMBER.test(card) ? 'member' : slashes && verb === 'END' ? undefined : 'data';
    return 'data';
  }
}
