// REDISPLAY: the latest lines of the hardcopy file, oldest first.
import { formatDate, formatTime } from '../../machine/calendar.js';
import type { Svc } from '../../supervisor/task.js';
import type { Call, Command } from '../command.js';
import { writeBare } from '../format.js';
import { MESSAGES } from '../system/messages.js';
import type { LoggedLine } from './file.js';
import { Hardcopy } from './hardcopy.js';

const LINES_BY_DEFAULT = 20;

function selectionOf(call: Call): { most: number; tests: ((line: LoggedLine) => boolean)[] } {
  let most = LINES_BY_DEFAULT;
  const tests = [({ kind, text }: LoggedLine): boolean => kind !== 'input' || !/^RED(ISPLAY)?\b/i.test(text)];
  for (const { keyword, kind, text } of call.operands) {
    if (kind === 'quoted' && keyword === undefined) {
      tests.push((line) => line.text.toUpperCase().includes(text.toUpperCase()));
    } else if (keyword !== undefined) throw call.invalid(keyword);
    else if (text === 'ALL') most = Infinity;
    else if (/^0*[1-9]\d*L?$/.test(text)) most = parseInt(text, 10);
    else if (/^[A-Z][0-9A-Z]$/.test(text)) tests.push(({ origin }) => origin === text);
    else throw call.invalid(text);
  }
  return { most, tests };
}

function* redisplay(call: Call): Svc {
  const { most, tests } = selectionOf(call);
  const hardcopy = call.system.component(Hardcopy);
  const found: LoggedLine[] = [];
  yield* hardcopy.readBack(call.task, (line) => !tests.every((test) => test(line)) || found.push(line) < most);
  if (found.length === 0) return call.say(MESSAGES.nothingLogged());
  let date = '';
  hardcopy.muted = true;
  for (const { timeOfDay, text } of found.reverse()) {
    if (date !== formatDate(timeOfDay)) call.say(`REDISPLAY OF ${(date = formatDate(timeOfDay))}`);
    writeBare(call.task.partition, [`${formatTime(timeOfDay)} ${text}`]);
  }
  hardcopy.muted = false;
}

export const REDISPLAY_COMMAND: Command = {
  name: 'REDISPLAY',
  abbreviations: ['RED'],
  operands: ["[lines|ALL][,partition][,'text']"],
  help: 'Shows the latest console lines, 20 by default, from the hardcopy file. It reaches back over IPLs.',
  run: redisplay,
};
