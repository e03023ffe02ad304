// One task's file control: READ, READ UPDATE, REWRITE, WRITE, DELETE and UNLOCK.
// A record of a recoverable file is locked before a string is taken, and logged before it is changed.
import {
  CicsCondition,
  type CicsData,
  type CicsRecord,
  Feedback,
  type KeySearch,
  type Ridfld,
  type Svc,
  VsamRc,
  type VsamSearch,
} from '../../../src/api/index.js';
import { applyChange, findRecord } from '../recovery/changes.js';
import type { FileService } from '../region/interface.js';
import type { CicsTask } from '../tasks/task.js';
import { Access } from './access.js';
import { inTurnToLoad } from './first-record.js';
import { type Layout, type Place, type Records, samePlace } from './records.js';

/** A record that has been read for update. */
interface Update {
  readonly access: Access;
  readonly before: Buffer;
  readonly place: Place;
  readonly identity: Place;
}

export function delivered({ layout, records }: Access): CicsRecord {
  const dupkey = records.feedback === Feedback.moreWithThisKey;
  return { data: Buffer.from(records.record), ridfld: layout.placeOf(records), dupkey };
}

const lockId = ({ dataSet }: Layout, identity: Place): string =>
  `RECORD ${dataSet} ${typeof identity === 'number' ? identity : identity.toString('hex')}`;

export class FileControl {
  private readonly accesses = new Set<Access>();
  /** By file. */
  private readonly updates = new Map<string, Update>();

  constructor(private readonly task: CicsTask) {}

  isLive(access: Access): boolean {
    return this.accesses.has(access);
  }

  *read(name: string, ridfld: Ridfld, options: KeySearch): Svc<CicsRecord> {
    return yield* this.during(yield* this.begin(name, 'read'), function* (access) {
      const { table, counts } = access.file;
      const search = access.layout.searchFor(ridfld, options);
      const fromTable = table && (table.complete || (search.key && table.has(search.key)));
      yield* access.connect(fromTable);
      counts[access.hasString ? 'reads' : 'tableReads']++;
      yield* access.require((records) => records.get(search));
      return delivered(access);
    });
  }

  *readUpdate(name: string, ridfld: Ridfld, options: KeySearch, service: FileService = 'update'): Svc<CicsRecord> {
    if (this.updates.has(name)) {
      throw new CicsCondition('INVREQ', `FILE ${name}: THE LAST READ UPDATE HAS HAD NO REWRITE, DELETE OR UNLOCK`);
    }
    const access = yield* this.begin(name, service);
    const reading = this.hold(access, ridfld, options);
    return yield* this.during(access, () => reading, true);
  }

  *rewrite(name: string, data: CicsData): Svc {
    const update = this.updateOf(name);
    const { file, layout } = update.access;
    const record = layout.recordOf(data, file.definition.recordformat === 'F');
    yield* this.change(update, record);
    file.counts.rewrites++;
  }

  *delete(name: string, ridfld: Ridfld | undefined): Svc {
    if (ridfld !== undefined) yield* this.readUpdate(name, ridfld, {}, 'delete');
    const update = this.updateOf(name);
    const { file, layout } = update.access;
    if (!file.definition.delete || layout.appends) {
      if (ridfld !== undefined) yield* this.unlock(name);
      throw layout.refuse('INVREQ', layout.appends ? 'NOTHING IS DELETED FROM AN ESDS' : 'IT HAS DELETE(NO)');
    }
    yield* this.change(update, undefined);
    file.counts.deletes++;
  }

  *unlock(name: string): Svc {
    if (!this.task.region.files.has(name)) throw notInstalled(name);
    const update = this.updates.get(name);
    if (update) yield* this.endUpdate(update);
  }

  *write(name: string, data: CicsData, rrn: number | undefined): Svc<Place> {
    return yield* this.during(yield* this.begin(name, 'add'), (access) => this.add(access, data, rrn));
  }

  /** Makes the task a user of the file. It is one until `end`. */
  *begin(name: string, service: FileService | undefined): Svc<Access> {
    const { task } = this;
    const file = task.region.files.get(name);
    if (!file) throw notInstalled(name);
    const { update, browse } = file.definition;
    if (service && !file.definition[service] && !(service === 'read' && (update || browse))) {
      throw new CicsCondition('INVREQ', `FILE ${name}: IT HAS ${service.toUpperCase()}(NO)`);
    }
    const access = new Access(task, file, yield* file.enter(task));
    this.accesses.add(access);
    return access;
  }

  *end(access: Access): Svc {
    if (!this.accesses.delete(access)) return;
    yield* access.disconnect();
    access.file.leave(this.task);
  }

  /** At a syncpoint or an abend. */
  *endAll(): Svc {
    this.updates.clear();
    for (const access of [...this.accesses]) yield* this.end(access);
  }

  /** The access ends after a condition, and after success unless it is to `last`. An abend ends it later. */
  *during<Result>(access: Access, work: (access: Access) => Svc<Result>, last = false): Svc<Result> {
    let result: Result;
    try {
      result = yield* work(access);
    } catch (error) {
      if (error instanceof CicsCondition) yield* this.end(access);
      throw error;
    }
    if (!last) yield* this.end(access);
    return result;
  }

  /** If the search does not say which record it is, that is read first, and again until it is the one locked. */
  private *hold(access: Access, ridfld: Ridfld, options: KeySearch): Svc<CicsRecord> {
    const { file, layout } = access;
    const { holds, enqueues } = this.task.region;
    const search = layout.searchFor(ridfld, options);
    const locks = file.recoverable || !file.acb;
    file.counts.readUpdates++;
    for (;;) {
      const locked = locks ? yield* this.identify(access, search) : undefined;
      if (locked !== undefined) yield* this.lockRecord(access, locked);
      yield* access.connect();
      yield* holds.prepare(access);
      yield* access.require(function* (records) {
        const rc = yield* records.get({ ...search, update: true });
        if (rc === VsamRc.done) holds.granted(access);
        return rc;
      });
      const identity = layout.identify(access.records);
      if (locked === undefined || samePlace(locked, identity)) {
        const { data, ridfld: place } = delivered(access);
        this.updates.set(file.name, { access, before: data, place, identity });
        return delivered(access);
      }
      yield* access.disconnect();
      yield* enqueues.release(this.task, lockId(layout, locked));
    }
  }

  private *identify(access: Access, search: VsamSearch): Svc<Place> {
    const { layout } = access;
    const { key, rrn, rba, generic, greaterOrEqual } = search;
    const given = layout.keyed ? key : layout.attributes.organization === 'KSDS' ? undefined : (rrn ?? rba);
    if (given !== undefined && !generic && !greaterOrEqual && !layout.isPath) return given;
    yield* access.connect();
    yield* access.require((records) => records.get(search));
    const identity = layout.identify(access.records);
    yield* access.disconnect();
    return identity;
  }

  private *lockRecord({ file, layout }: Access, identity: Place): Svc {
    const record = layout.show(identity);
    const meaning = `record ${record} of data set ${layout.attributes.cluster.name}`;
    const wait = { type: 'KC_ENQ', name: `${file.name} ${record}`, timeout: 'AKCS' };
    const count = (): void => void file.counts.recordLockWaits++;
    yield* this.task.region.enqueues.acquire(this.task, { id: lockId(layout, identity), meaning }, wait, count);
  }

  private updateOf(name: string): Update {
    const update = this.updates.get(name);
    if (update) return update;
    if (!this.task.region.files.has(name)) throw notInstalled(name);
    throw new CicsCondition('INVREQ', `FILE ${name}: NO RECORD HAS BEEN READ FOR UPDATE`);
  }

  private *change(update: Update, after: Buffer | undefined): Svc {
    const { access, before, place, identity } = update;
    const { file, layout, records } = access;
    const { rba, rrn } = records;
    if (after && !samePlace(layout.placeOf({ record: after, rba, rrn }), place)) {
      throw layout.refuse('INVREQ', 'A REWRITE CANNOT CHANGE THE KEY');
    }
    try {
      yield* this.task.unitOfWork.change(access, { place, identity, before }, after, () =>
        access.require(() => applyChange(file, records, place, true, after), false),
      );
    } catch (error) {
      if (error instanceof CicsCondition) yield* this.endUpdate(update);
      throw error;
    }
    yield* this.endUpdate(update);
  }

  private *endUpdate({ access, identity }: Update): Svc {
    const { file, layout } = access;
    this.updates.delete(file.name);
    // Only a table that the user maintains locks a record without being recoverable, since it has no CI to hold.
    if (!file.recoverable && !file.acb) yield* this.task.region.enqueues.release(this.task, lockId(layout, identity));
    yield* this.end(access);
  }

  private *add(access: Access, data: CicsData, rrn: number | undefined): Svc<Place> {
    const { file, layout } = access;
    const record = layout.recordOf(data, file.definition.recordformat === 'F');
    const numbered = !layout.keyed && !layout.appends;
    if (numbered !== (rrn !== undefined)) {
      throw layout.refuse('INVREQ', `A WRITE ${numbered ? 'NEEDS A' : 'TAKES NO'} RECORD NUMBER`);
    }
    if (rrn !== undefined) layout.searchFor(rrn);
    const fresh = { record, rrn: rrn ?? 0, rba: 0 };
    const place = layout.placeOf(fresh);
    const identity = layout.identify(fresh);
    const guarded = file.recoverable && !layout.appends;
    if (guarded) yield* this.lockRecord(access, identity);
    const put = (records: Records): Svc<number> => applyChange(file, records, place, false, record);
    yield* inTurnToLoad(access, put, function* (insert) {
      yield* access.connect();
      const find = (records: Records): Svc<number> => findRecord(layout, records, place, identity);
      if (guarded && (yield* access.perform(find)) === VsamRc.done) {
        throw layout.refuse('DUPREC', `IT HAS RECORD ${layout.show(identity)} ALREADY`);
      }
      yield* access.task.unitOfWork.change(access, { place, identity }, record, () => access.require(insert, false));
    });
    file.counts.adds++;
    return layout.placeOf({ record, rrn: access.records.rrn, rba: access.records.rba });
  }
}

const notInstalled = (name: string): CicsCondition =>
  new CicsCondition('FILENOTFOUND', `FILE ${name} IS NOT INSTALLED`);
