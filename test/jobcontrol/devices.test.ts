import { describe, expect, it } from 'vitest';
import { Background, observe } from './partition.js';

const assigned =
  (...names: string[]) =>
  (_, bg: Background) =>
    names
      .map((name) => bg.partition('BG').units.get(name))
      .map((unit) => unit.cuu ?? unit)
      .join(' ');

describe('ASSGN', () => {
  it('lasts for the job with //, and for good without', async () => {
    const { seen } = await observe(
      `ASSGN SYS001,140
// ASSGN SYS001,X'141'
// ASSGN SYS002,SYS001,PERM
ASSGN SYS003,IGN,TEMP
// EXEC LOOK
// RESET SYS001
// EXEC LOOK
/&
// EXEC LOOK`,
      assigned('SYS001', 'SYS002', 'SYS003'),
    );
    expect(seen).toEqual(['141 141 IGN', '140 141 IGN', '140 141 UA']);
  });

  it('finds a device by class, type, list and volume, and says which', async () => {
    const deck =
      '// ASSGN SYS001,DISK,VOL=WORK01,SHR\n// ASSGN SYS002,3390\n// ASSGN SYS003,PRINTER\n// ASSGN SYS004,(141,140),VOL=DOSRES';
    const { seen, bg } = await observe(`${deck}\n// EXEC LOOK`, assigned('SYS001', 'SYS002', 'SYS003', 'SYS004'));
    expect(seen).toEqual(['141 140 00E 140']);
    expect(bg.console).toContain("1T20I SYS001 HAS BEEN ASSIGNED TO X'141'");
  });

  it('needs SHR for a disk that another partition has', async () => {
    const taken = (bg: Background) => bg.partition('F2').units.assign('SYS001', bg.system.units.at(0x141), 'PERM');
    expect((await observe('// ASSGN SYS001,DISK,VOL=WORK01', () => 0, taken)).bg.console).toContain(
      '1A14D CONFLICTING',
    );
    expect((await observe('// ASSGN SYS001,DISK,VOL=NOSUCH,SHR', () => 0)).bg.console).toContain('VOLUME NOT MOUNTED');
  });

  it('is undone and refused while the device is down', async () => {
    const deck = `
ASSGN SYS001,141
DVCDN 141
// EXEC LOOK
// ASSGN SYS001,141
/&
DVCUP 141
// ASSGN SYS001,141
// EXEC LOOK`;
    const { seen, bg } = await observe(deck, assigned('SYS001'));
    expect(seen).toEqual(['UA', '141']);
    expect(bg.console).toContain('141 is down');
  });

  it('by CLOSE lasts as long as the one before it, unless it is PERM', async () => {
    const { seen } = await observe(
      `// ASSGN SYS001,140
// ASSGN SYS002,140
// CLOSE SYS001,141
// CLOSE SYS002,141,PERM
// EXEC LOOK
/&
// EXEC LOOK`,
      assigned('SYS001', 'SYS002'),
    );
    expect(seen).toEqual(['141 141', 'UA 141']);
  });

  it('shows in LISTIO', async () => {
    const { bg } = await observe('// ASSGN SYS007,141\n// LISTIO PROG\nLISTIO 141', () => 0);
    expect(bg.listing).toMatch(/^SYS007 +141 +TEMP +3390 +WORK01$/m);
    expect(bg.console).toMatch(/141 +3390 +BG SYS007/);
  });

  it('finds a virtual disk until BLKS=0 removes it', async () => {
    const deck = `
// VDISK UNIT=FDF,BLKS=1000,VOLID=VD1
// ASSGN SYS001,FBA,VOL=VD1
// EXEC LOOK
// RESET PROG
// VDISK UNIT=FDF,BLKS=0
// EXEC LOOK`;
    const { seen } = await observe(deck, (_, bg) => bg.system.units.findVolume('VD1')?.device.geometry.size);
    expect(seen).toEqual([1920, undefined]);
  });
});

describe('a system file on disk', () => {
  const phases = {
    *PUNCH(vse) {
      for (const card of vse.parm.split(';')) yield* vse.punch(card);
    },
  };

  it('takes punched cards, and gives them back as data or as a job stream', async () => {
    const bg = new Background({ phases });
    bg.addDisk(0x141, 'WORK01');
    const file = (filename: string, unit: string) =>
      `// DLBL ${filename},'CARDS',1\n// EXTENT ${unit},WORK01,1,0,15,2\nASSGN ${unit},141`;
    await bg.submit(`// JOB A
${file('IJSYSPH', 'SYSPCH')}
// EXEC PUNCH,PARM='* ONE'
// EXEC PUNCH,PARM='* TWO'
CLOSE SYSPCH,UA
${file('IJSYSIN', 'SYSIPT')}
// EXEC READ
CLOSE SYSIPT,00C
${file('IJSYSIN', 'SYSRDR')}
* BACK
/&`);
    expect(bg.listing.match(/DATA <.*/g)).toEqual(['DATA <* ONE>', 'DATA <* TWO>']);
    expect(bg.comments).toEqual(['ONE', 'TWO', 'BACK']);
    expect(bg.jobs).toEqual([{ name: 'A', maxRc: 0, canceled: false }]);
  });

  it('is read as SYSIN, which its EXTENT statement may name too', async () => {
    const bg = new Background({ phases });
    bg.addDisk(0x141, 'WORK01');
    await bg.submit(`// JOB A
// DLBL IJSYSPH,'CARDS',1
// EXTENT SYSPCH,WORK01,1,0,15,2
ASSGN SYSPCH,141
// EXEC PUNCH,PARM='// EXEC READ;CARD;/*'
CLOSE SYSPCH,UA
// DLBL IJSYSIN,'CARDS'
// EXTENT SYSIN
ASSGN SYSIN,141
/&`);
    expect(bg.listing.match(/DATA <.*/g)).toEqual(['DATA <CARD>']);
    expect(bg.jobs).toEqual([{ name: 'A', maxRc: 0, canceled: false }]);
  });

  it('that cannot be opened leaves the assignment as it was', async () => {
    const { bg } = await observe('ASSGN SYSIN,141\n/&\n// JOB B', () => 0);
    expect(bg.jobs.map(({ canceled }) => canceled)).toEqual([true, false]);
  });
});
