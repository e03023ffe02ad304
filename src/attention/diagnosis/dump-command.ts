// DUMP: storage to a printer or a tape, while the system runs.
import { StoredDump } from '../../access/dump/dump.js';
import { writeDumpFile } from '../../access/dump/dump-tape.js';
import { MESSAGES } from '../../access/dump/messages.js';
import { driveUser, isTape } from '../../access/tape/drives.js';
import { MESSAGES as TRACE_MESSAGES } from '../../access/trace/messages.js';
import { withTape } from '../../api/diagnosis/dump-device.js';
import { SUPERVISOR_MAP } from '../../supervisor/control-blocks.js';
import type { Unit } from '../../supervisor/io/units.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, Refusal } from '../command.js';
import { isPrivate } from '../format.js';
import { MESSAGES as COMMON } from '../messages.js';
import { existingPart, hexNumber, spaceNamed } from '../storage/spaces.js';
import {
  dumpRecords,
  type DumpScope,
  fetchConsoleLines,
  partitionScope,
  storeDumpTables,
  SUPERVISOR,
  SVA_24,
  SVA_31,
} from './capture.js';
import { printOn } from './printer.js';

const SVA_PARTS = { SVA24: [SVA_24], GETVIS24: [SVA_24], SVA31: [SVA_31], GETVIS31: [SVA_31], ALL: [SVA_24, SVA_31] };

function rangeScope(call: Call, id: string | undefined, text: string): DumpScope {
  const [first, last, ...more] = text.split('-').map((digits) => hexNumber(call, digits));
  if (last === undefined || last < first || more.length > 0) throw call.invalid(text, []);
  const named = spaceNamed(call, id);
  const range = existingPart(named, { address: first, length: last + 1 - first });
  const space = isPrivate(first) || isPrivate(range.address + range.length - 1) ? named : call.system.attention;
  return { contents: text, space, areas: [{ name: 'RANGE', ...range }] };
}

/** Nothing if the operator withdraws the command. */
function* scopeOf(call: Call, [what, range]: readonly (string | undefined)[]): Svc<DumpScope | undefined> {
  const space = call.system.attention;
  if (range !== undefined) return rangeScope(call, what, range);
  if (what?.includes('-')) return rangeScope(call, undefined, what);
  if (what === 'SUP') return { contents: 'SUPERVISOR', space, areas: [SUPERVISOR] };
  if (what === 'BUFFER') {
    return { contents: 'SDAID-BUFFER', space, areas: [{ name: 'SDAID BUFFER', ...SUPERVISOR_MAP.sdaidBuffer }] };
  }
  if (what === 'DSPACE') throw new Refusal(COMMON.notSupported({ what: 'DUMP DSPACE' }));
  if (what !== 'SVA') return partitionScope(call.partition(what));
  const reply = yield* call.ask(MESSAGES.whichPart(), 'ALL');
  if (reply === 'CANCEL') return undefined;
  const areas = Object.entries(SVA_PARTS).find(([name]) => name === reply)?.[1];
  if (!areas) throw new Refusal(COMMON.notSupported({ what: `A DUMP OF THE SVA PHASE '${reply}'` }));
  return { contents: reply === 'ALL' ? 'SVA' : reply, space, areas };
}

function problemOf({ system }: Call, unit: Unit): string | undefined {
  if (!isTape(unit)) return unit.device.deviceClass === 'printer' ? undefined : 'NEITHER A PRINTER NOR A TAPE';
  if (driveUser(system, unit) === system.attention) return 'IN USE BY SDAID';
  return unit.device.image ? undefined : 'NOT READY';
}

export function* dumpCommand(call: Call): Svc {
  const { task, system } = call;
  const words = call.words(3);
  const unit = call.unit(words.length > 1 ? words.pop() : undefined);
  const problem = problemOf(call, unit);
  if (problem) throw new Refusal(TRACE_MESSAGES.wrongDevice({ cuu: unit.cuu, problem }));
  const scope = yield* scopeOf(call, words);
  if (!scope) return;
  const storeConsoleLines = scope.areas.includes(SUPERVISOR) ? yield* fetchConsoleLines(task) : undefined;
  storeDumpTables(system);
  storeConsoleLines?.();
  if (isTape(unit)) {
    const kept = yield* withTape(task, unit.cuu, (tape) => writeDumpFile(task, tape, dumpRecords('OPRREQ', scope)));
    if (kept !== undefined) {
      throw new Refusal(MESSAGES.tooSmall({ medium: 'TAPE', kept, wanted: [...dumpRecords('OPRREQ', scope)].length }));
    }
  } else {
    const dump = new StoredDump([...dumpRecords('OPRREQ', scope)], system.complex.codepage);
    const [{ name, address, length }] = scope.areas;
    const range = name === 'RANGE' && [...dump.report('symptoms'), ...dump.storageLines(address, address + length - 1)];
    yield* printOn(call, unit, range || (words[0] === 'BUFFER' ? dump.report('trace') : dump.listing()));
  }
  call.say(MESSAGES.complete());
}
