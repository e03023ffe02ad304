// ADD, APPEND and REMOVE, which keep lists of groups.
import type { Svc } from '../../../src/api/index.js';
import { changeableNameIn, exists, genericNameIn, type Log, nameIn, required, type Work } from './command.js';
import type { CsdFile } from './csd-file.js';
import { MESSAGES, refuse } from './messages.js';
import { atMostOne, isGeneric, keywordsOf, matches, type Term } from './terms.js';

export function planAdd(operands: readonly Term[]): Work {
  const given = keywordsOf(operands, { valued: ['GROUP', 'LIST', 'BEFORE', 'AFTER'] }, 'AN OPERAND OF ADD');
  const group = genericNameIn(required(given, 'GROUP'));
  const list = changeableNameIn(required(given, 'LIST'));
  const place = atMostOne(given, ['BEFORE', 'AFTER']);
  const neighbour = place && { group: nameIn(place), after: place.word === 'AFTER' };
  return function* (csd, log) {
    if (group === list) refuse('A GROUP AND A LIST CANNOT HAVE THE SAME NAME');
    // A group may be added before it is defined, but not under the name of a list.
    if (!isGeneric(group)) yield* exists(csd, 'GROUP', group);
    const groups = isGeneric(group) ? (yield* csd.definitions(group)).map((each) => each.group) : [group];
    if (groups.length === 0) refuse(`THERE IS NO GROUP ${group}`);
    yield* insert(csd, log, list, [...new Set(groups)], neighbour);
  };
}

export function planAppend(operands: readonly Term[]): Work {
  const given = keywordsOf(operands, { valued: ['LIST', 'TO'] }, 'AN OPERAND OF APPEND');
  const from = nameIn(required(given, 'LIST'));
  const to = changeableNameIn(required(given, 'TO'));
  return function* (csd, log) {
    if (!(yield* exists(csd, 'LIST', from))) refuse(`THERE IS NO LIST ${from}`);
    const groups = (yield* csd.members(from)).map(({ group }) => group);
    yield* insert(csd, log, to, groups);
  };
}

function* insert(
  csd: CsdFile,
  log: Log,
  list: string,
  groups: readonly string[],
  neighbour?: { readonly group: string; readonly after: boolean },
): Svc {
  const isNew = !(yield* exists(csd, 'LIST', list));
  const members = yield* csd.members(list);
  const found = members.findIndex(({ group }) => group === neighbour?.group);
  if (neighbour && found < 0) refuse(`GROUP ${neighbour.group} IS NOT IN LIST ${list}`);
  const at = neighbour ? found + Number(neighbour.after) : members.length;
  const added = groups.filter((group) => !members.some((member) => member.group === group));
  for (const group of groups) if (!added.includes(group)) log.warn(`GROUP ${group} IS IN LIST ${list} ALREADY`);
  if (added.length === 0) return;
  // From the last one back, so that the list is in order wherever a power cut stops this.
  for (const member of members.slice(at).reverse()) {
    yield* csd.write({ ...member, position: member.position + added.length }, member.writtenAt);
  }
  if (isNew) log.say(MESSAGES.listCreated({ list }));
  let position = members[at - 1]?.position ?? 0;
  for (const group of added) {
    yield* csd.write({ type: 'member', list, group, position: ++position });
    log.say(MESSAGES.added({ group, list }));
  }
}

export function planRemove(operands: readonly Term[]): Work {
  const given = keywordsOf(operands, { valued: ['GROUP', 'LIST'] }, 'AN OPERAND OF REMOVE');
  const groups = genericNameIn(required(given, 'GROUP'));
  const list = changeableNameIn(required(given, 'LIST'));
  return function* (csd, log) {
    if (!(yield* exists(csd, 'LIST', list))) return log.warn(`THERE IS NO LIST ${list}`);
    const members = yield* csd.members(list);
    const removed = members.filter(({ group }) => matches(groups, group));
    if (removed.length === 0) log.warn(`GROUP ${groups} IS NOT IN LIST ${list}`);
    for (const member of removed) {
      yield* csd.erase(member);
      log.changed(`GROUP ${member.group} REMOVED FROM LIST ${list}`);
    }
    if (removed.length === members.length) log.changed(`LIST ${list} DELETED`);
  };
}
