// The conditions of IF and ON, and how they are tested.
import { parserFor } from '../../api/syntax/parser.js';
import { NAMES } from '../../machine/codepage.js';
import rules from './conditions.ne';
import { Fault } from './fault.js';
import { parsed } from './operands.js';
import { SYMBOL_NAME } from './symbols.js';

export const END_OF_JOB = '$EOJ';
const HIGHEST_RETURN_CODE = 4095;

type Comparator = 'EQ' | 'NE' | 'GT' | 'LT' | 'GE' | 'LE';

interface Test {
  /** $RC, $MRC, $ABEND, $CANCEL or the name of a parameter. */
  readonly subject: string;
  readonly at: number;
  /** Absent, with the value, for $ABEND and $CANCEL. */
  readonly comparator?: Comparator;
  readonly value?: string;
  readonly valueAt?: number;
}

export interface Condition {
  readonly tests: readonly Test[];
  /** AND, as opposed to OR. */
  readonly all: boolean;
  /** Where to go. Absent for THEN and CONTINUE. */
  readonly label?: string;
}

interface Conditional extends Condition {
  readonly action: 'THEN' | 'CONTINUE' | 'GOTO';
  readonly actionAt: number;
  readonly labelAt?: number;
}

const parseConditional = parserFor<Conditional>(rules);
const isEvent = ({ subject }: Test): boolean => subject === '$ABEND' || subject === '$CANCEL';

export function parseIf(text: string): Conditional {
  if (!/ THEN$/.test(text)) {
    throw new Fault('IF must end with THEN; the statement it governs goes on the next card', text.length);
  }
  return checked(
    text,
    '$RC, $MRC or the name of a parameter without &',
    (test) => SYMBOL_NAME.test(test.subject) && !isEvent(test),
  );
}

export function parseOn(text: string): Conditional {
  const on = checked(text, '$RC with a comparison, $ABEND or $CANCEL', (test) =>
    isEvent(test) ? test.comparator === undefined : test.subject === '$RC',
  );
  if (on.action === 'THEN') throw new Fault('expected GOTO label or CONTINUE', on.actionAt);
  if (on.action === 'CONTINUE' && on.tests.some(isEvent)) {
    throw new Fault('CONTINUE goes with $RC only; use GOTO label', on.actionAt);
  }
  if (on.label !== undefined) checkLabel(on.label, on.labelAt);
  return on;
}

export function checkLabel(label: string, at = 0): string {
  if (/^[A-Z0-9@#$]{1,8}$/.test(label)) return label;
  throw new Fault(label ? `expected a label of 1 to 8 letters and digits, not ${label}` : 'the label is missing', at);
}

function checked(text: string, subjects: string, isValid: (test: Test) => boolean): Conditional {
  const conditional = parsed(parseConditional, text);
  for (const test of conditional.tests) {
    if (!isValid(test)) throw new Fault(`expected ${subjects}, not ${test.subject}`, test.at);
    const isCode = /^\d+$/.test(test.value ?? '') && Number(test.value) <= HIGHEST_RETURN_CODE;
    if (/^\$M?RC$/.test(test.subject) && !isCode) {
      throw new Fault(`expected a return code from 0 to ${HIGHEST_RETURN_CODE}, not ${test.value}`, test.valueAt);
    }
  }
  return conditional;
}

const HOLDS: Readonly<Record<Comparator, (order: number) => boolean>> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  GT: (order) => order > 0,
  LT: (order) => order < 0,
  GE: (order) => order >= 0,
  LE: (order) => order <= 0,
};

/** `valueOf` gives nothing for a subject that does not apply, such as $ABEND after a normal end. Its test is false. */
export function isMet({ tests, all }: Condition, valueOf: (subject: string) => string | undefined): boolean {
  const holds = ({ subject, comparator, value = '' }: Test): boolean => {
    const actual = valueOf(subject);
    return actual !== undefined && (comparator === undefined || HOLDS[comparator](compare(actual, value)));
  };
  return all ? tests.every(holds) : tests.some(holds);
}

/** Numbers compare by value, anything else in EBCDIC order. */
function compare(left: string, right: string): number {
  if (/^\d+$/.test(left) && /^\d+$/.test(right)) return Number(BigInt(left) - BigInt(right));
  const length = Math.max(left.length, right.length);
  return Buffer.compare(NAMES.encode(left, length), NAMES.encode(right, length));
}

export function describe({ tests, all }: Condition): string {
  const parts = tests.map(({ subject, comparator, value }) =>
    comparator ? `${subject} ${comparator} ${value}` : subject,
  );
  return parts.join(all ? ' AND ' : ' OR ');
}

/** What holds without any ON statement. A return code below 16 meets none of them, so the job goes on. */
export const DEFAULT_CONDITIONS: readonly Condition[] = [
  { tests: [{ subject: '$RC', at: 0, comparator: 'GE', value: '16' }], all: true, label: END_OF_JOB },
  {
    tests: [
      { subject: '$ABEND', at: 0 },
      { subject: '$CANCEL', at: 0 },
    ],
    all: false,
    label: END_OF_JOB,
  },
];
