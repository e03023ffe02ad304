// The stand-alone dump: an IPL from a dump device stops every task where it is, and writes storage as it was then.
import { writeDumpFile } from '../../access/dump/dump-tape.js';
import { MESSAGES } from '../../access/dump/messages.js';
import { isProgram } from '../../access/dump/program.js';
import { driveUser, isTape } from '../../access/tape/drives.js';
import type { Tape } from '../../access/tape/tape.js';
import { readOrExplain } from '../../access/trace/trace-tape.js';
import { dumpFileOn, withTape } from '../../api/diagnosis/dump-device.js';
import { Cancel } from '../../supervisor/cancel.js';
import { IoError } from '../../supervisor/io/error-recovery.js';
import { isDisk, type Unit } from '../../supervisor/io/units.js';
import type { Svc, Task } from '../../supervisor/task.js';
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

/** Writes the dumps, and returns how many of their records there was room for. */
type Medium = (dumps: readonly Buffer[][]) => Svc<number>;

/** The service that takes the dump, after which the caller must cut the power. Nothing if this is no dump device. */
export function* standAloneDumpOn(task: Task, unit: Unit): Svc<(() => Svc) | undefined> {
  const medium = yield* mediumOn(task, unit);
  return medium && (() => takeDump(task, unit, medium));
}

function* mediumOn(task: Task, unit: Unit): Svc<Medium | undefined> {
  if (isDisk(unit)) {
    const file = yield* dumpFileOn(task, unit);
    if (!file) return undefined;
    return function* (dumps) {
      yield* file.write(task, dumps.flat());
      return Math.min(file.capacity, dumps.flat().length);
    };
  }
  if (!isTape(unit) || !unit.device.image || driveUser(task.system, unit)) return undefined;
  const loadable = yield* withTape(task, unit.cuu, function* (tape) {
    // An IPL reads where the tape stands, and a tape that holds something else is left there.
    if (!tape.atLoadPoint) return false;
    const block = yield* readOrExplain(task, tape);
    yield* tape.control(task, 'REW');
    return block instanceof Buffer && isProgram(block);
  });
  return loadable ? (dumps) => withTape(task, unit.cuu, (tape) => writeOnTape(task, tape, dumps)) : undefined;
}

function* writeOnTape(task: Task, tape: Tape, dumps: readonly Buffer[][]): Svc<number> {
  let written = 0;
  yield* tape.control(task, 'FSF');
  for (const records of dumps) {
    const kept = yield* writeDumpFile(task, tape, records);
    written += kept ?? records.length;
    if (kept !== undefined) break;
  }
  yield* tape.control(task, 'WTM');
  yield* tape.control(task, 'REW');
  return written;
}

/** The highest SADUMP priority first, so that a small file keeps what matters most. */
function scopesOf({ system }: Task): DumpScope[] {
  const partitions = [...system.partitions.values()]
    .filter(({ options }) => options.sadump > 0)
    .sort((a, b) => b.options.sadump - a.options.sadump || b.taskId - a.taskId);
  return [
    { contents: 'SUPERVISOR+SVA', space: system.attention, areas: [SUPERVISOR, SVA_24, SVA_31] },
    ...partitions.map(partitionScope),
  ];
}

function* takeDump(task: Task, unit: Unit, write: Medium): Svc {
  const { system, complex } = task;
  const say = (text: string): void => system.console.write(task, text);
  const storeConsoleLines = yield* fetchConsoleLines(task);
  storeDumpTables(system);
  storeConsoleLines();
  const dumps = scopesOf(task).map((scope) => [...dumpRecords('SADUMP', scope)]);
  for (const other of system.tasks.values()) if (other !== task) other.ended = true;
  complex.dispatcher.review();
  say(MESSAGES.inProgress({ medium: isTape(unit) ? 'TAPE' : 'DISK', cuu: unit.cuu }));
  try {
    const kept = yield* write(dumps);
    const wanted = dumps.flat().length;
    if (kept < wanted) say(MESSAGES.tooSmall({ medium: isTape(unit) ? 'TAPE' : 'FILE', kept, wanted }));
    else say(MESSAGES.standAloneComplete());
  } catch (error) {
    if (!(error instanceof Cancel)) throw error;
    say(MESSAGES.failed({ reason: error instanceof IoError ? error.reason : error.message }));
  }
  say(MESSAGES.disabledWait());
}
