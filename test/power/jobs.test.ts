import { describe, expect, test } from 'vitest';
import { NAMES } from '../../src/machine/codepage.js';
import { listingText } from '../../src/machine/listing.js';
import { printLine, readCard } from '../../src/supervisor/io/records.js';
import { job, Rig } from './rig.js';

describe('reading decks in', () => {
  test('a job runs, leaves the reader queue, and its listing has its number', async () => {
    const rig = await Rig.run(job('FIRST', '', '// EXEC ECHO\nMixed Case\n/*'));
    expect(rig.log).toMatch(/^BG 0001 1Q47I {2}BG FIRST 00001 FROM \(SYSA\) , TIME= 8:00:00\nBG 0000 \/\/ JOB FIRST$/m);
    expect(rig.lines.at(-1)).toBe('BG 0001 1Q34I BG WAITING FOR WORK');
    expect(rig.queue('RDR')).toEqual([]);
    expect(rig.entries('LST')).toMatchObject([{ name: 'FIRST', number: 1, jobNumber: 1, class: 'A', pages: 1 }]);
    expect(await rig.printed()).toEqual([['Mixed Case']]);
  });

  test('start-up says one thing', async () => {
    expect((await Rig.start()).lines).toEqual(['F1 0001 1Q12I  VSE/POWER INITIATION COMPLETED']);
  });

  test('without JECL each JOB card names a job, even after a missing /&, and stray statements are AUTONAME', async () => {
    const rig = await Rig.run(
      `
* FOR ONE
// JOB ONE
/&
/*

// job two
// JOB THREE
/&
// EXEC ECHO
X
/&
* THE END`,
    );
    expect(rig.started).toEqual(['ONE', 'TWO', 'THREE', 'AUTONAME']);
    expect(rig.log.match(/EOJ (ONE|TWO|THREE)/g)).toHaveLength(3);
  });

  test('one POWER job may hold several jobs, and ends at the next JOB statement or the end of its deck', async () => {
    const rig = await Rig.run([
      `* $$ JOB JNM=A1
// JOB X
/&
// JOB Y
/&
* $$ JOB JNM=A2
// JOB Z`,
      '// JOB A3',
    ]);
    expect(rig.started).toEqual(['A1', 'A2', 'A3']);
    expect(rig.log.match(/(?<=EOJ )\w+/g)).toEqual(['X', 'Y', 'Z', 'A3']);
  });

  test('old spellings: a USERID card, positional operands, no blank after $$, and a comment that looks like JECL', async () => {
    const rig = await Rig.run(`
USERID DOSVS
* $$JOB OLD,,7,F2
* $$ LST HB,,2
// JOB OLD
* $$A$IPL2, A COMMENT
/&
* $$EOJ                                                                 00269**5`);
    expect(rig.log).toMatch(/1Q47I {2}F2 OLD 00001 FROM \(DOSVS\)/);
    expect(rig.log).toContain('F2 0002 * $$A$IPL2, A COMMENT');
    expect(rig.entries('LST')).toMatchObject([{ disposition: 'H', class: 'B', copies: 2, priority: 7 }]);
  });

  test('job control cards that DITTO is to read as data do not end a job without JECL', async () => {
    const copy = `$$DITTO CS FILEOUT=OUT
// JOB DATA
/&
$$$$
`;
    const deck = `
// JOB COPY
// EXEC DITTO
$$DITTO SET EOD=$$$$
${copy}${copy}/*
/&
// JOB NEXT
/&`;
    expect((await Rig.run(deck, { autostart: '' })).entries('RDR')).toMatchObject([
      { name: 'COPY', records: 13 },
      { name: 'NEXT', records: 2 },
    ]);
  });

  test('a job whose /& a program took for data still ends within its own listing', async () => {
    const rig = await Rig.start();
    rig.complex.loader.add(
      'GREEDY',
      async () =>
        function* (task) {
          while (yield* readCard(task, 'SYSIPT'));
        },
    );
    await rig.submit('// JOB ONE\n// EXEC GREEDY\n/&', '// JOB TWO\n// EXEC GREEDY');
    for (const entry of rig.entries('LST')) {
      expect((await rig.textOf(entry)).match(/(?<=^EOJ )\w+/gm)).toEqual([entry.name]);
    }
    expect(rig.queue('LST')).toHaveLength(2);
  });

  test('operands go on after a mark in column 72, in lower case too', async () => {
    const rig = await Rig.run(`
${'* $$ job jnm=long,disp=h,   a comment'.padEnd(71)}X00000010
${"* $$           USER='Two words',".padEnd(71)}X00000020
* $$ class=q,pri=9`);
    expect(rig.entries('RDR')).toMatchObject([{ name: 'LONG', disposition: 'H', class: 'Q', user: 'Two words' }]);
  });

  test('CTL sets the class of the jobs that follow, until the next CTL', async () => {
    const rig = await Rig.run(
      `
* $$ CTL CLASS=Q
// JOB ONE
/&
${job('TWO', 'CLASS=R')}* $$ CTL
${job('THREE', 'DISP=H')}`,
    );
    expect(rig.queue('RDR')).toEqual(['ONE 3DQ', 'TWO 3DR', 'THREE 3HA']);
  });

  test('a job whose JOB statement is wrong is held, and the fault is shown without the password', async () => {
    const rig = await Rig.run(job('BAD', 'PWD=SECRET,PRI=', '// ID USER=ME,PWD=SECRET\nADDUSER X PASSWORD(SECRET)'));
    const [card, caret] = rig.lines.slice(2);
    expect(rig.lines[1]).toContain('PRI= has no value; give a number from 0 to 9');
    expect(caret.indexOf('^')).toBe(card.indexOf('PRI='));
    expect(rig.queue('RDR')).toEqual(['BAD 3HA']);
    expect(rig.system.spooler.whyQueued(rig.entries('RDR')[0])).toMatch(/statement is wrong/);
    expect(rig.log + (await rig.textOf(rig.entries('RDR')[0]))).not.toContain('SECRET');
  });
});

describe('choosing the next job', () => {
  test('goes by the order of the classes, then by priority, then by arrival', async () => {
    const jobs = ['ZERO CLASS=0,PRI=9', 'LOW PRI=1', 'MID1 PRI=3', 'HIGH PRI=8', 'MID2 CLASS=A'];
    const rig = await Rig.run(jobs.map((text) => job(...(text.split(' ') as [string, string]))));
    expect(rig.started).toEqual(['HIGH', 'MID1', 'MID2', 'LOW', 'ZERO']);
  });

  test('K is kept as L, and each job that does not run has its reason', async () => {
    const decks = [
      'KEEP DISP=K',
      'HELD DISP=H',
      'NOBODY CLASS=Q',
      'OTHER SYSID=B',
      'LATER DUETIME=2230',
      'OURS SYSID=A',
    ];
    const rig = await Rig.run(
      decks.map((text) => job(...(text.split(' ') as [string, string]))),
      { autostart: 'SET SYSID=A\nPSTART BG,A' },
    );
    expect(rig.started).toEqual(['KEEP', 'OURS']);
    expect(rig.entries('RDR').map((entry) => rig.system.spooler.whyQueued(entry))).toEqual([
      expect.stringContaining('disposition L; PRELEASE RDR,KEEP'),
      expect.stringContaining('disposition H'),
      'no partition serves class Q',
      expect.stringContaining('SYSID=B'),
      'it is due on 01/15/2026 at 22:30:00',
    ]);
  });

  test('a job with DUEDAY runs at its time on each of its days', async () => {
    const rig = await Rig.run(job('NIGHTLY', 'DISP=K,DUETIME=0730,DUEDAY=(FRI-MON)'));
    await rig.wait(7 * 86_400);
    expect(rig.log.match(/DATE \S+ CLOCK \S+$/gm)).toEqual(
      ['16', '17', '18', '19'].map((day) => `DATE 01/${day}/2026, CLOCK 07/30/00`),
    );
    expect(await rig.enter('D WRUN')).toContain('NIGHTLY  00001 3 K A        4   RUN=07:30,01/23');
  });

  test('a time that passed while the system was down is made up for, unless RERUN=NO', async () => {
    const first = await Rig.run([
      job('LATE', 'DUETIME=0900,DUEDATE=011626'),
      job('SKIP', 'DUETIME=0900,DUEDAY=15,RERUN=NO'),
    ]);
    const rig = await first.restart({ startMillis: Date.UTC(2026, 0, 20) });
    expect([first.started, rig.started]).toEqual([[], ['LATE']]);
    expect(rig.system.spooler.whyQueued(rig.entries('RDR')[0])).toContain('02/15/2026 at 09:00');
  });

  test('a dynamic class runs as many jobs at once as it may, each in a partition that goes with it', async () => {
    const rig = await Rig.start();
    await rig.submit(...['D1', 'D2', 'D3'].map((name) => job(name, 'CLASS=C', '// EXEC ASK')));
    expect(rig.entries('RDR').map((entry) => entry.runningIn)).toEqual(['C1', 'C2', undefined]);
    expect(await rig.enter('D DYNC')).toMatch(/C +ENABLED +2 +2 +4096K +1024K STDPROF/);
    for (let reply = 0; reply < 3; reply++) await rig.enter(`${rig.system.console.questions[0].replyId}`);
    expect(rig.log).toMatch(/C1 0001 1Q47I {2}C1 D3/);
    expect(rig.queue('LST')).toHaveLength(3);
    expect([...rig.system.partitions.keys()]).toEqual(['BG', 'F1', 'F2', 'F3']);
    expect([...rig.system.tasks.values()].map((task) => task.partition.id)).toEqual(['F1', 'BG', 'F2']);
  });

  test('5,000 jobs in one submission all run, in order', async () => {
    const names = Array.from({ length: 5000 }, (_, index) => `J${index}`);
    const rig = await Rig.run(names.map((name) => `// JOB ${name}\n/&`).join('\n'));
    expect(rig.started).toEqual(names);
    expect(rig.entries('LST').map((entry) => entry.name)).toEqual(names);
  }, 60_000);
});

describe('output', () => {
  test('each LST statement ends one entry and begins the next', async () => {
    const body = `// EXEC ECHO
ONE
* $$ LST LST=FEE,CLASS=B,DISP=K,PRI=9,JNM=SECOND,DEST=(,ME)
TWO
/*`;
    const rig = await Rig.run(job('SPLIT', 'PRI=5', body));
    expect(rig.queue('LST')).toEqual(['SPLIT 5DA', 'SECOND 9KB']);
    expect(rig.entries('LST')).toMatchObject([{ number: 1 }, { number: 2, jobNumber: 1, destination: 'ME' }]);
    expect(await rig.printed()).toEqual([['ONE'], ['TWO']]);
  });

  test('RBS cuts a listing at whole pages, and punch output at cards', async () => {
    const pages = `// EXEC ECHO
P1
PAGE
P2
PAGE
P3
PAGE
P4
PAGE
P5
/*`;
    const rig = await Rig.run(`
* $$ JOB JNM=SEG
* $$ LST RBS=2
* $$ PUN RBS=2
${pages}
// EXEC PUNCH
A
B
C
/*`);
    expect(await rig.printed()).toEqual([['P1', 'P2'], ['P3', 'P4'], ['P5']]);
    expect(rig.entries('LST')).toMatchObject([1, 2, 3].map((segment) => ({ number: 1, segment })));
    expect(rig.entries('PUN')).toMatchObject([{ records: 2 }, { records: 1 }]);
  });

  test('RBM warns at its first count, and then at each further step', async () => {
    const rig = await Rig.run("* $$ JOB JNM=MANY\n* $$ LST RBM=(20,30)\n// EXEC LINES,PARM='90'");
    expect(rig.log.match(/(?<=HAS PASSED )\d+/g)).toEqual(['20', '50', '80']);
  });

  test('DISP=I makes a job of the punched cards, with the class of the PUN statement', async () => {
    const rig = await Rig.run(job('MAKER', '', '* $$ PUN DISP=I,CLASS=2,JNM=MADE\n// EXEC PUNCH\n// JOB INNER\n/*'));
    expect(rig.log).toMatch(/1Q47I {2}F2 MADE [^]*F2 0002 EOJ INNER/);
    expect(rig.queue('PUN')).toEqual([]);
  });

  test('what a running job has printed can be read', async () => {
    const rig = await Rig.start();
    const [entry] = await rig.submit(job('SLOW', '', "// EXEC LINES,PARM='50'\n// EXEC ASK"));
    const records = [];
    await rig.perform((task, spooler) => spooler.readUnfinished(task, entry, 'LST', (record) => records.push(record)));
    expect(listingText(records, NAMES).match(/^>\w+/gm)).toEqual([
      ...Array.from({ length: 50 }, (_, n) => `>${n + 1}`),
      '>ASKING',
    ]);
  });

  test('a line that is longer than a block, printed outside any job, is kept', async () => {
    const rig = await Rig.start({ autostart: 'PSTART BG,A' });
    const line = `>${'X'.repeat(5000)}`;
    rig.complex.loader.add('STRAY', async () => (task) => printLine(task, line));
    rig.system.partitions.get('BG').pauseAt = 'job';
    await rig.submit(job('BEFORE'));
    await rig.enter('0 // EXEC STRAY');
    await rig.enter('0');
    expect((await rig.printed()).flat()).toEqual([line.slice(1)]);
  });
});

describe('a wrong statement in a running job', () => {
  const wrong = job('WRONG', '', '* $$ LST CLAS=B\n// EXEC ECHO\nRAN\n/*');

  test('flushes the job when there is no operator, and the next job runs', async () => {
    const rig = await Rig.start({ unattended: true });
    const entries = await rig.submit(wrong, job('NEXT'));
    expect(rig.log).toMatch(
      /CLAS is not a keyword here; did you mean CLASS\?[^]*1R33D[^]*1Q39I {2}JOB WRONG 00001 FLUSHED[^]*EOJ WRONG/,
    );
    expect(entries.map((entry) => entry.flushed)).toEqual([true, false]);
    expect(await rig.printed()).toEqual([[], []]);
  });

  test.each([
    ['0 * $$ LST CLASS=B', ['WRONG 3DA', 'WRONG 3DB']],
    ['0', ['WRONG 3DA']],
  ])('goes on after the reply "%s"', async (reply, listings) => {
    const rig = await Rig.start();
    await rig.submit(wrong);
    await rig.enter(reply);
    expect(rig.queue('LST')).toEqual(listings);
    expect((await rig.printed()).flat()).toEqual(['RAN']);
  });

  test('FLS ends the job where it stands, and HOLD keeps it', async () => {
    const rig = await Rig.run(job('SHORT', '', '* $$ FLS HOLD\n// EXEC ECHO\nRAN\n/*'));
    expect(await rig.printed()).toEqual([[]]);
    expect(rig.queue('RDR')).toEqual(['SHORT 3HA']);
  });
});
