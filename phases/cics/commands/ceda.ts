// CEDA, resource definition online. Like DFHCSDUP, it has the CSD open only while a command runs.
import { type Svc, SyntaxFault } from '../../../src/api/index.js';
import { type CsdCommand, genericNameIn, Log, nameIn, required, type Work } from '../csd/command.js';
import { CSD_COMMANDS } from '../csd/commands.js';
import { CsdFile, PRIMARY_CSD } from '../csd/csd-file.js';
import { attributesOf, shownAttributes, type StoredDefinition } from '../csd/definitions.js';
import { definitionsInList, installables } from '../csd/group-lists.js';
import { CsdError, MESSAGES as CSD_MESSAGES, refuse } from '../csd/messages.js';
import { listForL, Selection } from '../csd/resource-commands.js';
import { TYPE_NAMES } from '../csd/resource-types.js';
import { atMostOne, keywordOf, keywordsOf, type Term, termsOf } from '../csd/terms.js';
import type { CommandContext } from '../region/interface.js';
import { lastLine, MESSAGES } from './messages.js';

interface CedaCommand {
  readonly help: string;
  /** False if some of the work could not be done. Throws a SyntaxFault or a CsdError. */
  readonly run: (context: CommandContext, operands: readonly Term[], log: Log) => Svc<boolean>;
}

function onCsd({ help, access, plan }: CsdCommand): CedaCommand {
  return {
    help,
    *run({ vse }, operands, log) {
      const work = plan(operands);
      yield* CsdFile.use(vse, PRIMARY_CSD, access, (csd) => work(csd, log, vse));
      return true;
    },
  };
}

const DISPLAY = onCsd({ ...CSD_COMMANDS.LIST, help: 'GROUP(g) | LIST(l)' });

const COMMANDS: Readonly<Record<string, CedaCommand>> = {
  ...Object.fromEntries(
    Object.entries(CSD_COMMANDS).flatMap(([name, each]) => (each.access === 'update' ? [[name, onCsd(each)]] : [])),
  ),
  DISPLAY,
  EXPAND: DISPLAY,
  INSTALL: { help: '[type(name)] GROUP(g) | LIST(l)', run: install },
  VIEW: onCsd({ help: '[type(name)] GROUP(g)', access: 'read', plan: planView }),
};

/** `text` is what follows the transaction id. Returns the lines for the console. */
export function* ceda(context: CommandContext, text: string): Svc<string[]> {
  const log = new Log();
  let name = 'CEDA';
  let done = false;
  try {
    const [verb, ...operands] = termsOf(text.toUpperCase());
    if (!verb) return ['ENTER ONE OF THE FOLLOWING', ...Object.keys(COMMANDS).map(usage)];
    if (verb.value !== undefined) throw new SyntaxFault('A COMMAND MUST COME FIRST', verb.offset);
    name = keywordOf(verb, Object.keys(COMMANDS), 'A COMMAND THAT CEDA SUPPORTS');
    if (operands.length === 0) return [usage(name)];
    done = yield* COMMANDS[name].run(context, operands, log);
  } catch (error) {
    if (!(error instanceof CsdError || error instanceof SyntaxFault)) throw error;
    log.say(error instanceof CsdError ? error.message : CSD_MESSAGES.wrong({ problem: error.message }));
  }
  return [...log.lines.filter(Boolean), lastLine(context, `${name} ${done ? '' : 'UN'}SUCCESSFUL`)];
}

function usage(name: string): string {
  return `CEDA ${name} ${COMMANDS[name].help}`;
}

function planView(operands: readonly Term[]): Work {
  const given = keywordsOf(operands, { valued: ['GROUP', ...TYPE_NAMES] }, 'AN OPERAND OF VIEW');
  const selection = new Selection(genericNameIn(required(given, 'GROUP')), atMostOne(given, TYPE_NAMES));
  return function* (csd, log) {
    for (const line of (yield* selection.requireFrom(csd)).flatMap(panel)) log.say(line);
  };
}

function panel(definition: StoredDefinition): string[] {
  const { type, name, group } = definition;
  const row = ([keyword, text]: readonly string[]): string => {
    const range = attributesOf(type)?.[keyword.toLowerCase()]?.range ?? '';
    return `  ${keyword.padEnd(13)}: ${text.padEnd(12)} ${/\d$|\|/.test(range) ? range : ''}`.trimEnd();
  };
  return [`CEDA VIEW ${type}( ${name} )`, ...[['GROUP', group], ...shownAttributes(definition)].map(row)];
}

function* install({ vse, region }: CommandContext, operands: readonly Term[], log: Log): Svc<boolean> {
  const stored = yield* CsdFile.use(vse, PRIMARY_CSD, 'read', planReading(operands, log));
  const { definitions, messages } = installables(stored);
  let count = 0;
  for (const definition of definitions) {
    const reason = yield* region.install(definition);
    if (reason) messages.push(MESSAGES.notInstalled({ type: definition.type, name: definition.name, reason }));
    else count++;
  }
  for (const line of messages) log.say(line);
  const others = new Set(stored.map(({ type }) => type).filter((type) => !attributesOf(type)));
  if (others.size > 0) log.say(MESSAGES.onlyStored({ types: [...others].join(' ') }));
  log.say(MESSAGES.installed({ count }));
  return messages.length === 0;
}

function planReading(operands: readonly Term[], log: Log): (csd: CsdFile) => Svc<StoredDefinition[]> {
  const keywords = { valued: ['GROUP', 'LIST', ...TYPE_NAMES], bare: ['ALL'] };
  const given = keywordsOf(operands.map(listForL), keywords, 'AN OPERAND OF INSTALL');
  const scope = atMostOne(given, ['LIST', 'ALL', ...TYPE_NAMES]);
  atMostOne(given, ['LIST', 'GROUP']);
  if (scope?.word === 'LIST') {
    const list = nameIn(scope);
    return function* (csd) {
      if ((yield* csd.kindOf(list)) !== 'LIST') refuse(`THERE IS NO LIST ${list}`);
      return yield* definitionsInList(csd, list, (line) => log.say(line));
    };
  }
  const selection = new Selection(nameIn(required(given, 'GROUP')), scope?.word === 'ALL' ? undefined : scope);
  return (csd) => selection.requireFrom(csd);
}
