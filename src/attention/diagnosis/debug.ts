// DEBUG: a trace of the supervisor's events into three areas of the SVA, and a stop on a storage comparison.
import { hex } from '../../machine/digits.js';
import type { Area } from '../../machine/storage.js';
import { LOW_CORE, partitionBlocks } from '../../supervisor/control-blocks.js';
import { freeArea, requireStorage } from '../../supervisor/getvis.js';
import type { Partition } from '../../supervisor/partition.js';
import { KILOBYTE, type System } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { TraceBuffer } from '../../supervisor/trace/buffer.js';
import { entryLines, headingOf } from '../../supervisor/trace/entry.js';
import { entryOf, type EventKind, type TraceEvent, watch } from '../../supervisor/trace/events.js';
import { WaitState } from '../../supervisor/trace/wait-state.js';
import { type Call, Refusal } from '../command.js';
import { MESSAGES as COMMON } from '../messages.js';
import { existingPart, hexNumber, spaceNamed } from '../storage/spaces.js';
import { MESSAGES } from './messages.js';
import { printOn } from './printer.js';

const AREAS = 3;
const KILOBYTES = { least: 4, usual: 16, most: 4096 };
/** Little enough for an area to hold many entries. */
const IO_DATA = { ccb: true, ccwDataBytes: 16, mostCcws: 3 };

/** DEBUG's names for the events, and how their entries start. */
const EVENTS: Readonly<Record<string, { kind: EventKind; heading: string }>> = {
  PCK: { kind: 'PGMCHECK', heading: 'PGMCHECK' },
  INT: { kind: 'IO', heading: 'I/O' },
  SIO: { kind: 'SSCH', heading: 'SSCH' },
  DISP: { kind: 'DISP', heading: 'DISP' },
  SVC: { kind: 'SVC', heading: 'SVC' },
  TERM: { kind: 'CANCEL', heading: 'CANCEL' },
};
/** REGS and DATA add to the entries. With SWCH a cancel closes the area, so that what led to it is not overwritten. */
const OPTIONS = [...Object.keys(EVENTS), 'REGS', 'DATA', 'SWCH'];
const NOT_EMULATED = ['TEST', 'TASK', 'EXT', 'USER', 'TDTR'];
const COMPARISONS = { EQ: [0], NE: [-1, 1], LO: [-1], HI: [1] };

interface Stop {
  readonly text: string;
  readonly holds: () => boolean;
}

class DebugTrace {
  state: 'ON' | 'OFF' | 'SUSPENDED' = 'OFF';
  options = new Set(OPTIONS);
  areas: Area[] = [];
  current = 0;
  only: Partition | undefined;
  stop: Stop | undefined;
  private buffer: TraceBuffer | undefined;
  private stopWatching: (() => void) | undefined;

  constructor(private readonly system: System) {}

  /** Call after any change. A stop is tested at every event, traced or not. */
  apply(): void {
    this.stopWatching?.();
    const kinds = new Set(Object.values(EVENTS).map(({ kind }) => kind));
    this.stopWatching = this.state === 'ON' ? watch(this.system, kinds, (event) => this.take(event)) : undefined;
  }

  switchTo(index: number): void {
    this.current = index % AREAS;
    this.buffer = TraceBuffer.format(this.areas[this.current].bytes);
  }

  private take(event: TraceEvent): void {
    const { options, stop, system } = this;
    const { task, kind } = event;
    if (kind === 'DISP') {
      LOW_CORE.currentPcb.set(system.storage.view(0, LOW_CORE.byteLength), partitionBlocks(task.partition).pcb);
    }
    const ours = (this.only ?? task.partition) === task.partition;
    if (ours && [...options].some((option) => EVENTS[option]?.kind === kind)) {
      const data = options.has('DATA') && IO_DATA;
      this.buffer?.add(entryOf(event, { time: true, registers: options.has('REGS'), ...data }));
    }
    if (ours && kind === 'CANCEL' && options.has('SWCH')) this.switchTo(this.current + 1);
    if (!stop?.holds()) return;
    this.stop = undefined;
    system.component(WaitState).halt(`DEBUG ${stop.text}\nAT ${event.heading}`);
  }
}

function switchOn(call: Call, trace: DebugTrace, only: Partition | undefined, size: string | undefined): void {
  const kilobytes = size === undefined ? undefined : /^\d+K$/.test(size) ? parseInt(size) : 0;
  if (kilobytes !== undefined && (kilobytes < KILOBYTES.least || kilobytes > KILOBYTES.most)) {
    throw call.invalid(size, []);
  }
  const present = trace.areas.length > 0 ? trace.areas[0].bytes.length / KILOBYTE : undefined;
  if (present === undefined) {
    const bytes = (kilobytes ?? KILOBYTES.usual) * KILOBYTE;
    const whole = requireStorage(call.task, AREAS * bytes, { sva: true, subpool: 'IDEBUG' });
    trace.areas = Array.from({ length: AREAS }, (_, index) => ({
      address: whole.address + index * bytes,
      bytes: whole.bytes.subarray(index * bytes, (index + 1) * bytes),
    }));
    trace.switchTo(0);
  } else if ((kilobytes ?? present) !== present) throw new Refusal(MESSAGES.sizeIsFixed({ size: present }));
  else if (trace.state === 'OFF') trace.switchTo(trace.current + 1);
  trace.state = 'ON';
  trace.only = only;
}

function optionNamed(call: Call, word: string, choices: readonly string[]): string {
  if (NOT_EMULATED.includes(word)) throw new Refusal(COMMON.notSupported({ what: `THE DEBUG EVENT ${word}` }));
  return call.choice(word, choices);
}

/** Names without NO replace the events that are traced. */
function chooseOptions(call: Call, trace: DebugTrace, words: readonly string[]): void {
  const replaces = words.some((word) => word in EVENTS || word === 'NONE');
  const options = new Set([...trace.options].filter((option) => !replaces || !(option in EVENTS)));
  for (const word of words.filter((each) => each !== 'NONE')) {
    if (word === 'ALL') for (const option of OPTIONS) options.add(option);
    else if (word.startsWith('NO')) options.delete(optionNamed(call, word.slice(2), OPTIONS));
    else options.add(optionNamed(call, word, OPTIONS));
  }
  trace.options = options;
}

function stopOf(call: Call, words: readonly string[]): Stop {
  const [id, place, comparison, value = ''] = words.length === 3 ? [undefined, ...words] : words;
  const [, relative, address, length] = /^(\+?)([0-9A-F]+)\.([0-9A-F]+)$/.exec(place ?? '') ?? [];
  if (address === undefined || words.length > 4) throw call.invalid(words[4] ?? place, []);
  const space = spaceNamed(call, id);
  const wanted = {
    address: hexNumber(call, address) + (relative ? space.startAddress : 0),
    length: hexNumber(call, length),
  };
  const range = existingPart(space, wanted);
  const outcomes = COMPARISONS[call.choice(comparison, ['EQ', 'NE', 'LO', 'HI'])];
  const text = /^'(.+)'$/.exec(value)?.[1];
  const bytes = text
    ? call.system.complex.codepage.encode(text)
    : Buffer.from(/^([0-9A-F]{2})+$/.test(value) ? value : '', 'hex');
  if (bytes.length === 0 || bytes.length !== range.length) throw call.invalid(value, []);
  return {
    text: `STOP,${words.join()}`,
    holds: () => outcomes.includes(space.storage.read(range.address, range.length).compare(bytes)),
  };
}

function* show(call: Call, trace: DebugTrace, step: number, words: readonly string[]): Svc {
  const printer = words.find((word) => word.startsWith('CUU='));
  const unit = printer === undefined ? undefined : call.unit(printer.slice('CUU='.length));
  const chosen = words.filter((word) => word !== printer && word !== 'ALL');
  const headings = chosen.map((word) => EVENTS[optionNamed(call, word, Object.keys(EVENTS))].heading);
  const index = (trace.current + step) % AREAS;
  const { address, bytes } = trace.areas[index];
  const entries = (TraceBuffer.at(bytes)?.entries ?? []).filter(
    (entry) => headings.length === 0 || headings.some((heading) => headingOf(entry).startsWith(heading)),
  );
  if (entries.length === 0) return call.say(MESSAGES.empty());
  const title = `DEBUG AREA ${index + 1} AT ${hex(address, 8)}, OLDEST ENTRY FIRST`;
  const lines = [title, ...entries.flatMap((entry) => entryLines(entry, call.system.complex.codepage))];
  if (unit) yield* printOn(call, unit, lines);
  else for (const line of lines) call.say(line);
}

function end({ task }: Call, trace: DebugTrace): void {
  for (const area of trace.areas.splice(0)) freeArea(task, area);
  trace.state = 'OFF';
  trace.stop = trace.only = undefined;
}

function describe({ state, only, options, stop }: DebugTrace): string[] {
  const traced = OPTIONS.filter((option) => option !== 'SWCH' && options.has(option));
  const switching = options.has('SWCH') ? '' : ',NOSWCH';
  return [
    `DEBUG ${state}${only ? ` FOR ${only.id}` : ''}`,
    `TRACE=${traced.join() || 'NONE'}${switching}`,
    ...(stop ? [stop.text] : []),
  ];
}

export function* debug(call: Call): Svc {
  const trace = call.system.component(DebugTrace);
  if (call.field === '') return call.say(...describe(trace));
  const [first, ...rest] = call.field.replace(/^([A-Z]+)=/, '$1,').match(/'[^']*'|[^,()]+/g) ?? [];
  const forPartition = rest[0] === 'ON';
  const verbs = ['ON', 'OFF', 'SUSPEND', 'END', 'TRACE', 'SHOW', 'PSHOW', 'NSHOW', 'STOP'] as const;
  const verb = forPartition ? 'ON' : call.choice(first, verbs);
  const words = forPartition ? rest.slice(1) : rest;
  const most = { ON: 1, OFF: 0, SUSPEND: 0, END: 0 }[verb as string] ?? Infinity;
  if (words.length > most || (verb === 'TRACE' && words.length === 0)) throw call.invalid(words[most], []);
  if (verb !== 'ON' && verb !== 'TRACE' && trace.areas.length === 0) {
    throw new Refusal(MESSAGES.notOn({ trace: 'DEBUG' }));
  }
  if (verb === 'ON') switchOn(call, trace, forPartition ? call.partition(first) : undefined, words[0]);
  else if (verb === 'OFF' || verb === 'SUSPEND') trace.state = verb === 'OFF' ? 'OFF' : 'SUSPENDED';
  else if (verb === 'END') end(call, trace);
  else if (verb === 'TRACE') chooseOptions(call, trace, words);
  else if (verb === 'STOP') trace.stop = words.length === 0 ? undefined : stopOf(call, words);
  else yield* show(call, trace, { SHOW: 0, NSHOW: 1, PSHOW: AREAS - 1 }[verb], words);
  trace.apply();
}
