import { expect, test } from 'vitest';
import { inClass, job, operate, step } from '../attention/diagnosis/decks.js';

test('SNAP 001 reports the catalog errors of its partition, and dumps at the chosen one', async () => {
  const errors = [
    "// DLBL LOST,'NO.CATALOG',,VSAM",
    "// DLBL F,'NO.FILE',,VSAM,CAT=LOST",
    step('EXERCISE', 'OPEN F INPUT'),
    step('IDCAMS', ' DELETE NO.FILE'),
  ];
  const { log, listingOf, codes } = await operate([
    job('ON', step("IKQVEDA,PARM='SYSIPT'", '      ENABLE SNAP=001,PART=F8,DUMP=(4,AH,10)', ' ENABLE SNAP=013')),
    job('INBG', ...errors),
    inClass('8', job('INF8', ...errors)),
    job('OFF', '// EXEC IKQVEDA'),
    '0 disable snap=001',
    '0 END',
    '.idle',
    inClass('8', job('LATER', ...errors)),
  ]);
  expect([...log.matchAll(/SNAP 001: .*\((.*)\) IN JOB (\w+)/g)].map(([, found, name]) => `${name} ${found}`)).toEqual([
    'INF8 4,AH,10',
    'INF8 8,CG,6',
  ]);
  expect(listingOf('INF8').match(/DUMP TYPE SDUMP/g)).toHaveLength(1);
  expect(log).toContain('SNAP 013 IS NOT SUPPORTED');
  expect(codes).toEqual([8, 8, 8, 0, 8]);
});
