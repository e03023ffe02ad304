// DOIO and DIAG 210: channel programs that the operator aims at a device.
import { CcwFlag } from '../../machine/channel.js';
import { UnitStatus } from '../../machine/device.js';
import { hex } from '../../machine/digits.js';
import { CkdCommand, LocateOperation } from '../../machine/disk/ckd-commands.js';
import { READ_DEVICE_CHARACTERISTICS } from '../../machine/disk/disk-device.js';
import { FbaCommand } from '../../machine/disk/fba-device.js';
import { extentUnits, FBA_BLOCK_BYTES } from '../../machine/disk/geometry.js';
import { layout, raw, u16, u8 } from '../../machine/layout.js';
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import { ChannelProgram } from '../../supervisor/io/channel-program.js';
import { beginCkd, beginFba } from '../../supervisor/io/disk-programs.js';
import { excp } from '../../supervisor/io/excp.js';
import { isDisk, type Unit } from '../../supervisor/io/units.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { hexAndText, LINE_BYTES, writeBare } from '../format.js';
import { MESSAGES as COMMON } from '../messages.js';
import { askForData } from '../storage/display.js';
import { MESSAGES } from './messages.js';

const LONGEST_RECORD = 0xffff;
const MOST_BYTES_TYPED = 32;
/** The low bits of a command code say which way its data goes. */
const OPERATION_BITS = 0x03;
const WRITE_OPERATION = 0x01;
const LABEL_BYTES = 80;
const LABEL_PLACE = { ckd: ['CYL', '0000000003'], fba: ['BLK', '1'] } as const;

/** The block that DIAGNOSE X'210' fills in. */
const DEVICE_INFORMATION = layout(58, {
  device: u16(0),
  length: u16(2),
  virtualClass: u8(4),
  virtualType: u8(5),
  realClass: u8(8),
  realType: u8(9),
  characteristics: raw(16, 42),
});
const VM_CLASSES = { ckd: 0x04, fba: 0x01 } as const;
const VM_TYPES: Readonly<Record<string, number>> = {
  '2314': 0x40,
  '3330': 0x10,
  '3350': 0x08,
  '3380': 0x20,
  '3390': 0x82,
  '9345': 0x81,
  '3370': 0x02,
  '9336': 0x40,
};

interface Transfer {
  readonly command: number;
  readonly flags?: number;
  /** How many bytes to read, or the bytes to write. */
  readonly data: number | Buffer;
  /** Starts the channel program, if the command needs others before it. */
  readonly begin?: () => ChannelProgram;
}

/** Returns the bytes that were moved. */
function* transfer(
  call: Call,
  unit: Unit,
  { command, data, begin, flags = CcwFlag.suppressLength }: Transfer,
): Svc<Buffer> {
  const { task } = call;
  if (unit.down) throw new Refusal(MESSAGES.down({ cuu: unit.cuu }));
  const count = typeof data === 'number' ? data : data.length;
  const area = requireStorage(task, count, { sva: true });
  try {
    if (typeof data !== 'number') data.copy(area.bytes);
    const program = begin?.() ?? ChannelProgram.begin(task, 1);
    program.add(command, area.address, count, flags);
    const end = yield* excp(task, unit, program);
    if (end.wrote) task.complex.requestCommit();
    if (end.unitStatus & UnitStatus.unitException) call.say(' UNIT EXCEPTION');
    return Buffer.from(area.bytes.subarray(0, count - end.residual));
  } finally {
    freeArea(task, area);
  }
}

function print(call: Call, title: string, bytes: Buffer): void {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += LINE_BYTES) {
    lines.push([hex(at, 8), ...hexAndText(call.system, bytes.subarray(at, at + LINE_BYTES))].join(' '));
  }
  call.say(title);
  writeBare(call.task.partition, lines);
}

const printData = (call: Call, bytes: Buffer): void => print(call, ' DATA WHICH WAS READ / PREPARED', bytes);

/** Reads the record at a place, or writes `data` there. */
function recordAccess(call: Call, unit: Unit, keyword: string, place: string, data?: Buffer): Transfer {
  const { task } = call;
  const wanted = keyword === 'BLK' ? 'fba' : 'ckd';
  if (!isDisk(unit) || unit.device.deviceClass !== wanted) {
    throw new Refusal(MESSAGES.wrongKind({ cuu: unit.cuu, kind: wanted === 'fba' ? 'AN FBA DISK' : 'A CKD DISK' }));
  }
  const { geometry } = unit.device;
  const { type } = geometry;
  const extent = { start: 0, count: extentUnits(geometry) };
  if (type.architecture === 'fba') {
    if (!/^\d{1,10}$/.test(place) || Number(place) >= extent.count) throw call.invalid(place, []);
    const begin = (): ChannelProgram => beginFba(task, { extent, writing: !!data, block: Number(place), blocks: 1 }, 1);
    return { command: data ? FbaCommand.write : FbaCommand.read, data: data ?? FBA_BLOCK_BYTES, begin };
  }
  const digits = /^([0-9A-F]{4})([0-9A-F]{4})([0-9A-F]{2})$/.exec(place);
  const [cylinder, head, record] = digits?.slice(1).map((part) => parseInt(part, 16)) ?? [];
  if (!digits || head >= type.heads || cylinder >= geometry.size || record === 0) throw call.invalid(place, []);
  const whole = keyword === 'CNT';
  const operation = data ? LocateOperation.writeData : whole ? LocateOperation.read : LocateOperation.readData;
  // A read of count, key and data takes the record after the one that was located.
  const access = {
    type,
    extent,
    operation,
    track: cylinder * type.heads + head,
    record: whole ? record - 1 : record,
    records: 1,
  };
  const command = data ? CkdCommand.writeData : whole ? CkdCommand.readCountKeyData : CkdCommand.readData;
  return { command, data: data ?? LONGEST_RECORD, begin: () => beginCkd(task, access, 1) };
}

function* changeRecord(call: Call, record: Buffer): Svc<boolean> {
  for (;;) {
    const reply = yield* call.ask(MESSAGES.askOffset({ last: hex(record.length - 1, 1) }), '');
    if (['', 'END', 'CANCEL'].includes(reply)) return false;
    const offset = /^[0-9A-F]{1,4}$/.test(reply) ? parseInt(reply, 16) : record.length;
    if (offset >= record.length) continue;
    const data = yield* askForData(call, Math.min(MOST_BYTES_TYPED, record.length - offset));
    data?.copy(record, offset);
    return data !== undefined;
  }
}

function* oneCommand(call: Call, unit: Unit, text: string): Svc {
  const digits = /^([0-9A-F]{2})([0-9A-F]{2})([0-9A-F]{4})$/.exec(text);
  const [command, flags, count] = digits?.slice(1).map((part) => parseInt(part, 16)) ?? [];
  if (!digits || count === 0) throw call.invalid(text, []);
  if (flags & ~CcwFlag.suppressLength) throw new Refusal(COMMON.notSupported({ what: "A CCW FLAG OTHER THAN X'20'" }));
  const writes = (command & OPERATION_BITS) === WRITE_OPERATION;
  const typed = writes ? yield* askForData(call, Math.min(count, MOST_BYTES_TYPED)) : undefined;
  if (writes && !typed) return;
  printData(call, yield* transfer(call, unit, { command, flags, data: typed ? Buffer.concat([typed], count) : count }));
}

function* doio(call: Call): Svc {
  const [device, first, ...rest] = call.operands;
  const unit = call.unit(call.word(device));
  const action = call.choice(first?.keyword ?? first?.text, ['VOL1', 'READ', 'WRITE', 'CMD']);
  if (action !== 'CMD' && first.keyword !== undefined) throw call.invalid(first.text || '=', []);
  const [place, surplus] = action === 'READ' || action === 'WRITE' ? rest : [undefined, ...rest];
  if (surplus) throw call.invalid(surplus.keyword ?? surplus.text, []);
  if (action === 'CMD') return yield* oneCommand(call, unit, first.text);
  if (action === 'VOL1') {
    if (!isDisk(unit)) throw new Refusal(MESSAGES.wrongKind({ cuu: unit.cuu, kind: 'A DISK' }));
    const [keyword, label] = LABEL_PLACE[unit.device.geometry.type.architecture];
    const record = yield* transfer(call, unit, recordAccess(call, unit, keyword, label));
    return printData(call, record.subarray(0, LABEL_BYTES));
  }
  const keyword = call.choice(place?.keyword ?? place?.text, ['CYL', 'CNT', 'BLK']);
  if (action === 'WRITE' && keyword === 'CNT') throw new Refusal(COMMON.notSupported({ what: 'DOIO WRITE WITH CNT' }));
  const record = yield* transfer(call, unit, recordAccess(call, unit, keyword, place?.text ?? ''));
  printData(call, record);
  if (action === 'READ' || record.length === 0 || !(yield* changeRecord(call, record))) return;
  yield* transfer(call, unit, recordAccess(call, unit, keyword, place?.text ?? '', record));
}

function* diagnose(call: Call): Svc {
  const [code, cuu] = call.words(2);
  if (code === undefined) throw call.invalid(code);
  if (code !== '210') throw new Refusal(COMMON.notSupported({ what: `DIAG ${code}` }));
  const unit = call.unit(cuu);
  if (!isDisk(unit)) throw new Refusal(MESSAGES.wrongKind({ cuu: unit.cuu, kind: 'A DISK' }));
  const { length } = DEVICE_INFORMATION.characteristics;
  const characteristics = yield* transfer(call, unit, { command: READ_DEVICE_CHARACTERISTICS, data: length });
  const { architecture, name } = unit.device.geometry.type;
  const realClass = VM_CLASSES[architecture];
  const realType = VM_TYPES[name];
  const kinds = { realClass, realType, virtualClass: realClass, virtualType: realType };
  const { byteLength, build } = DEVICE_INFORMATION;
  print(call, '', build({ device: unit.address, length: byteLength, ...kinds, characteristics }));
}

export const DIRECT_IO_COMMANDS: readonly Command[] = [
  {
    name: 'DOIO',
    operands: [
      'cuu,VOL1',
      'cuu,READ,CYL=cccchhhhrr|CNT=cccchhhhrr|BLK=number',
      'cuu,WRITE,CYL=cccchhhhrr|BLK=number',
      'cuu,CMD=ccffllll',
    ],
    help:
      "Shows a disk's label or a record (CNT: with its count and key), changes a record, or runs one CCW. " +
      'All numbers but that of a block are hexadecimal.',
    run: doio,
  },
  {
    name: 'DIAG',
    operands: ['210,cuu'],
    help: "Shows a disk's class, type and device characteristics.",
    run: diagnose,
  },
];
