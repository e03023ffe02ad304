// TIME: shows or sets the time of day. All systems of an installation share the one clock.
import { DAY_MILLIS, formatDate, formatTime, MINUTE_MILLIS } from '../../machine/calendar.js';
import type { Svc } from '../../supervisor/task.js';
import { parseZone, setZone, zoneOf } from '../../supervisor/time-zone.js';
import { type Call, type Command, Refusal } from '../command.js';
import { MESSAGES } from './messages.js';

const WEEKDAYS = ['SUNDAY', 'MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY'];
const FORMS = { DATE: 'MM/DD/YYYY', CLOCK: 'HH/MM/SS', ZONE: 'EAST/HH/MM OR WEST/HH/MM' } as const;

const PARSERS: Readonly<Record<keyof typeof FORMS, (text: string) => number | undefined>> = {
  DATE(text) {
    const [month, day, year] = text.split('/').map(Number);
    const millis = Date.UTC(year, month - 1, day);
    // A label holds the year less 1900 in one byte.
    return year >= 1970 && year <= 2155 && formatDate(millis) === text ? millis : undefined;
  },
  CLOCK(text) {
    const [hours, minutes, seconds] = text.split('/').map(Number);
    const millis = ((hours * 60 + minutes) * 60 + seconds) * 1000;
    return millis >= 0 && formatTime(millis, '/') === text ? millis : undefined;
  },
  ZONE: parseZone,
};

function setTime(call: Call): void {
  const { system } = call;
  const { clock, systems } = system.complex;
  const given: Partial<Record<keyof typeof FORMS, number>> = {};
  for (const { keyword, text } of call.operands) {
    const name = call.choice(keyword ?? text, ['DATE', 'CLOCK', 'ZONE']);
    given[name] = PARSERS[name](text);
    if (given[name] === undefined) {
      throw new Refusal(MESSAGES.badTime({ operand: `${name}=${text}`, form: FORMS[name] }));
    }
  }
  const now = clock.timeOfDay + (given.ZONE === undefined ? 0 : given.ZONE - zoneOf(system)) * MINUTE_MILLIS;
  if (given.ZONE !== undefined) setZone(system, given.ZONE);
  clock.setTimeOfDay((given.DATE ?? now - (now % DAY_MILLIS)) + (given.CLOCK ?? now % DAY_MILLIS));
  for (const { spooler } of systems.values()) spooler?.clockWasSet();
}

function* time(call: Call): Svc {
  if (call.operands.length > 0) {
    setTime(call);
    if (call.quiet) return;
  }
  const now = call.task.clock.timeOfDay;
  const minutesEast = zoneOf(call.system);
  const offset = (minutesEast < 0 ? '-' : '+') + formatTime(Math.abs(minutesEast) * MINUTE_MILLIS).slice(0, 5);
  const weekday = WEEKDAYS[new Date(now).getUTCDay()];
  call.say(`TIME IS: ${formatTime(now)} (GMT${offset})   DATE ${formatDate(now)}  ${weekday}`);
}

export const TIME_COMMAND: Command = {
  name: 'TIME',
  operands: ['[DATE=mm/dd/yyyy][,CLOCK=hh/mm/ss][,ZONE=EAST|WEST/hh/mm]'],
  help: 'Shows or sets the time of day, for every system of the installation.',
  run: time,
};
