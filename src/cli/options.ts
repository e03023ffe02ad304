// The options that the commands share, and how they become MachineOptions.
import { type Command, InvalidArgumentError } from 'commander';
import { type Attachment, HostError, type MachineOptions } from '../system/index.js';
import type { RunOptions, Watched } from '../system/session.js';
import { consolePrinter } from './output.js';

const HIGHEST_RETURN_CODE = 4095;
const HIGHEST_SEED = 2 ** 31 - 1;

export interface Flags extends Omit<MachineOptions, 'standIns' | 'timeLimitSeconds'> {
  readonly standIn?: Readonly<Record<string, number>>;
  readonly timeLimit?: number;
  readonly json?: boolean;
  readonly timeline?: string;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

function attachment(text: string, earlier: readonly Attachment[] = []): Attachment[] {
  const match = /^([0-9A-F]{3})=(.+?)((?:,ro|,size=[^,]*)*)$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Expected CUU=FILE, such as 180=backup.aws.');
  const cuu = match[1].toUpperCase();
  if (earlier.some((other) => other.cuu === cuu)) throw new InvalidArgumentError(`Address ${cuu} is given twice.`);
  const size = /,size=([^,]*)/i.exec(match[3])?.[1];
  const capacityBytes = size === undefined ? undefined : bytesOf(size);
  return [...earlier, { cuu, file: match[2], readOnly: /,ro/i.test(match[3]), capacityBytes }];
}

function bytesOf(size: string): number {
  const match = /^(\d{1,12})([KMG]?)$/.exec(size.toUpperCase());
  if (!match) throw new InvalidArgumentError('Expected a size such as 800K, 10M or 2G.');
  return Number(match[1]) * 1024 ** ['', 'K', 'M', 'G'].indexOf(match[2]);
}

function standIn(text: string, earlier: Readonly<Record<string, number>> = {}): Record<string, number> {
  const match = /^([A-Z0-9@#$/_.-]{1,8})=(\d+)$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Expected PHASE=RC, such as PAYROLL=4.');
  return { ...earlier, [match[1].toUpperCase()]: wholeNumber(0, HIGHEST_RETURN_CODE)(match[2]) };
}

function switches(text: string): string[] {
  if (text === 'none') return [];
  if (text.split(',').every((one) => /^\S+:\d+$/.test(one))) return text.split(',');
  throw new InvalidArgumentError('Expected what vse explore printed, such as BG:3,F4:12 or none.');
}

const OPTIONS = {
  system: ['--system <DIR>', 'a lasting installation, made on first use (default: a throwaway one)'],
  attach: [
    '--attach <CUU=FILE>',
    'mount a tape image or add a disk image; add ,ro for read-only or ,size=10M for a tape that ends',
    attachment,
  ],
  phases: ['--phases <DIR>', 'your own phases, .ts or .js'],
  provision: ['--provision', 'create the volumes, drives, catalogs, space and sublibraries that a deck needs'],
  standIn: ['--stand-in <PHASE=RC>', 'let a program that is not here end with that return code', standIn],
  seed: ['--seed <N>', 'pick the schedule (default: plain priority dispatching)', wholeNumber(0, HIGHEST_SEED)],
  switches: ['--switches <LIST>', 'with --seed: only the task switches that vse explore found to matter', switches],
  clock: ['--clock <TIME>', 'the time of day at IPL, such as 2026-01-15T08:00:00 (default: now)'],
  codepage: ['--codepage <PAGE>', 'the EBCDIC code page: 1047 (default), 037, 273, 500, 1140 to 1149'],
  timeLimit: ['--time-limit <SECONDS>', 'stop after so much virtual time (default: 86400)', wholeNumber(1, 1e9)],
  out: ['--out <DIR>', 'write each listing and punch output to a file'],
  timeline: ['--timeline <FILE.html>', 'write a page with a lane for each task: opens, locks, waits, refusals'],
  json: ['--json', 'print one JSON document and nothing else'],
} as const;

export type OptionName = keyof typeof OPTIONS;
export const ALL_OPTIONS = Object.keys(OPTIONS) as OptionName[];

export function withOptions(command: Command, names: readonly OptionName[]): Command {
  for (const name of names) {
    const [flags, help, parse] = OPTIONS[name] as readonly [
      string,
      string,
      ((text: string, earlier: unknown) => unknown)?,
    ];
    if (parse) command.option(flags, help, parse);
    else command.option(flags, help);
  }
  return command;
}

export function machineOptions(flags: Flags): MachineOptions {
  const { system, attach, phases, provision, seed, switches, clock, codepage, out } = flags;
  if (switches && seed === undefined) throw new HostError('--switches needs the --seed that it was found under');
  const { standIn: standIns, timeLimit: timeLimitSeconds } = flags;
  return { system, attach, phases, provision, seed, switches, clock, codepage, out, standIns, timeLimitSeconds };
}

/** For the commands that print the console as it happens. */
export async function runOptions(flags: Flags): Promise<RunOptions & Watched> {
  const { timeline, json } = flags;
  const watch = timeline === undefined ? undefined : (await import('../lab/timeline/index.js')).timelineTo(timeline);
  return { ...machineOptions(flags), onConsole: json ? undefined : consolePrinter(), watch };
}
