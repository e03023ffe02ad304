import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { runJobs } from '../support/vse.js';

describe('IESVCLUP', () => {
  it('keeps labels for the next IPL', async () => {
    const system = path.join(scratchFolder(), 'system');
    const longId = 'A2345678.B2345678.C2345678.D2345678.E2345678';
    const first = await runJobs(
      `
// JOB A
// EXEC IESVCLUP,SIZE=AUTO
A ${longId} LONG    VSESPUC OLD KEEP
A ${longId} GONE    VSESPUC OLD KEEP
A FIRST.ID                                     TWICE   VSESPUC
/*
// EXEC IESVCLUP
A SECOND.ID                                    TWICE   VSESPUC
D                                              GONE
X WRONG
/*
/&`,
      { system },
    );
    expect(first.job.steps.map(({ rc }) => rc)).toEqual([0, 8]);
    const { listing } = await runJobs("// JOB B\n// EXEC LSERV,PARM='STDLABEL'\n/&", { system });
    const labels = Object.fromEntries(
      [...listing.matchAll(/^(\w+) +FILE IDENTIFIER +(\S+)/gm)].map(([, name, id]) => [name, id]),
    );
    expect(labels).toMatchObject({ LONG: longId, TWICE: 'SECOND.ID', VSESPUC: 'VSESP.USER.CATALOG' });
    expect(labels).not.toHaveProperty('GONE');
    expect(listing).toMatch(/DISPOSITION +\(OLD,KEEP/);
  });
});
