// The messages of the commands that show and change storage.
import { defineMessages } from '../../supervisor/message-table.js';

export const MESSAGES = defineMessages({
  sharedArea: {
    id: '1I42D',
    text: ' ADDRESS WITHIN SUPERVISOR OR SVA',
    cause: 'ALTER is about to change storage that every partition uses.',
    action: 'Reply IGNORE to go on. Any other reply ends the command.',
  },
  badAddress: {
    id: 'EMU3020I',
    text: 'ADDRESS {address} DOES NOT EXIST IN THE SPACE OF {id}',
    cause: 'The address lies neither in the shared areas nor within the allocation of the partition.',
    action: 'MAP shows where the areas are.',
  },
  badLength: {
    id: 'EMU3021I',
    text: 'THE LENGTH MUST BE 1 TO {most} (HEX)',
    cause: 'SHOW displays at most 4K at a time.',
    action: 'Enter the command again.',
  },
  badData: {
    id: 'EMU3022I',
    text: 'GIVE 1 TO {most} BYTES AS PAIRS OF HEX DIGITS, OR NOTHING TO LEAVE THE DATA AS IT IS',
    cause: 'The reply is not hexadecimal data of a length that fits.',
    action: 'Reply again.',
  },
  unchanged: {
    id: 'EMU3023I',
    text: 'NOTHING WAS CHANGED',
    cause: 'The dialogue was ended before any data was given.',
    action: 'None.',
  },
  noMatch: {
    id: 'EMU3024I',
    text: 'NO {further}MATCH FOUND',
    cause: 'LOCATE has reached the end of its range.',
    action: 'None.',
  },
  resetOfSva: {
    id: 'EMU3025I',
    text: 'RESET IS FOR A PARTITION ONLY',
    cause: 'The high-water mark of the system GETVIS area lasts until the next IPL.',
    action: 'None.',
  },
});
