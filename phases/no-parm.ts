// For the utilities that take all their requests from cards. A PARM may ask for something that they would not do,
// so the job ends before a card is read.
import { type CardCheck, defineMessages, type Macros, type Phase, type Svc } from '../src/api/index.js';

export interface PhaseModule {
  readonly default: Phase;
  readonly check?: CardCheck;
}

const MESSAGES = defineMessages({
  refused: {
    id: 'EMU1502I',
    text: "{phase} DOES NOT SUPPORT PARM='{parm}'",
    cause: 'The program takes its requests from cards. It has done nothing, and the job is canceled.',
    action: 'Take the PARM off the EXEC statement.',
  },
});

/** `harmless` is a PARM that asks for what the phase does anyway. */
export function refusingParm(phase: string, module: PhaseModule, harmless = ''): PhaseModule {
  const { default: run, check } = module;
  const refusalOf = (parm = ''): string | undefined =>
    ['', harmless].includes(parm.trim().toUpperCase()) ? undefined : MESSAGES.refused({ phase, parm });
  return {
    default: (vse) => {
      const refusal = refusalOf(vse.parm);
      return refusal === undefined ? run(vse) : cancel(vse, refusal);
    },
    check: (cards, parm) => {
      const report = check?.(cards, parm) ?? { findings: [], cardsRead: 0 };
      const text = refusalOf(parm);
      if (text === undefined) return report;
      return { ...report, findings: [{ card: -1, column: 1, severity: 'error', text }, ...report.findings] };
    },
  };
}

function* cancel(vse: Macros, message: string): Svc {
  yield* vse.tell(message);
  vse.cancel();
}
