// When a job with DUETIME is to run.
import { DAY_MILLIS, MINUTE_MILLIS } from '../machine/calendar.js';
import { type Attributes, HELD } from './store/entry.js';

export const WEEKDAYS: readonly string[] = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
export const MONTHS: readonly string[] = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
/** The 29th of February can be eight years away. */
const DAYS_SEARCHED = 8 * 366;

export type Schedule = Pick<Attributes, 'dueMinute' | 'dueWeekdays' | 'dueMonthDays' | 'dueMonths'>;

export const NO_SCHEDULE: Readonly<Schedule & { dueAt: number }> = {
  dueMinute: 0,
  dueWeekdays: 0,
  dueMonthDays: 0,
  dueMonths: 0,
  dueAt: 0,
};

export function repeats({ dueWeekdays, dueMonthDays, dueMonths }: Schedule): boolean {
  return (dueWeekdays | dueMonthDays | dueMonths) !== 0;
}

/** The first time that the schedule names in the minute of `from` or later; zero if it names none. */
export function nextDue({ dueMinute, dueWeekdays, dueMonthDays, dueMonths }: Schedule, from: number): number {
  const allows = (mask: number, bit: number): boolean => mask === 0 || (mask & (1 << bit)) !== 0;
  for (let day = 0; day <= DAYS_SEARCHED; day++) {
    const time = (Math.floor(from / DAY_MILLIS) + day) * DAY_MILLIS + dueMinute * MINUTE_MILLIS;
    const date = new Date(time);
    const dayFits = allows(dueWeekdays, date.getUTCDay()) && allows(dueMonthDays, date.getUTCDate() - 1);
    if (time + MINUTE_MILLIS > from && dayFits && allows(dueMonths, date.getUTCMonth())) return time;
  }
  return 0;
}

/** What becomes of a job with RERUN=NO whose time passed while the system was down. */
export function afterDowntime(job: Attributes, now: number): Partial<Attributes> | undefined {
  if (!job.skipsMissedRuns || job.dueAt === 0 || job.dueAt + MINUTE_MILLIS > now) return undefined;
  if (repeats(job)) return { dueAt: nextDue(job, now) };
  return { ...NO_SCHEDULE, disposition: HELD[job.disposition] ?? job.disposition };
}
