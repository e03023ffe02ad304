// The system initialization parameters: overrides from the PARM and from SYSIPT.
import {
  type CardFinding,
  foldCase,
  nearestSpelling,
  type Operand,
  operandField,
  parseOperands,
  SyntaxFault,
} from '../../../src/api/index.js';
import { LAST_COLUMN, runsOver } from '../columns.js';
import type { Limits } from './interface.js';

const K = 1024;
const M = K * K;
const MOST_LISTS = 4;

export interface Sit extends Partial<Limits> {
  applid: string;
  grplist: readonly string[];
  start: 'AUTO' | 'COLD';
  /** PGAIPGM: a program needs no definition. */
  autoinstall: boolean;
}

export const DEFAULT_LIMITS: Readonly<Limits> = { mxt: 20, icv: 1000, icvr: 5000, dsalim: 5 * M, edsalim: 20 * M };

const RANGES: Readonly<Record<keyof Limits, { least: number; most: number; text: string; zero?: true }>> = {
  mxt: { least: 1, most: 999, text: '1 TO 999' },
  icv: { least: 100, most: 3_600_000, text: '100 TO 3600000' },
  icvr: { least: 500, most: 2_700_000, text: '0, OR 500 TO 2700000', zero: true },
  dsalim: { least: 2 * M, most: 16 * M, text: '2M TO 16M' },
  edsalim: { least: 10 * M, most: 2047 * M, text: '10M TO 2047M' },
};

/** Why the limit cannot have this value, if it cannot. */
export function checkLimit(name: keyof Limits, value: number): string | undefined {
  const { least, most, text, zero } = RANGES[name];
  const valid = Number.isInteger(value) && ((value >= least && value <= most) || (zero && value === 0));
  return valid ? undefined : `${name.toUpperCase()} MUST BE ${text}`;
}

/** A number that may end in K or M. NaN for any other text. */
export function limitIn(text: string): number {
  const [, digits, unit] = /^(\d+)([KM]?)$/.exec(text) ?? [];
  return Number(digits) * (unit === 'M' ? M : unit === 'K' ? K : 1);
}

/** Gets the value, or the items of a list. Returns what it sets, or what is wrong. */
type Parameter = (values: readonly string[]) => Partial<Sit> | string;

function limit(name: keyof Limits): Parameter {
  return (values) => {
    const value = limitIn(values.join());
    return checkLimit(name, value) ?? { [name]: value };
  };
}

const allMatch = (values: readonly string[], most: number, pattern: RegExp): boolean =>
  values.length > 0 && values.length <= most && values.every((value) => pattern.test(value));

const PARAMETERS: Readonly<Record<string, Parameter>> = {
  APPLID: (values) =>
    allMatch(values, 2, /^[A-Z@#$][A-Z0-9@#$]{0,7}$/)
      ? { applid: values[values.length - 1] }
      : 'APPLID MUST BE A NAME OF 1 TO 8 CHARACTERS',
  GRPLIST: (values) =>
    allMatch(values, MOST_LISTS, /^[A-Z0-9@#$*+]{1,8}$/)
      ? { grplist: values }
      : `GRPLIST MUST BE 1 TO ${MOST_LISTS} NAMES OF LISTS`,
  START: (values) =>
    /^(AUTO|COLD)(,ALL)?$/.test(values.join()) ? { start: values[0] as Sit['start'] } : 'START MUST BE AUTO OR COLD',
  PGAIPGM: (values) =>
    /^(IN)?ACTIVE$/.test(values.join())
      ? { autoinstall: values[0] === 'ACTIVE' }
      : 'PGAIPGM MUST BE ACTIVE OR INACTIVE',
  MXT: limit('mxt'),
  ICV: limit('icv'),
  ICVR: limit('icvr'),
  DSALIM: limit('dsalim'),
  EDSALIM: limit('edsalim'),
};

/** Parameters of a real region that concern what is not emulated. */
const WITHOUT_EFFECT: readonly string[] = (
  'AIEXIT AKPFREQ AUXTR BMS CDSASZE CMDPROT CSDACC DATFORM DBUFSZ DCT DFLTUSER DUMP ECDSASZE ERDSASZE ESDSASZE ' +
  'EUDSASZE FCT FEPI GMTEXT GMTRAN ICP ICVTSD INTTR IRCSTRT ISC JCT KEYFILE MCT MN MROFSE MROLRM MSGCASE MSGLVL ' +
  'NEWSIT PLTPI PLTSD PRTYAGE PRVMOD RDSASZE RENTPGM SDSASZE SEC SIT SPOOL SRT STATRCD STGPROT SVA SYSIDNT TCPIP ' +
  'TCT TCTUAKEY TCTUALOC TD TRTABSZ TRTRANSZ TS TST UDSASZE VTAM WRKAREA XLT XRF'
).split(' ');

const READS_SYSIPT = ['SI', 'SYSIN', 'SYSIPT'];

export interface Overrides {
  readonly sit: Sit;
  /** A `card` of -1 is the PARM. */
  readonly findings: CardFinding[];
  readonly withoutEffect: Set<string>;
}

export function readsSysipt(parm: string | undefined): boolean {
  return parm === undefined || parm.split(',').some((word) => READS_SYSIPT.includes(word.trim().toUpperCase()));
}

/** One override, and where it starts. */
interface Piece {
  text: string;
  readonly card: number;
  readonly column: number;
}

/** Up to the next comma outside quotes and parentheses. A list that is not closed takes the rest. */
const PIECE = /(?:'[^']*'?|\([^)]*\)?|[^,])+/g;
const OPEN_LIST = /\([^)=]*,$/;
const LAST_PIECE = /^[.$]END$/;

/** What SYSIPT says wins over the PARM. A wrong override is skipped alone. */
export function readOverrides(parm: string | undefined, cards: readonly string[]): Overrides {
  const sit: Sit = { applid: 'DBDCCICS', grplist: ['DFHLIST'], start: 'AUTO', autoinstall: false };
  const overrides: Overrides = { sit, findings: [], withoutEffect: new Set() };
  const note = ({ card, column }: Piece, text: string): void =>
    void overrides.findings.push({ card, column, severity: 'error', text });
  let last: Piece | undefined;
  for (const piece of piecesIn([parm ?? '', ...cards], note)) {
    if (last && (last.card >= 0 || piece.card < 0)) note(piece, `${piece.text} COMES AFTER ${last.text}`);
    else if (LAST_PIECE.test(piece.text)) last = piece;
    else {
      const problem = applyText(overrides, piece.text);
      if (problem) note(piece, problem);
    }
  }
  overrides.findings.sort((a, b) => a.card - b.card || a.column - b.column);
  return overrides;
}

/** A list goes on over cards if a comma ends the first. What follows a blank is a comment. */
function piecesIn(lines: readonly string[], note: (piece: Piece, text: string) => void): Piece[] {
  const pieces: Piece[] = [];
  lines.forEach((line, index) => {
    const card = index - 1;
    const kept = card < 0 ? line : line.slice(0, LAST_COLUMN);
    const indent = kept.search(/\S/);
    if (indent < 0 || line[indent] === '*') return;
    const text = foldCase(kept.slice(indent));
    const field = operandField(text);
    const previous = pieces.at(-1);
    const rest = previous && OPEN_LIST.test(previous.text) ? (/^[^)=]*(?:\)|$)/.exec(field)?.[0] ?? '') : '';
    if (previous) previous.text += rest;
    for (const { 0: piece, index: offset } of field.slice(rest.length).matchAll(PIECE)) {
      pieces.push({ text: piece, card, column: indent + rest.length + offset + 1 });
    }
    if (card >= 0 && field === text && runsOver(line)) {
      const cut = field.endsWith(',') ? undefined : pieces.pop();
      note(cut ?? { text, card, column: LAST_COLUMN + 1 }, `IT GOES PAST COLUMN ${LAST_COLUMN}`);
    }
    const [, gap, lost, keyword] = /^([ ,]+)((\w+)=[^ ,]*)/.exec(text.slice(field.length)) ?? [];
    if (lost && Object.hasOwn(PARAMETERS, keyword)) {
      note(
        { text, card, column: indent + field.length + gap.length + 1 },
        `${lost} FOLLOWS A BLANK, SO IT IS A COMMENT`,
      );
    }
  });
  return pieces;
}

function applyText(overrides: Overrides, text: string): string | undefined {
  try {
    return apply(overrides, parseOperands(text)[0]);
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    return `${text} IS NOT OF THE FORM KEYWORD=VALUE OR KEYWORD=(LIST)`;
  }
}

function apply({ sit, withoutEffect }: Overrides, { keyword, kind, text, items }: Operand): string | undefined {
  if (keyword === undefined) {
    return READS_SYSIPT.includes(text) ? undefined : `${text || 'A LIST'} IS NOT OF THE FORM KEYWORD=VALUE`;
  }
  if (WITHOUT_EFFECT.includes(keyword)) return void withoutEffect.add(keyword);
  if (!Object.hasOwn(PARAMETERS, keyword)) {
    const nearest = nearestSpelling(keyword, Object.keys(PARAMETERS));
    return `${keyword} IS NOT A PARAMETER OF THIS CICS${nearest ? `; DID YOU MEAN ${nearest}?` : ''}`;
  }
  const result = PARAMETERS[keyword](kind === 'list' ? items.map((item) => item.text) : [text]);
  return typeof result === 'string' ? result : void Object.assign(sit, result);
}
