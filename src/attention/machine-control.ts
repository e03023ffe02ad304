// What the attention routine asks of whoever built the complex.
import type { System } from '../supervisor/system.js';

/** A component of the complex. */
export class MachineControl {
  /** Stops the system and loads it again from the device at this address. The calling task is never resumed. */
  reipl: ((system: System, cuu: number) => void) | undefined;
  powerOff: (system: System) => void = (system) => system.powerOff();
  /** Job control's, which HELP describes too. */
  statements: readonly { readonly name: string; readonly operands: string; readonly help: string }[] = [];
  /** Fetches every phase, so that its messages are declared. */
  loadAllPhases: () => Promise<void> = () => Promise.resolve();
}
