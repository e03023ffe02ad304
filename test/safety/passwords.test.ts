// Every way to give a password, and every place where cards and input are shown or kept.
import { expect, test } from 'vitest';
import { readDeck } from '../../src/system/decks.js';
import { Machine } from '../../src/system/machine.js';
import { Recorder } from '../../src/tui/live/recorder.js';
import { job, operate, step } from '../attention/diagnosis/decks.js';
import { CLOCK, vse } from '../support/vse.js';
import { runJob } from './cards.js';

const DECK = `* $$ JOB JNM=SECRETS,CLASS=0,DISP=K,PWD=SESAME
// JOB SECRETS
// ID USER=ME,PWD=SESAME
// EXEC BSTADMIN
  ADD USER ME PASSWORD( -
     SESAME)
/*
// DLBL F,'F',,VSAM
// EXEC IDCAMS,SIZE=AUTO
  DEFINE CLUSTER (NAME(F) VOL(DOSRES) TRK(1) NIXD RECSZ(80 80) -
    MASTERPW('SESAME''S') UPDPW ( sesame ) /* A COMMENT/ */ RDPW(SES+
    AME1))
  REPRO INFILE(SYSIPT) -
    OUTFILE(F/SESAME)
DATED 01/31/2026
/*
  LISTCAT ENTRIES('F'/SESAME)
  LISTCAT F/SESAME
  ALTER F/SESAME MRPW(SESAMETOOLONG)
  PRINT INFILE(F) CHARACTER
/*
/&
* $$ EOJ`;

test('no password shows in a listing, the log, a display of the job or a saved script', async () => {
  const machine = new Machine({ clock: CLOCK });
  const system = await machine.ipl();
  const recorder = new Recorder(machine);
  recorder.nameFor(readDeck(machine.files, { name: 'deck', content: DECK }, machine.complex.codepage));
  await runJob(machine, system, DECK);
  const activity = system.partitions.get('BG')!.mainTask!.activity;
  await recorder.record('SYSA', '0 SESAME1', async () => (system.console.enter('0 SESAME1'), machine.run()));
  await machine.fetchOutput();
  const { listing } = machine.jobs.outputOf(machine.jobs.jobs[0]);
  const entry = system.spooler!.entries('RDR').find(({ name }) => name === 'SECRETS')!;
  const cards = [];
  await machine.perform(system, (task) => system.spooler!.read(task, entry, (card) => cards.push(card)));
  const queued = cards.map(({ data }) => machine.complex.codepage.decodeTrimmed(data)).join('\n');
  const [log, script] = [machine.log.map(({ text }) => text).join('\n'), recorder.script('saved.vse')];
  expect([activity, listing, log, queued, script].join('\n')).not.toMatch(/SESAME|SES\+|AME1/i);
  expect(listing).toContain("MASTERPW('XXXXXX''X') UPDPW ( XXXXXX ) /* A COMMENT/ */ RDPW(XXX+");
  for (const text of [listing, queued, script]) expect(text).toContain('DATED 01/31/2026');
  for (const text of [log, script]) expect(text).toContain('0 ********');
});

test('no password shows on a misplaced card, in a comment or in a console command', async () => {
  const cards = ['* ADD USER A PASSWORD(SESAME)', ' ADDUSER OPER SESAME', ' LIST USER A PWD=SESAME'];
  const deck = job('ADMIN', step('BSTADMIN', ...cards), ' ADD USER A PASSWORD(SESAME)');
  const typed = ['PASSWORD', 'PASS'].map((word) => `MSG F2,DATA=CEDA DEFINE FILE(F) GROUP(G) ${word}(SESAME)`);
  const { log, listingOf } = await operate([deck, '0 CANCEL', '.idle', ...typed]);
  // `vse check` quotes the user's own card, and knows a password only by its keyword.
  const checked = vse(['check', '-'], { input: deck.replace(' ADDUSER OPER SESAME\n', '') }).stdout;
  for (const text of [log, listingOf('ADMIN'), checked]) {
    expect(text).toContain('ADD USER A PASSWORD(***');
    expect(text).not.toContain('SESAME');
  }
});
