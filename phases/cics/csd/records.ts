// The records of the CSD, a KSDS with KEYS(22 0). IBM's layout is not public; this one is ours, version 1.
//
// | Offset | Bytes | Field                                                                            |
// |--------|-------|----------------------------------------------------------------------------------|
// | 0      | 8     | The group or the list. Zeros in the control record                               |
// | 8      | 2     | Kind: 0 the control record, 1 a member of a list, from X'10' a resource type     |
// | 10     | 8     | The resource's name, or the group that is the member. Zeros in the control record |
// | 18     | 4     | Zeros                                                                            |
// | 22     | 3     | 'CSD'                                                                            |
// | 25     | 1     | The version of the format                                                        |
// | 26     | 6     | When the record was written, in milliseconds from 1970                           |
// | 32     | 4     | A member's position: a list is in ascending order of these. Otherwise zeros      |
// | 36     |       | For each attribute given: a length byte and the keyword, a length byte and the value |
//
// A group exists while it has a definition and a list while it has a member, so every change is to one record.
import { chars, layout, NAMES, u16, u32, u8, unsigned } from '../../../src/api/index.js';
import type { StoredDefinition } from './definitions.js';
import { RESOURCE_TYPES, TYPE_NAMES } from './resource-types.js';

export const KEY_BYTES = 22;
const VERSION = 1;
const EYECATCHER = 'CSD';
const Kind = { control: 0, member: 1 } as const;

const HEADER = layout(36, {
  owner: chars(0, 8),
  kind: u16(8),
  name: chars(10, 8),
  eyecatcher: chars(22, 3),
  version: u8(25),
  writtenAt: unsigned(26, 6),
  position: u32(32),
});

export interface Member {
  readonly type: 'member';
  readonly list: string;
  readonly group: string;
  readonly position: number;
}

export type Entry = StoredDefinition | Member | { readonly type: 'control' };
export type Dated<Content> = Content & { readonly writtenAt: number };

/** Its message says what is wrong with the record. */
export class RecordFault extends Error {}

/** The start of the keys of a group's or a list's records. */
export function keyPrefix(owner: string): Buffer {
  return NAMES.encode(owner, HEADER.owner.length);
}

export function encodeEntry(entry: Entry, writtenAt: number): Buffer {
  const stamp = { eyecatcher: EYECATCHER, version: VERSION, writtenAt };
  if (entry.type === 'control') return HEADER.build({ ...stamp, kind: Kind.control });
  if (entry.type === 'member') {
    return HEADER.build({
      ...stamp,
      owner: entry.list,
      kind: Kind.member,
      name: entry.group,
      position: entry.position,
    });
  }
  const header = HEADER.build({
    ...stamp,
    owner: entry.group,
    kind: RESOURCE_TYPES[entry.type].code,
    name: entry.name,
  });
  const texts = Object.entries(entry.given).flat();
  return Buffer.concat([header, ...texts.flatMap((text) => [Buffer.of(text.length), NAMES.encode(text)])]);
}

export function decodeEntry(record: Buffer): Dated<Entry> {
  if (record.length < HEADER.byteLength || HEADER.eyecatcher.get(record) !== EYECATCHER) {
    throw new RecordFault('IT HAS A RECORD THAT THIS DFHCSDUP DID NOT WRITE');
  }
  const { owner, kind, name, version, writtenAt, position } = HEADER.read(record);
  if (version > VERSION) throw new RecordFault(`ITS FORMAT IS VERSION ${version}, AND THE NEWEST KNOWN IS ${VERSION}`);
  if (kind === Kind.control) return { type: 'control', writtenAt };
  if (kind === Kind.member) return { type: 'member', list: owner, group: name, position, writtenAt };
  const type = TYPE_NAMES.find((each) => RESOURCE_TYPES[each].code === kind);
  const given = decodeAttributes(record);
  if (!type || !given) throw new RecordFault(`THE RECORD OF ${name} IN GROUP ${owner} IS DAMAGED`);
  return { type, name, group: owner, given, writtenAt };
}

function decodeAttributes(record: Buffer): Record<string, string> | undefined {
  const texts: string[] = [];
  let at = HEADER.byteLength;
  for (; at < record.length; at += 1 + record[at]) {
    texts.push(NAMES.decode(record.subarray(at + 1, at + 1 + record[at])));
  }
  if (at > record.length || texts.length % 2 !== 0) return undefined;
  return Object.fromEntries(texts.flatMap((text, index) => (index % 2 === 0 ? [[text, texts[index + 1]]] : [])));
}
