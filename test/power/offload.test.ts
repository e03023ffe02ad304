import { describe, expect, test } from 'vitest';
import { playScript } from '../support/vse.js';
import { job, said } from './rig.js';

async function play(script: string) {
  const report = await playScript(script);
  expect(report.failures, report.log).toEqual([]);
  return report;
}

describe('POFFLOAD', () => {
  const START = `
.file jobs
${job('FREE', 'CLASS=Q,PRI=7', `// EXEC EXERCISE\n${"SAY '>BACK'\n".repeat(200)}/*`)}${job('HELD', 'CLASS=Q,DISP=L')}${job('RAN')}
.end
.mount 180 offload.aws
.submit jobs
.idle`;

  test('SAVE moves the free entries to tape, and LOAD brings them back to run', async () => {
    const { log } = await play(`${START}
O SAVE,RDR,180
.until /1Q2AI  OFFLOADING SAVE SUCCESSFULLY COMPLETED ON 180, TOTAL ENTRIES=1/
D RDR,Q
.never /1R46I  FREE/
.expect /1R46I  HELD/
O LOAD,ALL,180
.until /OFFLOADING LOAD/
D RDR,Q
.expect /1R46I  FREE +\\d+ 7 D Q +206/
A BG,Q
.idle`);
    expect(said(log)).toHaveLength(200);
  });

  test('BACKUP keeps everything, and SELECT takes one entry from its tape', async () => {
    const { log } = await play(`${START}
O BACKUP,ALL,180,LTAPE=NO
.idle
O SELECT,LST,180,RAN
.idle
D ALL`);
    expect(log.match(/(?<=1R46I {2})(FREE|HELD|RAN)/g)).toEqual(['FREE', 'HELD', 'RAN', 'RAN']);
  });

  test('another kind of tape is refused, and SAVE that is stopped deletes nothing', async () => {
    await play(`${START}
O LOAD,RDR,180
.until /not written by POFFLOAD/
O SAVE,RDR,181
.idle
P 181
.until /1Q5NI/
D RDR,Q
.expect /1R46I  FREE +\\d+ 7 D Q/`);
  });
});
