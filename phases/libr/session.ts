// What lasts from one command to the next, and how a command reports.
import { type Library, LibraryError, type Macros, type MemberInfo, type Svc } from '../../src/api/index.js';
import { MESSAGES } from './messages.js';
import { isGeneric, matches, memberName } from './names.js';

export const ReturnCode = { done: 0, special: 2, nothingToDo: 4, failed: 8 } as const;

export interface OnCondition {
  readonly test: string;
  /** Nothing for CONTINUE. */
  readonly label: string | undefined;
}

export interface OpenSublibrary {
  readonly library: Library;
  /** SUB */
  readonly own: string;
  /** LIB.SUB */
  readonly name: string;
}

const FAULT_MESSAGES: Readonly<Record<LibraryError['fault'], (values: { reason: string }) => string>> = {
  invalid: MESSAGES.refused,
  'no-label': MESSAGES.noLibrary,
  'no-library': MESSAGES.noLibrary,
  'no-sublibrary': MESSAGES.noSublibrary,
  'no-member': MESSAGES.noMember,
  exists: MESSAGES.exists,
  locked: MESSAGES.locked,
  full: MESSAGES.full,
  damaged: MESSAGES.damaged,
};

export class Session {
  accessed: string | undefined;
  connected: readonly [from: string, to: string] | undefined;
  /** Newest first. */
  conditions: readonly OnCondition[] = [];
  /** The label that statements are being skipped to. */
  skippingTo: string | undefined;
  /** These three are of the current command. */
  rc = 0;
  data: Iterable<Buffer> = [];
  toConsole = false;
  /** Commands come from the operator, and their messages go there. */
  atConsole: boolean;
  private readonly libraries = new Map<string, Library>();

  constructor(readonly vse: Macros) {
    this.atConsole = vse.comreg.fromConsole;
  }

  library(name: string): Library {
    const library = this.libraries.get(name) ?? this.vse.library.open(name);
    this.libraries.set(name, library);
    return library;
  }

  /** It need not exist. */
  sublibrary(name: string): OpenSublibrary {
    const [library, own] = name.split('.');
    return { library: this.library(library), own, name };
  }

  *existing(name: string): Svc<OpenSublibrary> {
    const sublibrary = this.sublibrary(name);
    yield* sublibrary.library.find(sublibrary.own, '');
    return sublibrary;
  }

  get access(): OpenSublibrary {
    if (!this.accessed) throw new LibraryError('invalid', 'no sublibrary is accessed: ACCESS must come first');
    return this.sublibrary(this.accessed);
  }

  get connection(): OpenSublibrary[] {
    if (!this.connected) throw new LibraryError('invalid', 'no sublibraries are connected: CONNECT must come first');
    return this.connected.map((name) => this.sublibrary(name));
  }

  /** Drops the ACCESS and CONNECT of a library or sublibrary that is gone. */
  forget(name: string): void {
    const gone = (sublibrary = ''): boolean => `${sublibrary}.`.startsWith(`${name}.`);
    if (gone(this.accessed)) this.accessed = undefined;
    if (this.connected?.some(gone)) this.connected = undefined;
  }

  /** The sublibraries, as LIB.SUB, that a library's name or a generic name stands for. */
  *sublibrariesOf(name: string): Svc<OpenSublibrary[]> {
    const [library, pattern = '*'] = name.split('.');
    if (!isGeneric(pattern)) return [yield* this.existing(name)];
    const { sublibraries } = yield* this.library(library).status();
    return sublibraries
      .filter((each) => matches(pattern, each.name))
      .map((each) => this.sublibrary(`${library}.${each.name}`));
  }

  *matching({ library, own }: OpenSublibrary, pattern: string): Svc<MemberInfo[]> {
    if (isGeneric(pattern)) {
      return (yield* library.members(own)).filter((member) => matches(pattern, memberName(member)));
    }
    const member = yield* library.find(own, pattern);
    return member ? [member] : [];
  }

  /** Like `matching`, but there must be one. */
  *members(sublibrary: OpenSublibrary, pattern: string): Svc<MemberInfo[]> {
    const members = yield* this.matching(sublibrary, pattern);
    if (members.length === 0) throw missingMember(sublibrary, pattern);
    return members;
  }

  /** Output that UNIT=SYSLOG sends to the console. */
  *show(lines: Iterable<string>): Svc {
    for (const line of lines) {
      if (this.toConsole) this.vse.wto(line);
      else yield* this.vse.print(line);
    }
  }

  *report(message: string, rc: number = ReturnCode.done): Svc {
    this.rc = Math.max(this.rc, rc);
    yield* this.tell(message);
  }

  *tell(message: string): Svc {
    if (this.atConsole) this.vse.wto(message);
    else yield* this.vse.print(message);
  }

  /** Does one part of a command; if that is refused, the others go on. A `harmless` fault leaves what was wanted. */
  *attempt(part: Svc<unknown>, harmless: readonly LibraryError['fault'][] = []): Svc<boolean> {
    try {
      yield* part;
      return true;
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
      const rc = harmless.includes(error.fault) ? ReturnCode.nothingToDo : ReturnCode.failed;
      yield* this.report(FAULT_MESSAGES[error.fault]({ reason: error.message.toUpperCase() }), rc);
      return false;
    }
  }

  /** `attempt` for each item. True if none was refused. */
  *each<Item>(
    items: Iterable<Item>,
    part: (item: Item) => Svc<unknown>,
    harmless?: readonly LibraryError['fault'][],
  ): Svc<boolean> {
    const start = function* (item: Item): Svc {
      yield* part(item);
    };
    let all = true;
    for (const item of items) all = (yield* this.attempt(start(item), harmless)) && all;
    return all;
  }
}

export function missingMember({ name }: OpenSublibrary, member: string): LibraryError {
  return new LibraryError('no-member', `member ${member} is not in ${name}`);
}

/** The content of a member that the directory has just listed. */
export function* contentOf(sublibrary: OpenSublibrary, info: MemberInfo): Svc<readonly Buffer[]> {
  const member = yield* sublibrary.library.read(sublibrary.own, memberName(info));
  if (!member) throw missingMember(sublibrary, memberName(info));
  return member.records;
}
