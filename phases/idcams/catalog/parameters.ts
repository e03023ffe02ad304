// The parameters that DEFINE, ALTER and DELETE share, and what they come to.
import {
  type JulianDate,
  julianDate,
  type Macros,
  type Naming,
  NEVER_EXPIRES,
  newProtection,
  type OpenCatalog,
  type Protection,
  type ProtectionChange,
  type SpaceAmounts,
  type Svc,
} from '../../../src/api/index.js';
import type { Arguments } from '../frame/arguments.js';
import { CommandFailure, type Parameter, ParameterFault } from '../frame/command.js';
import { MESSAGES as SYNTAX } from '../frame/messages.js';
import { MESSAGES } from './messages.js';

const DAY_MILLIS = 86_400_000;
/** FOR with more days than this means for ever. */
const LONGEST_RETENTION = 1830;
const LARGEST_AMOUNT = 0x7fff_ffff;

/** `spellings` is the keyword and its abbreviations, with blanks between them. */
export function keyword(spellings: string, help: string, more: Partial<Parameter> = {}): Parameter {
  const [name, ...abbreviations] = spellings.split(' ');
  return { name, abbreviations, help, ...more };
}

/** Keywords that exclude each other, each as its spellings and its help. */
export function either(...choices: readonly (readonly [string, string, Partial<Parameter>?])[]): Parameter[] {
  return choices.map(([spellings, help, more]) => keyword(spellings, help, { group: choices[0][0], ...more }));
}

export function numbers(low: number, high: number, fewest = 1, most = fewest): Partial<Parameter> {
  return { takes: 'number', range: [low, high], count: [fewest, most] };
}

const PASSWORD = { takes: 'word', range: [1, 8] } as const;
export const VOLSERS = { takes: 'volser', count: [1, 255] } as const;

export const NAME = keyword('NAME', 'The name of the entry', { takes: 'name' });
export const CATALOG = keyword(
  'CATALOG CAT',
  "The catalog's file id; by default that of IJSYSUC, or the master catalog",
  {
    takes: 'name',
    refers: 'catalog',
    // The filename of the catalog's DLBL may follow. Older releases needed it to find the volume.
    count: [1, 2],
  },
);
export const OWNER = keyword('OWNER', 'Who owns it', PASSWORD);
export const PROTECTION: readonly Parameter[] = [
  keyword('MASTERPW MRPW', 'The password for everything', PASSWORD),
  keyword('CONTROLPW CTLPW', 'The password for control interval access', PASSWORD),
  keyword('UPDATEPW UPDPW', 'The password for changing records', PASSWORD),
  keyword('READPW RDPW', 'The password for reading', PASSWORD),
  keyword('CODE', 'The name by which the operator is asked for a password', PASSWORD),
  keyword('ATTEMPTS ATT', 'How often the operator is asked', numbers(0, 7)),
  keyword('AUTHORIZATION AUTH', 'A security exit', { refused: 'USE PASSWORDS, OR BSTADMIN' }),
];
export const RETENTION = either(
  ['TO', 'The day on which it expires: yyddd or yyyyddd', numbers(0, 9999999)],
  ['FOR', 'The days for which it is kept', numbers(0, 9999)],
);
export const AMOUNTS = either(
  ['CYLINDERS CYLINDER CYL', 'Primary and secondary cylinders', numbers(0, LARGEST_AMOUNT, 1, 2)],
  ['TRACKS TRACK TRK', 'Primary and secondary tracks', numbers(0, LARGEST_AMOUNT, 1, 2)],
  ['BLOCKS BLOCK BLK', 'Primary and secondary FBA blocks', numbers(0, LARGEST_AMOUNT, 1, 2)],
  ['RECORDS RECORD REC', 'Primary and secondary space, in records of average size', numbers(0, LARGEST_AMOUNT, 1, 2)],
);
export const KEYS = keyword('KEYS', "The key's length and offset", numbers(0, 32767, 2));
export const RECORDSIZE = keyword(
  'RECORDSIZE RECSZ',
  'The average and the maximum record size',
  numbers(1, 0xff_ffff, 1, 2),
);
export const FREESPACE = keyword(
  'FREESPACE FSPC',
  'The percentages of each CI and CA that a load leaves free',
  numbers(0, 100, 1, 2),
);
export const SHAREOPTIONS = keyword(
  'SHAREOPTIONS SHR',
  'Who may open it at one time, on one system and across systems',
  numbers(1, 4, 1, 2),
);
export const BUFFERSPACE = keyword(
  'BUFFERSPACE BUFSPC BUFSP',
  'The fewest bytes of buffers that OPEN gets',
  numbers(0, 0xff_ffff),
);
export const ERASE = either(
  ['ERASE ERAS', 'DELETE overwrites the data'],
  ['NOERASE NERAS', 'DELETE leaves the data on the disk'],
);
export const WRITECHECK = either(
  ['WRITECHECK WCK', 'Is recorded, and has no effect'],
  ['NOWRITECHECK NWCK', 'Writes are not read back'],
);
export const REUSE = either(['REUSE RUS', 'OPEN may empty it'], ['NOREUSE NRUS', 'It is loaded only once']);
export const UNIQUEKEY = either(
  ['UNIQUEKEY UNQK', 'An alternate key leads to one record'],
  ['NONUNIQUEKEY NUNQK', 'It may lead to several'],
);
export const UPGRADE = either(
  ['UPGRADE UPG', 'It follows the changes of its base cluster'],
  ['NOUPGRADE NUPG', 'It does not'],
);
export const UPDATE = either(['UPDATE UPD', 'The path opens the upgrade set'], ['NOUPDATE NUPD', 'It does not']);
export const EXCEPTIONEXIT = keyword('EXCEPTIONEXIT EEXT', 'An exit for I/O errors', {
  refused: 'TEST THE FEEDBACK CODE IN THE PROGRAM',
});

export function openCatalog(vse: Macros, args: Arguments): Svc<OpenCatalog> {
  const catalog = args.value('CATALOG');
  return vse.catalog.open(catalog?.text, catalog?.password);
}

/** For a command that only the master catalog takes, so that CATALOG may name no other. */
export function* openMaster(vse: Macros, args: Arguments, password?: string): Svc<OpenCatalog> {
  const named = args.value('CATALOG');
  const master = yield* vse.catalog.openMaster(named?.password ?? password);
  if (named && named.text !== master.name) throw new CommandFailure(MESSAGES.notMaster({ name: named.text }));
  return master;
}

export function badValue(args: Arguments, index: number, rule: string): ParameterFault {
  const value = args.values[index];
  return new ParameterFault(SYNTAX.badValue({ keyword: args.parameter.name, value: value.text, rule }), value);
}

/** The rules for values that the tables cannot state, wherever in the command they stand. */
export function validateValues(args: Arguments): void {
  const { name } = args.parameter;
  const [first, second] = args.values.map(({ number }) => number);
  if (name === 'KEYS' && (first < 1 || first > 255)) throw badValue(args, 0, 'A KEY HAS 1 TO 255 BYTES');
  if (name === 'RECORDSIZE' && first > second) throw badValue(args, 0, 'THE AVERAGE IS GREATER THAN THE MAXIMUM');
  if (name === 'SHAREOPTIONS' && second < 3) throw badValue(args, 1, 'THE SECOND VALUE IS 3 OR 4');
  if (name === 'TO' && !dateOf(first)) throw badValue(args, 0, 'A DATE IS YYDDD OR YYYYDDD, WITH A DAY FROM 1 TO 366');
  if (AMOUNTS.includes(args.parameter) && first === 0) throw badValue(args, 0, 'THE PRIMARY AMOUNT CANNOT BE 0');
  for (const inner of args.given.values()) validateValues(inner);
}

/** A two-digit year lies from 1960 to 2059. */
function dateOf(number: number): JulianDate | undefined {
  const digits = Math.floor(number / 1000);
  const day = number % 1000;
  const year = digits >= 100 ? digits : digits + (digits < 60 ? 2000 : 1900);
  return day >= 1 && day <= 366 && year >= 1900 ? { year, day } : undefined;
}

export function expiryOf(vse: Macros, args: Arguments): JulianDate | undefined {
  const to = args.number('TO');
  const days = args.number('FOR');
  if (days === undefined) return to === undefined ? undefined : dateOf(to);
  return days > LONGEST_RETENTION ? NEVER_EXPIRES : julianDate(vse.timeOfDay + days * DAY_MILLIS);
}

export function protectionOf(args: Arguments): ProtectionChange {
  const [master, control, update, read] = ['MASTERPW', 'CONTROLPW', 'UPDATEPW', 'READPW'].map((name) =>
    args.text(name),
  );
  return { passwords: { master, control, update, read }, code: args.text('CODE'), attempts: args.number('ATTEMPTS') };
}

export function namingOf(
  vse: Macros,
  args: Arguments,
  model?: { owner?: string; expires?: JulianDate; protection?: Protection },
): Naming {
  return {
    name: args.text('NAME') ?? '',
    owner: args.text('OWNER') ?? model?.owner,
    expires: expiryOf(vse, args) ?? model?.expires,
    protection: newProtection(protectionOf(args), model?.protection),
  };
}

export function amountsOf(args: Arguments | undefined): SpaceAmounts | undefined {
  const unit = args?.oneOf('CYLINDERS', 'TRACKS', 'BLOCKS', 'RECORDS');
  return args && unit && { unit, primary: args.number(unit) ?? 0, secondary: args.number(unit, 1) ?? 0 };
}

export function defined<Values extends object>(values: Values): Partial<Values> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<Values>;
}
