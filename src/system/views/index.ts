// A running system as the console's screen sees it.
import { HostError, messageOf } from '../../machine/errors.js';
import { Cancel, CancelCode } from '../../supervisor/cancel.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import type { System } from '../../supervisor/system.js';
import { startSystemTask } from '../../supervisor/tasking.js';
import type { Machine } from '../machine.js';
import type { Page } from './page.js';
import { READERS } from './readers.js';

export { COMMANDS } from '../../attention/index.js';
export { formatDate, formatTime } from '../../machine/calendar.js';
export type { ConsoleLine } from '../../supervisor/console.js';
export { LONGEST_DISPATCH_MICROS } from '../../supervisor/dispatcher.js';
export { MESSAGES as SUPERVISOR_MESSAGES } from '../../supervisor/messages.js';
export type { Page, Row, Table, Text } from './page.js';
export { locksTable, partitionsTable, queuesTable, volumesTable } from './tables.js';

/** A read that waits for a lock is given up, so that the operator gets the keyboard back. */
const MOST_STEPS = 200_000;
/** Brings the listings in the job reports up to date, and has no page. */
export const JOB_REPORTS = 'JOBS';

export function isLookup([what, ...names]: readonly string[]): boolean {
  return what === JOB_REPORTS ? names.length === 0 : Object.hasOwn(READERS, what) && READERS[what][0] === names.length;
}

/** Reads a page on a system task. That takes virtual time, during which the jobs go on. Says why if it fails. */
export async function lookUp(
  machine: Machine,
  system: System,
  [what, ...names]: readonly string[],
): Promise<Page | string> {
  if (what === JOB_REPORTS) return machine.fetchOutput().then(() => '');
  let result: Page | string = 'it is in use; try again later';
  const { task: reader } = startSystemTask(system, 'VIEW', function* (task) {
    try {
      result = yield* READERS[what][1](task, ...names);
    } catch (error) {
      if (error instanceof HostError) throw error;
      result = error instanceof IoError ? `I/O error on ${error.unit.cuu}: ${error.reason}` : messageOf(error);
    }
  });
  await machine.complex.run({ until: () => reader.ended, maxSteps: MOST_STEPS });
  if (!reader.ended) reader.cancel(new Cancel(CancelCode.mainTaskEnded, '', false));
  return result;
}
