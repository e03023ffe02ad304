// EXEC: runs a program as a job step, or calls a procedure.
import { remembering } from '../../api/syntax/parser.js';
import type { Program } from '../../supervisor/loader.js';
import { KILOBYTE } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { runStep } from '../../supervisor/tasking.js';
import type { JobControl } from '../control.js';
import { Level } from '../job.js';
import { MOST_NESTED_PROCEDURES } from '../job-stream.js';
import { MESSAGES } from '../messages.js';
import { findProcedure, partitionProcedure } from '../procedures.js';
import { JobControlSettings } from '../settings.js';
import { Fault } from '../syntax/fault.js';
import {
  byteSize,
  expected,
  isOmitted,
  itemsOf,
  name,
  number,
  type Operand,
  operandsOf,
  type Placed,
  quoted,
  readKeywords,
  suggestion,
  valueOf,
  wordOf,
} from '../syntax/operands.js';
import { parseSetting, type Setting, symbolName, valueOfSetting } from './conditional.js';
import { define, type ProgramName, type StatementSpec } from './spec.js';

const LONGEST_PARM = 100;
const MOST_PARMS = 3;
/** A phase here has no length of its own. SIZE=AUTO and SIZE=phasename take it to be this. */
const NOMINAL_PHASE_BYTES = 64 * KILOBYTE;
const LEAST_GETVIS_BYTES = 48 * KILOBYTE;
/** What an EXEC without a name runs: the output of the linkage editor. */
export const LINKED_PHASE = 'PHASE***';
const FOREIGN_KEYWORDS = ['REGION', 'COND', 'TIME', 'ACCT', 'ADDRSPC'];

interface ProgramCall {
  readonly kind: 'program';
  readonly phase: string;
  readonly isRexx: boolean;
  parm?: string;
  size?: Placed<number>;
  /** An operand that needs what is not emulated. */
  refusal?: Fault;
}

interface ProcedureCall {
  readonly kind: 'procedure';
  readonly name: string;
  readonly settings: readonly Setting[];
  /** The parameters that are passed by name, and so passed back. */
  readonly shared: readonly string[];
}

type Call = (ProgramCall | ProcedureCall) & { readonly shared: readonly string[] };

function parseSize(value: Operand): number {
  const [base, extra, ...more] = itemsOf(value);
  if (more.length > 0) throw expected('SIZE=(name,nK)', value);
  if (!extra && /^\d/.test(base.text)) return byteSize(base);
  if (wordOf(base) !== '*') name(base, 'AUTO or a phase name', 8);
  return NOMINAL_PHASE_BYTES + (extra ? byteSize(extra) : 0);
}

function parseProgram(first: Operand, rest: readonly Operand[]): Call {
  if (first.keyword !== undefined && first.keyword !== 'PGM' && first.keyword !== 'REXX') {
    throw expected('a phase name, PGM=, PROC= or REXX=', first);
  }
  const phase = isOmitted(first) ? LINKED_PHASE : name(valueOf(first), 'a phase name', 8);
  const call: ProgramCall = { kind: 'program', phase, isRexx: first.keyword === 'REXX' };
  const foreign = rest.find(({ keyword = '' }) => FOREIGN_KEYWORDS.includes(keyword));
  if (foreign) throw new Fault(`${foreign.keyword}= is z/OS JCL; VSE has SIZE=, // IF and // ON`, foreign.offset);
  const parms = rest.filter((operand) => operand.keyword === 'PARM');
  if (parms.length > MOST_PARMS) throw new Fault(`PARM can be given ${MOST_PARMS} times`, parms[MOST_PARMS].offset);
  if (parms.length > 0) call.parm = parms.map((parm) => quoted(valueOf(parm), 'the PARM value', LONGEST_PARM)).join('');
  const refuse = (reason: string) => (operand: Operand) =>
    (call.refusal = new Fault(reason, operand.offset, 'unsupported'));
  const readers: Record<string, (value: Operand) => void> = {
    'PARM=': () => undefined,
    'SIZE=': (value) => (call.size = { value: parseSize(value), at: value.offset }),
    'DSPACE=': byteSize,
    'NTASKS=': (value) => number(value, 'a number of tasks', 1, 512),
    REAL: () => undefined,
    OS390: () => undefined,
    NPA: () => undefined,
    GO: refuse('GO needs the linkage editor, which is not emulated'),
    TRACE: refuse('TRACE needs a processor to step through, which is not emulated'),
  };
  // A REXX program takes parameters as a procedure does.
  const isParameter = ({ keyword, text }: Operand): boolean =>
    call.isRexx && !Object.hasOwn(readers, keyword ? `${keyword}=` : text);
  readKeywords(
    rest.filter((operand) => !parms.includes(operand) && !isParameter(operand)),
    readers,
  );
  return { ...call, shared: parseParameters(rest.filter(isParameter)).shared };
}

function parseParameters(operands: readonly Operand[]): Pick<ProcedureCall, 'settings' | 'shared'> {
  const omitted = operands.find(isOmitted);
  if (omitted) readKeywords([omitted], {});
  return {
    settings: operands.filter((operand) => operand.keyword !== undefined).map(parseSetting),
    shared: operands
      .filter((operand) => operand.keyword === undefined)
      .map(({ text, offset }) => symbolName(text, offset)),
  };
}

function standIn(control: JobControl, phase: string, rc: number): Program {
  return function* () {
    yield* control.log.both(MESSAGES.standIn({ phase, rc }));
    control.expectData(phase);
    return rc;
  };
}

function* findProgram(control: JobControl, { phase, isRexx, refusal }: ProgramCall): Svc<Program> {
  const { complex } = control.task;
  const { standIns } = complex.component(JobControlSettings);
  const rc = standIns.get(phase) ?? (phase === LINKED_PHASE && standIns.has('LNKEDT') ? 0 : undefined);
  if (rc !== undefined) return standIn(control, phase, rc);
  const program = isRexx ? undefined : yield* complex.loader.load(phase);
  if (!program) throw new Fault(whyMissing({ phase, isRexx }, complex.loader.names), 0, 'program');
  if (refusal) throw refusal;
  return program;
}

export function whyMissing({ phase, isRexx }: ProgramName, phases: readonly string[]): string {
  if (phase === LINKED_PHASE) {
    return 'EXEC without a name needs the linkage editor, which is not emulated; try --stand-in LNKEDT=0';
  }
  if (isRexx) return `REXX is not emulated, so ${phase} cannot run; try --stand-in ${phase}=0`;
  return `there is no phase ${phase}${suggestion(phase, phases) || `; supply it with --phases, or try --stand-in ${phase}=0`}`;
}

function* runProgram(control: JobControl, call: ProgramCall): Svc {
  const { task, partition, stream } = control;
  const { phase, parm, size } = call;
  const room = partition.allocationBytes - LEAST_GETVIS_BYTES;
  if (size && size.value > room) throw new Fault(`${partition.id} has room for a SIZE of ${room / KILOBYTE}K`, size.at);
  const program = yield* findProgram(control, call);
  control.beginJob();
  const { job } = control;
  job.lastPhase = phase;
  job.labelsUsed = true;
  job.labelGroup = job.openLabel = undefined;
  partition.fromConsole = stream.level.prompt !== undefined;
  if (partition.fromConsole) stream.level.prompt = MESSAGES.ready();
  const ending = yield* stream.withData(runStep(task, { phase, program, parm, sizeBytes: size?.value }));
  yield* task.uninterrupted(control.stepEnded(ending));
}

function* callProcedure(control: JobControl, call: ProcedureCall): Svc {
  const { stream, partition } = control;
  const procedureName = partitionProcedure(call.name, partition);
  if (stream.levels.length > MOST_NESTED_PROCEDURES) {
    throw new Fault(`${procedureName} would be nested deeper than ${MOST_NESTED_PROCEDURES} levels`, 0, 'nesting');
  }
  const procedure = yield* findProcedure(control, procedureName);
  if (!procedure) {
    throw new Fault(`${procedureName}.PROC is not in the LIBDEF chain or in IJSYSRS.SYSLIB`, 0, 'procedure');
  }
  const level = new Level(procedure);
  for (const setting of call.settings) level.set(setting.name, valueOfSetting(control, setting));
  for (const shared of call.shared) {
    const parameter = stream.level.parameters.get(shared) ?? { value: undefined };
    stream.level.parameters.set(shared, parameter);
    level.parameters.set(shared, parameter);
  }
  stream.levels.push(level);
}

export const EXEC: StatementSpec = define<Call>({
  name: 'EXEC',
  operands: "[PGM=]phase[,SIZE=size][,PARM='text'] or PROC=name[,parameter[=value]]...",
  help: 'Runs a program, or calls a procedure.',
  parse: remembering((text): Call => {
    const [first, ...rest] = operandsOf(text, 1);
    if (first.keyword !== 'PROC') return parseProgram(first, rest);
    return { kind: 'procedure', name: name(valueOf(first), 'a procedure name', 8), ...parseParameters(rest) };
  }),
  run: (control, call) => (call.kind === 'program' ? runProgram(control, call) : callProcedure(control, call)),
  survey(survey, call) {
    for (const shared of call.shared) survey.setsSymbol(shared, undefined);
    if (call.kind === 'procedure') return survey.calls(call.name, 0);
    if (call.refusal) survey.warn(call.refusal.message, Number(call.refusal.at));
    survey.executes(call);
  },
});
