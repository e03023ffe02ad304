// ZONE, SETPFIX and SET SDL. What the real system does with them is recalled, not sourced.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { init } from '../../src/system/index.js';
import { operator } from '../attention/operator.js';
import { scratchFolder } from '../support/peers.js';
import { run } from './partition.js';

describe('the date of a job, at 08:00 GMT on 15 January', () => {
  it.each([
    ['// ZONE WEST/08/00', '01-15'],
    ['// ZONE WEST/08/01', '01-14'],
    ['// ZONE EAST/16/00', '01-16'],
    ['// ZONE WEST/09/00\n/&', '01-15'],
    ['// DATE 03/01/2026\n// ZONE WEST/09/00', '03-01'],
    ['SET ZONE=WEST/05/00\n// ZONE WEST/09/00', '01-15'],
  ])('after %j is %s', async (cards, date) => {
    const phases = {
      *DATE(vse) {
        vse.wto(new Date(vse.comreg.jobDate).toISOString());
      },
    };
    expect((await run(`// JOB A\n${cards}\n// EXEC DATE\n/&`, { phases })).console).toContain(`2026-${date}T`);
  });
});

it("the IPL procedure names the clock's zone, and does not move the clock", async () => {
  const system = path.join(scratchFolder(), 'vse');
  init(system);
  const file = path.join(system, 'jcl', '$IPLESA.PROC');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^SVA /m, 'SET ZONE=WEST/05/30\nSVA '));
  const op = await operator({ system });
  expect(await op.type('TIME')).toContain('08:00:00 (GMT-05:30)');
  expect(await op.type('TIME ZONE=EAST/00/00')).toContain('13:30:00 (GMT+00:00)');
});

it('MAP shows the limits of SETPFIX in whole pages, and a temporary one ends with its job', async () => {
  const op = await operator();
  await op.submit(`
// JOB A
// SETPFIX LIMIT=(10K,1M),PERM
// SETPFIX LIMIT=400K
// PAUSE
/&`);
  expect(await op.type('MAP BG')).toMatch(/PFIX\(BELOW\)-LIMIT\.: +400K\n.*PFIX\(ABOVE\)-LIMIT\.: +1024K/);
  await op.type('0');
  await op.wait(1);
  expect(await op.type('MAP BG')).toMatch(/PFIX\(BELOW\)-LIMIT\.: +12K\n.*PFIX\(ABOVE\)-LIMIT\.: +1024K/);
});

it('SET SDL names each card that is no phase of the system, and the job goes on', async () => {
  const bg = await run(`
// JOB A
SET SDL
ECHO,SVA       A REMARK
* A COMMENT
PAYROLL,MOVE
LIST=$SVACICS
RC,SAV
/*
// EXEC RC
/&`);
  expect(bg.console.match(/(?<=SET SDL PASSES OVER ).*/g)).toEqual([
    'PAYROLL,MOVE: there is no phase PAYROLL',
    'LIST=$SVACICS: there is no load list $SVACICS',
    expect.stringMatching(/^RC,SAV: expected /),
  ]);
  expect(bg.steps).toEqual(['RC']);
});
