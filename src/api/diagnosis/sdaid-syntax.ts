// SDAID's statements without a system, for a CardCheck. Whether their devices exist is not tested.
import { SdaidSetup } from '../../access/trace/setup.js';

/** Both methods throw a DiagnosisError. */
export interface SdaidSyntax {
  /** Takes one line of OUTDEV, TRACE or READY. True if it was READY. */
  enter(line: string): boolean;
  /** Tests whether the lines so far make a trace. */
  complete(): void;
}

export function sdaidSyntax(): SdaidSyntax {
  const setup = new SdaidSetup();
  return { enter: (line) => setup.enter(line), complete: () => void setup.complete() };
}
