// Collects the statements that set an SDAID trace up.
import { hex } from '../../machine/digits.js';
import type { System } from '../../supervisor/system.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import { MESSAGES } from './messages.js';
import { type OutputChoice, parseOutdev, parseTrace, type Trace, wrong } from './statements.js';

export const outOfOrder = (problem: string): DiagnosisError => new DiagnosisError(MESSAGES.wrongState({ problem }));

/** The statements so far. Nothing of the system changes before `Sdaid.ready`. */
export class SdaidSetup {
  private output: OutputChoice | undefined;
  readonly traces: Trace[] = [];
  /** The start of a statement that ended with a hyphen. */
  unfinished = '';

  /** Without a system, no device address is checked. */
  constructor(private readonly system?: System) {}

  /** Takes one line. True if it was READY. */
  enter(line: string): boolean {
    const text = `${this.unfinished} ${line.toUpperCase()}`.trim();
    this.unfinished = text.endsWith('-') ? text.slice(0, -1) : '';
    if (text.endsWith('-') || text === '') return false;
    const [, verb, operands] = /^(\S+)\s*(.*)$/s.exec(text) ?? [];
    if (verb === 'OUTDEV') this.chooseOutput(parseOutdev(operands));
    else if (verb === 'TRACE') this.addTrace(parseTrace(operands));
    else if (text !== 'READY') {
      throw wrong(`THE STATEMENTS ARE OUTDEV, TRACE AND READY, NOT ${verb === 'READY' ? text : verb}`);
    }
    return text === 'READY';
  }

  /** Throws unless the statements make a trace. */
  complete(): OutputChoice {
    if (this.unfinished) throw wrong('THE LAST LINE ENDS WITH A HYPHEN, AND NONE FOLLOWS');
    if (!this.output || this.traces.length === 0) throw outOfOrder('NEEDS AN OUTDEV AND AT LEAST ONE TRACE');
    return this.output;
  }

  private chooseOutput(choice: OutputChoice): void {
    for (const kind of ['tape', 'printer'] as const) {
      const address = choice[kind];
      if (address !== undefined && this.system && this.system.units.at(address)?.device.deviceClass !== kind) {
        throw wrong(`THERE IS NO ${kind.toUpperCase()} AT ${hex(address, 3)}`);
      }
    }
    this.output = choice;
  }

  private addTrace(trace: Trace): void {
    const missing = trace.units.find((address) => this.system && !this.system.units.at(address));
    if (missing !== undefined) throw wrong(`THERE IS NO DEVICE AT ${hex(missing, 3)}`);
    this.traces.push(trace);
  }
}
