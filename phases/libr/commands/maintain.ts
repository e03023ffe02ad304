// The commands that create, change and remove things where they are.
import { LibraryError, type Svc, SyntaxFault } from '../../../src/api/index.js';
import { type Command, forEachName, LOCK_ID, type Request, requestOf, spells, YES_OR_NO } from '../command.js';
import { MESSAGES } from '../messages.js';
import { memberName, type Name, targetOf } from '../names.js';
import { type OpenSublibrary, ReturnCode, type Session } from '../session.js';

const REUSE = ['Automatic', 'Immediate'];
const BYTE_STRING_TYPES = ['PHASE', 'DUMP'];
const reuseOf = ({ options }: Request): 'AUTOMATIC' | 'IMMEDIATE' =>
  options.REUSE === 'IMMEDIATE' ? 'IMMEDIATE' : 'AUTOMATIC';

/** A library that cannot be read has no locks that could be honoured. */
function* refuseLockedMembers(session: Session, name: string): Svc {
  let locked = 0;
  try {
    for (const each of (yield* session.library(name).status()).sublibraries) locked += each.lockedMembers;
  } catch (error) {
    if (!(error instanceof LibraryError)) throw error;
  }
  if (locked > 0) throw new LibraryError('locked', `library ${name} has ${locked} locked members`);
}

function* define(session: Session, request: Request, { text }: Name): Svc {
  const { options } = request;
  const replace = options.REPLACE === 'YES';
  const resetLock = options.RESETLOCK === 'YES';
  if (request.level === 'SUBLIBRARY') {
    const { library, own } = session.sublibrary(text);
    return yield* library.defineSublibrary(own, { replace, resetLock, reuse: reuseOf(request) });
  }
  if (replace && !resetLock) yield* refuseLockedMembers(session, text);
  yield* session.library(text).define({ replace, mostExtents: options.EXTENTS === 'MAX32' ? 32 : 16 });
  session.forget(text);
}

function* remove(session: Session, { level }: Request, { text }: Name): Svc {
  if (level === 'MEMBER') {
    const { library, own } = session.access;
    const members = yield* session.members(session.access, text);
    return void (yield* session.each(members, (member) => library.deleteMember(own, memberName(member))));
  }
  if (level === 'LIBRARY') {
    yield* refuseLockedMembers(session, text);
    yield* session.library(text).delete();
    return session.forget(text);
  }
  const sublibraries = yield* session.sublibrariesOf(text);
  if (sublibraries.length === 0) throw new LibraryError('no-sublibrary', `sublibrary ${text} does not exist`);
  yield* session.each(sublibraries, function* ({ library, own, name }) {
    yield* library.deleteSublibrary(own);
    session.forget(name);
  });
}

function* rename(session: Session, { level }: Request, pair: Name): Svc {
  if (level === 'SUBLIBRARY') {
    const from = session.sublibrary(pair.text);
    const to = session.sublibrary(targetOf(pair));
    if (from.library !== to.library) {
      throw new LibraryError('invalid', 'a sublibrary cannot be renamed into another library; use MOVE');
    }
    yield* from.library.renameSublibrary(from.own, to.own);
    return session.forget(from.name);
  }
  const { library, own } = session.access;
  const members = (yield* session.members(session.access, pair.text)).map(memberName);
  yield* session.each(members, (member) => library.rename(own, member, targetOf(pair, member)));
}

function* unlock(session: Session, { level, options: { LOCKID: lockId = '' } }: Request, { text }: Name): Svc {
  let unlocked = 0;
  if (level === 'MEMBER') unlocked = Number(yield* session.access.library.unlock(session.access.own, text, lockId));
  for (const { library, own } of level === 'MEMBER' ? [] : yield* session.sublibrariesOf(text)) {
    for (const member of yield* library.members(own)) {
      if (member.lockId === lockId && (yield* library.unlock(own, memberName(member), lockId))) unlocked++;
    }
  }
  if (unlocked > 0) return;
  yield* session.report(
    MESSAGES.done({ what: text, how: `HAS NO LOCK WITH LOCK ID ${lockId}` }),
    ReturnCode.nothingToDo,
  );
}

function* test(session: Session, { level }: Request, { text }: Name): Svc {
  const sublibraries: OpenSublibrary[] = level === 'MEMBER' ? [session.access] : yield* session.sublibrariesOf(text);
  let sound = 0;
  for (const sublibrary of sublibraries) {
    const members = yield* level === 'MEMBER' ? session.members(sublibrary, text) : session.matching(sublibrary, '*.*');
    for (const member of members) {
      sound += Number(yield* session.attempt(sublibrary.library.scan(sublibrary.own, memberName(member), () => {})));
    }
  }
  yield* session.report(MESSAGES.done({ what: text, how: `TESTED: THE DIRECTORY AND ${sound} MEMBERS ARE SOUND` }));
}

const CATALOG: Command = {
  spellings: ['CAtalog'],
  help: 'Makes a member of the cards that follow, up to /+.',
  objects: { MEMBER: { single: true } },
  options: { Replace: YES_OR_NO, Data: YES_OR_NO, Eod: { form: /^..$/, what: 'two characters' } },
  interpret(parsed) {
    const request = requestOf(CATALOG, parsed);
    const [{ text, offset }] = request.names;
    const type = text.split('.')[1];
    if (BYTE_STRING_TYPES.includes(type)) {
      throw new SyntaxFault(`a member of type ${type} cannot be cataloged from cards`, offset);
    }
    return request;
  },
  *run(session, { names: [name], options }) {
    const { library, own } = session.access;
    const settings = { replace: options.REPLACE === 'YES', sysiptData: options.DATA === 'YES' };
    yield* library.catalog(own, name.text, { format: 'records', records: session.data }, settings);
  },
};

const RELEASE: Command = {
  spellings: ['RELease'],
  help: 'Frees the space of deleted members, which here is free at once.',
  objects: { LIBRARY: {}, SUBLIBRARY: {} },
  interpret({ verb, names, keywords }) {
    const others = keywords.map((keyword) => ({
      ...keyword,
      values: keyword.values.filter(({ text }, index) => index === 0 || text !== 'SPACE'),
    }));
    return requestOf(RELEASE, { verb, names: names.filter(({ text }) => !spells(text, 'SPace')), keywords: others });
  },
  run: forEachName((session, _, { text }) => session.sublibrariesOf(text)),
};

export const MAINTENANCE_COMMANDS: readonly Command[] = [
  CATALOG,
  RELEASE,
  {
    spellings: ['DEFine'],
    help: 'Creates libraries in the places that their labels give, or sublibraries.',
    objects: { LIBRARY: {}, SUBLIBRARY: {} },
    options: { Replace: YES_OR_NO, REUse: REUSE, RESETLock: YES_OR_NO, EXTents: ['MAX16', 'MAX32'] },
    creates: 'name',
    run: forEachName(define, ['exists']),
  },
  {
    spellings: ['CHange'],
    help: 'Sets the REUSE attribute of sublibraries.',
    objects: { SUBLIBRARY: {} },
    options: { REUse: REUSE },
    run: forEachName((session, request, { text }) => {
      const { library, own } = session.sublibrary(text);
      return library.changeSublibrary(own, reuseOf(request));
    }),
  },
  {
    spellings: ['DELete'],
    help: 'Deletes libraries, sublibraries or members.',
    objects: { LIBRARY: {}, SUBLIBRARY: { generic: true }, MEMBER: { generic: true } },
    run: forEachName(remove, ['no-library', 'no-sublibrary', 'no-member']),
  },
  {
    spellings: ['REName'],
    help: 'Renames sublibraries or members.',
    objects: { SUBLIBRARY: { target: 'required' }, MEMBER: { generic: true, target: 'required' } },
    creates: 'target',
    run: forEachName(rename),
  },
  {
    spellings: ['LOck'],
    help: 'Protects a member from change.',
    objects: { MEMBER: { single: true } },
    options: { LOCKid: { ...LOCK_ID, required: true } },
    run: forEachName(({ access }, { options }, { text }) =>
      access.library.lock(access.own, text, options.LOCKID ?? ''),
    ),
  },
  {
    spellings: ['UNLock'],
    help: 'Takes the locks with this lock id off a member, or off all members of sublibraries or libraries.',
    objects: { LIBRARY: {}, SUBLIBRARY: {}, MEMBER: { single: true } },
    options: { LOCKid: { ...LOCK_ID, required: true } },
    run: forEachName(unlock),
  },
  {
    spellings: ['Test'],
    help: 'Reads directories and members, and tests their checksums.',
    objects: { LIBRARY: {}, SUBLIBRARY: {}, MEMBER: { generic: true } },
    options: {
      Repair: { refused: 'restore damaged members from a backup' },
      Area: { refused: 'directory and members are always tested' },
      Trace: { refused: 'the librarian has no trace' },
    },
    run: forEachName(test),
  },
  {
    spellings: ['Update'],
    help: 'Not supported.',
    interpret({ verb }) {
      throw new SyntaxFault('UPDATE is not supported: catalog the whole member again', verb.offset);
    },
    *run() {},
  },
];
