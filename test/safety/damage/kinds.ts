// Every kind of input that we read. Each damages a sound sample, and tries it.
import { crc32 } from 'node:zlib';
import { play } from '../../../src/lab/play.js';
import { readWhole, writeWhole } from '../../../src/machine/host-files.js';
import { scratchTape } from '../../../src/machine/tape/tape-image.js';
import { checkDecks } from '../../../src/system/deck-check/index.js';
import type { Machine } from '../../../src/system/machine.js';
import { CLOCK, runJobs } from '../../support/vse.js';
import { job, step, submit, watchProgramChecks } from '../cards.js';
import type { Chance } from '../../support/chance.js';
import { UnreliableHost } from '../unreliable-host.js';
import { CICS_COMMANDS, CICS_DECKS, CICS_REGION, CICS_RESTART } from './cics-samples.js';
import { DIAGNOSIS_COMMANDS, DIAGNOSIS_DECKS, DIAGNOSIS_TAPES, READ_DUMP } from './diagnosis-samples.js';
import { damagedBytes, damagedText, spoil } from './mutate.js';
import { COMMANDS, DECKS, READ_SITE, SCRIPT, SITE, TAPES } from './samples.js';
import { faultsOf, faultsOfTrial, site, siteJob } from './trial.js';

export type Kind = (chance: Chance) => Promise<{ input: string; faults: string[] }>;

const FOLDER = { system: '/site' };

function once<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => (made ??= make());
}

const deck =
  (sound: string): Kind =>
  async (chance) => {
    const input = damagedText(sound, chance);
    const content = siteJob(input);
    const mayRunOn = /EXERCISE|DITTO/.test(sound);
    const checked = chance.oneIn(3) ? await faultsOf(() => checkDecks([{ name: 'deck', content }], {})) : [];
    return { input, faults: [...checked, ...(await faultsOfTrial({ deck: content, mayRunOn }))] };
  };

const commands =
  (sound: string[], deck?: string): Kind =>
  async (chance) => {
    const typed = chance.times(8, 8, () => damagedText(chance.pick(sound), chance, 200));
    const waiter = job(
      'WAITER',
      ["// DLBL F,'S.KSDS',,VSAM,CAT=VSESPUC", ...step('EXERCISE', 'OPEN F OUTPUT', 'PAUSE')],
      '4',
    );
    const afterwards = async (machine: Machine, system) => {
      system.console.unattended = false;
      await submit(machine, system, waiter);
      await machine.run();
      system.console.unattended = true;
      for (const text of typed) system.console.enter(text);
    };
    return { input: typed.join('\n'), faults: await faultsOfTrial({ deck: deck && siteJob(deck), afterwards }) };
  };

const script: Kind = async (chance) => {
  const input = damagedText(SCRIPT, chance);
  const faults = await faultsOf((found) => {
    const watch = ({ complex }: Machine) => (watchProgramChecks(complex, found), () => {});
    return play({ name: 'script.vse', content: input }, { clock: CLOCK, tapesInMemory: true, watch });
  });
  return { input, faults };
};

const host = once(async () => {
  const files = new UnreliableHost();
  await runJobs(siteJob(SITE, 'SITE'), FOLDER, { files });
  return files;
});

async function withFile(name: string, damage: (sound: Buffer) => Buffer | string, cards = READ_SITE) {
  const files = (await host()).restarted();
  const damaged = damage(readWhole(files, `/site/${name}`));
  writeWhole(files, `/site/${name}`, damaged);
  const faults = await faultsOfTrial({ options: FOLDER, parts: { files }, deck: siteJob(cards) });
  return { input: typeof damaged === 'string' ? damaged : name, faults };
}

const textFile =
  (...names: string[]): Kind =>
  (chance) =>
    withFile(chance.pick(names), (sound) => damagedText(String(sound), chance, 200), '// EXEC LSERV');

const imageFile: Kind = (chance) =>
  withFile(`${chance.pick(['DOSRES', 'SYSWK1', 'SYSWK2', 'SHARE1', 'FBA001'])}.cckd`, (sound) => {
    const bytes = Buffer.from(sound);
    if (chance.oneIn(2)) return damagedBytes(sound, chance);
    // The device header, the compressed header and the first table.
    spoil(bytes.subarray(chance.pick([0, 512, 1024])), chance);
    return bytes;
  });

/** The tracks with data that an IPL and these cards read. */
async function tracksReadBy(cards: string) {
  const sound = await site();
  const installation = sound.fork();
  const used = new Map<string, { disk; number: number }>();
  for (const disk of installation.definition.disks) {
    const volume = installation.volume(disk);
    const read = volume.read.bind(volume);
    volume.read = (number) => (used.set(`${disk.volser} ${number}`, { disk, number }), read(number));
  }
  await faultsOfTrial({ parts: { installation }, deck: siteJob(cards) });
  return [...used.values()].filter(({ disk, number }) => sound.volume(disk).read(number).recordCount !== 1);
}

const usualTracks = once(() => tracksReadBy(READ_SITE));

/** By default: labels, VTOCs, catalogs, clusters, libraries, queues and the log. Otherwise what only these cards read. */
function diskRecords(cards = READ_SITE): Kind {
  const tracks = once(async () => {
    const usual = await usualTracks();
    const isUsual = ({ disk, number }) => usual.some((other) => other.disk === disk && other.number === number);
    return cards === READ_SITE ? usual : (await tracksReadBy(cards)).filter((track) => !isUsual(track));
  });
  return async (chance) => withSpoiltRecord(chance.pick(await tracks()), cards, chance);
}

async function withSpoiltRecord({ disk, number }, cards: string, chance: Chance) {
  const installation = (await site()).fork();
  const track = installation.volume(disk).change(number);
  const records = track.starts
    .slice(1, -1)
    .map((_, index) => track.bytes.subarray(track.keyStart(index + 1), track.starts[index + 2]));
  const blocks = Array.from({ length: track.bytes.length >> 9 }, (_, index) =>
    track.bytes.subarray(index << 9, (index + 1) << 9),
  );
  const filled = (track.starts.length > 0 ? records : blocks).filter((bytes) => bytes.some((byte) => byte > 0));
  spoil(chance.pick(filled) ?? Buffer.alloc(0), chance);
  const faults = await faultsOfTrial({ parts: { installation }, deck: siteJob(cards) });
  return { input: `${disk.volser} track ${number}`, faults };
}

const interrupted = once(async () => {
  for (let step = 5; ; step++) {
    const files = (await host()).restarted({ step, fault: 'a short write' });
    await faultsOf(() => runJobs(siteJob(READ_SITE), FOLDER, { files }));
    if (files.kind('/site/journal') && readWhole(files, '/site/journal').includes('VSEJRNL1')) return files;
  }
});

const journal: Kind = async (chance) => {
  const files = (await interrupted()).restarted();
  const bytes = damagedBytes(readWhole(files, '/site/journal'), chance);
  // With a checksum that fits, the damage gets to the plan.
  if (bytes.length > 12 && chance.oneIn(2)) bytes.writeUInt32LE(crc32(bytes.subarray(12)), 8);
  writeWhole(files, '/site/journal', bytes);
  return { input: 'journal', faults: await faultsOfTrial({ options: FOLDER, parts: { files }, deck: siteJob('') }) };
};

function tape(write: string, read: string): Kind {
  const blocksOf = once(async () => {
    const image = scratchTape();
    const beforeIpl = (machine: Machine) => machine.hardware.tapeDrive(0x180).mount(image);
    await faultsOfTrial({ beforeIpl, deck: siteJob(`// ASSGN SYS005,180\n${write}`) });
    image.rewind();
    const blocks: (Buffer | 'tapemark')[] = [];
    for (let block; (block = image.read()) !== 'end';) blocks.push(block);
    if (blocks.length < 3) throw new Error(`no tape was written by ${write}`);
    return blocks;
  });
  return async (chance) => {
    const blocks = [...(await blocksOf())];
    // Long tapes are alike in the middle.
    const at = chance.below(Math.min(blocks.length, chance.pick([12, Infinity])));
    const block = blocks[at];
    if (block === 'tapemark' || chance.oneIn(5)) {
      blocks.splice(at, chance.below(2), ...chance.times(0, 1, () => chance.pick(blocks)));
    } else blocks[at] = damagedBytes(block, chance);
    const image = scratchTape();
    for (const each of blocks) {
      if (each === 'tapemark') image.writeTapemark();
      else if (each.length > 0) image.write(each);
    }
    const beforeIpl = (machine: Machine) => machine.hardware.tapeDrive(0x180).mount(image);
    return {
      input: `block ${at}`,
      faults: await faultsOfTrial({ beforeIpl, deck: siteJob(`// ASSGN SYS004,180\n${read}`) }),
    };
  };
}

const tapeFile: Kind = async (chance) => {
  const files = new UnreliableHost();
  const options = { attach: [{ cuu: '180', file: chance.pick(['/tape.aws', '/tape.het']) }] };
  const [write, read] = TAPES['labels for DITTO'];
  const [{ file }] = options.attach;
  const run = async (cards: string) =>
    faultsOfTrial({ options, parts: { files, installation: (await site()).fork() }, deck: siteJob(cards) });
  await run(`// ASSGN SYS005,180\n${write}`);
  writeWhole(files, file, damagedBytes(readWhole(files, file), chance));
  return { input: file, faults: await run(`${read}\n// ASSGN SYS005,180\n${write}`) };
};

const mapped = <Value>(samples: Record<string, Value>, noun: string, kindOf: (sample: Value) => Kind) =>
  Object.fromEntries(Object.entries(samples).map(([name, sample]) => [`${noun} ${name}`, kindOf(sample)]));

export const ALL_DECKS = { ...DECKS, ...CICS_DECKS, ...DIAGNOSIS_DECKS };
export const ALL_TAPES = { ...TAPES, ...DIAGNOSIS_TAPES };

export const KINDS: Record<string, Kind> = {
  ...mapped(ALL_DECKS, 'cards for', deck),
  'console and POWER commands': commands(COMMANDS),
  'SDAID and dump commands': commands(DIAGNOSIS_COMMANDS),
  'CEMT and CEDA commands': commands(CICS_COMMANDS, CICS_REGION),
  scripts: script,
  'IPL procedures': textFile('jcl/$IPLESA.PROC'),
  'start-up procedures': textFile('jcl/$0JCL.PROC', 'jcl/$1JCL.PROC', 'jcl/STDLABEL.PROC', 'jcl/STDPROF.PROC'),
  'installation.json': textFile('installation.json'),
  'disk images': imageFile,
  'disk records': diskRecords(),
  "CICS's definitions and log": diskRecords(CICS_RESTART),
  'dumps in a library': diskRecords(READ_DUMP),
  journals: journal,
  'tape images': tapeFile,
  ...mapped(ALL_TAPES, 'tapes of', ([write, read]) => tape(write, read)),
};
