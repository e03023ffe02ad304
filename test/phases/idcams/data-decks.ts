// The cards that the tests of the data commands have in common.
import path from 'node:path';
import type { Phase } from '../../../src/api/index.js';
import { scratchFolder } from '../../support/peers.js';
import { runWith } from '../../support/records.js';
import { codes } from '../../vsam/catalog/site.js';

export const vsamLabels = (...names: string[]) => names.map((name) => `// DLBL ${name},'T.${name}',,VSAM\n`).join('');
export const diskLabel = (name: string, start = 1) =>
  `// DLBL ${name},'T.${name}',0,SD\n// EXTENT SYS010,SYSWK2,1,0,${start},300\n`;
export const idcams = (commands: string) => `// EXEC IDCAMS,SIZE=AUTO${commands}\n/*\n`;
export const exercise = (cards: string) => `// EXEC EXERCISE${cards}\n/*\n`;
export const define = (name: string, ...attributes: string[]) =>
  `\n  DEFINE CLUSTER (NAME(T.${name}) VOLUMES(SYSWK1) -\n    ${attributes.join(' -\n    ')})`;

export const scratchFile = (name: string) => path.join(scratchFolder(), name);
export const onTape = (file: string) => ({ attach: [{ cuu: '180', file }] });

/** One job with a job catalog. `codes` has the condition code of each IDCAMS command. */
export async function job(cards: string, phases = {}, options = {}) {
  const start = "// JOB TEST\n// ASSGN SYS010,DISK,VOL=SYSWK2,SHR\n// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n";
  const result = await runWith(phases, `${start}${cards}/&`, options);
  return { ...result, codes: codes(result.listing) };
}

/** A phase that reads a cluster through an ACB. Each record becomes its number or RBA, if it has no key, and its text. */
export const contents = (filename: string, into: string[]): Phase =>
  function* (vse) {
    const acb = yield* vse.vsam.open(filename);
    if (!acb.isOpen) return 8;
    const rpl = vse.vsam.rpl(acb);
    const { organization } = acb.attributes;
    while ((yield* rpl.get()) === 0) {
      const place = organization === 'KSDS' ? '' : `${organization === 'ESDS' ? rpl.rba : rpl.rrn} `;
      into.push(place + vse.codepage.decodeTrimmed(rpl.record));
    }
    return yield* vse.vsam.close(acb);
  };
