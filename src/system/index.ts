// The library's entry point. Everything here is published, and stays.
// TypeScript 6 loads no types that are not asked for, and a user's project needs those of Buffer.
/// <reference types="node" preserve="true" />
import type { DeckSource } from './decks.js';
import { HOST_FILES } from './host.js';
import { initFolder } from './installation.js';
import type { RunReport } from './report.js';
import { runDecks } from './run.js';
import type { RunOptions } from './session.js';
import type { TransferOptions, TransferReport } from './transfer/index.js';

export { HostError } from '../machine/errors.js';
export type { DeckSource } from './decks.js';
export type { Attachment } from './hardware.js';
export type { JobReport, StepReport } from './jobs.js';
export type { MachineOptions } from './options.js';
export { type ConsoleEntry, jobSucceeded, type RunReport } from './report.js';
export type { RunOptions } from './session.js';
export type { TransferOptions, TransferReport } from './transfer/index.js';

/** `vse run`. It rejects with a HostError where the command would end with status 2. */
export function run(decks: readonly DeckSource[], options: RunOptions = {}): Promise<RunReport> {
  return runDecks(decks, options);
}

/** `vse init`. An installation that is there already only gets the empty images that its definition lacks. */
export function init(folder: string): { readonly created: boolean; readonly added: readonly string[] } {
  return initFolder(HOST_FILES, folder);
}

/** `vse import`. It rejects with a HostError where the command would end with status 2. */
export async function importFile(file: string, options: TransferOptions): Promise<TransferReport> {
  return (await import('./transfer/index.js')).importFile(file, options);
}

/** `vse export`. It rejects with a HostError where the command would end with status 2. */
export async function exportFile(file: string, options: TransferOptions): Promise<TransferReport> {
  return (await import('./transfer/index.js')).exportFile(file, options);
}
