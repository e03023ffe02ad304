// BACKUP and RESTORE. Each backup is one tape file, and neither command rewinds the tape.
import {
  type FileSpec,
  formatDate,
  formatTime,
  IoError,
  LibraryError,
  type MemberInfo,
  SamError,
  type Svc,
  SyntaxFault,
} from '../../../src/api/index.js';
import {
  BACKUP_FORMAT,
  type BackupHeader,
  BackupWriter,
  readBackup,
  readBackupHeader,
  type SavedLibrary,
} from '../backup-file.js';
import { type Command, type Option, type Request, requestOf, YES_OR_NO } from '../command.js';
import { Deposit, DEPOSIT_OPTIONS } from '../deposit.js';
import { MESSAGES } from '../messages.js';
import { matches, memberName, type Name, targetOf } from '../names.js';
import { contentOf, type OpenSublibrary, type Session } from '../session.js';

interface Backup extends BackupHeader {
  readonly libraries: readonly SavedLibrary[];
}

const EVERYTHING = '*';
const LABEL_NAME: Option = { form: /^[A-Z$#@][A-Z0-9$#@]{0,6}$/, what: 'the filename of a TLBL' };
const TAPE_OPTIONS: Readonly<Record<string, Option>> = {
  Tape: { form: /^(?:SYS\d{3}|[0-9A-F]{3})$/, what: 'SYSnnn or a device address', required: true },
  TAPELabel: LABEL_NAME,
  TLabel: LABEL_NAME,
  ID: { form: /^(?:[^']{1,16}|'[^']{1,16}')$/, what: 'a name of up to 16 characters' },
};
const NO_STAND_ALONE: Option = { refused: 'there is no stand-alone restore' };

function tapeFile({ vse }: Session, { options: { TAPE: unit = '', TAPELABEL, TLABEL } }: Request): FileSpec {
  if (vse.disk.device(unit)?.deviceClass !== 'tape') throw new LibraryError('invalid', `${unit} is not a tape drive`);
  const filename = TAPELABEL ?? TLABEL;
  if (filename && vse.label(filename)?.kind !== 'TLBL') {
    throw new LibraryError('invalid', `there is no TLBL for ${filename}`);
  }
  return { ...BACKUP_FORMAT, unit, filename, labels: filename ? 'STD' : 'NO', rewind: 'NOREWIND' };
}

/** What the names stand for, by sublibrary. A name that stands for nothing is reported. */
function* selectionOf(session: Session, { level, names }: Request): Svc<Map<string, Map<string, MemberInfo>>> {
  const selection = new Map<string, Map<string, MemberInfo>>();
  const add = ({ name }: OpenSublibrary, members: readonly MemberInfo[]): void => {
    const chosen = selection.get(name) ?? new Map<string, MemberInfo>();
    for (const member of members) chosen.set(memberName(member), member);
    selection.set(name, chosen);
  };
  yield* session.each(names, function* ({ text }) {
    const parts = text.split('.');
    for (const sublibrary of yield* session.sublibrariesOf(parts.slice(0, 2).join('.'))) {
      const pattern = parts.slice(2).join('.');
      add(
        sublibrary,
        yield* level === 'MEMBER' ? session.members(sublibrary, pattern) : session.matching(sublibrary, '*.*'),
      );
    }
    selection.set(parts[0], new Map());
  });
  return selection;
}

function* backup(session: Session, request: Request): Svc {
  const { level, options } = request;
  const spec = tapeFile(session, request);
  const selection = yield* selectionOf(session, request);
  if (selection.size === 0) return;
  const listing = options.LIST ? options.LIST === 'YES' : level !== 'MEMBER';
  const writer = new BackupWriter(yield* session.vse.sam.openOutput(spec));
  yield* writer.header({ id: options.ID ?? '', level, created: session.vse.timeOfDay });
  for (const library of [...selection.keys()].filter((name) => !name.includes('.'))) {
    const { mostExtents, sublibraries } = yield* session.library(library).status();
    yield* writer.library(library, mostExtents);
    for (const info of sublibraries) {
      const from = session.sublibrary(`${library}.${info.name}`);
      const members = selection.get(from.name);
      if (!members) continue;
      yield* writer.sublibrary(info);
      yield* session.each(members.values(), function* (member) {
        yield* writer.member(member, yield* contentOf(from, member));
        if (listing) {
          yield* session.report(MESSAGES.done({ what: `MEMBER ${from.name}.${memberName(member)}`, how: 'BACKED UP' }));
        }
      });
    }
  }
  yield* writer.close();
}

/** Reads on to the file with the wanted id. */
function* findBackup(session: Session, request: Request): Svc<Backup> {
  const { ID: id = EVERYTHING, SCAN } = request.options;
  const spec = tapeFile(session, request);
  const wanted = (name: string): boolean => SCAN !== 'YES' && request.names.some(({ text }) => matches(text, name));
  const notFound = new LibraryError(
    'invalid',
    `no backup ${id === EVERYTHING ? '' : `with id ${id} `}follows on the tape`,
  );
  for (;;) {
    const file = yield* session.vse.sam.openInput(spec);
    try {
      const header = yield* readBackupHeader(file);
      if (!header) throw notFound;
      const chosen = id === EVERYTHING || id === header.id;
      const libraries = yield* readBackup(file, (name) => chosen && wanted(name));
      while (yield* file.get());
      if (chosen) return { ...header, libraries };
    } finally {
      yield* file.close();
    }
  }
}

function* scan(session: Session, { id, created, libraries }: Backup, names: readonly Name[]): Svc {
  yield* session.report(
    MESSAGES.done({
      what: `BACKUP${id && ` '${id}'`}`,
      how: `OF ${formatDate(created)} ${formatTime(created)} HOLDS:`,
    }),
  );
  for (const library of libraries) {
    for (const { name, members } of library.sublibraries) {
      const all = members.map((member) => `${library.name}.${name}.${memberName(member)}`);
      yield* session.show(
        all.filter((each) => names.some(({ text }) => matches(text, each))).map((each) => `         ${each}`),
      );
    }
  }
}

/** RESTORE * restores whatever the BACKUP command named. */
function everythingIn({ level, libraries }: Backup): Name[] {
  const sublibraries = libraries.flatMap((library) =>
    library.sublibraries.map(({ name }) => `${library.name}.${name}`),
  );
  const members = libraries.flatMap(({ name, sublibraries: saved }) => saved.map((each) => `${name}.${each.name}.*.*`));
  const names = { LIBRARY: libraries.map(({ name }) => name), SUBLIBRARY: sublibraries, MEMBER: members }[level];
  return names.map((text) => ({ text, offset: 0 }));
}

function* restoreOne(session: Session, deposit: Deposit, saved: Backup, name: Name): Svc {
  const [libraryName, own, ...pattern] = name.text.split('.');
  const library = saved.libraries.find((each) => each.name === libraryName);
  const sublibrary = library?.sublibraries.find((each) => each.name === own);
  const lacking = new LibraryError(
    'invalid',
    `the backup does not hold ${pattern.length > 0 ? '' : 'all of '}${name.text}`,
  );
  if (pattern.length > 0) {
    const members = sublibrary?.members.filter((member) => matches(pattern.join('.'), memberName(member))) ?? [];
    if (members.length === 0) throw lacking;
    const target = name.target ? yield* session.existing(targetOf(name)) : session.access;
    yield* session.each(members, (member) => deposit.member(member, target));
  } else if (own === undefined) {
    if (!library || saved.level !== 'LIBRARY') throw lacking;
    yield* deposit.library(library, targetOf(name));
  } else {
    if (!sublibrary || saved.level === 'MEMBER') throw lacking;
    yield* deposit.sublibrary(sublibrary, session.sublibrary(targetOf(name)));
  }
}

function* restore(session: Session, request: Request): Svc {
  const saved = yield* findBackup(session, request);
  if (request.options.SCAN === 'YES') return yield* scan(session, saved, request.names);
  const deposit = new Deposit(session, request.options, 'RESTORED');
  const names = request.names[0].text === EVERYTHING ? everythingIn(saved) : request.names;
  yield* session.each(names, (name) => restoreOne(session, deposit, saved, name));
}

/** A tape that cannot be used fails the command, not the job. */
function onTape(run: Command['run']): Command['run'] {
  return function* (session, request) {
    try {
      yield* run(session, request);
    } catch (error) {
      const unreadable = error instanceof IoError && error.unit.device.deviceClass === 'tape';
      if (!(unreadable || error instanceof SamError)) throw error;
      for (const line of error.message.split('\n')) yield* session.report(line);
      throw new LibraryError('invalid', `the tape on ${request.options.TAPE} cannot be used`);
    }
  };
}

const BACKUP: Command = {
  spellings: ['Backup'],
  help: 'Writes libraries, sublibraries or members to tape.',
  objects: { LIBRARY: {}, SUBLIBRARY: {}, MEMBER: { qualified: true, generic: true } },
  options: {
    ...TAPE_OPTIONS,
    LISt: YES_OR_NO,
    Restore: ['Online', 'Standalone'],
    Include: { refused: 'there is no system history file' },
    Header: NO_STAND_ALONE,
    Custtable: NO_STAND_ALONE,
  },
  interpret(parsed) {
    const request = requestOf(BACKUP, parsed);
    if (request.options.RESTORE === 'STANDALONE') {
      throw new SyntaxFault('RESTORE=STANDALONE is not supported', parsed.verb.offset);
    }
    return request;
  },
  run: onTape(backup),
};

const RESTORE: Command = {
  spellings: ['REStore'],
  help: 'Brings libraries, sublibraries or members back from tape.',
  objects: {
    LIBRARY: { target: 'optional' },
    SUBLIBRARY: { target: 'optional' },
    MEMBER: { qualified: true, generic: true, target: 'optional' },
  },
  options: { ...TAPE_OPTIONS, ...DEPOSIT_OPTIONS, SCan: YES_OR_NO },
  interpret(parsed) {
    if (parsed.names.length !== 1 || parsed.names[0].text !== EVERYTHING) return undefined;
    const { options } = requestOf({ ...RESTORE, objects: undefined }, { ...parsed, names: [] });
    return { level: 'MEMBER', names: parsed.names, options };
  },
  creates: 'target',
  run: onTape(restore),
};

export const BACKUP_COMMANDS: readonly Command[] = [BACKUP, RESTORE];
