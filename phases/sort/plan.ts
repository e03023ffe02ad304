// Makes the plan of a sort out of its statements, and finds what is wrong with them, singly and together.
import {
  type CardFinding,
  type Codepage,
  nearestSpelling,
  type Operand,
  parseOperands,
  SyntaxFault,
} from '../../src/api/index.js';
import type { Place, Statement } from './cards.js';
import { type Field, reachOf, type Span } from './formats.js';
import { fault, Unsupported } from './operands.js';
import { reformattedLength, type Reformatting } from './reformat.js';
import { type Context, type FileSettings, MOST_FILES, Settings, STATEMENTS, type StatementSpec } from './statements.js';

/** The bytes of a variable record's descriptor, and of a variable block's. */
export const DESCRIPTOR_BYTES = 4;
const LONGEST_KEY = 4092;

export interface FilePlan extends FileSettings {
  readonly filename: string;
  /** Of a tape. */
  readonly logicalUnit: string;
  readonly unlabeled: boolean;
  readonly variable: boolean;
  /** With the descriptor; for variable records, the longest. */
  readonly recordLength: number;
}

export interface Plan {
  readonly settings: Settings;
  readonly operation: 'SORT' | 'MERGE' | 'COPY';
  readonly inputs: readonly FilePlan[];
  readonly output: FilePlan;
  readonly workFilenames: readonly string[];
  /** The length of the records between INREC and OUTREC. */
  readonly sortedLength: number;
}

export interface Reading {
  readonly settings: Settings;
  readonly findings: readonly CardFinding[];
  /** Present if nothing is wrong. */
  readonly plan?: Plan;
}

type Complain = (operation: string, text: string) => void;

export function readStatements(statements: readonly Statement[], codepage: Codepage): Reading {
  const settings = new Settings();
  const findings: CardFinding[] = [];
  const seen = new Map<string, Statement>();
  const report = (place: Place, text: string, severity: CardFinding['severity'] = 'error'): void =>
    void findings.push({ ...place, severity, text });
  for (const statement of statements) {
    try {
      const spec = specOf(statement, seen);
      if (statement.operation !== 'END') apply(statement, spec, { settings, codepage });
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      report(statement.placeOf(error.offset), error.message, error instanceof Unsupported ? 'warning' : 'error');
    }
  }
  if (findings.length > 0) return { settings, findings };
  const complain: Complain = (operation, text) => {
    const statement = statements.find((candidate) => operation.split(' or ').includes(candidate.operation));
    report((statement ?? statements.at(-1))?.place ?? { card: 0, column: 1 }, text);
  };
  const plan = planOf(settings, seen.get('SORT or MERGE')?.operation === 'MERGE', complain);
  return { settings, findings, plan: findings.length === 0 ? plan : undefined };
}

function suggestion(word: string, candidates: readonly string[]): string {
  const nearest = nearestSpelling(word, candidates);
  return nearest === undefined ? '' : `; ${nearest} is`;
}

function refusal(name: string, { refused, zos }: Pick<StatementSpec, 'refused' | 'zos'>, offset: number): SyntaxFault {
  return new (zos ? SyntaxFault : Unsupported)(`${name} is refused: ${refused}`, offset);
}

function specOf(statement: Statement, seen: Map<string, Statement>): StatementSpec {
  const { operation } = statement;
  const wrong = (text: string): SyntaxFault => new SyntaxFault(text, -1);
  const spec = STATEMENTS[operation];
  if (!spec) throw wrong(`${operation} is not a statement of SORT${suggestion(operation, Object.keys(STATEMENTS))}`);
  if (spec.refused) throw refusal(operation, spec, -1);
  const group = spec.group ?? operation;
  if (seen.has(group) && !spec.repeatable) throw wrong(`there can be only one ${group} statement`);
  seen.set(group, statement);
  if (statement.unfinished) throw wrong(`the ${operation} statement is continued, but no card follows`);
  return spec;
}

function apply({ operation, operands: text }: Statement, spec: StatementSpec, context: Context): void {
  const given = new Map<string, Operand>();
  const names = Object.keys(spec.operands);
  for (const operand of parseOperands(text)) {
    const name = operand.keyword ?? operand.text;
    if (name === '') throw fault(operand, 'a keyword is expected');
    if (!names.includes(name)) {
      throw fault(operand, `${name} is not an operand of ${operation}${suggestion(name, names)}`);
    }
    if (given.has(name)) throw fault(operand, `${name} is given twice`);
    given.set(name, operand);
  }
  for (const [name, handler] of Object.entries(spec.operands)) {
    const operand = given.get(name);
    if (!operand) continue;
    if ('refused' in handler) throw refusal(name, handler, operand.offset);
    if ('flag' in handler && operand.keyword) throw fault(operand, `${name} takes no value`);
    if ('value' in handler && !operand.keyword) throw fault(operand, `${name} needs a value, as in ${name}=`);
    if ('flag' in handler) handler.flag(context.settings);
    if ('value' in handler) handler.value(operand, context);
  }
  const missing = spec.required?.find((name) => !given.has(name));
  if (missing) throw new SyntaxFault(`the ${operation} statement needs ${missing}=`, -1);
}

function planOf(settings: Settings, merging: boolean, complain: Complain): Plan | undefined {
  const { fields, type, files, filenames, labels, inrec, outrec } = settings;
  const [inputLength] = settings.lengths;
  if (!fields) complain('END', 'a SORT or MERGE statement is needed');
  if (!type) complain('END', 'a RECORD statement is needed, as in RECORD TYPE=F,LENGTH=80');
  else if (inputLength === undefined) complain('RECORD', 'the first value of LENGTH cannot be left out');
  if (!fields || !type || inputLength === undefined) return undefined;
  const variable = type === 'V';
  const sortedLength = inrec ? reformattedLength(inrec, inputLength) : inputLength;
  const outputLength = outrec ? reformattedLength(outrec, sortedLength) : sortedLength;
  const file = (index: number, filename: string, unit: string | undefined): Omit<FilePlan, 'recordLength'> => ({
    filename: filenames[index] ?? filename,
    logicalUnit: unit ?? `SYS${String(index + 1).padStart(3, '0')}`,
    unlabeled: labels[index] === 'U',
    variable,
  });
  const inputs = Array.from({ length: files }, (_, index) => ({
    ...settings.input,
    ...file(index + 1, `SORTIN${index + 1}`, settings.inputUnits[index]),
    recordLength: inputLength,
  }));
  const output = { ...settings.output, ...file(0, 'SORTOUT', settings.outputUnit), recordLength: outputLength };
  const prefix = (settings.workName ?? filenames[files + 1] ?? 'SORT').slice(0, 4);
  const workFilenames = Array.from(
    { length: settings.workFiles ?? MOST_FILES },
    (_, index) => `${prefix}WK${index + 1}`,
  );
  const operation = fields.length === 0 ? 'COPY' : merging ? 'MERGE' : 'SORT';
  const plan: Plan = { settings, operation, inputs, output, workFilenames, sortedLength };
  checkFields(plan, complain);
  checkFiles(plan, complain);
  return plan;
}

function checkFields({ settings, inputs: [input], sortedLength, operation }: Plan, complain: Complain): void {
  const { fields = [], sums, condition, inrec, outrec } = settings;
  const within = (statement: string, spans: readonly Span[] = [], length: number): void => {
    if (reachOf(spans) > length) complain(statement, `a field ends at byte ${reachOf(spans)} of a record of ${length}`);
  };
  const checkReformatting = (statement: string, how: Reformatting | undefined, length: number): void => {
    if (!how) return;
    within(statement, how.moves, length);
    const [first] = how.moves;
    if (!input.variable && how.tail !== undefined) complain(statement, 'the last position has no length');
    if (input.variable && !(first?.to === 0 && first.offset === 0 && first.length >= DESCRIPTOR_BYTES)) {
      complain(statement, 'with TYPE=V the first field must be the record descriptor, 1,4');
    }
  };
  within('INCLUDE or OMIT', condition?.spans, input.recordLength);
  checkReformatting('INREC', inrec, input.recordLength);
  within('SORT or MERGE', fields, sortedLength);
  within('SUM', sums, sortedLength);
  checkReformatting('OUTREC', outrec, sortedLength);
  if (fields.reduce((sum, { length }) => sum + length, 0) > LONGEST_KEY) {
    complain('SORT or MERGE', `the control fields have more than ${LONGEST_KEY} bytes`);
  }
  if (sums && operation === 'COPY') complain('SUM', 'a copy has no control fields to sum by');
  const descriptor: Span[] = input.variable ? [{ offset: 0, length: DESCRIPTOR_BYTES }] : [];
  const overlaps = (sum: Field): boolean =>
    [...descriptor, ...fields, ...(sums ?? [])].some(
      (other) => other !== sum && other.offset < sum.offset + sum.length && sum.offset < other.offset + other.length,
    );
  if (sums?.some(overlaps)) {
    complain('SUM', 'a sum field overlaps a control field, a sum field or the record descriptor');
  }
}

function checkFiles({ settings, inputs, output }: Plan, complain: Complain): void {
  const [input] = inputs;
  const stated = settings.lengths[2];
  if (input.variable && input.recordLength <= DESCRIPTOR_BYTES) {
    complain('RECORD', 'with TYPE=V the length includes the four bytes of the record descriptor');
  }
  if (stated !== undefined && (output.variable ? stated < output.recordLength : stated !== output.recordLength)) {
    complain('RECORD', `LENGTH gives ${stated} for the output records, which have ${output.recordLength} bytes`);
  }
  if (settings.filenames.length > inputs.length + 2) {
    complain('OPTION', 'FILNM names more input files than FILES counts');
  }
  for (const [statement, file] of [['INPFIL', input] as const, ['OUTFIL', output] as const]) {
    const { blockSize, recordLength, variable, spanned } = file;
    if ((file.open === 'NORWD') !== (file.close === 'NORWD') && file.open && file.close) {
      complain(statement, 'NORWD for only one of OPEN and CLOSE is not supported');
    }
    if (spanned && !variable) complain(statement, 'SPAN needs RECORD TYPE=V');
    if (blockSize === undefined || spanned) continue;
    if (variable && blockSize < recordLength + DESCRIPTOR_BYTES) {
      complain(statement, `BLKSIZE must be at least ${recordLength + DESCRIPTOR_BYTES}, four more than a record`);
    } else if (!variable && blockSize % recordLength !== 0) {
      complain(statement, `BLKSIZE=${blockSize} is not a multiple of the record length, ${recordLength}`);
    }
  }
}
