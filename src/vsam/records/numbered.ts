// A VRDS: a key-sequenced cluster whose records each lie behind their record number, which the program never sees.
import type { Svc, Task } from '../../supervisor/task.js';
import { RECORD_NUMBER_BYTES, recordNumberKey } from '../format/keys.js';
import type { VsamSearch } from '../interface.js';
import { checkRecordNumber, type Insertion } from './cursor.js';
import { nextRecordNumber } from './slots.js';
import { Wrapper } from './wrapper.js';

const keyFor = (rrn: number): Buffer => recordNumberKey(checkRecordNumber(rrn));

export class NumberedCursor extends Wrapper {
  private position = 1;

  override rewind(): void {
    super.rewind();
    this.position = 1;
  }

  override locate(task: Task, search: VsamSearch): Svc<boolean> {
    this.position = search.rrn ?? 1;
    return super.locate(task, search.rrn === undefined ? search : { ...search, key: keyFor(search.rrn) });
  }

  *insert(task: Task, record: Buffer, insertion: Insertion): Svc {
    const rrn = nextRecordNumber(this.position, this.inclusive, insertion);
    yield* this.synchronized.insert(task, Buffer.concat([keyFor(rrn), record]), insertion);
    this.rrn = rrn;
    this.rba = this.inner.rba;
    if (insertion.sequential) {
      this.position = rrn;
      this.inclusive = false;
    }
  }

  *replace(task: Task, before: Buffer, record: Buffer | undefined, defer: boolean): Svc {
    const key = keyFor(this.position);
    yield* this.synchronized.replace(task, Buffer.concat([key, before]), record && Buffer.concat([key, record]), defer);
  }

  protected override present(): true {
    const { bytes, start, length } = this.inner;
    this.mirror(this.inner);
    this.rrn = this.position = bytes.readUInt32BE(start);
    return this.show(bytes, start + RECORD_NUMBER_BYTES, length - RECORD_NUMBER_BYTES);
  }
}
