// Turns what the hooks announce into trace events, which SDAID, DEBUG and FLT choose from and write as entries.
import { CCW, CcwFlag, TRANSFER_IN_CHANNEL } from '../../machine/channel.js';
import { hex, hexWords } from '../../machine/digits.js';
import type { Hook } from '../../machine/hook.js';
import { STORAGE_END } from '../../machine/storage.js';
import { CancelCode } from '../cancel.js';
import type { GetvisEvent, IoEvent } from '../hooks.js';
import { CCB } from '../io/channel-program.js';
import { ccwChain, cswOf, isRead, isSense, type StoredCcw } from '../io/channel-status.js';
import type { Unit } from '../io/units.js';
import { lockNameText } from '../locks/dtl.js';
import type { LockEvent } from '../locks/lock-manager.js';
import type { System } from '../system.js';
import type { Task } from '../task.js';
import { item, Tag, textItem, timeItem } from './entry.js';
import { CalledPhase, SVC, TraceHooks } from './hooks.js';

export type EventKind = 'SSCH' | 'IO' | 'SVC' | 'GETVIS' | 'LOCK' | 'PGMLOAD' | 'CANCEL' | 'PGMCHECK' | 'DISP';

export interface TraceEvent {
  readonly kind: EventKind;
  readonly task: Task;
  readonly heading: string;
  readonly notes?: readonly string[];
  readonly unit?: Unit;
  /** Of an SVC. */
  readonly number?: number;
  /** Of a phase or a lock. */
  readonly name?: string;
  readonly io?: IoEvent;
  readonly getvis?: GetvisEvent;
}

/** What an entry holds beside its heading. */
export interface EntryContent {
  readonly time?: boolean;
  readonly registers?: boolean;
  readonly ccb?: boolean;
  /** Present to have the CCWs, each with up to so many bytes of its data. */
  readonly ccwDataBytes?: number;
  readonly mostCcws?: number;
}

const MOST_CCWS = 100;
const REGISTERS = 16;

export function phaseOf(task: Task): string {
  return (
    task.component(CalledPhase).name ?? task.partition.phase ?? (task.partition.id === 'AR' ? task.name : '$JOBCTL')
  );
}

/** Those of the save area, with the operands of the event's macro where that passes them. */
function registersAt({ task, io, getvis }: TraceEvent): Buffer {
  const operands: Partial<Record<number, number>> = getvis
    ? { 0: getvis.length, 1: getvis.address, 15: getvis.code }
    : { 1: io?.ccbAddress };
  const bytes = Buffer.alloc(4 * REGISTERS);
  for (let number = 0; number < REGISTERS; number++) {
    bytes.writeUInt32BE((operands[number] ?? task.register(number)) >>> 0, 4 * number);
  }
  return bytes;
}

const whose = (task: Task): string =>
  `${task.partition.id} TASK=${hex(task.id, 4)} JOB=${task.partition.jobName} PHASE=${phaseOf(task)}`;

function svcEvent(task: Task, service: keyof typeof SVC, detail = ''): TraceEvent {
  const number = SVC[service];
  return { kind: 'SVC', task, number, heading: `SVC ${hex(number, 2)} ${whose(task)} ${service} ${detail}`.trimEnd() };
}

function ioEvent(kind: 'SSCH' | 'IO', io: IoEvent): TraceEvent {
  const { task, unit, end } = io;
  const place = `${task.partition.id} UNIT=${hex(unit.address, 4)}`;
  const heading = kind === 'SSCH' ? `SSCH-1 0 ${place}` : `I/O 00 ${place} CSW =${hexWords(cswOf(task, end))}`;
  return { kind, task, unit, io, heading };
}

function getvisEvent(getvis: GetvisEvent): TraceEvent {
  const { task, macro, area, subpool, address, length, code } = getvis;
  const what = `AREA=${area} SUBPOOL=${subpool} ADDR=${hex(address, 8)} LENGTH=${hex(length >>> 0, 8)}`;
  return { kind: 'GETVIS', task, getvis, heading: `${macro} ${whose(task)} ${what} RC=${hex(code, 2)}` };
}

function lockEvent({ request, outcome, code, blockers }: LockEvent): TraceEvent {
  const { task, control, lockopt, external } = request;
  const name = lockNameText(request.name);
  const mode = `CONTROL=${control} LOCKOPT=${lockopt} SCOPE=${external ? 'EXT' : 'INT'}`;
  const notes = [`${mode} ${outcome.toUpperCase()}`, ...blockers.map((blocker) => `HELD BY ${whose(blocker)}`)];
  const heading = `${outcome === 'released' ? 'UNLOCK' : 'LOCK'} ${whose(task)} NAME=${name} RC=${hex(code, 2)}`;
  return { kind: 'LOCK', task, name, heading, notes };
}

function loadEvent(task: Task, name: string): TraceEvent {
  const entry = task.instructionAddress;
  return { kind: 'PGMLOAD', task, name, heading: `PGMLOAD ${whose(task)} NAME=${name} ENTRY=${hex(entry, 8)}` };
}

/** Listens to the hooks that these kinds need, and to no others. Returns the function that stops it. */
export function watch(system: System, kinds: ReadonlySet<EventKind>, take: (event: TraceEvent) => void): () => void {
  const { hooks } = system.complex;
  const { service, canceled } = system.component(TraceHooks);
  const stops = [hooks.powerOff.listen((stopped) => stopped === system && stop())];
  const stop = (): void => stops.forEach((each) => each());
  function on<Event>(kind: EventKind, hook: Hook<Event>, convert: (event: Event) => TraceEvent | false): void {
    if (!kinds.has(kind)) return;
    stops.push(
      hook.listen((announced) => {
        const event = convert(announced);
        if (event && event.task.system === system) take(event);
      }),
    );
  }
  on('SVC', hooks.ioStarted, ({ task, unit, ccbAddress }) =>
    svcEvent(task, 'EXCP', `UNIT=${hex(unit.address, 4)} CCB=${hex(ccbAddress, 8)}`),
  );
  on('SVC', hooks.getvis, ({ task, macro, length }) => svcEvent(task, macro, `LENGTH=${hex(length >>> 0, 8)}`));
  on(
    'SVC',
    hooks.lock,
    ({ request, outcome }) =>
      outcome !== 'waiting' && svcEvent(request.task, 'LOCK', `${outcome.toUpperCase()} ${lockNameText(request.name)}`),
  );
  on('SVC', hooks.stepStarted, ({ task, phase }) => svcEvent(task, 'LOAD', phase));
  on('SVC', hooks.stepEnded, ({ task, phase, cancel }) => !cancel && svcEvent(task, 'EOJ', phase));
  on('SVC', service, (event) => svcEvent(event.task, event.service, event.name));
  on('SSCH', hooks.ioStarted, (io) => ioEvent('SSCH', io));
  on('IO', hooks.ioEnded, (io) => ioEvent('IO', io));
  on('GETVIS', hooks.getvis, getvisEvent);
  on('LOCK', hooks.lock, lockEvent);
  on('PGMLOAD', hooks.stepStarted, ({ task, phase }) => loadEvent(task, phase));
  on('PGMLOAD', service, (event) => event.service === 'CDLOAD' && loadEvent(event.task, event.name ?? ''));
  on('DISP', hooks.dispatch, (task) => ({ kind: 'DISP', task, heading: `DISP ${whose(task)}` }));
  for (const kind of ['PGMCHECK', 'CANCEL'] as const) {
    on(kind, canceled, ({ task, cancel: { code, message } }) => {
      const heading = `${kind} ${whose(task)} CODE=${hex(code, 2)}`;
      const notes = message.split('\n').filter(Boolean);
      return (kind === 'CANCEL' || code === CancelCode.programCheck) && { kind, task, heading, notes };
    });
  }
  return stop;
}

export function entryOf(event: TraceEvent, content: EntryContent): Buffer {
  const { kind, task, heading, notes = [], io } = event;
  const { time, registers, ccb, ccwDataBytes, mostCcws = MOST_CCWS } = content;
  const items = [heading, ...notes].map(textItem);
  if (time) items.push(timeItem(task.clock.timeOfDay));
  if (io && ccb) items.push(item(Tag.ccb, ccbAt(kind, io), io.ccbAddress));
  if (io && ccwDataBytes !== undefined) items.push(...ccwItems(io, kind === 'IO', ccwDataBytes, mostCcws));
  if (registers) items.push(item(Tag.registers, registersAt(event)));
  return Buffer.concat(items);
}

/** A channel program has its effect as it starts, but its status reaches the CCB only with the interrupt. */
function ccbAt(kind: EventKind, { task, ccbAddress }: IoEvent): Buffer {
  const bytes = task.storage.read(ccbAddress, CCB.byteLength);
  if (kind === 'SSCH') {
    CCB.write(bytes, { residual: 0, endOfFile: false, unitStatus: 0, channelStatus: 0, pastLastCcw: 0 });
  }
  return bytes;
}

/** At the start, the chain with what it is to write. At the end, the part that ran with what it moved. */
function ccwItems(
  { task: { storage }, ccwAddress, end }: IoEvent,
  ended: boolean,
  dataBytes: number,
  most: number,
): Buffer[] {
  const chain = ccwChain(storage, ccwAddress);
  const last = chain.find(({ place }) => place === end.ccwAddress - CCW.byteLength);
  const ran = ended && last ? chain.slice(0, chain.indexOf(last) + 1) : chain;
  const shown = ended ? ran.slice(-most) : ran.slice(0, most);
  const moved = (ccw: StoredCcw): number => {
    if (ccw.command === TRANSFER_IN_CHANNEL || ccw.flags & CcwFlag.skip || ccw.address === 0) return 0;
    if (!ended) return isRead(ccw.operation) || isSense(ccw.operation) ? 0 : ccw.count;
    return ccw.count - (ccw === last ? end.residual : 0);
  };
  const items = shown.flatMap((ccw) => {
    const length = Math.min(moved(ccw), dataBytes, STORAGE_END - ccw.address);
    const idle = ended && moved(ccw) <= 0 && ccw.command !== TRANSFER_IN_CHANNEL;
    const own = item(idle ? Tag.idleCcw : Tag.ccw, storage.read(ccw.place, CCW.byteLength), ccw.place);
    return length > 0 ? [own, item(Tag.data, storage.read(ccw.address, length), ccw.address)] : [own];
  });
  if (shown.length < ran.length) {
    items.push(textItem(`${ran.length - shown.length} ${ended ? 'EARLIER' : 'MORE'} CCWS ARE NOT SHOWN`));
  }
  return items;
}
