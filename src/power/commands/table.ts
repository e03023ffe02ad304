// POWER's operator commands.
import { foldCase, operandField, parseOperands } from '../../api/syntax/operands.js';
import { remembering, SyntaxFault } from '../../api/syntax/parser.js';
import type { SpoolerCommand } from '../../supervisor/spooler.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { MESSAGES } from '../messages.js';
import { OFFLOAD_FUNCTIONS } from '../offload.js';
import type { Power } from '../power.js';
import { QUEUE_NAMES } from '../store/entry.js';
import { suggestion } from '../values.js';
import { alter, hold, JOB_CHANGES, OUTPUT_CHANGES, release, remove } from './change.js';
import { display, DISPLAYS } from './display.js';
import { Operands, Refusal, type Request } from './request.js';
import { SEARCH_KEYWORDS, SELECTION_FORM } from './selection.js';
import { cancel, end, flush, go, offload, start, stop, vary } from './tasks.js';

interface Command extends SpoolerCommand {
  readonly run: (request: Request) => Svc;
}

const withValues = (keywords: object): string[] => Object.keys(keywords).map((keyword) => `${keyword}=`);
const ENTRIES = `RDR|LST|PUN,${SELECTION_FORM}[,search]`;
const SELECTING = [...QUEUE_NAMES, 'ALL', 'FREE', 'HOLD', ...withValues(SEARCH_KEYWORDS)];
const SEARCH = `A search is any of ${withValues(SEARCH_KEYWORDS).join(' ')}.`;

export const COMMANDS: readonly Command[] = [
  {
    name: 'PDISPLAY',
    abbreviations: ['D'],
    operands: [
      `RDR|LST|PUN|ALL|WRUN[,${SELECTION_FORM}][,search][,FULL=YES]`,
      'A[,PART|DPART|LOCAL]',
      'Q',
      'BIGGEST[,LIMIT=n]',
      'DYNC',
    ],
    keywords: [
      ...new Set([...Object.keys(DISPLAYS), ...SELECTING, 'FREER', 'PART', 'DPART', 'LOCAL', 'FULL=', 'LIMIT=']),
    ],
    help: `Shows queue entries, the active tasks, the free space or the dynamic classes. ${SEARCH}`,
    run: display,
  },
  {
    name: 'PALTER',
    abbreviations: ['A'],
    operands: [`${ENTRIES},keyword=value...`, 'partition,classes'],
    keywords: [...SELECTING, ...withValues({ ...JOB_CHANGES, ...OUTPUT_CHANGES })],
    help: 'Changes the class, disposition, priority and more of entries, or the classes of a partition. DISP=* undoes X.',
    run: alter,
  },
  {
    name: 'PRELEASE',
    abbreviations: ['R'],
    operands: [ENTRIES],
    keywords: SELECTING,
    help: 'Lets held entries be processed: disposition H becomes D, and L becomes K.',
    run: release,
  },
  {
    name: 'PHOLD',
    abbreviations: ['H'],
    operands: [ENTRIES],
    keywords: SELECTING,
    help: 'Holds entries: disposition D becomes H, and K becomes L.',
    run: hold,
  },
  {
    name: 'PDELETE',
    abbreviations: ['L'],
    operands: [ENTRIES],
    keywords: SELECTING,
    help: 'Deletes entries that are not in process.',
    run: remove,
  },
  {
    name: 'PCANCEL',
    abbreviations: ['C'],
    operands: ['name[,number]'],
    keywords: [],
    help: 'Cancels a running job and skips the rest of it.',
    run: cancel,
  },
  {
    name: 'PFLUSH',
    abbreviations: ['F'],
    operands: ['partition|cuu[,HOLD]'],
    keywords: ['HOLD'],
    help: 'Cuts short the entry that a partition, printer or punch has in process. HOLD keeps it in its queue.',
    run: flush,
  },
  {
    name: 'PSTART',
    abbreviations: ['S'],
    operands: ['partition[,classes]', 'LST|PUN,cuu[,classes]', 'RDR,cuu[,class]'],
    keywords: QUEUE_NAMES,
    help: 'Has a partition run jobs, a printer or punch write output, or a card reader read what is in its hopper.',
    run: start,
  },
  {
    name: 'PSTOP',
    abbreviations: ['P'],
    operands: ['partition', 'cuu[,EOJ]'],
    keywords: ['EOJ'],
    help: 'Stops a partition after its job, or a device task at once. With EOJ the task finishes its entry first.',
    run: stop,
  },
  {
    name: 'PGO',
    abbreviations: ['G'],
    operands: ['cuu'],
    keywords: [],
    help: 'Tells a printer or punch task that the forms it asked for are there.',
    run: go,
  },
  {
    name: 'PVARY',
    abbreviations: ['V'],
    operands: ['DYNC,ENAB|DISAB,classes|ALL'],
    keywords: ['DYNC', 'ENAB', 'DISAB', 'ALL'],
    help: 'Enables or disables dynamic classes.',
    run: vary,
  },
  {
    name: 'POFFLOAD',
    abbreviations: ['O'],
    operands: ['BACKUP|PICKUP|SAVE|LOAD,RDR|LST|PUN|ALL,cuu[,classes]', `SELECT,RDR|LST|PUN|ALL,cuu,${SELECTION_FORM}`],
    keywords: [...OFFLOAD_FUNCTIONS, ...QUEUE_NAMES, 'ALL', 'LTAPE='],
    help: 'BACKUP and PICKUP copy entries to tape; SAVE moves those with disposition D or K; LOAD and SELECT read them back.',
    run: offload,
  },
  {
    name: 'PEND',
    abbreviations: [],
    operands: ['[IMM]'],
    keywords: ['IMM'],
    help: 'Ends POWER when the entries in process are done. IMM flushes them instead, and keeps them.',
    run: end,
  },
];

const COMMAND_NAMES = COMMANDS.map(({ name }) => name);

/** The real system's other commands, with their short forms. */
const UNSUPPORTED: readonly (readonly string[])[] = [
  ['PACCOUNT', 'J'],
  ['PACT'],
  ['PBRDCST', 'B'],
  ['PCOPY', 'Y'],
  ['PDRAIN', 'N'],
  ['PINQUIRE', 'I'],
  ['PLOAD'],
  ['PRESET'],
  ['PRESTART', 'T'],
  ['PSEGMENT', 'M'],
  ['PSETUP', 'U'],
  ['PXMIT', 'X'],
];

export function findCommand(verb: string): Command | undefined {
  return COMMANDS.find(({ name, abbreviations }) => name === verb || abbreviations.includes(verb));
}

export function isCommand(verb: string): boolean {
  const word = verb.toUpperCase();
  return findCommand(word) !== undefined || UNSUPPORTED.some((names) => names.includes(word));
}

/** What follows the operands after a blank is a comment, but a blank after a comma does not end them. */
export const splitCommand: (text: string) => { readonly verb: string; readonly field: string } = remembering((text) => {
  const [, verb, rest] = /^(\S*)\s*(.*)$/s.exec(foldCase(text.trim())) as RegExpExecArray;
  return { verb, field: operandField(rest.replace(/('[^']*')|, +/g, (_, quoted?: string) => quoted ?? ',')) };
});

/** False if the command was refused. */
export function* runCommand(task: Task, power: Power, text: string): Svc<boolean> {
  const { verb, field } = splitCommand(text);
  const command = findCommand(verb);
  const unsupported = UNSUPPORTED.find((names) => names.includes(verb))?.[0];
  const name = command?.name ?? unsupported ?? verb;
  try {
    if (unsupported) throw new Refusal('it is not supported');
    if (!command) throw new Refusal(`it is not a POWER command${suggestion(verb, COMMAND_NAMES)}`);
    yield* command.run({ task, power, operands: new Operands(parseOperands(field)) });
    return true;
  } catch (error) {
    if (error instanceof SyntaxFault) power.say(MESSAGES.wrongOperand({ command: name, cause: error.message }));
    else if (error instanceof Refusal) power.say(MESSAGES.refused({ command: name, cause: error.message }));
    else throw error;
    return false;
  }
}
