// DEFINE, ALTER, DELETE and COPY.
import { type Svc, SyntaxFault } from '../../../src/api/index.js';
import { expansions, freeText, name as nameOf } from './attributes.js';
import { changeableNameIn, exists, genericNameIn, isProtected, type Log, required, type Work } from './command.js';
import { CsdFile } from './csd-file.js';
import { attributesOf, problemWith, type StoredDefinition } from './definitions.js';
import { MESSAGES, refuse } from './messages.js';
import { RESOURCE_TYPES, type ResourceType, TYPE_NAMES } from './resource-types.js';
import { atMostOne, genericValueOf, isGeneric, keywordOf, keywordsOf, matches, type Term, valueOf } from './terms.js';

/** The value of an attribute of a type that is only stored. */
const ANY_VALUE = freeText(255);

interface Described {
  readonly type: ResourceType;
  readonly resource: Term;
  readonly group: Term;
  /** An empty value asks for the default. */
  readonly given: Record<string, string>;
}

/** TYPE(name) GROUP(name) ATTRIBUTE(value)... */
function described(operands: readonly Term[]): Described {
  const resource = operands.find(({ word }) => !'GROUP'.startsWith(word));
  if (!resource) throw new SyntaxFault('A RESOURCE TYPE AND NAME MUST BE GIVEN', 0);
  const type = keywordOf(resource, TYPE_NAMES, 'A RESOURCE TYPE');
  const rest = operands.filter((term) => term !== resource);
  const table = attributesOf(type);
  const keywords = table ? Object.keys(table).map((key) => key.toUpperCase()) : storedKeywords(rest);
  const terms = keywordsOf(rest, { valued: [...new Set(['GROUP', ...keywords])] }, `AN ATTRIBUTE OF ${type}`);
  const given = [...terms.values()]
    .filter(({ word }) => word !== 'GROUP')
    .map((term) => [term.word, term.value && valueOf(term, table?.[term.word.toLowerCase()] ?? ANY_VALUE)]);
  const group = required(terms, 'GROUP');
  return { type, resource: { ...resource, word: type }, group, given: Object.fromEntries(given) };
}

/** Without a table to expand them from, keywords are kept as they are written, but for the two that all types have. */
function storedKeywords(terms: readonly Term[]): string[] {
  const words = terms.map(({ word }) => word).filter((word) => /^[A-Z][A-Z0-9]{0,15}$/.test(word));
  return ['DESCRIPTION', ...words.filter((word) => expansions(word, ['GROUP', 'DESCRIPTION']).length === 0)];
}

function withoutDefaults(given: StoredDefinition['given']): StoredDefinition['given'] {
  return Object.fromEntries(Object.entries(given).filter(([, text]) => text !== ''));
}

/** The operands of DEFINE. Throws a SyntaxFault. */
export function definitionIn(operands: readonly Term[], groupIn = changeableNameIn): StoredDefinition {
  const { type, resource, group, given } = described(operands);
  const name = valueOf(resource, RESOURCE_TYPES[type].names);
  const definition = { type, name, group: groupIn(group), given: withoutDefaults(given) };
  const problem = problemWith(definition);
  if (problem) throw new SyntaxFault(problem, resource.offset);
  return definition;
}

export function planDefine(operands: readonly Term[]): Work {
  const definition = definitionIn(operands);
  const { type, name, group } = definition;
  return function* (csd, log) {
    const isNew = !(yield* exists(csd, 'GROUP', group));
    if (yield* csd.has(definition)) {
      refuse(`${type} ${name} IS IN GROUP ${group} ALREADY. ALTER IT, OR DELETE IT FIRST`);
    }
    yield* csd.write(definition);
    if (isNew) log.say(MESSAGES.groupCreated({ group }));
    log.say(MESSAGES.defined({ type, name, group }));
  };
}

/** Which definitions a command is for: those of some groups, or only those of one type with some names. */
export class Selection {
  private readonly names: string;

  constructor(
    readonly groups: string,
    private readonly resource?: Term,
  ) {
    this.names = resource ? genericValueOf(resource, RESOURCE_TYPES[resource.word as ResourceType].names) : '*';
  }

  get missing(): string {
    const { resource, names, groups } = this;
    return resource ? `THERE IS NO ${resource.word} ${names} IN GROUP ${groups}` : `THERE IS NO GROUP ${groups}`;
  }

  *requireFrom(csd: CsdFile): Svc<StoredDefinition[]> {
    const found = yield* this.from(csd);
    return found.length > 0 ? found : refuse(this.missing);
  }

  *from(csd: CsdFile): Svc<StoredDefinition[]> {
    const all = yield* csd.definitions(this.groups);
    return all.filter(({ type, name }) => !this.resource || (type === this.resource.word && matches(this.names, name)));
  }
}

export function planAlter(operands: readonly Term[]): Work {
  const { resource, group, given } = described(operands);
  if (Object.keys(given).length === 0) throw new SyntaxFault('AN ATTRIBUTE TO ALTER MUST BE GIVEN', resource.offset);
  const selection = new Selection((isGeneric(group.value ?? '') ? genericNameIn : changeableNameIn)(group), resource);
  return function* (csd, log) {
    const found = (yield* selection.from(csd)).filter(({ group }) => !isProtected(group));
    if (found.length === 0) refuse(selection.missing);
    const altered = found.map((old) => ({ ...old, given: withoutDefaults({ ...old.given, ...given }) }));
    for (const definition of altered) {
      const problem = problemWith(definition);
      if (problem) refuse(`${definition.type} ${definition.name} IN GROUP ${definition.group}: ${problem}`);
      csd.encode(definition);
    }
    for (const definition of altered) {
      yield* csd.write(definition);
      log.changed(`${definition.type} ${definition.name} ALTERED IN GROUP ${definition.group}`);
    }
  };
}

export function planDelete(operands: readonly Term[]): Work {
  const keywords = { valued: ['GROUP', 'LIST', ...TYPE_NAMES], bare: ['ALL', 'REMOVE'] };
  const given = keywordsOf(operands.map(listForL), keywords, 'AN OPERAND OF DELETE');
  const scope = atMostOne(given, ['LIST', 'ALL', ...TYPE_NAMES]);
  atMostOne(given, ['LIST', 'GROUP']);
  atMostOne(given, ['LIST', 'REMOVE', ...TYPE_NAMES]);
  if (scope?.word === 'LIST') return deleteList(changeableNameIn(scope));
  const group = changeableNameIn(required(given, 'GROUP'));
  const selection = new Selection(group, scope?.word === 'ALL' ? undefined : scope);
  return function* (csd, log) {
    const existed = yield* exists(csd, 'GROUP', group);
    const found = yield* selection.from(csd);
    if (found.length === 0) log.warn(selection.missing);
    for (const definition of found) {
      yield* csd.erase(definition);
      log.changed(`${definition.type} ${definition.name} DELETED FROM GROUP ${group}`);
    }
    if (existed && !(yield* csd.kindOf(group))) log.changed(`GROUP ${group} DELETED`);
    if (!given.has('REMOVE')) return;
    for (const member of (yield* csd.members('*')).filter((each) => each.group === group)) {
      yield* csd.erase(member);
      log.changed(`GROUP ${group} REMOVED FROM LIST ${member.list}`);
    }
  };
}

/** L is LIST in every command, though it starts LSRPOOL too. */
export function listForL(term: Term): Term {
  return term.word === 'L' ? { ...term, word: 'LIST' } : term;
}

function deleteList(list: string): Work {
  return function* (csd, log) {
    if (!(yield* exists(csd, 'LIST', list))) return log.warn(`THERE IS NO LIST ${list}`);
    for (const member of yield* csd.members(list)) yield* csd.erase(member);
    log.changed(`LIST ${list} DELETED`);
  };
}

export function planCopy(operands: readonly Term[]): Work {
  const keywords = { valued: ['GROUP', 'TO', 'FROMCSD', ...TYPE_NAMES], bare: ['REPLACE', 'MERGE'] };
  const given = keywordsOf(operands, keywords, 'AN OPERAND OF COPY');
  const selection = new Selection(genericNameIn(required(given, 'GROUP')), atMostOne(given, TYPE_NAMES));
  const duplicates = atMostOne(given, ['REPLACE', 'MERGE'])?.word;
  const from = given.has('FROMCSD') ? valueOf(required(given, 'FROMCSD'), nameOf(7)) : undefined;
  const to = from && !given.has('TO') ? undefined : changeableNameIn(required(given, 'TO'));
  if (!from && to === selection.groups) throw new SyntaxFault('A GROUP CANNOT BE COPIED TO ITSELF', 0);
  return function* (csd, log, vse) {
    const read = (source: CsdFile): Svc<StoredDefinition[]> => selection.requireFrom(source);
    const found = yield* from ? CsdFile.use(vse, from, 'read', read) : read(csd);
    const copies = found.map((each) => ({ ...each, group: to ?? each.group }));
    const allowed = copies.filter(({ group }) => !isProtected(group));
    if (allowed.length === 0) refuse(`${selection.groups} IS PROTECTED, AS ITS NAME STARTS WITH DFH. GIVE TO`);
    yield* copyInto(csd, log, allowed, duplicates);
  };
}

function* copyInto(csd: CsdFile, log: Log, copies: readonly StoredDefinition[], duplicates?: string): Svc {
  const created = new Set<string>();
  for (const copy of copies) {
    csd.encode(copy);
    if (!(yield* exists(csd, 'GROUP', copy.group))) created.add(copy.group);
  }
  for (const copy of copies) {
    const { type, name, group } = copy;
    const duplicate = yield* csd.has(copy);
    if (duplicate && !duplicates) log.warn(`${type} ${name} IS IN GROUP ${group} ALREADY, AND IS NOT COPIED`);
    if (duplicate && duplicates !== 'REPLACE') continue;
    yield* csd.write(copy);
    if (created.delete(group)) log.say(MESSAGES.groupCreated({ group }));
    log.changed(`${type} ${name} ${duplicate ? 'REPLACED IN' : 'COPIED TO'} GROUP ${group}`);
  }
}
