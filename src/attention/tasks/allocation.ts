// ALLOC, SIZE, NPGR and START: how the static partitions are set up.
import type { Operand } from '../../api/syntax/operands.js';
import { PAGE_BYTES } from '../../machine/storage.js';
import { STATIC_PARTITIONS } from '../../supervisor/partition.js';
import { KILOBYTE, MEGABYTE, STORAGE_MAP } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { kilobytes } from '../format.js';
import { MESSAGES } from '../messages.js';

const SMALLEST_PARTITION = 128 * KILOBYTE;
const SMALLEST_PROGRAM_AREA = 80 * KILOBYTE;
const SMALLEST_GETVIS_AREA = 48 * KILOBYTE;
const PROGRAMMER_UNITS = { least: 10, most: 255 };

/** What ALLOC R has set aside, in bytes by partition id. Nothing is paged here, so only MAP REAL reads it. */
export class RealAllocations {
  readonly bytes = new Map<string, number>();
}

/** 64K or 2M, rounded up to whole pages. */
export function sizeOf(call: Call, text: string): number {
  const match = /^(\d{1,7})([KM])$/.exec(text === '0' ? '0K' : text);
  if (!match) throw call.invalid(text, []);
  return Math.ceil((Number(match[1]) * (match[2] === 'K' ? KILOBYTE : MEGABYTE)) / PAGE_BYTES) * PAGE_BYTES;
}

function settings(call: Call, operands: readonly Operand[] = call.operands): [id: string, value: string][] {
  if (operands.length === 0) throw call.invalid(undefined);
  return operands.map(({ keyword, text }) => {
    if (keyword === undefined) throw call.invalid(text);
    return [call.choice(keyword, STATIC_PARTITIONS), text];
  });
}

function requireRange(operand: string, bytes: number, least: number, most: number): void {
  if (bytes >= least && bytes <= most) return;
  throw new Refusal(MESSAGES.badSize({ operand, least: kilobytes(least), most: kilobytes(most) }));
}

function* allocate(call: Call): Svc {
  const { system, operands } = call;
  const real = operands[0]?.keyword === undefined && operands[0]?.text === 'R';
  const sizes = settings(call, operands.slice(real ? 1 : 0)).map(([id, text]) => {
    const bytes = sizeOf(call, text);
    if (bytes > 0) requireRange(`${id}=${text}`, bytes, real ? 0 : SMALLEST_PARTITION, STORAGE_MAP.private.length);
    else if (!real && system.partitions.get(id)?.mainTask) throw new Refusal(MESSAGES.partitionActive({ id }));
    return { id, bytes };
  });
  for (const { id, bytes } of sizes) {
    if (real) system.component(RealAllocations).bytes.set(id, bytes);
    else if (bytes === 0) system.partitions.delete(id);
    else system.allocate(id, bytes);
  }
}

function* size(call: Call): Svc {
  const sizes = settings(call).map(([id, text]) => {
    const partition = call.partition(id);
    const bytes = sizeOf(call, text);
    requireRange(`${id}=${text}`, bytes, SMALLEST_PROGRAM_AREA, partition.allocationBytes - SMALLEST_GETVIS_AREA);
    return { partition, bytes };
  });
  for (const { partition, bytes } of sizes) partition.resize(partition.allocationBytes, bytes);
}

function* programmerUnits(call: Call): Svc {
  for (const [id, text] of settings(call)) {
    if (!/^\d+$/.test(text)) throw call.invalid(text, []);
    if (Number(text) < PROGRAMMER_UNITS.least || Number(text) > PROGRAMMER_UNITS.most) {
      throw new Refusal(MESSAGES.badSize({ operand: `${id}=${text}`, ...PROGRAMMER_UNITS }));
    }
  }
}

function* start(call: Call): Svc {
  const partition = call.partition(call.words(1)[0] ?? 'BG');
  const { mainTask, id } = partition;
  if (!mainTask) return call.system.startJobControl?.(partition);
  // A start-up procedure may start a partition just before that one reaches its STOP.
  if (mainTask.waitingFor?.kind !== 'stopped' && !call.quiet) throw new Refusal(MESSAGES.partitionActive({ id }));
  partition.started.post();
}

export const ALLOCATION_COMMANDS: readonly Command[] = [
  {
    name: 'ALLOC',
    operands: ['[R,]partition=size[,partition=size]...'],
    help: 'Gives static partitions their storage, such as F4=32M, from their next step on. 0K takes it away.',
    run: allocate,
  },
  {
    name: 'SIZE',
    operands: ['partition=size[,partition=size]...'],
    help: 'Sets the program area of partitions. The rest of a partition is its GETVIS area.',
    run: size,
  },
  {
    name: 'NPGR',
    operands: ['partition=number[,partition=number]...'],
    help: 'Accepted without effect: every partition has 255 programmer logical units.',
    run: programmerUnits,
  },
  {
    name: 'START',
    abbreviations: ['BATCH'],
    operands: ['[partition]'],
    help: 'Starts job control in a partition, or lets one go on that has stopped.',
    run: start,
  },
];
