// The devices of an installation while it runs. A disk or tape drive that several systems are cabled to is one device.
import type { Device } from '../machine/device.js';
import { hex } from '../machine/digits.js';
import type { DiskDevice } from '../machine/disk/disk-device.js';
import { DiskStore } from '../machine/disk/disk-store.js';
import { driveFor } from '../machine/disk/drive.js';
import { imageKind } from '../machine/disk/image-kind.js';
import { HostError } from '../machine/errors.js';
import { type HostFiles, withFile } from '../machine/host-files.js';
import { TapeDevice } from '../machine/tape/tape-device.js';
import { openTapeImage, type TapeImage, type TapeOptions } from '../machine/tape/tape-image.js';
import type { Store } from '../supervisor/complex.js';
import { parseCuu } from '../supervisor/io/units.js';
import { type DeviceDefinition, type DiskDefinition, isCabled } from './definition.js';
import { journalBeside } from './folder-lock.js';
import { ImageLocks } from './image-locks.js';
import type { Installation } from './installation.js';

export const DEFAULT_TAPE_TYPE = '3490';
/** Room for the labels that open a volume, so that each volume takes some data. */
const SMALLEST_TAPE_BYTES = 1024;
/** The console, the unit-record devices and POWER's dummy devices of the default IPL procedures. */
const RESERVED_ADDRESSES = [0x009, 0x00c, 0x00d, 0x00e, 0x02e, 0xfec, 0xfed, 0xfee];

export interface Attachment {
  /** Three hex digits. */
  readonly cuu: string;
  readonly file: string;
  /** A tape without its write ring, or a disk that refuses every write. */
  readonly readOnly?: boolean;
  /** Of a tape: where its end-of-tape marker is, in bytes of the image. Without it the tape has no end. */
  readonly capacityBytes?: number;
}

export function addressOf(cuu: string): number {
  const address = parseCuu(cuu);
  if (address === undefined) throw new HostError(`${cuu} is not a device address, which has three hex digits`);
  return address;
}

export class Hardware implements Store {
  private readonly disks = new Map<DiskDefinition, DiskDevice>();
  private readonly tapeDrives = new Map<number, TapeDevice>();
  /** What was added for this run alone. Every system sees it. */
  private readonly extras = new Map<number, Device>();
  private readonly tapes = new Map<TapeDevice, { readonly file: string; readonly image: TapeImage }>();
  private readonly attachedDisks = new Set<string>();
  private readonly imageLocks: ImageLocks;
  /** For a throwaway installation, which has no journal that attached disks could share. */
  private attachedStore: DiskStore | undefined;
  /** Of the disks that are attached read-only. */
  private readingStore: DiskStore | undefined;

  constructor(
    readonly installation: Installation,
    private readonly files: HostFiles,
  ) {
    this.imageLocks = installation.imageLocks ?? new ImageLocks(files);
  }

  /** Where the changes of all disks go, if any has a file. */
  get store(): DiskStore | undefined {
    return this.installation.store ?? this.attachedStore;
  }

  get changedBytes(): number {
    return this.store?.changedBytes ?? 0;
  }

  commit(): void {
    for (const { image } of this.tapes.values()) image.flush();
    this.store?.commit();
  }

  close(): void {
    const tapes = [...this.tapes.values()].map(({ image }) => image);
    const failures: unknown[] = [];
    const attempt = (close: () => void): void => {
      try {
        close();
      } catch (error) {
        failures.push(error);
      }
    };
    for (const part of [...tapes, this.readingStore, this.attachedStore, this.installation]) {
      attempt(() => part?.close());
    }
    attempt(() => this.imageLocks.release(this.store?.needsRecovery));
    if (failures.length > 0) throw failures[0];
  }

  /** The disks and tape drives that a system is cabled to, by address. */
  devicesOf(system: string): Map<number, Device> {
    const { disks, tapes } = this.installation.definition;
    const cabled = <Kind extends DeviceDefinition>(all: readonly Kind[]): Kind[] =>
      all.filter((one) => isCabled(one, system));
    return new Map([
      ...cabled(disks).map((disk): [number, Device] => [addressOf(disk.address), this.disk(disk)]),
      ...cabled(tapes).map(({ address, type }): [number, Device] => [
        addressOf(address),
        this.tapeDrive(addressOf(address), type),
      ]),
      ...this.extras,
    ]);
  }

  /** The drive at an address, made if there is none. */
  tapeDrive(address: number, type: string = DEFAULT_TAPE_TYPE): TapeDevice {
    const drive = this.tapeDrives.get(address) ?? new TapeDevice(type);
    this.tapeDrives.set(address, drive);
    return drive;
  }

  /** Mounts a tape, made if missing, or adds a disk. Returns the device that has it. */
  attach({ cuu, file, readOnly = false, capacityBytes }: Attachment, files: HostFiles = this.files): Device {
    const address = addressOf(cuu);
    if (capacityBytes !== undefined && !(capacityBytes >= SMALLEST_TAPE_BYTES)) {
      throw new HostError(`${file}: the size of a tape is at least ${SMALLEST_TAPE_BYTES} bytes`);
    }
    const { disks, tapes } = this.installation.definition;
    const at = ({ address: other }: DeviceDefinition): boolean => addressOf(other) === address;
    const drive = tapes.find(at);
    const isDrive = drive !== undefined || this.tapeDrives.has(address);
    if (disks.some(at) || RESERVED_ADDRESSES.includes(address) || (this.extras.has(address) && !isDrive)) {
      throw new HostError(
        `${file}: address ${hex(address, 3)} is taken; a tape goes on 180 to 183, a disk at a free address`,
      );
    }
    if (files.kind(file) === 'folder') throw new HostError(`${file}: is a folder, not an image`);
    const exists = files.kind(file) !== undefined;
    if (!isDrive && exists && withFile(files, file, 'read', imageKind).medium === 'disk') {
      if (capacityBytes !== undefined) throw new HostError(`${file}: is a disk image, and only a tape takes a size`);
      return this.attachDisk(address, file, readOnly);
    }
    if (!isDrive && !exists && /\.(c?ckd|c?fba|\d{4})$/i.test(file)) throw new HostError(`${file}: no such disk image`);
    const device = this.tapeDrive(address, drive?.type);
    this.mount(device, files, file, { readOnly, capacityBytes });
    if (!drive) this.extras.set(address, device);
    return device;
  }

  private mount(drive: TapeDevice, files: HostFiles, file: string, options: TapeOptions): void {
    const resolved = files.realPath(file);
    // Moving a tape from one drive to another takes it off the first.
    for (const [other, tape] of this.tapes) {
      if (other !== drive && tape.file !== resolved) continue;
      other.unload();
      tape.image.flush();
      tape.image.close();
      this.tapes.delete(other);
    }
    const image = openTapeImage(files, file, options);
    this.tapes.set(drive, { file: resolved, image });
    drive.mount(image);
  }

  private attachDisk(address: number, file: string, readOnly: boolean): Device {
    const resolved = this.files.realPath(file);
    if (this.installation.hasImage(resolved) || this.attachedDisks.has(resolved)) {
      throw new HostError(`${file}: this image is on a drive already`);
    }
    const journal = this.store?.journalPath ?? journalBeside(resolved);
    this.imageLocks.take(file, readOnly ? undefined : journal);
    const store = readOnly
      ? (this.readingStore ??= new DiskStore(this.files, journalBeside(resolved)))
      : (this.store ?? (this.attachedStore = new DiskStore(this.files, journal)));
    const volume = store.open(file);
    if (readOnly) volume.writeProtection ??= `${file} is attached read-only`;
    const device = driveFor(volume);
    this.attachedDisks.add(resolved);
    this.extras.set(address, device);
    return device;
  }

  private disk(definition: DiskDefinition): DiskDevice {
    const device = this.disks.get(definition) ?? driveFor(this.installation.volume(definition));
    this.disks.set(definition, device);
    return device;
  }
}
