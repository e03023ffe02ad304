// Turns the storage of a running system into dump records.
import {
  type DumpKind,
  endRecord,
  lbdRecords,
  type NamedArea,
  pageRecord,
  symptomRecord,
} from '../../access/dump/records.js';
import { formatTime } from '../../machine/calendar.js';
import { hex } from '../../machine/digits.js';
import { PAGE_BYTES, type Range } from '../../machine/storage.js';
import {
  COMREG,
  LOW_CORE,
  OPEN_FILE,
  partitionBlocks,
  PCB,
  storageKey,
  SUPERVISOR_MAP,
  taskBlocks,
  TCB,
  TIB,
} from '../../supervisor/control-blocks.js';
import { NO_JOB, type Partition, partitionDigit, STATIC_PARTITIONS } from '../../supervisor/partition.js';
import { STORAGE_MAP, type System } from '../../supervisor/system.js';
import { SAVE_AREA, type Svc, type Task } from '../../supervisor/task.js';
import { TraceBuffer } from '../../supervisor/trace/buffer.js';
import { textItem } from '../../supervisor/trace/entry.js';
import { openAcbs } from '../../vsam/hooks.js';
import { isPrivate } from '../format.js';
import { Hardcopy } from '../hardcopy/hardcopy.js';
import { privateRange } from '../storage/spaces.js';
import { storeControlBlocks } from '../tasks/control-blocks.js';
import { stateOf } from '../tasks/task-state.js';

const CONSOLE_LINES = 200;
const ZEROS = Buffer.alloc(PAGE_BYTES);
/** The lock table, and the save areas of subtasks. */
const SYSTEM_SUBPOOLS = ['ILCKSP', 'ITASKS'];

export interface DumpScope {
  readonly contents: string;
  /** The attention routine's partition stands for the shared areas alone. */
  readonly space: Partition;
  readonly areas: readonly NamedArea[];
}

export const SUPERVISOR: NamedArea = { name: 'SUPERVISOR', ...STORAGE_MAP.supervisor };
export const SVA_24: NamedArea = { name: 'SVA-24', ...STORAGE_MAP.sva24 };
export const SVA_31: NamedArea = { name: 'SVA-31', ...STORAGE_MAP.sva31 };

/** A partition, with as much of the shared areas as the analysis of tasks, locks and files needs. */
export function partitionScope(space: Partition): DumpScope {
  const { lowCore, partitions, tasks, openFiles } = SUPERVISOR_MAP;
  const pools = space.system.getvis.subpoolPages;
  const shared = [
    ...Object.entries({ 'LOW CORE': lowCore, PCBS: partitions, TIBS: tasks, 'OPEN FILES': openFiles }),
    ...SYSTEM_SUBPOOLS.flatMap((name) => (pools.get(name) ?? []).map((range): [string, Range] => [name, range])),
  ];
  const areas = [{ name: space.id, ...privateRange(space) }, ...shared.map(([name, range]) => ({ name, ...range }))];
  return { contents: `${space.id}-PARTITION`, space, areas };
}

/** Brings the supervisor's tables up to date, with those that only a dump needs. `failing` is being canceled. */
export function storeDumpTables(system: System, failing?: Task): void {
  const { storage, tasks, locks } = system;
  storeControlBlocks(system);
  for (const task of tasks.values()) {
    const { kind, what } = task.waitingFor ?? {};
    const suspended = task.suspended || task.partition.suspended ? 'SUSPENDED, ' : '';
    const state = `${suspended}${stateOf(task).text}${what && kind !== 'gate' && kind !== 'work' ? `: ${what}` : ''}`;
    TCB.state.set(storage.view(taskBlocks(task).tcb, TCB.byteLength), task === failing ? 'BEING CANCELED' : state);
  }
  LOW_CORE.lockTable.set(storage.view(0, LOW_CORE.byteLength), locks.table.resources[0]?.area.address ?? 0);
  const { address, length } = SUPERVISOR_MAP.openFiles;
  const entries = openAcbs(system).map((open) => OPEN_FILE.build({ ...open, taskId: open.task.id }));
  storage.write(address, Buffer.concat(entries).subarray(0, length));
}

/** Gives the function that puts the console's last lines into their buffer. Call it after `storeDumpTables`. */
export function* fetchConsoleLines(task: Task): Svc<() => void> {
  const { system } = task;
  const lines: string[] = [];
  yield* system
    .component(Hardcopy)
    .readBack(task, ({ timeOfDay, text }) => lines.push(`${formatTime(timeOfDay)} ${text}`) < CONSOLE_LINES);
  return () => {
    const { address, length } = SUPERVISOR_MAP.consoleBuffer;
    const buffer = TraceBuffer.format(system.storage.map(address, length).bytes);
    for (const line of lines.toReversed()) buffer.add(textItem(line));
  };
}

function blocksOf(space: Partition): NamedArea[] {
  const { pcb, comreg } = partitionBlocks(space);
  return [
    { name: 'COMREG', address: comreg, length: COMREG.byteLength },
    { name: 'PCB', address: pcb, length: PCB.byteLength },
    ...space.tasks.flatMap((task) => [
      { name: `TIB ${hex(task.id, 4)}`, address: taskBlocks(task).tib, length: TIB.byteLength },
      { name: `TCB ${hex(task.id, 4)}`, address: taskBlocks(task).tcb, length: TCB.byteLength },
      { name: `SAVE AREA ${hex(task.id, 4)}`, address: task.saveArea.address, length: SAVE_AREA.byteLength },
    ]),
  ];
}

/** Each page is read when its record is asked for, so a dump that is written slowly shows a system that moves on. */
export function* dumpRecords(kind: DumpKind, { contents, space, areas }: DumpScope, notes = ''): Generator<Buffer> {
  const { system, storage, id, jobName, phase } = space;
  const own = space !== system.attention;
  const symptoms = {
    SYSTEM: system.name,
    DUMPED_DATA_FROM_SPACE_ID: !own ? 'S' : STATIC_PARTITIONS.includes(id) ? partitionDigit(id) : id,
    DUMPED_DATA: contents,
    ...(own && { JOB_NAME: jobName === NO_JOB ? undefined : jobName, PARTITION: id, PHASE: phase }),
  };
  const pages = new Set<number>();
  for (const { address, bytes } of areas.flatMap((area) => storage.backedAreas(area))) {
    for (let page = address - (address % PAGE_BYTES); page < address + bytes.length; page += PAGE_BYTES) {
      pages.add(page);
    }
  }
  const blocks = own ? blocksOf(space).filter(({ address }) => pages.has(address - (address % PAGE_BYTES))) : [];
  yield symptomRecord({ kind, cpuId: system.cpuId, timeOfDay: system.complex.clock.timeOfDay, symptoms, notes });
  for (const page of [...pages].sort((a, b) => a - b)) {
    const data = storage.read(page, PAGE_BYTES);
    if (!data.equals(ZEROS)) yield pageRecord(page, isPrivate(page) ? storageKey(space) : 0, data);
  }
  yield* lbdRecords([...areas, ...blocks]);
  yield endRecord();
}
