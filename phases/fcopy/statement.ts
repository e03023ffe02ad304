// FCOPY's one control statement, such as DUMP VOLUME IV=SYSWK2 LABEL. A hyphen at the end of a card continues it.
import { foldCase, type Operand, parseOperands, SyntaxFault } from '../../src/api/index.js';

const VERBS = ['DUMP', 'RESTORE', 'COPY'] as const;
export type Verb = (typeof VERBS)[number];

export interface Statement {
  readonly verb: Verb;
  /** ALL takes every track; VOLUME only what the VTOC claims. */
  readonly scope: 'VOLUME' | 'ALL';
  /** By keyword. One without a value has an empty one. */
  readonly operands: Readonly<Partial<Record<string, string>>>;
}

export const COLUMNS = 72;
const VOLSER = /^[A-Z0-9$#@-]{1,6}$/;
const NO_VALUE = /^$/;
const OPERANDS: Readonly<Record<string, { readonly of: readonly Verb[]; readonly value: RegExp }>> = {
  IV: { of: VERBS, value: VOLSER },
  OV: { of: ['RESTORE', 'COPY'], value: VOLSER },
  NV: { of: ['RESTORE', 'COPY'], value: VOLSER },
  LABEL: { of: ['DUMP', 'RESTORE'], value: NO_VALUE },
  NOREWIND: { of: ['DUMP', 'RESTORE'], value: NO_VALUE },
  NOPROMPT: { of: VERBS, value: NO_VALUE },
  LIST: { of: ['DUMP', 'COPY'], value: NO_VALUE },
  OPTIMIZE: { of: ['DUMP', 'COPY'], value: /^[1-4]$/ },
  NOVERIFY: { of: ['RESTORE', 'COPY'], value: NO_VALUE },
};

/** The cards as one text, in which each has 72 characters and commas stand for blanks. */
function joined(cards: readonly string[]): string {
  const fields = cards.map((card) => foldCase(card.slice(0, COLUMNS)).trimEnd());
  const last = fields.findIndex((field) => field !== '' && !field.endsWith(' -'));
  const surplus = last < 0 ? -1 : fields.findIndex((field, index) => index > last && field !== '');
  if (surplus >= 0) throw new SyntaxFault('FCOPY takes one statement in a step', surplus * COLUMNS);
  const text = fields.map((field) => field.replace(/ -$/, '').padEnd(COLUMNS)).join('');
  return text.trimEnd().replace(/'[^']*'| /g, (part) => (part === ' ' ? ',' : part));
}

const nameOf = (operand: Operand | undefined): string => operand?.keyword ?? operand?.text ?? '';

/** Throws a SyntaxFault. */
export function parseStatement(cards: readonly string[]): Statement {
  const [first, second, ...rest] = parseOperands(joined(cards)).filter(
    (operand) => nameOf(operand) !== '' || operand.kind !== 'omitted',
  );
  const verb = VERBS.find((each) => each === nameOf(first));
  if (!verb) throw new SyntaxFault('the statement starts with DUMP, RESTORE or COPY', first?.offset ?? 0);
  const scope = nameOf(second);
  if (scope !== 'VOLUME' && scope !== 'ALL') {
    throw new SyntaxFault(
      `${scope ? `${verb} ${scope} is not supported; ` : ''}${verb} takes VOLUME or ALL`,
      (second ?? first).offset,
    );
  }
  const valued = [first, second].find(({ keyword }) => keyword !== undefined);
  if (valued) throw new SyntaxFault(`${valued.keyword} takes no value; IV and OV name the volumes`, valued.offset);
  const operands: Record<string, string> = {};
  for (const operand of rest) {
    const name = nameOf(operand);
    const value = operand.keyword ? operand.text : '';
    const rule = Object.hasOwn(OPERANDS, name) ? OPERANDS[name] : undefined;
    if (!rule?.of.includes(verb)) throw new SyntaxFault(`${name} is not supported with ${verb}`, operand.offset);
    if (operand.kind === 'list' || !rule.value.test(value) || name in operands) {
      throw new SyntaxFault(`${name} is given twice, or its value is wrong`, operand.offset);
    }
    operands[name] = value;
  }
  return { verb, scope, operands };
}
