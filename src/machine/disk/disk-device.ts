// What CKD and FBA devices share: a volume, its label, and how faults of the image show.
import { Device, DEVICE_ID, Sense, type Transfer } from '../device.js';
import { isVolumeLabel, VOLUME_LABEL } from '../volume-label.js';
import type { Geometry } from './geometry.js';
import { TrackDamage } from './track.js';
import type { Volume } from './volume.js';

export const DEFINE_EXTENT = 0x63;
export const READ_DEVICE_CHARACTERISTICS = 0x64;
export const DEVICE_RESERVE = 0xb4;
export const DEVICE_RELEASE = 0x94;

/** Sense byte 1. */
export const DiskSense = {
  permanentError: 0x80,
  invalidTrackFormat: 0x40,
  endOfCylinder: 0x20,
  noRecordFound: 0x08,
  fileProtected: 0x04,
  writeInhibited: 0x02,
} as const;

export abstract class DiskDevice extends Device {
  readonly geometry: Geometry;
  readonly typeName: string;

  constructor(readonly volume: Volume) {
    super();
    this.geometry = volume.geometry;
    this.typeName = volume.geometry.type.name;
  }

  /** The volume label, as automatic volume recognition finds it. */
  get volumeLabel(): Buffer | undefined {
    try {
      const label = this.labelRecord();
      return label && isVolumeLabel(label) ? Buffer.from(label) : undefined;
    } catch (error) {
      if (error instanceof TrackDamage) return undefined;
      throw error;
    }
  }

  get volser(): string | undefined {
    const label = this.volumeLabel;
    return label && VOLUME_LABEL.volser.get(label);
  }

  execute(command: number, data: Transfer): number {
    try {
      return this.executeOnVolume(command, data);
    } catch (error) {
      if (!(error instanceof TrackDamage)) throw error;
      this.volume.writeProtection ??= error.message;
      return this.unitCheck(error.message, Sense.dataCheck, DiskSense.permanentError);
    }
  }

  /** The status that refuses a write, or 0. */
  protected refuseWrite(inhibited: boolean): number {
    const cause = this.volume.writeProtection ?? (inhibited ? 'the file mask forbids writing' : undefined);
    return cause === undefined ? 0 : this.unitCheck(cause, Sense.commandReject, DiskSense.writeInhibited);
  }

  protected senseId(controlUnit: number, data: Transfer): number {
    const id = DEVICE_ID.build({
      valid: 0xff,
      controlUnit,
      controlUnitModel: 1,
      deviceType: parseInt(this.typeName, 16),
    });
    data.give(id, 0, id.length);
    return 0;
  }

  protected abstract labelRecord(): Buffer | undefined;
  protected abstract executeOnVolume(command: number, data: Transfer): number;
}
