// The transactions and transaction classes that a region has installed.
import type { Svc } from '../../../src/api/index.js';
import { numberedClass, type TranClassDefinition, type TransactionDefinition } from '../csd/index.js';
import type { CicsTask } from '../tasks/task.js';
import type { QueueCounts, Refusal, RegionClass, RegionTransaction } from './interface.js';
import type { Region } from './region.js';

/** They run on the console subtask, and only from the console. */
export const OPERATOR_TRANSACTIONS: readonly string[] = ['CEMT', 'CEDA'];

export const noQueueCounts = (): QueueCounts => ({
  attaches: 0,
  mostActive: 0,
  mostQueued: 0,
  queuedInAll: 0,
  timesAtLimit: 0,
});

export class Transaction implements RegionTransaction {
  readonly counts = { attaches: 0, abends: 0, timeouts: 0 };

  constructor(
    private readonly region: Region,
    public definition: TransactionDefinition,
  ) {}

  get name(): string {
    return this.definition.name;
  }

  get className(): string | undefined {
    const { tranclass, tclass } = this.definition;
    return tranclass ?? (tclass === undefined ? undefined : numberedClass(tclass));
  }

  *alter(changes: Parameters<RegionTransaction['alter']>[0]): Svc<Refusal> {
    const { tranclass, status } = changes;
    if (status === 'DISABLED' && OPERATOR_TRANSACTIONS.includes(this.name)) return `${this.name} CANNOT BE DISABLED`;
    if (tranclass !== undefined && !this.region.classes.has(tranclass)) return `CLASS ${tranclass} IS NOT INSTALLED`;
    this.definition = { ...this.definition, ...changes, ...('tranclass' in changes && { tclass: undefined }) };
    this.region.log.keep(this.definition);
    return undefined;
  }
}

export class TransactionClass implements RegionClass {
  readonly counts = { ...noQueueCounts(), purged: 0 };
  active = 0;
  readonly queue: CicsTask[] = [];

  constructor(
    private readonly region: Region,
    public definition: TranClassDefinition,
  ) {}

  get name(): string {
    return this.definition.name;
  }

  get queued(): number {
    return this.queue.length;
  }

  get isFull(): boolean {
    return this.active >= this.definition.maxactive;
  }

  *alter(changes: Parameters<RegionClass['alter']>[0]): Svc<Refusal> {
    this.definition = { ...this.definition, ...changes };
    this.region.log.keep(this.definition);
    this.region.work.post();
    return undefined;
  }
}
