// What every device has in common. A device sees one command at a time and moves data through a Transfer.
import { layout, u16, u8 } from './layout.js';

export type DeviceClass = 'ckd' | 'fba' | 'tape' | 'reader' | 'punch' | 'printer' | 'console';

export const UnitStatus = {
  statusModifier: 0x40,
  channelEnd: 0x08,
  deviceEnd: 0x04,
  unitCheck: 0x02,
  unitException: 0x01,
} as const;

/** Sense byte 0, which means the same on all devices. */
export const Sense = {
  commandReject: 0x80,
  interventionRequired: 0x40,
  equipmentCheck: 0x10,
  dataCheck: 0x08,
} as const;

export const SENSE_BYTES = 32;
export const NO_OPERATION = 0x03;
export const SENSE_COMMAND = 0x04;
export const SENSE_ID = 0xe4;

/** What Sense ID gives. */
export const DEVICE_ID = layout(7, { valid: u8(0), controlUnit: u16(1), controlUnitModel: u8(3), deviceType: u16(4) });

/** The data path of one command, which the channel provides. */
export interface Transfer {
  /** Device to storage. What does not fit the CCW's count is dropped, and the length is then incorrect. */
  give(source: Uint8Array, offset: number, length: number): void;
  /** Storage to device. Returns how many bytes the CCW's count allowed. */
  take(target: Buffer, offset: number, length: number): number;
  /** `take` without a copy: gives the offset of a parameter block in `parameters`. What the CCW's count lacks is X'FF'. */
  takeParameters(length: number): number;
  readonly parameters: Buffer;
  /** Storage to device: all that the CCW and those data-chained to it hold. */
  takeAll(): Buffer;
  /** Adds mechanical time to the operation. */
  spend(micros: number): void;
}

export abstract class Device {
  abstract readonly deviceClass: DeviceClass;
  /** The IBM machine type, such as 3390. */
  abstract readonly typeName: string;
  /** The virtual time until which earlier operations keep the device busy. */
  busyUntilMicros = 0;
  /** Why the last unit check happened, in plain words, for the message that reports it. */
  checkCause = '';
  readonly sense: Buffer = Buffer.allocUnsafe(SENSE_BYTES).fill(0);

  /** Called before each channel program. `host` names the system that issues it. */
  abstract begin(host: string): void;

  /** Returns the unit status apart from channel end and device end: 0 when all went well. */
  abstract execute(command: number, data: Transfer): number;

  /** Sets the sense bytes and returns the status for `execute` to pass on. */
  unitCheck(cause: string, ...sense: readonly number[]): number {
    this.checkCause = cause;
    this.sense.fill(0).set(sense);
    return UnitStatus.unitCheck;
  }

  protected reject(cause: string): number {
    return this.unitCheck(cause, Sense.commandReject);
  }
}
