// The parameters that several data commands share.
import type { FileSpec, Recfm } from '../../../src/api/index.js';
import { either, ERASE } from '../catalog/parameters.js';
import type { Arguments } from '../frame/arguments.js';
import { type Parameter, ParameterFault } from '../frame/command.js';
import { MESSAGES } from './messages.js';

const RECORD_FORMATS: Readonly<Record<string, Recfm>> = {
  FIXUNB: 'F',
  FIXBLK: 'FB',
  VARUNB: 'V',
  VARBLK: 'VB',
  SPNUNB: 'VS',
  SPNBLK: 'VBS',
  UNDEF: 'U',
};
const TAPES = ['2400', '3410', '3420', '3430', '3480', '3490', '3590', '3592', '8809', '9346', '9347', 'TAPE'];
const DISKS = ['2314', '3330', '3340', '3350', '3370', '3375', '3380', '3390', '9336', '9345', 'FBA', 'ECKD', 'DISK'];

export const INPUT_TAPE = 'SYS004';
export const OUTPUT_TAPE = 'SYS005';

export const BLOCKSIZE: Parameter = {
  name: 'BLOCKSIZE',
  abbreviations: ['BLKSZ'],
  takes: 'number',
  range: [1, 262_144],
  help: 'The length of a block',
};

export const TAPE_MOTION: readonly Parameter[] = [
  { name: 'REWIND', abbreviations: ['REW'], group: 'motion', help: 'Rewind the tape at open and close (the default)' },
  { name: 'NOREWIND', abbreviations: ['NREW'], group: 'motion', help: 'Leave the tape where it is' },
  { name: 'UNLOAD', abbreviations: ['UNLD'], group: 'motion', help: 'Unload the tape at close' },
];

const MEDIUM: readonly Parameter[] = [
  BLOCKSIZE,
  {
    name: 'PRIMEDATADEVICE',
    abbreviations: ['PDEV'],
    takes: 'word',
    choices: [...TAPES, ...DISKS].map((type) => [type]),
    help: 'The device type: 2400 stands for any tape',
  },
  { name: 'STDLABEL', abbreviations: ['SLBL'], group: 'labels', help: 'The tape has standard labels' },
  { name: 'NOLABEL', abbreviations: ['NLBL'], group: 'labels', help: 'The tape has no labels' },
  ...TAPE_MOTION,
];

const RECORDS: readonly Parameter[] = [
  {
    name: 'RECORDFORMAT',
    abbreviations: ['RECFM'],
    takes: 'word',
    choices: Object.entries(RECORD_FORMATS).map(([name, recfm]) => [
      name,
      recfm.replace('VBS', 'SB').replace('VS', 'S'),
    ]),
    help: 'How the records lie in the blocks',
  },
  {
    name: 'RECORDSIZE',
    abbreviations: ['RECSZ'],
    takes: 'number',
    range: [1, 2 ** 24],
    help: 'The length of a record',
  },
  { name: 'HINDEXDEVICE', abbreviations: ['HDEV'], help: 'For ISAM', refused: 'ISAM FILES ARE NOT SUPPORTED' },
];

/** INFILE or OUTFILE with an ENVIRONMENT, which for a file of `records` also describes those. */
export function fileParameter(name: 'INFILE' | 'OUTFILE', content: 'records' | 'portable'): Parameter {
  const parameters = content === 'records' ? [...RECORDS, ...MEDIUM] : MEDIUM;
  return {
    name,
    abbreviations: [name === 'INFILE' ? 'IFILE' : 'OFILE'],
    takes: 'filename',
    required: true,
    help: `The filename of the ${name === 'INFILE' ? 'input' : 'output'} file's DLBL or TLBL`,
    parameters: [
      { name: 'ENVIRONMENT', abbreviations: ['ENV'], help: 'Describes a file that is not VSAM', parameters },
    ],
  };
}

export function zosOnly(name: string, abbreviations: readonly string[], refused: string): Parameter {
  return { name, abbreviations, refused, help: 'Belongs to z/OS' };
}

export const INDATASET = zosOnly('INDATASET', ['IDS'], 'SUPPLY A DLBL FOR THE FILE AND NAME IT IN INFILE');
export const OUTDATASET = zosOnly('OUTDATASET', ['ODS'], 'SUPPLY A DLBL FOR THE FILE AND NAME IT IN OUTFILE');

export const DELETION: readonly Parameter[] = [
  ...ERASE,
  ...either(['PURGE PRG', 'Delete the cluster even if it has not expired'], ['NOPURGE NPRG', 'Only if it has']),
];

/** Refuses every parameter but these beside CONNECT or DISCONNECT. */
export function allowOnly(args: Arguments, keyword: string, others: readonly string[]): void {
  for (const [name, given] of args.has(keyword) ? args.given : []) {
    if (name === keyword || others.includes(name)) continue;
    throw new ParameterFault(MESSAGES.conflict({ text: `${name} CANNOT BE USED WITH ${keyword}` }), given);
  }
}

export function volumes(name: string, short: string, help: string): Parameter {
  return { name, abbreviations: [short], takes: 'volser', count: [1, 123], refers: 'space', help };
}

/** What an ENVIRONMENT says. */
export function environmentOf(environment: Arguments | undefined): FileSpec & { medium?: 'tape' | 'disk' } {
  if (!environment) return {};
  const labelled = environment.flag('STDLABEL', 'NOLABEL');
  const device = environment.text('PRIMEDATADEVICE');
  return {
    recfm: RECORD_FORMATS[environment.text('RECORDFORMAT') ?? ''],
    recordBytes: environment.number('RECORDSIZE'),
    blockBytes: environment.number('BLOCKSIZE'),
    labels: labelled === undefined ? undefined : labelled ? 'STD' : 'NO',
    rewind: environment.oneOf('REWIND', 'NOREWIND', 'UNLOAD'),
    medium: device === undefined ? undefined : TAPES.includes(device) ? 'tape' : 'disk',
  };
}
