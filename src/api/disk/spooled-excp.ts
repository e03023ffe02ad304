// A channel program for a spooled reader, printer or punch never reaches a device: each CCW becomes one record.
import { CCW, CcwFlag, TRANSFER_IN_CHANNEL } from '../../machine/channel.js';
import { NO_OPERATION, UnitStatus } from '../../machine/device.js';
import type { Area } from '../../machine/storage.js';
import { CCB } from '../../supervisor/io/channel-program.js';
import { readDataCard, writeRecord } from '../../supervisor/io/records.js';
import type { Svc, Task } from '../../supervisor/task.js';

const OPERATION_BITS = 0x03;
const Operation = { write: 0x01, read: 0x02, control: 0x03 } as const;
const CCW_MICROS = 2;

export function* excpOnRecords(task: Task, logicalUnit: string, { bytes: ccb }: Area): Svc {
  const { storage } = task;
  let next = CCB.firstCcw.get(ccb);
  let residual = 0;
  let endOfFile = false;
  for (let chained = true; chained && !endOfFile;) {
    if (task.spend(CCW_MICROS)) yield;
    const { command, flags, count, address } = CCW.read(storage.read(next, CCW.byteLength));
    next = command === TRANSFER_IN_CHANNEL ? address : next + CCW.byteLength;
    if (command === TRANSFER_IN_CHANNEL) continue;
    const operation = command & OPERATION_BITS;
    if (operation === 0 || flags & CcwFlag.chainData) {
      throw new RangeError('a spooled device takes no sense command or data chaining');
    }
    chained = (flags & CcwFlag.chainCommand) !== 0;
    residual = 0;
    if (operation === Operation.read) {
      const card = yield* readDataCard(task, logicalUnit);
      const length = Math.min(count, card?.length ?? 0);
      if (card) storage.write(address, card, 0, length);
      residual = count - length;
      endOfFile = !card;
    } else if (command !== NO_OPERATION) {
      yield* writeRecord(task, logicalUnit, command, storage.read(address, operation === Operation.write ? count : 0));
    }
  }
  const unitStatus = UnitStatus.channelEnd | UnitStatus.deviceEnd | (endOfFile ? UnitStatus.unitException : 0);
  CCB.write(ccb, { residual, traffic: true, endOfFile, unitStatus, channelStatus: 0, pastLastCcw: next });
}
