// ONLINE, OFFLINE and READY.
import { systemUserOf, unassignEverywhere } from '../../access/device-use.js';
import { claimDrive, DriveUse, isTape, releaseDrive } from '../../access/tape/drives.js';
import { TAPE_MESSAGES } from '../../access/tape/messages.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { handledBy } from '../diagnosis/commands.js';
import { MESSAGES } from './messages.js';
import { VolumeRecognition } from './volume.js';

function* offline(call: Call): Svc {
  const { system } = call;
  const unit = call.unit(call.words(1)[0]);
  const assignedIn = [...system.partitions.values()].find(({ units }) => units.namesOf(unit).length > 0);
  const user = systemUserOf(system, unit) ?? (isTape(unit) ? undefined : assignedIn?.id);
  if (user !== undefined) throw new Refusal(MESSAGES.inUse({ cuu: unit.cuu, user }));
  if (isTape(unit)) {
    unassignEverywhere(system, unit);
    yield* releaseDrive(call.task, unit, true);
  }
  unit.down = true;
}

function* online(call: Call): Svc {
  const [address, word] = call.words(2);
  const unit = call.unit(address);
  const option = word === undefined ? undefined : call.choice(word, ['FORCE', 'HOLD']);
  const { cuu } = unit;
  if (option === 'HOLD') {
    if (!isTape(unit)) throw new Refusal(MESSAGES.wrongKind({ cuu, kind: 'A TAPE DRIVE' }));
    if (!(yield* claimDrive(call.task, unit))) throw new Refusal(TAPE_MESSAGES.otherSystem({ cuu }));
    unit.component(DriveUse).held = true;
  }
  if (unit.down || option === 'FORCE') call.system.component(VolumeRecognition).readAgain(unit);
  unit.down = false;
}

function* ready(call: Call): Svc {
  if (call.field === '') return yield* handledBy(({ sdaidStatement }) => sdaidStatement)(call);
  const unit = call.unit(call.words(1)[0]);
  if (!unit.condition.makeReady()) call.say(MESSAGES.noInterruptMissing({ cuu: unit.cuu }));
}

export const STATE_COMMANDS: readonly Command[] = [
  {
    name: 'ONLINE',
    operands: ['cuu[,FORCE|HOLD]'],
    help: 'Brings a device back into use. FORCE reads its label again. HOLD keeps a tape drive for this system.',
    run: online,
  },
  {
    name: 'OFFLINE',
    operands: ['cuu'],
    help: 'Takes a device out of use. A tape drive loses all its assignments and is freed for other systems.',
    run: offline,
  },
  {
    name: 'READY',
    operands: ['cuu', ''],
    help: 'Makes a device ready, or stands in for an interrupt that it owes. Without an address it ends the set-up of SDAID.',
    run: ready,
  },
];
