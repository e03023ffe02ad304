// The messages of the commands on the CSD, and the error that ends such a command.
import { defineMessages } from '../../../src/api/index.js';

const NOTHING = 'None.';

export const MESSAGES = defineMessages({
  succeeded: {
    id: 'DFHCA5101',
    text: 'I {command} COMMAND EXECUTED SUCCESSFULLY.',
    cause: 'A DFHCSDUP command has done all that it asked for.',
    action: NOTHING,
  },
  totals: {
    id: 'DFHCA5107',
    text: 'I COMMANDS EXECUTED SUCCESSFULLY: {good}     COMMANDS GIVING WARNING(S): {warned}     COMMANDS IN ERROR: {failed}',
    cause: 'DFHCSDUP has read its last command.',
    action: 'Read the messages after each command that gave a warning or was in error.',
  },
  ended: {
    id: 'DFHCA5109',
    text: 'I END OF DFHCSDUP UTILITY JOB. HIGHEST RETURN CODE WAS: {code}',
    cause: 'DFHCSDUP has ended: 4 is a warning, 8 a command in error, 12 a CSD that could not be used.',
    action: NOTHING,
  },
  opened: {
    id: 'DFHCA5120',
    text: 'I PRIMARY CSD OPENED; FILENAME: {filename}',
    cause: 'DFHCSDUP opens the CSD for each command: for input if it is LIST, and otherwise for output.',
    action: NOTHING,
  },
  closed: {
    id: 'DFHCA5123',
    text: 'I PRIMARY CSD CLOSED; FILENAME: {filename}',
    cause: 'A DFHCSDUP command has ended.',
    action: NOTHING,
  },
  listCreated: {
    id: 'DFHCA5131',
    text: 'I LIST {list} CREATED.',
    cause: 'A list comes into being with its first group.',
    action: NOTHING,
  },
  added: {
    id: 'DFHCA5135',
    text: 'I GROUP {group} ADDED TO LIST {list}',
    cause: 'A cold start whose GRPLIST names the list will install the group.',
    action: NOTHING,
  },
  groupCreated: {
    id: 'DFHCA5143',
    text: 'I GROUP {group} CREATED.',
    cause: 'A group comes into being with its first definition.',
    action: NOTHING,
  },
  defined: {
    id: 'DFHCA5159',
    text: 'I {type} {name} DEFINED IN GROUP {group}',
    cause: 'The definition is in the CSD.',
    action: 'For a region to use it, install it with CEDA or add the group to a list of GRPLIST and start cold.',
  },
  wrong: {
    id: 'EMU9300I',
    text: 'E {problem}',
    cause: 'A command of DFHCSDUP or CEDA is not written as it should be. It has changed nothing.',
    action: 'Correct the command.',
  },
  refused: {
    id: 'EMU9301I',
    text: 'E {reason}',
    cause: 'What the CSD holds does not allow the command. It has changed nothing.',
    action: "Use DFHCSDUP's LIST to see what the CSD holds.",
  },
  warning: {
    id: 'EMU9302I',
    text: 'W {reason}',
    cause: 'A command found some of its work done already, or nothing to work on.',
    action: 'None, if that was expected.',
  },
  changed: {
    id: 'EMU9303I',
    text: 'I {what}',
    cause: 'A command has changed the CSD. What a running region has installed stays as it is.',
    action: NOTHING,
  },
  notOpened: {
    id: 'EMU9304I',
    text: "S CSD {filename} CANNOT BE OPENED, ERROR X'{code}': {reason}",
    cause: "VSAM refused the OPEN. With X'A8', a region or another job has the CSD open for output.",
    action: "Check the DLBL. After X'A8', close the file in the region that has it, or wait for the other job.",
  },
  unusable: {
    id: 'EMU9305I',
    text: 'S CSD {filename} CANNOT BE USED: {reason}',
    cause: 'The file is not an initialized CSD of a known format, or a request to it failed.',
    action: 'Define a KSDS with KEYS(22 0) and RECORDSIZE(200 2000) and run INITIALIZE, or restore the CSD.',
  },
  notExecuted: {
    id: 'EMU9306I',
    text: 'E COMMAND NOT EXECUTED.',
    cause: 'The message before this one says why. DFHCSDUP goes on with the next command.',
    action: 'Correct the command, and run it again.',
  },
  withWarnings: {
    id: 'EMU9307I',
    text: 'W {command} COMMAND EXECUTED WITH WARNING(S).',
    cause: 'The messages before this one say what was left out.',
    action: 'None, if that was expected.',
  },
  skipped: {
    id: 'EMU9308I',
    text: 'W {what} IS NOT INSTALLED: {reason}',
    cause: 'A list, a group or a definition that was to be installed is missing or wrong. The others are installed.',
    action: 'Correct GRPLIST or the CSD. CEDA INSTALL adds a group to the running region.',
  },
});

export const ReturnCode = { done: 0, warning: 4, error: 8, severe: 12 } as const;

/** Ends a command. Its message is ready to print. */
export class CsdError extends Error {
  constructor(
    message: string,
    readonly code: number,
  ) {
    super(message);
  }
}

export function refuse(reason: string): never {
  throw new CsdError(MESSAGES.refused({ reason }), ReturnCode.error);
}
