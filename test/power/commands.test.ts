import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NAMES } from '../../src/machine/codepage.js';
import { listingText, punchText } from '../../src/machine/listing.js';
import { WriterHooks } from '../../src/power/index.js';
import { Cancel } from '../../src/supervisor/cancel.js';
import { cardsOf } from '../jobcontrol/partition.js';
import { job, Rig } from './rig.js';

const ECHO = '// EXEC ECHO\nBODY\n/*';

describe('PDISPLAY', () => {
  test('has the columns of a z/VSE console', async () => {
    const rig = await Rig.start();
    await rig.submit(
      job('DTVJOB7', 'CLASS=5,DISP=K,DUETIME=2230,DUEDAY=FRI', '*\n*\n*'),
      job('CICSICCF', 'CLASS=2', `// EXEC ASK${'\n*'.repeat(66)}`),
    );
    // The layout is that of a z/VSE console log in sunil390/zLearning.
    expect(await rig.enter('D RDR,FREE')).toBe(
      [
        'F1 0001 1R46I  READER QUEUE   P D C S  CARDS BU',
        'F1 0001 1R46I  CICSICCF 00002 3 * 2       71   PART=F2 FROM=(SYSA)',
        'F1 0001 1R46I  DTVJOB7  00001 3 K 5        7   RUN=22:30,01/16 FROM=(SYSA)',
      ].join('\n'),
    );
    expect(await rig.enter('d rdr, freer')).not.toContain('DTVJOB7');
    expect(await rig.enter('D WRUN,FULL=YES')).toContain(
      'F1 0001        D=01/15/2026 DBGP=000001\nF1 0001        DUETIME=22:30 DUEDAY=(FRI) RERUN=YES',
    );
    expect(await rig.enter('D A,PART')).toMatch(/BG,FEC,A0, +INACTIVE\n.*F2,FEC,2, +CICSICCF 00002 2/);
    expect(await rig.enter('D LST')).toContain('NOTHING TO DISPLAY');
  });

  test('BIGGEST puts the largest first', async () => {
    const rig = await Rig.run([10, 900, 200].map((count) => job(`L${count}`, '', `// EXEC LINES,PARM='${count}'`)));
    expect((await rig.enter('D BIGGEST,LIMIT=2')).match(/L\d+/g)).toEqual(['L900', 'L200']);
  });
});

describe('changing entries', () => {
  const JOBS = [
    job('PAY1', 'CLASS=Q'),
    job('PAY2', 'CLASS=Q,DISP=L'),
    job('PAY2', 'CLASS=R,PRI=9'),
    job('Q', 'CLASS=S'),
  ];

  test.each([
    ['PAY*', [4]],
    ['*PAY', [4]],
    ['PAY2', [1, 4]],
    ['PAY2,3', [1, 2, 4]],
    ['PAY', [1, 2, 3, 4]],
    ['Q', [3, 4]],
    ['Q,4', [1, 2, 3]],
    ['HOLD', [1, 3, 4]],
    ['ALL,CCLASS=Q,CDISP=D', [2, 3, 4]],
    ['CPRI=9', [1, 2, 4]],
    ['ALL', []],
  ])('L RDR,%s leaves %j', async (selection, left) => {
    const rig = await Rig.run(JOBS);
    await rig.enter(`L RDR,${selection}`);
    expect(rig.entries('RDR').map((entry) => entry.number)).toEqual(left);
  });

  test('PHOLD, PRELEASE and PALTER last over a restart', async () => {
    const first = await Rig.run(JOBS);
    expect(await first.enter('H RDR,PAY1')).toBe('F1 0001 1R88I  OK');
    await first.enter('PRELEASE RDR,PAY2');
    await first.enter('A RDR,R,PRI=1,DISP=L,CLASS=T');
    expect((await first.restart()).queue('RDR').sort()).toEqual(['PAY1 3HQ', 'PAY2 1LT', 'PAY2 3KQ', 'Q 3DS']);
  });

  test('PALTER over 1,000 entries changes each once, and they then run in their order', async () => {
    const names = Array.from({ length: 1000 }, (_, index) => `J${index}`);
    const rig = await Rig.run(`* $$ CTL CLASS=Q\n${names.map((name) => `// JOB ${name}\n/&\n`).join('')}`);
    expect(await rig.enter('A RDR,ALL,PRI=1,CLASS=R')).toBe('F1 0001 1R88I  OK : 1000 ENTRIES PROCESSED');
    expect(rig.queue('RDR')).toEqual(names.map((name) => `${name} 1DR`));
    await rig.enter('A F2,R');
    expect(rig.started).toEqual(names);
  }, 30_000);

  test.each([
    ['L RDR', /1R52I {2}PDELETE .*an operand is missing/],
    ['L RDR,ALL,CCLAS=Q', /did you mean CCLASS/],
    ['L RDR,PAY*,5', /5 is not expected/],
    ['L RDR,ALL,1', /NOTHING TO DELETE/],
    ['A RDR,ALL,PRI=', /PRI= has no value/],
    ['A RDR,ALL,CLASS=B,COPY=2', /COPY is not a keyword/],
    ['A RDR,ALL,PRI=1,PRI=2', /PRI is given twice/],
    ['A RDR,ALL', /nothing is to be changed/],
    ['J DEL', /PACCOUNT IS REFUSED: it is not supported/],
    ['S LST,00D', /no printer at 00D/],
    ['S LST,FEE', /FEE is in use by BG/],
    ['S F1', /POWER itself/],
    ['P 00E', /no task/],
  ])('%s is refused, and changes nothing', async (command, answer) => {
    const rig = await Rig.run(JOBS);
    const before = rig.queue('RDR');
    expect(await rig.enter(command)).toMatch(answer);
    expect(rig.queue('RDR')).toEqual(before);
  });

  test('any mixture of the words that the table offers gets an answer', async () => {
    const rig = await Rig.run(JOBS);
    const commands = rig.system.spooler.commands.filter(({ name }) => name !== 'PEND');
    const others = ['', 'BG', 'F3', '00E', 'PAY1', '1', 'A', '(', "'", '(A,B)', '*', 'constructor', 'toString='];
    const command = fc.constantFrom(...commands).chain(({ name, keywords }) => {
      const word = fc.constantFrom(...keywords, ...others);
      const operand = fc.tuple(word, word).map(([first, second]) => (first.endsWith('=') ? first + second : first));
      return fc.array(operand, { maxLength: 4 }).map((operands) => `${name} ${operands}`);
    });
    for (const text of fc.sample(command, { seed: 1, numRuns: 600 })) expect(await rig.enter(text), text).not.toBe('');
  });
});

describe('partitions', () => {
  const WAITING = job('WAITS', '', `// EXEC ASK\n/&\n// JOB SECOND\n${ECHO}`);

  test.each([
    ['F BG', []],
    ['C WAITS', []],
    ['F BG,HOLD', ['WAITS 3HA']],
  ])('%s cancels the job and skips all the rest of it', async (command, left) => {
    const rig = await Rig.start();
    await rig.submit(WAITING, job('NEXT'));
    expect(await rig.enter('L RDR,WAITS')).toContain('NOTHING TO DELETE');
    expect(await rig.enter(command)).toMatch(/1Q39I[^]*0S01I[^]*EOJ WAITS[^]*EOJ NEXT/);
    expect(rig.queue('RDR')).toEqual(left);
    expect(await rig.printed()).toEqual([['ASKING'], []]);
  });

  test('PSTOP lets the job finish, and PSTART goes on with other classes', async () => {
    const rig = await Rig.start();
    await rig.submit(WAITING, job('NEXT'), job('OTHER', 'CLASS=Q'));
    await rig.enter('P BG');
    expect(await rig.enter('S BG')).toContain('BG is stopping');
    expect(await rig.enter('0')).toMatch(/EOJ SECOND[^]*1Q33I {2}STOPPED BG/);
    await rig.enter('S BG,QA');
    expect(rig.started).toEqual(['WAITS', 'OTHER', 'NEXT']);
  });

  test('a disabled dynamic class starts nothing', async () => {
    const rig = await Rig.start();
    await rig.enter('V DYNC,DISAB,C');
    const [entry] = await rig.submit(job('DYN', 'CLASS=C'));
    expect(rig.system.spooler.whyQueued(entry)).toBe('dynamic class C is disabled');
    expect(await rig.enter('V DYNC,ENAB,ALL')).toContain('EOJ DYN');
  });

  test('PFLUSH frees a job whose dynamic partition never came to read it', async () => {
    const rig = await Rig.start({ autostart: 'DYNCLASS C,PROFILE=NOREADER' });
    await rig.submit(job('STUCK', 'CLASS=C'));
    await rig.enter('F C1');
    expect(rig.system.partitions.has('C1')).toBe(false);
    expect((await rig.restart()).queue('RDR')).toEqual(['STUCK 3HC']);
  });

  test('PEND waits for the running job, and starts no other', async () => {
    const rig = await Rig.start();
    await rig.submit(WAITING, job('NEXT'));
    expect(await rig.enter('PEND')).not.toContain('1Q21I');
    expect(await rig.enter('0')).toMatch(/EOJ SECOND[^]*1Q21I/);
    expect(rig.system.spooler).toBeUndefined();
    expect((await rig.restart()).started).toEqual(['NEXT']);
  });

  test.each(['PEND IMM', 'a cancel of POWER'])('%s keeps the running job and its listing', async (how) => {
    const first = await Rig.start();
    await first.submit(WAITING);
    if (how === 'PEND IMM') await first.enter(how);
    else first.system.partitions.get('F1').mainTask.cancel(Cancel.byOperator());
    await first.idle();
    expect(first.log).toContain('1Q21I');
    const rig = await first.restart();
    expect([rig.queue('RDR'), await rig.printed()]).toEqual([['WAITS 3HA'], [['ASKING']]]);
  });

  test('a wrong autostart statement is named, and the others take effect', async () => {
    const autostart =
      'SET SYSDI=A\nREADER=FEC\nDYNCLASS F\nPSTART F9,9\nPSTART BG,A\nPRINTERS=FEE,02E\nPSTART LST,00E,Q';
    const rig = await Rig.run(job('TWO', '', '* $$ LST LST=02E,CLASS=B'), { autostart });
    expect(rig.log.match(/(?<=IGNORED: ).*/g)).toEqual(['SET SYSDI=A', 'READER=FEC', 'DYNCLASS F', 'PSTART F9,9']);
    expect(rig.log).toMatch(/LST,00E WAITING FOR WORK[^]*EOJ TWO/);
    expect(rig.log).not.toContain('1R33D');
  });
});

describe('reader, printer and punch tasks', () => {
  const listed = (name: string, operands: string) => `* $$ JOB JNM=${name}\n* $$ LST ${operands}\n${ECHO}\n`;

  test('a printer writes the copies of its classes, then deletes D and keeps K as L', async () => {
    const rig = await Rig.run([listed('TWICE', 'COPY=2'), listed('KEPT', 'DISP=K,PRI=9'), listed('OTHER', 'CLASS=B')]);
    const paper = rig.watch(0x00e);
    const files = {};
    rig.complex
      .component(WriterHooks)
      .entryEnded.listen(({ entry }) => (files[entry.name] = listingText(paper.splice(0), NAMES)));
    await rig.enter('S LST,00E,A');
    expect(Object.entries(files).map(([name, text]: [string, string]) => [name, text.match(/>BODY/g).length])).toEqual([
      ['KEPT', 1],
      ['TWICE', 2],
    ]);
    expect(rig.queue('LST')).toEqual(['KEPT 9LA', 'OTHER 3DB']);
    await rig.submit(listed('LATER', 'CLASS=A'));
    expect(files).toHaveProperty('LATER');
    expect(await rig.enter('P 00E')).toContain('1Q33I  STOPPED LST,00E');
  });

  test('JSEP=2 gives three pages before and after, with the name in block letters', async () => {
    const rig = await Rig.run(listed('HI', 'JSEP=2'));
    const paper = rig.watch(0x00e);
    await rig.enter('S LST,00E');
    const text = listingText(paper, NAMES);
    expect(paper.filter(({ command }) => command === 0x8b)).toHaveLength(3 + 1 + 3);
    expect(text.match(/^HHHHHHHHHH {7}II$/gm)).toHaveLength(4);
    expect(text).toMatch(/START HI 00001[^]*>BODY[^]*END {3}HI 00001/);
  });

  test('other forms wait for PGO, and PFLUSH with HOLD puts the entry aside', async () => {
    const rig = await Rig.start();
    await rig.submit(listed('CHECKS', 'FNO=CHQ'), listed('LABELS', 'FNO=LAB'));
    expect(await rig.enter('S LST,00E')).toContain("1Q40A  ON 00E FORMS 'CHQ' NEEDED FOR CHECKS");
    expect(await rig.enter('G 00E')).toContain("FORMS 'LAB'");
    await rig.enter('F 00E,HOLD');
    expect(rig.queue('LST')).toEqual(['LABELS 3HA']);
  });

  test('cards go from the hopper through a job to the punch', async () => {
    const rig = await Rig.start();
    const stacker = rig.watch(0x00d);
    rig.system.units.at(0x00c).device['hopper'].push(
      ...cardsOf(`// JOB CARDS
// EXEC PUNCH
ONE

THREE
/*
/&`),
    );
    await rig.enter('S PUN,00D');
    expect(await rig.enter('S RDR,00C,2')).toContain('F2 CARDS');
    expect(punchText(stacker, NAMES)).toBe('ONE\n\nTHREE\n');
    expect(stacker.map(({ data }) => data.length)).toEqual([80, 80, 80]);
  });
});
