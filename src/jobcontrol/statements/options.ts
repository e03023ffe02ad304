// OPTION for one job, STDOPT for the system, and LOG and NOLOG for the console.
import { remembering } from '../../api/syntax/parser.js';
import { readDataCard } from '../../supervisor/io/records.js';
import type { LabelGroup } from '../../supervisor/labels.js';
import { type JobOptions, STATIC_PARTITIONS } from '../../supervisor/partition.js';
import type { Svc } from '../../supervisor/task.js';
import type { JobControl } from '../control.js';
import { SystemDefaults } from '../settings.js';
import { expected, itemsOf, matching, number, oneOf, type Operand, quoted } from '../syntax/operands.js';
import { apply, type Change, Changes, type Readers, surveyChanges } from './changes.js';
import { define, type StatementSpec } from './spec.js';

/** Options that are on or off. The first six are job control's; the rest are for language translators. */
export const SWITCHES: readonly string[] = (
  'ACANCEL JCANCEL SCANCEL LOG LOGSRC LINK ' +
  'ACL ALIGN DECK EDECK ERRS FASTTR HCTRAN IGNLOCK LIST LISTX RLD SLISKIP SXREF SYM SYSDUMPC TERM XREF'
).split(' ');

function turn(switches: Set<string>, name: string, on: boolean): void {
  if (on) switches.add(name);
  else switches.delete(name);
}

function sadump(value: Operand): number {
  const [partition, ...dataSpaces] = itemsOf(value);
  for (const item of dataSpaces) number(item, 'a priority', 0, 9);
  return number(partition, 'a priority', 0, 9);
}

/** Without ADD, the new labels replace the whole group. DELETE takes filenames from SYSIPT. */
function useLabelGroup(groupOf: (control: JobControl) => LabelGroup, mode?: string): Change {
  return (control) => openLabelGroup(control, groupOf(control), mode);
}

function* openLabelGroup({ job, system, task, stream }: JobControl, group: LabelGroup, mode?: string): Svc {
  job.openLabel = undefined;
  job.labelGroup = mode === 'DELETE' ? undefined : group;
  if (mode === undefined) system.labels.clear(group);
  if (mode !== 'DELETE') return;
  for (let card; (card = yield* stream.withData(readDataCard(task)));) {
    system.labels.remove(group, task.complex.codepage.decode(card).trim().split(' ', 1)[0].toUpperCase());
  }
}

function labelReaders(changes: Changes): Readers {
  const own = ({ partition }: JobControl): LabelGroup => ({ partition: partition.id });
  const modeOf = (value: Operand): string => {
    const mode = oneOf(value, ['ADD', 'DELETE']);
    changes.readsCards ||= mode === 'DELETE';
    return mode;
  };
  return {
    USRLABEL: changes.always(({ job }) => void (job.labelGroup = job.openLabel = undefined)),
    STDLABEL: changes.always(useLabelGroup(() => 'system')),
    'STDLABEL=': changes.by((value) => useLabelGroup(() => 'system', modeOf(value))),
    PARSTD: changes.always(useLabelGroup(own)),
    'PARSTD=': changes.by((value) =>
      STATIC_PARTITIONS.includes(value.text)
        ? useLabelGroup(() => ({ partition: value.text }))
        : useLabelGroup(own, modeOf(value)),
    ),
    'CLASSTD=': changes.by((value) => {
      const [letter, mode, extra] = itemsOf(value);
      if (extra) throw expected('CLASSTD=(class,ADD) or (class,DELETE)', extra);
      const group = { class: matching(letter, /^[A-Z]$/, 'a dynamic class') };
      return useLabelGroup(() => group, mode && modeOf(mode));
    }),
  };
}

function parseOption(text: string): Changes {
  const changes = new Changes();
  const set = (read: (value: Operand) => Partial<JobOptions>): Readers[string] =>
    changes.by((value) => {
      const options = read(value);
      return ({ partition }) => void Object.assign(partition.options, options);
    });
  const toggle = (name: string, on: boolean): Readers[string] =>
    changes.always(({ job }) => turn(job.switches, name, on));
  const readers: Readers = {
    ...labelReaders(changes),
    DUMP: set(() => ({ dump: 'DUMP' })),
    PARTDUMP: set(() => ({ dump: 'PARTDUMP' })),
    NODUMP: set(() => ({ dump: 'NODUMP' })),
    SYSDUMP: set(() => ({ sysdump: true })),
    SYSDMP: set(() => ({ sysdump: true })),
    NOSYSDUMP: set(() => ({ sysdump: false })),
    NOSYSDMP: set(() => ({ sysdump: false })),
    'SADUMP=': set((value) => ({ sadump: sadump(value) })),
    'SYSPARM=': set((value) => ({ sysparm: quoted(value, 'the SYSPARM value', 8) })),
    CATAL: toggle('LINK', true),
    'SUBLIB=': (value) => oneOf(value, ['AE', 'DF']),
    DSPDUMP: () => undefined,
    NODSPDUMP: () => undefined,
    '48C': () => undefined,
    '60C': () => undefined,
  };
  for (const name of SWITCHES) {
    Object.assign(readers, { [name]: toggle(name, true), [`NO${name}`]: toggle(name, false) });
  }
  return changes.read(text, readers);
}

export const linesPerPage = (value: Operand): number => number(value, 'a number of lines', 30, 160);
const isYes = (value: Operand): boolean => oneOf(value, ['YES', 'NO']) === 'YES';
const DUMP_OPTIONS = { YES: 'DUMP', PART: 'PARTDUMP', NO: 'NODUMP' } as const;

function standard(options: Partial<JobOptions>): Change {
  return ({ system }) => void Object.assign(system.standardOptions, options);
}

function parseStdopt(text: string): Changes {
  const changes = new Changes();
  const readers: Readers = {
    'DUMP=': changes.by((value) => standard({ dump: DUMP_OPTIONS[oneOf(value, ['YES', 'PART', 'NO'])] })),
    'SYSDUMP=': changes.by((value) => standard({ sysdump: isYes(value) })),
    'SADUMP=': changes.by((value) => standard({ sadump: sadump(value) })),
    'LINES=': changes.by((value) => standard({ linesPerPage: linesPerPage(value) })),
    'DATE=': changes.by((value) => {
      const dayFirst = oneOf(value, ['MDY', 'DMY']) === 'DMY';
      return ({ system }) => void (system.component(SystemDefaults).dayFirst = dayFirst);
    }),
    'CHARSET=': (value) => oneOf(value, ['48C', '60C']),
    'DSPDUMP=': isYes,
  };
  for (const name of SWITCHES) {
    readers[`${name}=`] = changes.by((value) => {
      const on = isYes(value);
      return ({ system }) => turn(system.component(SystemDefaults).switches, name, on);
    });
  }
  return changes.read(text, readers);
}

export const OPTION_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'OPTION',
    operands: 'option,...',
    help: 'Sets options for this job, or says where the labels that follow are kept.',
    parse: remembering(parseOption),
    run: apply,
    survey: surveyChanges,
  }),
  define({
    name: 'STDOPT',
    operands: 'option=value,...',
    help: 'Sets the options with which every later job begins.',
    parse: remembering(parseStdopt),
    run: apply,
  }),
  define({
    name: 'LOG',
    operands: '',
    help: 'Shows the statements of this partition on the console, until NOLOG.',
    parse: () => undefined,
    run: ({ log }) => void (log.onConsole = true),
  }),
  define({
    name: 'NOLOG',
    operands: '',
    help: 'Ends what LOG began.',
    parse: () => undefined,
    run: ({ log }) => void (log.onConsole = false),
  }),
];
