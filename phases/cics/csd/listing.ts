// DFHCSDUP's LIST.
import { formatTime, julianDate, zeroPadded } from '../../../src/api/index.js';
import { genericNameIn, type Work } from './command.js';
import { shownAttributes, type StoredDefinition } from './definitions.js';
import type { Dated, Member } from './records.js';
import { atMostOne, keywordsOf, type Term } from './terms.js';

const NAME_COLUMNS = 23;
const GROUP_COLUMNS = 16;
const ATTRIBUTE_COLUMNS = 23;
const ATTRIBUTES_A_LINE = 3;

export function planList(operands: readonly Term[]): Work {
  const given = keywordsOf(operands, { valued: ['GROUP', 'LIST'], bare: ['ALL', 'OBJECTS'] }, 'AN OPERAND OF LIST');
  const scope = atMostOne(given, ['ALL', 'GROUP', 'LIST']);
  const kind = scope?.word ?? 'ALL';
  const names = scope?.value === undefined ? '*' : genericNameIn(scope);
  const objects = given.has('OBJECTS');
  return function* (csd, log) {
    const members = kind === 'GROUP' ? [] : yield* csd.members(names);
    const definitions = kind === 'LIST' ? [] : yield* csd.definitions(names);
    if (members.length + definitions.length === 0) return log.warn(`THERE IS NO ${kind} ${names}`);
    if (kind === 'LIST' && objects) {
      for (const group of new Set(members.map((member) => member.group))) {
        definitions.push(...(yield* csd.definitions(group)));
      }
    }
    for (const line of [...listLines(members), ...groupLines(definitions, objects), '']) log.say(line);
  };
}

function listLines(members: readonly Dated<Member>[]): string[] {
  const heading = ['', '   ELEMENT     NAME      DATE ADDED', '   -------     ----      ----------'];
  return members.flatMap(({ list, group, writtenAt }, at) => [
    ...(members[at - 1]?.list === list ? [] : ['', `LIST NAME:     ${list}`, '----------', ...heading]),
    `    GROUP      ${group.padEnd(10)}${stamp(writtenAt)}`,
  ]);
}

function groupLines(definitions: readonly Dated<StoredDefinition>[], objects: boolean): string[] {
  return definitions.flatMap((definition, at) => {
    const { type, name, group, writtenAt } = definition;
    const first = definitions[at - 1]?.group !== group;
    const heading = first ? ['', `GROUP NAME: ${group}`, '----------'] : [];
    if (objects) return [...heading, '', ...objectLines(definition)];
    return [...heading, `    ${type.padEnd(14)}${name.padEnd(10)}${stamp(writtenAt)}`];
  });
}

/** The attributes stand in three columns, and a long one takes as many as it needs. */
function objectLines(definition: Dated<StoredDefinition>): string[] {
  const { type, name, group, writtenAt } = definition;
  const width = ATTRIBUTE_COLUMNS * ATTRIBUTES_A_LINE;
  const rows = [''];
  for (const [keyword, text] of shownAttributes(definition)) {
    const item = `${keyword}(${text}) `;
    const cell = item.padEnd(Math.ceil(item.length / ATTRIBUTE_COLUMNS) * ATTRIBUTE_COLUMNS);
    const last = rows.length - 1;
    if (rows[last].length + cell.length <= width) rows[last] += cell;
    else rows.push(...(cell.match(/.{1,92}/g) ?? []));
  }
  const head = `${type}(${name})`.padEnd(NAME_COLUMNS) + `GROUP(${group})`.padEnd(GROUP_COLUMNS);
  return rows.map((row, at) =>
    at === 0 ? head + row.padEnd(width) + stamp(writtenAt) : (' '.repeat(head.length) + row).trimEnd(),
  );
}

/** yy.ddd hh:mm */
function stamp(timeOfDay: number): string {
  const { year, day } = julianDate(timeOfDay);
  return `${zeroPadded(year % 100, 2)}.${zeroPadded(day, 3)} ${formatTime(timeOfDay).slice(0, 5)}`;
}
