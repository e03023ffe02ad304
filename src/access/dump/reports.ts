// What the control blocks in a dump say. A dump may be damaged, so no pointer or length in it is trusted.
import { formatDate, formatTime } from '../../machine/calendar.js';
import { NAMES } from '../../machine/codepage.js';
import { hex } from '../../machine/digits.js';
import type { Range } from '../../machine/storage.js';
import {
  COMREG,
  LOW_CORE,
  OPEN_FILE,
  PCB,
  SLOT_BYTES,
  SUPERVISOR_MAP,
  TCB,
  TIB,
} from '../../supervisor/control-blocks.js';
import { lockNameText } from '../../supervisor/locks/dtl.js';
import { LOCKTAB_ENTRY, OWNER_ELEMENT } from '../../supervisor/locks/lock-table.js';
import { NO_JOB } from '../../supervisor/partition.js';
import { registerOffset, SAVE_AREA } from '../../supervisor/task.js';
import { TraceBuffer } from '../../supervisor/trace/buffer.js';
import { entryLines, registerLines } from '../../supervisor/trace/entry.js';
import type { StoredDump } from './dump.js';
import type { DumpReport } from './interface.js';
import { MESSAGES } from './messages.js';
import { areasNamedIn, OUR_MARK, SYMPTOMS, symptomsOf, timeOfClock } from './records.js';

const LONGEST_BLOCK_PRINTED = 0x200;
const LOCKOPT_MASK = 0x0f;

interface Block<Values> {
  readonly byteLength: number;
  read(bytes: Buffer): Values;
}

interface DumpedTask {
  readonly id: number;
  /** Such as BG TASK 0021 JOB PAYROLL. */
  readonly title: string;
  readonly lines: readonly string[];
}

const blockAt = <Values>(dump: StoredDump, block: Block<Values>, address: number): Values =>
  block.read(dump.read(address, block.byteLength));
const indented = (lines: readonly string[]): string[] =>
  (lines.length > 0 ? lines : ['NONE']).map((line) => `  ${line}`);

function chainOf<Values extends { next: number }>(dump: StoredDump, block: Block<Values>, first: number): Values[] {
  const chain = new Map<number, Values>();
  for (let address = first; address !== 0 && dump.has(address) && !chain.has(address);) {
    const values = blockAt(dump, block, address);
    chain.set(address, values);
    address = values.next;
  }
  return [...chain.values()];
}

function symptoms(dump: StoredDump): string[] {
  const lines = dump.headings.flatMap((record) => {
    const { kind, model, serial, clock, notes, noteBytes } = SYMPTOMS.read(record);
    const time = timeOfClock(clock);
    const remarks = NAMES.decode(notes.subarray(0, noteBytes)).split('\n').filter(Boolean);
    return [
      `DUMP TYPE ${kind}  TAKEN ${formatDate(time)} ${formatTime(time)}  CPU MODEL ${model} SERIAL ${serial}`,
      ...indented([...[...symptomsOf(record)].map(([key, value]) => `${key}=${value}`), ...remarks]),
    ];
  });
  return dump.fault ? [...lines, dump.fault] : lines;
}

function saveAreaLines(dump: StoredDump, address: number): string[] {
  const { pswStatus, pswAddress, registers } = blockAt(dump, SAVE_AREA, address);
  const zero = registerOffset(0) - SAVE_AREA.registers.offset;
  const inOrder = Buffer.concat([registers.subarray(zero), registers.subarray(0, zero)]);
  return [
    `PSW     ${hex(pswStatus, 8)} ${hex(pswAddress, 8)}  SAVE AREA ${hex(address, 8)}`,
    ...registerLines(inOrder),
  ];
}

function tasksOf(dump: StoredDump): DumpedTask[] {
  const { address, length } = SUPERVISOR_MAP.tasks;
  const tasks: DumpedTask[] = [];
  for (let slot = address; slot < address + length; slot += SLOT_BYTES) {
    const tib = blockAt(dump, TIB, slot);
    if (tib.eyecatcher !== 'TIB') continue;
    const tcb = blockAt(dump, TCB, tib.tcb);
    const pcb = blockAt(dump, PCB, tib.pcb);
    const { jobName } = blockAt(dump, COMREG, pcb.comreg);
    const main = pcb.mainTib === slot;
    const system = pcb.id === 'AR';
    const job = system || jobName === NO_JOB ? '' : ` JOB ${jobName}`;
    const name = system ? ` ${tcb.name}` : !main ? ` SUBTASK ${tcb.name}` : pcb.phase && ` PHASE ${pcb.phase}`;
    const title = `${pcb.id} TASK ${hex(tib.taskId, 4)}${job}${name}`;
    const own = pcb.id === dump.symptoms.get('PARTITION') && dump.has(tcb.saveArea);
    const state = `${title.padEnd(44)} ${hex(tib.status, 2)} ${tcb.state}`;
    tasks.push({ id: tib.taskId, title, lines: [state, ...(own ? indented(saveAreaLines(dump, tcb.saveArea)) : [])] });
  }
  return tasks;
}

function lockLines(dump: StoredDump, titleOf: (taskId: number) => string): string[] {
  const { lockTable } = blockAt(dump, LOW_CORE, 0);
  if (lockTable !== 0 && !dump.has(lockTable)) {
    return [MESSAGES.notInDump({ what: 'THE LOCK TABLE, WHICH IS IN THE SVA' })];
  }
  return chainOf(dump, LOCKTAB_ENTRY, lockTable).flatMap(({ name, options, external, firstOwner }) => [
    `${lockNameText(name)}  LOCKOPT=${options & LOCKOPT_MASK} SCOPE=${external ? 'EXT' : 'INT'}`,
    ...chainOf(dump, OWNER_ELEMENT, firstOwner).map(
      ({ taskId, exclusiveCount }) => `  HELD ${exclusiveCount > 0 ? 'EXCLUSIVELY' : 'SHARED'} BY ${titleOf(taskId)}`,
    ),
  ]);
}

function fileLines(dump: StoredDump, titleOf: (taskId: number) => string): string[] {
  const { address, length } = SUPERVISOR_MAP.openFiles;
  const lines: string[] = [];
  for (let at = address; at < address + length; at += OPEN_FILE.byteLength) {
    const { taskId, filename, cluster, output, shareOption, catalogVolume } = blockAt(dump, OPEN_FILE, at);
    if (taskId === 0) break;
    const how = `SHAREOPTIONS(${shareOption}) CATALOG ON ${catalogVolume}`;
    lines.push(
      `${filename.padEnd(8)} ${cluster}  ${how}`,
      `  OPEN FOR ${output ? 'OUTPUT' : 'INPUT'} BY ${titleOf(taskId)}`,
    );
  }
  return lines;
}

function analysis(dump: StoredDump): string[] {
  const tasks = SYMPTOMS.mark.get(dump.headings[0]) === OUR_MARK ? tasksOf(dump) : [];
  if (tasks.length === 0) return [MESSAGES.notInDump({ what: "THE SUPERVISOR'S TASK TABLE" })];
  const titleOf = (taskId: number): string => tasks.find(({ id }) => id === taskId)?.title ?? `TASK ${hex(taskId, 4)}`;
  const sections = {
    TASKS: tasks.flatMap(({ lines }) => lines),
    LOCKS: lockLines(dump, titleOf),
    'OPEN VSAM FILES': fileLines(dump, titleOf),
  };
  return Object.entries(sections).flatMap(([heading, lines]) => [heading, ...indented(lines)]);
}

function blocks(dump: StoredDump): string[] {
  return dump.records.flatMap(areasNamedIn).flatMap(({ name, address, length }) => {
    const heading = `LBD ${name.padEnd(16)} ADDRESS ${hex(address, 8)} LENGTH ${hex(length, 8)}`;
    if (length === 0 || length > LONGEST_BLOCK_PRINTED) return heading;
    return [heading, ...indented([...dump.storageLines(address, address + length - 1)])];
  });
}

function bufferLines(dump: StoredDump, { address, length }: Range, name: string): string[] {
  const buffer = TraceBuffer.at(dump.read(address, length));
  if (!buffer) return [MESSAGES.notInDump({ what: `THE ${name}` })];
  return [name, ...buffer.entries.flatMap((entry) => entryLines(entry, dump.codepage))];
}

export const REPORTS: Readonly<Record<DumpReport, (dump: StoredDump) => string[]>> = {
  symptoms,
  analysis,
  blocks,
  trace: (dump) => bufferLines(dump, SUPERVISOR_MAP.sdaidBuffer, 'SDAID BUFFER'),
  console: (dump) => bufferLines(dump, SUPERVISOR_MAP.consoleBuffer, 'CONSOLE BUFFER'),
};
