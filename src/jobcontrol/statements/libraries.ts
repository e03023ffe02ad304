// LIBDEF, LIBDROP and LIBLIST: the chains of sublibraries that a partition searches.
import {
  CHAIN_TYPES,
  type ChainDuration,
  type ChainType,
  LibraryChains,
  LONGEST_CHAIN,
} from '../../access/library/chains.js';
import { isSublibraryName } from '../../access/library/names.js';
import { sublibraryFault } from '../../access/library/search.js';
import { remembering } from '../../api/syntax/parser.js';
import type { Partition } from '../../supervisor/partition.js';
import type { Svc } from '../../supervisor/task.js';
import type { JobControl } from '../control.js';
import { Fault } from '../syntax/fault.js';
import {
  atMostOneOf,
  expected,
  itemsOf,
  oneOf,
  type Operand,
  operandsOf,
  type Placed,
  readKeywords,
  wordOf,
} from '../syntax/operands.js';
import { define, type StatementSpec } from './spec.js';

interface Libdef {
  readonly type: ChainType | '*';
  duration: ChainDuration;
  search?: readonly Placed<string>[];
  catalog?: Placed<string>;
}

function chainType(operand: Operand): ChainType | '*' {
  if (/^[CRSP]L$/.test(operand.text)) {
    throw new Fault(
      `${operand.text} is a library type of DOS/VSE; use PHASE, OBJ, SOURCE or PROC`,
      operand.offset,
      'unsupported',
    );
  }
  return oneOf(operand, [...CHAIN_TYPES, '*']);
}

function sublibrary(operand: Operand): Placed<string> {
  const value = wordOf(operand) ?? '';
  if (isSublibraryName(value)) return { value, at: operand.offset };
  throw expected('a sublibrary as LIBRARY.SUBLIBRARY', operand);
}

function parseLibdef(text: string): Libdef {
  const [first, ...rest] = operandsOf(text, 1);
  const libdef: Libdef = { type: chainType(first), duration: 'TEMP' };
  readKeywords(rest, {
    // Every phase is found without a chain, so the place of the system directory list in one does not matter.
    'SEARCH=': (value) =>
      (libdef.search = itemsOf(value)
        .filter((item) => wordOf(item) !== 'SDL')
        .map(sublibrary)),
    'CATALOG=': (value) => (libdef.catalog = sublibrary(value)),
    TEMP: () => (libdef.duration = 'TEMP'),
    PERM: () => (libdef.duration = 'PERM'),
  });
  atMostOneOf(rest, ['TEMP', 'PERM']);
  const { type, search, catalog } = libdef;
  if (!search && !catalog) throw new Fault('LIBDEF needs SEARCH= or CATALOG=', text.length);
  if (search && search.length > LONGEST_CHAIN) {
    throw new Fault(`a chain has at most ${LONGEST_CHAIN} sublibraries`, search[LONGEST_CHAIN].at);
  }
  if (catalog && !['PHASE', 'DUMP', '*'].includes(type)) {
    throw new Fault('CATALOG= goes with PHASE, DUMP or *', catalog.at);
  }
  return libdef;
}

const namedBy = ({ search = [], catalog }: Libdef): Placed<string>[] => [...search, ...(catalog ? [catalog] : [])];

function* runLibdef({ task, partition, startingUp }: JobControl, libdef: Libdef): Svc {
  // A start-up procedure may name sublibraries that are defined later.
  for (const { value, at } of startingUp ? [] : namedBy(libdef)) {
    const fault = yield* sublibraryFault(task, value);
    if (fault) throw new Fault(`${value}: ${fault.message}`, at, 'library');
  }
  const chain = { search: libdef.search?.map(({ value }) => value), catalog: libdef.catalog?.value };
  partition.component(LibraryChains).define(libdef.type, chain, libdef.duration);
}

function parseLibdrop(text: string): { type: ChainType | '*'; duration: ChainDuration; part?: 'SEARCH' | 'CATALOG' } {
  const [first, ...rest] = operandsOf(text, 1);
  const type = chainType(first);
  const words = rest.map((operand) => oneOf(operand, ['SEARCH', 'CATALOG', 'TEMP', 'PERM']));
  atMostOneOf(rest, ['TEMP', 'PERM']);
  const parts = words.filter((word) => word === 'SEARCH' || word === 'CATALOG');
  return {
    type,
    duration: words.includes('PERM') ? 'PERM' : 'TEMP',
    part: new Set(parts).size === 1 ? parts[0] : undefined,
  };
}

function chainLines(partition: Partition, type: ChainType): string[] {
  return (['TEMP', 'PERM'] as const).flatMap((duration) => {
    const { search, catalog } = partition.component(LibraryChains).get(type, duration);
    const entries = [...search.map((name) => `SEARCH   ${name}`), ...(catalog ? [`CATALOG  ${catalog}`] : [])];
    return (entries.length > 0 ? entries : ['NO LIBRARY INFORMATION']).map(
      (entry) => `${partition.id}-${duration}  ${type.padEnd(7)} ${entry}`,
    );
  });
}

function parseLiblist(text: string): { type: ChainType | '*'; partition?: Placed<string>; output?: string } {
  const [first, ...rest] = operandsOf(text, 1, 3);
  const output = rest.find((operand) => /^SYS(?:LST|LOG)$/.test(operand.text));
  const [id, extra] = rest.filter((operand) => operand !== output && operand.kind !== 'omitted');
  if (extra || (id && !/^(?:\*|[A-Z][A-Z1-9])$/.test(id.text))) {
    throw expected('a partition, *, SYSLST or SYSLOG', extra ?? id);
  }
  return { type: chainType(first), partition: id && { value: id.text, at: id.offset }, output: output?.text };
}

export const LIBRARY_STATEMENTS: readonly StatementSpec[] = [
  define({
    name: 'LIBDEF',
    operands: 'PHASE|OBJ|SOURCE|PROC|DUMP|*[,SEARCH=(lib.sublib,...)][,CATALOG=lib.sublib][,TEMP|PERM]',
    help: 'Sets the sublibraries that are searched, and the one that takes new members.',
    parse: remembering(parseLibdef),
    run: runLibdef,
    survey(survey, libdef) {
      for (const { value: name, at } of namedBy(libdef)) survey.needs({ kind: 'sublibrary', name }, at);
    },
  }),
  define({
    name: 'LIBDROP',
    operands: 'type|*[,SEARCH][,CATALOG][,TEMP|PERM]',
    help: 'Drops what LIBDEF set.',
    parse: parseLibdrop,
    run: ({ partition }, { type, duration, part }) => partition.component(LibraryChains).drop(type, duration, part),
  }),
  define({
    name: 'LIBLIST',
    operands: 'type|*[,partition|*][,SYSLST|SYSLOG]',
    help: 'Lists the chains.',
    parse: parseLiblist,
    run(
      { system, partition: own, log },
      { type, partition: { value: id, at } = { value: own.id, at: 0 }, output },
      { typed },
    ) {
      const partitions = [...system.partitions.values()].filter((partition) => id === '*' || partition.id === id);
      if (partitions.length === 0) throw new Fault(`there is no partition ${id}`, at);
      const types = type === '*' ? CHAIN_TYPES : [type];
      const lines = partitions.flatMap((partition) => types.flatMap((each) => chainLines(partition, each)));
      return log.lines(lines, output ? output === 'SYSLST' : !typed);
    },
  }),
];
