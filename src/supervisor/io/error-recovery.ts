// What the supervisor does about a channel program that ended with an error: it reads the sense bytes, retries
// what may go better a second time, and then tells the operator.
import { CCW, CcwFlag, type ChannelEnd } from '../../machine/channel.js';
import { Sense, SENSE_BYTES, SENSE_COMMAND, UnitStatus } from '../../machine/device.js';
import { hex, hexBytes, hexWords } from '../../machine/digits.js';
import { Cancel, CancelCode } from '../cancel.js';
import { MESSAGES as COMMON } from '../messages.js';
import type { Svc, Task } from '../task.js';
import { CCB } from './channel-program.js';
import { cswOf } from './channel-status.js';
import { isSystemTask } from './device-faults.js';
import type { IoRequest } from './excp.js';
import { MESSAGES } from './messages.js';
import { isDisk, type Unit } from './units.js';

const RETRIES = 3;
const SENSE_BYTES_SHOWN = 24;
const SENSE_DATA_OFFSET = 32;

/** A permanent I/O error. An access method may catch it and give its own code; otherwise it cancels the task. */
export class IoError extends Cancel {
  readonly sense: Buffer;
  /** In plain words. */
  readonly reason: string;

  constructor(
    readonly unit: Unit,
    readonly request: IoRequest,
    readonly end: ChannelEnd,
    readonly logicalUnit: string | undefined,
  ) {
    super(CancelCode.ioError, COMMON.ioError());
    this.sense = Buffer.from(unit.device.sense);
    this.reason = unit.device.checkCause;
  }
}

/** `retry` meets the same fault again. `restart` is a new request, after the operator has seen to the device. */
export type Recovery = 'retry' | 'restart' | 'ignore';
type Excp = (task: Task, unit: Unit, request: IoRequest) => Svc<ChannelEnd>;

/** Says how to go on after the given attempt has failed, or reports the error and throws it. */
export function* recover(task: Task, error: IoError, attempt: number, excp: Excp): Svc<Recovery> {
  const { unit, request, end, sense, logicalUnit } = error;
  const { console } = task.system;
  const check = end.unitStatus & UnitStatus.unitCheck ? sense[0] : 0;
  if (end.unitStatus & UnitStatus.unitCheck) yield* readSense(task, error, excp);
  // A disk program finds its own place. Any other can be repeated only if none of its commands has had an effect.
  const repeatable = isDisk(unit) || end.ccwAddress === request.ccwAddress + CCW.byteLength;
  if (repeatable && check & (Sense.dataCheck | Sense.equipmentCheck) && attempt <= RETRIES) return 'retry';
  const name = logicalUnit === undefined ? `X'${unit.cuu}'` : `${logicalUnit}=${unit.cuu}`;
  const report = { unit: name, details: detailsOf(task, error) };
  const mayWait = repeatable && !isSystemTask(task);
  if (mayWait && check & Sense.interventionRequired) {
    const text = MESSAGES.interventionRequired(report);
    if (!console.unattended) {
      console.write(task, text);
      yield* awaitOperator(task, error, unit.condition.awaitReady(task, text.split('\n')[0]));
      return 'restart';
    }
    yield* console.ask(task, text);
    cancelJob(task, Cancel.byOperator(false));
  } else if (mayWait && check & Sense.equipmentCheck) {
    console.write(task, MESSAGES.unrecovered({ ...report, outcome: 'D' }));
    const replies = isDisk(unit) ? ['RETRY', 'CANCEL'] : ['RETRY', 'IGNORE', 'CANCEL'];
    const reply = yield* awaitOperator(task, error, decide(task, name, replies));
    if (reply !== 'CANCEL') return reply === 'RETRY' ? 'restart' : 'ignore';
    cancelJob(task, error);
  } else {
    console.write(task, MESSAGES.unrecovered({ ...report, outcome: 'P' }));
  }
  CCB.unrecoverable.set(request.area.bytes, true);
  // A cancel takes effect here, before the program can handle the error and go on.
  if (task.pendingCancel) yield;
  throw error;
}

/** A service that must not be left half done can deal with a failed I/O, so a cancel reaches it as that, and comes again after it. */
function* awaitOperator<Result>(task: Task, error: IoError, wait: Svc<Result>): Svc<Result> {
  try {
    return yield* wait;
  } catch (cancel) {
    if (!(cancel instanceof Cancel) || task.uninterruptedDepth === 0) throw cancel;
    task.cancel(cancel);
    throw error;
  }
}

/** POWER has its own way with an I/O error, and all other jobs depend on it. */
export function cancelJob({ partition }: Task, cancel: Cancel): void {
  if (partition.phase === 'IPWPOWER') return;
  partition.mainTask?.cancel(new Cancel(cancel.code, cancel.message, cancel.dump));
}

/** The task's own channel program must stay as it is for a retry, so this one has its own area. */
function* readSense(task: Task, { unit, sense }: IoError, excp: Excp): Svc {
  const { getvis } = task.system;
  const area = getvis.obtain(SENSE_DATA_OFFSET + SENSE_BYTES, 'BELOW', 'IERP');
  if (typeof area === 'number') return;
  const address = area.address + SENSE_DATA_OFFSET;
  CCW.write(
    area.bytes,
    { command: SENSE_COMMAND, flags: CcwFlag.suppressLength, count: SENSE_BYTES, address },
    CCB.byteLength,
  );
  // A device keeps its sense bytes for the one whose error they describe.
  sense.copy(unit.device.sense);
  try {
    yield* excp(task, unit, { area, ccwAddress: area.address + CCB.byteLength });
  } finally {
    getvis.release(area.address, area.bytes.length);
  }
}

function detailsOf(task: Task, { unit, request, end, sense, reason }: IoError): string {
  const command = task.storage.read(Math.max(0, end.ccwAddress - CCW.byteLength), 1);
  return [
    `CCSW=${hexBytes(command)}${hexBytes(cswOf(task, end))} CCB=${hex(request.area.address, 6)}`,
    `SNS= ${hexWords(sense.subarray(0, SENSE_BYTES_SHOWN))}`,
    `I/O ERROR ON X'${unit.cuu}': ${reason}`,
  ].join('\n');
}

function* decide(task: Task, unit: string, replies: readonly string[]): Svc<string> {
  const question = MESSAGES.decide({ unit, replies: replies.join(', ').replace(/, (\w+)$/, ' OR $1') });
  for (;;) {
    const reply = (yield* task.system.console.ask(task, question)).trim().toUpperCase();
    if (replies.includes(reply)) return reply;
  }
}
