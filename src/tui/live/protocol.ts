// How `vse submit`, `cmd` and `check` talk to a console: one line of JSON each way, over a socket in its folder.
import * as v from 'valibot';
import type { JobReport } from '../../system/jobs.js';

export const SOCKET_NAME = 'vse.sock';
export const PROTOCOL_VERSION = 1;

const common = { version: v.literal(PROTOCOL_VERSION), on: v.optional(v.string()) };

const spot = { card: v.number(), column: v.number() };

/** Parsing a Reference leaves the part of it that is sent. */
export const NEED = v.union([
  v.object({ ...spot, kind: v.literal('device'), address: v.number() }),
  v.object({
    ...spot,
    kind: v.picklist(['volume', 'catalog', 'space', 'sublibrary']),
    name: v.string(),
    catalog: v.optional(v.string()),
  }),
  v.object({
    ...spot,
    kind: v.picklist(['label', 'library', 'member']),
    name: v.string(),
    chain: v.optional(v.array(v.string())),
  }),
]);

export const REQUEST = v.variant('kind', [
  v.object({ ...common, kind: v.literal('command'), text: v.string() }),
  v.object({
    ...common,
    kind: v.literal('submit'),
    wait: v.boolean(),
    decks: v.array(v.object({ name: v.string(), base64: v.string() })),
  }),
  v.object({
    ...common,
    kind: v.literal('check'),
    needs: v.array(NEED),
    disks: v.array(v.object({ cuu: v.string(), file: v.string() })),
    codepage: v.optional(v.string()),
  }),
]);
export type Request = v.InferOutput<typeof REQUEST>;

export interface Response {
  readonly error?: string;
  readonly lines?: readonly string[];
  readonly refused?: boolean;
  readonly jobs?: readonly JobReport[];
  /** How many of the jobs found no room in the reader queue, if any did. */
  readonly refusedJobs?: number;
  /** The keys of the needs that the installation lacks. */
  readonly lacks?: readonly string[];
}

/** A socket's path is limited to about 100 bytes, so it is named from within its folder. `action` must not wait. */
export function inFolder<Result>(folder: string, action: () => Result): Result {
  const before = process.cwd();
  process.chdir(folder);
  try {
    return action();
  } finally {
    process.chdir(before);
  }
}
