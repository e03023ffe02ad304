// The QR subtask's own work: it attaches tasks, has them admitted, and times them out.
import { CicsCondition, type Macros, type Svc } from '../../../src/api/index.js';
import { MESSAGES } from '../messages.js';
import type { RegionTask, Suspension } from '../region/interface.js';
import type { Region } from '../region/region.js';
import { OPERATOR_TRANSACTIONS, type Transaction } from '../region/resources.js';
import { reportAbend } from './life.js';
import { Abend, CicsTask, MASTER_TASK } from './task.js';

/** After one timeout, the others of a deadlock get this long to go on. */
const TIMEOUT_PAUSE_SECONDS = 1;

const QUEUE_REASONS: Readonly<Record<string, string>> = {
  TCLASS: 'ITS CLASS IS AT MAXACTIVE',
  MXT: 'THE REGION IS AT MXT',
  SOS: 'THE REGION IS SHORT ON STORAGE',
};

export class TaskManager {
  readonly tasks = new Set<CicsTask>();
  private lastNumber = MASTER_TASK.number;
  private qr: Macros | undefined;
  private timeoutsPaused = false;

  constructor(private readonly region: Region) {}

  *serve(vse: Macros): Svc {
    const { work, alarms, limits } = this.region;
    this.qr = vse;
    for (;;) {
      alarms.runDue();
      work.clear();
      this.admit();
      if (this.region.status === 'FIRSTQUIESCE' && this.tasks.size === 0) this.region.ending.post();
      yield* vse.monitor.idle([work, ...alarms.ecbs], limits.icv / 1000);
    }
  }

  find(id: string): Transaction | undefined {
    const { transactions } = this.region;
    return transactions.get(id) ?? [...transactions.values()].find(({ definition }) => definition.alias === id);
  }

  /** Throws TRANSIDERR if the transaction cannot be started now. */
  startable(id: string): Transaction {
    const transaction = this.find(id);
    const refuse = (why: string): CicsCondition => new CicsCondition('TRANSIDERR', `TRANSACTION ${id} ${why}`);
    if (!transaction) throw refuse('IS NOT INSTALLED');
    const { status, shutdown } = transaction.definition;
    if (OPERATOR_TRANSACTIONS.includes(transaction.name)) throw refuse('RUNS ONLY FROM THE CONSOLE');
    if (status === 'DISABLED') throw refuse('IS DISABLED');
    if (this.region.ending.posted || (this.region.status !== 'ACTIVE' && shutdown === 'DISABLED')) {
      throw refuse('CANNOT START DURING SHUTDOWN');
    }
    return transaction;
  }

  attach(id: string, startCode: RegionTask['startCode'], input: Buffer): void {
    const transaction = this.startable(id);
    const member = this.region.classes.get(transaction.className ?? '');
    const task = new CicsTask(this.region, ++this.lastNumber, transaction, member, startCode, input);
    if (transaction.counts.attaches++ === 0 && transaction.className && !member) {
      this.region.say(MESSAGES.noClass, { transaction: transaction.name, name: transaction.className });
    }
    if (!this.region.admission.enter(task)) {
      return reportAbend(task, new Abend('AKCC', `THE QUEUE OF CLASS ${member?.name} IS AT ITS PURGETHRESH`));
    }
    this.tasks.add(task);
    this.admit();
    const reason = QUEUE_REASONS[task.suspension?.type ?? ''];
    if (reason && startCode === 'TO') this.region.say(MESSAGES.queued, { ...task.identity, reason });
  }

  /** An interval START does not keep the system from being idle. */
  attachAfter(seconds: number, id: string, input: Buffer | undefined): void {
    const attach = (): void => {
      try {
        this.attach(id, input ? 'SD' : 'S', input ?? Buffer.alloc(0));
      } catch (error) {
        if (!(error instanceof CicsCondition)) throw error;
        this.region.say(MESSAGES.notStarted, { reason: error.message });
      }
    };
    if (seconds === 0) attach();
    else this.region.alarms.set(this.region.vse, seconds, attach, true);
  }

  /** Ends the wait, if the task is still in it. */
  timeOut(task: CicsTask, suspension: Suspension, code: string): void {
    const { alarms, vse } = this.region;
    if (task.suspension !== suspension || task.abend) return;
    if (this.timeoutsPaused) {
      return void alarms.set(vse, TIMEOUT_PAUSE_SECONDS, () => this.timeOut(task, suspension, code));
    }
    this.timeoutsPaused = true;
    alarms.set(vse, TIMEOUT_PAUSE_SECONDS, () => (this.timeoutsPaused = false), true);
    task.owner.counts.timeouts++;
    const wait = `${suspension.type} ${suspension.name}`.trim();
    task.doom(new Abend(code, `ITS DTIMOUT OF ${task.definition.dtimout} SECONDS RAN OUT IN A WAIT FOR ${wait}`));
  }

  quiesce(): void {
    if (this.tasks.size > 0) this.region.say(MESSAGES.quiescing, { count: this.tasks.size });
    this.region.work.post();
  }

  remove(task: CicsTask): void {
    this.tasks.delete(task);
    this.region.admission.leave(task);
    this.region.dispatcher.leave(task);
    this.region.work.post();
  }

  private admit(): void {
    if (this.qr && !this.region.ending.posted) this.region.admission.admit(this.qr);
  }
}
