// VTAPE: puts a virtual tape on a drive, takes it off, and shows which there are.
import { driveUser, isTape } from '../../access/tape/drives.js';
import type { Svc } from '../../supervisor/task.js';
import { unitAt } from '../assigning.js';
import type { JobControl } from '../control.js';
import { MESSAGES } from '../messages.js';
import { Fault } from '../syntax/fault.js';
import {
  atMostOneOf,
  cuu,
  matching,
  oneOf,
  operandsOf,
  type Placed,
  quoted,
  readKeywords,
} from '../syntax/operands.js';
import { attachedTape, type TapeAccess, tapeInCluster, VirtualTapes } from '../virtual-tapes.js';
import { define, type StatementSpec } from './spec.js';

interface Vtape {
  readonly action: 'START' | 'STOP' | 'QUERY';
  unit?: Placed<number>;
  location?: string;
  file?: Placed<string>;
  access: TapeAccess;
  scope?: 'JOB' | 'SYSTEM';
}

const LONGEST_FILE_PART = 100;

function parseVtape(text: string): Vtape {
  const [first, ...rest] = operandsOf(text, 1);
  const vtape: Vtape = { action: oneOf(first, ['START', 'STOP', 'QUERY']), access: 'WRITE' };
  const forStart: Parameters<typeof readKeywords>[1] = {
    'LOC=': (value) => (vtape.location = value.kind === 'quoted' ? value.text : matching(value, /./, 'VSAM or a host')),
    'FILE=': (value) => (vtape.file = { value: quoted(value, 'the file name', LONGEST_FILE_PART), at: value.offset }),
    'SCOPE=': (value) => (vtape.scope = oneOf(value, ['JOB', 'SYSTEM'])),
    READ: () => (vtape.access = 'READ'),
    WRITE: () => (vtape.access = 'WRITE'),
    SCRATCH: () => (vtape.access = 'SCRATCH'),
  };
  readKeywords(rest, {
    'UNIT=': (value) => (vtape.unit = { value: cuu(value), at: value.offset }),
    ...(vtape.action === 'START' ? forStart : {}),
  });
  atMostOneOf(rest, ['READ', 'WRITE', 'SCRATCH']);
  if (vtape.action !== 'QUERY' && !vtape.unit) throw new Fault('UNIT= is missing', text.length);
  if (vtape.action === 'START' && !(vtape.location && vtape.file)) {
    throw new Fault('START needs LOC= and FILE=', text.length);
  }
  return vtape;
}

function* query({ system, log }: JobControl, address: number | undefined): Svc {
  const lines = [...system.component(VirtualTapes).mounted]
    .filter(([unit]) => unit.address === (address ?? unit.address))
    .map(([unit, { medium, access }]) => `${unit.cuu}  ${access.padEnd(7)}  ${medium.description}`);
  for (const line of lines.length > 0 ? lines : ['NO VIRTUAL TAPE IS STARTED']) yield* log.both(line);
}

function* runVtape(control: JobControl, { action, unit: address, location, file, access, scope }: Vtape): Svc {
  const { task, system, partition, log } = control;
  if (action === 'QUERY' || !address) return yield* query(control, address?.value);
  const tapes = system.component(VirtualTapes);
  const unit = unitAt(task, address);
  if (!isTape(unit)) {
    throw new Fault(`${unit.cuu} is a ${unit.device.typeName}, not a tape drive`, address.at, 'deviceType');
  }
  const requireFree = (): void => {
    const user = driveUser(system, unit) ?? partition;
    const owner = unit.device.owner ?? system.name;
    if (user !== partition) throw new Fault(`${unit.cuu} is in use by ${user.id}`, address.at, 'conflict');
    if (owner !== system.name) throw new Fault(`${unit.cuu} is in use by ${owner}`, address.at, 'conflict');
    if (file && tapes.mounted.has(unit)) {
      throw new Fault(`${unit.cuu} has a virtual tape; VTAPE STOP it first`, address.at, 'conflict');
    }
  };
  requireFree();
  if (!file) {
    const state = tapes.mounted.has(unit) ? 'STOPPED' : 'WAS NOT STARTED';
    yield* tapes.stop(task, unit);
    return yield* log.both(MESSAGES.virtualTape({ cuu: unit.cuu, state }));
  }
  const filename = { ...file, value: file.value.toUpperCase() };
  const medium =
    location === 'VSAM' ? yield* tapeInCluster(task, filename, access) : attachedTape(task, unit, file, access);
  // Another partition may have taken the drive while the cluster was read.
  requireFree();
  tapes.start(unit, { medium, access, endsWith: scope === 'JOB' ? partition : undefined });
  yield* log.both(MESSAGES.virtualTape({ cuu: unit.cuu, state: `STARTED: ${medium.description}` }));
}

export const VTAPE: StatementSpec = define({
  name: 'VTAPE',
  operands:
    "START,UNIT=cuu,LOC=VSAM|host,FILE='name'[,READ|WRITE|SCRATCH][,SCOPE=JOB|SYSTEM] or STOP,UNIT=cuu or QUERY",
  help: 'Puts the tape that lies in a VSAM cluster or in an attached file on a drive, or takes it off.',
  parse: parseVtape,
  run: runVtape,
  survey(survey, { unit }) {
    if (!unit) return;
    survey.needs({ kind: 'device', address: unit.value }, unit.at);
    survey.movesTape(unit.value);
  },
});
