// What can be observed of record management. Listeners only watch.
import { Hook } from '../machine/hook.js';
import type { LockAnswer } from '../supervisor/locks/lock-manager.js';
import type { System } from '../supervisor/system.js';
import type { Task } from '../supervisor/task.js';
import type { Acb } from './interface.js';

export interface OpenEvent {
  readonly task: Task;
  /** The same object in all events of one OPEN. */
  readonly acb: Acb;
  readonly filename: string;
  /** The file ids of the base cluster and its catalog, and the share options; empty and 0 if it was not found. */
  readonly cluster: string;
  readonly catalog: string;
  readonly catalogVolume: string;
  readonly shareOption: number;
  readonly crossSystemShareOption: number;
  readonly output: boolean;
  readonly rc: number;
  readonly code: number;
  readonly reason: string;
  /** Present if a lock was refused: who holds it. */
  readonly refusal?: LockAnswer;
}

/** An acknowledged PUT or ERASE, whose CI may still be in a buffer. The bytes are the listener's to keep. */
export interface UpdateEvent {
  readonly task: Task;
  readonly acb: Acb;
  /** The base cluster's. */
  readonly cluster: string;
  readonly catalog: string;
  readonly catalogVolume: string;
  /** One of these three names the record: in a KSDS, an ESDS, and an RRDS or VRDS. With CNV it is a CI, and has an RBA. */
  readonly key?: Buffer;
  readonly rba?: number;
  readonly rrn?: number;
  /** What the program had read for update. Absent for a new record. */
  readonly before?: Buffer;
  /** Absent for ERASE. */
  readonly after?: Buffer;
}

/** `complex.component(VsamHooks)` */
export class VsamHooks {
  /** Every OPEN, refused ones too. */
  readonly opened = new Hook<OpenEvent>();
  readonly closed = new Hook<OpenEvent>();
  readonly updated = new Hook<UpdateEvent>();
  /** OPEN has reset a cluster, or CLOSE has reset or deleted it: its records are gone on purpose. */
  readonly emptied = new Hook<
    Pick<UpdateEvent, 'task' | 'cluster' | 'catalog' | 'catalogVolume'> & { readonly ci: number }
  >();
}

/** `system.component(OpenAcbs)`: the OPEN of each ACB that is open, oldest first. */
export class OpenAcbs {
  readonly opens = new Map<Acb, OpenEvent>();
}

export function openAcbs(system: System): OpenEvent[] {
  return [...system.component(OpenAcbs).opens.values()];
}
