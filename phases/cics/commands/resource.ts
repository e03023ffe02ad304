// INQUIRE and SET, for any kind of resource that is described as a table of options.
import { type Svc, SyntaxFault } from '../../../src/api/index.js';
import type { Attribute } from '../csd/attributes.js';
import { atMostOne, keywordsOf, matches, type Term, valueOf } from '../csd/terms.js';
import type { CommandContext, Refusal, RegionControl } from '../region/interface.js';
import { MESSAGES } from './messages.js';

export interface Option<Item> {
  /** For an option with a value. */
  readonly takes?: Attribute;
  /** Options with the same subject exclude each other. */
  readonly subject?: string;
  /** INQUIRE shows only the items of which this holds. */
  readonly holds?: (item: Item, value: string) => boolean;
  readonly set?: (item: Item, value: string) => Svc<Refusal>;
}

export interface ResourceTable<Item> {
  /** What the line of a missing item starts with. Without it there is one item, which has no name. */
  readonly tag?: string;
  readonly items: (region: RegionControl) => ReadonlyMap<string, Item>;
  /** The name as `items` has it, where it can be written in other ways. */
  readonly normalize?: (name: string) => string;
  readonly display: (item: Item, context: CommandContext) => string[];
  /** SET applies them in this order, however they are written. */
  readonly options: Readonly<Record<string, Option<Item>>>;
}

export interface Answer {
  readonly lines: string[];
  readonly errors: number;
}

/** `subject` is the resource's keyword with its names. Throws a SyntaxFault before it changes anything. */
export type Request = (context: CommandContext, subject: Term, operands: readonly Term[]) => Svc<Answer>;

export interface Resource {
  readonly inquire: Request;
  /** Missing if nothing can be set. */
  readonly set?: Request;
}

interface Chosen<Item> extends Option<Item> {
  readonly keyword: string;
  readonly value: string;
}

export function resource<Item>(table: ResourceTable<Item>): Resource {
  const settable = Object.values(table.options).some(({ set }) => set);
  return {
    inquire: (...request) => inquire(table, ...request),
    set: settable ? (...request) => set(table, ...request) : undefined,
  };
}

function* inquire<Item>(table: ResourceTable<Item>, ...[context, subject, operands]: Parameters<Request>): Svc<Answer> {
  const { chosen } = optionsIn(table, 'holds', subject, operands);
  const wanted = (item: Item): boolean => chosen.every(({ holds, value }) => holds?.(item, value));
  const { items, missing } = select(table, context.region, subject, wanted);
  return { lines: [...items.flatMap((item) => table.display(item, context)), ...missing], errors: missing.length };
}

function* set<Item>(table: ResourceTable<Item>, ...[context, subject, operands]: Parameters<Request>): Svc<Answer> {
  const { chosen, all } = optionsIn(table, 'set', subject, operands);
  if (chosen.length === 0) {
    throw new SyntaxFault(`SET ${subject.word} NEEDS ONE OF: ${keywordsFor(table, 'set').join(' ')}`, subject.offset);
  }
  if (table.tag && subject.value === undefined && !all) {
    throw new SyntaxFault(`SET ${subject.word} NEEDS A NAME IN PARENTHESES, OR ALL`, subject.offset);
  }
  const { items, missing } = select(table, context.region, subject, () => true);
  const lines: string[] = [];
  let errors = missing.length;
  for (const item of items) {
    const failure = yield* apply(item, chosen);
    lines.push(...table.display(item, context), ...(failure ? [failure] : []));
    if (failure) errors++;
  }
  return { lines: [...lines, ...missing], errors };
}

function* apply<Item>(item: Item, chosen: readonly Chosen<Item>[]): Svc<string | undefined> {
  for (const { keyword, set, value } of chosen) {
    const reason = set && (yield* set(item, value));
    if (reason) return MESSAGES.refused({ option: keyword, reason });
  }
  return undefined;
}

function keywordsFor<Item>({ options }: ResourceTable<Item>, use: 'holds' | 'set'): string[] {
  return Object.keys(options).filter((keyword) => options[keyword][use]);
}

function optionsIn<Item>(
  table: ResourceTable<Item>,
  use: 'holds' | 'set',
  subject: Term,
  operands: readonly Term[],
): { chosen: Chosen<Item>[]; all: boolean } {
  const { options, tag } = table;
  if (!tag && subject.value !== undefined) throw new SyntaxFault(`${subject.word} TAKES NO VALUE`, subject.offset);
  const keywords = keywordsFor(table, use);
  const valued = keywords.filter((keyword) => options[keyword].takes);
  const bare = [...keywords.filter((keyword) => !options[keyword].takes), ...(tag ? ['ALL'] : [])];
  const given = keywordsOf(
    operands,
    { valued, bare },
    `AN OPTION OF ${use === 'set' ? 'SET' : 'INQUIRE'} ${subject.word}`,
  );
  if (given.has('ALL') && subject.value !== undefined) throw new SyntaxFault('ALL CANNOT BE GIVEN WITH A NAME', 0);
  const chosen = keywords.flatMap((keyword) => {
    const term = given.get(keyword);
    const option = options[keyword];
    if (!term) return [];
    atMostOne(
      given,
      keywords.filter((other) => option.subject && options[other].subject === option.subject),
    );
    return [{ ...option, keyword, value: option.takes ? valueOf(term, option.takes) : '' }];
  });
  return { chosen, all: given.has('ALL') };
}

/** The items that the names stand for, and a line for each name that stands for none. */
function select<Item>(
  { tag, items, normalize = (name) => name }: ResourceTable<Item>,
  region: RegionControl,
  { word, value = '*', offset }: Term,
  wanted: (item: Item) => boolean,
): { items: Item[]; missing: string[] } {
  const patterns = value.split(/[ ,]+/).filter(Boolean);
  if (patterns.length === 0) throw new SyntaxFault(`${word} HAS NO NAME IN ITS PARENTHESES`, offset);
  const all = [...items(region)].filter(([, item]) => wanted(item)).sort(([a], [b]) => (a < b ? -1 : 1));
  const fits = (pattern: string, name: string): boolean => matches(normalize(pattern), name.toUpperCase());
  return {
    items: all.filter(([name]) => patterns.some((pattern) => fits(pattern, name))).map(([, item]) => item),
    missing: patterns
      .filter((pattern) => !all.some(([name]) => fits(pattern, name)))
      .map((pattern) => `${tag}(${pattern}) NOT FOUND`),
  };
}

/** ENABLED is shown as Ena. */
export function short(word: string): string {
  return word[0] + word.slice(1, 3).toLowerCase();
}
