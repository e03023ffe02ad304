// Conditional job control, and the statements that give symbolic parameters their values.
import type { JobControl } from '../control.js';
import { SpooledJobSymbols, SystemDefaults } from '../settings.js';
import { checkLabel, isMet, parseIf, parseOn } from '../syntax/conditions.js';
import { Fault } from '../syntax/fault.js';
import { expected, type Operand, operandsOf, valueOf, wordOf } from '../syntax/operands.js';
import { LONGEST_VALUE, SYMBOL_NAME } from '../syntax/symbols.js';
import { define, type StatementSpec } from './spec.js';

export interface Setting {
  readonly name: string;
  readonly value: string;
  /** The value is $RC or $MRC, without quotes. */
  readonly isReturnCode: boolean;
}

export function symbolName(text: string, at: number): string {
  if (SYMBOL_NAME.test(text)) return text;
  throw new Fault(`expected a parameter name of 1 to 7 letters and digits that starts with a letter, not ${text}`, at);
}

export function parseSetting(operand: Operand): Setting {
  if (operand.keyword === undefined) throw expected('name=value', operand);
  const { kind, text, offset } = valueOf(operand);
  if (kind === 'list') throw new Fault('a value with parentheses must be in quotes', offset);
  if (text.length > LONGEST_VALUE) throw new Fault(`a value has at most ${LONGEST_VALUE} characters`, offset);
  const isReturnCode = kind === 'word' && /^\$M?RC$/.test(text);
  return { name: symbolName(operand.keyword, operand.offset), value: text, isReturnCode };
}

export function valueOfSetting(control: JobControl, { value, isReturnCode }: Setting): string {
  return (isReturnCode && control.returnCode(value)) || value;
}

const SCOPES: Readonly<Record<string, (control: JobControl) => { set(name: string, value: string): unknown }>> = {
  JOB: (control) => control.stream.level,
  PWRJOB: ({ task, partition }) => task.complex.component(SpooledJobSymbols).of(partition),
  SYSTEM: ({ system }) => system.component(SystemDefaults).symbols,
};

export const CONDITIONAL_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'IF',
    operands: 'test [AND|OR test] THEN',
    help: 'Skips the next statement unless the condition holds. A test compares $RC, $MRC or a parameter.',
    form: 'condition',
    parse: parseIf,
    run(control, condition) {
      // A parameter without a value counts as empty, which lets a job ask whether it has been set.
      control.job.skipsNext = !isMet(
        condition,
        (subject) => control.returnCode(subject) ?? control.symbol(subject) ?? '',
      );
    },
  }),
  define({
    name: 'ON',
    operands: 'test [AND|OR test] GOTO label|CONTINUE',
    help: 'Says what follows each later step that meets the condition. A test is $ABEND, $CANCEL or compares $RC.',
    form: 'condition',
    parse: parseOn,
    run: (control, condition) => void control.stream.level.conditions.unshift(condition),
    survey: (survey, { label, labelAt = 0 }) => label && survey.jumpsTo(label, labelAt, true),
  }),
  define({
    name: 'GOTO',
    operands: 'label|$EOJ',
    help: 'Skips forward to the /. statement with this label.',
    parse: (text) => checkLabel(text),
    run: (control, label) => control.goTo(label),
    survey: (survey, label) => survey.jumpsTo(label, 0, false),
  }),
  define({
    name: 'SETPARM',
    operands: '[JOB|PWRJOB|SYSTEM,]name=value|$RC|$MRC,...',
    help: 'Gives symbolic parameters their values.',
    parse(text) {
      const operands = operandsOf(text, 1);
      const scope = wordOf(operands[0]) ?? '';
      const scoped = Object.hasOwn(SCOPES, scope) && operands.length > 1;
      return { scope: scoped ? scope : 'JOB', settings: operands.slice(Number(scoped)).map(parseSetting) };
    },
    run(control, { scope, settings }) {
      for (const setting of settings) SCOPES[scope](control).set(setting.name, valueOfSetting(control, setting));
    },
    survey(survey, { scope, settings }) {
      for (const { name, value, isReturnCode } of settings) {
        survey.setsSymbol(name, isReturnCode ? '0000' : value, scope !== 'JOB');
      }
    },
  }),
  define({
    name: 'PROC',
    operands: '[name=value,...]',
    help: 'Gives the parameters of a procedure their defaults.',
    parse: (text) => operandsOf(text).map(parseSetting),
    run(control, settings) {
      const { level } = control.stream;
      for (const setting of settings) {
        if (level.parameters.get(setting.name)?.value === undefined) {
          level.set(setting.name, valueOfSetting(control, setting));
        }
      }
    },
    survey(survey, settings) {
      // An empty default is there to be replaced by the caller.
      for (const { name, value } of settings) survey.setsSymbol(name, value || undefined);
    },
  }),
];
