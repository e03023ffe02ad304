// EXCP and WAIT. A channel program has its effect when it starts; the task then waits for as long as the
// device would have taken, behind whatever that device was already doing.
import { type ChannelEnd, ChannelStatus, runChannelProgram } from '../../machine/channel.js';
import { type Device, UnitStatus } from '../../machine/device.js';
import type { Area } from '../../machine/storage.js';
import { Cancel, CancelCode } from '../cancel.js';
import type { IoEvent } from '../hooks.js';
import { MESSAGES } from '../messages.js';
import type { Svc, Task } from '../task.js';
import { CCB } from './channel-program.js';
import { isPlanted } from './device-faults.js';
import { IoError, recover } from './error-recovery.js';
import { logicalUnitCode } from './logical-units.js';
import type { Unit } from './units.js';

/** A CCB and its channel program. A ChannelProgram is one. */
export interface IoRequest {
  /** Starts with the CCB. */
  readonly area: Area;
  readonly ccwAddress: number;
}

export interface ExcpOptions {
  readonly logicalUnit?: string;
  /** Errors that the caller expects, such as no record found. They are thrown without a message or a retry. */
  readonly expects?: (error: IoError) => boolean;
  /** The same for every error, even a planted fault, which no caller can expect. */
  readonly ownRecovery?: boolean;
}

/** Throws an IoError if the operation fails for good. End of file and incorrect length are the caller's to test. */
export function* excp(task: Task, unit: Unit, request: IoRequest, options?: ExcpOptions): Svc<ChannelEnd> {
  const operation = new Operation(task, unit, request, options);
  return operation.start() ?? (yield* operation.finish());
}

/** An EXCP in two parts, for a caller that cannot afford a generator when there is nothing to wait for. */
export class Operation {
  /** These are of the last attempt. */
  private end: ChannelEnd | undefined = undefined;
  private error: IoError | undefined = undefined;
  private event: IoEvent | undefined = undefined;
  private doneMicros = 0;

  constructor(
    private readonly task: Task,
    private readonly unit: Unit,
    private readonly request: IoRequest,
    private readonly options: ExcpOptions | undefined,
  ) {}

  /** How the operation ended, if all went well and nothing else could happen meanwhile. Otherwise `finish` must follow. */
  start(): ChannelEnd | undefined {
    const { task } = this;
    const { condition } = this.unit;
    if (condition.fault !== undefined || condition.owedTo !== undefined) return undefined;
    const end = this.attempt(this.unit.device);
    if (this.error || task.ended || !task.complex.dispatcher.skipTo(this.doneMicros)) return undefined;
    this.interrupt();
    return end;
  }

  *finish(): Svc<ChannelEnd> {
    const { task, unit, request, options } = this;
    const target = this.end ? unit.device : yield* unit.condition.admit(task, request.ccwAddress);
    for (let attempt = 1, end = this.end ?? this.attempt(target); ; attempt++, end = this.attempt(target)) {
      yield* this.wait();
      const { error } = this;
      if (!error) return end;
      if (options?.ownRecovery || (options?.expects?.(error) && !isPlanted(target))) throw error;
      const recovery = yield* recover(task, error, attempt, excp);
      if (recovery !== 'retry') return recovery === 'ignore' ? end : yield* excp(task, unit, request, options);
    }
  }

  private attempt(target: Device): ChannelEnd {
    const { task, unit, request, options } = this;
    const { complex, clock } = task;
    const { device } = unit;
    const end = (this.end = runChannelProgram(task.storage, request.ccwAddress, target, task.system.name));
    const failed = end.unitStatus & UnitStatus.unitCheck || end.channelStatus & ChannelStatus.programCheck;
    this.error = failed ? new IoError(unit, request, end, options?.logicalUnit) : undefined;
    unit.ioCount++;
    postCcb(request, end, options?.logicalUnit);
    const { ioStarted, ioEnded } = complex.hooks;
    const traced = ioStarted.active || ioEnded.active;
    this.event = traced
      ? { task, unit, ccbAddress: request.area.address, ccwAddress: request.ccwAddress, end }
      : undefined;
    if (this.event) ioStarted.emit(this.event);
    if (task.ended) return end;
    const micros = complex.dispatcher.schedule.ioMicros(task, end.micros);
    this.doneMicros = device.busyUntilMicros = Math.max(clock.nowMicros, device.busyUntilMicros) + micros;
    return end;
  }

  private *wait(): Svc {
    const { task, unit, doneMicros } = this;
    // A listener may have cut the power, and then the task is never resumed.
    if (task.ended) yield;
    if (unit.condition.owedTo === task) {
      yield* unit.condition.awaitInterrupt(task);
    } else if (!task.complex.dispatcher.skipTo(doneMicros)) {
      task.system.after(doneMicros - task.clock.nowMicros, () => task.wake());
      yield* task.wait({ kind: 'io', unit });
    }
    this.interrupt();
  }

  private interrupt(): void {
    CCB.traffic.set(this.request.area.bytes, true);
    if (this.event) this.task.complex.hooks.ioEnded.emit(this.event);
  }
}

function postCcb({ area: { bytes }, ccwAddress }: IoRequest, end: ChannelEnd, logicalUnit: string | undefined): void {
  CCB.residual.set(bytes, end.residual);
  CCB.traffic.set(bytes, false);
  CCB.unrecoverable.set(bytes, false);
  CCB.endOfFile.set(bytes, (end.unitStatus & UnitStatus.unitException) !== 0);
  CCB.unitStatus.set(bytes, end.unitStatus);
  CCB.channelStatus.set(bytes, end.channelStatus);
  CCB.logicalUnit.set(bytes, logicalUnit === undefined ? 0xffff : logicalUnitCode(logicalUnit));
  CCB.firstCcw.set(bytes, ccwAddress);
  CCB.pastLastCcw.set(bytes, end.ccwAddress);
}

/** The device behind a logical unit. Using one that has none cancels the task. */
export function assignedUnit(task: Task, logicalUnit: string): Unit {
  const assignment = task.partition.units.get(logicalUnit);
  if (typeof assignment !== 'string') return assignment;
  throw new Cancel(CancelCode.notAssigned, MESSAGES.notAssigned({ unit: logicalUnit }));
}
