// The records of the security file, format 1. Each starts with its kind.
//
//   User     0  1  U               Group  0  1  G              Profile   0  1  P
//            1  8  user id                1  8  name                     1 39  name, in the class FACILITY
//            9  1  X'80' administrator    9 20  installation data       40  1  X'80' generic
//           10  8  salt                  29     members, 8 bytes each   41  1  universal access, 0 (none) to 3 (alter)
//           18 16  PBKDF2-SHA256                                        42 20  installation data
//                  of the password                                      62     permits: id (8) and access (1)
import { chars, flag, layout, raw, u8 } from '../../machine/layout.js';

export const SECURITY_FORMAT = { id: 'BSTCNTL', version: 1 } as const;
/** Weakest first. */
export const ACCESS_LEVELS = ['NONE', 'READ', 'UPDATE', 'ALTER'] as const;
export type AccessLevel = (typeof ACCESS_LEVELS)[number];

export interface SecurityUser {
  readonly kind: 'USER';
  readonly name: string;
  /** May run BSTADMIN, and has all access. */
  readonly administrator: boolean;
  readonly salt: Buffer;
  readonly hash: Buffer;
}

export interface SecurityGroup {
  readonly kind: 'GROUP';
  readonly name: string;
  readonly data: string;
  readonly members: readonly string[];
}

export interface SecurityProfile {
  readonly kind: 'FACILITY';
  readonly name: string;
  /** It covers every resource whose name starts with its own. */
  readonly generic: boolean;
  readonly universal: AccessLevel;
  readonly data: string;
  /** `id` is a user or a group. */
  readonly permits: readonly { readonly id: string; readonly access: AccessLevel }[];
}

export type SecurityRecord = SecurityUser | SecurityGroup | SecurityProfile;

const LETTER = chars(0, 1);
export const USER = layout(34, {
  letter: LETTER,
  name: chars(1, 8),
  administrator: flag(9, 0x80),
  salt: raw(10, 8),
  hash: raw(18, 16),
});
const GROUP = layout(29, { letter: LETTER, name: chars(1, 8), data: chars(9, 20) });
const MEMBER = layout(8, { id: chars(0, 8) });
const PROFILE = layout(62, {
  letter: LETTER,
  name: chars(1, 39),
  generic: flag(40, 0x80),
  level: u8(41),
  data: chars(42, 20),
});
const PERMIT = layout(9, { id: chars(0, 8), level: u8(8) });

export function saveRecord(record: SecurityRecord): Buffer {
  if (record.kind === 'USER') return USER.build({ ...record, letter: 'U' });
  if (record.kind === 'GROUP') {
    return Buffer.concat([
      GROUP.build({ ...record, letter: 'G' }),
      ...record.members.map((id) => MEMBER.build({ id })),
    ]);
  }
  const permits = record.permits.map(({ id, access }) => PERMIT.build({ id, level: ACCESS_LEVELS.indexOf(access) }));
  return Buffer.concat([
    PROFILE.build({ ...record, letter: 'P', level: ACCESS_LEVELS.indexOf(record.universal) }),
    ...permits,
  ]);
}

export function loadRecord(bytes: Buffer): SecurityRecord {
  const offsets = (head: { byteLength: number }, item: { byteLength: number }): number[] =>
    Array.from(
      { length: (bytes.length - head.byteLength) / item.byteLength },
      (_, index) => head.byteLength + index * item.byteLength,
    );
  const letter = LETTER.get(bytes);
  if (letter === 'U') {
    const { name, administrator, salt, hash } = USER.read(bytes);
    return { kind: 'USER', name, administrator, salt, hash };
  }
  if (letter === 'G') {
    const { name, data } = GROUP.read(bytes);
    return { kind: 'GROUP', name, data, members: offsets(GROUP, MEMBER).map((at) => MEMBER.id.get(bytes, at)) };
  }
  const { name, generic, level, data } = PROFILE.read(bytes);
  const permits = offsets(PROFILE, PERMIT).map((at) => ({
    id: PERMIT.id.get(bytes, at),
    access: ACCESS_LEVELS[PERMIT.level.get(bytes, at)],
  }));
  return { kind: 'FACILITY', name, generic, universal: ACCESS_LEVELS[level], data, permits };
}
