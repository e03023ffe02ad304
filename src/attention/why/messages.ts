// The messages of WHY.
import { defineMessages } from '../../supervisor/message-table.js';

export const MESSAGES = defineMessages({
  explanation: {
    id: 'EMU0401I',
    text: '{text}',
    cause: 'WHY explains a wait or a refusal.',
    action: 'The last lines say what would free the resource.',
  },
  nothing: {
    id: 'EMU0402I',
    text: 'NO TASK WAITS FOR A LOCK OR A FILE, AND NONE HAS BEEN REFUSED ONE',
    cause: 'WHY found nothing to explain.',
    action: 'WHY with a partition says what its tasks are doing.',
  },
});
