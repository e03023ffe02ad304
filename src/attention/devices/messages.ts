// The messages of the commands for devices.
import { defineMessages } from '../../supervisor/message-table.js';

export const MESSAGES = defineMessages({
  wrongKind: {
    id: 'EMU3032I',
    text: "X'{cuu}' IS NOT {kind}",
    cause: 'The command or operand is for another kind of device.',
    action: 'VOLUME lists the disks and tapes.',
  },
  down: {
    id: 'EMU3033I',
    text: "X'{cuu}' IS DOWN",
    cause: 'OFFLINE or DVCDN has taken the device out of use.',
    action: 'ONLINE brings it back.',
  },
  inUse: {
    id: 'EMU3034I',
    text: "X'{cuu}' IS IN USE BY {user}",
    cause:
      'The device cannot be taken out of use while it is assigned, holds a file of the system or has a POWER task.',
    action: 'Wait for the end of the job, unassign the device, or PSTOP the task.',
  },
  noTape: {
    id: 'EMU3035I',
    text: "NO TAPE IS MOUNTED ON X'{cuu}'",
    cause: 'The drive is empty.',
    action: 'Mount one with .mount CUU FILE, or start with --attach CUU=FILE.',
  },
  tapeStopped: {
    id: 'EMU3036I',
    text: "X'{cuu}' STOPPED AT {place}",
    cause: 'The tape could not move as far as was asked.',
    action: 'VOLUME cuu shows where it stands.',
  },
  noVolume: {
    id: 'EMU3037I',
    text: 'NO DISK OR TAPE MATCHES {operand}',
    cause: 'The operand is neither the start of an address nor the serial number of a mounted volume.',
    action: 'Enter VOLUME without an operand.',
  },
  noInterruptMissing: {
    id: 'EMU3038I',
    text: "NO INTERRUPT IS MISSING ON X'{cuu}'",
    cause: 'READY stands in for an interrupt that a device failed to give, and this device owes none.',
    action: 'None.',
  },
  askOffset: {
    id: 'EMU3039D',
    text: 'ENTER THE HEX OFFSET OF THE BYTES TO CHANGE (0-{last})',
    cause: 'DOIO WRITE has read the record, and writes it back with the bytes that you give.',
    action: 'Reply with an offset, or with nothing to leave the record as it is.',
  },
});
