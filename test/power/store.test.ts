import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Vtoc } from '../../src/access/vtoc/vtoc.js';
import { requireStorage } from '../../src/supervisor/getvis.js';
import { BlockExtent } from '../../src/supervisor/io/block-extent.js';
import { job, newDisk, Rig } from './rig.js';

const lines = (count: number) => `// EXEC LINES,PARM='${count}'`;
const numbered = (count: number) => Array.from({ length: count }, (_, index) => String(index + 1).padEnd(99, '.'));
const usedBlocks = async (rig: Rig) => Number(/DATA FILE.* (\d+) USED/.exec(await rig.enter('D Q'))[1]);

/** Changes bytes of the first block of a file behind POWER's back. */
function overwrite(rig: Rig, start: number, blockBytes: number, offset: number, bytes: number[]) {
  return rig.perform(function* (task) {
    const file = new BlockExtent(task.system.units.findVolume('SPOOL1'), { start, count: 1 }, blockBytes);
    const buffer = requireStorage(task, blockBytes, { sva: true });
    yield* file.read(task, 0, [buffer.address]);
    buffer.bytes.set(bytes, offset);
    yield* file.write(task, 0, [buffer.address]);
  });
}

describe('a restart', () => {
  test.each(['3390', '3380', '9336'])('on a %s finds the queues as they were, and a running job as X', async (type) => {
    const first = await Rig.start({ disk: newDisk(type), queueFile: [1000, 200], dataFile: [2000, 1000] });
    const held = Array.from({ length: 40 }, (_, index) => job(`H${index}`, 'DISP=H'));
    await first.submit(job('DONE', '', lines(700)), ...held, job('BUSY', 'DISP=K', '// EXEC ASK'));
    const rig = await first.restart();
    expect(rig.log).toContain('JOB BUSY 00042 WAS RUNNING');
    expect(rig.started).toEqual([]);
    expect(rig.queue('RDR')).toEqual([...held.map((_, index) => `H${index} 3HA`), 'BUSY 3XA']);
    expect(await rig.printed()).toEqual([numbered(700)]);
    expect(await rig.enter('R RDR,BUSY')).toContain('NOTHING TO RELEASE');
    expect(await rig.enter('D RDR,BUSY,FULL=YES')).toContain('ORGDP=K');
    expect(await rig.enter('A RDR,BUSY,DISP=*')).toContain('1Q47I  BG BUSY');
    expect(await rig.submit(job('NEW'))).toMatchObject([{ number: 43 }]);
  });

  test('after many jobs reads one block if the queues are empty again', async () => {
    const first = await Rig.run(Array.from({ length: 100 }, () => job('MANY')));
    await first.enter('L LST,ALL');
    expect((await first.restart()).system.units.at(0x140).ioCount).toBe(1);
  });

  test('keeps an entry whose blocks lie scattered', async () => {
    const first = await Rig.run(Array.from({ length: 600 }, (_, index) => job('HOLE', `CLASS=${'QR'[index % 2]}`)));
    await first.enter('L RDR,Q');
    await first.submit(job('BIG', '', lines(7000)));
    const rig = await first.restart();
    expect(rig.entries('LST')[0]['space'].mapBlocks).toHaveLength(2);
    expect(await rig.printed()).toEqual([numbered(7000)]);
    await rig.enter('L LST,ALL');
    expect(await usedBlocks(rig)).toBe(300);
  });

  test('after a power cut at any write has every job waiting, held with X, or done with all its output', async () => {
    const names = Array.from({ length: 18 }, (_, index) => `J${index}`);
    const decks = names.map((name, index) => job(name, `CLASS=${'A2C'[index % 3]}`, lines(index < 3 ? 30 : 1)));
    for (let cutAt = 1, cut = true; cut; cutAt++) {
      const first = new Rig();
      let [writes, accepted] = [0, false];
      first.complex.hooks.spooledJobQueued.listen(() => (accepted = true));
      first.complex.hooks.ioStarted.listen(({ end }) => end.wrote && ++writes === cutAt && first.system.powerOff());
      await first.idle();
      if (first.system.running) await first.submit(...decks);
      cut = !first.system.running;
      const rig = await first.restart({ autostart: '' });
      const listings = await rig.printed();
      expect(rig.log).not.toMatch(/DAMAGED|CANNOT/);
      for (const [index, name] of accepted ? names.entries() : []) {
        const disposition = rig.entries('RDR').find((entry) => entry.name === name)?.disposition;
        const listing = listings[rig.entries('LST').findIndex((entry) => entry.name === name)];
        if (listing || !disposition) expect(listing).toEqual(numbered(index < 3 ? 30 : 1));
        if (first.lines.some((line) => line.endsWith(`// JOB ${name}`))) expect(disposition).not.toBe('D');
        if (new RegExp(`EOJ ${name}\\b`).test(first.log)) expect(disposition).toBeUndefined();
      }
    }
  }, 60_000);
});

describe('space', () => {
  test('a cold start labels both files, and blocks are used again', async () => {
    const rig = await Rig.start();
    const vtoc = await rig.perform((task) => Vtoc.read(task, task.system.units.findVolume('SPOOL1')));
    expect(vtoc.files).toMatchObject([
      { fileId: 'POWER.IJQFILE', extents: [{ start: 100, count: 100 }] },
      { fileId: 'POWER.IJDFILE', extents: [{ start: 1000, count: 2000 }] },
    ]);
    const tracks = new Set();
    for (let round = 0; round < 5; round++) {
      await rig.submit(job('AGAIN', '', lines(1000)));
      await rig.enter('L LST,ALL');
      tracks.add(rig.disk.changed.size);
    }
    expect(tracks.size).toBe(1);
  });

  test.each([
    ['QUEUE', { queueFile: [100, 1] }],
    ['DATA', { dataFile: [1000, 5] }],
  ])('a full %s file refuses new jobs, and those that are in still run', async (file, options: object) => {
    const rig = await Rig.run(
      Array.from({ length: 200 }, (_, index) => job(`J${index}`)),
      options,
    );
    const refused = rig.log.match(new RegExp(`IS NOT ACCEPTED: THE VSE/POWER ${file} FILE IS FULL`, 'g')).length;
    expect(rig.system.spooler.refusedJobs).toBe(refused);
    expect(rig.entries('LST').map((entry) => entry.name)).toEqual(
      Array.from({ length: 200 - refused }, (_, n) => `J${n}`),
    );
  });

  test('a job that fills the data file is canceled and held, and keeps what it printed', async () => {
    const rig = await Rig.run([job('SMALL', '', lines(3)), job('FLOOD', '', lines(1e9))], { dataFile: [1000, 10] });
    const [small, flood] = await rig.printed();
    expect(rig.log).toMatch(/OUTPUT OF FLOOD IS CUT SHORT[^]*EOJ FLOOD/);
    expect(rig.queue('RDR')).toEqual(['FLOOD 3XA']);
    expect(small).toEqual(numbered(3));
    expect(flood.length).toBeGreaterThan(3000);
    expect(flood).toEqual(numbered(flood.length));
  });

  test('random submissions, deletions and restarts leave what a plain list says, and lose no block', async () => {
    const step = fc.oneof(fc.record({ cards: fc.nat(120) }), fc.record({ remove: fc.nat() }), fc.constant({}));
    const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 40 }), async (steps: object[]) => {
      let rig = await Rig.start({ autostart: '' });
      const model = new Map<string, string>();
      for (const [index, each] of steps.entries()) {
        const [name, victim] = [`J${index}`, [...model.keys()][each['remove'] % model.size]];
        if ('cards' in each) {
          const cards = numbered(each['cards'] as number).map((card) => card.replaceAll('..', '-'));
          model.set(name, job(name, '', cards.join('\n')));
          await rig.submit(model.get(name));
        } else if (model.delete(victim)) await rig.enter(`L RDR,${victim}`);
        else rig = await rig.restart();
      }
      const found = [];
      for (const entry of rig.entries('RDR')) found.push(await rig.textOf(entry));
      expect(found).toEqual([...model.values()]);
      await rig.enter('L RDR,ALL');
      expect(await usedBlocks(rig)).toBe(0);
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe('files that cannot be used', () => {
  test('a newer format is refused untouched, and FORMAT starts afresh', async () => {
    const first = await Rig.run(job('OLD', 'DISP=H'));
    await overwrite(first, 100, 4096, 8, [0, 2]);
    const disk = first.disk.fork();
    const refused = await first.restart({ disk });
    expect(refused.log).toContain('CANNOT START: the queue file has format 2');
    expect([refused.system.spooler, disk.changed.size]).toEqual([undefined, 0]);
    expect((await first.restart({ autostart: 'FORMAT=Q' })).queue('RDR')).toEqual([]);
  });

  test.each([
    [{ dataFile: [1500, 100] }, 'data file starts at 1000 on SPOOL1'],
    [{ queueFile: [1000, 100], dataFile: [5000, 10] }, 'IJQFILE cannot be read'],
    [{ queueFile: [150, 10], dataFile: [5000, 10] }, 'the extent of POWER.IJQFILE overlaps'],
    [{ dataFile: [150, 100] }, 'IJQFILE and IJDFILE overlap'],
    [{ dataFile: [1000, 9e6] }, 'does not lie within SPOOL1'],
  ])('labels %j are refused', async (options: object, cause) => {
    const first = await Rig.run(job('OLD', 'DISP=H'));
    if (cause.includes('POWER.')) await first.perform(labelOtherFile);
    expect((await first.restart(options)).log).toContain(cause);
    expect((await first.restart()).queue('RDR')).toEqual(['OLD 3HA']);
  });

  test('a disk that fails for a moment, at any point, loses no accepted job without a trace', async () => {
    const names = Array.from({ length: 17 }, (_, index) => `J${index}`);
    const decks = names.map((name, index) => job(name, `CLASS=${index < 4 ? 'A2'[index % 2] : 'Q'}`, lines(30)));
    for (let failAt = 1, programs = Infinity; failAt <= programs; failAt++) {
      const first = await Rig.start({ unattended: true });
      const { device } = first.system.units.at(0x140);
      const [begin, execute] = [device.begin.bind(device), device.execute.bind(device)];
      programs = 0;
      device.begin = (host) => (programs++, begin(host));
      // The second failure is that of the retry, or of another task.
      const failing = () => programs === failAt || programs === failAt + 1;
      device.execute = (command, data) => (failing() ? device.unitCheck('a test', 0x10) : execute(command, data));
      const accepted = await first.submit(...decks);
      await first.submit(job('LATER', 'DISP=H'));
      await first.submit(job('LATEST', 'DISP=H'));
      const rig = await first.restart({ autostart: '' });
      const listings = await rig.printed();
      expect(rig.log).not.toMatch(/DAMAGED|CANNOT/);
      for (const name of accepted ? names : []) {
        if (rig.entries('RDR').some((entry) => entry.name === name)) continue;
        expect(listings[rig.entries('LST').findIndex((entry) => entry.name === name)], `${failAt}`).toEqual(
          numbered(30),
        );
      }
      programs -= 4;
    }
  }, 60_000);

  function labelOtherFile(task) {
    const date = { year: 2026, day: 1 };
    const file = { fileId: 'OTHER', created: date, expires: date, extents: [{ start: 155, count: 1 }] };
    return Vtoc.update(task, task.system.units.findVolume('SPOOL1'), (vtoc) => vtoc.put(task, file));
  }

  test('a damaged queue record is dropped by name, and a damaged block holds its job', async () => {
    const first = await Rig.run([job('BLOCK'), job('RECORD'), job('WHOLE')], { autostart: '' });
    await overwrite(first, 1000, 2048, 0, [0xff]);
    await overwrite(first, 100, 4096, 2 * 256 + 136, [0xff]);
    const rig = await first.restart({ autostart: 'PSTART BG,A' });
    expect(rig.log).toMatch(
      /\(RECORD 00002\) IS DAMAGED[^]*BLOCK 0 OF THE VSE\/POWER DATA FILE IS DAMAGED[^]*EOJ WHOLE/,
    );
    expect(rig.queue('RDR')).toEqual(['BLOCK 3XA']);
  });
});
