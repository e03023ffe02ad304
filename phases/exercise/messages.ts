// The messages of EXERCISE.
import { defineMessages } from '../../src/api/index.js';

export const MESSAGES = defineMessages({
  wrongCard: {
    id: 'EMU0301I',
    text: 'CARD {card} COLUMN {column}: {problem}',
    cause: 'A card of EXERCISE is wrong. No card of the step is run, and its return code is 16.',
    action: 'Correct the card.',
  },
});
