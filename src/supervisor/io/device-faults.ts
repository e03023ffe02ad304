// Faults that a user plants in a device, and the states that they leave it in: not ready, or owing an interrupt.
import { SECOND } from '../../machine/clock.js';
import { Device, Sense, SENSE_COMMAND, type Transfer, UnitStatus } from '../../machine/device.js';
import { DiskSense } from '../../machine/disk/disk-device.js';
import { TAPE_SENSE, TapeAction, TapeCommand, TapeDevice } from '../../machine/tape/tape-device.js';
import { Ecb } from '../events.js';
import type { Svc, Task } from '../task.js';
import { ccwChain, isRead, isWrite } from './channel-status.js';
import { MESSAGES } from './messages.js';
import type { Unit } from './units.js';

export const FAULT_KINDS = ['data-check', 'equipment-check', 'not-ready', 'missing-interrupt', 'end-of-tape'] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

/** Sense bytes 1 and 3 of a tape drive. */
const TAPE_ONLINE = 0x40;
const TAPE_WRITING = 0x04;
const WRITE_DATA_CHECK = 0x25;
const PERMANENT_EQUIPMENT_CHECK = 0x2c;

const records = (command: number, device: Device): boolean =>
  isWrite(command) || (device instanceof TapeDevice && command === TapeCommand.writeTapemark);

/** A tape's control unit answers Assign and Unassign itself, and only a read or a write can meet bad data. */
function strikes(kind: FaultKind, command: number, device: Device): boolean {
  if (kind === 'end-of-tape') return isWrite(command);
  if (kind === 'data-check') return isRead(command) || records(command, device);
  return !(device instanceof TapeDevice && (command === TapeCommand.assign || command === TapeCommand.unassign));
}

/** Stands between the channel and a device, and spoils the commands that the fault strikes. */
class FaultyDevice extends Device {
  readonly deviceClass: Device['deviceClass'];
  readonly typeName: string;
  struck = false;

  constructor(
    private readonly real: Device,
    private readonly kind: FaultKind,
  ) {
    super();
    ({ deviceClass: this.deviceClass, typeName: this.typeName } = real);
  }

  begin(host: string): void {
    this.real.begin(host);
  }

  execute(command: number, data: Transfer): number {
    const { real, kind } = this;
    if (!strikes(kind, command, real)) return real.execute(command, data);
    if (kind === 'end-of-tape') return real.execute(command, data) | UnitStatus.unitException;
    this.struck = true;
    const writing = records(command, real);
    const [cause, check, action] =
      kind === 'not-ready'
        ? ['the device is not ready', Sense.interventionRequired, TapeAction.notReady]
        : kind === 'data-check'
          ? ['data check', Sense.dataCheck, writing ? WRITE_DATA_CHECK : TapeAction.readDataCheck]
          : ['equipment check', Sense.equipmentCheck, PERMANENT_EQUIPMENT_CHECK];
    const drive = TAPE_ONLINE | (writing ? TAPE_WRITING : 0);
    const permanent = kind !== 'not-ready' && (real.deviceClass === 'ckd' || real.deviceClass === 'fba');
    const sense =
      real instanceof TapeDevice
        ? TAPE_SENSE.build({ check, drive, action })
        : [check, permanent ? DiskSense.permanentError : 0];
    return real.unitCheck(`${cause}, planted by .fault`, ...sense);
  }
}

/** Whether the error of a request that ran on this device is a planted one. */
export const isPlanted = (device: Device): boolean => device instanceof FaultyDevice && device.struck;

class Housekeeping {
  active = false;
}

/** For I/O that the system does on its own account, at a time that nobody chose. It meets no fault, and uses none up. */
export function* withoutFaults<Result>(task: Task, service: Svc<Result>): Svc<Result> {
  const housekeeping = task.component(Housekeeping);
  const before = housekeeping.active;
  housekeeping.active = true;
  try {
    return yield* service;
  } finally {
    housekeeping.active = before;
  }
}

/** SIR MIH: how long an I/O may be outstanding before its interrupt counts as missing. A component of the system. */
export class MissingInterruptHandler {
  on = true;
  seconds = 180;
}

/** The operator needs the system's own tasks to put a device right, so they never wait for that. */
export const isSystemTask = (task: Task): boolean => task.partition === task.system.attention;

/** `unit.condition` */
export class DeviceCondition {
  /** It strikes the next request that it can. `not-ready` lasts until the device is made ready. */
  fault: FaultKind | undefined;
  /** The task whose operation has not been seen to end. */
  owedTo: Task | undefined;
  private readonly waiters = new Set<Ecb>();

  constructor(private readonly unit: Unit) {}

  /** Waits until the device is free, and gives what the request and its retries are to run on. */
  *admit(task: Task, ccwAddress: number): Svc<Device> {
    const { unit } = this;
    if (task.component(Housekeeping).active) return unit.device;
    while (this.owedTo && !isSystemTask(task)) yield* this.awaitSignal(task, 'io');
    const kind = this.fault;
    if (!kind || (kind === 'missing-interrupt' && isSystemTask(task))) return unit.device;
    const chain = ccwChain(task.storage, ccwAddress).filter(({ command }) => command !== SENSE_COMMAND);
    if (!chain.some(({ command }) => strikes(kind, command, unit.device))) return unit.device;
    if (kind !== 'not-ready') this.fault = undefined;
    if (kind !== 'missing-interrupt') return new FaultyDevice(unit.device, kind);
    this.owedTo = task;
    return unit.device;
  }

  /** The operation has had its effect. Its task waits until the operator steps in. */
  *awaitInterrupt(task: Task): Svc {
    const { system } = task;
    const handler = system.component(MissingInterruptHandler);
    let seconds = 0;
    const check = (): void => {
      if (++seconds < handler.seconds || !handler.on) timer = system.after(SECOND, check, true);
      else system.console.write(task, MESSAGES.missingInterrupt({ cuu: this.unit.cuu, seconds }));
    };
    let timer = system.after(SECOND, check, true);
    try {
      while (this.owedTo === task) yield* this.awaitSignal(task, 'io');
    } finally {
      timer.cancel();
    }
  }

  /** Until READY, or until a tape is mounted. */
  *awaitReady(task: Task, message: string): Svc {
    const { device } = this.unit;
    const stopListening = device instanceof TapeDevice ? device.mounted.listen(() => this.makeReady()) : undefined;
    try {
      yield* this.awaitSignal(task, 'reply', message);
    } finally {
      stopListening?.();
    }
  }

  /** READY. False if the device was ready, and owed nothing. */
  makeReady(): boolean {
    const needed = this.fault === 'not-ready' || this.waiters.size > 0;
    if (this.fault === 'not-ready') this.fault = undefined;
    this.owedTo = undefined;
    for (const waiter of this.waiters) waiter.post();
    return needed;
  }

  private *awaitSignal(task: Task, kind: 'io' | 'reply', what?: string): Svc {
    const signal = new Ecb();
    this.waiters.add(signal);
    try {
      yield* signal.wait(task, { kind, unit: this.unit, ...(what && { what }) });
    } finally {
      this.waiters.delete(signal);
    }
  }
}
