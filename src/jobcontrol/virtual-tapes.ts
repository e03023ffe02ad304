// Virtual tapes. One lies in a VSAM ESDS, whose records joined are an AWS image, or is an image that the user attached.
// No name from a deck ever becomes a host path, and there is no network.
import { DriveUse, driveUser, isTape, type TapeUnit } from '../access/tape/drives.js';
import type { HostFile } from '../machine/host-files.js';
import { memoryFile } from '../machine/tape/buffered-file.js';
import { TapeImage } from '../machine/tape/tape-image.js';
import { Gate } from '../supervisor/events.js';
import type { Partition } from '../supervisor/partition.js';
import type { Svc, Task } from '../supervisor/task.js';
import { CatalogError, catalogForLabel, fileIdOf, locate } from '../vsam/catalog/index.js';
import { Fault } from './syntax/fault.js';
import type { Placed } from './syntax/operands.js';
import { CAPACITY_BYTES, loadCluster, saveCluster } from './tape-cluster.js';

export type TapeAccess = 'READ' | 'WRITE' | 'SCRATCH';

export interface Medium {
  readonly description: string;
  readonly image: TapeImage;
  /** Puts what has been written where it lasts. Throws a Cancel if it cannot, and then tries again only on `retry`. */
  save(task: Task, retry: boolean): Svc;
  /** Undoes whatever made the image available. */
  giveBack(): void;
}

/** LOC=VSAM. Throws a Fault. */
export function* tapeInCluster(task: Task, { value: filename, at }: Placed<string>, access: TapeAccess): Svc<Medium> {
  const label = task.system.labels.find(task.partition, filename);
  if (label?.kind !== 'DLBL' || label.code !== 'VSAM') {
    throw new Fault(`there is no VSAM DLBL for ${filename}`, at, 'refused');
  }
  let name, cluster;
  try {
    const catalog = yield* catalogForLabel(task, label);
    name = { catalog: catalog.name, entry: fileIdOf(task, label) };
    cluster = (yield* locate(task, catalog, name.entry))?.cluster;
  } catch (error) {
    throw error instanceof CatalogError ? new Fault(error.message, at, 'refused') : error;
  }
  if (cluster?.attributes.organization !== 'ESDS' || !(cluster.attributes.reuse || access === 'READ')) {
    throw new Fault(`${name.entry} must be a cluster defined with NONINDEXED and REUSE`, at, 'refused');
  }
  const memory = memoryFile(name.entry);
  if (access !== 'SCRATCH' && cluster.data.highUsedRba > 0) yield* loadCluster(task, name, memory, at);
  let changed = false;
  let failed = false;
  const watched: HostFile = {
    ...memory,
    write(position, bytes) {
      changed = true;
      memory.write(position, bytes);
    },
    truncate(size) {
      changed = true;
      memory.truncate(size);
    },
  };
  const image = new TapeImage(watched, { readOnly: access === 'READ', capacityBytes: CAPACITY_BYTES }, false);
  return {
    description: `VSAM ${name.entry}`,
    image,
    *save(saver, retry) {
      image.flush();
      if (!changed && !(failed && retry)) return;
      changed = false;
      failed = true;
      // The cluster may be emptied first, so a cancel must wait until it is whole again.
      yield* saver.uninterrupted(saveCluster(saver, name, memory));
      failed = false;
    },
    giveBack: () => undefined,
  };
}

const lastPart = (path: string): string => path.split(/[/\\]/).at(-1)?.toUpperCase() ?? '';

/** Any other LOC: takes the attached image with the same file name off its drive. Throws a Fault. */
export function attachedTape(
  { system }: Task,
  unit: TapeUnit,
  { value: file, at }: Placed<string>,
  access: TapeAccess,
): Medium {
  const { mounted } = system.component(VirtualTapes);
  const drives = [
    unit,
    ...system.units.all.filter(isTape).filter((other) => !driveUser(system, other) && !mounted.has(other)),
  ];
  const source = drives.find(({ device }) => device.image && lastPart(device.image.path) === lastPart(file));
  const image = source?.device.unload();
  if (!source || !image) {
    throw new Fault(
      `no free drive has a tape file of this name; allow it with --attach ${unit.cuu}=FILE`,
      at,
      'volume',
    );
  }
  const { writeProtection } = image;
  if (access === 'READ') image.writeProtection ??= 'VTAPE started it for READ';
  return {
    description: `ATTACHED ${lastPart(file)}`,
    image,
    *save() {},
    giveBack() {
      image.writeProtection = writeProtection;
      if (!source.device.image) source.device.mount(image);
    },
  };
}

interface Mount {
  readonly medium: Medium;
  readonly access: TapeAccess;
  /** The tape that was on the drive, and comes back to it. */
  readonly displaced: TapeImage | undefined;
  /** SCOPE=JOB: the partition with whose job the tape stops. */
  readonly endsWith: Partition | undefined;
}

/** A component of the System. */
export class VirtualTapes {
  readonly mounted = new Map<TapeUnit, Mount>();
  private readonly gate = new Gate('a virtual tape to be saved');

  start(unit: TapeUnit, mount: Omit<Mount, 'displaced'>): void {
    this.mounted.set(unit, { ...mount, displaced: unit.device.unload() });
    unit.device.mount(mount.medium.image);
    unit.component(DriveUse).save = (task) => this.gate.pass(task, mount.medium.save(task, false));
  }

  /** A tape that cannot be saved stays on its drive. */
  *stop(task: Task, unit: TapeUnit): Svc {
    const mount = this.mounted.get(unit);
    if (!mount) return;
    yield* this.gate.pass(task, mount.medium.save(task, true));
    if (!this.mounted.delete(unit)) return;
    unit.component(DriveUse).save = undefined;
    unit.device.unload();
    if (mount.displaced) unit.device.mount(mount.displaced);
    mount.medium.giveBack();
  }

  /** The end of a job vouches for what the job wrote, with or without a VTAPE STOP. */
  *endOfJob(task: Task): Svc {
    for (const [unit, mount] of [...this.mounted]) {
      const { medium, endsWith } = mount;
      if (endsWith === task.partition) yield* this.stopWithJob(task, unit, mount);
      else if ((driveUser(task.system, unit) ?? task.partition) === task.partition) {
        yield* this.gate.pass(task, medium.save(task, false));
      }
    }
  }

  /** If it cannot be saved, that is no reason to cancel the partition's next job too. */
  private *stopWithJob(task: Task, unit: TapeUnit, mount: Mount): Svc {
    this.mounted.set(unit, { ...mount, endsWith: undefined });
    yield* this.stop(task, unit);
  }
}
