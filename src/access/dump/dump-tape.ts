// Dumps on tape: one record a block, and a tape mark after each dump. Labels and the dump program are passed over.
import type { Svc, Task } from '../../supervisor/task.js';
import { DiagnosisError } from '../../supervisor/trace/error.js';
import { tapeLabelId } from '../tape/labels.js';
import type { Tape } from '../tape/tape.js';
import { readOrExplain } from '../trace/trace-tape.js';
import { DumpCollector } from './dump.js';
import type { Dump, DumpsOnDevice } from './interface.js';
import { MESSAGES } from './messages.js';
import { isProgram } from './program.js';

interface Survey {
  readonly collector: DumpCollector;
  /** How many tape marks there are up to the end of the last file that holds something. */
  readonly files: number;
  readonly problem: string | undefined;
}

function* requireVolume(task: Task, tape: Tape, wanted: string | undefined): Svc {
  yield* tape.ready(task);
  const { cuu, device } = tape.unit;
  if (!wanted || !device.volser || wanted === device.volser) return;
  throw new DiagnosisError(MESSAGES.wrongVolume({ cuu, volser: device.volser, wanted }));
}

function* survey(task: Task, tape: Tape): Svc<Survey> {
  const collector = new DumpCollector(`THE TAPE ON X'${tape.unit.cuu}'`, task.complex.codepage);
  yield* tape.control(task, 'REW');
  let marks = 0;
  let files = 0;
  let blocks = 0;
  for (;;) {
    const block = yield* readOrExplain(task, tape);
    if (block === 'end') return { collector, files, problem: blocks > 0 ? 'ITS LAST TAPE MARK IS MISSING' : undefined };
    if (block === 'tapemark') {
      // A tape without labels may start with a tape mark.
      if (blocks === 0 && marks > 0) return { collector, files, problem: undefined };
      collector.endFile();
      marks++;
      if (blocks > 0) files = marks;
      blocks = 0;
      continue;
    }
    if ('damage' in block) return { collector, files, problem: block.damage };
    blocks++;
    const problem = tapeLabelId(block) || isProgram(block) ? undefined : collector.take(block);
    if (problem !== undefined) return { collector, files, problem };
  }
}

/** `volser` must be that of a labelled tape. */
export function* readDumpTape(task: Task, tape: Tape, volser: string | undefined): Svc<DumpsOnDevice> {
  yield* requireVolume(task, tape, volser);
  const { collector, problem } = yield* survey(task, tape);
  yield* tape.control(task, 'REW');
  return collector.finish(problem, 'NONE HAS BEEN WRITTEN ON IT');
}

/** Writes one file where the tape stands. At the end-of-tape marker it stops, and returns how many records it wrote. */
export function* writeDumpFile(task: Task, tape: Tape, records: Iterable<Buffer>): Svc<number | undefined> {
  let written = 0;
  let full = false;
  let cutShort = false;
  for (const record of records) {
    cutShort = full;
    if (cutShort) break;
    full = yield* tape.write(task, record);
    written++;
  }
  yield* tape.control(task, 'WTM');
  task.complex.requestCommit();
  return cutShort ? written : undefined;
}

/** Adds a dump behind those that the tape has. `volser` must be that of a labelled tape. */
export function* appendDump(task: Task, tape: Tape, { records }: Dump, volser: string | undefined): Svc {
  const { cuu } = tape.unit;
  yield* requireVolume(task, tape, volser);
  const refuse = (problem: string): DiagnosisError => new DiagnosisError(MESSAGES.notForOffload({ cuu, problem }));
  const { files, problem } = yield* survey(task, tape);
  if (problem !== undefined) throw refuse(problem);
  yield* tape.control(task, 'REW');
  yield* tape.control(task, 'FSF', files);
  const kept = yield* writeDumpFile(task, tape, records);
  yield* tape.control(task, 'WTM');
  if (kept !== undefined) throw new DiagnosisError(MESSAGES.tooSmall({ medium: 'TAPE', kept, wanted: records.length }));
}
