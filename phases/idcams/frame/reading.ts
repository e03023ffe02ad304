// From statements to the commands that they ask for. Running a step and checking a deck both go through here.
import type { Arguments } from './arguments.js';
import { adviceOn, bind, lookUp } from './bind.js';
import { continuesInput, type Note, Statement } from './cards.js';
import { type Command, ParameterFault } from './command.js';
import { Flow } from './flow.js';
import { MESSAGES } from './messages.js';
import { CANCEL, PARM, type SettingCommand, Settings } from './settings.js';
import { type Clause, parseStatement } from './syntax.js';
import { ZOS_COMMANDS } from './zos.js';

/** A command, or a fault. After a `fatal` one it is not known which commands should run. */
export type Step = { readonly dataFollows: boolean } & (
  | { readonly command: Command; readonly args: Arguments; readonly reached: boolean }
  | { readonly fault: Note; readonly fatal: boolean }
);

const MODAL = /^[\s,]*(IF|THEN|ELSE|DO|END)\b/;

/** Whether data cards follow a statement that is not parsed, or cannot be. */
export function namesInlineData({ text }: Statement): boolean {
  return /\b(INFILE|IFILE)\s*\(\s*SYSIPT\b/.test(text);
}

export class Reading {
  readonly flow: Flow = new Flow();
  readonly settings: Settings = new Settings();
  private readonly verbs: readonly (Command | SettingCommand)[];

  constructor(commands: readonly Command[]) {
    this.verbs = [...commands, CANCEL, PARM];
  }

  continuesInput(card: string): boolean {
    return continuesInput(card, (word) => lookUp(this.verbs, word) !== undefined);
  }

  /** The EXEC statement's PARM, as the PARM command that it stands for. */
  static parmStatement(parm: string): Statement {
    const statement = new Statement();
    const text = `PARM ${parm.replace(/^\s*PARM\b/i, '')}`;
    if (!statement.add(text, -1, { left: 1, right: text.length })) statement.finish();
    return statement;
  }

  /** Carries out the modal commands, PARM and CANCEL on the way. Each step must be dealt with before the next is taken. */
  *steps(statement: Statement): Generator<Step, void> {
    const dataFollows = namesInlineData(statement);
    const faultStep = (error: unknown, fatal: boolean): Step => {
      if (!(error instanceof ParameterFault)) throw error;
      return { fault: { ...statement.placeOf(error.place.offset), message: error.message }, fatal, dataFollows };
    };
    let clauses: readonly Clause[];
    try {
      if (statement.fault) return yield { fault: statement.fault, fatal: MODAL.test(statement.text), dataFollows };
      clauses = parseStatement(statement.text);
    } catch (error) {
      return yield faultStep(error, MODAL.test(statement.text));
    }
    let lost = false;
    for (const clause of clauses) {
      const acts = clause.kind === 'command' || clause.kind === 'SET';
      // What hangs on a wrong IF or a stray ELSE must not act: its SET MAXCC would take the error back.
      if (lost && acts) continue;
      let step: Step | undefined;
      try {
        step = this.take(clause);
      } catch (error) {
        step = faultStep(error, !acts);
        lost ||= !acts;
      }
      if (step) yield step;
    }
  }

  private take(clause: Clause): Step | undefined {
    const reached = this.flow.enter(clause);
    if (clause.kind !== 'command') return undefined;
    const { verb, items, offset } = clause;
    const command = lookUp(this.verbs, verb.text);
    if (!command || command.refused) {
      const known = command ?? lookUp(ZOS_COMMANDS, verb.text);
      const advice = known
        ? [MESSAGES.refused({ keyword: known.name, advice: known.refused ?? '' })]
        : adviceOn(verb.text, this.verbs);
      throw new ParameterFault([MESSAGES.unknownVerb({ verb: verb.text }), ...advice].join('\n'), verb);
    }
    const args = bind(command, items, offset);
    command.validate?.(args);
    if ('run' in command) return { command, args, reached, dataFollows: command.readsData?.(args) ?? false };
    if (reached) command.apply(this.settings, args);
    return undefined;
  }
}
