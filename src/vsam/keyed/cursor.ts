// Keyed access to a key-sequenced cluster. The position is a key, so it survives whatever happens to the CIs.
import { copyBytes } from '../../machine/storage.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { Feedback } from '../codes.js';
import { RequestFailure } from '../failures.js';
import { compareKeys, HIGHEST_BYTE, incrementKey } from '../format/keys.js';
import type { VsamSearch } from '../interface.js';
import type { OpenCluster } from '../open/cluster.js';
import { Cursor, type Insertion } from '../records/cursor.js';
import { KeyedInterval } from './interval.js';
import { Loader } from './loader.js';
import { IndexTree } from './tree.js';
import { KeyedWriter } from './writer.js';

const NO_SLOT = -1;

export class KeyedCursor extends Cursor {
  private readonly tree: IndexTree;
  private readonly place: KeyedInterval;
  private readonly keyOffset: number;
  private readonly position: Buffer;
  private readonly probe: Buffer;
  /** Where in `place` the record at the position is. */
  private slot = NO_SLOT;
  private ownWriter: KeyedWriter | undefined;

  constructor(private readonly cluster: OpenCluster) {
    super();
    this.tree = new IndexTree(cluster);
    this.place = new KeyedInterval(this.tree);
    this.keyOffset = cluster.attributes.keyOffset;
    this.position = Buffer.alloc(this.tree.keyLength);
    this.probe = Buffer.alloc(this.tree.keyLength);
  }

  rewind(): void {
    this.position.fill(0);
    this.inclusive = true;
    this.slot = NO_SLOT;
  }

  *locate(task: Task, { key, last, greaterOrEqual }: VsamSearch): Svc<boolean> {
    const { position } = this;
    if (key?.length === position.length && !greaterOrEqual) {
      const found = this.startLookUp(task, key);
      return typeof found === 'boolean' ? found : yield* found;
    }
    position.fill(last ? HIGHEST_BYTE : 0);
    key?.copy(position);
    this.inclusive = true;
    this.slot = NO_SLOT;
    const found = yield* last ? this.seekBackward(task) : this.seekForward(task);
    return found && (!key || greaterOrEqual === true || compareKeys(position, 0, key) === 0);
  }

  override startLookUp(task: Task, key: Buffer): boolean | Svc<boolean> {
    const { position } = this;
    copyBytes(key, 0, position, 0, position.length);
    this.inclusive = true;
    this.slot = NO_SLOT;
    const rest = this.place.startEnter(task, position);
    return rest ? this.takeEqualAfter(rest) : this.takeEqual();
  }

  *advance(task: Task, backward: boolean): Svc<boolean> {
    const { place, slot } = this;
    if (backward && !this.inclusive && slot > 0 && place.current) {
      if (place.compare(slot - 1, this.position) >= 0) throw place.disorder();
      return this.take(slot - 1);
    }
    const found = backward ? yield* this.seekBackward(task) : this.step() || (yield* this.seekForward(task));
    if (found) this.inclusive = false;
    return found;
  }

  override step(): boolean {
    const { place, slot } = this;
    if (this.inclusive || slot === NO_SLOT || slot + 1 >= place.map.count || !place.current) return false;
    if (place.compare(slot + 1, this.position) <= 0) throw place.disorder();
    return this.take(slot + 1);
  }

  override tryInsert(record: Buffer): boolean {
    const { load } = this.cluster;
    if (!(load instanceof Loader && load.tryAdd(record))) return false;
    this.rba = load.rba;
    return true;
  }

  *insert(task: Task, record: Buffer, { sequential, defer, claim }: Insertion): Svc {
    const { cluster, position, keyOffset } = this;
    if (cluster.loading) {
      const loader = cluster.load instanceof Loader ? cluster.load : (cluster.load = new Loader(this.tree));
      if (!loader.tryAdd(record)) yield* loader.add(task, record);
      this.rba = loader.rba;
      return;
    }
    const key = record.subarray(keyOffset, keyOffset + position.length);
    if (sequential && compareKeys(key, 0, position) < 0) {
      throw new RequestFailure(Feedback.outOfSequence, 'THE KEY IS BELOW THAT OF THE RECORD BEFORE');
    }
    yield* this.writer.apply(task, { key, record, inserts: true, sequential, defer, claim });
    this.rba = this.writer.rba;
    if (!sequential) return;
    position.set(key);
    this.inclusive = false;
    this.slot = NO_SLOT;
  }

  *replace(task: Task, before: Buffer, record: Buffer | undefined, defer: boolean): Svc {
    const { keyOffset } = this;
    const key = before.subarray(keyOffset, keyOffset + this.position.length);
    if (record && compareKeys(record, keyOffset, key) !== 0) {
      throw new RequestFailure(Feedback.keyChanged, 'AN UPDATE CANNOT CHANGE THE KEY');
    }
    yield* this.writer.apply(task, { key, record, inserts: false, sequential: false, defer });
    if (record) this.rba = this.writer.rba;
  }

  private get writer(): KeyedWriter {
    return (this.ownWriter ??= new KeyedWriter(this.tree));
  }

  private *seekForward(task: Task): Svc<boolean> {
    const { place, position, probe } = this;
    const resumes = this.slot !== NO_SLOT && place.current;
    if (!resumes) yield* place.enter(task, position);
    this.slot = NO_SLOT;
    let slot = place.search(position, !this.inclusive);
    if (!resumes) place.checkOrder();
    while (slot === place.map.count) {
      probe.set(place.hit.key);
      if (!incrementKey(probe)) return false;
      yield* place.enter(task, probe, true);
      place.checkOrder();
      slot = place.search(probe);
      if (slot > 0 && !this.cluster.mayBeStale) {
        throw place.data.damage(place.ci, 'it holds keys below those that the index gives it');
      }
    }
    return this.take(slot);
  }

  private *seekBackward(task: Task): Svc<boolean> {
    const { place, position } = this;
    this.slot = NO_SLOT;
    for (let key: Buffer | undefined = position; key; key = yield* this.tree.keyBefore(task, key)) {
      yield* place.enter(task, key);
      place.checkOrder();
      const slot = place.search(position, this.inclusive) - 1;
      if (slot >= 0) return this.take(slot);
    }
    return false;
  }

  private *takeEqualAfter(entering: Svc): Svc<boolean> {
    yield* entering;
    return this.takeEqual();
  }

  private takeEqual(): boolean {
    const { place, position } = this;
    const slot = place.search(position);
    if (place.holds(slot, position)) return this.takeAtPosition(slot);
    place.checkOrder();
    return false;
  }

  private take(slot: number): true {
    const { position } = this;
    this.takeAtPosition(slot);
    copyBytes(this.bytes, this.start + this.keyOffset, position, 0, position.length);
    return true;
  }

  /** For a record whose key the position is already. */
  private takeAtPosition(slot: number): true {
    const { place, position, keyOffset } = this;
    const { bytes, ci, data } = place;
    const start = place.map.starts[slot];
    const length = place.map.starts[slot + 1] - start;
    if (length < keyOffset + position.length) throw data.damage(ci, 'a record is too short for its key');
    this.slot = slot;
    this.ci = ci;
    this.rba = ci * data.ciBytes + start;
    return this.show(bytes, start, length);
  }
}
