// A base cluster whose changes are carried into its upgrade set. What an alternate index would refuse is found out
// before anything changes; if one runs out of space later, the change is taken back where that is possible.
import type { Svc, Task } from '../../supervisor/task.js';
import type { Attributes } from '../catalog/entries.js';
import { asRequestFailure, FunctionCode } from '../failures.js';
import { rbaPointer } from '../format/aix-record.js';
import type { AlternateIndex } from './alternate-index.js';
import type { Cursor, Insertion } from './cursor.js';
import { Wrapper } from './wrapper.js';

interface KeyChange {
  readonly index: AlternateIndex;
  readonly from: Buffer | undefined;
  readonly to: Buffer | undefined;
}

export class UpgradingCursor extends Wrapper {
  constructor(
    inner: Cursor,
    private readonly base: Attributes,
    private readonly upgradeSet: readonly AlternateIndex[],
  ) {
    super(inner);
  }

  *insert(task: Task, record: Buffer, insertion: Insertion): Svc {
    const changes = yield* this.prepare(task, undefined, record);
    yield* this.synchronized.insert(task, record, insertion);
    this.mirror(this.inner);
    const undo = this.base.organization === 'KSDS' ? this.inner.replace(task, record, undefined, false) : undefined;
    yield* this.upgrade(task, changes, this.pointerTo(record), insertion.defer, undo);
  }

  *replace(task: Task, before: Buffer, record: Buffer | undefined, defer: boolean): Svc {
    const changes = yield* this.prepare(task, before, record);
    yield* this.synchronized.replace(task, before, record, defer);
    this.mirror(this.inner);
    const undo = record && this.inner.replace(task, record, before, false);
    yield* this.upgrade(task, changes, this.pointerTo(before), defer, undo);
  }

  private pointerTo(record: Buffer): Buffer {
    const { organization, keyOffset, keyLength } = this.base;
    return organization === 'KSDS' ? record.subarray(keyOffset, keyOffset + keyLength) : rbaPointer(this.rba);
  }

  private *prepare(task: Task, before: Buffer | undefined, record: Buffer | undefined): Svc<KeyChange[]> {
    const changes = this.upgradeSet
      .map((index) => ({ index, from: index.keyOf(before), to: index.keyOf(record) }))
      .filter(({ from, to }) => !(from && to?.equals(from)));
    try {
      for (const { index, to } of changes) {
        if (record && to) yield* index.checkRoom(task, to, this.pointerTo(record).length);
      }
    } catch (error) {
      throw inUpgradeSet(error, FunctionCode.upgradeSet);
    }
    return changes;
  }

  private *upgrade(task: Task, changes: readonly KeyChange[], pointer: Buffer, defer: boolean, undo?: Svc): Svc {
    let functionCode: number = FunctionCode.upgradeSetWrong;
    try {
      try {
        for (const { index, to } of changes) if (to) yield* index.add(task, to, pointer, defer);
      } catch (error) {
        if (!undo) throw error;
        for (const { index, to } of changes) if (to) yield* index.remove(task, to, pointer, defer);
        yield* undo;
        functionCode = FunctionCode.upgradeSet;
        throw error;
      }
      for (const { index, from } of changes) if (from) yield* index.remove(task, from, pointer, defer);
    } catch (error) {
      throw inUpgradeSet(error, functionCode);
    }
  }
}

function inUpgradeSet(error: unknown, functionCode: number): unknown {
  return Object.assign(asRequestFailure(error), { functionCode });
}
