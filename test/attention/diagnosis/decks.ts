// Jobs and tapes for the tests of problem determination.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import type { PlayOptions } from '../../../src/lab/play.js';
import { scratchFolder } from '../../support/peers.js';
import { playScript } from '../../support/vse.js';

export const job = (name: string, ...cards: string[]) => [`// JOB ${name}`, ...cards, '/&', ''].join('\n');
export const step = (phase: string, ...cards: string[]) => [`// EXEC ${phase}`, ...cards, '/*'].join('\n');
export const dosvsdmp = (parm: string) => `// EXEC DOSVSDMP,PARM='${parm}'`;
export const inClass = (jobClass: string, text: string) =>
  `* $$ JOB JNM=${text.split(/\s/)[2]},CLASS=${jobClass}\n${text}* $$ EOJ\n`;

export const WRITE_TAPE = job(
  'WRITE',
  '// ASSGN SYS030,180',
  '// UPSI 1',
  step('DITTO', '$$DITTO REW OUTPUT=SYS030', '$$DITTO CT OUTPUT=SYS030', 'FIRST', 'SECOND', '/*', '$$DITTO EOJ'),
);

/** Plays the lines. One that holds a deck is submitted, and the system then runs until it is idle. */
export async function operate(lines: string[], options: PlayOptions = {}) {
  const isDeck = (line: string) => /^(\/\/|\* \$\$) JOB/.test(line);
  const script = lines.map((line, index) =>
    isDeck(line) ? `.submit d${index}\n.idle\n.file d${index}\n${line}.end` : line,
  );
  const result = await playScript(script.join('\n'), options);
  expect(result.failures).toEqual([]);
  const listingOf = (name: string): string => result.jobs.findLast((each) => each.name === name).listing;
  const printed: string = (result.printouts ?? []).map(({ listing }) => listing).join('');
  const codes = result.jobs.map(({ status, maxRc }) => (status === 'ended' ? maxRc : status));
  return { ...result, listingOf, printed, codes };
}

export const HOST_TAPES = { tapesInMemory: false };

export const scratchFile = (name: string) => path.join(scratchFolder(), name);

/** The blocks of an AWS image, read without the code under test. `null` is a tape mark. */
export function blocksOf(file: string) {
  const image = readFileSync(file);
  const blocks: (Buffer | null)[] = [];
  for (let at = 0; at < image.length; at += 6 + image.readUInt16LE(at)) {
    blocks.push(image[at + 4] & 0x40 ? null : image.subarray(at + 6, at + 6 + image.readUInt16LE(at)));
  }
  return blocks;
}

/** Repeatable numbers below `limit`. */
export function randomNumbers(seed: number) {
  return (limit: number) => (seed = (seed * 48271) % 0x7fffffff) % limit;
}

/** The line of a printed dump that shows what an `online` job has stored. */
export const TEXT_LINE = /^00600000 D5C5C5C4 D3C5.* \*NEEDLE/m;
export const online = (partition: string, priority = 5, ...cards: string[]) =>
  inClass(
    partition,
    job(`JOBF${partition}`, `// OPTION SADUMP=${priority}`, step('EXERCISE', "STORE 'NEEDLE'", ...cards, 'PAUSE')),
  );
export const infoana = (...cards: string[]) => job('INFO', '// EXEC PROC=DTRINFOA', step('INFOANA', ...cards));
export const onload = (name: string, volid: string, file = 1) => [
  `DUMP NAME SYSDUMP.BG.${name}`,
  'SELECT DUMP ONLOAD',
  `VOLID ${volid}`,
  `FILE ${file}`,
  'RETURN',
];
export const LIST = ['SELECT DUMP MANAGEMENT', 'PRINT DATA', 'RETURN'];
export const VIEW = [
  'SELECT DUMP VIEWING',
  'CALL IJBXDEBUG',
  'CALL IJBXSDA',
  'CALL IJBXCSMG',
  'PRINT FORMAT',
  'PRINT 0 END',
];
export const scan = (device: string) => job('SCAN', dosvsdmp(`SCAN DEVICE=${device}`));
export const directory = (listing: string) =>
  [...listing.matchAll(/^\d{3} .* (\S+)$/gm)].map(([, contents]) => contents);

export const work = (...cards: string[]) => job('WORK', step('EXERCISE', ...cards));
export const sdaid = (...statements: string[]) => ['SDAID', ...statements, 'READY', 'STARTSD'];
