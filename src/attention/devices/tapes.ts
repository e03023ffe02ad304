// MTC, and the commands that set how the system treats its tape drives.
import { SamError } from '../../access/sam-error.js';
import { driveUser, isTape, TapeSettings } from '../../access/tape/drives.js';
import { TAPE_MESSAGES } from '../../access/tape/messages.js';
import { Tape, TAPE_MOTIONS, type TapeMotion } from '../../access/tape/tape.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { MESSAGES } from './messages.js';
import { VolumeRecognition } from './volume.js';

const MOTIONS = Object.keys(TAPE_MOTIONS) as TapeMotion[];

/** An emulated drive has no display and loses no buffered tape mark, so these are only kept and shown. */
class DriveOptions {
  DSPLY = 'VOL';
  WTM = 'SYNC';
}

function* moveTape(call: Call): Svc {
  const { task } = call;
  const [word, address, times = '1'] = call.words(3);
  const motion = call.choice(word, MOTIONS);
  const unit = call.unit(address);
  const { cuu } = unit;
  if (!/^\d{1,4}$/.test(times) || Number(times) === 0) throw call.invalid(times, []);
  if (!isTape(unit)) throw new Refusal(MESSAGES.wrongKind({ cuu, kind: 'A TAPE DRIVE' }));
  if (driveUser(call.system, unit) === call.system.attention) {
    throw new Refusal(TAPE_MESSAGES.driveBusy({ cuu, state: 'IN USE BY SDAID' }));
  }
  // Waiting for a mount would keep every other command from being answered.
  if (!unit.device.image) throw new Refusal(MESSAGES.noTape({ cuu }));
  let tape: Tape | undefined;
  try {
    tape = yield* Tape.open(task, cuu);
    const end = yield* tape.control(task, motion, motion === 'RUN' ? 1 : Number(times));
    const place = end === 'tapemark' ? 'A TAPE MARK' : tape.atLoadPoint ? 'ITS LOAD POINT' : 'THE END OF ITS DATA';
    if (end !== 'done') call.say(MESSAGES.tapeStopped({ cuu, place }));
  } catch (error) {
    throw error instanceof SamError ? new Refusal(error.message) : error;
  } finally {
    if (tape) yield* tape.release(task);
    task.complex.requestCommit();
  }
}

function* tapeOptions(call: Call): Svc {
  const settings = call.system.component(TapeSettings);
  const options = call.system.component(DriveOptions);
  const choices = { UNL: ['UNL', 'REW'], DSPLY: ['VOL', 'JNM'], WTM: ['SYNC', 'NOSYNC'] };
  const values = { UNL: settings.noUnload ? 'REW' : 'UNL', ...options };
  for (const { keyword, text } of call.operands) {
    const name = call.choice(keyword ?? text, ['UNL', 'DSPLY', 'WTM']);
    values[name] = call.choice(keyword === undefined ? undefined : text, choices[name]);
  }
  settings.noUnload = values.UNL === 'REW';
  options.DSPLY = values.DSPLY;
  options.WTM = values.WTM;
  if (call.operands.length === 0) call.say(`TAPE UNL=${values.UNL},DSPLY=${values.DSPLY},WTM=${values.WTM}`);
}

function toggle(name: string, help: string, set: (call: Call, on: boolean) => void): Command {
  function* run(call: Call): Svc {
    const [word] = call.words(1);
    if (word !== undefined) call.choice(word, ['OFF']);
    set(call, word === undefined);
  }
  return { name, operands: ['[OFF]'], help, run };
}

export const TAPE_COMMANDS: readonly Command[] = [
  {
    name: 'MTC',
    operands: [`${MOTIONS.join('|')},cuu[,count]`],
    help: 'Moves, marks, erases or unloads a tape that no partition is using.',
    run: moveTape,
  },
  {
    name: 'TAPE',
    operands: ['[UNL=UNL|REW][,DSPLY=VOL|JNM][,WTM=SYNC|NOSYNC]'],
    help: 'Shows or sets the tape options. UNL=REW turns every unload into a rewind; the others have no effect.',
    run: tapeOptions,
  },
  toggle(
    'NOASSGN',
    'Has the system use tape drives without reserving them against other systems.',
    ({ system }, on) => {
      system.component(TapeSettings).noAssign = on;
    },
  ),
  toggle(
    'NOAVR',
    'Stops the reading of labels of volumes that are mounted. VOLUME shows the old ones.',
    ({ system }, on) => system.component(VolumeRecognition).switch(!on),
  ),
  toggle('NOUNL', 'Turns every unload into a rewind, as TAPE UNL=REW does.', ({ system }, on) => {
    system.component(TapeSettings).noUnload = on;
  }),
];
