// Finds the procedure that EXEC PROC= names.
import { LibraryChains } from '../access/library/chains.js';
import { LibraryError } from '../access/library/names.js';
import { readMember } from '../access/library/search.js';
import { type Partition, partitionDigit } from '../supervisor/partition.js';
import type { System } from '../supervisor/system.js';
import type { Svc } from '../supervisor/task.js';
import type { JobControl } from './control.js';
import { Procedure } from './job.js';
import { JobControlSettings } from './settings.js';
import { Fault } from './syntax/fault.js';

/** IESVCLUP keeps this procedure in the library. At start-up it runs after the installation's file of that name. */
const UPDATED_LABELS = 'STDLABUP';

/** In a name that starts with $$, the second $ stands for the partition: 0 for BG, 1 to B, or a dynamic class. */
export function partitionProcedure(name: string, { id, dynamicClass }: Partition): string {
  if (!name.startsWith('$$')) return name;
  return `$${dynamicClass ?? partitionDigit(id)}${name.slice(2)}`;
}

export function hostProcedure(system: System, name: string): Procedure | undefined {
  const cards = system.complex.component(JobControlSettings).hostProcedure(system, name);
  return cards && new Procedure(name, cards, true);
}

/** At start-up the installation's files come first, since there may be no library yet. Throws a Fault. */
export function* findProcedure(control: JobControl, name: string): Svc<Procedure | undefined> {
  const file = control.startingUp ? hostProcedure(control.system, name) : undefined;
  if (file && name !== UPDATED_LABELS) return file;
  const member = yield* catalogued(control, name);
  if (file && member) return new Procedure(name, [...file.cards, ...member.cards], true);
  return member ?? hostProcedure(control.system, name);
}

function* catalogued({ task, partition }: JobControl, name: string): Svc<Procedure | undefined> {
  try {
    const member = yield* readMember(task, partition.component(LibraryChains).searchOrder('PROC'), `${name}.PROC`);
    return member && new Procedure(name, member.records, member.sysiptData === true);
  } catch (error) {
    throw error instanceof LibraryError ? new Fault(error.message, 0, 'library') : error;
  }
}
