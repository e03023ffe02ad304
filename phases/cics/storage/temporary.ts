// Main temporary storage: queues of items in the ECDSA. They are not recoverable, and go when the region ends.
import { type Area, CicsCondition, type Svc } from '../../../src/api/index.js';
import type { CicsTask } from '../tasks/task.js';
import type { DynamicStorage } from './dsas.js';

const LONGEST_NAME = 8;
const LONGEST_ITEM = 32_763;
const MOST_ITEMS = 32_767;

interface Queue {
  readonly items: Area[];
  lastRead: number;
}

export class TemporaryStorage {
  private readonly queues = new Map<string, Queue>();

  constructor(private readonly storage: DynamicStorage) {}

  *write(task: CicsTask, name: string, data: Buffer, item: number | undefined): Svc<number> {
    if (name === '' || name.length > LONGEST_NAME) {
      throw new CicsCondition('INVREQ', `THE NAME OF A QUEUE HAS 1 TO ${LONGEST_NAME} CHARACTERS`);
    }
    if (data.length < 1 || data.length > LONGEST_ITEM) {
      throw new CicsCondition('LENGERR', `AN ITEM HAS 1 TO ${LONGEST_ITEM} BYTES`);
    }
    // The queue is looked at only afterwards, since another task may delete it during a wait for storage.
    const area = yield* this.storage.require(task, 'ECDSA', data.length);
    data.copy(area.bytes);
    try {
      return item === undefined ? this.append(name, area) : this.replace(name, item, area);
    } catch (error) {
      this.storage.free(area);
      throw error;
    }
  }

  read(name: string, item: number | undefined): Buffer {
    const queue = this.find(name);
    const number = item ?? queue.lastRead + 1;
    const { bytes } = this.itemOf(name, number);
    queue.lastRead = number;
    return Buffer.from(bytes);
  }

  delete(name: string): void {
    for (const area of this.find(name).items) this.storage.free(area);
    this.queues.delete(name);
  }

  private append(name: string, area: Area): number {
    const queue = this.queues.get(name) ?? { items: [], lastRead: 0 };
    if (queue.items.length >= MOST_ITEMS) throw new CicsCondition('ITEMERR', `QUEUE ${name} HAS ${MOST_ITEMS} ITEMS`);
    this.queues.set(name, queue);
    return queue.items.push(area);
  }

  private replace(name: string, item: number, area: Area): number {
    this.storage.free(this.itemOf(name, item));
    this.find(name).items[item - 1] = area;
    return item;
  }

  private itemOf(name: string, item: number): Area {
    const area = this.find(name).items[item - 1];
    if (!area) throw new CicsCondition('ITEMERR', `QUEUE ${name} HAS NO ITEM ${item}`);
    return area;
  }

  private find(name: string): Queue {
    const queue = this.queues.get(name);
    if (!queue) throw new CicsCondition('QIDERR', `THERE IS NO QUEUE ${name}`);
    return queue;
  }
}
