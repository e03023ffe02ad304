// The commands with a source and a target: COPY, MOVE and COMPARE.
import { LibraryError, type MemberInfo, type Svc } from '../../../src/api/index.js';
import { type Command, forEachName, type Request, YES_OR_NO } from '../command.js';
import { Deposit, DEPOSIT_OPTIONS, type MemberSource, statusIfSound, type SublibrarySource } from '../deposit.js';
import { MESSAGES } from '../messages.js';
import { memberName, type Name, targetOf } from '../names.js';
import { contentOf, type OpenSublibrary, ReturnCode, type Session } from '../session.js';

const PAIRS: Command['objects'] = {
  LIBRARY: { target: 'required' },
  SUBLIBRARY: { target: 'required' },
  MEMBER: { generic: true, target: 'optional' },
};

/** Two labels may lead to one library, and a MOVE onto itself would delete what it has just written. */
function* isOneLibrary(session: Session, names: readonly string[]): Svc<boolean> {
  const places = new Set<string>();
  for (const name of names) {
    const first = (yield* statusIfSound(session, name))?.extents[0];
    places.add(first ? `${first.volser} ${first.start}` : name);
  }
  return places.size === 1;
}

const ontoItself = (what: string): LibraryError => new LibraryError('invalid', `${what} is its own target`);

function memberSource(from: OpenSublibrary, member: MemberInfo, moving: boolean): MemberSource {
  return {
    ...member,
    records() {
      if (!moving || !member.lockId) return contentOf(from, member);
      throw new LibraryError('locked', `member ${memberName(member)} is locked with lock id ${member.lockId}`);
    },
    arrived: moving ? () => from.library.deleteMember(from.own, memberName(member)) : undefined,
  };
}

/** A sublibrary's members stay until all have arrived. */
function* sublibrarySources(session: Session, name: string, moving: boolean): Svc<SublibrarySource[]> {
  const sublibraries = yield* session.sublibrariesOf(name);
  const status = yield* session.library(name.split('.')[0]).status();
  const sources: SublibrarySource[] = [];
  for (const from of sublibraries) {
    const members = yield* from.library.members(from.own);
    if (moving && members.some(({ lockId }) => lockId)) {
      throw new LibraryError('locked', `sublibrary ${from.name} has locked members`);
    }
    const reuse = status.sublibraries.find((each) => each.name === from.own)?.reuse ?? 'AUTOMATIC';
    sources.push({ name: from.own, reuse, members: members.map((member) => memberSource(from, member, false)) });
  }
  return sources;
}

function* transferMembers(session: Session, deposit: Deposit, pair: Name, moving: boolean): Svc {
  const [from, to] = session.connection;
  const onePlace = from.own === to.own && (yield* isOneLibrary(session, [from.library.name, to.library.name]));
  const targets = new Set<string>();
  yield* session.each(yield* session.members(from, pair.text), (member) => {
    const target = targetOf(pair, memberName(member));
    if (onePlace && target === memberName(member)) throw ontoItself(`member ${target}`);
    if (targets.has(target)) {
      throw new LibraryError('invalid', `${memberName(member)} would be the second member to become ${target}`);
    }
    targets.add(target);
    return deposit.member(memberSource(from, member, moving), to, target);
  });
}

function* transfer(session: Session, { level, options }: Request, pair: Name, moving: boolean): Svc {
  const deposit = new Deposit(session, options, moving ? 'MOVED' : 'COPIED');
  if (level === 'MEMBER') return yield* transferMembers(session, deposit, pair, moving);
  const target = targetOf(pair);
  const from = pair.text.split('.');
  const to = target.split('.');
  if (from[1] === to[1] && (yield* isOneLibrary(session, [from[0], to[0]]))) throw ontoItself(pair.text);
  const sublibraries = yield* sublibrarySources(session, pair.text, moving);
  const library = session.library(from[0]);
  const complete = yield* level === 'SUBLIBRARY'
    ? deposit.sublibrary(sublibraries[0], session.sublibrary(target))
    : deposit.library({ mostExtents: (yield* library.status()).mostExtents, sublibraries }, target);
  for (const { name } of moving && complete ? sublibraries : []) {
    yield* library.deleteSublibrary(name);
    session.forget(`${library.name}.${name}`);
  }
}

function* differ(session: Session, what: string, how: string): Svc {
  yield* session.report(MESSAGES.difference({ what, how }), ReturnCode.special);
}

/** Nothing if they are equal. */
function firstDifference(
  one: readonly Buffer[],
  other: readonly Buffer[],
  format: MemberInfo['format'],
): string | undefined {
  const index = one.findIndex((record, at) => !other[at]?.equals(record));
  if (index < 0) return other.length > one.length ? `RECORD ${one.length + 1}` : undefined;
  if (format === 'records') return `RECORD ${index + 1}`;
  const byte = one[0].findIndex((value, at) => value !== other[0]?.[at]);
  return `BYTE ${(byte < 0 ? one[0].length : byte) + 1}`;
}

function* compareMembers(
  session: Session,
  { options }: Request,
  pair: Name,
  members: readonly MemberInfo[],
  [from, to]: OpenSublibrary[],
): Svc {
  let connected = false;
  for (const member of members) {
    const name = memberName(member);
    const target = targetOf(pair, memberName(member));
    const other = yield* to.library.find(to.own, target);
    if (!other) {
      yield* differ(session, `MEMBER ${from.name}.${name}`, `HAS NO COUNTERPART IN ${to.name}`);
      if (options.PUNCH !== 'YES') continue;
      if (!connected) yield* session.vse.punch(` CONNECT SUBLIB=${from.name} : ${to.name}`);
      connected = true;
      yield* session.vse.punch(` COPY ${name}${name === target ? '' : ` : ${target}`}`);
    } else if (options.DATA === 'MEMBER') {
      const place = firstDifference(yield* contentOf(from, member), yield* contentOf(to, other), member.format);
      if (place) yield* differ(session, `MEMBER ${from.name}.${name}`, `DIFFERS FROM ${to.name}.${target} AT ${place}`);
    }
  }
}

function* compare(session: Session, request: Request, pair: Name): Svc {
  if (request.level === 'MEMBER') {
    const { connection } = session;
    return yield* compareMembers(session, request, pair, yield* session.members(connection[0], pair.text), connection);
  }
  const targets = yield* session.sublibrariesOf(targetOf(pair));
  for (const from of yield* session.sublibrariesOf(pair.text)) {
    const to = request.level === 'SUBLIBRARY' ? targets[0] : targets.find(({ own }) => own === from.own);
    if (to) {
      const members = yield* session.matching(from, '*.*');
      yield* compareMembers(session, request, { ...pair, target: undefined }, members, [from, to]);
      continue;
    }
    yield* differ(session, `SUBLIBRARY ${from.name}`, `HAS NO COUNTERPART IN ${targetOf(pair)}`);
    if (request.options.PUNCH === 'YES') yield* session.vse.punch(` COPY SUBLIB=${from.name} : ${targetOf(pair)}.=`);
  }
}

export const COPY_COMMANDS: readonly Command[] = [
  {
    spellings: ['COPy'],
    help: 'Copies libraries, sublibraries, or members between the connected sublibraries.',
    objects: PAIRS,
    options: DEPOSIT_OPTIONS,
    creates: 'target',
    run: forEachName((session, request, pair) => transfer(session, request, pair, false)),
  },
  {
    spellings: ['Move'],
    help: 'Copies, and then deletes the source. A library stays, without its sublibraries.',
    objects: PAIRS,
    options: DEPOSIT_OPTIONS,
    creates: 'target',
    run: forEachName((session, request, pair) => transfer(session, request, pair, true)),
  },
  {
    spellings: ['COMpare'],
    help: 'Reports what the target lacks of the source, or with DATA=MEMBER where they differ.',
    objects: PAIRS,
    options: { Data: ['Directory', 'Member'], Punch: YES_OR_NO },
    run: forEachName(compare),
  },
];
