// The layouts of LISTDIR and SEARCH. Programs read them by line and column: the member line has its dates in columns
// 19 and 28 and its R or B in column 44, and it is the seventh line of a directory display.
import {
  formatDate,
  formatTime,
  type LibraryStatus,
  type MemberInfo,
  type SublibraryInfo,
} from '../../src/api/index.js';

export type Output = 'NORMAL' | 'FULL' | 'SHORT' | 'STATUS';

const RULE = '-'.repeat(68);
const NO_DATE = '  -  -  ';
const NAMES_PER_LINE = 3;
const LIBRARY_BLOCK_BYTES = 1024;

const right = (value: string | number, width: number): string => String(value).padStart(width);
const longDate = (time: number): string => formatDate(time, 'yyyy-mm-dd');
const shortDate = (time: number | undefined): string => (time === undefined ? NO_DATE : longDate(time).slice(2));
const minute = (time: number): string => formatTime(time).slice(0, 5);
const moment = (time: number | undefined): string =>
  time === undefined ? `  ${NO_DATE}` : `${longDate(time)}   ${minute(time)}`;
const nameAndType = ({ name, type }: MemberInfo): string => `${name.padEnd(8)} ${type.padEnd(8)}`;
const percent = (part: number, whole: number): string => `${right(Math.round((100 * part) / whole), 3)} %`;

function title(display: string, subject: string, now: number): string[] {
  return [
    `${`${display.padEnd(20)} ${subject}`.padEnd(51)} DATE: ${longDate(now)}`,
    `${' '.repeat(52)}TIME: ${minute(now)}`,
    RULE,
  ];
}

function normalLine(member: MemberInfo): string {
  const { created, updated, size, format, blocks, contiguous } = member;
  const amount = `${right(size, 7)} ${format === 'records' ? 'R' : 'B'} ${right(blocks, 5)}`;
  return `${nameAndType(member)} ${shortDate(created)} ${shortDate(updated)}${size > 999_999 ? ' ' : ''}${amount} ${contiguous ? 'YES' : 'NO '}   -    -   -`;
}

function fullLines(member: MemberInfo): string[] {
  const { created, updated, size, blocks, contiguous, sysiptData, lockId } = member;
  const counts =
    member.format === 'records'
      ? { 'NUMBER OF RECORDS': size, 'LOGICAL RECORD SIZE': 80 }
      : { 'NUMBER OF BYTES': size };
  const fields = {
    'CREATION DATE': moment(created),
    'LAST UPDATE': moment(updated),
    ...counts,
    'LIBRARY BLOCKS USED': blocks,
    'CONTIGUOUSLY STORED': contiguous ? 'YES' : 'NO',
    ...(member.type === 'PROC' ? { 'SYSIPT DATA': sysiptData ? 'YES' : 'NO' } : {}),
    ...(lockId ? { 'LOCKED WITH LOCKID': lockId } : {}),
  };
  return Object.entries(fields).map(
    ([field, value], index) =>
      `${(index === 0 ? nameAndType(member) : '').padEnd(18)}${field.padEnd(19)}: ${right(value, 10)}`,
  );
}

function shortLines(names: readonly string[]): string[] {
  return Array.from({ length: Math.ceil(names.length / NAMES_PER_LINE) }, (_, line) =>
    names
      .slice(line * NAMES_PER_LINE, (line + 1) * NAMES_PER_LINE)
      .map((name) => name.padEnd(24))
      .join(''),
  );
}

export function directoryDisplay(
  sublibrary: string,
  members: readonly MemberInfo[],
  output: Output,
  now: number,
): string[] {
  const head = title('DIRECTORY DISPLAY', `SUBLIBRARY=${sublibrary}`, now);
  const member = ' M E M B E R';
  const name = 'NAME     TYPE';
  if (output === 'SHORT') {
    const headings = [member, name].flatMap((heading) => shortLines(new Array<string>(NAMES_PER_LINE).fill(heading)));
    return [...head, ...headings, RULE, ...shortLines(members.map(nameAndType))];
  }
  if (output === 'FULL') {
    return [...head, `${member}      A T T R I B U T E S`, name, RULE, ...members.flatMap(fullLines)];
  }
  return [
    ...head,
    `${member}      CREATION   LAST     BYTES   LIBR CONT SVA  A- R-`,
    `${name}     DATE      UPDATE   RECORDS  BLKS STOR ELIG MODE`,
    RULE,
    ...members.map(normalLine),
  ];
}

export function sublibraryStatus(library: string, info: SublibraryInfo, total: number, now: number): string[] {
  return [
    ...title('STATUS DISPLAY', `SUBLIBRARY=${library}.${info.name}`, now),
    `CREATION DATE  : ${moment(info.created)}`,
    `MEMBERS        : ${right(info.members, 10)}`,
    `LOCKED MEMBERS : ${right(info.lockedMembers, 10)}`,
    `SPACE REUSAGE  : ${right(info.reuse, 10)}`,
    `USED SPACE     : ${right(info.blocks, 10)} LIBRARY BLOCKS (${percent(info.blocks, total)})`,
  ];
}

export function libraryStatus(library: string, status: LibraryStatus, now: number): string[] {
  const { blocks, usedBlocks, sublibraries } = status;
  const locked = sublibraries.reduce((sum, each) => sum + each.lockedMembers, 0);
  const space = (what: string, count: number): string =>
    `${what.padEnd(15)}: ${right(count, 10)} LIBRARY BLOCKS (${percent(count, blocks)})`;
  return [
    ...title('STATUS DISPLAY', `LIBRARY=${library}`, now),
    `FILE-ID        : ${status.fileId}`,
    `CREATION DATE  : ${moment(status.created)}`,
    `SUBLIBRARIES   : ${right(sublibraries.length, 10)}`,
    `EXTENTS        : ${right(`MAX${status.mostExtents}`, 10)}${status.inVsamSpace ? ' IN VSAM-MANAGED SPACE' : ''}`,
    `LOCKED MEMBERS : ${right(locked, 10)}`,
    ...status.extents.map(
      ({ deviceType, volser, start, count }, index) =>
        `${index === 0 ? 'LOCATION       :' : ' '.repeat(16)} DEVICE=${deviceType} VOLID=${volser.padEnd(6)} EXTENT=${start},${count}`,
    ),
    `LIBRARY BLOCK  : ${right(LIBRARY_BLOCK_BYTES, 10)} BYTES`,
    space('TOTAL SPACE', blocks),
    space('USED SPACE', usedBlocks),
    space('FREE SPACE', blocks - usedBlocks),
    RULE,
    'SUBLIBRARY CREATION   SPACE       NO. OF      USED   % LIBR.',
    "           DATE       REUSAGE    MEMBERS      LB'S     SPACE",
    RULE,
    ...sublibraries.map(
      (each) =>
        `${each.name.padEnd(11)}${longDate(each.created)} ${each.reuse}${right(each.members, 9)}${right(each.blocks, 10)}     ${percent(each.blocks, blocks)}`,
    ),
  ];
}

export function searchDisplay(found: readonly MemberInfo[], output: Output, now: number): string[] {
  const line = (member: MemberInfo): string => {
    const [library, own] = member.sublibrary.split('.');
    const place = `${nameAndType(member)} ${library.padEnd(8)} ${own.padEnd(8)} ${shortDate(member.created)} ${shortDate(member.updated)}`;
    return output === 'FULL' ? `${place} ${member.lockId ?? ''}` : place;
  };
  return [
    ...title('RESULT OF SEARCH', '', now),
    ' M E M B E R                        CREATION   LAST',
    `NAME     TYPE     LIBRARY  SUBLIB   DATE      UPDATE${output === 'FULL' ? '  LOCKID' : ''}`,
    RULE,
    ...found.map(line),
  ];
}

export function memberHeading(member: MemberInfo, now: number): string[] {
  return title(`MEMBER=${member.name}.${member.type}`, `SUBLIBRARY=${member.sublibrary}`, now);
}
