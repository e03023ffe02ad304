// Statements that job control hands on, those that it only accepts, and those that it refuses by name.
import { STATIC_PARTITIONS } from '../../supervisor/partition.js';
import type { Svc } from '../../supervisor/task.js';
import type { JobControl } from '../control.js';
import { MESSAGES } from '../messages.js';
import { SpooledJobSymbols, SystemDefaults } from '../settings.js';
import { Fault } from '../syntax/fault.js';
import { oneOf, operandsOf, optional } from '../syntax/operands.js';
import { SWITCHES } from './options.js';
import { define, type StatementSpec } from './spec.js';

const refusal = (): Fault => new Fault('the command was refused; the console has the reason', 0, 'refused');

const verbOf = (command: string): string => command.toUpperCase().split(' ', 1)[0];
export const notForPower = (verb: string): Fault => new Fault(`${verb} is not a POWER command`);

function* handOn({ task, system }: JobControl, command: string): Svc {
  if (system.runCommand && (yield* system.runCommand(task, command))) return;
  throw refusal();
}

/** A command of the attention routine that is valid in a job stream too. The pattern tells it from a data card. */
function operatorCommand(name: string, operands: string, pattern = /^/): StatementSpec {
  return define({
    name,
    operands,
    help: 'Does what the operator command of this name does.',
    parse(text) {
      if (!pattern.test(text)) throw new Fault(`expected ${operands}`);
      return `${name} ${text}`;
    },
    run: handOn,
  });
}

/** A statement of the linkage editor, which job control would copy to SYSLNK. */
function linkageStatement(name: string, operands: string): StatementSpec {
  return define({
    name,
    operands,
    help: 'Input for the linkage editor, which only a stand-in can replace.',
    parse(text, { head }) {
      if (head.verbColumn === 1) throw new Fault(`${name} must not start in column 1`, { card: 0, column: 1 });
      return name === 'INCLUDE' && text === '';
    },
    run(control, readsDeck) {
      if (!control.job.switches.has('LINK')) {
        throw new Fault(`${name} needs // OPTION LINK or CATAL before it`, 0, 'sequence');
      }
      if (readsDeck) control.expectData('LNKEDT');
    },
    survey: (survey, readsDeck) => readsDeck && survey.readsCards(),
  });
}

function withoutEffect(name: string, reason: string, isOlder = false): StatementSpec {
  return define({
    name,
    operands: '...',
    help: `Has no effect: ${reason}.`,
    parse: () => undefined,
    run: ({ log }) => log.list(MESSAGES.withoutEffect({ what: name, reason })),
    survey: (survey) => isOlder && survey.warn(`${name} is from an older release and has no effect: ${reason}`),
  });
}

function refused(name: string, reason: string): StatementSpec {
  return define({
    name,
    operands: '...',
    help: `Is refused: it ${reason}.`,
    parse: () => undefined,
    run() {
      throw new Fault(`${name} ${reason}`, 0, 'unsupported');
    },
    survey: (survey) => survey.warn(`${name} ${reason}`),
  });
}

function parameterLines({ task, system, partition, stream }: JobControl, scope: string | undefined): string[] {
  const own = [...stream.level.parameters].map(([name, { value }]) => [name, value] as const);
  const scopes = {
    JOB: own.filter(([, value]) => value !== undefined),
    PWRJOB: [...task.complex.component(SpooledJobSymbols).of(partition)],
    SYSTEM: [...system.component(SystemDefaults).symbols],
  };
  const lines = Object.entries(scopes)
    .filter(([name]) => name === (scope ?? name))
    .flatMap(([level, symbols]) => symbols.map(([name, value]) => `${level.padEnd(7)} ${name.padEnd(7)} = '${value}'`));
  return lines.length > 0 ? lines : ['NO PARAMETERS ARE SET'];
}

function optionLines({ system, partition, job }: JobControl, standard: boolean): string[] {
  const { dump, sysdump, sadump, linesPerPage, sysparm } = standard ? system.standardOptions : partition.options;
  const switches = standard ? system.component(SystemDefaults).switches : job.switches;
  const words = SWITCHES.map((name) => (switches.has(name) ? name : `NO${name}`).padEnd(10));
  const perLine = 6;
  return [
    `${dump} ${sysdump ? '' : 'NO'}SYSDUMP SADUMP=${sadump} LINES=${linesPerPage} SYSPARM='${sysparm}'`,
    ...words
      .filter((_, index) => index % perLine === 0)
      .map((_, row) => words.slice(row * perLine, (row + 1) * perLine).join(' ')),
  ];
}

const PARTITION = `(?:${STATIC_PARTITIONS.join('|')})`;
const PARTITION_VALUES = new RegExp(`^(?:[RS],)?${PARTITION}R?=\\d`);
const OLD_LABELS = 'is from an older release; use DLBL and EXTENT, or TLBL';

export const SYSTEM_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'PWR',
    operands: 'command',
    help: 'Passes a command to POWER.',
    form: 'text',
    parse(text) {
      if (text === '') throw new Fault('the POWER command is missing');
      return text;
    },
    *run({ task, system: { spooler } }, command) {
      if (!spooler) throw new Fault('POWER is not running', 0, 'refused');
      if (!spooler.isCommand(verbOf(command))) throw notForPower(verbOf(command));
      if (!(yield* spooler.command(task, command))) throw refusal();
    },
    survey: (survey, command) => survey.passesToPower(verbOf(command)),
  }),
  define({
    name: 'QUERY',
    operands: 'OPTION|STDOPT|SETPARM[,JOB|PWRJOB|SYSTEM]',
    help: 'Shows the options or the symbolic parameters on the console. Any other QUERY is an operator command.',
    parse(text) {
      const [{ text: subject }] = operandsOf(text, 1);
      if (subject === '') throw new Fault('expected OPTION, STDOPT or SETPARM');
      if (!['OPTION', 'STDOPT', 'SETPARM'].includes(subject)) return { text };
      const [, scope] = operandsOf(text, 1, subject === 'SETPARM' ? 2 : 1);
      return { text, subject, level: optional(scope, (operand) => oneOf(operand, ['JOB', 'PWRJOB', 'SYSTEM'])) };
    },
    *run(control, { text, subject, level }) {
      if (!subject) return yield* handOn(control, `QUERY ${text}`);
      const lines = subject === 'SETPARM' ? parameterLines(control, level) : optionLines(control, subject === 'STDOPT');
      for (const line of lines) yield* control.log.both(line);
    },
  }),
  define({
    name: 'STOP',
    operands: '',
    help: 'Stops the partition until it is started again.',
    parse: () => undefined,
    run: (control) => control.stop(),
  }),
  operatorCommand('ALLOC', 'partition=size,...', PARTITION_VALUES),
  operatorCommand('SIZE', 'partition=size,...', PARTITION_VALUES),
  operatorCommand('NPGR', 'partition=number,...', PARTITION_VALUES),
  operatorCommand('START', 'partition', new RegExp(`^${PARTITION}(?:,|$)`)),
  operatorCommand('PRTY', '[partition,...]'),
  operatorCommand('SYSDEF', 'DSPACE|SYSTEM|TD,...'),
  operatorCommand('MAP', '[partition]'),
  operatorCommand('VOLUME', '[cuu]'),
  linkageStatement('ACTION', 'option,...'),
  linkageStatement('PHASE', 'name,origin'),
  linkageStatement('INCLUDE', '[module]'),
  linkageStatement('ENTRY', '[name]'),
  linkageStatement('MODE', 'AMODE(n),RMODE(n)'),
  withoutEffect('MSECS', 'the time slice is fixed'),
  withoutEffect('ROD', 'there is no recorder file'),
  withoutEffect('SETPRT', 'every printer has the same forms'),
  withoutEffect('UCS', 'every printer has every character'),
  withoutEffect('LBLTYP', 'labels need no room in the program', true),
  withoutEffect('USERID', 'it is for the card reader of VM'),
  refused('JCLEXIT', 'needs exit routines, which are not emulated'),
  refused('LIBSERV', 'needs a tape library, which is not emulated'),
  refused('KEKL', 'needs tape encryption, which is not emulated'),
  refused('UNBATCH', 'is not emulated; use STOP'),
  refused('RSTRT', 'needs checkpoints, which are not emulated'),
  refused('OVEND', 'is from an older release; use symbolic parameters'),
  ...['VOL', 'DLAB', 'XTENT', 'TPLAB'].map((name) => refused(name, OLD_LABELS)),
];
