// STACK and STACKP: define, list and clear synonyms.
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { MESSAGES } from './messages.js';
import { type Definitions, Synonyms } from './synonyms.js';

const LONGEST_COMMAND = 126;

function define(call: Call, definitions: Definitions): void {
  if (`${call.command.name} ${call.text}`.length > LONGEST_COMMAND) {
    throw new Refusal(MESSAGES.stackTooLong({ most: LONGEST_COMMAND }));
  }
  const [word, ...commands] = call.text.split('|').map((part) => part.trim());
  const name = word.toUpperCase();
  if (!/^[A-Z$#@][A-Z0-9$#@]{0,7}$/.test(name) || /^STACKP?$/.test(name)) {
    throw new Refusal(MESSAGES.badSynonymName({ name: name || 'A BLANK' }));
  }
  definitions.set(name, commands.filter(Boolean));
}

function show(call: Call, { temporary, permanent }: Synonyms, only: string | undefined): void {
  const linesOf = (verb: string, definitions: Definitions): string[] =>
    [...definitions]
      .filter(([name]) => only === undefined || name === only)
      .map(([name, commands]) => `${verb} ${name}|${commands.join('|')}`);
  const lines = [...linesOf('STACK', temporary), ...linesOf('STACKP', permanent)];
  call.say(...(lines.length > 0 ? lines : [MESSAGES.noSynonym({ what: `SYNONYM ${only ?? ''}`.trim() })]));
}

function* stack(call: Call, lasting: boolean): Svc {
  const synonyms = call.system.component(Synonyms);
  yield* synonyms.load(call.task);
  const definitions = lasting ? new Map(synonyms.permanent) : synonyms.temporary;
  if (call.text.includes('|')) {
    define(call, definitions);
  } else {
    const [operand, extra] = call.operands;
    if (extra) throw call.invalid(extra.text, []);
    const action = operand ? call.choice(operand.keyword ?? operand.text, ['SHOW', 'CLEAR']) : 'SHOW';
    const name = operand?.keyword === undefined ? undefined : operand.text;
    if (action === 'SHOW') return show(call, synonyms, name);
    if (name === undefined) definitions.clear();
    else if (!definitions.delete(name)) {
      throw new Refusal(MESSAGES.noSynonym({ what: `${call.command.name} SYNONYM ${name}` }));
    }
  }
  if (lasting) yield* synonyms.keep(call.task, definitions);
}

const OPERANDS = ['name|command[|command]...', '[SHOW[=name]]', 'CLEAR[=name]'];

export const STACK_COMMANDS: readonly Command[] = [
  {
    name: 'STACK',
    operands: OPERANDS,
    help:
      'Makes a name stand for commands, with | between them, until the next IPL. &0 to &9 are its operands. ' +
      'A name with no command after its | is suppressed.',
    run: (call) => stack(call, false),
  },
  { name: 'STACKP', operands: OPERANDS, help: 'Like STACK, and kept over IPLs.', run: (call) => stack(call, true) },
];
