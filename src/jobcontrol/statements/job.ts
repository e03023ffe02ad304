// The statements that frame a job and set up its communication region.
import { signOn } from '../../access/security/manager.js';
import { DAY_MILLIS, julianDate, MINUTE_MILLIS, startOfDay } from '../../machine/calendar.js';
import { MESSAGES as SUPERVISOR } from '../../supervisor/messages.js';
import { zoneOf } from '../../supervisor/time-zone.js';
import { withoutSecrets } from '../job-log.js';
import { SystemDefaults } from '../settings.js';
import { STATEMENT_COLUMNS } from '../syntax/cards.js';
import { Fault } from '../syntax/fault.js';
import { matching, name, type Operand, operandsOf, readKeywords, zone } from '../syntax/operands.js';
import { substituteKnown } from '../syntax/symbols.js';
import { define, type StatementSpec } from './spec.js';

const LONGEST_JOB_NAME = 8;
/** A two-digit year below this is in the 2000s. */
const CENTURY_PIVOT = 60;

export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < CENTURY_PIVOT ? 2000 : 1900);
}

export const upsiPattern = (operand: Operand): string => matching(operand, /^[01X]{1,8}$/, 'up to 8 of 0, 1 and X');

/** Each of up to eight characters sets a bit (1), clears it (0) or leaves it (X). */
export function applyUpsi(upsi: number, pattern: string): number {
  return [...pattern].reduce((bits, each, index) => {
    const bit = 0x80 >> index;
    return each === 'X' ? bits : each === '1' ? bits | bit : bits & ~bit;
  }, upsi);
}

function calendarDay(year: number, month: number, day: number): number | undefined {
  const millis = Date.UTC(year, month - 1, day);
  return new Date(millis).getUTCMonth() === month - 1 && day > 0 ? millis : undefined;
}

/** The date as it reads with the month first, and with the day first. */
function parseDate(text: string): { monthFirst?: number; dayFirst?: number; julian?: boolean } {
  const date = matching(operandsOf(text, 1, 1)[0], /^(?:\d\d\/\d\d\/(?:\d\d){1,2}|\d{5})$/, 'a date as mm/dd/yyyy');
  if (!date.includes('/')) {
    const day = Number(date.slice(2));
    const millis = startOfDay({ year: fullYear(date.slice(0, 2)), day });
    if (julianDate(millis).day === day) return { monthFirst: millis, dayFirst: millis, julian: true };
  }
  const [first, second, year = ''] = date.split('/');
  const monthFirst = calendarDay(fullYear(year), Number(first), Number(second));
  const dayFirst = calendarDay(fullYear(year), Number(second), Number(first));
  if (monthFirst === undefined && dayFirst === undefined) throw new Fault(`there is no day ${date}`);
  return { monthFirst, dayFirst };
}

export const JOB_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'JOB',
    operands: 'name [accounting information]',
    help: 'Begins a job, and ends the one before it if that lacks its /&.',
    form: 'text',
    showsItself: true,
    parse(text, { head }) {
      const jobName = text.split(/[ ,]/, 1)[0].toUpperCase();
      if (!head.slashes) throw new Fault('a JOB statement starts with //', { card: 0, column: head.verbColumn });
      if (jobName === '') throw new Fault('the job name is missing');
      return jobName;
    },
    *run(control, written, { cards, head, typed }) {
      const jobName = substituteKnown(written, control.symbol).slice(0, LONGEST_JOB_NAME);
      const remark = cards[0].slice(head.operandsAt + written.length, STATEMENT_COLUMNS).trimEnd();
      const depth = control.stream.levels.length - 1;
      if (control.job.startMicros === undefined) control.job.depth = depth;
      if (depth > control.jobDepth) {
        throw new Fault('a procedure that a job calls cannot begin another job', 0, 'sequence');
      }
      yield* control.endJob('JOB');
      control.beginJob(jobName);
      control.job.depth = depth;
      // One that corrects a wrong JOB card belongs to the job stream.
      control.job.fromConsole = typed && control.stream.level.prompt !== undefined;
      yield* control.log.jobStart(withoutSecrets([`// JOB ${jobName}${remark}`])[0]);
    },
    survey(survey, jobName) {
      survey.beginsJob();
      if (jobName.length > LONGEST_JOB_NAME) survey.warn(`the job name is cut to ${LONGEST_JOB_NAME} characters`);
    },
  }),
  define({
    name: 'PAUSE',
    operands: '[remark]',
    help: 'Waits for the operator, who may type statements until an empty reply.',
    form: 'text',
    parse: (text) => text.trimEnd(),
    run(control, remark) {
      control.stream.level.prompt = withoutSecrets([`// PAUSE ${substituteKnown(remark, control.symbol)}`])[0];
    },
  }),
  define({
    name: 'CANCEL',
    operands: '',
    help: 'Cancels the job.',
    parse: () => undefined,
    *run(control) {
      if (control.job.startMicros === undefined) return;
      yield* control.log.both(SUPERVISOR.operatorCancel());
      yield* control.log.both(SUPERVISOR.jobCanceled({ job: control.partition.jobName }));
      yield* control.canceled('$CANCEL');
    },
  }),
  define({
    name: 'IGNORE',
    operands: '',
    help: 'Ends the typing of statements, as an empty reply does.',
    parse: (text) => operandsOf(text, 0, 0),
    run: (control) => void (control.stream.level.prompt = undefined),
  }),
  define({
    name: 'UPSI',
    operands: 'nnnnnnnn',
    help: 'Sets (1), clears (0) or leaves (X) each of the eight program switches.',
    parse: (text) => upsiPattern(operandsOf(text, 1, 1)[0]),
    run: ({ partition }, pattern) => void (partition.upsi = applyUpsi(partition.upsi, pattern)),
  }),
  define({
    name: 'DATE',
    operands: 'mm/dd/yyyy',
    help: 'Gives the programs of this job another date.',
    parse: parseDate,
    run({ partition, system, task, job }, date) {
      const { dayFirst } = system.component(SystemDefaults);
      const millis = dayFirst ? date.dayFirst : date.monthFirst;
      if (millis === undefined) throw new Fault(`this system has its dates as ${dayFirst ? 'dd/mm' : 'mm/dd'}/yyyy`);
      partition.jobDateMillis = millis + (task.clock.timeOfDay % DAY_MILLIS);
      job.hasOwnDate = true;
    },
    survey: (survey, { julian }) => julian && survey.warn('a date as yyddd is from an older release; write mm/dd/yyyy'),
  }),
  define({
    name: 'ZONE',
    operands: 'EAST|WEST/hh/mm',
    help: 'Gives the programs of this job the date that it is in that time zone, unless DATE has given them one.',
    parse: (text) => zone(operandsOf(text, 1, 1)[0]),
    run({ partition, system, task, job }, minutesEast) {
      if (job.hasOwnDate) return;
      partition.jobDateMillis = task.clock.timeOfDay + (minutesEast - zoneOf(system)) * MINUTE_MILLIS;
    },
  }),
  define({
    name: 'ID',
    operands: 'USER=name[,PWD=password]',
    help: 'Says for which user the job runs.',
    parse(text) {
      const identity = { user: '', password: undefined as string | undefined };
      readKeywords(operandsOf(text), {
        'USER=': (value) => (identity.user = name(value, 'a user id', 8)),
        'PWD=': (value) => (identity.password = value.text),
      });
      if (identity.user === '') throw new Fault('USER= is missing');
      return identity;
    },
    *run(control, { user, password }) {
      const refusal = yield* signOn(control.task, user, password);
      if (refusal === undefined) return;
      yield* control.log.both(refusal);
      yield* control.canceled();
    },
  }),
];
