// Changes to the list of security records. Each throws a SecurityError if it cannot be made.
import { SecurityError, type SecurityRecord } from '../../src/api/index.js';

export type Records = readonly SecurityRecord[];
export type Kind = SecurityRecord['kind'];
export type OfKind<Wanted extends Kind> = Extract<SecurityRecord, { kind: Wanted }>;

/** A generic profile and a discrete one may have the same name. */
export interface Key<Wanted extends Kind = Kind> {
  readonly kind: Wanted;
  readonly name: string;
  readonly generic?: boolean;
}

const isGeneric = (key: Key): boolean => key.generic ?? false;
const title = (key: Key): string => `${isGeneric(key) ? 'GENERIC ' : ''}${key.kind} ${key.name}`;

export function find<Wanted extends Kind>(records: Records, key: Key<Wanted>): OfKind<Wanted> {
  const found = records.find(
    (record) => record.kind === key.kind && record.name === key.name && isGeneric(record) === isGeneric(key),
  );
  if (!found) throw new SecurityError(`${title(key)} IS NOT DEFINED`);
  return found as OfKind<Wanted>;
}

/** Users and groups share their names, since an access list holds both. */
export function added(records: Records, record: SecurityRecord): Records {
  const rival = records.find(
    (other) =>
      other.name === record.name &&
      (other.kind === 'FACILITY') === (record.kind === 'FACILITY') &&
      isGeneric(other) === isGeneric(record),
  );
  if (rival) throw new SecurityError(`${title(rival)} IS ALREADY DEFINED`);
  return [...records, record];
}

export function changed<Wanted extends Kind>(
  records: Records,
  key: Key<Wanted>,
  change: (old: OfKind<Wanted>) => SecurityRecord,
): Records {
  const old = find(records, key);
  return records.map((record) => (record === old ? change(old) : record));
}

/** A user or a group also leaves every group and access list, so that a new one of its name inherits nothing. */
export function removed(records: Records, key: Key): Records {
  const old = find(records, key);
  const rest = records.filter((record) => record !== old);
  if (key.kind === 'FACILITY') return rest;
  return rest.map((record) => {
    if (record.kind === 'GROUP' && record.members.includes(key.name)) {
      return { ...record, members: record.members.filter((id) => id !== key.name) };
    }
    const listed = record.kind === 'FACILITY' && record.permits.some(({ id }) => id === key.name);
    return listed ? { ...record, permits: record.permits.filter(({ id }) => id !== key.name) } : record;
  });
}
