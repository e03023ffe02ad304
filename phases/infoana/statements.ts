// Turns INFOANA's cards into operations. SELECT chooses a function, and RETURN or the next SELECT leaves it.
// ONLOAD and OFFLOAD collect their statements, and act when they are left.
import { type DumpReport, isMemberName, isSublibraryName, nearestSpelling } from '../../src/api/index.js';

export interface DumpName {
  readonly library: string;
  readonly sublibrary: string;
  /** NAME.DUMP */
  readonly member: string;
  /** As the user writes it. */
  readonly text: string;
}

export interface Volume {
  /** A logical unit or an address. */
  readonly device: string;
  /** Of a tape; DISK for a dump file. */
  readonly volser: string;
}

type OnDump =
  | { readonly kind: 'delete' }
  | { readonly kind: 'onload'; readonly volume: Volume; readonly file: number }
  | { readonly kind: 'offload'; readonly volume: Volume; readonly erase: boolean }
  | { readonly kind: 'report'; readonly reports: readonly DumpReport[] }
  | { readonly kind: 'storage'; readonly first: number; readonly last: number };

export type Operation = (OnDump & { readonly name: DumpName }) | { readonly kind: 'list'; readonly library: string };

export interface Program {
  /** Cards count from 0. */
  readonly steps: { readonly card: number; readonly operation: Operation }[];
  readonly faults: { readonly card: number; readonly problem: string }[];
}

const STATEMENT_COLUMNS = 72;
const LAST_ADDRESS = 0x7fff_ffff;
const DUMP_LIBRARY = 'SYSDUMP';
const ROUTINES: Readonly<Partial<Record<string, DumpReport>>> = {
  IJBXDBUG: 'analysis',
  IJBXDEBUG: 'analysis',
  IJBXSDA: 'trace',
  IJBXCSMG: 'console',
};

class Fault extends Error {}

function need(valid: unknown, problem: string): asserts valid {
  if (!valid) throw new Fault(problem);
}

/** The ONLOAD or OFFLOAD that is being put together. */
interface Transfer {
  volume?: Volume;
  file: number;
  erase: boolean;
}

interface Statement {
  /** Where it is valid; everywhere if absent. */
  readonly functions?: readonly string[];
  read(reader: Reader, operands: string): void;
}

const STATEMENTS: Readonly<Record<string, Statement>> = {
  SELECT: {
    read(reader, operands) {
      const [, chosen] = /^(?:DUMP (?!END))?(MANAGEMENT|SYMPTOMS|VIEWING|ONLOAD|OFFLOAD|END)$/.exec(operands) ?? [];
      reader.select(chosen);
      need(chosen, 'SELECT TAKES DUMP MANAGEMENT, DUMP SYMPTOMS, DUMP VIEWING, DUMP ONLOAD, DUMP OFFLOAD OR END');
    },
  },
  RETURN: {
    read(reader, operands) {
      reader.select(undefined);
      need(operands === '', 'RETURN TAKES NO OPERAND');
    },
  },
  DUMP: {
    read(reader, operands) {
      const text = /^NAME (.+)$/.exec(operands)?.[1].replaceAll('. ', '.') ?? '';
      const [library, sublibrary, name, ...more] = text.split('.');
      const member = `${name}.DUMP`;
      const valid = name && more.length === 0 && isSublibraryName(`${library}.${sublibrary}`) && isMemberName(member);
      // Even a wrong name counts as given, so that one mistake gets one message.
      reader.name = { library, sublibrary, member, text };
      need(valid, 'THE FORM IS DUMP NAME LIBRARY.SUBLIBRARY.NAME');
    },
  },
  DELETE: {
    functions: ['MANAGEMENT'],
    read(reader, operands) {
      need(operands === '', 'DELETE TAKES NO OPERAND. DUMP NAME NAMES THE DUMP');
      reader.add({ kind: 'delete' });
    },
  },
  UTILITY: {
    functions: ['MANAGEMENT'],
    read: (_, operands) => need(operands === '', 'UTILITY TAKES NO OPERAND'),
  },
  PRINT: { functions: ['MANAGEMENT', 'SYMPTOMS', 'VIEWING'], read: readPrint },
  CALL: {
    functions: ['VIEWING'],
    read(reader, operands) {
      const report = ROUTINES[operands];
      need(report, `THE ROUTINES ARE IJBXDBUG, IJBXSDA AND IJBXCSMG. '${operands}' IS NOT SUPPORTED`);
      reader.add({ kind: 'report', reports: [report] });
    },
  },
  VOLID: {
    functions: ['ONLOAD', 'OFFLOAD'],
    read({ transfer, selected }, operands) {
      const [, volser, device] = /^([A-Z0-9@#$]{1,6}) (SYS\d{3}|[0-9A-F]{3})$/.exec(operands) ?? [];
      transfer.volume = { volser, device };
      need(device, 'THE FORM IS VOLID VOLSER SYSNNN, OR VOLID DISK SYSNNN');
      need(volser !== 'DISK' || selected === 'ONLOAD', 'OFFLOAD WRITES ONLY TO TAPE');
    },
  },
  FILE: {
    functions: ['ONLOAD'],
    read({ transfer }, operands) {
      transfer.file = Number(/^(\d{1,4})(?: LAST)?$/.exec(operands)?.[1]);
      need(transfer.file >= 1, 'THE FORM IS FILE N [LAST], WHERE N COUNTS FROM 1');
    },
  },
  ERASE: {
    functions: ['OFFLOAD'],
    read({ transfer }, operands) {
      need(operands === 'YES' || operands === 'NO', 'ERASE TAKES YES OR NO');
      transfer.erase = operands === 'YES';
    },
  },
  BYPASS: {
    functions: ['OFFLOAD'],
    read: (_, operands) => need(operands === 'NO', 'ONLY BYPASS NO IS SUPPORTED'),
  },
};

function readPrint(reader: Reader, operands: string): void {
  const { selected, name, card, program } = reader;
  if (selected !== 'VIEWING') {
    need(operands === 'DATA', `UNDER DUMP ${selected} THE FORM IS PRINT DATA`);
    if (selected === 'SYMPTOMS') return reader.add({ kind: 'report', reports: ['symptoms'] });
    return void program.steps.push({ card, operation: { kind: 'list', library: name?.library ?? DUMP_LIBRARY } });
  }
  if (operands === 'FORMAT') return reader.add({ kind: 'report', reports: ['symptoms', 'blocks'] });
  const [, from, to, bytes] = /^([0-9A-F]{1,8}) (?:([0-9A-F]{1,8}|END)|FOR ([0-9A-F]{1,8}))$/.exec(operands) ?? [];
  need(from, 'THE FORMS ARE PRINT FORMAT, PRINT FROM TO, PRINT FROM END AND PRINT FROM FOR LENGTH, IN HEX');
  const first = parseInt(from, 16);
  const last = bytes ? first + parseInt(bytes, 16) - 1 : to === 'END' ? LAST_ADDRESS : parseInt(to, 16);
  need(first <= last && last <= LAST_ADDRESS, 'THE ADDRESSES MUST ASCEND, AND END AT 7FFFFFFF AT MOST');
  reader.add({ kind: 'storage', first, last });
}

class Reader {
  readonly program: Program = { steps: [], faults: [] };
  card = 0;
  name: DumpName | undefined;
  selected: string | undefined;
  transfer: Transfer = { file: 1, erase: true };

  /** A word that starts with an asterisk starts a comment. */
  take(card: string): void {
    const text = card
      .slice(0, STATEMENT_COLUMNS)
      .toUpperCase()
      .replace(/(^|\s)\*.*/, '');
    const [verb, ...operands] = text.split(/\s+/).filter(Boolean);
    if (verb === undefined) return;
    need(this.selected !== 'END', 'SELECT END MUST BE THE LAST STATEMENT');
    if (!Object.hasOwn(STATEMENTS, verb)) {
      const nearest = nearestSpelling(verb, Object.keys(STATEMENTS));
      throw new Fault(`${verb} IS NOT SUPPORTED${nearest ? `. DID YOU MEAN ${nearest}?` : ''}`);
    }
    const { functions, read } = STATEMENTS[verb];
    need(functions?.includes(this.selected ?? '') ?? true, `${verb} NEEDS SELECT DUMP ${functions?.join(' OR ')}`);
    read(this, operands.join(' '));
  }

  add(operation: OnDump): void {
    const { name, card } = this;
    need(name, 'NO DUMP NAME HAS BEEN GIVEN');
    this.program.steps.push({ card, operation: { ...operation, name } });
  }

  select(next: string | undefined): void {
    const { selected, transfer } = this;
    const { volume, file, erase } = transfer;
    this.selected = next;
    this.transfer = { file: 1, erase: true };
    if (selected !== 'ONLOAD' && selected !== 'OFFLOAD') return;
    need(volume, `${selected} NEEDS A VOLID STATEMENT`);
    this.add(selected === 'ONLOAD' ? { kind: 'onload', volume, file } : { kind: 'offload', volume, erase });
  }
}

export function parseCards(cards: readonly string[]): Program {
  const reader = new Reader();
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      reader.program.faults.push({ card: reader.card, problem: error.message });
    }
  };
  for (const [index, card] of cards.entries()) {
    reader.card = index;
    attempt(() => reader.take(card));
  }
  attempt(() => reader.select(undefined));
  return reader.program;
}
