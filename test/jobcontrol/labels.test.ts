import { describe, expect, it } from 'vitest';
import { continued, observe } from './partition.js';

describe('labels', () => {
  it('hold every operand of DLBL, EXTENT and TLBL', async () => {
    const { seen } = await observe(
      `// DLBL SEQ,'my.file',2030/045,SD,BLKSIZE=800
// EXTENT SYS004,WORK01,1,0,15,30
// EXTENT ,,1,1,90,15
${continued("// DLBL KSDS,'%WORK',0,VSAM,CAT=VSESPUC,DISP=(NEW,,DELETE),")}
               RECORDS=(10,100),RECSIZE=124,BUFND=5
// TLBL TAPE,'T.F',99/365,123456,2,3,,,DISP=MOD
// EXEC LOOK`,
      (vse) => ['SEQ', 'KSDS', 'TAPE'].map((name) => vse.label(name)),
    );
    const extent = { logicalUnit: 'SYS004', volser: 'WORK01', type: 1 };
    expect(seen[0]).toMatchObject([
      {
        fileId: 'MY.FILE',
        date: { year: 2030, day: 45 },
        blockSize: 800,
        extents: [
          { ...extent, start: 15, count: 30 },
          { ...extent, start: 90, count: 15 },
        ],
      },
      {
        code: 'VSAM',
        retentionDays: 0,
        catalog: 'VSESPUC',
        disposition: { open: 'NEW', abnormal: 'DELETE' },
        records: { primary: 10, secondary: 100 },
        recordSize: 124,
        bufnd: 5,
      },
      {
        kind: 'TLBL',
        date: { year: 1999, day: 365 },
        volser: '123456',
        volumeSequence: 2,
        fileSequence: 3,
        disposition: 'MOD',
      },
    ]);
  });

  it('of one step serve the next, until that brings its own', async () => {
    const look = (vse) => ['A', 'B'].filter((name) => vse.label(name)).join();
    const { seen } = await observe(
      `
// DLBL A
// EXEC LOOK
// EXEC LOOK
// DLBL B
// EXEC LOOK
/&
// EXEC LOOK`,
      look,
    );
    expect(seen).toEqual(['A', 'A', 'B', '']);
  });

  it('are searched for in the job, then the partition, then the system', async () => {
    const { seen } = await observe(
      `// OPTION STDLABEL
// DLBL A,'SYSTEM'
// OPTION PARSTD
// DLBL A,'PARTITION'
// OPTION USRLABEL
// DLBL A,'JOB'
// EXEC LOOK
/&
// EXEC LOOK
// OPTION PARSTD=DELETE
A
/*
// OPTION STDLABEL=ADD
// DLBL B
// EXEC LOOK
// OPTION STDLABEL
// EXEC LOOK`,
      (vse) => vse.label('A')?.fileId,
    );
    expect(seen).toEqual(['JOB', 'PARTITION', 'SYSTEM', undefined]);
  });
});
