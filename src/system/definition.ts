// installation.json: the systems of an installation, and the disks and tape drives that they are cabled to.
import { normalize } from 'node:path';
import * as v from 'valibot';
import { geometryNamed } from '../machine/disk/geometry.js';
import { HostError, messageOf } from '../machine/errors.js';
import { decodeHostText } from '../machine/host-text.js';

export const DEFINITION_FILE = 'installation.json';
/** Of the folder as a whole. A release opens every older one. */
const INSTALLATION_FORMAT = 1;
export const VOLSER = /^[A-Z0-9@#$]{1,6}$/;
export const CPU_ID = /^(?!0{12})[0-9A-F]{12}$/;
export const TAPE_TYPES: readonly string[] = [
  '2400',
  '3410',
  '3420',
  '3420T9',
  '3422',
  '3430',
  '3480',
  '3490',
  '3490E',
  '3590',
  '3592',
  'TPA',
];

export interface SystemDefinition {
  readonly name: string;
  readonly cpuId: string;
  readonly iplAddress: string;
  readonly iplProcedure: string;
}

export interface DeviceDefinition {
  readonly address: string;
  /** A type, or for a disk also a model such as 3390-9. */
  readonly type: string;
  /** Absent: every system. */
  readonly systems?: readonly string[];
}

export interface DiskDefinition extends DeviceDefinition {
  readonly volser: string;
  /** Relative to the installation's folder. Absent: the volser and `.cckd`. */
  readonly file?: string;
}

export interface Definition {
  readonly format: number;
  readonly systems: readonly SystemDefinition[];
  readonly disks: readonly DiskDefinition[];
  readonly tapes: readonly DeviceDefinition[];
}

function schema(): v.GenericSchema<Definition> {
  const matching = (pattern: RegExp, expected: string): v.GenericSchema<string> =>
    v.pipe(v.string(), v.regex(pattern, `expected ${expected}`));
  const name = matching(/^[A-Z0-9@#$]{1,8}$/, 'a name of up to 8 capitals and digits');
  const address = matching(/^[0-9A-F]{3}$/, 'three hex digits');
  const device = { address, systems: v.optional(v.array(name)) };
  const system = { name, cpuId: matching(CPU_ID, '12 hex digits'), iplAddress: address, iplProcedure: name };
  const disk = {
    ...device,
    type: v.pipe(
      v.string(),
      v.check((type) => geometryNamed(type) !== undefined, 'not a disk type or model'),
    ),
    volser: matching(VOLSER, 'up to 6 capitals and digits'),
    file: v.optional(v.string()),
  };
  const tape = { ...device, type: v.pipe(v.string(), v.values(TAPE_TYPES, 'not a tape type')) };
  return v.strictObject({
    format: v.number(),
    systems: v.pipe(v.array(v.strictObject(system)), v.minLength(1, 'at least one system is needed')),
    disks: v.array(v.strictObject(disk)),
    tapes: v.array(v.strictObject(tape)),
  });
}

export function parseDefinition(path: string, bytes: Buffer): Definition {
  let json: { format?: unknown } | null;
  try {
    json = JSON.parse(decodeHostText(bytes)) as typeof json;
  } catch (error) {
    throw new HostError(`${path}: not valid JSON: ${messageOf(error)}`);
  }
  if (typeof json?.format === 'number' && json.format > INSTALLATION_FORMAT) {
    throw new HostError(
      `${path}: format ${json.format} is from a newer release; this one reads up to ${INSTALLATION_FORMAT}`,
    );
  }
  const result = v.safeParse(schema(), json);
  if (!result.success) throw new HostError(`${path}: ${describeIssue(result.issues[0])}`);
  const conflict = findConflict(result.output);
  if (conflict) throw new HostError(`${path}: ${conflict}`);
  return result.output;
}

function describeIssue(issue: v.BaseIssue<unknown>): string {
  const { kind, expected, received, message } = issue;
  const place = v.getDotPath(issue) ?? 'top';
  if (kind !== 'schema') return `${place}: ${message}`;
  if (expected === 'never') return `${place}: there is no such setting`;
  return received === 'undefined' ? `${place}: it is missing` : `${place}: expected ${expected}, not ${received}`;
}

export function isCabled(device: DeviceDefinition, system: string): boolean {
  return device.systems?.includes(system) ?? true;
}

export function imageFileOf(disk: DiskDefinition): string {
  return disk.file ?? `${disk.volser}.cckd`;
}

export function findConflict({ systems, disks, tapes }: Definition): string | undefined {
  const twice = (names: string[]): string | undefined => names.find((name, index) => names.indexOf(name) < index);
  const devices = [...disks, ...tapes];
  const names = systems.map((system) => system.name);
  const stranger = devices.flatMap((device) => device.systems ?? []).find((name) => !names.includes(name));
  if (stranger) return `there is no system ${stranger}`;
  if (twice(names)) return `system ${twice(names)} is defined twice`;
  for (const name of names) {
    const address = twice(devices.filter((device) => isCabled(device, name)).map((device) => device.address));
    if (address) return `${name} has two devices at ${address}`;
  }
  const file = twice(disks.map((disk) => normalize(imageFileOf(disk))));
  return file && `two disks would share the file ${file}`;
}
