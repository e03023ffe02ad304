// The messages of DEBUG and FLT.
import { defineMessages } from '../../supervisor/message-table.js';

export const MESSAGES = defineMessages({
  notOn: {
    id: 'EMU8030I',
    text: '{trace} IS NOT ON',
    cause: 'The command needs the areas that the trace gets when it is switched on.',
    action: 'Enter DEBUG ON, or FLT partition,ON.',
  },
  empty: {
    id: 'EMU8031I',
    text: 'THE TRACE AREA HOLDS NO SUCH ENTRIES',
    cause: 'Nothing of that kind has been traced into this area.',
    action: 'DEBUG shows what is traced. After a cancel, the events before it are in the area that PSHOW shows.',
  },
  sizeIsFixed: {
    id: 'EMU8032I',
    text: 'THE DEBUG AREAS HAVE {size}K EACH',
    cause: 'Their size cannot change while they exist.',
    action: 'Enter DEBUG END first.',
  },
});
