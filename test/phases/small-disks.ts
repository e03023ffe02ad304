// Small attached disks, and the cards that the tests of ICKDSF and FCOPY have in common.
import path from 'node:path';
import { saveVolume } from '../../src/machine/disk/disk-store.js';
import { Volume } from '../../src/machine/disk/volume.js';
import { small } from '../machine/disk/images.js';
import { hostFiles, scratchFolder } from '../support/peers.js';
import { runJobs } from '../support/vse.js';

/** Two disks without labels on 200 and 201, and a tape on 180. */
export function site(type = '3390') {
  const folder = scratchFolder();
  const attach = [
    ['200', 'first'],
    ['201', 'second'],
    ['180', 'tape.aws'],
  ].map(([cuu, name]) => ({ cuu, file: path.join(folder, name) }));
  for (const { file } of attach.slice(0, 2)) saveVolume(hostFiles, file, Volume.blank(small(type)));
  const run = async (steps: string) => {
    const result = await runJobs(`// JOB DISKS\n${steps.trim()}\n/&\n`, { attach });
    return { ...result, codes: result.job.steps.map(({ rc }) => rc) };
  };
  return { run, files: attach.map(({ file }) => file) };
}

export const init = (parameters: string) => `// EXEC ICKDSF\n INIT ${parameters}\n/*`;
export const STOCKED = `
${init('UNIT(200) NOVERIFY VOLID(FIRST)')}
// DLBL LIB,'MY.LIBRARY',99/366
// EXTENT ,FIRST,1,0,130,60
// EXEC LIBR
 DEFINE L=LIB
 DEFINE S=LIB.S
 ACCESS S=LIB.S
 CATALOG M.A
IT HAS ARRIVED
/+
/*`;
export const listOn = (volser: string) =>
  `// DLBL LIB,'MY.LIBRARY'\n// EXTENT ,${volser}\n// EXEC LIBR,PARM='A S=LIB.S;L M.A'`;
