// A system's lock table. Its entries and owner elements lie in system GETVIS, chained as on the real system.
import { flag, layout, raw, u16, u32, u8 } from '../../machine/layout.js';
import type { Area } from '../../machine/storage.js';
import type { GetvisArea } from '../getvis-area.js';
import type { Task } from '../task.js';
import { LOCK_NAME_BYTES, type LockMode } from './dtl.js';

export const LOCKTAB_ENTRY = layout(32, {
  firstOwner: u32(0x00),
  name: raw(0x08, LOCK_NAME_BYTES),
  options: u8(0x14),
  inUse: flag(0x15, 0x80),
  partitionOwned: flag(0x15, 0x40),
  hasWaiter: flag(0x15, 0x20),
  external: flag(0x15, 0x10),
  exclusiveCount: u16(0x16),
  next: u32(0x18),
  previous: u32(0x1c),
});

export const OWNER_ELEMENT = layout(16, {
  next: u32(0),
  taskId: u16(4),
  sharedCount: u16(6),
  exclusiveCount: u16(8),
  keep: flag(0x0a, 0x80),
});

const EXCLUSIVE_OPTION = 0x10;
const SUBPOOL = 'ILCKSP';

export interface Owner {
  /** For OWNER=PARTITION, the main task. */
  readonly task: Task;
  readonly area: Area;
  sharedCount: number;
  exclusiveCount: number;
  keep: boolean;
  partitionOwned: boolean;
}

export interface Resource {
  readonly name: Buffer;
  /** The name as the table looks it up. */
  readonly key: string;
  readonly area: Area;
  readonly owners: Owner[];
  lockopt: LockMode['lockopt'];
  /** Whether the lock file has it too. */
  external: boolean;
  meaning: string | undefined;
}

const keyOf = (name: Buffer): string => name.toString('latin1');

export function modeOf(resource: Resource, owners: readonly Owner[] = resource.owners): LockMode {
  return { control: owners.some((owner) => owner.exclusiveCount > 0) ? 'E' : 'S', lockopt: resource.lockopt };
}

export class LockTable {
  private readonly byName = new Map<string, Resource>();
  private lastAddress = 0;

  constructor(private readonly getvis: GetvisArea) {}

  /** Oldest first. */
  get resources(): Resource[] {
    return [...this.byName.values()];
  }

  find(name: Buffer): Resource | undefined {
    return this.byName.get(keyOf(name));
  }

  /** The task's element for a resource, both made if need be; nothing if the table has no room. */
  enroll(name: Buffer, task: Task): { resource: Resource; owner: Owner } | undefined {
    const key = keyOf(name);
    const resource = this.byName.get(key) ?? this.addResource(name, key);
    if (!resource) return undefined;
    let owner = resource.owners.find((other) => other.task === task);
    if (!owner) {
      const area = this.getvis.obtain(OWNER_ELEMENT.byteLength, 'ANY', SUBPOOL);
      if (typeof area === 'number') return void this.store(resource);
      owner = { task, area, sharedCount: 0, exclusiveCount: 0, keep: false, partitionOwned: false };
      resource.owners.push(owner);
    }
    return { resource, owner };
  }

  /** Brings storage up to date with a resource, dropping the owners that hold nothing and an entry that has none. */
  store(resource: Resource): void {
    const { owners, area } = resource;
    for (let index = owners.length - 1; index >= 0; index--) {
      if (owners[index].sharedCount + owners[index].exclusiveCount === 0) this.free(owners.splice(index, 1)[0].area);
    }
    if (owners.length === 0) return this.removeResource(resource);
    owners.forEach(({ task, area: element, sharedCount, exclusiveCount, keep }, index) => {
      const next = owners[index + 1]?.area.address ?? 0;
      OWNER_ELEMENT.write(element.bytes, { next, taskId: task.id, sharedCount, exclusiveCount, keep });
    });
    const exclusiveCount = owners.reduce((sum, owner) => sum + owner.exclusiveCount, 0);
    LOCKTAB_ENTRY.write(area.bytes, {
      firstOwner: owners[0].area.address,
      options: resource.lockopt | (exclusiveCount > 0 ? EXCLUSIVE_OPTION : 0),
      partitionOwned: owners.some((owner) => owner.partitionOwned),
      external: resource.external,
      exclusiveCount,
    });
  }

  private addResource(name: Buffer, key: string): Resource | undefined {
    const area = this.getvis.obtain(LOCKTAB_ENTRY.byteLength, 'ANY', SUBPOOL);
    if (typeof area === 'number') return undefined;
    LOCKTAB_ENTRY.write(area.bytes, { name, inUse: true });
    this.link(this.lastAddress, area.address);
    this.link(area.address, 0);
    const resource: Resource = {
      name: Buffer.from(name),
      key,
      area,
      owners: [],
      lockopt: 1,
      external: false,
      meaning: undefined,
    };
    this.byName.set(key, resource);
    return resource;
  }

  private removeResource({ key, area }: Resource): void {
    this.link(LOCKTAB_ENTRY.previous.get(area.bytes), LOCKTAB_ENTRY.next.get(area.bytes));
    this.byName.delete(key);
    this.free(area);
  }

  private link(previous: number, next: number): void {
    const entryAt = (address: number): Buffer => this.getvis.storage.view(address, LOCKTAB_ENTRY.byteLength);
    if (previous !== 0) LOCKTAB_ENTRY.next.set(entryAt(previous), next);
    if (next !== 0) LOCKTAB_ENTRY.previous.set(entryAt(next), previous);
    else this.lastAddress = previous;
  }

  private free({ address, bytes }: Area): void {
    this.getvis.release(address, bytes.length);
  }
}
