// The extent of the queue file or the data file, through which all of POWER's disk I/O goes.
// A planted fault would hold one write back while others pass it, so these files are spared those.
import type { BlockExtent } from '../../supervisor/io/block-extent.js';
import { withoutFaults } from '../../supervisor/io/device-faults.js';
import type { ExcpOptions } from '../../supervisor/io/excp.js';
import type { Svc, Task } from '../../supervisor/task.js';

export class SpoolExtent {
  constructor(private readonly extent: BlockExtent) {}

  get blocks(): number {
    return this.extent.blocks;
  }

  read(task: Task, first: number, addresses: readonly number[], options?: ExcpOptions): Svc {
    return withoutFaults(task, this.extent.read(task, first, addresses, options));
  }

  /** `formatting` is for a block that was not there before. */
  write(task: Task, block: number, address: number, formatting: boolean): Svc {
    return withoutFaults(task, this.extent[formatting ? 'format' : 'write'](task, block, [address]));
  }
}
