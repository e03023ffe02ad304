// ASSGN, CLOSE and RESET: which device each logical unit stands for.
import { LibraryChains } from '../../access/library/chains.js';
import { AlternateTapes, isTape } from '../../access/tape/drives.js';
import { Tape } from '../../access/tape/tape.js';
import { remembering } from '../../api/syntax/parser.js';
import type { DeviceClass } from '../../machine/device.js';
import { type Assignment, isLogicalUnit, SYSTEM_UNITS } from '../../supervisor/io/logical-units.js';
import { STATIC_PARTITIONS } from '../../supervisor/partition.js';
import type { Svc } from '../../supervisor/task.js';
import {
  DISKS,
  membersOf,
  type Request,
  resolve,
  settleAssignments,
  suitableClasses,
  type Target,
} from '../assigning.js';
import type { JobControl } from '../control.js';
import { MESSAGES } from '../messages.js';
import type { Statement } from '../syntax/cards.js';
import { Fault } from '../syntax/fault.js';
import {
  atMostOneOf,
  cuu,
  expected,
  itemsOf,
  logicalUnit,
  type Operand,
  operandsOf,
  readKeywords,
  suggestion,
  volser,
  wordOf,
} from '../syntax/operands.js';
import { SYSTEM_FILES, SystemFiles } from '../system-files.js';
import { define, type StatementSpec, type Survey } from './spec.js';

type Duration = 'TEMP' | 'PERM';

interface Assgn extends Request {
  readonly duration: Duration;
  readonly alternate?: boolean;
  /** The partition operand of a DOS system generation or IPL. */
  readonly partition?: Operand;
}

/** The device classes and types that ASSGN can search for. */
const GENERIC_NAMES: readonly (readonly [readonly DeviceClass[], string])[] = [
  [['reader'], 'READER 1442N1 2501 2520B1 2540R 3504 3505 3525RP'],
  [['punch'], 'PUNCH 1442N2 2520B2 2520B3 2540P 3525P'],
  [['printer'], 'PRINTER 1403 1403U 1443 3203 3211 3800 PRT1'],
  [
    ['tape'],
    'TAPE CARTRIDGE 2400T7 2400T9 3410T9 3420T7 3420T9 3424 3430 3480 3490 3490E 3590 3592 8809 9346 9347 9348 TPA',
  ],
  [DISKS, 'DISK'],
  [['ckd'], 'CKD ECKD 2311 2314 3330 3340 3350 3375 3380 3390 9345'],
  [['fba'], 'FBA 3310 3370 9332 9335 9336'],
];
const COMBINED_UNITS = ['SYSIN', 'SYSOUT'];
/** The tape mode, which means nothing to an image. DOS/360 also has a device code here. */
const MODE = /^(?:[0-9A-F]{2}|X'[0-9A-F]{2}'|[A-Z]\d)$/i;
const MOST_ADDRESSES = 7;

function parseTarget(operand: Operand): Target {
  const word = wordOf(operand) ?? '';
  if (word === 'UA' || word === 'IGN') return { kind: word };
  if (word.startsWith('SYS')) return { kind: 'logicalUnit', name: logicalUnit(operand, COMBINED_UNITS) };
  const generic = GENERIC_NAMES.find(([, names]) => names.split(' ').includes(word));
  if (generic) return { kind: 'generic', name: word, classes: generic[0] };
  if (operand.keyword || (operand.kind !== 'list' && !/^(?:X'|[0-9A-F]+$)/.test(word))) {
    const fault = expected('a device address, a device class such as DISK or TAPE, a logical unit, UA or IGN', operand);
    throw new Fault(fault.message + suggestion(word, ['DISK', 'TAPE', 'READER', 'PRINTER', 'PUNCH']), operand.offset);
  }
  const items = itemsOf(operand);
  if (items.length > MOST_ADDRESSES) throw new Fault(`a list has at most ${MOST_ADDRESSES} addresses`, operand.offset);
  return { kind: 'addresses', addresses: items.map((item) => ({ value: cuu(item), at: item.offset })) };
}

const readStatement = remembering((text) => readAssgn(text, 'TEMP'));
const readCommand = remembering((text) => readAssgn(text, 'PERM'));
const parseAssgn = (text: string, { head }: Statement): Assgn => (head.slashes ? readStatement : readCommand)(text);

function readAssgn(text: string, duration: Duration): Assgn {
  const [unit, device, ...rest] = operandsOf(text, 2);
  const name = logicalUnit(unit, COMBINED_UNITS);
  const target = parseTarget(device);
  let assgn: Assgn = { name, target, targetAt: device.offset, duration };
  const set = (more: Partial<Assgn>): void => void (assgn = { ...assgn, ...more });
  const partition = rest.find((operand) => STATIC_PARTITIONS.includes(wordOf(operand) ?? ''));
  readKeywords(
    rest.filter((operand) => operand !== partition && !MODE.test(wordOf(operand) ?? '')),
    {
      TEMP: () => set({ duration: 'TEMP' }),
      PERM: () => set({ duration: 'PERM' }),
      SHR: () => set({ shared: true }),
      ALT: () => set({ alternate: true }),
      'VOL=': (value) => set({ volume: { value: volser(value), at: value.offset } }),
    },
  );
  atMostOneOf(rest, ['TEMP', 'PERM']);
  if (assgn.volume && target.kind !== 'addresses' && target.kind !== 'generic') {
    throw new Fault('VOL= goes with an address or a device class', assgn.volume.at);
  }
  if (target.kind === 'generic' && !target.classes.some((each) => suitableClasses(name)?.includes(each) ?? true)) {
    throw new Fault(`${name} cannot use a ${target.name} device`, device.offset, 'deviceType');
  }
  if (target.kind === 'IGN' && membersOf(name).includes('SYSRDR')) {
    throw new Fault('SYSRDR cannot be ignored', device.offset, 'assignment');
  }
  return { ...assgn, partition };
}

/** Leaves the assignments as they were if a system file cannot be opened. */
export function* assign(
  { task, partition }: JobControl,
  name: string,
  assignment: Assignment,
  duration: Duration,
): Svc {
  const { units } = partition;
  const members = membersOf(name);
  const before = members.map((member) => [units.permanent.get(member), units.temporary.get(member)]);
  for (const member of members) {
    units.assign(member, assignment, duration);
    partition.component(AlternateTapes).byLogicalUnit.delete(member);
  }
  try {
    yield* settleAssignments(task);
  } catch (error) {
    members.forEach((member, index) => {
      const [permanent, temporary] = before[index];
      units.permanent.delete(member);
      units.temporary.delete(member);
      if (permanent) units.assign(member, permanent, 'PERM');
      if (temporary) units.assign(member, temporary, 'TEMP');
    });
    yield* settleAssignments(task);
    throw error;
  }
}

function* addAlternate({ task, partition }: JobControl, assgn: Assgn): Svc {
  const first = partition.units.get(assgn.name);
  if (typeof first === 'string' || !isTape(first)) {
    throw new Fault(`${assgn.name} must be assigned to a tape drive before it gets an alternate`, 0, 'assignment');
  }
  const drive = yield* resolve(task, assgn);
  if (typeof drive === 'string' || !isTape(drive)) {
    throw new Fault('an alternate must be a tape drive', assgn.targetAt, 'deviceType');
  }
  const { byLogicalUnit } = partition.component(AlternateTapes);
  byLogicalUnit.set(assgn.name, [...(byLogicalUnit.get(assgn.name) ?? []), drive]);
}

function* runAssgn(control: JobControl, assgn: Assgn): Svc {
  const { name, target, duration, partition } = assgn;
  if (partition && partition.text !== control.partition.id) {
    throw new Fault(
      `an assignment for ${partition.text} must be made in ${partition.text}`,
      partition.offset,
      'unsupported',
    );
  }
  if (assgn.alternate) return yield* addAlternate(control, assgn);
  const assignment = yield* resolve(control.task, assgn);
  yield* assign(control, name, assignment, duration);
  const chosen = target.kind === 'generic' || (target.kind === 'addresses' && target.addresses.length > 1);
  if (!chosen || typeof assignment === 'string' || control.log.quiet) return;
  yield* control.log.both(MESSAGES.assigned({ unit: name, cuu: assignment.cuu, duration }));
}

function surveyAssgn(survey: Survey, { name, target, volume, partition }: Assgn): void {
  if (partition) survey.warn('a partition operand is from an older release', partition.offset);
  if (/^SYS[CRS]LB$/.test(name)) survey.warn(`${name} is from an older release; LIBDEF has taken its place`);
  const isTapeClass = target.kind === 'generic' && target.classes.includes('tape');
  if (volume && !isTapeClass && target.kind === 'generic') {
    survey.needs({ kind: 'volume', name: volume.value }, volume.at);
  }
  if (target.kind !== 'addresses') return;
  for (const { value: address, at } of target.addresses) {
    survey.needs({ kind: 'device', address, logicalUnit: name, volser: volume?.value }, at);
  }
}

interface Close {
  readonly name: string;
  readonly next?: Assgn | 'ALT';
  /** Without TEMP or PERM, the new assignment lasts as long as the old one would have. */
  readonly duration?: Duration;
}

function parseClose(text: string, statement: Statement): Close {
  const [unit, target, option] = operandsOf(text, 1, 3);
  const name = logicalUnit(unit, COMBINED_UNITS);
  if (!target) return { name };
  const isAlternate = wordOf(target) === 'ALT';
  const word = option && wordOf(option);
  if (option && (isAlternate || word === 'ALT')) {
    throw new Fault('ALT stands alone after the logical unit', option.offset);
  }
  if (isAlternate) return { name, next: 'ALT' };
  return { name, next: parseAssgn(text, statement), duration: word === 'TEMP' || word === 'PERM' ? word : undefined };
}

function* runClose(control: JobControl, { name, next, duration: given }: Close): Svc {
  const { task, partition } = control;
  const [member] = membersOf(name);
  const unit = partition.units.get(member);
  const lasted = partition.units.temporary.has(member) ? 'TEMP' : 'PERM';
  const duration = given ?? lasted;
  // The end of the job would bring the closed file back, and open it anew.
  if (duration === 'TEMP' && lasted === 'PERM') {
    throw new Fault(`${name} has no temporary assignment, so CLOSE cannot give it one`, 0, 'assignment');
  }
  const [alternate, ...others] = partition.component(AlternateTapes).byLogicalUnit.get(member) ?? [];
  if (next === 'ALT' && !alternate) throw new Fault(`${name} has no alternate tape drive`, 0, 'assignment');
  // A temporary assignment falls back to the permanent one, and a permanent one to nothing.
  const fallback = duration === 'TEMP' ? (partition.units.permanent.get(member) ?? 'UA') : 'UA';
  const assignment = next === 'ALT' ? alternate : next ? yield* resolve(task, next) : fallback;
  if (typeof unit !== 'string') {
    for (const each of membersOf(name)) {
      yield* partition.component(SystemFiles).close(task, SYSTEM_FILES[each], unit, true);
    }
    if (isTape(unit) && unit.device.image) yield* new Tape(unit, member).control(task, 'REW');
  }
  yield* assign(control, name, assignment, duration);
  if (next === 'ALT') partition.component(AlternateTapes).byLogicalUnit.set(member, others);
}

function* reset({ task, partition }: JobControl, which: string): Svc {
  const isSystem = (name: string): boolean => SYSTEM_UNITS.includes(name);
  const chosen = (name: string): boolean =>
    which === 'ALL' || which === (isSystem(name) ? 'SYS' : 'PROG') || membersOf(which).includes(name);
  for (const name of [...partition.units.temporary.keys()].filter(chosen)) {
    partition.units.temporary.delete(name);
    partition.component(AlternateTapes).byLogicalUnit.delete(name);
  }
  if (which === 'ALL' || which === 'SYS') partition.component(LibraryChains).resetTemporary();
  yield* settleAssignments(task);
}

export const ASSIGNMENT_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'ASSGN',
    operands: 'SYSxxx,cuu|(cuu,...)|class|type|SYSyyy|UA|IGN[,TEMP|PERM][,VOL=volser][,SHR][,ALT]',
    help: 'Assigns a logical unit: until the end of the job with //, and for good without.',
    parse: parseAssgn,
    run: runAssgn,
    survey: surveyAssgn,
  }),
  define({
    name: 'CLOSE',
    operands: 'SYSxxx[,cuu|class|SYSyyy|UA|IGN[,TEMP|PERM]] or SYSxxx,ALT',
    help: 'Closes a system file on tape or disk, or rewinds a tape, and assigns the logical unit anew.',
    parse: parseClose,
    run: runClose,
    survey: (survey, { next }) => typeof next === 'object' && surveyAssgn(survey, next),
  }),
  define({
    name: 'RESET',
    operands: 'SYS|PROG|ALL|SYSxxx',
    help: 'Goes back to the permanent assignments. SYS and ALL also drop the temporary LIBDEF chains.',
    parse(text) {
      const [operand] = operandsOf(text, 1, 1);
      const word = wordOf(operand) ?? '';
      if (isLogicalUnit(word) || ['SYS', 'PROG', 'ALL', ...COMBINED_UNITS].includes(word)) return word;
      throw expected('SYS, PROG, ALL or a logical unit', operand);
    },
    run: reset,
  }),
];
