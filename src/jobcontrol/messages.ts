// Job control's messages.
import { defineMessages } from '../supervisor/message-table.js';

const RETYPE = 'Reply with the corrected statement, IGNORE to go on without it, or CANCEL.';

/**
 * What is wrong with a statement. {field} is the number of the faulty field, counting // as the first.
 * {type} is D when the operator decides, and I when ACANCEL has decided already.
 */
export const FAULTS = defineMessages({
  statement: {
    id: '1S0{field}{type}',
    text: 'INVALID STATEMENT',
    cause: 'The card is not a valid job control statement. The last digit of the id is the number of the faulty field.',
    action: RETYPE,
  },
  assignment: {
    id: '1A0{field}{type}',
    text: 'INVALID I/O ASSIGNMENT',
    cause: 'The logical unit cannot be assigned in this way.',
    action: RETYPE,
  },
  conflict: {
    id: '1A1{field}{type}',
    text: 'CONFLICTING I/O ASSIGNMENT',
    cause: 'The device is in use, in this partition or in another.',
    action: RETYPE,
  },
  deviceType: {
    id: '1A2{field}{type}',
    text: 'INVALID DEVICE TYPE',
    cause: 'The device is of a kind that the logical unit or the statement cannot use.',
    action: RETYPE,
  },
  logicalUnit: {
    id: '1A4{field}{type}',
    text: 'INVALID LOGICAL UNIT SPECIFICATION',
    cause: 'The name is neither a system logical unit nor one of SYS000 to SYS254.',
    action: RETYPE,
  },
  device: {
    id: '1A5{field}{type}',
    text: 'DEVICE NOT DEFINED',
    cause: 'The system has no device at this address, or none of this type.',
    action: `${RETYPE} --attach and --provision add devices.`,
  },
  label: {
    id: '1L0{field}{type}',
    text: 'INVALID LABEL SYNTAX',
    cause: 'An operand of a DLBL, EXTENT or TLBL statement is wrong.',
    action: RETYPE,
  },
  program: {
    id: '1U5{field}{type}',
    text: 'PROGRAM NOT FOUND',
    cause: 'EXEC names a phase that this system does not have.',
    action: `${RETYPE} --phases supplies a program, and --stand-in takes its place.`,
  },
  procedure: {
    id: 'EMU1010{type}',
    text: 'PROCEDURE NOT FOUND',
    cause: 'The procedure is neither in the LIBDEF chain, nor in IJSYSRS.SYSLIB, nor a file of the installation.',
    action: RETYPE,
  },
  nesting: {
    id: 'EMU1011{type}',
    text: 'PROCEDURES ARE NESTED TOO DEEPLY',
    cause: 'Procedures can be nested 15 deep. Most likely one calls itself.',
    action: RETYPE,
  },
  symbol: {
    id: 'EMU1012{type}',
    text: 'SYMBOLIC PARAMETER NOT DEFINED',
    cause: 'No SETPARM, PROC or EXEC PROC statement has given the parameter a value at this level.',
    action: RETYPE,
  },
  volume: {
    id: 'EMU1013{type}',
    text: 'VOLUME NOT MOUNTED',
    cause: 'No suitable device holds the volume that VOL= names.',
    action: `${RETYPE} --attach and --provision add volumes.`,
  },
  library: {
    id: 'EMU1014{type}',
    text: 'SUBLIBRARY NOT AVAILABLE',
    cause: 'The library has no label or cannot be read, or it has no such sublibrary.',
    action: `${RETYPE} LIBR DEFINE and --provision create sublibraries.`,
  },
  sequence: {
    id: 'EMU1015{type}',
    text: 'STATEMENT OUT OF SEQUENCE',
    cause: 'The statement depends on one that has not come before it.',
    action: RETYPE,
  },
  unsupported: {
    id: 'EMU1016{type}',
    text: 'FUNCTION NOT SUPPORTED',
    cause: 'The statement is valid on VSE, but asks for something that is not emulated.',
    action: RETYPE,
  },
  refused: {
    id: 'EMU1017{type}',
    text: 'STATEMENT NOT CARRIED OUT',
    cause: 'The statement is well formed, but the system could not do what it asks. The line before says why.',
    action: RETYPE,
  },
});

export const MESSAGES = defineMessages({
  ready: {
    id: '1I00D',
    text: 'READY FOR COMMUNICATIONS',
    cause: 'Job control takes its statements from the console.',
    action: 'Reply with a statement, or with the reply id alone to go on with the job.',
  },
  controlStatementError: {
    id: '1I70I',
    text: 'JOB {job} CANCELLED DUE TO CONTROL STATEMENT ERROR',
    cause: 'A statement was wrong, and the reply was CANCEL or the ACANCEL option is on.',
    action: 'Correct the statement and submit the job again. vse check finds such faults beforehand.',
  },
  lastReturnCode: {
    id: '1S55I',
    text: 'LAST RETURN CODE WAS {rc}',
    cause: 'The job step ended with this return code.',
    action: 'None.',
  },
  terminated: {
    id: '1S78I',
    text: 'JOB TERMINATED ABNORMALLY',
    cause: 'The job was canceled, and the rest of it is skipped.',
    action: 'See the messages before this one.',
  },
  assigned: {
    id: '1T20I',
    text: "{unit} HAS BEEN ASSIGNED TO X'{cuu}' ({duration})",
    cause: 'ASSGN named a kind of device or a list, and the system chose this one.',
    action: 'None.',
  },
  faultPlace: {
    id: 'EMU1001I',
    text: '{place}: {reason}',
    cause: 'This is where the statement above is wrong, and why.',
    action: 'See the message that follows.',
  },
  standIn: {
    id: 'EMU1002I',
    text: 'STAND-IN FOR {phase} ENDS WITH RETURN CODE {rc}',
    cause: 'The --stand-in option named this program, so nothing was run.',
    action: 'None.',
  },
  dataPassedOver: {
    id: 'EMU1003I',
    text: '{count} DATA CARD(S) FOR {phase} PASSED OVER',
    cause: 'The cards are input to a program that did not really run.',
    action: 'None.',
  },
  labelNotFound: {
    id: 'EMU1004I',
    text: 'LABEL {label} NOT FOUND BEFORE THE END OF THE {scope}',
    cause: 'GOTO searches forward only, and within its own job or procedure. The job is canceled.',
    action: 'Put a /. statement with this label after the GOTO, at the same level.',
  },
  onCondition: {
    id: 'EMU1005I',
    text: 'ON {condition} IS MET: SKIPPING TO {label}',
    cause: 'An ON condition was true at the end of the step. Without an ON statement, $RC>=16 ends the job.',
    action: 'None.',
  },
  readerEmpty: {
    id: 'EMU1006I',
    text: "SYSRDR HAS NO MORE INPUT AND IS ASSIGNED TO X'{cuu}' AGAIN",
    cause: 'A job assigned SYSRDR to another device, which has come to its end or failed.',
    action: 'None.',
  },
  stopped: {
    id: 'EMU1007I',
    text: '{partition} HAS NO SYSRDR AND STOPS',
    cause: 'SYSRDR is unassigned, so there is no job to read.',
    action: 'START the partition, and type an ASSGN SYSIN command at its prompt.',
  },
  withoutEffect: {
    id: 'EMU1008I',
    text: '{what} HAS NO EFFECT: {reason}',
    cause: 'The statement or operand is accepted, but this system has no use for it.',
    action: 'None.',
  },
  tapeRanOut: {
    id: 'EMU1009I',
    text: "MTC {motion} CAME TO THE END OF WHAT IS WRITTEN ON X'{cuu}'",
    cause: 'The tape has fewer files or blocks than MTC was to pass.',
    action: 'Check the count, and that the right tape is mounted.',
  },
  virtualTape: {
    id: 'EMU1020I',
    text: "VIRTUAL TAPE ON X'{cuu}' {state}",
    cause: 'This is what the VTAPE statement did.',
    action: 'None.',
  },
  tapeNotSaved: {
    id: 'EMU1021I',
    text: 'THE VIRTUAL TAPE CANNOT BE SAVED IN {file}: {reason}',
    cause:
      'The cluster is in use or too small. The job is canceled, and the tape stays on its drive until the next IPL.',
    action: 'Remove the cause and repeat VTAPE STOP, or copy the tape to another.',
  },
  notInDirectory: {
    id: 'EMU1022I',
    text: 'SET SDL PASSES OVER {card}: {reason}',
    cause: 'The card names no phase of this system. The job goes on.',
    action: 'End the list with /*. --phases supplies a phase.',
  },
});
