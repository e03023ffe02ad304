// What a task has changed in recoverable files since its last syncpoint.
import { CicsCondition, type Svc, VsamRc } from '../../../src/api/index.js';
import type { Access } from '../files/access.js';
import type { CicsFile } from '../files/file.js';
import { Abend, type CicsTask, type Wait } from '../tasks/task.js';
import { type Change, concludeUndo, digest, undo } from './changes.js';

const LOG_WAIT: Wait = { type: 'JCIOCOMP', name: 'DFHJ01A', completes: true };

export class UnitOfWork {
  /** Each keeps its file from being closed. */
  private readonly changes: { file: CicsFile; change: Change }[] = [];
  private logged = false;

  constructor(private readonly task: CicsTask) {}

  /** Has the record's state written to the log, and then has `make` change it. */
  *change({ file }: Access, record: Omit<Change, 'file' | 'after'>, after: Buffer | undefined, make: () => Svc): Svc {
    const { task } = this;
    if (!file.recoverable) return yield* make();
    const change = { ...record, file: file.name, after: digest(after) };
    // A table that the user maintains does not outlive the region, so a restart has nothing to put right in it.
    if (file.acb) {
      this.logged = true;
      const failure = yield* task.suspend(LOG_WAIT, task.region.log.noteChange(task, change));
      if (failure) throw new CicsCondition('IOERR', `THE SYSTEM LOG: ${failure}`);
    }
    file.pin(task);
    this.changes.push({ file, change });
    try {
      yield* make();
    } catch (error) {
      if (error instanceof CicsCondition && error.resp !== 'IOERR') this.changes.pop()?.file.leave(task);
      throw error;
    }
  }

  /** The changes count from the moment at which the log has their end. */
  *commit(): Svc {
    const { task } = this;
    task.finishing = true;
    try {
      yield* task.files.endAll();
      const failure = yield* this.logEnd();
      if (failure) throw (task.abend = new Abend('ASP1', `THE SYSTEM LOG DID NOT TAKE ITS SYNCPOINT: ${failure}`));
      yield* this.release();
    } finally {
      task.finishing = false;
    }
  }

  /** Returns how many changes were undone. */
  *backOut(): Svc<number> {
    const { task } = this;
    let count = 0;
    task.finishing = true;
    if (!task.turn.posted) yield* task.awaitTurn();
    yield* task.files.endAll();
    for (const { file, change } of this.changes.toReversed()) {
      count += concludeUndo(task.region, file, change, yield* this.undo(file, change));
    }
    yield* this.logEnd();
    yield* this.release();
    task.finishing = false;
    return count;
  }

  /** Says why it failed, if it did. */
  private *undo(file: CicsFile, change: Change): Svc<string | undefined> {
    const { task } = this;
    const access = yield* task.files.begin(file.name, undefined);
    let failure: string | undefined;
    try {
      yield* access.connect();
      yield* task.region.holds.prepare(access);
      const held = (): void => task.region.holds.granted(access);
      const rc = yield* access.perform((records) => undo(task.region, file, records, change, held), false);
      if (rc !== VsamRc.done) failure = access.records.reason;
    } catch (error) {
      failure = task.vse.monitor.failureOf(error);
    }
    yield* task.files.end(access);
    return failure;
  }

  private *logEnd(): Svc<string | undefined> {
    const { task } = this;
    const failure = this.logged ? yield* task.suspend(LOG_WAIT, task.region.log.noteEnd(task)) : undefined;
    if (!failure) this.logged = false;
    return failure;
  }

  private *release(): Svc {
    const { task } = this;
    yield* task.region.enqueues.releaseAll(task);
    for (const { file } of this.changes.splice(0)) file.leave(task);
  }
}
