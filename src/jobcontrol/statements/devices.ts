// The statements that act on real devices: MTC, DVCDN and DVCUP.
import { systemUserOf, unassignEverywhere } from '../../access/device-use.js';
import { isTape } from '../../access/tape/drives.js';
import { Tape, TAPE_MOTIONS, type TapeMotion } from '../../access/tape/tape.js';
import type { Partition } from '../../supervisor/partition.js';
import type { Svc } from '../../supervisor/task.js';
import { settleAssignments, unitAt, usersOf } from '../assigning.js';
import type { JobControl } from '../control.js';
import { MESSAGES } from '../messages.js';
import { Fault } from '../syntax/fault.js';
import { cuu, logicalUnit, number, oneOf, operandsOf, optional, type Placed } from '../syntax/operands.js';
import { define, type StatementSpec } from './spec.js';

interface Mtc {
  readonly motion: TapeMotion;
  /** A logical unit or an address. */
  readonly drive: string | number;
  readonly driveAt: number;
  readonly count: number;
}

function parseMtc(text: string): Mtc {
  const [code, drive, count] = operandsOf(text, 2, 3);
  return {
    motion: oneOf(code, Object.keys(TAPE_MOTIONS) as TapeMotion[]),
    drive: drive.text.startsWith('SYS') ? logicalUnit(drive) : cuu(drive),
    driveAt: drive.offset,
    count: optional(count, (operand) => number(operand, 'a count', 1, 9999)) ?? 1,
  };
}

function* runMtc({ task, partition, log }: JobControl, { motion, drive, driveAt, count }: Mtc): Svc {
  const unit = typeof drive === 'string' ? partition.units.get(drive) : unitAt(task, { value: drive, at: driveAt });
  if (unit === 'IGN') return;
  if (unit === 'UA') throw new Fault(`${drive} is not assigned`, driveAt, 'assignment');
  if (!isTape(unit)) {
    throw new Fault(`${unit.cuu} is a ${unit.device.typeName}, not a tape drive`, driveAt, 'deviceType');
  }
  const tape = yield* Tape.open(task, typeof drive === 'string' ? drive : unit.cuu);
  try {
    const end = yield* tape.control(task, motion, count);
    if (end === 'end' && motion.startsWith('F')) yield* log.both(MESSAGES.tapeRanOut({ motion, cuu: unit.cuu }));
  } finally {
    yield* task.uninterrupted(tape.release(task));
  }
}

const parseAddress = (text: string): Placed<number> => ({ value: cuu(operandsOf(text, 1, 1)[0]), at: 0 });

/** DVCDN takes the device from every partition, but not from under a program, a system file or the system itself. */
function* takeDown({ task, system, partition }: JobControl, address: Placed<number>): Svc {
  const unit = unitAt(task, address);
  const needsIt = (user: Partition): boolean =>
    user.phase !== undefined ||
    user.units.get('SYSRDR') === unit ||
    (user !== partition && user.units.redirected.size > 0);
  const busy = systemUserOf(system, unit) ?? usersOf(system, unit).find(needsIt)?.id;
  if (busy) throw new Fault(`${unit.cuu} is in use by ${busy}`, 0, 'conflict');
  unassignEverywhere(system, unit);
  yield* settleAssignments(task);
  unit.down = true;
}

export const DEVICE_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'MTC',
    operands: `${Object.keys(TAPE_MOTIONS).join('|')},SYSxxx|cuu[,count]`,
    help: 'Moves a tape, or writes tapemarks.',
    parse: parseMtc,
    run: runMtc,
    survey(survey, { drive, driveAt }) {
      if (typeof drive === 'number') survey.needs({ kind: 'device', address: drive }, driveAt);
      survey.movesTape(drive);
    },
  }),
  define({
    name: 'DVCDN',
    operands: 'cuu',
    help: 'Takes a device out of use, and unassigns it.',
    parse: parseAddress,
    run: takeDown,
  }),
  define({
    name: 'DVCUP',
    operands: 'cuu',
    help: 'Makes a device available again.',
    parse: parseAddress,
    run: ({ task }, address) => void (unitAt(task, address).down = false),
  }),
];
