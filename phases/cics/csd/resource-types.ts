// The resource types that a region installs, each a table of its attributes in the order of CEDA's panels.
import { zeroPadded } from '../../../src/api/index.js';
import {
  type Attribute,
  choice,
  freeText,
  identifier,
  name,
  number,
  optionalNumber,
  patterned,
  yesOrNo,
} from './attributes.js';

const description = freeText(58);

const FILE = {
  description,
  /** Without it, the DLBL with the file's name says which data set it is. */
  dsname: patterned(/^(?=.{1,44}$)[A-Z$@#][A-Z0-9$@#-]{0,7}(\.[A-Z$@#][A-Z0-9$@#-]{0,7})*$/i, 'A FILE ID'),
  password: patterned(/^\S{1,8}$/, '1-8 CHARACTERS'),
  /** Undefined for NONE, which means NSR. */
  lsrpoolid: optionalNumber(1, 15, 'NONE', '1'),
  /** The filename of the catalog's DLBL. */
  catname: name(7),
  dsnsharing: choice('NOREQS', 'ALLREQS', 'MODIFYREQS'),
  strings: number(1, 255, 1),
  nsrgroup: name(8),
  shr4access: choice('KEY', 'RBA'),
  remotesystem: name(4),
  remotename: name(8),
  recordsize: optionalNumber(1, 32767),
  keylength: optionalNumber(1, 255),
  status: choice('ENABLED', 'DISABLED', 'UNENABLED'),
  opentime: choice('FIRSTREF', 'STARTUP'),
  /** By default one more than the strings. */
  databuffers: optionalNumber(2, 32767),
  /** By default as many as the strings. */
  indexbuffers: optionalNumber(1, 32767),
  table: choice('NO', 'CICS', 'USER'),
  maxnumrecs: optionalNumber(16, 16777215),
  recordformat: choice('V', 'F'),
  add: yesOrNo('NO'),
  browse: yesOrNo('NO'),
  delete: yesOrNo('NO'),
  read: yesOrNo('YES'),
  update: yesOrNo('NO'),
  journal: optionalNumber(1, 99, 'NO'),
  jnlread: choice('NONE', 'UPDATEONLY', 'READONLY', 'ALL'),
  jnlsyncread: yesOrNo('NO'),
  jnlupdate: yesOrNo('NO'),
  jnladd: choice('NONE', 'BEFORE', 'AFTER', 'ALL'),
  jnlsyncwrite: yesOrNo('YES'),
  recovery: choice('NONE', 'BACKOUTONLY', 'ALL'),
  fwdrecovlog: optionalNumber(1, 99, 'NO'),
};

const BUFFER_SIZES = ['512', '1k', '2k', '4k', '8k', '12k', '16k', '20k', '24k', '28k', '32k'] as const;
type BufferAttributes<Part extends string> = Record<
  `${Part}${(typeof BUFFER_SIZES)[number]}`,
  Attribute<number | undefined>
>;

function bufferAttributes<Part extends string>(part: Part): BufferAttributes<Part> {
  const count = optionalNumber(3, 32767);
  return Object.fromEntries(BUFFER_SIZES.map((size) => [part + size, count])) as BufferAttributes<Part>;
}

/** What the definition leaves out, the region works out from the files of the pool. */
const LSRPOOL = {
  description,
  lsrpoolid: number(1, 15, 1),
  maxkeylength: optionalNumber(0, 255),
  /** The percentage of what the files ask for that a calculated pool gets. */
  sharelimit: number(1, 100, 50),
  strings: optionalNumber(1, 255),
  ...bufferAttributes('data'),
  ...bufferAttributes('index'),
};

const PROGRAM = {
  description,
  language: { ...choice('COBOL', 'ASSEMBLER', 'LE370', 'LEVSE', 'C', 'PLI', 'RPG'), preset: '' } as Attribute<string>,
  reload: yesOrNo('NO'),
  resident: yesOrNo('NO'),
  usage: choice('NORMAL', 'TRANSIENT'),
  usesvacopy: yesOrNo('NO'),
  status: choice('ENABLED', 'DISABLED'),
  rsl: optionalNumber(0, 24, 'PUBLIC', '0'),
  cedf: yesOrNo('YES'),
  datalocation: choice('BELOW', 'ANY'),
  execkey: choice('USER', 'CICS'),
  remotesystem: name(4),
  remotename: name(8),
  transid: identifier(4),
  executionset: choice('FULLAPI', 'DPLSUBSET'),
};

/** Written mmss, so 130 is a minute and a half. Its value is in seconds. */
const dtimout: Attribute<number | undefined> = {
  ...optionalNumber(1, 6800, 'NO'),
  range: 'NO | 1-6800 (MMSS)',
  normalize: (text) => (+text % 100 >= 60 ? undefined : optionalNumber(1, 6800, 'NO').normalize(text)),
  value: (text) => (text === 'NO' ? undefined : Math.floor(+text / 100) * 60 + (+text % 100)),
  text: (seconds) => (seconds === undefined ? 'NO' : String(Math.floor(seconds / 60) * 100 + (seconds % 60))),
};

/** Milliseconds. 0 is no limit, and undefined (SYSTEM) is the region's ICVR. */
const runaway: Attribute<number | undefined> = {
  ...optionalNumber(500, 2700000, 'SYSTEM'),
  range: 'SYSTEM | 0 | 500-2700000',
  normalize: (text) => (/^0+$/.test(text) ? '0' : optionalNumber(500, 2700000, 'SYSTEM').normalize(text)),
};

/** The class of a transaction that belongs to none. */
export const NO_TRANCLASS = 'DFHTCL00';
const tranclass: Attribute<string | undefined> = {
  ...name(8, NO_TRANCLASS),
  value: (text) => (text === NO_TRANCLASS ? undefined : text),
  text: (value) => value ?? NO_TRANCLASS,
};

/** The older TCLASS(n) stands for class DFHTCLnn. */
export const numberedClass = (number: number): string => `DFHTCL${zeroPadded(number, 2)}`;

const TRANSACTION = {
  description,
  program: name(8),
  twasize: number(0, 32767, 0),
  profile: name(8, 'DFHCICST'),
  partitionset: name(8),
  status: choice('ENABLED', 'DISABLED'),
  primedsize: number(0, 65520, 0),
  taskdataloc: choice('BELOW', 'ANY'),
  taskdatakey: choice('USER', 'CICS'),
  storageclear: yesOrNo('NO'),
  runaway,
  shutdown: choice('DISABLED', 'ENABLED'),
  dynamic: yesOrNo('NO'),
  remotesystem: name(4),
  remotename: identifier(8),
  trprof: name(8),
  localq: yesOrNo('NO'),
  priority: number(0, 255, 1),
  tclass: optionalNumber(1, 10, 'NO'),
  /** Undefined for DFHTCL00. */
  tranclass,
  alias: identifier(4),
  taskreq: name(4),
  xtranid: patterned(/^([0-9A-F]{2}){1,4}$/i, 'UP TO 8 HEXADECIMAL DIGITS'),
  tpname: freeText(64),
  xtpname: patterned(/^([0-9A-F]{2}){1,64}$/i, 'UP TO 128 HEXADECIMAL DIGITS'),
  /** In seconds. */
  dtimout,
  indoubt: choice('BACKOUT', 'COMMIT', 'WAIT'),
  restart: yesOrNo('NO'),
  /** Without it, neither DTIMOUT nor PURGE ends the task. */
  spurge: yesOrNo('NO'),
  tpurge: yesOrNo('NO'),
  dump: yesOrNo('YES'),
  trace: yesOrNo('YES'),
  confdata: yesOrNo('NO'),
  ressec: yesOrNo('NO'),
  cmdsec: yesOrNo('NO'),
  extsec: yesOrNo('NO'),
  transec: number(1, 64, 1),
  rslc: choice('NO', 'YES', 'EXTERNAL'),
  rsl: optionalNumber(0, 24, 'PUBLIC', '0'),
};

const TRANCLASS = {
  description,
  maxactive: { ...number(0, 999, 0), preset: '' },
  /** Undefined for NO: the queue has no limit. */
  purgethresh: optionalNumber(1, 1000000, 'NO'),
};

export const ATTRIBUTES = { FILE, LSRPOOL, PROGRAM, TRANSACTION, TRANCLASS };

/** The buffers that an LSRPOOL definition gives, in the form that BLDVRP takes. Empty if it gives none. */
export function poolBuffers(
  pool: Readonly<Record<keyof BufferAttributes<'data' | 'index'>, number | undefined>>,
  part: 'data' | 'index',
): { bytes: number; count: number }[] {
  return BUFFER_SIZES.flatMap((size) => {
    const count = pool[`${part}${size}`];
    return count ? [{ bytes: parseInt(size) * (size.endsWith('k') ? 1024 : 1), count }] : [];
  });
}

/** Every type that the CSD holds: its code in a record's key, and what its names look like. */
export const RESOURCE_TYPES = {
  FILE: { code: 0x10, names: name(7) },
  LSRPOOL: { code: 0x11, names: name(8) },
  MAPSET: { code: 0x12, names: name(8) },
  PARTITIONSET: { code: 0x13, names: name(8) },
  PROGRAM: { code: 0x14, names: name(8) },
  PROFILE: { code: 0x15, names: identifier(8) },
  TRANSACTION: { code: 0x16, names: identifier(4) },
  TRANCLASS: { code: 0x17, names: name(8) },
  TYPETERM: { code: 0x18, names: identifier(8) },
  TERMINAL: { code: 0x19, names: identifier(4) },
  CONNECTION: { code: 0x1a, names: name(4) },
  SESSIONS: { code: 0x1b, names: identifier(8) },
  PARTNER: { code: 0x1c, names: identifier(8) },
  DOCTEMPLATE: { code: 0x1d, names: identifier(8) },
  TCPIPSERVICE: { code: 0x1e, names: identifier(8) },
};
export type ResourceType = keyof typeof RESOURCE_TYPES;
export const TYPE_NAMES = Object.keys(RESOURCE_TYPES) as ResourceType[];
