// VSAM's SNAP 001: reports each catalog request that fails, and dumps the partition at a chosen error.
import type { Svc, Task } from '../task.js';
import { TraceHooks } from './hooks.js';
import { MESSAGES } from './messages.js';

export interface CatalogCodes {
  readonly code: number;
  readonly module: string;
  readonly reason: number;
}

/** A component of the system. */
export class CatalogSnaps {
  /** By partition id, or ALL: the error that causes a dump, if any does. */
  readonly enabled = new Map<string, CatalogCodes | undefined>();
}

const codesOf = ({ code, module, reason }: CatalogCodes): string => `${code},${module},${reason}`;

export function* snapCatalogError(task: Task, error: CatalogCodes & Error): Svc {
  const { system, partition } = task;
  const { enabled } = system.component(CatalogSnaps);
  const key = [partition.id, 'ALL'].find((id) => enabled.has(id));
  if (key === undefined || partition === system.attention) return;
  const codes = codesOf(error);
  const { jobName: job, phase = '$JOBCTL' } = partition;
  system.console.write(task, MESSAGES.snap({ codes, job, phase, reason: error.message }));
  const wanted = enabled.get(key);
  const { sdump } = system.component(TraceHooks);
  if (sdump && wanted && codesOf(wanted) === codes) yield* sdump(task, `SNAP 001 (${codes}) ${error.message}`);
}
