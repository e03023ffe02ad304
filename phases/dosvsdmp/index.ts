// DOSVSDMP makes dump devices, and lists and prints what is on them and on SDAID tapes.
import {
  type CardCheck,
  DiagnosisError,
  type Dump,
  formatDate,
  type Macros,
  SamError,
  type Svc,
  zeroPadded,
} from '../../src/api/index.js';
import { MESSAGES } from './messages.js';
import { askForRequest, parseParm, refuse, type Request } from './request.js';

const INCOMPLETE = 4;
const FAILED = 8;
const KILOBYTE = 1024;

/** Returns the messages that say what could not be read. */
type Action = (vse: Macros, request: Request) => Svc<(string | undefined)[]>;

function directoryLine(file: string, type: string, name: string, date: string, contents: string): string {
  return `${file.padEnd(11)}${type.padEnd(11)}${name.padEnd(10)}${date.padEnd(10)}${contents}`;
}

function entryLine({ kind, jobName = '', timeOfDay, contents }: Dump, index: number): string {
  return directoryLine(zeroPadded(index + 1, 3), kind, jobName, formatDate(timeOfDay, 'yy/mm/dd'), contents);
}

const ACTIONS: Readonly<Record<Request['action'], Action>> = {
  *create(vse, { device }) {
    const bytes = yield* vse.diagnosis.createDumpDevice(device);
    yield* vse.tell(MESSAGES.created());
    if (bytes !== undefined) yield* vse.tell(MESSAGES.capacity({ kilobytes: bytes / KILOBYTE }));
    return [];
  },
  *scan(vse, { device }) {
    const { dumps, fault } = yield* vse.diagnosis.dumpsOn(device);
    const heading = directoryLine('DUMP FILE', 'DUMP TYPE', 'NAME', 'DATE', 'DATA DUMPED');
    for (const line of ['DIRECTORY OF VSE DUMP DATA SET', '', heading, ...dumps.map(entryLine), 'END OF DUMP']) {
      yield* vse.print(line);
    }
    return [...dumps.map((dump) => dump.fault), fault];
  },
  *printDump(vse, { device, file }) {
    const { dumps, fault } = yield* vse.diagnosis.dumpsOn(device);
    const dump = dumps.at(file - 1);
    if (!dump && fault) yield* vse.tell(fault);
    if (!dump) throw refuse(`THERE IS NO FILE ${file}. THE LAST ON ${device} IS ${dumps.length}`);
    for (const line of dump.listing()) yield* vse.print(line);
    return [dump.fault, file === dumps.length ? fault : undefined];
  },
  *printTrace(vse, { device, file }) {
    return [yield* vse.diagnosis.printTrace(device, file)];
  },
};

function* carryOut(vse: Macros, request: Request): Svc<number> {
  const classes = request.action === 'printTrace' ? ['tape'] : ['tape', 'ckd', 'fba'];
  if (!classes.includes(vse.disk.device(request.device)?.deviceClass ?? '')) {
    throw refuse(`THERE IS NO ${classes.length > 1 ? 'TAPE OR DISK' : 'TAPE'} AT ${request.device}`);
  }
  const faults = (yield* ACTIONS[request.action](vse, request)).filter((fault) => fault !== undefined);
  for (const fault of faults) yield* vse.tell(fault);
  return faults.length > 0 ? INCOMPLETE : 0;
}

export default function* (vse: Macros): Svc<number> {
  const parm = vse.parm?.trim();
  let highest = 0;
  do {
    let request: Request | undefined;
    try {
      request = parm ? parseParm(parm) : yield* askForRequest(vse);
      if (!request) break;
      highest = Math.max(highest, yield* carryOut(vse, request));
    } catch (error) {
      if (!(error instanceof DiagnosisError || error instanceof SamError)) throw error;
      yield* vse.tell(error.message);
      // A wrong reply is only asked for again.
      if (parm || request) highest = FAILED;
    }
  } while (!parm);
  return highest;
}

/** DOSVSDMP reads no cards, so all that is found belongs to the EXEC statement. */
export const check: CardCheck = (_cards, parm) => {
  try {
    if (parm?.trim()) parseParm(parm);
    return { findings: [], cardsRead: 0 };
  } catch (error) {
    if (!(error instanceof DiagnosisError)) throw error;
    return { findings: [{ card: -1, column: 1, severity: 'error', text: error.message }], cardsRead: 0 };
  }
};
