import type { Area } from '../machine/storage.js';
import { freevis, getvis, type GetvisOptions, requireStorage } from '../supervisor/getvis.js';
import { FreevisCode, type Usage } from '../supervisor/getvis-area.js';
import type { Svc, Task } from '../supervisor/task.js';

/** A phase's storage. What it has not freed goes at the end of the step; in the SVA, at the end of the task. */
export class StorageMacros {
  readonly #task: Task;
  readonly #withdrawals = new Map<number, () => void>();

  constructor(task: Task) {
    this.#task = task;
  }

  /** Zeroed storage, or a GetvisCode. */
  getvis(length: number, options?: GetvisOptions): Area | number {
    const area = getvis(this.#task, length, options);
    return typeof area === 'number' ? area : this.#own(area, options);
  }

  /** Like `getvis`, but a shortage cancels the task. */
  require(length: number, options?: GetvisOptions): Area {
    return this.#own(requireStorage(this.#task, length, options), options);
  }

  /** Returns a FreevisCode. */
  freevis({ address, bytes }: Area): number {
    const code = freevis(this.#task, address, bytes.length);
    if (code !== FreevisCode.done) return code;
    this.#withdrawals.get(address)?.();
    this.#withdrawals.delete(address);
    return code;
  }

  /** FREEVIS of a whole subpool of the partition. Returns a FreevisCode. */
  freeSubpool(name: string): number {
    const task = this.#task;
    const { getvis: area } = task.partition;
    const code = area.releaseSubpool(name);
    task.complex.hooks.getvis.emit({
      task,
      macro: 'FREEVIS',
      area: area.name,
      subpool: name,
      address: 0,
      length: 0,
      code,
    });
    return code;
  }

  /** The bytes that the partition's GETVIS area has free. */
  get free(): Usage {
    const { size, used } = this.#task.partition.getvis;
    return { below: size.below - used.below, any: size.any - used.any };
  }

  /** A copy of any part of the address space. */
  read(address: number, length: number): Buffer {
    return this.#task.storage.read(address, length);
  }

  #own(area: Area, options: GetvisOptions | undefined): Area {
    const task = this.#task;
    // Not a FREEVIS: to a trace, this is storage that the program never freed.
    const release = function* (): Svc {
      task.system.getvis.release(area.address, area.bytes.length);
    };
    if (options?.sva) this.#withdrawals.set(area.address, task.atEnd(release));
    return area;
  }
}
