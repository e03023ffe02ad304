// What DOSVSDMP is asked to do, by its PARM or through its menu.
import { DiagnosisError, type Macros, type Svc } from '../../src/api/index.js';
import { MESSAGES } from './messages.js';

/** In the order of the menu. */
const FUNCTIONS = [
  { action: 'create', words: /^CREATE( DUMP)?$/, device: 'DUMP DEVICE', hasFile: false },
  { action: 'scan', words: /^SCAN( DUMP)?$/, device: 'DUMP DEVICE', hasFile: false },
  { action: 'printDump', words: /^PRINT( DUMP)?$/, device: 'DUMP DEVICE', hasFile: true },
  { action: 'printTrace', words: /^PRINT SDAID$/, device: 'SDAID TAPE', hasFile: true },
] as const;

export interface Request {
  readonly action: (typeof FUNCTIONS)[number]['action'];
  /** An address or a logical unit. */
  readonly device: string;
  /** From 1. */
  readonly file: number;
}

export const refuse = (problem: string): DiagnosisError => new DiagnosisError(MESSAGES.refused({ problem }));

function deviceOf(text: string): string {
  const [, unit, cuu] = /^(?:(SYS\d{3})|0?([0-9A-F]{3}))$/.exec(text) ?? [];
  if (!unit && !cuu) throw refuse(`'${text}' IS NEITHER A DEVICE ADDRESS NOR A LOGICAL UNIT`);
  return unit ?? cuu;
}

function fileOf(text: string): number {
  if (!/^\d{1,4}$/.test(text) || Number(text) < 1) throw refuse(`'${text}' IS NOT A FILE NUMBER, WHICH COUNTS FROM 1`);
  return Number(text);
}

export function parseParm(parm: string): Request {
  const parts = parm.toUpperCase().replace(/ *= */g, '=').split(/[ ,]+/).filter(Boolean);
  const words = parts.filter((part) => !part.includes('=')).join(' ');
  const chosen = FUNCTIONS.find((each) => each.words.test(words));
  if (!chosen) throw refuse(`THE FUNCTIONS ARE CREATE DUMP, SCAN, PRINT AND PRINT SDAID, NOT '${words}'`);
  let device: string | undefined;
  let file: number | undefined;
  for (const operand of parts.filter((part) => part.includes('='))) {
    const [keyword, value] = operand.split(/=(.*)/);
    if ((keyword === 'DEVICE' || keyword === 'TAPE') && device === undefined) device = deviceOf(value);
    else if (keyword === 'FILE' && chosen.hasFile && file === undefined) file = fileOf(value);
    else throw refuse(`${operand} IS NOT VALID HERE`);
  }
  if (device === undefined) throw refuse(`${words} NEEDS ${chosen.action === 'printTrace' ? 'TAPE' : 'DEVICE'}=CUU`);
  return { action: chosen.action, device, file: file ?? 1 };
}

/** Nothing when the operator ends the program. */
export function* askForRequest(vse: Macros): Svc<Request | undefined> {
  const ask = function* (question: string): Svc<string> {
    const reply = (yield* vse.wtor(question)).trim().toUpperCase();
    return reply === 'CANCEL' ? vse.cancel() : reply;
  };
  const choice = yield* ask(MESSAGES.menu());
  if (choice === 'R') return undefined;
  const chosen = FUNCTIONS.find((_, index) => choice === String(index + 1));
  if (!chosen) {
    throw refuse(choice === '5' ? 'PRINT IPL DIAGNOSTICS IS NOT SUPPORTED' : `THERE IS NO FUNCTION '${choice}'`);
  }
  const device = deviceOf(yield* ask(MESSAGES.whichDevice({ what: chosen.device })));
  const file = chosen.hasFile ? fileOf((yield* ask(MESSAGES.whichFile())) || '1') : 1;
  return { action: chosen.action, device, file };
}
