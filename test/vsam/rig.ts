// A site with helpers for tests that make VSAM requests from a phase.
import { expect } from 'vitest';
import type { AcbOptions } from '../../src/api/index.js';
import { Site } from './catalog/site.js';

export const bytes = (text: string) => Buffer.from(text, 'latin1');
export const text = (record: Buffer) => record.toString('latin1');
export const digits = (number: number, length = 8) => String(number).padStart(length, '0');
/** A record whose key is its first eight bytes. */
export const numbered = (number: number, length = 100) => bytes(digits(number).padEnd(length, '.'));
export const range = (count: number, first = 1, step = 1) =>
  Array.from({ length: count }, (_, at) => first + at * step);

/** One operand to a card. */
export const command = (operands: string) =>
  operands
    .trim()
    .split(/\s+(?![^(]*\))/)
    .map((part) => `  ${part}`)
    .join(' -\n');

export async function define(site: Site, name: string, operands: string, components = '') {
  await site.must(command(`DEFINE CLUSTER (NAME(${name}) VOLUMES(WORK01) ${operands}) ${components}`));
  site.dlbl(name, name);
}

export async function siteWith(operands: string, components = '', type?: string, amount?: string) {
  const site = await Site.create(type, amount);
  await define(site, 'FILE', operands, components);
  return site;
}

/** Runs `body` with the file open, and closes it. */
export async function withFile(site: Site, filename: string, options: AcbOptions, body) {
  let result;
  await site.runPhase(function* (vse) {
    const acb = yield* vse.vsam.open(filename, options);
    expect(acb.isOpen, acb.reason).toBe(true);
    result = yield* body(vse.vsam.rpl(acb), acb, vse);
    if (acb.isOpen) expect(yield* vse.vsam.close(acb), acb.reason).toBe(0);
  });
  return result;
}

export function load(site: Site, records: Iterable<Buffer>, filename = 'FILE', options: AcbOptions = {}) {
  return withFile(site, filename, { output: true, ...options }, function* (rpl) {
    for (const record of records) if ((yield* rpl.put(record)) !== 0) throw new Error(rpl.reason);
  });
}

export function* readToEnd(rpl, request?) {
  const records: string[] = [];
  while ((yield* rpl.get(request)) === 0) records.push(text(rpl.record));
  if (rpl.reason !== 'END OF FILE') throw new Error(rpl.reason);
  return records;
}

export const contents = (site: Site, filename = 'FILE', options: AcbOptions = {}): Promise<string[]> =>
  withFile(site, filename, options, (rpl) => readToEnd(rpl));

/** Register 15 and the feedback code, as 8/10. */
export function* outcome(rpl, request) {
  const rc = yield* request;
  return `${rc}/${rpl.feedback.toString(16).toUpperCase().padStart(2, '0')}`;
}

export async function openResult(site: Site, file, options: AcbOptions = {}) {
  let acb;
  await site.runPhase(function* (vse) {
    const opened = yield* vse.vsam.open(file, options);
    acb = { rc: opened.rc, error: opened.error, reason: opened.reason };
  });
  return acb;
}

export async function entryOf(site: Site, name = 'FILE') {
  let cluster;
  await site.runPhase(function* (vse) {
    cluster = (yield* (yield* vse.catalog.open()).locate(name))?.cluster;
  });
  return cluster;
}

/** What the structure check finds wrong in the whole catalog. */
export async function damage(site: Site, ignored = ['waste']) {
  let findings;
  await site.runPhase(function* (vse) {
    ({ findings } = yield* vse.vsam.check({ catalog: 'UCAT' }));
  });
  return findings
    .filter(({ kind }) => !ignored.includes(kind))
    .map(({ severity, text, rba }) => `${severity} ${rba} ${text}`);
}
