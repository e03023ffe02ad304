// The messages about tapes, and the operator's decision that sequential disk files share with them.
import { Cancel } from '../../supervisor/cancel.js';
import { defineMessages } from '../../supervisor/message-table.js';
import type { Svc, Task } from '../../supervisor/task.js';

/** Asks until the operator gives a reply that matches. CANCEL, or no text at all, cancels the task. */
export function* decide(task: Task, question: string, replies: RegExp): Svc<string> {
  for (;;) {
    const reply = (yield* task.system.console.ask(task, question)).trim().toUpperCase();
    if (reply === 'CANCEL' || reply === '') throw Cancel.byOperator(false);
    if (replies.test(reply)) return reply;
    task.system.console.write(task, TAPE_MESSAGES.invalidReply({ reply }));
  }
}

const NEWTAP = 'Reply NEWTAP to mount another tape, IGNORE to use this one, or CANCEL.';

export const TAPE_MESSAGES = defineMessages({
  otherSystem: {
    id: '0P03I',
    text: 'DEVICE={cuu} IN USE BY OTHER SYSTEM',
    cause: 'Another system has the tape drive assigned, most often through a permanent ASSGN or ONLINE cuu,HOLD.',
    action: 'Release the assignment on that system, or enter OFFLINE cuu there.',
  },
  mount: {
    id: 'EMU4001A',
    text: 'MOUNT {what} ON {unit}',
    cause: 'The drive has no tape. The task goes on as soon as one is mounted.',
    action: 'Mount a tape (.mount cuu FILE, or --attach cuu=FILE before the run), or cancel the job.',
  },
  invalidReply: {
    id: 'EMU4002I',
    text: 'INVALID RESPONSE {reply}',
    cause: 'The message does not take this reply. It is shown again.',
    action: 'Give one of the replies that EXPLAIN lists for the message.',
  },
  noMoreData: {
    id: 'EMU4003I',
    text: 'END OF RECORDED DATA ON {unit} AFTER BLOCK {block}',
    cause: 'The tape is blank from here on: it is empty or cut short, or the job that wrote it did not close the file.',
    action: 'Check the file name of the image and the position of the tape. DITTO TMP maps it.',
  },
  blockTooLong: {
    id: 'EMU4004I',
    text: 'A BLOCK ON {unit} IS LONGER THAN THE AREA OF {bytes} BYTES',
    cause: 'A block is read whole or not at all.',
    action: 'Read the tape with a larger area.',
  },
  driveBusy: {
    id: 'EMU4005I',
    text: "TAPE DRIVE X'{cuu}' IS {state}",
    cause: 'The drive is down, or another partition has it assigned.',
    action: 'Use another drive, or free this one.',
  },
  noDrive: {
    id: 'EMU4006I',
    text: '{unit} IS NOT A TAPE DRIVE OF THIS SYSTEM',
    cause: 'The name is neither a logical unit nor the address of a tape drive.',
    action: 'Correct the name. VOLUME TAPE lists the drives.',
  },
  noVolumeLabel: {
    id: 'EMU4110D',
    text: 'NO VOL1 LBL FOUND {file}',
    cause: 'A labelled file is to be written, and the tape holds data without a volume label.',
    action: 'Reply a volume serial number of six characters to overwrite the tape, NEWTAP to mount another, or CANCEL.',
  },
  unlabelledInput: {
    id: 'EMU4111D',
    text: 'NO VOL1 LBL FOUND {file}',
    cause: 'A labelled file is to be read, and the tape has no volume label.',
    action: 'Reply NEWTAP to mount another tape, IGNORE to read this one as unlabelled, or CANCEL.',
  },
  wrongVolume: {
    id: 'EMU4112D',
    text: 'VOL SERIAL NO. ERROR {file}\nTLBL ASKS FOR {wanted}, TAPE IS {found}',
    cause: 'The volume serial number on the tape is not the one on the TLBL statement.',
    action: NEWTAP,
  },
  noHeader: {
    id: 'EMU4113I',
    text: 'NO HDR1 LBL FOUND {file}\nFILE {sequence} IS NOT AT THIS PLACE ON THE TAPE',
    cause: 'The tape has fewer files than the TLBL statement implies, or it is not positioned at the start of one.',
    action: 'Correct the file sequence number or the MTC statements. DITTO TLB lists the labels.',
  },
  wrongFile: {
    id: 'EMU4115D',
    text: '{field} ERROR {file}\nEXPECTED {wanted}, HDR1 HAS {found}',
    cause: 'The header label differs from the TLBL statement, or is not that of the next volume of the file.',
    action: NEWTAP,
  },
  noTrailer: {
    id: 'EMU4117D',
    text: 'NO EOF1 OR EOV1 LBL FOUND {file}',
    cause: 'No trailer label follows the data, so the file may not be complete.',
    action: 'Reply IGNORE to take this as the end of the file, or CANCEL.',
  },
  unexpired: {
    id: 'EMU4119D',
    text: 'FILE UNEXPIRED {file}\n{fileId} EXPIRES {expires}',
    cause: 'The file that would be overwritten has not reached its expiration date.',
    action: NEWTAP,
  },
  earlierPart: {
    id: 'EMU4120D',
    text: 'TAPE HOLDS AN EARLIER PART OF THE FILE {file}\nVOLUME {volser} HAS PART {sequence}',
    cause: 'By its labels, the tape that was mounted to go on is one that the file has filled already.',
    action: NEWTAP,
  },
  labelledOutput: {
    id: 'EMU4125D',
    text: 'VOL1 LBL FOUND {file} {volser}',
    cause: 'An unlabelled file would overwrite the volume label of this tape.',
    action: NEWTAP,
  },
  blockCount: {
    id: 'EMU4131D',
    text: 'BLOCK COUNT ERROR {file}\n{read} BLOCKS READ, THE TRAILER LABEL HAS {counted}',
    cause: 'Blocks are missing from the file, or have been added to it.',
    action: 'Reply IGNORE to go on, or CANCEL.',
  },
  endOfVolume: {
    id: 'EMU4140I',
    text: 'END OF VOLUME {sequence} {file}',
    cause: 'The file goes on on another tape: that of an alternate drive, or the next one on this drive.',
    action: 'None, unless a mount message follows.',
  },
  cannotExtend: {
    id: 'EMU4141I',
    text: 'FILE CANNOT BE EXTENDED {file}\n{cause}',
    cause: 'DISP=OLD or DISP=MOD adds to a complete file of the same name and record format.',
    action: 'Mount the last volume of the file, or use DISP=NEW.',
  },
  noTapeLabel: {
    id: 'EMU4181I',
    text: 'NO LABEL INFORMATION {file}',
    cause: 'The program writes a labelled tape, and the job has no TLBL statement for the file.',
    action: 'Add a TLBL statement before the EXEC.',
  },
});
