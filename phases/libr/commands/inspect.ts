// The commands that show what is there: LISTDIR, SEARCH, LIST and PUNCH.
import {
  type ChainType,
  type Codepage,
  formatDate,
  formatTime,
  hex,
  hexBytes,
  hexWords,
  LibraryError,
  type MemberInfo,
  type Svc,
  SyntaxFault,
} from '../../../src/api/index.js';
import { type Command, forEachName, LOCK_ID, type Request, UNIT, YES_OR_NO } from '../command.js';
import {
  directoryDisplay,
  libraryStatus,
  memberHeading,
  type Output,
  searchDisplay,
  sublibraryStatus,
} from '../displays.js';
import { MESSAGES } from '../messages.js';
import { memberName, type Name } from '../names.js';
import { contentOf, missingMember, type OpenSublibrary, ReturnCode, type Session } from '../session.js';

const DUMP_LINE_BYTES = 32;
const MOMENT = String.raw`(?:\d{4}/\d\d/\d\d(?:-\d\d\.\d\d)?)?`;
const END_MARKS = ['/+', '@@', '##', '$$', '%%', '++', '??', '!!'];

/** The test for LOCKID= and for DATE='yyyy/mm/dd-hh.mi:yyyy/mm/dd-hh.mi', of which either side may be left out. */
function selection({ options: { LOCKID, DATE = '' } }: Request): (member: MemberInfo) => boolean {
  const [from, to = ''] = DATE.split(':').map((moment) => moment.replace(/\D/g, ''));
  const inRange = (time: number | undefined): boolean => {
    const digits = time === undefined ? '' : (formatDate(time, 'yyyy-mm-dd') + formatTime(time)).replace(/\D/g, '');
    return digits !== '' && digits >= from && digits.slice(0, to.length) <= to;
  };
  return ({ lockId, created, updated }) => (!LOCKID || lockId === LOCKID) && (inRange(created) || inRange(updated));
}

function* listDirectory(session: Session, request: Request, { text }: Name): Svc {
  const output = (request.options.OUTPUT ?? 'NORMAL') as Output;
  const now = session.vse.timeOfDay;
  if (request.level === 'MEMBER') {
    if (output === 'STATUS') throw new LibraryError('invalid', 'OUTPUT=STATUS is for libraries and sublibraries');
    const members = (yield* session.matching(session.access, text)).filter(selection(request));
    if (members.length === 0) throw missingMember(session.access, text);
    return yield* session.show(directoryDisplay(session.access.name, members, output, now));
  }
  const sublibraries = yield* session.sublibrariesOf(text);
  const library = session.library(text.split('.')[0]);
  const status = yield* library.status();
  const own = request.level === 'SUBLIBRARY' && status.sublibraries.find(({ name }) => name === sublibraries[0].own);
  yield* session.show(
    own ? sublibraryStatus(library.name, own, status.blocks, now) : libraryStatus(library.name, status, now),
  );
  for (const sublibrary of output === 'STATUS' ? [] : sublibraries) {
    const members = (yield* session.matching(sublibrary, '*.*')).filter(selection(request));
    yield* session.show(['', ...directoryDisplay(sublibrary.name, members, output, now)]);
  }
  if (request.names.length > 1) yield* session.show(['']);
}

/** The libraries and sublibraries that SEARCH is to look in. */
function* placesToSearch(session: Session, { options }: Request): Svc<readonly string[]> {
  const { LIBRARY, SUBLIBRARY, LIBDEF, LIBUSE, PARTITION, LBR } = options;
  const refuse = (text: string): LibraryError => new LibraryError('invalid', text);
  if ([LIBRARY, SUBLIBRARY, LIBDEF, LBR].filter(Boolean).length > 1) {
    throw refuse('SEARCH takes one of LIB, SUBLIB, LBR and LIBDEF');
  }
  if (LIBDEF) {
    const type = LIBDEF.replace('OBJECT', 'OBJ') as ChainType;
    const chain = session.vse.library.chain(type, PARTITION ?? session.vse.comreg.partition);
    if (!chain) throw refuse(`partition ${PARTITION} is not allocated`);
    const use = LIBUSE ?? (type === 'DUMP' ? 'CATALOG' : 'SEARCH');
    if (use === 'SEARCH') return chain.search;
    return chain.catalog ? [chain.catalog] : [];
  }
  if (LIBUSE || PARTITION) throw refuse('LIBUSE and PARTITION go with LIBDEF');
  if (LIBRARY === '*') return yield* session.vse.library.names();
  return (
    (LIBRARY ?? SUBLIBRARY)?.split(' ') ??
    (LBR === 'CONNECT' ? session.connection : [session.access]).map(({ name }) => name)
  );
}

function* search(session: Session, request: Request): Svc {
  const [{ text }] = request.names;
  const found: MemberInfo[][] = [];
  yield* session.each(new Set(yield* placesToSearch(session, request)), function* (place) {
    for (const sublibrary of yield* session.sublibrariesOf(place)) {
      found.push(yield* session.matching(sublibrary, text));
    }
  });
  const members = found.flat().filter(selection(request));
  if (members.length === 0) {
    return yield* session.report(MESSAGES.noMember({ reason: `MEMBER ${text} WAS NOT FOUND` }), ReturnCode.special);
  }
  yield* session.show(searchDisplay(members, (request.options.OUTPUT ?? 'NORMAL') as Output, session.vse.timeOfDay));
}

function* dumpLines(bytes: Buffer, codepage: Codepage): Iterable<string> {
  for (let at = 0; at < bytes.length; at += DUMP_LINE_BYTES) {
    const line = bytes.subarray(at, at + DUMP_LINE_BYTES);
    yield `${hex(at, 8)}  ${hexWords(line).padEnd(71)}  *${codepage.printable(line)}*`;
  }
}

function recordLines(record: Buffer, codepage: Codepage, withHex: boolean): string[] {
  const digits = withHex ? hexBytes(record) : '';
  return [
    codepage.printable(record).trimEnd(),
    ...(withHex ? [digits.replace(/(.)./g, '$1'), digits.replace(/.(.)/g, '$1')] : []),
  ];
}

function* list(session: Session, { options }: Request, member: MemberInfo, sublibrary: OpenSublibrary): Svc {
  const { codepage, timeOfDay } = session.vse;
  const records = yield* contentOf(sublibrary, member);
  yield* session.show(memberHeading(member, timeOfDay));
  for (const record of records) {
    yield* session.show(
      member.format === 'bytes' ? dumpLines(record, codepage) : recordLines(record, codepage, options.FORMAT === 'HEX'),
    );
  }
}

/** The cards before and after a member, by which it can be cataloged again. */
function wrapping(member: MemberInfo, format: string | undefined, starts: ReadonlySet<string>): [string[], string[]] {
  const { name, type, sysiptData } = member;
  if (format === 'NOHEADER') return [[], []];
  if (format === 'IEBUPDTE') return [[`./ ADD NAME=${name}`], []];
  const mark = END_MARKS.find((each) => !starts.has(each));
  if (!mark) {
    throw new LibraryError(
      'invalid',
      `member ${name}.${type} uses every end-of-data mark; punch it with FORMAT=NOHEADER`,
    );
  }
  const data = sysiptData ? 'DATA=YES' : '';
  if (format !== 'OLD') return [[`CATALOG ${`${name}.${type}`.padEnd(17)} EOD=${mark} REPLACE=YES ${data}`], [mark]];
  if (type === 'OBJ') return [[` CATALR ${name}`], []];
  if (type === 'PROC') return [[` CATALP ${name},EOP=${mark}${data && `,${data}`}`], [mark]];
  if (type.length === 1) return [[` CATALS ${type}.${name}`, ` BKEND ${type}.${name}`], [' BKEND']];
  throw new LibraryError('invalid', `FORMAT=OLD has no statement for a member of type ${type}`);
}

function* punch({ vse }: Session, { options }: Request, member: MemberInfo, sublibrary: OpenSublibrary): Svc {
  if (member.format === 'bytes') {
    throw new LibraryError('invalid', `member ${memberName(member)} is a byte string, and cannot be punched`);
  }
  const records = yield* contentOf(sublibrary, member);
  const [before, after] = wrapping(
    member,
    options.FORMAT,
    new Set(records.map((record) => vse.codepage.decode(record, 0, 2))),
  );
  for (const card of [...before, ...records, ...after]) yield* vse.punch(card);
}

function forEachMember(part: typeof list): Command['run'] {
  return forEachName(function* (session, request, { text }) {
    const { access } = session;
    yield* session.each(yield* session.members(access, text), (member) => part(session, request, member, access));
  });
}

export const INSPECTION_COMMANDS: readonly Command[] = [
  {
    spellings: ['List'],
    help: 'Prints members.',
    objects: { MEMBER: { generic: true } },
    options: { Format: ['Hex'], Unit: UNIT },
    run: forEachMember(list),
  },
  {
    spellings: ['LISTDir', 'LISTDIRectory', 'LD'],
    help: 'Prints the directories of libraries or sublibraries, or the entries of members.',
    objects: { LIBRARY: {}, SUBLIBRARY: {}, MEMBER: { generic: true } },
    options: {
      Output: ['Normal', 'Full', 'SHort', 'STatus'],
      Unit: UNIT,
      LOCKid: LOCK_ID,
      DATE: { form: new RegExp(`^'${MOMENT}(?::${MOMENT})?'$`), what: "'yyyy/mm/dd-hh.mi:yyyy/mm/dd-hh.mi'" },
    },
    interpret({ names: [first] }) {
      if (first?.text === 'SDL') {
        throw new SyntaxFault('LISTDIR SDL is not supported: no phase lies in the SVA', first.offset);
      }
      return undefined;
    },
    run: forEachName(listDirectory, ['no-member']),
  },
  {
    spellings: ['Search'],
    help: 'Says which sublibraries have a member.',
    objects: { MEMBER: { single: true, generic: true } },
    options: {
      Library: { form: /^(?:\*|[A-Z$#@][A-Z0-9$#@]{0,6})$/, what: 'library names or an asterisk', many: true },
      Sublibrary: { form: /^[A-Z0-9$#@]{1,7}\.[A-Z0-9$#@]{1,8}$/, what: 'names of the form LIB.SUB', many: true },
      LBR: ['ACCess', 'CONNect'],
      LIBDef: ['PHASE', 'SOURCE', 'OBJect', 'PROC', 'DUMP'],
      LIBUse: ['SEARCH', 'CATALOG'],
      Partition: { form: /^[A-Z][A-Z0-9]$/, what: 'a partition id' },
      Output: ['Normal', 'Full'],
      LOCKid: LOCK_ID,
      Unit: UNIT,
    },
    run: search,
  },
  {
    spellings: ['PUnch'],
    help: 'Punches members, with the commands that catalog them again.',
    objects: { MEMBER: { generic: true } },
    options: { Eof: YES_OR_NO, Format: ['Old', 'IEBUpdte', 'Noheader'] },
    *run(session, request) {
      yield* forEachMember(punch)(session, request);
      if (request.options.EOF !== 'NO') yield* session.vse.punch('/*');
    },
  },
];
