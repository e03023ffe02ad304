// IKQVEDA switches VSAM's SNAP 001, the trace of catalog errors. With PARM='SYSIPT' it reads cards; else it asks the operator.
import {
  type CardCheck,
  type CardFinding,
  dataCards,
  defineMessages,
  type Macros,
  type Svc,
} from '../../src/api/index.js';

const FORM = 'ENABLE SNAP=001[,PART=partition][,DUMP=(code,module,reason)], DISABLE SNAP=001[,PART=partition] OR END';

const MESSAGES = defineMessages({
  prompt: {
    id: 'EMU8041D',
    text: 'IKQVEDA: ENTER ENABLE SNAP=001, DISABLE SNAP=001 OR END',
    cause: "IKQVEDA was started without PARM='SYSIPT'.",
    action: `Reply ${FORM}.`,
  },
  switched: {
    id: 'EMU8042I',
    text: 'SNAP 001 {state} FOR {partition}',
    cause: 'The trace of catalog errors was switched. It stays so until the next IPL.',
    action: 'None.',
  },
  refused: {
    id: 'EMU8043I',
    text: 'IKQVEDA COMMAND REFUSED: {problem}',
    cause: 'The command is not valid, or names a trace that is not emulated. It has no effect.',
    action: `Give ${FORM}.`,
  },
});

const FAILED = 8;
const COMMAND_COLUMNS = 72;
const OPERAND_FORMS: Readonly<Partial<Record<string, RegExp>>> = {
  SNAP: /^\d{1,4}$/,
  PART: /^(ALL|BG|F[1-9AB]|[C-EG-Z][1-9A-Z])$/,
  DUMP: /^\(\d{1,3},[A-Z0-9]{2},\d{1,3}\)$/,
};

interface Switch {
  readonly enable: boolean;
  readonly partition: string;
  readonly dumpAt?: { code: number; module: string; reason: number };
}

type Command = Switch | { readonly problem: string } | 'END' | 'comment';

function parse(line: string): Command {
  const text = line.slice(0, COMMAND_COLUMNS).trim().toUpperCase();
  if (text === '' || text.startsWith('*')) return 'comment';
  if (text === 'END') return text;
  const [verb, ...operands] =
    text.replace(/\([^)]*\)/g, (list) => list.replaceAll(' ', '')).match(/(?:\([^)]*\)|[^ ,])+/g) ?? [];
  if (verb !== 'ENABLE' && verb !== 'DISABLE') {
    return { problem: `THE COMMANDS ARE ENABLE, DISABLE AND END, NOT ${verb ?? text}` };
  }
  const given = new Map<string, string>();
  for (const operand of operands) {
    const [, keyword = '', value = ''] = /^([A-Z]+)=(.*)$/.exec(operand) ?? [];
    const fits =
      OPERAND_FORMS[keyword]?.test(value) && !given.has(keyword) && (keyword !== 'DUMP' || verb === 'ENABLE');
    if (!fits) return { problem: `${operand} IS NOT VALID HERE` };
    given.set(keyword, value);
  }
  const snap = given.get('SNAP');
  if (Number(snap) !== 1) return { problem: snap ? `SNAP ${snap} IS NOT SUPPORTED, ONLY 001` : 'SNAP=001 IS MISSING' };
  const [code, module, reason] = given.get('DUMP')?.match(/\w+/g) ?? [];
  const dumpAt = code === undefined ? undefined : { code: Number(code), module, reason: Number(reason) };
  return { enable: verb === 'ENABLE', partition: given.get('PART') ?? 'ALL', dumpAt };
}

function carryOut({ diagnosis }: Macros, { enable, partition, dumpAt }: Switch): string {
  if (!enable) {
    const state = diagnosis.disableCatalogTrace(partition) ? 'IS DISABLED' : 'WAS NOT ENABLED';
    return MESSAGES.switched({ state, partition });
  }
  diagnosis.enableCatalogTrace(partition, dumpAt);
  return MESSAGES.switched({ state: 'IS ENABLED', partition });
}

const readsCards = (parm: string | undefined): boolean => parm?.trim().toUpperCase() === 'SYSIPT';
const WRONG_PARM = "THE ONLY PARM IS 'SYSIPT'";

function* nextLine(vse: Macros): Svc<string> {
  if (!readsCards(vse.parm)) return (yield* vse.wtor(MESSAGES.prompt(), 'END')).trim() || 'END';
  const card = yield* vse.readCard();
  if (!card) return 'END';
  yield* vse.print(card);
  return vse.codepage.decode(card);
}

export default function* (vse: Macros): Svc<number> {
  if (vse.parm && !readsCards(vse.parm)) {
    vse.wto(MESSAGES.refused({ problem: WRONG_PARM }));
    return FAILED;
  }
  let rc = 0;
  for (let command; (command = parse(yield* nextLine(vse))) !== 'END';) {
    if (command === 'comment') continue;
    const answer = 'problem' in command ? MESSAGES.refused(command) : carryOut(vse, command);
    vse.wto(answer);
    if (!vse.parm) continue;
    yield* vse.print(answer);
    if ('problem' in command) rc = FAILED;
  }
  return rc;
}

export const check: CardCheck = (cards, parm) => {
  const findings: CardFinding[] = [];
  const note = (card: number, text: string): void => void findings.push({ card, column: 1, severity: 'error', text });
  if (parm && !readsCards(parm)) note(-1, WRONG_PARM);
  const { data, cardsRead } = dataCards(readsCards(parm) ? cards : []);
  for (const [card, text] of data.entries()) {
    const command = parse(text);
    if (command === 'END') return { findings, cardsRead: card + 1 };
    if (command !== 'comment' && 'problem' in command) note(card, command.problem);
  }
  return { findings, cardsRead };
};
