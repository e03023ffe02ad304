// Checks a command's items against its table, and makes Arguments of them. Each function throws a ParameterFault.
import { nearestSpelling } from '../../../src/api/index.js';
import { Arguments } from './arguments.js';
import { type Parameter, ParameterFault } from './command.js';
import { MESSAGES } from './messages.js';
import type { Item } from './syntax.js';
import { valueOf } from './values.js';
import { ZOS_KEYWORDS } from './zos.js';

export function lookUp<Found extends Parameter>(table: readonly Found[], word: string): Found | undefined {
  return table.find(({ name, abbreviations }) => name === word || abbreviations?.includes(word));
}

/** What to say of a word that is not in the table. */
export function adviceOn(word: string, table: readonly Parameter[]): string[] {
  const names = table.flatMap(({ name, refused }) => (refused ? [] : [name]));
  const nearest = nearestSpelling(word, names);
  return [
    nearest
      ? MESSAGES.nearest({ word: nearest })
      : MESSAGES.valid({ words: names.join(' ').replace(/(.{70,}?) /g, '$1\n         ') }),
  ];
}

/** `items` are what stands behind a verb, or between a keyword's parentheses. */
export function bind(parameter: Parameter, items: readonly Item[], offset: number): Arguments {
  const args = new Arguments(parameter, offset);
  const { takes, parameters = [], count: [fewest, most] = [1, 1] } = parameter;
  let rest = items;
  if (takes) {
    let values = items;
    if (parameters.length === 0) rest = [];
    else if (items.length === 0 || (fewest === 0 && lookUp(parameters, items[0].text))) values = [];
    else [values, rest] = [items[0].items ?? [items[0]], items.slice(1)];
    if (values.length < fewest || values.length > most) {
      const count = fewest === most ? `${most} VALUE${most === 1 ? '' : 'S'}` : `${fewest} TO ${most} VALUES`;
      throw new ParameterFault(MESSAGES.valueCount({ keyword: parameter.name, count }), values[most] ?? args);
    }
    args.values.push(...values.map((item) => valueOf(parameter, item)));
  }
  for (let at = 0; at < rest.length; at++) {
    const item = rest[at];
    const list = rest[at + 1]?.items && rest[++at];
    add(args, bindKeyword(keywordOf(item, parameter), item, list?.items));
  }
  for (const wanted of parameters.filter(({ required }) => required)) {
    const names = parameters
      .filter((other) => other === wanted || (wanted.group && other.group === wanted.group))
      .map(({ name }) => name);
    if (!args.oneOf(...names)) {
      throw new ParameterFault(MESSAGES.missing({ keyword: parameter.name, needed: names.join(' OR ') }), args);
    }
  }
  return args;
}

function keywordOf(item: Item, { parameters = [] }: Parameter): Parameter {
  const keyword = lookUp(parameters, item.text) ?? lookUp(ZOS_KEYWORDS, item.text);
  if (keyword && !keyword.refused) return keyword;
  const advice = keyword
    ? [MESSAGES.refused({ keyword: keyword.name, advice: keyword.refused ?? '' })]
    : parameters.length > 0
      ? adviceOn(item.text, parameters)
      : [];
  throw new ParameterFault(
    [MESSAGES.improperKeyword({ keyword: item.text.split('/')[0] }), ...advice].join('\n'),
    item,
  );
}

function bindKeyword(keyword: Parameter, item: Item, list: readonly Item[] | undefined): Arguments {
  const { name, takes, parameters, bare, repeated } = keyword;
  const hasList = takes !== undefined || parameters !== undefined;
  if (list && !hasList) throw new ParameterFault(MESSAGES.valueCount({ keyword: name, count: 'NO VALUE' }), item);
  if (!list && hasList && !bare) {
    throw new ParameterFault(MESSAGES.missing({ keyword: name, needed: 'A LIST IN PARENTHESES' }), item);
  }
  if (!list) return new Arguments(keyword, item.offset);
  if (!repeated) return bind(keyword, list, item.offset);
  const args = new Arguments(keyword, item.offset);
  const groups = list.length > 0 && list.every(({ items }) => items) ? list : [{ ...item, items: list }];
  args.groups.push(...groups.map(({ items = [], offset }) => bind(keyword, items, offset)));
  return args;
}

function add(args: Arguments, given: Arguments): void {
  const { name, group } = given.parameter;
  if (args.has(name)) throw new ParameterFault(MESSAGES.twice({ keyword: name }), given);
  const rival = group && [...args.given.values()].find(({ parameter }) => parameter.group === group);
  if (rival) throw new ParameterFault(MESSAGES.conflict({ keyword: name, other: rival.parameter.name }), given);
  args.given.set(name, given);
}
